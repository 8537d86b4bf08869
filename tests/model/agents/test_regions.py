import numpy as np
import pytest

from model.agents import matching
from model.agents.city import City
from model.agents.counterpart import rollout_results
from model.agents.engine import run_study
from model.agents.state import IN_HOSPITAL, INFECTED, INFECTIONS, NEVER, RECOVERED
from model.agents.study import Study
from model.errors import InputError
from model.region import Fitted
from model.rollout.inputs.starting import starting_states
from model.rollout.running import run_plans
from tests.model.rollout.places import AUSTIN, DELIVERED, EVERYTHING, GIVEN, VACCINATED


def test_the_first_day_holds_the_regions_people():
    study = Study(region=VACCINATED, agents=200_000)
    people, table = City(study, 0).first_day().people, VACCINATED.first_day_table()
    status = np.bincount(people["status"]) * study.scale
    wanted = [table[:, 1:5].sum(), table[:, 5].sum(), table[:, 6].sum()]
    assert status[[INFECTED, IN_HOSPITAL, RECOVERED]] == pytest.approx(wanted, abs=6 * study.scale)
    had = sum(VACCINATED.vaccinated.one_dose) + sum(VACCINATED.vaccinated.two_doses)
    assert (people["vaccinated_on"] < 0).sum() * study.scale == pytest.approx(had, rel=0.001)
    ages = np.bincount(people["age"]) * study.scale
    assert ages == pytest.approx(VACCINATED.population_by_age, abs=study.scale)


@pytest.mark.slow
@pytest.mark.parametrize("number", [0.8, 1.5])
def test_the_epidemic_grows_as_its_reproduction_number_implies(number):
    """By the Euler-Lotka equation, which the fit does not use."""
    place = AUSTIN.replace(calendar={}, end_date="2020-12-19", decision_date="2020-11-08")
    study, weeks = Study(region=place, reproduction_number=number, agents=150_000), np.zeros(6)
    for replicate in range(3):
        city = City(study, replicate)
        matching.match(city)
        state = city.first_day()
        city.advance(state, 0, 42)
        weeks += state.counts[:, INFECTIONS].reshape(6, -1).sum(axis=1)
    growth = np.log(weeks[5] / weeks[3]) / 14
    profile = study.course.profile
    assert 1 / (profile @ np.exp(-growth * np.arange(len(profile)))) == pytest.approx(
        number, rel=0.1
    )


@pytest.mark.parametrize("agents", [20_000, 60_000])
def test_infections_follow_the_rollout_models_to_the_decision_at_any_size(agents):
    study = Study(region=AUSTIN, agents=agents)
    city = City(study, 0)
    wanted, measured = matching.match(city)
    assert wanted == pytest.approx(1.245, abs=0.001) and not study.accumulation
    assert measured == pytest.approx(wanted, rel=0.05)
    state = city.first_day()
    city.advance(state, 0, 63)
    theirs = study.baseline.weekly("infections")[:9, city.run].sum()
    assert state.counts[:, INFECTIONS].sum() * study.scale == pytest.approx(theirs, rel=0.1)


def test_a_number_that_homes_alone_exceed_is_reported_as_missed():
    found = run_study(Study(region=AUSTIN, reproduction_number=0.1, agents=20_000, replicates=1))
    assert any("misses the speed of spread" in note for note in found.notes())


def test_each_replicate_takes_a_fitted_state_and_its_number():
    states = np.repeat(starting_states(AUSTIN), 2, axis=0)
    states[1, :, 0, 1:5] *= 3
    states[1, :, 0, 0] -= 2 * states[0, :, 0, 1:5].sum(axis=1)
    fitted = {"reproduction_numbers": [1.0, 1.4], "people": Fitted.rows(states)}
    runs = run_study(Study(region=AUSTIN.replace(fitted=fitted), agents=40_000, replicates=2)).runs
    # The median run has the larger state, and the lower quartile has the other.
    assert runs.reproduction_number[:, 0] == pytest.approx([1.4, 1.0])
    assert runs.first_cases[0] / runs.first_cases[1] == pytest.approx(3, rel=0.1)


def test_recorded_doses_before_the_decision_are_in_every_strategy_and_not_the_plans():
    study = Study(region=GIVEN, agents=20_000, replicates=1, weekly_doses=0)
    days = City(study, 0).first_day().people["vaccinated_on"]
    days = days[days != NEVER]
    assert len(days) * study.scale == pytest.approx(66 * 6000, rel=0.01)
    assert (days.min(), days.max()) == (2, 67)
    runs = run_study(study).runs
    assert not runs.doses.any()
    assert (runs.daily[0] == runs.daily[0, 0]).all()


@pytest.mark.parametrize(
    "settings",
    [
        {"region": AUSTIN, "weekly_doses": 30_000, "rollout_date": "2021-02-01"},
        {"region": AUSTIN, "uptake": 0.4},
        {"region": DELIVERED, "supply": "deliveries"},
    ],
)
def test_both_models_give_the_same_plan(settings):
    study = Study(agents=20_000, replicates=1, **settings)
    found = run_study(study)
    for name, result in rollout_results(study, run_plans).items():
        assert found.doses(name)["first"].median == pytest.approx(result.doses["first"], rel=0.03)
        first_day = found.runs.doses[0, 1, :, 0].nonzero()[0][0]
        assert first_day - result.schedule.first_dose_day in (0, 1)


def test_those_already_vaccinated_count_among_the_willing():
    found = run_study(Study(region=EVERYTHING, agents=10_000, replicates=1, uptake=0.1))
    assert found.doses("random")["first"].median < 0.002 * AUSTIN.population


def test_a_village_runs_and_says_that_chance_decides():
    found = run_study(Study(region=AUSTIN.resized(300), replicates=2))
    assert found.total("none", "infected").max() <= 300
    assert any("largely chance" in note for note in found.notes())


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"agents": 0}, "agents"),
        ({"agents": 2_800_000, "replicates": 21}, "replicates"),
        ({"uptake": 60}, "uptake"),
        ({"willingness": 0.6}, "willingness"),
        ({"rollout_date": "2020-03-01"}, "rollout_date"),
        ({"reproduction_number": 1.2}, "reproduction_number"),
        ({"region": "nowhere"}, "region"),
        ({"region": "austin-2020", "winter": "paper"}, "winter"),
        ({"region": "austin-2020", "supply": "deliveries"}, "supply"),
        ({"region": "austin-2020", "agents": 2_800_000}, "agents"),
    ],
)
def test_bad_input_names_its_field(given, field):
    with pytest.raises(InputError) as error:
        Study(**given)
    assert list(error.value.problems) == [field]
