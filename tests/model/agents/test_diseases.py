"""A region's own disease and vaccine among the agents, against values worked out by hand."""

import numpy as np
import pytest

from model.agents.city import City
from model.agents.counterpart import baselines, rollout_results
from model.agents.course import course_of
from model.agents.engine import run_study
from model.agents.state import (
    ADMISSIONS,
    DEATHS,
    INFECTED,
    INFECTIONS,
    LEAD,
    NEVER,
    RECOVERED,
    SUSCEPTIBLE,
)
from model.agents.study import Study
from model.diseases import bundled_disease
from model.errors import InputError
from model.places import new_region
from model.rollout.running import run_plans

AGENTS, EVERY = 100_000, [1.0] * 6
# Everyone alike: half fall ill, a fifth of those are admitted, and a quarter of those die.
PLAIN = bundled_disease("pandemic-severe").replace(
    susceptibility=EVERY,
    course={"latent_days": 2, "presymptomatic_days": 1, "symptomatic_days": 2}
    | {"asymptomatic_days": 2, "days_to_admission": 3, "symptomatic_share": 0.5}
    | {"presymptomatic_infectiousness": 1, "asymptomatic_infectiousness": 1},
    severity={"admissions_per_illness": [0.2] * 6, "deaths_per_admission": [0.25] * 6}
    | {"high_risk_multiple": EVERY},
    spread={"infected_per_100k": 0},
    vaccine={"efficacy": 0.8, "efficacy_by_age": [0.8] * 6, "against_infection": 0.5}
    | {"first_dose_efficacy": 0.4, "days_between_doses": 21, "against_infection_range": None},
)


def lonely(**changes):
    """A city where nobody meets anybody, and its first day."""
    region = new_region("Elm", PLAIN.replace(**changes), AGENTS, "2026-08-01")
    city = City(Study(region=region), 0)
    city.timeline.multiplier[:] = city.timeline.imports[:] = 0
    state = city.first_day()
    state.people["home_size"], state.people["home_position"] = 1, 0
    return city, state


def after_one_exposure(dosed_on=NEVER, day=0, **changes):
    """Infections, admissions and deaths for each person, from an imported hazard of 0.1."""
    city, state = lonely(**changes)
    city.timeline.imports[day], state.people["vaccinated_on"] = 0.1, dosed_on
    city.advance(state, 0, day + 21)
    return state.counts.sum(axis=(0, 2))[[INFECTIONS, ADMISSIONS, DEATHS]] / AGENTS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "caught", "ill"),
    [
        ({}, 1, 1),
        ({"dosed_on": -13}, 1, 1),
        ({"dosed_on": -14}, 0.75, 0.6),
        ({"dosed_on": -34}, 0.75, 0.6),
        ({"dosed_on": -35}, 0.5, 0.2),
        ({"dosed_on": -35, "day": 69, "vaccine": {"waning_days": 100}}, 0.75, 0.6),  # half is left
        ({"susceptibility": [0.5] * 6}, 0.5, 0.5),
    ],
)
def test_imports_doses_and_waning_give_the_diseases_own_risks(given, caught, ill):
    infected = 1 - np.exp(-0.1 * caught)
    expected = AGENTS * infected * np.array([1, ill / caught * 0.1, ill / caught * 0.025])
    assert (np.abs(AGENTS * after_one_exposure(**given) - expected) < 3.5 * expected**0.5).all()


def test_immunity_wanes_at_its_rate_and_people_can_be_infected_again():
    city, state = lonely(spread={"immunity_days": 100})
    state.people["status"] = RECOVERED
    city.advance(state, 0, 50)
    assert np.mean(state.people["status"] == SUSCEPTIBLE) == pytest.approx(0.3935, abs=0.005)
    city.timeline.imports[50:80:25] = 0.5
    city.advance(state, 50, 80)
    cases = state.cases[: state.cases_before[LEAD + 80]]
    assert len(cases) == state.counts[:, INFECTIONS].sum() > len(set(cases.tolist()))


def test_a_season_scales_transmission_at_home_too():
    """Couples, one of each silently infected. Half the season gives half the hazard."""
    city, state = lonely(course={"symptomatic_share": 0})
    city.timeline.season[:], couples = 0.5, AGENTS // 2
    state.people["home_size"], state.people["home_position"] = 2, [0, 1] * couples
    state.people["status"][::2], state.cases[:couples] = INFECTED, range(0, AGENTS, 2)
    state.cases_before[LEAD] = couples
    city.advance(state, 0, 20)
    hazard = 0.5 * 0.47 * 1.65 / 2**0.8  # 1.65 is all of a case's infectiousness
    assert state.counts[:, INFECTIONS].sum() / couples == pytest.approx(
        1 - np.exp(-hazard), abs=0.006
    )


def test_the_course_has_the_diseases_durations():
    """Silent cases infect at 2 + 2 days for 2 days; the ill at 2 + 7/3 days for 3."""
    course = course_of(lonely()[0].study.place.disease)
    assert course.generation_days == pytest.approx((2 * 4 + 3 * 13 / 3) / 5, rel=0.04)
    assert course.ill.sum() / course.silent.sum() == pytest.approx(3 / 2, rel=0.01)
    assert course.admitted_on == 2 + 1 + 3


def test_a_season_follows_the_rollout_models_epidemic_and_gets_its_doses():
    study = Study(region=new_region("Elm", "influenza", 50_000, "2026-08-01"), replicates=1)
    found = run_study(study)
    followed = study.baseline.total("infections")[study.run_of(0)]
    assert found.total("none", "infected")[0] == pytest.approx(followed, rel=0.15)
    middle = study.baseline.total("admissions")[study.run_of(0)]
    assert middle == pytest.approx(baselines(found, "admitted")[1], rel=0.02)
    [result] = rollout_results(study, run_plans).values()
    assert found.doses("campaign")["first"].median == pytest.approx(result.doses_given, rel=0.01)
    assert not found.runs.doses[0, 0].any()
    assert found.to_dict()["strategies"]["campaign"]["reported"] is None
    with pytest.raises(InputError, match="pace"):
        study.replace(pace="windows")


def test_a_pandemics_vaccine_reaches_children_last_and_takes_two_doses():
    study = Study(region="example--pandemic-severe-2026", agents=10_000, replicates=1)
    found = run_study(study)
    first, second = found.runs.doses[0, found.strategies.index("age")].T
    assert first.sum() / 10_000 == pytest.approx(0.8, abs=0.025)
    assert first.nonzero()[0][0] == 84 == second.nonzero()[0][0] - 21


@pytest.mark.parametrize(("milder", "times"), [(1, 1), (0.5, 1.25), (0, 1.5)])
def test_someone_spared_symptoms_may_still_pass_on_as_much(milder, times):
    """Couples, one of each vaccinated and infected. The ill spread 1.5 times what the silent do."""
    vaccine = {"efficacy": 0.99, "efficacy_by_age": [0.99] * 6, "against_infection": 0}
    vaccine |= {"milder_spread_range": [milder, milder]}
    city, state = lonely(course={"symptomatic_share": 1}, vaccine=vaccine)
    couples = AGENTS // 2
    state.people["home_size"], state.people["home_position"] = 2, [0, 1] * couples
    state.people["status"][::2], state.cases[:couples] = INFECTED, range(0, AGENTS, 2)
    state.people["vaccinated_on"][::2], state.cases_before[LEAD] = -100, couples
    city.advance(state, 0, 20)
    hazard = times * 0.47 * (1.65 / 1.5) / 2**0.8
    caught = state.counts[:, INFECTIONS].sum() / couples
    assert caught == pytest.approx(1 - np.exp(-hazard), abs=0.008)
