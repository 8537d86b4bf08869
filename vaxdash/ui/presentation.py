"""Any report as one 16:9 screen, without controls: its charts together, or one of them large."""

from dash import html
from dash.development.base_component import Component

from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.report import Report
from vaxdash.ui.cards import graph, key_figures, warnings
from vaxdash.ui.elements import aria, data
from vaxdash.ui.page import Screen

TOGETHER = "true"
# For each number of charts: the width, height and type of each, as shares of the stage's width.
SIZES = {
    1: [(0.94, 0.31, 1 / 80)],
    2: [(0.51, 0.3, 1 / 90), (0.42, 0.3, 1 / 90)],
    3: [(0.51, 0.17, 1 / 112), (0.42, 0.17, 1 / 112), (0.94, 0.12, 1 / 125)],
}


def presentation(report: Report, screen: Screen, chosen: str = TOGETHER) -> Component:
    """`chosen` may be the key of a chart to show alone."""
    width = min(screen.width, screen.height * 16 / 9)
    alone = [chart for chart in report.charts if chart.key == chosen]
    # Only the doses are wide and low enough for a second row.
    fits = 3 if [chart.key for chart in report.charts[2:]] == ["doses"] else 2
    charts = alone or report.charts[:fits]
    panels = [
        html.Section(
            [
                html.H2(chart.title),
                html.P(chart.subtitle),
                graph(chart, Size(*(share * width for share in shares))),
            ],
            id=f"chart-{chart.key}",
        )
        for chart, shares in zip(charts, SIZES.get(len(charts), ()), strict=True)
    ]
    context = html.P(report.context, id="context", className="context")
    # A chart's note may add to the summary what the chart must not be read without.
    notes = [chart.note for chart in charts if alone or chart.note.startswith(report.summary)]
    small = [
        max(notes, key=len, default="") or report.summary,
        *report.assumed,
        report.caveat,
        f"{report.stamp}.",
    ]
    stage = html.Div(
        [
            html.Div([context, _slides(report, chosen if alone else TOGETHER)], className="top"),
            html.H1(report.headline, id="headline"),
            warnings(report),
            key_figures(report, in_words=True),
            html.Div(panels, className=f"panels of-{len(panels)}"),
            html.P(" ".join(small), className="small"),
        ],
        className="stage",
    )
    return html.Main(stage, id="results", className="presentation")


def _slides(report: Report, chosen: str) -> Component:
    """assets/buttons.js steps through these with the arrow keys."""
    slides = [(TOGETHER, "Overview", "The charts together")]
    slides += [(x.key, f"Chart {at}", x.title) for at, x in enumerate(report.charts, 1)]
    buttons = [
        html.Button(
            text, title=more, **data(present=key), **aria(pressed=str(key == chosen).lower())
        )
        for key, text, more in slides
        if len(report.charts) > 1
    ]
    leave = html.Button("Leave (Esc)", className="leave", **data(present=""))
    return html.Nav([*buttons, leave], className="slides", **aria(label="Slides"))
