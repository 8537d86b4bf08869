"""The evidence for the model: its parameters, the paper's figures and what really happened."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from model.dates import full_date
from model.diseases import DISEASES, bundled_disease, edition_of, newer_edition
from model.region import Region
from model.rollout.inputs.priority import PRIORITY_LABELS
from model.rollout.inputs.scenario import DOSE_POLICY_LABELS, PROTECTION_LABELS, Scenario
from model.rollout.running import Runner
from model.rollout.validation.paper import is_inside
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.agreement import agreement
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate, share_text
from vaxdash.reporting.evidence import Section, Validation, checks_table, recorded_validation
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.assumptions import NO_LUCK
from vaxdash.rollout.charts.weekly import Curve, Weekly, observed_weeks
from vaxdash.rollout.judging import leaves_out_luck
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.pins import CURRENT, baseline_name
from vaxdash.rollout.reports.base import rollout_report, weekly_chart
from vaxdash.rollout.reports.parameters import PAPER, parameter_tables
from vaxdash.rollout.view import View

SOURCE = (
    "The model follows Wang, Du, Johnson, Pasco, Fox, Lachmann, McLellan and Meyers, Emerging "
    "Infectious Diseases 27(7), 2021, doi:10.3201/eid2707.210118 (“the paper”)."
)
DIAGRAM = (
    "Susceptible people become exposed. The exposed become infectious with no symptoms and "
    "recover, or infectious before symptoms and then symptomatic. The symptomatic recover or go to "
    "hospital, where they recover or die."
)
_PEOPLE = (
    "Everyone belongs to an age band and is at high or low risk. They meet at home, school, work "
    "and elsewhere. Once a day or more, a random number of people moves along each arrow."
)
_PREVENTED = (
    "Each plan is simulated many times, and each time it is paired with the same epidemic without "
    "the plan. The difference is what the plan prevents. Direct protection is what it would "
    "prevent if nobody's risk of infection changed, as CDC counts it. The rest comes from slowing "
    "the spread, and is less certain, so options are ranked both ways."
)
_RANGES = {
    "paper": (
        "They hold luck, and doubt about how well the vaccine works. In a city of two million, "
        "luck alone moves the share prevented by about 6 percentage points either way; “Matched "
        "chance” removes most of that. They hold doubt about how fast the virus spreads only if "
        "you give the reproduction number as a range."
    ),
    "seasonal": (
        "Each simulation is one possible season, with its own size, timing and vaccine, so counts "
        "vary widely. Which plan is better varies far less. This season's local counts narrow the "
        "range."
    ),
    "pandemic": (
        "The virus spreads faster in some simulations than in others. They hold no doubt about how "
        "severe it is, or when vaccine comes: try the other pandemics, and move the rollout date."
    ),
}
ERRATA = (
    "The stated supply does not give the published results. The appendix says 10 million doses a "
    "week nationally, or 66,000 for Austin; the main text's 10,000 is a misprint. We use 100,000, "
    "fitted to the paper's tables. The cause of the difference is unknown. Nothing else is fitted.",
    "Peak weekly deaths are printed “per 100,000”, but match counts for the whole metro area.",
    "The share of hospital exits that are deaths is printed as one number, 0.0617. The paper's own "
    "formula, by age, gives its results, so we use the formula.",
    "In the printed equations everyone returns for a second dose in the end, which would use more "
    "doses than were delivered. Here 20% do not return.",
    "The printed high-risk shares differ from those in the starting table. We use the table.",
    "The paper calls its transmission rate a reproduction number of 1.2. Computed from its "
    "contacts for a school week it is 1.24. The slider keeps the paper's scale.",
)


def cells_table(validation: dict[str, Any]) -> Table:
    rows: list[list[Cell]] = [
        [
            *(PROTECTION_LABELS[cell["protection"]], DOSE_POLICY_LABELS[cell["dose_policy"]]),
            *(PRIORITY_LABELS[cell["priority"]], cell["rollout_date"]),
            share_text(float(cell["uptake"])),
            *(Estimate(**cell[key]) for key in ("published", "ours", "ours_stated_supply")),
        ]
        for cell in validation["cells"]
    ]
    columns = ["Protects against", "Doses", "Priority", "Start", "Uptake", "Published"]
    return Table("Deaths averted, %", [*columns, "Ours", "Ours, stated supply"], rows)


def pandemic_table(found: Validation) -> Table:
    columns = {
        "start_week": "First doses, weeks after the first cases",
        "million_doses_a_week": "Million doses a week",
        "percent_ill": "% ill",
        "efficacy": "Efficacy under and over 60",
        "published": "Published (direct)",
        "ours_direct": "Ours, direct",
        "ours": "Ours, all",
    }
    rows = [[cell[key] for key in columns] for cell in found["cells"]]
    title = "Admissions averted by a pandemic vaccine, %"
    return Table(title, list(columns.values()), rows, " ".join(found["notes"]))


def how_it_works(scenario: Scenario) -> dict[str, str]:
    """A paragraph for each heading, true of this scenario's disease."""
    place = scenario.place
    doses = (
        "Each day's supply goes to the first phase that still has willing people, whether or not "
        "they have been infected."
    )
    if place.is_seasonal:
        doses = (
            "People come for a dose through the season as they usually do, up to their age group's "
            "coverage, and never faster than supply allows."
        )
    average = " on average" if scenario.dose_timing == "paper" else ""
    doses += f" A dose protects after two weeks{average}."
    if has_two_doses(place):
        doses += (
            f" {share_text(scenario.second_dose_return)} come back for a second, "
            f"{scenario.days_between_doses} days later{average}."
        )
    if scenario.vaccine_waning_days:
        doses += f" Protection lasts {scenario.vaccine_waning_days:,.0f} days on average."
    ranges = _RANGES[place.document.kind] + f" {NO_LUCK}" * leaves_out_luck(scenario)
    return {
        "People": _PEOPLE,
        "Doses": doses,
        "What is prevented": _PREVENTED,
        "The ranges": ranges,
    }


def _paper_verdict(validation: Validation) -> str:
    cells = validation["cells"]
    inside, stated = (
        sum(is_inside(x, key) for x in cells) for key in ("ours", "ours_stated_supply")
    )
    return (
        f"The model matches {inside} of its source paper's {len(cells)} results, after we tuned "
        f"one number, the supply. With the supply that the paper states, it matches {stated}."
    )


def paper_section() -> Section:
    validation = recorded_validation("rollout")
    cells = validation["cells"]
    published, fitted, as_stated = (
        [x[key]["median"] for x in cells] for key in ("published", "ours", "ours_stated_supply")
    )
    ours = {"100,000 doses a week (inferred)": fitted, "66,000 (as the paper states)": as_stated}
    inside = sum(is_inside(x, "ours") for x in cells)
    reproduced = Chart(
        "agreement",
        f"{inside} of {len(cells)} published results are reproduced",
        "Each point is one cell of the paper's tables. On the line, the two agree exactly.",
        f"Austin–Round Rock, 2020–21 · COVID-19 as in 2020. {validation['runs']:,} runs a cell. "
        f"Published: {PAPER}.",
        partial(agreement, published, ours, "Deaths averted", 80),
        partial(cells_table, validation),
    )
    return Section(
        key="rollout",
        title="The source paper: COVID-19 in Austin, 2020–21",
        paragraphs=[
            _paper_verdict(validation),
            f"{SOURCE} A result matches if it falls inside the published 95% interval.",
        ],
        lists={"Where we depart from the printed paper": ERRATA},
        charts=[reproduced],
        tables=[checks_table(validation)],
    )


def _tally(checks: Sequence[Mapping[str, Any]]) -> str:
    required = [each["passed"] for each in checks if each["passed"] is not None]
    weak = sum(
        each["passed"] is True and ("fitted" in each["name"] or "circular" in each["name"])
        for each in checks
    )
    tally = f"{sum(required)} of {len(required)} required checks against published figures"
    return tally + (f". It was tuned to {weak} of those, or nearly so" if weak else "")


def seasons_section() -> Section:
    validation = recorded_validation("seasons")
    return Section(
        key="seasons",
        title="Today's diseases: influenza, COVID-19 and pandemics",
        paragraphs=[
            f"The model meets {_tally(validation['checks'])}. How "
            "much illness each disease causes was tuned; what its vaccine does never was.",
            "A check marked as fitted or circular shows only that the tuning worked.",
        ],
        tables=[checks_table(validation)],
        folded={"The pandemic vaccine, cell by cell": [pandemic_table(validation)]},
    )


def own_sections(place: Region) -> list[Section]:
    """The rollout model's evidence, with that for the place's disease first."""
    sections = [paper_section(), seasons_section()]
    return sections if place.document.kind == "paper" else sections[::-1]


def _verdict(place: Region) -> str:
    document = place.document
    if document.kind == "paper":
        return _paper_verdict(recorded_validation("rollout"))
    if document == edition_of(document) and newer_edition(document):
        return (
            f"This region has an earlier edition of our figures for {document.in_sentence}. The "
            "checks here are of today's."
        )
    if document.id not in DISEASES or document != bundled_disease(document.id):
        return (
            f"This region's figures for {document.in_sentence} are not those of a bundled disease, "
            "so the checks here do not cover them."
        )
    every = recorded_validation("seasons")["checks"]
    own = [x for x in every if x["disease"] in (document.id, document.kind)]
    if not own:
        return f"No published figure has been set beside the model for {document.in_sentence}."
    return f"For {document.in_sentence}, the model meets {_tally(own)}."


def methods_report(view: View, run: Runner) -> Report:
    """What is particular to the view's region. The sections hold the evidence."""
    return rollout_report(
        view,
        title="Methods and validation",
        headline=_verdict(view.scenario.place),
        charts=[_observed(view, run)] if observed_weeks(view.scenario, "admissions") else [],
        tables=parameter_tables(view.scenario.place),
    )


def _observed(view: View, run: Runner) -> Chart:
    scenario = view.scenario
    [result] = run([scenario])
    curves = [
        Curve(baseline_name(scenario), base.NO_VACCINE, result.baseline, banded=True),
        Curve(CURRENT, base.THIS_PLAN, result.plan, banded=True),
    ]
    weekly = Weekly(scenario, curves, "admissions", view.units, scenario.rollout_date)
    series = scenario.place.observed["admissions"]
    real = "estimated hospital stays" if series.estimated else "real hospital stays"
    title = f"The model was tuned to the {real}, so they are no test of it"
    if not scenario.place.fitted:
        modelled = list(weekly.weeks.values())[int(weekly.bands[1, 0].argmax())].saturday
        seen = max(weekly.observed, key=weekly.observed.__getitem__)
        title = (
            f"The model's line peaks in the week to {full_date(modelled)}, and the {real} in the "
            f"week to {full_date(seen)}"
        )
    return weekly_chart(title, weekly, also=f"{weekly.observed_name}: {series.source}.")
