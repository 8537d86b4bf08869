"""Where each input comes from: the user, the paper, California or our own estimate."""

from typing import NamedTuple

from model.places import is_builtin
from model.targeting.areas import MAX_AREAS, REST
from model.targeting.terms import AGES, GROUPS, NAMED_GROUPS, RACES, SEXES
from vaxdash.reporting.estimates import average_text
from vaxdash.reporting.tables import Table
from vaxdash.targeting.view import TargetingView

YOURS, FITTED = "Yours", "Fitted to your table"
BORROWED, PARTLY = "Borrowed from California", "Partly borrowed from California"
PUBLISHED, ESTIMATED, NOT_GIVEN = "Published", "Our estimate", "Not given"
DISEASES, MAPPED = "The region's disease", "The region's areas"


class Input(NamedTuple):
    name: str
    source: str
    detail: str


def inputs(view: TargetingView) -> list[Input]:
    place = view.place
    usual = PUBLISHED if place.is_california else BORROWED
    guessed = ESTIMATED if place.is_california else BORROWED
    region = "Bundled region" if is_builtin(view["region"]) else YOURS
    severity = "COVID-19 in 2020, before any variant"
    if place.illness:
        severity = "Deaths per infection by age, smoothed across the adult bands"
    return [
        Input(
            "People by age",
            PUBLISHED if place.is_california else region,
            f"{place.population:,} people.",
        ),
        *_area_inputs(view),
        Input("Sex at each age", usual, "American Community Survey 2014–18."),
        _group_sizes(view),
        _deaths(view, usual),
        *(_ratios(view, factor, usual) for factor in ("age", "sex", "race")),
        Input(
            "Risks of groups and conditions",
            usual,
            "The paper's, for COVID-19 in 2020. They move risk around within an age and sex, "
            "and add none.",
        ),
        Input(
            "Risk in care homes",
            guessed,
            "Our estimate, set so that residents have the paper's 30% of California's deaths. "
            "A quarter more or less moves California's results by up to about 4 points.",
        ),
        Input("Ages of each group", guessed, "Our estimate, mostly from US national surveys."),
        Input(
            "Prevalence of conditions",
            guessed,
            "Our estimate, from NHANES 2015–18; the paper's own survey is restricted.",
        ),
        Input(
            "Severity and life expectancy",
            DISEASES if place.illness else usual,
            f"{severity}; US Life Tables 2017.",
        ),
    ]


def _deaths(view: TargetingView, usual: str) -> Input:
    place = view.place
    deaths = f"{place.deaths_a_day * place.past_days:,.0f} in {place.past_days:,} days"
    if place.illness:
        expected = (
            f"{average_text(round(place.deaths_a_day * place.horizon_days, 2))} {view.period}"
        )
        if place.past_deaths:
            return Input("Deaths so far", YOURS, f"{deaths}. At that rate, {expected}.")
        return Input(
            "Deaths expected",
            DISEASES,
            f"{expected} among people not yet vaccinated, as on Plan the rollout.",
        )
    if place.past_deaths is None and not place.is_california:
        deaths += ", at California's 2020 rates by age"
    infected = f"That implies {view.studies.cells.infected_share:.0%} already infected."
    return Input("Deaths so far", YOURS if place.past_deaths else usual, f"{deaths}. {infected}")


def _area_inputs(view: TargetingView) -> list[Input]:
    place = view.place
    areas, count = place.all_areas, len(place.all_areas)
    rated = sum(area.hazard_ratio is not None for area in areas)
    mixed = sum(area.race_shares is not None for area in areas)
    rest = f", with “{REST}” for the people left over" if count > len(place.areas) else ""
    if place.is_california:
        listed = Input("Sub-areas", PUBLISHED, f"{count} counties and groups of counties.")
        risk = Input("Risk by area", PUBLISHED, "Fitted to California's deaths in 2020.")
        races = Input("Race and ethnicity", PUBLISHED, "US Census Bureau, July 2016.")
    else:
        total = sum(area.people for area in areas)
        scaled = f" Scaled from {total:,} people." if total != place.population else ""
        listed = Input(
            "Sub-areas", YOURS if view.areas else "From your table", f"{count}{rest}.{scaled}"
        )
        if not place.areas:
            listed = Input(
                "Sub-areas",
                NOT_GIVEN,
                "So “Age and area” is the same as “Age”. Add areas on the page Where.",
            )
        given = f"Given for {rated} of {count}; an area with none counts as 1."
        risk = Input(
            "Risk by area", YOURS if rated else NOT_GIVEN, given if rated else "All alike."
        )
        races = Input(
            "Race and ethnicity",
            YOURS if mixed == count else PARTLY if mixed else BORROWED,
            f"Given for {mixed} of {count} areas. How the mix changes with age is California's."
            if mixed
            else "California's mix at each age.",
        )
    if view.mapped:
        source = "Invented, as an example" if view.mapped.invented else MAPPED
        many = len(view.mapped.areas)
        merged = f", merged into {len(place.areas)} groups of like risk" * (many > MAX_AREAS)
        listed = Input(listed.name, source, f"The {many:,} on the page Where{merged}{rest}.")
        risk = Input(risk.name, source, f"For people of the same age. {view.mapped.evidence}")
    if place.fitted.area:
        low, high = min(place.fitted.area), max(place.fitted.area)
        risk = Input(risk.name, FITTED, f"Hazard ratios from {low:.2g} to {high:.2g}.")
    return [listed, races, _with_reason(view, "area", risk)]


def _group_sizes(view: TargetingView) -> Input:
    place = view.place
    sizes, given = place.group_sizes(), dict(place.groups)
    others = PUBLISHED if place.is_california else BORROWED
    source = {0: others, len(NAMED_GROUPS): YOURS}.get(
        len(given), "Partly yours" if place.is_california else PARTLY
    )
    listed = (
        f"{GROUPS[key].lower()} {sizes[key]:,.0f}{' (yours)' if key in given else ''}"
        for key in NAMED_GROUPS
    )
    return Input("Group sizes", source, "; ".join(listed).capitalize() + ".")


def _ratios(view: TargetingView, factor: str, usual: str) -> Input:
    fitted = getattr(view.place.fitted, factor)
    ratios = fitted or view.place.usual_ratios(factor)
    if view.place.illness and not fitted:
        usual = DISEASES if factor == "age" else NOT_GIVEN
        ratios = [x / ratios[AGES.index("20–29") * (factor == "age")] for x in ratios]
    names = {"age": AGES, "sex": SEXES, "race": RACES}[factor]
    listed = "; ".join(
        f"{name}: {float(f'{x:.2g}'):,g}" for name, x in zip(names, ratios, strict=True)
    )
    detail = f"Hazard ratios. {listed}."
    if factor == "age":
        if fitted:
            detail += " Inside and beyond your table's bands, the slope is the disease's usual one."
        elif not view.place.illness:
            detail += " The one for 10–19 is our estimate."
    name = f"Risk by {factor}{' and ethnicity' if factor == 'race' else ''}"
    return _with_reason(view, factor, Input(name, FITTED if fitted else usual, detail))


def _with_reason(view: TargetingView, factor: str, given: Input) -> Input:
    if factor not in view.unused:
        return given
    return given._replace(detail=f"{given.detail} Your fit is not used. {view.unused[factor]}")


def borrowed(found: list[Input]) -> list[str]:
    return [each.name for each in found if each.source in (BORROWED, PARTLY)]


def inputs_table(found: list[Input]) -> Table:
    return Table("Where each input comes from", ["Input", "Source", "Detail"], found)
