"""The ranked list, a page of rows at a time. It is also the keyboard's way round the map."""

from dash import html
from dash.development.base_component import Component

from vaxdash.areas.measures import DOSES, figure_text, measure, people_text
from vaxdash.areas.reports import words
from vaxdash.areas.reports.report import risk_of
from vaxdash.areas.study import Study
from vaxdash.areas.view import AreasView
from vaxdash.ui.elements import action, aria, data, download_button

ROWS = 25
_COLUMNS = {
    "rank": "Rank",
    "area": "Area",
    "risk": "Stays per 100,000",
    "left": "Left to vaccinate",
    "worth": f"Stays prevented by {DOSES:,} vaccinated",
}
_KEY = "A bar marks the chosen areas. ≈ means that it is too close to call whether to choose it."
_TITLES = {"risk": "highest risk", "left": "most people left", "worth": "greatest worth"}


def start_for(study: Study, show: str, at: int) -> int:
    """The first row of the page that holds an area."""
    return int(measure(study, show).order.tolist().index(at)) // ROWS * ROWS


def _row(study: Study, at: int, is_marked: bool) -> Component:
    area, season = study.ranking.areas[at], study.season
    pressed = aria(pressed=str(is_marked).lower())
    name = html.Button(
        area.label, title=area.label, **data(do="mark", argument=area.code), **pressed
    )
    verdict = html.Span(words.verdict(study, at), className="unseen")
    rank: list[Component | str] = [
        html.Span("≈ " * bool(study.too_close[at]), **aria(hidden="true")),
        f"{at + 1:,} ",
        verdict,
    ]
    figures = (
        figure_text(1e5 * season.rate[at]),
        words.left_text(study, at),
        figure_text(DOSES * season.worth[at]),
    )
    return html.Tr(
        [
            html.Td(rank, className="number"),
            html.Th(name, scope="row"),
            *(html.Td(text, className="number") for text in figures),
        ],
        className=f"{'chosen' * bool(study.chosen[at])} {'marked' * is_marked}",
    )


def _detail(view: AreasView, study: Study) -> str:
    if (at := view.marked) is None:
        where = "here or on the map" if study.shapes else "here"
        return f"Choose an area {where} to see how sure its rank is."
    area, risk = study.ranking.areas[at], risk_of(study, at)
    no_shape = study.shapes is not None and area.code not in study.shapes.outlines
    return (
        f"{area.label} has about {people_text(area.people)} residents, at {risk.value} times the "
        f"average risk ({risk.range}). It ranks {at + 1:,}, and could rank "
        f"{words.rank_text(study, at)}.{' It has no shape on the map.' * no_shape}"
    )


def listing(view: AreasView, study: Study) -> Component:
    order = measure(study, view["show"]).order
    start = min(view["start"], len(order) - 1) // ROWS * ROWS
    shown = order[start : start + ROWS].tolist()
    head = [
        html.Th(
            text,
            scope="col",
            className="" if key == "area" else "number",
            **aria(sort="descending" if key == view["show"] else "none"),
        )
        for key, text in _COLUMNS.items()
    ]
    title = f"Areas, {_TITLES[view['show']]} first"
    body = html.Tbody([_row(study, at, at == view.marked) for at in shown])
    table = html.Table([html.Thead(html.Tr(head)), body], **aria(label=title))
    turns = [
        action(text, "turn", way, kind="quiet", **aria(disabled=str(at_end).lower()))
        for text, way, at_end in (
            ("Previous", "back", start == 0),
            ("Next", "on", start + ROWS >= len(order)),
        )
    ]
    count = html.Span(f"{start + 1:,}–{start + len(shown):,} of {len(order):,}")
    return html.Section(
        [
            html.H2(title),
            html.P(_detail(view, study), id="area-detail", className="subtitle", role="status"),
            html.Div(html.Div(table, className="table"), className="plot"),
            html.P(
                _KEY,
                className="subtitle",
            ),
            html.Div([count, *turns, download_button("Download all", "areas")], className="row"),
        ],
        id="area-list",
        className="card chart",
    )
