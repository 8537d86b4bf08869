"""The scenario that a disease gives when nothing is changed: for a season, its usual campaign."""

from datetime import timedelta
from typing import Any

from model.region import Region
from model.rollout.inputs.usual import usual_uptake

SMALL_TOWN = 20_000  # a smaller place has imports in proportion, or they alone would make a season


def disease_defaults(region: Region) -> dict[str, Any]:
    """Empty for a region that carries no document: `Scenario` itself has those of covid-2020."""
    if (document := region.disease_document) is None:
        return {}
    vaccine, campaign, spread = document.vaccine, document.campaign, document.spread
    anywhere = spread.weekly_imports_anywhere * min(region.population / SMALL_TOWN, 1)
    defaults: dict[str, Any] = {
        "uptake": usual_uptake(region),
        "efficacy": vaccine.efficacy,
        "vaccine_waning_days": vaccine.waning_days,
        "infection_waning_days": spread.immunity_days,
        "weekly_imports": round(
            anywhere + spread.weekly_imports_per_100k * region.population / 1e5, 6
        ),
    }
    if vaccine.doses == 2:
        defaults["days_between_doses"] = vaccine.days_between_doses
        defaults["second_dose_return"] = campaign.second_dose_return
    if document.kind == "paper":
        return defaults
    one_dose = vaccine.doses == 1
    defaults |= {
        "dose_policy": "single_dose" if one_dose else "two_dose",
        "single_dose_efficacy": vaccine.efficacy
        if one_dose
        else vaccine.first_dose_efficacy or 0.0,
        "protection": "infection" if vaccine.against_infection is None else "hybrid",
        "priority": "none" if region.is_seasonal else "ten_phase",
        "dose_timing": "fixed",
        "matched_chance": True,
        "steps_per_day": 1,  # or as many as its stages need
    }
    if campaign.first_dose_day and region.decision_date == region.start_date and not region.fitted:
        first_dose = region.start_date + timedelta(campaign.first_dose_day)
        defaults["rollout_date"] = min(first_dose, region.end_date)
    return defaults
