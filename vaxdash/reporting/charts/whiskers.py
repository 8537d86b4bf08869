"""Points and whiskers, a row for each option."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import INK, MUTED, Figure, Look, Size, label, plain
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.tables import Table

_ARROWS = "\u2039\u203a"  # single angle quotes, which any font has
_SIGNS = {"circle": "●", "triangle-up": "▲", "diamond": "◆"}


class Series(NamedTuple):
    name: str
    look: Look
    estimates: Sequence[Estimate | None]  # one for each row


def whisker_trace(
    series: Series, places: Sequence[float], names: Sequence[str], along: str, size: float
) -> dict[str, Any]:
    """Medians with their intervals along axis "x" or "y", at `places` on the other axis."""
    rows = [row for row in zip(series.estimates, places, names, strict=True) if row[0]]
    found = [estimate for estimate, _, _ in rows if estimate]
    return {
        along: [round(each.median, 6) for each in found],
        "y" if along == "x" else "x": [place for _, place, _ in rows],
        f"error_{along}": {
            "array": [round(each.hi - each.median, 6) for each in found],
            "arrayminus": [round(each.median - each.lo, 6) for each in found],
            **{"color": series.look.colour, "thickness": 1.8, "width": 0},
        },
        "name": plain(series.name),
        "mode": "markers",
        "marker": {"color": series.look.colour, "symbol": series.look.symbol, "size": size},
        "hovertext": [plain(f"{name}, {series.name}: {each}") for each, _, name in rows],
        "hoverinfo": "text",
        "cliponaxis": False,
    }


@dataclass(frozen=True)
class Whiskers:
    what: str
    row_heading: str
    rows: Sequence[str]
    series: Sequence[Series]
    chosen: int | None = None
    # Short names for the series. With them, medians stand in columns, which needs less height.
    headings: Sequence[str] = ()
    reach: tuple[float, float] = (-math.inf, math.inf)  # A whisker past this ends in an arrow.

    def table(self) -> Table:
        columns = [self.row_heading, *(series.name for series in self.series)]
        cells = zip(self.rows, *(series.estimates for series in self.series), strict=True)
        return Table(self.what, columns, list(cells))

    def draw(self, size: Size) -> Figure:
        if self.headings and size.width < 29 * size.font:  # Columns would leave no plot.
            return replace(self, headings=()).draw(size)
        # The names go to the left of the rows if two lines there hold them; otherwise above.
        letter = base.CHARACTER_WIDTH * size.font
        part = 0.4 if self.headings else 0.32
        wrapped = [
            textwrap.wrap(name, max(int(part * size.width / letter), 1)) for name in self.rows
        ]
        longest = letter * max(len(line) for lines in wrapped for line in lines)
        beside = max(map(len, wrapped)) <= 2
        lines = len(self.series) + (0 if beside else 1)
        step = 1 / (lines + 0.5)
        offsets = [(line - (lines - 1) / 2) * step for line in range(lines)]
        roomy = beside and (size.height - 5 * size.font) / len(self.rows) / lines > 3 * size.font
        found = [each for series in self.series for each in series.estimates if each]
        lo, hi = min([0, *(x.lo for x in found)]), max([0, *(x.hi for x in found)])
        lo, hi = max(lo, self.reach[0]), min(hi, self.reach[1])
        span = hi - lo or 1

        def spot(each: Estimate) -> dict[str, Any]:
            """A median is written near its point: at a far tip it would read as the upper bound."""
            if roomy:
                return {"x": each.median, "yanchor": "bottom", "yshift": 0.3 * size.font}
            if each.hi - each.median > 0.12 * span:
                over = {"bgcolor": "#ffffff", "borderpad": 0, "xshift": 0.6 * size.font}
                return {"x": each.median, "xanchor": "left", **over}
            return {"xanchor": "left", "xshift": 0.4 * size.font}

        data, notes = [], []
        for series, offset in zip(self.series, offsets[-len(self.series) :], strict=True):
            places = [row + offset for row in range(len(self.rows))]
            trace = whisker_trace(series, places, self.rows, "x", 0.8 * size.font)
            data.append(trace)
            notes += self._cut(trace, series.look.colour)
            notes += [
                label(self._stressed(row, each.value), min(each.hi, hi), place, series.look.colour)
                | spot(each)
                for row, (each, place) in enumerate(zip(series.estimates, places, strict=True))
                if each and not self.headings
            ]
        columns, right = self._columns(size)
        key = self._key(size)
        notes += [*columns, *key]
        names = [
            self._stressed(row, ("<br>" if beside else " ").join(map(plain, parts)))
            for row, parts in enumerate(wrapped)
        ]
        if not beside:
            notes += [
                label(name, 0, row + offsets[0], INK if self.chosen in (None, row) else MUTED)
                | {"xref": "paper", "xanchor": "left", "xshift": 3}
                for row, name in enumerate(names)
            ]
        widest = max([1, *(len(each.value) for each in found)])
        room = (widest + 2) * 0.65 * size.font / (size.width - (longest if beside else 0))
        room = 0.02 if self.headings else room
        stripes = [
            {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": row - 0.5, "y1": row + 0.5}
            | {"fillcolor": base.faded(base.THIS_PLAN.colour, 0.1 * (row == self.chosen))}
            | {"line": {"width": 1, "color": base.GRID}, "layer": "below"}
            for row in range(len(self.rows))
        ]
        ticks = int((size.width - right - (longest if right else 0)) / size.font / 6)
        fewest = 4 if lo < -0.25 * span else 3  # or zero might be the only one
        return base.figure(
            size,
            data,
            xaxis=base.count_axis(
                self.what,
                range=[lo - 0.02 * span, lo + span / (1 - min(room, 0.5))],
                ticksuffix=found[0].suffix if found else "",
                nticks=max(ticks, fewest),
                tickangle=0,
            ),
            yaxis=base.axis(
                range=[len(self.rows) - 0.5, -0.5],
                tickvals=list(range(len(names))),
                ticktext=names,
                ticklabelstandoff=8,
                visible=beside,
                showgrid=False,
                zeroline=False,
            ),
            annotations=notes,
            shapes=stripes,
            margin={
                "l": 8,
                "r": 8 + right,
                "t": 1.6 * size.font if self.headings or key else 8,
                "b": 8,
            },
            showlegend=len(self.series) > 1 and not (self.headings or key),
            hovermode="closest",
        )

    def _key(self, size: Size) -> list[dict[str, Any]]:
        """One line in place of the legend, where plotly would wrap that and squeeze the rows."""
        needed = sum(len(x.name) + 3 for x in self.series) * base.CHARACTER_WIDTH * size.font
        has_signs = all(x.look.symbol in _SIGNS for x in self.series)
        if self.headings or len(self.series) < 2 or not has_signs:
            return []
        if not needed < size.width < 2 * needed:
            return []
        text = "   ".join(
            f'<span style="color:{x.look.colour}">{_SIGNS[x.look.symbol]} {plain(x.name)}</span>'
            for x in self.series
        )
        return [label(text, 1, 1, xref="paper", yref="paper", xanchor="right", yanchor="bottom")]

    def _cut(self, trace: dict[str, Any], colour: str) -> list[dict[str, Any]]:
        """Shorten the trace's whiskers to `reach`, and return an arrow for each end that is cut."""
        arrows = []
        for key, end, sign in zip(("arrayminus", "array"), self.reach, _ARROWS, strict=True):
            lengths = trace["error_x"][key]
            for at, (x, y) in enumerate(zip(trace["x"], trace["y"], strict=True)):
                if lengths[at] > abs(end - x):
                    lengths[at] = abs(end - x)
                    arrows.append(label(f"<b>{sign}</b>", end, y, colour, yshift=1))
        return arrows

    def _columns(self, size: Size) -> tuple[list[dict[str, Any]], float]:
        """The medians to the right of the plot, and the width that they take."""
        notes, edge = [], 0.0
        for series, heading in zip(self.series, self.headings, strict=False):
            heading = f"{_SIGNS[series.look.symbol]} {plain(heading)}"
            values = [each.value if each else "–" for each in series.estimates]
            edge += (max(map(len, [heading, *values])) * base.CHARACTER_WIDTH + 0.5) * size.font
            beside = {"xref": "paper", "xanchor": "right", "xshift": edge}
            colour = series.look.colour
            notes.append(label(heading, 1, 1, colour, yref="paper", yanchor="bottom", **beside))
            notes += [
                label(self._stressed(row, value), 1, row, colour, **beside)
                for row, value in enumerate(values)
            ]
        return notes, edge

    def _stressed(self, row: int, text: str) -> str:
        return f"<b>{text}</b>" if row == self.chosen else text
