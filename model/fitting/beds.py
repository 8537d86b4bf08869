"""The hospital beds that one disease, or several together, could need."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from model.fitting.plans import Weekly, weeks_ahead
from model.fitting.ranges import LIKELY, Range, chance_words
from model.region import Region
from model.rollout.running import Runner, run_plans

# Regions share their random numbers, so run i of two diseases would be large or small together.
# Each further disease's runs are therefore moved along by this many.
_RUNS_APART = 37


@dataclass(frozen=True)
class Beds:
    weekly: Weekly  # on each week's busiest day
    capacity: int | None = None

    @property
    def peak(self) -> Range:
        return Range.of(self.weekly.runs.max(axis=0))

    @property
    def chance_over(self) -> float | None:
        if self.capacity is None:
            return None
        return round(float((self.weekly.runs.max(axis=0) > self.capacity).mean()), 3)

    @property
    def verdict(self) -> str:
        """Whether hospitals will cope, with no full stop. Empty if no capacity is given."""
        if (chance := self.chance_over) is None:
            return ""
        if chance <= 1 - LIKELY:
            return f"Hospitals {'should' if chance < 0.05 else 'will probably'} have enough beds"
        return f"Hospitals {'will probably' if chance >= LIKELY else 'may'} run short of beds"

    @property
    def sentence(self) -> str:
        return " ".join(beds_sentences(self.peak, self.capacity, self.chance_over))


def beds_sentences(peak: Range, capacity: int | None, chance: float | None) -> list[str]:
    """The top of the range is always said, so that the middle is never taken for a ceiling."""
    said = [f"The busiest day ahead may need {peak.about('bed')}{peak.doubt}."]
    if capacity is not None and chance is not None:
        beds = f"{capacity:,} bed{'s' * (capacity != 1)}"
        said.append(f"The chance of needing more than {beds} is {chance_words(chance)}.")
    return said


def beds_needed(
    regions: Sequence[Region], runner: Runner = run_plans, capacity: int | None = None
) -> Beds:
    """From the end of the fit or, with none, from the decision date, under each default plan.

    Several diseases are added run by run, as if their seasons were independent, from the first
    week that all of them cover. One whose period has ended adds nothing.
    """
    first = max(x.start_date if x.fitted else x.decision_date for x in regions)
    first += timedelta(6 - first.isoweekday() % 7)
    each = [weeks_ahead(region, runner, "beds") for region in regions]
    ends = sorted({end for weekly in each for end in weekly.ends if end >= first})
    runs = min(weekly.runs.shape[1] for weekly in each)
    total = np.zeros((len(ends), runs))
    for at, weekly in enumerate(each):
        beds = np.roll(weekly.runs[:, :runs], at * _RUNS_APART, axis=1)
        total[[end in weekly.ends for end in ends]] += beds[[end >= first for end in weekly.ends]]
    return Beds(Weekly(ends, total), capacity)
