"""A study's controls."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from model.agents.study import PACE_LABELS, SPECS, WINTER_LABELS, Study
from model.rollout.inputs.scenario import SUPPLY_LABELS
from vaxdash.agents.reports.words import WINTER_WORDS
from vaxdash.ui.controls import Box, Options, Slider
from vaxdash.ui.elements import aria, fold, sidebar_top
from vaxdash.ui.page import Control, Screen
from vaxdash.ui.region_picker import RegionPick

FOLDED = ("accumulation", "errand_group_size", "seed")


def study_controls(study: Study, regions: Mapping[str, str]) -> list[Control]:
    def options(key: str, labels: Mapping[str, str], hint: str = "") -> Options:
        value = str(getattr(study, key)).lower()
        style = "column" if key == "supply" else "row"
        return Options(key, SPECS[key].label, labels, value, style, hint)

    def slider(key: str, lo: object, hi: object, step: float, hint: str = "") -> Slider:
        return Slider(key, SPECS[key], getattr(study, key), lo, hi, step, hint=hint)

    def box(key: str) -> Box:
        return Box(key, SPECS[key], getattr(study, key))

    step = 10 ** math.floor(math.log10(max(study.population / 1000, 1)))
    most_doses = step * math.ceil(study.population / 10 / step)
    supply_hint = "" if study.place else "The mean of 198 days of deliveries."
    supply: list[Control] = [slider("weekly_doses", 0, most_doses, step, supply_hint)]
    if study.place and study.place.deliveries:
        supply = [options("supply", SUPPLY_LABELS), *supply * (study.supply == "weekly")]
    controls = [
        RegionPick("region", "Region", regions, study.region, (*SPECS, "revision")),
        options("winter", WINTER_LABELS, WINTER_WORDS[study.winter])
        if study.winter
        else slider("reproduction_number", 0.5, 3, 0.01),
        slider("rollout_date", *study.rollout_dates, 1),
        slider("uptake", 0, 1, 0.01),
        *supply,
        options("pace", PACE_LABELS, SPECS["pace"].help),
        *(box("agents"), box("replicates")),
        options("accumulation", {"true": "Yes", "false": "No"}, SPECS["accumulation"].help),
        *(box("errand_group_size"), box("seed")),
    ]
    if not study.is_seasonal:
        return controls
    coverage = replace(SPECS["uptake"], label="Coverage")
    controls[3] = Slider("uptake", coverage, study.uptake, 0, 1, 0.01)
    return [
        each for each in controls if each.key not in ("reproduction_number", "rollout_date", "pace")
    ]


def sidebar(study: Study, controls: Sequence[Control], screen: Screen, locked: bool) -> Component:
    """`locked` while a run is going: a change would hide it, and its Cancel button."""
    built = {control.key: control.build(screen) for control in controls}
    usual = Study(region=study.place or study.region)
    changed = any(getattr(study, x) != getattr(usual, x) or x in screen.errors for x in FOLDED)
    more = fold("More of the model", [built.pop(key) for key in FOLDED], is_open=changed)
    heading = sidebar_top(built.pop("region"))
    return html.Fieldset(
        [heading, *built.values(), more], disabled=locked, className="study", **aria(label="Study")
    )
