"""From a region back to a form, as the starting point of a copy."""

from typing import Any

from model.errors import InputError
from model.local import first_day
from model.local.form import DURATIONS, RATIOS, RELATIVE, CityForm, duration
from model.region import Region
from model.states import FIRST_PENDING, FIRST_RETURNING, FULL, SECOND_PENDING


def form_of(region: Region) -> CityForm:
    """A form that builds the same epidemic. It holds the region's own weekly supply."""
    if region.fitted:
        message = "A form cannot hold fitted states. Edit the region that was fitted, and refit."
        raise InputError({"region": message})
    vaccinated = [
        {
            "group": group.name,
            "one_dose": people[FIRST_PENDING] + people[FIRST_RETURNING],
            "two_doses": people[SECOND_PENDING] + people[FULL],
        }
        for group, people in zip(region.groups, region.first_day_headcount().tolist(), strict=True)
        if any(people[1:])
    ]
    given: dict[str, Any] = {
        "name": "".join(filter(str.isprintable, region.name)).strip() or "Unnamed",
        "population_by_age": region.population_by_age,
        "age_bands": region.age_bands,
        "start_date": region.decision_date,
        "weekly_doses": region.weekly_doses,
        "deliveries": region.deliveries,
        "vaccinated": vaccinated,
        "doses_given": region.doses_given,
        "contacts": region.contacts,
        "provenance": region.provenance,
        **{str(key): series for key, series in region.observed.items()},
    }
    if not region.is_seasonal:
        given |= {
            "start_date": region.start_date,
            "horizon_days": (region.end_date - region.start_date).days + 1,
            "decision_date": region.decision_date,
            "holidays": region.calendar.holidays,
            "school_breaks": region.calendar.school_breaks,
        }
    if region.disease_document:
        shares = first_day.summary(region.first_day_table())["high_risk_share"]
        return CityForm(**given, disease=region.disease_document, high_risk_share=shares)
    disease, rate = region.disease, region.transmission_rate
    return CityForm(
        **given,
        reproduction_number=region.reproduction_number,
        copied_first_day=region.first_day,
        copied_rate_per_number=rate and rate / region.reproduction_number,
        **first_day.summary(region.first_day_table()),
        **{days: duration(getattr(disease, rate)) for days, rate in DURATIONS.items()},
        **{key: getattr(disease, key) for key in (*RELATIVE, *RATIOS)},
    )
