"""A sketch as a plotly figure."""

import textwrap
from datetime import timedelta

from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Figure, Size
from vaxdash.week.drawing.sketches import WINDOW, WINDOW_OPACITY, Bars, Sketch, Timeline

HALF_A_WEEK = timedelta(3)


def figure(sketch: Sketch, size: Size) -> Figure:
    return _timeline(sketch, size) if isinstance(sketch, Timeline) else _bars(sketch, size)


def _timeline(sketch: Timeline, size: Size) -> Figure:
    days, top, traces = list(map(str, sketch.weeks)), sketch.ticks[-1], []
    for _, lo, hi, colour in sketch.spread.bands() if sketch.spread else ():
        known = [day for day, x in zip(days, lo, strict=True) if x is not None]
        edges = ([x for x in edge if x is not None] for edge in (lo, hi))
        traces.append(base.shading(known, next(edges), next(edges), colour))
    labels = []
    if sketch.window:
        first, last = (day + HALF_A_WEEK for day in sketch.window)
        shade = base.faded(WINDOW, WINDOW_OPACITY)
        traces.append(base.shading([str(first), str(last)], [0, 0], [top, top], shade))
        middle = str(first + (last - first) / 2)
        labels.append(base.label(sketch.window_name, middle, top, yanchor="top"))
    for at, curve in enumerate(sketch.curves):
        dash = "5px,3px" if curve.dashed else "solid"
        traces.append(
            {"name": curve.name, "x": days, "y": list(curve.values), "mode": "lines"}
            | {"line": {"color": curve.colour, "width": curve.width, "dash": dash}}
            | {"showlegend": curve.in_legend, "legendrank": 1 - at / 100}
            | {"hovertemplate": "%{y:,.0f}"}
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


def _bars(sketch: Bars, size: Size) -> Figure:
    room = max(int(0.45 * size.width / size.font / base.CHARACTER_WIDTH), 10)
    labels = ["<br>".join(textwrap.wrap(label, room)) for label in sketch.labels]
    traces = [
        {"type": "bar", "orientation": "h", "name": name, "y": labels}
        | {"x": [max(bar.value, 0) for bar in bars], "text": [bar.text for bar in bars]}
        | {"marker": {"color": [bar.colour for bar in bars]}}
        | {"textposition": "outside", "cliponaxis": False, "hoverinfo": "skip"}
        for name, bars in sketch.series.items()
    ]
    return base.figure(
        size,
        traces,
        xaxis=base.count_axis(sketch.what, range=[0, sketch.top], showticklabels=False)
        | {"showgrid": False},
        yaxis=base.axis(type="category", autorange="reversed", ticksuffix=" ", showgrid=False),
        showlegend=len(traces) > 1,
        bargap=0.3,
    )
