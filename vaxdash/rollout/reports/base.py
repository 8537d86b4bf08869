"""What the rollout model's reports have in common."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from model.dates import full_date
from model.region import BUNDLED
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.values import most_likely
from model.rollout.results.result import Result
from vaxdash.reporting.charts.base import Chart, Figure, Size
from vaxdash.reporting.report import NOT_A_FORECAST, Report
from vaxdash.reporting.tables import Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.charts.typical import typical_run
from vaxdash.rollout.charts.weekly import Weekly
from vaxdash.rollout.hub import hub_csv, hub_warnings
from vaxdash.rollout.judging import is_small, leaves_out_luck
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.view import View

TO_TODAY = ("Plan for today: influenza, COVID-19 now, or a pandemic", "city")
SMALL_PLACE = (
    "In a place of this size, luck in when the virus arrives matters. Comparisons between options "
    "leave that out, so take their gains as rough."
)


def rollout_report(
    view: View,
    *,
    between_plans: bool = False,
    notes: Sequence[str] = (),
    cautions: Sequence[str] = (),
    results: Mapping[str, Result] | None = None,
    **parts: Any,
) -> Report:
    scenario = view.scenario
    intervals = assumptions.interval_words(scenario, between_plans=between_plans)
    single, full = map(most_likely, (scenario.single_dose_efficacy, scenario.efficacy))
    if has_two_doses(scenario.place) and single > full:
        notes = [*notes, "One dose is set to work better than two, which flatters single doses."]
    if is_small(scenario):
        cautions = [*cautions, SMALL_PLACE]
    shared: dict[str, Any] = {
        "cautions": cautions,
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


def ranges_words(scenario: Scenario, *, first: bool = True, marks: str = "Lines") -> str:
    """What a comparison's whiskers hold. The `first` on a screen says that luck is left out."""
    held = f"{marks} cover {assumptions.interval_label(scenario)}"
    if not (first and leaves_out_luck(scenario)):
        return f"{held}."
    return f"{held}, and leave out luck{', which matters at this size' * is_small(scenario)}."


def chart_of(
    scenario: Scenario,
    key: str,
    title: str,
    subtitle: str,
    draw: Callable[[Size], Figure],
    table: Callable[[], Table],
    *,
    varied: Collection[str] = (),
    also: str = "",
) -> Chart:
    """`also` ends the note, on the screen too."""
    notes = assumptions.chart_note(scenario, varied), assumptions.caption(scenario, varied)
    note, caption = (f"{each} {also}".strip() for each in notes)
    return Chart(key, title, subtitle, note, draw, table, caption)


def weekly_chart(title: str, weekly: Weekly, varied: Collection[str] = (), also: str = "") -> Chart:
    scenario, one = weekly.scenario, one_run(weekly.scenario)
    lines = f"Each line is the middle of {assumptions.runs_label(scenario)}."
    if weekly.typical is not None:
        lines = f"The lines show one typical {one}."
        if len(weekly.faint):
            lines = f"Bold lines show one typical {one}, and faint lines others."
    elif any(curve.banded for curve in weekly.curves):
        held = "half, and " if weekly.is_wide else ""
        same = "" if weekly.is_wide or scenario.place.fitted else " at one rate of spread"
        lines = f"Bands hold {held}{assumptions.interval_label(scenario)}{same}."
    subtitle = f"{weekly.in_words}. {lines}"
    return chart_of(
        scenario, "weekly", title, subtitle, weekly.draw, weekly.table, varied=varied, also=also
    )


def one_run(scenario: Scenario) -> str:
    return "season" if scenario.place.is_seasonal else "epidemic"


def typical_of(result: Result, changed: Sequence[Result] = ()) -> int | None:
    """The run to draw. The paper's chart has medians, as its epidemics all keep the same time."""
    if result.scenario.place.document.kind == "paper":
        return None
    outcome = "illnesses" if result.few("admissions") else "admissions"
    return typical_run(result.baseline, result.plan, outcome, [each.plan for each in changed])
