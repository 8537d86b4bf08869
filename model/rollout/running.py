"""Run plans against their shared baseline, reusing whatever has been computed before."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from datetime import date
from functools import cached_property
from typing import Any, Protocol

from numpy.typing import NDArray

from model.errors import InputError
from model.region import Region
from model.rollout import doses
from model.rollout.engines.simulation import History, Simulation
from model.rollout.inputs.scenario import EPIDEMIC_KEYS, Scenario
from model.rollout.results.outcomes import Outcomes
from model.rollout.results.result import Result

# In a smaller place chance can hold a season back or keep it away, which the twin cannot show. A
# pandemic grows from a few infections, so it needs more people. `benchmarks/twin.py` measures both.
TWIN_FROM_PEOPLE = 50_000
PANDEMIC_TWIN_FROM_PEOPLE = 1_000_000

Arrays = Sequence[NDArray[Any]]


class Memo(Protocol):
    """Somewhere to keep arrays. It may forget anything at any time."""

    def get(self, key: str) -> Arrays | None: ...
    def put(self, key: str, arrays: Arrays) -> None: ...


class Runner(Protocol):
    """`run_plans`, with its memo and threads already chosen."""

    def __call__(
        self,
        scenarios: Sequence[Scenario],
        *,
        count_from: date | None = None,
        expected: bool = False,
    ) -> list[Result]: ...


class NoMemo:
    def get(self, key: str) -> None:
        return None

    def put(self, key: str, arrays: Arrays) -> None:
        return None


def twin_needs(region: Region) -> int:
    """The people below which the twin's results need a warning."""
    return TWIN_FROM_PEOPLE if region.is_seasonal else PANDEMIC_TWIN_FROM_PEOPLE


def counting_date(scenarios: Sequence[Scenario]) -> date:
    """Plans shown together all count from the decision date, or the first rollout if earlier.

    Against no vaccine at all, earlier doses count too, and so does the whole period.
    """
    return min(
        each.place.start_date
        if each.undoes_earlier_doses
        else min(each.place.decision_date, each.rollout_date)
        for each in scenarios
    )


def run_plans(
    scenarios: Sequence[Scenario],
    *,
    count_from: date | None = None,
    expected: bool = False,
    memo: Memo | None = None,
    threads: int = 1,
    prepare_thread: Callable[[], None] | None = None,
) -> list[Result]:
    """A result for each plan. They must differ only in the plan, not in the epidemic.

    With `expected`, the twin gives each run's expected values in place of one epidemic by chance.
    """
    first = scenarios[0]
    for other in scenarios:
        if other.epidemic != first.epidemic:
            keys = [key for key in EPIDEMIC_KEYS if getattr(other, key) != getattr(first, key)]
            message = "Plans compared run by run must share this. Give them all one value."
            raise InputError(dict.fromkeys(keys or ["region"], message))
    with ThreadPoolExecutor(threads, initializer=prepare_thread) as pool:
        count_from = count_from or counting_date(scenarios)
        results: dict[int, Result] = {}
        # With earlier doses, each set of assumptions about the vaccine has a baseline of its own.
        for key in dict.fromkeys(each.baseline_key for each in scenarios):
            alike = {at: each for at, each in enumerate(scenarios) if each.baseline_key == key}
            plans = list(alike.values())
            batch = _Batch(plans[0], count_from, expected, memo or NoMemo(), pool, threads)
            results.update(zip(alike, batch.run(plans), strict=True))
        return [results[at] for at in range(len(scenarios))]


class _Batch:
    def __init__(
        self,
        scenario: Scenario,
        count_from: date,
        expected: bool,
        memo: Memo,
        pool: Executor,
        threads: int,
    ) -> None:
        self.scenario, self.count_from, self.memo = scenario, count_from, memo
        self.expected, self.pool, self.threads = expected, pool, threads
        self.histories: dict[int, History] = {}
        self.baselines: dict[tuple[int | None, bool], Outcomes] = {}

    @cached_property
    def simulation(self) -> Simulation:
        return Simulation(self.scenario, self.expected)

    def run(self, scenarios: Sequence[Scenario]) -> list[Result]:
        results: list[Result] = []
        # A few plans are under way while the next is prepared; more would only hold memory.
        under_way: deque[Callable[[], Result]] = deque()
        for scenario in scenarios:
            under_way.append(self._start(scenario))
            if len(under_way) > 2:
                results.append(under_way.popleft()())
        return results + [finish() for finish in under_way]

    def _start(self, scenario: Scenario) -> Callable[[], Result]:
        schedule = doses.schedule(scenario)
        fork = schedule.first_dose_day

        def result(plan: Outcomes) -> Result:
            baseline = self._baseline(scenario, scenario.undoes_earlier_doses)
            return Result(scenario, self.count_from, baseline, plan, schedule)

        if fork == scenario.days:
            return lambda: result(self._baseline(scenario, False))
        single = scenario.dose_policy == "single_dose" and scenario.place.document.vaccine.doses > 1
        unused = "efficacy" if single else "single_dose_efficacy"
        plan_keys = scenario.model_dump_json(
            exclude={unused, "compare_with", *["matched_chance"] * self.expected}
        )
        key = f"plan {self.expected} {scenario.baseline_key} {plan_keys} {self.count_from}"
        if (kept := self.memo.get(key)) is not None:
            return lambda: result(Outcomes(*kept))
        plan = self.simulation.plan(scenario, schedule)
        wait = self.simulation.start(
            self._history(fork), plan, scenario.days, self.pool, self.threads
        )
        return lambda: result(self._keep(key, scenario, wait()))

    def _keep(self, key: str, scenario: Scenario, history: History) -> Outcomes:
        outcomes = Outcomes.of(
            scenario,
            history.by_run(scenario.runs),
            self.count_from,
            history.exposure_by_run(scenario.runs),
        )
        self.memo.put(key, outcomes)
        return outcomes

    def _baseline(self, scenario: Scenario, unprotected: bool) -> Outcomes:
        """With no plan; if `unprotected`, without the earlier doses too."""
        capacity = scenario.hospital_capacity
        if (capacity, unprotected) not in self.baselines:
            shared = unprotected and not (scenario.place.starts_vaccinated or scenario.place.fitted)
            setting = scenario.epidemic if shared else scenario.baseline_key
            key = f"baseline {self.expected} {setting} {self.count_from} {capacity} {unprotected}"
            if kept := self.memo.get(key):
                outcomes = Outcomes(*kept)
            elif unprotected:
                start, plan = self.simulation.first_day(), self.simulation.nobody_protected()
                wait = self.simulation.start(start, plan, scenario.days, self.pool, self.threads)
                outcomes = self._keep(key, scenario, wait())
            else:
                outcomes = self._keep(key, scenario, self._history(scenario.days))
            self.baselines[capacity, unprotected] = outcomes
        return self.baselines[capacity, unprotected]

    def _history(self, day: int) -> History:
        """The epidemic with no vaccine, up to the start of `day`."""
        if day not in self.histories:
            key = f"history {self.expected} {self.scenario.baseline_key} {day}"
            if kept := self.memo.get(key):
                history = History(*kept)
            else:
                earlier = [known for known in self.histories if known < day]
                start = self.histories[max(earlier)] if earlier else self.simulation.first_day()
                plan = self.simulation.no_vaccine()
                history = self.simulation.start(start, plan, day, self.pool, self.threads)()
                if day < self.scenario.days:
                    self.memo.put(key, history)
            if len(self.histories) >= 4:
                del self.histories[next(iter(self.histories))]
            self.histories[day] = history
        return self.histories[day]
