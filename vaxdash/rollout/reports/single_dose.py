"""One dose or two: how good a single dose must be."""

from dataclasses import replace
from functools import partial

from model.rollout.analyses.comparison import Tie, difference, single_dose_tie
from model.rollout.inputs.values import most_likely
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import percentage, share_text
from vaxdash.reporting.report import KeyFigure, Stages
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.charts.decisions import tie_figure
from vaxdash.rollout.reports.base import counted_period, rollout_report
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, direction


def _without_a_tie(tie: Tie, measure: Measure) -> str:
    if direction(difference(tie.two_dose, tie.single[-1], measure.outcome)) > 0:
        return f"Two doses avert more {measure.plural}, however good a single dose is"
    if direction(difference(tie.single[-1], tie.two_dose, measure.outcome)) > 0:
        if direction(difference(tie.two_dose, tie.single[0], measure.outcome)) > 0:
            return "Chance hides the efficacy at which a single dose overtakes two"
        return "Two doses do no better than one at any single-dose efficacy"
    return "With these settings, no single-dose efficacy is clearly better than two doses"


def single_dose_stages(view: View, run: Runner) -> Stages:
    scenario, units = view.scenario, view.units
    measure = Measure(view.choices["measure"], units)
    scaled = "With protection against both, the efficacy setting scales the paper's two figures."
    papers_mix = scenario.protection == "hybrid" and scenario.place.document.kind == "paper"
    first = rollout_report(
        view,
        title="One dose or two",
        headline="Finding the efficacy at which a single dose matches two…",
        cautions=policy_words(scenario, run, measure),
        between_plans=True,
        notes=[scaled] if papers_mix else [],
        charts=[],
        pending={"tie": "By the efficacy of a single dose"},
    )
    yield first
    tie = single_dose_tie(scenario, run, measure.outcome)
    level = percentage(tie.efficacy and Interval(*(100 * x for x in tie.efficacy)))
    title = _without_a_tie(tie, measure)
    sentence = f"{title}."
    if level:
        title = f"A single dose matches two at an efficacy of about {level.value}"
        sentence = (
            f"{title} (range {level.range}), and above that averts more {measure.plural}. "
            f"You assume {share_text(most_likely(scenario.single_dose_efficacy))}."
        )
    two = units(tie.two_dose.averted(measure.outcome))
    single = [units(result.averted(measure.outcome)) for result in tie.single]
    rows: list[list[Cell]] = [
        [share_text(efficacy), each, two]
        for efficacy, each in zip(tie.efficacies, single, strict=True)
    ]
    what = measure.averted
    chart = Chart(
        "tie",
        title,
        f"{what}, {counted_period(tie.two_dose)}. Bands: {assumptions.interval_label(scenario)}.",
        assumptions.chart_note(tie.two_dose.scenario, ["single_dose_efficacy"]),
        partial(tie_figure, tie, single, two, what),
        lambda: Table(what, ["Single-dose efficacy", "Single dose", "Two doses"], rows),
    )
    figures = [KeyFigure("Single-dose efficacy that ties with two doses", level, "no tie")]
    yield replace(first, headline=sentence, figures=figures, charts=[chart], pending={})
