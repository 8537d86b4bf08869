"""What matters most: one change at a time, the cost of delay, and date against uptake."""

from dataclasses import replace
from functools import partial

from model.dates import full_date
from model.rollout.analyses import comparison
from model.rollout.analyses.campaign import TIMING_CAUTION
from model.rollout.running import Runner
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import Stages
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions, keys
from vaxdash.rollout.charts.decisions import delay_figure, grid_figure
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.base import rollout_report
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import MOST_RUNS, Measure, direction, how_often, timing_text

_TIMING_KEYS = ("rollout_date", "campaign_shift_days")


def levers_stages(view: View, run: Runner) -> Stages:
    scenario, units = view.scenario, view.units
    measure = Measure(view.choices["measure"], units)
    levers = comparison.levers(scenario, run, measure.outcome)
    title = f"No single change here clearly averts more {measure.plural}"
    headline = f"{title}."
    # A lever that wins by assuming a better injection, or that everyone comes back later, is
    # shown but never recommended.
    fair = (x for x in levers if not x.unequal and x.label != "Vaccinate 2 weeks later")
    if helpful := [x for x in fair if direction(x.effect) > 0]:
        best = max(helpful, key=lambda lever: lever.effect.mean)
        title = f"“{best.label}” would help most, averting {measure.gap(best.effect, 'more')}"
        headline = f"{title}. It is {how_often(best.effect)}."
    series = Series("Against this plan", base.THIS_PLAN, [units(x.effect.saved) for x in levers])
    what = f"Fewer {measure.plural}{units.per}; below zero, more"
    names = [lever.label + "*" * lever.unequal for lever in levers]
    whiskers = Whiskers(what, "Change", names, [series])
    subtitle = (
        f"One change at a time, against this plan, to {full_date(scenario.end_date)}. "
        f"Whiskers: {assumptions.interval_label(scenario)}."
    )
    cautions = []
    if keys.has_two_doses(scenario.place):
        cautions = policy_words(scenario, run, measure)
    if any(lever.unequal for lever in levers):
        subtitle += " *Also changes how well one injection works."
    note = assumptions.chart_note(scenario)
    if scenario.dose_timing == "paper" and any("12 weeks" in name for name in names):
        note += " Gaps between doses are averages, as in the paper: some come within days."
    grid = {"grid": "By date and uptake"}
    report = rollout_report(
        view,
        title="What matters most",
        headline=headline,
        cautions=cautions,
        between_plans=True,
        charts=[Chart("levers", title, subtitle, note, whiskers.draw, whiskers.table)],
        pending={"delay": "The cost of delay", **grid},
    )
    yield report
    report = replace(report, charts=[*report.charts, *_delay(view, run, measure)], pending=grid)
    yield report
    yield replace(report, charts=[*report.charts, _grid(view, run, measure)], pending={})


def _delay(view: View, run: Runner, measure: Measure) -> list[Chart]:
    scenario, units = view.scenario, view.units
    found = comparison.cost_of_delay(scenario, run, outcome=measure.outcome)
    if not found:
        return []
    title = f"A delay of up to {len(found)} weeks makes no clear difference"
    if costly := [(weeks, cost) for weeks, cost in enumerate(found, 1) if direction(cost) > 0]:
        # The shortest delay that most runs agree on, or else the longest.
        weeks, cost = next((x for x in costly if x[1].wins >= MOST_RUNS), costly[-1])
        delay = "One week's delay" if weeks == 1 else f"A delay of {weeks} weeks"
        title = f"{delay} costs {measure.gap(cost, 'more')}"
    elif any(map(direction, found)):
        title = "Waning offsets a delay here, if everyone still comes"
        title = title if scenario.vaccine_waning_days else "A delay does no harm here"
    what, costs = f"Extra {measure.plural}{units.per}", [units(cost.saved) for cost in found]
    cause = f"starting after {full_date(scenario.rollout_date)}"
    if scenario.place.is_seasonal:
        cause = "moving the doses to come later, waning included"
    subtitle = f"{what} from {cause}. Whiskers: {assumptions.interval_label(scenario)}."
    table = Table("Cost of delay", ["Weeks of delay", what], list(enumerate(costs, 1)))
    note = assumptions.chart_note(scenario, _TIMING_KEYS)
    note += f" {TIMING_CAUTION}" if scenario.place.is_seasonal else ""
    return [
        Chart("delay", title, subtitle, note, partial(delay_figure, costs, what), lambda: table)
    ]


def _grid(view: View, run: Runner, measure: Measure) -> Chart:
    scenario, units, place = view.scenario, view.units, view.scenario.place
    grid = comparison.date_by_uptake(scenario, run, measure.outcome)
    here = grid.starts.index(scenario), grid.uptakes.index(scenario.uptake)
    cells = [[units(cell) for cell in row] for row in grid.averted]
    every = [cell for row in cells for cell in row]
    least, most = (pick(every, key=lambda cell: cell.median) for pick in (min, max))
    axes = (
        "Campaign timing" if place.is_seasonal else "Rollout date",
        keys.label("uptake", place),
    )
    starts, uptakes = list(map(timing_text, grid.starts)), list(map(share_text, grid.uptakes))
    rows: list[list[Cell]] = [
        [starts[column] if place.is_seasonal else start.rollout_date, uptake, cells[row][column]]
        for column, start in enumerate(grid.starts)
        for row, uptake in enumerate(uptakes)
    ]
    by, what = f"{'timing' if place.is_seasonal else 'date'} and {axes[1].lower()}", measure.averted
    title = f"By {by}, {what.lower()} run from {least.value} to {most.value}"
    if least.value == most.value:
        title = f"Whatever the {by}, {what.lower()} are about {most.value}"
    return Chart(
        "grid",
        title,
        f"Medians against {baseline_name(scenario).lower()}, counted {full_date(grid.count_from)} "
        f"to {full_date(scenario.end_date)}. The frame marks this plan.",
        assumptions.chart_note(scenario, [*_TIMING_KEYS, "uptake"]),
        partial(grid_figure, cells, dict(zip(axes, (starts, uptakes), strict=True)), here),
        lambda: Table(f"By {by}", [*axes, what], rows),
    )
