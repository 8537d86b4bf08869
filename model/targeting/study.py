"""Every strategy in one place. The work is done once; after that, any supply is a look-up."""

from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from model.targeting import terms
from model.targeting.burden import Averted, Burden
from model.targeting.cells import AXES, Cells
from model.targeting.place import Place
from model.targeting.running import RunningTotals, cross_sum
from model.targeting.strategies import Ranking, Rule, rank
from model.targeting.terms import OUTCOMES, Array, Index
from model.targeting.tiers import Tier, list_tiers


class Breakdown(NamedTuple):
    """People along one axis. Conditions overlap; the levels of any other axis add up."""

    names: tuple[str, ...]
    people: Array
    doses: Array
    burden: Array


def _headcounts(
    cells: Cells, which: Index | slice, values: Array, rows: Index, count: int
) -> Array:
    """A tally with a column for every level of every axis."""
    return np.hstack(
        [cross_sum(rows, count, cells.index[x][which], cells.sizes[x], values) for x in AXES]
    )


class Study:
    def __init__(self, rankings: dict[str, Ranking], efficacy: float) -> None:
        self.rankings, self.cells = rankings, rankings["random"].cells
        self.burden = Burden(self.cells, efficacy)
        self._gains = {key: RunningTotals(x, self.burden.tally) for key, x in rankings.items()}
        self._doses: dict[str, RunningTotals] = {}
        self._tiers: dict[str, list[Tier]] = {}
        self._burdens: dict[str, Array] = {}

    @cached_property
    def totals(self) -> dict[str, float]:
        """With no vaccine."""
        return dict(zip(OUTCOMES, self.burden.totals.tolist(), strict=True))

    def averted(self, strategy: str, supply: float) -> dict[str, Averted]:
        return self.burden.averted(self._gains[strategy].at(supply))

    def curve(self, strategy: str, outcome: str, supplies: Array) -> Array:
        """The percentage averted at each supply."""
        counts = self._gains[strategy].along(supplies, list(OUTCOMES).index(outcome))
        return 100 * counts / self.totals[outcome]

    def _by_axis(self, headcounts: Array) -> dict[str, Array]:
        edges = np.cumsum(list(self.cells.sizes.values()))[:-1]
        parts = dict(zip(AXES, np.split(headcounts, edges), strict=True))
        return parts | {"condition": parts["condition"] @ terms.conditions_by_class()}

    def doses(self, strategy: str, supply: float) -> dict[str, Array]:
        """People vaccinated, at each level of each axis."""
        if strategy not in self._doses:
            tally = partial(_headcounts, self.cells)
            self._doses[strategy] = RunningTotals(self.rankings[strategy], tally)
        return self._by_axis(self._doses[strategy].at(supply))

    def doses_given(self, strategy: str, supply: float) -> float:
        return float(self.doses(strategy, supply)["age"].sum())

    def breakdowns(self, strategy: str, supply: float, outcome: str) -> dict[str, Breakdown]:
        if outcome not in self._burdens:
            values = self.burden.by_cell(outcome)
            one_row = np.zeros(len(values), np.uint8)
            self._burdens[outcome] = _headcounts(self.cells, slice(None), values, one_row, 1)[0]
        people, given = self.doses(strategy, np.inf), self.doses(strategy, supply)
        burden = self._by_axis(self._burdens[outcome])
        names = {
            "age": terms.AGES,
            "area": tuple(area.name for area in self.cells.place.all_areas),
            "sex": terms.SEXES,
            "race": terms.RACES,
            "group": tuple(terms.GROUPS.values()),
            "condition": terms.CONDITIONS,
        }
        return {x: Breakdown(names[x], people[x], given[x], burden[x]) for x in names}

    def tiers(self, strategy: str) -> list[Tier]:
        if strategy not in self._tiers:
            self._tiers[strategy] = list_tiers(
                self.rankings[strategy],
                self._gains[strategy],
                lambda supply: self.doses(strategy, supply)["age"],
            )
        return self._tiers[strategy]


class Studies:
    """A place's cells, with its latest rankings and studies kept for reuse."""

    def __init__(self, place: Place) -> None:
        self.cells = Cells.of(place)
        ranked = lru_cache(2)(partial(rank, self.cells))
        self._study = lru_cache(3)(lambda rule, efficacy: Study(ranked(rule), efficacy))

    def __call__(self, rule: Rule, efficacy: float) -> Study:
        return self._study(rule, efficacy)
