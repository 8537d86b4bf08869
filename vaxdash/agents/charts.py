"""The second opinion's curves over time: one for each strategy, with observed counts on top."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.agents.findings import BASELINE
from model.agents.study import STRATEGY_LABELS, Study
from model.dates import day_month, reporting_weeks
from model.summary import Interval, band
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import INK, MUTED, Figure, Size, label
from vaxdash.reporting.estimates import Estimate, Units
from vaxdash.reporting.tables import Cell, Table

LOOKS = dict(zip(STRATEGY_LABELS, (base.NO_VACCINE, *base.SERIES[:3], base.THIS_PLAN), strict=True))


@dataclass(frozen=True)
class Curves:
    study: Study
    what: str
    units: Units
    by_strategy: Mapping[str, NDArray[np.float64]]  # [day, replicate]
    observed: Mapping[date, int] = field(default_factory=dict)
    first_day: int = 0
    threshold: int | None = None  # drawn as a line, on a log scale

    @cached_property
    def days(self) -> list[date]:
        """The end of each week, and any other day that has an observation."""
        first, last = self.study.date_of(self.first_day), self.study.end_date
        ends = {min(week.saturday, last) for week in reporting_weeks(first, last)}
        return sorted(ends | self.observed.keys() | {first})

    @cached_property
    def estimates(self) -> dict[str, list[Estimate]]:
        at = [self.study.day_of(day) for day in self.days]
        return {
            name: [self.units(Interval(*x)) for x in band(values[at]).T.tolist()]
            for name, values in self.by_strategy.items()
        }

    @property
    def _parting(self) -> date:
        """The day from which the strategies can differ."""
        return self.study.start_date if self.study.is_seasonal else self.study.rollout_date

    def table(self) -> Table:
        seen = {day: round(count * self.units.factor, 6) for day, count in self.observed.items()}
        rows: list[list[Cell]] = [
            [day, *estimates, *([_plain_number(seen.get(day))] if seen else [])]
            for day, *estimates in zip(self.days, *self.estimates.values(), strict=True)
        ]
        names = [STRATEGY_LABELS[name] for name in self.estimates] + ["Observed"] * bool(seen)
        return Table(self.what + self.units.per, ["Date", *names], rows)

    def draw(self, size: Size) -> Figure:
        seen = [count * self.units.factor for count in self.observed.values()]
        top = 1.08 * max(*(x.hi for each in self.estimates.values() for x in each), *seen, 0) or 1
        shapes, notes = self._rollout_mark()
        scale: dict[str, Any] = {"range": [0, top]}
        floor = 0.0
        if self.threshold:
            level = self.threshold * self.units.factor
            floor = level / 10
            powers = np.log10([floor, 2 * max(top, level)]).tolist()
            scale = {"type": "log", "dtick": 1, "range": powers}
            shapes.append(base.rule("y", level))
            corner = {"xref": "paper", "xanchor": "left", "yanchor": "top", "xshift": 4}
            notes.append(label(f"{self.threshold} a day", 0, np.log10(level), MUTED, **corner))
        direct = size.width > 40 * size.font and not self.threshold
        if direct:
            notes += self._names(top, size)
        x = [day.isoformat() for day in self.days]
        return base.figure(
            size,
            self._traces(x, floor / 10, seen),
            xaxis=base.date_axis(size._replace(width=0.8 * size.width), range=[x[0], x[-1]])
            | {"hoverformat": "%-d %b %Y"},
            yaxis=base.count_axis(
                self.what.replace("Admissions", "Hospital stays") + self.units.per, **scale
            ),
            margin={"l": 8, "r": 8 + 7.6 * size.font * direct, "t": 8, "b": 8},
            shapes=shapes,
            annotations=notes,
            showlegend=not direct,
            hovermode="x unified",
        )

    def _traces(self, x: list[str], floor: float, seen: list[float]) -> list[dict[str, Any]]:
        """Values under `floor` are drawn at it, out of sight: a log scale has no zero."""
        fills, lines = [], []
        for key, estimates in self.estimates.items():
            name, look = STRATEGY_LABELS[key], LOOKS[key]
            values = np.maximum([(each.median, each.lo, each.hi) for each in estimates], floor)
            median, lo, hi = values.round(6).T.tolist()
            # Until the rollout every strategy has the band of no vaccine.
            at = 0 if key == BASELINE else bisect_left(self.days, self._parting)
            colour = base.faded(look.colour, 0.16 if key == BASELINE else 0.07)
            fill = base.shading(x[at:], lo[at:], hi[at:], colour)
            fills.append(fill | {"name": f"{name}, 95% band"})
            lines.append(
                {"x": x, "y": median, "name": name, "mode": "lines", "hoverinfo": "x+text"}
                | {"line": {"color": look.colour, "dash": look.dash, "width": 2}}
                | {"hovertext": [f"{name}: {each}" for each in estimates]}
            )
        dots = {"x": [day.isoformat() for day in self.observed], "y": seen, "name": "Observed"} | {
            **{"mode": "markers", "marker": {"color": INK, "size": 5}, "cliponaxis": False},
            "hovertemplate": "Observed: %{y:,.6~r}<extra></extra>",
        }
        return [*fills, *lines[1:], lines[0], *([dots] if seen else [])]

    def _rollout_mark(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        rollout = self._parting
        if rollout <= self.days[0]:
            return [], []
        late = rollout - self.days[0] > 0.3 * (self.days[-1] - self.days[0])
        day, side = rollout.isoformat(), "right" if late else "left"
        text = f"Rollout {day_month(rollout)}"
        return (
            [base.rule("x", day)],
            [label(text, day, 1, MUTED, yref="paper", xanchor=side, yanchor="top")],
        )

    def _names(self, top: float, size: Size) -> list[dict[str, Any]]:
        """Each curve's name past its end, moved down where it would cover another."""
        height, line = size.height - 4 * size.font, 1.25 * size.font
        ends = sorted(self.estimates.items(), key=lambda item: -item[1][-1].median)
        notes, free = [], height - line / 2
        for at, (key, estimates) in enumerate(ends):
            end, colour = estimates[-1].median, LOOKS[key].colour
            spot = max(min(height * end / top, free), (len(ends) - at - 0.5) * line)
            free = spot - line
            notes.append(
                label(f"<b>{STRATEGY_LABELS[key]}</b>", 1, end, colour, xref="paper")
                | {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": colour}
                | {"ax": 0.8 * size.font, "ay": height * end / top - spot, "xanchor": "left"}
            )
        return notes


def _plain_number(value: float | None) -> float | None:
    return int(value) if value is not None and value == int(value) else value
