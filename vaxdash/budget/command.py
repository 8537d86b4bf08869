"""`vaxdash budget`."""

from pathlib import Path
from typing import Annotated

import typer

from model.budget.question import AIMS, COUNTS
from model.errors import InputError
from vaxdash.budget.kept import keep
from vaxdash.budget.price_file import write_prices
from vaxdash.budget.reports.whole import budget_document, budget_report
from vaxdash.budget.view import is_region_file, view_with_file
from vaxdash.importers.scenario_file import scenario_values
from vaxdash.reporting.writers.csv_files import table_csv
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.services.links import LOCAL_SITE, write_query
from vaxdash.services.service import Service
from vaxdash.ui.terminal import (
    Json,
    Set,
    check_writable,
    option,
    pairs,
    print_json,
    show,
    write_file,
)

Text = str | None
Units = list[str] | None


def budget(
    region: Annotated[Text, option("A region's id or file.", "REGION")] = None,
    dollars: Annotated[Text, option("What can be spent.", "N")] = None,
    start: Annotated[Text, option("When you begin, such as 2026-09-01.", "DATE")] = None,
    aim: Annotated[Text, option(f"One of {', '.join(AIMS)}.", "AIM")] = None,
    count: Annotated[Text, option(f"Whose protection counts: {', '.join(COUNTS)}.", "WAY")] = None,
    staff_hours: Annotated[
        Text, option("The most, in all; for a pandemic, each week.", "N")
    ] = None,
    fix: Annotated[Units, option("Units that the mix must have; 0 forbids.", "ACTION=N")] = None,
    mine: Annotated[Units, option("Units of a mix to set beside the best.", "ACTION=N")] = None,
    where: Annotated[Text, option("Where clinic days go: anywhere, or top.", "WHERE")] = None,
    prices: Annotated[Path | None, option("Your own prices and actions.", "FILE")] = None,
    keeping: Annotated[
        bool, typer.Option("--keep", help="Keep these dollars and prices with the region.")
    ] = False,
    out: Annotated[Path | None, option("Write the report: .html, .xlsx or .csv.", "FILE")] = None,
    schedule: Annotated[Path | None, option("Write the schedule as CSV.", "FILE")] = None,
    template: Annotated[Path | None, option("Write the prices as CSV, to edit.", "FILE")] = None,
    settings: Set = None,
    as_json: Json = False,
) -> None:
    """Find what to do with a budget; or, for a scarce vaccine, what a plan needs."""
    kind = out.suffix.lower().removeprefix(".") if out else "html"
    if kind not in ("html", "xlsx", "csv"):
        raise InputError({"--out": "Give a name that ends in .html, .xlsx or .csv."})
    for path in filter(None, (out, schedule, template)):
        check_writable(path)
    flags = {"region": region, "dollars": dollars, "start": start, "aim": aim, "count": count}
    flags |= {"staff_hours": staff_hours, "where": where}
    given = scenario_values(None, settings or ()) | {
        k: x for k, x in flags.items() if x is not None
    }
    for key, flag, units in (("fixed", "--fix", fix), ("mine", "--mine", mine)):
        if units:
            given[key] = dict(pairs(flag, units, "ACTION"))
    if keeping and is_region_file(region):
        raise InputError({"--keep": "Prices are kept only with a saved region, not with a file."})
    service = Service()
    view = view_with_file(service, given, prices)
    if keeping:
        amount = view.question.dollars if view.has_dollars else None
        keep(
            service,
            service.region(view.region.id),
            dollars=amount,
            prices=view.question.menu.changes,
        )
    if template:
        write_file(template, write_prices(view.question.menu))
    if as_json and not (out or schedule):
        return print_json(budget_document(view))
    report = budget_report(view)
    if out:
        write_file(out, WRITERS[kind](report, f"{LOCAL_SITE}budget?{write_query(report.link)}"))
    if schedule:
        write_file(schedule, table_csv(report.schedule, report))
    if as_json:
        return print_json(budget_document(view))
    shown = [x for x in report.tables if x is not report.prices]
    show(*view.notices, report.context, report.headline, *report.warnings, report.figure_table())
    for table in shown:
        if len(table.columns) == 1:
            show(table.title, *(f"  {row[0]}" for row in table.rows), "")
        elif table.rows:
            show(table.title, table)
    for chart in report.charts:
        show(chart.title, chart.table())
    show(report.caveat, *(f"Wrote {path}" for path in (out, schedule, template) if path))
