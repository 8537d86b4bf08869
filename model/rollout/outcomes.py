"""What a plan leads to, run by run, and what it averts."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.dates import ReportingWeek, reporting_weeks
from model.rollout import MODEL_VERSION
from model.rollout.doses import Schedule
from model.rollout.scenario import Scenario
from model.rollout.states import ADMISSIONS, BEDS, DEATHS, INFECTIONS
from model.summary import Interval, percent

Counts = NDArray[np.int32]
WEEKLY = ("deaths", "admissions", "beds", "infections")
TOTALS = ("deaths", "admissions", "infections", "life_years_lost")


def weeks_of(scenario: Scenario) -> list[ReportingWeek]:
    return reporting_weeks(scenario.place.start_date, scenario.end_date)


def by_week(scenario: Scenario, daily: NDArray[Any], how: np.ufunc = np.add) -> NDArray[Any]:
    """Reduce the first axis from days to MMWR weeks."""
    lead = scenario.place.start_date.isoweekday() % 7
    padded = np.zeros((-(-(lead + len(daily)) // 7) * 7, *daily.shape[1:]), daily.dtype)
    padded[lead : lead + len(daily)] = daily
    return np.asarray(
        how.reduce(padded.reshape(-1, 7, *daily.shape[1:]), axis=1, dtype=daily.dtype)
    )


class Outcomes(NamedTuple):
    """One arm of a comparison. Weeks cover the whole period; totals start at the counting date."""

    weeks: Counts  # [WEEKLY, week, run]; beds are those of the week's busiest day
    totals: NDArray[np.float64]  # [TOTALS, run]
    days_over_capacity: Counts  # [run], from the counting date; zero with no capacity given

    @classmethod
    def of(cls, scenario: Scenario, record: Counts, count_from: date) -> "Outcomes":
        """Summarise a daily record, [day, row, run]."""
        summed, counted = by_week(scenario, record), record[scenario.day_of(count_from) :]
        beds = by_week(scenario, record[:, BEDS], np.maximum)
        deaths = summed[:, DEATHS:].sum(axis=1, dtype=np.int32)
        total = counted.sum(axis=0)
        years = (total[DEATHS:] * scenario.place.life_expectancy()[:, None]).sum(axis=0)
        capacity = np.inf if scenario.hospital_capacity is None else scenario.hospital_capacity
        return cls(
            np.stack([deaths, summed[:, ADMISSIONS], beds, summed[:, INFECTIONS]]),
            np.stack([total[DEATHS:].sum(axis=0), total[ADMISSIONS], total[INFECTIONS], years]),
            (counted[:, BEDS] > capacity).sum(axis=0, dtype=np.int32),
        )

    def weekly(self, outcome: str) -> Counts:
        """[week, run] for deaths, admissions, beds or infections."""
        return np.asarray(self.weeks[WEEKLY.index(outcome)])

    def total(self, outcome: str) -> NDArray[np.float64]:
        """[run] for deaths, admissions, infections or life_years_lost."""
        return np.asarray(self.totals[TOTALS.index(outcome)])

    def peak(self, outcome: str) -> Counts:
        """[run], each run's own highest week in the whole period."""
        return np.asarray(self.weekly(outcome).max(axis=0))


@dataclass(frozen=True, eq=False)
class Result:
    """A plan beside no vaccine. Run i of one is paired with run i of the other."""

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
        """None when most runs have nothing to avert."""
        without = self.baseline.total(outcome)
        return percent(without - self.plan.total(outcome), without)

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
        return Interval(*(self.doses_given / x for x in (median, hi, lo))) if lo > 0 else None

    def notes(self) -> list[str]:
        """Why a ratio is missing, or rests on fewer runs."""
        notes = []
        empty = int((self.baseline.total("deaths") == 0).sum())
        if empty:
            fate = "leaves them out" if self.averted_pct() else "is not defined"
            notes.append(
                f"{empty} of {self.scenario.runs} runs have no deaths even without a vaccine, so "
                f"the share of deaths averted {fate}."
            )
        if self.doses_per_death_averted() is None:
            notes.append(
                "Doses per death averted is not defined, because deaths averted could be zero."
            )
        return notes

    def to_dict(self) -> dict[str, Any]:
        """What `vaxdash run --json` prints."""

        def arm(outcomes: Outcomes) -> dict[str, Any]:
            runs: dict[str, NDArray[Any]] = {name: outcomes.total(name) for name in TOTALS}
            runs |= {"peak_weekly_deaths": outcomes.peak("deaths")}
            runs |= {"peak_beds": outcomes.peak("beds")}
            if self.scenario.hospital_capacity is not None:
                runs["days_over_capacity"] = outcomes.days_over_capacity
            return {name: Interval.of(values).to_dict() for name, values in runs.items()}

        share, per_death = self.averted_pct(), self.doses_per_death_averted()
        return {
            "scenario": self.scenario.to_dict(),
            "model_version": MODEL_VERSION,
            "region_revision": self.scenario.place.revision,
            "count_from": self.count_from.isoformat(),
            "baseline": arm(self.baseline),
            "plan": arm(self.plan),
            "averted": {name: self.averted(name).to_dict() for name in TOTALS}
            | {"deaths_pct": share and share.to_dict()},
            "doses": dict(self.doses),
            "doses_per_death_averted": per_death and per_death.to_dict(),
            "notes": self.notes(),
        }
