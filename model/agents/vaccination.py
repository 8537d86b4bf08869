"""Who is due for the vaccine when, and the doses that have arrived."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.agents.parameters import MIAMI, VALUES
from model.agents.population import (
    EDUCATOR,
    FIRST_RESPONDER,
    HEALTHCARE,
    NURSING_HOME,
    Population,
)
from model.agents.state import Campaign, Floats, Ints
from model.agents.study import MIAMI_WEEKLY_DOSES, Study
from model.rollout.doses import schedule

PRODUCT_SHARES = (2 / 3, 1 / 3)  # Pfizer and Moderna, as in the paper
DAYS_BETWEEN = np.array(VALUES.days_between_doses, np.int32)
DAYS_TO_PROTECTION = DAYS_BETWEEN + np.int32(VALUES.days_to_full_protection)


class Window(NamedTuple):
    """It opens when the one before it closes. People take the first window that admits them."""

    days: int
    from_age: int | None
    labels: tuple[int, ...] = ()


_FIRST = Window(30, None, (HEALTHCARE, NURSING_HOME))
_ANY_AGE = VALUES.minimum_age
# The paper's Figure 6. From 15 December, each strategy's last window closes on 15 July.
WINDOWS = {
    "cdc": (
        *(_FIRST, Window(30, 75, (FIRST_RESPONDER, EDUCATOR))),
        *(Window(47, 65), Window(106, _ANY_AGE)),
    ),
    "age": (_FIRST, Window(30, 65), Window(30, 55), Window(30, 45), Window(93, _ANY_AGE)),
    "random": (_FIRST, Window(183, _ANY_AGE)),
}


def no_campaign(days: int) -> Campaign:
    nobody, nothing = np.zeros(0, np.int32), np.zeros((days, 2), np.int32)
    return Campaign(nobody, np.zeros(days, np.int32), nothing, DAYS_BETWEEN, DAYS_TO_PROTECTION)


def delivered(study: Study) -> Floats:
    """[day, product], the doses that the whole population has received so far."""
    if study.place:
        return np.outer(schedule(study.scenario).delivered.cumsum(), PRODUCT_SHARES)
    periods = MIAMI["deliveries"]
    ends = np.cumsum([0, *(period["days"] for period in periods)])
    totals = np.cumsum([[0, 0], *(period["doses"] for period in periods)], axis=0)
    days_in = np.arange(1, study.days + 1) - study.day_of(study.rollout_date)
    planned = np.column_stack([np.interp(days_in, ends, total) for total in totals.T])
    return planned * (study.weekly_doses / MIAMI_WEEKLY_DOSES)


def campaigns(
    study: Study, population: Population, vaccinated: NDArray[np.bool_], rng: np.random.Generator
) -> Callable[[str], Campaign]:
    """Each strategy's campaign, for the same willing people. `vaccinated` had doses outside it."""
    keenness, punctuality = rng.random((2, study.agents), np.float32)
    willing = _willing(study, population, vaccinated, keenness)
    willing = willing[np.argsort(punctuality[willing], kind="stable")]
    age, label, lateness = population.age[willing], population.label[willing], punctuality[willing]
    courses = np.minimum(delivered(study) / study.scale // 2, study.agents).astype(np.int32)
    days_in = np.arange(1, study.days + 1) - study.day_of(study.rollout_date)

    def campaign(strategy: str) -> Campaign:
        if strategy not in WINDOWS:
            return no_campaign(study.days)
        waiting, queue, due, opens = np.ones(len(willing), bool), [], [], 0
        for window in WINDOWS[strategy]:
            admitted = np.isin(label, window.labels)
            if window.from_age is not None:
                admitted |= age >= window.from_age
            queue.append(willing[waiting & admitted])
            due.append(opens + window.days * lateness[waiting & admitted].astype(float))
            waiting &= ~admitted
            opens += window.days
        due_by = np.searchsorted(np.concatenate(due), days_in)
        if study.pace == "supply":
            due_by = np.where(days_in > 0, len(willing), 0)
        elif study.place is None:
            due_by[days_in > opens] = 0
        return Campaign(
            np.concatenate(queue),
            due_by.astype(np.int32),
            courses,
            DAYS_BETWEEN,
            DAYS_TO_PROTECTION,
        )

    return campaign


def _willing(
    study: Study,
    population: Population,
    vaccinated: NDArray[np.bool_],
    keenness: NDArray[np.float32],
) -> Ints:
    """Those already vaccinated count among the willing of their age band."""
    chance = np.full(128, study.uptake)
    if study.place and vaccinated.any():
        for group in study.place.groups[::2]:
            ages = slice(max(group.ages.start, VALUES.minimum_age), group.ages.stop)
            inside = vaccinated[(ages.start <= population.age) & (population.age < ages.stop)]
            had = inside.mean() if len(inside) else 1
            chance[ages] = max(study.uptake - had, 0) / (1 - had) if had < 1 else 0
    chance[: VALUES.minimum_age] = 0
    return np.flatnonzero((keenness < chance[population.age]) & ~vaccinated).astype(np.int32)
