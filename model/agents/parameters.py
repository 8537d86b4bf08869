"""The bundled values. Their sources are beside them, in the two data files."""

from datetime import date
from types import SimpleNamespace

from model.data import read_toml

SOURCES = read_toml("agents.toml")
VALUES = SimpleNamespace(**{name: entry["value"] for name, entry in SOURCES.items()})
MIAMI = read_toml("miami-dade-2020.toml")

# The first age of each band in which outcomes are counted, and Miami-Dade's risks are given.
AGE_BANDS = (0, 50, 65)

# Days after infection.
TRACED_ON, ISOLATED_ON, TESTED_ON, REPORTED_ON, ADMITTED_ON, OVER_ON = VALUES.course
FIRST_INFECTIOUS = 3
LAST_INFECTIOUS = FIRST_INFECTIOUS + len(VALUES.infectiousness) - 1


def miami_day(day: date) -> int:
    return (day - MIAMI["start_date"]).days
