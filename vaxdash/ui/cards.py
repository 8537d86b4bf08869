"""A report on the screen: its headline, key figures, charts and tables."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from vaxdash.reporting.charts.base import Chart, Size
from vaxdash.reporting.report import NOT_A_FORECAST, KeyFigure, Report
from vaxdash.reporting.tables import Table
from vaxdash.ui.elements import aria, data, table_view
from vaxdash.ui.frame import link
from vaxdash.ui.page import Screen


def graph(chart: Chart, size: Size) -> Component:
    """assets/plots.js draws the figure."""
    figure: dict[str, Any] = {"data-figure": chart.draw(size)}
    drawn = html.Figure(className="drawing", **figure)
    return html.Div(drawn, className="plot", role="img", **aria(label=chart.alt))


def _tools(key: str, title: str, as_table: bool) -> Component:
    table = html.Button(
        "Table",
        **data(table="" if as_table else key),
        **aria(pressed=str(as_table).lower(), label=f"Table: {title}"),
    )
    files = (
        html.Button(
            kind.upper(),
            **data(download=kind, chart=key),
            **aria(label=f"Download {kind.upper()}: {title}"),
        )
        for kind in ("png", "svg", "csv")
    )
    return html.Div([table, *files], className="tools")


def chart_card(
    chart: Chart, screen: Screen, size: Size, switches: Sequence[Component] = ()
) -> Component:
    as_table = screen.table == chart.key
    tools = _tools(chart.key, chart.title, as_table)
    note = html.P(chart.caption or chart.note, className="note")
    return html.Section(
        [
            html.Div(html.H2(chart.title), className="top"),
            html.P(chart.subtitle, className="subtitle"),
            html.Div(list(switches), className="switches"),
            html.Div(table_view(chart.table()), className="plot")
            if as_table
            else graph(chart, size),
            html.Div([note, tools], className="foot"),
        ],
        id=f"chart-{chart.key}",
        className="card chart",
    )


def staged_card(
    report: Report, key: str, screen: Screen, size: Size, switches: Sequence[Component] = ()
) -> Component:
    """A chart's card, or one of the same shape that holds its place until it comes."""
    if key not in report.pending:
        return chart_card(next(x for x in report.charts if x.key == key), screen, size, switches)
    failure = screen.staging.failure
    return html.Section(
        [
            html.Div(html.H2(report.pending[key]), className="top unready"),
            html.P(failure, className="error", role="alert"),
            html.Div(list(switches), className="switches"),
            html.Div(className="plot"),
            html.Div(className="foot"),
        ],
        id=f"chart-{key}",
        className="card chart",
        **({} if failure else data(pending="Working this out…") | aria(busy="true")),
    )


def table_card(table: Table) -> Component:
    children = [html.H2(table.title), table_view(table), html.P(table.note, className="note")]
    return html.Section(children, className="card whole")


def key_figures(report: Report, *, in_words: bool = False) -> Component:
    """`in_words` says what a range is, for readers who do not know the brackets."""

    def detail(figure: KeyFigure) -> str:
        if not in_words:
            return figure.detail
        return f"could be {figure.estimate.range}" if figure.estimate else figure.missing

    return html.Dl(
        [
            html.Div(
                [
                    html.Dt(each.label),
                    html.Dd([html.Strong(each.value), " ", html.Span(detail(each))]),
                ]
            )
            for each in report.figures
        ],
        id="key-figures",
        className="figures",
    )


def warnings(report: Report) -> Component:
    return html.P(" ".join(report.warnings), id="warnings", className="warnings")


def _opening(report: Report, links: Sequence[Component] = ()) -> list[Component]:
    lead = [link(*report.lead, {})] if report.lead else []
    return [
        html.P([html.Span(report.context, id="context"), *lead, *links], className="context"),
        html.H1(report.headline, id="headline", **aria(live="polite")),
    ]


def answer(report: Report) -> Component:
    caveat = html.P(report.caveat, id="caveat", className="caveat")
    parts = [*_opening(report), warnings(report), key_figures(report), caveat]
    return html.Div(parts, className="answer")


def short_answer(
    report: Report, links: Sequence[Component] = (), more: Sequence[Component] = ()
) -> Component:
    """Only the first warning is in view. The others fold away, with what was assumed and `more`."""
    first, others = report.warnings[:1], report.warnings[1:]
    also = f" ({len(others)} more caution{'s' * (len(others) > 1)})" if others else ""
    doubts = [
        html.Ul([html.Li(each) for each in others], id="more-warnings"),
        html.P(report.caveat.removeprefix(NOT_A_FORECAST).strip(), id="caveat"),
        html.P([html.Strong("Settings. "), report.summary]),
        assumed(report),
        *more,
    ]
    summary = html.Summary([f"{NOT_A_FORECAST} ", html.Span(f"How sure is this?{also}")])
    return html.Div(
        [
            *_opening(report, links),
            key_figures(report, in_words=True),
            html.P("".join(first), id="warnings", className="warnings"),
            html.Details([summary, html.Div(doubts)], id="doubts"),
        ],
        className="answer",
    )


def assumed(report: Report) -> Component:
    """What nobody entered for the region."""
    words: Any = [html.Strong("Assumed. "), " ".join(report.assumed)] if report.assumed else None
    return html.P(words, id="assumed")


def with_sidebar(
    sidebar: Sequence[Component], results: Sequence[Component], kind: str
) -> Component:
    return html.Div(
        [
            html.Aside(list(sidebar), id="settings", tabIndex=-1, **aria(label="Settings")),
            html.Main(list(results), id="results", tabIndex=-1, className=kind),
            html.Div(
                [html.Button(text, **data(jump=text.lower())) for text in ("Results", "Settings")],
                className="jump",
                role="navigation",
                **aria(label="On this page"),
            ),
        ],
        className="workspace",
    )


def prose(title: str, children: Sequence[Component]) -> Component:
    return html.Section([html.H2(title), *children], className="card whole prose")
