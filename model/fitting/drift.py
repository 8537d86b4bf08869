"""The filter for a disease with no season: the kernel itself, with transmission that drifts."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.fitting.filtering import PARTICLES, SAVED_STATES, Filter, Update
from model.fitting.particles import NUMBER_LIMITS, Dynamics, Particles, Path
from model.fitting.series import Series
from model.observed import Fitted
from model.region import Region
from model.rollout import doses
from model.rollout.epidemic.reproduction import per_unit_rate
from model.rollout.inputs.scenario import Scenario
from model.states import COMPARTMENTS, DEAD, EXPOSED, HOSPITALISED, RECOVERED, SUSCEPTIBLE


class DriftFilter(Filter):
    def __init__(
        self,
        region: Region,
        series: Series,
        seed: int,
        assume: Mapping[str, Any],
        pool: Executor,
        threads: int,
    ) -> None:
        # Every week is a school week: the drift stands in for the calendar.
        period = region.replace(
            calendar={},
            end_date=region.start_date + timedelta(series.days - 1),
            decision_date=region.start_date,
        )
        super().__init__(series, Scenario(region=period, runs=1, seed=seed, **assume))
        self.dynamics = Dynamics(self.scenario, self.schedule, pool, threads)

    def first_day(self, rng: np.random.Generator) -> Particles:
        first = next(week for week in self.series.weeks if week.days_seen)
        level = ((first.total or 0) + 0.5) * 7 / first.days_seen
        return self.dynamics.first_day(PARTICLES, level * self.series.observed.per_count, rng)

    def advance(self, particles: Particles, days: range, rng: np.random.Generator) -> Path:
        return self.dynamics.advance(particles, days, self.schedule, rng)

    def project(
        self, particles: Particles, spans: list[range], rng: np.random.Generator, as_planned: bool
    ) -> Iterator[Array]:
        """It is given no dose that was recorded later."""
        schedule = doses.without_plan(self.scenario, self.date_of(spans[0].start))
        for days in spans:
            yield self.dynamics.advance(particles, days, schedule, rng, not as_planned).admissions

    def immunity(self, update: Update) -> Array:
        return np.array(self.dynamics.immunity(update.particles))

    def saved_states(self, last: Update, rng: np.random.Generator) -> Fitted:
        particles: Particles = last.particles
        chosen = rng.choice(len(particles), SAVED_STATES, replace=False)
        people = np.stack([particles.compartment(at)[chosen] for at in range(COMPARTMENTS)], -1)
        # The kernel pools the dead. They are whoever is missing from each vaccine state.
        people[..., DEAD] = self.headcount() - people[..., :DEAD].sum(axis=-1)
        scale, estimated = self.scale_errors(SAVED_STATES, rng), self.series.observed.estimated
        if estimated:
            _scale_infected(people, scale, rng)
        susceptible = people[..., SUSCEPTIBLE]
        per_unit = per_unit_rate(self.scenario.place, susceptible, self.dynamics.effects)
        numbers = np.clip(np.exp(particles.log_rate[chosen]) * per_unit, *NUMBER_LIMITS)
        return Fitted(
            reproduction_numbers=numbers.round(4).tolist(),
            people=tuple(map(tuple, Fitted.rows(people))),
            scale=scale.round(3).tolist() if estimated else (),
        )


def _scale_infected(people: NDArray[Any], factors: Array, rng: np.random.Generator) -> None:
    """In place. The susceptible make up a rise, as far as they can, and the recovered a fall."""
    for stage in range(EXPOSED, HOSPITALISED + 1):
        now = people[..., stage]
        wanted = np.floor(now * factors[:, None, None] + rng.random(now.shape))
        change = np.minimum(wanted - now, people[..., SUSCEPTIBLE]).astype(people.dtype)
        now += change
        people[..., SUSCEPTIBLE] -= np.maximum(change, 0)
        people[..., RECOVERED] -= np.minimum(change, 0)
