"""A region's areas, from wherever they are kept. Every feature that uses areas starts here."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Generic, Protocol, TypeVar

from model.areas.example import invented_areas
from model.areas.inputs import Areas, without_counts
from model.areas.ranking import Ranking, rank
from model.errors import InputError
from model.places import is_builtin
from model.region import BUNDLED, Region

AREAS, SHAPES = "areas", "shapes"
Value = TypeVar("Value")


class Keeper(Protocol):
    def attach(self, region_id: str, kind: str, document: Any, /) -> str | None: ...
    def attached(self, region_id: str, kind: str, /) -> str | None: ...
    def document(self, name: str, field: str, /) -> Any: ...


class Recent(Generic[Value]):
    """The last few values made, by a key that stands for all that they were made from."""

    def __init__(self, size: int) -> None:
        self._slot: Callable[[str], list[Value]] = lru_cache(size)(lambda _: [])

    def get(self, key: str, make: Callable[[], Value]) -> Value:
        if not (slot := self._slot(key)):
            slot.append(make())
        return slot[0]


_areas, _rankings = Recent[Areas](8), Recent[Ranking](8)


def stored_areas(name: str, store: Keeper) -> Areas:
    """A document's name is made from its content, so what was read once stays true."""

    def read() -> Areas:
        document = store.document(name, AREAS)
        try:
            return Areas.read(document)
        except InputError as error:
            field, problem = next(iter(error.problems.items()))
            message = f"The saved areas are damaged ({field}: {problem}) Upload them again."
            raise InputError({AREAS: message}) from None

    return _areas.get(name, read)


def areas_of(region: Region, store: Keeper) -> Areas | None:
    """Those saved with it, or invented ones for an example county. Raises InputError if damaged."""
    if is_builtin(region.id):
        return None if region.id in BUNDLED else invented_areas(region)
    name = store.attached(region.id, AREAS)
    return stored_areas(name, store) if name else None


def ranked(areas: Areas, region: Region) -> Ranking:
    """`rank`, remembered."""
    return _rankings.get(areas.digest + region.digest, lambda: rank(areas, region))


def ranking_of(region: Region, store: Keeper) -> Ranking | None:
    """None also where nothing tells the areas apart, as their order would then mean nothing."""
    areas = areas_of(region, store)
    ranking = ranked(areas, region) if areas else None
    return None if ranking is None or ranking.is_flat else ranking


def follow(store: Keeper, from_id: str, to_id: str) -> None:
    """Give a copy of a region its areas. Counts are of one disease, so they stay behind."""
    if name := store.attached(from_id, AREAS):
        try:
            document = without_counts(store.document(name, AREAS))
        except InputError:
            return  # Damaged areas must not stop the region from being copied.
        store.attach(to_id, AREAS, document)
        name = store.attached(from_id, SHAPES)
        store.attach(to_id, SHAPES, store.document(name, SHAPES) if name else None)
