"""The whole report. The open tab leads it, and the other results follow."""

from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Table
from vaxdash.targeting.reports import fit, sources, words
from vaxdash.targeting.reports.coverage import coverage_part
from vaxdash.targeting.reports.strategies import strategies_part
from vaxdash.targeting.reports.tiers import tiers_part
from vaxdash.targeting.view import TargetingView

RESULTS = {"strategies": strategies_part, "doses": coverage_part, "tiers": tiers_part}


def _link(view: TargetingView) -> dict[str, object]:
    return {key: value for key, value in view.values().items() if key != "upload"}


def tab_report(view: TargetingView, *parts: words.Part) -> Report:
    return Report(
        title="Who first?",
        place=view.place.name,
        setting=view.setting,
        headline=parts[0].headline,
        cautions=words.cautions(view),
        caveat=words.caveat(view),
        figures=parts[0].figures,
        charts=[chart for part in parts for chart in part.charts],
        tables=[table for part in parts for table in part.tables],
        assumptions=words.assumptions(view),
        summary=words.chart_note(view),
        limits=words.limits(view),
        stamp=words.STAMP,
        link=_link(view),
    )


def fit_report(view: TargetingView) -> Report:
    assert view.fit is not None
    part, table = fit.fit_part(view.place.name, view.fit, view.stability), view.fit.table
    source = ", ".join(filter(None, [table.name, table.span]))
    rows = [
        ["Table", table.name],
        *([["Periods fitted", table.span]] if table.periods else []),
        ["Rows used", f"{len(view.fit.rows):,} of {len(table.deaths):,}"],
    ]
    if view.fit.dispersion is not None:
        rows.append(["Dispersion (1 for Poisson counts)", f"{view.fit.dispersion:.2f}"])
    return Report(
        title="Who has been dying here",
        place=f"{view.place.name} · your table of deaths, {source}",
        headline=part.headline,
        cautions=[fit.CAUTION],
        caveat=f"{fit.CAVEAT} The disease and the period are whatever the table counts.",
        charts=part.charts,
        tables=part.tables,
        assumptions=Table("Assumptions", ["Setting", "Value"], rows),
        summary=part.charts[0].note,
        limits=[fit.CAUTION, fit.CAVEAT, *fit.fit_notes(view.fit, view.stability)],
        stamp=words.STAMP,
        link=_link(view),
    )


def briefing(view: TargetingView) -> Report:
    if view["view"] == "fit" and view.fit:
        return fit_report(view)
    parts = [RESULTS[tab](view) for tab in sorted(RESULTS, key=lambda tab: tab != view["view"])]
    inputs = words.Part(headline="", tables=[sources.inputs_table(sources.inputs(view))])
    return tab_report(view, *parts, inputs)
