"""The first-day table: who is immune, and who is at each stage of infection."""

from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.errors import InputError
from model.local.form import CityForm
from model.local.risk import high_risk_shares
from model.region import FirstDay, Region, apportion
from model.rollout.doses import vaccine
from model.rollout.epidemic.seeding import steady_infections
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.starting import starting_states
from model.states import COMPARTMENTS, EXPOSED, HOSPITALISED, RECOVERED, SUSCEPTIBLE

Table = NDArray[np.int64]  # [group, compartment]

INFECTED = slice(EXPOSED, HOSPITALISED + 1)
ASSUMED_INFECTED_SHARE = 0.003  # Austin's, in the paper
NEAR_START_DAYS = 7


def as_first_day(table: Table) -> FirstDay:
    return FirstDay(high_risk=table[::2].tolist(), low_risk=table[1::2].tolist())


def summary(table: Table) -> dict[str, Any]:
    """The form's fields that describe a table."""
    people = np.maximum(table.sum(axis=1).reshape(-1, 2).sum(axis=1), 1)
    immune = table[:, RECOVERED].reshape(-1, 2).sum(axis=1)
    return {
        "high_risk_share": tuple((table[::2].sum(axis=1) / people).round(6).tolist()),
        "share_immune": tuple((immune / people).round(6).tolist()),
        "current_infections": int(table[:, INFECTED].sum()),
    }


def copied_table(form: CityForm) -> Table | None:
    """The copied table, if the fields that describe it have not been changed."""
    copied, people = form.copied_first_day, np.add.reduceat(form.population_by_age, form.age_bands)
    if copied is None or not len(copied.high_risk) == len(copied.low_risk) == len(people):
        return None
    table = np.stack([copied.high_risk, copied.low_risk], axis=1)
    same_people = np.array_equal(table.sum(axis=(1, 2)), people)
    table = table.reshape(-1, COMPARTMENTS)
    unchanged = all(
        getattr(form, key) is not None and np.allclose(getattr(form, key), value, 0, 1e-6)
        for key, value in summary(table).items()
    )
    return table if same_people and unchanged else None


def uninfected_table(form: CityForm) -> Table:
    """Everyone, as susceptible or recovered."""
    people = np.add.reduceat(form.population_by_age, form.age_bands)
    shares: Any = form.high_risk_share
    if shares is None:
        shares = high_risk_shares(
            form.population_by_age, form.age_bands, form.prevalences, form.condition_overlap
        )
    high = np.round(people * np.array(shares))
    groups = np.stack([high, people - high], axis=1)
    table = np.zeros((groups.size, COMPARTMENTS), np.int64)
    table[:, RECOVERED] = np.round(groups * np.reshape(form.share_immune, (-1, 1))).ravel()
    table[:, SUSCEPTIBLE] = groups.ravel() - table[:, RECOVERED]
    return table


def admissions_near_start(form: CityForm) -> float | None:
    """A week's admissions, from the observed counts within a week of the start date."""
    if form.admissions is None:
        return None
    each = form.admissions.days_each
    offset = (form.admissions.first_date + timedelta(each // 2) - form.start_date).days
    near = [
        count
        for at, count in enumerate(form.admissions.counts)
        if count is not None and abs(offset + at * each) <= NEAR_START_DAYS
    ]
    return 7 * sum(near) / (each * len(near)) if near else None


def with_infections(form: CityForm, uninfected: Region) -> Table:
    """The table with the form's infections, in the proportions of steady growth."""
    table = uninfected.first_day_table()
    susceptible = starting_states(uninfected)[0, :, :, SUSCEPTIBLE].astype(float)
    effects = vaccine.median_effects(Scenario(region=uninfected))
    shape, admitted = steady_infections(uninfected, susceptible, effects, form.reproduction_number)
    field, infected = _infected(form, admitted / (shape.sum() or 1))
    table += apportion(infected, shape.sum(axis=1))
    table[:, SUSCEPTIBLE] -= table[:, INFECTED].sum(axis=1)
    if table.min() < 0 or table[:, INFECTED].sum() < infected:
        message = (
            f"This means {infected:,} people infected, more than the susceptible can supply. "
            "Give less, or a lower share immune."
        )
        raise InputError({field: message})
    return table


def _infected(form: CityForm, weekly_admissions_each: float) -> tuple[str, int]:
    """The field that says how many are infected, and that number."""
    if form.current_infections is not None:
        return "current_infections", form.current_infections
    field, weekly = "admissions", admissions_near_start(form)
    if form.current_weekly_admissions is not None:
        field, weekly = "current_weekly_admissions", form.current_weekly_admissions
    if weekly is None:
        assumed = round(ASSUMED_INFECTED_SHARE * sum(form.population_by_age))
        return "current_infections", assumed
    if weekly and weekly_admissions_each < 1e-9:
        message = "With this disease and immunity nobody is admitted. Give current infections."
        raise InputError({field: message})
    return field, round(weekly / weekly_admissions_each) if weekly else 0
