"""The best orders of groups that the search finds, with and without slower spread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from model.rollout.analyses import search
from model.rollout.analyses.comparison import Difference
from model.rollout.inputs.priority import departures, phases_of, presets, priority_label
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner
from vaxdash.reporting.charts.whiskers import Whiskers
from vaxdash.reporting.report import KeyFigure, Report
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.judging import (
    COUNTING_OTHERS,
    Score,
    Yardstick,
    both_ways,
    compared_by,
    comparing,
)
from vaxdash.rollout.reports.base import chart_of, ranges_words, rollout_report
from vaxdash.rollout.reports.plans import outcome_table
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, how_often

FOUND, SURER, BOLDER = "Best order found", "Surer order", "Order that slows spread"
TIERS = "shortage_tiers"
# The two searches agree if they are this close in direct protection, as a share of all of it.
CLOSE = 0.01
CAUTION = (
    "Each order was chosen on one set of simulations and scored on another. It depends on the "
    "contact patterns assumed, and ignores fairness, licensing and ease of delivery."
)


class Searched(NamedTuple):
    """Priorities, as JSON values."""

    found: Any
    preset: str
    surer: Any  # by direct protection alone


def search_both_ways(
    scenario: Scenario, objective: str, threads: int, progress: Callable[[float], None]
) -> Searched:
    found, preset = search.search(
        scenario, objective, threads=threads, progress=lambda x: progress(0.7 * x)
    )
    surer, _ = search.search(
        scenario,
        objective,
        directly=True,
        threads=threads,
        progress=lambda x: progress(0.7 + 0.3 * x),
    )
    found, surer = (scenario.replace(priority=x).to_dict()["priority"] for x in (found, surer))
    return Searched(found, preset, surer)


@dataclass(frozen=True)
class Orders:
    view: View
    searched: Searched
    run: Runner

    @cached_property
    def measure(self) -> Measure:
        return compared_by(self.view.scenario, self.view.choices["measure"], self.view.units)

    def _result(self, priority: Any) -> Result:
        scenario = self.view.scenario
        return comparing(scenario, self.run)([scenario.replace(priority=priority)])[0]

    @cached_property
    def winners(self) -> dict[str, Result]:
        """One order if it is best both ways; otherwise two, the surer first."""
        found, surer = self._result(self.searched.found), self._result(self.searched.surer)
        lead = Yardstick(found, self.measure.outcome).score(SURER, surer)
        whole = found.direct(self.measure.outcome).median
        if self.measure.direction(lead.direct) <= 0 or lead.direct.saved.median < CLOSE * whole:
            return {FOUND: found}
        if self.measure.direction(lead.in_all) >= 0:
            return {FOUND: surer}
        return {SURER: surer, BOLDER: found}

    @cached_property
    def results(self) -> dict[str, Result]:
        """The winners, the best preset and, where they are offered, ACIP's tiers."""
        others = [self.searched.preset, *({TIERS} & presets(self.view.scenario.place).keys())]
        return self.winners | {priority_label(x): self._result(x) for x in dict.fromkeys(others)}

    @property
    def against(self) -> str:
        """The order that the headline and the chart measure from."""
        return BOLDER if BOLDER in self.winners else priority_label(self.searched.preset)

    @cached_property
    def scores(self) -> dict[str, Score]:
        yardstick = Yardstick(self.results[self.against], self.measure.outcome)
        others = (name for name in self.results if name != self.against)
        return {name: yardstick.score(name, self.results[name]) for name in others}

    def headline(self) -> str:
        measure, place = self.measure, self.view.scenario.place
        if lead := self.scores.get(SURER):
            more = measure.gap(lead.in_all, "more", named=False)
            are_small = self._is_small(lead.direct) and self._is_small(-lead.in_all)
            return (
                f"The surer order prevents {measure.gap(lead.direct, 'more')} than the other by "
                f"direct protection. The other may prevent {more} in all, by slowing the spread, "
                "but that is less certain."
            ) + " Both gains are small." * are_small
        gain = self.scores[FOUND].in_all
        preset = f"the best standard order, “{priority_label(self.searched.preset)}”"
        if self.is_idle and place.is_seasonal:
            return (
                "With a dose for everyone who comes, order does not matter. Cut supply to see it."
            )
        if measure.direction(gain) <= 0:
            level = f"No order found clearly prevents more {measure.plural} than {preset}."
            direct = self.scores[FOUND].direct
            if measure.direction(direct) <= 0:
                return level
            sure = f"The order found prevents {measure.gap(direct, 'more')} in those vaccinated"
            return f"{sure} than {preset}. It is not clearly better, {COUNTING_OTHERS}."
        small = " That is a small gain." * self._is_small(gain)
        return (
            f"The order found would prevent {measure.gap(gain, 'more', than=preset)}.{small} It "
            f"does {how_often(gain)}, and is about as good as any at direct protection."
        )

    def _is_small(self, gain: Difference) -> bool:
        whole = self.results[self.against].baseline.total(self.measure.outcome).mean()
        return bool(100 * gain.mean < search.SMALL_GAIN_POINTS * whole)

    @property
    def is_idle(self) -> bool:
        return not any(x.in_all_by_run.any() for x in self.scores.values())

    def cautions(self) -> list[str]:
        """Where an order found departs from ACIP's tiers."""
        place = self.view.scenario.place
        if TIERS not in presets(place) or self.is_idle:
            return []
        labels, said = {group.name: group.label for group in place.groups}, []
        tier = {name: at for at, x in enumerate(phases_of(TIERS, place)) for name in x.groups}
        for name, result in self.winners.items():
            found = departures(result.scenario.priority, place)
            # The gravest: of those in the earliest tier, the group that waits longest.
            for waiting, ahead in [x for x in found if tier[x[0]] == tier[found[0][0]]][-1:]:
                said.append(f"the {name.lower()} puts {labels[ahead]} ahead of {labels[waiting]}")
        opening = "This departs from the national advice for an influenza shortage (ACIP's tiers)"
        return [f"{opening}: {', and '.join(said)}."] if said else []


def _phases_table(results: dict[str, Result]) -> Table:
    orders = [phases_of(x.scenario.priority, x.scenario.place) for x in results.values()]
    rows: list[Sequence[Cell]] = [
        [str(at + 1), *(assumptions.phase_text(x[at]) if at < len(x) else None for x in orders)]
        for at in range(max(map(len, orders)))
    ]
    return Table("Order of groups", ["Phase", *results], rows)


def order_report(orders: Orders) -> Report:
    view, measure, varied = orders.view, orders.measure, ["priority"]
    scenario, scores = view.scenario, list(orders.scores.values())
    what = f"More {measure.prevented.lower()} than with “{orders.against}”"
    whiskers = Whiskers(what, "Order", [x.name for x in scores], both_ways(scores, measure))
    title = "What each order gains over the best standard one"
    if SURER in orders.winners:
        title = "The best order depends on whether the vaccine slows the spread"
    chart = chart_of(
        scenario,
        "orders",
        title,
        ranges_words(scenario),
        whiskers.draw,
        whiskers.table,
        varied=varied,
    )
    figures = [
        KeyFigure(f"{name}: gain over “{orders.against}”{way}", measure.estimate(found.saved))
        for name, score in orders.scores.items()
        if name in orders.winners
        for way, found in ((", directly", score.direct), (", in all", score.in_all))
    ]
    # Totals are given with luck in them, as on every other page.
    plans = orders.run([each.scenario for each in orders.results.values()])
    results = dict(zip(orders.results, plans, strict=True))
    return rollout_report(
        view,
        title="The best order",
        headline=orders.headline(),
        between_plans=True,
        notes=[CAUTION],
        cautions=orders.cautions(),
        figures=figures,
        charts=[chart],
        tables=[_phases_table(orders.results), outcome_table(results, view.units)],
        assumptions=assumptions.assumptions_table(scenario, varied),
        summary=assumptions.chart_note(scenario, varied),
        results=results,
    )
