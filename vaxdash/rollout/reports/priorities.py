"""For a scarce vaccine: who should go first, and what a month's wait costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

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
    COUNTING_OTHERS,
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
    with_fewer_runs,
)
from vaxdash.rollout.reports.base import chart_of, ranges_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, direction, how_often, lead_outcome


def a_month_later(scenario: Scenario) -> Scenario | None:
    return variant(scenario, rollout_date=month_later(scenario.rollout_date))


@dataclass(frozen=True)
class _Orders:
    """The plan under each standard order and its own. The first has no priority."""

    own: Result  # as the headline has it
    run: Runner
    measure: Measure

    def _results(self, *plans: Scenario) -> list[Result]:
        return self.run(plans, count_from=self.own.count_from)

    @cached_property
    def priorities(self) -> list[Priority]:
        scenario = self.own.scenario
        return list(dict.fromkeys([*presets(scenario.place), scenario.priority]))

    @property
    def names(self) -> list[str]:
        return list(map(priority_label, self.priorities))

    @property
    def chosen(self) -> int:
        return self.priorities.index(self.own.scenario.priority)

    @cached_property
    def later(self) -> Scenario | None:
        return None if self.own.scenario.place.is_seasonal else a_month_later(self.own.scenario)

    @cached_property
    def now(self) -> list[Result]:
        return self._each_order(with_fewer_runs(self.own.scenario))

    def _each_order(self, scenario: Scenario) -> list[Result]:
        return self._results(*(scenario.replace(priority=x) for x in self.priorities))

    @cached_property
    def scores(self) -> list[Score]:
        return list(map(Yardstick(self.now[0], self.measure.outcome).score, self.names, self.now))

    @cached_property
    def by_start(self) -> list[Series]:
        """What each order prevents, starting as planned and a month later."""
        measure, starts = (
            self.measure,
            map(self._each_order, filter(None, (self.own.scenario, self.later))),
        )
        return [
            Series(
                f"Start {day_month(results[0].scenario.rollout_date)}",
                look,
                [measure.estimate(result.averted(measure.outcome)) for result in results],
            )
            for results, look in zip(starts, (base.THIS_PLAN, base.LATER), strict=False)
        ]

    def whiskers(self) -> Whiskers:
        """The paper's chart has the totals. Any other would repeat the headline without luck."""
        what = self.measure.prevented
        if self.measure.expected:
            what = f"More {what.lower()} than with no priority"
            series, headings = both_ways(self.scores, self.measure), ["Direct", "In all"]
        else:
            series = self.by_start
            headings = [each.name.removeprefix("Start ") for each in series]
        return Whiskers(what, "Priority", self.names, series, self.chosen, headings)

    def cost_of_waiting(self) -> str:
        if not self.later:
            return ""
        [waited] = self._results(with_fewer_runs(self.later))
        measure, plans = self.measure, (self.now[self.chosen], waited)
        cost = difference(plans[0], plans[1], measure.outcome)
        if measure.direction(cost) <= 0:
            return ""
        words = measure.gap(cost, "more")
        if not measure.expected:  # A reader can take one of the chart's figures from the other.
            now, later = (measure.estimate(x.averted(measure.outcome)).shown for x in plans)
            if now <= later:
                return ""
            what = singular(measure.plural) if now - later == 1 else measure.plural
            words = f"about {now - later:,.10g} more {what}{measure.units.per}"
        return f"Waiting a month would cost {words}."

    def table(self, detail: str) -> Table:
        measure, series = self.measure, [*self.by_start, *both_ways(self.scores, self.measure)]
        columns = [list(each.estimates) for each in series]
        columns[0][self.chosen] = measure.units(self.own.averted(measure.outcome))
        rows: list[list[Cell]] = [list(row) for row in zip(self.names, *columns, strict=True)]
        note = f"“{DIRECT}” and “{IN_ALL}” are gains over “{self.names[0]}”. {detail}"
        if measure.expected:
            note += " This plan's own total is the headline's, which holds luck."
        return Table(measure.averted, ["Priority", *(each.name for each in series)], rows, note)


def priorities_chart(view: View, run: Runner) -> Chart:
    own = effect_of(view.scenario, run).result
    scenario, outcome, varied = own.scenario, lead_outcome(own), ["priority", "rollout_date"]
    if leaves_out_luck(scenario):  # Then the gravest outcome can be judged, however rare it is.
        outcome, varied = "admissions" if scenario.place.is_seasonal else "deaths", ["priority"]
    orders = _Orders(own, comparing(scenario, run), compared_by(scenario, outcome, view.units))
    title, detail = _finding(orders.now, orders.scores, orders.measure)
    subtitle = f"{orders.cost_of_waiting()} {ranges_words(with_fewer_runs(scenario))}".strip()
    subtitle += (
        " “In all” also counts the spread, which an order can slow or speed up."
        * orders.measure.expected
    )
    subtitle += " For deaths, the best order may differ." * (outcome == "illnesses")
    draw, table = orders.whiskers().draw, partial(orders.table, detail)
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
            f"It is ahead in {verdict.how_often_ahead}, {COUNTING_OTHERS}.",
        )
    slight = SLIGHT * most.over(worst).in_all.saved.median
    gaps = [surest.over(x).in_all for x in scores if x is not surest]
    alone = not verdict.is_close and all(direction(x) > 0 and x.saved.median > slight for x in gaps)
    does = f"prevents the most {measure.plural}" if alone else "is as good as any order"
    rival = scores[0] if measure.direction(surest.in_all) > 0 else worst
    title = f"“{surest.name}” {does}, whether or not the vaccine slows the spread"
    if verdict.is_close and measure.expected:  # The chart shows another a little ahead.
        title = f"“{surest.name}” protects people best, and no order is clearly better in all"
    return title, f"Against “{rival.name}”, it does {how_often(surest.over(rival).in_all)}."
