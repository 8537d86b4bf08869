"""The best order of groups that the search found, beside the best preset."""

from model.rollout.analyses.search import BestOrder
from model.rollout.inputs.priority import phases_of, priority_label
from vaxdash.reporting.charts import base
from vaxdash.reporting.estimates import percentage
from vaxdash.reporting.report import KeyFigure, Report
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.base import rollout_report
from vaxdash.rollout.reports.plans import Plan, head_to_head, outcome_table
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, direction, how_often

FOUND = "Best order found"
CAUTION = (
    "The order was chosen on one set of random numbers and scored on another. It depends on the "
    "contact patterns assumed, and ignores fairness, licensing and ease of delivery."
)


def order_sentence(best: BestOrder, view: View) -> str:
    measure, scenario = Measure(best.objective, view.units), best.preset.scenario
    what = measure.plural + view.units.per
    preset = f"the best preset, “{priority_label(scenario.priority)}”"
    if scenario.place.is_seasonal and not best.gain.wins and not best.gain.losses:
        return "With a dose for everyone who comes, order does not matter. Cut supply to see it."
    if best.found.scenario == scenario:
        return f"The search found no order with fewer {what} than {preset}."
    if direction(best.gain) <= 0:
        return f"On fresh random numbers, the order found is not clearly better than {preset}."
    fewer, average, _ = measure.gap(best.gain, "fewer").partition(" on average")
    verdict = " That is a small gain." if best.gain_is_small else ""
    often = how_often(best.gain)
    return f"The order found has {fewer}{average} than {preset}, and is {often}.{verdict}"


def order_report(view: View, best: BestOrder) -> Report:
    scenario, varied = view.scenario, ["priority"]
    plans = [
        Plan(FOUND, base.SERIES[0], best.found),
        Plan(priority_label(best.preset.scenario.priority), base.THIS_PLAN, best.preset),
    ]
    _, figures, chart = head_to_head(*plans, view=view, varied=varied)
    orders = [phases_of(plan.result.scenario.priority, scenario.place) for plan in plans]
    rows: list[list[Cell]] = [
        [str(at + 1), *(assumptions.phase_text(x[at]) if at < len(x) else None for x in orders)]
        for at in range(max(map(len, orders)))
    ]
    share, nothing = percentage(best.gain_pct, finest=0.1), baseline_name(scenario).lower()
    return rollout_report(
        view,
        title="The best order",
        headline=order_sentence(best, view),
        between_plans=True,
        notes=[CAUTION],
        figures=[*figures, KeyFigure(f"As a share of the total with {nothing}", share, "too few")],
        charts=[chart],
        tables=[
            Table("Order of groups", ["Phase", *(plan.name for plan in plans)], rows),
            outcome_table(plans, view.units),
        ],
        assumptions=assumptions.assumptions_table(scenario, varied),
        summary=assumptions.chart_note(scenario, varied),
        results={plan.name: plan.result for plan in plans},
    )
