"""The number needed to vaccinate: over time, and by age."""

from functools import partial

import numpy as np

from model.profile import sweeps
from model.profile.effect import CUT_SHORT, Effect
from model.profile.parameters import BAND_NAMES, Array
from model.profile.scenario import BEFORE
from vaxdash.profile.charts.bars import bars_figure
from vaxdash.profile.charts.lines import COURSE_LABELS, Line, Lines, rounded
from vaxdash.profile.reports import words
from vaxdash.profile.reports.base import YOURS, if_before, lines_chart, profile_report
from vaxdash.profile.view import OUTCOME_LABELS, ProfileView
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Units
from vaxdash.reporting.report import KeyFigure, Report
from vaxdash.reporting.tables import Cell, Table

ONE = ("infection", "severe case", "critical case", "death")
AGES = [name.replace("-", "–") for name in BAND_NAMES]
_LOOKS = (base.THIS_PLAN, *base.SERIES[1:4])
_AGE_LOOKS = (base.NO_VACCINE, *base.SERIES, base.THIS_PLAN, base.Look(base.INK, "12px,3px"))
_NOTHING = "These doses prevent nothing, however many are given."


def doses_report(view: ProfileView) -> Report:
    effect, day = Effect.of(view.inputs), view.profile.horizon_days
    nnv = effect.nnv()
    parts = [
        f"{words.doses(nnv[at])} doses to prevent one {ONE[at]}" for at in (0, 3) if nnv[at] > 0
    ]
    headline = f"It takes {', and '.join(parts)}. {words.cut_short(effect)}" if parts else _NOTHING
    curves = map(Line, OUTCOME_LABELS.values(), _LOOKS, effect.nnv_by_day())
    lines = Lines(
        "Doses to avert one",
        "Days since the first infections",
        np.arange(day + 1.0),
        list(curves),
        log=True,
        axis="Doses to prevent one",
    )
    subtitle = (
        "The doses given for each case prevented up to that day, on a log scale. Lower is better. "
        "A curve that rises again had been counting cases that were only delayed."
    )
    title = "No doses prevent any infections or deaths"
    if parts:
        at = 3 if nnv[3] > 0 else 0
        title = f"By day {day}, one {ONE[at]} is prevented for every {words.doses(nnv[at])} doses"
    others = sweeps.five_profiles(view.profile)
    rows: list[list[Cell]] = [
        [name, COURSE_LABELS[each.course()], *map(rounded, each.nnv())]
        for name, each in [
            (YOURS, effect),
            *((f"{words.KIND_LABELS[kind]}, 50%", each) for kind, each in others.items()),
        ]
    ]
    columns = ["Vaccine", "Epidemic", *map(str.capitalize, ONE)]
    return profile_report(
        view,
        "Doses needed",
        headline,
        [_doses_counted(view, effect)],
        figures=[
            KeyFigure(f"Doses to prevent one {name}", None, "none prevented")
            if np.isnan(x)
            else KeyFigure(f"Doses to prevent one {name}", None, "", words.doses(x))
            for name, x in zip(ONE, nnv, strict=True)
        ],
        charts=[lines_chart("nnv", title, subtitle, lines, view)],
        tables=[Table(f"Doses to avert one, by day {day}", columns, rows, "A dash: none averted.")],
    )


def _doses_counted(view: ProfileView, effect: Effect) -> str:
    doses = effect.vaccine.doses[-1]
    if not doses:
        return "No doses are given."
    if view.profile.programme != BEFORE:
        return f"The campaign gives {words.count(doses, Units())} doses."
    return (
        f"This counts the {words.count(doses, Units())} doses of the year before. Top-up doses "
        f"would add {words.percent(100 * effect.vaccine.top_up_doses / doses)}."
    )


def ages_report(view: ProfileView) -> Report:
    before = view.before()
    effect = sweeps.by_age(before.inputs)
    nnv, courses = effect.nnv(), effect.course()
    parts = [
        f"A dose prevents the most {ONE[at]}s when it goes to people aged "
        f"{AGES[np.nanargmin(nnv[:, at])]}: one for every {words.doses(np.nanmin(nnv[:, at]))} "
        "doses."
        for at in (3, 0)
        if np.isfinite(nnv[:, at]).any()
    ]
    headline = " ".join(parts) or _NOTHING
    day = view.profile.horizon_days
    if any(course in CUT_SHORT for course in courses):
        headline += f" The epidemic may run past day {day}, so some may be only delayed."
    rows: list[list[Cell]] = [
        [ages, rounded(doses), *map(rounded, each)]
        for ages, doses, each in zip(AGES, effect.vaccine.doses[:, -1], nnv, strict=True)
    ]
    columns = ["Ages vaccinated", "Doses", *map(str.capitalize, ONE)]
    note = (
        "Your vaccine goes to one age band at a time, and what it prevents is counted in everyone. "
        "The model has no schools or workplaces: ages differ in susceptibility and severity."
    )
    return profile_report(
        view,
        "Who should be vaccinated first?",
        if_before(view, headline),
        [note],
        charts=[
            *(_by_age(before, nnv[:, at], ONE[at]) for at in (3, 0)),
            _by_age_over_time(before, effect),
        ],
        tables=[Table("Doses to avert one, by age", columns, rows, "A dash: none averted.")],
    )


def _by_age(view: ProfileView, nnv: Array, one: str) -> Chart:
    what, title = f"Doses to avert one {one}", f"Doses prevent no {one}s at any age"
    if np.isfinite(nnv).any():
        title = f"It takes the fewest doses to prevent one {one} at ages {AGES[np.nanargmin(nnv)]}"
    table = Table(what, ["Ages vaccinated", what], list(zip(AGES, map(rounded, nnv), strict=True)))
    subtitle = (
        f"By the ages vaccinated, counting {one}s at any age up to day "
        f"{view.profile.horizon_days}. Shorter is better."
    )
    draw = partial(bars_figure, AGES, nnv, f"Doses to prevent one {one}")
    return Chart(
        f"{one}s",
        title,
        subtitle,
        words.summary(view),
        draw,
        lambda: table,
        caption=words.caption(view),
    )


def _by_age_over_time(view: ProfileView, effect: Effect) -> Chart:
    one, nnv = ONE[view.outcome], effect.nnv_by_day()[:, view.outcome]
    days = np.arange(view.profile.horizon_days + 1.0)
    what = f"Doses to avert one {one}"
    curves = list(map(Line, AGES, _AGE_LOOKS, nnv))
    lines = Lines(
        what,
        "Days since the first infections",
        days,
        curves,
        log=True,
        legend=True,
        axis=f"Doses to prevent one {one}",
    )
    subtitle = (
        f"The doses given for each {one} prevented up to that day, on a log scale. Lower is "
        "better. A curve that rises again had been counting cases that were only delayed."
    )
    title = f"In the end, doses prevent no {one}s at any age"
    if np.isfinite(nnv[:, -1]).any():
        title = f"In the end, doses at ages {AGES[np.nanargmin(nnv[:, -1])]} do most against {one}s"
    return lines_chart("over-time", title, subtitle, lines, view)
