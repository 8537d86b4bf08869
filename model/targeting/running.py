"""Sums over the vaccinated, kept in the order of the tiers so that any supply is a look-up."""

from collections.abc import Callable

import numpy as np

from model.targeting.strategies import Ranking
from model.targeting.terms import Array, Index, sum_by

MAX_STEPS = 400

# Given some cells, the people counted in each and the row that each belongs to, and the number of
# rows: the sums as [row, column].
Tally = Callable[[Index | slice, Array, Index, int], Array]


class RunningTotals:
    """A row is stored for each step. A step is one tier, or a run of them if they are many."""

    def __init__(self, ranking: Ranking, tally: Tally) -> None:
        self._ranking, self._tally = ranking, tally
        tiers = len(ranking.ends)
        self.stride = 1 if tiers <= 2 * MAX_STEPS else -(-tiers // MAX_STEPS)
        steps = -(-tiers // self.stride)
        sums = tally(slice(None), ranking.cells.people, ranking.tier // self.stride, steps)
        self.totals = np.vstack([np.zeros(sums.shape[1]), sums.cumsum(axis=0)])
        last_tiers = np.minimum(np.arange(1, steps + 1) * self.stride, tiers) - 1
        self.people = np.append(0, ranking.ends[last_tiers])

    def at(self, supply: float) -> Array:
        """Exact, whatever the stride."""
        ranking = self._ranking
        if supply >= self.people[-1]:
            return self.totals[-1]
        last, share = ranking.reach(supply)
        step = last // self.stride
        before = self.totals[step]
        if self.stride == 1:
            return before + share * (self.totals[step + 1] - before)
        rest = np.flatnonzero((ranking.tier >= step * self.stride) & (ranking.tier <= last))
        people = ranking.cells.people[rest] * np.where(ranking.tier[rest] == last, share, 1)
        return before + self._tally(rest, people, np.zeros(len(rest), int), 1)[0]

    def along(self, supplies: Array, column: int) -> Array:
        """Many supplies at once, for a curve: a straight line across each step."""
        return np.interp(supplies, self.people, self.totals[:, column])


def cross_sum(rows: Index, count: int, columns: Index, width: int, values: Array) -> Array:
    """`values` added up by row and column."""
    flat = rows.astype(np.intp) * width + columns
    return sum_by(flat, values, count * width).reshape(count, width)
