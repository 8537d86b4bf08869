"""`vaxdash profile`."""

from functools import partial
from typing import Annotated, Any

from model.profile import MODEL_VERSION, threshold, uncertainty
from model.profile.effect import Effect, plain
from model.profile.scenario import EFFICACIES
from vaxdash.importers.scenario_file import scenario_values
from vaxdash.profile.reports.tabs import tab_report
from vaxdash.profile.view import OFFERED, OWN, TAB_LABELS, ProfileView
from vaxdash.reporting.tables import Table
from vaxdash.services.service import Service
from vaxdash.ui.terminal import Json, Set, option, print_json, progress_bar, show

_option = partial(option, metavar="SHARE")


def profile(
    ve_s: Annotated[str | None, _option("Efficacy against infection, 0 to 1.")] = None,
    ve_i: Annotated[str | None, _option("Efficacy against passing it on, 0 to 1.")] = None,
    ve_p1: Annotated[str | None, _option("Efficacy at shortening infection, 0 to 0.99.")] = None,
    ve_p2: Annotated[str | None, _option("Efficacy against severe disease, 0 to 1.")] = None,
    programme: Annotated[
        str | None,
        _option("Vaccinate 1: before the epidemic (default), or 2: during it.", metavar="1|2"),
    ] = None,
    view: Annotated[str | None, _option(f"One of {', '.join(TAB_LABELS)}.", metavar="NAME")] = None,
    settings: Set = None,
    as_json: Json = False,
) -> None:
    """Find how good a vaccine must be.

    An efficacy that is left out is 0. With none given, --ve-s is 0.5.
    """
    flags = dict(zip(EFFICACIES, (ve_s, ve_i, ve_p1, ve_p2), strict=True))
    flags |= {"programme": programme, "view": view}
    given = scenario_values(None, settings or ()) | {
        k: x for k, x in flags.items() if x is not None
    }
    chosen = ProfileView.read(Service(), {"disease": OWN} | given)
    report = tab_report(chosen, _band)
    if as_json:
        document = _results(chosen) | {"headline": report.headline, "cautions": report.cautions}
        if "view" in given:
            document["tables"] = list(map(_plain_table, report.all_tables()))
        return print_json(document)
    # Charts are long, so they are printed only where no table gives their numbers.
    tables = report.tables or [chart.table() for chart in report.charts]
    parts = [part for table in tables for part in (table.title, table, table.note) if part]
    offer = [f"For a pandemic here, add --set disease={OFFERED}."] * (chosen.disease == OWN)
    show(
        *chosen.notices,
        report.context,
        report.headline,
        *report.cautions,
        *offer,
        "",
        *parts,
        report.summary,
        report.caveat,
    )


def _band(view: ProfileView) -> uncertainty.Band:
    with progress_bar(f"Running {uncertainty.SAMPLES} samples") as progress:
        return uncertainty.band(view.before().inputs, view.choices["vary"], progress)


def _results(view: ProfileView) -> dict[str, Any]:
    before = view.before().inputs
    needed = {kind: threshold.efficacy_needed(before, kind) for kind in EFFICACIES}
    needed["coverage"] = threshold.coverage_needed(before)
    needed["distancing"] = threshold.distancing_needed(before)
    return {
        "profile": view.profile.to_dict(),
        "about": view.setting.label,
        "model_version": MODEL_VERSION,
        **Effect.of(view.inputs).to_dict(),
        "needed": {key: plain(x) for key, x in needed.items()},
    }


def _plain_table(table: Table) -> dict[str, Any]:
    columns, rows = table.as_numbers()
    return {"title": table.title, "columns": columns, "rows": rows}
