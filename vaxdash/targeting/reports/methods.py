"""The targeting model beside the paper's published results."""

from functools import partial
from typing import Any

from model.targeting.strategies import STRATEGIES
from model.targeting.validation import WEIGHTINGS, gap, is_inside
from vaxdash.reporting.charts.agreement import agreement
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.evidence import Section, checks_table, recorded_validation
from vaxdash.reporting.tables import Cell, Table
from vaxdash.targeting.reports.words import LIMITS, PAPER
from vaxdash.targeting.view import OUTCOME_LABELS

_HOW = (
    "People are divided by area, age, sex, race and ethnicity, job or setting, and health "
    "conditions. Each cell has a fixed daily risk of death. A strategy puts the cells in tiers, "
    "and the tiers are vaccinated in turn until the supply runs out. For any disease but COVID-19 "
    "as in 2020, the risks by age and the worth of a dose come from the rollout model, counted "
    "from the region's decision date among people not yet vaccinated."
)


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


def section() -> Section:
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
        f"All {len(rows)} of the paper's results are matched to within {worst:.1f} percentage "
        "points",
        "Each point is a share of cases, deaths, DALYs or QALYs. On the line, the two agree.",
        f"California. Published: {PAPER}.",
        partial(
            agreement, [row["paper"]["percent"]["median"] for row in rows], ours, "Averted", 90
        ),
        partial(results_table, validation),
    )
    return Section(
        key="targeting",
        title="The targeting model: who first?",
        paragraphs=[
            "This model ranks people by their own risk, and does not count slowing the spread. It "
            f"matches all {len(rows)} results of its source paper to within {worst:.1f} percentage "
            "points. It has not been tested against real deaths.",
            _HOW,
            f"The model follows {PAPER}, Scientific Reports 12:3055. Rounded as the paper rounds, "
            f"it falls inside the published interval in {inside[0]} of {len(rows)} results, or in "
            f"{inside[1]} when a tier's risk is averaged over cells as the authors' calculation "
            "does. No input was fitted to those results, but some were chosen after seeing them, "
            "chiefly the care homes' share of deaths. This shows that the paper is reproduced, "
            "not that it predicts real deaths.",
        ],
        lists={"What it does not know": LIMITS[1:3]},
        charts=[chart],
        tables=[checks_table(validation)],
    )
