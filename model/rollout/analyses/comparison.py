"""Plans set against each other, run by run."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.errors import InputError
from model.rollout.analyses.directly import direct_saved
from model.rollout.doses.vaccine import first_dose_efficacy
from model.rollout.inputs.priority import presets, priority_label
from model.rollout.inputs.scenario import DOSE_POLICY_LABELS, Scenario
from model.rollout.inputs.values import most_likely
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval

# A page makes many comparisons, so the usual two standard errors would often be passed by luck.
RELIABLE_ERRORS = 3
LONG_GAP_DAYS = 84


class Difference(NamedTuple):
    """How much less of an outcome one plan has than another."""

    saved: Interval
    wins: float  # the share of runs in which it has less
    losses: float
    mean: float = 0
    error: float = 0  # the standard error of `mean`

    @property
    def clear(self) -> bool:
        """Whether one plan is better in nearly every run."""
        return self.saved.lo > 0 or self.saved.hi < 0

    @property
    def reliable(self) -> bool:
        """Whether one plan is better on average, by more than the luck of these runs."""
        return abs(self.mean) > RELIABLE_ERRORS * self.error

    def __neg__(self) -> "Difference":
        """The same, seen from the other plan."""
        median, lo, hi = self.saved
        saved = Interval(-median, -hi, -lo)
        return Difference(saved, self.losses, self.wins, -self.mean, self.error)

    @classmethod
    def of(cls, saved: NDArray[np.float64]) -> "Difference":
        error = saved.std(ddof=1) / np.sqrt(len(saved)) if len(saved) > 1 else np.inf
        shares = float((saved > 0).mean()), float((saved < 0).mean())
        return cls(Interval.of(saved), *shares, float(saved.mean()), float(error))


def difference(plan: Result, other: Result, outcome: str = "deaths") -> Difference:
    return Difference.of(other.plan.total(outcome) - plan.plan.total(outcome))


def benefit(scenario: Scenario, run: Runner, outcome: str = "deaths") -> Difference:
    """The plan against its baseline on matched chance, so that luck is not read as doubt."""
    [result] = run([scenario.replace(matched_chance=True)])
    return Difference.of(result.baseline.total(outcome) - result.plan.total(outcome))


def advantage(plan: Scenario, other: Scenario, run: Runner, outcome: str = "deaths") -> Difference:
    """One plan against another on matched chance."""
    first, second = run([each.replace(matched_chance=True) for each in (plan, other)])
    return difference(first, second, outcome)


def variant(scenario: Scenario, **changes: Any) -> Scenario | None:
    """The scenario with these changes, or None if they take it outside its limits."""
    try:
        return scenario.replace(**changes)
    except InputError:
        return None


def delayed(scenario: Scenario, days: int) -> Scenario | None:
    """The same plan so many days later: a rollout's first day, or a season's whole campaign."""
    if scenario.place.is_seasonal:
        return variant(scenario, campaign_shift_days=scenario.campaign_shift_days + days)
    return variant(scenario, rollout_date=scenario.rollout_date + timedelta(days))


def with_two_doses(scenario: Scenario) -> Scenario:
    single = scenario.dose_policy == "single_dose"
    return scenario.replace(dose_policy="two_dose") if single else scenario


def other_dose_policy(scenario: Scenario) -> str:
    """The nearest rival to the scenario's. A single dose that does nothing is no rival."""
    if scenario.dose_policy == "single_dose":
        return "two_dose"
    if most_likely(scenario.single_dose_efficacy):
        return "single_dose"
    return "two_dose_no_reserve" if scenario.dose_policy == "two_dose" else "two_dose"


def one_dose_efficacies(scenario: Scenario) -> tuple[float, float] | None:
    """As the first of two and as a single dose, if one injection has two efficacies."""
    first, single = first_dose_efficacy(scenario), most_likely(scenario.single_dose_efficacy)
    differ = scenario.place.document.vaccine.doses == 2 and abs(first - single) >= 0.005
    return (first, single) if differ else None


class PolicyGap(NamedTuple):
    """What a single dose saves over two, as set and with one efficacy for the one injection."""

    first_dose: float
    single_dose: float
    as_set: Difference
    when_equal: Difference  # both at `first_dose`
    equal: tuple[Result, Result]  # the single dose, and two


def policy_gap(scenario: Scenario, run: Runner, outcome: str = "deaths") -> PolicyGap | None:
    """None if the two efficacies are equal already."""
    if (efficacies := one_dose_efficacies(scenario)) is None:
        return None
    two, level = with_two_doses(scenario), round(efficacies[0], 6)
    equal = two.replace(first_dose_efficacy=level, single_dose_efficacy=level)
    found = run(
        [x for each in (two, equal) for x in (each.replace(dose_policy="single_dose"), each)]
    )
    as_set, when_equal = (difference(found[at], found[at + 1], outcome) for at in (0, 2))
    return PolicyGap(*efficacies, as_set, when_equal, (found[2], found[3]))


class Lever(NamedTuple):
    label: str
    effect: Difference  # of `result`, set against `current`
    result: Result
    current: Result
    unequal: bool = False  # it also changes how well one injection is assumed to work


def _changes(scenario: Scenario) -> dict[str, Scenario | None]:
    seasonal = scenario.place.is_seasonal
    raised = min(round(scenario.uptake + 0.1, 10), 1)
    by_group = {name: min(x + 0.1, 1) for name, x in (scenario.uptake_by_group or {}).items()}
    move = "Vaccinate" if seasonal else "Start"
    plans = {
        f"{move} 2 weeks earlier": delayed(scenario, -14),
        f"{move} 2 weeks later": delayed(scenario, 14),
        f"Raise {'coverage' if seasonal else 'uptake'} to {raised:.0%}": variant(
            scenario, uptake=raised, uptake_by_group=by_group
        ),
    }
    if scenario.supply_share is not None:
        share = round(scenario.supply_share * 1.25, 10)
        plans["25% more supply"] = variant(scenario, supply_share=share)
    elif scenario.supply == "weekly":
        more = round(scenario.weekly_doses * 1.25)
        plans["25% more supply"] = variant(scenario, weekly_doses=more)
    if scenario.place.document.vaccine.doses == 1:
        return plans
    for policy, label in DOSE_POLICY_LABELS.items():
        if policy == "single_dose":
            label += f" at {most_likely(scenario.single_dose_efficacy):.0%} efficacy"
        plans[label] = variant(scenario, dose_policy=policy)
    if scenario.days_between_doses < LONG_GAP_DAYS and scenario.dose_policy != "single_dose":
        # A longer gap frees no doses while second ones are held back.
        plans["None held back, 12 weeks between doses"] = variant(
            scenario, dose_policy="two_dose_no_reserve", days_between_doses=LONG_GAP_DAYS
        )
    return plans


def levers(scenario: Scenario, run: Runner, outcome: str = "deaths") -> list[Lever]:
    """One change at a time, ranked by the size of its effect."""
    plans = {label: x for label, x in _changes(scenario).items() if x and x != scenario}
    orders = [
        scenario.replace(priority=p) for p in presets(scenario.place) if p != scenario.priority
    ]
    current, *results = run([scenario, *plans.values(), *orders])
    changed = dict(zip(plans, results, strict=False))
    best = min(results[len(plans) :], key=lambda result: result.plan.total(outcome).mean())
    surest = max(results[len(plans) :], key=lambda x: direct_saved(x, current, outcome).mean())
    for each in (surest, best):
        changed[f"Priority: {priority_label(each.scenario.priority)}"] = each
    gap, single = policy_gap(scenario, run, outcome), scenario.dose_policy == "single_dose"
    found = [
        Lever(
            label,
            difference(result, current, outcome),
            result,
            current,
            gap is not None and single != (result.scenario.dose_policy == "single_dose"),
        )
        for label, result in changed.items()
    ]
    if gap:
        label = f"{'Two doses' if single else 'Single dose'}, both at {gap.first_dose:.0%}"
        other, own = gap.equal[::-1] if single else gap.equal
        found.append(Lever(label, difference(other, own, outcome), other, own))
    if scenario.place.is_seasonal:  # With enough doses for all who come, supply and order are idle.
        found = [x for x in found if x.effect.wins or x.effect.losses] or found
    return sorted(found, key=lambda lever: -abs(lever.effect.saved.median))


def cost_of_delay(
    scenario: Scenario, run: Runner, weeks: int = 8, outcome: str = "deaths"
) -> list[Difference]:
    """The extra harm from starting 1, 2, ... weeks later, as far as the period allows."""
    later = filter(None, (delayed(scenario, 7 * n) for n in range(1, weeks + 1)))
    current, *results = run([scenario, *later])
    return [difference(current, result, outcome) for result in results]


class Grid(NamedTuple):
    starts: list[Scenario]  # the plan at each timing, with its own uptake
    uptakes: list[float]
    averted: list[list[Interval]]  # as [uptake][start]
    count_from: date


def date_by_uptake(scenario: Scenario, run: Runner, outcome: str = "deaths") -> Grid:
    starts = list(filter(None, (delayed(scenario, 7 * n) for n in range(-4, 9, 2))))
    uptakes = sorted({0.3, 0.5, 0.7, 0.9, 1.0, scenario.uptake})
    if scenario.place.is_seasonal:
        near = (round(scenario.uptake + step, 10) for step in (-0.1, -0.05, 0.05, 0.1, 0.2))
        uptakes = sorted({scenario.uptake, *(x for x in near if 0 <= x <= 1)})
    results = run([each.replace(uptake=u) for each in starts for u in uptakes])
    count = len(uptakes)
    rows = [[r.averted(outcome) for r in results[at::count]] for at in range(count)]
    return Grid(starts, uptakes, rows, results[0].count_from)


class Tie(NamedTuple):
    """Where a single dose averts as many deaths as two."""

    efficacies: list[float]
    single: list[Result]
    two_dose: Result
    efficacy: Interval | None  # None if, in most runs, one policy is better at every efficacy


def single_dose_tie(scenario: Scenario, run: Runner, outcome: str = "deaths") -> Tie:
    efficacies = [step / 10 for step in range(11)]
    singles = [
        scenario.replace(dose_policy="single_dose", single_dose_efficacy=x) for x in efficacies
    ]
    two_dose, *single = run([with_two_doses(scenario), *singles])
    saved = np.array([two_dose.plan.total(outcome) - one.plan.total(outcome) for one in single])
    crossings = [_first_crossing(efficacies, run_saved.tolist()) for run_saved in saved.T]
    crosses = 2 * sum(0 < x < 1 for x in crossings) > len(crossings)
    return Tie(efficacies, single, two_dose, Interval.of(crossings) if crosses else None)


def _first_crossing(xs: Sequence[float], ys: Sequence[float]) -> float:
    """Where the line through the points first reaches zero from below; an end if it does not."""
    for at, y in enumerate(ys):
        if y >= 0:
            return xs[at] - (xs[at] - xs[at - 1]) * y / (y - ys[at - 1]) if at else xs[0]
    return xs[-1]
