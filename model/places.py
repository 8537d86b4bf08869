"""A region from a name, a disease and a population; and the example counties made that way."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from model.ages import Array, band_means, by_year
from model.calendars import us_holidays, us_school_breaks
from model.contacts import default_contacts
from model.data import read_toml
from model.dates import day_month, full_date, months_later
from model.diseases import DISEASES, DiseaseDocument, bundled_disease, editions
from model.errors import InputError, quoted
from model.fields import Day, Number, read_fields
from model.region import (
    BUNDLED,
    MAX_DAYS,
    MAX_POPULATION,
    OLDEST,
    Disease,
    FirstDay,
    Region,
    apportion,
    bundled_region,
)
from model.states import COMPARTMENTS, EXPOSED, RECOVERED, SUSCEPTIBLE, SYMPTOMATIC

AGE_BANDS = (0, 5, 18, 50, 65)
EXAMPLE_POPULATION = 1_000_000
# A saved region's id has two hyphens in a row only before "fit", so none can match this.
_EXAMPLE_ID = re.compile(r"example--([a-z0-9-]+)-(19[0-9]{2}|2[01][0-9]{2})")
_YEAR_STARTS = (8, 1)  # for an example of a disease that has no season
_SPECS = {"population": Number("", "", 1, MAX_POPULATION, whole=True), "start": Day("", "")}


class Period(NamedTuple):
    start_date: date
    decision_date: date
    end_date: date


def period(document: DiseaseDocument, start: date | None = None) -> Period:
    """A season is simulated whole, and `start` is the first day that a plan can change.

    With no `start` it is today or, between two seasons, the first day of the next.
    """
    day = start or date.today()
    if not 1901 <= day.year <= 2190:
        raise InputError(
            {"start": f"{full_date(day)} cannot be used. Give a year from 1901 to 2190."}
        )
    first = document.season.first_date(day) if document.season else day
    last = months_later(first, document.months) - timedelta(1)
    if day <= last:
        return Period(first, day, last)
    following = months_later(first, 12)
    if start is None:
        return period(document, following)
    message = (
        f"{full_date(day)} is outside the season for {document.in_sentence}, {day_month(first)} to "
        f"{day_month(last)}. Give a date within one, such as {following.isoformat()}."
    )
    raise InputError({"start": message})


def us_population(total: int) -> tuple[int, ...]:
    """By single year of age: even within each national band, and thinning from 65 as in Austin."""
    austin = bundled_region(BUNDLED[0])
    shape = np.where(np.arange(OLDEST + 1) < AGE_BANDS[-1], 1, austin.population_by_age)
    shape = shape / by_year(np.add.reduceat(shape, AGE_BANDS), AGE_BANDS)
    percent = by_year(read_toml("united_states.toml")["age_mix"]["percent"], AGE_BANDS)
    return tuple(apportion(total, shape * percent).tolist())


def usual_supply(document: DiseaseDocument, people: int) -> int:
    """Doses a week, to two figures."""
    doses = document.campaign.weekly_doses_per_100k * people / 1e5
    return min(int(np.ceil(float(f"{doses:.2g}"))), MAX_POPULATION)


def in_bands(
    document: DiseaseDocument,
    values: ArrayLike,
    population_by_age: Sequence[int],
    age_bands: Sequence[int],
) -> Array:
    """One of the document's lists by age, as the mean over each band's people."""
    return band_means(by_year(values, document.first_ages), population_by_age, age_bands).round(9)


def disease_in(
    document: DiseaseDocument, population_by_age: Sequence[int], age_bands: Sequence[int]
) -> Disease:
    """The document's course and severity as a region holds them, in confirmed admissions.

    A band keeps its mean where its share at high risk is the document's.
    """
    course, severity = document.course, document.severity
    multiple = np.array(severity.high_risk_multiple)
    low = np.array(severity.admissions_per_illness) * severity.confirmed_share
    low /= 1 + np.array(severity.high_risk_share) * (multiple - 1)
    fatality = np.array(severity.deaths_per_admission) / severity.confirmed_share

    def banded(values: Array) -> tuple[float, ...]:
        return tuple(in_bands(document, np.minimum(values, 1), population_by_age, age_bands))

    return Disease(
        latent_exit_rate=round(1 / course.latent_days, 6),
        symptom_onset_rate=round(1 / course.presymptomatic_days, 6),
        asymptomatic_recovery_rate=round(1 / course.asymptomatic_days, 6),
        symptomatic_recovery_rate=round(1 / course.symptomatic_days, 6),
        admission_rate=round(1 / course.days_to_admission, 6),
        hospital_death_rate=round(1 / course.days_to_death, 6),
        discharge_rate=round(1 / course.days_to_discharge, 6),
        symptomatic_share=course.symptomatic_share,
        asymptomatic_infectiousness=course.asymptomatic_infectiousness,
        presymptomatic_infectiousness=course.presymptomatic_infectiousness,
        admission_ratio_high_risk=banded(low * multiple),
        admission_ratio_low_risk=banded(low),
        hospital_fatality_ratio=banded(fatality),
    )


def first_day_of(
    document: DiseaseDocument,
    population_by_age: Sequence[int],
    age_bands: Sequence[int],
    high_risk_share: ArrayLike | None = None,
    share_immune: ArrayLike | None = None,
) -> FirstDay:
    """The shares are one number or one for each band; by default, the document's."""

    def shares(field: str, given: ArrayLike | None, usual: Sequence[float]) -> Array:
        if given is None:
            return in_bands(document, usual, population_by_age, age_bands)
        values = np.asarray(given, float)
        if values.size not in (1, len(age_bands)) or not ((values >= 0) & (values <= 1)).all():
            raise InputError({field: "Give a share from 0 to 1, or one for each age band."})
        return values

    people, course = np.add.reduceat(population_by_age, age_bands), document.course
    high = np.round(
        people * shares("high_risk_share", high_risk_share, document.severity.high_risk_share)
    )
    groups = np.stack([high, people - high], axis=1)
    immune = shares("share_immune", share_immune, document.spread.share_immune).reshape(-1, 1)
    table: NDArray[np.int64] = np.zeros((groups.size, COMPARTMENTS), np.int64)
    table[:, RECOVERED] = np.round(groups * immune).ravel()
    susceptible = groups.ravel() - table[:, RECOVERED]
    ill = course.symptomatic_share
    days = (
        *(course.latent_days, (1 - ill) * course.asymptomatic_days),
        *(ill * course.presymptomatic_days, ill * course.symptomatic_days),
    )
    infected = round(document.spread.infected_per_100k * people.sum() / 1e5)
    by_group = apportion(min(infected, int(susceptible.sum()) // 2), susceptible)
    for group, count in enumerate(np.minimum(by_group, susceptible)):
        table[group, EXPOSED : SYMPTOMATIC + 1] = apportion(count, np.array(days))
    table[:, SUSCEPTIBLE] = groups.ravel() - table.sum(axis=1)
    return FirstDay(high_risk=table[::2].tolist(), low_risk=table[1::2].tolist())


def new_region(
    name: str,
    disease: str | DiseaseDocument,
    population: int | Sequence[int],
    start: date | None = None,
    *,
    age_bands: Sequence[int] = AGE_BANDS,
    high_risk_share: ArrayLike | None = None,
    share_immune: ArrayLike | None = None,
    contacts: Mapping[str, Any] | None = None,
) -> Region:
    """`population` is a total, which takes the US age mix, or the people at each age to 100.

    `period` says what `start` means. Whoever stores the region replaces its id.
    """
    document = bundled_disease(disease) if isinstance(disease, str) else disease
    dates = period(document, start and read_fields(_SPECS, {"start": start})["start"])
    by_age, assumed = _people(population), []
    bands = tuple(age_bands)
    if not bands or bands[0] != 0 or list(bands) != sorted(set(bands)) or bands[-1] > OLDEST:
        raise InputError({"age_bands": "Give first ages that start at 0 and rise."})
    if np.ndim(population) == 0:
        assumed.append("The age mix is that of the United States, not this place's own.")
    national = {"the share at high risk": high_risk_share, "contacts between ages": contacts}
    if parts := [part for part, given in national.items() if given is None]:
        assumed.append(f"National figures stand in for {' and for '.join(parts)}.")
    if contacts is None:
        contacts = {key: x.round(6).tolist() for key, x in default_contacts(by_age, bands).items()}
    ahead = dates.start_date, dates.start_date + timedelta(MAX_DAYS - 1)
    days_off = {"holidays": us_holidays(*ahead), "school_breaks": us_school_breaks(*ahead)}
    decomposed = unicodedata.normalize("NFKD", str(name)).lower()
    letters = "".join(x for x in decomposed if not unicodedata.combining(x))
    slug = "-".join(re.findall(r"[a-z0-9]+", letters))[:50].strip("-") or "region"
    return Region.read(
        {
            "id": f"{slug}-copy" if slug in BUNDLED else slug,
            "name": name,
            **dates._asdict(),
            "weekly_doses": usual_supply(document, sum(by_age)),
            "population_by_age": by_age,
            "age_bands": bands,
            "reproduction_number": document.spread.reproduction_number,
            "first_day": first_day_of(document, by_age, bands, high_risk_share, share_immune),
            "contacts": contacts,
            # A season's curve already holds the holidays, and an exercise has no time of year.
            "calendar": days_off if document.kind == "paper" else {},
            "disease": disease_in(document, by_age, bands),
            "disease_document": document,
            "assumed": assumed + assumed_of(document, dates),
        }
    )


def assumed_of(document: DiseaseDocument, dates: Period) -> list[str]:
    """What a region takes from its disease when it has no counts, doses or supply of its own."""
    if document.kind == "paper":
        return [
            "The virus and the vaccine are those of 2020, with Austin's level of infection in "
            "November 2020. This is not COVID-19 as it is today."
        ]
    if document.kind == "pandemic":
        return ["This is an exercise: the virus, its arrival and the supply are planning figures."]
    sentences = [
        "No local counts are used: the range is that of past US seasons, not a forecast.",
        "The usual campaign has the nation's coverage and timing, and enough supply.",
    ]
    if dates.decision_date > dates.start_date:
        sentences.append(
            f"The usual doses up to {full_date(dates.decision_date)} are taken as given already."
        )
    return sentences


def _people(population: Any) -> tuple[int, ...]:
    if np.ndim(population) == 0:
        return us_population(read_fields(_SPECS, {"population": population})["population"])
    whole = all(isinstance(count, Integral) and int(count) >= 0 for count in population)
    if len(population) != OLDEST + 1 or not whole or not 0 < sum(population) <= MAX_POPULATION:
        message = (
            f"Give a total, or {OLDEST + 1} whole numbers for ages 0 to {OLDEST}, of 1 to "
            f"{MAX_POPULATION:,} people in all."
        )
        raise InputError({"population": message})
    return tuple(map(int, population))


def example_ids(today: date | None = None) -> list[str]:
    """One for each disease but the paper's, in the season under way or about to start."""
    day, ids = today or date.today(), []
    for document in map(bundled_disease, DISEASES):
        year = day.year - ((day.month, day.day) < _YEAR_STARTS)
        if document.season:
            first = document.season.first_date(day)
            year = first.year + (day >= months_later(first, document.months))
        if document.kind != "paper":
            ids.append(f"example--{document.id}-{year}")
    return ids


def is_builtin(name: str) -> bool:
    """Whether the id is Austin's or an example county's, of any year."""
    found = _EXAMPLE_ID.fullmatch(name)
    return name in BUNDLED or (found is not None and found[1] in DISEASES)


@lru_cache(maxsize=32)
def builtin_region(name: str, revision: int | None = None) -> Region:
    """An example's revision is the edition of its disease; with none that it has, the newest."""
    if not is_builtin(name):
        known = ", ".join([*BUNDLED, *example_ids()])
        raise InputError({"region": f"{quoted(name)} is not a known region. Give one of {known}."})
    if (found := _EXAMPLE_ID.fullmatch(name)) is None:
        return bundled_region(name)
    known_editions, year = editions(found[1]), int(found[2])
    revision = min(revision or len(known_editions), len(known_editions))
    document = known_editions[revision - 1]
    season = document.season
    start = season.first_date(date(year, 12, 31)) if season else date(year, *_YEAR_STARTS)
    region = new_region("Example county", document, EXAMPLE_POPULATION, start)
    invented = "An invented county of a million people, with the age mix of the United States."
    return region.replace(id=name, revision=revision, assumed=(invented, *region.assumed[1:]))
