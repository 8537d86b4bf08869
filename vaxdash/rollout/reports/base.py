"""What the rollout model's reports have in common."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

from model.dates import full_date
from model.region import BUNDLED
from model.rollout.inputs.values import most_likely
from model.rollout.results.result import Result
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Whiskers
from vaxdash.reporting.report import NOT_A_FORECAST, Report
from vaxdash.rollout import assumptions
from vaxdash.rollout.charts.weekly import Weekly
from vaxdash.rollout.hub import hub_csv, hub_warnings
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.view import View

TO_TODAY = ("Plan for today: influenza, COVID-19 now, or a pandemic", "city")


def rollout_report(
    view: View,
    *,
    between_plans: bool = False,
    notes: Sequence[str] = (),
    results: Mapping[str, Result] | None = None,
    **parts: Any,
) -> Report:
    scenario = view.scenario
    intervals = assumptions.interval_words(scenario, between_plans=between_plans)
    single, full = map(most_likely, (scenario.single_dose_efficacy, scenario.efficacy))
    if has_two_doses(scenario.place) and single > full:
        notes = [*notes, "One dose is set to work better than two, which flatters single doses."]
    shared: dict[str, Any] = {
        "place": scenario.place.name,
        "setting": assumptions.setting_of(scenario.place),
        "lead": TO_TODAY if scenario.place.id in BUNDLED else None,
        "caveat": " ".join([NOT_A_FORECAST, intervals, *notes]),
        "assumptions": assumptions.assumptions_table(scenario),
        "summary": assumptions.chart_note(scenario),
        "limits": [intervals, *assumptions.limits(scenario)],
        "stamp": assumptions.stamp(scenario),
        "link": view.values(),
        "hub_csv": partial(hub_csv, results) if results else None,
        "hub_warnings": hub_warnings(results) if results else (),
    }
    return Report(**(shared | parts))


def counted_period(result: Result) -> str:
    return f"{full_date(result.count_from)} to {full_date(result.scenario.end_date)}"


def weekly_chart(title: str, weekly: Weekly, varied: Collection[str] = (), also: str = "") -> Chart:
    """`also` is added to the note."""
    scenario = weekly.scenario
    lines = f"Lines: medians of {assumptions.runs_label(scenario)}."
    if any(curve.banded for curve in weekly.curves):
        held = "middle half and " if weekly.is_wide else ""
        lines = f"Lines: medians. Bands: {held}{assumptions.interval_label(scenario)}."
    subtitle = f"{weekly.what}{weekly.unit_words}. {lines}"
    note = " ".join(filter(None, [assumptions.chart_note(scenario, varied), also]))
    return Chart("weekly", title, subtitle, note, weekly.draw, weekly.table)


def whisker_chart(
    key: str,
    title: str,
    whiskers: Whiskers,
    result: Result,
    varied: Collection[str] = (),
    finding: str | None = None,
) -> Chart:
    """A `finding` opens the subtitle, whose rest is then kept short."""
    scenario = result.scenario
    subtitle = (
        f"Medians, {counted_period(result)}. Whiskers: {assumptions.interval_label(scenario)}."
    )
    if finding is not None:
        runs = f"{scenario.runs:,} {'seasons' if scenario.place.is_seasonal else 'runs'}"
        subtitle = f"{finding} Medians and 95% of {runs}, from {full_date(result.count_from)}."
    note = assumptions.chart_note(result.scenario, varied)
    return Chart(key, title, subtitle.strip(), note, whiskers.draw, whiskers.table)
