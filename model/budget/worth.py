"""What one extra dose prevents, by age band and date, in each possible season."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from model.ages import Array
from model.budget.pool import Pool
from model.rollout.doses import vaccine
from model.rollout.engines.direct import expected
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Memo, NoMemo, Runner

OUTCOMES = ("admissions", "illnesses", "deaths")
WAYS = ("direct", "all")  # of counting: without slower spread, and with it
DAYS_BETWEEN_PROBES = 28
# The engine works in single precision and whole people, so a few doses would be lost in rounding.
PROBE_SHARE, FEWEST_PROBED = 0.01, 100
ROUNDING = 1e-6  # A smaller share of an outcome is no effect.
Rows = Sequence[dict[str, Any]]  # as the scenario key `extra_doses` takes them


class Engine(NamedTuple):
    run: Runner
    memo: Memo = NoMemo()


def with_doses(scenario: Scenario, rows: Rows) -> Scenario:
    return scenario.replace(extra_doses=[*(scenario.to_dict()["extra_doses"] or ()), *rows])


def prevented(scenario: Scenario, additions: Sequence[Rows], engine: Engine) -> Array:
    """[addition, way, outcome, run], for each of the addition's doses."""
    key = f"budget {scenario.place.digest} {scenario.model_dump_json()} {additions}"
    if kept := engine.memo.get(key):
        return kept[0]
    plans = [scenario, *(with_doses(scenario, rows) for rows in additions)]
    results, effects = engine.run(plans, expected=True), vaccine.effects(scenario)
    # Direct protection is what the doses would do at the usual campaign's risk of infection.
    risk, count_from = results[0].plan.exposure, results[0].count_from
    replays = (expected(x.scenario, x.schedule, effects, risk, count_from) for x in results)
    totals = np.array(
        [
            [[replay[x].sum(axis=0) for x in OUTCOMES], [result.plan.total(x) for x in OUTCOMES]]
            for result, replay in zip(results, replays, strict=True)
        ]
    )
    doses = np.array([sum(row["people"] for row in rows) for rows in additions])
    saved = totals[0] - totals[1:]
    is_real = np.abs(saved.mean(axis=-1)) > ROUNDING * totals[0].mean(axis=-1)
    found = saved * is_real[..., None] / doses.clip(1)[:, None, None, None]
    engine.memo.put(key, [found])
    return found


def probe_sizes(pool: Pool) -> Array:
    """[band], large enough to stand clear of rounding, and small enough to change little else."""
    wanted = np.maximum(PROBE_SHARE * pool.eligible, FEWEST_PROBED)
    return np.floor(np.minimum(wanted, pool.unvaccinated[-1] / 2))


@dataclass(frozen=True, eq=False)
class Worth:
    days: Array  # of the region, rising
    values: Array  # [day, band, way, outcome, run]

    @classmethod
    def of(cls, pool: Pool, first: int, last: int, engine: Engine) -> Self:
        """For doses given between these days. The probes' own days depend only on the region."""
        scenario, sizes = pool.scenario, probe_sizes(pool)
        region, probed = scenario.place, np.flatnonzero(sizes)
        every = range(
            scenario.day_of(region.decision_date), scenario.days - 21, DAYS_BETWEEN_PROBES
        )
        days = [
            x for x in every if first - DAYS_BETWEEN_PROBES < x + 3 < last + DAYS_BETWEEN_PROBES
        ]
        values = np.zeros((len(days) + 2, len(sizes), len(WAYS), len(OUTCOMES), scenario.runs))
        for at, day in enumerate(days if len(probed) else ()):
            week = {"date": (region.start_date + timedelta(day)).isoformat(), "days": 7}
            probes = [
                [{"group": region.groups[2 * band].band_name, **week, "people": int(sizes[band])}]
                for band in probed
            ]
            values[at, probed] = prevented(scenario, probes, engine)
        # A dose in the last fortnight protects nobody before the end.
        return cls(np.array([*(x + 3 for x in days), scenario.days - 14, scenario.days]), values)

    @cached_property
    def _curve(self) -> Any:
        return PchipInterpolator(self.days, self.values)

    def on(self, days: ArrayLike) -> Array:
        """[day, band, way, outcome, run]."""
        return self._curve(np.clip(days, self.days[0], self.days[-1]))
