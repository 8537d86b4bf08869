import io
import json
import time
from urllib.parse import parse_qsl

import openpyxl
import pytest
from plotly.io.json import to_json_plotly

from model.areas import areas_of, ranking_of
from model.places import builtin_region, new_region
from model.rollout.inputs.scenario import Scenario
from tests.feeds import public_services
from vaxdash.areas.pages.page import AreasPage
from vaxdash.areas.summary import summary
from vaxdash.importers.feeds import client, svi
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.rollout.effect import effect_of
from vaxdash.services.links import write_query
from vaxdash.services.region_files import export_region
from vaxdash.services.service import Service
from vaxdash.services.store import SavedRegion
from vaxdash.services.uploads import Upload
from vaxdash.ui.controller import Controller
from vaxdash.ui.form import Request

EXAMPLE = "example--influenza-2026"
TABLE = """area,name,people,share_65_plus,share_poor,admissions
78701,Old Town,35000,0.2,0.3,90
78702,=Mill <b>Park,35000,0.15,0.1,40
78703,Hills,35000,0.15,0.05,25
78704,Campus,35000,0.02,0.2,{}
"""


class Visit:
    def __init__(self, service, **values):
        self.page, self.link = AreasPage(service), values
        self.step()

    def step(self, *steps):
        request = Request(number=1, page="areas", query=write_query(self.link), steps=steps)
        reply = Controller([self.page]).answer(request)
        self.link = dict(parse_qsl(reply["query"]))
        self.shown = json.dumps(json.loads(to_json_plotly(reply["tree"])), ensure_ascii=False)
        return self

    def press(self, action, argument=""):
        return self.step({"action": action, "argument": argument})

    def edit(self, key, **parts):
        return self.step({"edits": {key: parts}})

    def upload(self, text, name="areas.csv"):
        return self.press("upload", self.page.service.uploads.put(Upload(text.encode(), name)))

    @property
    def report(self):
        return self.page.report(self.page.read(self.link))


@pytest.fixture
def where(service, county):
    return Visit(service, region=county.id)


def test_files_are_checked_then_saved_with_the_region_and_deleted(where, service, county, squares):
    assert "has no areas yet" in where.shown
    where.upload(squares("78701", "78702", "78703", "78799"), "zips.geojson")
    assert "No file gives each area's people yet" in where.shown
    where.upload(TABLE.format(12))
    assert "Found 4 areas with 140,000 people. 3 of them have a shape." in where.shown
    assert "78799" in where.shown
    assert areas_of(county, service.store) is None
    where.press("use")
    assert ranking_of(county, service.store).areas[0].name == "Old Town"
    assert "Going by past admissions, ages and poverty, the top quarter of residents" in where.shown
    assert [chart.key for chart in where.report.charts] == ["map", "ranks", "reach"]
    assert "has no areas yet" in where.press("remove").shown


def test_a_used_or_refused_file_does_not_stay_on_the_server(where, service):
    for text, then in ((TABLE.format(3), "use"), (TABLE.format(4), "drop"), ("no table", "reset")):
        token = service.uploads.put(Upload(text.encode(), "areas.csv"))
        where.press("upload", token).press(then)
        with pytest.raises(ValueError, match="kept for a day"):
            service.uploads.get(token)


def test_a_question_is_answered_and_a_column_changed(where, service, county):
    where.upload("area,people,poverty,x\nA,70000,12,40\nB,70000,30,20")
    assert "percents, shares from 0 to 1, or people?" in where.shown
    where.press("answer", "percents").edit("column 0 visits", choice="x").press("use")
    areas = areas_of(county, service.store)
    assert [(x.share_poor, x.count) for x in areas.rows] == [(0.12, (40, 40)), (0.3, (20, 20))]
    assert "Past visits stand in for hospital stays." in where.report.warnings


def test_nothing_shown_stored_or_exported_depends_on_which_small_count_it_was(
    where, service, county, squares, cli
):
    def everything(count):
        where.upload(TABLE.format(count)).upload(squares("78701", "78704"), "zips.geojson")
        review = where.shown
        for each in json.loads(where.link["files"]):
            review = review.replace(each["token"], "")
        where.press("use").press("mark", "78704")
        report, exported = where.report, service.store.with_attachments(service.saved(county.id))
        found = [
            review,
            where.shown,
            where.link,
            WRITERS["csv"](report, ""),
            export_region(exported),
        ]
        found.append(cli("areas", "--region", county.id, "--json"))
        where.press("remove")
        return found

    one, ten, eleven = map(everything, (1, 10, 11))
    assert one == ten
    assert [a != b for a, b in zip(ten[3:], eleven[3:], strict=True)] == [True] * 3


def test_a_name_stays_text_in_charts_and_spreadsheets(where):
    where.upload(TABLE.format(12).replace("78702,=Mill <b>Park", "=1+1<b>,"))
    report = where.press("use").report
    ticks = report.charts[0].draw(Size(900, 400))["layout"]["yaxis"]["ticktext"]
    assert "2. =1+1&lt;b&gt;" in ticks
    assert b"\n'=1+1<b>," in where.page.download(where.page.read(where.link), "areas")[1]
    book = openpyxl.load_workbook(io.BytesIO(WRITERS["xlsx"](report, "")))
    kinds = {x.data_type for sheet in book for row in sheet for x in row if x.value == "=1+1<b>"}
    assert kinds == {"s"}


def test_marking_finding_and_turning_the_list(service):
    where = Visit(service, region=EXAMPLE)
    assert "invented" in where.report.context
    last = ranking_of(builtin_region(EXAMPLE), service.store).areas[-1]
    where.edit("find", text=last.name.upper())
    assert (where.link["area"], where.link["start"]) == (last.code, "50")
    assert f"<b>{last.label}</b>" in where.shown
    assert where.press("turn", "on").press("turn", "back").link["start"] == "25"
    assert "No area has “zzz”" in where.edit("find", text="zzz").shown
    assert "top 11% of residents, in 6 of 60" in where.edit("share", text="10").report.headline
    for show in ("left", "worth"):
        assert "start" not in where.edit("show", choice=show).link


def test_areas_uploaded_to_an_example_stay_with_the_link(service):
    where = Visit(service, region=EXAMPLE).upload(TABLE.format(12)).press("use")
    assert "The areas hold 140,000 people, but Example county has 1,000,000" in where.shown
    assert "Old Town" in Visit(service, **where.link).shown
    assert "Old Town" not in Visit(service, region=EXAMPLE).shown


def test_areas_that_nothing_tells_apart_are_not_ranked(where, service, county):
    where.upload("area,people\nA,70000\nB,70000").press("use")
    assert where.report.headline.startswith("Nothing known of these 2 areas tells them apart")
    assert ranking_of(county, service.store) is summary(service, county) is None


def test_coverage_far_from_the_plans_is_questioned(where):
    where.upload("area,people,share_poor,coverage\nA,70000,0.1,0.9\nB,70000,0.2,1.3").press("use")
    assert where.report.warnings[0].startswith("The areas' coverage averages 95%")
    assert "not known" in where.shown


def test_damaged_areas_or_shapes_leave_a_way_on(where, service, county):
    where.upload(TABLE.format(12)).press("use")
    service.store.attach(county.id, "shapes", {"outlines": {"78701": [[[1, 2, 3]]]}})
    assert "saved shapes are damaged" in where.step().shown
    assert "Old Town" in where.shown
    service.store.attach(county.id, "areas", {"rows": 3})
    assert "saved areas are damaged" in where.step().shown
    assert "Old Town" in where.upload(TABLE.format(12)).press("use").shown


def test_areas_follow_to_another_disease_without_their_counts(where, service, county, squares):
    covid = new_region(county.name, "covid", 140_000, county.decision_date).replace(fips="48453")
    other = service.store.save_region(SavedRegion(covid))
    where.upload(TABLE.format(12)).press("use")
    where.upload(squares("78701", "78702"), "zips.geojson").press("use")
    found = summary(service, other)
    assert found.headline.startswith("Going by ages and poverty,")
    west, east = sorted(found.drawing.polygons, key=lambda x: x.rings[0])
    assert (west.label, west.top, east.top) == ("78701 Old Town", True, False)
    Visit(service, region=other.id).upload(TABLE.format(500)).press("use")
    where.upload(TABLE.format(13)).press("use")
    counts = [areas_of(x, service.store).rows[3].count[0] for x in (county, other)]
    assert counts == [13, 500]  # Once each has its own, neither overwrites the other's.


def test_the_command_adds_up_to_the_plan_and_saves_only_when_told(cli, service, county, tmp_path):
    (path := tmp_path / "areas.csv").write_text(TABLE.format("<11"))
    given = ("areas", "--region", county.id, "--table", path)
    found = json.loads(cli(*given, "--json")[1])
    assert [x["area"] for x in found["areas"]] == ["78701", "78702", "78703", "78704"]
    planned = effect_of(Scenario(region=county), service.run).to_come("admissions").median
    assert sum(x["expected_admissions"] for x in found["areas"]) == pytest.approx(planned, abs=0.01)
    assert cli("areas", "--region", county.id)[0] == 2
    assert "No file has a column headed “typo”" in cli(*given, "--column", "people=typo")[2]
    assert cli(*given, "--save")[0] == 0
    assert "Old Town" in cli("areas", "--region", county.id)[1]


@pytest.fixture(scope="module")
def running_services():
    with public_services() as services:
        yield services


@pytest.fixture
def cdc(running_services, service, monkeypatch):
    running_services.reset()
    for name, value in running_services.environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(client, "LIMITS", client.Limits(longest_pause=0))
    return running_services


def fetched(service, county):
    where = Visit(service, region=county.id).press("fetch")
    while "data-poll" in where.shown:
        time.sleep(0.05)
        where.step()
    return where


def test_one_click_fetches_a_countys_tracts_and_a_second_uses_the_copy(cdc, county):
    where = fetched(Service(), county)
    assert "of 35 areas" in where.report.headline
    assert "48453000100" in where.shown  # It has no people.
    fetched(Service(), county)
    assert len(cdc.requests) == 1


def test_with_feeds_off_nothing_is_called_and_the_address_can_be_used_by_hand(
    cdc, county, monkeypatch
):
    monkeypatch.setenv("VAXDASH_FEEDS", "0")
    where, address = fetched(Service(), county), svi.address(cdc.url, "48453")
    assert ("Feeds are off" in where.shown, address in where.shown) == (True, True)
    assert cdc.requests == []
    where.upload(client.get(address).decode(), "query.json")
    assert "Found 35 areas" in where.shown


@pytest.mark.parametrize(
    ("county", "fault", "count"), [("06037", "", 2500), ("48453", "short pages", 36)]
)
def test_every_page_is_fetched(cdc, county, fault, count):
    cdc.faults["onemapservices"] = fault
    assert len(svi.tracts(Feeds(Service()), [county]).value.features) == count


@pytest.mark.parametrize(
    ("county", "fault", "reason"),
    [
        ("48453", "arcgis error", "refused the query"),
        ("48453", "renamed", "sent no E_TOTPOP"),
        ("48453", "html", "other than GeoJSON"),
        ("48453", "503", "is failing"),
        ("99999", "", "has no tracts"),
        ("06037", "no paging", "never came to the last tract"),
    ],
)
def test_a_failing_service_is_named_with_its_address(cdc, county, fault, reason):
    cdc.faults["onemapservices"] = fault
    with pytest.raises(FeedError, match=reason) as raised:
        svi.tracts(Feeds(Service()), [county])
    assert raised.value.addresses[0] == svi.address(cdc.url, county)
