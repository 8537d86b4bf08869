"""The parts of a region."""

from typing import Any, NamedTuple, Self

from numpy.typing import NDArray
from pydantic import Field

from model import states
from model.records import (
    OLDEST,
    Count,
    Date,
    Doses,
    Fraction,
    Frozen,
    Matrix,
    Rate,
    Relative,
    Table,
)


class FirstDay(Frozen):
    high_risk: Table
    low_risk: Table


class Contacts(Frozen):
    home: Matrix
    school: Matrix
    work: Matrix
    other: Matrix


class Calendar(Frozen):
    holidays: tuple[tuple[Date, Date], ...] = ()
    school_breaks: tuple[tuple[Date, Date], ...] = ()


class Disease(Frozen):
    latent_exit_rate: Rate
    symptom_onset_rate: Rate
    asymptomatic_recovery_rate: Rate
    symptomatic_recovery_rate: Rate
    admission_rate: Rate
    hospital_death_rate: Rate
    discharge_rate: Rate
    symptomatic_share: Fraction
    asymptomatic_infectiousness: Relative
    presymptomatic_infectiousness: Relative
    admission_ratio_high_risk: tuple[Fraction, ...]
    admission_ratio_low_risk: tuple[Fraction, ...]
    hospital_fatality_ratio: tuple[Fraction, ...]


class Vaccinated(Frozen):
    """People vaccinated before the first day, by group. Each person is in one list only."""

    one_dose: tuple[Count, ...] = ()
    two_doses: tuple[Count, ...] = ()
    recent_first_dose: tuple[Count, ...] = ()  # not yet protected by it
    recent_second_dose: tuple[Count, ...] = ()  # not yet boosted by it
    waned: tuple[Count, ...] = ()

    @classmethod
    def of(cls, headcount: NDArray[Any]) -> Self:
        """From a table of [group, vaccine state]."""
        columns = {key: headcount[:, state] for key, state in VACCINE_STATE.items()}
        return cls(**{key: people.tolist() for key, people in columns.items() if people.any()})


VACCINE_STATE = {
    "one_dose": states.FIRST_RETURNING,
    "two_doses": states.FULL,
    "recent_first_dose": states.FIRST_PENDING,
    "recent_second_dose": states.SECOND_PENDING,
    "waned": states.WANED,
}


class Delivery(Frozen):
    """`product` is a label: every product has the scenario's efficacy."""

    date: Date
    doses: Doses
    product: str = Field("", max_length=60)


class DosesGiven(Frozen):
    """Doses really given on one day, to a group ("65+ high"), a band ("65+") or anyone (None)."""

    date: Date
    first: Doses = 0
    second: Doses = 0
    group: str | None = None


class Group(NamedTuple):
    """An age band at one risk level."""

    band: int
    ages: range
    high_risk: bool

    @property
    def band_name(self) -> str:
        first, last = self.ages[0], self.ages[-1]
        return f"{first}+" if last == OLDEST else f"{first}-{last}"

    @property
    def name(self) -> str:
        return f"{self.band_name} {'high' if self.high_risk else 'low'}"

    @property
    def label(self) -> str:
        return f"{self.name.replace('-', '–')} risk"


class Provenance(Frozen):
    """Where some of a region's data came from."""

    what: str = Field(max_length=300)
    address: str = Field(max_length=2000)
    fetched_at: str = Field(max_length=40)  # ISO 8601, in UTC
    digest: str = Field(max_length=128)
