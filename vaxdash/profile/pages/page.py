"""How good must the vaccine be? The answer, and a tab for each further question."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from model.profile.scenario import SPECS
from model.profile.uncertainty import SAMPLES, Band
from vaxdash.profile.pages.band import Bands
from vaxdash.profile.pages.sidebar import profile_controls, sidebar
from vaxdash.profile.reports.season import season_report
from vaxdash.profile.reports.tabs import BAND_TAB, tab_report
from vaxdash.profile.view import CHOICES, OFFERED, OWN, ProfileView
from vaxdash.reporting.report import Report
from vaxdash.services.jobs import Job
from vaxdash.services.service import Service
from vaxdash.ui.cards import chart_card, short_answer, table_card, with_sidebar
from vaxdash.ui.controls import Options
from vaxdash.ui.elements import action, data, fold, job_progress
from vaxdash.ui.frame import link
from vaxdash.ui.page import Changes, Control, Screen, ViewPage

PLOT_HEIGHT = 370  # matches profile.css
# The switches of each tab, by the chart that they sit on.
_COUNTING = ("outcome", "scale")
SWITCHES: dict[str, dict[str, tuple[str, ...]]] = {
    "answer": {"map": ("vary",), "daily": _COUNTING},
    "profiles": {"daily": ("outcome",), "cumulative": ("scale",)},
    "ages": {"over-time": ("outcome",)},
    "efficacy": {"totals": _COUNTING, "nnv": ("vary",)},
    "distancing": {"totals": _COUNTING},
    "behaviour": {"totals": _COUNTING},
    BAND_TAB: {"band": ("vary", "scale")},
}


def _choice(view: ProfileView, key: str) -> Options:
    style = "tabs" if key == "view" else "bare"
    return Options(key, CHOICES[key].label, CHOICES[key].options, view.choices[key], style)


class ProfilePage(ViewPage[ProfileView]):
    path = "profile"
    name = "How good must the vaccine be?"
    family = "profile"
    view = ProfileView

    def __init__(self, service: Service) -> None:
        super().__init__(service)
        self._bands = Bands(service)

    def controls(self, state: ProfileView) -> Sequence[Control]:
        choices = (_choice(state, key) for key in CHOICES)
        return [*profile_controls(state, self.service.regions(state.profile.region)), *choices]

    def report(self, state: ProfileView) -> Report:
        return tab_report(state, self._bands.wait)

    def briefs(self, state: ProfileView) -> bool:
        return not state.is_unasked

    def act(self, state: ProfileView, action: str, argument: str) -> Changes:
        match action:
            case "reset":
                return dict.fromkeys(SPECS.keys() - {"region"})
            case "disease":
                return {"disease": argument}
            case "band":
                self._bands.start(state)
            case "cancel":
                self._bands.cancel(state)
            case _:
                return super().act(state, action, argument)
        return {}

    def render(self, state: ProfileView, screen: Screen) -> Component:
        controls = profile_controls(state, self.service.regions(state.profile.region))
        settings = sidebar(state, controls, screen)
        if state.is_unasked:
            return with_sidebar(settings, [_offer(state)], "compare profile")
        tab = state.choices["view"]
        job = self._bands.follow(state) if tab == BAND_TAB else None
        band = Band(*job.result) if job and job.state == "done" else None
        report = tab_report(state, lambda view: band)
        cards = []
        for at, chart in enumerate(report.charts):
            share = 1 if at % 2 == 0 and chart is report.charts[-1] else 0.5
            keys = SWITCHES.get(tab, {}).get(chart.key, ())
            switches = [_choice(state, key).build(screen) for key in keys]
            card = chart_card(chart, screen, screen.chart(share, PLOT_HEIGHT), switches)
            cards.append(html.Div(card, className="whole" if share == 1 else "half"))
        body = [
            short_answer(report),
            html.Div(cards, className="cards"),
            html.Div(_band_status(job) if tab == BAND_TAB and not band else [], className="row"),
            *(
                [fold("The figures in full", list(map(table_card, report.tables)))]
                if report.tables
                else []
            ),
        ]
        results = [_choice(state, "view").build(screen), html.Div(body, id=f"tab-{tab}")]
        return with_sidebar(settings, results, "compare profile")


def _offer(view: ProfileView) -> Component:
    assert view.season is not None
    report, season = season_report(view), view.season
    ways = [
        action("Try a severe pandemic here", "disease", OFFERED, kind="primary"),
        action(f"Suppose a new strain of {season.document.in_sentence}", "disease", OWN),
        link(
            "Plan this season instead",
            "",
            {"region": season.id, "revision": season.revision},
            className="button quiet",
        ),
    ]
    parts = [
        html.P(report.context, id="context", className="context"),
        html.H1(report.headline, id="headline"),
        html.P(report.caveat),
        html.Div(ways, className="row"),
    ]
    return html.Div(parts, id="offer", className="card start")


def _band_status(job: Job | None) -> list[Component]:
    if job is None:
        return [html.Span("The band is waiting for its turn…", **data(poll="true"))]
    if job.state == "running":
        return [job_progress(job, f"Running {SAMPLES} samples", "cancel")]
    problem = html.P(job.message, className="error", role="alert")
    return [action("Draw the band", "band", kind="primary"), problem]
