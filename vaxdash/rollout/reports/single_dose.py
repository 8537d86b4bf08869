"""One dose or two: how good a single dose must be."""

from dataclasses import replace
from functools import partial

from model.rollout.analyses.comparison import Tie, difference, single_dose_tie
from model.rollout.inputs.values import most_likely
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.reporting.estimates import percentage, share_text
from vaxdash.reporting.report import KeyFigure, Stages
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.charts.decisions import tie_figure
from vaxdash.rollout.judging import compared_by, comparing
from vaxdash.rollout.reports.base import chart_of, counted_period, ranges_words, rollout_report
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure


def _without_a_tie(tie: Tie, measure: Measure) -> str:
    if measure.direction(difference(tie.two_dose, tie.single[-1], measure.outcome)) > 0:
        return f"Two doses prevent more {measure.plural}, however good a single dose is"
    if measure.direction(difference(tie.single[-1], tie.two_dose, measure.outcome)) > 0:
        if measure.direction(difference(tie.two_dose, tie.single[0], measure.outcome)) > 0:
            return "These simulations cannot tell how good a single dose must be to match two"
        return "Two doses do no better than one, however weak a single dose is"
    return "With these settings, a single dose is never clearly better than two"


def single_dose_stages(view: View, run: Runner) -> Stages:
    scenario = view.scenario
    measure, run = (
        compared_by(scenario, view.choices["measure"], view.units),
        comparing(scenario, run),
    )
    scaled = "With protection against both, the efficacy setting scales the paper's two figures."
    papers_mix = scenario.protection == "hybrid" and scenario.place.document.kind == "paper"
    first = rollout_report(
        view,
        title="One dose or two",
        headline="Finding how good a single dose must be to match two…",
        cautions=policy_words(scenario, run, measure),
        between_plans=True,
        notes=[scaled] if papers_mix else [],
        charts=[],
        pending={"tie": "By how well a single dose works"},
    )
    yield first
    tie = single_dose_tie(scenario, run, measure.outcome)
    level = percentage(tie.efficacy and Interval(*(100 * x for x in tie.efficacy)))
    title = _without_a_tie(tie, measure)
    sentence = f"{title}."
    if level:
        title = f"A single dose would match two if it gave about {level.value} protection"
        sentence = (
            f"{title} (it could be {level.range}). Any better, and it prevents more "
            f"{measure.plural}. "
            f"You assume {share_text(most_likely(scenario.single_dose_efficacy))}."
        )
    two = measure.estimate(tie.two_dose.averted(measure.outcome))
    single = [measure.estimate(result.averted(measure.outcome)) for result in tie.single]
    rows: list[list[Cell]] = [
        [share_text(efficacy), each, two]
        for efficacy, each in zip(tie.efficacies, single, strict=True)
    ]
    what = measure.prevented
    chart = chart_of(
        tie.two_dose.scenario,
        "tie",
        title,
        f"{what}, {counted_period(tie.two_dose)}. {ranges_words(scenario, marks='Bands')}",
        partial(tie_figure, tie, single, two, what),
        lambda: Table(measure.averted, ["Single-dose efficacy", "Single dose", "Two doses"], rows),
        varied=["single_dose_efficacy"],
    )
    figures = [KeyFigure("Protection at which a single dose matches two", level, "no tie")]
    yield replace(first, headline=sentence, figures=figures, charts=[chart], pending={})
