"""Whether the fitted ratios hold from one period to the next."""

from model.targeting.periods import FIRST_SHARE, Stability
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.tables import Cell, Table
from vaxdash.targeting.reports.words import percent

MOST_SETS = 12
_FIRST = f"the {FIRST_SHARE:.0%} of people ranked first"


def held_out_chart(found: Stability, note: str) -> Chart:
    checks, observed = found.held_out, [x.observed for x in found.held_out]
    series = [
        Series("Predicted", base.NO_VACCINE, [percent(x.predicted) for x in checks]),
        Series("Observed", base.THIS_PLAN, [Estimate(x, x, x, "%") for x in observed]),
    ]
    drawn = Whiskers("Share of the period's deaths", "Period", [x.period for x in checks], series)
    return Chart(
        "held-out",
        f"Earlier deaths foretold who would be hit hardest in {sum(x.holds for x in checks)} of "
        f"{len(checks)} later periods",
        "People are ranked by the periods before each one. The points show the share of its deaths "
        f"among {_FIRST}, and the lines show what chance allows.",
        note,
        drawn.draw,
        lambda: held_out_table(found),
    )


def held_out_table(found: Stability) -> Table:
    rows: list[list[Cell]] = [
        [
            *(x.period, x.deaths, percent(x.predicted), round(x.observed, 1)),
            None if x.by_age_alone is None else round(x.by_age_alone, 1),
        ]
        for x in found.held_out
    ]
    columns = ["Period", "Deaths", "Predicted", "Observed, %", "Observed if ranked by age alone, %"]
    return Table(f"Deaths among {_FIRST}", columns, rows)


def ranking_table(found: Stability) -> Table:
    whole, *parts = found.windows
    order = sorted(range(len(found.sets)), key=whole.ranks.__getitem__)
    best = sorted(order, key=lambda at: min(x.ranks[at] for x in found.windows))[:MOST_SETS]
    rows: list[list[Cell]] = [
        [found.sets[at], *(x.ranks[at] for x in found.windows)] for at in order if at in best
    ]
    rows.append(["Deaths in the fit", *(x.deaths for x in found.windows)])
    title, kept = "The ranking, by the period fitted", ""
    if parts:
        least = round(min(window.kept for window in parts))
        title = f"Using only part of the time changes up to {100 - least}% of those ranked first"
        if least == 100:
            title = "Using only part of the time ranks the same people first"
        kept = "; ".join(f"{x.kept:.0f}% with {x.name}" for x in parts)
        kept = f" Of {_FIRST} by all periods, these stay: {kept}."
    note = (
        f"Rank by the risk of death, of {len(found.sets):,}; 1 is the highest.{kept} "
        "With few deaths, chance alone moves a ranking."
    )
    return Table(title, ["Who", *(x.name for x in found.windows)], rows, note)
