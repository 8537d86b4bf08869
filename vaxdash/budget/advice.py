"""The budget's answer in brief, for the home page and the council's briefing."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from model.budget.answer import Answer
from model.budget.needs import Needs
from model.dates import day_month
from model.region import Region
from vaxdash.budget import charts
from vaxdash.budget.reports import scarce, season, words
from vaxdash.budget.reports.base import BudgetReport
from vaxdash.budget.reports.whole import stages
from vaxdash.budget.view import BudgetView
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.report import KeyFigure
from vaxdash.reporting.tables import Table
from vaxdash.services.service import Service


class Bars(NamedTuple):
    title: str
    what: str
    labels: list[str]
    values: list[Estimate]


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice:
    """Every word and figure is the Budget page's own."""

    view: BudgetView
    answer: Answer | Needs
    dollars: float
    is_default: bool  # no dollars were given or kept
    start: date
    cost: float
    staff_hours: float
    title: str  # one line, for a slide
    headline: str
    steps: list[str]
    effect: str
    timing: str  # now against next September
    keep: bool
    caution: str
    figures: list[KeyFigure]
    link: dict[str, Any]

    @cached_property
    def report(self) -> BudgetReport:
        return list(stages(self.view, self.answer))[-1]

    @property
    def tables(self) -> list[Table]:
        """For an appendix."""
        found = [x for x in self.report.tables if x is not self.report.schedule]
        return [self.report.schedule, *found] if self.report.schedule.rows else found

    @cached_property
    def chart(self) -> Chart:
        """The same money by start date; or a scarce vaccine's staff hours by week."""
        if isinstance(self.answer, Needs):
            return charts.staff_chart(
                self.answer, self.view.region.label, scarce.schedule(self.answer)
            )
        return charts.waiting_chart(self.answer, season.note(self.answer, self.view.region.label))

    @property
    def bars(self) -> Bars:
        """The chart's figures, to be drawn by another program."""
        answer = self.answer
        if isinstance(answer, Needs):
            labels = [day_month(week.first_day) for week in answer.weeks]
            hours = [words.rough(answer.hours_range(week.staff_hours)) for week in answer.weeks]
            return Bars(self.chart.title, "Staff hours a week", labels, hours)
        aim, mixes = answer.question.aim, charts.dated_mixes(answer)
        values = [words.estimate(mix, aim) for mix in mixes.values()]
        return Bars(self.chart.title, f"{charts.measure(aim)}, by start date", list(mixes), values)


def advice(
    service: Service, region: Region, dollars: float | str | None = None, start: date | None = None
) -> Advice:
    """With the prices, and by default the dollars, that are kept with the region."""
    given = {"region": region, "dollars": dollars, "start": start if region.is_seasonal else None}
    view = BudgetView.read(service, {key: x for key, x in given.items() if x is not None})
    answer, question = view.answer(), view.question
    shared: dict[str, Any] = {"view": view, "answer": answer, "link": view.values()}
    shared |= {"dollars": question.dollars, "is_default": not view.has_dollars}
    if isinstance(answer, Needs):
        cost, days = answer.total("cost"), words.two_figures(answer.busiest("clinic_days"))
        return Advice(
            **shared,
            start=question.scenario.rollout_date,
            cost=cost,
            staff_hours=answer.total("staff_hours"),
            title=f"Giving every dose would cost about {words.money(cost)}",
            headline=scarce.headline(answer),
            steps=[f"Be ready to hold about {days:,} {words.plural('clinic day', days)} a week."],
            effect=scarce.how_far(answer) if view.has_dollars else "",
            timing="",
            keep=False,
            caution=scarce.ROUGH,
            figures=scarce.figures(answer),
        )
    return Advice(
        **shared,
        start=question.start,
        cost=answer.best.cost,
        staff_hours=answer.best.staff_hours,
        title=words.title(answer),
        headline=words.headline(answer),
        steps=words.steps(answer),
        effect=words.effect_in_full(answer),
        timing=words.timing(answer),
        keep=answer.keep,
        caution=words.ROUGH,
        figures=season.figures(answer),
    )
