"""All that a link to This week holds, and the beds that are kept with a place."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from model.errors import InputError
from model.fields import Number, Spec, read_fields
from model.places import example_ids, is_builtin
from model.region import Region
from vaxdash.services.links import VERSION_SPECS
from vaxdash.services.places import alongside, place_key, season_year
from vaxdash.services.service import Service

LONGEST_DECISION = 300  # characters


@dataclass(frozen=True)
class Words(Spec):
    """One line of a user's text. Unlike other values, it may start with a bracket."""

    @property
    def allowed(self) -> str:
        return f"up to {LONGEST_DECISION} characters"

    def read(self, value: Any) -> str | None:
        text = " ".join("".join(x if x.isprintable() else " " for x in str(value or "")).split())
        if len(text) > LONGEST_DECISION:
            raise ValueError(f"This has {len(text):,} characters. Give {self.allowed}.")
        return text or None


SPECS: dict[str, Spec] = {
    "region": Words("Region", "", optional=True),
    "revision": VERSION_SPECS["revision"],
    "beside": Words("Beside", "The other disease's region, or none.", optional=True),
    "beside_revision": VERSION_SPECS["revision"],
    "beds": Number(
        "Beds available",
        "The hospital beds that could go to these patients at one time.",
        *(1, 10**7),
        whole=True,
        optional=True,
    ),
    "dollars": Number("Dollars to spend", "", 0, 10**9, whole=True, optional=True),
    "decision": Words("The decision that you are asking for", "", optional=True),
}
ALONE = "none"


@dataclass(frozen=True)
class View:
    region: Region
    other: Region | None  # the same place with the other seasonal disease
    beds: int | None
    given: Mapping[str, Any]
    notices: Sequence[str] = ()

    @classmethod
    def read(cls, service: Service, given: Mapping[str, Any]) -> Self:
        values = {key: x for key, x in read_fields(SPECS, given).items() if x is not None}
        values = {"region": values.get("region") or _home(service)} | values
        region = service.region(values["region"], values.get("revision"))
        other, notices = _other(service, region, values), []
        if "revision" in values and service.region(region.id).revision > region.revision:
            notices.append("This link shows an earlier week. Press This week for the newest.")
        shown = [region, other] if other else [region]
        beds = values.get("beds") or _kept_beds(service, shown)
        return cls(region, other, beds, values, notices)

    def values(self) -> dict[str, Any]:
        """With no revision unless one was asked for, so that a bookmark opens the newest week."""
        return dict(self.given)

    def lasting_values(self) -> dict[str, Any]:
        """The link of a briefing, which must go on showing what the briefing does."""
        pinned: dict[str, Any] = {"revision": self.region.revision, "beds": self.beds}
        if self.other:
            pinned |= {"beside": self.other.id, "beside_revision": self.other.revision}
        elif self.region.is_seasonal:
            pinned["beside"] = ALONE
        return self.values() | {key: x for key, x in pinned.items() if x is not None}

    @property
    def regions(self) -> list[Region]:
        return [self.region, self.other] if self.other else [self.region]

    @property
    def dollars(self) -> int | None:
        return self.given.get("dollars")

    @property
    def decision(self) -> str:
        return self.given.get("decision", "")


def _home(service: Service) -> str:
    """The operator's choice, or a saved region, or else this season's influenza example."""
    if service.settings.default_region:
        return service.default_region()
    with suppress(InputError):
        if entries := service.store.regions():
            return max(entries, key=lambda x: (x.fitted, x.saved_at)).id
    return example_ids()[0]


def _other(service: Service, region: Region, values: Mapping[str, Any]) -> Region | None:
    name = values.get("beside")
    if name is None:
        return alongside(service, region)
    if name == ALONE:
        return None
    try:
        other = service.region(name, values.get("beside_revision"))
    except InputError as error:
        raise InputError({"beside": " ".join(error.problems.values())}) from None
    same = place_key(other) == place_key(region) and season_year(other) == season_year(region)
    if not (same and region.is_seasonal and other.document.id != region.document.id):
        message = f"Give this place and season with another disease, or {ALONE}."
        raise InputError({"beside": message})
    return other


def _kept_beds(service: Service, regions: Sequence[Region]) -> int | None:
    for region in regions:
        with suppress(InputError, ValueError, KeyError, TypeError):  # A file may be damaged.
            if name := service.store.attached(region.id, "beds"):
                return SPECS["beds"].read(service.store.document(name, "beds")["beds"])
    return None


def keeps_beds(service: Service, view: View) -> bool:
    """The examples are everyone's, and a public server keeps nothing."""
    return not (service.settings.public or is_builtin(view.region.id))


def keep_beds(service: Service, view: View, beds: int | None) -> None:
    diseases = sorted(region.document.id for region in view.regions)
    for region in view.regions:
        service.store.attach(region.id, "beds", beds and {"beds": beds, "diseases": diseases})
