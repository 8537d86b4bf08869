"""What a plan averts: its runs, each beside the same run of the baseline."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from model.dates import ReportingWeek
from model.rollout.doses import Schedule
from model.rollout.engines.direct import Replay, replay
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.outcomes import Outcomes, weeks_of
from model.states import (
    FIRST_DOSE,
    UNVACCINATED,
)
from model.summary import Interval, percent, pooled_percent

# Below this count in the median run, a run's own share averted is mostly chance.
FEW = 20


@dataclass(frozen=True, eq=False)
class Paired:
    """A plan beside no vaccine, or no further doses. Run i of each is the same epidemic."""

    scenario: Scenario
    count_from: date
    baseline: Outcomes
    plan: Outcomes
    schedule: Schedule

    @cached_property
    def weeks(self) -> list[ReportingWeek]:
        return weeks_of(self.scenario)

    def averted(self, outcome: str = "deaths") -> Interval:
        return Interval.of(self.baseline.total(outcome) - self.plan.total(outcome))

    def averted_pct(self, outcome: str = "deaths") -> Interval | None:
        """None when most runs have nothing to avert. Pooled over runs when there are `few`."""
        without = self.baseline.total(outcome)
        averted = without - self.plan.total(outcome)
        by_run = percent(averted, without)
        return pooled_percent(averted, without) if by_run and self.few(outcome) else by_run

    def mean_averted(self, outcome: str = "deaths") -> float:
        return float((self.baseline.total(outcome) - self.plan.total(outcome)).mean())

    def few(self, outcome: str = "deaths") -> bool:
        counted = "deaths" if outcome == "life_years_lost" else outcome
        return bool(np.median(self.baseline.total(counted)) < FEW)

    @property
    def lead_outcome(self) -> str:
        """The gravest outcome that is common enough here to tell plans apart."""
        return next((name for name in ("deaths", "admissions") if not self.few(name)), "illnesses")

    @property
    def baseline_label(self) -> str:
        kept = self.scenario.place.has_earlier_doses and not self.scenario.undoes_earlier_doses
        return "No further doses" if kept else "No vaccine"

    @cached_property
    def replay(self) -> Replay:
        """By group, what the plan's own risk of infection gives with and without its doses."""
        return replay(self.scenario, self.schedule, self.plan.exposure, self.count_from)

    def _direct(self, outcome: str) -> NDArray[np.float64]:
        spared = self.replay.without[outcome] - self.replay.with_plan[outcome]
        return np.asarray(spared.sum(axis=0).round(2))

    def direct(self, outcome: str = "admissions") -> Interval:
        """What the plan would avert if it did not change anybody's risk of infection."""
        return Interval.of(self._direct(outcome))

    def direct_pct(self, outcome: str = "admissions") -> Interval | None:
        """CDC's measure: `direct`, over itself plus what still happens with the plan."""
        return percent(self._direct(outcome), self.replay.without[outcome].sum(axis=0))

    def direct_share(self, outcome: str = "admissions") -> float | None:
        """The part of what is averted that is direct, from 0 to 1; the rest is less spread.

        None unless the plan averts some.
        """
        averted = self.mean_averted(outcome)
        return float(np.clip(self._direct(outcome).mean() / averted, 0, 1)) if averted > 0 else None

    @property
    def died_out(self) -> float:
        """The share of the plan's runs in which the virus is gone by the last day."""
        return self.plan.died_out

    @property
    def earlier_doses(self) -> int:
        """The people who had a first dose outside the plan."""
        recorded = self.schedule.moves[:, :, FIRST_DOSE].sum() - self.doses["first"]
        return int(self.schedule.headcount[0, :, UNVACCINATED + 1 :].sum() + recorded)

    @property
    def unmet_demand(self) -> int:
        """The people who want a dose, and have had none by the last day."""
        return self.schedule.unmet

    @cached_property
    def doses(self) -> dict[str, int]:
        return {
            "delivered": int(self.schedule.delivered.sum()),
            "first": int(self.schedule.first_doses.sum()),
            "second": int(self.schedule.second_doses.sum()),
        }

    @property
    def doses_given(self) -> int:
        return self.doses["first"] + self.doses["second"]

    def doses_per_death_averted(self) -> Interval | None:
        """None unless the whole interval of deaths averted is above zero."""
        median, lo, hi = self.averted()
        doses = self.doses_given + self.earlier_doses * self.scenario.undoes_earlier_doses
        return Interval(*(doses / x for x in (median, hi, lo))) if lo > 0 else None
