"""Areas' outlines as they are kept: projected, simplified, and on a grid of whole numbers."""

import hashlib
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import Field, model_validator

from model.areas import example
from model.areas.inputs import MAX_AREAS, MAX_NAME
from model.errors import InputError
from model.records import Frozen, checked

GRID = 8000  # steps along the longer side
WANTED_POINTS, MAX_POINTS = 20_000, 80_000  # Simplifying aims for the first.
Ring = Annotated[tuple[Annotated[int, Field(ge=0, le=GRID)], ...], Field(min_length=6)]  # x, y, ...
Polygon = Annotated[tuple[Ring, ...], Field(min_length=1)]  # the outer ring, then its holes
Geometries = NDArray[np.object_]


class Shapes(Frozen):
    """North is up. Outer rings run anticlockwise and holes clockwise, and none is closed."""

    format: Literal[1] = 1
    outlines: dict[
        Annotated[str, Field(max_length=MAX_NAME)],
        Annotated[tuple[Polygon, ...], Field(min_length=1)],
    ] = Field(min_length=1, max_length=MAX_AREAS)

    @classmethod
    def read(cls, document: Any) -> Self:
        try:
            return checked(cls, document, "shapes")
        except InputError:
            message = "The saved shapes are damaged. Upload them again."
            raise InputError({"shapes": message}) from None

    @model_validator(mode="after")
    def _check_rings(self) -> Self:
        sizes = [len(ring) for code in self.outlines for ring in self.rings(code)]
        if any(size % 2 for size in sizes) or sum(sizes) > 2 * MAX_POINTS:
            raise ValueError("The rings are uneven or too long")
        return self

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)

    def rings(self, code: str) -> Iterator[tuple[int, ...]]:
        return (ring for polygon in self.outlines[code] for ring in polygon)

    @cached_property
    def geometries(self) -> dict[str, Any]:
        def polygon(rings: Polygon) -> Any:
            outer, *holes = (np.reshape(ring, (-1, 2)) for ring in rings)
            return shapely.Polygon(outer, holes)

        whole = [shapely.multipolygons([*map(polygon, each)]) for each in self.outlines.values()]
        return dict(zip(self.outlines, repaired(np.array(whole)), strict=True))

    @cached_property
    def centres(self) -> dict[str, list[int]]:
        """A point well inside each area."""
        pairs = self.geometries.items()
        inside = [
            next(self.rings(x))[:2] if g.is_empty else g.point_on_surface().coords[0]
            for x, g in pairs
        ]
        return dict(zip(self.outlines, np.array(inside, int).tolist(), strict=True))

    @cached_property
    def size(self) -> tuple[int, int]:
        rings = [ring for code in self.outlines for ring in self.rings(code)]
        return max(max(x[::2]) for x in rings), max(max(x[1::2]) for x in rings)

    @cached_property
    def paths(self) -> dict[str, str]:
        """Each area as an SVG path."""

        def path(ring: tuple[int, ...]) -> str:
            return f"M{'L'.join(map('{},{}'.format, ring[::2], ring[1::2]))}Z"

        return {code: "".join(map(path, self.rings(code))) for code in self.outlines}


def repaired(geometries: Geometries) -> Geometries:
    return np.asarray(shapely.make_valid(geometries, method="structure", keep_collapsed=False))


def flattened(geometries: Geometries) -> Geometries:
    """Longitude and latitude on a plane that keeps a county's proportions."""
    points = shapely.get_coordinates(geometries)
    wraps = np.ptp(points[:, 0]) > 180  # The Aleutians lie on both sides of the date line.
    squeeze = np.cos(np.radians(min(abs(points[:, 1].min() + points[:, 1].max()) / 2, 85)))

    def project(xy: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.column_stack([(xy[:, 0] % 360 if wraps else xy[:, 0]) * squeeze, xy[:, 1]])

    return np.asarray(shapely.transform(geometries, project))


def on_grid(by_code: Mapping[str, Any], name: str) -> Shapes:
    """From valid geometries on a plane."""
    geometries = np.array(list(by_code.values()))
    west, south, east, north = shapely.total_bounds(geometries)
    scale = GRID / max(east - west, north - south)
    exact = shapely.transform(geometries, lambda xy: (xy - (west, south)) * scale)
    # Small areas keep their detail longest, so that a city's centre does not turn to slivers.
    fine = np.clip(np.sqrt(shapely.area(exact)) / 100, 0.5, 3)
    geometries = shapely.simplify(exact, fine, preserve_topology=False)
    geometries = np.where(shapely.is_empty(geometries), exact, geometries)
    for times in (2, 4, 8):
        if shapely.get_num_coordinates(geometries).sum() > WANTED_POINTS:
            geometries = shapely.simplify(geometries, times * fine)
    outlines = {
        code: _polygons(geometry)
        for code, geometry in zip(by_code, shapely.orient_polygons(geometries), strict=True)
    }
    points = sum(len(ring) // 2 for each in outlines.values() for part in each for ring in part)
    if points > MAX_POINTS:
        message = (
            f"Simplified, the shapes still have {points:,} points, and the limit is "
            f"{MAX_POINTS:,}. Use the Census Bureau's cartographic boundary file."
        )
        raise InputError({name: message})
    return Shapes(outlines=outlines)


def _polygons(geometry: Any) -> tuple[Polygon, ...]:
    """Its largest part, and the others and the holes that are large enough to be seen."""

    def ring(line: Any) -> tuple[int, ...]:
        return tuple(
            np.clip(shapely.get_coordinates(line)[:-1].round(), 0, GRID)
            .astype(int)
            .ravel()
            .tolist()
        )

    parts = sorted(shapely.get_parts(geometry), key=lambda part: -part.area)
    return tuple(
        (ring(x.exterior), *(ring(h) for h in x.interiors if shapely.Polygon(h).area > 25))
        for x in parts
        if x is parts[0] or x.area > 25
    )


@cache
def invented_shapes() -> Shapes:
    turn = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    reach = 1.04 + 0.06 * np.sin(3 * turn + 1) + 0.03 * np.sin(7 * turn) + 0.012 * np.sin(17 * turn)
    county = shapely.Polygon(np.column_stack([reach * np.cos(turn), reach * np.sin(turn)]))
    cells = shapely.voronoi_polygons(shapely.multipoints(example.centres()), ordered=True)
    parts = shapely.transform(shapely.intersection(cells.geoms, county), lambda xy: xy * (1.15, 1))
    return on_grid(dict(zip(example.CODES, parts, strict=True)), "shapes")
