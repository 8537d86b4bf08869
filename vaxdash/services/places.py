"""Which regions are one place. A region has one disease and one season, so a place has several."""

import re
from contextlib import suppress

from model.places import builtin_region, example_ids
from model.region import Region
from vaxdash.services.database import StoreError
from vaxdash.services.service import Service

_FITTED = re.compile(r"(.+), (fitted to \d{1,2} \w+ \d{4})")
_NAME_KEPT_BY_A_FIT = 36  # characters


def split_name(name: str) -> tuple[str, str]:
    """The place's own name, and the "fitted to 12 Dec 2026" that a saved fit adds, if any."""
    found = _FITTED.fullmatch(name)
    return (found[1], found[2]) if found else (name, "")


def _key(name: str) -> str:
    return split_name(name)[0][:_NAME_KEPT_BY_A_FIT].strip().casefold()


def place_key(region: Region) -> tuple[str, str | int]:
    """Equal for one place: the same name, and the same counties or else as many people.

    The name counts too, since a city can follow its county's counts and so carry its code.
    """
    return _key(region.name), region.fips or region.population


def same_place(service: Service, region: Region) -> list[Region]:
    """The other listed regions of this place, each at its latest revision."""
    if region.id.startswith("example--"):
        listed = list(map(builtin_region, example_ids()))
    else:
        listed = []
        with suppress(StoreError):  # The bundled regions work without the data folder.
            entries = [x for x in service.store.regions() if _key(x.name) == _key(region.name)]
            listed = [service.region(x.id, x.revision) for x in entries]
    return [x for x in listed if x.id != region.id and place_key(x) == place_key(region)]


def season_year(region: Region) -> int | None:
    """The year in which its season began. None for a disease that has no seasons."""
    season = region.document.season
    return season.first_date(region.start_date).year if season else None


def alongside(service: Service, region: Region) -> Region | None:
    """This place with the other seasonal disease, in the same season. The latest fit wins."""
    others = [
        other
        for other in same_place(service, region)
        if region.is_seasonal
        and other.document.id != region.document.id
        and season_year(other) == season_year(region)
    ]
    return max(others, key=lambda x: (x.fitted is not None, x.decision_date), default=None)
