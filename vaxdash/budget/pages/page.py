"""Budget: what a department can do with the money at hand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from dash import html
from dash.development.base_component import Component

from model.budget.menu import is_bundled
from model.budget.worth import with_doses
from model.errors import InputError
from model.places import example_ids, is_builtin
from model.rollout.inputs.scenario import SPECS as SCENARIO_SPECS
from model.rollout.running import Runner
from vaxdash.budget.kept import keep
from vaxdash.budget.pages.editor import edited
from vaxdash.budget.pages.sidebar import Sidebar
from vaxdash.budget.price_file import read_prices, write_prices
from vaxdash.budget.reports.base import BudgetReport
from vaxdash.budget.reports.whole import budget_report, stages
from vaxdash.budget.view import SPECS, BudgetView
from vaxdash.reporting.report import Report
from vaxdash.reporting.writers.csv_files import table_csv
from vaxdash.rollout.pins import Pin
from vaxdash.rollout.view import View
from vaxdash.services.pacing import NotNowError
from vaxdash.ui.cards import short_answer, staged_card, table_card, with_sidebar
from vaxdash.ui.elements import download_button, fold, table_view
from vaxdash.ui.finished import kept_when_finished
from vaxdash.ui.frame import link
from vaxdash.ui.page import SAY, Changes, Control, Screen, ViewPage

NEW_ACTION = {"cost": 1000, "staff_hours": 8, "doses": 20}
WAIT = "Working this out…"


class BudgetPage(ViewPage[BudgetView]):
    path = "budget"
    name = "Budget"
    family = "budget"
    view = BudgetView

    def controls(self, state: BudgetView) -> Sequence[Control]:
        return Sidebar(state).controls()

    def change(self, state: BudgetView, changes: Changes) -> BudgetView:
        figures = {key: x for key, x in changes.items() if "." in key}
        changes = {key: x for key, x in changes.items() if key not in figures}
        if figures and "region" not in changes:
            changes["prices"] = edited(state.question.menu, figures)
        if "prices" in changes and "region" not in changes:  # Actions may have gone with them.
            menu = self.read({"region": state.region, "prices": changes["prices"]}).question.menu
            known = {action.id for action in menu.choices(state.region)}
            for key in ("fixed", "mine"):
                units = changes.get(key, getattr(state.question, key)) or {}
                changes[key] = {name: n for name, n in units.items() if name in known} or None
        return super().change(state, changes)

    def act(self, state: BudgetView, action: str, argument: str) -> Changes:
        question, region = state.question, state.region
        if action == "reset":  # Prices take work to type, so they stay.
            return dict.fromkeys({*SCENARIO_SPECS, *SPECS} - {"region", "prices"})
        if action in ("bundled", "kept"):
            return {"prices": {} if action == "bundled" else state.kept.menu.changes}
        if action == "add":
            number = next(n for n in count(1) if f"own{n}" not in question.menu.actions)
            new = {"name": f"Our action {number}", **NEW_ACTION}
            return {f"actions.own{number}": new, "edit": f"own{number}"}
        if action == "remove" and not is_bundled(state.editing):
            return {f"actions.{state.editing}": None, "edit": None}
        if action == "keep":
            dollars = question.dollars if state.has_dollars else None
            keep(self.service, region, dollars=dollars, prices=question.menu.changes)
            return {SAY: f"Kept with {region.name}."}
        if action == "upload":
            return self._upload(state, argument)
        return super().act(state, action, argument)

    def _upload(self, state: BudgetView, token: str) -> Changes:
        upload, region = self.service.uploads.get(token), state.region
        self.service.uploads.drop(token)
        try:
            changes = read_prices(upload.data, upload.name, region).changes
        except InputError as error:  # The page shows a message without its field.
            raise InputError({key: f"{key}: {x}" for key, x in error.problems.items()}) from None
        if is_builtin(region.id) or self.service.settings.public:
            return {"prices": changes, SAY: "These prices are now in the link."}
        keep(self.service, region, prices=changes)
        return {"prices": changes, SAY: f"These prices are kept with {region.name}."}

    def report(self, state: BudgetView) -> Report:
        return budget_report(state)

    def download(self, state: BudgetView, name: str) -> tuple[str, bytes]:
        if name not in ("schedule", "prices"):
            return super().download(state, name)
        report = next(stages(state, state.answer()))
        if name == "prices":
            return f"{report.file_stem(name)}.csv", write_prices(state.question.menu)
        return f"{report.file_stem(name)}.csv", table_csv(report.schedule, report)

    def render(self, state: BudgetView, screen: Screen) -> Component:
        key = f"budget {state.region.digest} {state.values()} {state.question.focus}"
        build = partial(self._results, state, screen)
        results = kept_when_finished(self.service.cache, key, screen, build)
        return with_sidebar(Sidebar(state).build(screen), results, "budget")

    def _results(self, state: BudgetView, screen: Screen) -> list[Component]:
        report = screen.staging.report(self.service, partial(_stages, state, screen))
        assert isinstance(report, BudgetReport)
        cards = (
            _season(state, report, screen)
            if state.region.is_seasonal
            else _scarce(state, report, screen)
        )
        limits = html.Ul([html.Li(text) for text in report.limits])
        return [
            short_answer(report, _example(state), [limits]),
            html.Div(cards, className="cards"),
            fold("Every price and turnout, with its source", [table_card(report.prices)]),
        ]


def _stages(state: BudgetView, screen: Screen, run: Runner) -> Iterator[BudgetReport]:
    for report in stages(state, state.answer(run)):
        yield report
        # The searches that follow take time even when every plan is cached.
        if screen.staging.stage == 1 and state.region.is_seasonal:
            raise NotNowError


def _example(state: BudgetView) -> list[Component]:
    """Someone who has chosen no place yet would not know that a season has more to show."""
    if state.region.is_seasonal or not is_builtin(state.region.id):
        return []
    return [link("Plan a budget for an influenza season", "budget", {"region": example_ids()[0]})]


def _schedule(report: BudgetReport) -> Component:
    table = report.schedule
    button = download_button("Download the schedule", "schedule", kind="")
    top = html.Div([html.H2(table.title), button if table.rows else None], className="top")
    body = table_view(table) if table.rows else html.P("There is nothing to schedule.")
    note = html.P(table.note if table.rows else "", className="note")
    return html.Section([top, body, note], id="schedule", className="card whole")


def _onward(state: BudgetView, report: BudgetReport) -> list[Component]:
    if not report.extra_doses:
        return []
    usual = state.question.scenario
    mix = with_doses(usual, report.extra_doses)
    pins = (Pin("Usual campaign", 0, usual), Pin("With the budget", 1, mix))
    values = replace(View.of(mix), pins=pins).values()
    return [
        link("Open in Plan the rollout", "", values, className="button"),
        link("Pin in Compare plans", "compare", values, className="button"),
        html.Span("Both use the average turnout. Any calls are automated.", className="hint"),
    ]


def _season(state: BudgetView, report: BudgetReport, screen: Screen) -> list[Component]:
    def words(key: str, title: str, children: list[Component], kind: str = "") -> Component:
        return html.Section([html.H2(title), *children], id=key, className=f"card words {kind}")

    waits = WAIT if report.pending else ""
    steps = html.Ol([html.Li(text) for text in report.steps])
    onward = html.Div(_onward(state, report), className="row")
    changes = html.Ul([html.Li(text) for text in report.changes])
    nothing = "" if report.steps else "There is nothing to do with this money from this date."
    rows = len(state.question.menu.choices(state.region))
    alone = staged_card(report, "alone", screen, screen.chart(0.5, 60 + 38 * rows))
    by_age = report.case_by_age
    case = [table_view(by_age), html.P(by_age.note, className="note")] if by_age else []
    return [
        words(
            "steps",
            "What to do, if it must be spent now" if report.keep else "What to do",
            [steps, html.P(nothing or report.effect), onward],
        ),
        staged_card(report, "waiting", screen, screen.chart(0.5, 260)),
        html.Div(table_card(report.mine) if report.mine else None, id="mine", className="whole"),
        words(
            "changes", "What would change the choice", [changes, html.P(waits or nothing)], "whole"
        ),
        html.Div(alone, style={"--rows": rows}),
        staged_card(report, "curve", screen, screen.chart(0.5, 60 + 38 * rows)),
        html.Div(table_card(report.alone) if report.alone else None, id="alone", className="whole"),
        _schedule(report),
        words(
            "case",
            "The case for the whole campaign",
            [html.P(waits or report.case), *case],
            "whole",
        ),
    ]


def _scarce(state: BudgetView, report: BudgetReport, screen: Screen) -> list[Component]:
    keys = ("staff", "shortfall") if report.charts else ()
    cards = [staged_card(report, key, screen, screen.chart(0.5, 290)) for key in keys]
    values = View.of(state.question.scenario).values()
    back = html.Div(
        link("Change this plan in Plan the rollout", "", values, className="button"),
        className="whole row",
    )
    return [*cards, back, _schedule(report)]
