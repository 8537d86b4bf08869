"""What every deck is made of: a 16:9 file that opens cleanly, text, tables and lists."""

import io
import re
import textwrap
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Emu, Inches, Pt

from vaxdash.reporting.charts.base import INK, MUTED, THIS_PLAN
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Cell, Table, cell_text

WIDTH, HEIGHT, EDGE, TOP = 40 / 3, 7.5, 0.4, 1.25  # inches
INNER = WIDTH - 2 * EDGE
PADDING = 0.2  # inches, in a table's cell
CHARACTER = 0.6  # of the font size: wide enough for a viewer that lacks the deck's font
SMALLEST_LIST = 12  # points; a longer list goes on to another slide
TITLE_ONLY = 5  # a layout of python-pptx's template
LONGEST_LINK = 2000  # characters; PowerPoint is reported to offer a repair for a longer one

Box = Sequence[float]  # left, top, width and height, in inches


class Line(NamedTuple):
    """A paragraph."""

    text: str
    points: float
    colour: str = INK
    bold: bool = False
    before: float = 0  # points of space above it


def new_deck(title: str, stamp: str, author: str = "vaxdash") -> Any:
    """python-pptx's template is 4:3 and dates from 2013, so it is brought up to date."""
    show: Any = Presentation()
    stretch = Inches(WIDTH) / show.slide_width
    show.slide_width, show.slide_height = Inches(WIDTH), Inches(HEIGHT)
    del show.element.sldSz.attrib["type"]
    # So that a slide added by hand fills the width too.
    for master in (show.slide_master, *show.slide_layouts):
        for frame in master.element.xpath(".//p:sp/p:spPr/a:xfrm"):
            frame.x, frame.cx = round(frame.x * stretch), round(frame.cx * stretch)
    # Every viewer has Arial or its like, and the template's shadows would fall from every shape.
    theme = show.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    plain = re.sub(rb"<a:effectLst>.*?</a:effectLst>", b"<a:effectLst/>", theme.blob, flags=re.S)
    theme.blob = plain.replace(b'"Calibri"', b'"Arial"')
    _drop(show.part, RELATIONSHIP_TYPE.PRINTER_SETTINGS)
    # These describe the template: its picture, and "On-screen Show (4:3)" with no slides.
    _drop(show.part.package, RELATIONSHIP_TYPE.THUMBNAIL, RELATIONSHIP_TYPE.EXTENDED_PROPERTIES)
    properties = show.core_properties
    properties.title, properties.comments = title, stamp
    properties.author = properties.last_modified_by = author
    properties.created = properties.modified = datetime.now(UTC)
    return show


def _drop(owner: Any, *kinds: str) -> None:
    for name, relation in list(owner._rels.items()):
        if relation.reltype in kinds:
            owner._rels.pop(name)


def saved(show: Any) -> bytes:
    """python-pptx does not list the notes' master, and Keynote is reported to refuse that."""
    for name, relation in show.part.rels.items():
        if relation.reltype == RELATIONSHIP_TYPE.NOTES_MASTER:
            entry = f'<p:notesMasterId r:id="{name}"/>'
            listed = f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{entry}</p:notesMasterIdLst>"
            show.element.sldMasterIdLst.addnext(parse_xml(listed))
    output = io.BytesIO()
    show.save(output)
    return output.getvalue()


def emus(box: Box) -> list[Emu]:
    return [Emu(Inches(x)) for x in box]


def rgb(colour: str) -> Any:
    return RGBColor.from_string(colour[1:].upper())


def describe(shape: Any, text: str) -> None:
    """What a screen reader says of a picture, a chart or a group."""
    shape.element.xpath("./*/p:cNvPr")[0].set("descr", text)


def fill(frame: Any, lines: Sequence[Line]) -> None:
    frame.word_wrap = True
    for at, line in enumerate(lines):
        paragraph = frame.add_paragraph() if at else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = PP_ALIGN.LEFT, Pt(line.before if at else 0)
        run = paragraph.add_run()
        run.text, run.font.size, run.font.bold = line.text, Pt(line.points), line.bold
        run.font.color.rgb = rgb(line.colour)


def text(slide: Any, box: Box, lines: Sequence[Line]) -> Any:
    frame = slide.shapes.add_textbox(*emus(box)).text_frame
    frame.margin_left = frame.margin_right = 0
    fill(frame, lines)
    return frame


def titled(show: Any, title: str, box: Box = (EDGE, 0.2, INNER, 1), points: float = 26) -> Any:
    """A new slide."""
    slide = show.slides.add_slide(show.slide_layouts[TITLE_ONLY])
    shape = slide.shapes.title
    shape.left, shape.top, shape.width, shape.height = emus(box)
    shape.text_frame.vertical_anchor, shape.text_frame.margin_left = MSO_ANCHOR.MIDDLE, 0
    fill(shape.text_frame, shrunk([Line(title, points, bold=True)], box))
    return slide


def footer(slide: Any, *texts: str) -> None:
    box = (EDGE, HEIGHT - 1, INNER, 0.85)
    lines = shrunk([Line(each, 11, MUTED) for each in texts if each], box)
    text(slide, box, lines).vertical_anchor = MSO_ANCHOR.BOTTOM


def _inches(words: str, points: float) -> float:
    return len(words) * CHARACTER * points / 72


def _lines_in(cell: Cell, inches: float, points: float) -> int:
    if isinstance(cell, Estimate):
        return 2
    characters = max(int((inches - PADDING) / _inches("x", points)), 1)
    return max(len(textwrap.wrap(cell_text(cell), characters)), 1)


def height_of(lines: Sequence[Line], width: float) -> float:
    """In inches, erring high. Running text is narrower than a table's figures."""
    points = sum(
        _lines_in(x.text, width + PADDING, (0.85 if x.bold else 0.78) * x.points) * 1.2 * x.points
        + x.before
        for x in lines
    )
    return points / 72 + 0.1


def shrunk(lines: Sequence[Line], box: Box) -> list[Line]:
    """In type small enough for the box. PowerPoint shrinks text only once someone edits it."""
    for percent in range(100, 35, -4):
        scaled = [
            x._replace(points=round(x.points * percent / 50) / 2, before=x.before * percent // 100)
            for x in lines
        ]
        if height_of(scaled, box[2]) <= box[3]:
            break
    return scaled


def _column_widths(table: Table, points: float) -> tuple[list[float], list[float]]:
    """The least that breaks no number or word, and what would need no wrapping at all."""
    least, wanted = [], []
    for at, heading in enumerate(table.columns):
        cells = [row[at] for row in table.rows]
        ranges = [_inches(f"({x.range})", points - 2) for x in cells if isinstance(x, Estimate)]
        texts = [x.value if isinstance(x, Estimate) else cell_text(x) for x in cells]
        words = [f"{word} " for text in (heading, *texts) for word in text.split()]
        least.append(PADDING + max([*ranges, *(_inches(x, points) for x in words), 0]))
        unwrapped = max(PADDING + _inches(x, points) for x in (heading, *texts))
        wanted.append(max(least[-1], min(unwrapped, INNER)))
    return least, wanted


def table_slides(show: Any, table: Table, context: str, lead: str = "") -> None:
    """As many as its rows need. `lead` goes before each title."""
    largest = 16 if len(table.rows) < 6 else 12 if len(table.columns) > 5 else 14
    for points in range(largest, 7, -1):
        least, wanted = _column_widths(table, points)
        if sum(least) < 0.95 * INNER:
            break
    spare = min(max(INNER - sum(least), 0) / max(sum(wanted) - sum(least), 0.01), 1)
    weights = [low + spare * (high - low) for low, high in zip(least, wanted, strict=True)]
    widths = [INNER * weight / sum(weights) for weight in weights]

    def height(row: Sequence[Cell]) -> float:
        lines = max(_lines_in(x, width, points) for x, width in zip(row, widths, strict=True))
        return lines * 1.2 * points / 72 + 0.12

    pages: list[list[Sequence[Cell]]] = [[table.columns]]
    for row in table.rows:
        if sum(map(height, [*pages[-1], row])) > HEIGHT - TOP - 1.1 and len(pages[-1]) > 1:
            pages.append([table.columns])
        pages[-1].append(row)
    for number, rows in enumerate(pages):
        slide = titled(show, lead + table.title + (", continued" if number else ""))
        add_table(slide, table, rows, (EDGE, TOP), widths, list(map(height, rows)), points)
        footer(slide, table.note, context)


def add_table(
    slide: Any,
    table: Table,
    rows: Sequence[Sequence[Cell]],
    corner: Box,
    widths: Sequence[float],
    heights: Sequence[float],
    points: float,
) -> None:
    """`rows` are its heading, and those of its rows that go on this slide."""
    box = emus((*corner, sum(widths), sum(heights)))
    grid = slide.shapes.add_table(len(rows), len(widths), *box).table
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Inches(width)
    for at, row in enumerate(rows):
        grid.rows[at].height = Inches(heights[at])
        for column, cell in enumerate(row):
            _fill_cell(grid.cell(at, column), cell, points, at, table.is_numeric(column))


def _fill_cell(target: Any, cell: Cell, points: float, row: int, numeric: bool) -> None:
    lines = [Line(cell_text(cell), points, INK if row else "#ffffff", bold=not row)]
    if isinstance(cell, Estimate):
        lines = [Line(cell.value, points), Line(f"({cell.range})", points - 2, MUTED)]
    fill(target.text_frame, lines)
    target.fill.solid()
    target.fill.fore_color.rgb = rgb(("#f1f4f8", "#ffffff")[row % 2] if row else THIS_PLAN.colour)
    for paragraph in target.text_frame.paragraphs:
        paragraph.alignment = PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT


def _list_slides(show: Any, title: str, texts: Sequence[str], context: str) -> Any:
    """Two columns, in the largest type at which they fit. Returns the last slide."""
    half, gap = INNER / 2 - 0.2, 5
    for points in range(16, SMALLEST_LIST - 1, -1):
        columns: list[list[Line]] = [[]]
        for line in (Line(each, points, before=gap) for each in texts):
            if columns[-1] and height_of([*columns[-1], line], half) > 5.3:
                columns.append([])
            columns[-1].append(line)
        if len(columns) <= 2:
            break
    for at in range(0, len(columns), 2):
        slide = titled(show, title + ", continued" * bool(at))
        for left, lines in zip((EDGE, WIDTH / 2 + 0.2), columns[at:], strict=False):
            text(slide, (left, TOP, half, 5.3), lines)
        text(slide, (EDGE, HEIGHT - 0.45, INNER, 0.3), [Line(context, 11, MUTED)])
    return slide


def closing(show: Any, report: Report, link: str, lead: str = "") -> None:
    """The assumptions, the limits and the link."""
    settings = [f"{name}: {cell_text(value)}" for name, value in report.assumptions.rows]
    _list_slides(show, f"{lead}Assumptions", settings, report.context)
    slide = _list_slides(show, f"{lead}Limits", report.limits, report.context)
    is_short = len(link) <= LONGEST_LINK
    way = "" if is_short else " with the link in this slide's notes"
    lines = [
        Line(f"Open these results in vaxdash{way}", 13, MUTED),
        Line(f"Made with {report.stamp}.", 11, MUTED),
    ]
    frame = text(slide, (EDGE, 6.6, INNER, 0.5), lines)
    if is_short:
        frame.paragraphs[0].runs[0].hyperlink.address = link
    slide.notes_slide.notes_text_frame.text = f"The link that reproduces this deck: {link}"
