"""The disease and the age bands. `data/profile.toml` gives the sources."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from model.ages import band_means, by_year
from model.burden_by_age import per_infection
from model.data import read_toml
from model.region import Region
from model.rollout.epidemic.disease import school_week_contacts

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


class Illness(NamedTuple):
    """Tuples are by age band. With no arguments, COVID-19 as fitted to China."""

    r0: float | None = None  # None: whatever China's transmission rate gives
    susceptibility: tuple[float, ...] = tuple(SUSCEPTIBILITY)
    infectiousness: tuple[float, ...] = (1.0,) * len(FIRST_AGES)
    severe_share: tuple[float, ...] = tuple(SEVERE_SHARE)
    critical_share: tuple[float, ...] = tuple(CRITICAL_SHARE)
    death_rate: tuple[float, ...] = tuple(DEATH_RATE)
    progression: Progression = Progression()

    @classmethod
    def of(cls, region: Region) -> Self:
        """The region's disease with nobody immune and no season.

        A severe case is an admission that recovers, and a critical case is one that does not.
        """
        document, disease = region.document, region.disease
        if document.kind == "paper":
            return cls()

        def decades(yearly: Array) -> tuple[float, ...]:
            return tuple(band_means(yearly, region.population_by_age, FIRST_AGES).tolist())

        admitted, deaths = per_infection(region)
        # Everyone meets everyone here, in proportion to the contacts of their age.
        exposure = by_year(school_week_contacts(region).sum(axis=1), region.age_bands) + 1e-9
        contacts = exposure / by_year(region.by_band(document.susceptibility), region.age_bands)
        ill = 1 / disease.symptom_onset_rate + 1 / disease.symptomatic_recovery_rate
        silent = 1 / disease.asymptomatic_recovery_rate
        leaving = 1 / (silent + disease.symptomatic_share * (ill - silent))
        number = (
            document.spread.reproduction_number if region.fitted else region.reproduction_number
        )
        immune = by_year(document.spread.share_immune, document.first_ages)
        return cls(
            r0=max(
                round(
                    float(number / (1 - np.average(immune, weights=region.population_by_age))), 2
                ),
                1.0,
            ),
            susceptibility=decades(exposure / exposure.max()),
            infectiousness=decades(contacts / contacts.max()),
            severe_share=decades(admitted - deaths),
            critical_share=decades(deaths),
            death_rate=(disease.hospital_death_rate,) * len(FIRST_AGES),
            progression=Progression(
                disease.latent_exit_rate, leaving, leaving, leaving, disease.discharge_rate, 0.0
            ),
        )


class Place(NamedTuple):
    """All that this model takes from a region."""

    id: str
    name: str
    people: tuple[int, ...]
    revision: int = 1
    illness: Illness = Illness()

    @classmethod
    def of(cls, region: Region) -> Self:
        people = tuple(region.regroup(FIRST_AGES).tolist())
        return cls(region.id, region.name, people, region.revision, Illness.of(region))

    @property
    def population(self) -> int:
        return sum(self.people)


CHINA = Place("china-2020", _DATA["china-2020"]["name"], tuple(_DATA["china-2020"]["population"]))
