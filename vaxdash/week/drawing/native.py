"""A sketch as one of PowerPoint's own charts, with its data, and a map as its own shapes."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from pptx.chart.data import CategoryChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.enum.shapes import MSO_SHAPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Inches, Pt

from vaxdash.areas.summary import Drawing
from vaxdash.reporting.charts.base import GRID, INK, MUTED
from vaxdash.reporting.writers import slides
from vaxdash.reporting.writers.slides import Box, Line, emus, rgb
from vaxdash.week.drawing.sketches import (
    CHOSEN,
    LIKELY,
    POSSIBLE,
    Bar,
    Bars,
    Sketch,
    Timeline,
    Values,
    shades_in,
    ticks_to,
)

POINTS = 14
_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's dates
_LEGEND_WIDTH, _LEGEND_ROW = 2.1, 0.3  # inches
_MAP_UNITS = 20_000  # across a map; a freeform's points are whole numbers


def add_chart(slide: Any, sketch: Sketch, box: Box, alt: str) -> None:
    frame = (
        _timeline(slide, sketch, box) if isinstance(sketch, Timeline) else _bars(slide, sketch, box)
    )
    slides.describe(frame, alt)


def _xml(tag: str, inner: str = "", attributes: str = "") -> Any:
    return parse_xml(f"<{tag} {nsdecls('c', 'a')} {attributes}>{inner}</{tag}>")


def _started(slide: Any, kind: Any, box: Box, data: Any, what: str, *, legend: bool) -> Any:
    frame = slide.shapes.add_chart(kind, *emus(box), data)
    chart = frame.chart
    chart.font.size, chart.font.color.rgb = Pt(POINTS), rgb(INK)
    chart.has_title, chart.has_legend = False, legend
    if legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    chart.value_axis.minimum_scale = 0
    chart.value_axis.format.line.fill.background()
    chart.category_axis.major_tick_mark = chart.value_axis.major_tick_mark = XL_TICK_MARK.NONE
    slides.fill(chart.value_axis.axis_title.text_frame, [Line(what, POINTS, MUTED)])
    return frame


def _bars(slide: Any, sketch: Bars, box: Box) -> Any:
    data: Any = CategoryChartData()
    data.categories = sketch.labels
    for name, bars in sketch.series.items():
        data.add_series(name, [round(max(bar.value, 0), 3) for bar in bars])
    several = len(sketch.series) > 1
    height = min(box[3], 1.4 * (len(sketch.labels) + 1))  # so that one bar is no block
    box = (box[0], box[1] + (box[3] - height) / 2, box[2], height)
    frame = _started(slide, XL_CHART_TYPE.BAR_CLUSTERED, box, data, sketch.what, legend=several)
    chart = frame.chart
    chart.category_axis.reverse_order = True
    axis = chart.value_axis
    axis.maximum_scale, axis.has_major_gridlines = sketch.top, sketch.has_scale
    axis._element.get_or_add_tickLblPos().set("val", "high" if sketch.has_scale else "none")
    if sketch.has_scale:
        _scale(axis, ticks_to(sketch.top))
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 55, False
    for series, bars in zip(chart.plots[0].series, sketch.series.values(), strict=True):
        _paint(series.format, bars[0].colour)
        for point, bar in zip(series.points, bars, strict=True):
            _paint(point.format, bar.colour)
            if bar.text:
                _label(point, Line(bar.text, POINTS, bold=True), XL_LABEL_POSITION.OUTSIDE_END)
        if any(bar.span for bar in bars):
            series._element.xpath("c:cat")[0].addprevious(_spans(bars))
    return frame


def _scale(axis: Any, ticks: Sequence[float]) -> None:
    axis.maximum_scale, axis.major_unit = ticks[-1], ticks[1]
    axis.major_gridlines.format.line.color.rgb = rgb(GRID)
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = "#,##0", False


def _label(point: Any, line: Line, position: Any) -> None:
    slides.fill(point.data_label.text_frame, [line])
    point.data_label.text_frame.word_wrap, point.data_label.position = False, position


def _spans(bars: Sequence[Bar]) -> Any:
    """As error bars."""
    parts = '<c:errBarType val="both"/><c:errValType val="cust"/><c:noEndCap val="1"/>'
    for side, end in (("plus", 1), ("minus", 0)):
        sizes = {at: abs(x.span[end] - x.value) for at, x in enumerate(bars) if x.span}
        points = "".join(f'<c:pt idx="{at}"><c:v>{x:.6g}</c:v></c:pt>' for at, x in sizes.items())
        parts += f'<c:{side}><c:numLit><c:ptCount val="{len(bars)}"/>{points}</c:numLit></c:{side}>'
    line = f'<a:ln w="{Pt(2.5)}"><a:solidFill><a:srgbClr val="{rgb(INK)}"/></a:solidFill></a:ln>'
    return _xml("c:errBars", f"{parts}<c:spPr>{line}</c:spPr>")


def _paint(shape: Any, colour: str) -> None:
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(colour)


def _layers(sketch: Timeline) -> list[tuple[str, Values, str]]:
    """The spread as areas that stack. An area has no gaps, so it has no height before it starts."""
    if sketch.spread is None:
        return []
    known = [[x or 0 for x in edge] for edge in sketch.spread]
    start = next(at for at, x in enumerate(sketch.spread.lo) if x is not None)
    edges = [[0.0] * len(sketch.weeks), *([known[0][start]] * start + x[start:] for x in known)]
    looks = {
        "Below the range": "",
        "Possible (low side)": POSSIBLE,
        "Likely": LIKELY,
        "Possible": POSSIBLE,
    }
    return [
        (name, [round(hi - lo, 2) for lo, hi in zip(*pair, strict=True)], colour)
        for (name, colour), pair in zip(looks.items(), pairwise(edges), strict=True)
    ]


def _timeline(slide: Any, sketch: Timeline, box: Box) -> Any:
    """python-pptx writes one kind of plot in a chart, so some lines are then made into others."""
    ticks, layers, peak = sketch.ticks, _layers(sketch), sketch.peak
    curves = [*sketch.curves, *filter(None, [peak])]
    data: Any = CategoryChartData()
    data.categories = sketch.weeks
    for name, values, _ in layers:
        data.add_series(name, values)
    for curve in curves:
        data.add_series(curve.name, curve.values)
    frame = _started(slide, XL_CHART_TYPE.LINE, box, data, sketch.what, legend=True)
    chart = frame.chart
    axis, plot = chart.value_axis, chart.plots[0]._element
    _scale(axis, ticks)
    axis._element.xpath("c:crosses")[0].addnext(_xml("c:crossBetween", "", 'val="midCat"'))
    _months(chart.category_axis, sketch.weeks[0])

    series, behind = list(chart.plots[0].series), len(layers)
    for each, curve in zip(series[behind:], curves, strict=True):
        line = each.format.line
        line.color.rgb, line.width, each.smooth = rgb(curve.colour), Pt(curve.width), False
        line.dash_style = MSO_LINE.SQUARE_DOT if curve.dashed else MSO_LINE.SOLID
    axes = "".join(f'<c:axId val="{x}"/>' for x in plot.xpath("c:axId/@val"))
    if layers:
        areas = _xml("c:areaChart", f'<c:grouping val="stacked"/><c:varyColors val="0"/>{axes}')
        for each, (_, _, colour) in zip(series, layers, strict=False):
            areas.insert(len(areas) - 2, _filled(each._element, colour))
        plot.addprevious(areas)
    if peak:
        inside = [at for at, x in enumerate(peak.values) if x is not None]
        middle = series[-1].points[inside[len(inside) // 2]]
        _label(middle, Line(peak.name, POINTS, bold=True), XL_LABEL_POSITION.ABOVE)
    unnamed = [0, 1] * bool(layers)
    unnamed += [behind + at for at, curve in enumerate(curves) if not curve.in_legend]
    for at, index in enumerate(unnamed, 1):
        entry = _xml("c:legendEntry", f'<c:idx val="{index}"/><c:delete val="1"/>')
        chart.legend._element.insert(at, entry)
    return frame


def _months(axis: Any, first: date) -> None:
    """A tick on the first of each month."""
    axis.minimum_scale = (first.replace(day=1) - _DAY_ZERO).days
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = "d mmm", False
    axis.tick_labels.font.size, axis.major_tick_mark = Pt(POINTS - 2), XL_TICK_MARK.OUTSIDE
    axis._element.append(_xml("c:majorUnit", "", 'val="1"'))
    axis._element.append(_xml("c:majorTimeUnit", "", 'val="months"'))


def _filled(series: Any, colour: str) -> Any:
    """A line's series, made fit for an area."""
    for only_for_lines in series.xpath("c:marker | c:smooth"):
        series.remove(only_for_lines)
    solid = f'<a:solidFill><a:srgbClr val="{colour[1:].upper()}"/></a:solidFill>'
    look = _xml("c:spPr", f"{solid if colour else '<a:noFill/>'}<a:ln><a:noFill/></a:ln>")
    series.xpath("c:tx")[0].addnext(look)
    return series


def add_map(slide: Any, drawing: Drawing, box: Box, alt: str) -> None:
    """One named shape for each area, in a group, with a legend beside it."""
    left, top, width, height = box
    keys = [*shades_in(drawing), ("The highest risk", "")]
    width -= _LEGEND_WIDTH + 0.2
    inches = min(width / drawing.width, height / drawing.height)
    origin = emus((left + (width - inches * drawing.width) / 2, top))
    units = _MAP_UNITS / max(drawing.width, drawing.height)
    group = slide.shapes.add_group_shape()
    # Otherwise each new shape would search all the others for a free id, and measure the group.
    slide.shapes.turbo_add_enabled = True
    shapes = []
    for polygon in sorted(drawing.polygons, key=lambda x: x.top):
        rings = [[(round(x * units), round(y * units)) for x, y in ring] for ring in polygon.rings]
        builder = slide.shapes.build_freeform(*rings[0][0], scale=Inches(inches) / units)
        for at, ring in enumerate(rings):
            (builder.move_to(*ring[0]) if at else builder).add_line_segments(ring[1:])
        shape = builder.convert_to_shape(*origin)
        shape.name = polygon.label
        _outline(shape, drawing.classes[polygon.shade][1], is_top=polygon.top)
        shapes.append(shape._element)
    slide.shapes.turbo_add_enabled = False
    group._element.extend(shapes)
    group._element.recalculate_extents()
    slides.describe(group, alt)
    _legend(slide, drawing.units, keys, left + width + 0.2, top)


def _outline(shape: Any, colour: str, *, is_top: bool) -> None:
    _paint(shape, colour)
    shape.line.color.rgb = rgb(CHOSEN if is_top else "#c3cad4")
    shape.line.width = Pt(1.25 if is_top else 0.25)


def _legend(slide: Any, units: str, keys: Sequence[tuple[str, str]], x: float, top: float) -> None:
    heading = [Line(units, 12, MUTED)]
    room = slides.height_of(heading, _LEGEND_WIDTH)
    slides.text(slide, (x, top, _LEGEND_WIDTH, room), heading)
    for at, (words, colour) in enumerate(keys):
        y = top + room + _LEGEND_ROW * at
        swatch = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *emus((x, y + 0.06, 0.22, 0.18)))
        _outline(swatch, colour or "#ffffff", is_top=not colour)
        slides.text(slide, (x + 0.3, y, _LEGEND_WIDTH - 0.3, _LEGEND_ROW), [Line(words, 12)])
