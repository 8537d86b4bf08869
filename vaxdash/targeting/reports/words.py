"""What the targeting results assume, and what they do not know."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from model.dates import day_month
from model.summary import Interval
from model.targeting import MODEL_VERSION
from model.targeting.inputs import SPECS
from model.targeting.strategies import STRATEGIES
from vaxdash.reporting.charts.base import Chart, Figure, Size
from vaxdash.reporting.estimates import Estimate, noun, share_text, singular
from vaxdash.reporting.report import NOT_A_FORECAST, KeyFigure
from vaxdash.reporting.tables import Cell, Table
from vaxdash.targeting.reports import sources
from vaxdash.targeting.view import TargetingView
from vaxdash.version import __version__

PAPER = "Chapman et al. 2022"
STAMP = f"vaxdash {__version__}, targeting model version {MODEL_VERSION}"
FEW_DEATHS = 50
ORDERS = {
    "random": "any adult, in no order",
    "special_population": "incarcerated people, education workers and homeless people",
    "age": "adults by ten-year age band",
    "essential_worker": "essential workers",
    "comorbidity": "adults with any of seven conditions",
    "age_county": "adults by age band and area, highest risk first",
    "age_special_population": "adults by age band and job or setting, highest risk first",
    "optimal": "adults by every risk factor at once",
}
# Each follows "vaccinating 5,000 people" or "going".
_WAYS = {
    "random": "in no set order",
    "special_population": "with prisons, school staff and homeless people first",
    "age": "by age",
    "essential_worker": "with essential workers first",
    "comorbidity": "with health conditions first",
    "age_county": "by age and area",
    "age_special_population": "by age and job or setting",
    "optimal": "by every risk factor at once",
}
DIRECT_ONLY = (
    "This counts only the protection of those vaccinated. Slowing the spread is left out, and "
    "could favour people who mix more."
)
_OF_2020 = (
    "These are scenarios, not forecasts. The model holds risk at its past average for six months.",
    "It assumes that everyone offered a vaccine takes it, and is protected from the first day. "
    "Protection then wanes. People already infected use up doses and gain nothing.",
    "The ranges allow only for chance. Doubt about the inputs is left out and can be larger.",
)
_OF_OTHERS = (
    "These are scenarios, not forecasts. The deaths to come are those that Plan the rollout "
    "expects among people not yet vaccinated. The ranges allow for the epidemic's size and "
    "timing, and for how well the vaccine works, but not for chance.",
    "It assumes that everyone offered a vaccine takes it on the first day. A real campaign takes "
    "weeks, and prevents less if the epidemic is under way.",
    "Healthcare workers and care-home residents are assumed to be vaccinated so far as often as "
    "others of their age. If more of them are, the first tier is smaller than shown.",
    "Only the risks by age and the vaccine are this disease's. The risks of jobs, care homes and "
    "health conditions are those of COVID-19 in 2020.",
    "Every order puts under-20s last, as in the paper, whatever the risk to young children.",
)
_ALWAYS = (
    DIRECT_ONLY,
    "Head counts of tiers are modelled. Within an age and sex, groups and conditions are spread "
    "evenly over areas and races; within a race, so are ages over areas.",
    "As in the paper, the risks of healthcare, education, incarcerated and homeless people are "
    "discounted for their age twice. That understates them: education workers come out safer "
    "than others of their age.",
    "Differences by race and ethnicity reflect exposure and access to care, not biology. "
    "The model does not judge fairness, legality or ease of delivery.",
)
LIMITS = (*_OF_2020, *_ALWAYS)


@dataclass(frozen=True, kw_only=True)
class Part:
    """One tab's share of a report."""

    headline: str
    figures: Sequence[KeyFigure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()


def count(interval: Interval) -> Estimate:
    return Estimate(*interval, finest=0.1 if interval.median < 3 else 1)


def percent(interval: Interval) -> Estimate:
    return Estimate(*interval, suffix="%")


def named(strategy: str) -> str:
    return f"“{STRATEGIES[strategy]}”"


def race_words(view: TargetingView) -> str:
    if view.place.illness and not (view.place.fitted.race or view.place.fitted.sex):
        return "Risk is assumed to be the same for every race, ethnicity and sex."
    if view["use_race"]:
        return f"Only {named('optimal')} ranks by race and ethnicity, and by sex."
    return f"No strategy ranks by race or ethnicity; {named('optimal')} does by sex."


def order_words(view: TargetingView) -> str:
    return (
        "Every strategy starts with healthcare workers and care-home residents, and ends with "
        f"under-20s. Next here: {ORDERS[view['strategy']]}."
    )


def limits(view: TargetingView) -> list[str]:
    own = view.region.document.caveats if view.region and view.place.illness else None
    if own is None:
        return list(LIMITS)
    # What the disease says of slowing the spread does not bear on a model that leaves it out.
    return [*_OF_OTHERS, *_ALWAYS, *(text for text in own if "spread" not in text)]


def way(view: TargetingView, strategy: str) -> str:
    alone = strategy == "age_county" and len(view.place.all_areas) == 1
    return _WAYS["age" if alone else strategy]


def about(interval: Interval, plural: str) -> str:
    """A count and its noun. A fraction of a death would puzzle, so it is put in words."""
    shown = count(interval)
    if interval.median < 0.95:
        return f"less than one {singular(plural)}"
    return f"about {shown.value} {noun(plural, shown)}"


def people(view: TargetingView) -> str:
    """Those who get a dose."""
    more = " more" * view.some_are_vaccinated
    return f"{view.doses:,}{more} {'person' if view.doses == 1 else 'people'}"


def cautions(view: TargetingView) -> list[str]:
    """What a headline must not be read without, gravest first."""
    if view.region and not view.place.illness:
        return [f"The disease here is California's COVID-19 of 2020, not your own. {DIRECT_ONLY}"]
    found = [DIRECT_ONLY]
    if illness := view.place.illness:
        late = ", when vaccine first arrives" * bool(
            view.region and illness.doses_on > view.region.decision_date
        )
        day = day_month(illness.doses_on) + late
        found = [f"Every dose is assumed to be given on {day}. {DIRECT_ONLY}"]
    if view.mapped and view.mapped.invented:
        found.append("The areas are invented, as an example.")
    return found


def efficacy_words(view: TargetingView) -> str:
    protection, illness = view.study.burden.protection, view.place.illness
    if illness is None:
        return f"It wanes, and averages {protection.death:.0%} over six months."
    low, *_, high = sorted(protection.by_age(illness)[0])
    by_age = f"{low:.0%} to {high:.0%}, by age" if high - low > 0.005 else f"{low:.0%}"
    return (
        f"A dose on {day_month(illness.doses_on)} takes time to work, so it cuts the risk that is "
        f"left by {by_age}."
    )


def range_words(view: TargetingView) -> str:
    if view.place.illness:
        return "allow for the epidemic and the vaccine turning out better or worse"
    return "allow only for chance"


def chart_note(view: TargetingView) -> str:
    race = ""
    if view["strategy"] == "optimal":
        race = f" Race and ethnicity are {'' if view['use_race'] else 'not '}used."
    borrowing = "" if view.place.is_california else " Some inputs are California's of 2020."
    invented = " The areas are invented." if view.mapped and view.mapped.invented else ""
    return (
        f"{view.setting.line}. Counted {view.period}, with {people(view)} given a vaccine that is "
        f"{share_text(view['efficacy'])} effective."
        f"{race}{borrowing}{invented}"
    )


def chart(
    view: TargetingView,
    key: str,
    title: str,
    subtitle: str,
    draw: Callable[[Size], Figure],
    table: Callable[[], Table],
) -> Chart:
    caption = f"{view.setting.label}. Counts only the protection of those vaccinated."
    caption += " The areas are invented." * bool(view.mapped and view.mapped.invented)
    return Chart(key, title, subtitle, chart_note(view), draw, table, caption=caption)


def beside_the_plan(view: TargetingView) -> str:
    """Why this page's figure is not that of Plan the rollout."""
    illness = view.place.illness
    if not (illness and illness.plan_people):
        return ""
    return (
        f"Counted as here, the {illness.plan_people:,} people whom Plan the rollout vaccinates in "
        f"this time are spared {about(illness.plan_saves, 'deaths')}. Their doses come over "
        "weeks, and at every age. That page also counts slowing the spread."
    )


def caveat(view: TargetingView) -> str:
    doubt = (
        "The risk in care homes, how common health conditions are, the ages of each group and the "
        "risk at 10–19 are our estimates."
    )
    if not view.place.is_california:
        found = sources.inputs(view)
        used = "The region's own disease and counts are not used."
        if view.place.illness:
            used = "The deaths to come, the risks by age and the vaccine are the region's own."
        doubt = (
            f"{used} {len(sources.borrowed(found))} of {len(found)} inputs are borrowed from "
            "California; Local inputs lists them."
        )
    parts = [NOT_A_FORECAST, beside_the_plan(view), f"The ranges {range_words(view)}.", doubt]
    parts.append(race_words(view))
    if view.study.totals["deaths"] < FEW_DEATHS:
        parts.append(f"With under {FEW_DEATHS} deaths expected, chance will matter a great deal.")
    if view["vaccinated"] > view.doses:
        parts.append(f"There is vaccine to spare for {view['vaccinated'] - view.doses:,} people.")
    return " ".join(filter(None, parts))


def assumptions(view: TargetingView) -> Table:
    rows: list[list[Cell]] = [
        ["Counted", view.period],
        [SPECS["vaccinated"].label, view.doses],
        ["Strategy", f"{STRATEGIES[view['strategy']]}. {order_words(view)}"],
        ["Ranked by", f"{view['rank'].upper()}s. {race_words(view)}"],
        [
            "A tier's risk",
            "Mean over people" if view["weighting"] == "people" else "Mean over cells",
        ],
        ["Efficacy", f"{share_text(view['efficacy'])} as stated. {efficacy_words(view)}"],
        ["Model", f"After {PAPER}, Scientific Reports 12:3055."],
    ]
    if view.some_are_vaccinated:
        rows.insert(1, ["Not yet vaccinated", view.place.reachable])
    return Table("Assumptions", ["Setting", "Value"], [*view.setting.rows, *rows])
