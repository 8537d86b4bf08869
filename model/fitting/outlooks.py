"""What staff are asked in season, answered from the default plan on a fitted region."""

from datetime import date, timedelta
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from model.ages import Array
from model.dates import day_month, full_date
from model.errors import InputError
from model.fitting.history import by_mmwr_week
from model.fitting.series import SHORTFALLS, checked_day
from model.region import Frozen, Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner, run_plans
from model.summary import Interval

LIKELY = 0.75
LEAST_PEAK = 3  # admissions in a week


class Range(Frozen):
    """A median over runs, with the 2.5th and 97.5th percentiles."""

    median: float
    lo: float
    hi: float

    @classmethod
    def of(cls, runs: ArrayLike) -> Self:
        return cls(**Interval.of(runs).to_dict())

    def __str__(self) -> str:
        median, lo, hi = map(rounded, (self.median, self.lo, self.hi))
        return median if lo == hi else f"{median} ({lo} to {hi})"


class PeakWeek(Frozen):
    """Last days of MMWR weeks: the median, the middle half of runs, and the middle 95%."""

    median: date
    early: date
    late: date
    lo: date
    hi: date


class Outlook(Frozen):
    """Chances are shares of runs. A peak is that of the whole wave, so it may be in the past."""

    as_of: date  # the last day fitted
    last_date: date
    estimated: bool
    chance_rising: float
    one_of_several_waves: bool
    chance_peak_passed: float
    peak_week: PeakWeek
    peak_admissions: Range  # in a week
    peak_beds: Range  # from now on, as past beds are not known
    rest_of_season: Range  # admissions
    whole_season: Range  # with those counted so far
    capacity: int | None
    chance_over_capacity: float | None

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @property
    def trend(self) -> str:
        if self.chance_rising >= LIKELY:
            return "probably still rising"
        return (
            "probably falling"
            if self.chance_rising <= 1 - LIKELY
            else "not clearly rising or falling"
        )

    @property
    def peak_words(self) -> str:
        week, peak = self.peak_week, "this wave's peak" if self.one_of_several_waves else "the peak"
        if self.peak_admissions.median < LEAST_PEAK:
            return "there are too few for a clear peak"
        if self.chance_peak_passed >= LIKELY:
            return f"{peak} was probably the week to {day_month(week.median)}"
        if week.early == week.late:
            return f"{peak} is most likely in the week to {day_month(week.median)}"
        if week.early <= self.as_of:
            return f"{peak} may have passed, or may come by {day_month(week.late)}"
        first = day_month(week.early - timedelta(6))
        return f"{peak} has an even chance of coming between {first} and {day_month(week.late)}"

    def situation(self, disease: str = "") -> str:
        what = " ".join(filter(None, ["estimated" * self.estimated, disease, "admissions"]))
        return f"As of {full_date(self.as_of)}, {what} are {self.trend}, and {self.peak_words}."

    def sentences(self) -> list[str]:
        said = [
            self.situation(),
            f"The peak week has about {self.peak_admissions} admissions, and from now on at "
            f"most about {self.peak_beds} beds are in use.",
            f"About {self.rest_of_season} more admissions come after {day_month(self.as_of)}, by "
            f"{full_date(self.last_date)}.",
        ]
        if self.chance_over_capacity is not None:
            passing = chance_words(self.chance_over_capacity)
            said.append(f"The chance of needing over {self.capacity:,} beds is {passing}.")
        return said


def rounded(value: float) -> str:
    """To two figures, which is all that these ranges support."""
    return f"{float(f'{round(value):.2g}'):,.0f}"


def chance_words(chance: float) -> str:
    """A few hundred runs of a model cannot vouch for less than one in twenty."""
    if not 0.05 <= chance <= 0.95:
        return "under 5%" if chance < 0.05 else "over 95%"
    return f"about {5 * round(20 * chance)}%"


def default_plan(region: Region, runner: Runner = run_plans, **keys: Any) -> Result:
    """The region's default plan, counted from the day after its fit."""
    if not region.fitted:
        raise InputError({"region": "This region is not fitted. Fit it to admissions first."})
    return runner([Scenario(region=region, **keys)], count_from=region.start_date)[0]


def admissions_through(region: Region, through: date | str, runner: Runner = run_plans) -> Range:
    """A fitted region's admissions from its first day to `through`, under its default plan."""
    last, usual = checked_day(through, "through"), Scenario(region=region)
    if last is None or last < region.start_date:
        fitted = full_date(region.start_date - timedelta(1))
        raise InputError({"through": f"Give a date after the last one fitted, {fitted}."})
    end = max(last, usual.rollout_date, region.start_date + timedelta(13))
    try:
        result = default_plan(region, runner, end_date=end)
    except InputError as error:
        renamed = {k.replace("end_date", "through"): v for k, v in error.problems.items()}
        raise InputError(renamed) from None
    total = result.plan.total("admissions")
    if end > last:
        [later] = runner([result.scenario], count_from=last + timedelta(1))
        total = total - later.plan.total("admissions")
    return Range.of(total)


def outlook(region: Region, runner: Runner = run_plans, capacity: int | None = None) -> Outlook:
    """From a fitted region. `capacity` is the beds available for this disease."""
    result = default_plan(region, runner)
    plan, beds = result.plan, result.plan.peak("beds")
    if capacity is not None:
        capacity = result.scenario.replace(hospital_capacity=capacity).hospital_capacity
    ends, weekly, smooth = _whole_season(region, result)
    as_of, season = region.start_date - timedelta(1), region.document.season
    first, last = season.wave_of(region.start_date) if season else (date.min, date.max)
    wave = np.flatnonzero([first <= end - timedelta(3) <= last for end in ends])
    peak = np.sort(wave[smooth[wave].argmax(axis=0)])
    shares = {"median": 0.5, "early": 0.25, "late": 0.75, "lo": 0.025, "hi": 0.975}
    assert region.fitted is not None
    rising = region.fitted.chance_rising
    if rising is None:
        rising = round(float(np.mean(np.array(region.fitted.reproduction_numbers) > 1)), 3)
    return Outlook(
        as_of=as_of,
        last_date=result.scenario.end_date,
        estimated=region.observed["admissions"].estimated,
        chance_rising=rising,
        one_of_several_waves=bool(ends[-1] - timedelta(3) > last or first > ends[0]),
        chance_peak_passed=round(float(np.mean([ends[at] <= as_of for at in peak])), 3),
        peak_week=PeakWeek(
            **{k: ends[peak[round(q * (len(peak) - 1))]] for k, q in shares.items()}
        ),
        peak_admissions=Range.of(weekly[wave].max(axis=0)),
        peak_beds=Range.of(beds),
        rest_of_season=Range.of(plan.total("admissions")),
        whole_season=Range.of(weekly.sum(axis=0)),
        capacity=capacity,
        chance_over_capacity=None
        if capacity is None
        else round(float((beds > capacity).mean()), 3),
    )


def _whole_season(region: Region, result: Result) -> tuple[list[date], Array, Array]:
    """Weeks' last days; admissions as [week, run]; and the same for finding the peak.

    An estimate of the past has none of the place's own chance, which would make a week to come
    look the highest. So its future is given none either.
    """
    assert region.fitted is not None
    observed, season = region.observed["admissions"], region.document.season
    first = season.first_date(region.start_date) if season else observed.first_date
    ends, past = by_mmwr_week(observed, first, region.start_date - timedelta(1))
    seen = np.flatnonzero(np.isfinite(past))
    weeks = np.arange(len(past), dtype=float)
    past = np.interp(weeks, seen, past[seen], left=0) if len(seen) else 0 * weeks
    if observed.lagging and observed.last_date < region.start_date:
        past[-1] *= 2 ** SHORTFALLS[0]  # the median shortfall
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
    return [ends[0] + timedelta(7 * at) for at in range(len(weekly))], weekly, joined(expected)


def outlook_changes(before: Outlook, after: Outlook) -> list[str]:
    """What moved between two fits of one season, in sentences."""
    said = []
    if before.trend != after.trend:
        said.append(f"Admissions were {before.trend}, and are now {after.trend}.")
    if before.peak_words != after.peak_words:
        said.append(f"Now {after.peak_words}. Before, {before.peak_words}.")
    sizes = {
        "The peak week's admissions": (before.peak_admissions, after.peak_admissions),
        "The whole season's admissions": (before.whole_season, after.whole_season),
    }
    for what, (old, new) in sizes.items():
        # Two fits of the same counts can differ by a few percent.
        if abs(new.median - old.median) > max(0.1 * old.median, 1):
            way = "up" if new.median > old.median else "down"
            said.append(f"{what} are {way}, from about {old} to {new}.")
    return said or ["The outlook has hardly changed."]
