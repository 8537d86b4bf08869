"""What each vaccine state does to a person, in each run."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from model.ages import Array
from model.data import read_toml
from model.rollout.inputs.scenario import EARLIER_DOSE_KEYS, Scenario, cached_by
from model.rollout.inputs.values import Efficacy, most_likely
from model.states import (
    EFFICACY_STREAM,
    FIRST_ONLY,
    FIRST_RETURNING,
    FULL,
    INDIRECT_STREAM,
    SECOND_PENDING,
    UNVACCINATED,
    VACCINE_STATES,
)

_NORMAL_SCORES = np.arange(-30, 31) / 10
_NORMAL_SHARES = [NormalDist().cdf(z) for z in _NORMAL_SCORES]


class Effects(NamedTuple):
    """Risks relative to an unvaccinated person."""

    infection: Array  # [run, band, vaccine state]
    symptoms: Array  # [run, band, vaccine state], once infected
    transmission: Array  # [vaccine state], once infected
    admission: Array  # [vaccine state], once symptomatic
    silent: Array  # [run, band, vaccine state], of passing it on, once infected with no symptoms


def no_effects(scenario: Scenario) -> Effects:
    by_run = np.ones((scenario.runs, len(scenario.place.age_bands), VACCINE_STATES))
    by_state = np.ones(VACCINE_STATES)
    return Effects(by_run, by_run, by_state, by_state, by_run)


def triangular(corners: Sequence[float], u: Array) -> Array:
    """The `u` quantile of a triangular distribution."""
    low, mode, high = corners
    rising = low + np.sqrt(u * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - u) * (high - low) * (high - mode))
    return np.where(u * (high - low) < mode - low, rising, falling)


def _from_interval(corners: Sequence[float], u: Array) -> Array:
    """The `u` quantile for a middle and its 95% interval: half a normal on each side, from zero."""
    low, middle, high = corners
    z = np.interp(u, _NORMAL_SHARES, _NORMAL_SCORES) / 1.96
    return np.maximum(middle + z * np.where(z < 0, middle - low, high - middle), 0)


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


def _same_vaccine(scenario: Scenario) -> tuple[object, ...]:
    keys = (*EARLIER_DOSE_KEYS, "single_dose_efficacy", "dose_policy", "seed", "runs")
    return scenario.place.digest, *(getattr(scenario, key) for key in keys)


@cached_by(_same_vaccine, 16)
def effects(scenario: Scenario) -> Effects:
    # A row for each run, so that more runs leave the earlier draws unchanged.
    u = np.random.default_rng([scenario.seed, EFFICACY_STREAM]).random((scenario.runs, 3))
    return _effects_at(scenario, np.hstack([u, _indirect(scenario)]))


def _indirect(scenario: Scenario) -> Array:
    return np.random.default_rng([scenario.seed, INDIRECT_STREAM]).random((scenario.runs, 2))


def milder_spread(scenario: Scenario) -> Array:
    """[run], how far an illness that the vaccine prevents spreads like a silent infection."""
    ends = scenario.place.document.vaccine.milder_spread_range or (1, 1)
    return np.interp(_indirect(scenario)[:, 1], (0, 1), ends)


def median_effects(scenario: Scenario) -> Effects:
    """One run, with every efficacy at its median."""
    return _effects_at(scenario, np.full((1, 5), 0.5))


def first_dose_efficacy(scenario: Scenario) -> float:
    """The most likely efficacy of the first of two doses, or of a one-dose vaccine."""
    if scenario.first_dose_efficacy is not None and scenario.place.document.vaccine.doses == 2:
        return most_likely(scenario.first_dose_efficacy)
    return _first_dose_part(scenario) * most_likely(scenario.efficacy)


def _first_dose_part(scenario: Scenario) -> float:
    """The disease's efficacy after one dose, over that after all."""
    document = scenario.place.document
    if document.kind == "paper":
        pure = read_toml("vaccine.toml")["pure"]
        return float(pure["first_dose"][1] / pure["second_dose"][1])
    vaccine = document.vaccine
    return 1 if vaccine.doses == 1 else (vaccine.first_dose_efficacy or 0) / vaccine.efficacy


def _relative_by_age(scenario: Scenario) -> Array:
    """[band], the efficacy when fresh over the scenario's figure."""
    region, vaccine = scenario.place, scenario.place.document.vaccine
    relative = region.by_band(vaccine.efficacy_by_age) / vaccine.efficacy
    return relative / (vaccine.still_protected or 1)


def _papers_risks(scenario: Scenario, u: Array) -> tuple[Array, Array]:
    """Of infection, and of symptoms once infected."""
    by_age = _relative_by_age(scenario)

    def risks(table: str) -> Array:
        def draw(dose: str, efficacy: Efficacy, column: int) -> Array:
            return np.minimum(_draw(table, dose, efficacy, u[:, column])[:, None] * by_age, 1)

        first = draw("first_dose", scenario.efficacy, 0)
        if scenario.first_dose_efficacy is not None:  # so that equal figures mean equal vaccines
            first = draw("single_dose", scenario.first_dose_efficacy, 2)
        single = scenario.dose_policy == "single_dose"
        only = draw("single_dose", scenario.single_dose_efficacy, 2) if single else None
        return _by_state(first, draw("second_dose", scenario.efficacy, 1), only)

    if scenario.protection == "hybrid":
        return risks("hybrid_against_infection"), risks("hybrid_against_symptoms")
    pure = risks("pure")
    unchanged = np.ones_like(pure)
    return (pure, unchanged) if scenario.protection == "infection" else (unchanged, pure)


def _documents_risks(scenario: Scenario, u: Array) -> tuple[Array, Array]:
    """The same for any other disease. One match holds for every dose and age of a run."""
    vaccine, by_age = scenario.place.document.vaccine, _relative_by_age(scenario)
    match = triangular(vaccine.match or (1, 1, 1), u[:, 1])

    def draw(efficacy: Efficacy, part: float = 1) -> Array:
        level = triangular(efficacy, u[:, 1]) if isinstance(efficacy, tuple) else efficacy * match
        return np.minimum(part * level[:, None] * by_age, 1)

    first, only = draw(scenario.efficacy, _first_dose_part(scenario)), None
    if vaccine.doses == 2:
        if scenario.first_dose_efficacy is not None:
            first = draw(scenario.first_dose_efficacy)
        if scenario.dose_policy == "single_dose":
            only = draw(scenario.single_dose_efficacy)
    illness = _by_state(first, draw(scenario.efficacy), only)
    blocked = vaccine.efficacy if vaccine.against_infection is None else vaccine.against_infection
    drawn = _from_interval(vaccine.against_infection_range or (1, 1, 1), u[:, 3])
    hybrid = np.minimum(blocked / vaccine.efficacy * drawn, 1)[:, None, None]
    parts: dict[str, Array | int] = {"infection": 1, "symptoms": 0, "hybrid": hybrid}
    infection = 1 - parts[scenario.protection] * (1 - illness)
    symptoms = np.divide(illness, infection, out=np.ones_like(illness), where=infection > 0)
    return infection, np.minimum(symptoms, 1)


def _silent_risks(scenario: Scenario, symptoms: Array, u: Array) -> Array:
    """Someone whom the vaccine spares symptoms may pass on as much as if they had them.

    They are held with those who never would have had any, so this is the mean over both.
    """
    disease, ends = scenario.place.disease, scenario.place.document.vaccine.milder_spread_range
    silent = disease.asymptomatic_infectiousness / disease.asymptomatic_recovery_rate
    if ends is None or not silent:
        return np.ones_like(symptoms)
    early = disease.presymptomatic_infectiousness / disease.symptom_onset_rate
    excess = (early + 1 / disease.symptomatic_recovery_rate) / silent - 1
    share, milder = disease.symptomatic_share, np.interp(u, (0, 1), ends)[:, None, None]
    spared = share * (1 - symptoms) / np.maximum(1 - share * symptoms, 1e-12)
    return np.asarray(1 + spared * (1 - milder) * excess)


def _effects_at(scenario: Scenario, u: Array) -> Effects:
    document = scenario.place.document
    risks = _papers_risks if document.kind == "paper" else _documents_risks
    infection, symptoms = risks(scenario, u)

    # No source has figures for these two effects by dose. One dose is given the same part of them
    # as it has of the disease's full efficacy.
    part = only = _first_dose_part(scenario)
    if document.vaccine.doses == 2:
        if scenario.first_dose_efficacy is not None:
            part = only = min(first_dose_efficacy(scenario) / document.vaccine.efficacy, 1)
        if scenario.dose_policy == "single_dose":
            only = min(most_likely(scenario.single_dose_efficacy) / document.vaccine.efficacy, 1)
    passing, admission = scenario.efficacy_against_transmission, scenario.efficacy_against_admission
    contacts = np.where(np.arange(VACCINE_STATES) == UNVACCINATED, 1, 1 + scenario.extra_contacts)
    return Effects(
        infection=infection * contacts,
        symptoms=symptoms,
        transmission=_by_state(part * passing, passing, only * passing) * contacts,
        admission=_by_state(part * admission, admission, only * admission),
        silent=_silent_risks(scenario, symptoms, u[:, 4]),
    )
