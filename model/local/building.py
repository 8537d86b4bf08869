"""From a form to a region."""

import re
import unicodedata
from datetime import timedelta
from typing import Any

import numpy as np

from model.errors import InputError
from model.local import calendars, first_day, vaccination
from model.local.ages import band_means, by_year
from model.local.contacts import default_contacts, imbalance, regrouped
from model.local.form import DURATIONS, PAPER, RATIOS, RELATIVE, CityForm
from model.local.risk import ADULT_CONDITIONS
from model.region import BUNDLED, MAX_DAYS, Region
from model.rollout.disease import Array
from model.rollout.scenario import Scenario
from model.rollout.states import DEAD
from model.rollout.transmission import computed_reproduction_number

# Austin's own pair is 3% apart: its rate gives 1.24 where the paper says 1.2.
COPIED_RATE_TOLERANCE = 0.05


def build_region(form: CityForm) -> Region:
    """Its id is made from the name and its revision is 1, for whoever stores it to replace."""
    copied = first_day.copied_table(form)
    table = first_day.uninfected_table(form) if copied is None else copied
    observed = {key: getattr(form, key) for key in ("admissions", "beds", "deaths")}
    region = Region.read(
        {
            "id": _slug(form.name),
            "name": form.name,
            "start_date": form.start_date,
            "end_date": form.end_date,
            "decision_date": form.decision_date or form.start_date,
            "weekly_doses": form.weekly_doses,
            "population_by_age": form.population_by_age,
            "age_bands": form.age_bands,
            "reproduction_number": form.reproduction_number,
            "first_day": first_day.as_first_day(table),
            "contacts": {key: matrix.round(6).tolist() for key, matrix in _contacts(form).items()},
            "calendar": _calendar(form),
            "disease": _disease(form),
            "observed": {key: series for key, series in observed.items() if series},
            "deliveries": sorted(form.deliveries or (), key=lambda row: row.date),
        }
    )
    region = region.replace(
        vaccinated=vaccination.already_vaccinated(form, region),
        doses_given=[r for r in vaccination.doses_given(form, region) if r.date >= form.start_date],
    )
    _check_reachable(form, region)
    if copied is None:
        table = first_day.with_infections(form, region)
        region = region.replace(first_day=first_day.as_first_day(table))
        _check_reachable(form, region)
    return _with_copied_rate(form, region)


def form_notes(form: CityForm) -> list[str]:
    """What building this form assumed or left out, to show beside its preview."""
    region, notes = build_region(form), []
    table = region.first_day_table()
    if form.current_infections is None and form.current_weekly_admissions is None:
        source = "the admissions observed around the start date"
        if first_day.admissions_near_start(form) is None:
            source = "Austin's 0.3% in November 2020. Give your own figure, or fit to admissions"
        infected = table[:, first_day.INFECTED].sum()
        notes.append(f"{infected:,} people start infected, going by {source}.")
    if not np.any(form.share_immune):
        notes.append("Nobody starts immune from past infection.")
    if form.prevalences and form.prevalences.keys() & ADULT_CONDITIONS:
        if missing := [name for name in ADULT_CONDITIONS if name not in form.prevalences]:
            notes.append(f"With no prevalence given, these count as zero: {', '.join(missing)}.")
        if form.condition_overlap is None:
            notes.append(
                "The conditions given are taken as independent, so the share with any of them is "
                "an upper bound."
            )
    if all(getattr(form, key) is None for key in RATIOS):
        notes.append("Admission and fatality ratios are those of COVID-19 in 2020.")
    if form.school_breaks is None:
        notes.append("School breaks are those of a typical US year, not the local district's.")
    if form.contacts and _looks_transposed(form):
        notes.append("The contacts balance much better the other way round. Check what a row is.")
    if any(row.date < form.start_date for row in form.doses_given or ()):
        fate = "are left out in favour of" if form.vaccinated else "make up"
        notes.append(f"Doses given before the start date {fate} the people already vaccinated.")
    if early := sum(row.doses for row in region.deliveries if row.date < form.start_date):
        notes.append(f"Plans do not use the {early:,} doses delivered before the start date.")
    if sum(row.first for row in region.doses_given) > table[:, :DEAD].sum():
        notes.append("More first doses are recorded than there are people. The rest are left out.")
    if form.copied_rate_per_number is not None and region.transmission_rate is None:
        notes.append(
            "The copied transmission rate no longer gives this reproduction number, so the rate "
            "has been worked out afresh."
        )
    return notes


def _slug(name: str) -> str:
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    slug = "-".join(re.findall(r"[a-z0-9]+", unaccented.lower()))[:50] or "region"
    return f"{slug}-copy" if slug in BUNDLED else slug


def _as_read(form: CityForm) -> dict[str, Array]:
    flip = form.contact_rows == "contact"
    return {key: np.array(rows).T if flip else np.array(rows) for key, rows in form.contacts or ()}


def _contacts(form: CityForm) -> dict[str, Array]:
    if form.contacts is None:
        return default_contacts(form.population_by_age, form.age_bands)
    bands = form.contact_bands or form.age_bands
    matrices = {
        setting: regrouped(matrix, bands, form.population_by_age, form.age_bands)
        for setting, matrix in _as_read(form).items()
    }
    if max(matrix.round(6).max() for matrix in matrices.values()) > 100:
        raise InputError(
            {"contacts": "These come to over 100 a day with one band. Check the unit."}
        )
    return matrices


def _looks_transposed(form: CityForm) -> bool:
    total, bands = np.sum(list(_as_read(form).values()), 0), form.contact_bands or form.age_bands
    read, flipped = (imbalance(each, bands, form.population_by_age) for each in (total, total.T))
    return read > 1.5 * flipped + 0.01


def _calendar(form: CityForm) -> dict[str, Any]:
    # Past the horizon, as a scenario may run for longer.
    period = form.start_date, form.start_date + timedelta(MAX_DAYS - 1)
    holidays, breaks = form.holidays, form.school_breaks
    return {
        "holidays": calendars.us_holidays(*period) if holidays is None else holidays,
        "school_breaks": calendars.us_school_breaks(*period) if breaks is None else breaks,
    }


def _disease(form: CityForm) -> dict[str, Any]:
    disease = {rate: round(1 / getattr(form, days), 6) for days, rate in DURATIONS.items()}
    disease |= {key: getattr(form, key) for key in RELATIVE}
    for key in RATIOS:
        ratios = getattr(form, key)
        if ratios is None:
            yearly = by_year(getattr(PAPER.disease, key), PAPER.age_bands)
            ratios = band_means(yearly, form.population_by_age, form.age_bands).round(9)
        disease[key] = np.broadcast_to(ratios, len(form.age_bands)).tolist()
    return disease


def _check_reachable(form: CityForm, region: Region) -> None:
    try:
        computed_reproduction_number(Scenario(region=region))
    except InputError:
        causes = {
            "share_immune": np.any(form.share_immune),
            "vaccinated": form.vaccinated,
            "contacts": form.contacts,
        }
        fields = [key for key, given in causes.items() if given] or ["reproduction_number"]
        message = "Too few contacts, susceptible people or infectious days are left for any spread."
        raise InputError(dict.fromkeys(fields, message)) from None


def _with_copied_rate(form: CityForm, region: Region) -> Region:
    rate = round((form.copied_rate_per_number or 0) * form.reproduction_number, 12)
    if not 0 < rate <= 1:
        return region
    paired = region.replace(transmission_rate=rate)
    gap = computed_reproduction_number(Scenario(region=paired)) / form.reproduction_number - 1
    return paired if abs(gap) <= COPIED_RATE_TOLERANCE else region
