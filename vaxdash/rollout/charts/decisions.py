"""Figures for weighing one choice against another."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.rollout.analyses.comparison import Tie
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import INK, MUTED, Figure, Look, Size, label, plain
from vaxdash.reporting.charts.whiskers import Series, whisker_trace
from vaxdash.reporting.estimates import Estimate


def delay_figure(costs: Sequence[Estimate], what: str, size: Size) -> Figure:
    weeks = list(range(1, len(costs) + 1))
    names = [f"Week {week}" for week in weeks]
    trace = whisker_trace(Series(what.lower(), base.LATER, costs), weeks, names, "y", size.font)
    values = [
        label(
            cost.value, week, cost.median, base.LATER.colour, xanchor="left", xshift=size.font / 2
        )
        for week, cost in zip(weeks, costs, strict=True)
    ]
    return base.figure(
        size,
        [trace],
        xaxis=base.count_axis(
            "Weeks of delay", dtick=1, range=[0.5, len(weeks) + 0.9], showgrid=False, zeroline=False
        ),
        yaxis=base.count_axis(what, rangemode="tozero"),
        annotations=values,
        hovermode="closest",
    )


def grid_figure(
    cells: Sequence[Sequence[Estimate]],
    axes: Mapping[str, Sequence[str]],
    here: tuple[int, int],
    size: Size,
) -> Figure:
    """`axes` has the columns and then the rows, by title. `here` is this plan's column and row."""
    (across, dates), (down, uptakes) = axes.items()
    heat = {
        "type": "heatmap",
        "z": [[round(cell.median, 6) for cell in row] for row in cells],
        "text": [[cell.value for cell in row] for row in cells],
        "hovertext": [
            [
                f"{day}, {uptake} {down.lower()}: {cell}"
                for day, cell in zip(dates, row, strict=True)
            ]
            for uptake, row in zip(uptakes, cells, strict=True)
        ],
        **{"texttemplate": "%{text}", "hoverinfo": "text", "showscale": False},
        **{"colorscale": base.HEAT, "textfont": {"color": INK}, "xgap": 2, "ygap": 2},
    }

    def named(title: str, names: Sequence[str]) -> dict[str, Any]:
        tight = size.width < 5 * size.font * len(names)
        wrapped = (textwrap.wrap(x, 5 if tight else 7, break_long_words=False) for x in names)
        lines = list(map("<br>".join, wrapped))
        ticks = {"tickvals": list(range(len(names))), "ticktext": lines, "tickangle": 0}
        ticks |= {"tickfont": {"size": 0.85 * size.font}} if tight else {}
        return base.count_axis(title, showgrid=False, zeroline=False, **ticks)

    column, row = here
    frame = {"x0": column - 0.5, "x1": column + 0.5, "y0": row - 0.5, "y1": row + 0.5}
    return base.figure(
        size,
        [heat],
        xaxis=named(across, dates),
        yaxis=named(down, uptakes),
        shapes=[{"type": "rect", "line": {"color": INK, "width": 3}} | frame],
    )


def tie_figure(
    tie: Tie, single: Sequence[Estimate], two_doses: Estimate, what: str, size: Size
) -> Figure:
    x = [100 * efficacy for efficacy in tie.efficacies]
    two: Sequence[Estimate] = [two_doses] * len(x)
    data: list[dict[str, Any]] = []
    for name, look, points in (
        ("Two doses", base.THIS_PLAN, two),
        ("Single dose", base.OTHER_POLICY, single),
    ):
        edge = [each.hi for each in points] + [each.lo for each in points[::-1]]
        data += [
            {"x": x + x[::-1], "y": edge, "mode": "none", "fill": "toself", "hoverinfo": "skip"}
            | {"fillcolor": base.faded(look.colour, 0.14)},
            {"x": x, "y": [each.median for each in points], "name": name, "mode": "lines"}
            | {"line": {"color": look.colour, "dash": look.dash, "width": 2.6}}
            | {"hovertext": [f"{name}: {each}" for each in points], "hoverinfo": "x+text"},
        ]
    notes = [
        label("<b>Two doses</b>", 1, two[0].hi, base.THIS_PLAN.colour)
        | {"xanchor": "left", "yanchor": "bottom"},
        label("<b>Single dose</b>", x[2], single[2].lo, base.OTHER_POLICY.colour)
        | {"xanchor": "left", "yanchor": "top"},
    ]
    shapes = []
    if tie.efficacy:
        at = 100 * tie.efficacy.median
        rule = {"color": MUTED, "width": 1, "dash": "3px,3px"}
        shapes = [{"type": "line", "x0": at, "x1": at, "y0": 0, "y1": 1, "yref": "paper"}]
        shapes[0]["line"] = rule
        notes.append(label("Tie", at, 1, MUTED, yref="paper", xanchor="left", yanchor="top"))
    return base.figure(
        size,
        data,
        xaxis=base.count_axis("How well a single dose works", ticksuffix="%", range=[0, 100]),
        yaxis=base.count_axis(what, rangemode="tozero"),
        annotations=notes,
        shapes=shapes,
        margin={"l": 8, "r": 2 * size.font, "t": 8, "b": 8},
        hovermode="x unified",
    )


def difference_figure(
    saved: NDArray[np.float64], sides: Sequence[tuple[str, Look]], what: str, size: Size
) -> Figure:
    """A histogram of runs. Right of zero the first side is better; left of it, the second."""
    width = float(max(saved.max(), 0) - min(saved.min(), 0)) / 40 or 1
    if np.array_equal(saved, saved.round()):
        width = float(np.ceil(width))  # Bins of whole numbers, or some would hold more of them.
    data, notes = [], []
    for sign, (name, look), side in zip((1, -1), sides, ("left", "right"), strict=True):
        bins, runs = np.unique(np.ceil(sign * saved[sign * saved > 0] / width), return_counts=True)
        data.append(
            {"type": "bar", "x": (sign * (bins - 0.5) * width).tolist(), "y": runs.tolist()}
            | {"width": 0.92 * width, "marker": {"color": look.colour}, "name": plain(name)}
            | {"hovertemplate": "%{y} simulations<extra></extra>"}
        )
        room = int((size.width / 2 - 3 * size.font) / (0.6 * size.font))
        short = name if len(name) <= room else f"{name[: room - 1]}…"
        text = f"<b>{plain(short)}</b><br>better in {runs.sum():,} of {len(saved):,}"
        corner = {"xref": "paper", "yref": "paper", "yanchor": "bottom"}
        anchor = "right" if side == "left" else "left"
        notes.append(
            label(text, int(sign > 0), 1, look.colour, xanchor=anchor, align=anchor, **corner)
        )
    reach = [min(saved.min(), 0) - 4 * width, max(saved.max(), 0) + 4 * width]
    return base.figure(
        size,
        data,
        xaxis=base.count_axis(plain(what), range=reach, zerolinecolor=INK, showgrid=False),
        yaxis=base.count_axis("Simulations", rangemode="tozero"),
        annotations=notes,
        margin={"l": 8, "r": 8, "t": 3.2 * size.font, "b": 8},
        barmode="overlay",
        hovermode="closest",
    )
