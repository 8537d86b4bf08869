"""The whole report on a fit. For a season the outlook leads, and the fit's own checks follow."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from model.fitting import MEASURED_RECORD
from model.fitting.caveats import FAILED_BELOW, grave
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner
from vaxdash.city.reports.fit import (
    backtest_tables,
    fit_charts,
    fit_figures,
    fit_sentence,
    spread_sentence,
)
from vaxdash.city.reports.outlook import Ahead
from vaxdash.city.reports.region import groups_table
from vaxdash.reporting.report import NOT_A_FORECAST, Report
from vaxdash.reporting.setting import Setting
from vaxdash.rollout.assumptions import assumptions_table
from vaxdash.services.region_files import read_findings
from vaxdash.version import __version__

_RANGES = "Each range should hold what comes 19 times in 20."


def findings_report(
    region: Region,
    findings: Mapping[str, Any],
    run: Runner,
    capacity: int | None = None,
    link: Mapping[str, Any] | None = None,
) -> Report:
    """`region` is the one that starts from the fit."""
    (fit, tested), setting = read_findings(findings), Setting.of(region)
    untested = findings.get("untested")
    checks = Report(
        title="Fit to admissions",
        place=region.name,
        setting=setting,
        headline=spread_sentence(fit),
        caveat=f"{NOT_A_FORECAST} Plans from here assume that people go on mixing as they do now; "
        f"the slider for the reproduction number changes that. {_RANGES}",
        cautions=grave(fit.notes),
        figures=fit_figures(fit),
        charts=fit_charts(fit, tested, setting.line),
        tables=backtest_tables(tested, region.is_seasonal),
        assumptions=groups_table(region),
        summary=fit_sentence(fit),
        limits=[
            *fit.notes,
            *([f"It was not tested on past weeks. {untested}"] if untested else []),
        ],
        stamp=f"vaxdash {__version__}, seed {fit.seed}",
        link=link or {},
    )
    if fit.coverage_95 < FAILED_BELOW:
        withheld = "So no outlook is given, and the figures here cannot be relied on."
        return replace(checks, headline=fit.notes[0], cautions=[withheld, *checks.cautions[1:]])
    if not region.is_seasonal:
        return checks
    ahead, estimate = Ahead(region, run, capacity), fit.observed.estimate
    cautions = [f"These hospital stays are {estimate.words}, not counted here."] if estimate else []
    record = [MEASURED_RECORD] if region.document.id == "influenza" else []
    return replace(
        checks,
        title="The season's outlook",
        headline=ahead.headline,
        caveat=f"{NOT_A_FORECAST} It assumes that the season goes on much as past ones "
        f"have. {_RANGES}",
        cautions=[*checks.cautions, *cautions],
        figures=ahead.figures(),
        charts=[*ahead.charts(), *checks.charts],
        tables=[ahead.vaccination(), *checks.tables],
        assumptions=assumptions_table(Scenario(region=region)),
        limits=[*checks.limits, *record, *region.document.caveats],
    )
