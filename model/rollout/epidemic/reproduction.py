"""The reproduction number of a partly vaccinated population."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.region import Region
from model.rollout.doses.vaccine import Effects
from model.rollout.epidemic.disease import school_week_contacts, symptomatic_exit_rates


def infectious_days(region: Region, effects: Effects) -> Array:
    """[run, group, vaccine state], the days for which an infection is fully infectious."""
    disease = region.disease
    days_ill = 1 / symptomatic_exit_rates(region, effects.admission).sum(axis=2)
    silent = disease.asymptomatic_infectiousness / disease.asymptomatic_recovery_rate
    early = disease.presymptomatic_infectiousness / disease.symptom_onset_rate
    share = disease.symptomatic_share * np.repeat(effects.symptoms, 2, axis=1)
    unseen = (1 - share) * silent * np.repeat(effects.silent, 2, axis=1)
    return np.asarray((unseen + share * (early + days_ill)) * effects.transmission)


def spreading_weights(region: Region, susceptible: NDArray[Any], effects: Effects) -> Array:
    """[run, band]: the share open to infection, times the days each would be fully infectious.

    `susceptible` is [run, group, vaccine state]; `effects` has as many runs, or one for all.
    """
    days = infectious_days(region, effects)
    weights = susceptible * (np.repeat(effects.infection, 2, axis=1) * days)
    size = np.maximum(region.regroup(region.age_bands), 1)
    return np.asarray(weights.reshape(len(weights), len(size), -1).sum(axis=2) / size)


def per_unit_rate(region: Region, susceptible: NDArray[Any], effects: Effects) -> Array:
    """[run], the school-week reproduction number at a transmission rate of 1."""
    weights = spreading_weights(region, susceptible, effects)
    matrices = school_week_contacts(region) * weights[:, None, :]
    return np.asarray(np.abs(np.linalg.eigvals(matrices)).max(axis=1))
