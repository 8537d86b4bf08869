"""Any report as a PowerPoint deck. The chart pictures come from the user's browser."""

import io
from collections.abc import Sequence
from typing import Any

from pptx.enum.text import MSO_ANCHOR

from vaxdash.reporting.charts.base import LATER, MUTED, THIS_PLAN
from vaxdash.reporting.charts.slide import UNDER_A_TITLE
from vaxdash.reporting.report import Report
from vaxdash.reporting.writers import slides
from vaxdash.reporting.writers.slides import EDGE, HEIGHT, INNER, WIDTH, Line


def deck(report: Report, link: str, pictures: Sequence[bytes]) -> bytes:
    show = slides.new_deck(report.title, report.stamp)
    _opening(show, report)
    for chart, picture in zip(report.charts, pictures, strict=True):
        height = WIDTH * UNDER_A_TITLE.height / UNDER_A_TITLE.width
        box = slides.emus((0, HEIGHT - height, WIDTH, height))
        shape = slides.titled(show, chart.title).shapes.add_picture(io.BytesIO(picture), *box)
        slides.describe(shape, chart.alt)
    for table in report.tables:
        slides.table_slides(show, table, report.context)
    slides.closing(show, report, link)
    return slides.saved(show)


def _opening(show: Any, report: Report) -> None:
    slide = slides.titled(show, report.headline, (EDGE, 1.2, INNER, 2.4), 32)
    about = [Line(report.title, 14, MUTED), Line(report.context, 18)]
    slides.text(slide, (EDGE, 0.4, INNER, 0.8), about)
    for at, each in enumerate(report.figures):
        width = INNER / len(report.figures)
        box = (EDGE + at * width, 3.7, width - 0.2, 1.7)
        lines = [
            Line(each.value, 36, THIS_PLAN.colour),
            Line(each.label, 15),
            Line(each.detail, 14, MUTED),
        ]
        slides.text(slide, box, slides.shrunk(lines, box))
    lines = [Line(each, 14, LATER.colour, before=4) for each in report.warnings]
    lines.append(Line(report.caveat, 13, MUTED, before=4))
    box = (EDGE, 5.5, INNER, 1.7)
    slides.text(slide, box, slides.shrunk(lines, box)).vertical_anchor = MSO_ANCHOR.BOTTOM
