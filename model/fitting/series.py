"""The observations that a fit uses, cut into weeks."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from pydantic import ValidationError

from model.dates import full_date
from model.errors import InputError
from model.fields import Day, read_fields
from model.region import MAX_DAYS, Observed, Region
from model.rollout.disease import Array

MIN_WEEKS = 3
MAX_LEAD_DAYS = 28  # from the region's first day to its first count


@dataclass(frozen=True)
class Week:
    """Seven days, or fewer at either end of a series. NaN marks a gap."""

    days: range  # counted from the region's first day
    counts: Array  # one for each day, or one for the whole week

    @property
    def seen(self) -> Any:
        return ~np.isnan(self.counts)

    @property
    def days_seen(self) -> int:
        return int(self.seen.sum()) * len(self.days) // len(self.counts)

    @property
    def total(self) -> int | None:
        return int(np.nansum(self.counts)) if self.days_seen else None


@dataclass(frozen=True)
class Series:
    observed: Observed  # as given
    weeks: list[Week]  # every day from the region's first to the last one counted
    left_out: int  # counts from before the region's first day

    @property
    def daily(self) -> bool:
        return self.observed.days_each == 1

    @property
    def days(self) -> int:
        return self.weeks[-1].days.stop


def series_of(
    region: Region, observed: Observed | Mapping[str, Any] | None, until: date | str | None
) -> Series:
    """Weekly counts keep their own weeks; daily ones are taken in MMWR weeks."""
    observed = _checked(region, observed)
    last_day: date | None = read_fields({"until": Day("", "", optional=True)}, {"until": until})[
        "until"
    ]
    start, each = region.start_date, observed.days_each
    offset = (observed.first_date - start).days
    given = {offset + at * each: n for at, n in enumerate(observed.counts) if n is not None}
    stop = np.inf if last_day is None else (last_day - start).days + 1
    used = {day: n for day, n in given.items() if day >= 0 and day + each <= stop}
    if len(used) * each < 7 * MIN_WEEKS:
        span = f"from {full_date(start)}" + (f" to {full_date(last_day)}" if last_day else " on")
        cut = sum(day >= 0 for day in given) * each >= 7 * MIN_WEEKS
        advice = "Give a later date." if cut else "Give more, or an earlier start date."
        message = f"A fit needs {MIN_WEEKS} weeks of counts, and there are fewer {span}. {advice}"
        raise InputError({"until" if cut else "admissions": message})
    days = max(used) + each
    if min(used) > MAX_LEAD_DAYS:
        first = full_date(start + timedelta(min(used)))
        message = (
            f"The counts begin on {first}, over {MAX_LEAD_DAYS} days after the region's first day, "
            f"{full_date(start)}. Start the region on {first}, with the immunity of that day."
        )
        raise InputError({"admissions": message})
    if days > MAX_DAYS:
        last = full_date(start + timedelta(MAX_DAYS - 1))
        message = f"A fit covers at most three years. Stop it by {last}, or start the region later."
        raise InputError({"until": message})
    if not any(used.values()):
        raise InputError({"admissions": "Every count is zero, so there is nothing to fit."})

    first_full = (offset if each == 7 else -start.isoweekday()) % 7
    edges = sorted({0, *range(first_full, days, 7), days})
    weeks = [
        Week(span, np.array([used.get(day, np.nan) for day in span[::each]], float))
        for span in map(range, edges, edges[1:])
    ]
    return Series(observed, weeks, sum(day < 0 for day in given))


def _checked(region: Region, observed: Observed | Mapping[str, Any] | None) -> Observed:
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
