"""What are we asked to decide, what does it cost, and where should it go?"""

from model.budget.answer import Answer as Chosen
from model.budget.mixes import Mix
from model.budget.needs import Needs
from model.dates import day_month
from model.fitting.ranges import chance_words
from vaxdash.areas.summary import Summary
from vaxdash.budget.advice import Advice
from vaxdash.budget.reports.words import (
    amount,
    estimate,
    exact_money,
    money,
    other_effect,
    purchase,
)
from vaxdash.reporting.charts.base import LATER
from vaxdash.reporting.report import KeyFigure
from vaxdash.week.drawing.sketches import Bar, Bars
from vaxdash.week.topics.base import Answer, Topic, in_whole_numbers, joined, listed

ASKED, COST, WHERE = "What are we asked to decide?", "What does it cost?", "Where?"
NAMED_AREAS, MOST_BARS = 3, 6
_OTHERS = "counting the people they would have infected"


def _uses_it_all(advice: Advice) -> bool:
    return advice.cost > 0.9 * advice.dollars


def _proposal(advice: Advice) -> str:
    """What the figures point to. A sum that nobody entered is never asked for."""
    disease, dollars = advice.view.region.document.in_sentence, exact_money(advice.dollars)
    if advice.is_default:
        when = "It would do more next September than now." * advice.keep
        return joined(f"Decide whether to spend more on {disease} vaccination.", when)
    if advice.keep:
        return f"Keep {dollars} for {disease} vaccination next September, when it would do more."
    if not advice.cost:
        return "No spending is asked for now."
    most = dollars if _uses_it_all(advice) else f"about {money(advice.cost)}"
    return f"Approve {most} for extra {disease} vaccination, from {day_month(advice.start)}."


def _plainly(sentence: str) -> str:
    """One of the budget's. To a council, "with slower spread" sounds like a milder season."""
    sentence = sentence.replace(", even with slower spread", "")
    return in_whole_numbers(sentence.replace(" with slower spread", f" {_OTHERS}"))


def _bought(advice: Advice, answer: Chosen) -> str:
    """Where that is under one stay, the illnesses are the reason to spend it."""
    few = advice.cost and estimate(answer.best, "admissions").median < 1
    text = _plainly(joined(purchase(answer), other_effect(answer) * bool(few)))
    is_example = advice.is_default and advice.cost
    return f"As an example, {text[0].lower()}{text[1:]}" if is_example else text


def _effect(mix: Mix) -> tuple[str, str]:
    stays = in_whole_numbers(amount(estimate(mix, "admissions"), "admissions"))
    return estimate(mix, "people").value, stays


def _waiting(advice: Advice, answer: Chosen, later: Mix) -> tuple[str, str]:
    """What the money does from September, and how that compares with spending it now."""
    people, stays = _effect(later)
    subject = f"As an example, {exact_money(advice.dollars)}" if advice.is_default else "It"
    then = f"{subject} should reach about {people} more people from September, and prevent {stays}"
    people, stays = _effect(answer.best)
    now = f"Spent from {day_month(advice.start)}, it would "
    now += (
        f"vaccinate about {people} more people, and prevent {stays}."
        if advice.cost
        else "do nothing."
    )
    # They are different seasons, so each of one's runs is set against each of the other's.
    kept, spent = (mix.runs(answer.question.aim) for mix in (later, answer.best))
    wins = chance_words(float((kept[:, None] > spent).mean()))
    return f"{then}, {_OTHERS}.", f"{now} The chance that waiting does more is {wins}."


def _price(advice: Advice) -> str:
    if advice.is_default:
        return "No amount has been set."
    if advice.keep or _uses_it_all(advice):
        return f"{exact_money(advice.dollars)}."
    return f"About {money(advice.cost)}." if advice.cost else "Nothing."


def _scarce(advice: Advice, typed: str) -> Topic:
    """While doses are scarce, the question is what giving them takes."""
    proposal, price = "No spending is asked for, as the plan gives no doses.", "Nothing."
    if advice.cost:
        price = f"About {money(advice.cost)}."
        proposal = f"Be ready to pay about {money(advice.cost)} to give the vaccine."
    cost = Answer(COST, price, joined(advice.headline, advice.effect))
    return Topic(proposal, [Answer(ASKED, typed or proposal), cost])


def decision(advice: Advice, typed: str) -> Topic:
    """A decision that the user typed is asked as it is. The figures beside it stay the model's."""
    if isinstance(advice.answer, Needs):
        return _scarce(advice, typed)
    proposal, dollars = _proposal(advice), exact_money(advice.dollars)
    best, later, figures = advice.answer.best, advice.answer.september, []
    if advice.cost:
        spent = f"by {dollars} spent from {day_month(advice.start)}"
        aims = {"people": "More people vaccinated", "admissions": "Stays prevented"}
        figures = [KeyFigure(f"{x} {spent}", estimate(best, aim)) for aim, x in aims.items()]
    bought, why = _bought(advice, advice.answer), ""
    if advice.keep and later is not None:
        label = f"Stays prevented by {dollars} spent from September"
        figures.append(KeyFigure(label, estimate(later, "admissions")))
        bought, why = _waiting(advice, advice.answer, later)
    cost = Answer(COST, _price(advice), bought)
    shots = "The cost includes the department's share of the vaccine. Insurers pay for the rest."
    answers = [Answer(ASKED, typed or proposal, why), cost]
    return Topic(proposal, answers, caption=shots * bool(advice.cost), figures=figures)


def where(found: Summary | None) -> Topic:
    if found is None:
        need = "A table of residents and hospital stays by ZIP code or tract would show it."
        answer = Answer(WHERE, "We cannot say yet which neighbourhoods need it most.", need)
        return Topic(answer.short, [answer])
    names, count = listed(found.top_names[:NAMED_AREAS]), len(found.top_names)
    first = f"The risk is highest in {names}."
    if count > NAMED_AREAS:
        areas = "invented areas" if found.invented else "areas"
        first = f"The risk is highest in {count:,} {areas}, such as {names}."
    answers = [Answer(WHERE, first, f"Any extra effort should start there. {found.headline}")]
    if found.drawing:
        return Topic(found.headline, answers, caption=found.evidence)
    # With its number before it, no name can be taken for a spreadsheet's formula.
    highest = found.ranked[:MOST_BARS]
    bars = [Bar(x.median, x.value, LATER.colour if top else "#e8c3a3") for _, _, x, top in highest]
    labels = [f"{at}. {name[:30]}" for at, (name, *_) in enumerate(highest, 1)]
    sketch = Bars("Risk (the average is 1)", labels, {"Risk": bars})
    return Topic(found.headline, answers, sketch, found.evidence)
