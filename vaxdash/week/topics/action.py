"""What are we asked to decide, what does it cost, and where should it go?"""

from model.budget.needs import Needs
from model.dates import day_month
from vaxdash.areas.summary import Summary
from vaxdash.budget.advice import Advice
from vaxdash.budget.reports.words import estimate, exact_money, money, purchase
from vaxdash.reporting.charts.base import LATER
from vaxdash.reporting.report import KeyFigure
from vaxdash.week.drawing.sketches import Bar, Bars
from vaxdash.week.topics.base import Answer, Topic, joined, listed

ASKED, COST, WHERE = "What are we asked to decide?", "What does it cost?", "Where?"
NAMED_AREAS, MOST_BARS = 3, 6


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


def _cost(advice: Advice, bought: str) -> Answer:
    dollars, lowered = exact_money(advice.dollars), bought[:1].lower() + bought[1:]
    if advice.is_default:
        return Answer(COST, "No amount has been set.", f"As an example, {lowered}")
    if advice.keep:
        return Answer(
            COST, f"{dollars}.", f"If it cannot wait: {lowered}" if advice.cost else bought
        )
    price = dollars if _uses_it_all(advice) else f"About {money(advice.cost)}"
    return Answer(COST, f"{price}." if advice.cost else "Nothing.", bought)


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
    best, proposal = advice.answer.best, _proposal(advice)
    bought, figures = purchase(advice.answer), []
    if advice.cost:
        spent = f"if {exact_money(advice.dollars)} is spent from {day_month(advice.start)}"
        aims = {"people": "More people vaccinated", "admissions": "Stays prevented"}
        figures = [KeyFigure(f"{x} {spent}", estimate(best, aim)) for aim, x in aims.items()]
    asked = Answer(ASKED, typed or proposal, advice.timing * advice.keep)
    return Topic(proposal, [asked, _cost(advice, bought)], figures=figures)


def where(found: Summary | None) -> Topic:
    if found is None:
        need = "A table of residents and hospital stays by ZIP code or tract would show it."
        answer = Answer(WHERE, "We cannot say yet which neighbourhoods need it most.", need)
        return Topic(answer.short, [answer])
    names, count = listed(found.top_names[:NAMED_AREAS]), len(found.top_names)
    first = f"Start with {names}, where the risk is highest."
    if count > NAMED_AREAS:
        areas = "invented areas" if found.invented else "areas"
        first = f"Start with the {count:,} {areas} at highest risk, such as {names}."
    answers = [Answer(WHERE, first, found.headline)]
    if found.drawing:
        return Topic(found.headline, answers, caption=found.evidence)
    # With its number before it, no name can be taken for a spreadsheet's formula.
    highest = found.ranked[:MOST_BARS]
    bars = [Bar(x.median, x.value, LATER.colour if top else "#e8c3a3") for _, _, x, top in highest]
    labels = [f"{at}. {name[:30]}" for at, (name, *_) in enumerate(highest, 1)]
    sketch = Bars("Risk of a hospital stay, where the average is 1", labels, {"Risk": bars})
    return Topic(found.headline, answers, sketch, found.evidence)
