"""The targeting model beside the paper's published results."""

from dataclasses import replace
from functools import partial
from typing import Any

from model.targeting.strategies import STRATEGIES
from model.targeting.validation import WEIGHTINGS, gap, is_inside
from vaxdash.charts.base import Chart
from vaxdash.charts.targeting.fit import agreement
from vaxdash.estimates import Estimate
from vaxdash.reports.methods import checks_table, recorded_validation
from vaxdash.reports.targeting.view import OUTCOME_LABELS
from vaxdash.reports.targeting.words import PAPER, Part
from vaxdash.tables import Cell, Table


def results_table(validation: dict[str, Any]) -> Table:
    rows: list[list[Cell]] = [
        [
            f"{row['vaccinated']:,} by {row['rank'].upper()}s",
            *(STRATEGIES[row["strategy"]], OUTCOME_LABELS[row["outcome"]]),
            Estimate(**row["paper"]["percent"]),
            *(round(row[key]["percent"]["median"], 1) for key in WEIGHTINGS),
            *(row[key]["count"] for key in ("paper", "people")),
        ]
        for row in validation["cells"]
    ]
    percents = ["Published, %", "Ours, %", "Ours “as published”, %"]
    columns = ["Vaccinated", "Strategy", "Averted", *percents, "Published count", "Our count"]
    return Table("Who first? The published results", columns, rows)


def validation_part() -> Part:
    validation = recorded_validation("targeting")
    rows = validation["cells"]
    inside = [sum(is_inside(row, key) for row in rows) for key in WEIGHTINGS]
    worst = max(gap(row, "people") for row in rows)
    ours = {
        name: [row[key]["percent"]["median"] for row in rows]
        for key, name in zip(WEIGHTINGS, ("Default", "“As published”"), strict=True)
    }
    chart = Chart(
        "targeting-agreement",
        f"All {len(rows)} targeting results are within {worst:.1f} points",
        "Each point is a share of cases, deaths, DALYs or QALYs. On the line, the two agree.",
        f"California. Published: {PAPER}.",
        partial(agreement, [row["paper"]["percent"]["median"] for row in rows], ours),
        partial(results_table, validation),
    )
    return Part(
        headline=(
            f"The model follows {PAPER}, Scientific Reports 12:3055. Rounded as the paper rounds, "
            f"it falls inside the published interval in {inside[0]} of {len(rows)} results, or in "
            f"{inside[1]} when a tier's risk is averaged over cells as the authors' calculation "
            "does. No input was fitted to those results, but some were chosen after seeing them, "
            "chiefly the care homes' share of deaths. This shows that the paper is reproduced, "
            "not that it predicts real deaths."
        ),
        charts=[chart],
        tables=[replace(checks_table(validation), title="Who first? Checks")],
    )
