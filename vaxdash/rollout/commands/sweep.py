"""`vaxdash sweep`."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from model.errors import InputError
from model.fields import as_text
from model.rollout.inputs.scenario import Scenario
from vaxdash.importers.cells.text import MAX_BYTES
from vaxdash.importers.scenario_file import read_file, scenario_values, with_region_file
from vaxdash.reporting.writers.csv_files import write_csv
from vaxdash.rollout.grid import Row, read_grid
from vaxdash.rollout.sweeps import sweep_rows
from vaxdash.services.service import Service
from vaxdash.ui.terminal import (
    Json,
    Set,
    check_writable,
    print_json,
    progress_bar,
    show,
    write_file,
)


def _scenario(service: Service, row: Row, shared: dict[str, Any], folder: Path) -> Scenario:
    given = {key: value for key, value in row.values.items() if value is not None}
    try:
        return service.scenario(shared | with_region_file(given, folder))
    except InputError as error:
        raise error.within(row.where) from None


def _inputs(row: Row, scenario: Scenario, shared: dict[str, Any]) -> dict[str, Any]:
    """The row's own cells, then the --set keys. An empty cell shows the value that was used."""
    used = scenario.to_dict() | {"revision": scenario.place.revision}
    cells = {k: used[k] if x is None or isinstance(x, date) else x for k, x in row.values.items()}
    return cells | {key: used[key] for key in shared if key not in cells}


def sweep(
    grid: Annotated[Path, typer.Argument(help="A table with scenario keys as its headings.")],
    out: Annotated[Path, typer.Option(help="The CSV file to write.")],
    settings: Set = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler's address, to run on its workers.")
    ] = None,
    date_order: Annotated[str | None, typer.Option(help="month-first or day-first.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: point or comma.")] = None,
    as_json: Json = False,
) -> None:
    """Run a scenario for each row of a table."""
    check_writable(out)
    if out.exists() and grid.exists() and out.samefile(grid):
        raise InputError({"--out": "This would overwrite the grid. Give another name."})
    service, shared = Service(), scenario_values(None, settings or ())
    answers = {"date_order": date_order, "decimal": decimal}
    rows = read_grid(read_file(grid, MAX_BYTES), grid.name, answers)
    scenarios = [_scenario(service, row, shared, grid.parent) for row in rows]
    with progress_bar("Running") as progress:
        found = sweep_rows(scenarios, scheduler, progress)
    results = [
        _inputs(row, scenario, shared) | figures
        for row, scenario, figures in zip(rows, scenarios, found, strict=True)
    ]
    columns = list(dict.fromkeys(key for result in results for key in result))
    lines = [columns, *([as_text(result.get(key)) for key in columns] for result in results)]
    write_file(out, write_csv(lines, for_excel=False))
    if as_json:
        return print_json(results)
    show(f"Wrote {len(results):,} scenario{'s' if results[1:] else ''} to {out}")
