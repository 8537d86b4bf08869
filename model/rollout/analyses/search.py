"""Search for the order of groups that prevents the most harm.

Orders are judged by the twin, on one block of runs. The winner is then scored on the scenario's
own runs, which are other seasons, so that its gain is not the luck that got it selected.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from model.errors import InputError, quoted
from model.rollout import doses
from model.rollout.analyses.comparison import Difference, difference
from model.rollout.analyses.directly import direct_saved
from model.rollout.doses import vaccine
from model.rollout.engines.direct import expected
from model.rollout.inputs.priority import Priority, departures, phases_of, presets, read_priority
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
    def direct_gain(self) -> Difference:
        """The gain if no dose protected anyone but the person who has it."""
        return Difference.of(direct_saved(self.found, self.preset, self.objective))

    @property
    def departures(self) -> list[tuple[str, str]]:
        """From ACIP's tiers for a shortage of influenza vaccine."""
        return departures(self.found.scenario.priority, self.found.scenario.place)

    @property
    def gain_pct(self) -> Interval | None:
        """In points of the outcome with no vaccine."""
        saved = self.preset.plan.total(self.objective) - self.found.plan.total(self.objective)
        return percent(saved, self.found.baseline.total(self.objective))

    @property
    def gain_is_small(self) -> bool:
        return not self.gain_pct or self.gain_pct.median < SMALL_GAIN_POINTS

    def to_dict(self) -> dict[str, Any]:
        averted, gain, direct = self.found.averted_pct(), self.gain_pct, self.direct_gain
        return {
            "about": self.found.scenario.place.about(),
            "objective": self.objective,
            "priority": self.found.scenario.to_dict()["priority"],
            "best_preset": self.preset.scenario.priority,
            "averted_deaths_pct": averted and averted.to_dict(),
            "gain_pct": gain and gain.to_dict(),
            "gain": self.gain.saved.to_dict(),
            "share_of_runs_better": self.gain.wins,
            "direct_gain": direct.saved.to_dict(),
            "share_of_runs_better_directly": direct.wins,
            "behind_shortage_tiers": [name for name, _ in self.departures],
            "scenario": self.found.scenario.to_dict(),
        }


class _SharedHistory(dict[str, Arrays]):
    """A memo for one search. It skips plans, as none is asked for twice."""

    def put(self, key: str, arrays: Arrays) -> None:
        if not key.startswith("plan"):
            self[key] = arrays


def search(
    scenario: Scenario,
    objective: str = "deaths",
    *,
    directly: bool = False,
    threads: int = 1,
    progress: Callable[[float], None] = lambda share: None,
) -> tuple[Priority, str]:
    """The best priority found, and the best preset. They are the same if nothing beats it.

    `directly` counts only each dose's protection of the person who has it, at the risk of
    infection under the scenario's own order.
    """
    if objective not in TOTALS:
        known = ", ".join(TOTALS)
        raise InputError({"objective": f"{quoted(objective)} cannot be used. Give one of {known}."})
    trial, memo = scenario.replace(runs=LANES, seed=scenario.seed ^ 0x5EA4C4), _SharedHistory()
    run = partial(run_plans, expected=True, memo=memo, threads=threads)
    [current] = run([trial])
    harm: dict[str | Order, float] = {}

    def direct_harm(plan: Scenario) -> float:
        risk, effects = current.plan.exposure, vaccine.effects(plan)
        found = expected(plan, doses.schedule(plan), effects, risk, current.count_from, objective)
        return float(found[objective].sum(axis=0).mean())

    def best_of(options: Sequence[Any]) -> Any:
        new = [option for option in dict.fromkeys(options) if option not in harm]
        plans = [trial.replace(priority=option) for option in new]
        if directly:
            harm.update(zip(new, map(direct_harm, plans), strict=True))
        elif plans:
            harm.update(zip(new, (r.plan.total(objective).mean() for r in run(plans)), strict=True))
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
