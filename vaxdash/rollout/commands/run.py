"""`vaxdash run` and `optimize`."""

from typing import Annotated

import typer

from model.rollout.analyses import search
from model.summary import Interval
from vaxdash.importers.scenario_file import scenario_values
from vaxdash.reporting.estimates import Units, alike
from vaxdash.reporting.report import NOT_A_FORECAST
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.answer import answer
from vaxdash.rollout.reports.base import counted_period
from vaxdash.rollout.reports.order import Orders, order_report, search_both_ways
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import MEASURE_LABELS
from vaxdash.services.service import Service
from vaxdash.ui.terminal import (
    Json,
    ScenarioFile,
    Set,
    print_json,
    progress_bar,
    show,
)


def run(file: ScenarioFile = None, settings: Set = None, as_json: Json = False) -> None:
    """Run one plan beside no vaccine, or no more doses."""
    service, units = Service(), Units()
    scenario = service.scenario(scenario_values(file, settings or ()))
    [result] = service.run([scenario])
    if as_json:
        return print_json(result.to_dict())
    arms = (result.baseline, result.plan)
    rows: list[list[Cell]] = [
        [
            label,
            *alike(units(Interval.of(arm.total(name))) for arm in arms),
            units(result.averted(name)),
        ]
        for name, label in MEASURE_LABELS.items()
    ]
    for name, label in (("deaths", "Peak weekly deaths"), ("beds", "Peak beds")):
        rows.append([label, *alike(units(Interval.of(arm.peak(name))) for arm in arms), None])
    if scenario.hospital_capacity is not None:
        days = (units(Interval.of(arm.days_over_capacity)) for arm in arms)
        rows.append(["Days over capacity", *days, None])
    found, setting = answer(scenario, units, service.run), assumptions.setting_of(scenario.place)
    cautions = [*setting.warnings, *found.cautions]
    if has_two_doses(scenario.place) and scenario.dose_policy == "single_dose":
        cautions = [*setting.warnings, *policy_words(scenario, service.run, found.measure)]
    doses = "Doses: {delivered:,} delivered, {first:,} "
    doses += "first, {second:,} second." if has_two_doses(scenario.place) else "given."
    direct = result.direct_share(found.measure.outcome)
    show(
        setting.line,
        found.headline,
        *cautions,
        Table("", [counted_period(result), baseline_name(scenario), "This plan", "Averted"], rows),
        *([f"Direct protection is {direct:.0%} of what is averted."] if direct is not None else []),
        doses.format(**result.doses),
        assumptions.chart_note(scenario),
        f"{NOT_A_FORECAST} {assumptions.interval_words(scenario)}",
        *(f"Assumed: {sentence}" for sentence in setting.assumed),
        *([assumptions.PAPER_TIMING] if scenario.dose_timing == "paper" else []),
        *(note for note in result.notes() if note not in cautions),
    )


def optimize(
    file: ScenarioFile = None,
    settings: Set = None,
    objective: Annotated[str, typer.Option(help=f"One of {', '.join(MEASURE_LABELS)}.")] = "deaths",
    as_json: Json = False,
) -> None:
    """Search for the best order of groups."""
    service = Service()
    scenario = service.scenario(scenario_values(file, settings or ()))
    with progress_bar("Searching") as progress:
        found = search_both_ways(scenario, objective, service.settings.threads, progress)
    if as_json:
        best = search.score(scenario, objective, found.found, found.preset, service.run)
        return print_json(best.to_dict() | {"priority_by_direct_protection": found.surer})
    view = View(scenario, {**View.of(scenario).choices, "measure": objective})
    report = order_report(Orders(view, found, service.run))
    tables = [*report.tables, report.charts[0].table()]
    show(report.context, report.headline, *report.warnings, *tables, report.caveat)
