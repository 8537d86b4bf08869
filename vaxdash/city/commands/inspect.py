"""`vaxdash inspect`: show how a file is read, by the same readers as the pages."""

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

import typer

from model.errors import InputError
from vaxdash.city.commands.answers import DATED, VACCINATED, Given, answered
from vaxdash.city.commands.files import read_for_region
from vaxdash.importers import templates
from vaxdash.importers.cells.text import MAX_BYTES, check_size
from vaxdash.importers.kinds.calendar import read_calendar
from vaxdash.importers.kinds.contacts import read_contacts
from vaxdash.importers.kinds.deliveries import read_deliveries
from vaxdash.importers.kinds.population import read_population
from vaxdash.importers.kinds.prevalences import in_words, read_prevalences
from vaxdash.importers.kinds.series import read_series
from vaxdash.importers.kinds.vaccinated import read_vaccinated
from vaxdash.reporting.tables import Table
from vaxdash.ui.terminal import Json, option, show

app = typer.Typer(name="inspect", help="Show how a data file is read.", no_args_is_help=True)

FIRST_AGES = (0, 5, 18, 50, 65)


File = Annotated[
    Path, typer.Argument(help="CSV, text, Excel or JSON, maybe zipped.", show_default=False)
]
For = Annotated[
    str | None,
    option(
        "Read it as this region would: with its remembered choices, and checked against it.", "ID"
    ),
]
Remember = Annotated[
    bool, typer.Option("--remember", help="Keep these flags with the region, for the next file.")
]
Result = TypeVar("Result")


class InRegion(NamedTuple):
    summary: str
    warnings: list[str]


@app.command()
@answered("place... year sheet column... rows... unit decimal oldest is_total")
def population(
    answers: Given,
    file: File,
    region: For = None,
    remember: Remember = False,
    as_json: Json = False,
) -> None:
    """Population by age."""
    result, place = _read_for(read_population, "population", file, answers, region, remember)
    bands = result.regroup(FIRST_AGES)
    facts = {"total": result.total, "bands": bands}
    details = {"bands_as_read": result.bands, "by_age": result.by_age}
    lines = [*bands.items(), ("Total", result.total)]
    _show(result, answers, facts | details, ("Ages", "People"), lines, as_json, place)


@app.command()
@answered(f"column {DATED} meaning week_date")
def series(
    answers: Given,
    file: File,
    region: For = None,
    remember: Remember = False,
    as_json: Json = False,
) -> None:
    """Admissions, beds or deaths by date."""
    result, place = _read_for(read_series, "series", file, answers, region, remember)
    facts: dict[str, Any] = {
        "first": result.dates[0],
        "last": result.dates[-1],
        "rows": len(result.dates),
        "sum": int(result.total) if result.total == int(result.total) else result.total,
        "column": result.column,
        "days_each": result.days_each,
        "unit": result.unit.name,
        "peak": int(peak) if (peak := max(result.known)).is_integer() else peak,
    }
    lines = _labelled(facts)
    # Visits give no counts of their own. Where that is already plain, it is no error to ask.
    of_visits = result.unit.of_visits and (place or answers["unit"])
    if of_visits and not place:
        way_on = "To see the admissions that are estimated from these visits, add --region."
        place = InRegion("", [way_on])
    elif not of_visits and (answers["meaning"] or answers["counts"] or answers["week_date"]):
        observed = result.observed(answers)
        facts["observed"] = observed.model_dump(mode="json")
        lines += [
            ("First day counted", observed.first_date),
            (f"Sum of {result.meaning(answers)}", sum(filter(None, observed.counts))),
            ("Gaps", observed.counts.count(None)),
        ]
    _show(result, answers, facts, ("Series", ""), lines, as_json, place)


@app.command()
@answered(f"column... {DATED}")
def deliveries(
    answers: Given,
    file: File,
    region: For = None,
    remember: Remember = False,
    as_json: Json = False,
) -> None:
    """Vaccine deliveries by date and product."""
    result, place = _read_for(read_deliveries, "deliveries", file, answers, region, remember)
    days = list(result.by_date())
    facts = {"first": days[0], "last": days[-1], "rows": len(days), "sum": result.total}
    lines = [*_labelled(facts), *result.by_product().items()]
    _show(
        result,
        answers,
        facts | {"products": result.by_product()},
        ("Deliveries", ""),
        lines,
        as_json,
        place,
    )


@app.command()
@answered("place... year sheet column rows... unit decimal")
def prevalences(
    answers: Given,
    file: File,
    region: For = None,
    remember: Remember = False,
    as_json: Json = False,
) -> None:
    """Shares of people with high-risk conditions, as in CDC PLACES."""
    result, place = _read_for(read_prevalences, "prevalences", file, answers, region, remember)
    lines = [(in_words(key), 100 * share) for key, share in result.shares.items()]
    _show(
        result,
        answers,
        {"prevalences": result.shares},
        ("Condition", "Percent"),
        lines,
        as_json,
        place,
    )


@app.command()
@answered(VACCINATED)
def vaccinated(
    answers: Given,
    file: File,
    region: For = None,
    remember: Remember = False,
    as_json: Json = False,
) -> None:
    """People already vaccinated, or their coverage, by age."""
    result, place = _read_for(read_vaccinated, "vaccinated", file, answers, region, remember)
    scale, unit = (100, "percent") if result.are_shares else (1, "people")
    bands = {
        str(band): {"one_dose": round(scale * (some - two), 4), "two_doses": round(scale * two, 4)}
        for band, (some, two) in result.bands.items()
    }
    lines = [(f"{band}: {k.lower()}", n) for band in bands for k, n in _labelled(bands[band])]
    facts = {"unit": unit, "bands": bands, "unknown": list(map(str, result.unknown))}
    lines += [(str(band), "unknown") for band in result.unknown]
    _show(result, answers, facts, ("Ages", unit.capitalize()), lines, as_json, place)


@app.command()
@answered("bands person sheet decimal")
def contacts(answers: Given, file: File, as_json: Json = False) -> None:
    """A matrix of daily contacts between age bands."""
    result = read_contacts(_read(file), file.name, answers)
    totals = [sum(row) for row in result.matrix]
    facts = {"bands": result.bands, "sum": sum(totals), "matrix": result.matrix}
    lines = zip(result.bands, totals, strict=True)
    _show(result, answers, facts, ("A person aged", "Contacts a day"), lines, as_json)


@app.command()
@answered("column code... sheet date_order year weeks")
def calendar(answers: Given, file: File, as_json: Json = False) -> None:
    """Holidays and school breaks."""
    result = read_calendar(_read(file), file.name, answers)
    kinds = {"Holiday": result.calendar.holidays, "School break": result.calendar.school_breaks}
    lines = [(kind, f"{first} to {last}") for kind in kinds for first, last in kinds[kind]]
    facts = result.calendar.model_dump(mode="json") | {"days": result.days}
    _show(result, answers, facts, ("Kind", "Days"), lines, as_json)


@app.command()
def template(
    kind: Annotated[str, typer.Argument(help=f"One of {', '.join(templates.KINDS)}.")],
) -> None:
    """Print a CSV file to fill in."""
    typer.echo(templates.template(kind), nl=False)


def _read_for(
    reader: Callable[[bytes, str, Given], Result],
    kind: str,
    file: Path,
    answers: Given,
    region: str | None,
    remember: bool,
) -> tuple[Result, InRegion | None]:
    if region is None:
        if remember:
            raise InputError({"--remember": "Give the region to keep the flags with, as --region."})
        return reader(_read(file), file.name, answers), None
    found, warnings = read_for_region(kind, file, answers, region, remember)
    return found.result, InRegion(found.summary, warnings)


def _read(file: Path) -> bytes:
    try:
        check_size(file.stat().st_size, file.name)
        with file.open("rb") as opened:
            return opened.read(MAX_BYTES + 1)  # a pipe has no size to check first
    except OSError as error:
        raise InputError({str(file): f"The file cannot be read: {error.strerror}."}) from None


def _labelled(facts: Mapping[str, Any]) -> list[tuple[str, Any]]:
    return [(key.replace("_", " ").capitalize(), value) for key, value in facts.items()]


def _show(
    result: Any,
    answers: Given,
    facts: Mapping[str, Any],
    headings: tuple[str, str],
    lines: Iterable[tuple[str, Any]],
    as_json: bool,
    place: InRegion | None = None,
) -> None:
    warnings = [*(place.warnings if place else ()), *result.warnings, *answers.unneeded()]
    summary = {"in_region": place.summary} if place and place.summary else {}
    if as_json:
        document = {**facts, **summary, "warnings": warnings, "how": result.how}
        typer.echo(json.dumps(document, default=str))
        return

    rows = [
        [name, f"{x:,.2f}".removesuffix(".00") if isinstance(x, int | float) else str(x)]
        for name, x in lines
    ]
    show(
        Table("", headings, rows),
        *summary.values(),
        result.how,
        *(f"Warning: {x}" for x in warnings),
    )
