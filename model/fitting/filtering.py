"""The particle filter: step a week, weigh each particle by that week's counts, and resample."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from model.errors import InputError
from model.fields import Number, read_fields
from model.fitting import noise
from model.fitting.particles import Dynamics, Indices, Particles, Path
from model.fitting.series import Series, Week
from model.region import Region
from model.rollout import doses
from model.rollout.disease import Array
from model.rollout.scenario import EARLIER_DOSE_KEYS, Scenario
from model.rollout.states import FILTER_STREAM

PARTICLES = 4096
ASSUMABLE_KEYS = (*EARLIER_DOSE_KEYS, "infection_waning_days")
LEAST_MEAN = 0.002  # admissions a day, so that no count is impossible

Progress = Callable[[float], None]


class Update(NamedTuple):
    """One week of the filter. Arrays have the particle last."""

    week: Week
    ahead: Array  # the mean of each count, as it stood before any of the week's counts was seen
    ahead_noise: Array  # log chances of `noise.SPREADS`, likewise
    survivors: Indices  # which of those particles were kept; all that follows is for them
    path: Path
    particles: Particles  # at the end of the week; the filter goes on to change them
    noise: Array
    weekday_effect: Array  # indexed by day % 7
    effective: float  # the number of equally weighted particles that the week's weights are worth


class Filter:
    def __init__(
        self,
        region: Region,
        series: Series,
        seed: int,
        assume: Mapping[str, Any] | None,
        pool: Executor,
        threads: int,
    ) -> None:
        self.series = series
        self.scenario = _scenario(region, series.days, seed, assume or {})
        self.schedule = self.doses_before(series.days)
        self.dynamics = Dynamics(self.scenario, self.schedule, pool, threads)

    def date_of(self, day: int) -> date:
        return self.scenario.place.start_date + timedelta(day)

    def doses_before(self, day: int) -> doses.Schedule:
        return doses.without_plan(self.scenario, self.date_of(day))

    def means(self, days: range, admissions: Array, weekday_effect: Array) -> Array:
        """The mean of each reported count, from [day, particle] admissions."""
        daily = admissions + LEAST_MEAN
        if self.series.daily:
            return np.asarray(daily * weekday_effect[np.array(days) % 7, None])
        return np.asarray(daily.sum(axis=0, keepdims=True))

    def run(self, progress: Progress) -> Iterator[Update]:
        """Nothing in an update depends on a later week, once the first count has been seen."""
        rng = np.random.default_rng([self.scenario.seed, FILTER_STREAM])
        weeks = self.series.weeks
        first = next(week for week in weeks if week.days_seen)
        level = ((first.total or 0) + 0.5) * 7 / first.days_seen
        progress(0)
        particles = self.dynamics.first_day(PARTICLES, level, rng)
        chances = np.tile(noise.PRIOR_LOG_ODDS[:, None], PARTICLES)
        effect = np.ones(7)
        for done, week in enumerate(weeks, 1):
            path = self.dynamics.advance(particles, week.days, self.schedule, rng)
            means, before = self.means(week.days, path.admissions, effect), noise.faded(chances)
            chances, log_weights = noise.normalised(before + noise.log_likelihood(week, means))
            weights = np.exp(noise.normalised(log_weights)[0])
            kept = systematic(weights, PARTICLES, rng)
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


def checked_threads(threads: int) -> int:
    specs = {"threads": Number("", "", 1, 1024, whole=True)}
    return read_fields(specs, {"threads": threads})["threads"]


def _scenario(region: Region, days: int, seed: int, assume: Mapping[str, Any]) -> Scenario:
    """The fitted period. Every week is a school week: the drift stands in for the calendar."""
    if unknown := [str(key) for key in assume if key not in ASSUMABLE_KEYS]:
        message = f"A fit does not use this. Give any of {', '.join(ASSUMABLE_KEYS)}."
        raise InputError(dict.fromkeys(unknown, message))
    disease = region.disease
    ratios = disease.admission_ratio_high_risk + disease.admission_ratio_low_risk
    if not disease.symptomatic_share or not any(ratios):
        raise InputError({"region": "Its disease admits nobody, so admissions cannot be fitted."})
    period = region.replace(
        calendar={},
        end_date=region.start_date + timedelta(days - 1),
        decision_date=region.start_date,
    )
    return Scenario(region=period, runs=1, seed=seed, **assume)
