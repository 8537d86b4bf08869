"""Run the filter over a series, and summarise it."""

from collections import deque
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from model.ages import Array
from model.fitting import noise
from model.fitting.caveats import caveats
from model.fitting.filtering import Filter, Progress, Update
from model.fitting.preparing import assumptions_of, filter_for
from model.fitting.results import Accuracy, Admissions, Band, Curve, Fit, basis_of
from model.fitting.series import Week
from model.region import Observed, Region, Vaccinated
from model.states import SUMMARY_STREAM
from model.summary import band

# Admissions follow infections by a week or two, so later counts say much about a week's
# transmission. Waiting longer than this adds little, and leaves too few distinct ancestors.
HINDSIGHT_WEEKS = 3
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class _Sample(NamedTuple):
    """One week, as [item, particle]."""

    means: Array
    noise: Array
    reproduction_number: Array
    immunity: Array


class _Bands(NamedTuple):
    """One week, as [(median, lo, hi), item]."""

    weekly: Array
    daily: Array


def fit(
    region: Region,
    observed: Observed | Mapping[str, Any] | None = None,
    until: date | str | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Progress = lambda share: None,
    *,
    assume: Mapping[str, Any] | None = None,
) -> Fit:
    """Fit admissions (by default the region's own) from its first day to `until`, included.

    A seasonal disease is fitted from the first day of the region's season.

    `progress` is called every fitted week, and may raise to cancel. `assume` holds scenario keys
    about the vaccine and waning; they become the defaults of plans on the fitted region.
    """
    with filter_for(region, observed, until, seed, threads, assume) as run:
        rng = np.random.default_rng([run.scenario.seed, SUMMARY_STREAM])
        ahead, fitted, numbers, immunity, effective = [], [], [], [], []
        for update, settled in _with_hindsight(run, progress):
            ahead.append(_count_bands(update.week, update.ahead, update.ahead_noise, rng))
            effective.append(update.effective)
            for week, sample in settled:
                fitted.append(_count_bands(week, sample.means, sample.noise, rng))
                numbers.append(band(sample.reproduction_number))
                immunity.append(band(sample.immunity))

    series, weeks, scale = run.series, run.series.weeks, run.series.observed.per_count
    weekly = Admissions(
        dates=tuple(run.date_of(week.days.start) for week in weeks),
        days=tuple(week.days_seen or len(week.days) for week in weeks),
        observed=tuple(series.local(week.total) for week in weeks),
        fitted=Band.of([each.weekly for each in fitted], scale),
        one_week_ahead=Band.of([each.weekly for each in ahead], scale),
    )
    days = tuple(map(run.date_of, range(series.days)))
    daily = weekdays = None
    if series.daily:
        daily = Admissions(
            dates=days,
            days=(1,) * len(days),
            observed=tuple(series.local(n) for week in weeks for n in week.counts),
            fitted=Band.of([each.daily for each in fitted], scale),
            one_week_ahead=Band.of([each.daily for each in ahead], scale),
        )
        from_monday = np.roll(update.weekday_effect, days[0].weekday())
        weekdays = dict(zip(_WEEKDAYS, from_monday.round(3).tolist(), strict=True))
    ends = tuple(days[week.days[-1]] for week in weeks)
    in_sample = _accuracy(weekly, weekly.fitted, skip=0)
    assert run.schedule.outside is not None
    states = run.saved_states(update, rng)
    found = Fit(
        first_date=days[0],
        last_date=days[-1],
        seed=run.scenario.seed,
        coverage_95=in_sample.coverage_95,
        mean_abs_error_pct=in_sample.mean_abs_error_pct,
        one_week_ahead=_accuracy(weekly, weekly.one_week_ahead, skip=int(not region.is_seasonal)),
        weekly=weekly,
        daily=daily,
        reproduction_number=Curve(dates=days, **dict(Band.of(numbers))),
        recovered=Curve(dates=ends, **dict(Band.of([each[:, :1] for each in immunity]))),
        immunity=Curve(dates=ends, **dict(Band.of([each[:, 1:] for each in immunity]))),
        weekday_effect=weekdays,
        doses_counted=int(run.schedule.outside.sum()),
        notes=(),
        basis=basis_of(region),
        observed=series.observed,
        vaccinated=Vaccinated.of(run.headcount()),
        states=states.model_copy(update={"assumptions": assumptions_of(run.scenario)}),
    )
    return found.model_copy(update={"notes": tuple(caveats(found, run, effective))})


def _with_hindsight(
    run: Filter, progress: Progress
) -> Iterator[tuple[Update, list[tuple[Week, _Sample]]]]:
    """Each update, with the weeks that it settles: as seen from their descendants' survival."""
    recent: deque[tuple[Week, _Sample]] = deque()
    for update in run.run(progress):
        week, path = update.week, update.path
        recent = deque(
            (earlier, _Sample(*(part[:, update.survivors] for part in sample)))
            for earlier, sample in recent
        )
        means = run.means(week.days, path.admissions, update.weekday_effect)
        immunity = run.immunity(update)
        recent.append((week, _Sample(means, update.noise, path.reproduction_number, immunity)))
        waiting = 0 if week is run.series.weeks[-1] else HINDSIGHT_WEEKS
        yield update, [recent.popleft() for _ in range(len(recent) - waiting)]


def _count_bands(week: Week, means: Array, chances: Array, rng: np.random.Generator) -> _Bands:
    counts = noise.draw_counts(means, noise.draw_spreads(chances, rng), rng)
    counted = counts[week.seen] if week.days_seen else counts
    return _Bands(band(counted.sum(axis=0, keepdims=True)), band(counts))


def _accuracy(weekly: Admissions, model: Band, skip: int) -> Accuracy:
    rows = zip(weekly.observed, model.median, model.lo, model.hi, strict=True)
    count, median, lo, hi = np.array([row for row in rows if row[0] is not None][skip:], float).T
    errors = np.abs(median - count)[count > 0] / count[count > 0]
    return Accuracy(
        weeks=len(count),
        coverage_95=round(float(((lo <= count) & (count <= hi)).mean()), 4),
        mean_abs_error_pct=round(100 * float(errors.mean()), 2) if len(errors) else None,
    )
