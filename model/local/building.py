"""From a form to a region."""

from datetime import timedelta
from typing import Any

import numpy as np

from model import calendars
from model.ages import Array, band_means, by_year
from model.contacts import default_contacts, regrouped
from model.errors import InputError
from model.local import first_day, vaccination
from model.local.form import DURATIONS, PAPER, RATIOS, RELATIVE, CityForm
from model.local.notes import notes_on
from model.local.risk import high_risk_shares
from model.local.surveillance import Estimated, estimate_admissions
from model.places import new_region, usual_supply
from model.region import MAX_DAYS, Region
from model.rollout.epidemic.transmission import computed_reproduction_number
from model.rollout.inputs.scenario import Scenario

# Austin's own pair is 3% apart: its rate gives 1.24 where the paper says 1.2.
COPIED_RATE_TOLERANCE = 0.05


def build_region(form: CityForm) -> Region:
    """Its id is made from the name and its revision is 1, for whoever stores it to replace."""
    region = _with_disease(form) if form.disease else _as_in_2020(form)
    estimated = None if form.admissions else _estimated(form, region)
    if estimated:
        region = region.replace(observed=region.observed | {"admissions": estimated.admissions})
    codes = form.area.codes if form.area else []
    return region.replace(
        assumed=[*([estimated.method] if estimated else []), *notes_on(form, region)],
        provenance=form.provenance or (),
        fips=next((code if len(codes) == 1 else code[:2] for code in codes), None),
    )


def form_notes(form: CityForm) -> list[str]:
    """What building this form assumed or left out."""
    return list(build_region(form).assumed)


def _place(form: CityForm, **changes: Any) -> Region:
    """The disease's own region, with what the form says of the place, before any doses."""
    shares: Any = form.high_risk_share
    if form.prevalences:
        ages = form.population_by_age, form.age_bands
        usual = by_year(form.document.severity.high_risk_share, form.document.first_ages)
        shares = high_risk_shares(*ages, form.prevalences, form.condition_overlap, usual)
    region = new_region(
        form.name,
        form.document,
        form.population_by_age,
        form.start_date,
        age_bands=form.age_bands,
        high_risk_share=shares,
        contacts={key: matrix.round(6).tolist() for key, matrix in _contacts(form).items()},
    )
    observed = {key: getattr(form, key) for key in ("admissions", "beds", "deaths")}
    supply = usual_supply(form.document, region.population)
    return region.replace(
        **form.period._asdict(),
        weekly_doses=supply if form.weekly_doses is None else form.weekly_doses,
        calendar=_calendar(form),
        observed={key: series for key, series in observed.items() if series},
        deliveries=sorted(form.deliveries or (), key=lambda row: row.date),
        **changes,
    )


def _with_disease(form: CityForm) -> Region:
    region = vaccination.with_doses(form, _place(form))
    _check_reachable(form, region)
    return region


def _as_in_2020(form: CityForm) -> Region:
    copied = first_day.copied_table(form)
    table = first_day.uninfected_table(form) if copied is None else copied
    region = _place(
        form,
        disease_document=None,
        disease=_disease(form),
        reproduction_number=form.reproduction_number,
        first_day=first_day.as_first_day(table),
    )
    region = vaccination.with_doses(form, region)
    _check_reachable(form, region)
    if copied is None:
        table = first_day.with_infections(form, region)
        region = region.replace(first_day=first_day.as_first_day(table))
        _check_reachable(form, region)
    return _with_copied_rate(form, region)


def _estimated(form: CityForm, region: Region) -> Estimated | None:
    document = form.document
    admitted = np.multiply(
        document.severity.admissions_per_illness, document.spread.usual_illness or 1
    )
    return estimate_admissions(
        document.id,
        form.population_by_age,
        by_year(admitted, document.first_ages).tolist(),
        region.start_date,
        form.area,
        form.surveillance,
        form.visit_shares,
    )


def _contacts(form: CityForm) -> dict[str, Array]:
    if form.contacts is None:
        return default_contacts(form.population_by_age, form.age_bands)
    bands = form.contact_bands or form.age_bands
    matrices = {
        setting: regrouped(matrix, bands, form.population_by_age, form.age_bands)
        for setting, matrix in form.contacts_as_read().items()
    }
    if max(matrix.round(6).max() for matrix in matrices.values()) > 100:
        raise InputError(
            {"contacts": "These come to over 100 a day with one band. Check the unit."}
        )
    return matrices


def _calendar(form: CityForm) -> dict[str, Any]:
    # Past the horizon, as a scenario may run for longer.
    period = form.start_date, form.start_date + timedelta(MAX_DAYS - 1)
    holidays, breaks = form.holidays, form.school_breaks
    if form.document.kind != "paper":  # which have days off only if they are given
        return {"holidays": holidays or (), "school_breaks": breaks or ()}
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
        otherwise = "disease" if form.disease else "reproduction_number"
        fields = [key for key, given in causes.items() if given] or [otherwise]
        message = "Too few contacts, susceptible people or infectious days are left for any spread."
        raise InputError(dict.fromkeys(fields, message)) from None


def _with_copied_rate(form: CityForm, region: Region) -> Region:
    rate = round((form.copied_rate_per_number or 0) * form.reproduction_number, 12)
    if not 0 < rate <= 1:
        return region
    paired = region.replace(transmission_rate=rate)
    gap = computed_reproduction_number(Scenario(region=paired)) / form.reproduction_number - 1
    return paired if abs(gap) <= COPIED_RATE_TOLERANCE else region
