"""What users stored with each format still opens, whole. The numbered folders are never edited."""

import json
import shutil
from pathlib import Path

import pytest

from vaxdash.importers.scenario_file import read_region_file, scenario_values
from vaxdash.server.pages import PAGES
from vaxdash.services.database import Database
from vaxdash.services.links import parse_query, write_query
from vaxdash.services.region_files import read_findings
from vaxdash.services.store import Store
from vaxdash.ui.controller import Controller
from vaxdash.ui.form import Request


@pytest.fixture(params=sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda path: path.name)
def stored(request, service):
    service.settings.data_dir.mkdir()
    shutil.copy(request.param / "vaxdash.sqlite", service.settings.data_dir)
    return request.param


def test_links_open_and_keep_every_setting(stored, service):
    controller = Controller([page(service) for page in PAGES])
    for link in (stored / "links.txt").read_text().split():
        page, _, query = link[1:].partition("?")
        reply = controller.answer(Request(number=1, page=page, query=query))
        assert "Cannot open" not in reply["title"], link
        opened = controller.pages[page]
        kept = parse_query(write_query(opened.values(opened.read(parse_query(query)))))
        assert (parse_query(query) | {"model": ""}).items() <= (kept | {"model": ""}).items()


def test_scenario_files_and_the_defaults_that_links_omit_are_unchanged(stored, service):
    for name, given in (("scenario", scenario_values(stored / "scenario.json")), ("defaults", {})):
        expected = json.loads((stored / f"{name}.json").read_text())
        assert expected.items() <= (service.scenario(given).to_dict() | {"revision": 1}).items()


def test_the_region_file_and_the_data_folder_open(stored, service):
    exported, store = read_region_file(stored / "region.json"), service.store
    assert exported == store.saved_region("elm-county")
    assert [store.region("elm-county", n).weekly_doses for n in (1, 2)] == [100_000, 40_000]
    fitted = store.saved_region("elm-county--fit")
    assert len(fitted.region.fitted.people) == 200
    assert read_findings(fitted.fit)[1].relative_wis > 0
    assert [plan.name for plan in store.plans()] == ["Early"]
    assert store.save_region(exported, revising="elm-county").revision == 3


def test_an_older_data_folder_opens_on_a_read_only_site(stored, service):
    before = service.store.database.path.read_bytes()
    store = Store(Database(service.settings.data_dir, read_only=True))
    assert store.region("elm-county").weekly_doses == 40_000
    assert store.attachments("elm-county") == {}
    assert store.database.path.read_bytes() == before
