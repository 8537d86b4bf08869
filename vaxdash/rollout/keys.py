"""Which scenario keys a disease has a use for, and what its users call them."""

from dataclasses import replace

from model.fields import Spec
from model.region import Region
from model.rollout.inputs.scenario import SPECS

# Written in a link even at their defaults, so that its reader can see and edit them.
MAIN_KEYS = (
    *("region", "rollout_date", "uptake", "weekly_doses", "priority", "dose_policy"),
    *("protection", "efficacy", "single_dose_efficacy", "reproduction_number", "runs", "seed"),
)
_SECOND_DOSE_KEYS = (
    *("dose_policy", "single_dose_efficacy", "first_dose_efficacy"),
    *("days_between_doses", "second_dose_return"),
)
_SEASONAL_LABELS = {
    "rollout_date": "No doses until",
    "uptake": "Coverage",
    "uptake_by_group": "Coverage by group",
    "efficacy": "Effectiveness",
    "priority": "Who goes first in a shortage",
    "supply_share": "Supply",
}


def has_two_doses(place: Region) -> bool:
    return place.document.vaccine.doses == 2


def applies(key: str, place: Region) -> bool:
    if key in ("campaign_shift_days", "supply_share"):
        return place.is_seasonal
    if key == "compare_with":
        return place.has_earlier_doses
    return has_two_doses(place) or key not in _SECOND_DOSE_KEYS


def main_keys(place: Region) -> list[str]:
    if not place.is_seasonal:
        return [key for key in MAIN_KEYS if applies(key, place)]
    keys = ("campaign_shift_days" if key == "rollout_date" else key for key in MAIN_KEYS)
    return [key for key in keys if applies(key, place) and key != "protection"]


def label(key: str, place: Region) -> str:
    if key == "reproduction_number" and place.fitted:
        return SPECS[key].label
    if place.is_seasonal and key in _SEASONAL_LABELS:
        return _SEASONAL_LABELS[key]
    return "Efficacy" if key == "efficacy" and not has_two_doses(place) else SPECS[key].label


def spec(key: str, place: Region) -> Spec:
    return replace(SPECS[key], label=label(key, place))
