"""The paper's five vaccines, side by side."""

from dataclasses import replace

import numpy as np

from model.profile import sweeps
from model.profile.effect import CUT_SHORT, Effect
from model.profile.scenario import BEFORE, DURING, EFFICACIES, EXAMPLE_EFFICACY
from model.profile.threshold import COMBINED
from vaxdash.profile.charts.lines import COURSE_LABELS
from vaxdash.profile.reports import words
from vaxdash.profile.reports.answer import peak_words
from vaxdash.profile.reports.base import NO_VACCINE, lines_chart, over_time, profile_report
from vaxdash.profile.view import OUTCOME_LABELS, ProfileView
from vaxdash.reporting.charts import base
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Cell, Table

LOOKS = dict(zip(sweeps.FIVE, base.SERIES, strict=False))


def profiles_report(view: ProfileView) -> Report:
    five = sweeps.five_profiles(view.profile)
    runs = {NO_VACCINE: (base.NO_VACCINE, five[COMBINED].baseline)} | {
        words.KIND_LABELS[kind]: (LOOKS[kind], effect.vaccine) for kind, effect in five.items()
    }
    each = (
        f"Each kind of protection is {EXAMPLE_EFFICACY:.0%}; “together” leaves out severe disease."
    )
    name, day = OUTCOME_LABELS[view.choices["outcome"]].lower(), view.profile.horizon_days
    lowest, fewest = (
        words.KIND_LABELS[
            min(five, key=lambda kind: measure(five[kind].vaccine.daily[view.outcome]))
        ]
        for measure in (np.max, np.sum)
    )
    titles = (
        f"“{lowest}” has the lowest peak in {name}",
        f"“{fewest}” leaves the fewest {name} by day {day}",
    )
    if five[COMBINED].baseline_course() == "none":
        titles = f"With no epidemic, {name} have no peak", f"With no epidemic, few {name} add up"
    daily = replace(over_time(view, runs), legend=True, marks=())  # They would overlap.
    charts = [
        lines_chart(key, title, f"{lines.what}. {each}", lines, view, EFFICACIES)
        for key, title, lines in (
            ("daily", titles[0], daily),
            ("cumulative", titles[1], over_time(view, runs, cumulative=True)),
        )
    ]
    when = "before" if view.profile.programme == BEFORE else "during"
    other = "before" if view.profile.programme == DURING else "during"
    notes = [
        "These five take the place of your vaccine; your other settings stay.",
        f"They are given {when} the epidemic; switch “Vaccinate” to see them {other} it.",
    ]
    return profile_report(
        view,
        "Five kinds of vaccine",
        _headline(view, five),
        notes,
        charts=charts,
        tables=[_table(view, five, peak=False), _table(view, five, peak=True)],
    )


def _headline(view: ProfileView, five: dict[str, Effect]) -> str:
    if five[COMBINED].baseline_course() == "none":
        return "In this setting there is no epidemic even without a vaccine."
    best = min(EFFICACIES, key=lambda kind: five[kind].vaccine.totals[3])
    first, second = (_result(view, five[kind]) for kind in (best, COMBINED))
    return (
        f"Of four kinds of vaccine, one that can {words.cutting(best, f'{EXAMPLE_EFFICACY:.0%}')} "
        f"saves the most lives: it {first}. One that slows the spread in all three ways {second}."
    )


def _result(view: ProfileView, effect: Effect) -> str:
    if effect.course() == "none":
        return "stops the epidemic"
    day, gain = view.profile.horizon_days, words.gain(effect, view.units)
    if effect.course() == "postponed":
        return f"only postpones the epidemic past day {day}"
    return f"{gain} by day {day}, with more to come" if effect.course() in CUT_SHORT else gain


def _table(view: ProfileView, five: dict[str, Effect], *, peak: bool) -> Table:
    rows: list[list[Cell]] = [
        [
            words.KIND_LABELS[kind],
            peak_words(effect).capitalize() if peak else COURSE_LABELS[effect.course()],
            *map(words.cut_cell, effect.peak_reduction_pct() if peak else effect.reduction_pct()),
        ]
        for kind, effect in five.items()
    ]
    columns, day = OUTCOME_LABELS.values(), view.profile.horizon_days
    if peak:
        note = f"Peak with no vaccine: {peak_words(five[COMBINED], baseline=True)}."
        return Table("Peak lowered, %", ["Vaccine", "Peak in infections", *columns], rows, note)
    return Table(f"Averted by day {day}, %", ["Vaccine", "Epidemic", *columns], rows)
