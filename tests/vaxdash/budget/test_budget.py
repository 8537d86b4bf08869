"""The budget through its command, its page's state, its files and the APIs."""

import csv
import io
import json
import re
from datetime import date

import pytest
import xlsxwriter

import vaxdash
from model.errors import InputError
from model.places import new_region
from tests.test_docs import example
from vaxdash.budget.advice import advice
from vaxdash.budget.kept import keep
from vaxdash.budget.pages.page import BudgetPage
from vaxdash.budget.price_file import read_prices, write_prices
from vaxdash.budget.reports.whole import budget_report, stages
from vaxdash.budget.view import BudgetView
from vaxdash.importers.cells.table import read_table
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.server.web import create_app
from vaxdash.services.links import parse_query, write_query
from vaxdash.services.store import SavedRegion
from vaxdash.ui.form import Form
from vaxdash.ui.page import Screen

FLU = {"region": "example--influenza-2026", "runs": 8, "start": "2026-09-07", "dollars": 100_000}
FLAGS = ["--region", FLU["region"], "--set", "runs=8", "--start", FLU["start"]]
NAME = '=HYPERLINK("x")<b>'


def first(service, **keys):
    view = BudgetView.read(service, FLU | keys)
    return next(stages(view, view.answer()))


@pytest.fixture
def oak(service):
    region = new_region("Oak", "influenza", 80_000, date(2026, 9, 1))
    return service.store.save_region(SavedRegion(region))


@pytest.mark.slow
def test_the_command_python_and_http_agree(cli, service):
    code, out, _ = cli("budget", *FLAGS, "--dollars", "$100,000", "--json")
    found = json.loads(out)
    assert code == 0
    for mix in (found["best"], *found["actions"].values()):
        assert 0 < mix["cost"] <= 100_000
        assert mix["averted"].keys() == {"admissions", "illnesses", "deaths"}
        assert (
            mix["averted"]["illnesses"]["hi"] > mix["averted_directly"]["illnesses"]["median"] > 0
        )
    assert found["best"]["mix"].keys() == found["actions"].keys()
    client = create_app(service.settings, on_loopback=True).server.test_client()
    assert client.post("/api/v1/budget", json=FLU).json == found == vaxdash.plan_budget(**FLU)
    described = client.get("/api/v1/openapi.json").json["components"]["schemas"]
    assert set(described["Budget"]["required"]) <= found.keys()
    assert described["Mix"]["properties"].keys() == found["curve"][0].keys()
    refused = client.post("/api/v1/budget", json=FLU | {"prices": "/etc/prices.csv"})
    assert (refused.status_code, list(refused.json["problems"])) == (400, ["prices"])
    assert client.post("/api/v1/budget", json=FLU | {"runs": 2000}).status_code == 413


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"dollars": 0}, "With no money there is nothing to buy"),
        ({"dollars": 0.3}, "$0.30 is too little for even one call, which costs about $0.55"),
        ({"dollars": 10**9}, "of the $1,000,000,000 can be spent"),
        ({"staff_hours": 0}, "too few staff hours"),
        ({"staff_hours": 50}, "Staff hours run out before the money"),
        ({"start": "2027-06-29"}, "Nothing that starts on 29 Jun would help"),
        ({"start": "2027-01-11"}, "Keep the money for September"),
        ({"fixed": {"clinic_days": 500}}, "of the 500 that you fixed can be done"),
        ({"where": "top"}, "The areas are invented"),
    ],
)
def test_an_awkward_question_gets_a_plain_sentence(service, keys, words):
    assert words in first(service, **keys).finding


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--dollars", "-5"], "dollars"),
        (["--start", "2027-07-04"], "after the season's end"),
        (["--fix", "clinic=3"], "Did you mean clinic_days?"),
        (["--aim", "joy"], "aim"),
        (["--keep"], "An example cannot keep anything"),
    ],
)
def test_bad_input_exits_2(cli, flags, words):
    code, out, error = cli("budget", *FLAGS, *flags)
    assert (code, out) == (2, "")
    assert words in " ".join(error.split())


@pytest.mark.parametrize(
    "keys",
    [
        {"start": "2027-06-30"},
        {"dollars": 0, "mine": {"clinic_days": 3}},
        {"aim": "people", "count": "direct", "start": "2026-08-01"},
        {"region": "example--covid-2026", "aim": "deaths", "dollars": 3_000_000},
        {"region": "example--pandemic-severe-2026", "staff_hours": 0, "start": None},
        {"region": "example--pandemic-severe-2026", "weekly_doses": 0, "start": None},
        {"region": "austin-2020", "start": None},
    ],
)
def test_every_report_draws_and_reopens_from_its_link(service, keys):
    view = BudgetView.read(service, {k: x for k, x in (FLU | keys).items() if x is not None})
    report = budget_report(view)
    drawn = [chart.draw(Size(500, 300)) for chart in report.charts]
    tables = [table.as_numbers() for table in report.all_tables()]
    text = json.dumps([report.finding, drawn, tables], allow_nan=False, default=str)
    assert not re.search(r"\b(nan|inf|None)\b|e[-+]\d\d\b\"", text)
    assert all(view.region.name in chart.note for chart in report.charts)
    assert BudgetView.read(service, parse_query(write_query(report.link))).values() == view.values()
    BudgetPage(service).render(view, Screen())


def test_the_schedule_names_the_top_areas_in_turn(service):
    view = BudgetView.read(service, FLU | {"where": "top", "fixed": {"clinic_days": 2}})
    schedule = next(stages(view, view.answer())).schedule
    [row] = [x for x in schedule.rows if x[1] == "Community clinic days"]
    assert row[schedule.columns.index("Areas")] == "; ".join(view.question.focus.names[:2])
    assert view.question.focus.risk > 1.05


def test_an_actions_name_stays_text_in_every_file(service):
    own = {"name": NAME, "cost": 10, "doses": 30}
    view = BudgetView.read(service, FLU | {"prices": {"actions": {"own": own}}})
    report, page = budget_report(view), BudgetPage(service)
    files = [page.download(view, name)[1] for name in ("schedule", "prices")]
    for content in (*files, WRITERS["csv"](report, "")):
        cells = [x for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for x in row]
        assert f"'{NAME}" in cells
        assert not any(cell.startswith("=") for cell in cells)
    assert b'("x")<b>' not in WRITERS["html"](report, "").replace(b"&quot;", b'"').replace(
        b"&#34;", b'"'
    )
    sheet = read_table(WRITERS["xlsx"](report, ""), "x.xlsx", "Schedule by week")
    assert NAME in [row[1] for row in sheet.rows]
    assert '("x")<b>' not in str([chart.draw(Size(900, 300)) for chart in report.charts])
    assert read_prices(files[1], "p.csv", view.region).changes == view.question.menu.changes


def test_the_manuals_file_reads_as_csv_and_as_a_workbook(oak):
    text = example("budget.md", "csv")
    menu = read_prices(text.encode(), "ours.csv", oak)
    assert menu.actions["clinic_days"].doses == (40, 65, 90)
    assert (menu.actions["church_drives"].ages, menu.prices["vaccine"]) == (range(50, 101), 19)
    book = io.BytesIO()
    with xlsxwriter.Workbook(book, {"strings_to_numbers": True}) as written:
        sheet = written.add_worksheet()
        for at, row in enumerate(csv.reader(io.StringIO(write_prices(menu).decode("utf-8-sig")))):
            sheet.write_row(at + 2, 1, row)
    assert read_prices(book.getvalue(), "ours.xlsx", oak).changes == menu.changes


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ('Item,Figure,Value\nClinic days,Cost,"$1,800.00"', {"cost": 1800}),
        ("item;figure;value\nclinic_days;extra;0,4", {"extra": 0.4}),
        ("item,figure,value,low,high\nclinic_days,extra,40%,10%,60%", {"extra": [0.1, 0.4, 0.6]}),
    ],
)
def test_figures_as_a_spreadsheet_writes_them(oak, text, changes):
    assert read_prices(text.encode(), "p.csv", oak).changes == {"actions": {"clinic_days": changes}}


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        ("prices,vaccine,-3,,", "row 2, column C", "from 0 to"),
        ("clinic_days,doses,40,50,60", "row 2, column C", "out of order"),
        ("clinic_days,dose,40,,", "row 2, column B", "Did you mean doses?"),
        ("prices,vaccine,3,1,5", "row 2, column C", "takes no range"),
        ("prices,vaccine,3,,\nprices,vaccine,4,,", "row 3, column B", "twice"),
    ],
)
def test_a_bad_cell_is_named(oak, row, cell, words):
    with pytest.raises(InputError) as refusal:
        read_prices(f"item,figure,value,low,high\n{row}".encode(), "p.csv", oak)
    assert words in refusal.value.problems[f"p.csv, {cell}"]


def test_edits_are_in_the_link_and_stay_with_the_region_once_kept(service, oak):
    page = BudgetPage(service)
    form = Form(page, page.read({"region": oak.id}))
    before = form.state.values()
    form.edit({"actions.clinic_days.cost": {"most likely": "$1,800"}, "dollars": {"text": "7,000"}})
    form.edit({"actions.clinic_days.doses": {"most likely": "500"}})
    assert "out of order" in form.errors["actions.clinic_days.doses"]
    own = {"actions": {"clinic_days": {"cost": 1800}}}
    assert form.state.values()["prices"] == own
    assert page.read({"region": oak.id}).question.menu.changes == {}
    form.press("keep", "")
    later = page.read({"region": oak.id}).question
    assert (later.menu.changes, later.dollars) == (own, 7000)
    assert page.read(parse_query(write_query(before))).question.menu.changes == {}


def test_actions_can_be_added_until_the_link_needs_the_store_and_removed(service, oak):
    page = BudgetPage(service)
    form = Form(page, page.read({"region": oak.id}))
    for number in range(1, 9):
        form.press("add", "")
        form.edit(
            {
                f"actions.own{number}.name": {"text": "[" + "n" * 59},
                f"actions.own{number}.unit": {"text": "u" * 30},
            }
        )
    assert (form.errors, form.messages) == ({}, [])
    assert re.fullmatch("[0-9a-f]{20}", form.state.values()["prices"])
    form.edit({"fixed": {"15 0": "2"}})
    assert form.state.question.fixed == {"own8": 2}
    form.press("add", "")
    assert form.messages == ["At most 8 actions can be added."]
    form.press("remove", "")
    assert (len(form.state.question.menu.actions), form.state.question.fixed) == (11, {})


def test_damaged_prices_are_passed_over_with_a_notice(service, oak):
    service.store.attach(oak.id, "budget", {"actions": 3})
    assert "cannot be read" in BudgetView.read(service, {"region": oak.id}).notices[0]
    keep(service, oak, dollars=900)
    assert BudgetView.read(service, {"region": oak.id}).notices == ()


@pytest.mark.slow
def test_the_advice_is_the_pages_own(service, oak):
    keep(service, oak, dollars=9000)
    found = advice(service, oak)
    report = budget_report(BudgetView.read(service, found.link))
    assert (found.dollars, found.is_default, found.start) == (9000, False, oak.decision_date)
    assert (found.headline, found.figures) == (report.headline, report.figures)
    assert str(found.bars.values[0]) == str(report.figures[-1].estimate)


def test_the_headline_gives_the_surer_part_first(service):
    report = first(service, dollars=400_000)
    direct, spread = (figure.value for figure in report.figures[-2:])
    assert (
        f"about {direct} hospital stays among them, or about {spread} counting" in report.headline
    )
    assert "infected" not in first(service, count="direct").headline


def test_a_file_with_no_figures_does_not_wipe_the_kept_ones(oak):
    with pytest.raises(InputError, match="no figures"):
        read_prices(b"item,figure,value\n", "p.csv", oak)


@pytest.mark.parametrize(("day", "is_late"), [("2026-10-24", True), ("2026-08-01", False)])
def test_a_late_vaccine_is_named_beside_what_short_staff_would_lose(service, day, is_late):
    keys = {"region": "example--pandemic-severe-2026", "runs": 8, "rollout_date": day}
    view = BudgetView.read(service, keys)
    *_, report = stages(view, view.answer())
    assert report.cautions[0].startswith("The vaccine is late") == is_late
