"""The targeting model's section of the Methods page."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from vaxdash.pages.base import Screen
from vaxdash.pages.cards import chart_card, table_card
from vaxdash.reports.base import Report
from vaxdash.reports.targeting.validation import validation_part
from vaxdash.reports.targeting.words import LIMITS

_HOW = (
    "People are divided by area, age, sex, race and ethnicity, job or setting, and health "
    "conditions. Each cell has a fixed daily risk of death. A strategy puts the cells in tiers, "
    "and the tiers are vaccinated in turn until the supply runs out."
)


def with_targeting(report: Report) -> Report:
    """A chart's downloads work only if it is in its page's report."""
    part = validation_part()
    return replace(
        report, charts=[*report.charts, *part.charts], tables=[*report.tables, *part.tables]
    )


def targeting_methods(screen: Screen) -> Component:
    part = validation_part()
    size = screen.chart(0.5, 300, sidebar=False)
    words = [
        html.H2("Who first? The targeting model"),
        html.P(_HOW),
        html.P(part.headline),
        html.Ul(list(map(html.Li, LIMITS[1:3]))),
    ]
    cards = [
        html.Section(words, id="targeting-validation", className="card half prose"),
        *(html.Div(chart_card(chart, screen, size), className="half") for chart in part.charts),
        *map(table_card, part.tables),
    ]
    return html.Div(cards, className="cards")
