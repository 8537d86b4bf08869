"""The chance of a major outbreak, and how far the answer depends on the disease's timing."""

import numpy as np

from model.profile import threshold, uncertainty
from model.profile.inputs import Inputs
from model.profile.parameters import Array
from model.profile.scenario import EFFICACIES
from model.profile.simulation import simulate
from model.profile.threshold import BLOCKING, COMBINED
from model.profile.uncertainty import SAMPLES, SPREAD, Band
from vaxdash.profile.charts.lines import Line, Lines
from vaxdash.profile.reports import words
from vaxdash.profile.reports.answer import efficacy_sentence, needed_figure
from vaxdash.profile.reports.base import NO_VACCINE, YOURS, if_before, lines_chart, profile_report
from vaxdash.profile.reports.levers import swept
from vaxdash.profile.reports.profiles import LOOKS
from vaxdash.profile.view import ProfileView
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Look
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import KeyFigure, Report
from vaxdash.reporting.tables import Table

# Catching it and passing it on enter the reproduction number alike, so they share a curve.
_CURVES = {"ve_s": "Infection or passing on", "ve_p1": "Shortening", COMBINED: "All three"}


def outbreak_report(chosen: ProfileView) -> Report:
    view = chosen.before()
    profile, cases = view.profile, view.profile.introductions
    rv = {YOURS: view.inputs.rv(), NO_VACCINE: view.inputs.unvaccinated().rv()}

    def bounds(rv: Array, introductions: int | Array = cases) -> Array:
        return 100 * threshold.outbreak_probability(rv, introductions, profile.major_outbreak_share)

    def line(name: str, look: Look, both: Array) -> Line:
        return Line(name, look, both[1], band=(both[0], both[1]))

    def chart_lines(x_title: str, x: Array, lines: list[Line], x_suffix: str = "") -> Lines:
        what, names = "Chance of a major outbreak", ("at least", "at most")
        return Lines(what, x_title, x, lines, x_suffix=x_suffix, y_suffix="%", band_names=names)

    blank, x, counts = Inputs.of(profile.only()), np.arange(100) / 100, np.arange(1.0, 21)
    by_efficacy = [
        line(name, LOOKS[kind], bounds(threshold.with_efficacy(blank, kind, x).rv()))
        for kind, name in _CURVES.items()
    ]
    looks = {YOURS: base.THIS_PLAN, NO_VACCINE: base.NO_VACCINE}
    by_cases = [line(name, look, bounds(rv[name], counts)) for name, look in looks.items()]
    imported = "one imported case" if cases == 1 else f"{cases:,} imported cases"
    yours, without = (_chance(bounds(x)) for x in rv.values())
    meaning = (
        "The lines show the most that the chance can be, and the bands reach down to the least."
    )
    rows = [
        [words.KIND_LABELS[kind], "None is enough" if needed is None else f"{needed:.1%}"]
        for kind in (*BLOCKING, COMBINED)
        for needed in [threshold.efficacy_needed(blank, kind)]
    ]
    together = threshold.efficacy_needed(blank, COMBINED)
    removes = "No vaccine removes the risk, with this many people vaccinated"
    if together is not None:
        removes = f"Slowing the spread by {together:.0%} in all three ways removes the risk"
    if together == 0:
        removes = "There is no risk here even without a vaccine"
    note = (
        f"A major outbreak infects at least {share_text(profile.major_outbreak_share)} of people. "
        "The chances (Whittle's bounds) assume no superspreading. With it, a single case would "
        "more often die out."
    )
    return profile_report(
        chosen,
        "The risk of a major outbreak",
        if_before(
            chosen,
            f"The chance of a major outbreak from {imported} is {yours} with your vaccine, "
            f"and {without} with none.",
        ),
        [note],
        charts=[
            lines_chart(
                "by-efficacy",
                removes,
                f"From {imported}, with no other kind of protection. {meaning}",
                chart_lines("Efficacy", 100 * x, by_efficacy, "%"),
                view,
                EFFICACIES,
            ),
            lines_chart(
                "by-cases",
                f"With {counts[-1]:.0f} imported cases and your vaccine, the chance is "
                f"{_chance(bounds(rv[YOURS], counts[-1:])[:, 0])}",
                meaning,
                chart_lines("Imported cases", counts, by_cases),
                view,
            ),
        ],
        tables=[Table("Efficacy that removes the risk", ["Kind of efficacy", "Needed"], rows)],
    )


def _chance(bounds: Array) -> str:
    lo, hi = (words.percent(min(x, 99.9)) for x in bounds)
    if bounds[0] == 0:
        return f"at most {hi}" if bounds[1] >= 0.5 else hi
    return hi if lo == hi else f"{lo} to {hi}"


def uncertainty_report(chosen: ProfileView, band: Band | None) -> Report:
    """Until `band` is ready, the chart shows the central run alone."""
    view, kind = chosen.before(), chosen.choices["vary"]
    x, factor = uncertainty.band_efficacies(kind), view.units.factor
    central = simulate(threshold.with_efficacy(view.inputs, kind, x), every_day=False).totals[:, 0]
    lines = [Line("Usual timing", base.NO_VACCINE._replace(dash="2px,3px"), factor * central)]
    what = f"Infections{view.units.per} by day {view.profile.horizon_days}"
    subtitle = f"{what}. The band is not drawn yet."
    if band:
        mean, lo, hi = factor * np.array(band[1:])
        lines.append(Line("Mean of samples", base.THIS_PLAN, mean, band=(lo, hi)))
        subtitle = (
            f"{what}. The band holds 95% of {SAMPLES} sets of durations. Just short of the "
            "protection needed, totals are low because the epidemic is postponed."
        )
    least, most = uncertainty.efficacy_range(view.inputs, kind)
    spread = "no vaccine is enough however long that is"
    if least is not None and most is None:
        spread = f"it could take as little as {least:.0%}, or no vaccine may be enough"
    elif least is not None:
        spread = f"it could take {least:.0%} to {most:.0%}" if most else "that still holds"
    headline = (
        f"{efficacy_sentence(view)} As nobody knows just how long people are infectious, {spread}."
    )
    r0 = np.percentile(uncertainty.sampled(view.inputs).r0(), uncertainty.PERCENTILES)
    note = (
        f"Each of {SAMPLES} samples moves six rates of onset, isolation and recovery by up to "
        f"{SPREAD:.0%}, and keeps the epidemic's early growth. Doubt about anything else, such as "
        "that growth, who is susceptible or the vaccine itself, is not in the range."
    )
    title = (
        "Infections go on at any level of protection"
        if most is None
        else f"Protection of {most:.0%} is almost sure to stop the epidemic, in this model"
    )
    if least is not None and most is None:
        title = "Even the best vaccine may not stop the epidemic"
    return profile_report(
        chosen,
        "How sure is the answer?",
        if_before(chosen, headline),
        [note],
        figures=[
            needed_figure(view),
            KeyFigure(
                "New cases from each case, unchecked",
                None,
                "could be {:.2f} to {:.2f}".format(*r0),
                f"{view.inputs.r0():.2f}",
            ),
        ],
        charts=[
            lines_chart("band", title, subtitle, swept(view, kind, x, what, lines), view, [kind])
        ],
    )
