"""One plan: what it prevents, and how it stands beside its nearest alternatives."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from model.dates import full_date
from model.fitting import outlook
from model.fitting.handover import has_failed_fit
from model.region import Region
from model.rollout.analyses.comparison import (
    Difference,
    one_dose_efficacies,
    other_dose_policy,
    variant,
)
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.usual import has_own_coverage
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval, percent
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Units, alike, average_text, percentage
from vaxdash.reporting.report import Report, Stages, whole
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.charts.doses import Doses
from vaxdash.rollout.charts.weekly import OUTCOME_LABELS, Curve, Weekly
from vaxdash.rollout.effect import effect_of, share_prevented
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.pins import CURRENT, baseline_name
from vaxdash.rollout.reports.answer import Answer, answer
from vaxdash.rollout.reports.base import (
    chart_of,
    counted_period,
    rollout_report,
    typical_of,
    weekly_chart,
)
from vaxdash.rollout.reports.options import options_chart
from vaxdash.rollout.reports.policy import policy_words, premise
from vaxdash.rollout.reports.priorities import a_month_later, priorities_chart
from vaxdash.rollout.view import View
from vaxdash.rollout.words import MEASURE_LABELS, direction, is_typical, usual_name

SHORTAGE = 0.02  # people who go without, for each dose given
FEWEST_AT_A_PEAK = 10  # below this, a share of one run's worst week is luck
_POLICY_NAMES = {"two_dose": "Two doses", "single_dose": "Single dose"}


def overview_stages(view: View, run: Runner) -> Stages:
    """First the answer, then the comparisons. A season's are so quick that it has one stage."""
    scenario, place = view.scenario, view.scenario.place
    found, name = answer(scenario, view.units, run), usual_name(place).capitalize()
    usual = [Curve(name, base.LATER, found.usual.plan)] if found.usual else []
    weekly, doses = _weekly(found, usual, view, run), _doses(found.result, view.units)
    # Where people go without, the question is who goes first, and not whom else to urge.
    short = found.result.unmet_demand > SHORTAGE * found.result.doses_given
    first = rollout_report(
        view,
        title="Vaccination campaign" if place.is_seasonal else "Vaccine rollout plan",
        headline=found.headline,
        figures=found.figures,
        cautions=found.cautions,
        charts=[weekly, doses],
        notes=found.notes,
        results={CURRENT: found.result} | ({"Usual campaign": found.usual} if found.usual else {}),
        pending={"averted": "Who should go first?"},
    )
    if place.is_seasonal:
        averted = priorities_chart(view, run) if short else options_chart(scenario, run, view.units)
    else:
        yield first
        averted, weekly = priorities_chart(view, run), _with_rivals(found, view, run)
    yield replace(first, charts=[weekly, averted, doses], pending={})


def overview_report(view: View, run: Runner) -> Report:
    tables = [*_outlook_table(view.scenario.place, run), totals_table(view, run)]
    return replace(whole(overview_stages(view, run)), tables=tables)


def _with_rivals(found: Answer, view: View, run: Runner) -> Chart:
    """The weekly chart, with the plan a month later and with the other dose policy."""
    scenario, policy = view.scenario, other_dose_policy(view.scenario)
    rivals = {("A month later", base.LATER): a_month_later(scenario)}
    one_or_two = has_two_doses(scenario.place) and "single_dose" in (policy, scenario.dose_policy)
    if one_or_two:  # Whether second doses are held back barely moves a curve.
        rivals[_POLICY_NAMES[policy], base.OTHER_POLICY] = variant(scenario, dose_policy=policy)
    plans = {key: each for key, each in rivals.items() if each}
    results = run(list(plans.values()), count_from=found.result.count_from) if plans else []
    curves = [Curve(*key, result.plan) for key, result in zip(plans, results, strict=True)]
    chart = _weekly(found, curves, view, run)
    if not one_or_two:
        return chart
    both, whole_note = one_dose_efficacies(scenario), policy_words(scenario, run, found.measure)
    caption = f"{chart.caption} {premise(*both)}" if both else chart.caption
    return replace(chart, note=" ".join([chart.note, *whole_note]), caption=caption)


def _weekly(found: Answer, others: list[Curve], view: View, run: Runner) -> Chart:
    chosen, outcome = found.result, view.choices["outcome"]
    scenario, place = chosen.scenario, chosen.scenario.place
    unchanged = place.is_seasonal and not found.usual
    name = usual_name(place).capitalize() if unchanged else CURRENT
    curves = [
        Curve(baseline_name(scenario), base.NO_VACCINE, chosen.baseline, banded=True),
        Curve(name, base.THIS_PLAN, chosen.plan, banded=True),
        *others,
    ]
    typical = typical_of(found.usual, [chosen]) if found.usual else typical_of(chosen)
    window = _peak_window(scenario, run) if unchanged and outcome == "admissions" else None
    marked = scenario.rollout_date
    is_marked = (
        not place.is_seasonal or marked > place.decision_date or (found.usual and place.mid_season)
    )
    weekly = Weekly(
        scenario, curves, outcome, view.units, marked if is_marked else None, typical, window
    )
    return weekly_chart(
        _peak_title(chosen, "vaccination" if unchanged else "this plan", weekly), weekly
    )


def _has_outlook(place: Region) -> bool:
    return bool(place.is_seasonal and place.fitted) and not has_failed_fit(place)


def _peak_window(scenario: Scenario, run: Runner) -> tuple[date, date] | None:
    """The outlook's, which holds only for the epidemic and the plan that it assumes."""
    place = scenario.place
    usual = Scenario(region=place, compare_with=scenario.compare_with)
    if not _has_outlook(place) or scenario != usual:
        return None
    found = outlook(place, run)
    return None if found.peak_passed or found.peak_may_be_later else found.peak_window


def _peak_title(result: Result, subject: str, weekly: Weekly) -> str:
    """The share is read from the lines as they are drawn, and given if the runs bear it out."""
    outcome, words = weekly.outcome, OUTCOME_LABELS[weekly.outcome].lower()
    without, peak = result.baseline.peak(outcome), result.plan.peak(outcome)
    lower = Difference.of((without - peak).astype(float))
    if not (side := direction(lower)):
        return f"{subject.capitalize()} does not clearly lower the peak in {words}"
    opening, verb = subject.capitalize(), "lowers" if side > 0 else "raises"
    if weekly.typical is None:
        cut = percent(without - peak, without)
        size = side * (
            cut.median if cut and is_typical(lower) else 100 * lower.mean / max(without.mean(), 1)
        )
    else:
        before, after = weekly.lines[:2].max(axis=1)
        if before < FEWEST_AT_A_PEAK:
            return f"Weekly {words} are so few here that luck shapes these lines"
        opening, size = f"{opening} typically", side * 100 * (1 - after / before)
        if size < -5:
            return f"Luck shapes the peak in {words} more than {subject} does"
    peak_in = f"the {'coming ' * bool(result.scenario.place.fitted)}peak in {words}"
    if size < 1:
        return f"{subject.capitalize()} barely changes {peak_in}"
    return f"{opening} {verb} {peak_in} by about {size:.0f}%"


def totals_table(view: View, run: Runner) -> Table:
    result, units = effect_of(view.scenario, run).result, view.units
    rows: list[list[Cell]] = [
        [
            MEASURE_LABELS[name],
            *alike(units(Interval.of(arm.total(name))) for arm in (result.baseline, result.plan)),
            *(units(result.averted(name)), share_prevented(result, name)),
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
        "itself plus what still happens. The rest comes from slowing the spread, and is less sure. "
        "Each figure is its own median, so they need not add up."
    )
    if result.few("deaths"):
        note += " Where counts are few, a share is of all simulations together, and has no range."
    return Table(f"Direct protection and less spread{units.per}", columns, rows, note)


def _outlook_table(place: Region, run: Runner) -> list[Table]:
    if not _has_outlook(place):
        return []
    rows: list[list[Cell]] = [[sentence] for sentence in outlook(place, run).sentences()]
    return [Table("The season's outlook", ["With the usual campaign"], rows, "Ranges hold 95%.")]


def _people(count: int, units: Units) -> str:
    return f"About {average_text(units.exact(count))}"


def _doses(result: Result, units: Units) -> Chart:
    doses, scenario = Doses(result, units), result.scenario
    place, two = scenario.place, has_two_doses(scenario.place)
    title = "Only second doses are given" if result.doses_given else "No doses are given"
    if first := result.doses["first"]:
        last = int(np.flatnonzero(result.schedule.first_doses.any(axis=1))[-1])
        more = "more " if place.has_earlier_doses else ""
        people = f"{_people(first, units)} {more}people{units.per}"
        vaccinated = "are expected to be vaccinated" if place.is_seasonal else "would be vaccinated"
        day = full_date(place.start_date + timedelta(last))
        title = f"{people} {'would have a first dose' if two else vaccinated} by {day}"
    elif place.has_earlier_doses and not result.doses_given:
        title = "No more doses are given"
    if units.exact(result.earlier_doses) and not two:
        earlier = _people(result.earlier_doses, units).lower()
        had = "so far" if has_own_coverage(place) or not place.is_seasonal else "assumed so far"
        title += (
            f"{', on top of' if first else ', beyond'} {earlier}{units.per * (not first)} {had}"
        )
    by = "age" if doses.by_age else "group"
    subtitle = (
        f"Doses each week, by {by}{', in order of priority' * (scenario.priority != 'none')}."
    )
    subtitle += " Second doses are hatched." * bool(result.doses["second"])
    if doses.alternative:
        subtitle += f" The dashed line is the {doses.alternative[0].lower()}."
    chart = chart_of(scenario, "doses", title, subtitle, doses.draw, doses.table)
    if result.doses["second"] and scenario.dose_timing == "paper":
        gaps = "As in the paper, the gap between doses is an average: some come within days."
        return replace(chart, note=f"{chart.note} {gaps}")
    return chart
