"""Give each run its own level of infection, with the same admissions under the usual campaign.

Admissions are counted, but infections are not. More of them for each admission means more immunity
and more transmission behind the same counts, and so less to gain by slowing the spread.
"""

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.region import Region, cached_by_region
from model.rollout import doses
from model.rollout.doses import vaccine
from model.rollout.engines import kernel
from model.rollout.engines.layout import course_of, in_blocks, people_of, plan_of
from model.rollout.epidemic import seasonal
from model.rollout.epidemic.transmission import Epidemic
from model.rollout.inputs.scenario import Scenario, cached_by
from model.simd import LANES
from model.states import DEATHS, EXPOSED, LEVEL_STREAM, RECOVERED, SUSCEPTIBLE, SYMPTOMATIC

# Each week, transmission makes up this power of the gap between a run's infections and its aim.
GAIN = 0.4
MOST_CORRECTION = 1.25


@cached_by(lambda scenario: scenario.baseline_key, 4)
def epidemic(scenario: Scenario) -> Epidemic:
    """Everything about the epidemic that the plan does not change."""
    found, region = seasonal.epidemic(scenario), scenario.place
    if region.document.spread.infection_level is None:
        return found
    found = _at_levels(found, drawn_levels(region, scenario.seed, scenario.runs))
    factor = _more_transmission(region, scenario.seed, scenario.runs, scenario.days)
    return found._replace(rate=found.rate * factor)


def drawn_levels(region: Region, seed: int, runs: int) -> Array:
    """[run], a multiple of the disease's infections. Its logarithm is a triangle."""
    corners = np.log(region.document.spread.infection_level or (1, 1, 1)).tolist()
    u = np.random.default_rng([seed, LEVEL_STREAM]).random(runs)
    return np.exp(vaccine.triangular(corners, u))


def _at_levels(found: Epidemic, levels: Array) -> Epidemic:
    before = found.states[np.arange(len(levels)) % len(found.states)]
    states, scaled = before.copy(), [*range(EXPOSED, SYMPTOMATIC + 1), RECOVERED]
    states[..., scaled] = np.round(before[..., scaled] * levels[:, None, None, None])
    states[..., SUSCEPTIBLE] -= (states - before).sum(axis=-1)
    return found._replace(
        states=seasonal.within_each_group(states),
        severity=found.severity / levels,
        imports=found.imports * levels,
    )


@cached_by_region(8)
def _more_transmission(region: Region, seed: int, runs: int, days: int) -> Array:
    """[day, run]. The twin steps each run at both levels, and steers its own after the other."""
    usual, levels = (
        seasonal.usual_scenario(region, seed, runs, days),
        drawn_levels(region, seed, runs),
    )
    plain = seasonal.epidemic(usual)
    plan = plan_of(usual, plain, doses.schedule(usual), vaccine.effects(usual), True)
    both = plain, _at_levels(plain, levels)
    people = [people_of(usual, each, np.float32) for each in both]
    courses = [course_of(usual, each) for each in both]
    blocks, bands, disease = len(people[0]), len(region.age_bands), region.disease
    record = np.zeros((days, DEATHS + bands, blocks, LANES), np.float32)
    exposure = np.zeros((days // 7 + 1, bands, blocks, LANES), np.float32)
    scratch = np.zeros((bands, LANES), np.float32)
    ratios = np.stack([disease.admission_ratio_high_risk, disease.admission_ratio_low_risk], 1)
    factor = np.ones((blocks, days, LANES))
    for day in range(0, days, 7):
        week = day, min(day + 7, days)
        steer = _steering(people[0], people[1], in_blocks(levels), ratios.reshape(-1, 1))
        factor[:, slice(*week)] = steer
        courses[1].transmission_rate[:, slice(*week)] *= steer
        for held, course in zip(people, courses, strict=True):
            kernel.advance(held, record, exposure, scratch, course, plan, (0, blocks), week)
    return factor.transpose(1, 0, 2).reshape(days, -1)[:, :runs]


def _steering(
    plain: NDArray[np.float32], own: NDArray[np.float32], levels: Array, gravity: Array
) -> Array:
    """[block, 1, lane]: make up for those who are no longer susceptible, and for any gap so far."""

    def by_group(people: NDArray[np.float32], compartment: int) -> Array:
        return np.asarray(people[:, :, :, compartment].sum(axis=2, dtype=float) + 1e-3)

    def total(values: Array) -> Array:
        return np.asarray(values.sum(axis=1, keepdims=True) + 1e-12)

    infected = by_group(plain, EXPOSED)
    still_open = by_group(own, SUSCEPTIBLE) / by_group(plain, SUSCEPTIBLE)
    gap = levels * total(gravity * infected) / total(gravity * by_group(own, EXPOSED))
    correction = np.clip(gap**GAIN, 1 / MOST_CORRECTION, MOST_CORRECTION)
    return np.asarray(correction * total(infected) / total(infected * still_open.clip(0.05)))
