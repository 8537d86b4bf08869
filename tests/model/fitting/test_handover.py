"""Plans that start from a fit."""

import json
from datetime import date

import numpy as np
import pytest

from model.errors import InputError
from model.fitting import fit, fitted_region, transmission_assumption
from model.region import Region
from model.rollout.analyses.search import search
from model.rollout.engines import reference
from model.rollout.engines.simulation import Simulation
from model.rollout.epidemic.transmission import computed_reproduction_number
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.outcomes import WEEKLY, Outcomes
from model.rollout.running import run_plans
from tests.model.rollout.places import EVERYTHING
from tests.model.rollout.test_agreement import assert_alike

SHORT = {"end_date": "2021-02-20"}


@pytest.fixture(scope="module")
def found():
    return fit(EVERYTHING, until="2020-12-26", assume={"vaccine_waning_days": 300})


@pytest.fixture(scope="module")
def region(found):
    return fitted_region(EVERYTHING, found)


def baseline(region, outcome="admissions", **keys):
    return run_plans([Scenario(region=region, **SHORT | keys)])[0].baseline.weekly(outcome)


def test_the_region_starts_the_next_day_and_survives_json(region):
    assert (region.start_date, region.end_date) == (date(2020, 12, 27), EVERYTHING.end_date)
    text = region.model_dump_json()
    assert Region.read(json.loads(text)) == region
    assert len(text) < 400_000
    assert Scenario(region=region).vaccine_waning_days == 300
    before, after = (each.first_day_headcount()[:, 1:].sum() for each in (EVERYTHING, region))
    assert after == before + 47 * 6000


def test_run_i_starts_from_state_i(region):
    scenario = Scenario(region=region, runs=210, infection_waning_days=999)
    people = Simulation(scenario).first_day().people
    states = region.fitted_people()
    for run in (0, 37, 205):
        assert np.array_equal(people[run // 32, :, :, :-1, run % 32], states[run % 200, ..., :-1])
    infections = baseline(region, "infections", weekly_doses=0)
    growth = np.log(infections[2] / infections[1])
    assert np.corrcoef(growth, region.fitted.reproduction_numbers)[0, 1] > 0.9


def test_plans_carry_on_from_the_fit_with_its_uncertainty(found, region):
    weekly = baseline(region)
    assert np.median(weekly[0]) == pytest.approx(found.weekly.fitted.median[-1], rel=0.2)
    certain = baseline(region.replace(fitted=None))
    assert weekly[4].std() > 3 * certain[4].std()
    assert np.array_equal(baseline(region, runs=37), weekly[:, :37])
    last = found.reproduction_number.median[-1]
    assert computed_reproduction_number(Scenario(region=region)) == pytest.approx(last, abs=0.05)


def test_the_user_can_change_transmission_and_is_told_what_is_assumed(region):
    ramp = {"final_reproduction_number": 2, "final_reproduction_date": "2021-02-01"}
    level = baseline(region)[-1]
    assert (baseline(region, reproduction_number=0.7)[-1] < level).all()
    assert np.median(baseline(region, **ramp)[-1]) > 2 * np.median(level)

    def sentence(**keys):
        return transmission_assumption(Scenario(region=region, **keys))

    assert f"{region.reproduction_number:.2f} (95% interval" in sentence()
    assert "as fitted; transmission per contact then stays level" in sentence()
    assert "moved from the fitted" in sentence(reproduction_number=0.7)
    assert "1 Feb 2021" in sentence(**ramp)
    assert "days off" in transmission_assumption(Scenario())


@pytest.mark.slow
@pytest.mark.parametrize("population", [EVERYTHING.population, 5000])
def test_kernel_agrees_with_the_reference(region, population):
    scenario = Scenario(region=region.resized(population), supply="deliveries", **SHORT)
    [result] = run_plans([scenario])
    record, people = reference.simulate(scenario)
    plain = Outcomes.of(scenario, record, result.count_from)
    assert (people.sum(axis=0) == result.schedule.headcount[-1]).all()
    for outcome in WEEKLY:
        assert_alike(result.plan.weekly(outcome), plain.weekly(outcome))
    # The same run has the same start in both, which is a sharper test than their spreads.
    gap = result.plan.total("infections") - plain.total("infections")
    assert abs(gap.mean()) < 4.5 * gap.std() / np.sqrt(len(gap))


@pytest.mark.slow
def test_the_search_works_from_fitted_states(region):
    scenario = Scenario(region=region, end_date="2021-03-20", matched_chance=True)
    best, _ = search(scenario)
    found, unordered = run_plans([scenario.replace(priority=each) for each in (best, "none")])
    assert found.plan.total("deaths").mean() < unordered.plan.total("deaths").mean()


def test_a_fit_of_other_inputs_is_refused(found):
    assert fitted_region(EVERYTHING.replace(revision=2, weekly_doses=5), found).weekly_doses == 5
    with pytest.raises(InputError, match="other inputs"):
        fitted_region(EVERYTHING.replace(doses_given=[]), found)
