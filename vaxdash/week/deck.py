"""The council's deck: six slides that answer its questions, and then an appendix."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Inches

from vaxdash.reporting.charts.base import LATER, MUTED, THIS_PLAN
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Table
from vaxdash.reporting.writers import slides
from vaxdash.reporting.writers.slides import EDGE, INNER, WIDTH, Box, Line
from vaxdash.week.briefing import Briefing
from vaxdash.week.drawing import native
from vaxdash.week.letterhead import Letterhead, letterhead
from vaxdash.week.topics.base import Answer, Topic, joined

MAIN_SLIDES = 6
APPENDIX = "Appendix: "
_TOP, _TALL, _GAP = 1.4, 5.35, 0.4  # of the body, in inches
_LOGO = (1.8, 0.6)  # at most
_TINT = "#eaf2fc"


def council_deck(briefing: Briefing, report: Report, link: str) -> bytes:
    head = letterhead(briefing.service.settings)
    show = slides.new_deck(report.title, report.stamp, head.department or "vaxdash")
    deck = _Deck(show, briefing, report, head)
    deck.opening()
    deck.charted(briefing.seasons[0].topic, briefing.season_answers)
    deck.charted(briefing.hospitals, briefing.hospitals.answers)
    deck.charted(briefing.vaccination, briefing.vaccination.answers)
    deck.whom_and_where()
    deck.doubt()
    for other in briefing.seasons[1:]:
        deck.charted(other.topic, other.topic.answers, APPENDIX)
    for table in report.tables:
        slides.table_slides(show, table, report.context, APPENDIX)
    slides.closing(show, report, link, APPENDIX)
    return slides.saved(show)


def _lines(answers: Sequence[Answer], points: float = 18) -> list[Line]:
    lines = []
    for question, short, more in answers:
        lines.append(Line(question, points - 2, THIS_PLAN.colour, bold=True, before=14))
        lines += [Line(short, points, bold=True, before=2)] * bool(short)
        lines += [Line(more, points - 2, before=2)] * bool(more)
    return lines


def _write(slide: Any, box: Box, lines: Sequence[Line]) -> Any:
    return slides.text(slide, box, slides.shrunk(lines, box))


def _panel(slide: Any, box: Box, lines: Sequence[Line]) -> None:
    shape = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *slides.emus(box))
    shape.fill.solid()
    shape.fill.fore_color.rgb = slides.rgb(_TINT)
    shape.line.fill.background()
    frame, margin = shape.text_frame, 0.25
    frame.margin_left = frame.margin_right = frame.margin_top = Inches(margin)
    frame.vertical_anchor = MSO_ANCHOR.TOP
    slides.fill(frame, slides.shrunk(lines, (0, 0, box[2] - 2 * margin, box[3] - 1.5 * margin)))


def _captioned(slide: Any, topic: Topic, box: Box) -> Box:
    """Write the caption at the foot of the box, and return the room above it."""
    if not topic.caption:
        return box
    caption = [Line(topic.caption, 12, MUTED)]
    room = slides.height_of(caption, box[2])
    slides.text(slide, (box[0], box[1] + box[3] - room, box[2], room), caption)
    return (*box[:3], box[3] - room)


def _columns(share: float, top: float = _TOP, height: float = _TALL) -> tuple[Box, Box]:
    left = share * (INNER - _GAP)
    return (EDGE, top, left, height), (EDGE + left + _GAP, top, INNER - _GAP - left, height)


@dataclass(frozen=True)
class _Deck:
    show: Any
    briefing: Briefing
    report: Report
    head: Letterhead

    def _slide(self, title: str, box: Box = (EDGE, 0.25, INNER, 1.05), points: float = 26) -> Any:
        """Each says what it is about, and its gravest caution, as slides get copied one by one."""
        slide = slides.titled(self.show, title, box, points)
        about = " · ".join(filter(None, [self.head.department, self.report.context]))
        lines = [Line(x, 12, LATER.colour) for x in self.report.warnings[:1]]
        box = (EDGE, 6.82, INNER - 0.6, 0.58)
        _write(slide, box, [*lines, Line(about, 11, MUTED)]).vertical_anchor = MSO_ANCHOR.BOTTOM
        number = [Line(str(len(self.show.slides)), 11, MUTED)]
        slides.text(slide, (WIDTH - EDGE - 0.2, 7.1, 0.3, 0.3), number)
        return slide

    def opening(self) -> None:
        briefing, (department, logo, aspect) = self.briefing, self.head
        slide = self._slide(briefing.headline, (EDGE, 0.85, INNER, 1.15), 28)
        heading = " · ".join(filter(None, [briefing.place, "Briefing for the council", department]))
        _write(slide, (EDGE, 0.35, INNER - _LOGO[0] - 0.2, 0.45), [Line(heading, 18, MUTED)])
        if logo:
            width = min(_LOGO[0], _LOGO[1] * aspect)
            box = slides.emus((WIDTH - EDGE - width, 0.25, width, width / aspect))
            picture = slide.shapes.add_picture(io.BytesIO(logo), *box)
            slides.describe(picture, f"The logo of {department or 'the department'}")
        left, right = _columns(0.56, 2.15, 4.6)
        _panel(slide, left, _lines(briefing.decision.answers, 20))
        firsts = [x.answers[0] for x in (briefing.hospitals, briefing.vaccination)]
        brief = [Answer(x.question, "", x.short) for x in firsts] + briefing.season_answers[3:]
        brief.append(Answer(briefing.sureness.answers[0].question, "", briefing.sureness.title))
        _write(slide, (right[0], right[1] + 0.2, right[2], right[3] - 0.2), _lines(brief, 19))

    def _chart(self, slide: Any, topic: Topic, box: Box) -> None:
        assert topic.sketch is not None
        native.add_chart(slide, topic.sketch, _captioned(slide, topic, box), topic.alt)

    def charted(self, topic: Topic, answers: Sequence[Answer], lead: str = "") -> None:
        slide, (left, right) = self._slide(lead + topic.title), _columns(0.6)
        if topic.sketch:
            self._chart(slide, topic, left)
        _write(slide, right if topic.sketch else left, _lines(answers))

    def whom_and_where(self) -> None:
        whom, where, areas = self.briefing.whom, self.briefing.where, self.briefing.areas
        if areas is None:
            return self.charted(whom, [*whom.answers, *where.answers])
        slide = self._slide(whom.title)
        words, below = _columns(0.44, _TOP - 0.15, 1.55), _columns(0.44, _TOP + 1.4, _TALL - 1.35)
        _write(slide, words[0], _lines(whom.answers))
        _write(slide, words[1], _lines(where.answers))
        if whom.sketch:
            self._chart(slide, whom, below[0])
        if drawing := areas.drawing:
            native.add_map(slide, drawing, _captioned(slide, where, below[1]), where.alt)
        else:
            self._chart(slide, where, below[1])

    def doubt(self) -> None:
        topic, (left, right) = self.briefing.sureness, _columns(0.52)
        slide = self._slide(topic.title)
        self._ranges(slide, left)
        others = Answer("Also know this", "", joined(*self.report.warnings[1:]))
        answers = [*topic.answers, *[others] * bool(others.more)]
        _write(slide, right, _lines(answers))

    def _ranges(self, slide: Any, box: Box) -> None:
        about = self.briefing.region.document.name
        table = Table("", [about, "Best estimate", "Range"], [])
        rows = [table.columns]
        rows += [
            [x.label, x.value, x.estimate.range.replace("–", " to ") if x.estimate else x.missing]
            for x in self.report.figures
        ]
        widths = [box[2] * x for x in (0.54, 0.22, 0.24)]
        heights = [0.45] + [0.62] * (len(rows) - 1)
        slides.add_table(slide, table, rows, box[:2], widths, heights, 14)
