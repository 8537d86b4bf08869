"""The council's deck: six slides that answer its questions, and then an appendix."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Inches

from vaxdash.reporting.charts.base import LATER, MUTED, THIS_PLAN
from vaxdash.reporting.estimates import average_text
from vaxdash.reporting.report import KeyFigure, Report
from vaxdash.reporting.tables import Table
from vaxdash.reporting.writers import slides
from vaxdash.reporting.writers.slides import EDGE, INNER, WIDTH, Box, Line
from vaxdash.week.briefing import Briefing
from vaxdash.week.drawing import native
from vaxdash.week.letterhead import Letterhead, letterhead
from vaxdash.week.topics.base import Answer, Topic, joined, whole

MAIN_SLIDES = 6
APPENDIX = "Appendix: "
_TOP, _TALL, _GAP = 1.5, 5.25, 0.4  # of the body, in inches
_LOGO = (1.8, 0.6)  # at most
_STANDS = "Where does the season stand?"
_TINT = "#eaf2fc"


def council_deck(briefing: Briefing, report: Report, link: str) -> bytes:
    head = letterhead(briefing.service.settings)
    show = slides.new_deck(report.title, report.stamp, head.department or "vaxdash")
    deck = _Deck(show, briefing, report, head)
    deck.opening()
    deck.season(briefing.seasons[0].topic, briefing.season_answers)
    deck.charted(briefing.hospitals, briefing.hospitals.answers)
    deck.charted(briefing.vaccination, briefing.vaccination.answers)
    deck.whom_and_where()
    deck.doubt()
    for other in briefing.seasons[1:]:
        deck.season(other.topic, other.topic.answers, APPENDIX)
    for table in report.tables:
        slides.table_slides(show, table, report.context, APPENDIX)
    slides.closing(show, report, link, APPENDIX)
    return slides.saved(show)


def _lines(answers: Sequence[Answer], points: float = 18, title: str = "") -> list[Line]:
    """The answer that is the slide's title has its question there too, so only its rest is left."""
    lines = []
    for question, short, more in answers:
        if title and title in (short, more):
            lines += [Line(x, points, before=14) for x in (short, more) if x not in ("", title)]
            continue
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


def _range(figure: KeyFigure) -> str:
    if figure.estimate is None:
        return figure.missing
    ends = re.split("–| to ", figure.estimate.range)
    low, high = (
        whole(x).replace("under 1", near) for x, near in zip(ends, ("0", "1"), strict=True)
    )
    return low if low == high else f"{low} to {high}"


def _columns(share: float, top: float = _TOP, height: float = _TALL) -> tuple[Box, Box]:
    left = share * (INNER - _GAP)
    return (EDGE, top, left, height), (EDGE + left + _GAP, top, INNER - _GAP - left, height)


@dataclass(frozen=True)
class _Deck:
    show: Any
    briefing: Briefing
    report: Report
    head: Letterhead

    def _slide(self, question: str, title: str, top: float = 0.2, points: float = 26) -> Any:
        """Each says what it is about, and its gravest caution, as slides get copied one by one."""
        slide = slides.titled(self.show, title, (EDGE, top + 0.3, INNER, 0.95), points)
        slide.shapes.title.text_frame.vertical_anchor = MSO_ANCHOR.TOP
        slides.text(slide, (EDGE, top, INNER, 0.35), [Line(question, 16, THIS_PLAN.colour, True)])
        about = " · ".join(filter(None, [self.head.department, self.report.context]))
        lines = [Line(joined(*self.report.warnings[:1], self.report.caveat), 12, LATER.colour)]
        box = (EDGE, 6.82, INNER - 0.6, 0.58)
        _write(slide, box, [*lines, Line(about, 11, MUTED)]).vertical_anchor = MSO_ANCHOR.BOTTOM
        number = [Line(str(len(self.show.slides)), 11, MUTED)]
        slides.text(slide, (WIDTH - EDGE - 0.2, 7.1, 0.3, 0.3), number)
        return slide

    def opening(self) -> None:
        briefing, (department, logo, aspect) = self.briefing, self.head
        (asked, cost), people = briefing.decision.answers, briefing.region.population
        slide = self._slide(asked.question, asked.short, 0.9, 28)
        place = f"{briefing.place} (about {average_text(people)} people)"
        heading = " · ".join(filter(None, ["Briefing for the council", place, department]))
        _write(slide, (EDGE, 0.35, INNER - _LOGO[0] - 0.2, 0.45), [Line(heading, 16, MUTED)])
        if logo:
            width = min(_LOGO[0], _LOGO[1] * aspect)
            box = slides.emus((WIDTH - EDGE - width, 0.25, width, width / aspect))
            picture = slide.shapes.add_picture(io.BytesIO(logo), *box)
            slides.describe(picture, f"The logo of {department or 'the department'}")
        left, right = _columns(0.5, 2.2, 4.55)
        why = [Answer("What if it is spent now?", "", asked.more)] * bool(asked.more)
        cost = cost._replace(more=joined(cost.more, briefing.decision.caption))
        _panel(slide, left, _lines([cost, *why], 20))
        firsts = [x.answers[0] for x in (briefing.hospitals, briefing.vaccination)]
        brief = [Answer(_STANDS, "", briefing.headline)]
        brief += [*briefing.season_answers[3:], *(Answer(x.question, "", x.short) for x in firsts)]
        _write(slide, (right[0], right[1] + 0.2, right[2], right[3] - 0.2), _lines(brief, 19))

    def _chart(self, slide: Any, topic: Topic, box: Box) -> None:
        assert topic.sketch is not None
        native.add_chart(slide, topic.sketch, _captioned(slide, topic, box), topic.alt)

    def _beside(self, slide: Any, topic: Topic, lines: Sequence[Line]) -> None:
        left, right = _columns(0.6)
        if topic.sketch:
            self._chart(slide, topic, left)
        _write(slide, right if topic.sketch else left, lines)

    def season(self, topic: Topic, answers: Sequence[Answer], lead: str = "") -> None:
        self._beside(self._slide(_STANDS, lead + topic.title), topic, _lines(answers))

    def charted(self, topic: Topic, answers: Sequence[Answer]) -> None:
        slide = self._slide(answers[0].question, topic.title)
        self._beside(slide, topic, _lines(answers, title=topic.title))

    def whom_and_where(self) -> None:
        whom, where, areas = self.briefing.whom, self.briefing.where, self.briefing.areas
        if areas is None:
            return self.charted(whom, [*whom.answers, *where.answers])
        slide = self._slide(whom.answers[0].question, whom.title)
        words, below = _columns(0.46, _TOP - 0.35, 1.45), _columns(0.46, _TOP + 1.1, _TALL - 1.05)
        _write(slide, words[0], _lines(whom.answers, title=whom.title))
        _write(slide, words[1], _lines(where.answers))
        if whom.sketch:
            self._chart(slide, whom, below[0])
        if drawing := areas.drawing:
            native.add_map(slide, drawing, _captioned(slide, where, below[1]), where.alt)
        else:
            self._chart(slide, where, below[1])

    def doubt(self) -> None:
        topic, (left, right) = self.briefing.sureness, _columns(0.52)
        slide = self._slide(topic.answers[0].question, topic.title)
        self._ranges(slide, left)
        others = Answer("Also know this", "", joined(*self.report.warnings[1:]))
        answers = [*topic.answers, *[others] * bool(others.more)]
        _write(slide, right, _lines(answers, title=topic.title))

    def _ranges(self, slide: Any, box: Box) -> None:
        about = self.briefing.region.document.name
        table = Table("", [about, "Best estimate", "Range"], [])
        rows = [table.columns]
        rows += [[x.label, whole(x.value), _range(x)] for x in self.report.figures]
        widths = [box[2] * x for x in (0.54, 0.22, 0.24)]
        heights = [0.45] + [0.56] * (len(rows) - 1)
        slides.add_table(slide, table, rows, box[:2], widths, heights, 13)
