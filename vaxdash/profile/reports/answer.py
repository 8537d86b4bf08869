"""How good the vaccine must be, and what the user's own would do."""

import numpy as np

from model.profile import threshold, uncertainty
from model.profile.effect import CUT_SHORT, Effect, peak_day
from model.profile.scenario import BEFORE, MAX_COVERAGE
from vaxdash.profile.charts.control_map import ControlMap
from vaxdash.profile.charts.lines import rounded
from vaxdash.profile.reports import words
from vaxdash.profile.reports.base import (
    NO_VACCINE,
    YOURS,
    if_before,
    lines_chart,
    over_time,
    profile_report,
)
from vaxdash.profile.view import OUTCOME_LABELS, ProfileView
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import KeyFigure, Report
from vaxdash.reporting.tables import Cell, Table


def answer_report(view: ProfileView) -> Report:
    effect, before = Effect.of(view.inputs), view.before()
    charts = [_map(before), _curves(view, effect)]
    if view.profile.programme == BEFORE:
        headline = f"{efficacy_sentence(view)} {_verdict(view, effect)}"
        protected = percent_protected(view)
    else:
        headline = f"{_campaign(view, effect)} {if_before(view, efficacy_sentence(before))}"
        reach = 100 * effect.vaccine.doses[-1] / view.profile.place.population
        protected = f"The campaign gives {reach:.0f} doses for every 100 people."
        charts.reverse()
    return profile_report(
        view,
        "How good must the vaccine be?",
        headline,
        [
            protected,
            "The range allows only for doubt about how long each stage of the illness lasts.",
        ],
        figures=[needed_figure(before), *_figures(view, effect)],
        charts=charts,
        tables=[_outcomes(view, effect), _ways(before)],
    )


def percent_protected(view: ProfileView) -> str:
    return (
        f"Some protection wears off, so {view.inputs.protected_share:.0%} of people are protected "
        "when the virus comes. Top-up doses are assumed to keep it so."
    )


def efficacy_sentence(view: ProfileView) -> str:
    inputs, kind, profile = view.inputs, view.choices["vary"], view.profile
    needed = threshold.efficacy_needed(inputs, kind)
    start = f"With {share_text(profile.coverage)} of people vaccinated"
    if profile.distancing:
        start += f" and contacts cut by {share_text(profile.distancing)}"
    if needed == 0:
        if inputs.unvaccinated().rv() <= 1:
            return "In this setting there is no epidemic even without a vaccine."
        return f"{start}, your vaccine's other effects already stop the epidemic."
    also = " also" * any(getattr(profile, other) for other in threshold.BLOCKING if other != kind)
    if needed is None:
        top = threshold.most(kind)
        coverage = threshold.coverage_needed(threshold.with_efficacy(inputs, kind, top))
        end = "Vaccinating everyone would not do it either."
        if coverage is not None:
            end = f"It would have to reach {words.threshold(coverage, profile.coverage)} of people."
        best = words.cutting(kind, f"{top:.0%}")
        return f"{start}, the epidemic would go on even if a vaccine could{also} {best}. {end}"
    must = words.cutting(kind, words.threshold(needed, getattr(profile, kind)))
    return f"{start}, a vaccine must{also} {must} to stop the epidemic."


def _verdict(view: ProfileView, effect: Effect) -> str:
    yours = f"Yours, at {share_text(getattr(view.profile, view.choices['vary']))},"
    day = view.profile.horizon_days
    if view.inputs.rv() <= 1:
        if effect.vaccine.final_rv > 1 or effect.course() != "none":
            return f"{yours} leaves little margin: as people age, it can spread before day {day}."
        return "" if effect.baseline_course() == "none" else f"{yours} is enough."
    if effect.baseline_course() == "none":
        return "But the extra contacts of vaccinated people would start one."
    if effect.course() == "postponed" and effect.reduction_pct()[0] >= words.NOTHING:
        return f"{yours} only postpones it: infections are still rising on day {day}."
    gain = words.gain(effect, view.units)
    joint = "but" if gain.startswith("prevents") and " but " not in gain else "and"
    return f"{yours} falls short {joint} {gain}. {words.cut_short(effect)}"


def _campaign(view: ProfileView, effect: Effect) -> str:
    if effect.baseline_course() == effect.course() == "none":
        return "The campaign has no epidemic to slow."
    start, peak = (
        view.profile.campaign_start_day,
        peak_day(effect.baseline, effect.baseline_course()),
    )
    when = ""
    if peak is not None and (days := round(peak - start)):
        side = "before" if days > 0 else "after"
        when = f", {abs(days)} day{'s' * (abs(days) > 1)} {side} the peak,"
    gain = words.gain(effect, view.units)
    return f"A campaign from day {start:g}{when} {gain}. {words.cut_short(effect)}"


def needed_figure(view: ProfileView) -> KeyFigure:
    kind = view.choices["vary"]
    needed, label = threshold.efficacy_needed(view.inputs, kind), "Protection needed to stop it"
    lo, hi = uncertainty.efficacy_range(view.inputs, kind)
    spread = "across the whole range"
    if lo is not None:
        spread = f"could be {lo:.0%} {'or more' if hi is None else f'to {hi:.0%}'}"
    if needed is None:
        return KeyFigure(label, None, spread, "None is enough")
    return KeyFigure(label, None, spread, words.threshold(needed, getattr(view.profile, kind)))


def _figures(view: ProfileView, effect: Effect) -> list[KeyFigure]:
    figures, averted = [], effect.baseline.totals - effect.vaccine.totals
    for at, name in ((0, "Infections"), (3, "Deaths")):
        cut, amount = effect.reduction_pct()[at], words.count(abs(averted[at]), view.units)
        label = f"{name} {'added' if cut <= -words.NOTHING else 'prevented'}"
        label += f" by day {view.profile.horizon_days}"
        detail = amount + view.units.per + (", so far" * (effect.course() in CUT_SHORT))
        if effect.course() == "postponed":
            detail = "only postponed"
        if cut <= -words.NOTHING:
            figures.append(KeyFigure(label, None, view.units.per.strip(), amount))
        elif effect.baseline_course() == "none":
            figures.append(KeyFigure(label, None, "there is no epidemic"))
        elif cut >= words.NOTHING:
            figures.append(KeyFigure(label, None, detail, words.percent(cut)))
        else:
            figures.append(KeyFigure(label, None, "", "Almost none"))
    if view.profile.programme == BEFORE:
        rv, without = view.inputs.rv(), view.inputs.unvaccinated().rv()
        shown = f"{rv:.3f}" if abs(rv - 1) < 0.005 else f"{rv:.2f}"
        figures.append(
            KeyFigure("New cases from each case", None, f"{without:.2f} with no vaccine", shown)
        )
    return figures


def _map(view: ProfileView) -> Chart:
    inputs, kind = view.inputs, view.choices["vary"]
    steps = np.arange(21) / 20
    coverages, efficacies = np.minimum(steps, MAX_COVERAGE), np.minimum(steps, threshold.most(kind))
    fine = np.linspace(0, MAX_COVERAGE, 199)
    edge = np.minimum(threshold.boundary(inputs.vary(coverage=fine), kind), 2)
    drawn = ControlMap(
        f"Efficacy {words.KIND_WORDS[kind]}",
        (100 * coverages).round(),
        (100 * efficacies).round(),
        threshold.with_efficacy(inputs.vary(coverage=coverages), kind, efficacies[:, None]).rv(),
        (100 * fine, 100 * edge),
        (100 * view.profile.coverage, 100 * getattr(view.profile, kind)),
    )
    perfect = threshold.with_efficacy(inputs, kind, threshold.most(kind))
    least = threshold.coverage_needed(perfect)
    title = "No vaccine on this map stops the epidemic, however many get it"
    if least == 0:
        title = "There is no epidemic even if nobody is vaccinated"
    elif least is not None:
        share = words.threshold(least, view.profile.coverage)
        title = f"Even the best vaccine must reach {share} of people to stop the epidemic"
    subtitle = (
        "The numbers are the new cases from each case, if vaccination comes first. Beyond the dark "
        "line there is less than one, so the epidemic cannot grow."
    )
    note = words.summary(view, (kind, "coverage"))
    return Chart("map", title, subtitle, note, drawn.draw, drawn.table, caption=words.caption(view))


def _curves(view: ProfileView, effect: Effect) -> Chart:
    cut, name = effect.peak_reduction_pct()[view.outcome], OUTCOME_LABELS[view.choices["outcome"]]
    title = f"Your vaccine hardly changes the peak in {name.lower()}"
    if effect.course() == "none":
        title = "With your vaccine there is no epidemic"
    elif effect.course() == "postponed":
        title = f"With your vaccine the peak comes after day {view.profile.horizon_days}"
    elif cut >= words.NOTHING:
        title = f"Your vaccine lowers the peak in {name.lower()} by {words.percent(cut)}"
    elif cut <= -words.NOTHING:
        title = f"Your vaccine raises the peak in {name.lower()}"
    runs = {NO_VACCINE: (base.NO_VACCINE, effect.baseline), YOURS: (base.THIS_PLAN, effect.vaccine)}
    subtitle = (
        f"{view.counted} a day. With no vaccine, {_peak(effect, baseline=True)}; with yours, "
        f"{_peak(effect)}."
    )
    return lines_chart("daily", title, subtitle, over_time(view, runs), view)


def _peak(effect: Effect, *, baseline: bool = False) -> str:
    when = peak_words(effect, baseline=baseline)
    if when == "no epidemic":
        return "there is no epidemic"
    return f"infections peak {'on ' * when.startswith('day')}{when}"


def peak_words(effect: Effect, *, baseline: bool = False) -> str:
    course = effect.baseline_course() if baseline else effect.course()
    day = peak_day(effect.baseline if baseline else effect.vaccine, course)
    late = f"after day {effect.inputs.profile.horizon_days}"
    return f"day {day}" if day is not None else "no epidemic" if course == "none" else late


def _outcomes(view: ProfileView, effect: Effect) -> Table:
    totals = (view.units.factor * runs.totals for runs in (effect.baseline, effect.vaccine))
    cuts = (effect.reduction_pct(), effect.peak_reduction_pct())
    names = (name + view.units.per for name in OUTCOME_LABELS.values())
    rows: list[list[Cell]] = [
        [name, rounded(without), rounded(yours), *map(words.cut_cell, both), rounded(nnv)]
        for name, without, yours, nnv, *both in zip(
            names, *totals, effect.nnv(), *cuts, strict=True
        )
    ]
    return Table(
        f"Totals to day {view.profile.horizon_days}",
        ["Outcome", NO_VACCINE, YOURS, "Averted, %", "Peak lowered, %", "Doses to avert one"],
        rows,
        words.cut_short(effect),
    )


def _ways(view: ProfileView) -> Table:
    inputs, profile = view.inputs, view.profile
    ways = {
        f"Efficacy {words.KIND_WORDS[kind]}": (kind, threshold.efficacy_needed(inputs, kind))
        for kind in words.KIND_WORDS
    }
    ways["Coverage"] = "coverage", threshold.coverage_needed(inputs)
    ways["Distancing"] = "distancing", threshold.distancing_needed(inputs)
    rows = [
        [
            name,
            share_text(yours := getattr(profile, key)),
            "None is enough" if needed is None else words.threshold(needed, yours, 1),
        ]
        for name, (key, needed) in ways.items()
    ]
    note = "Vaccination before the epidemic. Each row changes one setting and keeps the others."
    return Table("What would stop the epidemic", ["Setting", "Yours", "Needed"], rows, note)
