"""Pinned plans side by side, and any two of them run by run."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from model.rollout.analyses.comparison import Difference, difference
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
from vaxdash.rollout.charts.weekly import WEEKLY_WORDS, Curve, Weekly
from vaxdash.rollout.keys import label
from vaxdash.rollout.pins import CURRENT, PLAN_KEYS, baseline_name
from vaxdash.rollout.reports.answer import answer
from vaxdash.rollout.reports.base import counted_period, rollout_report, weekly_chart
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import MEASURE_LABELS, Measure, direction, how_often


class Plan(NamedTuple):
    name: str
    look: Look
    result: Result


def run_view(view: View, run: Runner) -> list[Plan]:
    """The pinned plans, and the current settings unless they are among them."""
    plans = [(pin.name, base.SERIES[pin.colour], pin.scenario) for pin in view.pins]
    if all(pin.scenario != view.scenario for pin in view.pins):
        plans.append((CURRENT, base.THIS_PLAN, view.scenario))
    results = run([scenario for _, _, scenario in plans])
    return [Plan(name, look, r) for (name, look, _), r in zip(plans, results, strict=True)]


def chosen_pair(view: View, plans: Sequence[Plan]) -> list[Plan]:
    """The two plans asked for, or else the best two."""
    by_name = {plan.name: plan for plan in plans}
    if len(by_name.keys() & view.pair) == 2:
        return [by_name[name] for name in view.pair]
    measure = view.choices["measure"]
    return sorted(plans, key=lambda plan: plan.result.plan.total(measure).mean())[:2]


def plans_report(view: View, run: Runner) -> Report:
    plans = run_view(view, run)
    units, outcome, first = view.units, view.choices["outcome"], plans[0].result
    varied = [
        key
        for key in PLAN_KEYS
        if any(getattr(p.result.scenario, key) != getattr(view.scenario, key) for p in plans)
    ]
    curves = [Curve(baseline_name(view.scenario), base.NO_VACCINE, first.baseline, banded=True)]
    pair = chosen_pair(view, plans)
    curves += [Curve(p.name, p.look, p.result.plan, banded=p in pair) for p in plans]
    lowest = min(plans, key=lambda plan: plan.result.plan.peak(outcome).mean())
    least = lowest.result.plan.peak(outcome)
    gaps = (Difference.of((p.result.plan.peak(outcome) - least).astype(float)) for p in plans)
    title = f"No plan has a clearly lower peak in {WEEKLY_WORDS[outcome]} than all the others"
    if len(plans) == 1:
        title = f"{WEEKLY_WORDS[outcome].capitalize()}, with and without the plan"
    elif sum(direction(gap) > 0 for gap in gaps) == len(plans) - 1:
        title = f"“{lowest.name}” has the lowest peak in {WEEKLY_WORDS[outcome]}, on average"
    charts = [weekly_chart(title, Weekly(view.scenario, curves, outcome, units), varied)]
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
        tables=[outcome_table(plans, units), *_settings_table(plans, varied)],
        assumptions=assumptions.assumptions_table(view.scenario, varied),
        summary=assumptions.chart_note(view.scenario, varied),
        results={plan.name: plan.result for plan in plans},
    )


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
    measure, units, scenario = view.choices["measure"], view.units, view.scenario
    words = Measure(measure, units)
    what = words.plural + units.per
    found = difference(one.result, other.result, measure)
    saved = units(found.saved)
    if side := direction(found):
        size = words.gap(found, "fewer" if side > 0 else "more", average=not found.clear)
        size, average, _ = size.partition(" on average")
        title = f"“{one.name}” has {size} than “{other.name}”{average}"
        spread = f" (range {(saved if side > 0 else -saved).range})" if found.clear else ""
        sentence = f"{title}{spread}, and is {how_often(found)}."
    else:
        title = f"No clear difference in {what} between “{one.name}” and “{other.name}”"
        sentence = f"{title}: the first is {how_often(found)}."
    axis = f"Fewer {what} with “{one.name}”"
    by_run = (other.result.plan.total(measure) - one.result.plan.total(measure)) * units.factor
    rows: list[list[Cell]] = [[run, round(x, 6)] for run, x in enumerate(by_run.tolist(), 1)]
    chart = Chart(
        "difference",
        title,
        f"The difference in each of {assumptions.runs_label(scenario)}, "
        f"{counted_period(one.result)}. Both plans share each run's random numbers.",
        assumptions.chart_note(scenario, varied),
        partial(difference_figure, by_run, [(one.name, one.look), (other.name, other.look)], axis),
        lambda: Table("Difference by run", ["Run", axis], rows),
    )
    return sentence, [KeyFigure(f"{axis} than with “{other.name}”", saved)], chart


def outcome_table(plans: Sequence[Plan], units: Units) -> Table:
    first = plans[0].result
    capacity = first.scenario.hospital_capacity is not None

    def outcomes(arm: Outcomes) -> list[Estimate]:
        totals = [arm.total(name) for name in MEASURE_LABELS]
        runs = [*totals[:2], arm.peak("beds").astype(float), *totals[2:]]
        days = [Estimate(*Interval.of(arm.days_over_capacity))] if capacity else []
        return [*(units(Interval.of(each)) for each in runs), *days]

    arms = [first.baseline, *(plan.result.plan for plan in plans)]
    by_outcome = map(alike, zip(*map(outcomes, arms), strict=True))
    without, *by_plan = zip(*by_outcome, strict=True)
    rows: list[list[Cell]] = [[baseline_name(first.scenario), *without, 0, None]]
    for (name, _, result), cells in zip(plans, by_plan, strict=True):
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
        f"{assumptions.interval_label(first.scenario)}. Life-years use each age band's mean life "
        "expectancy, which overstates them, as those who die are older and less well."
    )
    if len({plan.result.scenario.baseline_key for plan in plans}) > 1:
        note += (
            " The plans assume different things of earlier doses; the first row follows "
            f"“{plans[0].name}”."
        )
    return Table(f"Outcomes by plan{units.per}", columns, rows, note)


def _settings_table(plans: Sequence[Plan], varied: Sequence[str]) -> list[Table]:
    rows = [
        [name, *(assumptions.value_text(key, getattr(result.scenario, key)) for key in varied)]
        for name, _, result in plans
    ]
    columns = ["Plan", *(label(key, plans[0].result.scenario.place) for key in varied)]
    return [Table("How the plans differ", columns, rows)] if varied else []
