"""A place's own past: its admissions by week, and how large its earlier seasons were."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.ages import Array
from model.dates import months_later
from model.fitting.gaps import collapsed
from model.fitting.series import SEASON_DAYS
from model.observed import Observed

REMEMBERED_SEASONS = 3
LEAST_COVERED = 0.8  # of a usual season's admissions, in the weeks that have counts
_PRIOR_COUNTS = 10  # so that a town's handful says little


class SoFar(NamedTuple):
    """Admissions in the MMWR weeks up to a day. NaN marks a week with too few days counted."""

    ends: list[date]
    admissions: Array


def by_mmwr_week(observed: Observed, first: date, last: date) -> SoFar:
    """The place's admissions, with collapses left out. A week cut by `last` is a part week."""
    start, each = first - timedelta(first.isoweekday() % 7), observed.days_each
    daily = np.full(-(-((last - start).days + 1) // 7) * 7, np.nan)
    counts = np.repeat(np.array(observed.counts, float), each) / each
    days = np.arange(len(counts)) + (observed.first_date - start).days
    inside = (days >= (first - start).days) & (days <= (last - start).days)
    daily[days[inside]] = counts[inside]
    weeks = daily.reshape(-1, 7)
    seen = np.isfinite(weeks).sum(axis=1)
    span = np.minimum((last - start).days + 1 - 7 * np.arange(len(weeks)), 7)
    totals = np.where(
        2 * seen > span, np.nansum(weeks, axis=1) * span / np.maximum(seen, 1), np.nan
    )
    whole = [None if np.isnan(n) or days < 7 else n for n, days in zip(totals, span, strict=True)]
    totals[collapsed(whole)] = np.nan
    ends = [start + timedelta(7 * at + 6) for at in range(len(weeks))]
    return SoFar(ends, totals * observed.per_count)


def own_size(observed: Observed, first: date, usual: Array) -> float:
    """The log of the size to expect here, from seasons before `first`. `usual` is by day.

    Places differ lastingly in whom they test and admit. The usual size counts as one season more.
    """
    logs = []
    for back in range(1, REMEMBERED_SEASONS + 1):
        start = months_later(first, -12 * back)
        ends, own = by_mmwr_week(observed, start, start + timedelta(SEASON_DAYS - 1))
        days = np.clip([(end - start).days + 1 for end in ends], 0, SEASON_DAYS)
        weekly = np.diff(usual.cumsum()[days - 1], prepend=0)
        expected = weekly[np.isfinite(own)].sum()
        if expected >= LEAST_COVERED * weekly.sum():
            prior = _PRIOR_COUNTS * observed.per_count
            logs.append(np.log((np.nansum(own) + prior) / (expected + prior)))
    return float(np.sum(logs) / (len(logs) + 1))
