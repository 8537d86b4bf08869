"""`vaxdash areas`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from model.errors import InputError
from vaxdash.importers.feeds.fetching import FeedError
from vaxdash.reporting.writers.csv_files import table_csv
from vaxdash.services.service import Service
from vaxdash.ui.terminal import Json, check_writable, option, pairs, print_json, show, write_file

_answer = partial(option, panel="Answers, if a file can be read in two ways")


def areas(
    region: Annotated[str, option("A region's id or file.", "ID")],
    table: Annotated[
        list[Path] | None, option("A table of areas. May be repeated.", "FILE")
    ] = None,
    shapes: Annotated[list[Path] | None, option("Their shapes, as GeoJSON.", "FILE")] = None,
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Fetch a county's tracts from CDC.")
    ] = False,
    save: Annotated[bool, typer.Option("--save", help="Keep the areas with the region.")] = False,
    share: Annotated[
        str, option("The share of residents to choose. Default: 0.25.", "SHARE")
    ] = "0.25",
    out: Annotated[Path | None, option("Write every area to this CSV file.", "FILE")] = None,
    sheet: Annotated[str | None, _answer("The workbook's sheet.", "NAME")] = None,
    column: Annotated[list[str] | None, _answer("The column for a role.", "ROLE=HEADING")] = None,
    rows: Annotated[list[str] | None, _answer("The rows to use.", "HEADING=VALUE")] = None,
    shares: Annotated[list[str] | None, _answer("percents, shares or people.", "ROLE=UNIT")] = None,
    unit: Annotated[str | None, _answer("count, or a rate such as per-100000.", "UNIT")] = None,
    counted: Annotated[str | None, _answer("admissions, visits or deaths.", "WHAT")] = None,
    decimal: Annotated[str | None, _answer("point or comma.", "MARK")] = None,
    date_order: Annotated[str | None, _answer("month-first or day-first.", "ORDER")] = None,
    as_json: Json = False,
) -> None:
    """Where? Rank a region's neighbourhoods by risk."""
    # Here, so that other commands start without the geometry.
    from vaxdash.areas.api import as_document, study_of
    from vaxdash.areas.reports.report import areas_report, areas_table, reach_table

    if out:
        check_writable(out)
    answers = {"sheet": sheet, "unit": unit, "counted": counted, "decimal": decimal}
    answers |= {"date_order": date_order}
    for flag, given in {"column": column, "rows": rows, "shares": shares}.items():
        answers |= {f"{flag}:{name}": value for name, value in pairs(f"--{flag}", given)}
    try:
        study, joined = study_of(
            Service(), region, table, shapes, fetch=fetch, save=save, share=share, answers=answers
        )
    except FeedError as error:
        by_hand = f" Or download {' and '.join(error.addresses)} and give it as --shapes."
        raise InputError({"--fetch": error.reason + by_hand * bool(error.addresses)}) from None
    report = areas_report(study, {"region": study.region.id})
    if out:
        write_file(out, table_csv(areas_table(study), report))
    if as_json:
        return print_json(as_document(study, joined))
    count = len(study.ranking.areas)
    show(report.context, report.headline, study.ranking.evidence)
    show(areas_table(study, range(min(count, 25))))
    if count > 25:
        show(f"These are 25 of {count:,} areas. --out or --json gives them all.")
    show(*([reach_table(study)] if study.fifths else []), report.caveat)
    for each in joined.readings:
        used = ", ".join(f"{role} from “{heading}”" for role, heading in each.used.items())
        show(f"{each.name}: {each.how}" + f" Took {used}." * bool(used))
    show(*(f"Warning: {x}" for x in (*report.warnings, *joined.remarks)))
    if save:
        show(f"Saved with {study.region.id}.")
