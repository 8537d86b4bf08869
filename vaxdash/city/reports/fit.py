"""A fit to admissions, and how well it would have projected."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from model.dates import full_date
from model.fitting import Backtest, Fit
from model.fitting.ranges import LIKELY
from model.fitting.results import Band, Curve
from model.observed import Observed
from vaxdash.city.charts import timelines
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.report import KeyFigure
from vaxdash.reporting.tables import Cell, Table

_TESTED = "How the model did on past weeks"
_SUBTITLES = {
    "fit": "The dots are each week's hospital stays. The line is the model, and the shading is "
    "where it expects 19 weeks in 20 to fall.",
    "number": "This is the reproduction number. Above 1, infections grow, and hospital stays "
    "follow a week or two later. The shading shows how low or high it could be.",
    "immunity": "Immune from infection or from vaccine. This is worked out by the model, not "
    "measured. The shading shows how low or high it could be.",
    "backtest": "Each short line is what the model would have expected of the next four weeks, "
    "with its range. The dots are what came.",
}


def _estimates(band: Band, scale: float = 1, **settings: Any) -> list[Estimate]:
    ends = zip(band.median, band.lo, band.hi, strict=True)
    return [Estimate(scale * mid, scale * lo, scale * hi, **settings) for mid, lo, hi in ends]


def fit_figures(fit: Fit) -> list[KeyFigure]:
    day = full_date(fit.last_date)
    number = _estimates(fit.reproduction_number, finest=0.01)[-1]
    immune = _estimates(fit.immunity, 100, suffix="%")[-1]
    return [
        KeyFigure(f"People infected by each case, {day}", number),
        KeyFigure(f"Share of people immune, {day}", immune),
    ]


def spread_sentence(fit: Fit) -> str:
    """The answer for a disease with no season, which has no outlook."""
    growing = float(np.mean(np.array(fit.states.reproduction_numbers) > 1))
    way = "not clearly growing or shrinking"
    if max(growing, 1 - growing) >= LIKELY:
        way = f"probably {'growing' if growing > 0.5 else 'shrinking'}"
    return f"As of {full_date(fit.last_date)}, the outbreak is {way}."


def _off_by(error: float | None) -> str:
    return "" if error is None else f", and it is {error:.0f}% off on average"


def fit_sentence(fit: Fit) -> str:
    ahead = fit.one_week_ahead
    return (
        f"The model's range holds {fit.coverage_95:.0%} of the weekly counts that it was given"
        f"{_off_by(fit.mean_abs_error_pct)}. Looking one week ahead is a fairer test: then its "
        f"range holds {ahead.coverage_95:.0%}{_off_by(ahead.mean_abs_error_pct)}."
    )


def backtest_sentence(tested: Backtest) -> str:
    score, guess = tested.relative_wis, "guessing “same as last week”"
    if score is None:
        return "The counts never change, so the model cannot be tested on past weeks"
    if 0.95 <= score <= 1.05:
        return f"On past weeks, the model did about as well as {guess}"
    way, error = ("better", "less") if score < 1 else ("worse", "more")
    return (
        f"On past weeks, the model did {way} than {guess}, with {abs(score - 1):.0%} {error} error"
    )


def backtest_table(tested: Backtest, seasonal: bool = False) -> Table:
    """A season's plans go on as its fit does, so they need no columns of their own."""
    scores = {str(weeks): x for weeks, x in tested.by_horizon.items()} | {"All": tested}
    rows: list[list[Cell]] = [
        [
            *(name, score.count),
            *(x and round(x, 2) for x in (score.relative_wis, score.relative_wis_held)),
            *(round(100 * x) for x in (score.coverage_95, score.coverage_95_held)),
        ]
        for name, score in scores.items()
    ]
    columns = [
        *("Weeks ahead", "Projections", "Relative error", "Relative error, transmission held"),
        *("Inside the 95% band, %", "Inside, transmission held, %"),
    ]
    first, last = (full_date(tested.projections[at].origin) for at in (0, -1))
    note = (
        f"Each week from {first} to {last}, the model looked ahead using only the counts up to "
        "then. A relative error below 1 means that it did better than guessing “same as last "
        "week”. The error is the weighted interval score, which counts both misses and wide ranges."
    )
    if seasonal:
        shared = itemgetter(0, 1, 2, 4)
        return Table(_TESTED, shared(columns), [shared(row) for row in rows], note)
    held = (
        " Plans assume that the disease goes on spreading as easily as it does now. The “held” "
        "columns test that, so they say how far to trust a plan's own range."
    )
    return Table(_TESTED, columns, rows, note + held)


def backtest_tables(tested: Backtest | None, seasonal: bool) -> list[Table]:
    if tested is None or not tested.rest_of_season:
        return [backtest_table(tested, seasonal)] if tested else []
    rows: list[list[Cell]] = [
        [
            *(x.origin, x.last_date, Estimate(x.median, x.lo, x.hi), round(x.observed)),
            "Yes" if x.lo <= x.observed <= x.hi else "No",
        ]
        for x in tested.rest_of_season
    ]
    inside = sum(row[-1] == "Yes" for row in rows)
    columns = ["Made on", "Up to", "Projected admissions", "What came", "Inside the 95% range"]
    note = (
        f"The range held what came {inside} times out of {len(rows)}. Outlooks for one season tend "
        "to hit or miss together. The model has learnt from recent US seasons, so it does better "
        "on those than it may on a new one."
    )
    rest = Table("How the model did on the rest of past seasons", columns, rows, note)
    return [backtest_table(tested, seasonal), rest]


def origin_line(line: str, counts: Observed) -> str:
    """A setting's line, which says what estimated admissions were estimated from."""
    if not counts.estimate:
        return line
    return f"{line.removesuffix(', admissions estimated')}, admissions {counts.estimate.words}"


def _mid_weeks(number: Curve) -> Curve:
    """A season's transmission moves once a week, so its days would draw a saw."""
    days = [*range((len(number.dates) - 4) % 7, len(number.dates) - 1, 7), -1]
    return Curve(**{key: tuple(values[day] for day in days) for key, values in number})


def fit_charts(fit: Fit, tested: Backtest | None, place: str) -> list[Chart]:
    note = f"{origin_line(place, fit.observed)}. Source: {fit.observed.source or 'its admissions'}."
    seen_as, weekly_words, stays = "Observed", "Weekly admissions", "Hospital stays a week"
    if fit.observed.estimate:
        note += " The shading leaves out doubt about the estimate."
        seen_as, weekly_words = "Estimated", "Estimated weekly admissions"
    weekly, number, immunity = fit.weekly, fit.reproduction_number, fit.immunity
    number = _mid_weeks(number) if fit.states.transmission else number
    whole = [at for at, days in enumerate(weekly.days) if days == 7] or range(len(weekly.days))
    ends = [weekly.dates[at] + timedelta(weekly.days[at] - 1) for at in whole]
    fitted = Band(**{end: tuple(values[at] for at in whole) for end, values in weekly.fitted})
    seen = dict(zip(ends, (weekly.observed[at] for at in whole), strict=True))
    latest, immune = fit_figures(fit)

    def chart(key: str, title: str, what: str, traces: Any, table: Table, **more: Any) -> Chart:
        draw = partial(timelines.timeline, traces, what, **more)
        return Chart(key, title, _SUBTITLES[key], note, draw, lambda: table)

    def by_date(what: str, dates: Sequence[date], **columns: Sequence[Cell]) -> Table:
        return Table(what, ["Date", *columns], list(zip(dates, *columns.values(), strict=True)))

    charts = [
        chart(
            "fit",
            f"The model's range holds {fit.coverage_95:.0%} of the weekly counts",
            stays,
            [
                *timelines.banded("The model", ends, fitted, base.THIS_PLAN),
                timelines.points(seen_as, seen),
            ],
            by_date(weekly_words, ends, Fitted=_estimates(fitted), **{seen_as: [*seen.values()]}),
        ),
        chart(
            "number",
            f"Each case now infects about {latest.value} other people",
            "People infected by each case",
            timelines.banded("Reproduction number", number.dates, number, base.THIS_PLAN),
            by_date("Reproduction number", number.dates, Fitted=_estimates(number, finest=0.01)),
            level=1,
        ),
        chart(
            "immunity",
            f"About {immune.value} of people are now immune",
            "Immune from infection or vaccine, %",
            timelines.banded("Immune, %", immunity.dates, immunity, base.THIS_PLAN, 100),
            by_date("Immune, %", immunity.dates, Fitted=_estimates(immunity, 100, finest=0.1)),
        ),
    ]
    if tested:
        rows: list[list[Cell]] = [
            [p.origin, p.weeks_ahead, Estimate(p.model.median, p.model.lo, p.model.hi), p.observed]
            for p in tested.projections
        ]
        table = Table("Projections", ["Made on", "Weeks ahead", "Projected", seen_as], rows)
        traces = timelines.backtest_traces(tested, seen_as)
        top = 2 * max(each.observed for each in tested.projections)  # Bands can reach far higher.
        charts.append(chart("backtest", backtest_sentence(tested), stays, traces, table, top=top))
    return charts
