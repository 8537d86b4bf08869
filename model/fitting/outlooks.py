"""What staff are asked in season, answered from the default plan on a fitted region."""

from datetime import date, timedelta
from typing import Any, Literal

import numpy as np

from model.dates import day_month, full_date
from model.fitting.beds import beds_sentences
from model.fitting.plans import admissions_through as admissions_through
from model.fitting.plans import default_plan as default_plan
from model.fitting.ranges import LIKELY, STAY, stays
from model.fitting.ranges import Range as Range
from model.fitting.ranges import chance_words as chance_words
from model.fitting.waves import Lately, PeakWeek, counted_and_to_come, lately, present_wave
from model.region import Frozen, Region
from model.rollout.running import Runner, run_plans

LEAST_PEAK = 3  # admissions in a week
# docs/fitting.md has the figures, and the command that gives them.
MEASURED_RECORD = (
    "The outlook was tried on influenza in 52 states and territories in 2025–26, a season that it "
    "had never seen. Its range for the rest of the season nearly always held what came, and its "
    "likeliest time for the peak was right about half of the time. In the unusually large season "
    "before that, the range held about 8 times in 10. It has not been tried on a county's counts."
)
Stage = Literal["quiet", "rising", "level", "falling"]
# What the model expects of the coming week is called a fact only where the counts show it too.
_TRENDS: dict[Stage, dict[str, str]] = {
    "quiet": {"none_yet": "at zero", "none": "at zero", "": "too few to show a trend"},
    "rising": {"up": "probably still rising", "": "likely to rise"},
    "level": {
        "up": "up, but may be levelling off",
        "down": "down, but may be levelling off",
        "": "not clearly rising or falling",
    },
    "falling": {"down": "probably falling", "": "likely to fall"},
}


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
    rest_of_season: Range  # admissions, from the day after `as_of`
    whole_season: Range  # with those counted so far
    capacity: int | None
    chance_over_capacity: float | None
    count_from: date  # the decision date, from which plans count too
    to_come: Range  # admissions from then on: the figure that pages show
    lately: Lately

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @property
    def has_peak(self) -> bool:
        return self.peak_admissions.median >= LEAST_PEAK

    @property
    def peak_passed(self) -> bool:
        return self.has_peak and self.peak_week.late <= self.as_of

    @property
    def peak_may_be_later(self) -> bool:
        """Whether many runs are still climbing when the period ends."""
        return self.has_peak and self.peak_week.late > self.last_date - timedelta(7)

    @property
    def stage(self) -> Stage:
        if self.lately in ("none_yet", "none", "few"):
            return "quiet"
        if self.chance_rising <= 1 - LIKELY:
            return "falling"
        # The newest week may have been so high by chance that none to come is likely to pass it.
        at_its_top = self.peak_passed and self.peak_week.median > self.as_of - timedelta(7)
        return "rising" if self.chance_rising >= LIKELY and not at_its_top else "level"

    @property
    def trend(self) -> str:
        """Words to follow "are"."""
        if (self.stage, self.lately, self.peak_passed) == ("rising", "up", True):
            return "probably rising again"
        return _TRENDS[self.stage].get(self.lately, _TRENDS[self.stage][""])

    @property
    def peak_window(self) -> tuple[date, date] | None:
        """The first and last days of the weeks that hold the middle half of the runs' peaks."""
        return self._days(self.peak_week.early, self.peak_week.late)

    @property
    def peak_range(self) -> tuple[date, date] | None:
        """The same for the middle 95%."""
        return self._days(self.peak_week.lo, self.peak_week.hi)

    def _days(self, first_week: date, last_week: date) -> tuple[date, date] | None:
        days = first_week - timedelta(6), min(last_week, self.last_date)
        return days if self.has_peak else None

    @property
    def peak_words(self) -> str:
        week, peak = self.peak_week, "this wave's peak" if self.one_of_several_waves else "the peak"
        if self.peak_window is None:
            return "the numbers here are too small for a clear peak"
        first, last = map(day_month, self.peak_window)
        if self.peak_passed:
            when = f"the week to {day_month(week.median)}"
            if self.stage == "rising":
                return f"they will probably stay below {peak}, which was in {when}"
            return f"{peak} was probably in {when}"
        if self.peak_may_be_later:
            return f"{peak} may not come until after {last}, where this outlook ends"
        if week.early <= self.as_of:
            highest = f"the week to {day_month(week.early)}"
            if self.stage == "rising" and week.early > self.as_of - timedelta(7):
                return f"{peak} may be near, and will probably come by {last}"
            if self.stage == "rising":
                return f"by {last} they may pass the highest so far, which was in {highest}"
            return f"{peak} may have been in {highest}, or a higher one may come by {last}"
        when = f"the likeliest time for {peak} is between {first} and {last}"
        if self.lately in ("none_yet", "none"):
            return f"if a wave comes, the likeliest time for its peak is between {first} and {last}"
        return f"a rise should follow, and {when}" if self.stage == "falling" else when

    @property
    def peak_sentence(self) -> str:
        return f"{self.peak_words[0].upper()}{self.peak_words[1:]}."

    def trend_sentence(self, disease: str = "") -> str:
        what = f"{STAY}s{f' for {disease}' * bool(disease)}"
        if self.lately == "none_yet":
            return f"As of {full_date(self.as_of)}, no {what} have been counted yet this season."
        what = "estimated " * self.estimated + what
        return f"As of {full_date(self.as_of)}, {what} are {self.trend}."

    def situation(self, disease: str = "") -> str:
        return f"{self.trend_sentence(disease)} {self.peak_sentence}"

    @property
    def to_come_sentence(self) -> str:
        span = f"From {day_month(self.count_from)} to {day_month(self.last_date)}"
        return f"{span}, expect {self.to_come.about(STAY)}{self.to_come.doubt}."

    @property
    def peak_size_words(self) -> str:
        """With no full stop, as its range may follow."""
        week = "The busiest week" + " of this wave" * self.one_of_several_waves
        if self.peak_may_be_later:
            week = f"The busiest week by {day_month(self.last_date)}"
        peak = self.peak_admissions
        if self.peak_passed and peak.lo == peak.hi == round(peak.lo):  # It is simply a count.
            return f"{week} had {stays(peak.median)}"
        return f"{week} {'had' if self.peak_passed else 'may have'} {peak.about(STAY)}"

    def sentences(self) -> list[str]:
        said = [self.situation()]
        if self.has_peak:
            said.append(f"{self.peak_size_words}{self.peak_admissions.doubt}.")
        beds = beds_sentences(self.peak_beds, self.capacity, self.chance_over_capacity)
        return [*said, self.to_come_sentence, *beds]


def outlook(region: Region, runner: Runner = run_plans, capacity: int | None = None) -> Outlook:
    """From a fitted region. `capacity` is the beds available for this disease."""
    result = default_plan(region, runner)
    [from_decision] = runner([result.scenario], count_from=region.decision_date)
    beds, as_of = result.plan.peak("beds"), region.start_date - timedelta(1)
    if capacity is not None:
        capacity = result.scenario.replace(hospital_capacity=capacity).hospital_capacity
    assert region.fitted is not None
    rising = region.fitted.chance_rising
    if rising is None:
        rising = round(float(np.mean(np.array(region.fitted.reproduction_numbers) > 1)), 3)
    whole, season = counted_and_to_come(region, result), region.document.season
    wave = present_wave(region, whole, rising >= LIKELY)
    peaks = whole.peaks(wave)
    return Outlook(
        as_of=as_of,
        last_date=result.scenario.end_date,
        estimated=region.observed["admissions"].estimated,
        chance_rising=rising,
        one_of_several_waves=season is not None and season.has_several_waves,
        chance_peak_passed=round(float(np.mean([peak <= as_of for peak in peaks])), 3),
        peak_week=PeakWeek.of(peaks),
        peak_admissions=Range.of(whole.weekly[wave].max(axis=0)),
        peak_beds=Range.of(beds),
        rest_of_season=Range.of(result.plan.total("admissions")),
        whole_season=Range.of(whole.weekly.sum(axis=0)),
        capacity=capacity,
        chance_over_capacity=None
        if capacity is None
        else round(float((beds > capacity).mean()), 3),
        count_from=from_decision.count_from,
        to_come=Range.of(from_decision.plan.total("admissions")),
        lately=lately(region),
    )


def outlook_changes(before: Outlook, after: Outlook) -> list[str]:
    """What moved between two fits of one season, in sentences."""
    said = []
    if before.stage != after.stage:
        was = before.trend.partition(",")[0]
        said.append(f"Hospital stays were {was}, and are now {after.trend}.")
    said += _peak_change(before, after)
    sizes = {"The whole season": (before.whole_season, after.whole_season)}
    if before.has_peak and after.has_peak:
        sizes["The busiest week"] = before.peak_admissions, after.peak_admissions
    for what, (old, new) in sizes.items():
        # Two fits of the same counts can differ by a few percent, and more where the range is wide.
        moved = abs(new.median - old.median) > max(0.1 * old.median, 0.05 * (old.hi - old.lo), 2)
        if moved and old.shown()[0] != new.shown()[0]:
            way = "worse" if new.median > old.median else "milder"
            said.append(f"{what} now looks {way}: {new.about(STAY)}, not {old.shown()[0]}.")
    return said or ["The outlook has hardly changed."]


def _peak_change(before: Outlook, after: Outlook) -> list[str]:
    def standing(found: Outlook) -> tuple[bool, date | None, bool, bool]:
        passed = found.peak_week.median if found.peak_passed else None
        ahead = found.has_peak and found.peak_week.early > found.as_of
        return found.has_peak, passed, found.peak_may_be_later, ahead

    old, new, (*_, later, ahead) = before.peak_window, after.peak_window, standing(after)
    if standing(before) != standing(after):
        return [f"Now {after.peak_words}. Before, {before.peak_words}."]
    if not (old and new and ahead) or later:
        return []
    days = sum((day - was).days for was, day in zip(old, new, strict=True)) / 2
    if abs(days) < 7:
        return []
    now, was = (" to ".join(map(day_month, window)) for window in (new, old))
    return [f"The likely peak is {'later' if days > 0 else 'earlier'}: {now}, not {was}."]
