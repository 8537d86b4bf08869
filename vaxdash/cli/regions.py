"""`vaxdash regions` and `vaxdash fit`."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

import typer

from model.errors import InputError, quoted
from model.fitting import backtest as run_backtest
from model.fitting import fit as run_fit
from model.region import BUNDLED, Observed
from vaxdash.city.library import export_region, save_fit
from vaxdash.cli.common import Json, check_writable, print_json, progress_bar, show, write_file
from vaxdash.importers.scenario_file import read_file, read_region_file, with_region_file
from vaxdash.importers.series import read_series
from vaxdash.importers.text import MAX_BYTES
from vaxdash.reports.fit import backtest_sentence, backtest_table, fit_figures, fit_sentence
from vaxdash.service import Service
from vaxdash.store import SavedRegion
from vaxdash.tables import Table

app = typer.Typer(help="List, export and import saved regions.", no_args_is_help=True)


def _answer(text: str) -> Any:
    return typer.Option(help=text, show_default=False, rich_help_panel="Reading the file")


Answer = str | None


@app.command("list")
def list_regions(as_json: Json = False) -> None:
    """The bundled and saved regions."""
    found = Service().region_list()
    if as_json:
        return print_json(found)
    rows = [[each[key] for key in ("id", "revision", "name", "population")] for each in found]
    show(Table("Regions", ["Id", "Revision", "Name", "People"], rows))


@app.command("export")
def export(
    region: Annotated[str, typer.Argument(help="The region's id.")],
    out: Annotated[Path, typer.Option(help="The JSON file to write.")],
    revision: Annotated[
        int | None, typer.Option(min=1, max=10**9, help="The latest, if left out.")
    ] = None,
) -> None:
    """Write a region, with its form and fit, to one file."""
    check_writable(out)
    service = Service()
    bundled = region in BUNDLED
    saved = (
        SavedRegion(service.region(region))
        if bundled
        else service.store.saved_region(region, revision)
    )
    write_file(out, export_region(saved))
    show(f"Wrote {out}")


@app.command("import")
def import_region(file: Annotated[Path, typer.Argument(help="A region file.")]) -> None:
    """Save a region file here, as a new region."""
    region = Service().store.save_region(read_region_file(file))
    show(f"Saved {region.name} as {region.id}")


def _admissions(path: Path, answers: dict[str, Any]) -> tuple[Observed, list[str]]:
    for pair in answers.pop("rows") or ():
        column, equals, value = pair.partition("=")
        if not equals:
            raise InputError({"--rows": f"Write {quoted(pair)} as COLUMN=VALUE."})
        answers.setdefault(f"rows:{column.strip()}", []).append(value)
    answers["meaning"] = "admissions"
    series = read_series(read_file(path, MAX_BYTES), path.name, answers)
    return series.observed(answers), list(series.warnings)


def fit(
    context: typer.Context,
    region: Annotated[str, typer.Option(help="A region's id or file.")] = BUNDLED[0],
    admissions: Annotated[
        Path | None, typer.Option(help="New admissions by date. The region's own, if left out.")
    ] = None,
    until: Annotated[str | None, typer.Option(help="The last day to use, as 2021-01-14.")] = None,
    backtest: Annotated[bool, typer.Option("--backtest", help="Also score projections.")] = False,
    save: Annotated[
        bool, typer.Option("--save", help="Save a region that starts from the fit.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The same seed gives the same fit.")] = 0,
    column: Annotated[Answer, _answer("The column to read.")] = None,
    place: Annotated[list[str] | None, _answer("A place's name or code.")] = None,
    sheet: Annotated[Answer, _answer("The workbook's sheet.")] = None,
    rows: Annotated[list[str] | None, _answer("COLUMN=VALUE: the rows to use.")] = None,
    date_column: Annotated[Answer, _answer("The column of dates.")] = None,
    date_order: Annotated[Answer, _answer("month-first, day-first or year-first.")] = None,
    year: Annotated[Answer, _answer("The first date's year, if dates have none.")] = None,
    weeks: Annotated[Answer, _answer("How weeks are numbered: mmwr or iso.")] = None,
    decimal: Annotated[Answer, _answer("The decimal mark: point or comma.")] = None,
    repeats: Annotated[Answer, _answer("For a date given twice: add or last.")] = None,
    counts: Annotated[Answer, _answer("new or cumulative.")] = None,
    week_date: Annotated[Answer, _answer("Whether a date is its week's start or end.")] = None,
    as_json: Json = False,
) -> None:
    """Fit a region to hospital admissions."""
    service = Service()
    named = with_region_file({"region": region}, Path())["region"]
    source = service.region(named) if isinstance(named, str) else named
    observed, warnings = _admissions(admissions, dict(context.params)) if admissions else (None, [])
    given = (source, observed, until, seed, service.settings.threads)
    with progress_bar("Fitting") as progress:
        found = run_fit(*given, progress)
        tested = run_backtest(*given, progress) if backtest else None
    document = found.to_dict() | {"warnings": warnings}
    if tested:
        document |= {"relative_wis": tested.relative_wis, "backtest": tested.to_dict()}
    if save:
        findings = {"fit": found.model_dump(mode="json"), "backtest": document.get("backtest")}
        is_saved = isinstance(named, str) and named not in BUNDLED and not source.fitted
        document["saved_as"] = save_fit(service.store, source, findings, is_saved=is_saved).id
    if as_json:
        return print_json(document)
    show(fit_sentence(found), *(f"{x.label}: {x.estimate}" for x in fit_figures(found)))
    if tested:
        show(f"{backtest_sentence(tested)}.", backtest_table(tested))
    show(*(f"- {note}" for note in (*warnings, *found.notes)))
    if save:
        show(f"Saved as {document['saved_as']}, starting {found.last_date + timedelta(1)}")
