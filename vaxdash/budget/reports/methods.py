"""The budget's section of the Methods page."""

from model.budget.figures import PRICE_SPECS
from model.budget.menu import Menu
from model.places import builtin_region, example_ids
from vaxdash.budget.reports.season import LIMITS
from vaxdash.budget.reports.tables import prices_table
from vaxdash.reporting.evidence import Section, checks_table, recorded_validation

PARAGRAPHS = (
    "A department cannot set coverage, but it can call people, hold clinics and go to schools. "
    "Each such action has a cost, staff hours, a turnout, and a share of its doses that go to "
    "people who would not have been vaccinated anyway. Each possible season draws its own figures "
    "from their ranges.",
    "The rollout model, without its luck, gives what one extra dose prevents at each age and date. "
    "That is counted in two ways: only among those who are vaccinated, and with slower spread too. "
    "The mix that is chosen is the one whose worse showing, as a share of the best possible under "
    "each way, is highest. It is then run through the model whole.",
)


def section() -> Section:
    validation = recorded_validation("budget")
    required = [x["passed"] for x in validation["checks"] if x["passed"] is not None]
    verdict = (
        f"The budget chooses among calls and clinics, and meets {sum(required)} of its "
        f"{len(required)} required checks. Those are against other models and its own sums: it was "
        "never tested on what a real department spent and achieved. It gives school clinics about "
        "a tenth of the effect that was seen in Oakland."
    )
    region = next(x for x in map(builtin_region, example_ids()) if x.document.id == "influenza")
    return Section(
        key="budget",
        title="Budget: what a department can do",
        paragraphs=[verdict, *PARAGRAPHS],
        lists={"What it does not know": LIMITS},
        tables=[checks_table(validation)],
        folded={
            "The bundled prices and turnout, for influenza": [
                prices_table(Menu.of(region), list(PRICE_SPECS))
            ]
        },
    )
