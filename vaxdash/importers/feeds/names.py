"""What people call a county, and the names that fit more than one place."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

NEW_YORK_CITY = "New York City"
BOROUGHS = {
    "36005": "The Bronx",
    "36047": "Brooklyn",
    "36061": "Manhattan",
    "36081": "Queens",
    "36085": "Staten Island",
}
# The larger cities that lie outside the county of their name: that county, and their own.
# There are smaller ones too, so a command always prints the county that it took, and its people.
ELSEWHERE = {
    "13193": "13021",  # Macon, GA
    "16015": "16001",  # Boise, ID
    "19057": "19153",  # Des Moines, IA
    "20203": "20173",  # Wichita, KS
    "28059": "28049",  # Jackson, MS
    "31111": "31109",  # Lincoln, NE
    "47051": "47187",  # Franklin, TN
    "47087": "47113",  # Jackson, TN
    "48015": "48453",  # Austin, TX
    "48225": "48201",  # Houston, TX
    "48457": "48423",  # Tyler, TX
}
_KIND = re.compile(
    r" (county|parish|city and borough|borough|census area|planning region|municipality|city)$"
)


class Place(NamedTuple):
    name: str
    codes: tuple[str, ...]


def unaccented(name: str) -> str:
    return "".join(x for x in unicodedata.normalize("NFKD", name) if not unicodedata.combining(x))


def plain(name: str) -> str:
    """The same for "St. Mary's" and "Saint Marys", and for "City of Salem" and "Salem city"."""
    words = " ".join(re.findall(r"\w+", re.sub("['’]", "", unaccented(name).casefold())))
    words = re.sub(r"\bsaint(e?)\b", r"st\1", words.removeprefix("the "))
    return re.sub(r"^(city|county) of (.+)", r"\2 \1", words)


def short_name(name: str) -> str:
    """Without its "County" or "city"."""
    return _KIND.sub("", plain(name))


def places_named(typed: str, names: Mapping[str, str]) -> list[Place]:
    """Every place that a name fits, among one state's counties by FIPS code."""
    wanted, places = plain(typed), []
    for code, name in names.items():
        short, borough = short_name(name), BOROUGHS.get(code)
        others = [plain(borough)] if borough else ["washington"] * (code == "11001")
        if wanted in (plain(name), short, *others):
            places.append(Place(f"{name}, which is {borough}" if borough else name, (code,)))
        if wanted == short and (home := ELSEWHERE.get(code, "")) in names:
            city = name.removesuffix(" County")
            places.append(Place(f"{names[home]}, which holds the city of {city}", (home,)))
    if wanted in ("new york", "new york city", "nyc") and BOROUGHS.keys() <= names.keys():
        places.append(Place(f"all five boroughs, as “{NEW_YORK_CITY}, NY”", tuple(BOROUGHS)))
    return places
