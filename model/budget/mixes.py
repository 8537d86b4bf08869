"""A mix of actions: choosing it, and what it costs and prevents in each possible season."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from model.ages import Array
from model.budget.menu import Action
from model.budget.offers import Offers
from model.budget.question import Question
from model.budget.search import CLOSE, Knapsack, Units, in_order
from model.budget.worth import OUTCOMES, WAYS, Worth
from model.summary import Interval

MOST_ROWS = 20  # of a scenario's extra doses, so that a link can hold them twice


@lru_cache(maxsize=256)
def _quantiles(name: str, runs: int, seed: int) -> Array:
    """[run], evenly spread and shuffled, so that few runs still cover a figure's range."""
    return (np.random.default_rng([seed, zlib.crc32(name.encode())]).permutation(runs) + 0.5) / runs


@dataclass(frozen=True, eq=False)
class Market:
    """The offers from one start date, with what their doses are worth."""

    offers: Offers
    values: Array  # [week, band, way, outcome, run], of one extra dose

    @classmethod
    def of(cls, offers: Offers, worth: Worth) -> Self:
        first = offers.pool.scenario.day_of(offers.start)
        return cls(offers, worth.on(first + 3 + 7 * np.arange(offers.sizes.shape[1])))

    def corrected(self, factors: Array) -> Self:
        """With every value multiplied by its [way, outcome]."""
        return replace(self, values=self.values * factors[:, :, None])

    def luck(self, figure: str) -> Array:
        """[action, run]: each run's draw of a figure, over its mean. Age bands share theirs."""
        scenario, found = self.offers.pool.scenario, []
        for action in self.offers.actions:
            triangle = getattr(action, figure)
            drawn = triangle.at(
                _quantiles(f"{action.family} {figure}", scenario.runs, scenario.seed)
            )
            found.append(drawn / triangle.mean if triangle.mean else drawn + 1)
        return np.array(found)

    @cached_property
    def turnout(self) -> Array:
        """[action, run], its extra people over their mean."""
        return self.luck("doses") * self.luck("extra")

    @cached_property
    def added_risk(self) -> Array:
        """[action, outcome]: what its areas add to direct protection, as a share of that."""
        focus = self.offers.focus
        sent = np.array([x.kind == "clinic" for x in self.offers.actions])
        # Areas are ranked by admissions, which says nothing of mild illness.
        severe = np.array([name != "illnesses" for name in OUTCOMES])
        return np.outer(sent, severe) * (focus.risk - 1 if focus else 0.0)

    def gains(self, aim: str) -> Array:
        """[action, week, way], what one unit does for the aim on average."""
        if aim == "people":
            return np.repeat(self.offers.extra.sum(axis=2, keepdims=True), len(WAYS), axis=2)
        outcome = OUTCOMES.index(aim)
        worth = np.einsum(
            "awv,vbc->awbc", self.offers.delay, self.values[:, :, :, outcome].mean(-1)
        )
        found = np.einsum("awb,awbc->awc", self.offers.extra, worth)
        return np.asarray(found + found[..., :1] * self.added_risk[:, outcome, None, None])

    @cached_property
    def _uses(self) -> Array:
        offers = self.offers
        totals = np.stack([offers.cost, offers.hours, offers.extra.sum(axis=2)], axis=2)
        return np.concatenate([totals, offers.reached, offers.extra], axis=2)

    def knapsack(
        self, dollars: float = np.inf, hours: float | None = None, fixed: Mapping[str, int] = {}
    ) -> Knapsack:
        """Nobody is reached twice, no band passes the highest coverage, and the vaccine lasts.

        Fixed units are cut to what is possible.
        """
        offers = self.offers
        totals = dollars, np.inf if hours is None else hours, offers.pool.spare_doses
        limits = np.r_[totals, offers.unvaccinated, offers.room]
        nothing, most = np.zeros(len(offers.actions), np.int64), offers.sizes.sum(axis=1)
        free = Knapsack(offers.sizes, self._uses, limits, nothing, most)
        held = np.array([action.id in fixed for action in offers.actions])
        wanted = [(at, fixed[x.id]) for at, x in enumerate(offers.actions) if x.id in fixed]
        least = free.filled(nothing, wanted)
        return replace(free, least=least, most=np.where(held, least, most))

    def choose(
        self, question: Question, dollars: float, close: float = CLOSE
    ) -> tuple[Units, list[Units]]:
        """The best units, and those that are best under each way of counting that is used."""
        gains = self.gains(question.aim)
        if question.aim == "people" or question.count != "both":
            gains = gains[..., [int(question.count == "all")]]
        return self.knapsack(dollars, question.staff_hours, question.fixed).choose(gains, close)


class Line(NamedTuple):
    """Some units of one action, and what they take and give on average."""

    action: Action
    first_week: date
    last_week: date
    units: int
    cost: float
    staff_hours: float
    doses: float
    extra_people: float


@dataclass(frozen=True, eq=False)
class Mix:
    market: Market
    units: Units

    @cached_property
    def _weekly(self) -> Units:
        return in_order(self.market.offers.sizes, self.units)

    @cached_property
    def cost(self) -> float:
        """On average, with the department's share of the vaccine."""
        return float((self._weekly * self.market.offers.cost).sum())

    @property
    def staff_hours(self) -> float:
        return float((self._weekly * self.market.offers.hours).sum())

    @cached_property
    def costs(self) -> Array:
        """[run]."""
        market, offers = self.market, self.market.offers
        vaccine = (self._weekly * offers.vaccine_cost).sum(axis=1)
        rest = (self._weekly * offers.cost).sum(axis=1) - vaccine
        return np.asarray(vaccine @ market.luck("doses") + rest @ market.luck("cost"))

    @cached_property
    def extra_doses(self) -> Array:
        """[action, week in which they are given, band], on average."""
        offers = self.market.offers
        return offers.delay.transpose(0, 2, 1) @ (self._weekly[..., None] * offers.extra)

    @cached_property
    def _turnout(self) -> Array:
        """[action, band, run]. Even a lucky run cannot pass the highest coverage."""
        drawn = self.extra_doses.sum(axis=1).T @ self.market.turnout
        possible = np.minimum(self.market.offers.room[:, None] / np.maximum(drawn, 1e-9), 1)
        return self.market.turnout[:, None] * possible

    @cached_property
    def _prevented(self) -> Array:
        """[way, outcome, run]."""
        doses = np.einsum("awb,abr->wbr", self.extra_doses, self._turnout)
        found = np.einsum("wbr,wbcor->cor", doses, self.market.values)
        for at in np.flatnonzero(self.market.added_risk.any(axis=1)):
            there = self.extra_doses[at, :, :, None] * self._turnout[at]
            direct = np.einsum("wbr,wbor->or", there, self.market.values[:, :, 0])
            found += direct * self.market.added_risk[at, :, None]
        return np.asarray(found)

    def runs(self, outcome: str, way: str = "all") -> Array:
        """[run], of an outcome prevented, or of the extra "people"."""
        if outcome == "people":
            return np.einsum("awb,abr->r", self.extra_doses, self._turnout)
        return np.asarray(self._prevented[WAYS.index(way), OUTCOMES.index(outcome)])

    def for_a_dollar(self, outcome: str, way: str = "all") -> Array:
        """[run], at that run's own cost. What is free is taken to cost a cent."""
        return np.asarray(self.runs(outcome, way) / self.costs.clip(0.01))

    @property
    def extra_people(self) -> Interval:
        return Interval.of(self.runs("people"))

    def averted(self, outcome: str = "admissions") -> Interval:
        """With slower spread."""
        return Interval.of(self.runs(outcome))

    def averted_directly(self, outcome: str = "admissions") -> Interval:
        return Interval.of(self.runs(outcome, "direct"))

    @property
    def mix(self) -> dict[str, int]:
        """The units of each action, by its id."""
        return {x.id: int(n) for x, n in zip(self.market.offers.actions, self.units, strict=True)}

    def _line(self, at: int, weeks: list[int]) -> Line:
        offers, units = self.market.offers, self._weekly[at, weeks]
        each = (offers.cost, offers.hours, offers.doses.sum(axis=2), offers.extra.sum(axis=2))
        first, last = (offers.weeks[weeks[end]] for end in (0, -1))
        sums = (float(units @ x[at, weeks]) for x in each)
        return Line(offers.actions[at], first, last, int(units.sum()), *sums)

    @cached_property
    def lines(self) -> list[Line]:
        """One for each action in the mix, the dearest first."""
        used = np.flatnonzero(self.units)
        found = [self._line(int(at), np.flatnonzero(self._weekly[at]).tolist()) for at in used]
        return sorted(found, key=lambda line: -line.cost)

    def schedule(self) -> list[Line]:
        """One for each action in each week."""
        return [self._line(at, [week]) for week, at in np.argwhere(self._weekly.T).tolist()]

    def rows(self, scale: float = 1) -> list[dict[str, Any]]:
        """The average extra doses, as a scenario holds them. Weeks are merged if they are many."""
        offers, doses = self.market.offers, scale * self.extra_doses.sum(axis=0)
        spans = {band: np.flatnonzero(x) for band, x in enumerate(doses.T) if x.sum() >= 0.5}
        weeks = {band: range(x[0], x[-1] + 1) for band, x in spans.items()}
        step = 1
        while step < len(doses) and sum(len(x[::step]) for x in weeks.values()) > MOST_ROWS:
            step += 1
        rows = []
        for band, span in weeks.items():
            so_far = np.r_[0, doses[:, band].cumsum()].round().astype(int)
            for first in span[::step]:
                stop = min(first + step, span.stop)
                if people := int(so_far[stop] - so_far[first]):
                    name = offers.pool.scenario.place.groups[2 * band].band_name
                    when = {"date": offers.weeks[first].isoformat(), "days": 7 * (stop - first)}
                    rows.append({"group": name, **when, "people": people})
        return rows

    def to_dict(self) -> dict[str, Any]:
        return {
            "mix": self.mix,
            "cost": round(self.cost, 2),
            "cost_range": Interval.of(self.costs).to_dict(),
            "staff_hours": round(self.staff_hours, 2),
            "doses": round(sum(line.doses for line in self.lines), 2),
            "extra_people": self.extra_people.to_dict(),
            "averted": {name: self.averted(name).to_dict() for name in OUTCOMES},
            "averted_directly": {name: self.averted_directly(name).to_dict() for name in OUTCOMES},
        }
