"""Budget, from a county's name to an exported schedule."""

import csv
from datetime import date

import pytest

from tests.browser.driver import DESKTOP, PHONE, App
from tests.feeds import public_services
from tests.servers import serving


@pytest.fixture
def own_app(browser, tmp_path):
    """On an empty server, with stand-ins for the feeds."""
    with public_services() as public:
        settings = {"VAXDASH_FEEDS": "", "VAXDASH_DATA_DIR": tmp_path / "data"}
        with (
            serving(**public.environment | settings, VAXDASH_WORKERS=1) as server,
            browser.new_context(viewport=DESKTOP) as context,
        ):
            app = App(context.new_page(), server.url)
            yield app
    assert app.errors == []


def schedule_of(app, folder):
    saved = app.download(app.page.get_by_role("button", name="Download the schedule"), folder)
    return list(csv.DictReader(saved.read_text("utf-8-sig").splitlines()))


@pytest.mark.skipif(date.today().month in (5, 6, 7, 8), reason="the stand-in's season is today's")
def test_from_a_countys_name_to_an_exported_schedule(own_app, tmp_path):
    app = own_app.open("city").pick("State", "New Mexico")
    app.page.get_by_role("combobox", name="Counties").fill("dona")
    app.page.get_by_role("option", name="Doña Ana County").click()
    app.settle().page.keyboard.press("Escape")
    app.press("Save and plan").follow("Budget").type("Dollars", "$12,000")
    assert "Doña Ana County" in app.text("#context")
    assert "$12,000 should vaccinate" in app.headline
    rows = schedule_of(app, tmp_path)
    assert sum(float(row["Cost, $"]) for row in rows) == pytest.approx(12_000, rel=0.05)
    assert all(
        date.fromisoformat(row["Week from"]) > date.fromisoformat(app.query["start"])
        for row in rows
    )

    prices = tmp_path / "ours.csv"
    prices.write_text("item,figure,value\nclinic_days,cost,100\nclinic_days,doses,150\n")
    assert "clinic days" in app.upload("Upload prices", prices).text("#steps")
    app.press("Keep with this region").open(f"budget?region={app.query['region']}")
    assert "$12,000" in app.headline
    assert "Community clinic days" in {row["Action"] for row in schedule_of(app, tmp_path)}


def test_a_mix_of_ones_own_and_the_way_to_the_plan(app):
    app.open("budget?region=example--influenza-2026&start=2026-09-07&runs=16")
    app.unfold("Try your own mix").type("Your mix, School clinics, Units", "3")
    assert "Your mix: 3 school clinics" in app.text("#mine")
    app.unfold("Your own costs and turnout").type("Cost of one, in dollars †, most likely", "-1")
    assert "cannot be used" in app.text("#settings")
    assert app.serious_axe_findings() == []
    app.page.set_viewport_size(PHONE)
    assert not app.settle().overflows_sideways()
    app.page.set_viewport_size(DESKTOP)
    app.settle().follow("Pin in Compare plans")
    assert "With the budget" in app.text("#results")
    assert '"group":"65+"' in app.query["extra_doses"]
