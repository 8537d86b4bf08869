"""Step a scenario's epidemic on threads, with any plan or with none."""

from collections.abc import Callable
from concurrent.futures import Executor
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.rollout.doses import Schedule, vaccine, without_plan
from model.rollout.engines import kernel
from model.rollout.engines.layout import aligned_zeros, course_of, people_of, plan_of, tracked_by
from model.rollout.engines.levels import epidemic
from model.rollout.inputs.scenario import Scenario
from model.simd import LANES
from model.states import (
    DEATHS,
    MOVES,
    VACCINE_STATES,
)

Counts = kernel.Tallies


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


class Simulation:
    """One epidemic, ready to be stepped with any plan or with none."""

    def __init__(self, scenario: Scenario, expected: bool = False) -> None:
        """`expected` chooses the twin."""
        self.scenario, self.dtype = scenario, np.float32 if expected else np.int32
        self.epidemic = epidemic(scenario)
        self.course = course_of(scenario, self.epidemic)

    def first_day(self) -> History:
        people = people_of(self.scenario, self.epidemic, self.dtype)
        blocks, bands = len(people), len(self.scenario.place.age_bands)
        record: Counts = np.zeros((0, DEATHS + bands, blocks, LANES), self.dtype)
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
            return plan._replace(tracked=tracked_by(scenario, vaccine.effects(scenario)))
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
        return plan_of(scenario, self.epidemic, schedule, effects, vaccinating)

    def start(
        self, history: History, plan: kernel.Plan, stop_day: int, pool: Executor, parts: int
    ) -> Callable[[], History]:
        """Begin to extend a copy of `history`. Call the result to wait for it."""
        people = aligned_zeros(history.people.shape, self.dtype)
        record = aligned_zeros((stop_day, *history.record.shape[1:]), self.dtype)
        first_day = len(history.record)
        exposure = aligned_zeros((-(-stop_day // 7), *history.exposure.shape[1:]), np.float32)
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
