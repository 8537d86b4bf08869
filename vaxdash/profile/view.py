"""All that a link to the profile page holds: a profile, and how to show it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from model.errors import InputError
from model.fields import Choice, read_fields
from model.places import new_region
from model.profile import MODEL_VERSION
from model.profile.inputs import Inputs
from model.profile.parameters import CHINA, Place
from model.profile.scenario import BEFORE, EFFICACIES, SPECS, Profile
from model.profile.threshold import BLOCKING
from model.region import Region
from vaxdash.reporting.estimates import SCALE_LABELS, Units
from vaxdash.reporting.setting import Setting
from vaxdash.services.links import VERSION_SPECS, changed_version_notices
from vaxdash.services.service import Service

OUTCOME_LABELS = {
    "infections": "Infections",
    "severe": "Severe cases",
    "critical": "Critical cases",
    "deaths": "Deaths",
}
TAB_LABELS = {
    "answer": "The answer",
    "profiles": "Five vaccines",
    "doses": "Doses needed",
    "ages": "Who first",
    "efficacy": "A better vaccine",
    "distancing": "Distancing",
    "behaviour": "More mixing",
    "outbreak": "Outbreak risk",
    "uncertainty": "How sure",
}
# The first option of each is its default.
CHOICES = {
    "view": Choice("Question", "The tab.", TAB_LABELS),
    "vary": Choice("Efficacy", "The efficacy on the axis.", {x: SPECS[x].label for x in BLOCKING}),
    "outcome": Choice("Show", "What the curves count.", OUTCOME_LABELS),
    "scale": Choice("Units", "Counts, or rates.", SCALE_LABELS),
}
OWN, OFFERED = "own", "pandemic-severe"
DISEASE = Choice(
    "Virus",
    "What a region with a seasonal disease meets in its place.",
    {
        "pandemic-moderate": "A moderate pandemic",
        OFFERED: "A severe pandemic",
        "pandemic-very-severe": "A very severe pandemic",
        OWN: "A new strain of its own disease",
    },
)
_DEFAULTS = {key: next(iter(spec.options)) for key, spec in CHOICES.items()}
_CHINA = Setting(
    "China · COVID-19 as in early 2020",
    rows=(
        ("Place", f"China, {CHINA.population:,} people"),
        ("Disease", "COVID-19 as in 2020"),
        ("Season", "From early 2020"),
    ),
)
MAIN_KEYS = ("region", *EFFICACIES, "programme", "coverage")  # written even at their defaults


@dataclass(frozen=True)
class ProfileView:
    profile: Profile
    choices: Mapping[str, str]
    notices: tuple[str, ...] = ()
    region: Region | None = None  # None for China
    season: Region | None = None  # the link's region, if its disease is seasonal
    disease: str | None = None  # what that region meets here, once the user has chosen

    @classmethod
    def read(cls, service: Service, given: Mapping[str, Any]) -> Self:
        values = read_fields({**SPECS, **CHOICES, "disease": DISEASE, **VERSION_SPECS}, given)
        region = given.get("region")
        if not isinstance(region, Region):
            region = _region(service, values.get("region", CHINA.id), values.get("revision"))
        season = region if region and region.is_seasonal else None
        disease = _disease(values) if season else None
        if season and disease and disease != OWN:
            region = _pandemic_in(season, disease)
        place = Place.of(region) if region else CHINA
        if values.get("model") == 1 and place.illness == CHINA.illness:
            del values["model"]  # Version 2 changed other diseases only.
        profile = Profile(
            **{key: x for key, x in values.items() if key in SPECS} | {"region": place}
        )
        return cls(
            profile,
            {key: values.get(key, default) for key, default in _DEFAULTS.items()},
            tuple(changed_version_notices(values, _versions(place), place.name)),
            region,
            season,
            disease,
        )

    def changed(self) -> dict[str, Any]:
        defaults = Profile().to_dict() | _DEFAULTS
        values = self.profile.to_dict() | dict(self.choices)
        return {key: x for key, x in values.items() if x != defaults[key]}

    def values(self) -> dict[str, Any]:
        main = {key: getattr(self.profile, key) for key in MAIN_KEYS}
        main |= {"disease": self.disease} if self.disease else {}
        return main | self.changed() | _versions(self.profile.place)

    def before(self) -> Self:
        """The same vaccine, given before the epidemic."""
        return replace(self, profile=self.profile.replace(programme=BEFORE))

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs.of(self.profile)

    @property
    def setting(self) -> Setting:
        return Setting.of(self.region) if self.region else _CHINA

    @property
    def is_unasked(self) -> bool:
        """Whether the user has still to say which virus a seasonal region should meet."""
        return self.season is not None and self.disease is None

    @property
    def own_disease(self) -> bool:
        """Whether the region's disease replaces the paper's."""
        return self.profile.place.illness != CHINA.illness

    @property
    def units(self) -> Units:
        return Units.of(self.choices["scale"], self.profile.place.population)

    @property
    def outcome(self) -> int:
        return list(OUTCOME_LABELS).index(self.choices["outcome"])

    @property
    def counted(self) -> str:
        """What the curves count, as a title."""
        return OUTCOME_LABELS[self.choices["outcome"]] + self.units.per


def _region(service: Service, name: str, revision: int | None) -> Region | None:
    if name == CHINA.id:
        return None
    try:
        return service.region(name, revision)
    except InputError as error:
        offered = ("Give one of ", f"Give one of {CHINA.id}, ")
        raise InputError({key: x.replace(*offered) for key, x in error.problems.items()}) from None


def _disease(values: Mapping[str, Any]) -> str | None:
    """A link that gave a vaccine before this key existed meant the region's own disease."""
    is_older = values.get("model") in (None, 1) and values.keys() - {"region", *VERSION_SPECS}
    return values.get("disease") or (OWN if is_older else None)


def _pandemic_in(region: Region, disease: str) -> Region:
    """The same people and contacts, under the same id."""
    made = new_region(
        region.name,
        disease,
        region.population_by_age,
        region.decision_date,
        age_bands=region.age_bands,
        contacts=region.contacts.model_dump(),
    )
    return made.model_copy(update={"id": region.id, "revision": region.revision})


def _versions(place: Place) -> dict[str, int]:
    return {"model": MODEL_VERSION, "revision": place.revision}
