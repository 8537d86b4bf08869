"""Options are judged twice: by direct protection, the surer effect, and with slower spread too."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from model.rollout.analyses.comparison import Difference
from model.rollout.analyses.directly import direct_saved
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner, twin_needs
from model.simd import LANES
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.whiskers import Series
from vaxdash.reporting.estimates import Units
from vaxdash.rollout.words import Measure, direction, share_of_runs

DIRECT, IN_ALL = "In those vaccinated", "Also in those they would infect"
# "With slower spread" would be read as "in a milder season".
COUNTING_OTHERS = "counting the people they would have infected"
FEWEST_BLOCKS = 3
SLIGHT = 0.05  # a lead too small to name, as a share of the best option's gain


def leaves_out_luck(scenario: Scenario) -> bool:
    """Whether its options are compared on expected values. The paper's keep the paper's method."""
    return scenario.place.document.kind != "paper"


def is_small(scenario: Scenario) -> bool:
    return leaves_out_luck(scenario) and scenario.place.population < twin_needs(scenario.place)


def comparing(scenario: Scenario, run: Runner) -> Runner:
    return partial(run, expected=True) if leaves_out_luck(scenario) else run


def with_fewer_runs(scenario: Scenario) -> Scenario:
    """For the first screen's comparisons. Free of luck, they need half; docs/speed.md has why."""
    half = max(scenario.runs // 2 // LANES, FEWEST_BLOCKS) * LANES
    return (
        scenario.replace(runs=min(half, scenario.runs)) if leaves_out_luck(scenario) else scenario
    )


def compared_by(scenario: Scenario, outcome: str, units: Units) -> Measure:
    return Measure(outcome, units, leaves_out_luck(scenario))


@dataclass(frozen=True, eq=False)
class Score:
    """What an option saves over the yardstick, run by run."""

    name: str
    direct_by_run: NDArray[np.float64]
    in_all_by_run: NDArray[np.float64]

    @cached_property
    def direct(self) -> Difference:
        return Difference.of(self.direct_by_run)

    @cached_property
    def in_all(self) -> Difference:
        return Difference.of(self.in_all_by_run)

    def over(self, other: "Score") -> "Score":
        direct, in_all = other.direct_by_run, other.in_all_by_run
        return Score(self.name, self.direct_by_run - direct, self.in_all_by_run - in_all)

    def times(self, factor: float) -> "Score":
        return Score(self.name, factor * self.direct_by_run, factor * self.in_all_by_run)


@dataclass(frozen=True)
class Yardstick:
    """The plan that options are set against. Direct protection is at its risk of infection."""

    result: Result
    outcome: str

    def score(self, name: str, plan: Result) -> Score:
        in_all = self.result.plan.total(self.outcome) - plan.plan.total(self.outcome)
        if plan is self.result:
            return Score(name, in_all, in_all)
        return Score(name, direct_saved(plan, self.result, self.outcome), in_all)


@dataclass(frozen=True)
class Verdict:
    """Options are ranked by their medians, as a chart shows them."""

    surest: Score  # the best by direct protection
    most: Score  # the best in all; the surest, unless another is reliably ahead of it
    is_close: bool  # whether another is ahead in all, but not reliably

    @classmethod
    def of(cls, scores: Sequence[Score]) -> "Verdict":
        surest = max(scores, key=lambda x: (x.direct.saved.median, x.in_all.saved.median))
        most = max(scores, key=lambda x: x.in_all.saved.median)
        if direction(most.over(surest).in_all) > 0:
            return cls(surest, most, is_close=False)
        return cls(surest, surest, most.in_all.saved.median > surest.in_all.saved.median)

    @property
    def agrees(self) -> bool:
        return self.most is self.surest

    @property
    def how_often_ahead(self) -> str:
        """The best in all, of the surest, when slower spread is counted."""
        return share_of_runs(self.most.over(self.surest).in_all.wins)


def both_ways(scores: Sequence[Score], measure: Measure) -> list[Series]:
    return [
        Series(DIRECT, base.OTHER_POLICY, [measure.estimate(x.direct.saved) for x in scores]),
        Series(IN_ALL, base.THIS_PLAN, [measure.estimate(x.in_all.saved) for x in scores]),
    ]
