"""People vaccinated outside the plan, and supply from dated deliveries."""

from datetime import date, timedelta

import numpy as np
import pytest

from model.errors import InputError
from model.region import bundled_region
from model.rollout import doses
from model.rollout.epidemic.transmission import computed_reproduction_number
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from model.states import FIRST_DOSE, SECOND_DOSE
from tests.model.rollout.places import DELIVERED, GIVEN, VACCINATED

AUSTIN = bundled_region("austin-2020")
ONE, TWO = (np.array(VACCINATED.vaccinated.one_dose), np.array(VACCINATED.vaccinated.two_doses))
SHORT = {"end_date": "2021-04-03", "runs": 32}


class Memory(dict):
    put = dict.__setitem__


def test_the_vaccinated_count_toward_uptake_and_get_their_second_dose():
    scenario = Scenario(region=VACCINATED, end_date="2022-09-01")
    plan = doses.schedule(scenario)
    first = plan.first_doses.sum(axis=0)
    assert np.array_equal(first, np.maximum(doses.willing_people(scenario) - ONE - TWO, 0))
    assert plan.second_doses.sum(axis=0) == pytest.approx(0.8 * (first + ONE), abs=2)


@pytest.mark.parametrize("policy", ["two_dose", "two_dose_no_reserve"])
def test_owed_doses_come_first_and_out_of_the_plans_supply(policy):
    [result] = run_plans([Scenario(region=VACCINATED, dose_policy=policy, **SHORT)])
    assert result.schedule.first_doses[68].sum() == 0
    assert result.schedule.second_doses[68].sum() == 100_000 // 7
    assert result.doses_given <= result.doses["delivered"]


def test_second_doses_alone_are_a_plan():
    [result] = run_plans([Scenario(region=VACCINATED, uptake=0, matched_chance=True)])
    assert result.doses["first"] == 0
    assert result.doses["second"] == pytest.approx(0.8 * ONE.sum(), abs=10)
    assert result.averted().median > 0


def test_recorded_doses_happen_in_both_arms_and_are_not_the_plans():
    [result, none] = run_plans([Scenario(region=GIVEN, weekly_doses=n) for n in (70_000, 0)])
    assert none.doses == {"delivered": 0, "first": 0, "second": 0}
    assert none.averted() == (0, 0, 0)
    assert np.array_equal(result.plan.weeks[:, :9], result.baseline.weeks[:, :9])
    before = [row for row in GIVEN.doses_given if row.date < GIVEN.decision_date]
    assert len(before) < len(GIVEN.doses_given)
    moves = result.schedule.moves.sum(axis=(0, 1))
    assert moves[FIRST_DOSE] == result.doses["first"] + sum(row.first for row in before)
    assert moves[SECOND_DOSE] == result.doses["second"] + sum(row.second for row in before)
    [unvaccinated] = run_plans([Scenario()])
    assert none.baseline.total("deaths").mean() < 0.8 * unvaccinated.baseline.total("deaths").mean()


def test_recorded_doses_go_to_the_group_named_or_else_the_oldest():
    rows = [
        {"date": "2020-12-01", "first": 500},
        {"date": "2020-12-01", "first": 90, "group": "0-4"},
    ]
    plan = doses.without_plan(Scenario(region=AUSTIN.replace(doses_given=rows)))
    first = plan.moves[23, :, FIRST_DOSE]
    assert (first[:2].sum(), first[8], first.sum()) == (90, 500, 590)


@pytest.mark.parametrize("region", [VACCINATED, GIVEN], ids=["day one", "recorded"])
def test_company_and_cache_change_nothing(region):
    first = Scenario(region=region, vaccine_waning_days=200, **SHORT)
    plans = [
        first,
        first.replace(efficacy=0.5),
        first.replace(dose_policy="single_dose", efficacy_against_admission=0.5),
        first.replace(dose_policy="single_dose", single_dose_efficacy=0.3, second_dose_return=0.1),
        first.replace(dose_policy="single_dose", efficacy=0.5),
        first.replace(dose_policy="single_dose"),
    ]
    together = run_plans(plans, memo=Memory())
    for plan, result in zip(plans, together, strict=True):
        [alone] = run_plans([plan])
        assert np.array_equal(alone.plan.weeks, result.plan.weeks)
        assert np.array_equal(alone.baseline.weeks, result.baseline.weeks)
    assert np.array_equal(together[0].baseline.weeks, together[3].baseline.weeks)
    assert not np.array_equal(together[0].baseline.weeks, together[1].baseline.weeks)


def test_one_earlier_dose_wanes_even_if_no_second_comes():
    scenario = Scenario(region=VACCINATED, vaccine_waning_days=30)
    assert doses.without_plan(scenario).headcount[-1, :, -1] == pytest.approx(ONE + TWO, abs=9)


@pytest.mark.parametrize("keys", [{}, {"efficacy": 0.3}, {"protection": "symptoms"}], ids=str)
def test_the_reproduction_number_is_that_of_the_vaccinated_place(keys):
    level = VACCINATED.replace(calendar={}, reproduction_number=1)
    scenario = Scenario(region=level, weekly_doses=0, **SHORT, **keys)
    assert computed_reproduction_number(scenario) == pytest.approx(1)
    infections = run_plans([scenario])[0].baseline.weekly("infections").mean(axis=1)
    assert infections[5] == pytest.approx(infections[3], rel=0.06)


def test_deliveries_wait_for_the_rollout_and_then_run_out():
    plan = doses.schedule(
        Scenario(region=DELIVERED, supply="deliveries", dose_policy="single_dose")
    )
    arrived = np.zeros(314, int)
    for row in DELIVERED.deliveries:
        arrived[(row.date - AUSTIN.start_date).days] += row.doses
    assert np.array_equal(plan.delivered, arrived)
    given = plan.first_doses.sum(axis=1)
    assert given[68] == arrived[:69].sum() > 0
    assert np.array_equal(given[69:], arrived[69:])


def test_daily_deliveries_of_the_weekly_supply_give_the_same_result():
    rows = [{"date": date(2021, 1, 15) + timedelta(n), "doses": 10_000} for n in range(100)]
    weekly = Scenario(region=AUSTIN.replace(deliveries=rows), weekly_doses=70_000, **SHORT)
    a, b = run_plans([weekly, weekly.replace(supply="deliveries", weekly_doses=1)])
    assert np.array_equal(a.plan.weeks, b.plan.weeks)
    assert a.doses == b.doses


def test_doses_already_given_are_not_in_stock():
    region = DELIVERED.replace(doses_given=[{"date": "2020-12-20", "first": 30_000}])
    used, unused = (
        doses.schedule(Scenario(region=each, supply="deliveries")).delivered.sum()
        for each in (region, DELIVERED)
    )
    assert used == unused - 30_000


def test_a_change_of_scale_takes_the_doses_along():
    region = GIVEN.replace(vaccinated=VACCINATED.vaccinated, deliveries=DELIVERED.deliveries)

    def counts(place):
        delivered = sum(row.doses for row in place.deliveries)
        given = sum(row.first + row.second for row in place.doses_given)
        return np.array([delivered, given, sum(place.vaccinated.one_dose)])

    share = 10_000 / region.population
    assert counts(region.resized(10_000)) == pytest.approx(share * counts(region), abs=5)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"vaccinated": {"one_dose": [1, 2]}}, "vaccinated.one_dose"),
        ({"vaccinated": {"one_dose": [5000] * 10, "two_doses": [5000] * 10}}, "vaccinated"),
        ({"doses_given": [{"date": "2021-01-01", "group": "nurses"}]}, "doses_given"),
        ({"doses_given": [{"date": "2020-01-01", "first": 1}]}, "doses_given"),
        ({"fitted": {"reproduction_numbers": [1], "people": [[1] * 80]}}, "fitted"),
        ({}, "supply"),
    ],
)
def test_bad_records_name_their_field(change, field):
    with pytest.raises(InputError) as error:
        Scenario(region=AUSTIN.replace(**change), supply="deliveries")
    assert list(error.value.problems) == [field]
