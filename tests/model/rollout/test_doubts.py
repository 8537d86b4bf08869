"""What each run draws about spread, and that the usual campaign's burden does not move with it."""

from datetime import date

import numpy as np
import pytest

from model.diseases import bundled_disease
from model.places import new_region
from model.rollout.doses import vaccine
from model.rollout.engines.levels import drawn_levels
from model.rollout.epidemic.reproduction import infectious_days
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from model.states import FIRST_ONLY, UNVACCINATED

FLU, COVID = bundled_disease("influenza"), bundled_disease("covid")
SURE = {"against_infection_range": None, "milder_spread_range": None}


def scenario(document, **keys):
    region = new_region("A", document, 1_000_000, date(2026, 8, 1))
    return Scenario(region=region, **{"runs": 64} | keys)


def expected(document, **keys):
    return run_plans([scenario(document, **keys)], expected=True)[0]


def test_efficacy_against_infection_has_its_published_interval_and_illness_is_unchanged():
    drawn, sure = (
        vaccine.effects(scenario(x, runs=2000)) for x in (FLU, FLU.replace(vaccine=SURE))
    )
    assert drawn.infection * drawn.symptoms == pytest.approx(sure.infection * sure.symptoms)
    blocked = (1 - drawn.infection[:, 4, FIRST_ONLY]) / (1 - sure.infection[:, 4, FIRST_ONLY])
    assert np.percentile(21 * blocked, [2.5, 50, 97.5]) == pytest.approx([1, 21, 37], abs=1.5)


@pytest.mark.parametrize(("milder", "spared_days"), [(0, 2.22 * 0.9 + 2), (1, 1.03 * 2.3)])
def test_someone_spared_symptoms_spreads_as_drawn(milder, spared_days):
    keys = {"against_infection_range": (0, 0, 0), "milder_spread_range": (milder, milder)}
    one = scenario(FLU.replace(vaccine=keys), runs=1)
    effects = vaccine.effects(one)
    days, ill = infectious_days(one.place, effects)[0, 3], effects.symptoms[0, 1, FIRST_ONLY]
    by_hand = 0.3 * 1.03 * 2.3 + 0.7 * (ill * (2.22 * 0.9 + 2) + (1 - ill) * spared_days)
    assert days[FIRST_ONLY] == pytest.approx(by_hand, rel=0.002)
    assert days[UNVACCINATED] == pytest.approx(0.3 * 1.03 * 2.3 + 0.7 * 3.998, rel=0.002)


def test_a_vaccine_that_does_nothing_to_spread_averts_no_infection_and_only_its_direct_part():
    keys = {"against_infection_range": (0, 0, 0), "milder_spread_range": (0, 0)}
    found = expected(FLU.replace(vaccine=keys))
    assert found.averted_pct("infections").median == pytest.approx(0, abs=1)
    assert found.direct_share() == pytest.approx(1, abs=0.06)


def test_the_doubts_widen_what_is_averted_and_leave_the_usual_burden():
    unsure, sure = expected(FLU, runs=200), expected(FLU.replace(vaccine=SURE), runs=200)
    burden = [each.plan.total("admissions").mean() for each in (unsure, sure)]
    assert burden[0] == pytest.approx(burden[1], rel=0.02)
    assert unsure.averted_pct("admissions").lo < sure.averted_pct("admissions").lo


def test_a_run_keeps_its_admissions_at_any_level_of_infection():
    own, plain = expected(COVID), expected(COVID.replace(spread={"infection_level": None}))
    levels = drawn_levels(own.scenario.place, 0, 64)
    assert own.plan.total("admissions") == pytest.approx(plain.plan.total("admissions"), rel=0.05)
    infections = own.plan.total("infections") / plain.plan.total("infections")
    assert infections.min() < 0.7 < 1.3 < infections.max()
    assert np.corrcoef(levels, infections)[0, 1] > 0.98
    gain = [x.baseline.total("admissions") / x.plan.total("admissions") - 1 for x in (own, plain)]
    assert np.corrcoef(levels, gain[0] / gain[1])[0, 1] < -0.8  # More immunity damps what doses do.


def test_more_runs_and_a_longer_period_leave_the_earlier_levels_alone():
    short, whole = expected(COVID, runs=5, end_date="2026-11-28"), expected(COVID, runs=40)
    weeks = short.plan.weekly("admissions")
    assert weeks == pytest.approx(whole.plan.weekly("admissions")[: len(weeks), :5], rel=1e-4)
