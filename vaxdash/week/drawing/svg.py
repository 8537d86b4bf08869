"""A sketch or a map as SVG, which prints with no script."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from markupsafe import Markup

from model.dates import day_month
from vaxdash.areas.summary import Drawing
from vaxdash.reporting.charts.base import CHARACTER_WIDTH, GRID, INK, MUTED, Size
from vaxdash.week.drawing.sketches import (
    CHOSEN,
    Bars,
    Sketch,
    Timeline,
    Values,
)


def _tag(name: str, inner: str = "", **attributes: object) -> Markup:
    """Text in `inner` and in the attributes is escaped, unless it is Markup already."""
    pairs = Markup().join(
        Markup(' {}="{}"').format(key.replace("_", "-"), round(x, 2) if isinstance(x, float) else x)
        for key, x in attributes.items()
    )
    return Markup("<{0}{1}>{2}</{0}>").format(name, pairs, inner)


def _picture(parts: Iterator[Markup], size: Size, alt: str) -> Markup:
    frame = f"0 0 {size.width:g} {size.height:g}"
    inner = Markup().join(parts)
    named = {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "aria_label": alt}
    return _tag("svg", inner, viewBox=frame, font_size=size.font, **named)


def chart(sketch: Sketch, size: Size, alt: str) -> Markup:
    parts = _timeline(sketch, size) if isinstance(sketch, Timeline) else _bars(sketch, size)
    return _picture(parts, size, alt)


def _legend(keys: Sequence[tuple[str, str, float]], size: Size) -> tuple[list[Markup], float]:
    """From names, colours and thicknesses. Returns its height too."""
    parts, x, y = [], 0.0, size.font
    for name, colour, thickness in keys:
        width = 24 + len(name) * size.font * CHARACTER_WIDTH
        if x + width > size.width:
            x, y = 0, y + 1.3 * size.font
        top = y - 0.35 * size.font - thickness / 2
        parts.append(_tag("rect", x=x, y=top, width=13, height=thickness, fill=colour))
        parts.append(_tag("text", name, x=x + 17, y=y, fill=INK))
        x += width
    return parts, y + 0.6 * size.font


def _timeline(sketch: Timeline, size: Size) -> Iterator[Markup]:
    bands = sketch.spread.bands() if sketch.spread else []
    keys = [(x.name, x.colour, x.width) for x in reversed(sketch.curves) if x.in_legend]
    keys += [(name, colour, 8) for name, _, _, colour in reversed(bands)]
    legend, top = _legend(keys, size)
    yield from legend
    yield _tag("text", sketch.what, x=0, y=top + size.font, fill=MUTED)
    ticks, top, bottom = sketch.ticks, top + 2 * size.font, size.height - 1.6 * size.font
    left = (len(f"{ticks[-1]:,}") + 1) * size.font * CHARACTER_WIDTH
    step = (size.width - left) / len(sketch.weeks)

    def y_of(value: float) -> float:
        return bottom - (bottom - top) * min(value / ticks[-1], 1)

    def points(values: Values) -> list[str]:
        return [
            "" if x is None else f"{left + (at + 0.5) * step:.1f},{y_of(x):.1f}"
            for at, x in enumerate(values)
        ]

    for tick in ticks:
        y = y_of(tick)
        yield _tag("line", x1=left, x2=size.width, y1=y, y2=y, stroke=GRID)
        yield _tag("text", f"{tick:,}", x=left - 4, y=y + 3, text_anchor="end", fill=MUTED)
    firsts = [at for at, end in enumerate(sketch.weeks[:-1]) if end.day <= 7]
    for at in firsts[:: 1 + int(len(firsts) * 3 * size.font / size.width)]:
        month = day_month(sketch.weeks[at]).split()[1]
        yield _tag("text", month, x=left + at * step, y=size.height - 3, fill=MUTED)
    for _, lo, hi, colour in bands:
        outline = " ".join(filter(None, points(hi) + points(lo)[::-1]))
        yield _tag("polygon", points=outline, fill=colour)
    if peak := sketch.peak:
        inside = [at for at, x in enumerate(peak.values) if x is not None]
        middle, y = left + (inside[0] + inside[-1] + 1) / 2 * step, y_of(sketch.height) - 5
        label = _tag("text", peak.name, x=middle, y=y, text_anchor="middle", fill=INK)
    for curve in [*sketch.curves, *filter(None, [peak])]:
        look = {"stroke": curve.colour, "stroke_width": 0.8 * curve.width, "fill": "none"}
        look["stroke_dasharray"] = "4 2" if curve.dashed else "none"
        for is_known, stretch in groupby(points(curve.values), bool):
            if is_known:
                yield _tag("polyline", "", points=" ".join(stretch), **look)
    if peak:
        yield label


def _bars(sketch: Bars, size: Size) -> Iterator[Markup]:
    yield _tag("text", sketch.what, x=0, y=size.height - 3, fill=MUTED)
    top = 0.0
    if len(sketch.series) > 1:
        legend, top = _legend([(x, bars[0].colour, 8) for x, bars in sketch.series.items()], size)
        yield from legend
    left = max(map(len, sketch.labels)) * size.font * CHARACTER_WIDTH + 6
    row = (size.height - top - 1.5 * size.font) / len(sketch.labels)
    thickness = 0.75 * row / len(sketch.series)
    for at, label in enumerate(sketch.labels):
        y = top + at * row
        middle = y + 0.375 * row + 0.35 * size.font
        yield _tag("text", label, x=left - 6, y=middle, text_anchor="end", fill=INK)
        for bars in sketch.series.values():
            bar = bars[at]
            length = (size.width - left) * max(bar.value, 0) / sketch.top
            yield _tag("rect", x=left, y=y, width=length, height=thickness, fill=bar.colour)
            if bar.span:
                lo, hi = (left + (size.width - left) * end / sketch.top for end in bar.span)
                path = f"M{lo:.1f},{y + thickness / 2 - 3:.1f}v6v-3H{hi:.1f}v-3v6"
                yield _tag("path", d=path, stroke=INK, fill="none")
            middle = y + thickness / 2 + 0.35 * size.font
            yield _tag("text", bar.text, x=left + length + 3, y=middle, fill=INK, font_weight=600)
            y += thickness


def area_map(drawing: Drawing, alt: str) -> Markup:
    scale = 1000 / max(drawing.width, drawing.height)

    def shapes() -> Iterator[Markup]:
        for polygon in sorted(drawing.polygons, key=lambda x: x.top):
            rings = (
                " ".join(f"{x * scale:.0f},{y * scale:.0f}" for x, y in r) for r in polygon.rings
            )
            yield _tag(
                "path",
                d="".join(f"M{ring}Z" for ring in rings),
                fill=drawing.classes[polygon.shade][1],
                fill_rule="evenodd",
                stroke=CHOSEN if polygon.top else "#c3cad4",
                stroke_width=6 if polygon.top else 1,
            )

    return _picture(shapes(), Size(drawing.width * scale, drawing.height * scale), alt)
