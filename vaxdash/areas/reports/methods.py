"""The areas model on the Methods page."""

from dataclasses import replace

from vaxdash.reporting.evidence import Section, Validation, checks_table, recorded_validation
from vaxdash.reporting.tables import Cell, Table

_WAYS = {
    "ours": "Ours",
    "last_rate": "Last year's rate",
    "no_counts": "Ours, with no counts",
    "poverty": "Poverty",
    "low_coverage": "Low coverage",
    "hindsight": "Hindsight",
}
_HOW = (
    "An area's ages give its expected share of the region's admissions, and its poverty moves that "
    "share. With local counts, both links are fitted in a negative-binomial regression, and the "
    "area's own count then updates its risk. Without counts, the link with poverty is borrowed "
    "from a US study of influenza (MMWR 65(5), 2016). The shares add up to the region's own total."
)


def scores_table(validation: Validation) -> Table:
    rows: list[list[Cell]] = [
        [name, *(f"{year[way]:.2f}" if way in year else None for way in _WAYS)]
        for name, year in validation["years"].items()
    ]
    note = (
        "Areas are ranked on the year before. The score is the admission rate among the top "
        "quarter of people, over everyone's. Data: NYC Health. These scores were recorded from its "
        "files, which are not bundled."
    )
    title = "Where? Ways to rank New York City's 177 ZIP areas for COVID-19"
    return Table(title, ["Year", *_WAYS.values()], rows, note)


def section() -> Section:
    from vaxdash.areas.reports.words import LIMITS  # Commands then start without the geometry.

    validation = recorded_validation("areas")
    required = [x["passed"] for x in validation["checks"] if x["passed"] is not None]

    def span(way: str) -> str:
        gains = [100 * (year[way] - 1) for year in validation["years"].values()]
        return f"{min(gains):.0f}% to {max(gains):.0f}%"

    return Section(
        key="areas",
        title="Where? The ranking of areas",
        paragraphs=[
            "This ranks a county's neighbourhoods by risk. In New York City, the quarter of people "
            f"that it ranked highest had {span('ours')} more COVID-19 stays than average the next "
            f"year, and it meets {sum(required)} of its {len(required)} checks. It has not been "
            "tested on influenza, or in any other place.",
            _HOW,
            f"Last year's rate alone did as well ({span('last_rate')}), and hindsight found "
            f"{span('hindsight')}. The model helps where counts are small or missing. Its ranges "
            "were widened to fit the drift between those same years, so that they held is no test "
            "of them. The simulated counties share the model's assumptions, and so test only its "
            "arithmetic.",
        ],
        lists={"What it does not know": LIMITS},
        tables=[scores_table(validation), replace(checks_table(validation), title="Where? Checks")],
    )
