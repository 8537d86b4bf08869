"""The parts of a disease's document: each input, with its title, unit and limits."""

from typing import Annotated, Any, Literal

from pydantic import Field

from model.records import Fraction, Frozen, Relative

Days = Annotated[float, Field(ge=0.2, le=200)]
Lasting = Annotated[float, Field(ge=30, le=36500)]
Sentence = Annotated[str, Field(min_length=1, max_length=600)]
Shares = tuple[Fraction, ...]
Reproduction = Annotated[float, Field(ge=0.1, le=10)]
Level = Annotated[float, Field(ge=0.1, le=3)]
Positive = Annotated[float, Field(ge=0.01, le=1)]


def described(title: str, unit: str = "", *default: Any) -> Any:
    """`unit` says how `rows` writes the value: "%" is for shares."""
    return Field(*default, title=title, description=unit)


def _later(title: str, unit: str) -> Any:
    """An input that edition 1 lacks. Unset, it is not written, so stored regions stay the same."""
    return Field(None, title=title, description=unit, exclude_if=lambda value: value is None)


class Course(Frozen):
    latent_days: Days = described("Latent period", "days")
    presymptomatic_days: Days = described("Infectious before symptoms", "days")
    symptomatic_days: Days = described("Infectious with symptoms", "days")
    asymptomatic_days: Days = described("Infectious with no symptoms", "days")
    days_to_admission: Days = described("From symptoms to admission", "days")
    days_to_discharge: Days = described("Stay in hospital", "days")
    days_to_death: Days = described("From admission to death", "days")
    symptomatic_share: Fraction = described("Share with symptoms", "%")
    presymptomatic_infectiousness: Relative = described("Infectiousness before symptoms", "×")
    asymptomatic_infectiousness: Relative = described("Infectiousness without symptoms", "×")


class Severity(Frozen):
    admissions_per_illness: Shares = described("Admissions per illness", "%")
    deaths_per_admission: Shares = described("Deaths per admission", "%")
    confirmed_share: Positive = described("Admissions that are confirmed", "%", 1.0)
    high_risk_share: Shares = described("Share at high risk", "%")
    high_risk_multiple: tuple[Annotated[float, Field(ge=1, le=50)], ...] = described(
        "Admissions at high risk, over low", "×"
    )
    counted_illness_share: Shares | None = _later("Of those with symptoms, counted as ill", "%")
    deaths_counted: Literal["all", "in_hospital"] = "all"


class Spread(Frozen):
    reproduction_number: Reproduction = described("Reproduction number")
    reproduction_range: tuple[Reproduction, Reproduction] | None = described(
        "Reproduction number, lowest and highest run", "", None
    )
    share_immune: tuple[Annotated[float, Field(ge=0, le=0.95)], ...] = described(
        "Immune at the start", "%"
    )
    infected_per_100k: Annotated[float, Field(ge=0, le=5000)] = described(
        "Infected at the start", "per 100,000"
    )
    usual_illness: tuple[Annotated[float, Field(gt=0, le=1)], ...] | None = described(
        "Ill in a usual season", "%", None
    )
    infection_level: tuple[Level, Level, Level] | None = _later(
        "Each run's level of infection: low, most likely, high", "×"
    )
    immunity_days: Lasting | None = described("Immunity from infection lasts", "days", None)
    weekly_imports_per_100k: Annotated[float, Field(ge=0, le=1000)] = described(
        "Infections from outside", "a week per 100,000"
    )
    weekly_imports_anywhere: Annotated[float, Field(ge=0, le=100)] = described(
        "Further infections from outside, in a place of any size", "a week", 0.0
    )
    first_imports_share: Annotated[float, Field(gt=0, le=1)] | None = described(
        "Imports on the first day, as a share of that", "%", None
    )


class Vaccine(Frozen):
    doses: Literal[1, 2] = described("Doses in the course")
    measured_against: Literal["infection", "illness", "admission"] = described(
        "Efficacy is against"
    )
    efficacy: Positive = described("Efficacy", "%")
    efficacy_by_age: Shares = described("Efficacy by age", "%")
    against_infection: Fraction | None = described("Efficacy against infection", "%", None)
    against_infection_range: tuple[Relative, Relative, Relative] | None = _later(
        "Each run's efficacy against infection: its middle, within a 95% range", "×"
    )
    milder_spread_range: tuple[Fraction, Fraction] | None = _later(
        "How far a prevented illness spreads like a silent infection: lowest and highest run", "%"
    )
    match: tuple[Relative, Relative, Relative] | None = described(
        "Each run's match: low, most likely, high", "×", None
    )
    still_protected: Annotated[float, Field(ge=0.2, le=1)] | None = described(
        "Still protected when efficacy was measured", "%", None
    )
    first_dose_efficacy: Fraction | None = described(
        "Efficacy of the first of two doses", "%", None
    )
    days_between_doses: Annotated[int, Field(ge=15, le=365)] | None = described(
        "Between doses", "days", None
    )
    waning_days: Lasting | None = described("Protection lasts", "days", None)
    minimum_age_months: Annotated[int, Field(ge=0, le=1200)] = described("Minimum age", "months", 0)


class Campaign(Frozen):
    coverage: Shares = described("Coverage", "%")
    high_risk_coverage: Shares | None = described("Coverage at high risk", "%", None)
    reached_by_month: Annotated[Shares, Field(min_length=1, max_length=12)] | None = described(
        "Share of that reached by each month's end", "%", None
    )
    second_dose_return: Fraction | None = described("Return for a second dose", "%", None)
    weekly_doses_per_100k: Annotated[float, Field(ge=0, le=100_000)] = described(
        "Supply", "doses a week per 100,000"
    )
    first_dose_day: Annotated[int, Field(ge=0, le=1000)] | None = described(
        "First doses", "days after the start", None
    )


class Source(Frozen):
    keys: tuple[Annotated[str, Field(max_length=60)], ...] = Field(max_length=60)
    source: Sentence
    assumed: bool = False  # shown as †: an assumption, or a figure recalled and not rechecked
