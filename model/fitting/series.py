"""The observations that a fit uses, cut into weeks."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from pydantic import ValidationError

from model.ages import Array
from model.dates import full_date
from model.errors import InputError
from model.fields import Day, read_fields
from model.fitting.gaps import collapsed
from model.region import MAX_DAYS, Observed, Region

MIN_WEEKS = 3
SEASON_DAYS = 364  # so that the day after a fit is always in the same season
MAX_LEAD_DAYS = 28  # from the region's first day to its first count
# Where counts lag, minus the log of the share reported is exponential, with these means for the
# newest week and the one before. The first gives NHSN's first reports of influenza since November
# 2024: a median of 0.91 of the final count, and a tenth below 0.72. The second is an assumption.
SHORTFALLS = (0.14, 0.04)


@dataclass(frozen=True)
class Week:
    """Seven days, or fewer at either end of a series. NaN marks a gap."""

    days: range  # counted from the region's first day
    counts: Array  # one for each day, or one for the whole week
    shortfall: Array  # for each count; see SHORTFALLS

    @property
    def seen(self) -> Any:
        return ~np.isnan(self.counts)

    @property
    def days_seen(self) -> int:
        return int(self.seen.sum()) * len(self.days) // len(self.counts)

    @property
    def complete(self) -> bool:
        """Whether all seven days are counted, and few reports can still be missing."""
        return self.days_seen == 7 and self.shortfall.max() < SHORTFALLS[0]

    @property
    def total(self) -> int | None:
        return int(np.nansum(self.counts)) if self.days_seen else None


@dataclass(frozen=True)
class Series:
    observed: Observed  # as given
    weeks: list[Week]  # every day from the region's first to the last one counted
    left_out: int  # counts from before the region's first day
    collapsed: tuple[range, ...] = ()  # weeks whose counts were taken for a failure to report
    days_past_season: int = 0  # counted days that were left out as the next season's

    @property
    def daily(self) -> bool:
        return self.observed.days_each == 1

    @property
    def days(self) -> int:
        return self.weeks[-1].days.stop

    def local(self, count: float | None) -> int | float | None:
        """A count as the place's admissions."""
        if count is None or np.isnan(count):
            return None
        scale = self.observed.per_count
        return int(count) if scale == 1 else round(float(count) * scale, 4)


def series_of(observed: Observed, start: date, last_day: date | None) -> Series:
    """From the region's first day, for a disease with no season."""
    each = observed.days_each
    given = _by_day(observed, start)
    used = _within(given, each, np.inf if last_day is None else (last_day - start).days + 1)
    if len(used) * each < 7 * MIN_WEEKS:
        span = f"from {full_date(start)}" + (f" to {full_date(last_day)}" if last_day else " on")
        cut = sum(day >= 0 for day in given) * each >= 7 * MIN_WEEKS
        advice = "Give a later date." if cut else "Give more, or an earlier start date."
        message = f"A fit needs {MIN_WEEKS} weeks of counts, and there are fewer {span}. {advice}"
        raise InputError({"until" if cut else "admissions": message})
    if min(used) > MAX_LEAD_DAYS:
        first = full_date(start + timedelta(min(used)))
        message = (
            f"The counts begin on {first}, over {MAX_LEAD_DAYS} days after the region's first day, "
            f"{full_date(start)}. Start the region on {first}, with the immunity of that day."
        )
        raise InputError({"admissions": message})
    if max(used) + each > MAX_DAYS:
        last = full_date(start + timedelta(MAX_DAYS - 1))
        message = f"A fit covers at most three years. Stop it by {last}, or start the region later."
        raise InputError({"until": message})
    if not any(used.values()):
        raise InputError({"admissions": "Every count is zero, so there is nothing to fit."})
    return Series(observed, _weeks(observed, start, used), sum(day < 0 for day in given))


def season_series(observed: Observed, start: date, until: date | None) -> Series:
    """The counts of one season. One week is enough, as the season's own range is the prior."""
    each, given = observed.days_each, _by_day(observed, start)
    end = start + timedelta(SEASON_DAYS - 1)
    stop = (min(end, until or end) - start).days + 1
    used = _within(given, each, stop)
    if len(used) * each < 7:
        cut = len(_within(given, each, SEASON_DAYS)) * each >= 7
        span = f"{full_date(start)} to {full_date(until if until and cut else end)}"
        advice = (
            "Give a later date."
            if cut
            else f"These run from {full_date(observed.first_date)} to "
            f"{full_date(observed.last_date)}. Give others, or start the region in their season."
        )
        message = f"A fit needs a week of counts from this season, {span}. {advice}"
        raise InputError({"until" if cut else "admissions": message})
    weeks = _weeks(observed, start, used)
    # A few days say too little, as some weekdays are always low.
    rates = [7 * (w.total or 0) / w.days_seen if w.days_seen >= 4 else None for w in weeks]
    lost = [weeks[at].days for at in collapsed(rates)]
    used = {day: n for day, n in used.items() if not any(day in days for days in lost)}
    wanted = np.inf if until is None else (until - start).days + 1
    later = len(_within(given, each, wanted)) - len(_within(given, each, stop))
    return Series(observed, _weeks(observed, start, used), 0, tuple(lost), later * each)


def _by_day(observed: Observed, start: date) -> dict[int, int]:
    offset, each = (observed.first_date - start).days, observed.days_each
    return {offset + at * each: n for at, n in enumerate(observed.counts) if n is not None}


def _within(given: Mapping[int, int], each: int, stop: float) -> dict[int, int]:
    return {day: n for day, n in given.items() if day >= 0 and day + each <= stop}


def _weeks(observed: Observed, start: date, used: Mapping[int, int]) -> list[Week]:
    """Weekly counts keep their own weeks; daily ones are taken in MMWR weeks."""
    each, newest = observed.days_each, (observed.last_date - start).days
    days = max(used) + each
    first_full = ((observed.first_date - start).days if each == 7 else -start.isoweekday()) % 7
    edges = sorted({0, *range(first_full, days, 7), days})

    def week(span: range) -> Week:
        counts = np.array([used.get(day, np.nan) for day in span[::each]], float)
        ages = (newest - np.array(span[::each])) // 7
        shortfall = np.array([*SHORTFALLS, 0])[np.minimum(ages, len(SHORTFALLS))]
        return Week(span, counts, shortfall * observed.lagging)

    return [week(span) for span in map(range, edges, edges[1:])]


def checked_day(day: date | str | None, key: str = "until") -> date | None:
    return read_fields({key: Day("", "", optional=True)}, {key: day})[key]


def checked(region: Region, observed: Observed | Mapping[str, Any] | None) -> Observed:
    if observed is None and "admissions" not in region.observed:
        raise InputError({"admissions": "The region has no observed admissions. Give some."})
    try:
        return Observed.model_validate(
            region.observed["admissions"] if observed is None else observed
        )
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, ("admissions", *first["loc"])))
        raise InputError({where: first["msg"] + "."}) from None
