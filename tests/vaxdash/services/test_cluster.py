import os
import signal

import pytest
from distributed import Client, LocalCluster

from model.rollout.inputs.scenario import Scenario
from tests.servers import free_port
from vaxdash.rollout.sweeps import sweep_rows
from vaxdash.services import cluster


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_answers(town, tmp_path, monkeypatch):
    scenarios = [Scenario(uptake=n / 40, seed=n) for n in range(30)] + [
        Scenario(region=town.region)
    ]
    monkeypatch.setenv("VAXDASH_CACHE_DIR", str(tmp_path))  # so the workers cannot reuse ours
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as workers,
        Client(workers) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(share):
            if share > 0.15 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        spread = sweep_rows(scenarios, workers.scheduler_address, kill_one)
    assert not victims
    monkeypatch.undo()
    assert spread == sweep_rows(scenarios)


def test_an_absent_scheduler_is_named(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    (tmp_path / "grid.csv").write_text("uptake\n0.5\n")
    address = f"--scheduler=tcp://127.0.0.1:{free_port()}"
    code, _, error = cli("sweep", tmp_path / "grid.csv", "--out", tmp_path / "out.csv", address)
    assert code == 2
    assert "--scheduler: No Dask scheduler" in error


def test_a_cluster_with_no_workers_says_so_and_gives_up(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 1.5)
    (tmp_path / "grid.csv").write_text("uptake\n0.5\n")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=0, **local) as empty:
        address = f"--scheduler={empty.scheduler_address}"
        code, _, error = cli("sweep", tmp_path / "grid.csv", "--out", tmp_path / "o.csv", address)
    assert code == 2
    assert "--scheduler: The cluster has no workers" in error
