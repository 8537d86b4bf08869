"""The budget's sentences. Effects are small and prices rough, so neither is made to look exact."""

import re
from collections.abc import Iterable, Sequence

from model.budget.answer import Answer
from model.budget.mixes import Line, Mix
from model.dates import day_month
from model.records import OLDEST
from model.rollout.running import twin_needs
from model.summary import Interval
from vaxdash.reporting.estimates import Estimate, singular

NOUNS = {
    "admissions": "hospital stays",
    "illnesses": "illnesses",
    "deaths": "deaths",
    "people": "people",
}
WAY_LABELS = {"direct": "Direct protection", "all": "Counting those they would infect"}
OTHERS = "counting the people they would have infected"
ALL_MEANS = "“All” also counts the people whom the vaccinated would have infected."
TENTH = 0.1  # Anything finer would look falsely precise.
ROUGH = (
    "The effects are small and the prices rough. Clinics' costs and turnout are mostly "
    "assumptions until you put in your own."
)
MOSTLY_SPREAD = 0.15  # Below this direct share, an action is said to rest on slower spread.
SPENT = 0.97  # A mix that costs this share of the budget has used it.


def two_figures(value: float) -> float:
    """For a table: an int, unless it is small."""
    rounded = float(f"{value:.2g}")
    return int(rounded) if rounded == int(rounded) else rounded


def exact_money(dollars: float) -> str:
    return f"${dollars:,.0f}" if dollars == round(dollars) else f"${dollars:,.2f}"


def money(dollars: float) -> str:
    sign, size = "−" if dollars < 0 else "", two_figures(abs(dollars))
    for scale, word in ((1e9, "billion"), (1e6, "million")):
        if size >= scale:
            return f"{sign}${size / scale:,.6g} {word}"
    return sign + exact_money(size)


def cost_text(mix: Mix, dollars: float) -> str:
    """Rounding never takes it past the budget."""
    rounded_past = mix.cost <= dollars * (1 + 1e-6) and two_figures(mix.cost) > dollars
    used_all = abs(mix.cost - dollars) < 0.005 * dollars
    return exact_money(dollars) if rounded_past or used_all else money(mix.cost)


def listed(parts: Sequence[str]) -> str:
    last = ", and " if any(" and " in part for part in parts) else " and "
    return f"{', '.join(parts[:-1])}{last}{parts[-1]}" if len(parts) > 1 else "".join(parts)


def plural(unit: str, count: float = 2) -> str:
    if count == 1:
        return unit
    if re.search(r"[^aeiou]y$", unit):
        return f"{unit[:-1]}ies"
    return unit + ("es" if re.search(r"(s|x|ch|sh)$", unit) else "s")


def how_many(units: int, unit: str) -> str:
    """Hundreds and more are rounded, as a sentence is not a work order."""
    count = (
        f"{units:,}"
        if units < 200 or two_figures(units) == units
        else f"about {two_figures(units):,}"
    )
    return f"{count} {plural(unit, units)}"


def ages_text(spans: Iterable[range]) -> str:
    """Neighbouring bands are joined: "ages 0–17 and 65+"."""
    joined: list[range] = []
    for ages in sorted(spans, key=lambda x: x.start):
        if joined and joined[-1].stop == ages.start:
            ages = range(joined.pop().start, ages.stop)
        joined.append(ages)
    if joined == [range(OLDEST + 1)]:
        return "all ages"
    return "ages " + listed([f"{x[0]}+" if x[-1] == OLDEST else f"{x[0]}–{x[-1]}" for x in joined])


def in_sentence(name: str) -> str:
    return name[0].lower() + name[1:] if name[1:].islower() else name


class Rough(Estimate):
    """Each number to two figures, as neither prices nor turnouts are better known."""

    def _text(self, value: float) -> str:
        return f"{round(two_figures(value) / self.finest) * self.finest:,.12g}".replace("-", "−")

    @property
    def value(self) -> str:
        return f"under {self.finest:g}" if 0 < self.median < self.finest else super().value

    @property
    def range(self) -> str:
        return f"0–{self.finest:g}" if 0 < self.hi < self.finest else super().range


def rough(interval: Interval, finest: float = 1) -> Estimate:
    return Rough(*interval, finest=finest)


def estimate(mix: Mix, aim: str, way: str = "all") -> Estimate:
    return rough(Interval.of(mix.runs(aim, way)), 1 if aim == "people" else TENTH)


def about(found: Estimate) -> str:
    return found.value if found.value.startswith("under") else f"about {found.value}"


def amount(found: Estimate, outcome: str, more: str = "") -> str:
    """Under one, it is said to be so."""
    one = "person" if outcome == "people" else singular(NOUNS[outcome])
    if found.median < 1:
        return f"less than one {more}{one}"
    return f"about {found.value} {more}{one if found.value == '1' else NOUNS[outcome]}"


def purchases(mix: Mix) -> str:
    """ "about 61,000 calls to ages 65+ and 4 clinic days"."""
    families: dict[str, list[Line]] = {}
    for line in mix.lines:
        families.setdefault(line.action.family, []).append(line)
    parts = []
    for lines in families.values():
        action, ages = lines[0].action, ages_text(x.action.ages for x in lines)
        text = how_many(sum(x.units for x in lines), action.unit)
        if action.by_age:
            text += f" {'for' if action.gives_doses else 'to'} {ages}"
        elif action.id == "senior_visits":
            text += " to senior housing"
        parts.append(text)
    return listed(parts)


def steps(answer: Answer) -> list[str]:
    found = []
    for line in sorted(answer.best.lines, key=lambda line: line.first_week):
        action, focus = line.action, answer.question.focus
        when = f"from {day_month(line.first_week)}"
        weeks = (line.last_week - line.first_week).days // 7 + 1
        when += f", over {weeks} weeks" if weeks > 1 else ", within a week"
        where = " in the areas at highest risk" if focus and action.kind == "clinic" else ""
        whom = " to parents of the unvaccinated" if action.ages[-1] < 18 else " to the unvaccinated"
        whom *= not action.gives_doses
        direct, spread = (
            answer.alone[action.id].runs(lead_outcome(answer), x).mean() for x in WAY_LABELS
        )
        unsure = " It mostly protects others, which is less sure." * bool(
            direct < MOSTLY_SPREAD * spread
        )
        hours = max(round(two_figures(line.staff_hours)), 1)
        time = f" and {hours:,} {plural('staff hour', hours)}" if line.staff_hours else ""
        found.append(
            f"{action.label}: {how_many(line.units, action.unit)}{whom}{where} {when}, for about "
            f"{money(line.cost)}{time}.{unsure}"
        )
    return found


def lead_way(answer: Answer) -> str:
    return "direct" if answer.question.count == "direct" else "all"


def lead_outcome(answer: Answer) -> str:
    return "admissions" if answer.question.aim == "people" else answer.question.aim


def _prevented(answer: Answer, outcome: str, whom: str = "them") -> str:
    """The surer part first."""
    direct, spread = (estimate(answer.best, outcome, way) for way in WAY_LABELS)
    if lead_way(answer) == "direct":
        return f"{amount(direct, outcome)} among {whom}"
    if spread.median < 1:
        return f"{amount(spread, outcome)}"
    return f"{amount(direct, outcome)} among {whom}, or about {spread.value} {OTHERS}"


def effect(answer: Answer, subject: str = "That") -> str:
    people = amount(estimate(answer.best, "people"), "people", "more ")
    prevented = _prevented(answer, lead_outcome(answer))
    return f"{subject} should vaccinate {people} and prevent {prevented}."


def other_effect(answer: Answer) -> str:
    """On the outcome that the headline leaves out."""
    outcome = "admissions" if lead_outcome(answer) == "illnesses" else "illnesses"
    return (
        f"It should also prevent {_prevented(answer, outcome, 'those vaccinated')}."
        if answer.best.units.any()
        else ""
    )


def effect_in_full(answer: Answer) -> str:
    """Where no key figures give the range."""
    if not answer.best.units.any():
        return ""
    outcome = lead_outcome(answer)
    span = estimate(answer.best, outcome, lead_way(answer)).range.replace("–", " to ")
    return f"{effect(answer)} It could be {span}. {other_effect(answer)}"


def nothing_bought(answer: Answer) -> str:
    """Why the best mix is empty."""
    question, offers = answer.question, answer.market.offers
    free = [at for at, x in enumerate(offers.actions) if x.id not in question.fixed]
    costs = [(offers.cost[at, x.argmax()], at) for at in free if (x := offers.sizes[at] > 0).any()]
    if not question.dollars:
        return "With no money there is nothing to buy. Type what you can spend."
    if not free:
        return "Every action is forbidden, so there is nothing to buy."
    if offers.pool.spare_doses < 1:
        return "This plan's supply is all used, so bringing in more people would vaccinate no more."
    if not offers.room.any():
        return "Coverage is already at its highest in every age band, so nobody is left to reach."
    if costs and question.dollars < min(costs)[0]:
        cost, at = min(costs)
        cheapest = f"one {offers.actions[at].unit}, which costs about {money(cost)}"
        return f"{exact_money(question.dollars)} is too little for even {cheapest}."
    if costs and not any(mix.units.any() for mix in answer.alone.values()):
        return "There are too few staff hours for any action."
    return f"Nothing that starts on {day_month(question.start)} would help before the season ends."


def timing(answer: Answer) -> str:
    """Now against next September."""
    aim, way = answer.question.aim, lead_way(answer)
    if answer.september is None or not answer.september.units.any():
        return ""
    then, now = (estimate(mix, aim, way) for mix in (answer.september, answer.best))
    if then.median < TENTH:
        return ""
    year = answer.september.market.offers.start.year
    verb = "vaccinate" if aim == "people" else "prevent"
    counted = "" if aim == "people" else {"all": f", {OTHERS}", "direct": " directly"}[way]
    against = "none" if now.value == "0" else about(now)
    return (
        f"From September {year} the same money would {verb} {about(then)} {NOUNS[aim]}{counted}, "
        f"against {against} from {day_month(answer.question.start)}."
    )


def is_too_much(answer: Answer) -> bool:
    """Whether a real part of the money is left because nothing more can be done."""
    best, dollars = answer.best, answer.question.dollars
    dearest = float(answer.market.offers.cost.max())
    return bool(best.units.any()) and best.cost < SPENT * dollars and dollars - best.cost > dearest


def purchase(answer: Answer) -> str:
    """What the money buys and does, in one or two sentences."""
    best, dollars = answer.best, answer.question.dollars
    if not best.units.any():
        return nothing_bought(answer)
    start = day_month(answer.question.start)
    if is_too_much(answer):
        buys = f"Only about {money(best.cost)} of the {exact_money(dollars)} can be spent. It buys"
    else:
        buys = f"From {start}, {exact_money(dollars)} buys"
    return f"{buys} {purchases(best)}. {effect(answer)}"


def _in_brief(answer: Answer) -> str:
    """What the money does. The steps say what it buys."""
    best, dollars = answer.best, exact_money(answer.question.dollars)
    if not best.units.any():
        return nothing_bought(answer)
    if is_too_much(answer):
        return f"Only about {money(best.cost)} of the {dollars} can be spent. {effect(answer)}"
    units = listed(list(dict.fromkeys(plural(line.action.unit) for line in best.lines)))
    on = "" if answer.keep else f" on {units}"
    return effect(answer, f"Spent{on} from {day_month(answer.question.start)}, {dollars}")


def headline(answer: Answer) -> str:
    if not answer.keep:
        return _in_brief(answer)
    aim, then = answer.question.aim, answer.september
    assert then is not None
    pairs = [[estimate(mix, aim, way).median for mix in (then, answer.best)] for way in answer.ways]
    # The least of the ways of counting, rounded down.
    times = int(min(later / now if now > 0 else 10 * (later > 0) for later, now in pairs))
    more = f"about {times} times as much"
    if not 2 < times < 10:
        more = "far more" if times >= 10 else "about twice as much" if times == 2 else "more"
    or_more = ", or more" * (2 <= times < 10)
    small = estimate(then, aim, lead_way(answer))
    still = f", though still prevent {amount(small, aim)}" * (small.median < 1 and aim != "people")
    advice = f"Keep the money for September if you can: it would do {more} then{or_more}{still}."
    return f"{advice} {_in_brief(answer)}"


def title(answer: Answer) -> str:
    """One line, for a slide."""
    dollars = exact_money(answer.question.dollars)
    if answer.keep:
        return f"{dollars} would do more if it were kept for September"
    if not answer.best.units.any():
        return nothing_bought(answer).split(". ")[0].removesuffix(".")
    return f"{dollars} would vaccinate {amount(estimate(answer.best, 'people'), 'people', 'more ')}"


def cautions(answer: Answer) -> list[str]:
    """The gravest first."""
    question, found = answer.question, []
    labels = {x.id: x.label for x in answer.market.offers.actions}
    for key, mix in (("fixed", answer.best), ("mine", answer.mine)):
        for name, units in getattr(question, key).items():
            if mix and mix.mix[name] < units:
                found.append(
                    f"{labels[name]}: only {mix.mix[name]:,} of the {units:,} that you "
                    f"{'fixed' if key == 'fixed' else 'put in your mix'} can be done, with the "
                    f"{'money, staff, ' * (key == 'fixed')}time and people that there are."
                )
    if question.focus and not any(x.action.kind == "clinic" for x in answer.best.lines):
        found.append(
            "Even in the areas at highest risk, other actions do more than clinic days. To hold "
            "some anyway, fix their number; the schedule then names their areas."
        )
    if question.focus and question.focus.invented:
        found.append("The areas are invented, to try the page on.")
    if is_too_much(answer):
        hours = question.staff_hours
        limit = "The weeks, and the people to reach, run"
        if hours is not None and answer.best.staff_hours >= 0.9 * hours:
            limit = "Staff hours run"
        elif answer.best.extra_doses.sum() >= 0.9 * answer.market.offers.pool.spare_doses:
            limit = "The vaccine runs"
        elif 0 in question.fixed.values():
            limit = "What is not forbidden runs"
        found.append(f"{limit} out before the money.")
    region = question.scenario.place
    if region.document.id not in ("influenza", "covid") and not question.menu.changes:
        found.append(f"The prices and turnouts were not made for {region.document.in_sentence}.")
    found.append(ROUGH)
    if region.population < twin_needs(region):
        found.append("In a place this small, luck matters, and these ranges leave it out.")
    return found
