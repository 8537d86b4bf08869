"""Priorities by date, as in panel A of the paper's figure and in its appendix."""

import textwrap
from collections.abc import Mapping
from typing import Any, NamedTuple

from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Figure, Look, Size, label, plain
from vaxdash.reporting.charts.whiskers import Series, whisker_trace
from vaxdash.reporting.estimates import Estimate

_COLOURS = ("#5f6b7a", "#8a3ab9", "#c2255c", "#7a6a00", "#0b63c5", "#00785a", "#b85400")
_SYMBOLS = ("circle", "triangle-up")


class Cell(NamedTuple):
    """Where a point goes, each part by the words that label it."""

    panel: str
    column: str
    priority: str
    start: str


def priorities_by_date(cells: Mapping[Cell, Estimate | None], what: str, size: Size) -> Figure:
    panels, columns, priorities, starts = (
        list(dict.fromkeys(part)) for part in zip(*cells, strict=True)
    )
    wide = size.width > 55 * size.font
    found = [each for each in cells.values() if each]
    lo, hi = min([0, *(x.lo for x in found)]), max([0, *(x.hi for x in found)])
    step, share = 0.8 / len(priorities), 1 / len(panels)
    room = size.width * (share if wide else 1) / len(columns) / (0.62 * size.font) - 2
    ticks = ["<br>".join(map(plain, textwrap.wrap(x, max(int(room), 7)))) for x in columns]
    data: list[dict[str, Any]] = []
    layout: dict[str, Any] = {"annotations": []}
    for number, panel in enumerate(panels):
        suffix = str(number + 1) if number else ""
        for at, priority in enumerate(priorities):
            names = [f"{priority}, {column}" for column in columns]
            for later, start in enumerate(starts):
                offset = (at - (len(priorities) - 1) / 2 + 0.3 * later) * step
                points = [cells[Cell(panel, column, priority, start)] for column in columns]
                series = Series(start, Look(_COLOURS[at], symbol=_SYMBOLS[later]), points)
                places = [x + offset for x in range(len(columns))]
                data.append(
                    whisker_trace(series, places, names, "y", 0.7 * size.font)
                    | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "name": priority}
                    | {"showlegend": not number and not later}
                )
        span = [number * share + 0.015, (number + 1) * share - 0.015]
        down = [1 - (number + 1) * share + 0.03, 1 - number * share - 0.07]
        layout[f"xaxis{suffix}"] = base.axis(
            domain=span if wide else [0, 1],
            anchor=f"y{suffix}",
            tickvals=list(range(len(columns))),
            ticktext=ticks,
            tickangle=0,
            ticklabelstandoff=6,
            range=[-0.55, len(columns) - 0.45],
            showgrid=False,
            zeroline=False,
        )
        layout[f"yaxis{suffix}"] = base.count_axis(
            what if number == (0 if wide else len(panels) // 2) else "",
            domain=[0, 0.92] if wide else down,
            anchor=f"x{suffix}",
            range=[1.05 * lo, 1.05 * hi or 1],
            ticksuffix=found[0].suffix if found else "",
            showticklabels=not (wide and number),
        )
        if panel:
            layout["annotations"].append(
                label(f"<b>{panel}</b>", 0.5, 1, yanchor="bottom")
                | {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain"}
            )
    return base.figure(size, data, showlegend=True, hovermode="closest", **layout)
