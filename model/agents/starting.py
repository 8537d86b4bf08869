"""The first day: who is infected, immune or already vaccinated."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from model import states as rollout
from model.agents.course import Course
from model.agents.parameters import FIRST_INFECTIOUS, MIAMI
from model.agents.population import Population
from model.agents.state import (
    DEAD,
    IN_HOSPITAL,
    INFECTED,
    LEAD,
    NEVER,
    RECOVERED,
    SUSCEPTIBLE,
    State,
)
from model.agents.study import Study
from model.agents.vaccination import DAYS_BETWEEN, DAYS_TO_PROTECTION, protected_after
from model.region import apportion
from model.rollout.doses import schedule, without_plan

# Fewer first cases would often die out by chance. The fit makes up for the head start.
FEWEST_FIRST_CASES = 10
# For each of the rollout model's compartments.
_STATUS = np.array([SUSCEPTIBLE, *[INFECTED] * 4, IN_HOSPITAL, RECOVERED, DEAD])


def first_cases(study: Study) -> int:
    """How many start with symptoms for certain."""
    return 0 if study.place else max(round(MIAMI["first_cases"] / study.scale), FEWEST_FIRST_CASES)


def waning_a_day(study: Study) -> int:
    days = study.scenario.infection_waning_days if study.own_disease else None
    return round(study.agents / days) if days else 0


def first_day(study: Study, population: Population, run: int, rng: np.random.Generator) -> State:
    """`run` is the rollout model's. Doses that no order decides are dated in advance."""
    start = State.empty(population.records(), study.days, waning_a_day(study) * study.days)
    if study.place is None:
        cases = rng.choice(study.agents, first_cases(study), replace=False)
        _date_cases(start, cases, np.full(len(cases), FIRST_INFECTIOUS), study.course)
        return start
    table = study.epidemic.states[run % len(study.epidemic.states)]
    given = (schedule if study.is_seasonal else without_plan)(study.scenario)
    recorded = given.moves[:, :, rollout.FIRST_DOSE]
    for group in study.place.groups[::2]:
        risks = slice(2 * group.band, 2 * group.band + 2)
        inside = (group.ages.start <= population.age) & (population.age < group.ages.stop)
        people = rng.permutation(np.flatnonzero(inside))
        _copy_band(start.people, people, table[risks].sum(axis=0), _first_dose_ago(study), rng)
        doses = recorded[:, risks].sum(axis=1) / study.scale
        _give_recorded_doses(start.people, rng.permutation(people), doses)
    date_evenly(start, study.course, rng)
    return start


def _first_dose_ago(study: Study) -> dict[int, int]:
    """Days since the first dose, for each of the rollout model's vaccine states."""
    first, whole = protected_after(study)
    one_dose = first if study.own_disease else int(DAYS_BETWEEN[0])
    return {
        rollout.FIRST_PENDING: 7,
        rollout.FIRST_RETURNING: one_dose,
        rollout.FIRST_ONLY: one_dose,
        rollout.SECOND_PENDING: whole - 4,
        rollout.FULL: whole,
        rollout.WANED: 1 - NEVER,  # vaccinated, and never protected
    }


def _date_cases(start: State, cases: NDArray[Any], days_ago: NDArray[Any], course: Course) -> None:
    """Make these the only cases so far. `days_ago` must not rise along them."""
    start.people["status"][cases] = np.where(days_ago > course.admitted_on, IN_HOSPITAL, INFECTED)
    start.cases[: len(cases)] = cases
    start.cases_before[1 : LEAD + 1] = np.bincount(LEAD - days_ago, minlength=LEAD).cumsum()


def date_evenly(start: State, course: Course, rng: np.random.Generator) -> None:
    """Spread those marked as infected, and as in hospital, over the days that this lasts."""
    cases, days_ago = [], []
    for status, longest, days in (
        (IN_HOSPITAL, course.over_on, course.over_on - course.admitted_on),
        (INFECTED, course.days_infected, course.days_infected),
    ):
        people = rng.permutation(np.flatnonzero(start.people["status"] == status))
        cases.append(people)
        days_ago.append(longest - np.arange(len(people)) * days // max(len(people), 1))
    _date_cases(start, np.concatenate(cases), np.concatenate(days_ago), course)


def _copy_band(
    records: NDArray[Any],
    people: NDArray[Any],
    table: NDArray[np.int64],
    first_dose_ago: dict[int, int],
    rng: np.random.Generator,
) -> None:
    """Share out one band's [vaccine state, compartment] table."""
    if not len(people):
        return
    # Rounding at random keeps a handful of infections from always being lost, or always kept.
    edges = np.floor(table.cumsum() * (len(people) / table.sum()) + rng.random())
    cell = np.searchsorted(edges[:-1], np.arange(len(people)), side="right")
    vaccine, compartment = np.divmod(cell, rollout.COMPARTMENTS)
    for vaccine_state, days_ago in first_dose_ago.items():
        _vaccinate(records, people[vaccine == vaccine_state], -days_ago)
    records["status"][people] = _STATUS[compartment]


def _give_recorded_doses(records: NDArray[Any], people: NDArray[Any], daily: NDArray[Any]) -> None:
    """Date in advance the first doses that a region records, or a season's campaign gives."""
    people = people[(records["vaccinated_on"] == NEVER)[people]]
    people = people[records["status"][people] != DEAD]
    days = np.repeat(np.arange(len(daily)), apportion(round(daily.sum()), daily))[: len(people)]
    _vaccinate(records, people[: len(days)], days)


def _vaccinate(records: NDArray[Any], people: NDArray[Any], day: Any) -> None:
    records["vaccinated_on"][people] = day
    records["days_to_protection"][people] = DAYS_TO_PROTECTION[0]
