"""First-dose efficacy, dose timing, imports and shares, against values worked out by hand."""

from datetime import date, timedelta

import numpy as np
import pytest

from model import states
from model.rollout.analyses.comparison import Difference, advantage, benefit
from model.rollout.doses import schedule, vaccine
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from model.summary import middle_half, pooled_percent
from tests.model.rollout.places import AUSTIN

ROLLOUT = 68  # 15 January, in days from Austin's first
FIXED = {"dose_timing": "fixed", "dose_policy": "two_dose_no_reserve"}
EARLY = {"rollout_date": "2020-11-08", "end_date": "2021-01-30", "runs": 32}


def result(**keys):
    return run_plans([Scenario(**keys)])[0]


def test_one_injection_has_one_efficacy_when_the_two_figures_are_equal():
    single = result(**EARLY, dose_policy="single_dose", single_dose_efficacy=0.7)
    unreturned = result(**EARLY, second_dose_return=0, first_dose_efficacy=0.7)
    assert np.array_equal(single.plan.totals, unreturned.plan.totals)
    assert result(**EARLY, second_dose_return=0).mean_averted() < single.mean_averted()


def test_a_first_dose_follows_the_efficacy_of_two_unless_it_is_set():
    assert vaccine.first_dose_efficacy(Scenario(efficacy=0.474)) == pytest.approx(0.262)
    own = Scenario(first_dose_efficacy=[0.3] * 3, efficacy_against_admission=0.948)
    effects = vaccine.median_effects(own)
    assert effects.infection[0, :, states.FIRST_ONLY] == pytest.approx(0.7)
    assert effects.admission[states.FIRST_ONLY] == pytest.approx(0.7)


@pytest.mark.parametrize("gap", [15, 28, 84])
def test_fixed_timing_keeps_to_the_day(gap):
    plan = schedule(Scenario(**FIXED, weekly_doses=70_000, days_between_doses=gap))
    moves = plan.moves[ROLLOUT:].sum(axis=1)
    protected = moves[:, states.WILL_RETURN] + moves[:, states.WILL_NOT_RETURN]
    assert protected[:15].tolist() == [0] * 14 + [10_000]
    assert moves[: gap + 1, states.SECOND_DOSE].tolist() == [0] * gap + [8000]
    assert moves[: gap + 15, states.BOOSTED].tolist() == [0] * (gap + 14) + [8000]


def test_fixed_timing_holds_for_doses_given_before_the_plan():
    given = [{"date": date(2021, 1, 5), "first": 1000, "group": "65+ low"}]
    plan = schedule(Scenario(region=AUSTIN.replace(doses_given=given), **FIXED, uptake=0))
    assert np.flatnonzero(plan.moves[:, 9, states.WILL_RETURN]).tolist() == [58 + 14]
    assert np.flatnonzero(plan.second_doses[:, 9]).tolist() == [58 + 28]
    assert plan.second_doses.sum() == 800


def test_those_who_start_part_way_through_are_spread_evenly():
    each = [0] * 9 + [1400]
    region = AUSTIN.replace(vaccinated={"one_dose": each, "recent_first_dose": each})
    keys = FIXED | {"uptake": 0, "second_dose_return": 1, "rollout_date": region.start_date}
    plan = schedule(Scenario(region=region, **keys))
    assert plan.second_doses[:29, 9].tolist() == [100] * 28 + [0]


def test_imports_alone_infect_the_number_asked_for():
    quiet = {"reproduction_number": 0, "initial_infections_scale": 0, "end_date": "2021-01-16"}
    found = result(**quiet, weekly_imports=500, runs=64)
    assert found.baseline.weekly("infections").mean() == pytest.approx(500, rel=0.01)
    assert found.baseline.weekly("illnesses")[4:].mean() == pytest.approx(0.57 * 500, rel=0.02)
    assert not result(**quiet, runs=1).baseline.weekly("infections").any()


def test_dying_out_is_said_when_it_drives_the_result():
    long = {"region": AUSTIN.resized(200_000), "end_date": "2023-11-07", "runs": 32}
    long |= {"infection_waning_days": 365, "vaccine_waning_days": 180, "uptake": 0.9}
    closed, imported = result(**long), result(**long, weekly_imports=2)
    assert closed.died_out > 0.9
    assert f"{closed.died_out:.0%} of runs" in closed.dying_out_note
    assert closed.dying_out_note in closed.notes()
    assert (imported.died_out, imported.dying_out_note) == (0, None)
    assert result(runs=32).dying_out_note is None


def test_a_useless_vaccine_averts_nothing_in_a_town_of_a_thousand():
    town = {"region": AUSTIN.resized(1000), "reproduction_number": 1.5, "efficacy": 0}
    found = result(**town, initial_infections_scale=3)
    share = found.averted_pct()
    assert share.lo < 0 < share.hi
    assert abs(result(**town, initial_infections_scale=3, matched_chance=True).averted_pct()[0]) < 8
    assert "Deaths are few" in found.notes()[0]
    assert found.lead_outcome == "illnesses"
    assert found.direct() == (0, 0, 0)


def test_a_pooled_share_by_hand():
    # 2 of 8, with residuals 0.75, -0.25, 0.5 and -1.
    share = pooled_percent(np.array([1, 0, 1, 0]), np.array([1, 1, 2, 4]))
    margin = 196 * np.sqrt(1.875) / 8
    assert share == pytest.approx((25, 25 - margin, 25 + margin))
    assert middle_half(np.arange(101)).tolist() == [25, 75]


def test_a_difference_by_hand():
    found = Difference.of(np.array([3.0, 3, 0, -2]))
    assert (found.wins, found.losses, found.mean) == (0.5, 0.25, 1)
    assert found.error == pytest.approx(np.sqrt(6) / 2)
    assert not found.reliable
    assert not Difference.of(np.array([5.0])).reliable


def test_matched_chance_tells_a_small_benefit_from_luck():
    scarce = Scenario(weekly_doses=3000, runs=64)
    assert run_plans([scarce])[0].averted().lo < 0 < benefit(scarce, run_plans).saved.lo
    city = Scenario(region=AUSTIN.resized(100_000), runs=64)
    order = advantage(city, city.replace(priority="none"), run_plans)
    assert order.reliable
    assert order.wins > 0.75


@pytest.mark.parametrize(("last", "noted"), [(-1, True), (0, False)])
def test_distancing_outside_the_period_is_noted(last, noted):
    period = {"start": "2020-10-01", "end": AUSTIN.start_date + timedelta(last), "reduction": 0.5}
    notes = result(**EARLY, distancing=[period]).notes()
    assert any("1 Oct 2020 to 7 Nov 2020 has no effect" in note for note in notes) == noted
