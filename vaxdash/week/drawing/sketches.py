"""What a chart holds, whatever draws it.

No name here may start with a user's text: PowerPoint keeps them in a spreadsheet's cells.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from model.dates import day_month
from vaxdash.areas.summary import Drawing
from vaxdash.reporting.tables import Cell, Table

Values = Sequence[float | None]

POSSIBLE, LIKELY, WINDOW = "#dbe8f8", "#a9c9f0", "#e09b00"
CHOSEN = "#000000"  # the outline of the areas to go to first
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
    height: float = 0  # the peak's best estimate, which no weekly line would reach

    @property
    def ticks(self) -> list[float]:
        """A band's rare heights may run off the top, or they would flatten what was counted."""
        likely = _highest(
            [1.15 * self.height],  # with room for its label
            *(x.values for x in self.curves),
            self.spread.upper if self.spread else (),
        )
        possible = _highest(self.spread.hi) if self.spread else 0
        return ticks_to(max(likely, min(possible, _HEADROOM * likely), 1))

    @property
    def is_cut(self) -> bool:
        return self.spread is not None and _highest(self.spread.hi) > self.ticks[-1]

    @property
    def peak(self) -> Curve | None:
        """A level line across the window, from the Saturday before it. Its name is its label."""
        if self.window is None:
            return None
        first, last = self.window
        values = [self.height if first - timedelta(1) <= x <= last else None for x in self.weeks]
        name = f"Likely peak: {day_month(first)} to {day_month(last)}"
        return Curve(name, values, WINDOW, 6, in_legend=False)

    def table(self) -> Table:
        columns = {x.name: x.values for x in self.curves}
        for name, lo, hi, _ in self.spread.bands() if self.spread else ():
            columns |= {f"{name}, from": lo, f"{name}, to": hi}
        rows: list[Sequence[Cell]] = list(zip(self.weeks, *columns.values(), strict=True))
        return Table(self.what, ["Week ending", *columns], rows)


class Bar(NamedTuple):
    value: float
    text: str  # the value as it is rounded everywhere else; empty if its label says it
    colour: str
    span: tuple[float, float] | None = None  # its range, drawn as a line


@dataclass(frozen=True)
class Bars:
    what: str
    labels: Sequence[str]
    series: dict[str, Sequence[Bar]]  # several get a legend

    @property
    def top(self) -> float:
        """With room for the longest bar's figure."""
        ends = (x.span[1] if x.span else x.value for bars in self.series.values() for x in bars)
        return 1.18 * (max(ends) or 1)

    @property
    def has_scale(self) -> bool:
        """Bars that carry their own figures need no axis."""
        return any(bar.span for bars in self.series.values() for bar in bars)

    def table(self) -> Table:
        texts = ([bar.text or bar.value for bar in bars] for bars in self.series.values())
        return Table(self.what, ["Bar", *self.series], list(zip(self.labels, *texts, strict=True)))


Sketch = Timeline | Bars


def shades_in(drawing: Drawing) -> list[tuple[str, str]]:
    """The words and colour of each class that some area has, highest first."""
    return [drawing.classes[at] for at in sorted({x.shade for x in drawing.polygons}, reverse=True)]


def _highest(*series: Values) -> float:
    return max((x for values in series for x in values if x), default=0)


def ticks_to(highest: float) -> list[float]:
    """Round numbers from zero, the last at or above `highest`."""
    power = 10 ** math.floor(math.log10(max(highest / 5, 1)))
    step = next(power * x for x in (1, 2, 5, 10) if 6 * power * x >= highest)
    return [step * at for at in range(max(math.ceil(highest / step), 1) + 1)]
