"""Contacts and transmission by day, and how finely a day must be stepped."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.rollout.disease import (
    Array,
    first_day_people,
    peak_infectiousness,
    rate_per_reproduction_number,
    reproduction_per_unit_rate,
)
from model.rollout.scenario import Scenario
from model.rollout.states import EXPOSED, HOSPITALISED, TRANSMISSION_STREAM

# The most that may leave a compartment in one step, as a share of its people.
MAX_EXIT_SHARE = 0.3


class Epidemic(NamedTuple):
    """Everything about the epidemic that the vaccine does not change."""

    people: NDArray[np.int64]  # [group, compartment] on the first day
    contacts: Array  # [day, band at risk, band of the contact]
    rate: Array  # [day, run], transmission per contact
    highest_force: Array  # [day], a bound on the force of infection in any run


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
    return np.asarray(always + work + np.multiply.outer(at_school, region.contacts.school))


def _daily_rate(scenario: Scenario, starting_number: Array) -> Array:
    number = np.tile(starting_number, (scenario.days, 1))
    if scenario.final_reproduction_date and scenario.final_reproduction_number is not None:
        ramp_days = scenario.day_of(scenario.final_reproduction_date)
        progress = np.minimum(np.arange(scenario.days) / ramp_days, 1)[:, None]
        number += progress * (scenario.final_reproduction_number - number)
    for period in scenario.distancing or ():
        number[_within(scenario, [(period.start, period.end)])] *= 1 - period.reduction
    return number * rate_per_reproduction_number(scenario.place)


def starting_people(scenario: Scenario) -> NDArray[np.int64]:
    scales = scenario.initial_infections_scale, scenario.initial_immunity_scale
    return first_day_people(scenario.place, *scales)


def epidemic(scenario: Scenario) -> Epidemic:
    disease = scenario.place.disease
    people, contacts = starting_people(scenario), daily_contacts(scenario)
    low, high = scenario.reproduction_number_range or (scenario.reproduction_number,) * 2
    u = np.random.default_rng([scenario.seed, TRANSMISSION_STREAM]).random(scenario.runs)
    # The bound must not look at the runs, or adding runs could change the step.
    infected = (people[:, EXPOSED:HOSPITALISED].sum(1) / np.maximum(people.sum(1), 1)).max()
    strongest = max(disease.asymptomatic_infectiousness, disease.presymptomatic_infectiousness, 1)
    prevalence = infected * strongest + (1 - infected) * peak_infectiousness(disease)
    highest_rate = _daily_rate(scenario, np.array([high]))[:, 0]
    return Epidemic(
        people=people,
        contacts=contacts,
        rate=_daily_rate(scenario, low + (high - low) * u),
        highest_force=highest_rate * contacts.sum(axis=2).max(axis=1) * prevalence,
    )


def steps_by_day(scenario: Scenario, highest_force: Array, vaccinating: bool) -> NDArray[np.int64]:
    disease = scenario.place.disease
    fastest = max(rate for name, rate in disease if name.endswith("_rate"))
    force = highest_force * ((1 + scenario.extra_contacts) ** 2 if vaccinating else 1)
    needed = np.ceil(np.maximum(force, fastest) / MAX_EXIT_SHARE).astype(np.int64)
    return np.maximum(needed, scenario.steps_per_day)


def computed_reproduction_number(scenario: Scenario) -> float:
    """What the next-generation matrix gives for the scenario's first day, in a school week."""
    region = scenario.place
    rate = rate_per_reproduction_number(region) * scenario.reproduction_number
    return rate * reproduction_per_unit_rate(region, starting_people(scenario))
