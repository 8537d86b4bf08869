"""Who gets the doses under the chosen strategy, beside who bears the burden."""

from functools import partial

import numpy as np

from model.targeting.study import Breakdown
from model.targeting.terms import AGES, FIRST_ADULT_AGE, ratio
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.tables import Cell, Table
from vaxdash.targeting.charts.coverage import Shares, paired_bars, percent_text
from vaxdash.targeting.charts.strategies import LOOKS
from vaxdash.targeting.reports import sources
from vaxdash.targeting.reports.words import Part, chart, people, way
from vaxdash.targeting.view import TargetingView

AXIS_WORDS = {
    "age": "age",
    "area": "area",
    "race": "race and ethnicity",
    "sex": "sex",
    "group": "group",
    "condition": "condition",
}
MOST_ROWS = 10
_REMARKS = {
    "race": "Black, White and Other are not Hispanic.",
    "condition": "A person can have several of the first four.",
}
# The input that decides each breakdown, and what to call it if it is borrowed.
_RESTS_ON = {
    "race": ("Race and ethnicity", "mix of races"),
    "sex": ("Risk by sex", "risks by sex"),
    "group": ("Group sizes", "group sizes"),
    "condition": ("Prevalence of conditions", "health conditions"),
}


def _borrowed(view: TargetingView, axis: str) -> str:
    name, words = _RESTS_ON.get(axis, ("", ""))
    return f"California's {words}" if name in sources.borrowed(sources.inputs(view)) else ""


def _shares(view: TargetingView, breakdown: Breakdown) -> list[Shares]:
    names, living, doses, burden = breakdown
    wholes = (view.place.reachable, view.doses, view.study.totals[view["outcome"]], living)
    columns = 100 * np.array(list(map(ratio, (living, doses, burden, doses), wholes)))
    return [Shares(name, *row) for name, row in zip(names, columns.T.tolist(), strict=True)]


def _table(view: TargetingView, axis: str, breakdown: Breakdown) -> Table:
    rows: list[list[Cell]] = [
        [shares.name, round(living), round(doses), *(round(x, 1) for x in shares[1:])]
        for shares, living, doses in zip(
            _shares(view, breakdown),
            breakdown.people.tolist(),
            breakdown.doses.tolist(),
            strict=True,
        )
    ]
    shares = (f"% of {what}" for what in ("people", "doses", view.counted))
    columns = [AXIS_WORDS[axis].capitalize(), "People", "Vaccinated", *shares, "% vaccinated"]
    assumed = f", assuming {borrowed}" if (borrowed := _borrowed(view, axis)) else ""
    note = "People already vaccinated are left out. " * view.some_are_vaccinated
    title = f"Doses by {AXIS_WORDS[axis]}{assumed}"
    return Table(title, columns, rows, (note + _REMARKS.get(axis, "")).strip())


def _chart(view: TargetingView, axis: str, breakdown: Breakdown) -> Chart:
    rows = _shares(view, breakdown)
    most = max(rows[1 if axis == "group" else 0 :], key=lambda row: row.of_burden)
    remark = _REMARKS.get(axis, "")
    if axis == "area":
        remark = f"These are the {MOST_ROWS} of {len(rows)} with most. " * (len(rows) > MOST_ROWS)
        remark += "All are assumed to have the same mix of ages." * bool(view.mapped)
        rows = sorted(rows, key=lambda row: -row.of_burden)[:MOST_ROWS]
    if view.some_are_vaccinated and axis == "age":
        remark = "People already vaccinated are left out."
    if axis == "sex" and view.place.illness and not view.place.fitted.sex:
        remark = "At each age, their risks are assumed to be the same."
    title = (
        f"{_who(axis, most.name)} have {percent_text(most.of_burden)} of {view.spoken}, and "
        f"{percent_text(most.vaccinated)} of those people get a dose"
    )
    if borrowed := _borrowed(view, axis):
        title = f"Not a local finding: this rests on {borrowed}"
    subtitle = (
        f"By {AXIS_WORDS[axis]}: each one's share of these doses, and of the {view.spoken} "
        f"expected without them. {remark}"
    )
    return chart(
        view,
        f"by-{axis}",
        title,
        subtitle.strip(),
        partial(paired_bars, rows, view.spoken, LOOKS[view["strategy"]].colour),
        partial(_table, view, axis, breakdown),
    )


def _who(axis: str, level: str) -> str:
    return {
        "age": f"People aged {level}",
        "area": f"People in {level}",
        "race": "People of other races" if level == "Other" else f"{level} people",
        "sex": "Women and girls" if level == "Female" else "Men and boys",
        "group": level,
        "condition": f"People with {level.lower()}",
    }[axis]


def coverage_part(view: TargetingView) -> Part:
    found = view.study.breakdowns(view["strategy"], view["vaccinated"], view["outcome"])
    ages, old = found["age"], AGES.index("70–79")
    older, younger = (
        percent_text(100 * float(ratio(ages.doses[span].sum(), ages.people[span].sum())))
        for span in (slice(old, None), slice(FIRST_ADULT_AGE, old))
    )
    whom = "unvaccinated people" if view.some_are_vaccinated else "people"
    return Part(
        headline=(
            f"Vaccinating {people(view)} {way(view, view['strategy'])} reaches {older} of {whom} "
            f"aged 70 and over, and {younger} of younger adults."
        ),
        charts=[_chart(view, x, found[x]) for x in AXIS_WORDS if len(found[x].names) > 1],
    )
