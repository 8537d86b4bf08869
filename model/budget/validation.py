"""The budget beside other models' results, and against slower ways to the same answer.

Nothing is tuned to these. No observed test of costs was found.
"""

from collections.abc import Callable
from datetime import date
from functools import reduce
from typing import Any

import numpy as np

from model.ages import Array
from model.budget.answer import Answer
from model.budget.costs import Case, case, case_costs
from model.budget.menu import Menu
from model.budget.question import Question
from model.budget.search import Knapsack
from model.budget.worth import OUTCOMES, WAYS, Engine, with_doses
from model.checks import Check
from model.places import new_region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner

PEOPLE = 10_000_000
AUGUST, SEPTEMBER, DECEMBER = date(2026, 8, 1), date(2026, 9, 1), date(2026, 12, 20)
# Putri et al. 2018 (PMID 29801998): a year's influenza in the United States, in 2015 dollars.
PUTRI = {"seen": 3_700_000 + 650_000, "admitted": 247_000, "billions": (1.5, 11.7)}
TO_2015_DOLLARS = 0.753
# Few enough to try every mix, and priced so that no action is out of the running.
SMALL_LIST = {
    "actions": {
        "reminders": {"people": 2000, "cost": 2300, "doses": 30, "staff_hours": 4, "weekly": 0.1},
        "school_clinics": {"cost": 3100, "weekly": 0.02},
        "clinic_days": {"cost": 1700, "weekly": 0.02},
        "senior_visits": {"cost": 900, "weekly": 0.03},
    }
}
LEFT_OUT = {"reminders_0_4": 0, "reminders_18_49": 0, "reminders_50_64": 0}


def _scenario(disease: str) -> Scenario:
    return Scenario(region=new_region("Ten million people", disease, PEOPLE, AUGUST))


def _national_cost(scenario: Scenario) -> Check:
    region, prices = scenario.place, Menu.of(scenario.place).prices
    ill = region.regroup(region.age_bands) * region.by_band(
        region.document.spread.usual_illness or ()
    )
    visit = float(np.average(case_costs(region, prices), weights=ill))
    counts: dict[str, Any] = PUTRI
    ours = (
        (counts["seen"] * visit + counts["admitted"] * prices["admission"]) * TO_2015_DOLLARS / 1e9
    )
    low, high = counts["billions"]
    return Check(
        "Our prices on Putri's counts of influenza, in 2015 dollars",
        f"$3.2 billion ({low} to {high})",
        f"${ours:.1f} billion",
        "Inside",
        bool(low <= ours <= high),
    )


def _cheapest_first(found: Case, parts: dict[str, slice]) -> list[str]:
    ratios = {name: found.for_a_life_year(groups) for name, groups in parts.items()}
    return sorted(ratios, key=lambda name: x.median if (x := ratios[name]) else np.inf)


def _influenza_order(scenario: Scenario, run: Runner) -> Check:
    groups = {x.name: slice(at, at + 1) for at, x in enumerate(scenario.place.groups)}
    return Check(
        "Influenza, direct only: risk groups by net cost for each life-year, lowest first",
        "DeLuca et al. 2023: high risk at 50 and over best; healthy 18-49 worst",
        ", ".join(_cheapest_first(case(scenario, Menu.of(scenario.place), run), groups)),
        "",
        None,
    )


def _covid_order(run: Runner) -> Check:
    scenario, published = _scenario("covid"), ["65+", "50-64", "18-49"]
    found = case(scenario, Menu.of(scenario.place), run)
    ours = _cheapest_first(found, {k: x for k, x in found.bands.items() if k in published})
    return Check(
        "COVID-19, direct only: adults by net cost for each life-year, lowest first",
        f"Prosser et al., 2023–24: {', '.join(published)}",
        ", ".join(ours),
        "That order",
        ours == published,
    )


def _oakland(scenario: Scenario, run: Runner) -> Check:
    pupils = round(0.11 * sum(scenario.place.population_by_age[5:12]))
    rows = [{"group": "5-17", "date": "2026-10-01", "days": 56, "people": pupils}]
    usual, more = run([scenario, with_doses(scenario, rows)], expected=True)
    fall = 1 - more.plan.total("admissions").sum() / usual.plan.total("admissions").sum()
    return Check(
        "Oakland's school programme, 11 more points at ages 5-11: fall in all admissions",
        "27% below the control's in 2017–18, though a gap was there when the vaccine barely worked",
        f"{100 * fall:.1f}%",
        "",
        None,
    )


def every_mix(knapsack: Knapsack, gains: Array) -> Array:
    """[mix, way], what each mix that fits would gain."""
    tables = []
    for at, sizes in enumerate(knapsack.sizes):
        each = np.repeat(np.hstack([knapsack.uses[at], gains[at]]), sizes, axis=0)
        running = np.vstack([np.zeros(each.shape[1]), each.cumsum(axis=0)])
        tables.append(running[knapsack.least[at] : knapsack.most[at] + 1])

    def joined(first: Array, second: Array) -> Array:
        sums = (first[:, None] + second).reshape(-1, first.shape[1])
        return sums[(sums[:, : len(knapsack.limits)] <= knapsack.limits + 1e-6).all(axis=1)]

    return reduce(joined, tables)[:, len(knapsack.limits) :]


def _search(scenario: Scenario, engine: Engine) -> Check:
    menu, gaps, mixes = Menu.of(scenario.place, SMALL_LIST), [], 0
    for start in (AUGUST, DECEMBER):
        question = Question(scenario=scenario, menu=menu, dollars=0, start=start)
        market = Answer(question, engine).market
        for aim in OUTCOMES:
            for dollars, hours in ((6000, None), (17_000, None), (30_000, None), (30_000, 90)):
                knapsack, gains = market.knapsack(dollars, hours, LEFT_OUT), market.gains(aim)
                every = every_mix(knapsack, gains)
                best = every.max(axis=0)
                both, each = knapsack.choose(gains)
                gaps.append(
                    1
                    - (knapsack.gained(both, gains) / best).min() / (every / best).min(axis=1).max()
                )
                gaps += [1 - knapsack.gained(x, gains)[at] / best[at] for at, x in enumerate(each)]
                mixes = max(mixes, len(every))
    return Check(
        f"The search against trying every mix, in {len(gaps)} questions with five actions",
        "",
        f"At most {100 * max(*gaps, 0):.1f}% short",
        "Within 1%",
        bool(max(gaps) <= 0.01),
    )


def _by_chance(scenario: Scenario, engine: Engine) -> Check:
    question = Question(
        scenario=scenario, menu=Menu.of(scenario.place), dollars=10**6, start=SEPTEMBER
    )
    answer = Answer(question, engine)
    usual, more = engine.run(
        [x.replace(matched_chance=True) for x in (answer.usual, answer.scenario)]
    )
    saved = usual.plan.total("admissions") - more.plan.total("admissions")
    # At the average turnout, as the scenario has it.
    values = answer.market.values[:, :, WAYS.index("all"), OUTCOMES.index("admissions")]
    ours = np.einsum("awb,wbr->r", answer.best.extra_doses, values)
    error = (saved - ours).std(ddof=1) / np.sqrt(len(ours))
    return Check(
        "Admissions that the best $1 million from 1 September prevents, on average",
        f"The model with chance: {saved.mean():.1f}, with a standard error of {error:.1f}",
        f"{ours.mean():.1f}",
        "Within three standard errors",
        bool(abs(saved.mean() - ours.mean()) <= 3 * error),
    )


class InMemory(dict[str, Any]):
    put = dict.__setitem__


def validate(run: Runner, progress: Callable[[float], None] = lambda share: None) -> dict[str, Any]:
    scenario, engine = _scenario("influenza"), Engine(run, InMemory())
    steps: list[Callable[[], Check]] = [
        lambda: _national_cost(scenario),
        lambda: _influenza_order(scenario, run),
        lambda: _covid_order(run),
        lambda: _oakland(scenario, run),
        lambda: _search(scenario, engine),
        lambda: _by_chance(scenario, engine),
    ]
    checks = []
    for step in steps:
        checks.append(step())
        progress(len(checks) / len(steps))
    return {
        "model": "budget",
        "passed": all(check.passed is not False for check in checks),
        "checks": [check._asdict() for check in checks],
    }
