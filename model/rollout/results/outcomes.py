"""What one arm of a comparison leads to, run by run."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.dates import ReportingWeek, reporting_weeks
from model.rollout.inputs.scenario import Scenario
from model.states import (
    ADMISSIONS,
    BEDS,
    DEATHS,
    ILLNESSES,
    INFECTIONS,
    OLDER_ADMISSIONS,
    OLDER_AGE,
)

Counts = NDArray[Any]  # whole numbers, or the twin's expected ones
WEEKLY = ("deaths", "admissions", "beds", "infections", "illnesses")
TOTALS = ("deaths", "admissions", "infections", "life_years_lost", "illnesses")
QUIET_WEEKS = 4  # with no infection, at the period's end, for the virus to have died out


def weeks_of(scenario: Scenario) -> list[ReportingWeek]:
    return reporting_weeks(scenario.place.start_date, scenario.end_date)


def by_week(scenario: Scenario, daily: NDArray[Any], how: np.ufunc = np.add) -> NDArray[Any]:
    """Reduce the first axis from days to MMWR weeks."""
    head = min(-scenario.place.start_date.isoweekday() % 7, len(daily))
    tail = len(daily) - (len(daily) - head) % 7
    whole_weeks = daily[head:tail].reshape(-1, 7, *daily.shape[1:])
    parts = (daily[None, :head], whole_weeks, daily[None, tail:])
    return np.concatenate([how.reduce(x, axis=1, dtype=daily.dtype) for x in parts if x.shape[1]])


class Outcomes(NamedTuple):
    """One arm of a comparison. Weeks cover the whole period; totals start at the counting date."""

    weeks: Counts  # [WEEKLY, week, run]; beds are those of the week's busiest day
    totals: NDArray[np.float64]  # [TOTALS, run]
    days_over_capacity: Counts  # [run], from the counting date; zero with no capacity given
    older: Counts  # [(deaths, admissions), week, run] at 65 and over; empty if no band starts there
    exposure: NDArray[np.float32]  # [day // 7, band, run], the summed force of infection

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        record: Counts,
        count_from: date,
        exposure: NDArray[np.float32] | None = None,
    ) -> "Outcomes":
        """Summarise a daily record, [day, row, run]."""
        summed, counted = by_week(scenario, record), record[scenario.day_of(count_from) :]
        beds = by_week(scenario, record[:, BEDS], np.maximum)
        deaths = summed[:, DEATHS:].sum(axis=1, dtype=record.dtype)
        total = counted.sum(axis=0, dtype=float)
        years = (total[DEATHS:] * scenario.place.life_expectancy()[:, None]).sum(axis=0)
        capacity = np.inf if scenario.hospital_capacity is None else scenario.hospital_capacity
        bands, older = scenario.place.age_bands, np.zeros((0, *deaths.shape), record.dtype)
        if OLDER_AGE in bands:
            oldest = summed[:, DEATHS + bands.index(OLDER_AGE) :].sum(axis=1, dtype=record.dtype)
            older = np.stack([oldest, summed[:, OLDER_ADMISSIONS]])
        return cls(
            np.stack(
                [deaths, summed[:, ADMISSIONS], beds, summed[:, INFECTIONS], summed[:, ILLNESSES]]
            ),
            np.stack(
                [
                    total[DEATHS:].sum(axis=0),
                    total[ADMISSIONS],
                    total[INFECTIONS],
                    years,
                    total[ILLNESSES],
                ]
            ),
            (counted[:, BEDS] > capacity).sum(axis=0, dtype=np.int32),
            older,
            np.zeros((0, 0, 0), np.float32) if exposure is None else exposure,
        )

    def weekly(self, outcome: str) -> Counts:
        """[week, run] for deaths, admissions, beds, infections or illnesses."""
        return np.asarray(self.weeks[WEEKLY.index(outcome)])

    def weekly_older(self, outcome: str) -> Counts | None:
        """Deaths or admissions at 65 and over, or None if no age band starts at 65."""
        return np.asarray(self.older[WEEKLY.index(outcome)]) if len(self.older) else None

    def total(self, outcome: str) -> NDArray[np.float64]:
        """[run] for deaths, admissions, infections, life_years_lost or illnesses."""
        return np.asarray(self.totals[TOTALS.index(outcome)])

    def peak(self, outcome: str) -> Counts:
        """[run], each run's own highest week in the whole period."""
        return np.asarray(self.weekly(outcome).max(axis=0))

    @property
    def expected(self) -> bool:
        """Whether these are the twin's expected values, which leave out luck."""
        return self.weeks.dtype.kind == "f"

    @property
    def died_out(self) -> float:
        """The share of runs with no infection in the last four weeks."""
        return float((~self.weekly("infections")[-QUIET_WEEKS:].any(axis=0)).mean())
