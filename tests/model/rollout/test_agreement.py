"""The kernel and the plain NumPy version give the same distributions."""

from datetime import date

import numpy as np
import pytest

from model.places import new_region
from model.region import bundled_region
from model.rollout.engines import reference
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.outcomes import WEEKLY, Outcomes
from model.rollout.running import run_plans
from tests.model.rollout.places import DELIVERED, EVERYTHING, GIVEN, VACCINATED

AUSTIN = bundled_region("austin-2020")
TOWN = {"region": AUSTIN.resized(2000), "reproduction_number": 1.6, "initial_infections_scale": 3}
# Starting early, in a larger epidemic, gives each option the most room to show a fault.
EARLY = {"rollout_date": "2020-11-15", "end_date": "2021-03-06", "reproduction_number": 1.7}

CASES = {
    "austin": {},
    "austin, symptoms, none held back": {
        "protection": "symptoms",
        "dose_policy": "two_dose_no_reserve",
    },
    "town": TOWN,
    "town, hybrid, single dose, everyone": TOWN
    | {"protection": "hybrid", "dose_policy": "single_dose", "uptake": 1, "weekly_doses": 300},
    "gap and return rate": EARLY | {"days_between_doses": 84, "second_dose_return": 0.5},
    "wastage and clinic limit": EARLY
    | {"wastage": 0.2, "max_daily_doses": 9000, "dose_policy": "two_dose_no_reserve"},
    "vaccine waning": EARLY | {"vaccine_waning_days": 30, "weekly_doses": 500_000},
    "infection waning": EARLY | {"infection_waning_days": 45, "weekly_doses": 300_000},
    "passing on": EARLY | {"efficacy_against_transmission": 0.9, "protection": "symptoms"},
    "admission": EARLY | {"efficacy_against_admission": 0.9, "efficacy": 0.2},
    "extra contacts": EARLY | {"extra_contacts": 0.8, "efficacy": 0.5},
    "distancing, range and ramp": EARLY
    | {
        "distancing": [{"start": "2020-12-01", "end": "2020-12-20", "reduction": 0.5}],
        "reproduction_number_range": [1.4, 1.6],
        "final_reproduction_number": 2,
        "final_reproduction_date": "2021-02-01",
    },
    "phases, ages and uptake": EARLY
    | {
        "priority": ["5-17", {"groups": "65+", "earliest_date": "2020-12-15"}],
        "minimum_age": 12,
        "uptake_by_group": {"65+": 0.95},
        "hospital_capacity": 3000,
    },
    "vaccinated on day one": EARLY | {"region": VACCINATED, "rollout_date": "2020-12-15"},
    "vaccinated, single dose, waning": EARLY
    | {
        "region": VACCINATED,
        "dose_policy": "single_dose",
        "vaccine_waning_days": 60,
        "efficacy_against_admission": 0.5,
    },
    "recorded doses": EARLY | {"region": GIVEN, "rollout_date": "2020-12-20"},
    "deliveries": EARLY | {"region": DELIVERED, "supply": "deliveries"},
    "town with every record": EARLY
    | {
        "region": EVERYTHING.resized(3000),
        "supply": "deliveries",
        "protection": "hybrid",
        "vaccine_waning_days": 90,
        "initial_infections_scale": 3,
    },
    "fixed timing, imports, first dose": EARLY
    | TOWN
    | {"dose_timing": "fixed", "weekly_imports": 5, "first_dose_efficacy": 0.9},
    "influenza from mid-season": {
        "region": new_region("A", "influenza", 300_000, date(2026, 10, 15)),
        "end_date": "2026-12-05",
        "uptake": 0.7,
    },
    "covid today": {
        "region": new_region("A", "covid", 300_000, date(2026, 8, 1)),
        "end_date": "2026-12-01",
    },
    "pandemic": {
        "region": new_region("A", "pandemic-very-severe", 100_000, date(2026, 8, 1)),
        "rollout_date": "2026-09-01",
        "end_date": "2026-12-20",
    },
}


def assert_alike(ours, theirs):
    """Means and variances, over the last axis, differ by less than 4.5 standard errors."""
    for moment in (lambda x: x, lambda x: (x - x.mean(axis=-1, keepdims=True)) ** 2):
        a, b = moment(ours.astype(float)), moment(theirs.astype(float))
        spread = np.concatenate([a, b], axis=-1).std(axis=-1)
        error = spread * np.sqrt(1 / a.shape[-1] + 1 / b.shape[-1])
        assert (np.abs(a.mean(axis=-1) - b.mean(axis=-1)) <= 4.5 * error).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_kernel_agrees_with_the_reference(name):
    scenario = Scenario(**CASES[name], runs=300 if "end_date" not in CASES[name] else 200)
    [result] = run_plans([scenario], threads=2)
    record, people = reference.simulate(scenario)
    plain = Outcomes.of(scenario, record, result.count_from)
    assert (people.sum(axis=(0, 3)) == scenario.place.first_day_table().sum(axis=1)).all()
    for outcome in WEEKLY:
        assert_alike(result.plan.weekly(outcome), plain.weekly(outcome))
    assert_alike(result.plan.totals, plain.totals)
    assert_alike(result.plan.older, plain.older)
    assert_alike(result.plan.days_over_capacity, plain.days_over_capacity)


def test_the_comparison_notices_a_small_fault():
    [ours] = run_plans([Scenario(runs=300)])
    [faulty] = run_plans([Scenario(runs=300, reproduction_number=1.206, seed=1)])
    with pytest.raises(AssertionError):
        assert_alike(ours.plan.weekly("infections"), faulty.plan.weekly("infections"))
