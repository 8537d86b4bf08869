import numpy as np
import pytest

from model.rollout.analyses import comparison, search
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans


def run(scenarios, count_from=None):
    return run_plans(scenarios, count_from=count_from, threads=2)


def test_a_plan_does_not_differ_from_itself():
    a, b, late = run([Scenario(), Scenario(), Scenario(rollout_date="2021-03-01")])
    assert comparison.difference(a, b) == ((0, 0, 0), 0, 0, 0, 0)
    assert not comparison.difference(a, b).clear
    assert comparison.difference(a, late).wins == comparison.difference(late, a).losses == 1


def test_levers_are_ranked_and_point_the_right_way():
    levers = comparison.levers(Scenario(), run)
    saved = {lever.label: lever.effect.saved.median for lever in levers}
    assert list(map(abs, saved.values())) == sorted(map(abs, saved.values()), reverse=True)
    assert (
        saved["Start 2 weeks later"] < 0 < saved["25% more supply"] < saved["Start 2 weeks earlier"]
    )


def test_with_equal_efficacies_a_single_dose_is_two_doses_with_no_return():
    scenario = Scenario(runs=32, second_dose_return=0)
    gap = comparison.policy_gap(scenario, run)
    assert (gap.first_dose, gap.single_dose) == (0.524, 0.82)
    assert gap.as_set.wins == 1
    assert gap.when_equal.saved == (0, 0, 0)
    assert comparison.policy_gap(scenario.replace(first_dose_efficacy=0.82), run) is None


def test_a_lever_that_cannot_be_pulled_is_left_out():
    labels = [
        x.label for x in comparison.levers(Scenario(rollout_date="2020-11-08", uptake=1), run)
    ]
    assert not [label for label in labels if "earlier" in label or "uptake" in label]


def test_each_week_of_delay_costs_more_lives():
    costs = [cost.saved.median for cost in comparison.cost_of_delay(Scenario(), run)]
    assert (np.diff([0, *costs]) > 0).all()


def test_the_grid_holds_the_current_plan_in_its_place():
    grid = comparison.date_by_uptake(Scenario(runs=32, uptake=0.64), run)
    [alone] = run([Scenario(runs=32, uptake=0.64)])
    assert (
        grid.averted[grid.uptakes.index(0.64)][grid.starts.index(alone.scenario)] == alone.averted()
    )


def test_the_policies_do_tie_at_the_efficacy_found():
    tie = comparison.single_dose_tie(Scenario(), run)
    [one] = run([Scenario(dose_policy="single_dose", single_dose_efficacy=tie.efficacy.median)])
    assert comparison.difference(one, tie.two_dose).wins == pytest.approx(0.5, abs=0.1)
    assert comparison.single_dose_tie(Scenario(uptake=0), run).efficacy is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("uptake", "objective", "least"), [(0.5, "deaths", 1.5), (0.7, "infections", 3)]
)
def test_the_search_beats_every_preset_on_fresh_numbers(uptake, objective, least):
    scenario, seen = Scenario(uptake=uptake), []
    found = search.search(scenario, objective, threads=2, progress=seen.append)
    assert search.score(scenario, objective, *found, run).gain.clear
    assert search.score(scenario, objective, found[0], "ten_phase", run).gain_pct.median > least
    assert seen == sorted(seen) != []


def test_the_search_keeps_a_preset_when_order_cannot_matter():
    assert search.search(Scenario(weekly_doses=0)) == ("ten_phase", "ten_phase")
