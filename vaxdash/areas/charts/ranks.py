"""The highest ranks with their ranges, and the poorest fifth beside the richest."""

import textwrap
from typing import Any

import numpy as np

from vaxdash.areas.study import Study
from vaxdash.reporting.charts.base import (
    CHARACTER_WIDTH,
    MUTED,
    THIS_PLAN,
    Figure,
    Size,
    axis,
    count_axis,
    figure,
    plain,
    rule,
)

MOST_ROWS = 15
_KINDS = (
    ("Clearly chosen", THIS_PLAN.colour, "circle"),
    ("Too close to call", "#ffffff", "circle"),
    ("Clearly not chosen", "#ffffff", "square"),
)


def draw_ranks(study: Study, marked: int | None, size: Size) -> Figure:
    ranking = study.ranking
    room = max(min(int((size.height - 6 * size.font) / (1.45 * size.font)), MOST_ROWS), 3)
    rows = list(range(min(room, len(ranking.areas))))
    if marked is not None and marked not in rows:
        rows[-1] = marked
    longest = max(int(0.38 * size.width / (size.font * CHARACTER_WIDTH)), 10)

    def name(at: int) -> str:
        text = f"{at + 1}. {ranking.areas[at].label}"
        text = plain(text if len(text) <= longest else f"{text[: longest - 1]}…")
        return f"<b>▶ {text}</b>" if at == marked else text

    kinds = np.where(study.too_close, 1, np.where(study.chosen, 0, 2))

    def points(kind: int) -> dict[str, Any]:
        own, (words, fill, symbol) = [at for at in rows if kinds[at] == kind], _KINDS[kind]
        risk, colour = ranking.risk[own], THIS_PLAN.colour
        ends = {"array": ranking.hi[own] - risk, "arrayminus": risk - ranking.lo[own]}
        return {
            "name": words,
            "x": risk.round(2).tolist(),
            "y": [rows.index(at) for at in own],
            "error_x": {key: x.round(2).tolist() for key, x in ends.items()}
            | {"color": colour, "width": 0, "thickness": 1.5},
            "mode": "markers",
            "marker": {"size": 0.8 * size.font, "color": fill, "symbol": symbol}
            | {"line": {"color": colour, "width": 2}},
            "hovertemplate": "%{x:.1f} times the average<extra></extra>",
        }

    ticks = {"tickvals": list(range(len(rows))), "ticktext": list(map(name, rows))}
    return figure(
        size,
        [each for each in map(points, range(len(_KINDS))) if each["x"]],
        xaxis=count_axis("Times the average risk", rangemode="tozero"),
        yaxis=axis(**ticks, range=[len(rows) - 0.5, -0.5], showgrid=False, zeroline=False),
        shapes=[rule("x", 1)],
        meta=[ranking.areas[at].code for at in rows],  # for assets/areas.js
        showlegend=True,
    )


def reach_rows(study: Study) -> list[tuple[str, float, float]]:
    """What is compared, and its percent in the poorest fifth and in the richest."""
    assert study.fifths is not None
    poorest, richest = study.fifths
    rows = [
        ("Share of all hospital stays", poorest.share_of_risk.median, richest.share_of_risk.median),
        ("Already vaccinated", poorest.coverage, richest.coverage),
        ("Live in the chosen areas", poorest.share_chosen, richest.share_chosen),
    ]
    return [(name, 100 * a, 100 * b) for name, a, b in rows if a is not None and b is not None]


def draw_reach(study: Study, size: Size) -> Figure:
    rows = reach_rows(study)
    names = ["<br>".join(textwrap.wrap(name, 14)) for name, *_ in rows]
    looks = (("Poorest fifth", THIS_PLAN.colour), ("Richest fifth", "#c3cbd6"))
    data = [
        {
            **{"type": "bar", "orientation": "h", "name": name, "hoverinfo": "skip"},
            "x": (percents := [round(pair[at]) for _, *pair in rows]),
            "y": list(range(len(rows))),
            "text": [f"{x}%" for x in percents],
            "textposition": "outside",
            "cliponaxis": False,
            "marker": {"color": colour, "line": {"color": MUTED, "width": 0.5}},
        }
        for at, (name, colour) in enumerate(looks)
    ]
    ticks = {"tickvals": list(range(len(rows))), "ticktext": names}
    return figure(
        size,
        data,
        xaxis=axis(range=[0, 112], visible=False),
        yaxis=axis(**ticks, autorange="reversed", showgrid=False, zeroline=False, ticksuffix=" "),
        showlegend=True,
        bargap=0.3,
    )
