"""A place and a season as one flat document, in the terms that its staff use."""

from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np

from model.ages import Array
from model.dates import full_date
from model.diseases import DISEASES, DiseaseDocument
from model.errors import InputError
from model.fields import Choice, Number, Share, Structured, read_fields, specs_of
from model.local import specs
from model.local import values as v
from model.local.coverage import StateCoverage, with_coverage
from model.local.disease_parts import Chosen, document_of, read_chosen
from model.local.form_2020 import PAPER as PAPER
from model.local.form_2020 import Course2020
from model.local.form_2020 import duration as duration
from model.local.risk import PREVALENCE_KEYS
from model.local.surveillance import Area, Surveillance, VisitShares
from model.places import Period, period
from model.region import (
    MAX_DAYS,
    MAX_WEEKLY_DOSES,
    OLDEST,
    Contacts,
    Delivery,
    DosesGiven,
    FirstDay,
    Observed,
    Provenance,
)

REQUIRED = ("name", "population_by_age", "start_date")
# Each duration, and the disease's rate of which it is the inverse.
DURATIONS = {
    "latent_days": "latent_exit_rate",
    "presymptomatic_days": "symptom_onset_rate",
    "asymptomatic_days": "asymptomatic_recovery_rate",
    "symptomatic_days": "symptomatic_recovery_rate",
    "days_to_admission": "admission_rate",
    "days_to_discharge": "discharge_rate",
    "days_to_death": "hospital_death_rate",
}
RELATIVE = ("symptomatic_share", "asymptomatic_infectiousness", "presymptomatic_infectiousness")
RATIOS = ("admission_ratio_high_risk", "admission_ratio_low_risk", "hospital_fatality_ratio")
BY_BAND = ("high_risk_share", "share_immune", *RATIOS)
# These describe COVID-19 as in 2020. Any other disease's document holds the like.
OF_2020 = (
    *(*DURATIONS, *RELATIVE, *RATIOS, "share_immune", "reproduction_number"),
    *("current_infections", "current_weekly_admissions"),
    *("copied_first_day", "copied_rate_per_number"),
)
NOT_IN_A_SEASON = ("horizon_days", "decision_date", "holidays", "school_breaks")
ROW_LABELS = {"person_at_risk": "The person at risk", "contact": "The person they meet"}

_DATE_FORM = "a date written as 2021-01-15"
_BANDS_FORM = "first ages, such as [0, 5, 18, 50, 65]"


class CityForm(Course2020):
    """Only the `REQUIRED` keys must be given. Bad input raises `InputError`, naming the field.

    Values may be given as text. What depends on the built population is checked by `build_region`.
    """

    name: Annotated[
        str, Structured("Name", "Shown on every chart.", "the place's name", v.text_reader(60))
    ]
    population_by_age: Annotated[
        tuple[int, ...],
        Structured(
            "Population",
            f"By single year of age. The last count is for {OLDEST} and over.",
            f"a list of counts for ages 0 to {OLDEST}",
            v.read_population,
        ),
    ]
    disease: Annotated[
        Chosen,
        Structured(
            "Disease",
            "If empty, COVID-19 as in 2020, which is what a form with no disease has always meant.",
            f"one of {', '.join(DISEASES)}, or a disease's document",
            read_chosen,
            optional=True,
        ),
    ] = None
    age_bands: Annotated[
        tuple[int, ...],
        Structured(
            "Age bands", "The first age of each band.", _BANDS_FORM, v.bands_reader(v.MAX_BANDS)
        ),
    ] = PAPER.age_bands

    high_risk_share: Annotated[
        v.ByBand | None,
        specs.by_band(
            "Share at high risk", "If empty, from the prevalences, or else national figures."
        ),
    ] = None
    prevalences: Annotated[
        dict[str, float] | None,
        Structured(
            "Local prevalences",
            "Shares of adults, or of children, with each condition. One left out counts as zero.",
            f"a table of shares for any of {', '.join(PREVALENCE_KEYS)}",
            v.read_prevalences,
            optional=True,
        ),
    ] = None
    condition_overlap: Annotated[
        float | None,
        Share(
            "Overlap between conditions",
            "The part of the chronic conditions' sum that counts someone again. If empty they are "
            "taken as independent, which gives an upper bound.",
            optional=True,
        ),
    ] = None

    start_date: Annotated[
        date, Structured("Start date", "The first day simulated.", _DATE_FORM, v.read_day)
    ]
    horizon_days: Annotated[
        int | None,
        Number("Horizon", "Days simulated.", 14, MAX_DAYS, unit="days", whole=True, optional=True),
    ] = None
    decision_date: Annotated[
        date | None,
        Structured(
            "Decision date",
            "Outcomes are counted, and a plan starts, from this day. If empty, the start date.",
            _DATE_FORM,
            v.read_day,
            optional=True,
        ),
    ] = None

    weekly_doses: Annotated[
        int | None,
        Number(
            "Weekly supply",
            "The doses that this place expects each week. If empty, the disease's usual supply.",
            0,
            MAX_WEEKLY_DOSES,
            unit="doses",
            whole=True,
            optional=True,
        ),
    ] = None
    deliveries: Annotated[
        tuple[Delivery, ...] | None,
        Structured(
            "Deliveries",
            "A plan can use these in place of the weekly supply. Products share one efficacy.",
            'a list such as [{"date": "2021-01-15", "doses": 5000, "product": "Pfizer"}]',
            v.read_deliveries,
            optional=True,
        ),
    ] = None
    vaccinated: Annotated[
        tuple[v.AlreadyVaccinated, ...] | None,
        Structured(
            "Already vaccinated",
            "On the start date: people with one dose only, and people with two.",
            'a list such as [{"group": "65+", "one_dose": 2000, "two_doses": 9000}]',
            v.read_vaccinated,
            optional=True,
        ),
    ] = None
    doses_given: Annotated[
        tuple[DosesGiven, ...] | None,
        Structured(
            "Doses given",
            "A fit allows for these. Those before the decision date happen with any plan or none.",
            'a list such as [{"date": "2021-01-15", "first": 900, "second": 100, "group": "65+"}]',
            v.read_doses_given,
            optional=True,
        ),
    ] = None

    share_immune: Annotated[
        v.ByBand,
        specs.by_band("Share immune", "From past infection, on the start date.", optional=False),
    ] = 0.0
    current_infections: Annotated[
        int | None,
        specs.people("Current infections", "Everyone infected on the start date, reported or not."),
    ] = None
    current_weekly_admissions: Annotated[
        int | None,
        specs.people("Current weekly admissions", "Around the start date, in place of infections."),
    ] = None
    reproduction_number: Annotated[
        float,
        Number(
            "Reproduction number",
            "People infected by one case on the start date, in a school week, with that day's "
            "immunity and vaccination.",
            0.1,
            10,
        ),
    ] = PAPER.reproduction_number

    holidays: Annotated[
        v.Periods | None,
        specs.periods("Holidays", "No school or work. If empty, US federal holidays."),
    ] = None
    school_breaks: Annotated[
        v.Periods | None, specs.periods("School breaks", "No school. If empty, a typical US year.")
    ] = None
    contacts: Annotated[
        Contacts | None,
        Structured(
            "Contacts",
            "A day's contacts between ages. If empty, US figures adjusted to the local age mix.",
            "a table of square matrices for any of home, school, work and other",
            v.read_contacts,
            optional=True,
        ),
    ] = None
    contact_bands: Annotated[
        tuple[int, ...] | None,
        Structured(
            "Age bands of the contacts",
            "If the matrices have other bands, they are regrouped.",
            _BANDS_FORM,
            v.bands_reader(OLDEST + 1),
            optional=True,
        ),
    ] = None
    contact_rows: Annotated[
        str, Choice("A row of contacts is", "Which way round the matrices are.", ROW_LABELS)
    ] = "person_at_risk"

    admissions: Annotated[
        Observed | None,
        specs.observed("Observed admissions", "New admissions. A fit follows these."),
    ] = None
    beds: Annotated[
        Observed | None, specs.observed("Observed beds", "Patients in hospital. Drawn, not fitted.")
    ] = None
    deaths: Annotated[
        Observed | None, specs.observed("Observed deaths", "New deaths. Drawn, not fitted.")
    ] = None

    # With no admissions of the place's own, these give an estimate of them.
    visit_shares: Annotated[VisitShares | None, specs.record("Emergency visits", VisitShares)] = (
        None
    )
    area: Annotated[Area | None, specs.record("Counties", Area)] = None
    surveillance: Annotated[Surveillance | None, specs.record("CDC's figures", Surveillance)] = None
    state_coverage: Annotated[
        StateCoverage | None, specs.record("The state's coverage", StateCoverage)
    ] = None
    provenance: Annotated[
        tuple[Provenance, ...] | None,
        Structured("Built from", "", "a list of tables", v.read_provenance, optional=True),
    ] = None

    # `form_of` sets these two so that a copy is exact. They need no control: each is dropped when
    # other fields no longer agree with it.
    copied_first_day: Annotated[
        FirstDay | None,
        Structured(
            "Copied first day",
            "Used while it matches the population, risk, immunity and infections given here.",
            "a region's first_day tables",
            v.read_first_day,
            optional=True,
        ),
    ] = None
    copied_rate_per_number: Annotated[
        float | None,
        Number(
            "Copied transmission per contact",
            "For a reproduction number of 1. Used while it gives about the number given here.",
            0,
            10,
            optional=True,
        ),
    ] = None

    def __init__(self, /, **given: Any) -> None:
        super().__init__(**read_fields(FORM_SPECS, dict.fromkeys(REQUIRED) | given))
        if problems := self._sizes() | self._conflicts():
            raise InputError(problems)

    @property
    def chosen_document(self) -> DiseaseDocument:
        """The disease as the user chose or edited it."""
        return document_of(self.disease)

    @cached_property
    def document(self) -> DiseaseDocument:
        """The region's: that one with the state's coverage, unless the user gave their own."""
        return with_coverage(self.chosen_document, self.state_coverage)

    @property
    def period(self) -> Period:
        """A season is simulated whole, so there the start date is the first day of a plan."""
        try:
            usual = period(self.document, self.start_date)
        except InputError as error:
            raise InputError({"start_date": error.problems["start"]}) from None
        if self.document.season:
            return usual
        days = self.horizon_days or (None if self.disease else 365)
        end = self.start_date + timedelta(days - 1) if days else usual.end_date
        return Period(self.start_date, self.decision_date or self.start_date, end)

    @property
    def end_date(self) -> date:
        return self.period.end_date

    def contacts_as_read(self) -> dict[str, Array]:
        """With a row for the person at risk."""
        flip = self.contact_rows == "contact"
        return {key: np.array(x).T if flip else np.array(x) for key, x in self.contacts or ()}

    def replace(self, **changes: Any) -> Self:
        """A copy with some keys changed."""
        return type(self)(**({key: getattr(self, key) for key in FORM_SPECS} | changes))

    def to_dict(self) -> dict[str, Any]:
        """Every key, as JSON values. `CityForm(**these)` reads them back."""
        return self.model_dump(mode="json")

    def _sizes(self) -> dict[str, str]:
        problems, bands = {}, len(self.age_bands)
        for key in BY_BAND:
            shares = getattr(self, key)
            if isinstance(shares, tuple) and len(shares) != bands:
                problems[key] = f"Give one number, or one for each of the {bands} age bands."
        expected = len(self.contact_bands or self.age_bands)
        if self.contacts and len(self.contacts.home) != expected:
            problems["contact_bands"] = (
                f"The matrices have {len(self.contacts.home)} bands, not {expected}. Give the "
                "first age of each."
            )
        return problems

    def _conflicts(self) -> dict[str, str]:
        """Values that are valid alone but not together."""
        problems, last = {}, self.end_date
        unused = (*OF_2020 * bool(self.disease), *NOT_IN_A_SEASON * bool(self.document.season))
        for key in unused:
            if getattr(self, key) != type(self).model_fields[key].default:
                problems[key] = f"{self.document.name} sets this itself. Leave it out."
        if self.decision_date and not self.start_date <= self.decision_date <= last:
            span = f"{full_date(self.start_date)} to {full_date(last)}"
            problems["decision_date"] = f"This is outside the period. Give a date from {span}."
        if self.high_risk_share is not None and self.prevalences:
            problems["high_risk_share"] = "Give this or the local prevalences, not both."
        if self.current_infections is not None and self.current_weekly_admissions is not None:
            problems["current_infections"] = "Give this or current weekly admissions, not both."
        return problems


FORM_SPECS = specs_of(CityForm)
