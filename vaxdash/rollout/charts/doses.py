"""Doses by week and group against supply, and the coverage that each group reaches."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.dates import day_month
from model.region import Group
from model.rollout.doses import living_people, schedule
from model.rollout.inputs.priority import phases_of
from model.rollout.results.outcomes import by_week
from model.rollout.results.result import Result
from model.states import FIRST_PENDING, FULL, SECOND_PENDING
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import INK, MUTED, Figure, Size, label
from vaxdash.reporting.estimates import Units
from vaxdash.reporting.tables import Cell, Table

# A hue for each age band, oldest first: dark for high risk and light for low.
_HUES = (
    ("#5b3a8e", "#a88fd0"),
    ("#a83262", "#e39ab7"),
    ("#1f6f78", "#7fc1c7"),
    ("#8a6d1a", "#dcc06e"),
    ("#4a6b2f", "#a5c487"),
)


class Layer(NamedTuple):
    label: str
    colour: str
    is_dark: bool


@dataclass(frozen=True)
class Doses:
    result: Result
    units: Units

    @cached_property
    def order(self) -> list[int]:
        """The groups' positions, first served first."""
        scenario = self.result.scenario
        names = [group.name for group in scenario.place.groups]
        phases = phases_of(scenario.priority, scenario.place)
        return [names.index(name) for phase in phases for name in phase.groups]

    @cached_property
    def groups(self) -> list[Group]:
        return [self.result.scenario.place.groups[at] for at in self.order]

    @cached_property
    def weekly(self) -> NDArray[np.int64]:
        """[first or second dose, group in order, week]."""
        scenario, given = self.result.scenario, self.result.schedule
        doses = np.array([given.first_doses, given.second_doses])
        if self.whole_season and given.outside is not None:
            doses = doses + given.outside.transpose(2, 0, 1)
        return np.array([by_week(scenario, each).T[self.order] for each in doses], np.int64)

    @property
    def whole_season(self) -> bool:
        """A season's campaign is drawn from its start, with the doses given before the plan."""
        return self.result.scenario.place.is_seasonal

    @property
    def is_ample(self) -> bool:
        """Whether a season's supply is only the stand-in for "enough", which is not drawn."""
        scenario = self.result.scenario
        usual = (scenario.supply, scenario.supply_share, scenario.weekly_doses)
        enough = usual == ("weekly", None, scenario.place.weekly_doses)
        return self.whole_season and enough and not (self.result.unmet_demand or self.alternative)

    @property
    def dose_names(self) -> tuple[str, ...]:
        two = self.result.scenario.place.document.vaccine.doses == 2
        return ("first doses", "second doses") if two else ("doses",)

    @cached_property
    def supply(self) -> NDArray[np.int64]:
        return by_week(self.result.scenario, self.result.schedule.delivered)

    @property
    def by_age(self) -> bool:
        """Whether each age band is drawn as one, as nothing in the plan tells its groups apart."""
        scenario = self.result.scenario
        return self.whole_season and scenario.priority == "none" and not scenario.uptake_by_group

    @cached_property
    def layers(self) -> list[Layer]:
        return [
            Layer(
                f"Age {x.band_name.replace('-', '–')}" if self.by_age else x.label,
                self._colour(x),
                x.high_risk,
            )
            for x in self.groups[:: 1 + self.by_age]
        ]

    def _layered(self, by_group: NDArray[np.int64]) -> NDArray[np.int64]:
        """[dose, group in order, ...] as [dose, layer, ...]."""
        return by_group[:, ::2] + by_group[:, 1::2] if self.by_age else by_group

    @cached_property
    def coverage(self) -> NDArray[np.float64]:
        """[first or second dose, layer], as percentages on the last day."""
        people = self._layered(living_people(self.result.scenario)[None, self.order])
        return 100 * self._layered(self.earlier + self.weekly.sum(axis=2)) / np.maximum(people, 1)

    @cached_property
    def earlier(self) -> NDArray[np.int64]:
        """[first or second dose, group in order]: those given outside the plan, and not drawn."""
        had = self.result.scenario.place.first_day_headcount()
        doses = np.array(
            [had[:, FIRST_PENDING:].sum(axis=1), had[:, [SECOND_PENDING, FULL]].sum(axis=1)]
        )
        outside = None if self.whole_season else self.result.schedule.outside
        return np.asarray(doses if outside is None else doses + outside.sum(axis=0).T)[
            :, self.order
        ]

    @cached_property
    def alternative(self) -> tuple[str, NDArray[np.int64]] | None:
        """By week: the region's deliveries if the plan assumes a weekly supply, and vice versa."""
        scenario = self.result.scenario
        daily = np.zeros(scenario.days, np.int64)
        if scenario.supply == "deliveries":
            weekly = schedule(scenario.replace(supply="weekly")).delivered
            return "Assumed supply", by_week(scenario, weekly)
        for row in scenario.place.deliveries:
            if scenario.place.start_date <= row.date <= scenario.end_date:
                daily[scenario.day_of(row.date)] += row.doses
        return ("Deliveries", by_week(scenario, daily)) if daily.any() else None

    def table(self) -> Table:
        people = living_people(self.result.scenario)[self.order]
        reached = (
            100
            * (self.earlier[:, :, None] + self.weekly.cumsum(axis=2))
            / np.maximum(people, 1)[:, None]
        )
        rows: list[list[Cell]] = [
            [
                *(week.saturday, group.label),
                *(self._count(x) for x in self.weekly[:, at, number]),
                self._count(self.supply[number]),
                *reached[:, at, number].round(1).tolist(),
            ]
            for number, week in enumerate(self.result.weeks)
            for at, group in enumerate(self.groups)
            if self.weekly[:, at, number].any()
        ]
        columns = [
            *("Week ending", "Group", "First doses", "Second doses", "Supply to all groups"),
            *("Covered by a first dose, %", "Covered by a second, %"),
        ]
        if len(self.dose_names) == 1:
            columns = [*columns[:2], "Doses", columns[4], "Covered, %"]
            rows = [[*row[:3], *row[4:6]] for row in rows]
        return Table(f"Doses allocated{self.units.per}", columns, rows)

    def _count(self, doses: int) -> int | float:
        return round(float(doses * self.units.factor), 2) if self.units.per else int(doses)

    def _colour(self, group: Group) -> str:
        from_oldest = len(self.result.scenario.place.age_bands) - 1 - group.band
        return _HUES[from_oldest % len(_HUES)][not group.high_risk]

    def draw(self, size: Size) -> Figure:
        font, scenario = size.font, self.result.scenario
        if size.width > 55 * font:
            names, bars = 9.5 * font / size.width, max(0.19, 13 * font / size.width)
            left, right = [0, 1 - names - bars], [1 - bars, 1]
            upper = lower = [0.0, 1.0]
        else:
            left, right, upper, lower = [0, 1], [0.25, 1], [0.58, 1], [0, 0.42]
        levels = [
            self.supply,
            self.weekly.sum(axis=(0, 1)),
            (self.alternative or ("", self.supply))[1],
        ]
        highest, given = float(np.max(levels)), float(levels[1].max())
        if self.is_ample:
            highest = given
        elif self.whole_season and highest > 2 * given > 0:  # Ample supply would flatten the doses.
            highest = 1.1 * given
        top = 1.16 * self.units.factor * highest
        first, last = self._first_day, self._last_day
        plot = Size(size.width * left[1], size.height * (upper[1] - upper[0]), font)
        heading = f"<b>Coverage by {day_month(scenario.end_date)}</b>"
        reach = 1.25 * max(self.coverage.max(), 10)
        return base.figure(
            size,
            [*self._areas(), *self._bars()],
            xaxis=base.date_axis(plot, domain=left, range=[str(first), str(last - timedelta(1))]),
            yaxis=base.count_axis(
                f"Doses a week{self.units.per}", domain=upper, range=[0, top or 1]
            ),
            xaxis2=base.axis(domain=right, anchor="y2", range=[0, reach], visible=False),
            yaxis2=base.axis(
                domain=lower,
                anchor="x2",
                range=[len(self.layers) - 0.4, -0.6],
                tickvals=list(range(len(self.layers))),
                ticktext=[layer.label for layer in self.layers],
                ticklabelstandoff=5,
                tickfont={"size": 0.92 * font},
                showgrid=False,
                zeroline=False,
            ),
            annotations=[
                label(heading, 0, 1, xref="x2 domain", yref="y2 domain")
                | {"xanchor": "left", "yanchor": "bottom"},
                *self._names(plot, top or 1),
            ],
            margin={"l": 8, "r": 8, "t": 1.6 * font, "b": 8},
            barmode="overlay",
            hovermode="closest",
        )

    @property
    def _first_day(self) -> date:
        scenario = self.result.scenario
        opening = scenario.place.start_date
        return opening if self.whole_season else max(scenario.rollout_date - timedelta(10), opening)

    @property
    def _last_day(self) -> date:
        """Part of a week at the end would look like a fall in supply."""
        scenario = self.result.scenario
        last = max(week.saturday for week in self.result.weeks if week.days == 7)
        return last if last > scenario.rollout_date else scenario.end_date

    def _areas(self) -> list[dict[str, Any]]:
        weeks = self.result.weeks
        # Each step spans its week, from the Saturday before to its own.
        ends = [weeks[0].sunday - timedelta(1), *(week.saturday for week in weeks)]
        # As milliseconds, or each of twenty traces would parse the same dates.
        x = [(day - date(1970, 1, 1)).days * 86_400_000 for day in ends]
        traces = []
        for dose, name in enumerate(self.dose_names):
            for layer, weekly in zip(self.layers, self._layered(self.weekly)[dose], strict=True):
                colour, y = layer.colour, [0, *map(self._count, weekly)]
                hatch = {"shape": "/", "fgcolor": colour, "bgcolor": "#fff", "size": 5}
                if weekly.any():
                    traces.append(
                        {"x": x, "y": y, "name": f"{layer.label}, {name}", "stackgroup": "doses"}
                        | {"mode": "lines", "line": {"shape": "vh", "width": 0, "color": colour}}
                        | {"fillcolor": colour}
                        | ({"fillpattern": hatch | {"solidity": 0.45}} if dose else {})
                        | {"hovertemplate": "%{x}<br>%{fullData.name}: %{y:,}<extra></extra>"}
                    )
        if self.alternative:
            name, doses = self.alternative
            traces.append(
                {"x": x, "y": [0, *map(self._count, doses)], "name": name, "mode": "lines"}
                | {
                    "line": {
                        "shape": "vh",
                        "color": base.LATER.colour,
                        "width": 1.5,
                        "dash": "4px,2px",
                    }
                }
                | {"hovertemplate": "%{x}<br>%{fullData.name}: %{y:,}<extra></extra>"}
            )
        if self.is_ample:
            return traces
        supply = [0, *map(self._count, self.supply)]
        if self.whole_season and self.result.scenario.supply == "weekly":
            # Earlier doses did not come from the plan's supply, so its line starts with the plan.
            start = self.result.scenario.rollout_date
            skip = min(sum(week.sunday < start for week in weeks), len(weeks) - 1)
            x, supply = x[skip:], [supply[skip + 1], *supply[skip + 1 :]]
        return [
            *traces,
            {"x": x, "y": supply, "name": "Supply", "mode": "lines"}
            | {"line": {"shape": "vh", "color": INK, "width": 1.5}}
            | {"hovertemplate": "%{x}<br>Supply: %{y:,}<extra></extra>"},
        ]

    def _bars(self) -> list[dict[str, Any]]:
        colours = [layer.colour for layer in self.layers]
        shared = {
            **{"type": "bar", "orientation": "h", "xaxis": "x2", "yaxis": "y2"},
            **{"y": list(range(len(colours))), "hoverinfo": "text", "cliponaxis": False},
            "hovertext": [
                f"{layer.label}: {first:.0f}% have a first dose, {second:.0f}% a second"
                if self.dose_names[1:]
                else f"{layer.label}: {first:.0f}% are vaccinated"
                for layer, first, second in zip(self.layers, *self.coverage, strict=True)
            ],
        }
        first, second = self.coverage.round(4).tolist()
        hatch = {"shape": "/", "fgcolor": colours, "bgcolor": "#fff", "size": 5, "solidity": 0.45}
        return [
            shared
            | {"x": first, "name": "First dose", "marker": {"color": colours}, "width": 0.8}
            | {"text": [f"{x:.0f}%" for x in first], "textposition": "outside"}
            | {"constraintext": "none"},
            shared
            | {"x": second, "name": "Second dose", "marker": {"pattern": hatch}, "width": 0.4},
        ][: len(self.dose_names)]

    def _names(self, plot: Size, top: float) -> list[dict[str, Any]]:
        """Name the supply line, and each group whose first doses leave room for it."""
        weeks, factor = self.result.weeks, self.units.factor
        highest = int(len(weeks) - 1 - self.supply[::-1].argmax())
        day = min(weeks[highest].saturday, self._last_day - timedelta(2))
        level = float(self.supply[highest] * factor)
        notes = [label("Supply", str(day), level, MUTED, xanchor="right", yanchor="bottom")]
        if level > top:
            text = f"Supply is ample: {self._count(self.supply[highest]):,} a week"
            notes = [label(text, str(day), top, MUTED, xanchor="right", yanchor="top")]
        notes = [] if self.is_ample else notes
        shown = (self.result.scenario.end_date - self._first_day).days + 1
        week_width = (plot.width - 6 * plot.font) * 7 / shown
        firsts = self._layered(self.weekly)[0] * factor
        middles = firsts.cumsum(axis=0) - firsts / 2
        for layer, doses, middle in zip(self.layers, firsts, middles, strict=True):
            roomy = doses / top * (plot.height - 4 * plot.font) > 2.6 * plot.font
            weeks_led = np.flatnonzero(roomy & (doses > 0.6 * firsts.sum(axis=0)))
            tall = max(np.split(weeks_led, np.flatnonzero(np.diff(weeks_led) > 1) + 1), key=len)
            if len(tall) * week_width > 4 * plot.font:
                centre = float(tall.mean())
                day = weeks[0].sunday + timedelta(round(7 * centre + 2.5))
                text = layer.label.replace(" ", "<br>", 1).replace(" risk", "")
                colour = "#ffffff" if layer.is_dark else INK
                notes.append(label(text, str(day), float(np.median(middle[tall])), colour))
        return notes
