"""Search for the order of groups that prevents the most harm.

Orders are judged on expected values: the ordinary kernel on a copy of the place magnified until
chance hardly matters, with one block of runs. The winner is then scored on the real place with
other random numbers, so that its gain is not the luck that got it selected.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from model.errors import InputError, quoted
from model.region import MAX_POPULATION, MAX_WEEKLY_DOSES, magnified
from model.rollout.analyses.comparison import Difference, difference
from model.rollout.inputs.priority import Priority, phases_of, presets, read_priority
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.outcomes import TOTALS
from model.rollout.results.result import Result
from model.rollout.running import Arrays, Runner, run_plans
from model.simd import LANES
from model.summary import Interval, percent

MAX_SWEEPS = 4
SMALL_GAIN_POINTS = 2.0

Order = tuple[str, ...]


@dataclass(frozen=True)
class BestOrder:
    """The order found, and the best preset, both scored on the scenario's own runs."""

    objective: str
    found: Result
    preset: Result

    @property
    def gain(self) -> Difference:
        return difference(self.found, self.preset, self.objective)

    @property
    def gain_pct(self) -> Interval | None:
        """In points of the outcome with no vaccine."""
        saved = self.preset.plan.total(self.objective) - self.found.plan.total(self.objective)
        return percent(saved, self.found.baseline.total(self.objective))

    @property
    def gain_is_small(self) -> bool:
        return not self.gain_pct or self.gain_pct.median < SMALL_GAIN_POINTS

    def to_dict(self) -> dict[str, Any]:
        averted, gain = self.found.averted_pct(), self.gain_pct
        return {
            "about": self.found.scenario.place.about(),
            "objective": self.objective,
            "priority": self.found.scenario.to_dict()["priority"],
            "best_preset": self.preset.scenario.priority,
            "averted_deaths_pct": averted and averted.to_dict(),
            "gain_pct": gain and gain.to_dict(),
            "gain": self.gain.saved.to_dict(),
            "share_of_runs_better": self.gain.wins,
            "scenario": self.found.scenario.to_dict(),
        }


class _SharedHistory(dict[str, Arrays]):
    """A memo for one search. It skips plans, as none is asked for twice."""

    def put(self, key: str, arrays: Arrays) -> None:
        if not key.startswith("plan"):
            self[key] = arrays


def _nearly_deterministic(scenario: Scenario) -> Scenario:
    limit = scenario.max_daily_doses
    doses = max(scenario.weekly_doses, limit or 0, 1)
    factor = min(MAX_POPULATION // scenario.place.population, MAX_WEEKLY_DOSES // doses)
    return scenario.replace(
        region=magnified(scenario.place, factor),
        weekly_doses=scenario.weekly_doses * factor,
        max_daily_doses=limit and limit * factor,
        weekly_imports=scenario.weekly_imports * factor,
        runs=LANES,
        seed=scenario.seed ^ 0x5EA4C4,
    )


def search(
    scenario: Scenario,
    objective: str = "deaths",
    *,
    threads: int = 1,
    progress: Callable[[float], None] = lambda share: None,
) -> tuple[Priority, str]:
    """The best priority found, and the best preset. They are the same if nothing beats it."""
    if objective not in TOTALS:
        known = ", ".join(TOTALS)
        raise InputError({"objective": f"{quoted(objective)} cannot be used. Give one of {known}."})
    large, memo = _nearly_deterministic(scenario), _SharedHistory()
    harm: dict[str | Order, float] = {}

    def best_of(options: Sequence[Any]) -> Any:
        new = [option for option in dict.fromkeys(options) if option not in harm]
        plans = [large.replace(priority=option) for option in new]
        results = run_plans(plans, memo=memo, threads=threads) if plans else []
        harm.update(zip(new, (r.plan.total(objective).mean() for r in results), strict=True))
        return min(options, key=harm.__getitem__)  # the first, if several tie

    def flattened(priority: Priority) -> Order:
        return tuple(name for phase in phases_of(priority, scenario.place) for name in phase.groups)

    # With enough doses every order ties, and a season's campaign then needs no priority.
    offered = list(presets(scenario.place))[:: 1 if scenario.place.is_seasonal else -1]
    preset = best_of(offered)
    order = best_of([flattened(each) for each in (*offered, scenario.priority)])
    for sweep in range(MAX_SWEEPS):
        before = order
        for number, name in enumerate(before, 1):
            rest = tuple(other for other in order if other != name)
            order = best_of([order, *((*rest[:at], name, *rest[at:]) for at in range(len(order)))])
            progress((sweep + number / len(order)) / MAX_SWEEPS)
        if order == before:
            break
    return read_priority(best_of([preset, order])), preset


def score(scenario: Scenario, objective: str, found: Any, preset: str, run: Runner) -> BestOrder:
    plans = [scenario.replace(priority=found), scenario.replace(priority=preset)]
    return BestOrder(objective, *run(plans))
