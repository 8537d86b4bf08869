"""The map: filled lines on plain axes, so that it needs no tiles and calls no host."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxdash.areas.measures import Measure
from vaxdash.areas.shapes import Shapes
from vaxdash.areas.study import Study
from vaxdash.reporting.charts.base import INK, Figure, Size, figure, label, plain

CHOSEN, MARKED, EDGE = "#000000", "#e8590c", "#7d8ca0"
NUMBERED = 10
Stroke = dict[str, list[Any]]


def _stroke(shapes: Shapes, codes: Iterable[str]) -> Stroke:
    found = [shapes.strokes[code] for code in codes]
    return {name: [v for each in found for v in each[at]] or [None] for at, name in enumerate("xy")}


def _line(stroke: Stroke, colour: str, width: float, **more: Any) -> dict[str, Any]:
    line = {"color": colour, "width": width}
    return {
        **stroke,
        "mode": "lines",
        "line": line,
        "hoverinfo": "skip",
        "showlegend": False,
    } | more


def _key(name: str, fill: str, edge: str, size: Size, width: float = 0.5) -> dict[str, Any]:
    marker = {"symbol": "square", "size": size.font + 1, "color": fill}
    marker["line"] = {"color": edge, "width": width}
    return {"x": [None], "y": [None], "mode": "markers", "name": name, "marker": marker}


def _fills(
    study: Study, shapes: Shapes, measure: Measure, among: NDArray[np.bool_], edge: float
) -> Iterator[dict[str, Any]]:
    """A trace for each shade. assets/areas.js finds the area under the pointer from its `meta`."""
    for shade, (_, colour) in enumerate(measure.classes):
        inside = np.flatnonzero(among & (measure.shades == shade)).tolist()
        areas = [study.ranking.areas[at] for at in inside]
        meta = [
            [x.code, x.label, at + 1, measure.texts[at], sum(map(len, shapes.outlines[x.code]))]
            for at, x in zip(inside, areas, strict=True)
        ]
        stroke = _stroke(shapes, (area.code for area in areas))
        yield _line(stroke, EDGE, edge, fill="toself", fillcolor=colour, meta=meta)


def draw_map(study: Study, measure: Measure, marked: int | None, size: Size) -> Figure:
    shapes, areas = study.shapes, study.ranking.areas
    assert shapes is not None
    drawn = np.array([area.code in shapes.outlines for area in areas])
    edge, border = (0.6, size.font / 2.4) if drawn.sum() < 600 else (0.25, size.font / 5)
    data, keys = [], [_key(words, colour, EDGE, size) for words, colour in measure.classes]
    if strays := sorted(shapes.outlines.keys() - {area.code for area in areas}):
        hatched = {"shape": "/", "bgcolor": "#ffffff", "fgcolor": "#b5bcc6", "size": 5}
        named = {"name": "No figures", "showlegend": True, "fillpattern": hatched}
        data.append(_line(_stroke(shapes, strays), "#ffffff", edge, fill="toself") | named)
    data += _fills(study, shapes, measure, drawn & ~study.chosen, edge)
    if (chosen := drawn & study.chosen).any():
        # Their own fills then cover these lines wherever two of them touch, leaving one border.
        # The white keeps it apart from the darkest shade.
        stroke = _stroke(shapes, (areas[at].code for at in np.flatnonzero(chosen)))
        data += [_line(stroke, CHOSEN, border), _line(stroke, "#ffffff", 0.35 * border)]
        data += _fills(study, shapes, measure, chosen, edge)
        keys.append(_key("Chosen", "#ffffff", CHOSEN, size, 2))
    notes = _numbers(study, shapes, marked, size)
    if marked is not None and drawn[marked]:
        stroke = _stroke(shapes, [areas[marked].code])
        data += [_line(stroke, "#ffffff", 6), _line(stroke, MARKED, 3, name="Marked")]
        x, y = shapes.centres[areas[marked].code]
        lean = {
            "ax": 40 if x < shapes.size[0] / 2 else -40,
            "ay": 40 if y > shapes.size[1] / 2 else -40,
        }
        box = {"bgcolor": "#ffffff", "bordercolor": INK, "borderpad": 3, "showarrow": True}
        notes.append(
            label(f"{marked + 1:,}. <b>{plain(areas[marked].label[:40])}</b>", x, y) | box | lean
        )
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    drawing = figure(
        size,
        data + keys,
        xaxis=hidden | {"range": [-40, shapes.size[0] + 40]},
        yaxis=hidden | {"range": [-40, shapes.size[1] + 40], "scaleanchor": "x"},
        annotations=notes,
        showlegend=True,
        hovermode=False,
    )
    if size.width > 1.5 * size.height:  # A slide has room beside the map, and none above it.
        layout = drawing["layout"]
        layout["legend"] |= {"orientation": "v", "yanchor": "top", "traceorder": "reversed"}
        layout["xaxis"]["domain"] = [min(11 * size.font / size.width, 0.4), 1]
    return drawing


def _numbers(study: Study, shapes: Shapes, marked: int | None, size: Size) -> list[dict[str, Any]]:
    """The first ranks, each on its area unless an earlier one is in the way."""
    pixel = max(shapes.size[0] / size.width, shapes.size[1] / size.height)
    placed: list[list[int]] = []
    notes = []
    for at in np.flatnonzero(study.chosen)[:NUMBERED]:
        centre = shapes.centres.get(study.ranking.areas[at].code)
        apart = 1.5 * size.font * pixel
        if (
            centre
            and at != marked
            and all(np.abs(np.subtract(centre, other)).max() > apart for other in placed)
        ):
            placed.append(centre)
            font = {"size": 0.85 * size.font, "color": INK}
            notes.append(
                label(
                    f"<b>{at + 1}</b>",
                    centre[0],
                    centre[1],
                    bgcolor="#ffffff",
                    borderpad=0,
                    font=font,
                )
            )
    return notes
