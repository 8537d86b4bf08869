"""The report for a scarce vaccine: what the plan needs, and what is lost if staff fall short."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from model.budget.figures import SCARCE_PRICES
from model.budget.needs import Needs
from model.dates import day_month, full_date
from model.rollout.running import twin_needs
from vaxdash.budget import charts
from vaxdash.budget.reports import tables, words
from vaxdash.budget.reports.base import BudgetReport, common
from vaxdash.budget.reports.words import two_figures
from vaxdash.budget.view import BudgetView
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import NOT_A_FORECAST, KeyFigure
from vaxdash.reporting.tables import Table
from vaxdash.rollout.links import changed_values
from vaxdash.rollout.reports.cautions import too_late
from vaxdash.rollout.words import place_outcome

ROUGH = (
    "These figures are rough, and are for every dose, whoever gives it or pays for it. The cost "
    "includes the vaccine."
)
LUCK = "In a place this small, luck matters, and the range of what is lost leaves it out."
LIMITS = (
    "Every dose is priced and staffed as at a mass clinic. Pharmacies and hospitals would give "
    "many of them.",
    "The cost of a dose is that of the United States in 2020–21, in today's dollars.",
    "Clinics are taken to be full, and staff to be spread evenly over the week.",
    "Staff who fall short delay doses, and nobody gives up waiting.",
)


def outcome_of(needs: Needs) -> str:
    outcome = place_outcome(needs.scenario.place)
    return outcome if outcome in ("deaths", "admissions") else "illnesses"


def headline(needs: Needs) -> str:
    if not needs.weeks:
        return "This plan gives no doses, so it needs no clinics, staff or money."
    doses, days, hours = (
        two_figures(needs.total(x)) for x in ("doses", "clinic_days", "staff_hours")
    )
    busiest = two_figures(needs.busiest("staff_hours"))
    return (
        f"This plan gives about {doses:,} doses. That takes about {days:,} "
        f"{words.plural('clinic day', days)}, {hours:,} staff hours and "
        f"{words.money(needs.total('cost'))}. The busiest week needs about {busiest:,} staff hours."
    )


def how_far(needs: Needs) -> str:
    """What the dollars pay for."""
    dollars, cost = needs.question.dollars, needs.total("cost")
    if dollars >= cost:
        return f"{words.exact_money(dollars)} pays for all of it."
    spent = accumulate(week.cost for week in needs.weeks)
    last = next(
        (x for x, so_far in zip(needs.weeks, spent, strict=True) if so_far > dollars),
        needs.weeks[-1],
    )
    doses = two_figures(dollars // needs.question.menu.prices["dose_in_all"])
    if not doses:
        return f"{words.exact_money(dollars)} is too little for one dose."
    return (
        f"{words.exact_money(dollars)} pays for about {doses:,} doses, and runs out in the week "
        f"from {day_month(last.first_day)}."
    )


def figures(needs: Needs) -> list[KeyFigure]:
    hours = (needs.total("staff_hours"), needs.busiest("staff_hours"))
    in_all, busiest = (words.rough(needs.hours_range(x)) for x in hours)
    return [
        KeyFigure("Doses", None, exact=f"{two_figures(needs.total('doses')):,}"),
        KeyFigure("Clinic days", None, exact=f"{two_figures(needs.total('clinic_days')):,}"),
        KeyFigure("Staff hours in all", in_all),
        KeyFigure("Staff hours in the busiest week", busiest),
        KeyFigure("Cost, with the vaccine", None, exact=words.money(needs.total("cost"))),
    ]


def schedule(needs: Needs) -> Table:
    rows = [
        (x.first_day, x.doses, x.clinic_days, two_figures(x.staff_hours), two_figures(x.cost))
        for x in needs.weeks
    ]
    hours = needs.hours_a_clinic_day
    note = (
        f"A clinic day is {hours:,.6g} staff hours, and gives about "
        f"{two_figures(hours * needs.doses_an_hour):,} doses. Weeks start on Sunday."
    )
    columns = ["Week from", "Doses", "Clinic days", "Staff hours", "Cost, $"]
    return Table("Schedule by week", columns, rows, note)


def scarce_stages(view: BudgetView, needs: Needs) -> Iterator[BudgetReport]:
    scenario, hours = needs.scenario, needs.question.staff_hours
    supply = (
        f"{scenario.weekly_doses:,} doses a week" if scenario.supply == "weekly" else "as delivered"
    )
    settings = [
        ("First doses", full_date(scenario.rollout_date)),
        ("Supply", supply),
        ("Uptake", share_text(scenario.uptake)),
        ("Staff hours a week", "enough" if hours is None else f"{hours:,}"),
    ]
    if others := changed_values(scenario).keys() - {"rollout_date", "weekly_doses", "uptake"}:
        settings.append(("Other keys changed", ", ".join(sorted(others))))
    shared, weekly = common(view, settings), schedule(needs)
    summary = "; ".join(f"{name}: {value}" for name, value in settings) + "."
    note, said = f"{shared['setting'].label}. {summary}", [headline(needs)]
    if needs.weeks and hours is not None:
        enough = hours >= needs.busiest("staff_hours")
        said.append(f"Your {hours:,} hours a week are {'enough' if enough else 'too few'}.")
    if needs.weeks and view.has_dollars:
        said.append(how_far(needs))
    prices = tables.prices_table(needs.question.menu, list(SCARCE_PRICES), with_actions=False)
    report = BudgetReport(
        **shared,
        headline=" ".join(said),
        caveat=f"{NOT_A_FORECAST} Staff hours range from the fastest vaccinators to the slowest.",
        figures=figures(needs),
        summary=summary,
        limits=LIMITS,
        cautions=[
            ROUGH,
            *[LUCK]
            * (
                view.region.document.kind != "paper"
                and view.region.population < twin_needs(view.region)
            ),
        ],
        charts=[charts.staff_chart(needs, note, weekly)] if needs.weeks else [],
        tables=[prices],
        pending={"shortfall": "What is lost if staff fall short"} if needs.weeks else {},
        schedule=weekly,
        prices=prices,
    )
    yield report
    if report.pending:
        lost = [charts.shortfall_chart(needs, outcome_of(needs), note)]
        # Without this, a late vaccine would read as "staff hardly matter".
        late = [
            f"{why} With an earlier one, more would be lost if staff fell short."
            for why in filter(None, map(too_late, needs.run([scenario])))
        ]
        cautions = [*late, *report.cautions]
        yield replace(report, charts=[*report.charts, *lost], cautions=cautions, pending={})
