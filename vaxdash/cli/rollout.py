"""`vaxdash run`, `optimize` and `brief`."""

from pathlib import Path
from typing import Annotated

import typer

from model.errors import InputError
from model.rollout import search
from model.summary import Interval
from vaxdash import assumptions
from vaxdash.cli.common import (
    Json,
    ScenarioFile,
    Set,
    check_writable,
    print_json,
    progress_bar,
    show,
    write_file,
)
from vaxdash.estimates import Units
from vaxdash.importers.scenario_file import scenario_values
from vaxdash.pins import baseline_name
from vaxdash.reports.base import counted_period
from vaxdash.reports.order import order_report
from vaxdash.reports.overview import headline
from vaxdash.service import Service
from vaxdash.tables import Cell, Table
from vaxdash.view import MEASURE_LABELS, View


def run(file: ScenarioFile = None, settings: Set = None, as_json: Json = False) -> None:
    """Run one plan beside no vaccine."""
    service, units = Service(), Units()
    scenario = service.scenario(scenario_values(file, settings or ()))
    [result] = service.run([scenario])
    if as_json:
        return print_json(result.to_dict())
    arms = (result.baseline, result.plan)
    rows: list[list[Cell]] = [
        [label, *(units(Interval.of(arm.total(name))) for arm in arms), units(result.averted(name))]
        for name, label in MEASURE_LABELS.items()
    ]
    for name, label in (("deaths", "Peak weekly deaths"), ("beds", "Peak beds")):
        rows.append([label, *(units(Interval.of(arm.peak(name))) for arm in arms), None])
    if scenario.hospital_capacity is not None:
        days = (units(Interval.of(arm.days_over_capacity)) for arm in arms)
        rows.append(["Days over capacity", *days, None])
    show(
        headline(result, units),
        Table("", [counted_period(result), baseline_name(scenario), "This plan", "Averted"], rows),
        "Doses: {delivered:,} delivered, {first:,} first, {second:,} second.".format(
            **result.doses
        ),
        assumptions.chart_note(scenario),
        f"{assumptions.NOT_A_FORECAST} {assumptions.interval_words(scenario)}",
        *result.notes(),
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
        threads = service.settings.threads
        found, preset = search.search(scenario, objective, threads=threads, progress=progress)
    best = search.score(scenario, objective, found, preset, service.run)
    if as_json:
        return print_json(best.to_dict())
    report = order_report(View(scenario, {**View.of(scenario).choices, "measure": objective}), best)
    show(report.headline, *report.tables, report.caveat)


def brief(
    out: Annotated[Path, typer.Option(help="The file to write: .html, .xlsx or .csv.")],
    file: ScenarioFile = None,
    settings: Set = None,
    hub: Annotated[
        bool, typer.Option("--hub", help="Write the .csv in the Scenario Modeling Hub's layout.")
    ] = False,
    link: Annotated[
        str, typer.Option(help="Brief on what this vaxdash link shows, pinned plans included.")
    ] = "",
) -> None:
    """Write a briefing file."""
    from vaxdash.exports.files import WRITERS
    from vaxdash.pages.registry import report_for_link

    kind = out.suffix.lower().removeprefix(".")
    if kind not in ("html", "xlsx", "csv"):
        deck = " The deck needs a browser: use Briefing on the page." if kind == "pptx" else ""
        raise InputError({"--out": f"Give a name that ends in .html, .xlsx or .csv.{deck}"})
    if hub and kind != "csv":
        raise InputError({"--hub": "The Hub's layout is CSV. Give a name that ends in .csv."})
    check_writable(out)
    report, address = report_for_link(Service(), link, scenario_values(file, settings or ()))
    write_file(out, WRITERS["hub" if hub else kind](report, address))
    show(report.headline, f"Wrote {out}")
