"""Shapes from GeoJSON, with the properties of each as a row of a table."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from model.areas.inputs import MAX_AREAS
from model.errors import InputError
from vaxdash.areas.importers import codes
from vaxdash.areas.importers.table import too_many
from vaxdash.areas.shapes import Geometries, Shapes, flattened, on_grid, repaired
from vaxdash.importers.cells.containers import with_a_certain_point
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.cells.text import decode_text

MAX_MEGABYTES = 30
MAX_PROPERTIES = 400
_TO_GEOJSON = "Export it as GeoJSON in longitude and latitude (WGS 84, EPSG:4326)."


@dataclass
class Outlines:
    name: str
    table: RawTable  # a row of headings, and then a row for each geometry
    geometries: Geometries  # valid, in longitude and latitude; empty where there is none
    warnings: list[str]


def holds_shapes(data: bytes, name: str) -> bool:
    if name.lower().endswith((".geojson", ".topojson", ".shp", ".kml", ".kmz", ".gpkg")):
        return True
    start = data[:200_000].replace(b"\0", b"")
    if start.startswith(b"PK"):
        return b".shp" in data[-4000:]
    marks = re.search(rb'"(FeatureCollection|Topology|coordinates|rings)"', start)
    return start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{") and marks is not None


def read_features(data: bytes, name: str) -> list[dict[str, Any]]:
    if len(data) > MAX_MEGABYTES * 2**20:
        advice = "Keep only your own county's, or use the Census Bureau's cartographic boundaries."
        raise InputError({name: f"Shapes may take up to {MAX_MEGABYTES} MB. {advice}"})
    if (count := data.count(b'"Feature"')) > MAX_AREAS:  # before the slow part
        raise too_many(name, count)
    try:
        if data.startswith(b"PK") or name.lower().endswith((".shp", ".gpkg")):
            raise ValueError
        document = json.loads(decode_text(data, name))
    except (ValueError, RecursionError):
        raise InputError({name: f"This is not GeoJSON, or is cut short. {_TO_GEOJSON}"}) from None
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(x, dict) for x in features):
        raise InputError({name: f"This is not a GeoJSON collection of features. {_TO_GEOJSON}"})
    return features


def outlines_of(features: list[dict[str, Any]], name: str) -> Outlines:
    if len(features) > MAX_AREAS:
        raise too_many(name, len(features))
    raw = np.array([_geometry(feature.get("geometry")) for feature in features], object)
    if not len(points := shapely.get_coordinates(raw)):
        raise InputError(
            {name: f"The file has no polygons, so no area can be drawn. {_TO_GEOJSON}"}
        )
    across, up = np.abs(points).max(axis=0)
    if across > 360 or up > 90:
        swapped = across <= 90 and up <= 180
        what = "have latitude first" if swapped else "are not longitude and latitude"
        raise InputError({name: f"The shapes' coordinates {what}. {_TO_GEOJSON}"})
    warnings = []
    if points[:, 1].max() < -60:
        raise InputError({name: f"The shapes' coordinates have latitude first. {_TO_GEOJSON}"})
    broken = ~shapely.is_valid(raw)
    raw[broken] = repaired(raw[broken])
    if broken.any():
        warnings.append(f"Shapes with broken outlines were repaired ({broken.sum():,}).")
    if shapely.is_empty(raw).all():
        raise InputError({name: "No shape in the file encloses any ground."})
    return Outlines(name, _properties(features, name), raw, warnings)


def _geometry(given: Any) -> Any:
    """Its polygons. A ring left open is closed, and one that is no ring is passed over."""
    match given:
        case {"type": "Polygon", "coordinates": list(rings)}:
            polygons = [rings]
        case {"type": "MultiPolygon", "coordinates": list(polygons)}:
            pass
        case {"type": "GeometryCollection", "geometries": list(parts)}:
            flat = [x for x in parts if isinstance(x, dict) and "geometries" not in x]
            return shapely.MultiPolygon([x for part in flat for x in _geometry(part).geoms])
        case _:
            polygons = []
    found = []
    for rings in polygons:
        outer, *holes = map(_ring, rings) if isinstance(rings, list) and rings else [None]
        if outer is not None:
            found.append(shapely.Polygon(outer, [hole for hole in holes if hole is not None]))
    return shapely.MultiPolygon(found)


def _ring(given: Any) -> Any:
    try:
        points = np.array(given, float)[:, :2]
    except (ValueError, TypeError, IndexError, OverflowError):
        return None
    is_ring = points.shape[1:] == (2,) and len(points) > 2 and np.isfinite(points).all()
    return points if is_ring else None


def _properties(features: list[dict[str, Any]], name: str) -> RawTable:
    def text(value: Any) -> str:
        if isinstance(value, float):
            return with_a_certain_point(repr(value))
        words = " ".join(str(value).split()) if isinstance(value, str | int) else ""
        return "".join(filter(str.isprintable, words[:200]))

    records = [
        ({"id": x["id"]} if "id" in x else {}) | (own if isinstance(own, dict) else {})
        for x in features
        for own in [x.get("properties")]
    ]
    keys = list({key: None for record in records for key in record})[:MAX_PROPERTIES]
    if not keys:
        raise InputError({name: "The shapes have no properties, so nothing says which is which."})
    rows = [list(map(text, keys)), *([text(x.get(key)) for key in keys] for x in records)]
    return RawTable(name, rows, range(len(rows)), [len(keys)] * len(rows), "GeoJSON", ",")


def matched(outlines: Outlines, code_by_key: Mapping[str, str]) -> tuple[Shapes, str, list[str]]:
    """The shapes by the areas' codes; the property that joined them; and the shapes left over."""
    headings, *rows = outlines.table.rows
    columns = [codes.tidy_all([row[at] for row in rows], x) for at, x in enumerate(headings)]

    def hits(at: int) -> tuple[int, bool]:
        found = {code_by_key.get(codes.key(code)) for code in set(columns[at])} - {None}
        # A feature's id is often only its place in the file.
        return len(found), headings[at].lower() not in ("id", "fid", "objectid")

    best = max(range(len(headings)), key=hits)
    parts: dict[str, list[Any]] = {}
    for code, geometry in zip(columns[best], outlines.geometries, strict=True):
        if not geometry.is_empty:
            parts.setdefault(code_by_key.get(codes.key(code), code[:80]), []).append(geometry)
    whole = {x: each[0] if len(each) == 1 else shapely.union_all(each) for x, each in parts.items()}
    known = set(code_by_key.values())
    if not (own := [geometry for code, geometry in whole.items() if code in known]):
        message = (
            "None of the shapes' properties holds the areas' codes, such as "
            f"“{next(iter(code_by_key.values()))}”. Use shapes of the same kind of area."
        )
        raise InputError({outlines.name: message})
    # Parks and airports keep the map whole. The rest of the state would only shrink it.
    frame = shapely.box(*shapely.total_bounds(own))
    frame = frame.buffer(frame.length / 200)
    drawn = {code: x for code, x in whole.items() if code in known or frame.contains(x)}
    flat = dict(zip(drawn, flattened(np.array(list(drawn.values()))), strict=True))
    return on_grid(flat, outlines.name), headings[best], [x for x in whole if x not in known]
