"""The budget's tables: the schedule, mixes side by side, the whole campaign, and every price."""

from collections.abc import Iterator
from itertools import cycle, islice
from math import ceil
from typing import Any

from model.budget.answer import Answer
from model.budget.costs import Case
from model.budget.figures import ACTION_SPECS, PRICE_SPECS, Dollars, Rough, Triangle
from model.budget.menu import Menu
from model.budget.mixes import Mix
from model.fields import Share, Spec
from model.summary import Interval
from vaxdash.budget.reports import words
from vaxdash.budget.reports.words import rough, two_figures
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.tables import Cell, Table

_SHOWN = ("cost", "staff_hours", "doses", "extra", "reach", "lead_days", "weekly")


def schedule(answer: Answer) -> Table:
    focus = answer.question.focus
    areas = cycle(focus.names if focus else ())
    rows: list[list[Cell]] = []
    for line in answer.best.schedule():
        action = line.action
        sent = islice(
            areas, min(line.units, len(focus.names)) if focus and action.kind == "clinic" else 0
        )
        rows.append(
            [
                line.first_week,
                action.label,
                line.units,
                words.plural(action.unit, line.units),
                *(["; ".join(sent)] if focus else []),
                round(two_figures(line.doses)) if action.gives_doses else 0,
                round(two_figures(line.extra_people)),
                ceil(two_figures(line.staff_hours)),
                two_figures(line.cost),
            ]
        )
    columns = ["Week from", "Action", "How many", "Of what", *["Areas"] * bool(focus)]
    columns += ["Doses that we give", "More people vaccinated", "Staff hours", "Cost, $"]
    note = (
        "The figures are rounded averages, so bring spare doses. The weeks before the "
        "first are for getting ready. People who are reminded go to their own provider over the "
        "next three weeks. Costs include the department's share of the vaccine."
    )
    note += " Areas take turns, from the highest risk down." * bool(focus)
    return Table("Schedule by week", columns, rows, note)


def _effects(mix: Mix, outcome: str) -> list[Cell]:
    return [
        words.estimate(mix, "people"),
        *(words.estimate(mix, outcome, way) for way in words.WAY_LABELS),
    ]


def _effect_columns(outcome: str) -> list[str]:
    noun = words.NOUNS[outcome].capitalize()
    ways = ("directly", "in all")
    return ["More people vaccinated", *(f"{noun} prevented {way}" for way in ways)]


def alone(answer: Answer) -> Table:
    outcome, actions = words.lead_outcome(answer), answer.market.offers.actions
    rows = [
        [
            x.label,
            mix.mix[x.id],
            two_figures(mix.cost),
            two_figures(mix.staff_hours),
            *_effects(mix, outcome),
        ]
        for x, mix in zip(actions, answer.alone.values(), strict=True)
    ]
    columns = ["Action", "Units", "Cost, $", "Staff hours", *_effect_columns(outcome)]
    return Table(
        "Each action alone, with all the money that it can use", columns, rows, words.ALL_MEANS
    )


def side_by_side(answer: Answer, mine: Mix) -> Table:
    outcome = words.lead_outcome(answer)
    rows = [
        [
            f"{name}: {words.purchases(mix) or 'nothing'}",
            two_figures(mix.cost),
            two_figures(mix.staff_hours),
            *_effects(mix, outcome),
        ]
        for name, mix in (("The best mix", answer.best), ("Your mix", mine))
    ]
    over = mine.cost - answer.question.dollars
    note = f"Your mix costs about {words.money(over)} more than the budget." if over > 0.01 else ""
    columns = ["Mix", "Cost, $", "Staff hours", *_effect_columns(outcome)]
    return Table("Your mix beside the best one", columns, rows, note)


def case_sentences(case: Case, is_usual_season: bool) -> str:
    if not case.doses.any():
        return "The campaign gives no doses."
    direct = Interval.of(case.saved_directly.sum(axis=0))
    saved, days = Interval.of(case.saved), rough(Interval.of(case.work_days))
    season = "In a usual season, the" if is_usual_season else "The"
    return (
        f"{season} whole campaign gives about {two_figures(case.doses.sum()):,} doses, which cost "
        f"about {words.money(case.cost.sum())}, whoever pays. It should save about "
        f"{words.money(saved.median)} in medical costs, though it could be "
        f"{words.money(saved.lo)} to {words.money(saved.hi)}, and about {days.value} work days. "
        f"Counting only those who are vaccinated, it saves about {words.money(direct.median)} and "
        f"{rough(Interval.of(case.work_days_directly)).value} work days. These savings go to "
        "patients, insurers and employers, not to the department."
    )


def case_table(case: Case) -> Table:
    rows: list[list[Cell]] = []
    for name, groups in (case.bands | {"All ages": slice(None)}).items():
        ratio = case.for_a_life_year(groups)
        rows.append(
            [
                name.replace("-", "–"),
                two_figures(case.doses[groups].sum()),
                two_figures(case.cost[groups].sum()),
                rough(Interval.of(case.saved_directly[groups].sum(axis=0))),
                rough(Interval.of(case.life_years[groups].sum(axis=0)), words.TENTH),
                ratio and rough(ratio),
            ]
        )
    columns = ["Ages", "Doses", "Cost, $", "Medical costs saved, $", "Life-years gained"]
    note = (
        "Direct protection only. The last column is the cost less the medical costs saved, though "
        "different people pay and save; below zero, the savings are the larger. It counts deaths "
        "prevented and nothing for illness, and is no verdict on what a life is worth."
    )
    return Table(
        "The whole campaign by age", [*columns, "Net cost for each life-year, $"], rows, note
    )


def figure_text(spec: Spec, value: Any) -> str:
    if isinstance(spec, Rough) and isinstance(value, Triangle):
        low, likely, high = (figure_text(spec.each, x) for x in value)
        return likely if low == high else f"{likely} ({low} to {high})"
    if isinstance(spec, Share):
        return share_text(value)
    return words.exact_money(value) if isinstance(spec, Dollars) else f"{value:,.6g}"


def _price_rows(menu: Menu, prices: list[str], with_actions: bool) -> Iterator[list[Cell]]:
    for name, action in menu.actions.items() if with_actions else ():
        for key in _SHOWN:
            spec, mark = ACTION_SPECS[key], " †" * menu.is_assumed(name, key)
            source = menu.source(name, key) if key == "doses" or menu.is_own(name, key) else ""
            value = figure_text(spec, getattr(action, key))
            yield [f"{action.name}: {words.in_sentence(spec.label)}", value + mark, source]
    for key in prices:
        spec, mark = PRICE_SPECS[key], " †" * menu.is_assumed(None, key)
        yield [spec.label, figure_text(spec, menu.prices[key]) + mark, menu.source(None, key)]


def prices_table(menu: Menu, prices: list[str], with_actions: bool = True) -> Table:
    note = "† An assumption, or a figure that was not rechecked. Dollars are those of August 2026."
    rows = list(_price_rows(menu, prices, with_actions))
    return Table("Prices and turnout", ["Figure", "Value", "Source"], rows, note)
