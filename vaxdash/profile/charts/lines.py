"""Curves against one axis, each named where it runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from model.profile.effect import CUT_SHORT
from model.profile.parameters import Array
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import CHARACTER_WIDTH, INK, MUTED, Figure, Look, Size, label
from vaxdash.reporting.charts.labels import place_labels
from vaxdash.reporting.tables import Cell, Table

COURSE_LABELS = {
    "none": "Stopped",
    "postponed": "Only postponed",
    "unfinished": "Not yet over",
    "returning": "May return",
    "over": "Runs its course",
}
_LOG_RANGE = 30  # A log axis reaches this many times the highest curve's lowest value.


def rounded(value: float, digits: int = 3) -> int | float | None:
    """To significant digits, but never finer than 0.001. None if it is not a number."""
    if not np.isfinite(value):
        return None
    short = round(float(f"{value:.{digits}g}"), 3)
    return int(short) if short == int(short) else short


class Line(NamedTuple):
    name: str
    look: Look
    values: Array  # NaN leaves a gap
    courses: Sequence[str] = ()  # of the epidemic at each point; those cut short get a ring
    band: tuple[Array, Array] | None = None


class Mark(NamedTuple):
    """An upright rule."""

    name: str
    at: float


@dataclass(frozen=True)
class Lines:
    what: str
    x_title: str
    x: Array  # evenly spaced
    lines: Sequence[Line]
    marks: Sequence[Mark] = ()
    x_suffix: str = ""
    y_suffix: str = ""
    log: bool = False
    legend: bool = False  # for curves too crowded to be named where they run
    band_names: tuple[str, str] = ("2.5%", "97.5%")
    axis: str = ""  # plainer words for `what`, which names the table

    def table(self) -> Table:
        def titled(title: str, suffix: str) -> str:
            return f"{title}, {suffix}" if suffix else title

        columns: dict[str, Sequence[Cell]] = {titled(self.x_title, self.x_suffix): _list(self.x)}
        for line in self.lines:
            columns[line.name] = _list(line.values)
            for name, edge in zip(self.band_names, line.band or (), strict=False):
                columns[f"{line.name}: {name}"] = _list(edge)
            if line.courses:
                columns[f"{line.name}: epidemic"] = [COURSE_LABELS[x] for x in line.courses]
        rows = list(zip(*columns.values(), strict=True))
        return Table(titled(self.what, self.y_suffix), list(columns), rows)

    def draw(self, size: Size) -> Figure:
        bottom, top = self._y_range()
        marks = sorted((x for x in self.marks if x.at <= self.x[-1]), key=lambda mark: mark.at)
        headroom = 1.4 * size.font * len(marks)
        plot = Size(size.width - 7 * size.font, size.height - 4 * size.font - headroom, size.font)
        rule = {"color": MUTED, "width": 1, "dash": "3px,3px"}
        y_axis = base.count_axis(
            self.axis or self.what, ticksuffix=self.y_suffix, range=[bottom, top]
        )
        y_axis["type"] = "log" if self.log else "linear"
        if self.log:
            digits = (1, 2, 5) if top - bottom < 4 else (1,)
            powers = range(int(bottom) - 1, int(top) + 1)
            y_axis["tickvals"] = [digit * 10.0**power for power in powers for digit in digits]
        names = [] if self.legend else self._names(plot, bottom, top, marks)
        reach = 0.01 * (self.x[-1] - self.x[0])
        return base.figure(
            size,
            [trace for line in self.lines for trace in self._traces(line)],
            xaxis=base.count_axis(
                self.x_title,
                ticksuffix=self.x_suffix,
                range=[self.x[0] - reach, self.x[-1] + reach],
                showgrid=False,
                zeroline=False,
                tickangle=0,
            ),
            yaxis=y_axis | {"exponentformat": "B", "minexponent": 5},
            shapes=[
                {"type": "line", "x0": mark.at, "x1": mark.at, "line": rule}
                | {"yref": "paper", "y0": 0, "y1": 1}
                for mark in marks
            ],
            annotations=[*names, *self._mark_names(plot, marks)],
            showlegend=self.legend,
            margin={"l": 8, "r": 1.5 * size.font, "t": 8 + headroom, "b": 8},
            hovermode="x unified",
        )

    def _y_range(self) -> tuple[float, float]:
        """In the axis's own units, which for a log axis are powers of ten."""
        curves = [line.band[1] if line.band else line.values for line in self.lines]
        drawn = [x[np.isfinite(x)] for x in curves if np.isfinite(x).any()] or [np.ones(1)]
        if self.log:
            lows = [x.min() for x in drawn]
            return float(np.log10(min(lows) / 2)), float(np.log10(max(lows) * _LOG_RANGE))
        top = float(max(x.max() for x in drawn)) or 1
        return -0.02 * top, 1.14 * top

    def _traces(self, line: Line) -> list[dict[str, Any]]:
        x, colour, traces = _list(self.x), line.look.colour, []
        if line.band:
            lo, hi = (_list(edge, 5) for edge in line.band)
            traces.append(
                {"x": x + x[::-1], "y": hi + lo[::-1], "mode": "none", "hoverinfo": "skip"}
                | {"fill": "toself", "fillcolor": base.faded(colour, 0.16), "showlegend": False}
            )
        trace: dict[str, Any] = {"x": x, "y": _list(line.values, 5), "name": line.name}
        trace |= {"mode": "lines", "line": {"color": colour, "dash": line.look.dash, "width": 2.4}}
        trace["hovertemplate"] = f"%{{y:,.3~r}}{self.y_suffix}"
        if line.courses:
            rings = [7 * (course in CUT_SHORT) for course in line.courses]
            edge = {"color": colour, "width": 1.5}
            trace["marker"] = {"size": rings, "color": "#ffffff", "opacity": 1, "line": edge}
            trace["text"] = [COURSE_LABELS[course].lower() for course in line.courses]
            trace |= {
                "mode": "lines+markers",
                "hovertemplate": f"{trace['hovertemplate']}, %{{text}}",
            }
        return [*traces, trace]

    def _names(
        self, plot: Size, bottom: float, top: float, marks: Sequence[Mark]
    ) -> list[dict[str, Any]]:
        lines = [line for line in self.lines if np.isfinite(line.values).any()]
        if not lines:
            return [label("Nothing is averted", 0.5, 0.5, MUTED, xref="paper", yref="paper")]
        values = np.array([line.values for line in lines])
        values = np.log10(values) if self.log else values
        # A gap counts as far above the plot, where no name is put.
        heights = np.minimum(np.nan_to_num((values - bottom) / (top - bottom), nan=2), 2)
        rules = [(x - 2, x + 2, 0, plot.height) for x in (self._pixel(m.at, plot) for m in marks)]
        spots = place_labels([line.name for line in lines], heights, plot, rules)
        return [
            label(f"<b>{line.name}</b>", self.x[spot.point], y[spot.point], line.look.colour)
            | {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": line.look.colour}
            | {"ax": spot.right, "ay": -spot.up, "xanchor": "left" if spot.right > 0 else "right"}
            | {"bgcolor": "rgba(255,255,255,0.7)", "borderpad": 0}
            for line, y, spot in zip(lines, bottom + heights * (top - bottom), spots, strict=True)
        ]

    def _pixel(self, x: float, plot: Size) -> float:
        return float(plot.width * (x - self.x[0]) / (self.x[-1] - self.x[0]))

    def _mark_names(self, plot: Size, marks: Sequence[Mark]) -> list[dict[str, Any]]:
        """Above the plot, a row each, so that they never collide."""
        names = []
        for row, mark in enumerate(marks):
            at, half = self._pixel(mark.at, plot), len(mark.name) * CHARACTER_WIDTH * plot.font / 2
            side = "left" if at < half else "right" if at > plot.width - half else "center"
            names.append(
                label(mark.name, mark.at, 1, INK, yref="paper", xanchor=side, ax=0)
                | {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": MUTED}
                | {"ay": -2 - 1.4 * plot.font * row, "yanchor": "bottom", "borderpad": 0}
                | {"bgcolor": "#ffffff"}
            )
        return names[::-1]  # Lower names are drawn last, over the rules of higher ones.


def _list(values: Array, digits: int = 4) -> list[int | float | None]:
    return [rounded(value, digits) for value in values.tolist()]
