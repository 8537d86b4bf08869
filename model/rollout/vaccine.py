"""What each vaccine state does to a person, in each run."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from model.data import read_toml
from model.rollout.disease import Array
from model.rollout.scenario import Scenario
from model.rollout.states import (
    EFFICACY_STREAM,
    FIRST_ONLY,
    FIRST_RETURNING,
    FULL,
    SECOND_PENDING,
    UNVACCINATED,
    VACCINE_STATES,
)
from model.rollout.values import Efficacy, most_likely


class Effects(NamedTuple):
    """Risks relative to an unvaccinated person."""

    infection: Array  # [run, vaccine state]
    symptoms: Array  # [run, vaccine state], once infected
    transmission: Array  # [vaccine state], once infected
    admission: Array  # [vaccine state], once symptomatic


def no_effects(runs: int) -> Effects:
    by_run, by_state = np.ones((runs, VACCINE_STATES)), np.ones(VACCINE_STATES)
    return Effects(by_run, by_run, by_state, by_state)


def triangular(corners: Sequence[float], u: Array) -> Array:
    """The `u` quantile of a triangular distribution."""
    low, mode, high = corners
    rising = low + np.sqrt(u * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - u) * (high - low) * (high - mode))
    return np.where(u * (high - low) < mode - low, rising, falling)


def _draw(table: str, dose: str, efficacy: Efficacy, u: Array) -> Array:
    """One cell of the vaccine table, moved to the scenario's efficacy."""
    vaccine = read_toml("vaccine.toml")
    corners = vaccine[table][dose]
    standard = vaccine["pure"]["single_dose" if dose == "single_dose" else "second_dose"][1]
    if isinstance(efficacy, tuple) and dose != "first_dose":
        drawn = corners[1] * triangular(efficacy, u) / standard
    else:
        drawn = triangular(corners, u) * most_likely(efficacy) / standard
    return np.minimum(drawn, 1)


def _by_state(
    one_dose: Array | float, two_doses: Array | float, only_dose: Array | float | None = None
) -> Array:
    """`only_dose` is for the single-dose policy. It leaves alone those vaccinated before."""
    risk = np.ones((*np.shape(one_dose), VACCINE_STATES))
    for state in (FIRST_RETURNING, FIRST_ONLY, SECOND_PENDING):
        risk[..., state] = 1 - one_dose
    risk[..., FULL] = 1 - two_doses
    if only_dose is not None:
        risk[..., FIRST_ONLY] = 1 - only_dose
    return risk


def effects(scenario: Scenario) -> Effects:
    # A row for each run, so that more runs leave the earlier draws unchanged.
    u = np.random.default_rng([scenario.seed, EFFICACY_STREAM]).random((scenario.runs, 3))
    return _effects_at(scenario, u)


def median_effects(scenario: Scenario) -> Effects:
    """One run, with every efficacy at its median."""
    return _effects_at(scenario, np.full((1, 3), 0.5))


def _effects_at(scenario: Scenario, u: Array) -> Effects:
    single = scenario.dose_policy == "single_dose"

    def risks(table: str) -> Array:
        first = _draw(table, "first_dose", scenario.efficacy, u[:, 0])
        second = _draw(table, "second_dose", scenario.efficacy, u[:, 1])
        if not single:
            return _by_state(first, second)
        only = _draw(table, "single_dose", scenario.single_dose_efficacy, u[:, 2])
        return _by_state(first, second, only)

    infection = symptoms = no_effects(len(u)).infection
    if scenario.protection == "hybrid":
        infection, symptoms = risks("hybrid_against_infection"), risks("hybrid_against_symptoms")
    elif scenario.protection == "infection":
        infection = risks("pure")
    else:
        symptoms = risks("pure")

    # The paper has no figures for these two effects. One dose is given the same part of them as
    # it has of the paper's two-dose efficacy.
    pure = read_toml("vaccine.toml")["pure"]
    one_dose = most_likely(scenario.single_dose_efficacy) if single else pure["first_dose"][1]
    part = pure["first_dose"][1] / pure["second_dose"][1]
    only = min(one_dose / pure["second_dose"][1], 1)
    passing, admission = scenario.efficacy_against_transmission, scenario.efficacy_against_admission
    contacts = np.where(np.arange(VACCINE_STATES) == UNVACCINATED, 1, 1 + scenario.extra_contacts)
    return Effects(
        infection=infection * contacts,
        symptoms=symptoms,
        transmission=_by_state(part * passing, passing, only * passing) * contacts,
        admission=_by_state(part * admission, admission, only * admission),
    )
