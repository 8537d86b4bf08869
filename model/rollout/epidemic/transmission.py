"""Contacts and transmission by day, and how finely a day must be stepped."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.errors import InputError
from model.rollout.doses import vaccine
from model.rollout.epidemic.disease import (
    growth_rate,
    peak_infectiousness,
    rate_per_reproduction_number,
    susceptibility,
)
from model.rollout.epidemic.reproduction import per_unit_rate
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.starting import first_day_people, starting_states
from model.states import EXPOSED, HOSPITALISED, SUSCEPTIBLE, TRANSMISSION_STREAM

# The most that may leave a compartment in one step, as a share of its people.
MAX_EXIT_SHARE = 0.3
# The same for diseases other than the paper's, whose stages last a day or so. Mean stays, and the
# mean time from one infection to the next, are exact at any step; a long step only narrows them.
MAX_EXIT_SHARE_FAST = 0.75


class Epidemic(NamedTuple):
    """Everything about the epidemic that the plan does not change."""

    people: NDArray[np.int64]  # [group, compartment] on the first day
    contacts: Array  # [day, band at risk, band of the contact], times the former's susceptibility
    rate: Array  # [day, run], transmission per contact
    highest_force: Array  # [day], a bound on the force of infection in any run
    states: NDArray[np.int64]  # [state, group, vaccine state, compartment]; runs take them in turn
    imports: Array  # [day, run], the force of infection from outside
    severity: Array  # [run], a multiple of the admissions per illness


def _within(scenario: Scenario, periods: Iterable[tuple[date, date]]) -> NDArray[np.bool_]:
    days = np.arange(scenario.days)
    inside = np.zeros(scenario.days, dtype=bool)
    for first, last in periods:
        inside |= (scenario.day_of(first) <= days) & (days <= scenario.day_of(last))
    return inside


def daily_contacts(scenario: Scenario) -> Array:
    region = scenario.place
    weekday = (region.start_date.weekday() + np.arange(scenario.days)) % 7 < 5
    at_work = weekday & ~_within(scenario, region.calendar.holidays)
    at_school = at_work & ~_within(scenario, region.calendar.school_breaks)
    always = np.add(region.contacts.home, region.contacts.other)
    work = np.multiply.outer(at_work, region.contacts.work)
    contacts = always + work + np.multiply.outer(at_school, region.contacts.school)
    return np.asarray(contacts * susceptibility(region))


def _daily_number(scenario: Scenario, starting_number: Array) -> Array:
    number = np.tile(starting_number, (scenario.days, 1))
    if scenario.final_reproduction_date and scenario.final_reproduction_number is not None:
        ramp_days = scenario.day_of(scenario.final_reproduction_date)
        progress = np.minimum(np.arange(scenario.days) / ramp_days, 1)[:, None]
        number += progress * (scenario.final_reproduction_number - number)
    for period in scenario.distancing or ():
        number[_within(scenario, [(period.start, period.end)])] *= 1 - period.reduction
    return number


def _rate_per_number(scenario: Scenario, effects: vaccine.Effects, runs: int) -> Array:
    """[run], the transmission rate that stands for a reproduction number of 1.

    Where people start vaccinated or from a fit, it is solved for each run's own state and
    efficacy, so that the first day has the reproduction number that was typed or fitted.
    """
    region = scenario.place
    vaccinated = region.starts_vaccinated
    if not region.fitted and (region.transmission_rate is not None or not vaccinated):
        return np.full(runs, rate_per_reproduction_number(region))
    susceptible = starting_states(region)[..., SUSCEPTIBLE]
    per_unit = per_unit_rate(region, susceptible[np.arange(runs) % len(susceptible)], effects)
    if np.median(per_unit) < 1 and not region.fitted:
        message = "Too few contacts or susceptible people to reach any reproduction number."
        raise InputError({"region": message})
    return np.round(1 / np.maximum(per_unit, 1), 12)


def starting_numbers(scenario: Scenario) -> Array:
    """The reproduction number of each starting state: the fitted ones, moved in proportion."""
    region = scenario.place
    if not region.fitted:
        return np.array([scenario.reproduction_number])
    moved = scenario.reproduction_number / region.reproduction_number
    return np.array(region.fitted.reproduction_numbers) * moved


def starting_people(scenario: Scenario) -> NDArray[np.int64]:
    scales = scenario.initial_infections_scale, scenario.initial_immunity_scale
    return first_day_people(scenario.place, *scales)


def _starting_states(scenario: Scenario) -> NDArray[np.int64]:
    scales = scenario.initial_infections_scale, scenario.initial_immunity_scale
    return starting_states(scenario.place, *scales)


def _drawn_numbers(scenario: Scenario) -> tuple[Array, float]:
    """Each run's reproduction number, and the most that any run could have."""
    region, ends = scenario.place, scenario.reproduction_number_range
    spread = region.document.spread
    if not ends and spread.reproduction_range and not region.fitted:
        moved = scenario.reproduction_number / spread.reproduction_number
        ends = spread.reproduction_range[0] * moved, spread.reproduction_range[1] * moved
    if ends:
        u = np.random.default_rng([scenario.seed, TRANSMISSION_STREAM]).random(scenario.runs)
        return ends[0] + (ends[1] - ends[0]) * u, ends[1]
    by_state = starting_numbers(scenario)
    return np.resize(by_state, scenario.runs), by_state.max()


def daily_numbers(scenario: Scenario) -> Array:
    """[day, run], the reproduction number at the first day's immunity, before any season."""
    return _daily_number(scenario, _drawn_numbers(scenario)[0])


def _imports(scenario: Scenario, numbers: Array) -> Array:
    """[day, run]. A pandemic's grow as the run's own epidemic does elsewhere, up to their level."""
    region = scenario.place
    force = np.full((scenario.days, scenario.runs), import_force(scenario))
    first = region.document.spread.first_imports_share
    if first is None or region.fitted:
        return force
    grown = np.outer(np.arange(scenario.days), growth_rate(region.disease, numbers))
    share = first * scenario.initial_infections_scale * np.exp(np.minimum(grown, 50))
    return np.asarray(force * np.minimum(share, 1))


def import_force(scenario: Scenario) -> float:
    """The daily risk that gives `weekly_imports` among the region's first-day susceptible."""
    susceptible = int(scenario.place.first_day_table()[:, SUSCEPTIBLE].sum())
    return scenario.weekly_imports / 7 / max(susceptible, 1)


def epidemic(scenario: Scenario) -> Epidemic:
    """With one level of transmission. `seasonal.epidemic` adds a season, where there is one."""
    disease = scenario.place.disease
    states, contacts = _starting_states(scenario), daily_contacts(scenario)
    numbers, high = _drawn_numbers(scenario)
    # The bound must not look at the runs, or adding runs could change the step.
    people = states.sum(axis=2)
    infected = (people[..., EXPOSED:HOSPITALISED].sum(2) / np.maximum(people.sum(2), 1)).max()
    strongest = max(disease.asymptomatic_infectiousness, disease.presymptomatic_infectiousness, 1)
    prevalence = infected * strongest + (1 - infected) * peak_infectiousness(disease)
    steepest = _rate_per_number(scenario, vaccine.median_effects(scenario), len(states)).max()
    highest_rate = _daily_number(scenario, np.array([high]))[:, 0] * steepest
    per_number = _rate_per_number(scenario, vaccine.effects(scenario), scenario.runs)
    return Epidemic(
        people=starting_people(scenario),
        contacts=contacts,
        rate=_daily_number(scenario, numbers) * per_number,
        highest_force=highest_rate * contacts.sum(axis=2).max(axis=1) * prevalence,
        states=states,
        imports=_imports(scenario, numbers),
        severity=np.ones(scenario.runs),
    )


def steps_by_day(scenario: Scenario, highest_force: Array, vaccinating: bool) -> NDArray[np.int64]:
    rates = {name: rate for name, rate in scenario.place.disease if name.endswith("_rate")}
    most = MAX_EXIT_SHARE
    if scenario.place.document.kind != "paper":
        most = MAX_EXIT_SHARE_FAST
        rates["symptom_onset_rate"] *= most  # the stage has one exit, so a step may empty it
    force = highest_force * ((1 + scenario.extra_contacts) ** 2 if vaccinating else 1)
    needed = np.ceil(np.maximum(force, max(rates.values())) / most).astype(np.int64)
    return np.maximum(needed, scenario.steps_per_day)


def computed_reproduction_number(scenario: Scenario) -> float:
    """What the next-generation matrix gives for the scenario's first day, in a school week.

    For a fitted region, it is the median over the fitted states.
    """
    susceptible = _starting_states(scenario)[..., SUSCEPTIBLE]
    effects = vaccine.median_effects(scenario)
    rate = _rate_per_number(scenario, effects, len(susceptible)) * starting_numbers(scenario)
    return float(np.median(rate * per_unit_rate(scenario.place, susceptible, effects)))
