"""Lay a scenario out for the kernel, and step it on threads."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.rollout.doses import Schedule, vaccine, without_plan
from model.rollout.engines import kernel
from model.rollout.epidemic.disease import hospital_exit_rates, symptomatic_exit_rates
from model.rollout.epidemic.seasonal import epidemic
from model.rollout.epidemic.transmission import steps_by_day
from model.rollout.inputs.scenario import Scenario
from model.sampling import run_keys
from model.simd import LANES
from model.states import (
    BASELINE_STREAM,
    DEATHS,
    EXPOSED,
    MOVES,
    OLDER_AGE,
    PLAN_STREAM,
    RECOVERED,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    UNVACCINATED,
    VACCINE_STATES,
)

Counts = NDArray[np.int32]


class History(NamedTuple):
    """Every run up to the start of some day."""

    people: Counts  # [block, group, vaccine state, compartment, lane]
    record: Counts  # [day, row, block, lane]
    exposure: NDArray[np.float32]  # [day // 7, band, block, lane], the summed force of infection

    def by_run(self, runs: int) -> Counts:
        """The record as [day, row, run]."""
        return self.record.reshape(*self.record.shape[:2], -1)[:, :, :runs]

    def exposure_by_run(self, runs: int) -> NDArray[np.float32]:
        return self.exposure.reshape(*self.exposure.shape[:2], -1)[:, :, :runs]


def aligned_zeros(shape: tuple[int, ...]) -> Counts:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    spare = np.zeros(size + 16, np.int32)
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


def _tracked(scenario: Scenario, effects: vaccine.Effects) -> int:
    """How many compartments, from the first, must remember who is vaccinated."""
    if scenario.infection_waning_days:
        return RECOVERED + 1
    if (effects.transmission != 1).any() or (effects.admission != 1).any():
        return SYMPTOMATIC + 1
    return (SUSCEPTIBLE if scenario.protection == "infection" else EXPOSED) + 1


class Simulation:
    """One epidemic, ready to be stepped with any plan or with none."""

    def __init__(self, scenario: Scenario) -> None:
        region, disease = scenario.place, scenario.place.disease
        self.scenario = scenario
        self.epidemic = epidemic(scenario)
        band_size = np.maximum(region.regroup(region.age_bands), 1)
        self.course = kernel.Course(
            mixing=(self.epidemic.contacts / band_size).astype(np.float32),
            transmission_rate=in_blocks(self.epidemic.rate.T),
            imports=in_blocks(self.epidemic.imports.T),
            severity=in_lanes(self.epidemic.severity),
            hospital_exits=hospital_exit_rates(region).astype(np.float32),
            first_older_group=sum(group.ages[0] < OLDER_AGE for group in region.groups),
            latent_exit_rate=disease.latent_exit_rate,
            symptom_onset_rate=disease.symptom_onset_rate,
            asymptomatic_recovery_rate=disease.asymptomatic_recovery_rate,
            waning_rate=1 / (scenario.infection_waning_days or np.inf),
            asymptomatic_infectiousness=disease.asymptomatic_infectiousness,
            presymptomatic_infectiousness=disease.presymptomatic_infectiousness,
        )

    def first_day(self) -> History:
        blocks, region = len(self.course.transmission_rate), self.scenario.place
        states = self.epidemic.states
        if region.has_earlier_doses:
            states = pooled(states, _tracked(self.scenario, vaccine.effects(self.scenario)))
        people = in_blocks(states[np.arange(self.scenario.runs) % len(states)], np.int32)
        people = people.reshape(blocks, *states.shape[1:], LANES)
        bands = len(region.age_bands)
        record = np.zeros((0, DEATHS + bands, blocks, LANES), np.int32)
        return History(people, record, np.zeros((0, bands, blocks, LANES), np.float32))

    def no_vaccine(self) -> kernel.Plan:
        """No doses but those that the region records."""
        scenario = self.scenario
        if scenario.place.has_earlier_doses:
            return self._plan(scenario, without_plan(scenario), vaccine.effects(scenario), False)
        return self.nobody_protected()

    def nobody_protected(self) -> kernel.Plan:
        """No doses at all, and no protection for those who start vaccinated."""
        scenario, nothing_gained = self.scenario, vaccine.no_effects(self.scenario)
        if scenario.place.starts_vaccinated:
            plan = self._plan(scenario, without_plan(scenario), nothing_gained, False)
            return plan._replace(tracked=_tracked(scenario, vaccine.effects(scenario)))
        shape = (scenario.days, len(scenario.place.groups))
        nothing = Schedule(
            np.zeros((*shape, len(MOVES)), np.int32),
            np.zeros((shape[0] + 1, shape[1], VACCINE_STATES), np.int32),
            np.zeros(scenario.days, np.int64),
        )
        return self._plan(scenario, nothing, nothing_gained, vaccinating=False)._replace(tracked=1)

    def plan(self, scenario: Scenario, schedule: Schedule) -> kernel.Plan:
        return self._plan(scenario, schedule, vaccine.effects(scenario), vaccinating=True)

    def _plan(
        self, scenario: Scenario, schedule: Schedule, effects: vaccine.Effects, vaccinating: bool
    ) -> kernel.Plan:
        region = scenario.place
        stream = PLAN_STREAM if vaccinating and not scenario.matched_chance else BASELINE_STREAM
        vaccinating = vaccinating or region.has_earlier_doses
        return kernel.Plan(
            keys=in_blocks(run_keys(scenario.seed, stream, scenario.runs), np.int32),
            steps=steps_by_day(scenario, self.epidemic.highest_force, vaccinating),
            moves=schedule.moves,
            headcount=schedule.headcount,
            infection_risk=in_lanes(effects.infection),
            symptomatic_share=in_lanes(region.disease.symptomatic_share * effects.symptoms),
            transmission_risk=effects.transmission.astype(np.float32),
            symptomatic_exits=symptomatic_exit_rates(region, effects.admission).astype(np.float32),
            tracked=_tracked(scenario, effects) if vaccinating else 1,
        )

    def start(
        self, history: History, plan: kernel.Plan, stop_day: int, pool: Executor, parts: int
    ) -> Callable[[], History]:
        """Begin to extend a copy of `history`. Call the result to wait for it."""
        people = aligned_zeros(history.people.shape)
        record = aligned_zeros((stop_day, *history.record.shape[1:]))
        first_day = len(history.record)
        exposure = aligned_zeros((-(-stop_day // 7), *history.exposure.shape[1:])).view(np.float32)
        people[:], record[:first_day], exposure[: len(history.exposure)] = history
        edges = np.unique(np.linspace(0, len(people), parts + 1).astype(int)).tolist()
        bands = len(self.scenario.place.age_bands)
        tasks = [
            pool.submit(
                kernel.advance,
                people,
                record,
                exposure,
                np.empty((bands, LANES), np.float32),
                self.course,
                plan,
                blocks,
                (first_day, stop_day),
            )
            for blocks in pairwise(edges)
        ]

        def finished() -> History:
            for task in tasks:
                task.result()
            return History(people, record, exposure)

        return finished
