"""One plan: what it averts, and how it stands beside its nearest alternatives."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from model.dates import day_month, full_date
from model.fitting import outlook
from model.fitting.handover import has_failed_fit
from model.region import Region
from model.rollout.analyses.comparison import Difference, Overview, difference, overview
from model.rollout.inputs.priority import priority_label
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval, percent
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.estimates import Units, alike, average_text, noun, percentage
from vaxdash.reporting.report import Report, Stages, whole
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import assumptions
from vaxdash.rollout.charts.doses import Doses
from vaxdash.rollout.charts.weekly import OUTCOME_LABELS, Curve, Weekly
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.pins import CURRENT, baseline_name
from vaxdash.rollout.reports.answer import Answer, answer
from vaxdash.rollout.reports.base import counted_period, rollout_report, weekly_chart, whisker_chart
from vaxdash.rollout.reports.options import options_chart
from vaxdash.rollout.reports.policy import policy_words
from vaxdash.rollout.view import View
from vaxdash.rollout.words import MEASURE_LABELS, Measure, direction, how_often, is_typical

USUAL = "Usual campaign"
LONGEST_TITLE = 66  # characters, for two lines of the narrow card
_POLICY_NAMES = {
    "two_dose": "Two doses",
    "two_dose_no_reserve": "None held back",
    "single_dose": "Single dose",
}


def overview_stages(view: View, run: Runner) -> Stages:
    """First the answer, which needs the fewest runs; then the comparisons."""
    found, seasonal = answer(view.scenario, view.units, run), view.scenario.place.is_seasonal
    chosen, measure = found.result, found.measure
    usual = [Curve(USUAL, base.LATER, found.usual.plan)] if found.usual else []
    weekly, doses = _weekly(found, usual, view), _doses(chosen, view.units)
    coming = (
        "What more coverage, or other timing, would add" if seasonal else "By priority and date"
    )
    first = rollout_report(
        view,
        title="Vaccination campaign" if seasonal else "Vaccine rollout plan",
        headline=found.headline.strip(),
        figures=found.figures,
        cautions=found.cautions,
        charts=[weekly, doses],
        notes=found.notes,
        results={CURRENT: chosen} | ({USUAL: found.usual} if found.usual else {}),
        pending={"averted": coming},
    )
    yield first
    if seasonal:
        averted = options_chart(view, run, measure)
    else:
        others = overview(view.scenario, run)
        averted, curves, also = _priorities(others, measure), [], []
        if others.later:
            curves.append(Curve("A month later", base.LATER, others.later.plan))
        if rival := others.other_policy:
            policy = rival.scenario.dose_policy
            curves.append(Curve(_POLICY_NAMES[policy], base.OTHER_POLICY, rival.plan))
            if "single_dose" in (policy, view.scenario.dose_policy):
                also = policy_words(view.scenario, run, measure)
        weekly = _weekly(found, curves, view, " ".join(also))
    tables = [*_outlook_table(view.scenario.place, run), _direct_table(found)]
    yield replace(first, charts=[weekly, averted, doses], tables=tables, pending={})


def overview_report(view: View, run: Runner) -> Report:
    return whole(overview_stages(view, run))


def _weekly(found: Answer, others: list[Curve], view: View, also: str = "") -> Chart:
    chosen, outcome = found.result, view.choices["outcome"]
    scenario, place = chosen.scenario, chosen.scenario.place
    name = USUAL if place.is_seasonal and not found.usual else CURRENT
    curves = [
        Curve(baseline_name(scenario), base.NO_VACCINE, chosen.baseline, banded=True),
        Curve(name, base.THIS_PLAN, chosen.plan, banded=True),
        *others,
    ]
    marked = scenario.rollout_date
    shown = marked if marked > place.start_date or not place.is_seasonal else None
    weekly = Weekly(scenario, curves, outcome, view.units, shown)
    subject = "This plan" if name == CURRENT else "The campaign"
    chart = weekly_chart(_peak_title(chosen, subject, weekly), weekly, also=also)
    if not weekly.is_wide:
        return chart
    # Runs peak in different weeks, so the median line is lower than a typical run's peak.
    if place.starts_vaccinated:
        return replace(
            chart, subtitle=f"{chart.subtitle} Runs peak at different times, above the line."
        )
    peak = view.units(Interval.of(chosen.plan.peak(outcome)))
    one = "season" if place.is_seasonal else "run"
    own = f"With the plan, a {one}'s own peak is typically {peak}."
    return replace(chart, subtitle=f"{chart.subtitle} {own}")


def _peak_title(result: Result, subject: str, weekly: Weekly) -> str:
    outcome, words = weekly.outcome, OUTCOME_LABELS[weekly.outcome].lower()
    without, peak = result.baseline.peak(outcome), result.plan.peak(outcome)
    if result.scenario.place.is_seasonal and result.scenario.place.starts_vaccinated:
        highest = weekly.units(Interval.of(peak))
        what = f"{highest.value} {noun(words, highest)}{weekly.units.per}"
        return f"The highest week to come: {what} ({highest.range})"
    lower = Difference.of((without - peak).astype(float))
    cut = percentage(percent(without - peak, without))
    if not direction(lower) or not cut:
        return f"{subject} does not clearly lower the peak in {words}"
    size = f"{abs(lower.mean) / without.mean():.0%}"
    if is_typical(lower):
        size = (cut if cut.median > 0 else -cut).value
    if size.startswith("0%"):
        return f"{subject} barely changes the peak in {words}"
    verb = "lowers" if direction(lower) > 0 else "raises"
    return f"{subject} {verb} the peak in {words} by about {size}"


def _priorities(found: Overview, measure: Measure) -> Chart:
    outcome, units = measure.outcome, measure.units
    now = [result for result, _ in found.by_priority]
    later = [result for _, result in found.by_priority if result]
    series = [
        Series(
            f"Start {day_month(results[0].scenario.rollout_date)}",
            look,
            [units(result.averted(outcome)) for result in results],
        )
        for results, look in ((now, base.THIS_PLAN), (later, base.LATER))
        if results
    ]
    names = [priority_label(result.scenario.priority) for result in now]
    title, detail = _ranking(now, measure)
    if found.later and direction(cost := difference(found.chosen, found.later, outcome)) > 0:
        wait = f"waiting a month costs {measure.gap(cost)}"
        if len(title + wait) <= LONGEST_TITLE:
            title += f"; {wait}"
        else:
            detail = f"{detail} W{wait[1:]}.".strip()
    if outcome == "illnesses":
        detail = f"{detail} For deaths, the best order may differ.".strip()
    starts = [each.name.removeprefix("Start ") for each in series]
    whiskers = Whiskers(measure.averted, "Priority", names, series, now.index(found.chosen), starts)
    varied = ("priority", "rollout_date")
    return whisker_chart("averted", title, whiskers, found.chosen, varied, detail)


def _ranking(results: list[Result], measure: Measure) -> tuple[str, str]:
    """Which order leads; and by how much and how often, against having none."""
    outcome = measure.outcome
    best, second, *_, worst = sorted(results, key=lambda x: x.plan.total(outcome).mean())
    gain = Difference.of(best.baseline.total(outcome) - best.plan.total(outcome))
    if direction(gain) < 0:
        return f"Every order adds {measure.plural}", ""
    if not direction(gain):
        return f"No order clearly averts {measure.plural}", ""
    if not direction(difference(best, worst, outcome)):
        return "The order makes no clear difference", ""
    lead, verb = difference(best, second, outcome), "leads"
    if lead.clear:
        verb = "averts the most"
    elif not direction(lead):  # Of those that are level, name the one that the chart shows ahead.
        level = [x for x in results if not direction(difference(best, x, outcome))]
        best, verb = max(level, key=lambda x: x.averted(outcome).median), "shares the lead"
    title = f"“{priority_label(best.scenario.priority)}” {verb}"
    if outcome == "illnesses":  # Fewer illnesses need not mean fewer deaths.
        title += " illnesses" if lead.clear else " on illnesses"
    unordered = next(x for x in results if x.scenario.priority == "none")
    rival = unordered if direction(difference(best, unordered, outcome)) else worst
    ahead, other = difference(best, rival, outcome), priority_label(rival.scenario.priority)
    if direction(ahead) <= 0:
        return title, ""
    # Where a few runs pull the mean far from the median, it would not match the chart.
    near = abs(ahead.mean - ahead.saved.median) < 0.2 * ahead.mean
    gap = measure.gap(ahead, "more", named=False, average=near and not ahead.clear)
    gap, average, _ = gap.partition(" on average")
    return title, f"Run by run it averts {gap} than “{other}”{average}, {how_often(ahead)}."


def _direct_table(found: Answer) -> Table:
    result, units = found.result, found.measure.units
    rows: list[list[Cell]] = [
        [
            MEASURE_LABELS[name],
            *alike(units(Interval.of(arm.total(name))) for arm in (result.baseline, result.plan)),
            *(units(result.averted(name)), _share_cell(result, name)),
            replace(units(result.direct(name)), finest=units(result.direct(name)).finest / 10),
            percentage(result.direct_pct(name)),
        ]
        for name in ("illnesses", "admissions", "deaths")
    ]
    columns = [
        *("Outcome", baseline_name(result.scenario), CURRENT, "Averted", "Share averted"),
        *("Averted directly", "Share averted directly, as CDC counts it"),
    ]
    note = (
        f"{counted_period(result)}. {result.scenario.place.document.deaths_label}. Direct: what "
        "the doses would avert if they changed nobody's risk of infection. CDC divides that by "
        "itself plus what still happens. The rest comes from less spread, and is far less sure. "
        "Each figure is its own median, so they need not add up."
    )
    if result.few("deaths"):
        note += " Where counts are few, a share is of all the runs together, and has no range."
    return Table(f"Direct protection and less spread{units.per}", columns, rows, note)


def _share_cell(result: Result, outcome: str) -> Cell:
    """A pooled share's range is only that of an average, and would look the surest of all."""
    share = percentage(result.averted_pct(outcome))
    return share.value if share and result.few(outcome) else share


def _outlook_table(place: Region, run: Runner) -> list[Table]:
    if not (place.is_seasonal and place.fitted) or has_failed_fit(place):
        return []
    rows: list[list[Cell]] = [[sentence] for sentence in outlook(place, run).sentences()]
    return [Table("The season's outlook", ["With the usual campaign"], rows, "Ranges hold 95%.")]


def _people(count: int, result: Result, units: Units) -> str:
    """A rollout's doses are planned, but a season's are only expected."""
    seasonal = result.scenario.place.is_seasonal
    return f"About {average_text(units.exact(count))}" if seasonal else f"{units.exact(count):,}"


def _doses(result: Result, units: Units) -> Chart:
    doses, scenario = Doses(result, units), result.scenario
    place, two = scenario.place, has_two_doses(scenario.place)
    title = "Only second doses are given" if result.doses_given else "No doses are given"
    if first := result.doses["first"]:
        last = int(np.flatnonzero(result.schedule.first_doses.any(axis=1))[-1])
        more = "more " if place.has_earlier_doses else ""
        people = f"{_people(first, result, units)} {more}people{units.per}"
        day = full_date(place.start_date + timedelta(last))
        title = f"{people} {'have a first dose' if two else 'are vaccinated'} by {day}"
    elif place.has_earlier_doses and not result.doses_given:
        title = "No more doses are given"
    if place.has_earlier_doses and not two:
        earlier = _people(result.earlier_doses, result, units).lower()
        title += (
            f", on top of {earlier}" if first else f": {earlier} people{units.per} have had one"
        )
    subtitle = "Doses by group" + (
        "." if scenario.priority == "none" else ", in order of priority."
    )
    if result.doses["second"]:
        subtitle += " Solid: first doses. Hatched: second doses."
        if scenario.dose_timing == "paper":
            subtitle += " As in the paper, their gap is only an average: some come within days."
    if doses.alternative:
        subtitle += f" Dashed line: {doses.alternative[0].lower()}."
    if place.has_earlier_doses:
        subtitle += " Coverage includes earlier doses."
    note = assumptions.chart_note(scenario)
    return Chart("doses", title, subtitle, note, doses.draw, doses.table)
