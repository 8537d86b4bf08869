"""`vaxdash regions refresh`. It is here as it joins two features: a county and its briefing."""

from pathlib import Path
from typing import Annotated

import typer

from model.errors import InputError
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from vaxdash.city import updating
from vaxdash.city.changes import usual_headline
from vaxdash.city.commands.regions import STAYS, Downloaded, Id, feeds_for, revised, tell
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.rollout.reports.overview import overview_report
from vaxdash.rollout.view import View
from vaxdash.services.links import LOCAL_SITE, write_query
from vaxdash.services.service import Service
from vaxdash.ui.terminal import Json, check_writable, progress_bar, show, write_file

FOR_THE_COUNCIL, OF_THE_PLAN = ("pptx", "html"), ("xlsx", "csv")


def refresh(
    region: Id,
    brief: Annotated[
        Path | None,
        typer.Option(
            "--brief",
            "--out",
            help="Also write the council's briefing (.pptx, .html) or the plan (.xlsx, .csv).",
        ),
    ] = None,
    site: Annotated[str, typer.Option(help="The server, for the briefing's link.")] = LOCAL_SITE,
    downloaded: Downloaded = None,
    as_json: Json = False,
) -> None:
    """Fetch a county's newest counts, refit, save a revision, and say what changed."""
    kind = brief.suffix.lower().removeprefix(".") if brief else ""
    if brief:
        if kind not in (*FOR_THE_COUNCIL, *OF_THE_PLAN):
            raise InputError({"--brief": "Give a name that ends in .pptx, .html, .xlsx or .csv."})
        if not site.startswith(("http://", "https://")):
            raise InputError({"--site": "Give an address that starts with https:// or http://."})
        check_writable(brief)
    with feeds_for(downloaded, STAYS) as feeds, progress_bar("Refreshing") as progress:
        update = updating.refresh(feeds, region, progress)
    if brief:
        write_file(brief, _briefing(feeds.service, update.region, kind, site))
    tell(update, revised(update), as_json, headline=usual_headline(feeds.service, update.region))
    if brief and not as_json:
        show(f"Wrote {brief}")


def _briefing(service: Service, region: Region, kind: str, site: str) -> bytes:
    from vaxdash.week.files import briefing_file  # Its libraries are slow to load.

    site = f"{site.rstrip('/')}/"
    if kind in FOR_THE_COUNCIL:
        return briefing_file(service, region.id, kind, site=site)
    report = overview_report(View.of(Scenario(region=region)), service.run)
    return WRITERS[kind](report, f"{site}?{write_query(report.link)}")
