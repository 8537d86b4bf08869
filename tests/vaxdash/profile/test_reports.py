import io
import json
import re
import threading
import time

import openpyxl
import pytest

from model.errors import InputError
from model.profile import uncertainty
from model.profile.validation import validate
from model.region import bundled_region
from vaxdash.cli import main
from vaxdash.profile.pages.page import ProfilePage
from vaxdash.profile.reports.tabs import tab_report
from vaxdash.profile.view import TAB_LABELS, ProfileView
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.charts.slide import standalone
from vaxdash.reporting.evidence import recorded_validation
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.services.links import parse_query, write_query
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings
from vaxdash.services.store import SavedRegion
from vaxdash.ui.controller import Controller, Request
from vaxdash.ui.page import Screen


@pytest.fixture
def service(tmp_path):
    return Service(Settings(cache_dir=tmp_path / "cache", data_dir=tmp_path / "data"))


def report(service, **values):
    return tab_report(ProfileView.read(service, values), lambda view: None)


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as ended:
        main(arguments)
    return ended.value.code, *capsys.readouterr()


def test_the_recorded_validation_is_what_the_model_gives_now():
    found = validate()
    assert found == recorded_validation("profile")
    assert found["passed"]
    fitted = [check["published"] for check in found["checks"] if check["fitted"]]
    assert fitted == ["158", "53.4", "41.2"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "a vaccine must cut the chance of infection by 67% to stop the epidemic."),
        ({"ve_s": 0.6}, "only postpones it: infections are still rising on day 730"),
        ({"ve_s": 0.55}, "not over by day 730"),
        ({"ve_s": 0.67}, "by 67.3% to stop the epidemic. Yours, at 67%, only"),
        ({"ve_s": 0.68}, "leaves little margin"),
        ({"ve_s": 0.9}, "Yours, at 90%, is enough."),
        ({"coverage": 0.5}, "would go on even if a vaccine could cut the chance of infection"),
        ({"r0": 20, "protection_years": 1}, "Vaccinating everyone would not do it either"),
        ({"distancing": 0.6}, "no epidemic even without a vaccine"),
        ({"ve_i": 0.9}, "other effects already stop the epidemic"),
        ({"ve_p2": 0.5}, "but prevents 39% of deaths."),
        ({"extra_contacts": 1}, "million infections and"),
        ({"programme": 2}, "10 days before the peak, prevents 41% of infections and 35% of deaths"),
        ({"programme": 2, "campaign_start_day": 400}, "after the peak, makes almost no difference"),
        ({"programme": 2, "view": "distancing"}, "If the vaccine came before the epidemic instead"),
        ({"view": "distancing"}, "13% holds it off to day 730, but only postpones it"),
        ({"view": "behaviour"}, "42% more contacts"),
        ({"view": "outbreak"}, "13% to 22% with your vaccine"),
        ({"view": "outbreak", "ve_s": 0.9}, "is 0% with your vaccine"),
        ({"view": "ages"}, "the most deaths when it goes to people aged 80+"),
        ({"view": "doses", "ve_s": 0.6}, "only postponed"),
    ],
)
def test_the_headline_says_what_happens(service, values, words):
    assert words in report(service, **values).headline


@pytest.mark.parametrize("tab", TAB_LABELS)
@pytest.mark.parametrize(
    "values",
    [
        {"ve_s": 0, "coverage": 0, "scale": "per_100k", "r0": 1},
        {"ve_s": 1, "ve_i": 1, "ve_p2": 1, "coverage": 0.99, "outcome": "deaths"},
        {"distancing": 1, "programme": 2, "campaign_rate": 0},
        {"region": "austin-2020", "r0": 20, "extra_contacts": 2, "introductions": 1000},
    ],
)
def test_every_tab_copes_with_extremes(service, tab, values):
    found = report(service, view=tab, horizon_days=200, **values)
    drawn = [standalone(chart, "", Size(360, 500)) for chart in found.charts]
    tables = [table.as_numbers() for table in found.all_tables()]
    text = json.dumps([found.headline, found.caveat, drawn, tables], allow_nan=False)
    assert not re.search(r"\b(nan|inf|None(?! is enough))\b", text)


def test_the_charts_against_r0_and_over_time_meet_the_figures_beside_them(service):
    attack = report(service, view="efficacy").charts[-1]
    assert "cause up to 1.63 more" in attack.title  # 1 / (1 - 0.5 x 77.1% protected)
    rows = {row[0]: row for row in attack.table().rows}
    assert rows[1.6][3] < 0.01 < 20 < rows[1.6][1]
    ages = report(service, view="ages")
    last_day = ages.charts[-1].table().rows[-1]
    assert last_day == pytest.approx([730, *(row[2] for row in ages.tables[0].rows)], rel=0.005)


def test_a_link_keeps_every_setting_and_an_old_one_says_so(service):
    values = {"ve_s": 0, "ve_p1": 0.3, "r0": 2.5, "programme": 2, "seed": 4, "view": "ages"}
    view = ProfileView.read(service, values)
    assert ProfileView.read(service, parse_query(write_query(view.values()))) == view
    assert "model version 99" in ProfileView.read(service, {"model": 99}).notices[0]


def test_a_saved_region_is_read_at_the_revision_of_the_link(service):
    town = bundled_region("austin-2020").resized(50_000).replace(name="<b>Town</b>")
    saved = service.store.save_region(SavedRegion(town))
    service.store.save_region(SavedRegion(town.resized(90_000)), revising=saved.id)
    old, new = (report(service, region=saved.id, r0=3, **x) for x in ({"revision": 1}, {}))
    assert dict(old.assumptions.rows)["Place"] == "<b>Town</b>, 50,000 people"
    assert "90,000 people" in dict(new.assumptions.rows)["Place"]
    assert "by 86.5%" in old.headline
    assert "<b>Town" not in json.dumps(standalone(old.charts[0], ""))
    with pytest.raises(InputError, match="china-2020, austin-2020"):
        report(service, region="atlantis")


def test_the_workbook_holds_the_numbers_of_the_page(service):
    book = openpyxl.load_workbook(io.BytesIO(WRITERS["xlsx"](report(service), "http://x/")))
    assert book["Key figures"]["B3"].value.startswith("67%")
    infections = [cell.value for cell in book["Totals to day 730"][3]]
    assert infections == ["Infections", 916_000_000, 434_000_000, 52.6, 84.2, 2.44]


def test_pages_are_drawn_without_waiting_for_the_band(service, monkeypatch):
    release, started = threading.Event(), []

    def held_band(inputs, kind, progress):
        started.append(inputs.coverage)
        assert release.wait(60)
        return [[1e6] * 21] * 4

    monkeypatch.setattr(uncertainty, "band", held_band)
    page = ProfilePage(service)

    def drawn(query):
        return str(Controller([page]).answer(Request(number=1, page="profile", query=query)))

    assert "Running 500 samples" in drawn("view=uncertainty")
    assert "Running 500 samples" in drawn("view=uncertainty&ve_s=0.1")  # the same band
    assert "waiting for its turn" in drawn("view=uncertainty&coverage=0.7")
    assert "to stop the epidemic" in drawn("")
    release.set()
    table = page.report(page.read({"view": "uncertainty"})).charts[0].table()
    assert table.rows[0][-3:] == (1e6, 1e6, 1e6)
    assert started == [0.8]


def test_a_cancelled_band_can_be_drawn_again(service, monkeypatch):
    def endless_band(inputs, kind, progress):
        while True:
            progress(0.5)
            time.sleep(0.01)

    monkeypatch.setattr(uncertainty, "band", endless_band)
    page = ProfilePage(service)
    state = page.read({"view": "uncertainty"})
    page.act(state, "band", "")
    page.act(state, "cancel", "")
    with pytest.raises(InputError, match="not ready"):
        page.report(state)
    assert "Draw the band" in str(page.render(state, Screen()))
    monkeypatch.setattr(uncertainty, "band", lambda *_: [[1e6] * 21] * 4)
    page.act(state, "band", "")
    assert "band holds 95%" in page.report(state).charts[0].subtitle


def test_the_command_takes_a_region_file(capsys, tmp_path):
    path = tmp_path / "town.json"
    path.write_text(bundled_region("austin-2020").resized(50_000).model_dump_json())
    out = command(capsys, "profile", "--set", f"region={path}", "--set", "r0=3", "--json")[1]
    assert 30_000 < json.loads(out)["baseline"]["totals"]["infections"] < 45_000


def test_the_command_prints_json(capsys):
    code, out, _ = command(capsys, "profile", "--ve-p2", "0.5", "--programme", "2", "--json")
    found = json.loads(out)
    assert code == 0
    assert found["reduction_pct"]["deaths"] == pytest.approx(30.0, abs=0.5)
    assert list(found["nnv"]) == ["infections", "severe", "critical", "deaths"]
    assert (found["nnv"]["infections"], found["peak_day"]) == (None, 163)
    assert found["needed"]["ve_s"] == pytest.approx(0.673, abs=0.001)


def test_the_command_prints_any_tab(capsys):
    assert "22.8" in command(capsys, "profile", "--view", "ages")[1]
    tables = json.loads(command(capsys, "profile", "--view", "ages", "--json")[1])["tables"]
    assert tables[0]["rows"][-1][-1] == 22.8


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--ve-s", "50"], "For 50%, write 0.5"),
        (["--programme", "x"], "programme:"),
        (["--set", "coverag=1"], "Did you mean coverage?"),
    ],
)
def test_the_command_refuses_bad_input(capsys, arguments, words):
    code, out, error = command(capsys, "profile", *arguments)
    assert (code, out) == (2, "")
    assert words in error
