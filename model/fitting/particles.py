"""Many copies of an epidemic, each with its own drifting transmission, stepped by the kernel."""

from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.compiling import kernel as compiled
from model.fitting.draws import binomials
from model.rollout.doses import Schedule, vaccine
from model.rollout.engines import kernel
from model.rollout.engines.layout import aligned_zeros, in_blocks, pooled
from model.rollout.engines.simulation import Simulation
from model.rollout.epidemic.disease import school_week_contacts
from model.rollout.epidemic.reproduction import spreading_weights
from model.rollout.epidemic.seeding import steady_infections
from model.rollout.epidemic.transmission import steps_by_day
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.starting import starting_states
from model.seasons.mean_field import leading_vector
from model.simd import LANES
from model.states import (
    DEAD,
    DEATHS,
    EXPOSED,
    HOSPITALISED,
    RECOVERED,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    UNVACCINATED,
)

Counts = NDArray[np.int32]
Indices = NDArray[np.int64]

# The log of transmission takes a random step each day, and is drawn back to the level at which
# the reproduction number is 1. The size of the steps itself wanders, so that a new variant or a
# lockdown can be followed. These were settled on Austin and on simulated epidemics.
DAILY_STEP = 0.05
RETURN_DAYS = 25
STEP_SIZE_SPREAD = 0.6  # of its log
STEP_SIZE_MEMORY = 0.8  # from one week to the next
# Spreads of the logs, on the first day.
FIRST_NUMBER_SPREAD = 0.25
FIRST_INFECTIONS_SPREAD = 0.3

NUMBER_LIMITS = (0.1, 8.0)
# Without infections from outside, every copy of a small town would die out between cases.
WEEKLY_IMPORTS, WEEKLY_IMPORTS_PER_PERSON = 0.5, 2e-6


@dataclass
class Particles:
    people: Counts  # [block, group, vaccine state, compartment, lane]
    log_rate: Array  # [particle], transmission per contact
    log_step_size: Array  # [particle], relative to DAILY_STEP

    def __len__(self) -> int:
        return len(self.log_rate)

    def take(self, chosen: Indices) -> "Particles":
        """Copies of some particles. Their number must be a multiple of `LANES`."""
        people = aligned_zeros((len(chosen) // LANES, *self.people.shape[1:]))
        _gather(
            self.people.reshape(len(self.people), -1, LANES),
            chosen,
            people.reshape(len(people), -1, LANES),
        )
        return Particles(people, self.log_rate[chosen], self.log_step_size[chosen])

    def compartment(self, index: int) -> Counts:
        """[particle, group, vaccine state]."""
        lanes_second = np.moveaxis(self.people[:, :, :, index], -1, 1)
        return lanes_second.reshape(len(self), *lanes_second.shape[2:])


@compiled("simd.py")
def _gather(source: Counts, chosen: Indices, target: Counts) -> None:
    for at in range(len(chosen)):
        block, lane = divmod(chosen[at], LANES)
        for cell in range(source.shape[1]):
            target[at // LANES, cell, at % LANES] = source[block, cell, lane]


class Path(NamedTuple):
    """What each particle did over some days, as [day, particle]."""

    admissions: Array  # expected, given the people with symptoms
    reproduction_number: Array


class Dynamics:
    """The scenario's epidemic, with the vaccine's efficacies at their medians."""

    def __init__(self, scenario: Scenario, schedule: Schedule, pool: Executor, parts: int) -> None:
        self.region, self.pool, self.parts = scenario.place, pool, parts
        self.effects = vaccine.median_effects(scenario)
        simulation = Simulation(scenario)
        self.course = simulation.course
        # Every living compartment keeps its vaccine state, as a later plan may need any of them.
        self.plan = simulation.plan(scenario, schedule)._replace(
            steps=steps_by_day(scenario, np.zeros(1), vaccinating=False), tracked=RECOVERED + 1
        )

    def first_day(
        self, count: int, weekly_admissions: float, rng: np.random.Generator
    ) -> Particles:
        """The region's immunity, with infections that would give about these admissions."""
        region, states = self.region, starting_states(self.region)
        infected = slice(EXPOSED, HOSPITALISED + 1)
        states[..., SUSCEPTIBLE] += states[..., infected].sum(axis=-1)
        states[..., infected] = 0
        shape, admitted = steady_infections(
            region, states[..., SUSCEPTIBLE].mean(axis=0), self.effects, region.reproduction_number
        )
        size = weekly_admissions / max(admitted, 1e-9)
        sizes = size * rng.lognormal(0, FIRST_INFECTIONS_SPREAD, count)[:, None, None]
        people = pooled(states, self.plan.tracked).astype(np.int32)[np.arange(count) % len(states)]
        for stage in range(EXPOSED, HOSPITALISED + 1):
            left = people[..., SUSCEPTIBLE]
            chance = np.minimum(sizes * shape[..., stage] / np.maximum(left, 1), 0.2)
            people[..., stage] = binomials(left, chance, rng)
            left -= people[..., stage]
        blocks = aligned_zeros((count // LANES, *people.shape[1:], LANES))
        blocks[:] = in_blocks(people, np.int32).reshape(blocks.shape)
        particles = Particles(blocks, np.zeros(count), rng.normal(0, STEP_SIZE_SPREAD, count))
        numbers = rng.normal(np.log(region.reproduction_number), FIRST_NUMBER_SPREAD, count)
        particles.log_rate = numbers - np.log(self.per_unit_rate(particles))
        return particles

    def per_unit_rate(self, particles: Particles) -> Array:
        """Each particle's reproduction number at a transmission rate of 1, and at least 1.

        To first order around the mean particle, which saves an eigenvalue problem for each.
        """
        weights = spreading_weights(self.region, particles.compartment(SUSCEPTIBLE), self.effects)
        contacts = school_week_contacts(self.region)
        matrix = contacts * weights.mean(axis=0)
        left, right = (leading_vector(each) for each in (matrix.T, matrix))
        slopes = (left @ contacts) * right / max(float(left @ right), 1e-12)
        return np.asarray(np.maximum((weights * slopes).sum(axis=1), 1))

    def immunity(self, particles: Particles) -> tuple[Array, Array]:
        """Shares of the living: recovered, and recovered or shielded from infection by vaccine."""
        people = particles.people.sum(axis=1)
        protection = np.maximum(1 - np.repeat(self.effects.infection[0], 2, axis=0), 0)
        living = np.maximum(people[:, :, :DEAD].sum(axis=(1, 2)), 1)
        recovered = people[:, :, RECOVERED].sum(axis=1)
        shielded = (particles.people[:, :, :, SUSCEPTIBLE] * protection[:, :, None]).sum((1, 2))
        return (recovered / living).ravel(), ((recovered + shielded) / living).ravel()

    def advance(
        self,
        particles: Particles,
        days: range,
        schedule: Schedule,
        rng: np.random.Generator,
        drifting: bool = True,
    ) -> Path:
        """Step through up to a week, in place."""
        count = len(particles)
        self._import(particles, len(days), rng)
        fresh = STEP_SIZE_SPREAD * np.sqrt(1 - STEP_SIZE_MEMORY**2) * rng.normal(size=count)
        particles.log_step_size = STEP_SIZE_MEMORY * particles.log_step_size + fresh
        step_size = DAILY_STEP * np.exp(particles.log_step_size)
        before = np.log(self.per_unit_rate(particles))
        log_rates, admitting = [], [self._admissions_a_day(particles)]
        for day in days:
            if drifting:
                number = (particles.log_rate + before) * (1 - 1 / RETURN_DAYS)
                number += step_size * rng.normal(size=count)
                particles.log_rate = np.clip(number, *np.log(NUMBER_LIMITS)) - before
            self._step(particles, day, schedule, rng)
            log_rates.append(particles.log_rate)
            admitting.append(self._admissions_a_day(particles))
        per_unit = np.linspace(before, np.log(self.per_unit_rate(particles)), len(days) + 1)[:-1]
        # A day's two steps see the people at its start and at midday.
        admissions = 0.75 * np.array(admitting[:-1]) + 0.25 * np.array(admitting[1:])
        return Path(admissions, np.exp(np.array(log_rates) + per_unit))

    def _admissions_a_day(self, particles: Particles) -> Array:
        ill = particles.people[:, :, :, SYMPTOMATIC].astype(np.float32)
        rates = self.plan.symptomatic_exits[..., 0]
        return np.asarray(np.einsum("bgvl,gv->bl", ill, rates), float).ravel()

    def _import(self, particles: Particles, days: int, rng: np.random.Generator) -> None:
        weekly = WEEKLY_IMPORTS + WEEKLY_IMPORTS_PER_PERSON * self.region.population
        unvaccinated = particles.people[:, :, UNVACCINATED]
        group = unvaccinated[0, :, SUSCEPTIBLE, 0].argmax()
        left = unvaccinated[:, group, SUSCEPTIBLE]
        caught = np.minimum(rng.poisson(weekly * days / 7, left.shape), left).astype(np.int32)
        left -= caught
        unvaccinated[:, group, EXPOSED] += caught

    def _step(
        self, particles: Particles, day: int, schedule: Schedule, rng: np.random.Generator
    ) -> None:
        """The kernel sees each day as a period of its own, with new keys, so copies part ways."""
        blocks, bands = len(particles.people), len(self.region.age_bands)
        share = self.region.disease.symptomatic_share * self.effects.symptoms
        silent = self.region.disease.asymptomatic_infectiousness * self.effects.silent
        # The kernel checks no bounds: whatever it reads by block must be given for every block.
        lanes = (blocks, 1, 1, LANES)
        course = self.course._replace(
            mixing=self.course.mixing[day % 7 : day % 7 + 1],
            transmission_rate=np.exp(particles.log_rate).astype(np.float32).reshape(-1, 1, LANES),
            imports=np.zeros((blocks, 1, LANES), np.float32),
            severity=np.ones((blocks, LANES), np.float32),
            counted=np.ones((blocks, bands, LANES), np.float32),
        )
        plan = self.plan._replace(
            keys=rng.integers(-(2**31), 2**31, (blocks, 2, LANES), np.int32),
            moves=schedule.moves[day : day + 1],
            headcount=schedule.headcount[day : day + 2],
            infection_risk=np.tile(self.effects.infection[..., None].astype(np.float32), lanes),
            symptomatic_share=np.tile(share[..., None].astype(np.float32), lanes),
            silent_infectiousness=np.tile(silent[..., None].astype(np.float32), lanes),
        )
        record = aligned_zeros((1, DEATHS + bands, blocks, LANES))
        exposure = np.zeros((1, bands, blocks, LANES), np.float32)

        def run(part: tuple[int, int]) -> None:
            scratch = np.empty((bands, LANES), np.float32)
            kernel.advance(particles.people, record, exposure, scratch, course, plan, part, (0, 1))

        edges = [blocks * part // self.parts for part in range(self.parts + 1)]
        list((self.pool.map if self.parts > 1 else map)(run, pairwise(edges)))
