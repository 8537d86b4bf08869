"""Methods and validation: the model in plain words, and the evidence for it."""

from collections.abc import Sequence
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from vaxdash.features import FEATURES
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.evidence import Section
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Table
from vaxdash.rollout.pages.base import RolloutPage
from vaxdash.rollout.reports.methods import DIAGRAM, how_it_works, methods_report, own_sections
from vaxdash.rollout.view import View
from vaxdash.ui.cards import chart_card, prose, short_answer, table_card
from vaxdash.ui.elements import fold
from vaxdash.ui.page import Screen


def _sections(view: View) -> list[Section]:
    others = (section() for feature in FEATURES for section in feature.methods)
    return [*own_sections(view.scenario.place), *others]


def _section(section: Section, screen: Screen) -> Component:
    """Its title and first paragraph are in view, and the rest is one click away."""
    words: list[Component] = list(map(html.P, section.paragraphs[1:]))
    for heading, items in section.lists.items():
        words += [html.H3(heading), html.Ul(list(map(html.Li, items)))]
    cards = [*_charts(section.charts, screen), *map(table_card, section.tables)]
    details = [
        html.Div(words, className="prose"),
        html.Div(cards, className="cards"),
        *(fold(title, list(map(table_card, x))) for title, x in section.folded.items()),
    ]
    return html.Section(
        [
            html.H2(section.title),
            *map(html.P, section.paragraphs[:1]),
            fold("The method, the checks and the limits", details),
        ],
        id=f"{section.key}-methods",
        className="card model-methods",
    )


def _charts(charts: Sequence[Chart], screen: Screen) -> list[Component]:
    """Two to a row; one left over has a row to itself."""
    shares = [0.5] * (len(charts) // 2 * 2) + [1] * (len(charts) % 2)
    return [
        html.Div(
            chart_card(chart, screen, screen.chart(0.97 * share, 300, sidebar=False)),
            className="whole" if share == 1 else "half",
        )
        for chart, share in zip(charts, shares, strict=True)
    ]


class MethodsPage(RolloutPage):
    path = "methods"
    name = "Methods and validation"

    def report(self, state: View) -> Report:
        report, sections = methods_report(state, self.service.run), _sections(state)
        how = Table("How it works", ["Topic", "Text"], list(how_it_works(state.scenario).items()))
        return replace(
            report,
            charts=[*report.charts, *(x for each in sections for x in each.charts)],
            tables=[how, *report.tables, *(x for each in sections for x in each.all_tables())],
        )

    def render(self, state: View, screen: Screen) -> Component:
        report = methods_report(state, self.service.run)
        how = [
            html.Div([html.H3(x), html.P(text)]) for x, text in how_it_works(state.scenario).items()
        ]
        diagram = html.Img(src="assets/model.svg", alt=DIAGRAM, width=900, height=230)
        limits = html.Ul(list(map(html.Li, report.limits)))
        inputs = list(map(table_card, [report.assumptions, *report.tables]))
        main = [
            diagram,
            fold("People, doses and ranges", [html.Div(how, className="columns")]),
            fold("What it does not know", [limits]),
            fold("Every input for this region, with its source", inputs),
        ]
        cards = [prose("How the main model works", main), *_charts(report.charts, screen)]
        return html.Main(
            [
                short_answer(report),
                html.Div(cards, className="cards"),
                *(_section(each, screen) for each in _sections(state)),
            ],
            id="results",
            tabIndex=-1,
            className="document methods",
        )
