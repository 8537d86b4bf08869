"""Hazard ratios fitted to the user's own table of deaths."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from model.targeting.periods import Stability
from model.targeting.privacy import LARGEST_SMALL, SMALL, blurred, is_small, shown_levels
from model.targeting.regression import FACTORS, Fit, Level
from vaxdash.reporting.charts.agreement import observed_against_predicted
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.tables import Cell, Table
from vaxdash.targeting.charts.fit import forest, hazard_ratio, multiple
from vaxdash.targeting.reports.periods import held_out_chart, ranking_table
from vaxdash.targeting.reports.words import Part

MOST_LEVELS, MOST_POINTS = 18, 1500
CAUTION = "These rates describe past deaths. They do not show a cause, and may not hold in future."
CAVEAT = (
    "Each rate is a hazard ratio from a Poisson regression, and compares people who are alike in "
    "the table's other columns. Its 95% range allows only for chance."
)


def ratios_table(fit: Fit, factors: Sequence[str], title: str = "Hazard ratios") -> Table:
    rows: list[list[Cell]] = []
    for factor in factors:
        for level in shown_levels(fit, factor):
            shown = hazard_ratio(level)
            limit = level.ratio and not level.deaths and Estimate(*level.ratio, finest=0.001)
            deaths = SMALL if level.withheld else level.deaths
            rows.append([FACTORS[factor], level.name, deaths, limit or shown])
    return Table(title, ["Factor", "Level", "Deaths", "Hazard ratio"], rows)


def _finding(levels: Sequence[Level]) -> str:
    """The level that differs most from the reference."""
    reference = next(level for level in levels if level.is_reference)
    others = [(x.name, x.ratio) for x in levels if x.ratio and x.deaths and not x.is_reference]
    if not others:
        return "there are too few deaths to compare one group with another"
    name, ratio = max(others, key=lambda other: abs(np.log(other[1].median)))
    times = multiple(ratio).value
    doubt = ", which could be chance" if ratio.lo <= 1 <= ratio.hi else ""
    return f"the death rate for {name} was {times} times that for {reference.name}{doubt}"


def _forest(fit: Fit, factors: Sequence[str], note: str) -> Chart:
    levels, shown = [level for factor in factors for level in shown_levels(fit, factor)], ""
    if factors == ["area"]:
        levels.sort(key=lambda level: -level.ratio.median if level.ratio else 0)
    if len(levels) > MOST_LEVELS:
        shown = f" {MOST_LEVELS} of {len(levels)}, evenly spread, are drawn; the table has all."
        levels = [levels[round(at)] for at in np.linspace(0, len(levels) - 1, MOST_LEVELS)]
    finding = _finding(shown_levels(fit, factors[0]))
    by = " and by ".join(FACTORS[factor].lower() for factor in factors)
    return Chart(
        f"ratios-{factors[0]}",
        finding[0].upper() + finding[1:],
        f"Death rates by {by}, as multiples of the open square's. Lines show the 95% range.{shown}",
        note,
        partial(forest, levels),
        partial(ratios_table, fit, factors, f"Ratios by {by}"),
    )


def _labels(fit: Fit, rows: Sequence[int]) -> list[list[str]]:
    table = fit.table
    return [[names[table.codes[x][row]] for x, names in table.levels.items()] for row in rows]


def _agreement(fit: Fit, note: str) -> Chart:
    observed, predicted, kept = fit.observed, fit.predicted, fit.rows
    near = int((np.abs(observed - predicted) <= 2 * np.sqrt(predicted) + 0.5).sum())
    title = f"In {near:,} of {len(kept):,} rows, deaths are close to what these rates predict"
    which = "a row of the table"
    if fit.guarded:
        large, which = observed > LARGEST_SMALL, f"a row with over {LARGEST_SMALL} deaths"
        # A prediction can be the count itself, as when each area has one row.
        observed, predicted = (
            np.array([*map(blurred, x[large].round())]) for x in (observed, predicted)
        )
        kept = kept[large]
    drawn = np.argsort(-np.maximum(observed, predicted), kind="stable")[:MOST_POINTS]
    if len(drawn) < len(kept):
        which = f"one of the {MOST_POINTS:,} largest rows"

    def table() -> Table:
        labels = _labels(fit, kept.tolist())
        counts = zip(labels, observed.tolist(), predicted.round(2).tolist(), strict=True)
        rows: list[list[Cell]] = [[*names, int(seen), fitted] for names, seen, fitted in counts]
        columns = [*(FACTORS[factor] for factor in fit.levels), "Observed", "Predicted"]
        return Table("Observed and predicted deaths", columns, rows)

    names = [", ".join(each) for each in _labels(fit, kept[drawn].tolist())]
    return Chart(
        "observed",
        title,
        f"Each point is {which}. Close means within two standard deviations of chance, as about "
        "95% of rows should be. The scales are square roots.",
        note,
        partial(
            observed_against_predicted, names, *(x[drawn].tolist() for x in (observed, predicted))
        ),
        table,
    )


def _deaths(fit: Fit) -> str:
    total = fit.observed.sum()
    if not fit.guarded:
        return f"{total:,.0f} deaths"
    return f"{SMALL} deaths" if is_small(total) else f"about {blurred(total):,} deaths"


def fit_part(place: str, fit: Fit, stable: Stability | None) -> Part:
    source = ", ".join(filter(None, [fit.table.name, fit.table.span]))
    note = f"{place}. From {_deaths(fit)} in {source}."
    panels = [[x for x in each if x in fit.levels] for each in (["age"], ["sex", "race"], ["area"])]
    lead = "area" if "area" in fit.levels else next(iter(fit.levels))
    others = [FACTORS[factor].lower() for factor in fit.levels if factor != lead]
    alike = f" That compares people of the same {', '.join(others)}." if others else ""
    charts = [_forest(fit, each, note) for each in panels if each]
    if not fit.guarded or fit.observed.max() > LARGEST_SMALL:
        charts.append(_agreement(fit, note))
    if stable and stable.held_out:
        charts.append(held_out_chart(stable, f"{place}. Every period of {fit.table.name}."))
    ranked = stable and stable.windows[0].deaths > LARGEST_SMALL * fit.guarded
    return Part(
        headline=f"In your table of {_deaths(fit)}, {_finding(shown_levels(fit, lead))}.{alike}",
        charts=charts,
        tables=[
            *([ranking_table(stable)] if stable and ranked else []),
            ratios_table(fit, list(fit.levels)),
        ],
    )


def fit_notes(fit: Fit, stable: Stability | None) -> list[str]:
    if stable is None:
        return [*fit.notes, "With a column of months, the ratios can be checked on later ones."]
    if not stable.too_sparse:
        return fit.notes
    return [*fit.notes, f"Too few deaths for a check: {'; '.join(stable.too_sparse)}."]
