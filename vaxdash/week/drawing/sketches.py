"""What a chart holds, whatever draws it.

No name here may start with a user's text: PowerPoint keeps them in a spreadsheet's cells.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from vaxdash.reporting.tables import Cell, Table

Values = Sequence[float | None]

POSSIBLE, LIKELY, WINDOW = "#dbe8f8", "#a9c9f0", "#f2b632"
WINDOW_OPACITY = 0.22
CHOSEN = "#e8590c"  # the outline of the areas to go to first
_HEADROOM = 1.6


class Curve(NamedTuple):
    name: str
    values: Values
    colour: str
    width: float = 2  # pixels
    dashed: bool = False
    in_legend: bool = True


class Spread(NamedTuple):
    """The middle 95% of the simulations, and the middle half, week by week."""

    lo: Values
    lower: Values
    upper: Values
    hi: Values

    def bands(self) -> list[tuple[str, Values, Values, str]]:
        return [
            ("Possible", self.lo, self.hi, POSSIBLE),
            ("Likely", self.lower, self.upper, LIKELY),
        ]


@dataclass(frozen=True)
class Timeline:
    what: str
    weeks: Sequence[date]  # their last days
    curves: Sequence[Curve]  # the last is drawn on top
    spread: Spread | None = None
    window: tuple[date, date] | None = None
    window_name: str = "Likely peak"

    @property
    def ticks(self) -> list[float]:
        """A band's rare heights may run off the top, or they would flatten what was counted."""
        likely = _highest(
            *(x.values for x in self.curves), self.spread.upper if self.spread else ()
        )
        possible = _highest(self.spread.hi) if self.spread else 0
        return ticks_to(max(likely, min(possible, _HEADROOM * likely), 1))

    @property
    def is_cut(self) -> bool:
        return self.spread is not None and _highest(self.spread.hi) > self.ticks[-1]

    @property
    def in_window(self) -> list[bool]:
        first, last = self.window or (date.max, date.min)
        return [first <= end <= last for end in self.weeks]

    def table(self) -> Table:
        columns = {x.name: x.values for x in self.curves}
        for name, lo, hi, _ in self.spread.bands() if self.spread else ():
            columns |= {f"{name}, from": lo, f"{name}, to": hi}
        rows: list[Sequence[Cell]] = list(zip(self.weeks, *columns.values(), strict=True))
        return Table(self.what, ["Week ending", *columns], rows)


class Bar(NamedTuple):
    value: float
    text: str  # the value as it is rounded everywhere else
    colour: str


@dataclass(frozen=True)
class Bars:
    what: str
    labels: Sequence[str]
    series: dict[str, Sequence[Bar]]  # several get a legend

    @property
    def top(self) -> float:
        """With room for the longest bar's figure."""
        return 1.18 * (max(bar.value for bars in self.series.values() for bar in bars) or 1)

    def table(self) -> Table:
        texts = ([bar.text for bar in bars] for bars in self.series.values())
        return Table(self.what, ["Bar", *self.series], list(zip(self.labels, *texts, strict=True)))


Sketch = Timeline | Bars


def _highest(*series: Values) -> float:
    return max((x for values in series for x in values if x), default=0)


def ticks_to(highest: float) -> list[float]:
    """Round numbers from zero, the last at or above `highest`."""
    power = 10 ** math.floor(math.log10(max(highest / 5, 1)))
    step = next(power * x for x in (1, 2, 5, 10) if 6 * power * x >= highest)
    return [step * at for at in range(max(math.ceil(highest / step), 1) + 1)]
