"""Pinned plans side by side, and any two of them run by run."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from model.rollout.analyses.comparison import Difference
from model.rollout.results.outcomes import Outcomes
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart, Look
from vaxdash.reporting.estimates import Estimate, Units, alike
from vaxdash.reporting.report import KeyFigure, Report
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.charts.decisions import difference_figure
from vaxdash.rollout.charts.weekly import OUTCOME_LABELS, Curve, Weekly
from vaxdash.rollout.judging import (
    COUNTING_OTHERS,
    Yardstick,
    compared_by,
    comparing,
    leaves_out_luck,
)
from vaxdash.rollout.keys import label
from vaxdash.rollout.pins import CURRENT, PLAN_KEYS, baseline_name
from vaxdash.rollout.reports.answer import answer
from vaxdash.rollout.reports.base import (
    chart_of,
    counted_period,
    rollout_report,
    typical_of,
    weekly_chart,
)
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import MEASURE_LABELS, Measure, direction, how_often


class Plan(NamedTuple):
    name: str
    look: Look
    result: Result
    compared: Result  # the same without luck, where plans are compared so


def run_view(view: View, run: Runner) -> list[Plan]:
    """The pinned plans, and the current settings unless they are among them."""
    plans = [(pin.name, base.SERIES[pin.colour], pin.scenario) for pin in view.pins]
    if all(pin.scenario != view.scenario for pin in view.pins):
        plans.append((CURRENT, base.THIS_PLAN, view.scenario))
    names, looks, scenarios = zip(*plans, strict=True)
    results = run(scenarios)
    compared = comparing(view.scenario, run)(scenarios) if plans[1:] else results
    return list(map(Plan, names, looks, results, compared))


def chosen_pair(view: View, plans: Sequence[Plan]) -> list[Plan]:
    """The two plans asked for, or else the best two."""
    by_name = {plan.name: plan for plan in plans}
    if len(by_name.keys() & view.pair) == 2:
        return [by_name[name] for name in view.pair]
    measure = view.choices["measure"]
    return sorted(plans, key=lambda plan: plan.compared.plan.total(measure).mean())[:2]


def plans_report(view: View, run: Runner) -> Report:
    plans = run_view(view, run)
    units, first = view.units, plans[0].result
    varied = [
        key
        for key in PLAN_KEYS
        if any(getattr(p.result.scenario, key) != getattr(view.scenario, key) for p in plans)
    ]
    pair, results = chosen_pair(view, plans), {plan.name: plan.result for plan in plans}
    charts = [_weekly(view, plans, pair, varied)]
    figures: list[KeyFigure] = []
    if len(pair) == 2:
        sentence, figures, chart = head_to_head(*pair, view=view, varied=varied)
        charts.append(chart)
        cautions = _cautions(view, plans, run)
    else:
        alone = answer(first.scenario, units, run)
        sentence, cautions = alone.headline, list(alone.cautions)
    return rollout_report(
        view,
        title="Vaccine rollout plans compared",
        headline=sentence,
        cautions=cautions,
        between_plans=len(pair) == 2,
        figures=figures,
        charts=charts,
        tables=[outcome_table(results, units), *_settings_table(plans, varied)],
        assumptions=assumptions.assumptions_table(view.scenario, varied),
        summary=assumptions.chart_note(view.scenario, varied),
        results=results,
    )


def _weekly(
    view: View, plans: Sequence[Plan], pair: Sequence[Plan], varied: Sequence[str]
) -> Chart:
    scenario, outcome, first = view.scenario, view.choices["outcome"], plans[0].result
    typical = typical_of(first, [plan.result for plan in plans[1:]])
    curves = [Curve(baseline_name(scenario), base.NO_VACCINE, first.baseline, typical is None)]
    curves += [Curve(p.name, p.look, p.result.plan, typical is None and p in pair) for p in plans]
    weekly, words = (
        Weekly(scenario, curves, outcome, view.units, typical=typical),
        OUTCOME_LABELS[outcome],
    )
    peaks = weekly.lines[1:].max(axis=1)  # as drawn
    lowest = plans[int(peaks.argmin())]
    is_seen = np.sum(peaks <= 1.02 * peaks.min() + 1) == 1
    least = lowest.result.plan.peak(outcome)
    gaps = (Difference.of((p.result.plan.peak(outcome) - least).astype(float)) for p in plans)
    title = f"No plan has a clearly lower peak in {words.lower()} than all the others"
    if len(plans) == 1:
        title = f"{words} week by week, with and without the plan"
    elif sum(direction(gap) > 0 for gap in gaps) == len(plans) - 1 and is_seen:
        title = f"“{lowest.name}” has the lowest peak in {words.lower()}"
    return weekly_chart(title, weekly, varied)


def _cautions(view: View, plans: Sequence[Plan], run: Runner) -> list[str]:
    found = [f"“{p.name}”: {note}" for p in plans if (note := p.result.dying_out_note)][:1]
    single, two = (
        [p.result.scenario for p in plans if (p.result.scenario.dose_policy == "single_dose") == x]
        for x in (True, False)
    )
    if single and two:
        both = two[0].replace(single_dose_efficacy=single[0].single_dose_efficacy)
        found += policy_words(both, run, Measure(view.choices["measure"], view.units))
    return found


def head_to_head(
    one: Plan, other: Plan, *, view: View, varied: Sequence[str]
) -> tuple[str, list[KeyFigure], Chart]:
    scenario, units = view.scenario, view.units
    measure = compared_by(scenario, view.choices["measure"], units)
    score = Yardstick(other.compared, measure.outcome).score(one.name, one.compared)
    what, found, saved = (
        measure.plural + units.per,
        score.in_all,
        measure.estimate(score.in_all.saved),
    )
    side, surer = measure.direction(found), measure.direction(score.direct)
    if side:
        size = measure.gap(found, "fewer" if side > 0 else "more", than=f"“{other.name}”")
        title = f"“{one.name}” would mean {size}"
        spread = f"The gap could be {(saved if side > 0 else -saved).range}"
        sentence = f"{title}. {spread if found.clear else f'It does {how_often(found)}'}."
    else:
        title = f"There is no clear difference in {what} between “{one.name}” and “{other.name}”"
        sentence = f"{title}."
    if surer and surer != side:
        name = (one if surer > 0 else other).name
        best = f"“{name}” does more for those vaccinated, which is the surer effect."
        sentence = f"{best} But {COUNTING_OTHERS}, {title[0].lower()}{title[1:]}."
    axis = f"Fewer {what} with “{one.name}”"
    column = f"Fewer {MEASURE_LABELS[measure.outcome].lower()}{units.per} with “{one.name}”"
    by_run = score.in_all_by_run * units.factor
    rows: list[list[Cell]] = [[run, round(x, 6)] for run, x in enumerate(by_run.tolist(), 1)]
    luck = "Luck is left out." if leaves_out_luck(scenario) else "Both plans have the same luck."
    chart = chart_of(
        scenario,
        "difference",
        title,
        f"The difference in each of {assumptions.runs_label(scenario)}, "
        f"{counted_period(one.result)}. {luck}",
        partial(difference_figure, by_run, [(one.name, one.look), (other.name, other.look)], axis),
        lambda: Table("Difference by run", ["Run", column], rows),
        varied=varied,
    )
    figures = [
        KeyFigure(f"{axis} than with “{other.name}”", saved),
        KeyFigure("By direct protection alone", measure.estimate(score.direct.saved)),
    ]
    return sentence, figures, chart


def outcome_table(plans: Mapping[str, Result], units: Units) -> Table:
    first_name, first = next(iter(plans.items()))
    capacity = first.scenario.hospital_capacity is not None

    def outcomes(arm: Outcomes) -> list[Estimate]:
        totals = [arm.total(name) for name in MEASURE_LABELS]
        runs = [*totals[:2], arm.peak("beds").astype(float), *totals[2:]]
        days = [Estimate(*Interval.of(arm.days_over_capacity))] if capacity else []
        return [*(units(Interval.of(each)) for each in runs), *days]

    arms = [first.baseline, *(result.plan for result in plans.values())]
    by_outcome = map(alike, zip(*map(outcomes, arms), strict=True))
    without, *by_plan = zip(*by_outcome, strict=True)
    rows: list[list[Cell]] = [[baseline_name(first.scenario), *without, 0, None]]
    for (name, result), cells in zip(plans.items(), by_plan, strict=True):
        ratio = result.doses_per_death_averted()
        rows.append([name, *cells, units.exact(result.doses_given), ratio and Estimate(*ratio)])
    columns = [
        *(
            "Plan",
            "Deaths",
            "Admissions",
            "Peak beds",
            "Illnesses",
            "Infections",
            "Life-years lost",
        ),
        *(["Days over capacity"] if capacity else []),
        *("Doses", "Doses per death averted"),
    ]
    note = (
        f"Counted {counted_period(first)}; peak beds over the whole period. "
        f"{first.scenario.place.document.deaths_label}. Medians, with "
        f"{assumptions.interval_label(first.scenario)}. They hold luck too, so do not judge a "
        "small difference by them. Life-years use each age band's mean life "
        "expectancy, which overstates them, as those who die are older and less well."
    )
    if len({result.scenario.baseline_key for result in plans.values()}) > 1:
        note += (
            " The plans assume different things of earlier doses; the first row follows "
            f"“{first_name}”."
        )
    return Table(f"Outcomes by plan{units.per}", columns, rows, note)


def _settings_table(plans: Sequence[Plan], varied: Sequence[str]) -> list[Table]:
    rows = [
        [name, *(assumptions.value_text(key, getattr(result.scenario, key)) for key in varied)]
        for name, _, result, _ in plans
    ]
    columns = ["Plan", *(label(key, plans[0].result.scenario.place) for key in varied)]
    return [Table("How the plans differ", columns, rows)] if varied else []
