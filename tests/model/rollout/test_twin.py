"""The twin: the kernel's flows in expected values."""

from datetime import date

import numpy as np
import pytest

from model import states
from model.diseases import DISEASES
from model.places import new_region
from model.rollout.analyses.directly import direct_saved
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from tests.model.rollout.test_agreement import CASES
from tests.model.rollout.test_by_hand import place

LARGE, FIRST = 10_000_000, date(2026, 8, 1)
OUTCOMES = ("infections", "illnesses", "admissions", "deaths")


def test_one_step_of_infection_by_hand():
    """1,000 silent cases meet 10 a day at a rate of 0.01: 100 exposures, of which 99.8% take."""
    region = place({states.ASYMPTOMATIC: 1000}, asymptomatic_recovery_rate=0.2)
    [result] = run_plans([Scenario(region=region, runs=1)], expected=True)
    first = 499_000 * 0.5 * 0.01 * 10 * 1000 / 500_000
    second = (499_000 - first) * 0.5 * 0.01 * 10 * 900 / 500_000  # a tenth have recovered
    assert result.plan.weekly("infections")[0, 0] == pytest.approx(first + second, rel=1e-5)


def test_a_cohort_runs_its_course_by_hand():
    region = place(old={states.EXPOSED: 1000}, days=400, symptomatic_share=0.6)
    [result] = run_plans([Scenario(region=region, runs=1, reproduction_number=0)], expected=True)
    found = [result.plan.total(outcome)[0] for outcome in OUTCOMES]
    assert found == pytest.approx([0, 600, 600 * 0.2, 600 * 0.2 * 0.5], rel=1e-4)


def _large(keys):
    region = Scenario(**keys).place
    factor = LARGE / region.population
    counts = ("weekly_doses", "max_daily_doses", "weekly_imports")
    scaled = {key: min(round(keys[key] * factor), LARGE) for key in counts if key in keys}
    if region.disease_document:
        larger = new_region("A", region.document, LARGE, region.decision_date)
    else:
        larger = region.resized(LARGE)
    return keys | scaled | {"region": larger}


_FLU = {"region": new_region("A", "influenza", 100_000, date(2026, 10, 1))}
OPTIONS = CASES | {
    "shortage": _FLU | {"supply_share": 0.5, "priority": "shortage_tiers"},
    "shifted, with extra people": _FLU
    | {
        "campaign_shift_days": 21,
        "extra_doses": [{"group": "5-17", "date": "2026-10-05", "days": 14, "people": 300_000}],
    },
    **{name: {"region": new_region("A", name, 100_000, FIRST)} for name in DISEASES},
}
_WHY = "It ends while the pandemic still grows, and luck in its start delays it: a gap of 1.9%."
CUT_SHORT = pytest.param("pandemic", marks=pytest.mark.xfail(reason=_WHY, strict=True))


def gap_to_the_kernel(keys, runs):
    """The largest relative gap in any outcome's mean, with the plan or without."""
    scenario = Scenario(**_large(keys), runs=runs)
    [drawn], [mean] = (run_plans([scenario], expected=each) for each in (False, True))
    return max(
        abs(twin.total(outcome).mean() / kernel.total(outcome).mean() - 1)
        for twin, kernel in ((mean.plan, drawn.plan), (mean.baseline, drawn.baseline))
        for outcome in OUTCOMES
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", [CUT_SHORT if x == "pandemic" else x for x in OPTIONS])
def test_the_twin_is_within_one_percent_of_the_kernels_mean_at_ten_million(name):
    assert gap_to_the_kernel(OPTIONS[name], runs=256) < 0.01


def test_a_few_extra_doses_help_in_every_run_and_in_proportion():
    usual = Scenario(**_FLU, runs=64)
    more = [{"group": "65+", "date": "2026-10-01", "people": people} for people in (100, 200)]
    plans = [usual, *(usual.replace(extra_doses=[row]) for row in more)]
    current, some, twice = run_plans(plans, expected=True)
    saved = [current.plan.total("admissions") - x.plan.total("admissions") for x in (some, twice)]
    assert saved[0].min() > 0
    assert saved[1].mean() == pytest.approx(2 * saved[0].mean(), rel=0.02)
    directly = direct_saved(some, current)
    assert (directly > 0).all()
    assert directly.mean() < saved[0].mean()


def test_the_twin_and_the_kernel_keep_their_results_apart():
    class Memo(dict):
        put = dict.__setitem__

    memo, scenario = Memo(), Scenario(**_FLU, runs=2)
    [drawn], [mean] = (run_plans([scenario], memo=memo, expected=x) for x in (False, True))
    assert (drawn.plan.expected, mean.plan.expected, mean.baseline.expected) == (False, True, True)
    assert np.array_equal(drawn.plan.totals, run_plans([scenario])[0].plan.totals)
