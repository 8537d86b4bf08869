"""`vaxdash fit`."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

import typer

from model.dates import full_date
from model.errors import InputError
from model.fitting import admissions_through, fitted_region, outlook
from model.fitting import backtest as run_backtest
from model.fitting import fit as run_fit
from model.fitting.caveats import FAILED_BELOW, POOR_FIT
from model.fitting.ranges import STAY
from model.fitting.series import checked, checked_day
from model.places import is_builtin
from model.region import BUNDLED
from vaxdash.city.commands.answers import DATED, Given, answered
from vaxdash.city.commands.files import read_admissions
from vaxdash.city.fits import save_fit
from vaxdash.city.remembering import remember
from vaxdash.city.reports.fit import (
    backtest_sentence,
    backtest_tables,
    fit_figures,
    fit_sentence,
    spread_sentence,
)
from vaxdash.importers.scenario_file import with_region_file
from vaxdash.services.service import Service
from vaxdash.ui.terminal import Json, print_json, progress_bar, show


@answered(f"column {DATED} week_date")
def fit(
    answers: Given,
    region: Annotated[str, typer.Option(help="A region's id or file.")] = BUNDLED[0],
    admissions: Annotated[
        Path | None, typer.Option(help="New admissions by date. The region's own, if left out.")
    ] = None,
    until: Annotated[str | None, typer.Option(help="The last day to use, as 2021-01-14.")] = None,
    through: Annotated[
        str | None, typer.Option(help="Also give the admissions from then to this day.")
    ] = None,
    lagging: Annotated[
        bool, typer.Option("--lagging", help="Late reports will raise the newest counts.")
    ] = False,
    capacity: Annotated[
        int | None, typer.Option(help="Beds available, for the chance of passing them.")
    ] = None,
    backtest: Annotated[bool, typer.Option("--backtest", help="Also score projections.")] = False,
    save: Annotated[
        bool, typer.Option("--save", help="Save a region that starts from the fit.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The same seed gives the same fit.")] = 0,
    as_json: Json = False,
) -> None:
    """Fit a region to hospital admissions, and say what they imply for the rest of its season."""
    service, last_day = Service(), checked_day(through, "through")
    named = with_region_file({"region": region}, Path())["region"]
    source = service.unfitted(named) if isinstance(named, str) else named
    if capacity is not None and not source.is_seasonal:
        raise InputError({"capacity": "This is for a seasonal disease. Set it on a plan instead."})
    name = named if isinstance(named, str) else None
    read = read_admissions(service, name, source, admissions, answers) if admissions else None
    observed, warnings, layout = read or (None, [], {})
    if lagging:
        observed = checked(source, observed).model_copy(update={"lagging": True})
    given = (source, observed, until, seed, service.settings.threads)
    with progress_bar("Fitting") as progress:
        found = run_fit(*given, progress)
        tested = run_backtest(*given, progress) if backtest else None
    fitted, said = fitted_region(source, found), []
    document: dict[str, Any] = found.to_dict() | {"about": fitted.about(), "warnings": warnings}
    if source.is_seasonal:
        seen = outlook(fitted, service.run, capacity)
        document["outlook"], said = seen.to_dict(), seen.sentences()
    else:
        said = [spread_sentence(found)]
    if last_day:
        total = admissions_through(fitted, last_day, service.run)
        span = {"first_date": str(fitted.start_date), "last_date": str(last_day)}
        document["ahead"] = span | {"admissions": total.model_dump()}
        days = f"From {full_date(fitted.start_date)} to {full_date(last_day)}"
        said.append(f"{days}, expect {total.about(STAY)}{total.doubt}.")
    if tested:
        document |= {"relative_wis": tested.relative_wis, "backtest": tested.to_dict()}
    if save:
        findings = {"fit": found.model_dump(mode="json"), "backtest": document.get("backtest")}
        is_saved = isinstance(named, str) and not is_builtin(named) and not source.fitted
        document["saved_as"] = save_fit(service.store, source, findings, is_saved=is_saved).id
        remember(service, document["saved_as"], layout)
    if as_json:
        return print_json(document)
    if found.coverage_95 < FAILED_BELOW:
        said = [f"{POOR_FIT}, so no outlook is given."]
    show(source.label, *said, fit_sentence(found))
    show(*(f"{x.label}: {x.estimate}" for x in fit_figures(found)))
    if tested:
        show(f"{backtest_sentence(tested)}.", *backtest_tables(tested, source.is_seasonal))
    show(*(f"- {note}" for note in (*warnings, *found.notes)))
    if save:
        show(f"Saved as {document['saved_as']}, starting {found.last_date + timedelta(1)}")
