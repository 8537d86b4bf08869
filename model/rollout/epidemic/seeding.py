"""How infected people are spread over groups and stages in an epidemic of steady growth."""

import numpy as np

from model.ages import Array
from model.region import Region
from model.rollout.doses import vaccine
from model.rollout.epidemic.disease import (
    hospital_exit_rates,
    school_week_contacts,
    symptomatic_exit_rates,
)
from model.rollout.epidemic.reproduction import spreading_weights
from model.states import (
    ASYMPTOMATIC,
    COMPARTMENTS,
    EXPOSED,
    HOSPITALISED,
    PRESYMPTOMATIC,
    SYMPTOMATIC,
)


def steady_infections(
    region: Region, susceptible: Array, effects: vaccine.Effects, reproduction_number: float
) -> tuple[Array, float]:
    """The infected, as [group, vaccine state, compartment], and their admissions a week.

    Both are for one new infection a day. `susceptible` is [group, vaccine state], and `effects`
    holds one run. A start in these proportions has no false surge or dip.
    """
    disease = region.disease
    weights = spreading_weights(region, susceptible[None], effects)[0]
    values, vectors = np.linalg.eig(school_week_contacts(region) * weights)
    force = np.abs(vectors[:, values.real.argmax()])
    new = np.repeat(force, 2)[:, None] * susceptible * np.repeat(effects.infection[0], 2, axis=0)
    new = new / (new.sum() or 1)
    ill_exits = symptomatic_exit_rates(region, effects.admission)
    ill_exit, hospital_exit = ill_exits.sum(axis=2), hospital_exit_rates(region).sum(axis=1)
    share = disease.symptomatic_share * np.repeat(effects.symptoms[0], 2, axis=0)

    def stages(growth: float) -> Array:
        people = np.zeros((*new.shape, COMPARTMENTS))
        people[..., EXPOSED] = new / (disease.latent_exit_rate + growth)
        leaving = people[..., EXPOSED] * disease.latent_exit_rate
        silent_exit = disease.asymptomatic_recovery_rate
        people[..., ASYMPTOMATIC] = leaving * (1 - share) / (silent_exit + growth)
        people[..., PRESYMPTOMATIC] = leaving * share / (disease.symptom_onset_rate + growth)
        onset = people[..., PRESYMPTOMATIC] * disease.symptom_onset_rate
        people[..., SYMPTOMATIC] = onset / (ill_exit + growth)
        admitted = people[..., SYMPTOMATIC] * ill_exits[..., 0]
        people[..., HOSPITALISED] = admitted / (hospital_exit[:, None] + growth)
        return people

    def infectiousness(growth: float) -> float:
        people = stages(growth)
        silent = people[..., ASYMPTOMATIC] * disease.asymptomatic_infectiousness
        early = people[..., PRESYMPTOMATIC] * disease.presymptomatic_infectiousness
        return float((silent + early + people[..., SYMPTOMATIC]).sum())

    # The Euler-Lotka equation, by bisection. No steady decline can be as fast as the slowest exit.
    low, high = -0.7 * min(rate for name, rate in disease if name.endswith("_rate")), 5.0
    level = infectiousness(0)
    for _ in range(40):
        growth = (low + high) / 2
        too_slow = reproduction_number * infectiousness(growth) > level
        low, high = (growth, high) if too_slow else (low, growth)
    people = stages(low)
    return people, 7 * float((people[..., SYMPTOMATIC] * ill_exits[..., 0]).sum())
