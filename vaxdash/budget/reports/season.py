"""The report for a season: what to do with the money, and how sure that is."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from model.budget.answer import Answer
from model.budget.figures import PRICE_SPECS, SCARCE_PRICES
from model.budget.question import AIMS, COUNTS
from model.dates import full_date
from model.summary import Interval
from vaxdash.budget import charts
from vaxdash.budget.reports import tables, words
from vaxdash.budget.reports.base import BudgetReport, common
from vaxdash.budget.reports.doubts import what_would_change
from vaxdash.budget.view import BudgetView
from vaxdash.reporting.report import NOT_A_FORECAST, KeyFigure
from vaxdash.reporting.tables import Table
from vaxdash.rollout.links import changed_values

SEASON_PRICES = [key for key in PRICE_SPECS if key not in SCARCE_PRICES]
CAVEAT = (
    f"{NOT_A_FORECAST} Ranges hold 95% of possible seasons, vaccines and turnouts. They are of the "
    "expected effect, and leave out luck, which is far larger: nobody could see so few in a count."
)
LIMITS = (
    "The trials of reminders and school clinics were in autumn, and for influenza. The response in "
    "winter, and for COVID-19, is assumed.",
    "No US cost or turnout was found for a community clinic day or a visit to senior housing. "
    "Those assumptions decide how the clinics rank.",
    "Reminders need a registry with working phone numbers. Setting one up is not priced.",
    "What is prevented by slowing the spread is far less sure than direct protection.",
    "A range can dip below zero: in some possible seasons, slowing an early wave leaves more "
    "people for a later one.",
    "People who are reached are taken to be like the other unvaccinated people of their age, and "
    "vaccine is taken to be on hand for them.",
    "Hospital stays are confirmed ones, as hospitals report them. Only this season is counted: "
    "nothing for a habit that lasts, or for trust.",
    "Money that is kept for September is assumed to buy as much then, in a usual season. Many "
    "grants cannot be carried over.",
)
LONG_PAST = timedelta(21)


def figures(answer: Answer) -> list[KeyFigure]:
    best, outcome = answer.best, words.lead_outcome(answer)
    noun, costs = words.NOUNS[outcome].capitalize(), Interval.of(best.costs)
    doubt = f"{words.money(costs.lo)} to {words.money(costs.hi)}" * (costs.hi > 1.15 * costs.lo)
    return [
        KeyFigure("Cost", None, doubt, words.cost_text(best, answer.question.dollars)),
        KeyFigure("Staff hours", None, exact=f"{words.two_figures(best.staff_hours):,}"),
        KeyFigure("More people vaccinated", words.estimate(best, "people")),
        KeyFigure(f"{noun} prevented directly", words.estimate(best, outcome, "direct")),
        KeyFigure(f"{noun} prevented, counting others too", words.estimate(best, outcome)),
    ]


def _settings(answer: Answer) -> list[tuple[str, str]]:
    question, focus = answer.question, answer.question.focus
    hours, labels = question.staff_hours, {x.id: x.label for x in answer.market.offers.actions}
    rows = [
        ("Budget", words.exact_money(question.dollars)),
        ("Staff hours", "no limit" if hours is None else f"at most {hours:,}"),
        ("Start", full_date(question.start)),
        ("Aim", words.in_sentence(AIMS[question.aim])),
        ("Protection counted", words.in_sentence(COUNTS[question.count])),
        ("Prices", "with your own changes" if question.menu.changes else "the bundled ones"),
    ]
    rows += [(f"Fixed: {labels[name]}", f"{units:,}") for name, units in question.fixed.items()]
    if focus:
        risk = f"with {focus.risk:.2g} times the risk of others of their age"
        rows.append(("Clinic days go to", f"{focus.share_of_people:.0%} of residents, {risk}"))
    if changed := changed_values(question.scenario):
        rows.append(("Scenario keys changed", ", ".join(changed)))
    return rows


def note(answer: Answer, context: str) -> str:
    question = answer.question
    prices = (
        "prices that are partly your own"
        if question.menu.changes
        else "rough, partly assumed prices"
    )
    return (
        f"{context}. From {full_date(question.start)}, on top of the usual campaign, at {prices}."
    )


def cautions(answer: Answer) -> list[str]:
    found, start, today = words.cautions(answer), answer.question.start, date.today()
    if start + LONG_PAST < today <= answer.usual.end_date:
        found.insert(0, f"{full_date(start)} has passed. Move the start date to see what is left.")
    return found


def _sentences(title: str, sentences: list[str]) -> list[Table]:
    return [Table(title, [title], [[text] for text in sentences])] if sentences else []


def season_stages(view: BudgetView, answer: Answer) -> Iterator[BudgetReport]:
    settings = _settings(answer)
    shared = common(view, settings)
    footnote = note(answer, shared["setting"].label)
    steps, effect, schedule = (
        words.steps(answer),
        words.other_effect(answer),
        tables.schedule(answer),
    )
    mine = tables.side_by_side(answer, answer.mine) if answer.mine else None
    prices = tables.prices_table(answer.question.menu, SEASON_PRICES)
    alone = tables.alone(answer)
    told = [*steps, *filter(None, [effect, words.timing(answer)])]
    report = BudgetReport(
        **shared,
        headline=words.headline(answer),
        caveat=CAVEAT,
        figures=figures(answer),
        summary="; ".join(f"{name}: {value}" for name, value in settings) + ".",
        limits=LIMITS,
        cautions=cautions(answer),
        charts=[charts.alone_chart(answer, footnote)],
        tables=[*_sentences("What to do", told), schedule, *([mine] if mine else []), alone],
        pending={"waiting": "What waiting costs", "curve": "What more money buys"},
        keep=answer.keep,
        steps=steps,
        effect=" ".join(told[len(steps) :]),
        schedule=schedule,
        mine=mine,
        alone=alone,
        prices=prices,
        extra_doses=answer.best.rows(),
    )
    yield report
    changes, by_age = what_would_change(answer), tables.case_table(answer.case)
    case = tables.case_sentences(answer.case, view.region.fitted is not None)
    yield replace(
        report,
        charts=[
            charts.waiting_chart(answer, footnote),
            *report.charts,
            charts.curve_chart(answer, footnote),
        ],
        tables=[
            *report.tables,
            *_sentences("What would change the choice", changes),
            *_sentences("The case for the whole campaign", [case]),
            by_age,
            prices,
        ],
        pending={},
        changes=changes,
        case=case,
        case_by_age=by_age,
    )
