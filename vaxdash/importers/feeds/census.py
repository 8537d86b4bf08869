"""The Census Bureau's file of a state's counties, by single year of age."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from model.errors import InputError, nearest, quoted
from vaxdash.importers.feeds.client import Fault
from vaxdash.importers.feeds.names import Place, places_named, plain
from vaxdash.importers.feeds.states import CONNECTICUT, STATES, State
from vaxdash.importers.kinds.population import read_population

BASE_YEAR = 2020  # YEAR 1 is that census, and 2 is that July
TOP_AGE = 85
_COLUMNS = ("STATE", "COUNTY", "CTYNAME", "YEAR", "AGE", "TOT_POP")


def census_addresses(host: str, state: State, today: date) -> list[str]:
    """Newest first. A year's estimates appear in the following June."""
    folder = f"{host}/programs-surveys/popest/datasets"
    return [
        f"{folder}/{BASE_YEAR}-{year}/counties/asrh/cc-est{year}-syasex-{state.fips}.csv"
        for year in range(today.year - 1, today.year - 4, -1)
    ]


@dataclass(frozen=True)
class Counties:
    """One state's, in the file's latest year."""

    state: State
    year: int
    names: dict[str, str]  # by five-digit FIPS code
    people: dict[str, list[int]]  # aged 0 to TOP_AGE, the last with everyone older

    def codes_of(self, county: str) -> list[str]:
        """From a FIPS code or a name. Only New York City is several. Raises InputError."""
        if (code := county.strip().zfill(5)) in self.names:
            return [code]
        places = places_named(county, self.names)
        if len(places) == 1:
            return list(places[0].codes)
        if places:
            listed = " or ".join(map(self._described, places))
            message = f"{quoted(county)} fits more than one place in {self.state.name}: {listed}."
            raise InputError({"county": f"{message} Give the code of the one that you mean."})
        if self.state == CONNECTICUT:
            regions = ", ".join(f"{name} ({code})" for code, name in self.names.items())
            advice = f"The Census Bureau counts it by planning region: {regions}."
        else:
            known = {x: x for x in self.names}
            if not code.isdecimal():
                code, known = plain(county), {plain(name): x for x, name in self.names.items()}
            close = known[nearest(code, known)]
            advice = f"The nearest is {self.names[close]} ({close})."
        raise InputError({"county": f"{self.state.name} has no {quoted(county)}. {advice}"})

    def _described(self, place: Place) -> str:
        people = sum(sum(self.people[code]) for code in place.codes)
        return f"{place.name} ({' + '.join(place.codes)}; {people:,} people)"

    def population(self, codes: Sequence[str]) -> tuple[int, ...]:
        """These counties added up, by single year of age to 100."""
        totals = map(sum, zip(*(self.people[code] for code in codes), strict=True))
        rows = [f"{age}{'+' * (age == TOP_AGE)},{people}" for age, people in enumerate(totals)]
        table = "\n".join(["Age,People", *rows]).encode()
        return read_population(table, "The Census Bureau's file", {"unit": "people"}).by_age


def is_county_file(data: bytes) -> bool:
    heading = re.findall(r"\w+", data[:300].partition(b"\n")[0].decode("latin-1").upper(), re.A)
    return set(_COLUMNS) <= set(heading)


def read_counties(data: bytes) -> Counties:
    """Raises Fault unless the latest year is whole for every county."""
    if not data.strip():
        raise Fault("sent an empty file")
    if not is_county_file(data):
        page = data.lstrip()[:1] == b"<"
        raise Fault("sent a web page in place of data" if page else "has changed its columns")
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    names: dict[str, str] = {}
    counts: dict[tuple[int, str], dict[int, int]] = defaultdict(dict)
    try:
        rows = csv.reader(io.StringIO(text, newline=""))
        heading = [name.strip().upper() for name in next(rows)]
        columns = [heading.index(name) for name in _COLUMNS]
        for row in filter(None, rows):
            if len(row) != len(heading):
                raise ValueError(row)
            state, county, name, year, age, people = (row[at] for at in columns)
            if int(county):
                code = f"{int(state):02d}{int(county):03d}"
                names[code], counts[int(year), code][int(age)] = name, int(people)
    except (ValueError, csv.Error):
        raise Fault("sent a file that is cut off or damaged") from None
    if not counts:
        raise Fault("sent a file with no counties")
    latest, states = max(counts)[0], {code[:2] for code in names}
    by_age = {
        code: [counts[latest, code].get(age, -1) for age in range(TOP_AGE + 1)] for code in names
    }
    if min(map(min, by_age.values())) < 0:
        raise Fault("sent a file that is cut off or damaged")
    if len(states) > 1 or not states <= STATES.keys():
        raise Fault("sent a file that is not one state's")
    printable = {code: "".join(filter(str.isprintable, x))[:60] for code, x in names.items()}
    return Counties(STATES[states.pop()], BASE_YEAR + max(latest - 2, 0), printable, by_age)
