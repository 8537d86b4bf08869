"""A scenario's values that are valid alone but not together, or not for its disease."""

from datetime import timedelta

from model.dates import full_date
from model.region import MAX_DAYS, Region
from model.rollout.inputs.keys import Keys
from model.rollout.inputs.starting import first_day_people, scaled_people

MAX_WORK = 2_000_000  # runs x days x steps a day, which bounds time and memory


def conflicts(scenario: Keys, region: Region) -> dict[str, str]:
    first = region.start_date
    problems = {}
    limits = {"end_date": (first + timedelta(13), first + timedelta(MAX_DAYS - 1))}
    if limits["end_date"][0] <= scenario.end_date:
        # A season's earlier doses are given already, so only those to come can change.
        earliest = region.decision_date if region.is_seasonal else first
        limits["rollout_date"] = (earliest, scenario.end_date)
    limits["final_reproduction_date"] = (first + timedelta(1), limits["end_date"][1])
    for key, (lo, hi) in limits.items():
        day = getattr(scenario, key)
        if day is not None and not lo <= day <= hi:
            span = f"{full_date(lo)} to {full_date(hi)}"
            problems[key] = f"{full_date(day)} is outside the period. Give a date from {span}."
    for number, row in enumerate(scenario.extra_doses or (), 1):
        if not region.decision_date <= row.date <= scenario.end_date:
            span = f"{full_date(region.decision_date)} to {full_date(scenario.end_date)}"
            problems["extra_doses"] = f"Row {number} is out of range. Give a date from {span}."
    if scenario.final_reproduction_number is None and scenario.final_reproduction_date is not None:
        problems["final_reproduction_number"] = "Give this too, or clear its date."
    if scenario.final_reproduction_number is not None and scenario.final_reproduction_date is None:
        problems["final_reproduction_date"] = "Give the date too, or clear the final number."
    if scenario.supply == "deliveries" and all(row.date < first for row in region.deliveries):
        problems["supply"] = (
            f"The region has no deliveries from {full_date(first)} on. Add some or use weekly."
        )
    days = (scenario.end_date - first).days + 1
    most = MAX_WORK // max(days * max(scenario.steps_per_day, 2), 1)
    if scenario.runs > most and "end_date" not in problems:
        problems["runs"] = f"With this period and step, give at most {most:,} runs."
    return problems | _disease_conflicts(scenario, region) | _first_day_conflicts(scenario, region)


def _disease_conflicts(scenario: Keys, region: Region) -> dict[str, str]:
    problems = {}
    name = region.document.in_sentence
    if region.document.vaccine.doses == 1 and scenario.dose_policy != "single_dose":
        problems["dose_policy"] = f"The vaccine for {name} is one dose. Give single_dose."
    if scenario.campaign_shift_days and not region.is_seasonal:
        problems["campaign_shift_days"] = (
            f"There is no usual campaign for {name}. Give 0, and move rollout_date."
        )
    if scenario.supply_share is not None and not region.is_seasonal:
        problems["supply_share"] = f"There is no usual demand for {name}. Give weekly_doses."
    elif scenario.supply_share is not None and scenario.supply == "deliveries":
        problems["supply_share"] = "Give this or the region's deliveries, not both."
    if scenario.weekly_imports > region.population:
        problems["weekly_imports"] = f"Give at most the region's {region.population:,} people."
    if season := region.document.season:
        last = max(season.first_date(region.start_date) + timedelta(365), region.end_date)
        if scenario.end_date > last:
            problems["end_date"] = f"One season is modelled. Give a date up to {full_date(last)}."
    return problems


def _first_day_conflicts(scenario: Keys, region: Region) -> dict[str, str]:
    scales = {
        "initial_infections_scale": scenario.initial_infections_scale,
        "initial_immunity_scale": scenario.initial_immunity_scale,
    }
    raised = [key for key, scale in scales.items() if scale > 1]
    if not raised:
        return {}
    if region.fitted:
        people = scaled_people(region.fitted_people(), *scales.values())
    else:
        people = first_day_people(region, *scales.values())
    if people.min() < 0:
        return dict.fromkeys(raised, "This needs more people than a group has. Give less.")
    return {}
