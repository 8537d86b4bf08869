"""A figure with its range, and a chance, as a person would say them."""

from typing import Self

from numpy.typing import ArrayLike

from model.records import Frozen
from model.rounding import roughness, rounded_text
from model.summary import Interval

LIKELY = 0.75  # from here on, a thing is called probable
STAY = "hospital stay"


class Range(Frozen):
    """A median over runs, with the 2.5th and 97.5th percentiles."""

    median: float
    lo: float
    hi: float

    @classmethod
    def of(cls, runs: ArrayLike) -> Self:
        return cls(**Interval.of(runs).to_dict())

    def shown(self) -> list[str]:
        """The median and both ends, rounded as every page rounds them."""
        ends = self.median, self.lo, self.hi
        return [rounded_text(end, roughness(*ends), 1) for end in ends]

    def __str__(self) -> str:
        median, lo, hi = self.shown()
        return median if lo == hi else f"{median} ({lo} to {hi})"

    def about(self, noun: str) -> str:
        """Such as "about 540 beds", from the noun's singular."""
        median = self.shown()[0]
        return f"about {median} {noun}{'s' * (median != '1')}"

    @property
    def doubt(self) -> str:
        """A clause to follow the median, with its comma. An end that is the median is left out."""
        median, lo, hi = self.shown()
        least = "none" if lo == "0" else f"as few as {lo}"
        ends = [words for words, end in ((least, lo), (f"as many as {hi}", hi)) if end != median]
        return f", though it could be {' or '.join(ends)}" if ends else ""

    @property
    def words(self) -> str:
        return f"about {self.shown()[0]}{self.doubt}"


def stays(count: float, estimated: bool = False, bare: bool = False) -> str:
    """What was counted, as "95 hospital stays" or, if `bare`, "95".

    An estimate has two figures, or one if it is below 1: a town's would otherwise always be 0.
    """
    shown: float = round(float(f"{count:.2g}") if estimated else count)
    if estimated and count < 1:
        shown = float(f"{count:.1g}")
    number = f"{shown:,f}".rstrip("0").rstrip(".")
    if bare:
        return number if shown else "none"
    return f"{'an estimated ' * estimated + number if shown else 'no'} {STAY}{'s' * (shown != 1)}"


def differs(count: float, other: float) -> int:
    """1 or -1 if a count is above or below another by a tenth and by more than chance; or 0."""
    gap = count - other
    if abs(gap) < 0.1 * other or gap**2 <= count + other:
        return 0
    return 1 if gap > 0 else -1


def chance_words(chance: float) -> str:
    """A few hundred runs of a model cannot vouch for less than one in twenty."""
    if not 0.05 <= chance <= 0.95:
        return "under 5%" if chance < 0.05 else "over 95%"
    return f"about {5 * round(20 * chance)}%"
