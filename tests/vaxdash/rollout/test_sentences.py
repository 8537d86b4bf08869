"""Headlines and titles stay true away from the defaults."""

import re
from datetime import date

import numpy as np
import pytest

from model.region import bundled_region
from model.rollout.analyses.comparison import Difference
from model.rollout.inputs.scenario import Scenario
from vaxdash.reporting.estimates import Units
from vaxdash.rollout.pages.compare import ComparePage
from vaxdash.rollout.pages.plan import PlanPage
from vaxdash.rollout.reports.overview import overview_report, overview_stages
from vaxdash.rollout.reports.tabs import STAGES
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, how_often
from vaxdash.targeting.pages.page import TargetingPage


def report(page, **values):
    return page.report(page.read(values))


def test_a_plan_that_does_harm_is_said_to(service):
    found = report(PlanPage(service), efficacy=0.2, extra_contacts=1.5, runs=32)
    assert "more deaths than no vaccine" in found.headline
    assert found.charts[0].title.startswith("This plan raises the peak")
    assert found.charts[1].title.startswith("Every order adds deaths")
    assert "flatters single doses" in found.caveat


def test_what_a_reader_can_subtract_is_the_difference(service):
    chart = report(PlanPage(service)).charts[1]
    now, later = chart.table().rows[-1][1:3]
    assert f"would cost about {now.shown - later.shown:.0f} more deaths" in chart.subtitle


def test_ties_are_not_counted_against_the_vaccine():
    saved = np.array([1.0] * 20 + [0.0] * 75 + [-1.0] * 5)
    assert how_often(Difference.of(saved)) == "better in 20% of simulations and worse in 5%"
    assert (
        how_often(Difference.of(np.array([1.0] * 999 + [-1.0]))) == "better in 99% of simulations"
    )


def test_a_small_difference_is_given_as_its_mean():
    deaths = Measure("deaths", Units())
    few = Difference.of(np.array([0.0] * 60 + [2.0] * 40))
    assert deaths.gap(few, "more") == "about 0.8 more deaths on average"
    assert deaths.gap(Difference.of(np.arange(10.0, 31))) == "about 20 deaths"
    assert (
        Measure("illnesses", Units()).gap(Difference.of(np.ones(9))).startswith("about 1 illness ")
    )


def test_chance_is_not_read_as_doubt_about_a_small_supply(service):
    found = report(PlanPage(service), weekly_doses=3000, runs=64)
    assert found.figures[0].estimate.lo < 0
    assert f"prevent about {found.figures[0].value} deaths. Luck can hide" in found.headline
    assert found.headline.endswith("it does better in every simulation.")


def test_a_city_of_100000_is_told_which_order_is_better_and_how_often(service):
    place = bundled_region("austin-2020").resized(100_000)
    chart = overview_report(View.of(Scenario(region=place, runs=64)), service.run).charts[1]
    assert "no clear difference" not in chart.title
    assert re.search(r"“No priority”, it does better in \d\d% of simulations", chart.note)


def test_a_useless_vaccine_in_a_village_is_given_no_credit(service):
    place = bundled_region("austin-2020").resized(1000)
    found = overview_report(View.of(Scenario(region=place, efficacy=0)), service.run)
    assert "makes no clear difference to illnesses" in found.headline
    assert "100%" not in [each.value for each in found.figures]


def test_dying_out_is_said_beside_the_headline_until_there_are_imports(service):
    page = PlanPage(service)
    years = {"end_date": "2023-11-07", "infection_waning_days": 365, "vaccine_waning_days": 180}

    def warnings(**more):
        view = page.read({"runs": 16, **years, **more})
        return next(overview_stages(view, service.run)).warnings

    assert "dies out for good" in warnings()[0]
    assert "dies out" not in " ".join(warnings(weekly_imports=4.8))


@pytest.mark.parametrize(
    "link",
    [
        {"view": "levers"},
        {"view": "doses"},
        {"view": "paper"},
        {"view": "sensitivity", "analysis": "single_dose"},
        {"view": "plans", "plans": [{"name": "One", "dose_policy": "single_dose"}]},
    ],
    ids=lambda link: link["view"],
)
def test_policies_are_never_compared_without_their_two_efficacies(service, link):
    def warnings(**more):
        view = ComparePage(service).read({"runs": 16, **link, **more})
        return " ".join(next(STAGES[link["view"]](view, service.run)).warnings)

    assert "assumed 82% effective, but the first of two 52%. With both at 52%" in warnings()
    assert "trials" in warnings()
    assert "With both at" not in warnings(first_dose_efficacy=0.82)


def test_a_lever_that_assumes_a_better_injection_is_not_recommended(service):
    found = next(STAGES["levers"](View.of(Scenario(runs=32)), service.run))
    rows = {name: in_all for name, in_all, _ in found.charts[0].table().rows}
    assert next(iter(rows)) == "Single dose at 82% efficacy*"
    assert found.headline.startswith("“Start 2 weeks earlier” would help most")
    assert rows["Single dose, both at 52%"].median < rows["Two doses, none held back"].median
    assert "None held back, 12 weeks between doses" in rows


def test_the_papers_grids_are_whole(service):
    page = ComparePage(service)
    panel = report(page, view="paper", runs=1).charts[0].table()
    assert {row[0] for row in panel.rows} == {"Infection", "Symptoms", "Both"}
    assert len(panel.rows) == 3 * 3 * 5 * 2
    rows = report(page, view="sensitivity", runs=8).charts[2].table().rows
    assert len({tuple(row[:3]) for row in rows}) == 4 * 5 * 2
    cell = next(x for x in rows if x[:3] == ["R = 1.5", "65+ first", date(2021, 2, 15)])
    keys = {"reproduction_number": 1.5, "priority": "age_65_plus", "rollout_date": "2021-02-15"}
    [alone] = service.run([Scenario(runs=8, **keys)])
    assert cell[3].median == alone.averted_pct().median


def test_californias_races_are_not_passed_off_as_a_regions(service):
    def race_title(found):
        return next(chart.title for chart in found.charts if chart.key == "by-race")

    page = TargetingPage(service)
    assert race_title(report(page, view="doses")).startswith("Hispanic people have")
    local = report(page, view="doses", region="austin-2020")
    assert race_title(local).startswith("Not a local finding")
    assert "COVID-19" in local.context
