"""One assumption varied: for this plan, and then for every priority and date."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial

from model.dates import day_month
from model.errors import InputError
from model.rollout.analyses.comparison import Difference
from model.rollout.analyses.sensitivity import ANALYSES, priorities_by_date
from model.rollout.inputs.priority import priority_label
from model.rollout.inputs.starting import starting_states
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.states import RECOVERED
from model.summary import Interval
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.estimates import alike, percentage
from vaxdash.reporting.report import Stages
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.charts import paper
from vaxdash.rollout.charts.weekly import Curve, Weekly
from vaxdash.rollout.effect import effect_of
from vaxdash.rollout.judging import SLIGHT, Score, Yardstick, compared_by, comparing
from vaxdash.rollout.reports.base import (
    chart_of,
    counted_period,
    ranges_words,
    rollout_report,
    typical_of,
    weekly_chart,
)
from vaxdash.rollout.reports.paper import both_starts, marks_text
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import MEASURE_LABELS, Measure, direction, place_outcome, sentence_case


def sensitivity_stages(view: View, run: Runner) -> Stages:
    scenario, place, key = view.scenario, view.scenario.place, view.choices["analysis"]
    measure, twin = (
        compared_by(scenario, place_outcome(place), view.units),
        comparing(scenario, run),
    )
    cases = ANALYSES[key].cases(scenario)
    results, drawn, left_out = {}, {}, []
    for name, changes in cases.items():
        try:
            case = scenario.replace(**changes)
        except InputError as error:
            left_out.append(f"“{name}” is left out. {next(iter(error.problems.values()))}")
        else:
            results[name], drawn[name] = (effect_of(case, each).result for each in (twin, run))
    if key == "immunity" and not starting_states(place)[..., RECOVERED].any():
        left_out.append("Nobody starts immune in this region, so the cases are the same.")
    varied = {key for changes in cases.values() for key in changes}
    shares = _shares(results, measure, varied)
    typical = typical_of(drawn.get("As set") or next(iter(drawn.values())))
    curves = [
        Curve(name, look, result.plan, banded=typical is None)
        for (name, result), look in zip(drawn.items(), base.SERIES, strict=False)
    ]
    weekly = Weekly(scenario, curves, measure.outcome, view.units, typical=typical)
    title = f"{measure.plural.capitalize()} week by week with the plan, in each case"
    # With a dose for all who come, a season's priorities are all the same plan.
    gridded = not place.is_seasonal
    report = rollout_report(
        view,
        title=f"Sensitivity: {ANALYSES[key].label.lower()}",
        headline=f"{shares.title}.",
        notes=left_out,
        cautions=policy_words(scenario, run, measure) if key == "single_dose" else [],
        charts=[shares, weekly_chart(title, weekly, varied)],
        tables=[_table(results, measure)],
        pending={"cases-grid": "Every priority and date, in each case"} if gridded else {},
    )
    yield report
    if gridded:
        grid = _grid(results, twin, measure, varied)
        yield replace(report, charts=[*report.charts, grid], pending={})


def _shares(results: Mapping[str, Result], measure: Measure, varied: Collection[str]) -> Chart:
    what = measure.plural
    shares = {name: percentage(x.averted_pct(measure.outcome)) for name, x in results.items()}
    ranked = sorted((x.median, name, x.value) for name, x in shares.items() if x)
    title = f"Too few {what} to say what share is prevented"
    if ranked:
        (_, low_name, low), (_, high_name, high) = ranked[0], ranked[-1]
        title = (
            f"The plan would prevent from {low} of {what} (“{low_name}”) to {high} (“{high_name}”)"
        )
        title = (
            f"The plan would prevent about {low} of {what} in each case" if low == high else title
        )
    column = f"Share of {MEASURE_LABELS[measure.outcome].lower()} averted"
    series = Series(column, base.THIS_PLAN, list(shares.values()))
    whiskers = Whiskers(f"Share of {what} prevented", "Case", list(results), [series])
    first = next(iter(results.values()))
    subtitle = f"Counted {counted_period(first)}. {ranges_words(first.scenario)}"
    table = replace(whiskers, what=column).table
    return chart_of(first.scenario, "cases", title, subtitle, whiskers.draw, table, varied=varied)


def _table(results: Mapping[str, Result], measure: Measure) -> Table:
    units, outcome = measure.estimate, measure.outcome
    rows: list[list[Cell]] = [
        [
            name,
            *alike(
                units(Interval.of(arm.total(outcome))) for arm in (result.baseline, result.plan)
            ),
            *(units(result.averted(outcome)), percentage(result.averted_pct(outcome))),
            units(Interval.of(result.baseline.peak(outcome))),
        ]
        for name, result in results.items()
    ]
    columns = ["Case", "Without the plan", "With it", "Averted", "Share", "Peak week without it"]
    note = f"Counted {counted_period(next(iter(results.values())))}."
    return Table(f"{outcome.capitalize()}{measure.units.per}", columns, rows, note)


def _grid(
    cases: Mapping[str, Result], run: Runner, measure: Measure, varied: Collection[str]
) -> Chart:
    first, outcome = next(iter(cases.values())), measure.outcome
    cells, rows, by_case = {}, list[list[Cell]](), []
    for name, case in cases.items():
        results = priorities_by_date(case.scenario, run)
        on_time = [x for x in results if x.scenario.rollout_date == case.scenario.rollout_date]
        yardstick = Yardstick(on_time[0], outcome)
        by_case.append([yardstick.score(priority_label(x.scenario.priority), x) for x in on_time])
        for result in results:
            priority, day = priority_label(result.scenario.priority), result.scenario.rollout_date
            share = percentage(result.averted_pct(outcome))
            cells[paper.Cell("", name, priority, day_month(day))] = share
            rows.append([name, priority, day, share, measure.estimate(result.averted(outcome))])
    title, finding = _leaders(by_case)
    share_column = f"Share of {MEASURE_LABELS[outcome].lower()} averted"
    columns = ["Case", "Priority", "Start", share_column, measure.averted]
    return chart_of(
        first.scenario,
        "cases-grid",
        title,
        f"{finding} {marks_text(both_starts(first.scenario))} "
        f"{ranges_words(first.scenario, first=False)}",
        partial(paper.priorities_by_date, cells, f"Share of {measure.plural} prevented"),
        lambda: Table("By priority and date", columns, rows),
        varied={*varied, "priority", "rollout_date"},
    )


def _leaders(by_case: list[list[Score]]) -> tuple[str, str]:
    """The orders that no other beats in any case: in all, as drawn, and by direct protection."""

    def unbeaten(way: Callable[[Score], Difference]) -> list[str]:
        names = [x.name for x in by_case[0]]
        for scores in by_case:
            best = max(scores, key=lambda x: way(x).mean)
            gaps = {x.name: way(best.over(x)) for x in scores}
            slight = SLIGHT * max(gap.mean for gap in gaps.values())
            beaten = {name for name, gap in gaps.items() if direction(gap) and gap.mean > slight}
            names = [name for name in names if name not in beaten]
        return names

    def words(names: list[str]) -> str:
        if len(names) == 1:
            return f"“{names[0]}” is as good as any order in every case"
        if names:
            return f"{len(names)} orders are as good as any in every case"
        return "the best order differs from case to case"

    surest, most = unbeaten(lambda x: x.direct), unbeaten(lambda x: x.in_all)
    if both := [name for name in most if name in surest]:
        return words(both), "That holds whether or not the vaccine slows the spread."
    if surest == most:
        return sentence_case(words(most)), "That holds by direct protection alone, too."
    title = f"For those vaccinated, {words(surest)}. Counting others too, {words(most)}"
    return title, "The chart also counts the people they would have infected."
