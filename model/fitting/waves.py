"""A fitted season from its first day to its last, and the peak of the wave under way."""

from datetime import date, timedelta
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.fitting.history import SoFar, by_mmwr_week
from model.fitting.ranges import differs
from model.fitting.series import SHORTFALLS
from model.records import Frozen
from model.region import Region
from model.rollout.results.result import Result

Lately = Literal["none_yet", "none", "few", "up", "level", "down"]
RECENT_WEEKS = 4
LEAST_FOR_A_TREND = 10  # things counted in those weeks
_TURNING = timedelta(weeks=6)  # this near a usual trough, a rise belongs to the next wave
_SHARES = {"median": 0.5, "early": 0.25, "late": 0.75, "lo": 0.025, "hi": 0.975}


class PeakWeek(Frozen):
    """Last days of MMWR weeks: the median, the middle half of runs, and the middle 95%."""

    median: date
    early: date
    late: date
    lo: date
    hi: date

    @classmethod
    def of(cls, runs: list[date]) -> Self:
        ordered = sorted(runs)
        return cls(**{key: ordered[round(q * (len(runs) - 1))] for key, q in _SHARES.items()})


class WholeSeason(NamedTuple):
    """What was counted, and then what may come, as [week, run]."""

    ends: list[date]
    weekly: Array
    # An estimate of the past has none of the place's own chance, which would make a week to come
    # look the highest. So the peak is found on a future that has none either.
    smooth: Array

    def peaks(self, wave: NDArray[np.intp]) -> list[date]:
        return [self.ends[at] for at in wave[self.smooth[wave].argmax(axis=0)]]

    def between(self, first: date, last: date) -> NDArray[np.intp]:
        """The weeks whose middles are in these days."""
        return np.flatnonzero([first <= end - timedelta(3) <= last for end in self.ends])


def counted_so_far(region: Region) -> SoFar:
    """This season's weeks up to the end of the fit, as they were reported."""
    observed, season = region.observed["admissions"], region.document.season
    first = season.first_date(region.start_date) if season else observed.first_date
    return by_mmwr_week(observed, first, region.start_date - timedelta(1))


def lately(region: Region) -> Lately:
    """How the last two whole weeks that were counted stand to the two before them.

    They are not called up or down if the newest week went the other way.
    """
    ends, past = counted_so_far(region)
    if not np.nansum(past):
        return "none_yet"
    whole = np.isfinite(past) & np.array([end < region.start_date for end in ends])
    counts = past[whole][-RECENT_WEEKS:] / region.observed["admissions"].per_count
    if counts.sum() < LEAST_FOR_A_TREND:
        return "none" if len(counts) == RECENT_WEEKS and not counts.any() else "few"
    half = len(counts) // 2
    way = differs(counts[-half:].sum(), counts[-2 * half : -half].sum()) if half else 0
    if not way or way * (counts[-1] - counts[-2]) < 0:
        return "level"
    return "up" if way > 0 else "down"


def counted_and_to_come(region: Region, result: Result) -> WholeSeason:
    """Gaps in the counts are filled in by a line. A first report is raised as is usual."""
    assert region.fitted is not None
    observed, (ends, past) = region.observed["admissions"], counted_so_far(region)
    if observed.lagging and observed.last_date < region.start_date:
        past[-1] *= 2 ** SHORTFALLS[0]  # the median shortfall
    seen = np.flatnonzero(np.isfinite(past))
    weeks = np.arange(len(past), dtype=float)
    past = np.interp(weeks, seen, past[seen], left=0) if len(seen) else 0 * weeks
    runs = result.scenario.runs
    before = past[:, None] * np.resize(region.fitted.scale or 1, runs)
    counts = expected = result.plan.weekly("admissions").astype(float)
    if observed.estimated:
        ill = result.plan.weekly("illnesses") * np.resize(region.fitted.severity or 1, runs)
        expected = ill * counts.sum() / max(ill.sum(), 1)
    shared = int(result.weeks[0].days < 7)

    def joined(ahead: Array) -> Array:
        both = np.concatenate([before, ahead[shared:]])
        both[len(before) - 1] += shared * ahead[0]
        return both

    weekly = joined(counts)
    saturdays = [ends[0] + timedelta(7 * at) for at in range(len(weekly))]
    return WholeSeason(saturdays, weekly, joined(expected))


def present_wave(region: Region, whole: WholeSeason, rising: bool) -> NDArray[np.intp]:
    """The weeks of the usual wave that today is in, or of the next if that has come early."""
    season, today = region.document.season, region.start_date
    first, last = season.wave_of(today) if season else (date.min, date.max)
    wave = whole.between(first, last)
    if season and last - today < _TURNING and last < whole.ends[-1]:
        cut_short = PeakWeek.of(whole.peaks(wave)).late == whole.ends[wave[-1]]
        if rising or cut_short:
            next_last = season.wave_of(last + timedelta(1))[1]
            return whole.between(today - timedelta(7), next_last)
    return wave
