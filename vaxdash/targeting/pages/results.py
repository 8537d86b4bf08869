"""The three tabs of results."""

from dash import html
from dash.development.base_component import Component

from vaxdash.reporting.charts.base import Chart
from vaxdash.targeting.reports.briefing import tab_report
from vaxdash.targeting.reports.coverage import coverage_part
from vaxdash.targeting.reports.strategies import strategies_part
from vaxdash.targeting.reports.tiers import is_long, tiers_part
from vaxdash.targeting.view import TargetingView
from vaxdash.ui.cards import chart_card, short_answer, table_card
from vaxdash.ui.elements import action, download_button, fold, table_view
from vaxdash.ui.page import Screen


def card(chart: Chart, screen: Screen, height: float, share: float = 0.5) -> Component:
    return html.Div(
        chart_card(chart, screen, screen.chart(share, height)),
        className="whole" if share == 1 else "half",
        style={"--height": f"{height}px"},
    )


def _strategies(view: TargetingView, screen: Screen) -> list[Component]:
    report = tab_report(view, strategies_part(view))
    height = min(max(screen.height - 440, 400), 560)
    return [
        short_answer(report),
        html.Div([card(x, screen, height) for x in report.charts], className="cards"),
        fold("Every figure, for every order", list(map(table_card, report.tables))),
    ]


def _doses(view: TargetingView, screen: Screen) -> list[Component]:
    report = tab_report(view, coverage_part(view))
    heights = {"by-sex": 200, "by-race": 200}
    cards = [card(chart, screen, heights.get(chart.key, 350)) for chart in report.charts]
    return [short_answer(report), html.Div(cards, className="cards")]


def _tiers(view: TargetingView, screen: Screen) -> list[Component]:
    report = tab_report(view, tiers_part(view))
    [table], [chart] = report.tables, report.charts
    buttons = [download_button("Download tiers (CSV)", "tiers")]
    if is_long(view):
        text = "Show fewer" if view["all_tiers"] else "Show every tier"
        buttons.insert(0, action(text, "all-tiers", kind="quiet"))
    listing = [
        html.Div([html.H2(table.title), html.Div(buttons, className="row")], className="top"),
        table_view(table),
        html.P(table.note, className="note"),
    ]
    cards = [html.Section(listing, id="tiers", className="card whole"), card(chart, screen, 280, 1)]
    return [short_answer(report), html.Div(cards, className="cards")]


TABS = {"strategies": _strategies, "doses": _doses, "tiers": _tiers}
