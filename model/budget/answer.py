"""The best mix for a budget, and the comparisons around it. Each part is worked out when asked."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from model.ages import Array
from model.budget import doubts
from model.budget.costs import Case, case
from model.budget.mixes import Market, Mix
from model.budget.offers import Offers, weeks_spanned
from model.budget.pool import Pool
from model.budget.question import Question
from model.budget.search import Units
from model.budget.timing import next_september, usual_season
from model.budget.worth import WAYS, Engine, Worth, prevented, probe_sizes, with_doses
from model.rollout import MODEL_VERSION
from model.rollout.inputs.scenario import EARLIER_DOSE_KEYS, Scenario

WAITS = (14, 28, 56, 84)  # days
CLEARLY_MORE = 1.5  # Keeping the money is advised if it then does this many times as much.
STRAIGHT = 0.05  # A curve that is never this share above a straight line does not flatten.
CURVE_POINTS = 14
SURE = 0.9  # One action beats another if it does more in this share of runs.


class Curve(NamedTuple):
    mixes: list[Mix]  # from no money to all that can be spent
    flattens: Mix  # furthest above the straight line between those ends


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    engine: Engine

    @cached_property
    def usual(self) -> Scenario:
        """What happens without the money."""
        return self.question.scenario.replace(compare_with="no_more_doses")

    @cached_property
    def _pool(self) -> Pool:
        return Pool.of(self.usual)

    @cached_property
    def _worth(self) -> Worth:
        first = self.usual.day_of(self.question.start)
        last = first + WAITS[-1] + 7 * weeks_spanned(self.question.menu)
        return Worth.of(self._pool, first, last, self.engine)

    def _market(self, start: date) -> Market:
        offers = Offers.of(self._pool, self.question.menu, start, self.question.focus)
        return Market.of(offers, self._worth)

    @cached_property
    def _added_up(self) -> Market:
        return self._market(self.question.start)

    @cached_property
    def _chosen(self) -> tuple[Units, list[Units]]:
        return self._added_up.choose(self.question, self.question.dollars)

    @cached_property
    def correction(self) -> Array:
        """[way, outcome]: what the best mix prevents when run whole, over the sum of its parts.

        Every figure for this season is multiplied by it, so that they stay comparable.
        """
        mix = Mix(self._added_up, self._chosen[0])
        doses = mix.extra_doses.sum(axis=0)
        summed = np.einsum("wb,wbco->co", doses, mix.market.values.mean(axis=-1))
        if doses.sum() < 1:
            return np.ones_like(summed)
        # A small mix is enlarged until one band has as many doses as its probe had.
        scale = 1 / min((doses.sum(axis=0) / probe_sizes(self._pool).clip(1)).max(), 1)
        [whole] = prevented(self.usual, [mix.rows(scale)], self.engine)
        whole = whole.mean(axis=-1) * doses.sum()
        return np.divide(whole, summed, out=np.ones_like(summed), where=(summed > 0) & (whole > 0))

    @cached_property
    def market(self) -> Market:
        return self._added_up.corrected(self.correction)

    @cached_property
    def best(self) -> Mix:
        return Mix(self.market, self._chosen[0])

    @cached_property
    def best_by_way(self) -> dict[str, Mix]:
        """The best mix under each way of counting alone."""
        each = self._chosen[1]
        if len(each) < len(WAYS):
            asked = (replace(self.question, count=way) for way in WAYS)
            each = [self._added_up.choose(x, x.dollars)[0] for x in asked]
        return {way: Mix(self.market, units) for way, units in zip(WAYS, each, strict=True)}

    @cached_property
    def alone(self) -> dict[str, Mix]:
        """By its id, each action with as much of the money as it can use."""
        knapsack = self.market.knapsack(self.question.dollars, self.question.staff_hours)
        actions = self.market.offers.actions
        return {x.id: Mix(self.market, knapsack.alone(at)) for at, x in enumerate(actions)}

    def leaders(self, way: str) -> list[str]:
        """The action that does most for a dollar, then those that the doubt cannot tell from it."""
        runs = {}
        for at, (name, mix) in enumerate(self.alone.items()):
            # Age bands share a draw of the response, but nobody knows that they respond alike.
            turnout = self.market.turnout[at].clip(1e-9)
            each = mix.for_a_dollar(self.question.aim, way) * np.roll(turnout, at) / turnout
            if each.mean() > 0:
                runs[name] = each
        order = sorted(runs, key=lambda name: -np.median(runs[name]))
        return [name for name in order if (runs[order[0]] > runs[name]).mean() < SURE]

    @cached_property
    def mine(self) -> Mix | None:
        """The user's own mix, whatever it costs, cut to what is possible."""
        given = self.question.mine
        return Mix(self.market, self.market.knapsack(fixed=given).least) if given else None

    @cached_property
    def september(self) -> Mix | None:
        """The same money from next 1 September; in another season, from a usual one."""
        question, day = self.question, next_september(self.question.start)
        if day <= self.usual.end_date:
            return self._from(day)
        if (scenario := self._usual_season(day)) is None:
            return None
        pool, first = Pool.of(scenario), scenario.day_of(day)
        worth = Worth.of(pool, first, first + 7 * weeks_spanned(question.menu), self.engine)
        market = Market.of(Offers.of(pool, question.menu, day, question.focus), worth)
        return Mix(market, market.choose(question, question.dollars)[0])

    def _usual_season(self, day: date) -> Scenario | None:
        region = usual_season(self.usual.place, day)
        kept = {
            key: getattr(self.usual, key)
            for key in ("runs", "seed", "minimum_age", *EARLIER_DOSE_KEYS)
        }
        return Scenario(region=region, **kept) if region else None

    def _from(self, start: date) -> Mix:
        market = self._market(start).corrected(self.correction)
        return Mix(market, market.choose(self.question, self.question.dollars)[0])

    @property
    def ways(self) -> tuple[str, ...]:
        """Those that the choice is judged by."""
        return WAYS if self.question.count == "both" else (self.question.count,)

    @cached_property
    def keep(self) -> bool:
        """Whether September is clearly better, by every way of counting that is in use."""
        if self.september is None:
            return False
        then, now = (
            np.array([mix.runs(self.question.aim, way) for way in self.ways])
            for mix in (self.september, self.best)
        )
        on_average = then.mean(axis=1) > CLEARLY_MORE * now.mean(axis=1).clip(0)
        return bool((on_average & (np.median(then, axis=1) > np.median(now, axis=1))).all())

    @cached_property
    def waiting(self) -> list[Mix]:
        """The best mix from the start date, and from some later ones in this season."""
        start = self.question.start
        last = min(self.usual.end_date, next_september(start) - timedelta(1))
        later = (start + timedelta(days) for days in WAITS)
        return [self.best, *(self._from(day) for day in later if day <= last)]

    @cached_property
    def unlimited(self) -> Mix:
        """What would be done if money were no object."""
        return Mix(self.market, self._added_up.choose(self.question, np.inf)[0])

    @cached_property
    def curve(self) -> Curve:
        mixes = [Mix(self.market, units) for units in self._curve_units()]
        done = np.array(
            [[x.runs(self.question.aim, way).mean() for way in self.ways] for x in mixes]
        )
        shares = (done / done[-1].clip(1e-12)).mean(axis=1)
        above = shares - np.array([mix.cost for mix in mixes]) / max(mixes[-1].cost, 1e-9)
        return Curve(mixes, mixes[int(above.argmax()) if above.max() > STRAIGHT else -1])

    def _curve_units(self) -> Units:
        """[point, action]. They do not depend on the dollars, so a slider finds them cached."""
        question = self.question
        asked = question.to_dict() | {"dollars": None, "mine": None}
        key = f"budget curve {self.usual.place.digest} {self.usual.model_dump_json()} {asked}"
        key += f" {question.menu.key} {question.focus}"
        if kept := self.engine.memo.get(key):
            return kept[0]
        top = self.unlimited.cost
        budgets = (
            [float(f"{x:.2g}") for x in np.geomspace(top / 300, top, CURVE_POINTS)[:-1]]
            if top
            else []
        )
        found = [self._added_up.choose(question, dollars, doubts.ROUGH)[0] for dollars in budgets]
        found = [0 * self.unlimited.units, *found, self.unlimited.units]
        costs = [Mix(self._added_up, units).cost for units in found]
        rises = [True, *(after > before for before, after in pairwise(costs))]
        units = np.array(found)[rises]
        self.engine.memo.put(key, [units])
        return units

    @cached_property
    def tipping(self) -> list[doubts.Tipping]:
        return doubts.tipping(self.question, Mix(self._added_up, self._chosen[0]))

    @cached_property
    def case(self) -> Case:
        """For the whole campaign. After a fit only part of the season is left, so a usual one."""
        region, scenario = self.usual.place, self.usual
        if region.fitted and region.document.season:
            first = region.document.season.first_date(region.start_date)
            scenario = self._usual_season(first) or scenario
        return case(scenario, self.question.menu, self.engine.run)

    @property
    def scenario(self) -> Scenario:
        """The usual campaign with the best mix's extra doses, at their average."""
        return with_doses(self.usual, self.best.rows())

    def to_dict(self) -> dict[str, Any]:
        """What `vaxdash budget --json` prints, but for its sentences."""

        def dated(mix: Mix) -> dict[str, Any]:
            return {"start": mix.market.offers.start.isoformat(), **mix.to_dict()}

        region, actions = self.usual.place, {x.id: x for x in self.market.offers.actions}
        return {
            "question": self.question.to_dict() | {"prices": self.question.menu.changes},
            "about": region.about(),
            "model_version": MODEL_VERSION,
            "region_revision": region.revision,
            "best": self.best.to_dict() | {"extra_doses": self.best.rows()},
            "actions": {
                name: {"name": actions[name].label, "unit": actions[name].unit}
                | {"units": mix.mix[name], **mix.to_dict()}
                for name, mix in self.alone.items()
            },
            "mine": self.mine and self.mine.to_dict(),
            "schedule": [
                {"week": x.first_week.isoformat(), "action": x.action.id, "units": x.units}
                | {
                    k: round(getattr(x, k), 2)
                    for k in ("doses", "extra_people", "staff_hours", "cost")
                }
                for x in self.best.schedule()
            ],
            "areas": list(self.question.focus.names) if self.question.focus else [],
            "curve": [mix.to_dict() for mix in self.curve.mixes],
            "flattens_at": round(self.curve.flattens.cost, 2),
            "waiting": list(map(dated, self.waiting)),
            "september": self.september and dated(self.september),
            "keep_for_september": self.keep,
            "tipping": [each.to_dict() for each in self.tipping],
            "campaign": self.case.to_dict(),
        }
