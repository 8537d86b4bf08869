import numpy as np

from model.rollout.inputs.scenario import Scenario
from vaxdash.services.cache import ResultCache
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings, available_cpus


def answer(folder, **settings):
    return Service(Settings(cache_dir=folder, **settings)).run([Scenario()])[0].to_dict()


def test_the_cache_never_changes_an_answer(tmp_path):
    expected = answer(tmp_path, cache_mb=0, threads=1)
    assert answer(tmp_path) == answer(tmp_path) == expected
    entries = list(tmp_path.rglob("*.val"))
    assert entries
    for entry in entries:
        data = bytearray(entry.read_bytes())
        data[len(data) // 2] ^= 1
        entry.write_bytes(data)
    assert answer(tmp_path) == expected
    (tmp_path / "results/cache.db").write_bytes(b"damaged" * 1000)
    assert answer(tmp_path) == expected
    (tmp_path / "a file").touch()
    assert answer(tmp_path / "a file") == expected


def test_the_cache_is_shared_and_bounded(tmp_path):
    cache = ResultCache(tmp_path, 2)
    for number in range(60):
        cache.put(str(number), [np.full(20_000, number)])
    assert sum(path.stat().st_size for path in tmp_path.rglob("*.val")) < 2.2 * 2**20
    cache.put("last", [np.arange(3)])
    assert ResultCache(tmp_path, 2).get("last")[0].tolist() == [0, 1, 2]


def test_threads_follow_a_containers_limit(tmp_path):
    limit = tmp_path / "cpu.max"
    limit.write_text("max 100000")
    assert available_cpus(limit) == available_cpus(tmp_path / "absent")
    limit.write_text("50000 100000")
    assert available_cpus(limit) == 1
