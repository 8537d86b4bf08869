"""One setting swept at a time: efficacy, distancing, and the contacts of the vaccinated."""

from dataclasses import replace

import numpy as np

from model.profile import sweeps, threshold
from model.profile.effect import Effect
from model.profile.inputs import Inputs
from model.profile.parameters import Array
from model.profile.scenario import MAX_EXTRA_CONTACTS, SPECS
from vaxdash.profile.charts.lines import Line, Lines, Mark
from vaxdash.profile.reports import words
from vaxdash.profile.reports.answer import efficacy_sentence, percent_protected
from vaxdash.profile.reports.base import NO_VACCINE, YOURS, if_before, lines_chart, profile_report
from vaxdash.profile.reports.doses import ONE
from vaxdash.profile.reports.spread import attack_rate_chart
from vaxdash.profile.view import ProfileView
from vaxdash.reporting.charts import base
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import KeyFigure, Report

STEPS = np.arange(51) / 50
FASTER_R0 = 3


def swept(
    view: ProfileView, key: str, x: Array, what: str, lines: list[Line], *marks: Mark
) -> Lines:
    """Curves against a setting, with the user's own value marked."""
    title = f"Efficacy {words.KIND_WORDS[key]}" if key in words.KIND_WORDS else SPECS[key].label
    yours = Mark("Your setting", 100 * getattr(view.profile, key))
    return Lines(what, title, 100 * x, lines, [yours, *marks], x_suffix="%")


def _totals(view: ProfileView) -> str:
    return f"{view.counted} by day {view.profile.horizon_days}"


def _line(view: ProfileView, name: str, look: base.Look, effect: Effect) -> Line:
    totals = view.units.factor * effect.vaccine.totals[:, view.outcome]
    return Line(name, look, totals, effect.course())


def efficacy_report(chosen: ProfileView) -> Report:
    view, kind = chosen.before(), chosen.choices["vary"]
    x = np.minimum(STEPS, threshold.most(kind))
    headline, settings = efficacy_sentence(view), [(view.inputs, base.THIS_PLAN)]
    if abs(view.inputs.r0() - FASTER_R0) > 0.005:
        other = Inputs.of(view.profile.replace(r0=FASTER_R0))
        settings.append((other, base.LATER))
        needed = threshold.efficacy_needed(other, kind)
        then = "no vaccine would be enough"
        if needed is not None:
            then = f"it would take {words.threshold(needed, getattr(view.profile, kind))}"
        headline += (
            f" If each case caused {FASTER_R0} more rather than {view.inputs.r0():.2g}, {then}."
        )
    totals, nnv, marks = [], [], []
    for inputs, look in settings:
        effect, name = sweeps.by_efficacy(inputs, kind, x), f"R0 {inputs.r0():.3g}"
        totals.append(_line(view, name, look, effect))
        nnv.append(Line(name, look, effect.nnv()[:, view.outcome], effect.course()))
        if stops := threshold.efficacy_needed(inputs, kind):
            marks.append(Mark(f"Stops at {name}", 100 * stops))
    what = f"Doses to avert one {ONE[view.outcome]}"
    counted, ends = view.counted.lower(), totals[0].values[[0, -1]]
    fall = words.percent(100 * (1 - ends[1] / ends[0])) if ends[0] > ends[1] >= 0 else ""
    gain = f"The best vaccine of this kind would cut {counted} by {fall}"
    if not fall or totals[0].courses[0] == "none":
        gain = f"A better vaccine of this kind has few {counted} left to prevent"
    least = np.nanmin(nnv[0].values) if np.isfinite(nnv[0].values).any() else None
    cost = f"No vaccine of this kind prevents any {counted}"
    if least is not None:
        cost = f"At best, it takes {words.doses(least)} doses to prevent one {ONE[view.outcome]}"
    per_outcome = swept(view, kind, x, what, nnv)
    charts = {
        "totals": (
            gain,
            f"{_totals(view)}. R0 is the number of new cases from each case, with no measures.",
            swept(view, kind, x, _totals(view), totals, *marks),
        ),
        "nnv": (
            cost,
            "The scale is logarithmic. Lower is better.",
            replace(per_outcome, log=True, axis=f"Doses to prevent one {ONE[view.outcome]}"),
        ),
    }
    return profile_report(
        chosen,
        "What a better vaccine buys",
        if_before(chosen, headline),
        [percent_protected(view)],
        charts=[
            *(lines_chart(key, *each, view, (kind, "r0")) for key, each in charts.items()),
            attack_rate_chart(view),
        ],
    )


def distancing_report(chosen: ProfileView) -> Report:
    view, yours = chosen.before(), chosen.profile.distancing
    inputs, day = view.inputs, view.profile.horizon_days
    stops, alone = (threshold.distancing_needed(x) for x in (inputs, inputs.unvaccinated()))
    holds = sweeps.distancing_to_contain(inputs)
    shown = {x: words.threshold(x, yours) for x in (stops, alone, holds) if x is not None}
    title = "Your vaccine stops the epidemic with no distancing"
    if stops:
        title = f"With your vaccine, cutting contacts by {shown[stops]} stops the epidemic"
    headline = f"{title}; with no vaccine it takes {shown[alone]}."
    marks = [Mark("Stops it", 100 * stops)] if stops else []
    if holds and holds < stops:
        headline += f" A cut of {shown[holds]} holds it off to day {day}, but only postpones it."
        marks.append(Mark("Holds it off", 100 * holds))
    x = STEPS * (0.75 if max(alone, stops, yours) < 0.7 else 1)
    effect = sweeps.by_distancing(inputs, x)
    without = view.units.factor * effect.baseline.totals[:, view.outcome]
    lines = [
        Line(NO_VACCINE, base.NO_VACCINE, without, effect.baseline_course()),
        _line(view, YOURS, base.THIS_PLAN, effect),
    ]
    drawn = swept(view, "distancing", x, _totals(view), lines, *marks)
    subtitle = f"{_totals(view)}, by the cut in everyone's contacts."
    held = f"{sweeps.CONTAINED_SHARE:.0%} of those with no measures"
    return profile_report(
        chosen,
        "The distancing needed",
        if_before(chosen, headline),
        [
            "Distancing is assumed to start on day 0 and never end. It holds the epidemic off if "
            f"infections are {held}."
        ],
        figures=[
            _share("Cut in contacts that stops it", stops, yours, "with your vaccine"),
            _share(f"Cut that holds it off to day {day}", holds, yours, "with your vaccine"),
            _share("Cut that stops it alone", alone, yours, "with no vaccine"),
        ],
        charts=[lines_chart("totals", title, subtitle, drawn, view, ["distancing"])],
    )


def _share(label: str, needed: float | None, yours: float, detail: str) -> KeyFigure:
    shown = "None is enough" if needed is None else words.threshold(needed, yours)
    return KeyFigure(label, None, detail, shown)


def behaviour_report(chosen: ProfileView) -> Report:
    view, yours = chosen.before(), chosen.profile.extra_contacts
    cancels = sweeps.contacts_that_cancel(view.inputs)
    if cancels is None:
        title = (
            f"Your vaccine still helps if those who get it have {MAX_EXTRA_CONTACTS:.0%} more "
            "contacts"
        )
    elif cancels == 0:
        title = "Your vaccine prevents no infections, so any extra contacts add to them"
    else:
        more = words.threshold(cancels, yours)
        title = f"If vaccinated people have {more} more contacts, no infections are prevented"
    example = yours or 0.2
    effect = Effect.of(view.inputs.vary(extra_contacts=example))
    headline = f"{title}. With {share_text(example)} more, your vaccine "
    headline += f"{words.gain(effect, view.units)}. {words.cut_short(effect)}"
    if effect.baseline_course() == effect.course() == "none":
        title = "With no vaccine there is no epidemic here"
        headline = f"{title}, and {share_text(example)} more contacts do not start one."
    x = STEPS * (1 if cancels is not None and max(cancels, yours) < 0.9 else MAX_EXTRA_CONTACTS)
    found = sweeps.by_extra_contacts(view.inputs, x)
    without = np.full(len(x), view.units.factor * found.baseline.totals[view.outcome])
    lines = [Line(NO_VACCINE, base.NO_VACCINE, without), _line(view, YOURS, base.THIS_PLAN, found)]
    marks = [Mark("No infections prevented", 100 * cancels)] if cancels else []
    drawn = swept(view, "extra_contacts", x, _totals(view), lines, *marks)
    subtitle = f"{_totals(view)}."
    return profile_report(
        chosen,
        "If vaccinated people mix more",
        if_before(chosen, headline),
        ["Extra contacts make a vaccinated person likelier both to catch it and to pass it on."],
        charts=[lines_chart("totals", title, subtitle, drawn, view, ["extra_contacts"])],
    )
