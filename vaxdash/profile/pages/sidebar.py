"""The profile's controls."""

from collections.abc import Mapping, Sequence

from dash import html
from dash.development.base_component import Component

from model.profile.parameters import CAMPAIGN_DAYS, CHINA
from model.profile.scenario import BEFORE, DURING, EFFICACIES, MAX_COVERAGE, SPECS
from model.profile.threshold import most
from vaxdash.profile.reports.words import r0_origin
from vaxdash.profile.view import DISEASE, ProfileView
from vaxdash.ui.controls import Box, Options, Pick, Slider
from vaxdash.ui.elements import fold, sidebar_top
from vaxdash.ui.page import Control, Screen
from vaxdash.ui.region_picker import RegionPick

PROGRAMMES = {str(BEFORE): "Before the epidemic", str(DURING): "During it"}
CAMPAIGN = ("campaign_start_day", "campaign_rate")
MORE = ("horizon_days", "initial_infections", "introductions", "major_outbreak_share", "seed")


def profile_controls(view: ProfileView, regions: Mapping[str, str]) -> list[Control]:
    profile, place = view.profile, view.profile.place

    def slider(key: str, lo: float, hi: float, step: float = 0.01, hint: str = "") -> Slider:
        return Slider(key, SPECS[key], getattr(profile, key), lo, hi, step, hint=hint)

    places = {CHINA.id: CHINA.name, **regions}
    r0 = profile.r0 or round(float(view.inputs.r0()), 2)
    origin = f"{'Clear it to use' if profile.r0 else 'This is'} {r0_origin(view)}."
    unused = "Only for results before the epidemic, such as the map."
    return [
        RegionPick("region", "Place", places, place.id, ("revision", "disease")),
        *([Pick("disease", DISEASE.label, DISEASE.options, view.disease)] if view.disease else []),
        *(slider(key, 0, most(key), hint=SPECS[key].help) for key in EFFICACIES),
        slider("protection_years", 0.5, 10, 0.5),
        Options("programme", SPECS["programme"].label, PROGRAMMES, str(profile.programme)),
        slider("campaign_start_day", 0, min(365, profile.horizon_days - CAMPAIGN_DAYS), 1),
        slider("campaign_rate", 0, 0.5, hint=SPECS["campaign_rate"].help),
        slider("coverage", 0, MAX_COVERAGE, hint=unused * (profile.programme == DURING)),
        Slider("r0", SPECS["r0"], r0, 1, 6, 0.01, hint=f"{SPECS['r0'].help} {origin}"),
        slider("distancing", 0, 0.9, hint=SPECS["distancing"].help),
        slider("extra_contacts", 0, 1),
        *(Box(key, SPECS[key], getattr(profile, key)) for key in MORE),
    ]


def sidebar(view: ProfileView, controls: Sequence[Control], screen: Screen) -> list[Component]:
    built = {control.key: control.build(screen) for control in controls}

    def taken(keys: Sequence[str]) -> list[Component]:
        return [built.pop(key) for key in keys]

    if view.is_unasked:
        return [sidebar_top(built["region"])]
    # A campaign's controls stay in view while one of them is to blame for an error.
    hidden = view.profile.programme == BEFORE and screen.errors.keys().isdisjoint(CAMPAIGN)
    touched = not (view.changed().keys() | screen.errors.keys()).isdisjoint(MORE)
    more = fold("More settings", taken(MORE), is_open=touched)
    return [
        sidebar_top(built.pop("region")),
        html.Div(taken(["disease"] if view.disease else []), id="virus"),
        html.H2("How well your vaccine protects", className="group"),
        *taken([*EFFICACIES, "protection_years", "programme"]),
        html.Div(taken(CAMPAIGN), hidden=hidden),
        *built.values(),
        more,
    ]
