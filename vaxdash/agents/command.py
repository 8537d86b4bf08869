"""`vaxdash agents`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from model.agents import validation
from model.agents.counterpart import THEIRS, baselines_agree, rollout_results
from model.agents.engine import run_study
from model.agents.findings import Findings
from model.agents.replicate import run_replicate
from model.errors import InputError
from vaxdash.agents.reports.report import agents_report
from vaxdash.agents.view import StudyView
from vaxdash.importers.scenario_file import scenario_values
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.services import cluster
from vaxdash.services.links import LOCAL_SITE, write_query
from vaxdash.services.service import Service
from vaxdash.ui.terminal import Json, check_writable, print_json, progress_bar, show, write_file


def agents(
    file: Annotated[
        Path | None, typer.Argument(help="A study in TOML or JSON.", show_default=False)
    ] = None,
    agents: Annotated[
        str | None, typer.Option(metavar="N", help="Simulated people, 5,000 to 2,800,000.")
    ] = None,
    replicates: Annotated[str | None, typer.Option(metavar="K", help="From 1 to 100.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Set one study key. May be repeated."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler's address, to run on its workers.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Also write a .html, .xlsx or .csv.")] = None,
    as_json: Json = False,
) -> None:
    """Get a second opinion from the agent-based model."""
    if out:
        if out.suffix.lower() not in (".html", ".xlsx", ".csv"):
            raise InputError({"--out": "Give a name that ends in .html, .xlsx or .csv."})
        check_writable(out)
    sizes = {"agents": agents, "replicates": replicates}
    given = scenario_values(file, settings or ()) | {
        k: x for k, x in sizes.items() if x is not None
    }
    service = Service()
    view = StudyView.read(service, given)
    study = view.study
    with progress_bar("Running") as progress:
        if scheduler:
            each = partial(run_replicate, study)
            found = Findings.of(
                study, cluster.spread(each, range(study.replicates), scheduler, progress)
            )
        else:
            found = run_study(study, service.settings.threads, progress)
    report = agents_report(view, found, service.run)
    if out:
        link = f"{LOCAL_SITE}agents?{write_query(report.link)}"
        write_file(out, WRITERS[out.suffix.lower().removeprefix(".")](report, link))
    if as_json:
        return print_json(_document(found, service))
    figures = [f"{x.label}: {x.estimate or x.missing}" for x in report.figures]
    show(*view.notices, report.context, report.headline, *report.cautions, "", *figures)
    for table in report.tables:
        show("", table.title, table, table.note)
    speed = f"{found.agent_days_per_second / 1e6:,.0f} million agent-days a second on each thread."
    show(report.summary, report.caveat, speed, *([f"Wrote {out}"] if out else []))


def _document(found: Findings, service: Service) -> dict[str, Any]:
    document = found.to_dict() | {"agent_days_per_second": round(found.agent_days_per_second)}
    if found.study.place:
        document["baselines_agree"] = baselines_agree(found, found.lead_outcome)
        document["rollout"] = {
            name: {
                "scenario": result.scenario.to_dict(),
                "averted_deaths_pct": (share := result.averted_pct()) and share.to_dict(),
                "averted_pct": {
                    ours: (share := result.averted_pct(theirs)) and share.to_dict()
                    for ours, theirs in THEIRS.items()
                },
            }
            for name, result in rollout_results(found.study, service.run).items()
        }
    return document


def validate_agents(threads: int, progress: Callable[[float], None]) -> dict[str, Any]:
    return validation.validate(lambda study, within: run_study(study, threads, within), progress)
