"""The form's keys for the course and severity of COVID-19 as in 2020."""

from typing import Annotated

from model.fields import Number, Share
from model.local import specs
from model.local import values as v
from model.region import BUNDLED, Frozen, bundled_region

PAPER = bundled_region(BUNDLED[0])


def duration(rate: float) -> float:
    return round(1 / rate, 8)


class Course2020(Frozen):
    """Any other disease has these in its document."""

    latent_days: Annotated[
        float, specs.days("Infected, not yet infectious", "The mean time from infection.")
    ] = duration(PAPER.disease.latent_exit_rate)
    presymptomatic_days: Annotated[
        float, specs.days("Infectious before symptoms", "The mean, for those who get symptoms.")
    ] = duration(PAPER.disease.symptom_onset_rate)
    asymptomatic_days: Annotated[
        float, specs.days("Infectious without symptoms", "The mean, for those who never get any.")
    ] = duration(PAPER.disease.asymptomatic_recovery_rate)
    symptomatic_days: Annotated[
        float, specs.days("Infectious with symptoms", "The mean, where almost nobody is admitted.")
    ] = duration(PAPER.disease.symptomatic_recovery_rate)
    days_to_admission: Annotated[
        float,
        specs.days("From symptoms to admission", "The mean, where almost everyone is admitted."),
    ] = duration(PAPER.disease.admission_rate)
    days_to_discharge: Annotated[
        float,
        specs.days("From admission to discharge", "The mean, where almost everyone survives."),
    ] = duration(PAPER.disease.discharge_rate)
    days_to_death: Annotated[
        float, specs.days("From admission to death", "The mean, where almost nobody survives.")
    ] = duration(PAPER.disease.hospital_death_rate)
    symptomatic_share: Annotated[
        float, Share("Share with symptoms", "Of infections in unvaccinated people.")
    ] = PAPER.disease.symptomatic_share
    asymptomatic_infectiousness: Annotated[
        float,
        Number("Infectiousness without symptoms", "Relative to having them.", 0, 5, unit="×"),
    ] = PAPER.disease.asymptomatic_infectiousness
    presymptomatic_infectiousness: Annotated[
        float,
        Number("Infectiousness before symptoms", "Relative to having them.", 0, 5, unit="×"),
    ] = PAPER.disease.presymptomatic_infectiousness
    admission_ratio_high_risk: Annotated[
        v.ByBand | None,
        specs.by_band("Admitted, high risk", "Of cases with symptoms. If empty, COVID-19 in 2020."),
    ] = None
    admission_ratio_low_risk: Annotated[
        v.ByBand | None,
        specs.by_band("Admitted, low risk", "Of cases with symptoms. If empty, COVID-19 in 2020."),
    ] = None
    hospital_fatality_ratio: Annotated[
        v.ByBand | None,
        specs.by_band("Deaths in hospital", "Of those admitted. If empty, COVID-19 in 2020."),
    ] = None
