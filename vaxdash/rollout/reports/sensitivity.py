"""One assumption varied: for this plan, and then for every priority and date."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from model.dates import day_month
from model.errors import InputError
from model.rollout.analyses.comparison import difference
from model.rollout.analyses.sensitivity import ANALYSES, priorities_by_date
from model.rollout.inputs.priority import presets, priority_label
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
from vaxdash.rollout import assumptions
from vaxdash.rollout.charts import paper
from vaxdash.rollout.charts.weekly import WEEKLY_WORDS, Curve, Weekly
from vaxdash.rollout.reports.base import counted_period, rollout_report, weekly_chart, whisker_chart
from vaxdash.rollout.reports.paper import both_starts, marks_text
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, direction, place_outcome


def sensitivity_stages(view: View, run: Runner) -> Stages:
    scenario, place, key = view.scenario, view.scenario.place, view.choices["analysis"]
    if place.is_seasonal and not place.starts_vaccinated:  # as on the first screen
        scenario = scenario.replace(compare_with="no_vaccine")
    measure = Measure(place_outcome(place), view.units)
    cases = ANALYSES[key].cases(scenario)
    results, left_out = {}, []
    for name, changes in cases.items():
        try:
            case = scenario.replace(**changes)
        except InputError as error:
            left_out.append(f"“{name}” is left out. {next(iter(error.problems.values()))}")
        else:
            [results[name]] = run([case])
    if key == "immunity" and not starting_states(place)[..., RECOVERED].any():
        left_out.append("Nobody starts immune in this region, so the cases are the same.")
    varied = {key for changes in cases.values() for key in changes}
    shares = _shares(results, measure, varied)
    curves = [
        Curve(name, look, result.plan, banded=not place.is_seasonal)
        for (name, result), look in zip(results.items(), base.SERIES, strict=False)
    ]
    weekly = Weekly(scenario, curves, measure.outcome, view.units)
    title = f"{WEEKLY_WORDS[measure.outcome].capitalize()} with the plan, in each case"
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
        grid = _grid(results, run, measure, varied)
        yield replace(report, charts=[*report.charts, grid], pending={})


def _shares(results: Mapping[str, Result], measure: Measure, varied: Collection[str]) -> Chart:
    what = measure.plural
    shares = {name: percentage(x.averted_pct(measure.outcome)) for name, x in results.items()}
    ranked = sorted((x.median, name, x.value) for name, x in shares.items() if x)
    title = f"Too few {what} to say what share is averted"
    if ranked:
        (_, low_name, low), (_, high_name, high) = ranked[0], ranked[-1]
        title = f"The plan averts from {low} of {what} (“{low_name}”) to {high} (“{high_name}”)"
        title = f"The plan averts about {low} of {what} in each case" if low == high else title
    series = Series(f"Share of {what} averted", base.THIS_PLAN, list(shares.values()))
    whiskers = Whiskers(series.name, "Case", list(results), [series])
    first = next(iter(results.values()))
    return whisker_chart("cases", title, whiskers, first, varied)


def _table(results: Mapping[str, Result], measure: Measure) -> Table:
    units, outcome = measure.units, measure.outcome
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
    return Table(f"{outcome.capitalize()}{units.per}", columns, rows, note)


def _grid(
    cases: Mapping[str, Result], run: Runner, measure: Measure, varied: Collection[str]
) -> Chart:
    first, outcome = next(iter(cases.values())), measure.outcome
    cells, rows, leaders = {}, list[list[Cell]](), list(presets(first.scenario.place).values())
    for name, case in cases.items():
        results = priorities_by_date(case.scenario, run)
        on_time = [x for x in results if x.scenario.rollout_date == case.scenario.rollout_date]
        best = min(on_time, key=lambda x: x.plan.total(outcome).mean())
        beaten = (x for x in on_time if direction(difference(best, x, outcome)) > 0)
        out = {priority_label(x.scenario.priority) for x in beaten}
        leaders = [leader for leader in leaders if leader not in out]
        for result in results:
            priority, day = priority_label(result.scenario.priority), result.scenario.rollout_date
            share = percentage(result.averted_pct(outcome))
            cells[paper.Cell("", name, priority, day_month(day))] = share
            rows.append([name, priority, day, share, measure.units(result.averted(outcome))])
    title = "The best order differs from case to case"
    if len(leaders) == 1:
        title = f"“{leaders[0]}” is best on average, or as good as any, in every case"
    elif leaders:
        title = f"{len(leaders)} orders are as good as any, on average, in every case"
    what = f"Share of {measure.plural} averted"
    return Chart(
        "cases-grid",
        title,
        f"{marks_text(both_starts(first.scenario))} Counted {counted_period(first)}. "
        f"Whiskers: {assumptions.interval_label(first.scenario)}.",
        assumptions.chart_note(first.scenario, {*varied, "priority", "rollout_date"}),
        partial(paper.priorities_by_date, cells, what),
        lambda: Table(
            "By priority and date", ["Case", "Priority", "Start", what, measure.averted], rows
        ),
    )
