"""The settings beside every tab."""

import math
from collections.abc import Mapping, Sequence

from dash.development.base_component import Component

from model.fields import Choice
from model.targeting.strategies import Rule
from vaxdash.targeting.reports.words import efficacy_words, order_words
from vaxdash.targeting.view import CALIFORNIA, LINK_SPECS, TargetingView
from vaxdash.ui.controls import Options, Slider
from vaxdash.ui.elements import fold, sidebar_top
from vaxdash.ui.page import Control, Screen
from vaxdash.ui.region_picker import RegionPick

SETTINGS = ("vaccinated", "efficacy", "strategy", "outcome", "rank", "use_race", "weighting")
# These describe one place, so another place starts without them.
_LOCAL = ("revision", "vaccinated", "groups", "areas", "past_deaths", "past_days", "use_fit")


def choice(view: TargetingView, key: str, style: str = "row", hint: str = "") -> Options:
    spec = LINK_SPECS[key]
    options = spec.options if isinstance(spec, Choice) else {"true": "Allowed", "false": "Never"}
    return Options(key, spec.label, options, str(view[key]).lower(), style, hint)


def settings(view: TargetingView, regions: Mapping[str, str]) -> list[Control]:
    population = max(view.place.reachable, 1)
    step = 10 ** max(math.floor(math.log10(population / 100)), 0)
    names = {CALIFORNIA: "California, 2020", **regions}
    who = "not yet vaccinated" if view.some_are_vaccinated else "people"
    share = f"That is {view.doses / population:.0%} of the {view.place.reachable:,} {who}."

    def slider(key: str, top: float, step: float, hint: str) -> Slider:
        return Slider(key, LINK_SPECS[key], view[key], 0, top, step, hint=hint)

    return [
        RegionPick("region", "Region", names, view["region"], (*_LOCAL, "efficacy", "upload")),
        slider("vaccinated", step * math.ceil(population / step), step, share),
        slider("efficacy", 1, 0.01, efficacy_words(view)),
        choice(view, "strategy", "column", order_words(view)),
        choice(view, "outcome", hint="DALYs and QALYs both count years of health."),
        *(
            choice(view, key, hint=LINK_SPECS[key].help)
            for key in ("rank", "use_race", "weighting")
        ),
    ]


def sidebar(view: TargetingView, controls: Sequence[Control], screen: Screen) -> list[Component]:
    region, *main, rank, race, weighting = (control.build(screen) for control in controls)
    is_changed = Rule(*(view[key] for key in Rule._fields)) != Rule()
    return [
        sidebar_top(region),
        *main,
        fold("How people are ranked", [rank, race, weighting], is_open=is_changed),
    ]
