"""Figures for a region's inputs and its fit."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from model.fitting import Backtest
from model.fitting.results import Band
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import INK, Figure, Look, Size, plain

Trace = dict[str, Any]


def points(name: str, values: Mapping[date, float | None]) -> Trace:
    return {
        **{"x": list(map(str, values)), "y": list(values.values()), "name": plain(name)},
        **{"mode": "markers", "marker": {"color": INK, "size": 5 if len(values) < 120 else 3}},
    }


def line(name: str, values: Mapping[date, float | None], look: Look) -> Trace:
    drawn = {"color": look.colour, "dash": look.dash, "width": 2}
    return points(name, values) | {"mode": "lines", "line": drawn}


def banded(
    name: str, dates: Sequence[date], band: Band, look: Look, scale: float = 1
) -> list[Trace]:
    lo, hi = ([scale * y for y in edge] for edge in (band.lo, band.hi))
    medians = {day: round(scale * y, 3) for day, y in zip(dates, band.median, strict=True)}
    fill = base.shading(list(map(str, dates)), lo, hi, base.faded(look.colour, 0.18))
    return [fill, line(name, medians, look)]


def timeline(
    traces: Sequence[Trace],
    what: str,
    size: Size,
    level: float | None = None,
    top: float | None = None,
) -> Figure:
    """`level` draws a line to read the values against, and frees the axis from zero."""
    return base.figure(
        size,
        list(traces),
        xaxis=base.date_axis(size) | {"hoverformat": "%-d %b %Y"},
        yaxis=base.count_axis(what, rangemode="tozero" if level is None else "normal")
        | ({"range": [0, top]} if top else {}),
        shapes=[] if level is None else [base.rule("y", level, "solid")],
        showlegend=sum(trace.get("showlegend", True) for trace in traces) > 1,
        barmode="stack",
        hovermode="x unified",
    )


def backtest_traces(tested: Backtest, seen_as: str) -> list[Trace]:
    """Projections from every fourth week, so that they do not cover each other."""
    traces: list[Trace] = []
    for origin in sorted({each.origin for each in tested.projections})[::4]:
        made = [each for each in tested.projections if each.origin == origin]
        ends = {
            end: tuple(getattr(each.model, end) for each in made) for end in ("median", "lo", "hi")
        }
        weeks = [each.first_date + timedelta(6) for each in made]
        fill, median = banded("Expected", weeks, Band(**ends), base.THIS_PLAN)
        traces += [fill, median | {"showlegend": not traces}]
    seen = {each.first_date + timedelta(6): each.observed for each in tested.projections}
    return [*traces, points(seen_as, dict(sorted(seen.items())))]


def ages_figure(people: Sequence[int], size: Size) -> Figure:
    bars = {"type": "bar", "y": list(people), "marker": {"color": base.THIS_PLAN.colour}}
    return base.figure(
        size,
        [bars | {"hovertemplate": "Age %{x}: %{y:,}<extra></extra>"}],
        xaxis=base.count_axis("Age", showgrid=False, zeroline=False),
        yaxis=base.count_axis("People"),
        bargap=0.1,
    )


def contacts_figure(bands: Sequence[str], matrix: Sequence[Sequence[float]], size: Size) -> Figure:
    heat = {
        **{"type": "heatmap", "x": list(bands), "y": list(bands), "z": list(matrix)},
        **{"texttemplate": "%{z:.1f}", "textfont": {"color": INK}, "showscale": False},
        **{"colorscale": base.HEAT, "xgap": 2, "ygap": 2},
        "hovertemplate": "Someone aged %{y} meets %{z:.2f} people aged %{x}<extra></extra>",
    }
    shared = {"type": "category", "showgrid": False}
    return base.figure(
        size,
        [heat],
        xaxis=base.count_axis("Age of the people they meet", **shared),
        yaxis=base.count_axis("Age of the person at risk", autorange="reversed", **shared),
    )
