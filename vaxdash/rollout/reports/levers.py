"""What matters most: one change at a time, the cost of delay, and date against uptake."""

from dataclasses import replace
from functools import partial

from model.dates import full_date
from model.rollout.analyses import comparison
from model.rollout.analyses.campaign import TIMING_CAUTION
from model.rollout.running import Runner
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Whiskers
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import Stages
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import keys
from vaxdash.rollout.charts.decisions import delay_figure, grid_figure
from vaxdash.rollout.judging import (
    COUNTING_OTHERS,
    SLIGHT,
    Score,
    Verdict,
    Yardstick,
    both_ways,
    compared_by,
    comparing,
)
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.base import chart_of, ranges_words, rollout_report
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import (
    MEASURE_LABELS,
    MOST_RUNS,
    Measure,
    timing_text,
)

_TIMING_KEYS = ("rollout_date", "campaign_shift_days")


def _finding(scores: list[Score], measure: Measure) -> tuple[str, str]:
    """The best change as a title, the surer first; and the whole headline."""
    helpful = [x for x in scores if max(map(measure.direction, (x.direct, x.in_all))) > 0]
    if not helpful:
        title = f"No single change here clearly prevents more {measure.plural}"
        return title, f"{title}."
    verdict = Verdict.of(helpful)
    surest, most = verdict.surest, verdict.most
    if not verdict.agrees and most.direct.saved.median > (1 - SLIGHT) * surest.direct.saved.median:
        verdict, surest = Verdict(most, most, is_close=True), most  # It gives up next to nothing.
    doubtful = f"“{most.name}” may prevent {measure.gap(most.in_all, 'more')} by slowing the spread"
    if measure.direction(surest.direct) <= 0:
        title = f"No change clearly adds direct protection, but “{most.name}” may slow the spread"
        return (
            title,
            f"No change clearly adds direct protection. {doubtful}, but that is less certain.",
        )
    if surest.in_all.saved.lo < 0 < min(most.direct.saved.lo, most.in_all.saved.lo):
        # The direct leader could be a loss once spread is counted, and this one cannot.
        title = f"“{most.name}” is the surest gain, whether or not the vaccine slows the spread"
        return title, (
            f"“{most.name}” is the surest gain. {_both_gains(most, measure)} “{surest.name}” "
            "protects more people directly, but could let the virus spread more."
        )
    sure = f"“{surest.name}” is the surest gain: it would directly prevent "
    sure += f"{measure.gap(surest.direct, 'more')}."
    if not verdict.agrees and measure.direction(most.in_all) > 0:
        title = (
            f"“{surest.name}” protects people most; “{most.name}” may do more by slowing the spread"
        )
        return title, f"{sure} {doubtful}, but that is less certain."
    if measure.direction(surest.in_all) <= 0:
        title = f"“{surest.name}” protects people most, but the gain may not last"
        return title, f"{sure} With its effect on spread counted too, it is not clearly a gain."
    best = f"“{surest.name}” would help {'as much as any' if verdict.is_close else 'most'}"
    title = f"{best}, whether or not the vaccine slows the spread"
    return title, f"{best}. {_both_gains(surest, measure)}"


def _both_gains(score: Score, measure: Measure) -> str:
    return (
        f"It would prevent {measure.gap(score.direct, 'more')} "
        f"in those vaccinated, or {measure.gap(score.in_all, named=False)} {COUNTING_OTHERS}."
    )


def levers_stages(view: View, run: Runner) -> Stages:
    scenario = view.scenario
    measure, run = (
        compared_by(scenario, view.choices["measure"], view.units),
        comparing(scenario, run),
    )
    levers = comparison.levers(scenario, run, measure.outcome)
    levers.sort(key=lambda lever: -lever.effect.saved.median)
    scores = [Yardstick(x.current, measure.outcome).score(x.label, x.result) for x in levers]
    # A lever that wins by assuming a better injection, or that everyone comes back later, is
    # shown but never recommended.
    fair = [
        score
        for lever, score in zip(levers, scores, strict=True)
        if not lever.unequal and lever.label != "Vaccinate 2 weeks later"
    ]
    title, headline = _finding(fair, measure)
    what = f"Fewer {measure.plural}{view.units.per}; below zero, more"
    names = [lever.label + "*" * lever.unequal for lever in levers]
    direct, in_all = both_ways(scores, measure)
    whiskers = Whiskers(what, "Change", names, [direct, in_all])
    columns = replace(whiskers, series=[in_all._replace(name="Against this plan"), direct])
    subtitle = f"Each row makes one change to this plan. {ranges_words(scenario)}"
    cautions = policy_words(scenario, run, measure) if keys.has_two_doses(scenario.place) else []
    if any(lever.unequal for lever in levers):
        subtitle += " *This also changes how well one injection works."
    also = ""
    if scenario.dose_timing == "paper" and any("12 weeks" in name for name in names):
        also = "Gaps between doses are averages, as in the paper: some come within days."
    grid = {"grid": "By date and uptake"}
    report = rollout_report(
        view,
        title="What matters most",
        headline=headline,
        cautions=cautions,
        between_plans=True,
        charts=[
            chart_of(scenario, "levers", title, subtitle, whiskers.draw, columns.table, also=also)
        ],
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
    if costly := [
        (weeks, cost) for weeks, cost in enumerate(found, 1) if measure.direction(cost) > 0
    ]:
        # The shortest delay that most runs agree on, or else the longest.
        weeks, cost = next((x for x in costly if x[1].wins >= MOST_RUNS), costly[-1])
        delay = "One week's delay" if weeks == 1 else f"A delay of {weeks} weeks"
        title = f"{delay} would cost {measure.gap(cost, 'more')}"
    elif any(map(measure.direction, found)):
        title = "Later doses would be fresher, which makes up for a delay if everyone still comes"
        title = title if scenario.vaccine_waning_days else "A delay does no harm here"
    what, costs = (
        f"Extra {measure.plural}{units.per}",
        [measure.estimate(cost.saved) for cost in found],
    )
    cause = f"starting after {full_date(scenario.rollout_date)}"
    if scenario.place.is_seasonal:
        cause = "giving the doses later"
    subtitle = f"{what} from {cause}. {ranges_words(scenario, first=False)}"
    column = f"Extra {MEASURE_LABELS[measure.outcome].lower()}{units.per}"
    table = Table("Cost of delay", ["Weeks of delay", column], list(enumerate(costs, 1)))
    also, draw = TIMING_CAUTION * scenario.place.is_seasonal, partial(delay_figure, costs, what)
    return [
        chart_of(
            scenario, "delay", title, subtitle, draw, lambda: table, varied=_TIMING_KEYS, also=also
        )
    ]


def _grid(view: View, run: Runner, measure: Measure) -> Chart:
    scenario, place = view.scenario, view.scenario.place
    grid = comparison.date_by_uptake(scenario, run, measure.outcome)
    here = grid.starts.index(scenario), grid.uptakes.index(scenario.uptake)
    cells = [[measure.estimate(cell) for cell in row] for row in grid.averted]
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
    by, what = (
        f"{'timing' if place.is_seasonal else 'date'} and {axes[1].lower()}",
        measure.plural + view.units.per,
    )
    doses = (
        "the doses to come"
        if place.has_earlier_doses and not scenario.undoes_earlier_doses
        else "vaccination"
    )
    title = f"Depending on {by}, {doses} would prevent from {least.value} to {most.value} {what}"
    if least.value == most.value:
        title = f"Whatever the {by}, {doses} would prevent about {most.value} {what}"
    return chart_of(
        scenario,
        "grid",
        title,
        f"Typical figures against {baseline_name(scenario).lower()}, from "
        f"{full_date(grid.count_from)} to {full_date(scenario.end_date)}. This plan is framed.",
        partial(grid_figure, cells, dict(zip(axes, (starts, uptakes), strict=True)), here),
        lambda: Table(f"By {by}", [*axes, measure.averted], rows),
        varied=[*_TIMING_KEYS, "uptake"],
    )
