"""Weekly curves: medians with their bands, or whole typical epidemics."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.dates import ReportingWeek, day_month
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.outcomes import Outcomes, weeks_of
from model.summary import Interval, band, middle_half
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import INK, MUTED, Figure, Look, Size, label, plain
from vaxdash.reporting.charts.labels import place_labels
from vaxdash.reporting.estimates import Estimate, Units, average_text
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.charts.typical import faint_runs

OUTCOME_LABELS = {
    "deaths": "Deaths",
    "admissions": "Hospital stays",
    "beds": "Beds filled",
    "illnesses": "Illnesses",
    "infections": "Infections",
}
WEEKLY_WORDS = {
    "deaths": "weekly deaths",
    "admissions": "weekly admissions",
    "beds": "beds filled",
    "illnesses": "weekly illnesses",
    "infections": "weekly infections",
}


class Curve(NamedTuple):
    name: str
    look: Look
    outcomes: Outcomes
    banded: bool = False


def observed_weeks(scenario: Scenario, outcome: str) -> dict[date, float]:
    """Observations by the last day of their week. A week with a gap is left out."""
    series = next((x for key, x in scenario.place.observed.items() if key == outcome), None)
    if series is None:
        return {}
    # A fitted region starts where its counts end, so show how they led up to it.
    earliest = scenario.place.start_date - timedelta(weeks=16 if scenario.place.fitted else 0)
    weeks: dict[date, list[float]] = {}
    for at, count in enumerate(series.admissions()):
        last = series.first_date + timedelta((at + 1) * series.days_each - 1)
        if series.days_each == 1:
            last += timedelta(6 - last.isoweekday() % 7)
        if count is not None and earliest <= last <= scenario.end_date:
            weeks.setdefault(last, []).append(count)
    whole = 7 // series.days_each
    combine = max if outcome == "beds" else sum
    return {day: combine(counts) for day, counts in weeks.items() if len(counts) == whole}


@dataclass(frozen=True)
class Weekly:
    scenario: Scenario
    curves: Sequence[Curve]
    outcome: str
    units: Units
    rollout_date: date | None = None
    # With this, each curve is that one run, and the last banded curve has a few more, faintly.
    typical: int | None = None
    peak_window: tuple[date, date] | None = None

    @cached_property
    def weeks(self) -> dict[int, ReportingWeek]:
        """Whole weeks only, by position: part of a week would look like a fall."""
        return {at: week for at, week in enumerate(weeks_of(self.scenario)) if week.days == 7}

    @cached_property
    def bands(self) -> NDArray[np.float64]:
        """[curve, (median, lo, hi), week], in counts."""
        kept = list(self.weeks)
        return np.array([band(each.outcomes.weekly(self.outcome)[kept]) for each in self.curves])

    @cached_property
    def lines(self) -> NDArray[np.float64]:
        """[curve, week], as drawn, in counts."""
        if self.typical is None:
            return self.bands[:, 0]
        weekly = (each.outcomes.weekly(self.outcome) for each in self.curves)
        return np.array([each[list(self.weeks), self.typical] for each in weekly], float)

    @property
    def faint_curve(self) -> Curve | None:
        banded = [curve for curve in self.curves if curve.banded]
        return banded[-1] if banded and self.typical is not None else None

    @cached_property
    def faint(self) -> NDArray[np.float64]:
        """[run, week], in the units shown."""
        if self.faint_curve is None or self.typical is None:
            return np.zeros((0, len(self.weeks)))
        arm = self.faint_curve.outcomes
        runs = faint_runs(arm, self.outcome, self.typical)
        return np.asarray(arm.weekly(self.outcome)[list(self.weeks)].T[runs] * self.units.factor)

    @cached_property
    def estimates(self) -> list[list[Estimate]]:
        return [[self.units(Interval(*x)) for x in each.T.tolist()] for each in self.bands]

    @cached_property
    def observed(self) -> dict[date, float]:
        found = observed_weeks(self.scenario, self.outcome)
        return {day: round(count * self.units.factor, 6) for day, count in found.items()}

    @property
    def observed_name(self) -> str:
        series = next(x for key, x in self.scenario.place.observed.items() if key == self.outcome)
        return (
            f"Estimated {OUTCOME_LABELS[self.outcome].lower()}" if series.estimated else "Observed"
        )

    @property
    def is_wide(self) -> bool:
        """Whether each run is its own season or pandemic, so that the middle half is drawn too."""
        scenario = self.scenario
        return scenario.place.document.kind != "paper" or bool(scenario.reproduction_number_range)

    @cached_property
    def halves(self) -> NDArray[np.float64]:
        """[curve, (25th, 75th percentile), week], in the units shown."""
        weekly = (each.outcomes.weekly(self.outcome)[list(self.weeks)] for each in self.curves)
        return np.array(list(map(middle_half, weekly))) * self.units.factor

    @property
    def capacity(self) -> float | None:
        beds = self.scenario.hospital_capacity
        return None if beds is None or self.outcome != "beds" else beds * self.units.factor

    @property
    def what(self) -> str:
        """As a table's title."""
        busiest = " on each week's busiest day" if self.outcome == "beds" else ""
        return f"{WEEKLY_WORDS[self.outcome].capitalize()}{self.units.per}{busiest}"

    @property
    def in_words(self) -> str:
        if self.outcome == "admissions":
            return f"New hospital stays each week{self.units.per}{self.unit_words}"
        return self.what + self.unit_words

    @property
    def unit_words(self) -> str:
        """What is counted, where the disease's sources leave room for doubt."""
        document = self.scenario.place.document
        if self.outcome == "deaths":
            return document.deaths_label.removeprefix("Deaths")
        confirmed = self.outcome == "admissions" and document.kind == "seasonal"
        counts = self.scenario.place.observed.get("admissions")
        if confirmed and counts and counts.estimated:
            return ", estimated"
        return ", confirmed" if confirmed else ""

    def table(self) -> Table:
        first = next(iter(self.weeks.values())).saturday
        blank = [None] * (1 + len(self.curves))
        rows: list[list[Cell]] = [
            [day, *blank, n] for day, n in self.observed.items() if day < first
        ]
        rows += [
            [week.saturday, week.label, *estimates]
            + ([self.observed.get(week.saturday)] if self.observed else [])
            for week, *estimates in zip(self.weeks.values(), *self.estimates, strict=True)
        ]
        names = [curve.name for curve in self.curves] + (
            [self.observed_name.replace("hospital stays", "admissions")] if self.observed else []
        )
        if self.typical is not None:
            names += [f"{curve.name}, the typical one drawn" for curve in self.curves]
            drawn = (self.lines.T * self.units.factor).round(6).tolist()
            drawn = [blank[1:]] * (len(rows) - len(drawn)) + drawn
            rows = [[*row, *more] for row, more in zip(rows, drawn, strict=True)]
        return Table(self.what, ["Week ending", "MMWR week", *names], rows)

    def draw(self, size: Size) -> Figure:
        days = [week.saturday for week in self.weeks.values()]
        values, (highest, reach) = self.lines * self.units.factor, self._heights()
        top = 1.12 * max(highest, self.units.factor, self.capacity or 0, *self.observed.values())
        direct = len(self.curves) <= 4 and size.width > 40 * size.font and len(days) > 3
        lead = max((days[0] - min(self.observed, default=days[0])).days + 6, 0) // 7
        shown = [days[0] - timedelta(weeks=lead - at) for at in range(lead)] + days
        shown = shown[: lead + self._weeks_to_show()]
        shapes, notes = self._marks(shown)
        if reach > top:
            reached = f"Pale band runs off the top, to {average_text(reach)}"
            corner = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top"}
            notes.append(label(reached, 1, 1, MUTED, **corner) | {"yshift": -1.3 * size.font})
        if direct:
            before = np.full((len(values), lead), -top)  # off the plot, so never labelled
            lines = np.hstack([before, values])[:, : len(shown)]
            pointers, names = self._names(shown, lines, top, size)
            shapes, notes = shapes + pointers, notes + names
        return base.figure(
            size,
            self._traces([day.isoformat() for day in days]),
            xaxis=base.date_axis(
                size, range=[str(shown[0] - timedelta(2)), str(shown[-1] + timedelta(2))]
            ),
            yaxis=base.count_axis(OUTCOME_LABELS[self.outcome] + self.units.per, range=[0, top]),
            shapes=shapes,
            annotations=notes,
            showlegend=not direct,
            hovermode="x unified",
        )

    def _heights(self) -> tuple[float, float]:
        """The highest value to keep on the plot, and the highest of all."""
        factor = self.units.factor
        if self.typical is not None:
            reach = max(factor * self.lines.max(), self.faint.max(initial=0))
            return reach, reach
        drawn = [factor * x[2 * c.banded] for c, x in zip(self.curves, self.bands, strict=True)]
        reach = float(np.max(drawn))
        if not (self.is_wide and any(curve.banded for curve in self.curves)):
            return reach, reach
        # The worst runs would flatten every line, so they may leave the plot.
        planned = [x for x, c in zip(drawn, self.curves, strict=True) if c.look != base.NO_VACCINE]
        half = float(self.halves[:, 1].max())
        return float(np.clip(np.max(planned or drawn), half, 2.5 * half or reach)), reach

    def _weeks_to_show(self) -> int:
        """A pandemic's wave takes a small part of its year, so the empty months are cut."""
        weeks = list(self.weeks.values())
        if self.scenario.place.document.kind != "pandemic" or self.observed:
            return len(weeks)
        banded = [at for at, curve in enumerate(self.curves) if curve.banded]
        highest = self.bands[banded or slice(None), 2].max(axis=0)
        if self.typical is not None:
            highest = np.vstack([self.lines * self.units.factor, self.faint]).max(axis=0)
        last = np.flatnonzero(highest >= 0.02 * highest.max())[-1]
        started = sum(week.sunday <= (self.rollout_date or date.min) for week in weeks)
        return min(int(max(last, started)) + 4, len(weeks))

    def _bands(self, x: list[str]) -> list[dict[str, Any]]:
        fills = []
        for at, curve in enumerate(self.curves):
            if not curve.banded:
                continue
            name, colour = plain(curve.name), curve.look.colour
            lo, hi = (self.bands[at, 1:] * self.units.factor).round(6).tolist()
            fill = base.shading(x, lo, hi, base.faded(colour, 0.08 if self.is_wide else 0.16))
            fills.append(fill | {"name": f"{name}, 95% band"})
            if self.is_wide:
                lo, hi = self.halves[at].round(6).tolist()
                fill = base.shading(x, lo, hi, base.faded(colour, 0.2))
                fills.append(fill | {"name": f"{name}, middle half"})
        return fills

    def _faint_lines(self, x: list[str]) -> list[dict[str, Any]]:
        """As one trace with gaps, which plotly draws far sooner than eight."""
        if self.faint_curve is None:
            return []
        y = [each for run in self.faint.round(6).tolist() for each in (*run, None)]
        line = {"color": base.faded(self.faint_curve.look.colour, 0.22), "width": 1}
        return [
            {"x": [*x, x[-1]] * len(self.faint), "y": y, "mode": "lines", "line": line}
            | {"name": "Other simulations", "hoverinfo": "skip", "showlegend": False}
        ]

    def _traces(self, x: list[str]) -> list[dict[str, Any]]:
        behind = self._bands(x) if self.typical is None else self._faint_lines(x)
        lines = []
        for at, y in enumerate((self.lines * self.units.factor).round(6).tolist()):
            curve = self.curves[at]
            name, look, width = plain(curve.name), curve.look, 2.6 if curve.banded else 2
            said = self.estimates[at] if self.typical is None else map(average_text, y)
            lines.append(
                {"x": x, "y": y, "name": name, "mode": "lines" if x[1:] else "markers"}
                | {"line": {"color": look.colour, "dash": look.dash, "width": width}}
                | {"hovertext": [f"{name}: {each}" for each in said], "hoverinfo": "x+text"}
            )
        if self.observed:
            symbol = "circle" if self.observed_name == "Observed" else "circle-open"
            lines.append(
                {"x": [day.isoformat() for day in self.observed], "y": list(self.observed.values())}
                | {"name": self.observed_name, "mode": "markers"}
                | {"marker": {"color": INK, "size": 5, "symbol": symbol}}
                | {"hovertemplate": f"{self.observed_name}: %{{y:,.5~r}}<extra></extra>"}
            )
        return behind + lines

    def _marks(self, days: list[date]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        shapes, notes = [], []
        if self.rollout_date:
            day = self.rollout_date.isoformat()
            late = self.rollout_date - days[0] > 0.2 * (days[-1] - days[0])
            side = "right" if late else "left"
            shapes.append(base.rule("x", day))
            starts = "Plan from" if self.scenario.place.is_seasonal else "Rollout"
            text = f"{starts} {day_month(self.rollout_date)}"
            notes.append(label(text, day, 1, MUTED, yref="paper", xanchor=side, yanchor="top"))
        if self.peak_window:
            first, last = map(str, self.peak_window)
            shapes.append(
                {"type": "rect", "x0": first, "x1": last, "y0": 0, "y1": 1, "yref": "paper"}
                | {"fillcolor": base.faded(MUTED, 0.09), "line": {"width": 0}, "layer": "below"}
            )
            corner = {"yref": "paper", "xanchor": "left", "yanchor": "top"}
            notes.append(label("Likely peak", first, 1, MUTED, **corner))
        if self.capacity is not None:
            level = self.capacity
            shapes.append(base.rule("y", level))
            corner = {"xref": "paper", "xanchor": "right", "yanchor": "bottom"}
            notes.append(label("Hospital capacity", 1, level, MUTED, **corner))
        return shapes, notes

    def _names(
        self, days: list[date], medians: NDArray[np.float64], top: float, size: Size
    ) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """Each name and its pointer. That is a shape, as plotly lays out an arrow slowly."""
        font = size.font
        plot = Size(size.width - 6 * font, size.height - 4 * font, font)
        taken = []
        if self.rollout_date:
            x = plot.width * (self.rollout_date - days[0]) / (days[-1] - days[0])
            taken += [(x - 8 * font, x + 8 * font, plot.height - 1.5 * font, plot.height)]
        if self.peak_window:
            x = plot.width * (self.peak_window[0] - days[0]) / (days[-1] - days[0])
            taken += [(x, x + 6 * font, plot.height - 1.5 * font, plot.height)]
        if self.is_wide and self.typical is None:  # for the note on a band that runs off the top
            taken += [(plot.width - 19 * font, plot.width, plot.height - 3 * font, plot.height)]
        if self.capacity is not None:
            y = plot.height * self.capacity / top
            taken += [(plot.width - 10 * font, plot.width, y - 2, y + 1.5 * font)]
        names = [curve.name for curve in self.curves]
        colours = [curve.look.colour for curve in self.curves]
        if self.observed:
            seen = [day.toordinal() for day in self.observed], list(self.observed.values())
            line = np.interp([day.toordinal() for day in days], *seen, left=0, right=0)
            names, colours = [*names, self.observed_name], [*colours, INK]
            medians = np.vstack([medians, line])
        pointers, notes = [], []
        spots = place_labels(names, medians / top, plot, taken)
        for name, colour, line, spot in zip(names, colours, medians.tolist(), spots, strict=True):
            day, level = days[spot.point].isoformat(), line[spot.point]
            pointers.append(
                {"type": "line", "xsizemode": "pixel", "ysizemode": "pixel"}
                | {"xanchor": day, "yanchor": level, "x0": 0, "y0": 0}
                | {"x1": spot.right, "y1": spot.up, "line": {"color": colour, "width": 1}}
            )
            notes.append(
                label(
                    f"<b>{plain(name)}</b>", day, level, colour, xshift=spot.right, yshift=spot.up
                )
                | {"xanchor": "left" if spot.right > 0 else "right"}
                | {"bgcolor": "rgba(255,255,255,0.7)", "borderpad": 0}
            )
        return pointers, notes
