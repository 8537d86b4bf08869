"""`vaxdash brief`."""

from pathlib import Path
from typing import Annotated

import typer

from model.errors import InputError
from vaxdash.importers.scenario_file import scenario_values
from vaxdash.reporting.writers.files import writes_itself, written
from vaxdash.services.service import Service
from vaxdash.ui.terminal import (
    ScenarioFile,
    Set,
    check_writable,
    show,
    write_file,
)

_ENDINGS = "Give a name that ends in .html, .xlsx or .csv."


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
    from vaxdash.server.pages import report_for_link  # Dash is slow to load

    kind = out.suffix.lower().removeprefix(".")
    if kind not in ("html", "xlsx", "csv", "pptx"):
        raise InputError({"--out": _ENDINGS})
    if hub and kind != "csv":
        raise InputError({"--hub": "The Hub's layout is CSV. Give a name that ends in .csv."})
    check_writable(out)
    report, address = report_for_link(Service(), link, scenario_values(file, settings or ()))
    if kind == "pptx" and not writes_itself(report, kind):
        deck = (
            "This page's deck needs a browser: use Briefing on the page. `vaxdash week` does not."
        )
        raise InputError({"--out": f"{_ENDINGS} {deck}"})
    write_file(out, written("hub" if hub else kind, report, address))
    warnings = [f"Warning: {text}" for text in report.hub_warnings if hub]
    show(report.finding, *warnings, f"Wrote {out}")
