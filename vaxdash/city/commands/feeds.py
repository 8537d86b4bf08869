"""`vaxdash feeds`."""

import time
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Annotated, Any

import typer

from model.dates import full_date
from model.errors import InputError
from model.local.coverage import COVERAGE
from model.local.freshness import STALE_AFTER_DAYS
from model.local.surveillance import ADMISSIONS, POPULATION, VISITS
from vaxdash.city.counties import state_of
from vaxdash.importers.feeds import cdc, svi
from vaxdash.importers.feeds.fetching import (
    FeedError,
    Feeds,
    why_off,
)
from vaxdash.reporting.tables import Table
from vaxdash.services.service import Service
from vaxdash.ui.terminal import Json, print_json, show

app = typer.Typer(name="feeds", help="Check the public data services.", no_args_is_help=True)


def _weeks(weeks: cdc.ByWeek) -> str:
    found = f"{len(weeks)} weeks, to {full_date(max(weeks))}"
    if (date.today() - max(weeks)).days > STALE_AFTER_DAYS:
        raise FeedError(f"{found}, which is over three weeks ago.")
    return found


@app.command()
def check(
    county: Annotated[
        str, typer.Option(help="The county to ask about: a FIPS code, or “Name, State”.")
    ] = "48453",
    as_json: Json = False,
) -> None:
    """Fetch and read each dataset once. Saves nothing, and exits 1 if any fails."""
    service = Service()
    if reason := why_off(service):
        raise InputError({"feeds": reason})
    feeds, (state, [name]) = Feeds(service, keeps=False), state_of([county])
    codes = [name] if name.isdecimal() else []

    def population() -> str:
        listed = feeds.counties(state).value
        codes[:] = listed.codes_of(name)
        people = sum(listed.people[codes[0]])
        return f"{listed.names[codes[0]]} had {people:,} people in July {listed.year}"

    def admissions(disease: str) -> str:
        return _weeks(feeds.admissions(state, disease).value.counts)

    def visits(disease: str) -> str:
        places = feeds.visits(state, codes or [f"{state.fips}000"], disease).value.percents
        local = sum(len(places.get(code, ())) for code in codes)
        return f"{_weeks(places[cdc.WHOLE_STATE])}; {local} for the county"

    def coverage() -> str:
        seasons = feeds.coverage(state).value
        return f"{len(seasons)} seasons, to {seasons[-1].season}"

    def tracts() -> str:
        county = codes[0] if codes else svi.CHECK_COUNTY
        return f"{len(svi.tracts(feeds, [county]).value.features):,} tracts in county {county}"

    checks: dict[str, Callable[[], str]] = {POPULATION: population}
    for disease in cdc.COLUMNS:
        checks[f"{ADMISSIONS}, {disease}"] = partial(admissions, disease)
        checks[f"{VISITS}, {disease}"] = partial(visits, disease)
    checks[f"{COVERAGE}, influenza"] = coverage
    checks["Census tracts"] = tracts
    results = [{"dataset": what} | _tried(each) for what, each in checks.items()]
    if as_json:
        print_json(results)
    else:
        rows = [
            [x["dataset"], "ok" if x["ok"] else "FAILED", x["seconds"], x["found"]] for x in results
        ]
        show(Table("Feeds", ["Dataset", "Result", "Seconds", "Found"], rows))
        show(*dict.fromkeys(address for each in results for address in each["addresses"]))
    if not all(each["ok"] for each in results):
        raise typer.Exit(1)


def _tried(attempt: Callable[[], str]) -> dict[str, Any]:
    started = time.monotonic()
    try:
        result = {"ok": True, "found": attempt(), "addresses": []}
    except FeedError as error:
        result = {"ok": False, "found": error.reason, "addresses": list(error.addresses)}
    return result | {"seconds": round(time.monotonic() - started, 1)}
