"""The particle filter: step a week, weigh each particle by that week's counts, and resample."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.fitting import noise
from model.fitting.particles import Indices, Path
from model.fitting.series import Series, Week
from model.observed import Fitted
from model.rollout import doses
from model.rollout.inputs.scenario import Scenario
from model.states import FILTER_STREAM

PARTICLES = 4096
SAVED_STATES = 200
LEAST_MEAN = 0.002  # admissions a day, so that no count is impossible

Progress = Callable[[float], None]


class Update(NamedTuple):
    """One week of the filter. Arrays have the particle last."""

    week: Week
    ahead: Array  # the mean of each count, as it stood before any of the week's counts was seen
    ahead_noise: Array  # log chances of `noise.SPREADS`, likewise
    survivors: Indices  # which of those particles were kept; all that follows is for them
    path: Path
    particles: Any  # the filter's own kind, at the end of the week; it goes on to change them
    noise: Array
    weekday_effect: Array  # indexed by day % 7
    effective: float  # the number of equally weighted particles that the week's weights are worth


class Filter(ABC):
    """What both kinds of epidemic share. Particles have a length, and `take` some of themselves."""

    def __init__(self, series: Series, scenario: Scenario) -> None:
        self.series, self.scenario, self.seed = series, scenario, scenario.seed
        self.schedule = doses.without_plan(scenario, self.date_of(series.days))

    @abstractmethod
    def first_day(self, rng: np.random.Generator) -> Any: ...

    @abstractmethod
    def advance(self, particles: Any, days: range, rng: np.random.Generator) -> Path:
        """Step through up to a week of the fitted period, in place."""

    @abstractmethod
    def project(
        self, particles: Any, spans: list[range], rng: np.random.Generator, as_planned: bool
    ) -> Iterator[Array]:
        """[day, particle] admissions in each span, as the fit or as a plan would go on."""

    @abstractmethod
    def immunity(self, update: Update) -> Array:
        """[(recovered, recovered or shielded by vaccine), particle], as shares."""

    @abstractmethod
    def saved_states(self, last: Update, rng: np.random.Generator) -> Fitted:
        """In random order, so that the first few runs of a plan are a fair sample too."""

    def date_of(self, day: int) -> date:
        return self.scenario.place.start_date + timedelta(day)

    def headcount(self) -> NDArray[Any]:
        """[group, vaccine state] on the day after the last count."""
        return np.asarray(self.schedule.headcount[self.series.days])

    def means(self, days: range, admissions: Array, weekday_effect: Array) -> Array:
        """The mean of each count once it is complete, from [day, particle] admissions."""
        daily = admissions / self.series.observed.per_count + LEAST_MEAN
        if self.series.daily:
            return np.asarray(daily * weekday_effect[np.array(days) % 7, None])
        return np.asarray(daily.sum(axis=0, keepdims=True))

    def scale_errors(self, count: int, rng: np.random.Generator) -> Array:
        """The place's admissions over those that its counts imply: 1, unless they are estimated."""
        estimate = self.series.observed.estimate
        return rng.lognormal(0, estimate.scale_doubt, count) if estimate else np.ones(count)

    def run(self, progress: Progress) -> Iterator[Update]:
        """Nothing in an update depends on a later week, once the first count has been seen."""
        rng, weeks = np.random.default_rng([self.seed, FILTER_STREAM]), self.series.weeks
        progress(0)
        particles = self.first_day(rng)
        count, effect = len(particles), np.ones(7)
        chances = np.tile(noise.PRIOR_LOG_ODDS[:, None], count)
        for done, week in enumerate(weeks, 1):
            path = self.advance(particles, week.days, rng)
            means, before = self.means(week.days, path.admissions, effect), noise.faded(chances)
            if week.shortfall.any():
                means *= np.exp(-week.shortfall[:, None] * rng.exponential(size=count))
            chances, log_weights = noise.normalised(before + noise.log_likelihood(week, means))
            weights = np.exp(noise.normalised(log_weights)[0])
            kept = systematic(weights, count, rng)
            particles, chances = particles.take(kept), chances[:, kept]
            if self.series.daily:
                effect = noise.weekday_effect(np.concatenate([w.counts for w in weeks[:done]]))
            path = Path(*(each[:, kept] for each in path))
            effective = float(1 / (weights**2).sum())
            yield Update(week, means, before, kept, path, particles, chances, effect, effective)
            progress(done / len(weeks))


def systematic(weights: Array, count: int, rng: np.random.Generator) -> Indices:
    """Indices drawn in proportion to `weights`, with the least chance that is still fair."""
    points = (rng.random() + np.arange(count)) / count
    return np.minimum(np.searchsorted(weights.cumsum(), points), len(weights) - 1)
