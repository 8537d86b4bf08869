"""Numbers as they are shown: rounded to what their interval supports, the same everywhere."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from model.rounding import Roughness, power_below, roughness, rounded_text, step_for
from model.summary import Interval

SCALE_LABELS = {"counts": "Counts", "per_100k": "Per 100,000"}


@dataclass(frozen=True)
class Estimate:
    median: float
    lo: float
    hi: float
    suffix: str = ""
    finest: float = 1  # the smallest step worth showing
    coarsest: float = math.inf
    says_under: bool = False  # whether a gain too small to show is "under 0.1", and not "0"

    @cached_property
    def _rough(self) -> Roughness:
        return roughness(self.median, self.lo, self.hi, self.coarsest)

    @property
    def step(self) -> float:
        """What the median is rounded to."""
        return step_for(self.median, self._rough, self.finest)

    @property
    def shown(self) -> float:
        """The median as it is written, for a sum that a reader could check."""
        return float(self._text(self.median).replace(",", "").replace("−", "-"))

    def _text(self, value: float) -> str:
        return rounded_text(value, self._rough, self.finest)

    @property
    def value(self) -> str:
        if self.says_under and 0 < self.median < self.finest / 2:
            return f"under {self._text(self.finest)}"
        return self._text(self.median) + self.suffix

    @property
    def range(self) -> str:
        lo, hi = self._text(self.lo), self._text(self.hi)
        return f"{lo}{' to ' if lo.startswith('−') else '–'}{hi}{self.suffix}"

    def __str__(self) -> str:
        return f"{self.value} ({self.range})"

    def __neg__(self) -> "Estimate":
        return replace(self, median=-self.median, lo=-self.hi, hi=-self.lo)


def alike(estimates: Iterable[Estimate]) -> list[Estimate]:
    """Rounded to one step, so that 19,900 and 19,660 are not shown as 19,900 and 20,000."""
    found = list(estimates)
    step = min(each.step for each in found)
    if len({each.shown for each in found}) < len(found):  # A third figure may tell them apart.
        step = min(step_for(x.median, x._rough._replace(most=0), x.finest) for x in found)
    # Three figures are enough, however narrow the range of another.
    return [replace(x, coarsest=max(step, abs(x.median) / 100)) for x in found]


def singular(plural: str) -> str:
    """Of words such as "illnesses" or "life-years lost"."""
    return re.sub(r"(?<=ss)es\b|s\b", "", plural, count=1)


def noun(plural: str, count: Estimate) -> str:
    """In the singular if the count is shown as 1."""
    return singular(plural) if count.value == "1" else plural


def average_text(mean: float) -> str:
    """A mean over runs to two figures, or to one below 1."""
    rounded = float(f"{mean:.{1 if abs(mean) < 1 else 2}g}")
    return f"{rounded:,.10f}".rstrip("0").rstrip(".").replace("-", "−")


def percentage(interval: Interval | None, finest: float = 1) -> Estimate | None:
    return interval and Estimate(*interval, suffix="%", finest=finest)


@dataclass(frozen=True)
class Units:
    """Counts, or rates per 100,000 residents."""

    factor: float = 1
    per: str = ""  # follows a noun: "deaths per 100,000"

    @classmethod
    def of(cls, scale: str, population: int) -> "Units":
        return cls(100_000 / population, " per 100,000") if scale == "per_100k" else cls()

    def __call__(self, interval: Interval) -> Estimate:
        median, lo, hi = (self.factor * x for x in interval)
        return Estimate(median, lo, hi, finest=min(power_below(self.factor), 1))

    def fine(self, interval: Interval) -> Estimate:
        """For expected values, in which a part of one death means something."""
        whole = self(interval)
        return replace(whole, finest=whole.finest / 10, says_under=True)

    def exact(self, count: float) -> int:
        """A count with no interval, such as doses."""
        return round(count * self.factor)


def share_text(share: float) -> str:
    """0.948 as "94.8%", with no digit of a user's value dropped."""
    return f"{share * 100:.8g}%"
