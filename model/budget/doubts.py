"""What would have to be true for the choice to change."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from model.budget.menu import Action
from model.budget.mixes import Mix
from model.budget.offers import Offers
from model.budget.question import Question

ROUGH = 0.02  # how close to the best a search must come, where only its outline is used
MAJOR = 0.1  # An action is a main part of a mix if it has this share of the money.
LARGE = 0.25
FURTHEST = 16  # times its turnout, either way
HALVINGS = 5  # which find the factor to within a tenth


class Tipping(NamedTuple):
    action: Action
    is_major: bool  # in the best mix
    # The doses from one unit, in autumn, at which a major action loses half its money, or another
    # gets a `LARGE` share. None if no turnout that was tried does that.
    doses: float | None

    @property
    def is_plausible(self) -> bool:
        """Whether that turnout is inside the range that was assumed."""
        low, _, high = self.action.doses
        return self.doses is not None and low <= self.doses <= high

    def to_dict(self) -> dict[str, Any]:
        return {
            "action": self.action.id,
            "is_major": self.is_major,
            "doses_assumed": round(self.action.doses.mean, 6),
            "doses_that_change_it": self.doses and round(self.doses, 6),
        }


def tipping(question: Question, best: Mix) -> list[Tipping]:
    """For each action that is free to change, with its age bands together."""
    free = {x.family for x in best.market.offers.actions if x.id not in question.fixed}
    actions = [action for name, action in question.menu.actions.items() if name in free]
    return [_tipping(question, best, x) for x in actions if best.cost and x.doses.mean]


def _spent(mix: Mix, action: Action) -> float:
    return sum(line.cost for line in mix.lines if line.action.family == action.id)


def _tipping(question: Question, best: Mix, action: Action) -> Tipping:
    was, offers = _spent(best, action), best.market.offers
    is_major = was >= MAJOR * best.cost

    def changes(factor: float) -> bool:
        menu = question.menu.with_doses(action.id, factor)
        market = replace(
            best.market, offers=Offers.of(offers.pool, menu, offers.start, offers.focus)
        )
        spent = _spent(Mix(market, market.choose(question, question.dollars, ROUGH)[0]), action)
        return spent <= was / 2 if is_major else spent >= LARGE * best.cost

    near, far = 1.0, 1 / FURTHEST if is_major else float(FURTHEST)
    if action.kind in ("reminder", "school"):
        far = min(far, action.people / action.doses.mean)
    if not changes(far):
        return Tipping(action, is_major, None)
    for _ in range(HALVINGS):
        middle = float(np.sqrt(near * far))
        near, far = (near, middle) if changes(middle) else (middle, far)
    return Tipping(action, is_major, action.doses.mean * far)
