"""For a scarce vaccine: who should go first, and what a month's wait costs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from model.dates import day_month, month_later
from model.rollout.analyses.comparison import difference, variant
from model.rollout.inputs.priority import Priority, presets, priority_label
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.estimates import singular
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.effect import effect_of, prevented_by
from vaxdash.rollout.judging import (
    DIRECT,
    IN_ALL,
    SLIGHT,
    Score,
    Verdict,
    Yardstick,
    both_ways,
    compared_by,
    comparing,
    leaves_out_luck,
)
from vaxdash.rollout.reports.base import chart_of, ranges_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, direction, how_often, lead_outcome


def a_month_later(scenario: Scenario) -> Scenario | None:
    return variant(scenario, rollout_date=month_later(scenario.rollout_date))


def _orders(scenario: Scenario) -> list[Scenario]:
    """The first has no priority."""
    orders: list[Priority] = list(presets(scenario.place))
    orders += [scenario.priority] * (scenario.priority not in orders)
    return [scenario.replace(priority=each) for each in orders]


def _by_start(starts: Sequence[Sequence[Result]], measure: Measure) -> list[Series]:
    return [
        Series(
            f"Start {day_month(results[0].scenario.rollout_date)}",
            look,
            [measure.estimate(result.averted(measure.outcome)) for result in results],
        )
        for results, look in zip(starts, (base.THIS_PLAN, base.LATER), strict=False)
    ]


def priorities_chart(view: View, run: Runner) -> Chart:
    own = effect_of(view.scenario, run).result
    scenario, seasonal = own.scenario, own.scenario.place.is_seasonal
    twin, run = leaves_out_luck(scenario), comparing(scenario, run)
    # With luck left out, the gravest outcome can be judged however rare it is.
    outcome = ("admissions" if seasonal else "deaths") if twin else lead_outcome(own)
    measure, later = (
        compared_by(scenario, outcome, view.units),
        None if seasonal else a_month_later(scenario),
    )

    def results(plans: Sequence[Scenario]) -> list[Result]:
        return run(plans, count_from=own.count_from)

    now = results(_orders(scenario))
    chosen = [each.scenario for each in now].index(scenario)
    yardstick, names = (
        Yardstick(now[0], outcome),
        [priority_label(x.scenario.priority) for x in now],
    )
    scores = list(map(yardstick.score, names, now))
    title, detail = _finding(now, scores, measure)

    def by_start() -> list[Series]:
        return _by_start([now, *([results(_orders(later))] if later else [])], measure)

    def table() -> Table:
        series = [*by_start(), *both_ways(scores, measure)]
        columns = [list(each.estimates) for each in series]
        if twin:  # The headline has this figure already, with luck in it.
            columns[0][chosen] = view.units(own.averted(outcome))
        rows: list[list[Cell]] = [list(row) for row in zip(names, *columns, strict=True)]
        note = f"“{DIRECT}” and “{IN_ALL}” are gains over “{names[0]}”. {detail}"
        return Table(measure.averted, ["Priority", *(each.name for each in series)], rows, note)

    waited = results([later])[0] if later else None
    cost = waited and difference(now[chosen], waited, outcome)
    wait = measure.gap(cost, "more") if cost and measure.direction(cost) > 0 else ""
    if twin:
        what = f"More {measure.prevented.lower()} than with no priority"
        series, headings = both_ways(scores, measure), ["Direct", "+ spread"]
    else:
        what, series = measure.prevented, by_start()
        headings = [each.name.removeprefix("Start ") for each in series]
        if wait:  # A reader can take one of the chart's figures from the other.
            gap = np.subtract(
                *(measure.estimate(x.averted(outcome)).shown for x in (now[chosen], waited) if x)
            )
            words = singular(measure.plural) if gap == 1 else measure.plural
            wait = f"about {gap:,.6g} more {words}{view.units.per}" * bool(gap > 0)
    subtitle = f"Waiting a month would cost {wait}. " * bool(wait) + ranges_words(scenario)
    subtitle += " For deaths, the best order may differ." * (outcome == "illnesses")
    draw = Whiskers(what, "Priority", names, series, chosen, headings).draw
    varied = ("priority",) if twin else ("priority", "rollout_date")
    chart = chart_of(scenario, "averted", title, subtitle, draw, table, varied=varied)
    return replace(chart, note=f"{chart.note} {detail}".strip())


def _finding(
    results: Sequence[Result], scores: Sequence[Score], measure: Measure
) -> tuple[str, str]:
    """Which order leads, the surer first; and how often."""
    outcome, verdict = measure.outcome, Verdict.of(scores)
    surest, most = verdict.surest, verdict.most
    gain = prevented_by(min(results, key=lambda x: x.plan.total(outcome).mean()), outcome)
    if measure.direction(gain) < 0:
        return f"Every order adds {measure.plural}", ""
    if not measure.direction(gain):
        return f"No order clearly prevents {measure.plural}", ""
    worst = min(scores, key=lambda x: x.in_all.saved.median)
    if measure.direction(most.over(worst).in_all) <= 0:
        return "The order makes no clear difference", ""
    if not verdict.agrees:
        return (
            f"“{surest.name}” protects people best. “{most.name}” may prevent more "
            f"{measure.plural}, by slowing the spread, but that is less certain",
            f"With slower spread, it is ahead in {verdict.how_often_ahead}.",
        )
    slight = SLIGHT * most.over(worst).in_all.saved.median
    gaps = [surest.over(x).in_all for x in scores if x is not surest]
    alone = not verdict.is_close and all(direction(x) > 0 and x.saved.median > slight for x in gaps)
    does = f"prevents the most {measure.plural}" if alone else "is as good as any order"
    rival = scores[0] if measure.direction(surest.in_all) > 0 else worst
    return (
        f"“{surest.name}” {does}, whether or not the vaccine slows the spread",
        f"Against “{rival.name}”, it does {how_often(surest.over(rival).in_all)}.",
    )
