"""Who is due for the vaccine when, and the doses that have arrived."""

from collections.abc import Callable
from typing import Any, NamedTuple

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
from model.agents.state import NEVER, Campaign, Floats, Ints
from model.agents.study import MIAMI_WEEKLY_DOSES, Study
from model.ages import by_year
from model.data import read_toml
from model.region import OLDEST
from model.rollout.doses import schedule, vaccine
from model.rollout.inputs.values import most_likely
from model.states import FULL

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


def protected_after(study: Study) -> tuple[int, int]:
    """Days from the first dose to its own protection, and to that of the whole course."""
    if not study.own_disease:
        return 0, int(DAYS_TO_PROTECTION[0])
    wait = int(read_toml("vaccine.toml")["days_to_protection"])
    return wait, wait + (study.doses - 1) * study.scenario.days_between_doses


def protection(study: Study, run: int) -> dict[str, Any]:
    """The vaccine's part of `Rules`: the paper's, or that of one of the rollout model's runs."""
    infection = illness = np.ones(OLDEST + 1)
    part = waning = spared = 0.0
    if study.place and study.own_disease:
        scenario, risks = study.scenario, vaccine.effects(study.scenario)
        caught, ill = risks.infection[run, :, FULL], risks.symptoms[run, :, FULL]
        infection, illness = (by_year(1 - x, study.place.age_bands) for x in (caught, caught * ill))
        part = vaccine.first_dose_efficacy(scenario) / (most_likely(scenario.efficacy) or 1)
        waning = 1 / (scenario.vaccine_waning_days or np.inf)
        spared = 1 - float(vaccine.milder_spread(scenario)[run])
    return {
        "gradual_protection": not study.own_disease,
        "protected_after": protected_after(study),
        "first_dose_part": float(min(part, 1)),
        "vaccine_waning_rate": waning,
        "against_infection": infection,
        "against_illness": illness,
        "spared_spread": spared,
    }


def _windows(study: Study, strategy: str) -> tuple[Window, ...]:
    """Children who may have the vaccine join the last window, or in oldest first come after it."""
    *earlier, last = WINDOWS[strategy]
    if study.minimum_age >= _ANY_AGE:
        return WINDOWS[strategy]
    return (*earlier, *[last] * (strategy == "age"), last._replace(from_age=study.minimum_age))


def no_campaign(days: int) -> Campaign:
    nobody, nothing = np.zeros(0, np.int32), np.zeros((days, 2), np.int32)
    return Campaign(nobody, np.zeros(days, np.int32), nothing, DAYS_BETWEEN, DAYS_TO_PROTECTION)


def delivered(study: Study) -> Floats:
    """[day, product], the doses that the whole population has received so far."""
    if study.place:
        shares = (1, 0) if study.own_disease else PRODUCT_SHARES
        return np.outer(schedule(study.scenario).delivered.cumsum(), shares)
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
    courses = np.minimum(delivered(study) / study.scale // study.doses, study.agents)
    gaps = DAYS_BETWEEN
    if study.own_disease:
        gaps = np.full(2, study.scenario.days_between_doses if study.doses > 1 else NEVER, np.int32)
    days_in = np.arange(1, study.days + 1) - study.day_of(study.rollout_date)

    def campaign(strategy: str) -> Campaign:
        if strategy not in WINDOWS:
            return no_campaign(study.days)
        waiting, queue, due, opens = np.ones(len(willing), bool), [], [], 0
        for window in _windows(study, strategy):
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
            courses.astype(np.int32),
            gaps,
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
            ages = slice(max(group.ages.start, study.minimum_age), group.ages.stop)
            inside = vaccinated[(ages.start <= population.age) & (population.age < ages.stop)]
            had = inside.mean() if len(inside) else 1
            chance[ages] = max(study.uptake - had, 0) / (1 - had) if had < 1 else 0
    chance[: study.minimum_age] = 0
    return np.flatnonzero((keenness < chance[population.age]) & ~vaccinated).astype(np.int32)
