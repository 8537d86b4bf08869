"""What a column of a table of areas holds, by its heading."""

import re
from functools import lru_cache

from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import END, Band, find_label

ROLES = {
    "area": "the area's code",
    "name": "its name",
    "people": "its people",
    "share_under_18": "people under 18",
    "share_65_plus": "people of 65 and over",
    "share_poor": "people under the poverty line",
    "share_near_poor": "people under 150% of the poverty line",
    "vulnerability": "its rank on the Social Vulnerability Index",
    "coverage": "people vaccinated",
    "admissions": "past admissions",
    "visits": "past visits",
    "deaths": "past deaths",
}
SHARES = tuple(ROLES)[3:9]
COUNTS = tuple(ROLES)[9:]
RACE = re.compile(
    r"\b(race|racial|ethnic\w*|minrty|minorit\w+|black|afam|white|hisp\w*|latin[oax]\w*|asian|aian"
    r"|nhpi|native|non ?white|rpl theme3)\b"
)
# Beside a figure, publishers put its margin, its flag and its rank.
_DERIVED = re.compile(
    r"^(m|mp|f|epl|spl) |\b(margin|moe|error|lower|upper|ci|flag|density|median|mean age|blank)\b"
)
_PATTERNS = {
    "area": r"^(area|code|id|(area|geo|tract|ward|district|neighbou?rhood) ?(code|id|number|no)"
    r"|(\w+ )?fips( code)?|geoid ?\d*|(mod)?zcta\w*( \w+)?|(\w+ )?(zip|postal|post) ?(code)?s?\d?"
    r"|zip ?\+ ?4|(census )?tract|(\w+ )?(ward|district))$",
    "name": r"^((area|place|neighbou?rhood|community|tract) ?name|name(lsad)?\d*|location|geography"
    r"|neighbou?rhood|community( area)?|place|town|municipality)$",
    "vulnerability": r"^rpl theme[s1]$|\bsvi\b|vulnerab",
    "share_near_poor": r"(pov|fpl).*150|150.*(pov|fpl)|near poor",
    "share_poor": r"\bpov(erty)?\b|\bpoor\b|\bfpl\b",
    "admissions": r"admi(ssion|t)|hospitali[sz]|\bhosp(rate|s)?\b|hospital stays",
    "deaths": r"death|\bdied\b|mortality",
    "visits": r"\bvisits?\b",
    "coverage": r"coverage|vaccinated|vaccination|\bvax|uptake|immuni[sz]|1plus|one dose|fully"
    r"|bivalent|booster",
    "share_65_plus": r"\b(seniors|elderly)\b",
    "share_under_18": r"\bchildren\b",
    "people": r"^e totpop$|\b(tot ?)?pop(ulation)? ?\d*\b|\b(people|persons|residents)\b",
}
_NOT_THIS = re.compile(
    r"unvacc|determined|not vacc|insur|(pov|fpl).*(200|185|138|125)|(200|185|138|125).*(pov|fpl)"
)
_EVERYONE = re.compile(
    r"\b(e|totpop|tot(al)?|pop(ulation)?\d*|people|persons|residents?|est(imated?)?|denominator"
    r"|count|number|num|n|of|all|ages|size|census|acs|area|zip|zcta|tract)\b"
)
_SOME_PEOPLE = re.compile(r"[a-z]")  # Any other word makes them some of its people.


def age_band(heading: str) -> Band | None:
    if cdc := re.fullmatch(r"ep? age(65|17)", words.spaced(heading)):
        return Band(65, END) if cdc[1] == "65" else Band(0, 18)
    text = re.sub(r"%|\b(percent(age)?|pct|perc|share)", " ", words.spaced(heading))
    text = re.sub(r"(?<=[a-z])(?=\d)", " ", text)
    label = find_label(re.sub(r"\b(over|above) 65\b", "65+", text))  # as people mean it
    is_doses = "1plus" in heading.lower()
    return label.band if label and label.form != "number" and not is_doses else None


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str | None:
    text = words.spaced(heading[:200])
    if _DERIVED.search(text) or RACE.search(text) or _NOT_THIS.search(text):
        return None
    role = next((role for role, pattern in _PATTERNS.items() if re.search(pattern, text)), None)
    if role in (None, "people", "share_65_plus", "share_under_18") and (band := age_band(heading)):
        if band.first >= 65:
            return "share_65_plus"
        return "share_under_18" if band.stop <= 18 else None
    return None if role == "people" and _SOME_PEOPLE.search(_EVERYONE.sub(" ", text)) else role


def preference(role: str, heading: str) -> tuple[object, ...]:
    """Of several columns with one role, the greatest is used. A tie is asked."""
    text = words.spaced(heading)
    is_relative = bool(re.search(r"^ep |%|perc|pct|share|rate|\bper\b", text))
    return (
        text == role.replace("_", " "),
        role not in (*COUNTS, "coverage") or age_band(heading) is None,  # of all ages
        max(re.findall(r"(?<!\d)20\d\d(?!\d)", text), default=""),
        role == "coverage" and bool(re.search(r"1plus|(one|1) dose|at least", text)),
        text == "rpl theme1",  # The whole index counts race, and its socioeconomic theme does not.
        "adj" not in text,
        is_relative == (role in SHARES),
        role == "name" and "name" in text,
        role == "people" and "tot" in text,
    )
