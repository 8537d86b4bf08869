"""Sub-areas of a place: counties, districts or neighbourhoods."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from model.areas import Ranking
from model.errors import InputError, quoted
from model.fields import Number, Share, Spec, read_fields
from model.region import MAX_POPULATION

MAX_AREAS = 100
MERGED_INTO = 10  # groups of like risk, when a region has more areas than that
MAX_NAME = 60
REST = "Rest of the region"
SLACK = 0.05  # Counts from different years or surveys differ by about this much.
SHARES = ("hispanic", "black", "white")
AREA_SPECS: dict[str, Spec] = {
    "people": Number("People", "Residents.", 1, MAX_POPULATION, whole=True),
    "hazard_ratio": Number(
        "Hazard ratio",
        "Death rate relative to other areas, for people of the same age, sex and race.",
        0.01,
        100,
        optional=True,
    ),
    "hispanic": Share("Hispanic", "Of any race.", optional=True),
    "black": Share("Black", "Not Hispanic.", optional=True),
    "white": Share("White", "Not Hispanic.", optional=True),
}


class Area(NamedTuple):
    name: str
    people: int
    hazard_ratio: float | None = None
    hispanic: float | None = None
    black: float | None = None
    white: float | None = None

    @property
    def race_shares(self) -> list[float] | None:
        if self.hispanic is None or self.black is None or self.white is None:
            return None
        named = [self.hispanic, self.black, self.white]
        return [share / max(sum(named), 1) for share in named] + [max(1 - sum(named), 0)]

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in self._asdict().items() if value is not None}


def read_area(given: Mapping[str, Any]) -> Area:
    """Raises InputError, keyed by the area's own fields."""
    name = given.get("name")
    if not isinstance(name, str) or not 0 < len(name.strip()) <= MAX_NAME or not name.isprintable():
        raise InputError({"name": f"Give a name of 1 to {MAX_NAME} printable characters."})
    values = read_fields(AREA_SPECS, {"people": None} | {k: given[k] for k in given if k != "name"})
    shares = {key: values[key] for key in SHARES if values.get(key) is not None}
    if shares and (missing := [key for key in SHARES if key not in shares]):
        raise InputError({missing[0]: "Give the Hispanic, Black and White shares, or none."})
    if sum(shares.values()) > 1.015:  # Three rounded percentages can pass 100.
        message = "The three shares add up to more than 100%. Count Hispanic people only once."
        raise InputError({"white": message})
    return Area(name.strip(), **values)


def read_areas(rows: Any) -> tuple[Area, ...]:
    """From JSON values. Raises ValueError."""
    if not isinstance(rows, list | tuple) or not all(isinstance(row, Mapping) for row in rows):
        raise TypeError
    areas = []
    for number, row in enumerate(rows, 1):
        try:
            areas.append(read_area(row))
        except InputError as error:
            raise ValueError(str(error.within(f"Row {number}"))) from None
    check_together(areas)
    return tuple(areas)


def check_together(areas: Sequence[Area]) -> None:
    if len(areas) > MAX_AREAS:
        raise ValueError(f"There are {len(areas):,} areas. Merge them into {MAX_AREAS} or fewer.")
    names = [area.name.casefold() for area in areas]
    for area in areas:
        if names.count(area.name.casefold()) > 1:
            raise ValueError(f"{quoted(area.name)} is given twice. Keep one row for each area.")


def from_ranking(ranking: Ranking, population: int) -> tuple[Area, ...]:
    """The region's own areas. Their risk is for people of one age, as this model adds the ages."""
    rows = ranking.merged(MAX_AREAS if len(ranking.areas) <= MAX_AREAS else MERGED_INTO)
    # ZIP codes reach past a county's edge, so they may hold more people than it does.
    shrink = min(population / sum(people for _, people, _ in rows), 1)
    return tuple(
        Area(name, round(shrink * people), float(risk))
        for name, people, risk in rows
        if round(shrink * people)
    )


def covering(areas: Sequence[Area], population: int) -> tuple[Area, ...]:
    """The areas, and one more for the people that they leave out."""
    listed = sum(area.people for area in areas)
    if listed > (1 + SLACK) * population:
        message = (
            f"The areas add up to {listed:,} people, but the region has {population:,}. "
            "Remove any total or overlap, or choose a larger region."
        )
        raise InputError({"areas": message})
    if listed >= (1 - SLACK) * population:
        return tuple(areas)
    if any(area.name.casefold() == REST.casefold() for area in areas):
        message = f"With “{REST}”, the areas must add up to about {population:,}, not {listed:,}."
        raise InputError({"areas": message})
    return (*areas, Area(REST, population - listed))
