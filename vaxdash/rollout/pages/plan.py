"""The first screen: one plan and what it prevents."""

from functools import partial

from dash import html
from dash.development.base_component import Component

from vaxdash.reporting.report import Report
from vaxdash.rollout.judging import leaves_out_luck
from vaxdash.rollout.links import link_values
from vaxdash.rollout.pages.base import RolloutPage, choice
from vaxdash.rollout.reports.overview import overview_report, overview_stages, totals_table
from vaxdash.rollout.view import View
from vaxdash.ui.cards import short_answer, staged_card, table_card, with_sidebar
from vaxdash.ui.elements import data
from vaxdash.ui.finished import kept_when_finished
from vaxdash.ui.frame import link
from vaxdash.ui.page import CARDS_STACK_BELOW, SHORT_BELOW, Screen

TOTALS = "totals"


class PlanPage(RolloutPage):
    path = ""
    name = "Plan the rollout"

    def report(self, state: View) -> Report:
        return overview_report(state, self.service.run)

    def has_weekly_plans(self, state: View) -> bool:
        return True

    def render(self, state: View, screen: Screen) -> Component:
        key = f"plan {state.scenario.place.digest} {state.values()}"
        build = partial(self._results, state, screen)
        results = kept_when_finished(self.service.cache, key, screen, build)
        return with_sidebar(self.sidebar(state, screen), results, "plan")

    def _results(self, state: View, screen: Screen) -> list[Component]:
        stages, is_light = partial(overview_stages, state), leaves_out_luck(state.scenario)
        report = screen.staging.report(self.service, stages, is_light=is_light)
        switches = [choice(state, key).build(screen) for key in ("outcome", "scale")]
        upper, lower = _plot_heights(screen)
        share = 0.62 if screen.height < SHORT_BELOW else 0.58
        beside = screen.chart(1 - share, upper)
        beside = beside._replace(font=11) if beside.width < 450 else beside
        cards = [
            staged_card(report, "weekly", screen, screen.chart(share, upper), switches),
            staged_card(report, "averted", screen, beside),
            staged_card(report, "doses", screen, screen.chart(1, lower)),
        ]
        return [
            short_answer(report, [_budget_link(state)], self._totals(state, screen)),
            html.Div(cards, className="charts"),
        ]

    def _totals(self, state: View, screen: Screen) -> list[Component]:
        """Only when asked for, as a table costs the browser a part of every move."""
        if screen.table != TOTALS:
            return [html.Button("Show the totals", className="button", **data(table=TOTALS))]
        hide = html.Button("Hide the totals", className="button", **data(table=""))
        return [hide, table_card(totals_table(state, self.service.run))]


def _budget_link(view: View) -> Component:
    seasonal = view.scenario.place.is_seasonal
    words = "What could a budget add?" if seasonal else "What would this plan cost?"
    # The budget chooses extra doses of its own.
    return link(words, "budget", link_values(view.scenario.replace(extra_doses=None)))


def _plot_heights(screen: Screen) -> tuple[float, float]:
    """About what results.css leaves for the weekly chart, and for the doses."""
    if screen.width < CARDS_STACK_BELOW:
        return 310, 260
    if screen.height < SHORT_BELOW:  # The doses are under the fold, with their title showing.
        return max(screen.height - 360, 190), 210
    return 0.6 * (screen.height - 460), 0.4 * (screen.height - 460)
