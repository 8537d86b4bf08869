import io
import json
from urllib.parse import parse_qsl

import openpyxl
import pytest
from plotly.io.json import to_json_plotly

from model.region import bundled_region
from vaxdash.methods.page import MethodsPage
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.writers.csv_files import write_csv
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.services.links import write_query
from vaxdash.services.service import Service
from vaxdash.services.store import SavedRegion
from vaxdash.services.uploads import Upload
from vaxdash.targeting.importers import templates
from vaxdash.targeting.pages.page import TargetingPage
from vaxdash.targeting.view import TABS
from vaxdash.ui.controller import Controller
from vaxdash.ui.form import Request

AUSTIN = {"region": "austin-2020"}


@pytest.fixture(scope="module")
def page():
    return TargetingPage(Service())


def ask(page, values, *steps):
    """The new link, and the page as text."""
    request = Request(number=1, page=page.path, query=write_query(values), steps=steps)
    reply = Controller([page]).answer(request)
    shown = json.dumps(json.loads(to_json_plotly(reply["tree"])), ensure_ascii=False)
    return dict(parse_qsl(reply["query"])), shown


def upload(page, kind, text):
    return {"action": kind, "argument": page.service.uploads.put(Upload(text.encode(), "t.csv"))}


@pytest.mark.parametrize(
    "values",
    [
        {"vaccinated": 0, "strategy": "random"},
        {"vaccinated": 10**9, "efficacy": 1, "strategy": "optimal", "outcome": "qalys"},
        {"vaccinated": 1, "efficacy": 0, "outcome": "cases", "past_deaths": 1},
    ],
)
def test_every_tab_and_file_survives_the_extremes(page, values):
    for tab in TABS:
        link, shown = ask(page, AUSTIN | values | {"view": tab})
        assert f'"tab-{tab}"' in shown and "nan" not in shown.lower().split()
        assert ask(page, link)[0] == link
    report = page.report(page.read(AUSTIN | values))
    for chart in report.charts:
        assert json.dumps(chart.draw(Size(500, 300)), allow_nan=False)
    assert b"nan," not in WRITERS["csv"](report, "")


@pytest.mark.parametrize("supply", [0, 100_000, 777_777, 2_000_000, 3_000_000])
def test_the_short_list_of_tiers_adds_up(page, supply):
    areas = [{"name": f"A{n}", "people": 400_000, "hazard_ratio": 1 + n / 3} for n in range(5)]
    view = page.read(AUSTIN | {"areas": areas, "vaccinated": supply, "view": "tiers"})
    report = page.report(view)
    short, whole = report.tables[0], report.charts[0].table()
    assert len(short.rows) < len(whole.rows)
    for table in (short, whole):
        assert sum(row[2] for row in table.rows) == view.place.population
        assert sum(row[4] for row in table.rows) == min(supply, view.place.population)


def test_a_link_keeps_the_revision_of_its_saved_region(page):
    austin, store = bundled_region("austin-2020"), page.service.store
    saved = store.save_region(SavedRegion(austin.resized(80_000)))
    link, _ = ask(page, {"region": saved.id})
    store.save_region(SavedRegion(austin.resized(90_000)), revising=saved.id)
    assert page.read(link).place.population == 80_000
    assert page.read({"region": saved.id}).place.population == 90_000
    assert "made with model version 7" in ask(page, link | {"model": 7})[1]


def test_a_long_list_of_areas_is_stored_and_named_by_the_link(page):
    rows = "".join(f"Community area number {n},30000,{1 + n / 50}\n" for n in range(60))
    step = upload(page, "areas", "area,people,hazard ratio\n" + rows)
    link, shown = ask(page, AUSTIN | {"view": "place"}, step)
    assert len(link["areas"]) == 20 and "Community area number 59" in shown
    assert "is not a table of deaths" in ask(page, AUSTIN | {"deaths_table": link["areas"]})[1]


def test_a_question_about_a_file_is_asked_and_answered(page):
    step = upload(page, "groups", "group,2020,2021\nHomeless,2000,2400")
    link, shown = ask(page, AUSTIN | {"view": "place", "groups": {"education": 9}}, step)
    assert "Which column of t.csv holds the number of people?" in shown
    link, _ = ask(page, link, {"action": "answer", "argument": "2021"})
    assert json.loads(link["groups"]) == {"education": 9, "homeless": 2400}
    assert "upload" not in link


def test_a_bad_file_names_its_cell_and_changes_nothing(page):
    before, _ = ask(page, AUSTIN | {"view": "place", "areas": [{"name": "East", "people": 9000}]})
    after, shown = ask(page, before, upload(page, "areas", "area,people\nWest,-4\nNorth,5"))
    assert after == before and "t.csv, row 2, column B" in shown


@pytest.mark.parametrize(
    "values",
    [
        *({"areas": x} for x in ("[1]", "{}", "nope", '[{"name": 5}]', '[{"name": "A", "x": 1}]')),
        *({"groups": x} for x in ("[1]", "7", '{"homless": 5}', '{"homeless": -1}')),
        *({"upload": x} for x in ("[]", "x", '{"kind": "areas"}')),
        *({"references": x} for x in ('{"age": 5}', "[1]")),
        {"use_fit": "true"},
        {"deaths_table": "0" * 20},
    ],
)
def test_a_damaged_link_names_its_key(page, values):
    _, shown = ask(page, AUSTIN | values)
    assert "This link cannot be opened" in shown and f'"children": "{next(iter(values))}"' in shown


def test_the_workbook_holds_every_result_and_names_stay_text(page):
    areas = [{"name": "=1+1 <b>x</b>", "people": 500_000, "hazard_ratio": 3}]
    report = page.report(page.read(AUSTIN | {"areas": areas}))
    book = openpyxl.load_workbook(io.BytesIO(WRITERS["xlsx"](report, "")))
    assert {"Averted by each strategy", "Where each input comes from"} <= set(book.sheetnames)
    name = book["Doses by area"]["A3"]
    assert (name.value, name.data_type) == (areas[0]["name"], "s")
    for chart in report.charts:
        assert "<b>x" not in json.dumps(chart.draw(Size(900, 400)))


def test_the_methods_page_shows_the_validation_of_this_model_and_the_profile(page):
    _, shown = ask(MethodsPage(page.service), {"runs": 2})
    assert "inside the published interval in 90 of 96 results" in shown
    assert "Largest gap, default weighting" in shown
    assert "Peak day, no vaccine (used for fitting)" in shown
    assert "stops the epidemic, % (not reproduced)" in shown


def test_a_sparse_table_is_fitted_drawn_and_used(page):
    text = write_csv(templates.deaths_template(people=4000)).decode("utf-8-sig")
    link, shown = ask(page, AUSTIN | {"view": "fit"}, upload(page, "deaths_table", text))
    assert "so the reference is" in shown and "only an upper limit" in shown
    assert "are withheld" in shown
    assert WRITERS["xlsx"](page.report(page.read(link | {"use_fit": "true"})), "")
    table = page.read(link).table  # On the command line nothing is withheld.
    view = page.view.read(page.service, AUSTIN | {"use_fit": True, "view": "fit"}, table=table)
    assert min(view.place.fitted.age + view.place.fitted.race + view.place.fitted.area) > 0
    assert WRITERS["xlsx"](page.report(view), "")
