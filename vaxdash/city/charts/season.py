"""Figures of a season under way: what was counted, earlier seasons, and what may come."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from model.fitting import Outlook, Seasons, Weekly
from vaxdash.city.charts.timelines import Trace, line, points
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import LATER, MUTED, THIS_PLAN, Figure, Look, Size

# Beyond these, seasons peak at different times, and their median would be flatter than any of them.
NEAR_WEEKS = 4
_EARLIER = [Look("#7d8896", dash) for dash in ("solid", "6px,3px", "2px,3px", "9px,3px,2px,3px")]
_EXAMPLES = (THIS_PLAN, LATER, base.OTHER_POLICY)
_HEADROOM, _MOST_ROOM = 1.14, 1.7
_ON_WHITE = {"bgcolor": "rgba(255,255,255,0.8)", "yanchor": "bottom", "yshift": 2}


class Fan(NamedTuple):
    """Percentiles over runs, for weeks that end on `dates`."""

    dates: list[date]
    lo: list[float]
    lower: list[float]
    median: list[float]
    upper: list[float]
    hi: list[float]

    @classmethod
    def of(cls, weekly: Weekly) -> "Fan":
        levels = np.quantile(weekly.runs, [0.025, 0.25, 0.5, 0.75, 0.975], axis=1)
        return cls(weekly.ends, *levels.round(1).tolist())

    def traces(self) -> list[Trace]:
        x, near = (
            list(map(str, self.dates)),
            zip(self.dates[:NEAR_WEEKS], self.median, strict=False),
        )
        return [
            base.shading(x, self.lo, self.hi, base.faded(THIS_PLAN.colour, 0.1)),
            base.shading(x, self.lower, self.upper, base.faded(THIS_PLAN.colour, 0.2)),
            line("Expected", dict(near), THIS_PLAN),
        ]


def season_figure(seasons: Seasons, ahead: Fan, outlook: Outlook, size: Size) -> Figure:
    behind = [
        line(name, weeks, look) | {"line": {"color": look.colour, "dash": look.dash, "width": 1.3}}
        for (name, weeks), look in zip(seasons.earlier.items(), _EARLIER, strict=False)
    ]
    seen = points("Estimated" if outlook.estimated else "Counted", seasons.counted)
    if outlook.estimated:
        seen["marker"] |= {"symbol": "circle-open", "size": 6}
    marks = _peak_marks(outlook)
    marks["shapes"].append(base.rule("x", str(outlook.as_of)))
    traces = [*behind, *ahead.traces(), seen]
    figure = _figure(traces, "Hospital stays a week", size, showlegend=True, **marks)
    # The paler band may run off the top: it would otherwise flatten all that is known.
    known = (n or 0 for x in (seasons.counted, *seasons.earlier.values()) for n in x.values())
    likely = max([*known, *ahead.upper, outlook.peak_admissions.median, 1])
    top = min(_MOST_ROOM * likely, _HEADROOM * max([likely, *ahead.hi]))
    figure["layout"]["yaxis"]["range"] = [-0.03 * top, top]
    return figure


def _peak_marks(outlook: Outlook) -> dict[str, list[dict[str, Any]]]:
    """A peak that is still to come: a box as wide as its window, and as high as it is likely."""
    if outlook.peak_window is None or outlook.peak_passed or outlook.peak_may_be_later:
        return {"shapes": [], "annotations": []}
    (first, last), peak = outlook.peak_window, outlook.peak_admissions
    box = {"type": "rect", "x0": str(first), "x1": str(last), "y0": 0, "y1": peak.median}
    box |= {"line": {"color": LATER.colour, "width": 1.5}}
    (median, lo, hi), middle = peak.shown(), str(first + (last - first) / 2)
    words = f"<b>Likely peak: {median}</b>" + f"<br>could be {lo}–{hi}" * (lo != hi)
    label = base.label(words, middle, peak.median, LATER.colour, **_ON_WHITE)
    return {"shapes": [box], "annotations": [label]}


def beds_figure(
    examples: Mapping[str, Mapping[date, float]], capacity: int | None, size: Size
) -> Figure:
    """Up to three whole seasons. The first is the typical one."""
    traces = [line(*each, look) for each, look in zip(examples.items(), _EXAMPLES, strict=False)]
    traces[0]["line"]["width"] = 3
    labels, shapes = [], []
    if capacity is not None:
        where = {"xref": "paper", "xanchor": "right", "yanchor": "bottom"}
        shapes.append(base.rule("y", capacity, "solid"))
        labels.append(base.label(f"Beds available: {capacity:,}", 1, capacity, MUTED, **where))
    figure = _figure(
        traces, "Beds needed", size, shapes=shapes, annotations=labels, showlegend=True
    )
    most = max(beds for weeks in examples.values() for beds in weeks.values())
    figure["layout"]["yaxis"]["range"] = [0, _HEADROOM * max(most, capacity or 0, 1)]
    return figure


def _figure(traces: list[Trace], what: str, size: Size, **layout: Any) -> Figure:
    return base.figure(
        size,
        traces,
        xaxis=base.date_axis(size),
        yaxis=base.count_axis(what, rangemode="tozero"),
        hovermode="x unified",
        **layout,
    )
