"""What docs/operations.md tells an operator, against the files and the code."""

import pickle
import re
import runpy

import diskcache
import pytest

from tests.servers import ROOT
from vaxdash.server.serving import MAX_HEADER_BYTES
from vaxdash.services.cache import ResultCache, open_disk
from vaxdash.services.settings import Settings


def test_compose_passes_on_every_setting_that_the_image_does_not_fix():
    compose, image = ((ROOT / name).read_text() for name in ("compose.yaml", "Dockerfile"))
    passed = set(re.findall(r"^ +- (\w+)$", compose, re.MULTILINE))
    settings = {f"VAXDASH_{name.upper()}" for name in Settings.model_fields}
    assert settings - passed == set(re.findall(r"(VAXDASH_\w+)=", image))
    assert {"HTTPS_PROXY", "NO_PROXY", "SSL_CERT_FILE", "TZ"} <= passed


def test_both_recipes_keep_their_released_volumes_and_the_docs_name_both():
    compose, guide = ((ROOT / name).read_text() for name in ("compose.yaml", "docs/operations.md"))
    assert compose.endswith("\nvolumes:\n  data:\n")
    assert "\nname:" not in compose
    assert "-v vaxdash:/data" in guide
    assert "`vaxdash_data`" in guide


def test_plain_gunicorn_takes_headers_as_large_as_vaxdash_serve_does():
    settings = runpy.run_path(str(ROOT / "gunicorn.conf.py"))
    assert settings["limit_request_field_size"] == MAX_HEADER_BYTES


@pytest.mark.parametrize("size", [1, 50_000], ids=["in the database", "in a file"])
def test_a_pickle_in_a_cache_is_never_loaded(tmp_path, monkeypatch, size):
    """CVE-2025-69872. The entry is a harmless list, written as stock diskcache writes it."""
    results, loaded = ResultCache(tmp_path, 1), []
    key = results._name("plan")
    with diskcache.Cache(tmp_path) as stock:
        stock.set(key, list(range(size)))
        monkeypatch.setattr(pickle, "load", loaded.append)
        assert (results.get("plan"), open_disk(tmp_path, 1).get(key), loaded) == (None, None, [])
        stock.get(key)
    assert len(loaded) == 1


def test_no_other_module_opens_a_cache_its_own_way():
    sources = [path for folder in ("vaxdash", "model") for path in (ROOT / folder).rglob("*.py")]
    using = [x.name for x in sources if re.search(r"(import|from) diskcache", x.read_text("utf-8"))]
    assert using == ["cache.py"]
