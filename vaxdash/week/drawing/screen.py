"""A sketch as a plotly figure."""

import textwrap
from collections.abc import Sequence

from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Figure, Size
from vaxdash.week.drawing.sketches import Bar, Bars, Sketch, Timeline


def figure(sketch: Sketch, size: Size) -> Figure:
    return _timeline(sketch, size) if isinstance(sketch, Timeline) else _bars(sketch, size)


def _timeline(sketch: Timeline, size: Size) -> Figure:
    days, top, traces = list(map(str, sketch.weeks)), sketch.ticks[-1], []
    for _, lo, hi, colour in sketch.spread.bands() if sketch.spread else ():
        known = [day for day, x in zip(days, lo, strict=True) if x is not None]
        edges = ([x for x in edge if x is not None] for edge in (lo, hi))
        traces.append(base.shading(known, next(edges), next(edges), colour))
    labels, peak = [], sketch.peak
    if peak and sketch.window:
        first, last = sketch.window
        where: Figure = {"yanchor": "bottom", "yshift": 5, "bgcolor": "rgba(255,255,255,0.55)"}
        labels.append(
            base.label(peak.name, str(first + (last - first) / 2), sketch.height, **where)
        )
    for at, curve in enumerate([*sketch.curves, *filter(None, [peak])]):
        dash = "5px,3px" if curve.dashed else "solid"
        traces.append(
            {"name": curve.name, "x": days, "y": list(curve.values), "mode": "lines"}
            | {"line": {"color": curve.colour, "width": curve.width, "dash": dash}}
            | {"showlegend": curve.in_legend, "legendrank": 1 - at / 100}
            | ({"hoverinfo": "skip"} if curve is peak else {"hovertemplate": "%{y:,.0f}"})
        )
    drawn = base.figure(
        size,
        traces,
        xaxis=base.date_axis(size, range=[days[0], days[-1]]),
        yaxis=base.count_axis(sketch.what, range=[0, top]),
        hovermode="x unified",
        showlegend=True,
        annotations=labels,
    )
    drawn["layout"]["legend"]["font"] = {"size": size.font - 1}
    return drawn


def _spans(bars: Sequence[Bar]) -> Figure:
    if not any(bar.span for bar in bars):
        return {}
    below = [bar.span and bar.value - bar.span[0] for bar in bars]
    above = [bar.span and bar.span[1] - bar.value for bar in bars]
    look = {"symmetric": False, "color": base.INK, "width": 0}
    return {"error_x": {"array": above, "arrayminus": below, **look}}


def _bars(sketch: Bars, size: Size) -> Figure:
    room = max(int(0.45 * size.width / size.font / base.CHARACTER_WIDTH), 10)
    labels = ["<br>".join(map(base.plain, textwrap.wrap(x, room))) for x in sketch.labels]
    traces = [
        {"type": "bar", "orientation": "h", "name": name, "y": labels}
        | {"x": [max(bar.value, 0) for bar in bars], "text": [bar.text for bar in bars]}
        | {"marker": {"color": [bar.colour for bar in bars]}}
        | {"textposition": "outside", "cliponaxis": False, "hoverinfo": "skip"}
        | _spans(bars)
        for name, bars in sketch.series.items()
    ]
    return base.figure(
        size,
        traces,
        xaxis=base.count_axis(sketch.what, range=[0, sketch.top], showticklabels=sketch.has_scale)
        | {"showgrid": sketch.has_scale},
        yaxis=base.axis(type="category", autorange="reversed", ticksuffix=" ", showgrid=False),
        showlegend=len(traces) > 1,
        bargap=0.6 if len(labels) == 1 else 0.3,
    )
