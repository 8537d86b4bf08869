"""The disease and the age bands. `data/profile.toml` gives the sources."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from model.data import read_toml
from model.region import Region

Array = NDArray[np.float64]

_DATA = read_toml("profile.toml")
YEAR = 365
FIRST_AGES = tuple(range(0, 81, 10))
BAND_NAMES = (*(f"{age}-{age + 9}" for age in FIRST_AGES[:-1]), f"{FIRST_AGES[-1]}+")
OUTCOMES = ("infections", "severe", "critical", "deaths")

SUSCEPTIBILITY: Array = np.array(_DATA["susceptibility"])
SEVERE_SHARE: Array = np.array(_DATA["severe_share"])
CRITICAL_SHARE: Array = np.array(_DATA["critical_share"])
CASE_FATALITY: Array = np.array(_DATA["case_fatality"])
DEATH_RATE: Array = _DATA["death_rate_per_fatality"] * CASE_FATALITY
AGEING_RATE: Array = np.append(1 / (YEAR * np.diff(FIRST_AGES)), 0)
BACKGROUND_DEATH_RATE: float = 1 / (YEAR * _DATA["life_expectancy_years"])
OWN_BAND_MIXING: float = _DATA["own_band_mixing"]
TRANSMISSION_RATE: float = _DATA["transmission_rate"]

# The paper does not print its schedules; these reproduce its results.
LEAD_IN_DAYS = YEAR
CAMPAIGN_DAYS = 30


class Progression(NamedTuple):
    """Daily rates of leaving each state, in the unvaccinated."""

    onset: float | Array = 1 / _DATA["latent_days"]
    mild_recovery: float | Array = 1 / _DATA["infectious_days"]
    severe_isolation: float | Array = 1 / _DATA["infectious_days"]
    critical_isolation: float | Array = 1 / _DATA["infectious_days"]
    severe_recovery: float | Array = 1 / _DATA["isolated_days"]
    critical_recovery: float | Array = 1 / _DATA["isolated_days"]


class Place(NamedTuple):
    """All that this model takes from a region: its people by age band."""

    id: str
    name: str
    people: tuple[int, ...]
    revision: int = 1

    @classmethod
    def of(cls, region: Region) -> Self:
        people = tuple(region.regroup(FIRST_AGES).tolist())
        return cls(region.id, region.name, people, region.revision)

    @property
    def population(self) -> int:
        return sum(self.people)


CHINA = Place("china-2020", _DATA["china-2020"]["name"], tuple(_DATA["china-2020"]["population"]))
