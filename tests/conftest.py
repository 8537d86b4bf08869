import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from model.local import form_of
from model.local.draft import Draft
from model.region import bundled_region
from tests.loopback import sitecustomize
from vaxdash.cli import main
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings
from vaxdash.services.store import SavedRegion

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_folders():
    """Keep the tests, and every process they start, out of the user's own cache and data."""
    for name in [
        name
        for name in os.environ
        if name.startswith("VAXDASH_") or name.upper().endswith("_PROXY")
    ]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VAXDASH_CACHE_DIR"] = f"{folder}/cache"
        os.environ["VAXDASH_DATA_DIR"] = f"{folder}/data"
        for feed in ("CENSUS", "CDC", "SVI"):
            os.environ[f"VAXDASH_{feed}_URL"] = "http://127.0.0.1:9"
        os.environ["REFUSED_CONNECTIONS"] = f"{folder}/refused"
        paths = [str(Path(sitecustomize.__file__).parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        yield


@pytest.fixture(autouse=True)
def only_loopback(private_folders):
    record = Path(os.environ["REFUSED_CONNECTIONS"])
    yield
    tried = record.read_text().split() if record.exists() else []
    record.unlink(missing_ok=True)
    assert tried == [], "The test tried to reach another host"


@pytest.fixture
def service(tmp_path, monkeypatch):
    """With an empty data folder, which commands in the same test use too."""
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path / "data"))
    return Service(Settings(), shared=True)


@pytest.fixture(scope="session")
def town():
    """A region ready to be saved, with its form."""
    form = form_of(bundled_region("austin-2020").resized(60_000)).replace(name="Elm Town")
    draft = Draft(form.to_dict()).changed({})
    return SavedRegion(draft.region(), draft.to_dict())


@pytest.fixture
def cli(capsys):
    """Run a command, and return its exit code, stdout and stderr."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(list(map(str, arguments)))
        return stopped.value.code, *capsys.readouterr()

    return run
