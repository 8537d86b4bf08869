"""Stands in for CDC's tract service, with invented tracts. No real reply has been recorded."""

import json
import math
import random
import re
from urllib.parse import parse_qs, urlsplit

SIZES = {"06037": 2500, "99999": 0}  # any other county has 36


def tract_features(county, count=None, corners=1):
    """A grid, with `corners` points to a side. The first has no people, and the last no shape."""
    count = SIZES.get(county, 36) if count is None else count
    side, draw, features = math.ceil(math.sqrt(count)), random.Random(county), []

    def point(x, y):
        bend = 0.12 * math.sin(7 * x) * math.cos(5 * y)
        return [round(-97.8 + 0.01 * (x + bend), 5), round(30.1 + 0.01 * (y + bend), 5)]

    for at in range(count):
        x, y, steps = at % side, at // side, [n / corners for n in range(corners)]
        ring = [point(x + t, y) for t in steps] + [point(x + 1, y + t) for t in steps]
        ring += [point(x + 1 - t, y + 1) for t in steps] + [point(x, y + 1 - t) for t in steps]
        poor = round(5 + 45 * x / side + 10 * draw.random(), 1)
        figures = {
            "E_TOTPOP": draw.randrange(2500, 5500),
            "EP_AGE65": round(draw.uniform(8, 22), 1),
            "EP_AGE17": round(draw.uniform(15, 28), 1),
            "EP_POV150": poor,
            "RPL_THEMES": round(poor / 61, 4),
        }
        if at == 0:
            figures = dict.fromkeys(figures, -999) | {"E_TOTPOP": 0}
        names = {
            "FIPS": f"{county}{100 * (at + 1):06d}",
            "LOCATION": f"Census Tract {at + 1}; Invented County; Texas",
        }
        shape = None if at == count - 1 else {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
        features.append({"type": "Feature", "properties": names | figures, "geometry": shape})
    return features


def answer(path, fault=None):
    """The status and body for a request's path and query."""
    query = {key: values[0] for key, values in parse_qs(urlsplit(path).query).items()}
    county = re.fullmatch(r"STCNTY='(\d{5})'", query.get("where", ""))
    if fault == "arcgis error" or not county or query.get("f") != "geojson":
        error = {"code": 400, "message": "Unable to complete operation.", "details": []}
        return 200, json.dumps({"error": error}).encode()
    features = tract_features(county[1])
    size = 10 if fault == "short pages" else int(query["resultRecordCount"])
    start = 0 if fault == "no paging" else int(query["resultOffset"])
    reply = {"type": "FeatureCollection", "features": features[start : start + size]}
    if fault == "short pages" and start + size < len(features):
        reply["properties"] = {"exceededTransferLimit": True}
    body = json.dumps(reply)
    return 200, (body.replace("E_TOTPOP", "TOTPOP") if fault == "renamed" else body).encode()
