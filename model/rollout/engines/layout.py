"""Lay an epidemic and a dose schedule out as the kernel reads them, in blocks of runs."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from model.rollout.doses import Schedule, vaccine
from model.rollout.engines import kernel
from model.rollout.epidemic.disease import (
    counted_illness,
    hospital_exit_rates,
    symptomatic_exit_rates,
)
from model.rollout.epidemic.transmission import Epidemic, steps_by_day
from model.rollout.inputs.scenario import Scenario
from model.sampling import run_keys
from model.simd import LANES
from model.states import (
    ASYMPTOMATIC,
    BASELINE_STREAM,
    EXPOSED,
    OLDER_AGE,
    PLAN_STREAM,
    RECOVERED,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    UNVACCINATED,
)


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike = np.int32) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    spare = np.zeros(size + 16, dtype)
    skip = -spare.ctypes.data % 64 // 4
    return spare[skip : skip + size].reshape(shape)


def in_blocks(by_run: NDArray[Any], dtype: type = np.float32) -> NDArray[Any]:
    """[run, item] -> [block, item, lane]. Spare lanes repeat the first runs."""
    blocks = -(-len(by_run) // LANES)
    padded = by_run[np.arange(blocks * LANES) % len(by_run)].reshape(blocks, LANES, -1)
    return np.ascontiguousarray(padded.transpose(0, 2, 1), dtype)


def in_lanes(by_run: NDArray[Any]) -> NDArray[np.float32]:
    """[run, ...] -> [block, ..., lane]."""
    return in_blocks(by_run).reshape(-1, *by_run.shape[1:], LANES)


def pooled(people: NDArray[np.int64], tracked: int) -> NDArray[np.int64]:
    """[..., vaccine state, compartment], with the untracked held as the kernel holds them."""
    held = people.copy()
    held[..., tracked:] = 0
    held[..., UNVACCINATED, tracked:] = people[..., tracked:].sum(axis=-2)
    return held


def tracked_by(scenario: Scenario, effects: vaccine.Effects) -> int:
    """How many compartments, from the first, must remember who is vaccinated."""
    if scenario.infection_waning_days:
        return RECOVERED + 1
    if (effects.transmission != 1).any() or (effects.admission != 1).any():
        return SYMPTOMATIC + 1
    if (effects.silent != 1).any():
        return ASYMPTOMATIC + 1
    return (SUSCEPTIBLE if scenario.protection == "infection" else EXPOSED) + 1


def people_of(scenario: Scenario, epidemic: Epidemic, dtype: type) -> NDArray[Any]:
    """[block, group, vaccine state, compartment, lane] on the first day."""
    states = epidemic.states
    if scenario.place.has_earlier_doses:
        states = pooled(states, tracked_by(scenario, vaccine.effects(scenario)))
    people = in_blocks(states[np.arange(scenario.runs) % len(states)], dtype)
    return people.reshape(-1, *states.shape[1:], LANES)


def course_of(scenario: Scenario, epidemic: Epidemic) -> kernel.Course:
    region, disease = scenario.place, scenario.place.disease
    band_size = np.maximum(region.regroup(region.age_bands), 1)
    counted = counted_illness(region, epidemic.severity)
    return kernel.Course(
        mixing=(epidemic.contacts / band_size).astype(np.float32),
        transmission_rate=in_blocks(epidemic.rate.T),
        imports=in_blocks(epidemic.imports.T),
        severity=in_lanes(epidemic.severity),
        counted=in_lanes(counted),
        counts_all=bool((counted == 1).all()),
        hospital_exits=hospital_exit_rates(region).astype(np.float32),
        first_older_group=sum(group.ages[0] < OLDER_AGE for group in region.groups),
        latent_exit_rate=disease.latent_exit_rate,
        symptom_onset_rate=disease.symptom_onset_rate,
        asymptomatic_recovery_rate=disease.asymptomatic_recovery_rate,
        waning_rate=1 / (scenario.infection_waning_days or np.inf),
        presymptomatic_infectiousness=disease.presymptomatic_infectiousness,
    )


def plan_of(
    scenario: Scenario,
    epidemic: Epidemic,
    schedule: Schedule,
    effects: vaccine.Effects,
    vaccinating: bool,
) -> kernel.Plan:
    region, disease = scenario.place, scenario.place.disease
    stream = PLAN_STREAM if vaccinating and not scenario.matched_chance else BASELINE_STREAM
    vaccinating = vaccinating or region.has_earlier_doses
    return kernel.Plan(
        keys=in_blocks(run_keys(scenario.seed, stream, scenario.runs), np.int32),
        steps=steps_by_day(scenario, epidemic.highest_force, vaccinating),
        moves=schedule.moves,
        headcount=schedule.headcount,
        infection_risk=in_lanes(effects.infection),
        symptomatic_share=in_lanes(disease.symptomatic_share * effects.symptoms),
        silent_infectiousness=in_lanes(disease.asymptomatic_infectiousness * effects.silent),
        transmission_risk=effects.transmission.astype(np.float32),
        symptomatic_exits=symptomatic_exit_rates(region, effects.admission).astype(np.float32),
        tracked=tracked_by(scenario, effects) if vaccinating else 1,
    )
