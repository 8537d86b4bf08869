import numpy as np
import pytest

from model.rollout.doses import schedule, willing_people
from model.rollout.inputs.scenario import Scenario

NAMES = [group.name for group in Scenario().place.groups]
ROLLOUT = 68


def first_days(**keys):
    given = schedule(Scenario(**keys)).first_doses > 0
    return {name: int(given[:, at].argmax()) for at, name in enumerate(NAMES) if given[:, at].any()}


def test_ten_phases_open_in_the_papers_order():
    opened = first_days()
    assert sorted(opened, key=opened.get) == [
        *("65+ high", "50-64 high", "65+ low", "18-49 high", "50-64 low", "18-49 low"),
        *("0-4 high", "5-17 high", "0-4 low", "5-17 low"),
    ]


@pytest.mark.parametrize(
    ("priority", "first"),
    [
        ("none", NAMES),
        ("age_65_plus", ["65+ high", "65+ low"]),
        ("high_risk_adults", ["18-49 high", "50-64 high", "65+ high"]),
        ("age_65_plus_and_high_risk", ["18-49 high", "50-64 high", "65+ high", "65+ low"]),
    ],
)
def test_a_phase_shares_in_proportion_to_the_willing(priority, first):
    scenario = Scenario(priority=priority)
    willing = willing_people(scenario) * np.isin(NAMES, first)
    given = schedule(scenario).first_doses[ROLLOUT]
    assert given == pytest.approx(willing / willing.sum() * 100_000 / 7 / 1.8, abs=2)


@pytest.mark.parametrize(
    ("policy", "used_at_once", "returning"),
    [("two_dose", 1 / 1.8, 0.8), ("two_dose_no_reserve", 1, 0.8), ("single_dose", 1, 0)],
)
def test_dose_policies(policy, used_at_once, returning):
    plan = schedule(Scenario(dose_policy=policy, end_date="2022-09-01"))
    assert plan.first_doses[ROLLOUT].sum() == pytest.approx(100_000 / 7 * used_at_once, abs=2)
    assert plan.second_doses.sum() == pytest.approx(returning * plan.first_doses.sum(), abs=10)


@pytest.mark.parametrize("gap", [21, 28, 84])
def test_second_doses_follow_after_the_mean_gap(gap):
    plan = schedule(Scenario(days_between_doses=gap, end_date="2023-11-01"))
    days = np.arange(len(plan.moves))
    first, second = (
        np.average(days, weights=d.sum(1)) for d in (plan.first_doses, plan.second_doses)
    )
    assert second - first == pytest.approx(gap, abs=0.1)


def test_a_phase_waits_for_its_date_and_later_ones_go_ahead():
    opened = first_days(priority=[{"groups": "65+", "earliest_date": "2021-02-01"}, "0-4"])
    assert opened["0-4 low"] == ROLLOUT
    assert opened["65+ high"] == ROLLOUT + 17


def test_a_minimum_age_cuts_through_a_band():
    given = schedule(Scenario(minimum_age=16, uptake=1, weekly_doses=10**6)).first_doses.sum(axis=0)
    assert given[:2].sum() == 0
    assert given[2:4].sum() == pytest.approx(2 * 28_427, abs=2)


def test_a_trickle_of_doses_favours_no_group():
    scenario = Scenario(weekly_doses=7, priority="none", dose_policy="single_dose")
    willing = willing_people(scenario)
    given = schedule(scenario).first_doses.sum(axis=0)
    assert given == pytest.approx(willing / willing.sum() * given.sum(), abs=3)
