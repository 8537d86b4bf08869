"""The course of an infection, and what it implies for transmission."""

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.errors import InputError
from model.region import Disease, Region
from model.states import SUSCEPTIBLE


def competing_rates(share: Array, severe_rate: float, mild_rate: float) -> Array:
    """Rates of a severe and a mild exit, on a new last axis, such that `share` leave severely."""
    weight = mild_rate * share / (severe_rate + (mild_rate - severe_rate) * share)
    return np.stack([weight * severe_rate, (1 - weight) * mild_rate], axis=-1)


def symptomatic_exit_rates(region: Region, admission_risk: Array) -> Array:
    """[group, vaccine state, (admission, recovery)], given each state's relative risk."""
    disease = region.disease
    ratios = np.stack([disease.admission_ratio_high_risk, disease.admission_ratio_low_risk], axis=1)
    share = np.outer(ratios, admission_risk)
    return competing_rates(share, disease.admission_rate, disease.symptomatic_recovery_rate)


def hospital_exit_rates(region: Region) -> Array:
    """[group, (death, discharge)]."""
    disease = region.disease
    share = np.repeat(disease.hospital_fatality_ratio, 2)
    return competing_rates(share, disease.hospital_death_rate, disease.discharge_rate)


def peak_infectiousness(disease: Disease) -> float:
    """An upper bound on the mean infectiousness of people infected together, at any later time."""
    slowest = min(disease.symptomatic_recovery_rate, disease.admission_rate)
    rates = (disease.latent_exit_rate, disease.asymptomatic_recovery_rate)
    step = 0.1 / max(*rates, disease.symptom_onset_rate, slowest)
    exposed, silent, early, ill, peak = 1.0, 0.0, 0.0, 0.0, 0.0
    while True:
        leaving = exposed * disease.latent_exit_rate * step
        onset = early * disease.symptom_onset_rate * step
        exposed -= leaving
        silent += leaving * (1 - disease.symptomatic_share) - silent * rates[1] * step
        early += leaving * disease.symptomatic_share - onset
        ill += onset - ill * slowest * step
        now = (
            silent * disease.asymptomatic_infectiousness
            + early * disease.presymptomatic_infectiousness
            + ill
        )
        peak = max(peak, now)
        if exposed + silent + early + ill < 0.2:
            return peak


def school_week_contacts(region: Region) -> Array:
    """Daily contacts over five school days and a weekend, times each row's susceptibility."""
    contacts = region.contacts
    week = np.add(contacts.home, contacts.other) + 5 / 7 * np.add(contacts.school, contacts.work)
    return np.asarray(week * susceptibility(region))


def susceptibility(region: Region) -> Array:
    """[band, 1], the relative risk of infection at a contact."""
    return region.by_band(region.document.susceptibility)[:, None]


def growth_rate(disease: Disease, reproduction_number: Array) -> Array:
    """The daily growth of infections, from the Euler-Lotka equation. Never below zero."""
    rate, share = np.linspace(0, 3, 601), disease.symptomatic_share
    silent = disease.asymptomatic_infectiousness / (disease.asymptomatic_recovery_rate + rate)
    ill = disease.symptom_onset_rate / (disease.symptomatic_recovery_rate + rate)
    shown = (disease.presymptomatic_infectiousness + ill) / (disease.symptom_onset_rate + rate)
    discounted = ((1 - share) * silent + share * shown) / (disease.latent_exit_rate + rate)
    return np.asarray(np.interp(reproduction_number, discounted[0] / discounted, rate))


def reproduction_per_unit_rate(region: Region, people: NDArray[np.int64]) -> float:
    """The reproduction number in a school week at a transmission rate of 1.

    It is the largest eigenvalue of the next-generation matrix, with the immunity in `people`.
    """
    disease, week = region.disease, school_week_contacts(region)
    days_ill = 1 / symptomatic_exit_rates(region, np.ones(1)).sum(axis=(1, 2))
    silent = disease.asymptomatic_infectiousness / disease.asymptomatic_recovery_rate
    early = disease.presymptomatic_infectiousness / disease.symptom_onset_rate
    share = disease.symptomatic_share
    infectious_days = (1 - share) * silent + share * (early + days_ill)
    band = [group.band for group in region.groups]
    size = np.maximum(region.regroup(region.age_bands), 1)[band]
    matrix = people[:, [SUSCEPTIBLE]] * week[np.ix_(band, band)] * infectious_days / size
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def rate_per_reproduction_number(region: Region) -> float:
    """The transmission rate that stands for a reproduction number of 1 in this region."""
    if region.transmission_rate is not None:
        return region.transmission_rate / region.reproduction_number
    per_unit = reproduction_per_unit_rate(region, region.first_day_table())
    if per_unit < 1:
        message = "Too few contacts or susceptible people to reach any reproduction number."
        raise InputError({"region": message})
    return round(1 / per_unit, 12)  # rounded, as linear algebra libraries differ in the last digit


def counted_illness(region: Region, severity: Array) -> Array:
    """[run, band], the share of those with symptoms who count as ill.

    Where the disease gives one, it moves with each run's severity, so that a run keeps the
    published illnesses for each admission whatever its level of infection.
    """
    shares = region.document.severity.counted_illness_share
    if shares is None:
        return np.ones((len(severity), len(region.age_bands)))
    return np.minimum(np.outer(severity, region.by_band(shares)), 1)
