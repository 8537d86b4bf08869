"""A regression's forest plot."""

import math
from collections.abc import Sequence

from model.summary import Interval
from model.targeting.regression import Level
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import INK, Figure, Size, label, plain
from vaxdash.reporting.estimates import Estimate
from vaxdash.targeting.charts.rows import row_axis, row_font


def multiple(ratio: Interval) -> Estimate:
    """A ratio that was rounded to two figures gains no third."""
    is_rounded = all(x == float(f"{x:.2g}") for x in ratio)
    return Estimate(*ratio, finest=0.1 if is_rounded and ratio.median >= 1 else 1e-6)


def hazard_ratio(level: Level) -> Estimate | str:
    if level.withheld:
        return "withheld"
    if level.is_reference:
        return "1 (reference)"
    if level.ratio is None:
        return "not known"
    return multiple(level.ratio) if level.deaths else f"0 (0–{level.ratio.hi:,.2g})"


def forest(levels: Sequence[Level], size: Size) -> Figure:
    font, colour = row_font(len(levels), size), base.THIS_PLAN.colour
    known = [(row, x, x.ratio) for row, x in enumerate(levels) if x.ratio]
    ends = [1, *(end for _, _, ratio in known for end in ratio if end > 0)]
    lo, hi = min(ends) / 1.3, max(ends) * 1.3
    # A ratio of 0 has no place on a log axis: its arrow points off the left edge.
    at = [ratio.median or lo for _, _, ratio in known]
    symbols = [
        "square-open" if x.is_reference else "circle" if x.deaths else "triangle-left"
        for _, x, _ in known
    ]
    trace = {
        **{"x": at, "y": [row for row, _, _ in known], "mode": "markers", "name": "Hazard ratio"},
        "error_x": {
            "array": [ratio.hi - x for x, (_, _, ratio) in zip(at, known, strict=True)],
            "arrayminus": [ratio.median - ratio.lo for _, _, ratio in known],
            **{"color": colour, "thickness": 1.8, "width": 0},
        },
        "marker": {"color": colour, "symbol": symbols, "size": 0.75 * font},
        "hovertext": [plain(f"{x.name}: {hazard_ratio(x)}") for _, x, _ in known],
        **{"hoverinfo": "text", "cliponaxis": False},
    }
    texts = [str(hazard_ratio(level)) for level in levels]
    room = (max(map(len, texts)) + 2) * base.CHARACTER_WIDTH * font
    decades = math.log10(hi / lo)
    steps = (1, 1.5, 2, 3, 5, 7) if decades < 0.9 else (1, 2, 5) if decades < 2 else (1,)
    powers = range(math.floor(math.log10(lo)), math.ceil(math.log10(hi)))
    ticks = [step * 10.0**power for power in powers for step in steps]
    return base.figure(
        size,
        [trace],
        xaxis=base.count_axis(
            "Death rate, as a multiple (log scale)",
            type="log",
            range=[math.log10(lo), math.log10(hi)],
            tickvals=ticks,
            ticktext=[f"{tick:,g}" for tick in ticks],
        ),
        yaxis=row_axis([level.name for level in levels], size),
        annotations=[
            label(text, 1, row, xref="paper", xanchor="left", xshift=6)
            | {"font": {"size": font, "color": INK}}
            for row, text in enumerate(texts)
        ],
        shapes=[base.rule("x", 1, "solid") | {"layer": "below"}],
        margin={"l": 8, "r": room, "t": 8, "b": 8},
        hovermode="closest",
    )
