"""Second opinion: the agent-based model. A study runs in the background, and is then kept."""

import base64
import io
from collections.abc import Callable, Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from model.agents import MODEL_VERSION
from model.agents.engine import run_study
from model.agents.findings import Findings
from model.agents.replicate import Replicate
from model.agents.study import MIAMI_ID, SPECS, STRATEGY_LABELS, Study
from model.errors import InputError
from vaxdash.agents.pages.sidebar import sidebar, study_controls
from vaxdash.agents.reports import words
from vaxdash.agents.reports.report import agents_report
from vaxdash.agents.view import StudyView, setting_of
from vaxdash.reporting.report import NOT_A_FORECAST, Report
from vaxdash.rollout.view import CHOICES
from vaxdash.services.jobs import Job
from vaxdash.ui.cards import chart_card, prose, short_answer, table_card, with_sidebar
from vaxdash.ui.controls import Options
from vaxdash.ui.elements import action, fold, job_progress
from vaxdash.ui.page import Changes, Control, Screen, ViewPage

RUN = "Run the model"


class AgentsPage(ViewPage[StudyView]):
    path = "agents"
    name = "Second opinion"
    family = "agents"
    view = StudyView

    def controls(self, state: StudyView) -> Sequence[Control]:
        return [*self._settings(state.study), _scale(state)]

    def report(self, state: StudyView) -> Report:
        job = self.service.jobs.status(_key(state.study))
        if job is None or job.state != "done":
            raise InputError({self.name: f"There are no results yet. Press “{RUN}” first."})
        return self._report(state, job)

    def act(self, state: StudyView, action: str, argument: str) -> Changes:
        study = state.study

        def work(progress: Callable[[float], None]) -> str:
            return _packed(run_study(study, self.service.settings.threads, progress))

        match action:
            case "run":
                self.service.jobs.start(_key(study), work)
            case "cancel":
                self.service.jobs.cancel(_key(study))
            case "reset":
                return dict.fromkeys(SPECS.keys() - {"region"})
            case _:
                return super().act(state, action, argument)
        return {}

    def render(self, state: StudyView, screen: Screen) -> Component:
        study = state.study
        job = self.service.jobs.status(_key(study))
        if job and job.state == "done":
            body = html.Div(_results(state, self._report(state, job), screen), id="findings")
        else:
            body = html.Div(_invitation(study, job), id="invitation")
        sources = [words.parameters_table(), *([] if study.place else [words.orders_table()])]
        parameters = fold("Every parameter, with its source", list(map(table_card, sources)))
        settings = sidebar(
            study, self._settings(study), screen, bool(job and job.state == "running")
        )
        return with_sidebar([settings], [body, parameters], "agents")

    def _settings(self, study: Study) -> list[Control]:
        names = {MIAMI_ID: setting_of(Study()).label} | self.service.regions(study.region)
        return study_controls(study, names)

    def _report(self, view: StudyView, job: Job) -> Report:
        return agents_report(view, _unpacked(view.study, job.result), self.service.run)


def _scale(view: StudyView) -> Options:
    return Options("scale", CHOICES["scale"].label, CHOICES["scale"].options, view.scale, "bare")


def _key(study: Study) -> str:
    place = study.place.digest if study.place else ""
    return f"agents {MODEL_VERSION} {place} {study.model_dump_json()}"


def _packed(found: Findings) -> str:
    """As text, since a job's result is JSON."""
    archive = io.BytesIO()
    np.savez_compressed(archive, *found.runs)
    return base64.b64encode(archive.getvalue()).decode()


def _unpacked(study: Study, text: str) -> Findings:
    with np.load(io.BytesIO(base64.b64decode(text)), allow_pickle=False) as archive:
        return Findings(study, Replicate(*(archive[name] for name in archive.files)))


def _explanations(study: Study, limits: Sequence[str]) -> Component:
    orders = [
        html.Div([html.H3(STRATEGY_LABELS[name]), html.P(text)])
        for name, text in words.strategy_words(study).items()
    ]
    listed = [html.P(words.FIRST_WINDOW), html.Div(orders, className="columns")]
    cards = [
        *([prose("The three orders", listed)] if orders else []),
        prose("Sources and limits", [html.Ul(list(map(html.Li, limits)))]),
    ]
    return fold("What this model assumes, and what it leaves out", cards)


def _invitation(study: Study, job: Job | None) -> list[Component]:
    running = job is not None and job.state == "running"
    button = (
        job_progress(job, "Running", "cancel")
        if job and running
        else action(RUN, "run", kind="primary")
    )
    fit = "tunes them to 2020's reported cases"
    if study.place:
        fit = f"gives them {study.place.document.in_sentence} as Plan the rollout has it"
    plans = "the season's campaign with no vaccine"
    if not study.is_seasonal:
        plans = "three orders of vaccination with none"
    beside = ", beside that page's answer for the same plan" if study.place else ""
    what = (
        f"This one follows {study.agents:,} simulated people through the homes, schools, jobs and "
        f"errands of {study.name}. It {fit}, then compares {plans}{beside}."
    )
    wait = (
        "Settings are locked until this finishes or is cancelled. You can leave and come back."
        if running
        else "The default size takes up to half a minute on two cores. Results are kept for a week."
    )
    stopped = "Cancelled. Your settings are unchanged." if job and job.state == "cancelled" else ""
    start = [
        html.P(setting_of(study).line, className="context"),
        html.H1("Does the answer hold in a different kind of model?", id="headline"),
        html.P(what),
        html.Div([button, html.P(wait, className="caveat")], className="row"),
        html.P(stopped, role="status"),
        html.P(job.message if job else "", className="error", role="alert"),
        html.P(f"{NOT_A_FORECAST} {words.caution(study)}", id="caveat", className="caveat"),
    ]
    opening = html.Div(start, className="card whole start")
    return [opening, _explanations(study, words.limits(study))]


def _results(view: StudyView, report: Report, screen: Screen) -> list[Component]:
    size, switches = screen.chart(0.5, 290), {report.charts[1].key: [_scale(view).build(screen)]}
    charts = [
        html.Div(chart_card(chart, screen, size, switches.get(chart.key, ())), className="half")
        for chart in report.charts
    ]
    totals, paired, ages, *others = map(table_card, report.tables)
    totals, paired = (html.Div(each, className="whole unwrapped") for each in (totals, paired))
    why, paper = (others, []) if view.study.place else ([], others)
    return [
        short_answer(report),
        html.Div(charts[:2], className="cards"),
        *([fold("Why the two models may differ", why)] if why else []),
        fold("More charts", [html.Div(charts[2:], className="cards")]),
        fold("The figures in full", [html.Div([totals, paired, ages, *paper], className="cards")]),
        _explanations(view.study, report.limits),
    ]
