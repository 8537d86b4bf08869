"""Rolling projections from each past week, scored against "same as last week"."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from model.ages import Array
from model.dates import months_later
from model.errors import InputError
from model.fitting import noise, scoring
from model.fitting.filtering import Filter, Progress, Update
from model.fitting.preparing import filter_for
from model.fitting.series import SEASON_DAYS, Week, checked, checked_day
from model.region import Frozen, Observed, Region
from model.rollout.epidemic.seasonal import whole_season
from model.states import PROJECTION_STREAM
from model.summary import band

HORIZON_WEEKS = 4
LEAST_CHANGES = 4  # from week to week, before the baseline has intervals worth the name
PROJECTED_PARTICLES = 512
_DRAWS_EACH = 4
# From a season's first day: with 1 August, November to February, and then mid-April.
ORIGIN_MONTHS, FINISHED_AFTER = range(3, 7), timedelta(weeks=37)
ENOUGH_PROJECTIONS = 20  # or else an earlier season is scored, if it has more
EARLIER_SEASONS = 5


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
    observed: int | float
    model: Projected  # transmission drifts on, as it does in the fit
    held: Projected  # as in a plan: the same for a season, and otherwise with transmission level
    baseline: Projected


class Score(Frozen):
    """A relative score is a total over the baseline's: below 1 is better. None if that is 0."""

    count: int
    relative_wis: float | None
    relative_wis_held: float | None
    coverage_95: float
    coverage_95_held: float
    coverage_95_baseline: float


class RestOfSeason(Frozen):
    """The admissions from the day after `origin` to `last_date`, in the weeks that were counted."""

    origin: date
    last_date: date
    observed: int | float
    median: float
    lo: float
    hi: float


class Backtest(Score):
    by_horizon: dict[int, Score]
    projections: tuple[Projection, ...]
    rest_of_season: tuple[RestOfSeason, ...] = ()  # for each finished season in the counts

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
    """Takes the same arguments as `fit`. Only complete weeks of seven counted days are scored.

    One to four weeks ahead is scored on the region's season or, if that is too young, the last.
    """
    counts = checked(region, observed)
    regions = [region, *_earlier_seasons(region, counts, checked_day(until))]
    projections: list[Projection] = []
    rests: list[RestOfSeason] = []
    for done, each in enumerate(regions):
        if region.is_seasonal and not _weeks_counted(counts, whole_season(each), until):
            continue

        def share(part: float, done: int = done) -> None:
            progress((done + part) / len(regions))

        with filter_for(each, counts, until, seed, threads, assume) as run:
            weekly, rest = _scored_run(run, share, by_week=len(projections) < ENOUGH_PROJECTIONS)
        projections, rests = max(projections, weekly, key=len), rest + rests
    if not projections:
        message = f"A backtest needs {LEAST_CHANGES + 2} whole weeks of counts in a row. Give more."
        raise InputError({"admissions": message})
    horizons = sorted({each.weeks_ahead for each in projections})
    return Backtest(
        **dict(_score(projections)),
        by_horizon={h: _score([p for p in projections if p.weeks_ahead == h]) for h in horizons},
        projections=tuple(projections),
        rest_of_season=tuple(rests),
    )


def projected_counts(
    run: Filter,
    update: Update,
    spans: list[range],
    rng: np.random.Generator,
    as_planned: bool = False,
) -> Iterator[Array]:
    """Draws of the count in each span to come. It is given no later count."""
    chosen = np.arange(0, len(update.particles), len(update.particles) // PROJECTED_PARTICLES)
    chances = np.tile(update.noise[:, chosen], _DRAWS_EACH)
    paths = run.project(update.particles.take(chosen), spans, rng, as_planned)
    for days, admissions in zip(spans, paths, strict=True):
        means = np.tile(run.means(days, admissions, update.weekday_effect), _DRAWS_EACH)
        yield noise.draw_counts(means, noise.draw_spreads(chances, rng), rng).sum(axis=0)


def _earlier_seasons(region: Region, counts: Observed, until: date | None) -> list[Region]:
    """The same place in each earlier season that has counts, newest first, with its usual doses."""
    if not region.is_seasonal:
        return []
    region, earlier = whole_season(region), []
    for back in range(1, EARLIER_SEASONS + 1):
        first = months_later(region.start_date, -12 * back)
        last = first + timedelta(SEASON_DAYS)
        if counts.first_date < last and first < min(until or date.max, counts.last_date):
            dates = {"start_date": first, "decision_date": first, "end_date": last}
            earlier.append(region.replace(**dates, doses_given=(), deliveries=(), observed={}))
    return earlier


def _weeks_counted(counts: Observed, region: Region, until: date | str | None) -> int:
    first, each = (region.start_date - counts.first_date).days, counts.days_each
    cut = ((checked_day(until) or date.max) - counts.first_date).days + 1
    stop = min(first + SEASON_DAYS, cut)
    seen = (at * each for at, n in enumerate(counts.counts) if n is not None)
    return sum(first <= day <= stop - each for day in seen) * each // 7


def _scored_run(
    run: Filter, progress: Progress, by_week: bool
) -> tuple[list[Projection], list[RestOfSeason]]:
    weeks = run.series.weeks
    totals = np.array([w.total if w.complete else np.nan for w in weeks], float)
    origins = {
        at
        for at in np.flatnonzero(np.isfinite(totals)).tolist()
        if by_week
        and np.isfinite(np.diff(totals[: at + 1])).sum() >= LEAST_CHANGES
        and np.isfinite(totals[at + 1 : at + 1 + HORIZON_WEEKS]).any()
    }
    long_origins, weekly, rests = _rest_origins(run), [], []
    for at, update in enumerate(run.run(progress) if origins or long_origins else ()):
        if at in origins:
            coming = weeks[at + 1 : at + 1 + HORIZON_WEEKS]
            weekly += _projections(run, update, totals[: at + 1], coming)
        if at in long_origins:
            rests.append(_rest_of_season(run, update, weeks[at + 1 :]))
    return weekly, rests


def _rest_origins(run: Filter) -> set[int]:
    """Of a finished season: the first counted week to end in each of `ORIGIN_MONTHS`."""
    first, weeks = run.date_of(0), run.series.weeks
    ends = {at: run.date_of(week.days[-1]) for at, week in enumerate(weeks) if week.complete}
    finished = max(ends.values(), default=first) >= first + FINISHED_AFTER
    if not (run.scenario.place.is_seasonal and finished):
        return set()
    spans = [(months_later(first, n), months_later(first, n + 1)) for n in ORIGIN_MONTHS]
    within = ([at for at, day in ends.items() if start <= day < stop] for start, stop in spans)
    return {found[0] for found in within if found}


def _rest_of_season(run: Filter, update: Update, coming: Sequence[Week]) -> RestOfSeason:
    today, scale = update.week.days.stop, run.series.observed.per_count
    rng = np.random.default_rng([run.seed, PROJECTION_STREAM, today, 1])
    draws = projected_counts(run, update, [week.days for week in coming], rng, as_planned=True)
    counted = [(week, n) for week, n in zip(coming, draws, strict=True) if week.complete]
    median, lo, hi = (scale * band(sum(n for _, n in counted))).round(2).tolist()
    return RestOfSeason(
        origin=run.date_of(today - 1),
        last_date=run.date_of(counted[-1][0].days[-1]),
        observed=run.series.local(sum(week.total or 0 for week, _ in counted)) or 0,
        median=median,
        lo=lo,
        hi=hi,
    )


def _projections(
    run: Filter, update: Update, history: Array, coming: Sequence[Week]
) -> list[Projection]:
    today, scale = update.week.days.stop, run.series.observed.per_count
    streams = np.random.default_rng([run.seed, PROJECTION_STREAM, today]).spawn(3)

    def project(stream: int, as_planned: bool) -> Array:
        spans = [week.days for week in coming]
        draws = projected_counts(run, update, spans, streams[stream], as_planned)
        return np.array([np.quantile(totals, scoring.LEVELS) for totals in draws])

    quantiles = {"model": project(0, as_planned=False)}
    alike = run.scenario.place.is_seasonal
    quantiles["held"] = quantiles["model"] if alike else project(1, as_planned=True)
    quantiles["baseline"] = scoring.same_as_last_week(history, HORIZON_WEEKS, streams[2])
    return [
        Projection(
            origin=run.date_of(today - 1),
            weeks_ahead=at + 1,
            first_date=run.date_of(week.days.start),
            observed=run.series.local(week.total) or 0,
            **{name: _scored(each[at], week.total or 0, scale) for name, each in quantiles.items()},
        )
        for at, week in enumerate(coming)
        if week.complete
    ]


def _scored(quantiles: Array, observed: int, scale: float) -> Projected:
    ends = quantiles[[scoring.MEDIAN, scoring.LO, scoring.HI]].round(2)
    median, lo, hi = (scale * ends).round(4).tolist()
    wis = scale * scoring.weighted_interval_score(quantiles, observed)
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
