"""The paper's main figure, for the current settings."""

from dataclasses import replace
from functools import partial
from itertools import product

from model.dates import day_month, month_later
from model.rollout.analyses.comparison import variant, with_two_doses
from model.rollout.inputs.priority import PRIORITY_LABELS
from model.rollout.inputs.scenario import PROTECTION_LABELS, Scenario
from model.rollout.running import Runner
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import Stages
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.charts import paper
from vaxdash.rollout.charts.weekly import Curve, Weekly
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.base import counted_period, rollout_report, weekly_chart
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure

UPTAKES = (0.5, 0.7, 0.9)


def both_starts(scenario: Scenario) -> list[Scenario]:
    """The plan, and the same a month later if that is within the period."""
    later = variant(scenario, rollout_date=month_later(scenario.rollout_date))
    return [scenario, later] if later else [scenario]


def marks_text(starts: list[Scenario]) -> str:
    marks = zip(("Circles", "Triangles"), starts, strict=False)
    return " ".join(f"{mark}: start {day_month(each.rollout_date)}." for mark, each in marks)


def paper_stages(view: View, run: Runner) -> Stages:
    scenario, units = view.scenario, view.units
    plans = {
        f"Two doses from {day_month(each.rollout_date)}": (look, with_two_doses(each))
        for each, look in zip(both_starts(scenario), (base.THIS_PLAN, base.LATER), strict=False)
    }
    single = f"Single dose from {day_month(scenario.rollout_date)}"
    plans[single] = (base.OTHER_POLICY, scenario.replace(dose_policy="single_dose"))
    found = run([each for _, each in plans.values()])
    curves = [Curve(baseline_name(scenario), base.NO_VACCINE, found[0].baseline, banded=True)] + [
        Curve(name, look, result.plan, banded=True)
        for (name, (look, _)), result in zip(plans.items(), found, strict=True)
    ]
    weekly = weekly_chart(
        "B. Weekly deaths by start and dose policy",
        Weekly(scenario, curves, "deaths", units),
        ("rollout_date", "dose_policy"),
    )
    report = rollout_report(
        view,
        title="The paper's main figure, with these settings",
        headline="The paper's main figure, with these settings.",
        cautions=policy_words(scenario, run, Measure("deaths", units)),
        charts=[weekly],
        results=dict(zip(plans, found, strict=True)),
        pending={"panel-a": "A. Deaths prevented, by vaccine, uptake, priority and date"},
    )
    yield report
    averted = _panel_a(view, run)
    headline = f"{averted.title.removeprefix('A. ')}."
    yield replace(report, headline=headline, charts=[averted, weekly], pending={})


def _panel_a(view: View, run: Runner) -> Chart:
    scenario, units, starts = view.scenario, view.units, both_starts(view.scenario)
    plans = [
        start.replace(protection=protection, uptake=uptake, priority=priority)
        for protection, uptake, priority, start in product(
            PROTECTION_LABELS, UPTAKES, PRIORITY_LABELS, starts
        )
    ]
    results = run(plans)
    averted = [units(result.averted()) for result in results]
    least, most = (pick(averted, key=lambda cell: cell.median) for pick in (min, max))
    what = f"Deaths averted{units.per}"
    title = (
        f"Depending on the vaccine, uptake, priority and date, vaccination would prevent from "
        f"{least.value} to {most.value} deaths{units.per}"
    )
    cells, rows = {}, list[list[Cell]]()
    for plan, estimate in zip(plans, averted, strict=True):
        against, uptake = PROTECTION_LABELS[plan.protection], share_text(plan.uptake)
        priority, day = PRIORITY_LABELS[str(plan.priority)], plan.rollout_date
        panel = f"Protects against {against.lower()}" + " (hybrid)" * (plan.protection == "hybrid")
        cells[paper.Cell(panel, f"{uptake} uptake", priority, day_month(day))] = estimate
        rows.append([against, uptake, priority, day, estimate])
    return Chart(
        "panel-a",
        f"A. {title}",
        f"{marks_text(starts)} Counted {counted_period(results[0])}. "
        f"Lines cover {assumptions.interval_label(scenario)}.",
        assumptions.chart_note(scenario, ("protection", "uptake", "priority", "rollout_date")),
        partial(paper.priorities_by_date, cells, f"Deaths prevented{units.per}"),
        lambda: Table(what, ["Protects against", "Uptake", "Priority", "Start", what], rows),
    )
