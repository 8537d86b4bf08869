"""Hazard ratios from a table of deaths: Poisson regression with log person-time as the offset."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from model.errors import InputError, quoted
from model.summary import Interval
from model.targeting.burden import Z_95
from model.targeting.terms import Array, Index, sum_by

FACTORS = {"age": "Age", "sex": "Sex", "race": "Race or ethnicity", "area": "Area"}
FEW_DEATHS = 10
NONE_SEEN_LIMIT = -np.log(0.025)  # the Poisson mean under which 0 has a chance of 2.5%
_MOST_ROUNDS, _LARGEST_STEP, _LARGEST_ERROR = 100, 2, 30
_NUMBERS, _BY_PERIOD = ("deaths", "population", "person_time", "entries"), ("periods", "entries")


@dataclass(frozen=True, eq=False)
class DeathTable:
    """One entry for each row. `deaths` is NaN where the count is not known."""

    name: str
    levels: dict[str, list[str]]  # for each of FACTORS that the table has
    codes: dict[str, Index]
    deaths: Array
    population: Array
    person_time: Array  # in any one unit
    bands: list[list[int]]  # for each level of age: its first age, and the first beyond it
    notes: list[str]
    # If the file told periods apart: their names in order, and its rows, which add up to the above.
    periods: list[str] = field(default_factory=list)
    entries: Array = field(default_factory=lambda: np.zeros((4, 0)))  # period, row, deaths, time

    def to_dict(self) -> dict[str, Any]:
        document = vars(self) | {
            "codes": {factor: codes.tolist() for factor, codes in self.codes.items()},
            **{key: _listed(getattr(self, key)) for key in _NUMBERS},
        }
        return {k: x for k, x in document.items() if self.periods or k not in _BY_PERIOD}

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        arrays: dict[str, Any] = {
            key: np.array(document[key], float) for key in _NUMBERS if key in document
        }
        arrays["codes"] = {factor: np.array(x) for factor, x in document["codes"].items()}
        return cls(**{**document, **arrays})

    @property
    def span(self) -> str:
        return " to ".join(dict.fromkeys(self.periods[:1] + self.periods[-1:]))

    def during(self, first: int, stop: int) -> Self:
        """Only these periods, added up. One whose count is not known adds no time at risk."""
        entries = self.entries[:, (first <= self.entries[0]) & (self.entries[0] < stop)]
        _, row, deaths, time = entries[:, ~np.isnan(entries[2])]
        known, deaths, time = (
            sum_by(row.astype(int), x, len(self.population)) for x in (1 + 0 * row, deaths, time)
        )
        entries[0] -= first
        return replace(
            self,
            deaths=np.where(known > 0, deaths, np.nan),
            person_time=time,
            periods=self.periods[first:stop],
            entries=entries,
        )

    def total(self, factor: str, values: Array) -> Array:
        return sum_by(self.codes[factor], np.nan_to_num(values), len(self.levels[factor]))


def _listed(values: Array) -> Any:
    """For JSON, which has no NaN."""
    return np.where(np.isnan(values), np.array(None), values).tolist()


class Level(NamedTuple):
    name: str
    deaths: int
    ratio: Interval | None  # None if the table says nothing about it
    is_reference: bool
    at_reference_rate: float  # the deaths it would have with a ratio of 1
    withheld: bool = False  # it has a few deaths, which neither `deaths` nor `ratio` gives away


@dataclass(frozen=True, eq=False)
class Fit:
    table: DeathTable
    levels: dict[str, list[Level]]
    rows: Index  # of the table: those with a count and someone at risk
    predicted: Array  # for each of `rows`
    dispersion: float | None  # 1 if the counts scatter as Poisson counts do
    notes: list[str]
    guarded: bool = False  # the table has small counts, which must not be shown

    @property
    def observed(self) -> Array:
        return self.table.deaths[self.rows]

    def to_dict(self) -> dict[str, Any]:
        ratios = {
            factor: {
                x.name: {"deaths": x.deaths, "reference": x.is_reference}
                | {"ratio": x.ratio and x.ratio._asdict()}
                for x in levels
            }
            for factor, levels in self.levels.items()
        }
        return {"hazard_ratios": ratios, "dispersion": self.dispersion, "notes": self.notes}


def fit_ratios(
    table: DeathTable, references: Mapping[str, str], rough_below: int = FEW_DEATHS
) -> Fit:
    """`references` names the level that a factor's others are compared with."""
    rows = np.flatnonzero(~np.isnan(table.deaths) & (table.person_time > 0))
    deaths, time = table.deaths[rows], table.person_time[rows]
    if not deaths.any():
        raise InputError({"deaths_table": f"{table.name} has no deaths, so nothing can be fitted."})
    for factor, name in references.items():
        if name not in table.levels.get(factor, ()):
            message = f"The table has no {quoted(name)} under {quoted(factor)}."
            raise InputError({"references": message})
    notes = list(table.notes)
    totals = {factor: table.total(factor, table.deaths) for factor in table.levels}
    chosen = {x: _reference(table, x, totals[x], references.get(x), notes) for x in totals}

    # Parameter 0 is the intercept; then come all the levels of each factor.
    firsts = dict(zip(totals, np.cumsum([1, *map(len, totals.values())]).tolist(), strict=False))
    columns = np.array([0 * rows, *(firsts[x] + table.codes[x][rows] for x in totals)])
    has_deaths = np.concatenate([[1], *totals.values()]) > 0
    free = has_deaths.copy()
    free[[firsts[factor] + at for factor, at in chosen.items()]] = False
    # The likelihood is greatest with a ratio of 0 for a level with no deaths, and its rows then
    # say nothing about any other ratio.
    live = has_deaths[columns].all(axis=0)
    estimates, covariance = _maximise(columns[:, live], deaths[live], time[live], free, table.name)
    errors = np.sqrt(np.diag(covariance))
    ratios = np.exp(estimates) * has_deaths
    predicted = time * ratios[columns].prod(axis=0)

    levels: dict[str, list[Level]] = {}
    for at, (factor, names) in enumerate(table.levels.items(), 1):
        others = time * np.delete(ratios[columns], at, axis=0).prod(axis=0)
        expected = sum_by(table.codes[factor][rows], others, len(names)).tolist()
        levels[factor] = []
        for level, name in enumerate(names):
            own, count = firsts[factor] + level, int(totals[factor][level])
            interval = _interval(ratios[own], errors[own], expected[level])
            levels[factor].append(
                Level(name, count, interval, level == chosen[factor], expected[level])
            )
    leverage = predicted * covariance[columns[:, None], columns[None]].sum(axis=(0, 1))
    dispersion = _dispersion(deaths[live], predicted[live], 1 - leverage[live], notes)
    return Fit(
        table, levels, rows, predicted, dispersion, notes + _thin_levels(levels, rough_below)
    )


def _reference(
    table: DeathTable, factor: str, deaths: Array, asked: str | None, notes: list[str]
) -> int:
    """The level asked for, or else the first; unless it has too few deaths to divide by."""
    names = table.levels[factor]
    wanted, best = names.index(asked) if asked else 0, int(deaths.argmax())
    if deaths[wanted] >= (1 if asked else min(FEW_DEATHS, deaths[best])):
        return wanted
    count = f"fewer than {FEW_DEATHS}" if deaths[wanted] else "no"
    notes.append(
        f"{FACTORS[factor]}: {quoted(names[wanted])} has {count} deaths, so the reference is "
        f"{quoted(names[best])}, which has the most."
    )
    return best


def _maximise(
    columns: Index, deaths: Array, time: Array, free: Any, name: str
) -> tuple[Array, Array]:
    """Newton's method. Returns the log ratios and their covariance."""
    size = len(free)
    pairs = (columns[:, None] * size + columns[None]).ravel()

    def information(weights: Array) -> Array:
        sums = sum_by(pairs, np.tile(weights, len(columns) ** 2), size * size)
        return sums.reshape(size, size)[np.ix_(free, free)]

    if np.linalg.matrix_rank(information(np.ones(len(deaths))), hermitian=True) < free.sum():
        message = (
            f"In {name}, the effects of two columns cannot be told apart, as when one area has "
            "only one race and no other area has it. Add rows, merge levels or delete a column."
        )
        raise InputError({"deaths_table": message})
    estimates, whole = np.zeros(size), np.zeros((size, size))
    estimates[0] = np.log(deaths.sum() / time.sum())
    for _ in range(_MOST_ROUNDS):
        mean = time * np.exp(estimates[columns].sum(axis=0))
        score = sum_by(columns.ravel(), np.tile(deaths - mean, len(columns)), size)[free]
        try:
            covariance = np.linalg.inv(information(mean))
        except np.linalg.LinAlgError:
            break
        step = covariance @ score
        if np.abs(step).max() < 1e-8:
            whole[np.ix_(free, free)] = covariance
            if 0 < np.diag(covariance).min() <= np.diag(covariance).max() < _LARGEST_ERROR**2:
                return estimates, whole
            break
        estimates[free] += step * min(1, _LARGEST_STEP / np.abs(step).max())
    message = (
        f"The deaths in {name} are too sparse for every ratio to have an estimate. "
        "Merge the smallest areas or bands, or delete a column."
    )
    raise InputError({"deaths_table": message})


def _interval(ratio: float, error: float, at_reference_rate: float) -> Interval | None:
    if ratio:
        return Interval(*(ratio * np.exp([0, -Z_95 * error, Z_95 * error])).tolist())
    return Interval(0, 0, float(NONE_SEEN_LIMIT / at_reference_rate)) if at_reference_rate else None


def _dispersion(deaths: Array, predicted: Array, spare: Array, notes: list[str]) -> float | None:
    """Pearson's, over rows with at least 5 predicted deaths: in the others it is erratic.

    `spare` is each row's share of the degrees of freedom.
    """
    if spare.sum() < 0.5:
        notes.append("There are as many ratios as rows, so the fit is exact and tests nothing.")
        return None
    large = predicted >= 5
    freedom = spare[large].sum()
    if freedom < 5:
        return None
    dispersion = float(((deaths - predicted) ** 2 / predicted)[large].sum() / freedom)
    if dispersion > 1 + 3 * np.sqrt(2 / freedom):
        notes.append(
            f"The counts vary {dispersion:.1f} times as much as chance would make them, so the "
            f"intervals should be about {np.sqrt(dispersion):.1f} times as wide as shown."
        )
    return dispersion


def _thin_levels(levels: Mapping[str, list[Level]], rough_below: int) -> list[str]:
    every = [level for each in levels.values() for level in each]
    kinds = {
        "No usable rows, so no ratio": [x for x in every if x.ratio is None],
        "No deaths, so a ratio of 0 with only an upper limit": [
            x for x in every if x.ratio and not x.deaths
        ],
        f"Fewer than {rough_below} deaths, so a rough ratio and interval": [
            x for x in every if 0 < x.deaths < rough_below
        ],
    }
    return [
        f"{what}: {', '.join(quoted(x.name) for x in found[:5])}"
        + (f" and {len(found) - 5} more." if len(found) > 5 else ".")
        for what, found in kinds.items()
        if found
    ]
