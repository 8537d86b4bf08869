"""Compare plans: six questions, a tab each. Only the open tab is computed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from model.errors import InputError
from model.rollout.inputs.scenario import Scenario
from vaxdash.reporting.report import NOT_A_FORECAST, Report, whole
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.pages import pinning, saved_plans
from vaxdash.rollout.pages.base import RolloutPage, choice
from vaxdash.rollout.reports.order import (
    BOLDER,
    FOUND,
    Orders,
    Searched,
    order_report,
    search_both_ways,
)
from vaxdash.rollout.reports.plans import chosen_pair, run_view
from vaxdash.rollout.reports.tabs import STAGES
from vaxdash.rollout.view import View
from vaxdash.ui.cards import short_answer, staged_card, table_card, with_sidebar
from vaxdash.ui.elements import action, aria, field_error, job_progress
from vaxdash.ui.page import Changes, Control, Parts, Screen

WHOLE_ROW = ("levers", "tie", "panel-a", "cases-grid")
SHOWN_FIRST = ("panel-a",)  # though it is not the first to come


@dataclass
class Pair(Control):
    names: Sequence[str]
    chosen: Sequence[str]
    key = "pair"

    def parts(self) -> Parts:
        return dict(zip(("first", "second"), self.chosen, strict=False))

    def read(self, edited: Parts) -> Changes:
        names = list({**self.parts(), **edited}.values())
        return {self.key: names if len(set(names)) == 2 else list(self.chosen[::-1])}

    def build(self, screen: Screen) -> Component:
        return html.Div(
            [
                dmc.Select(
                    id=self.id(part),
                    label=label,
                    data=list(self.names),
                    value=self.parts()[part],
                    allowDeselect=False,
                    size="xs",
                )
                for part, label in (("first", "Compare"), ("second", "with"))
            ],
            className="pair",
        )


class ComparePage(RolloutPage):
    path = "compare"
    name = "Compare plans"

    def controls(self, state: View) -> Sequence[Control]:
        pair = [self._pair(state)] if state.choices["view"] == "plans" else []
        return [*super().controls(state), pinning.PinList(state), *pair]

    def report(self, state: View) -> Report:
        if state.choices["view"] != "order":
            return whole(STAGES[state.choices["view"]](state, self.service.run))
        return order_report(self._orders(state))

    def has_weekly_plans(self, state: View) -> bool:
        return state.choices["view"] in ("plans", "order", "paper")

    def act(self, state: View, action: str, argument: str) -> Changes:
        match action:
            case "pin":
                return pinning.pinned(state, state.scenario, argument)
            case "unpin":
                return pinning.unpinned(state, argument)
            case "load":
                return pinning.loaded(state, argument)
            case "save-plan":
                return saved_plans.save(self.service, state, argument)
            case "pin-saved":
                return saved_plans.pin(self.service, state, argument)
            case "delete-plan":
                self.service.store.delete_plan(argument)
            case "search":
                self._start_search(state)
            case "cancel":
                self.service.jobs.cancel(_search_key(state))
            case "use-order":
                return {"priority": self._winner(state, argument)[1].priority}
            case "pin-order":
                name, found = self._winner(state, argument)
                taken = any(pin.name == name for pin in state.pins)
                return {**pinning.pinned(state, found, "" if taken else name), "view": "plans"}
            case _:
                return super().act(state, action, argument)
        return {}

    def render(self, state: View, screen: Screen) -> Component:
        tab = state.choices["view"]
        body = self._order_tab(state, screen) if tab == "order" else self._tab(state, screen)
        results = [choice(state, "view", "tabs").build(screen), html.Div(body, id=f"tab-{tab}")]
        return with_sidebar(self.sidebar(state, screen), results, "compare")

    def _tab(self, view: View, screen: Screen, above: Sequence[Component] = ()) -> list[Component]:
        tab = view.choices["view"]
        if tab in STAGES:
            report = screen.staging.report(self.service, partial(STAGES[tab], view))
        else:
            report = self.report(view)
        keys = [*(chart.key for chart in report.charts), *report.pending]
        keys.sort(key=lambda key: key not in SHOWN_FIRST)
        switches: dict[str, list[Control]] = {keys[0]: [choice(view, "scale")]}
        if tab == "plans":
            above = [pinning.PinList(view).build(screen)]
            switches["weekly"].insert(0, choice(view, "outcome"))
            switches["difference"] = [self._pair(view), choice(view, "measure")]
        elif tab in ("levers", "doses"):
            switches[keys[0]].insert(0, choice(view, "measure"))
        elif tab == "sensitivity":
            above = [choice(view, "analysis", "inline").build(screen)]
        cards = []
        for key in keys:
            wide = key in WHOLE_ROW or len(keys) == 1 or tab == "paper"
            built = [control.build(screen) for control in switches.get(key, ())]
            tall = key == "levers" and has_two_doses(view.scenario.place)  # with twice the rows
            size = screen.chart(1 if wide else 0.5, 400 if tall else 280)
            kind = ("whole" if wide else "half") + " tall" * tall
            cards.append(html.Div(staged_card(report, key, screen, size, built), className=kind))
        tables = [table_card(table) for table in report.tables]
        first = 1 if tab == "order" else 0  # There the table is the answer.
        grid = html.Div([*tables[:first], *cards, *tables[first:]], className="cards")
        saved = [saved_plans.saved_list(self.service, view)] if tab == "plans" else []
        # On the screen, these key figures would only repeat the headline.
        return [*above, short_answer(replace(report, figures=())), grid, *saved]

    def _pair(self, view: View) -> Pair:
        plans = run_view(view, self.service.run)
        return Pair([plan.name for plan in plans], [plan.name for plan in chosen_pair(view, plans)])

    def _order_tab(self, view: View, screen: Screen) -> list[Component]:
        job = self.service.jobs.status(_search_key(view))
        row = [choice(view, "measure", "inline").build(screen)]
        if job and job.state == "done":
            for name in self._orders(view).winners:
                which = "this order" if name == FOUND else f"the {name.lower()}"
                kind = "" if name == BOLDER else "primary"
                row += [
                    action(f"Use {which}", "use-order", name, kind=kind),
                    action("Pin it", "pin-order", name, **aria(label=f"Pin it: {which}")),
                ]
            row.append(field_error(screen, "names"))
            return self._tab(view, screen, [html.Div(row, className="row")])
        if job and job.state == "running":
            row.append(job_progress(job, "Searching", "cancel"))
        else:
            row.append(action("Find the best order", "search", kind="primary"))
        words = (
            "The search moves one group at a time to each other place in the order, until no move "
            "helps. It does so twice: counting only those vaccinated, and also those they would "
            "infect. The winners are then tested on fresh simulations. "
            f"Earliest dates of phases are not searched or kept. {NOT_A_FORECAST}"
        )
        return [
            html.Div(row, className="row"),
            html.H1("Is there a better order of groups than the standard ones?", id="headline"),
            html.P(words, className="caveat"),
            html.P(job.message if job else "", className="error", role="alert"),
        ]

    def _start_search(self, view: View) -> None:
        scenario, objective = _searched(view), view.choices["measure"]
        threads = max(self.service.settings.threads - 1, 1)  # leave one for the sliders

        self.service.jobs.start(
            _search_key(view), partial(search_both_ways, scenario, objective, threads)
        )

    def _orders(self, view: View) -> Orders:
        job = self.service.jobs.status(_search_key(view))
        if job is None or job.state != "done":
            raise InputError({"Best order": "Press “Find the best order” first."})
        return Orders(view, Searched(*job.result), self.service.run)

    def _winner(self, view: View, name: str) -> tuple[str, Scenario]:
        """The order of that name, or else the surer."""
        winners = self._orders(view).winners
        name = name if name in winners else next(iter(winners))
        return name, winners[name].scenario


def _searched(view: View) -> Scenario:
    """The scenario without the settings that the search does not depend on."""
    return view.scenario.replace(priority="ten_phase", runs=1, hospital_capacity=None)


def _search_key(view: View) -> str:
    scenario = _searched(view)
    return f"orders {view.choices['measure']} {scenario.place.digest} {scenario.model_dump_json()}"
