"""The best whole numbers of units, by branch and bound over linear programmes.

An action's units are done in order, week after week, and later ones are usually worth less. A
programme may take any weeks that it likes, so its value is a bound; splitting the range of an
action's units closes the gap to what whole units, done in order, really give.
"""

import heapq
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp

from model.ages import Array

Units = NDArray[np.int64]  # [action]
CLOSE = 0.005  # The search stops when no mix can be better by more than this share.
MOST_PROGRAMMES = 80
_SLACK = 1e-9  # for the rounding of sums


def in_order(sizes: Units, units: Units) -> Units:
    """[action, week]: the units of each action, in its earliest weeks."""
    return np.asarray(np.clip(units[:, None] - (sizes.cumsum(axis=1) - sizes), 0, sizes))


@dataclass(frozen=True, eq=False)
class Knapsack:
    sizes: Units  # [action, week], the most units
    uses: Array  # [action, week, resource], for one unit; the first resource is money
    limits: Array  # [resource]
    least: Units
    most: Units

    def used(self, units: Units) -> Array:
        return np.asarray(np.einsum("aw,awr->r", in_order(self.sizes, units), self.uses))

    def fits(self, units: Units) -> bool:
        return bool((self.used(units) <= self.limits * (1 + _SLACK)).all())

    def gained(self, units: Units, gains: Array) -> Array:
        """[way of counting], from `gains` as [action, week, way] for one unit."""
        return np.asarray(np.einsum("aw,awc->c", in_order(self.sizes, units), gains))

    def filled(self, units: Units, wanted: list[tuple[int, int]]) -> Units:
        """`units`, with each (action, units) in turn raised as near to that as there is room."""
        units, room = units.copy(), self.limits * (1 + _SLACK) - self.used(units)
        for action, goal in wanted:
            if goal <= units[action]:
                continue
            ends = self._ends[action]
            for week in np.flatnonzero((ends > units[action]) & (self.sizes[action] > 0)):
                each, asked = self.uses[action, week], min(ends[week], goal) - units[action]
                taken = max(int((room[each > 0] / each[each > 0]).min(initial=asked)), 0)
                units[action] += taken
                room -= taken * each
                if units[action] < ends[week]:
                    break
        return units

    def alone(self, action: int) -> Units:
        return self.filled(np.zeros_like(self.least), [(action, self._ends[action, -1])])

    def choose(self, gains: Array, close: float = CLOSE) -> tuple[Units, list[Units]]:
        """The mix whose worst share of the best possible is highest, and each way's own best."""
        ways = range(gains.shape[2])
        each = [self._best(gains[..., [way]], close, []) for way in ways]
        possible = np.array([self.gained(each[way], gains)[way] for way in ways])
        if (possible > 0).sum() < 2:
            return each[int(possible.argmax())], each
        return self._best(gains / possible, close, each), each

    @cached_property
    def _ends(self) -> Units:
        return self.sizes.cumsum(axis=1)

    def _best(self, gains: Array, close: float, known: list[Units]) -> Units:
        def score(units: Units) -> float:
            return float(self.gained(units, gains).min())

        # What is left over goes to whatever does the most for a dollar.
        worth = np.einsum("aw,awc->a", self.sizes, gains)
        rate = worth / np.maximum((self.sizes * self.uses[..., 0]).sum(axis=1), _SLACK)
        order = [int(at) for at in np.argsort(-rate, kind="stable") if rate[at] > 0]
        spare = [(at, self.most[at]) for at in order]
        best = max([*known, self.filled(self.least, spare)], key=score)
        if not order or (len(known) > 1 and score(best) >= 1 - close):
            return best
        turn = count()
        waiting = [(-np.inf, next(turn), self.least, self.most)]
        for _ in range(MOST_PROGRAMMES):
            if not waiting or -waiting[0][0] <= score(best) * (1 + close):
                break
            *_, least, most = heapq.heappop(waiting)
            if not self.fits(least):
                continue
            taken = self._relaxed(gains, least, most)
            bound = float(np.einsum("aw,awc->c", taken, gains).min())
            whole = np.floor(taken.sum(axis=1) + 1e-6).astype(np.int64).clip(least, most)
            found = self.filled(least, [*((at, whole[at]) for at in order), *spare])
            best = max(best, found, key=score)
            apart = np.abs(taken - in_order(self.sizes, whole))
            apart = np.einsum("aw,awc->a", apart, np.abs(gains)) * (least < most)
            if apart.any():
                at = int(apart.argmax())
                below, above = most.copy(), least.copy()
                below[at] = min(whole[at], most[at] - 1)
                above[at] = below[at] + 1
                heapq.heappush(waiting, (-bound, next(turn), least, below))
                heapq.heappush(waiting, (-bound, next(turn), above, most))
        return best

    def _relaxed(self, gains: Array, least: Units, most: Units) -> Array:
        """[action, week]: the best that fractions of units could do, in any order."""
        taken = in_order(self.sizes, least).astype(float)
        free = (in_order(self.sizes, most) - taken) * (self.uses[..., self.limits <= 0] == 0).all(2)
        there = free > 0
        # Each variable is the share of a week's free units; the last is the worst showing.
        scarce = np.isfinite(self.limits) & (self.limits > 0)
        uses = (self.uses[there] * free[there, None])[:, scarce] / self.limits[scarce]
        room = 1 - self.used(least)[scarce] / self.limits[scarce]
        offered, had = gains[there] * free[there, None], self.gained(least, gains)
        scale = np.abs(offered / np.maximum(uses.max(axis=1, initial=0), 1)[:, None])
        scale = scale.max(initial=0) or 1
        rows = np.zeros((len(room) + len(had), len(uses) + 1))
        rows[:, :-1] = np.vstack([uses.T, -offered.T / scale])
        rows[len(room) :, -1] = 1
        worst = np.arange(len(uses) + 1) == len(uses)
        solved = milp(
            -1.0 * worst,
            constraints=LinearConstraint(rows, ub=np.r_[room.clip(0), had / scale]),
            bounds=Bounds(np.where(worst, -np.inf, 0), np.where(worst, np.inf, 1)),
            options={"presolve": False},
        )
        if solved.x is not None:
            taken[there] += solved.x[:-1].clip(0, 1) * free[there]
        return taken
