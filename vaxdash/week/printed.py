"""The council's briefing on one printed page."""

from base64 import b64encode
from importlib.resources import files

import jinja2

from vaxdash.reporting.charts.base import FONT, Size
from vaxdash.reporting.report import Report
from vaxdash.week.briefing import Briefing
from vaxdash.week.drawing import svg
from vaxdash.week.drawing.sketches import CHOSEN, shades_in
from vaxdash.week.letterhead import letterhead
from vaxdash.week.topics.base import Topic

# Past this many characters, the type is made smaller so that it all stays on the page.
ROOM = 2200


def one_page(briefing: Briefing, report: Report, link: str) -> bytes:
    def chart(topic: Topic, width: int, height: int) -> str:
        return svg.chart(topic.sketch, Size(width, height, 9), topic.alt) if topic.sketch else ""

    head, areas = letterhead(briefing.service.settings), briefing.areas
    drawing = areas.drawing if areas else None
    length = sum(len(x.text) for x in briefing.answers) + sum(map(len, report.warnings))
    length += len(briefing.vaccination.caption)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    template = files(__package__).joinpath("printed.html").read_text("utf-8")
    page = environment.from_string(template).render(
        briefing=briefing,
        report=report,
        link=link,
        font=FONT,
        points=round(8.6 * min((ROOM / length) ** 0.5, 1), 1),
        department=head.department,
        logo=head.logo and b64encode(head.logo).decode(),
        chart=chart,
        area_map=drawing and svg.area_map(drawing, briefing.where.alt),
        units=drawing.units if drawing else "",
        chosen=CHOSEN,
        classes=shades_in(drawing) if drawing else (),
    )
    return page.encode()
