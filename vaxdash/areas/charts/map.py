"""The map: paths on plain axes, so that it needs no tiles and calls no host."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxdash.areas.measures import Measure
from vaxdash.areas.shapes import Shapes
from vaxdash.areas.study import Study
from vaxdash.reporting.charts.base import INK, Figure, Size, figure, label, plain

CHOSEN, MARKED, EDGE = "#000000", "#e8590c", "#7d8ca0"
NUMBERED = 10


def _shape(path: str, colour: str, width: float, fill: str = "rgba(0,0,0,0)") -> dict[str, Any]:
    """One element for many areas. As a trace, each of thousands of rings would be one."""
    line = {"color": colour, "width": width}
    return {"type": "path", "path": path, "line": line, "fillcolor": fill, "xref": "x", "yref": "y"}


def _without_figures(shapes: Shapes, codes: Sequence[str]) -> dict[str, Any]:
    """Hatched, which only a trace can be."""
    rings = [ring for code in codes for ring in shapes.rings(code)]
    points = {n: [v for x in rings for v in (*x[at::2], None)] for at, n in enumerate("xy")}
    hatched = {"shape": "/", "bgcolor": "#ffffff", "fgcolor": "#b5bcc6", "size": 5}
    return points | {"mode": "none", "fill": "toself", "fillpattern": hatched, "name": "No figures"}


def _key(name: str, fill: str, edge: str, size: Size, width: float = 0.5) -> dict[str, Any]:
    marker = {"symbol": "square", "size": size.font + 1, "color": fill}
    marker["line"] = {"color": edge, "width": width}
    return {"x": [None], "y": [None], "mode": "markers", "name": name, "marker": marker}


def draw_map(study: Study, measure: Measure, marked: int | None, size: Size) -> Figure:
    shapes, areas = study.shapes, study.ranking.areas
    assert shapes is not None
    drawn = np.array([area.code in shapes.outlines for area in areas])
    edge, border = (0.6, size.font / 2.4) if drawn.sum() < 600 else (0.25, size.font / 5)
    layers: list[dict[str, Any]] = []
    held: dict[str, list[Any]] = {}  # by layer, so that assets/areas.js can find the pointer's area

    def path(among: Iterable[int]) -> str:
        return "".join(shapes.paths[areas[at].code] for at in among)

    def about(at: int) -> list[Any]:
        code = areas[at].code
        rings = sum(map(len, shapes.outlines[code]))
        return [code, areas[at].label, at + 1, measure.texts[at], rings]

    def fill(among: NDArray[np.bool_]) -> None:
        for shade, (_, colour) in enumerate(measure.classes):
            if inside := np.flatnonzero(among & (measure.shades == shade)).tolist():
                held[str(len(layers))] = list(map(about, inside))
                layers.append(_shape(path(inside), EDGE, edge, colour))

    keys = [_key(words, colour, EDGE, size) for words, colour in measure.classes]
    fill(drawn & ~study.chosen)
    if around := path(np.flatnonzero(drawn & study.chosen)):
        # Their own fills then cover these lines wherever two of them touch, leaving one border.
        # The white keeps it apart from the darkest shade.
        layers += [_shape(around, CHOSEN, border), _shape(around, "#ffffff", 0.35 * border)]
        fill(drawn & study.chosen)
        keys.append(_key("Chosen", "#ffffff", CHOSEN, size, 2))
    if strays := sorted(shapes.outlines.keys() - {area.code for area in areas}):
        keys.insert(0, _without_figures(shapes, strays))
    notes = _numbers(study, shapes, marked, size)
    if marked is not None and drawn[marked]:
        layers += [_shape(path([marked]), "#ffffff", 6), _shape(path([marked]), MARKED, 3)]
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
        keys,
        shapes=layers,
        meta=held,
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
