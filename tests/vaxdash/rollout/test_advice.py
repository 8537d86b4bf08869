"""Options are judged both ways, and the pages offer what a plan needs."""

import re
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from model.places import new_region
from model.rollout.inputs.priority import PRESET_LABELS
from model.rollout.inputs.scenario import Scenario
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.estimates import Units
from vaxdash.rollout.charts.typical import faint_runs, typical_run
from vaxdash.rollout.judging import Score, Verdict
from vaxdash.rollout.pages.compare import ComparePage
from vaxdash.rollout.pages.plan import PlanPage
from vaxdash.rollout.reports.answer import answer
from vaxdash.rollout.reports.order import Orders, Searched, order_report, search_both_ways
from vaxdash.rollout.reports.overview import overview_report
from vaxdash.rollout.view import View
from vaxdash.services.links import parse_query, write_query
from vaxdash.ui.controller import Controller
from vaxdash.ui.form import Request

FLU, PANDEMIC = "example--influenza-2026", "example--pandemic-severe-2026"
AUGUST, DECEMBER = date(2026, 8, 1), date(2026, 12, 20)
CLINIC = [{"group": "65+", "date": "2026-10-05", "days": 7, "people": 300}]


def report(page, **values):
    return page.report(page.read({"runs": 32, **values}))


def after(service, query, step):
    """The link and the page, once the user has done something."""
    request = Request(
        number=1, page="", query=query if "runs=" in query else f"runs=32&{query}", steps=[step]
    )
    reply = Controller([PlanPage(service)]).answer(request)
    return parse_query(reply["query"]), to_json_plotly(reply["tree"])


def test_the_surer_winner_is_kept_unless_another_is_reliably_ahead():
    wobble = np.resize([-1.0, 1.0], 40)
    old = Score("old", 5 + wobble, 6 + wobble)
    verdict = Verdict.of([Score("young", 1 + wobble, 9 + wobble), old])
    assert (verdict.surest.name, verdict.most.name, verdict.agrees) == ("old", "young", False)
    assert Verdict.of([Score("young", 1 + wobble, 6.1 - 9 * wobble), old]).agrees


def seasons(peaks, weeks):
    weekly = np.zeros((9, len(peaks)))
    weekly[weeks, np.arange(len(peaks))] = peaks
    return SimpleNamespace(
        weekly=lambda _: weekly, peak=lambda _: weekly.max(0), total=lambda _: weekly.sum(0)
    )


def test_the_typical_run_is_in_the_middle_for_size_timing_and_share():
    without = seasons([300, 100, 200, 200, 200], [4, 4, 4, 4, 4])
    plan = seasons([150, 50, 100, 190, 100], [4, 4, 0, 4, 4])  # Run 2 is early, and 3 gains little.
    assert typical_run(without, plan, "admissions") == 4
    assert faint_runs(plan, "admissions", 4) == [1, 2, 0, 3]


def test_a_season_is_drawn_whole_and_stays_the_same_one_as_coverage_moves(service):
    def lines(**changes):
        chart = report(PlanPage(service), region=FLU, runs=96, **changes).charts[0]
        return {x["name"]: x["y"] for x in chart.draw(Size(600, 300))["data"]}

    [result] = service.run([Scenario(region=FLU, runs=96)])
    drawn, weekly = lines(), result.plan.weekly("admissions")[1:-1].T.tolist()
    run = weekly.index(drawn["Usual campaign"])
    assert drawn["No vaccine"] == result.baseline.weekly("admissions")[1:-1, run].tolist()
    peaks = np.percentile(result.plan.peak("admissions"), [25, 75])
    assert peaks[0] <= max(drawn["Usual campaign"]) <= peaks[1]
    assert lines(uptake=0.55)["No vaccine"] == drawn["No vaccine"]


def test_a_few_extra_doses_have_one_value_on_both_pages_and_can_be_cleared(service):
    plans = [Scenario(region=FLU, runs=32, extra_doses=x) for x in (CLINIC, None)]
    more, usual = (x.plan.total("admissions") for x in service.expected(plans))
    shown = report(PlanPage(service), region=FLU, extra_doses=CLINIC)
    gain = shown.figures[0]
    assert gain.estimate.median == pytest.approx(np.median(usual - more))
    assert shown.headline.startswith(f"Luck aside, your changes would prevent about {gain.value} ")
    pinned = report(
        ComparePage(service), region=FLU, plans=[{"name": "Mix", "extra_doses": CLINIC}]
    )
    assert pinned.headline.startswith(f"“Mix” would mean about {gain.value} fewer hospital stays")

    link = write_query({"region": FLU, "extra_doses": CLINIC})
    query, page = after(service, link, {"edits": {"uptake": {"slider": 47}}})
    assert "extra_doses" in query
    assert "300 aged 65+, 5 Oct to 11 Oct" in page
    assert "extra_doses" not in after(service, link, {"action": "clear-extra-doses"})[0]


def test_half_the_supply_is_half_the_doses_and_asks_who_goes_first(service):
    query, _ = after(service, f"region={FLU}", {"edits": {"supply_share": {"slider": 50}}})
    half = report(PlanPage(service), **query)
    assert half.headline.startswith("Your changes would lead to about")
    assert half.warnings[0] == "About 230,000 people who want a dose would go without."
    assert half.charts[2].title.startswith("About 230,000 people")
    assert [row[0] for row in half.charts[1].table().rows] == list(PRESET_LABELS.values())
    whole, _ = after(service, write_query(query), {"edits": {"supply_share": {"slider": 100}}})
    assert "supply_share" not in whole


def test_priorities_matter_in_the_early_exercise_and_hardly_in_the_late(service):
    def spread(query):
        [*shares] = (
            row[1].median for row in report(PlanPage(service), **query).charts[1].table().rows
        )
        return max(shares) - min(shares)

    early, _ = after(service, f"region={PANDEMIC}", {"edits": {"exercise": {"choice": "early"}}})
    assert (early["rollout_date"], early["weekly_doses"]) == ("2026-08-01", "20000")
    late, _ = after(service, write_query(early), {"edits": {"exercise": {"choice": "late"}}})
    assert late["rollout_date"] == str(Scenario(region=PANDEMIC).rollout_date)
    assert spread(early) > 3 * spread(late)


def test_a_link_keeps_an_examples_revision_until_the_newest_is_asked_for(service):
    old = f"region={FLU}&revision=1&efficacy=0.5"
    query, page = after(service, old, {"edits": {"uptake": {"slider": 50}}})
    assert (query["revision"], "Use the newest figures" in page) == ("1", True)
    query, page = after(service, old, {"action": "newest-revision"})
    assert (query["revision"], query["efficacy"]) == (str(service.region(FLU).revision), "0.5")
    assert "Use the newest figures" not in page


def test_a_county_with_records_has_its_own_campaign(service):
    place = new_region("Low", "influenza", 200_000, DECEMBER)
    place = place.replace(doses_given=[{"date": "2026-12-15", "first": 50_000, "second": 0}])
    found = answer(Scenario(region=place, runs=32), Units(), service.run)
    assert found.headline.startswith("The local campaign, if it goes on at the usual pace, should")
    assert found.headline.endswith("Most of that comes from doses already given.")


def test_a_village_is_told_that_a_season_may_pass_it_by(service):
    def warnings(people):
        scenario = Scenario(region=new_region("Elm", "influenza", people, AUGUST), runs=64)
        return overview_report(View.of(scenario), service.run).warnings

    village, city = warnings(1000), " ".join(warnings(200_000))
    assert re.match(r"The virus never takes hold here in [2-4]\d% of simulations", village[0])
    assert "luck in when the virus arrives" in village[-1]
    assert not re.search("takes hold|luck", city)


@pytest.mark.slow
def test_the_surer_order_comes_first_and_a_departure_from_the_tiers_is_named(service):
    view = View.of(Scenario(region=FLU, runs=96, weekly_doses=12_000))
    searched = search_both_ways(view.scenario, "admissions", 1, lambda _: None)
    found = order_report(Orders(view, searched, service.run))
    assert found.tables[0].columns[1:3] == ["Surer order", "Order that slows spread"]
    assert re.match(
        r"The surer order prevents .* The other may prevent .* less certain", found.headline
    )
    assert re.search(r"ACIP's tiers.* slows spread puts .* ahead of 65\+ ", found.warnings[0])
    same = order_report(Orders(view, Searched(*["shortage_tiers"] * 3), service.run))
    assert (same.tables[0].columns[1], same.warnings) == ("Best order found", [])


def test_plans_that_win_in_different_ways_are_told_apart(service):
    plans = [
        {"name": "Young", "uptake_by_group": {"5-17": 0.8}},
        {"name": "Old", "uptake_by_group": {"65+": 0.8}},
    ]
    found = report(ComparePage(service), region=FLU, plans=plans, pair=["Young", "Old"])
    assert found.headline.startswith("“Old” does more for those vaccinated, which is the surer")
    assert re.search(r"infected, “Young” would mean about \d+ fewer hospital stays", found.headline)


def test_a_change_that_helps_both_ways_is_surer_than_one_that_could_backfire(service):
    found = report(ComparePage(service), region=FLU, weekly_doses=12_000, view="levers")
    assert found.headline.startswith("“25% more supply” is the surest gain.")
    assert found.headline.endswith("directly, but could let the virus spread more.")


def test_in_a_shortage_no_chart_calls_the_demand_coverage(service):
    notes = [x.note for x in report(PlanPage(service), region=FLU, supply_share=0.5).charts]
    assert all("46% want a dose" in note and "46% coverage" not in note for note in notes)
