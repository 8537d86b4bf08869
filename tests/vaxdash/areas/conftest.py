import json
from datetime import date
from pathlib import Path

import pytest

from model.places import new_region
from tests.servers import ROOT
from vaxdash.services.store import SavedRegion


@pytest.fixture(scope="session")
def place():
    return new_region("Elm County", "influenza", 140_000, date(2026, 12, 1)).replace(fips="48453")


@pytest.fixture
def county(service, place):
    return service.store.save_region(SavedRegion(place))


@pytest.fixture(scope="session")
def published():
    folder = Path(ROOT.parent, "shared/areas")
    if not folder.is_dir():
        pytest.skip("The published files of areas are not beside the project.")
    return folder


@pytest.fixture(scope="session")
def squares():
    """GeoJSON with a square for each code, in a row; or with these geometries."""

    def make(*codes, **geometries):
        for at, code in enumerate(codes):
            ring = [
                [-97 + (at + x) / 100, 30 + y / 100] for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))
            ]
            geometries[code] = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
        features = [
            {"type": "Feature", "properties": {"ZCTA5CE20": code}, "geometry": geometry}
            for code, geometry in geometries.items()
        ]
        return json.dumps({"type": "FeatureCollection", "features": features})

    return make
