"""The scenario's controls."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash.development.base_component import Component

from model.fields import Choice, Number, Share
from model.region import Region
from model.rollout.doses.vaccine import first_dose_efficacy
from model.rollout.inputs.priority import phases_of, presets, priority_label
from model.rollout.inputs.scenario import SPECS, Scenario
from model.rollout.inputs.usual import has_own_coverage, usual_uptake
from model.rollout.inputs.values import MAX_REPRODUCTION_NUMBER, most_likely
from vaxdash.rollout import assumptions, keys
from vaxdash.rollout.links import changed_values
from vaxdash.rollout.pages.lists import DistancingPeriods, GroupUptake, Phases
from vaxdash.rollout.pages.offers import Exercise, exercises, extra_doses, newer_figures
from vaxdash.ui.controls import Box, Options, Slider, Span
from vaxdash.ui.elements import fold, sidebar_top
from vaxdash.ui.page import Changes, Control, Parts, Screen

_SHORTAGE = ("rollout_date", "priority", "weekly_doses", "wastage", "max_daily_doses", "phases")
_VACCINE = (
    *("first_dose_efficacy", "days_between_doses", "second_dose_return", "dose_timing"),
    *("vaccine_waning_days", "efficacy_against_transmission", "efficacy_against_admission"),
    "extra_contacts",
)
_EPIDEMIC = (
    *("hospital_capacity", "distancing", "infection_waning_days", "weekly_imports"),
    *("final_reproduction_number", "final_reproduction_date"),
    *("initial_infections_scale", "initial_immunity_scale", "end_date"),
)
_DOUBT = ("reproduction_number_range", "matched_chance", "compare_with", "runs", "seed")
SHIFT_DAYS = 56  # either way, on the slider


def _folds(place: Region) -> dict[str, list[str]]:
    """What is folded away, by heading. All other controls are in view."""
    # Another disease's sources fix what its vaccine protects against, so that is rarely changed.
    settled = () if place.document.kind == "paper" else ("protection", "single_dose_efficacy")
    folds: dict[str, tuple[str, ...]] = {
        "Custom order and uptake": ("phases", "minimum_age", "uptake_by_group"),
        "More of the vaccine": (*settled, *_VACCINE, "wastage", "max_daily_doses"),
    }
    if place.is_seasonal:
        folds = {
            "Coverage by age": ("uptake_by_group", "minimum_age"),
            "In a shortage": _SHORTAGE,
            "More of the vaccine": (*settled, *_VACCINE),
        }
    folds |= {"More of the epidemic": _EPIDEMIC, "Doubt and luck": _DOUBT}
    return {title: [x for x in names if keys.applies(x, place)] for title, names in folds.items()}


class _Priority(Options):
    scenario: Scenario

    def read(self, edited: Parts) -> Changes:
        if edited["choice"] == "custom":
            return {self.key: phases_of(self.scenario.priority, self.scenario.place)}
        return super().read(edited)


class _SupplyShare(Slider):
    """At 100% there is no shortage, and the key is not set."""

    def read(self, edited: Parts) -> Changes:
        share = super().read(edited)[self.key]
        return {self.key: None if share == 1 else share}


def _supply_share(scenario: Scenario, hint: str) -> Slider:
    spec, share = keys.spec("supply_share", scenario.place), scenario.supply_share
    return _SupplyShare("supply_share", spec, 1 if share is None else share, 0, 1, 0.01, hint=hint)


def _supply(scenario: Scenario) -> Slider:
    place = scenario.place
    reach = max(2.5 * place.weekly_doses, place.population / 10, 10)
    step = max(10 ** math.floor(math.log10(reach / 100)), 1)
    marks = {}
    if place.stated_weekly_doses is not None:
        marks[place.stated_weekly_doses] = f"{place.stated_weekly_doses:,} stated"
        marks[place.weekly_doses] = f"{place.weekly_doses:,} inferred"
    top = step * math.ceil(reach / step)
    return Slider("weekly_doses", SPECS["weekly_doses"], scenario.weekly_doses, 0, top, step, marks)


def _hints(scenario: Scenario) -> dict[str, str]:
    place, hints = scenario.place, {}
    if scenario.protection == "hybrid":
        hints["protection"] = f"It now {assumptions.protection_text(scenario)}."
    if place.document.kind != "paper":
        meaning = assumptions.efficacy_meaning(scenario)
        hints["efficacy"] = f"{meaning[0].upper()}{meaning[1:]}."
    if place.is_seasonal:
        usual = usual_uptake(place)
        own = "Local records point to" if has_own_coverage(place) else "It is usually"
        hints["uptake"] = f"All ages, by the season's end. {own} {usual:.0%}."
        if scenario.supply_share is not None and scenario.supply_share < 1:
            hints["uptake"] = "Those who want a dose. With this supply, fewer get one."
        hints["campaign_shift_days"] = "Later than usual, or earlier if negative."
        hints["reproduction_number"] = "How fast the virus spreads, at its height."
        hints["weekly_doses"] = "A steady supply, if Supply is at 100%. Unused doses are kept."
        hints["supply_share"] = (
            "Cut it to see a shortage."
            if scenario.supply_share is None
            else "Of each week's usual demand."
        )
    if scenario.reproduction_number_range:
        hints["reproduction_number"] = "The range below is used instead."
    elif place.fitted:
        counts = place.observed.get("admissions")
        source = "Estimates from the state" if counts and counts.estimated else "Local counts"
        fitted = f"{source} point to {place.reproduction_number:.2f}."
        hints["reproduction_number"] = f"How fast the virus spreads now. {fitted}"
    elif span := assumptions.reproduction_range(scenario):
        hints["reproduction_number"] = f"It varies between simulations, from {span}."
    return hints


def scenario_controls(scenario: Scenario) -> list[Control]:
    place, hints = scenario.place, _hints(scenario)

    def slider(key: str, *ends: Any) -> Slider:
        spec, value = keys.spec(key, place), getattr(scenario, key)
        return Slider(key, spec, value, *ends, hint=hints.get(key, ""))

    def share(key: str) -> Slider:
        spec, value = Share(keys.label(key, place), SPECS[key].help), getattr(scenario, key)
        return Slider(key, spec, most_likely(value), 0, 1, 0.01, hint=hints.get(key, ""))

    def options(key: str, style: str = "row", hint: str = "") -> Options:
        spec = SPECS[key]
        assert isinstance(spec, Choice)
        return Options(key, spec.label, spec.options, getattr(scenario, key), style, hint)

    custom = not isinstance(scenario.priority, str)
    chosen = "custom" if custom else str(scenario.priority)
    orders = presets(place) | {chosen: priority_label(scenario.priority)}
    priority = _Priority("priority", keys.label("priority", place), orders, chosen, "column")
    priority.scenario = scenario
    supply = Options(
        "supply",
        "Supply follows",
        {"weekly": "The slider", "deliveries": "Deliveries"},
        scenario.supply,
    )
    first = place.decision_date if place.is_seasonal else place.start_date
    first_dose, span = scenario.first_dose_efficacy, "reproduction_number_range"
    usual_first = (
        f"If not set, {first_dose_efficacy(scenario):.0%}: it follows the efficacy of two."
    )
    controls: list[Control] = [
        *([Exercise(scenario)] if exercises(place) else []),
        slider("campaign_shift_days", -SHIFT_DAYS, SHIFT_DAYS, 7),
        slider("rollout_date", first, scenario.end_date, 1),
        share("uptake"),
        replace(_supply(scenario), hint=hints.get("weekly_doses", "")),
        *([_supply_share(scenario, hints.get("supply_share", ""))] * (scenario.supply == "weekly")),
        *([supply] if place.deliveries else []),
        priority,
        options("dose_policy", "column"),
        options("protection", hint=hints.get("protection", "")),
        share("efficacy"),
        share("single_dose_efficacy"),
        slider("reproduction_number", 0.5, 3, 0.01),
        Box(
            "first_dose_efficacy",
            Share(SPECS["first_dose_efficacy"].label, "", optional=True),
            None if first_dose is None else most_likely(first_dose),
            hint=usual_first if first_dose is None else "Clear it to follow the efficacy of two.",
        ),
        options("dose_timing", "column", SPECS["dose_timing"].help),
        options("compare_with", hint=SPECS["compare_with"].help),
        *(Phases(scenario), GroupUptake(scenario), DistancingPeriods(scenario)),
        Span(
            span, SPECS[span], Number("", "", 0, MAX_REPRODUCTION_NUMBER), getattr(scenario, span)
        ),
        Options(
            "matched_chance",
            SPECS["matched_chance"].label,
            {"false": "Off", "true": "On"},
            str(scenario.matched_chance).lower(),
            hint=SPECS["matched_chance"].help,
        ),
    ]
    made = {control.key for control in controls}
    plain = (key for names in _folds(place).values() for key in names if key not in made)
    controls += [Box(key, SPECS[key], getattr(scenario, key)) for key in plain]
    return [control for control in controls if keys.applies(control.key, place)]


def sidebar(scenario: Scenario, controls: Sequence[Control], screen: Screen) -> list[Component]:
    built = {control.key: control.build(screen) for control in controls}
    changed = set(changed_values(scenario)) | screen.errors.keys()
    if not isinstance(scenario.priority, str):
        changed.add("phases")
    folds = [
        fold(title, [built.pop(key) for key in names], is_open=bool(changed & set(names)))
        for title, names in _folds(scenario.place).items()
    ]
    top = [sidebar_top(built.pop("region")), newer_figures(scenario.place), extra_doses(scenario)]
    return [*top, *built.values(), *folds]
