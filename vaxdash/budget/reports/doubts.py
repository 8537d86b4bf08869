"""What would change the choice, in sentences."""

from model.budget.answer import Answer
from model.budget.doubts import Tipping
from model.budget.menu import Action
from vaxdash.budget.reports.words import in_sentence, listed, purchases
from vaxdash.reporting.estimates import average_text

TOSS_UP = 0.2  # A choice that turns on so small a change of turnout is no finding.


def _turnout(action: Action, doses: float) -> str:
    """Doses from a unit; for a reminder, from a hundred people."""
    return average_text(doses if action.gives_doses else 100 * doses / action.people)


def _tipping(found: Tipping) -> str:
    action, name = found.action, found.action.name
    if found.doses is None:
        return ""
    if abs(found.doses / action.doses.mean - 1) < TOSS_UP:
        side = "lower would halve" if found.is_major else "higher would much raise"
        return f"It is a toss-up for {in_sentence(name)}: a turnout a little {side} their share."
    then, (low, _, high) = _turnout(action, found.doses), action.doses
    result = (
        f"one {action.unit} gave {then} doses" if action.gives_doses else f"{then} in 100 responded"
    )
    change = "half as much" if found.is_major else "a quarter"
    used = " to ".join(dict.fromkeys(_turnout(action, x) for x in (low, high)))
    against = "which is within" if found.is_plausible else "rather than"
    return (
        f"{name} would get {change} of the budget if {result} in autumn, {against} the {used} "
        "used here."
    )


def what_would_change(answer: Answer) -> list[str]:
    if not answer.best.units.any():
        return []
    nearest = sorted(answer.tipping, key=lambda x: (not x.is_plausible, not x.is_major))
    found = [text for each in nearest if (text := _tipping(each))]
    for is_major, text in (
        (True, "Even a far lower turnout would not halve the money for {}."),
        (False, "Even a far higher turnout would not bring a quarter of the money to {}."),
    ):
        if firm := [x.action.name for x in nearest if x.doses is None and x.is_major == is_major]:
            found.append(text.format(listed(list(map(in_sentence, firm)))))
    if any(x.doses for x in nearest):
        found.append("Price counts too: half the cost is roughly like twice the doses.")
    if answer.question.aim != "people":
        conditions = {
            "direct": "If a dose protected only the person who had it",
            "all": "If protecting others could be fully relied on",
        }
        for way, mix in answer.best_by_way.items():
            here, there = (x.runs(answer.question.aim, way).mean() for x in (answer.best, mix))
            if there > 0 and here < 0.95 * there:
                found.append(
                    f"{conditions[way]}, the best buy would be {purchases(mix)}. This mix would "
                    f"do {int(100 * here / there)}% as much."
                )
    return found
