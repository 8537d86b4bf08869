"""Coverage by age band: which of a file's bands to use, and what they come to in a region."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from model.errors import InputError
from model.region import OLDEST
from vaxdash.importers.account import Account
from vaxdash.importers.cells.ages import END, Band

EVERYONE = Band(0, END)
MOST_AGES = 88  # bands from 12 up say more than a total, as the younger may have had no vaccine

Doses = tuple[float, float]  # those with any dose, and those with two


@dataclass(frozen=True)
class Vaccinations:
    bands: dict[Band, Doses]  # people, or shares of 1
    are_shares: bool
    unknown: list[Band]  # ages whose figure is blank or suppressed
    usual: Sequence[float] | None  # by age: the share that a usual campaign has reached by now
    warnings: tuple[str, ...]
    how: str

    def people(
        self, population_by_age: Sequence[int], first_ages: Sequence[int]
    ) -> list[list[int]]:
        """One dose only, and two, in other bands. Within its own, a figure is spread by people."""
        living = np.asarray(population_by_age, dtype=float)
        by_age = self._as_given(living)
        for band in self.unknown if self.usual is None else gaps_in(self.bands):
            ages = slice(*band)
            by_age[ages] = living[ages, None] * self._stand_in(band, by_age, living)
        sums = np.add.reduceat(by_age, list(first_ages)).round().astype(int).tolist()
        return [[any_dose - two, two] for any_dose, two in sums]

    def _as_given(self, living: NDArray[np.float64]) -> NDArray[np.float64]:
        """[age, (any dose, two doses)]"""
        by_age, stop = np.zeros((OLDEST + 1, 2)), END
        for band, figures in sorted(self.bands.items(), reverse=True):
            # 18+ less 65+, which is already placed, leaves 18-64.
            whole = slice(min(band.first, OLDEST), band.stop)
            ages, stop = slice(whole.start, min(band.stop, stop)), band.first
            people = np.multiply(figures, living[whole].sum() if self.are_shares else 1)
            people, size = people - by_age[ages.stop : band.stop].sum(axis=0), living[ages].sum()
            if not self.are_shares and people[0] > size:
                problem = (
                    f"The file has {people[0]:,.0f} vaccinated at ages "
                    f"{Band(band.first, ages.stop)}, where the region has {size:,.0f} people. "
                    "Check the place, and that these are not doses."
                )
                raise InputError({"vaccinated": problem})
            people = np.minimum.accumulate(people.clip(0, size))
            by_age[ages] += np.outer(living[ages], people) / (size or 1)
        return by_age

    def _stand_in(
        self, band: Band, by_age: NDArray[np.float64], living: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """The shares for ages with no figure: the usual campaign's, or else the nearest band's."""
        if self.usual is not None:
            return np.outer(self.usual[slice(*band)], (1.0, 0.0))
        near = slice(*min(self.bands, key=lambda b: max(b.first - band.stop, band.first - b.stop)))
        return np.asarray(by_age[near].sum(axis=0) / (living[near].sum() or 1))


def gaps_in(bands: Iterable[Band]) -> list[Band]:
    """The runs of ages that none of them covers."""
    gaps, reached = [], 0
    for band in [*sorted(bands), Band(END, END)]:
        gaps += [Band(reached, band.first)] * (reached < min(band.first, OLDEST))
        reached = max(reached, band.stop)
    return gaps


def _ages_in(bands: list[Band]) -> int:
    return sum(min(band.stop, OLDEST) - band.first for band in bands)


def _widest(bands: Iterable[Band]) -> list[Band]:
    """The bands that cover the most ages once each, and of those the finest."""
    best: dict[int, list[Band]] = {0: []}

    def worth(chosen: list[Band]) -> tuple[int, int]:
        return _ages_in(chosen), len(chosen)

    for band in sorted(bands, key=lambda band: band.stop):
        before = max((each for stop, each in best.items() if stop <= band.first), key=worth)
        best[band.stop] = max(best.get(band.stop, []), [*before, band], key=worth)
    return max(best.values(), key=worth)


def bands_to_use(bands: list[Band], account: Account) -> list[Band]:
    """None overlaps another, unless all are open, as 18+ and 65+ are."""
    kept = _widest(band for band in bands if band != EVERYONE)
    if all(band.stop == END for band in bands):
        kept = sorted(bands)
    elif _ages_in(kept) < MOST_AGES:
        kept = _widest(bands)
    account.say(f"Ages: {_named(kept)}.")
    if overlapping := sorted(set(bands) - set(kept)):
        account.say(f"Left out, as they overlap those: {_named(overlapping)}.")
    if kept == [EVERYONE]:
        account.warn("One figure covers all ages, so every age gets the same share.")
    return kept


def unknown_ages(
    kept: list[Band], blank: list[Band], has_usual: bool, account: Account
) -> list[Band]:
    """Of the ages with no figure, those that the file lists. It says what becomes of them all."""
    absent = gaps_in([*kept, *blank])
    unknown = gaps_in([*kept, *absent])
    if unknown:
        stand_in = "the usual campaign's coverage so far"
        if not has_usual:
            stand_in = f"the coverage of the nearest ages or, in a season, {stand_in}"
        account.warn(
            f"The figure for ages {_named(unknown)} is blank or suppressed, so it is unknown. "
            f"A region gives them {stand_in}."
        )
    if absent:
        fate = "get the usual campaign's coverage so far" if has_usual else "count as unvaccinated"
        account.warn(f"Ages {_named(absent)} have no figure, and {fate}.")
    return unknown


def _named(bands: Iterable[Band]) -> str:
    return ", ".join(map(str, bands))
