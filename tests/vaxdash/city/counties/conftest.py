import pytest

from model.errors import InputError
from tests.feeds import public_services
from vaxdash.city import updating
from vaxdash.importers.feeds import client
from vaxdash.importers.feeds.fetching import Feeds
from vaxdash.services.service import Service


@pytest.fixture(scope="session")
def running_services():
    with public_services() as services:
        yield services


@pytest.fixture
def public(running_services, monkeypatch, tmp_path):
    """The services, which commands in the same test call too, with no pause between tries."""
    running_services.reset()
    for name, value in running_services.environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setattr(client, "LIMITS", client.Limits(longest_pause=0))
    return running_services


@pytest.fixture
def feeds(public):
    return Feeds(Service())


@pytest.fixture
def wordless(monkeypatch):
    """For a test that has no need of the headline, which runs the model."""
    for module in ("changes", "pages.updates"):
        monkeypatch.setattr(f"vaxdash.city.{module}.usual_headline", lambda *_: "A headline.")


@pytest.fixture
def unfitted(monkeypatch, wordless):
    """For a test that has no need of the fit, which takes a second."""

    def nothing_to_fit(*_, **__):
        raise InputError({"admissions": "Left out of this test."})

    monkeypatch.setattr(updating, "fit", nothing_to_fit)
