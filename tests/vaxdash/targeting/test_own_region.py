"""Who first? for a region's own disease and areas, against the plan's page."""

from datetime import date

import numpy as np
import pytest

from model.areas import ranking_of
from model.places import new_region
from model.rollout.analyses.directly import direct_saved
from model.targeting.terms import AGES
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings
from vaxdash.services.store import SavedRegion
from vaxdash.targeting.reports import sources
from vaxdash.targeting.reports.briefing import briefing
from vaxdash.targeting.view import TargetingView

FLU, PANDEMIC = "example--influenza-2026", "example--pandemic-severe-2026"
TODAY = date(2026, 12, 20)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return Service(Settings(data_dir=tmp_path_factory.mktemp("data")))


@pytest.fixture(scope="module")
def december(shared):
    return shared.store.save_region(SavedRegion(new_region("Oak", "influenza", 10**6, TODAY))).id


def read(service, region, **values):
    return TargetingView.read(service, {"region": region, **values})


def test_a_pandemics_ages_are_ranked_by_a_risk_that_rises_with_age(shared):
    view = read(shared, PANDEMIC)
    assert (np.diff(view.place.illness.hazard[AGES.index("20–29") :]) > 0).all()
    order = [tier.members[0].removeprefix("Aged ") for tier in view.study.tiers("age")[1:-1]]
    assert order[3:] == ["50–59", "40–49", "30–39", "20–29"]


def test_before_any_doses_the_burden_is_the_plans_with_no_vaccine(shared):
    view = read(shared, PANDEMIC)
    [result] = shared.run([shared.scenario({"region": PANDEMIC})])
    assert view.place.reachable == 10**6
    for ours, theirs, within in (("deaths", "deaths", 0.03), ("cases", "illnesses", 0.05)):
        expected = np.median(result.baseline.total(theirs))
        assert view.study.totals[ours] == pytest.approx(expected, rel=within)


def test_in_december_only_the_unvaccinated_can_be_reached_and_only_from_today(shared, december):
    view = read(shared, december, vaccinated=10**6)
    [result] = shared.run([shared.scenario({"region": december})])
    assert view.doses == view.place.reachable == 10**6 - result.earlier_doses
    assert view.study.doses_given("age", 10**6) == pytest.approx(view.doses, abs=1)
    assert view.period == "from 20 Dec 2026 to 30 Jun 2027"
    # Of those over 65, who have most deaths, 4 in 10 are left, at up to 1.6 times the others' risk.
    assert 0.45 < view.study.totals["deaths"] / np.median(result.baseline.total("deaths")) < 0.65


@pytest.mark.parametrize("outcome", ["deaths", "cases"])
def test_the_same_doses_prevent_what_they_do_directly_on_the_plans_page(shared, december, outcome):
    """One in twenty of every group's unvaccinated, today."""
    nobody = shared.scenario({"region": december, "uptake": 0})
    [without] = shared.run([nobody])
    left = without.schedule.headcount[nobody.day_of(TODAY), :, 0]
    rows = [
        {"group": group.name, "date": TODAY, "days": 1, "people": int(people) // 20}
        for group, people in zip(nobody.place.groups, left, strict=True)
    ]
    [result] = shared.run([nobody.replace(extra_doses=rows, weekly_doses=10**6)])
    theirs = np.median(direct_saved(result, without, outcome.replace("cases", "illnesses")))
    ours = read(shared, december, vaccinated=10**6).averted["age"][outcome].number.median / 20
    # Cases are reckoned from deaths, and a frail resident's death stands for fewer of them.
    assert ours / theirs == pytest.approx(1 if outcome == "deaths" else 0.96, abs=0.02)


def test_a_vaccine_that_comes_after_the_peak_prevents_little(shared):
    late = read(shared, PANDEMIC, vaccinated=10**6)
    assert late.place.illness.doses_on == date(2026, 10, 24)
    assert 2 < late.averted["age"]["deaths"].percent.median < 15  # of 43% or more, if in time


def test_the_regions_areas_are_used_unless_the_link_has_its_own(shared):
    view = read(shared, FLU)
    ranking = ranking_of(view.region, shared.store)
    assert [area.hazard_ratio for area in view.place.areas] == ranking.place_risk.tolist()
    saved = {key: view.averted[key]["dalys"].number.median for key in ("age", "age_county")}
    assert saved["age_county"] > 1.01 * saved["age"]
    report = briefing(view)
    assert "areas" not in report.link and "The areas are invented" in report.charts[0].note
    assert "same as “Age”" not in str(sources.inputs(view))
    own = read(shared, FLU, areas=[{"name": "East", "people": 400_000, "hazard_ratio": 2}])
    assert [area.name for area in own.place.all_areas] == ["East", "Rest of the region"]


def test_damaged_areas_are_named_and_do_not_stop_the_page(shared):
    name = shared.store.save_region(SavedRegion(new_region("Elm", "covid-2020", 9000, TODAY))).id
    shared.store.attach(name, "areas", {"rows": 7})
    view = read(shared, name)
    assert view.notices[0].startswith("The region's areas are not used here.")
    assert len(view.place.all_areas) == 1


def test_an_old_link_is_told_of_new_numbers_only_where_they_are_new(shared):
    assert not read(shared, "california-2020", model=1).notices
    assert "model version 1" in read(shared, FLU, model=1).notices[0]


def test_many_areas_are_merged_by_risk_and_shrunk_to_the_region(shared):
    region = new_region("Ash", "covid-2020", 200_000, TODAY)
    name = shared.store.save_region(SavedRegion(region)).id
    rows = [{"code": f"Z{n}", "people": 1000, "share_poor": n / 1000} for n in range(300)]
    shared.store.attach(name, "areas", {"rows": rows})
    view = read(shared, name)
    assert [area.people for area in view.place.all_areas] == [20_000] * 10
    assert (np.diff([area.hazard_ratio for area in view.place.areas]) < 0).all()
    assert "The 300 on the page Where, merged into 10 groups" in str(sources.inputs(view))
