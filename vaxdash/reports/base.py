"""A report, and what the rollout model's reports have in common."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from model.dates import full_date
from model.rollout.outcomes import Result
from model.rollout.values import most_likely
from vaxdash import assumptions
from vaxdash.charts.base import Chart
from vaxdash.charts.weekly import Weekly
from vaxdash.charts.whiskers import Whiskers
from vaxdash.estimates import Estimate
from vaxdash.tables import Table
from vaxdash.view import View


class KeyFigure(NamedTuple):
    label: str
    estimate: Estimate | None
    missing: str = ""  # why, if there is no estimate; or else a few words on `exact`
    exact: str = ""  # shown in place of an estimate, by a model with no chance in it

    @property
    def value(self) -> str:
        return self.estimate.value if self.estimate else self.exact or "–"

    @property
    def detail(self) -> str:
        if self.estimate:
            return f"({self.estimate.range})"
        return f"({self.missing})" if self.exact and self.missing else self.missing


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    place: str
    headline: str
    caveat: str
    figures: Sequence[KeyFigure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    assumptions: Table
    summary: str  # the main assumptions in a sentence
    limits: Sequence[str]
    stamp: str  # versions and seed
    link: Mapping[str, Any]  # the query that reproduces it
    results: Mapping[str, Result] = field(default_factory=dict)  # by plan name

    def figure_table(self) -> Table:
        rows = [
            [each.label, each.estimate or "; ".join(filter(None, [each.exact, each.missing]))]
            for each in self.figures
        ]
        return Table("Key figures", ["Figure", "Value"], rows)

    def all_tables(self) -> list[Table]:
        key_figures = [self.figure_table()] if self.figures else []
        return [*key_figures, *self.tables, *(chart.table() for chart in self.charts)]


def rollout_report(
    view: View, *, between_plans: bool = False, notes: Sequence[str] = (), **parts: Any
) -> Report:
    scenario = view.scenario
    intervals = assumptions.interval_words(scenario, between_plans=between_plans)
    if most_likely(scenario.single_dose_efficacy) > most_likely(scenario.efficacy):
        notes = [*notes, "One dose is set to work better than two, which flatters single doses."]
    shared: dict[str, Any] = {
        "place": scenario.place.name,
        "caveat": " ".join([assumptions.NOT_A_FORECAST, intervals, *notes]),
        "assumptions": assumptions.assumptions_table(scenario),
        "summary": assumptions.chart_note(scenario),
        "limits": [intervals, *assumptions.limits(scenario)],
        "stamp": assumptions.stamp(scenario),
        "link": view.values(),
    }
    return Report(**(shared | parts))


def counted_period(result: Result) -> str:
    return f"{full_date(result.count_from)} to {full_date(result.scenario.end_date)}"


def weekly_chart(title: str, weekly: Weekly, varied: Collection[str] = ()) -> Chart:
    scenario = weekly.scenario
    subtitle = f"{weekly.what}. Lines: medians. Bands: {assumptions.interval_label(scenario)}."
    note = assumptions.chart_note(scenario, varied)
    return Chart("weekly", title, subtitle, note, weekly.draw, weekly.table)


def whisker_chart(
    key: str, title: str, whiskers: Whiskers, result: Result, varied: Collection[str] = ()
) -> Chart:
    subtitle = (
        f"Medians, counted {counted_period(result)}. "
        f"Whiskers: {assumptions.interval_label(result.scenario)}."
    )
    note = assumptions.chart_note(result.scenario, varied)
    return Chart(key, title, subtitle, note, whiskers.draw, whiskers.table)
