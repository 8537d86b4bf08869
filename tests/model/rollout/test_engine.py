"""Reproducibility, pairing and epidemiological facts."""

import json

import numpy as np
import pytest

from model.errors import InputError
from model.region import bundled_region
from model.rollout.engines.simulation import Simulation
from model.rollout.epidemic.transmission import steps_by_day
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans

AUSTIN = bundled_region("austin-2020")


class Memory(dict):
    put = dict.__setitem__


def run(**keys):
    return run_plans([Scenario(**keys)])[0]


def deaths(**keys):
    return run(matched_chance=True, **keys).plan.total("deaths").mean()


def same(a, b):
    return np.array_equal(a.plan.weeks, b.plan.weeks) and a.to_dict() == b.to_dict()


def test_threads_cache_and_company_change_nothing():
    scenario, memo = Scenario(rollout_date="2021-02-15"), Memory()
    [alone] = run_plans([scenario])
    assert same(alone, run_plans([scenario], threads=3)[0])
    run_plans([Scenario(), scenario.replace(uptake=0.3)], memo=memo)
    assert same(alone, run_plans([Scenario(), scenario], memo=memo, threads=2)[1])
    assert same(alone, run_plans([scenario], memo=memo)[0])
    assert not same(alone, run(rollout_date="2021-02-15", seed=1))


@pytest.mark.parametrize(
    "keys", [{}, {"reproduction_number_range": [1, 6], "protection": "hybrid"}]
)
def test_more_runs_or_days_leave_the_earlier_ones_unchanged(keys):
    short, long = (
        run(runs=37, end_date="2021-04-03", **keys),
        run(runs=100, end_date="2022-01-01", **keys),
    )
    for arm in ("plan", "baseline"):
        earlier = getattr(long, arm).weeks[:, : len(short.weeks), :37]
        assert np.array_equal(getattr(short, arm).weeks, earlier)


def test_plan_and_baseline_share_their_history_until_the_first_dose():
    result = run(rollout_date="2021-01-17")
    assert np.array_equal(result.plan.weeks[:, :10], result.baseline.weeks[:, :10])
    assert not np.array_equal(result.plan.weeks[:, 10], result.baseline.weeks[:, 10])


@pytest.mark.parametrize("key", ["uptake", "weekly_doses", "max_daily_doses"])
def test_no_doses_avert_exactly_nothing(key):
    result = run(**{key: 0})
    assert result.averted() == result.averted_pct() == result.averted("infections") == (0, 0, 0)
    assert result.doses_per_death_averted() is None


def test_a_useless_vaccine_shows_chance_unless_chance_is_matched():
    chance, matched = (run(efficacy=0, matched_chance=m).averted_pct() for m in (False, True))
    assert -8 < chance.lo < -4 < 4 < chance.hi < 8
    assert -2 < matched.lo <= 0 <= matched.hi < 2


def test_a_small_move_gives_a_small_change():
    a, b = run_plans([Scenario(), Scenario(uptake=0.71)])
    change = a.plan.total("deaths") - b.plan.total("deaths")
    assert change.std() < 0.1 * a.plan.total("deaths").std()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("better", "worse"),
    [
        ({"rollout_date": "2021-01-08"}, {}),
        ({"weekly_doses": 120_000}, {}),
        ({}, {"priority": "none"}),
        ({}, {"priority": ["0-4", "5-17"]}),
        ({}, {"protection": "symptoms"}),
        ({}, {"efficacy": [0.5, 0.6, 0.7]}),
        ({"dose_policy": "two_dose_no_reserve"}, {}),
        ({"dose_policy": "single_dose"}, {}),
        ({}, {"dose_policy": "single_dose", "single_dose_efficacy": 0.3}),
        ({}, {"reproduction_number": 1.3}),
        ({}, {"final_reproduction_number": 1.8, "final_reproduction_date": "2021-05-01"}),
        ({"initial_immunity_scale": 2}, {}),
        ({}, {"days_between_doses": 84}),
        ({}, {"wastage": 0.2}),
        ({}, {"max_daily_doses": 5000}),
        ({}, {"vaccine_waning_days": 90}),
        ({}, {"infection_waning_days": 180}),
        ({"efficacy_against_transmission": 0.5}, {}),
        ({"efficacy_against_admission": 0.5}, {}),
        ({}, {"extra_contacts": 0.3}),
        ({}, {"minimum_age": 70}),
        ({"uptake_by_group": {"65+": 1}}, {}),
        ({"distancing": [{"start": "2021-01-01", "end": "2021-03-01", "reduction": 0.2}]}, {}),
    ],
    ids=str,
)
def test_each_setting_moves_deaths_the_right_way(better, worse):
    assert deaths(**better) < 0.995 * deaths(**worse)


def test_a_setting_with_nothing_to_act_on_changes_nothing():
    unused = run(single_dose_efficacy=0.1, max_daily_doses=10**6, hospital_capacity=5)
    assert np.array_equal(unused.plan.weeks, run().plan.weeks)


def test_day_one_shows_what_was_entered():
    quiet = run(reproduction_number=0, initial_infections_scale=2)
    assert not quiet.baseline.weekly("infections").any()
    first_day = Simulation(quiet.scenario).first_day().people[0, :, 0, :, 0]
    assert np.array_equal(first_day[:, 1:6], 2 * AUSTIN.first_day_table()[:, 1:6])
    assert first_day.sum() == AUSTIN.population


def test_a_row_of_the_contact_matrix_is_the_person_at_risk():
    nothing, only = np.zeros((5, 5)), np.zeros((5, 5))
    only[0, 2] = 30  # infants meet adults; adults meet nobody
    contacts = {"home": only.tolist()} | dict.fromkeys(
        ("school", "work", "other"), nothing.tolist()
    )
    result = run(region=AUSTIN.replace(contacts=contacts), uptake=0, rollout_date="2020-11-08")
    infected = result.baseline.total("infections").mean()
    adults = AUSTIN.first_day_table()[4:6, 1:5].sum() / 1_072_026
    assert infected == pytest.approx(129_844 * 30 * 0.0183 * adults * 5, rel=0.2)


def test_the_step_shortens_when_flows_are_fast():
    def steps(**keys):
        scenario = Scenario(**keys)
        return steps_by_day(scenario, Simulation(scenario).epidemic.highest_force, True).max()

    assert steps() == steps(steps_per_day=1) == 2
    assert steps(reproduction_number=10) > 3
    fine, coarse = (run(steps_per_day=n, runs=300).averted_pct().median for n in (10, 2))
    assert fine == pytest.approx(coarse, abs=1)


def test_plans_shown_together_count_from_the_earliest_date():
    early, late = run_plans(
        [Scenario(rollout_date="2020-12-01"), Scenario(rollout_date="2021-03-01")]
    )
    assert str(early.count_from) == str(late.count_from) == "2020-12-01"
    assert str(run(rollout_date="2021-03-01").count_from) == "2021-01-15"


def test_plans_in_different_epidemics_cannot_be_paired():
    with pytest.raises(InputError, match="seed"):
        run_plans([Scenario(), Scenario(seed=1)])


def test_a_village_with_no_deaths_has_null_ratios_and_a_note():
    document = run(region=AUSTIN.resized(300)).to_dict()
    assert document["averted"]["deaths_pct"] is None
    assert "no deaths" in document["notes"][0]
    json.dumps(document, allow_nan=False)
