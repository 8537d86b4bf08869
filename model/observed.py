"""What was counted in a region, and the states in which a fit to that left it."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from statistics import median
from typing import Annotated, Any, Literal, Self

from numpy.typing import NDArray
from pydantic import Field, model_validator

from model.records import Count, Date, Fraction, Frozen

# Log standard deviations; docs/fitting.md gives their grounds.
STATE_DOUBT = 0.35
VISITS_DOUBT = 0.35
# Emergency visits that reach NSSP, a week for each resident. An assumption, which sets only how
# much a share of visits varies by chance.
WEEKLY_VISITS = 0.007
LEAST_REPORTING = 0.8  # of the usual share of hospitals

Positive = Annotated[float, Field(gt=0, le=1000)]


def _unset(value: object) -> bool:
    """Such fields are left out of files, so that what was stored without them keeps its digest."""
    return not value


class Estimate(Frozen):
    """How counts of something else stand in for a place's admissions."""

    kind: Literal["state", "visits", "rate"]
    chance_population: int = Field(ge=1)  # the people among whom the counts were made
    scale_doubt: float = Field(ge=0, le=1)  # the log sd of an error common to all weeks
    per_count: Positive = 1  # admissions in the place for each thing counted

    @property
    def words(self) -> str:
        origin = {"state": "the state's admissions", "visits": "emergency visits", "rate": "a rate"}
        return f"estimated from {origin[self.kind]}"

    @property
    def caution(self) -> str:
        factor = math.exp(1.96 * self.scale_doubt)
        doubt = (
            f" The true figures could be up to {factor:.1f} times higher or lower, and the ranges "
            "ahead allow for that."
        )
        return f"Admissions are {self.words}, not counted here.{doubt if self.scale_doubt else ''}"


class Observed(Frozen):
    """Counts over consecutive spans of `days_each` days. None marks a gap.

    An estimate keeps the counts that it was made from, as chance acts on those. To show or export
    the place's own figures, use `admissions()`.
    """

    source: str = Field(max_length=300)
    first_date: Date
    days_each: Literal[1, 7]
    counts: tuple[Count | None, ...] = Field(max_length=5000)
    lagging: bool = Field(
        default=False, exclude_if=_unset
    )  # late reports will raise the newest counts
    estimate: Estimate | None = Field(default=None, exclude_if=_unset)

    @classmethod
    def from_state(
        cls,
        source: str,
        first_date: date,
        counts: Sequence[int | None],
        state_population: int,
        population: int,
        lagging: bool = True,
    ) -> Self:
        """A state's weekly admissions, for a place that is taken to follow it."""
        share = population / state_population
        estimate = Estimate(
            kind="state",
            chance_population=state_population,
            # The more of its state a place is, the less it can differ from it.
            scale_doubt=round(STATE_DOUBT * max(1 - share, 0) ** 0.5, 3),
            per_count=share,
        )
        weekly: dict[str, Any] = {"source": source, "first_date": first_date, "days_each": 7}
        return cls(**weekly, counts=tuple(counts), lagging=lagging, estimate=estimate)

    @classmethod
    def from_visits(
        cls,
        source: str,
        first_date: date,
        percents: Sequence[float | None],
        admissions_per_100k_per_percent: float,
        population: int,
        area_population: int | None = None,
        lagging: bool = False,
    ) -> Self:
        """Weekly percentages of emergency visits, in the place or in a wider area around it."""
        people = max(area_population or 0, population)
        # At least 10, so that rounding to whole visits keeps a tenth of a percent.
        visits_a_percent = max(people * WEEKLY_VISITS / 100, 10)
        estimate = Estimate(
            kind="visits",
            chance_population=people,
            scale_doubt=VISITS_DOUBT,
            per_count=admissions_per_100k_per_percent * population / 1e5 / visits_a_percent,
        )
        counts = tuple(None if x is None else round(x * visits_a_percent) for x in percents)
        weekly: dict[str, Any] = {"source": source, "first_date": first_date, "days_each": 7}
        return cls(**weekly, counts=counts, lagging=lagging, estimate=estimate)

    @property
    def estimated(self) -> bool:
        return self.estimate is not None

    @property
    def per_count(self) -> float:
        return self.estimate.per_count if self.estimate else 1

    @property
    def last_date(self) -> date:
        """The last day that has a count, or the eve of the first day if none has."""
        spans = max((at + 1 for at, n in enumerate(self.counts) if n is not None), default=0)
        return self.first_date + timedelta(spans * self.days_each - 1)

    def admissions(self) -> tuple[float | None, ...]:
        """The figures for the place itself: the counts, unless this is an estimate."""
        if self.per_count == 1:
            return self.counts
        return tuple(None if n is None else round(n * self.per_count, 3) for n in self.counts)


def reported(counts: Sequence[float | None], shares: Sequence[float | None]) -> list[int | None]:
    """Counts at the usual share of hospitals reporting: a dip is made up, and a collapse is a gap.

    The usual share is the median of the better half of the weeks, as a collapse can last months.
    """
    known = sorted(share for share in shares if share)
    usual = median(known[len(known) // 2 :]) if known else 1

    def whole(count: float | None, share: float | None) -> int | None:
        part = 1 if share is None else min(share / usual, 1)
        return None if count is None or part < LEAST_REPORTING else round(count / part)

    return [whole(*week) for week in zip(counts, shares, strict=True)]


class Fitted(Frozen):
    """A sample of the states in which a fit left the epidemic."""

    reproduction_numbers: tuple[Annotated[float, Field(ge=0, le=10)], ...] = Field(
        min_length=1, max_length=2000
    )
    # For each state: the compartments of each group's occupied vaccine states, in a row.
    people: tuple[tuple[Count, ...], ...] = Field(min_length=1, max_length=2000)
    assumptions: dict[str, Any] = {}  # the scenario keys that the fit was given
    # For each state of a fit to an estimate: the place's true admissions so far, over the estimate.
    scale: tuple[Positive, ...] = Field(default=(), exclude_if=_unset)
    # For each state of a seasonal disease: the factor on its admission ratios, and its
    # transmission in each week from the first day, relative to the first week.
    severity: tuple[Positive, ...] = Field(default=(), exclude_if=_unset)
    transmission: tuple[Annotated[tuple[Positive, ...], Field(min_length=1)], ...] = Field(
        default=(), exclude_if=_unset
    )

    # That the coming week's expected admissions are above the last week's.
    chance_rising: Fraction | None = Field(default=None, exclude_if=lambda chance: chance is None)

    @model_validator(mode="after")
    def _one_for_each_state(self) -> Self:
        sizes = set(map(len, (self.scale, self.severity, self.transmission))) - {
            0,
            len(self.people),
        }
        if sizes or len({len(path) for path in self.transmission}) > 1:
            raise ValueError(
                "Give each state one scale and severity, and a path as long as the others"
            )
        return self

    @staticmethod
    def rows(people: NDArray[Any]) -> list[list[int]]:
        """`people` from an array of [state, group, vaccine state, compartment]."""
        return people[:, people[0].any(axis=2)].reshape(len(people), -1).tolist()
