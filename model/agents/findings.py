"""What a study found, scaled to the whole population."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from model.agents import MODEL_VERSION
from model.agents.calibration import observed_reports
from model.agents.parameters import AGE_BANDS
from model.agents.replicate import Replicate
from model.agents.state import OUTCOMES, PLACES, Floats
from model.agents.study import STRATEGY_LABELS, Study
from model.dates import full_date
from model.summary import Interval, band, percent

STRATEGIES = tuple(STRATEGY_LABELS)
BASELINE, PLANS = STRATEGIES[0], STRATEGIES[1:]
AGE_LABELS = (*(f"{a}-{b - 1}" for a, b in pairwise(AGE_BANDS)), f"{AGE_BANDS[-1]}+")
QUIET_REPORTS = 100  # a day
FIT_TOLERANCE, REPRODUCTION_TOLERANCE = 0.03, 0.05
FEW_CASES, FEW_DEATHS = 30, 30  # agents
FEWEST_FOR_A_SIGN_TEST = 6
_FITTED_DAYS = len(observed_reports())
# Each plan against no vaccine, then against each other.
PAIRS = (*((plan, BASELINE) for plan in PLANS), *combinations(("age", "cdc", "random"), 2))


class Paired(NamedTuple):
    """How many fewer one strategy has than another, replicate by replicate."""

    fewer: Interval
    wins: int
    losses: int

    @property
    def clear(self) -> bool:
        """Whether one side wins more often than a fair coin would: a sign test at 5%."""
        tosses, rarer = self.wins + self.losses, min(self.wins, self.losses)
        return 2 * sum(math.comb(tosses, k) for k in range(rarer + 1)) < 0.05 * 2**tosses


class Dates(NamedTuple):
    """An `Interval` of days. None: not within the period."""

    median: date | None
    lo: date | None
    hi: date | None


@dataclass(frozen=True, eq=False)
class Findings:
    study: Study
    runs: Replicate  # stacked

    @classmethod
    def of(cls, study: Study, replicates: Sequence[Replicate]) -> Self:
        return cls(study, Replicate(*map(np.stack, zip(*replicates, strict=True))))

    def _agents(self, strategy: str, outcome: str) -> Floats:
        return self.runs.daily[:, STRATEGIES.index(strategy), :, OUTCOMES.index(outcome)].T

    def cumulative(self, strategy: str, outcome: str) -> Floats:
        """[day, replicate], to the end of each day."""
        return self._agents(strategy, outcome).cumsum(axis=0) * self.study.scale

    def total(self, strategy: str, outcome: str, since: date | None = None) -> Floats:
        """[replicate]."""
        first = self.study.day_of(since) if since else 0
        return self._agents(strategy, outcome)[first:].sum(axis=0) * self.study.scale

    def paired(self, strategy: str, other: str, outcome: str) -> Paired:
        fewer = self.total(other, outcome) - self.total(strategy, outcome)
        return Paired(Interval.of(fewer), int((fewer > 0).sum()), int((fewer < 0).sum()))

    def averted_pct(self, strategy: str, outcome: str = "deaths") -> Interval | None:
        """Of those from the counting date on. None when most replicates have nothing to avert."""
        without = self.total(BASELINE, outcome, self.study.count_from)
        return percent(without - self.total(strategy, outcome, self.study.count_from), without)

    def recent_reports(self, strategy: str) -> Floats:
        """[day, replicate], the daily mean of the last seven days, or of as many as there are."""
        padded = np.pad(self._agents(strategy, "reported"), ((6, 0), (0, 0)))
        days = np.minimum(np.arange(1, self.study.days + 1), 7)[:, None]
        return sliding_window_view(padded, 7, axis=0).sum(axis=2) * self.study.scale / days

    @property
    def quiet_from(self) -> int:
        """The first day that can count as quiet: in Miami-Dade, the first after the fitted data."""
        return self.study.day_of(self.study.count_from) if self.study.place else _FITTED_DAYS

    def quiet_days(self, strategy: str) -> Floats:
        """[replicate], the day from which reports stay below 100; `days` if they never do."""
        busy = self.recent_reports(strategy) >= QUIET_REPORTS
        after = np.arange(1, self.study.days + 1)[:, None]
        return np.maximum((busy * after).max(axis=0), self.quiet_from).astype(float)

    def quiet_date(self, strategy: str) -> Dates:
        days = self.quiet_days(strategy)
        # A date between one that was reached and one that was not would be invented.
        days[days == self.study.days] = 1e9
        return Dates(
            *(self.study.date_of(round(x)) if x < self.study.days else None for x in band(days))
        )

    def place_shares(self, strategy: str) -> dict[str, Interval | None]:
        """Percentages of infections, by where they happened."""
        counts = self.runs.sources[:, STRATEGIES.index(strategy)]
        return {name: percent(counts[:, at], counts.sum(axis=1)) for at, name in enumerate(PLACES)}

    def by_age(self, strategy: str, outcome: str) -> dict[str, Interval]:
        counts = self.runs.by_age[:, STRATEGIES.index(strategy), OUTCOMES.index(outcome)]
        return dict(zip(AGE_LABELS, map(Interval.of, counts.T * self.study.scale), strict=True))

    def averted_by_age(self, strategy: str, outcome: str) -> list[Interval]:
        counts = self.runs.by_age[:, :, OUTCOMES.index(outcome)] * self.study.scale
        fewer = counts[:, STRATEGIES.index(BASELINE)] - counts[:, STRATEGIES.index(strategy)]
        return [Interval.of(each) for each in fewer.T]

    def doses(self, strategy: str) -> dict[str, Interval]:
        counts = self.runs.doses[:, STRATEGIES.index(strategy)].sum(axis=1) * self.study.scale
        return {"first": Interval.of(counts[:, 0]), "second": Interval.of(counts[:, 1])}

    @property
    def agent_days_per_second(self) -> float:
        """For each second of one thread's time, with the fit's trials counted as work."""
        return float(self.study.agents * self.runs.days_stepped.sum() / self.runs.cpu_seconds.sum())

    def notes(self) -> list[str]:
        """Reasons to trust these particular results less."""
        study, notes = self.study, []
        if study.place:
            wanted, measured = self.runs.reproduction_number.T
            missed = np.abs(measured - wanted) > REPRODUCTION_TOLERANCE * wanted
            target = "the reproduction number by more than 5%"
            if np.median(self.runs.first_cases) < FEW_CASES:
                notes.append(
                    f"Only {np.median(self.runs.first_cases):.0f} simulated people start infected, "
                    "so chance decides much of the epidemic."
                )
        else:
            fitted = self.cumulative(BASELINE, "reported")[_FITTED_DAYS - 1]
            missed = np.abs(fitted / observed_reports()[-1] - 1) > FIT_TOLERANCE
            target = (
                f"the cases reported by {full_date(study.date_of(_FITTED_DAYS - 1))} by over 3%"
            )
        if missed.any():
            notes.append(
                f"In {missed.sum()} of {study.replicates} replicates the fit misses {target}."
            )
        deaths = np.median(self.total(BASELINE, "deaths", study.count_from)) / study.scale
        if deaths < FEW_DEATHS:
            notes.append(
                f"With no vaccine fewer than {FEW_DEATHS} simulated people die from "
                f"{full_date(study.count_from)} on, so differences in deaths are largely chance."
            )
        if study.replicates < FEWEST_FOR_A_SIGN_TEST:
            notes.append(
                "Fewer than 6 replicates cannot show that a difference is more than chance."
            )
        return notes

    def to_dict(self) -> dict[str, Any]:
        """The study's figures, as JSON values."""

        def each(intervals: dict[str, Any]) -> dict[str, Any]:
            return {name: x and x.to_dict() for name, x in intervals.items()}

        def arm(name: str) -> dict[str, Any]:
            quiet = self.quiet_date(name)._asdict()
            return each({x: Interval.of(self.total(name, x)) for x in OUTCOMES}) | {
                "averted_deaths_pct": (share := self.averted_pct(name)) and share.to_dict(),
                "under_100_reports": {end: day and day.isoformat() for end, day in quiet.items()},
                "infections_pct_by_place": each(self.place_shares(name)),
                "by_age": {outcome: each(self.by_age(name, outcome)) for outcome in OUTCOMES},
                "doses": each(self.doses(name)),
            }

        def difference(name: str, other: str) -> dict[str, Any]:
            pairs = {outcome: self.paired(name, other, outcome) for outcome in OUTCOMES}
            return {"strategy": name, "than": other} | {
                outcome: x.fewer.to_dict() | {"wins": x.wins, "losses": x.losses, "clear": x.clear}
                for outcome, x in pairs.items()
            }

        return {
            "study": self.study.to_dict(),
            "model_version": MODEL_VERSION,
            "region_revision": self.study.place and self.study.place.revision,
            "count_from": self.study.count_from.isoformat(),
            "strategies": {name: arm(name) for name in STRATEGIES},
            "fewer": [difference(*pair) for pair in PAIRS],
            "notes": self.notes(),
        }
