"""A region's areas and shapes in the store, and its tracts from CDC."""

from collections.abc import Sequence
from typing import NamedTuple

from model.areas import Areas, areas_of, follow, without_counts
from model.areas.kept import AREAS, SHAPES, Recent, stored_areas
from model.errors import InputError
from model.places import is_builtin
from model.region import Region
from vaxdash.areas.importers.joining import File, Joined, join
from vaxdash.areas.shapes import Shapes, invented_shapes
from vaxdash.importers.feeds import svi
from vaxdash.importers.feeds.fetching import Feeds
from vaxdash.services.places import same_place
from vaxdash.services.service import Service
from vaxdash.services.store import FIT_SUFFIX

_shapes = Recent[Shapes](4)


class Kept(NamedTuple):
    areas: Areas | None = None
    shapes: Shapes | None = None
    problems: tuple[str, ...] = ()  # with what is stored

    @property
    def own(self) -> tuple[Areas | None, Shapes | None]:
        """What new files add to."""
        return (None, None) if self.areas is None or self.areas.invented else self[:2]


def kept(
    service: Service, region: Region, areas: str | None = None, shapes: str | None = None
) -> Kept:
    """`areas` and `shapes` name documents to use in place of the region's own."""
    store = service.store
    try:
        found = stored_areas(areas, store) if areas else areas_of(region, store)
    except InputError as error:
        return Kept(problems=tuple(error.problems.values()))
    if found is None or found.invented:
        return Kept(found, invented_shapes() if found else None)
    name = shapes if areas else store.attached(region.id, SHAPES)
    try:
        drawn = (
            _shapes.get(name, lambda: Shapes.read(store.document(name, SHAPES))) if name else None
        )
    except InputError as error:
        return Kept(found, None, tuple(error.problems.values()))
    fits = drawn is not None and any(area.code in drawn.outlines for area in found.rows)
    return Kept(found, drawn if fits else None)


def keep(service: Service, region: Region, joined: Joined) -> dict[str, str | None]:
    """Returns the keys that a link needs. An example is everyone's, so it keeps nothing."""
    documents = {
        AREAS: joined.areas and joined.areas.to_dict(),
        SHAPES: joined.shapes and joined.shapes.model_dump(mode="json"),
    }
    if is_builtin(region.id):
        return {kind: service.store.put_document(x) if x else None for kind, x in documents.items()}
    followers = _followers(service, region) if joined.areas else []
    for kind, document in documents.items():
        service.store.attach(region.id, kind, document)
    for other in followers:
        follow(service.store, region.id, other)
    return dict.fromkeys(documents)


def _followers(service: Service, region: Region) -> list[str]:
    """The place's other regions that have no areas, or only what came from this one."""
    before = kept(service, region).areas
    given = (None, Areas.read(without_counts(before.to_dict())).digest if before else None)
    return [
        other.id
        for other in same_place(service, region)
        for areas in [kept(service, other).areas]
        if other.id.removesuffix(FIT_SUFFIX) != region.id.removesuffix(FIT_SUFFIX)
        and (areas.digest if areas else None) in given
    ]


def counties_of(service: Service, region: Region) -> Sequence[str]:
    """The FIPS codes of the counties that the region is made of, if it was made from any."""
    if region.fips and len(region.fips) == 5:
        return [region.fips]
    try:
        form = service.saved(region.id).form if region.fips else None
        return [str(code) for code in form["given"]["area"]["codes"]] if form else []
    except (InputError, KeyError, TypeError):
        return []


def fetched_tracts(service: Service, region: Region) -> tuple[File, str]:
    """The tracts as a file of shapes, and why they are an earlier copy if they are."""
    if not (counties := counties_of(service, region)):
        message = (
            f"{region.name} was not made from a county, so its tracts cannot be looked up. "
            "Upload a table of its areas."
        )
        raise InputError({"region": message})
    fetched = svi.tracts(Feeds(service), counties)
    return File(fetched.value.geojson(), svi.NAME, is_shapes=True), fetched.trouble


def with_tracts(service: Service, region: Region) -> Joined:
    file, trouble = fetched_tracts(service, region)
    joined = join([file], region, *kept(service, region).own)
    joined.warnings += filter(None, [trouble])
    return joined
