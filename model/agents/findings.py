"""What a study found, scaled to the whole population."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from model.agents import MODEL_VERSION
from model.agents.calibration import observed_reports
from model.agents.parameters import AGE_BANDS
from model.agents.replicate import Replicate
from model.agents.state import OUTCOMES, PLACES, Floats
from model.agents.study import Study
from model.dates import full_date
from model.diseases import PAPER
from model.summary import Interval, band, percent

BASELINE = "none"
AGE_LABELS = (*(f"{a}-{b - 1}" for a, b in pairwise(AGE_BANDS)), f"{AGE_BANDS[-1]}+")
QUIET_REPORTS = 100  # a day
FIT_TOLERANCE, REPRODUCTION_TOLERANCE, SEASON_TOLERANCE = 0.03, 0.05, 0.25
FEW_CASES, FEW_EVENTS = 30, 30  # agents
FEWEST_FOR_A_SIGN_TEST = 6
_FITTED_DAYS = len(observed_reports())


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

    @property
    def strategies(self) -> tuple[str, ...]:
        return (BASELINE, *self.study.plans)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """Each plan against no vaccine, then against each other."""
        plans = self.study.plans
        return [*((plan, BASELINE) for plan in plans), *combinations(sorted(plans), 2)]

    @property
    def outcomes(self) -> tuple[str, ...]:
        """Nobody is tested for a region's own disease, so it has no reports."""
        return tuple(x for x in OUTCOMES if x != "reported" or not self.study.own_disease)

    def is_few(self, outcome: str) -> bool:
        agents = self.total(BASELINE, outcome, self.study.count_from) / self.study.scale
        return bool(np.median(agents) < FEW_EVENTS)

    @cached_property
    def lead_outcome(self) -> str:
        """The gravest that is common enough among a region's agents to compare two models on.

        A season's is never deaths, as the rollout model's is not.
        """
        if self.study.place is None:
            return "deaths"
        grave = ["admitted"] if self.study.is_seasonal else ["deaths", "admitted"]
        return next((x for x in grave if not self.is_few(x)), "infected")

    def _agents(self, strategy: str, outcome: str) -> Floats:
        return self.runs.daily[:, self.strategies.index(strategy), :, OUTCOMES.index(outcome)].T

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
        counts = self.runs.sources[:, self.strategies.index(strategy)]
        return {name: percent(counts[:, at], counts.sum(axis=1)) for at, name in enumerate(PLACES)}

    def by_age(self, strategy: str, outcome: str) -> dict[str, Interval]:
        counts = self.runs.by_age[:, self.strategies.index(strategy), OUTCOMES.index(outcome)]
        return dict(zip(AGE_LABELS, map(Interval.of, counts.T * self.study.scale), strict=True))

    def averted_by_age(self, strategy: str, outcome: str) -> list[Interval]:
        counts = self.runs.by_age[:, :, OUTCOMES.index(outcome)] * self.study.scale
        fewer = (
            counts[:, self.strategies.index(BASELINE)] - counts[:, self.strategies.index(strategy)]
        )
        return [Interval.of(each) for each in fewer.T]

    def doses(self, strategy: str) -> dict[str, Interval]:
        counts = self.runs.doses[:, self.strategies.index(strategy)].sum(axis=1) * self.study.scale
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
            target = "the speed of spread by more than 5%"
            if study.is_seasonal:
                runs = [study.run_of(at) for at in range(study.replicates)]
                theirs = study.baseline.total("infections")[runs]
                missed = (
                    np.abs(self.total(BASELINE, "infected") - theirs) > SEASON_TOLERANCE * theirs
                )
                target = f"the season's infections by more than {SEASON_TOLERANCE:.0%}"
            if np.median(self.runs.first_cases) < FEW_CASES and not study.epidemic.imports.any():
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
                f"In {missed.sum()} of {study.replicates} simulations, the model misses {target}."
            )
        if self.is_few("deaths"):
            notes.append(
                f"With no vaccine fewer than {FEW_EVENTS} simulated people die from "
                f"{full_date(study.count_from)} on, so differences in deaths are largely chance."
            )
        if study.replicates < FEWEST_FOR_A_SIGN_TEST:
            notes.append(
                "Fewer than 6 simulations cannot show that a difference is more than chance."
            )
        return notes

    def to_dict(self) -> dict[str, Any]:
        """The study's figures, as JSON values."""

        def each(intervals: dict[str, Any]) -> dict[str, Any]:
            return {name: x and x.to_dict() for name, x in intervals.items()}

        def arm(name: str) -> dict[str, Any]:
            quiet = {end: x and x.isoformat() for end, x in self.quiet_date(name)._asdict().items()}
            totals = {x: Interval.of(self.total(name, x)) for x in self.outcomes}
            return each(dict.fromkeys(OUTCOMES) | totals) | {
                "averted_deaths_pct": (share := self.averted_pct(name)) and share.to_dict(),
                "averted_pct": each({x: self.averted_pct(name, x) for x in self.outcomes}),
                "under_100_reports": None if self.study.own_disease else quiet,
                "infections_pct_by_place": each(self.place_shares(name)),
                "by_age": {outcome: each(self.by_age(name, outcome)) for outcome in self.outcomes},
                "doses": each(self.doses(name)),
            }

        def difference(name: str, other: str) -> dict[str, Any]:
            pairs = {outcome: self.paired(name, other, outcome) for outcome in self.outcomes}
            return {"strategy": name, "than": other} | {
                outcome: x.fewer.to_dict() | {"wins": x.wins, "losses": x.losses, "clear": x.clear}
                for outcome, x in pairs.items()
            }

        return {
            "study": self.study.to_dict(),
            "disease": self.study.place.document.id if self.study.place else PAPER,
            "model_version": MODEL_VERSION,
            "region_revision": self.study.place and self.study.place.revision,
            "count_from": self.study.count_from.isoformat(),
            "strategies": {name: arm(name) for name in self.strategies},
            "fewer": [difference(*pair) for pair in self.pairs],
            "notes": self.notes(),
        }
