"""A fitted season on its page and at the command line."""

import json
from datetime import date, timedelta

import pytest

from model.fitting import fit, fitted_region
from model.places import new_region
from model.region import Observed
from model.rollout.inputs.scenario import Scenario
from tests.model.fitting.test_season import SUNDAY, WAVE
from vaxdash.city.pages.page import CityPage
from vaxdash.city.reports.outlook import Ahead
from vaxdash.reporting.charts.base import Size
from vaxdash.rollout.reports.overview import overview_report
from vaxdash.rollout.view import View
from vaxdash.services.store import SavedRegion

LAST_AND_THIS = (*WAVE, *[1] * 8, *WAVE[:19])
FIRST = SUNDAY - timedelta(364)


@pytest.fixture(scope="module")
def estimated():
    counts = Observed.from_state("NHSN", FIRST, [10 * n for n in LAST_AND_THIS], 10**7, 10**6)
    region = new_region("Elm", "influenza", 10**6, SUNDAY).replace(observed={"admissions": counts})
    found = fit(region)
    return SavedRegion(fitted_region(region, found), fit={"fit": found.model_dump(mode="json")})


def test_every_chart_of_an_estimate_says_so_and_the_outlook_leads(service, estimated):
    saved, page = service.store.save_region(estimated), CityPage(service)
    report = page.report(page.read({"region": saved.id, "step": "fit", "capacity": 100_000}))
    assert report.headline.startswith("As of 12 Dec 2026, estimated hospital stays for influenza")
    assert report.figures[-1].value == "under 5%"
    assert [chart.key for chart in report.charts[:2]] == ["season", "beds"]
    for chart in report.charts:
        assert "Influenza, 2026–27" in chart.note
        assert "estimated from the state's admissions" in chart.note
    drawn = {x.get("name"): x for x in report.charts[0].draw(Size(600, 300))["data"]}
    assert drawn["Estimated"]["y"][-1] == WAVE[18]
    last_season = dict(zip(drawn["2025–26"]["x"], drawn["2025–26"]["y"], strict=True))
    assert last_season["2027-01-16"] == max(WAVE)


def test_a_fit_that_fails_gives_no_outlook(service):
    counts = Observed(source="", first_date=SUNDAY, days_each=7, counts=(5000,) * 6)
    region = new_region("Elm", "influenza", 2000, SUNDAY)
    found = fit(region, counts)
    saved = SavedRegion(fitted_region(region, found), fit={"fit": found.model_dump(mode="json")})
    page, link = CityPage(service), {"region": service.store.save_region(saved).id, "step": "fit"}
    report = page.report(page.read(link))
    assert report.headline.startswith("The model does not follow these counts")
    assert "season" not in [chart.key for chart in report.charts]
    plan = overview_report(View.of(Scenario(region=saved.region, runs=32)), service.run)
    assert "does not follow these counts" in plan.warnings[0]
    assert "The season's outlook" not in [table.title for table in plan.tables]


def test_a_fitted_plans_briefing_has_the_outlook_and_the_estimates_doubt(service, estimated):
    plan = overview_report(View.of(Scenario(region=estimated.region)), service.run)
    assert plan.tables[0].rows[0][0].startswith("As of 12 Dec 2026, estimated hospital stays")
    assert plan.charts[0].subtitle.split(". ")[0].endswith("estimated")
    assert any("times higher or lower" in limit for limit in plan.limits)


def test_beds_that_are_kept_for_this_disease_alone_are_used(service, estimated):
    saved, page = service.store.save_region(estimated), CityPage(service)

    def last_label(kept):
        service.store.attach(saved.id, "beds", kept)
        return page.report(page.read({"region": saved.id, "step": "fit"})).figures[-1].label

    assert last_label({"beds": 77, "diseases": ["influenza"]}) == "Chance of needing over 77 beds"
    for kept in ({"beds": 77, "diseases": ["covid", "influenza"]}, {"beds": "x"}, [1]):
        assert last_label(kept) == "Beds on the busiest day ahead"


def test_more_vaccination_is_set_against_the_usual_campaign(service, estimated):
    every, rest, more = Ahead(estimated.region, service.run).vaccination().rows
    assert more[1] == pytest.approx(100_000, rel=0.1)
    assert every[2].median > 3 * rest[2].median
    assert 0 < rest[2].median < rest[3].median
    assert 0 < more[2].median < more[3].median


def test_the_command_gives_admissions_through_a_day(cli, tmp_path):
    path, region = tmp_path / "weeks.csv", ("--region", "example--influenza-2026")
    rows = (f"{date(2026, 8, 8) + timedelta(7 * at)},{n}" for at, n in enumerate(WAVE))
    path.write_text("week_ending,new admissions\n" + "\n".join(rows))
    given = ("fit", *region, "--admissions", path, "--until", "2026-12-12")
    found = json.loads(cli(*given, "--through", "2027-01-30", "--capacity", 50, "--json")[1])
    ahead = found["ahead"]["admissions"]
    assert ahead["lo"] < sum(WAVE[19:26]) < ahead["hi"]
    assert ahead["median"] < found["outlook"]["rest_of_season"]["median"]
    assert found["outlook"]["chance_over_capacity"] > 0.8
    code, _, error = cli(*given, "--through", "2026-12-01")
    assert (code, "through: Give a date after" in error) == (2, True)


def test_the_command_gives_no_outlook_for_a_fit_that_fails(cli, tmp_path):
    path = tmp_path / "weeks.csv"
    rows = (f"{date(2026, 8, 8) + timedelta(7 * at)},900000" for at in range(6))
    path.write_text("week_ending,new admissions\n" + "\n".join(rows))
    _, said, _ = cli("fit", "--region", "example--influenza-2026", "--admissions", path)
    assert "so no outlook is given" in said
    assert "busiest" not in said
