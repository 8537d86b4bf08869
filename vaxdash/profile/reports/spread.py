"""The attack rate against R0: how far a vaccine holds if the disease spreads more easily."""

import numpy as np

from model.profile import sweeps
from vaxdash.profile.charts.lines import Line, Lines, Mark
from vaxdash.profile.reports.base import NO_VACCINE, YOURS, lines_chart
from vaxdash.profile.view import ProfileView
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart


def attack_rate_chart(view: ProfileView) -> Chart:
    """`view` vaccinates before the epidemic."""
    r0, rv = float(view.inputs.r0()), float(view.inputs.rv())
    numbers = np.linspace(1, max(np.ceil(1.5 * r0), 3), 41)
    effect, day = sweeps.by_r0(view.inputs, numbers), view.profile.horizon_days
    percent = 100 / view.profile.place.population
    lines = [
        Line(name, look, percent * runs.totals[:, 0], courses)
        for name, look, runs, courses in (
            (NO_VACCINE, base.NO_VACCINE, effect.baseline, effect.baseline_course()),
            (YOURS, base.THIS_PLAN, effect.vaccine, effect.course()),
        )
    ]
    marks, title = [Mark("Your R0", r0)], "In this setting, no virus starts an epidemic"
    if rv >= r0:
        title = "Your vaccine stops no epidemic, however slowly it spreads"
    elif rv > 0:
        title = f"Your vaccine stops a virus whose cases would each cause up to {r0 / rv:.2f} more"
        marks.append(Mark("Stopped up to here", r0 / rv))
    drawn = Lines(f"Infected by day {day}", "R0", numbers, lines, marks, y_suffix="%")
    subtitle = (
        f"The share of people infected by day {day}. R0 is the number of new cases from each "
        "case, with no measures."
    )
    return lines_chart("attack-rate", title, subtitle, drawn, view, ["r0"])
