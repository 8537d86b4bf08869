"""Rolling projections from each past week, scored against "same as last week"."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from typing import Any

import numpy as np

from model.errors import InputError
from model.fitting import noise, scoring
from model.fitting.filtering import Filter, Progress, Update, checked_threads
from model.fitting.series import Week, series_of
from model.region import Frozen, Observed, Region
from model.rollout.disease import Array
from model.rollout.states import PROJECTION_STREAM

HORIZON_WEEKS = 4
LEAST_CHANGES = 4  # from week to week, before the baseline has intervals worth the name
PROJECTED_PARTICLES = 512
_DRAWS_EACH = 4


class Projected(Frozen):
    median: float
    lo: float
    hi: float
    wis: float


class Projection(Frozen):
    """One week's total, projected from the counts and doses up to and including `origin`."""

    origin: date
    weeks_ahead: int
    first_date: date
    observed: int
    model: Projected  # transmission drifts on, as it does in the fit
    held: Projected  # transmission stays at its fitted level, as it does in a plan
    baseline: Projected


class Score(Frozen):
    """A relative score is a total over the baseline's: below 1 is better. None if that is 0."""

    count: int
    relative_wis: float | None
    relative_wis_held: float | None
    coverage_95: float
    coverage_95_held: float
    coverage_95_baseline: float


class Backtest(Score):
    by_horizon: dict[int, Score]
    projections: tuple[Projection, ...]

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def backtest(
    region: Region,
    observed: Observed | Mapping[str, Any] | None = None,
    until: date | str | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Progress = lambda share: None,
    *,
    assume: Mapping[str, Any] | None = None,
) -> Backtest:
    """Takes the same arguments as `fit`. Only weeks with all seven days counted are scored."""
    series, threads = series_of(region, observed, until), checked_threads(threads)
    weeks = series.weeks
    totals = np.array([week.total if week.days_seen == 7 else np.nan for week in weeks], float)
    origins = {
        at
        for at in np.flatnonzero(np.isfinite(totals)).tolist()
        if np.isfinite(np.diff(totals[: at + 1])).sum() >= LEAST_CHANGES
        and np.isfinite(totals[at + 1 : at + 1 + HORIZON_WEEKS]).any()
    }
    if not origins:
        message = f"A backtest needs {LEAST_CHANGES + 2} whole weeks of counts in a row. Give more."
        raise InputError({"admissions": message})
    projections: list[Projection] = []
    with ThreadPoolExecutor(threads) as pool:
        run = Filter(region, series, seed, assume, pool, threads)
        for at, update in enumerate(run.run(progress)):
            if at in origins:
                coming = weeks[at + 1 : at + 1 + HORIZON_WEEKS]
                projections += _projections(run, update, totals[: at + 1], coming)
    horizons = sorted({each.weeks_ahead for each in projections})
    return Backtest(
        **dict(_score(projections)),
        by_horizon={h: _score([p for p in projections if p.weeks_ahead == h]) for h in horizons},
        projections=tuple(projections),
    )


def _projections(
    run: Filter, update: Update, history: Array, coming: Sequence[Week]
) -> list[Projection]:
    today = update.week.days.stop
    streams = np.random.default_rng([run.scenario.seed, PROJECTION_STREAM, today]).spawn(3)
    spans = [week.days for week in coming]
    quantiles = {
        "model": _project(run, update, spans, streams[0], drifting=True),
        "held": _project(run, update, spans, streams[1], drifting=False),
        "baseline": scoring.same_as_last_week(history, HORIZON_WEEKS, streams[2]),
    }
    return [
        Projection(
            origin=run.date_of(today - 1),
            weeks_ahead=at + 1,
            first_date=run.date_of(week.days.start),
            observed=week.total,
            **{name: _scored(each[at], week.total) for name, each in quantiles.items()},
        )
        for at, week in enumerate(coming)
        if week.days_seen == 7 and week.total is not None
    ]


def _project(
    run: Filter, update: Update, spans: Sequence[range], rng: np.random.Generator, drifting: bool
) -> Array:
    """[week ahead, level]. It is given no later count, and no dose recorded later."""
    chosen = np.arange(0, len(update.particles), len(update.particles) // PROJECTED_PARTICLES)
    particles, chances = update.particles.take(chosen), update.noise[:, chosen]
    schedule = run.doses_before(update.week.days.stop)
    quantiles = []
    for days in spans:
        path = run.dynamics.advance(particles, days, schedule, rng, drifting)
        means = np.tile(run.means(days, path.admissions, update.weekday_effect), _DRAWS_EACH)
        spreads = noise.draw_spreads(np.tile(chances, _DRAWS_EACH), rng)
        totals = noise.draw_counts(means, spreads, rng).sum(axis=0)
        quantiles.append(np.quantile(totals, scoring.LEVELS))
    return np.array(quantiles)


def _scored(quantiles: Array, observed: int) -> Projected:
    median, lo, hi = quantiles[[scoring.MEDIAN, scoring.LO, scoring.HI]].round(2).tolist()
    wis = scoring.weighted_interval_score(quantiles, observed)
    return Projected(median=median, lo=lo, hi=hi, wis=round(wis, 4))


def _score(projections: Sequence[Projection]) -> Score:
    def relative(name: str) -> float | None:
        ours, theirs = (sum(getattr(p, key).wis for p in projections) for key in (name, "baseline"))
        return round(ours / theirs, 3) if theirs else None

    def coverage(name: str) -> float:
        inside = [getattr(p, name).lo <= p.observed <= getattr(p, name).hi for p in projections]
        return round(sum(inside) / len(inside), 3)

    return Score(
        count=len(projections),
        relative_wis=relative("model"),
        relative_wis_held=relative("held"),
        coverage_95=coverage("model"),
        coverage_95_held=coverage("held"),
        coverage_95_baseline=coverage("baseline"),
    )
