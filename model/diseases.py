"""A disease is one document. `data/diseases` has those bundled, and docs/diseases.md the keys."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from itertools import count, pairwise, takewhile
from typing import Annotated, Any, Literal, NamedTuple, Self

import tomlkit
from pydantic import Field, model_validator

from model.data import read_toml
from model.disease_inputs import (
    Campaign,
    Course,
    Sentence,
    Severity,
    Source,
    Spread,
    Vaccine,
    described,
)
from model.errors import InputError, quoted
from model.records import OLDEST, Frozen, checked
from model.seasons.settings import Season, bundled_season

PAPER = "covid-2020"
MAX_FILE_CHARACTERS = 200_000


class Row(NamedTuple):
    input: str
    value: str
    source: str
    assumed: bool


_BY_AGE = (
    *("susceptibility", "spread.share_immune", "spread.usual_illness", "vaccine.efficacy_by_age"),
    *("severity.admissions_per_illness", "severity.deaths_per_admission"),
    *("severity.high_risk_share", "severity.high_risk_multiple"),
    "severity.counted_illness_share",
    *("campaign.coverage", "campaign.high_risk_coverage"),
)
_SEASONAL = ("season", "campaign.reached_by_month", "spread.usual_illness")
_PANDEMIC = ("spread.reproduction_range", "spread.first_imports_share", "campaign.first_dose_day")
_INDIRECT = ("vaccine.against_infection_range", "vaccine.milder_spread_range")
_LEVEL = "spread.infection_level"
LATER_INPUTS = (*_INDIRECT, _LEVEL, "severity.counted_illness_share")  # than edition 1
_RISING = ("spread.reproduction_range", "vaccine.match", "campaign.reached_by_month", *_INDIRECT)
# The paper's vaccine has a table of its own, in `data/vaccine.toml`.
_NOT_THE_PAPERS = (
    tuple(
        f"vaccine.{key}"
        for key in ("against_infection", "match", "still_protected", "first_dose_efficacy")
    )
    + _INDIRECT
)
_TWO_DOSES = ("vaccine.days_between_doses", "campaign.second_dose_return")


class DiseaseDocument(Frozen):
    """Lists by age have an entry for each of `first_ages`."""

    format: Literal[1] = 1
    id: str = Field(pattern=r"^[a-z0-9][a-z0-9-]{0,39}$")
    name: str = Field(min_length=1, max_length=60)
    in_sentence: str = Field(min_length=1, max_length=60)
    summary: str = Field("", max_length=300)
    kind: Literal["paper", "seasonal", "pandemic"]
    months: int = Field(ge=1, le=36)  # the length of a region's period
    caveats: tuple[Sentence, ...] = Field((), max_length=20)
    first_ages: tuple[Annotated[int, Field(ge=0, le=OLDEST)], ...] = Field(
        min_length=1, max_length=21
    )
    susceptibility: tuple[Annotated[float, Field(ge=0.01, le=5)], ...] = described(
        "Susceptibility", "×"
    )
    course: Course
    severity: Severity
    spread: Spread
    vaccine: Vaccine
    campaign: Campaign
    season: Season | None = None
    sources: tuple[Source, ...] = Field((), max_length=100)

    def value(self, key: str) -> Any:
        """The input at a key such as "vaccine.efficacy"."""
        found: Any = self
        for name in key.split("."):
            found = getattr(found, name)
        return found

    def replace(self, **parts: Any) -> "DiseaseDocument":
        """A copy. A table is merged into the part that it names: `vaccine={"efficacy": 0.5}`."""
        given = self.model_dump()
        for key, part in parts.items():
            merge = isinstance(part, Mapping) and isinstance(given.get(key), dict)
            given[key] = given[key] | dict(part) if merge else part
        return read_disease(given)

    @property
    def deaths_label(self) -> str:
        everywhere = self.severity.deaths_counted == "all"
        return "Deaths, in or out of hospital" if everywhere else "Deaths in hospital"

    def rows(self) -> list[Row]:
        """Every input with its source. One that differs from the bundled disease's says so."""
        original = edition_of(self)
        sources = {key: source for source in self.sources for key in source.keys}
        stale = {
            key for source in original.sources if source in self.sources for key in source.keys
        }
        ages = ", ".join(
            f"{first}+" if stop is None else f"{first}–{stop - 1}"
            for first, stop in pairwise((*self.first_ages, None))
        )
        rows = []
        for key, title, unit in _inputs():
            if (value := self.value(key)) is None:
                continue
            source = sources.get(key, Source(keys=(), source="No source given.", assumed=True))
            if key in stale and value != original.value(key):
                source = Source(keys=(), source="Changed from the bundled figure.", assumed=True)
            label = f"{title}, at ages {ages}" if key in _BY_AGE else title
            rows.append(Row(label, _written(value, unit), source.source, source.assumed))
        if self.season:
            total = f"{sum(self.season.usual_admissions):.0f} per 100,000"
            rows.append(Row("Admissions in a usual year", total, self.season.source, False))
        return rows

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if problems := dict(self._problems()):
            raise InputError(problems)
        return self

    def _problems(self) -> Iterator[tuple[str, str]]:
        ages, vaccine = self.first_ages, self.vaccine
        if ages[0] != 0 or any(a >= b for a, b in pairwise(ages)):
            yield "first_ages", "Give first ages that start at 0 and rise."
        for key in _BY_AGE:
            if (values := self.value(key)) is not None and len(values) != len(ages):
                yield key, f"Give one entry for each of first_ages: {len(ages)}."
        for key in (*_RISING, _LEVEL):
            if (values := self.value(key)) and list(values) != sorted(values):
                yield key, "Give the numbers from lowest to highest."
        ends = self.spread.reproduction_range
        if ends and not min(ends) <= self.spread.reproduction_number <= max(ends):
            yield "spread.reproduction_number", "Give one inside spread.reproduction_range."
        if (reached := self.campaign.reached_by_month) and reached[-1] != 1:
            yield "campaign.reached_by_month", "The last must be 1: all of the coverage."
        for key in ("against_infection", "first_dose_efficacy"):
            if (getattr(vaccine, key) or 0) > vaccine.efficacy:
                yield f"vaccine.{key}", "This cannot be more than vaccine.efficacy."
        if max(self.severity.deaths_per_admission, default=0) > self.severity.confirmed_share:
            yield "severity.deaths_per_admission", "This is more deaths than confirmed admissions."
        if self.kind == "seasonal" and self.months > 12:
            yield "months", "A season lasts at most 12 months."
        if self.kind == "paper" and vaccine.doses == 1:
            yield "vaccine.doses", "The paper's vaccine has two. Use the kind “pandemic”."
        needed = list(_SEASONAL if self.kind == "seasonal" else ())
        needed += _TWO_DOSES if vaccine.doses == 2 else ()
        for key in needed:
            if self.value(key) is None:
                yield key, "This part is missing."
        unused = {
            "paper": (*_SEASONAL, *_PANDEMIC, *_NOT_THE_PAPERS, _LEVEL),
            "seasonal": _PANDEMIC,
            "pandemic": (*_SEASONAL, _LEVEL),
        }
        for key in unused[self.kind]:
            if self.value(key) is not None:
                yield key, f"A disease of the kind “{self.kind}” does not use this. Remove it."
        known = {key for key, _, _ in _inputs()}
        for key in (key for source in self.sources for key in source.keys if key not in known):
            yield "sources", f"{quoted(key)} is not an input. Write it as “vaccine.efficacy”."


@cache
def _inputs() -> list[tuple[str, str, str]]:
    """The key, title and unit of every input that can have a source."""
    parts: dict[str, type[Frozen]] = {
        **{"course.": Course, "severity.": Severity, "": DiseaseDocument},
        **{"spread.": Spread, "vaccine.": Vaccine, "campaign.": Campaign},
    }
    return [
        (prefix + key, field.title, field.description or "")
        for prefix, part in parts.items()
        for key, field in part.model_fields.items()
        if field.title
    ]


def _written(value: Any, unit: str) -> str:
    if isinstance(value, str):
        return value
    numbers = value if isinstance(value, tuple) else (value,)
    scaled = (float(f"{x * 100 if unit == '%' else x:.3g}") for x in numbers)
    text = ", ".join(f"{x:,g}" for x in scaled)
    return text + unit if unit in ("", "%", "×") else f"{text} {unit}"


def read_disease(given: str | Mapping[str, Any]) -> DiseaseDocument:
    """Check a disease file's TOML, or its contents. Raises InputError, naming each bad field.

    `season` is a table, or the name of a bundled one.
    """
    if isinstance(given, str):
        if len(given) > MAX_FILE_CHARACTERS:
            raise InputError({"disease": "This is too long to be a disease file."})
        try:
            given = tomllib.loads(given.removeprefix("\ufeff"))
        except (ValueError, RecursionError) as error:
            raise InputError({"disease": f"This is not a disease file in TOML: {error}."}) from None
    if isinstance(given, Mapping) and isinstance(name := given.get("season"), str):
        if name not in (known := _names_in("seasons")):
            message = f"{quoted(name)} is not bundled. Give a table, or one of {', '.join(known)}."
            raise InputError({"season": message})
        given = {**given, "season": bundled_season(name)}
    return checked(DiseaseDocument, given, "disease")


def write_disease(document: DiseaseDocument) -> str:
    """The whole document as TOML, which `read_disease` reverses."""
    heading = "# A disease for vaxdash. Shares are from 0 to 1; lists by age follow first_ages.\n"
    return heading + tomlkit.dumps(document.model_dump(mode="json", exclude_none=True))


def _names_in(folder: str) -> list[str]:
    names = (file.name for file in files("model.data").joinpath(folder).iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def _in_order() -> tuple[str, ...]:
    kinds = ("seasonal", "pandemic", "paper")

    def place(name: str) -> tuple[int, int]:
        document = read_toml(f"diseases/{name}.toml")
        return kinds.index(document["kind"]), name != "influenza"

    return tuple(sorted(_names_in("diseases"), key=place))


DISEASES = _in_order()


@cache
def editions(name: str) -> tuple[DiseaseDocument, ...]:
    """A bundled disease as each release had it, ending with today's.

    `data/editions/N` keeps edition N whole, for the example counties' earlier revisions.
    """
    if name not in DISEASES:
        message = f"{quoted(name)} is not a known disease. Give one of {', '.join(DISEASES)}."
        raise InputError({"disease": message})
    paths = (f"editions/{number}/{name}.toml" for number in count(1))
    earlier = takewhile(lambda path: files("model.data").joinpath(path).is_file(), paths)
    return tuple(read_disease(read_toml(path)) for path in (*earlier, f"diseases/{name}.toml"))


def bundled_disease(name: str) -> DiseaseDocument:
    return editions(name)[-1]


def edition_of(document: DiseaseDocument) -> DiseaseDocument:
    """The bundled edition that a document was made from, or itself if it is a user's own.

    That is the edition with which it shares the most, and the newest of any that tie.
    """
    if document.id not in DISEASES:
        return document
    keys = ("season", "sources", *(key for key, _, _ in _inputs()))
    return max(
        reversed(editions(document.id)),
        key=lambda edition: sum(edition.value(key) == document.value(key) for key in keys),
    )


def newer_edition(document: DiseaseDocument) -> DiseaseDocument | None:
    """Today's edition with the user's own edits kept, or None if the document is as new."""
    old = edition_of(document)
    if document.id not in DISEASES or old == bundled_disease(document.id):
        return None
    if document.first_ages != old.first_ages:  # Lists by age could not be mixed.
        return None
    new = bundled_disease(document.id).model_dump()
    return read_disease(_with_edits(old.model_dump(), document.model_dump(), new))


def _with_edits(old: Any, edited: Any, new: Any) -> Any:
    if not all(isinstance(each, dict) for each in (old, edited, new)):
        return new if edited == old else edited
    return {key: _with_edits(old.get(key), edited.get(key), new.get(key)) for key in new | edited}
