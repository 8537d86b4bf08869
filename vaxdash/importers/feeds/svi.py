"""A county's census tracts, from CDC's Social Vulnerability Index.

It is written from other clients' use of the service, and has never been run against it.
"""

import json
import re
from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from model.areas.inputs import MAX_AREAS
from model.errors import InputError, quoted
from vaxdash.importers.feeds.client import Fault
from vaxdash.importers.feeds.fetching import PUBLISHERS, FeedError, Feeds, Fetched
from vaxdash.importers.feeds.fetching import TRACTS as TRACTS

PATH = (
    "/onemapservices/rest/services/SVI/CDC_ATSDR_Social_Vulnerability_Index_2022_USA"
    "/FeatureServer/2/query"
)
FIELDS = ("FIPS", "LOCATION", "E_TOTPOP", "EP_AGE65", "EP_AGE17", "EP_POV150", "RPL_THEMES")
PAGE, MAX_PAGES = 2000, 12  # A service may allow fewer in a page than were asked for.
KEEPS_FOR = timedelta(30)  # An edition is never revised, and a new one has a new address.
CHECK_COUNTY = "10001"  # Kent County, Delaware: about 40 tracts
NAME = "CDC's Social Vulnerability Index, 2022"


class Tracts(NamedTuple):
    features: list[dict[str, Any]]
    more: bool = False  # the service has further pages

    def geojson(self) -> bytes:
        return json.dumps({"type": "FeatureCollection", "features": self.features}).encode()


def address(host: str, county: str, offset: int = 0) -> str:
    if not re.fullmatch(r"[0-9]{5}", county):
        raise InputError({"county": f"{quoted(county)} is not a county's five-digit FIPS code."})
    query = {
        "where": f"STCNTY='{county}'",
        "outFields": ",".join(FIELDS),
        **{"returnGeometry": "true", "outSR": 4326, "f": "geojson", "orderByFields": "FIPS"},
        **{"geometryPrecision": 5, "maxAllowableOffset": 0.0001},  # about ten metres
        **{"resultRecordCount": PAGE, "resultOffset": offset},
    }
    return f"{host}{PATH}?{urlencode(query, quote_via=quote, safe=',')}"


def read_page(data: bytes, county: str) -> Tracts:
    try:
        reply = json.loads(data)
    except (ValueError, RecursionError):
        raise Fault("sent something other than GeoJSON") from None
    match reply:
        case {"error": dict(error)}:  # ArcGIS sends these with status 200.
            code = error.get("code") if isinstance(error.get("code"), int) else "with no code"
            raise Fault(f"refused the query (error {code}: {quoted(error.get('message', ''))})")
        case {"features": list(features)}:
            rows = [x.get("properties") if isinstance(x, dict) else None for x in features]
        case _:
            raise Fault("sent something other than GeoJSON")
    names = {name for row in rows if isinstance(row, dict) for name in row}
    if missing := [name for name in FIELDS[:1] + FIELDS[2:6] if rows and name not in names]:
        raise Fault(f"sent no {missing[0]}, so a column may have been renamed")
    if not all(isinstance(x, dict) and str(x.get("FIPS")).zfill(11)[:5] == county for x in rows):
        raise Fault("sent the tracts of another county")
    flags = (reply, reply.get("properties"))
    cut = any(isinstance(x, dict) and x.get("exceededTransferLimit") for x in flags)
    return Tracts(features, bool(features) and (cut or len(features) >= PAGE))


def _first_page(data: bytes, county: str) -> Tracts:
    if not (page := read_page(data, county)).features:
        raise Fault(f"has no tracts for the county {county}")
    return page


def tracts(feeds: Feeds, counties: Sequence[str]) -> Fetched[Tracts]:
    """Raises FeedError, with the addresses from which a person can download them."""
    host, pages = feeds.service.settings.svi_url, list[Fetched[Tracts]]()
    by_hand = [address(host, county) for county in counties]
    found: dict[str, dict[str, Any]] = {}
    for county in counties:
        offset = 0
        for _ in range(MAX_PAGES):
            read = partial(read_page if offset else _first_page, county=county)
            where = address(host, county, offset)
            try:
                pages.append(feeds.fetch(TRACTS, [where], read, KEEPS_FOR))
            except FeedError as error:
                raise FeedError(error.reason, list(dict.fromkeys([*by_hand, where]))) from None
            page, before = pages[-1].value, len(found)
            found |= {str(each["properties"]["FIPS"]): each for each in page.features}
            offset += len(page.features)
            if len(found) > MAX_AREAS:
                raise FeedError(f"These counties have more than {MAX_AREAS:,} tracts, the limit.")
            if not page.more or len(found) == before:
                break
        if page.more:
            raise FeedError(f"{PUBLISHERS[TRACTS]} never came to the last tract.", by_hand)
    trouble = next((page.trouble for page in pages if page.trouble), "")
    return Fetched(Tracts(list(found.values())), pages[0].source, trouble)
