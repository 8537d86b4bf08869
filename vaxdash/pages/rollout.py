"""What the rollout model's pages share: their link, their sidebar and its buttons."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash.development.base_component import Component

from model.rollout.scenario import SPECS
from vaxdash.pages.base import Changes, Control, Page, Screen
from vaxdash.pages.controls import Options
from vaxdash.pages.lists import PHASE_MOVES, moved
from vaxdash.pages.sidebar import scenario_controls, sidebar
from vaxdash.view import CHOICES, View


def choice(view: View, key: str, style: str = "bare") -> Options:
    return Options(key, CHOICES[key].label, CHOICES[key].options, view.choices[key], style)


class RolloutPage(Page[View]):
    family = "rollout"

    def read(self, values: Mapping[str, Any]) -> View:
        return View.read(self.service, values)

    def values(self, state: View) -> dict[str, Any]:
        return state.values()

    def notices(self, state: View) -> Sequence[str]:
        return state.notices

    def controls(self, state: View) -> Sequence[Control]:
        return [*scenario_controls(state.scenario), *(choice(state, key) for key in CHOICES)]

    def act(self, state: View, action: str, argument: str) -> Changes:
        if action == "reset":
            return dict.fromkeys(SPECS.keys() - {"region"})
        if action in PHASE_MOVES:
            return {"priority": moved(state.scenario, argument, action)}
        return super().act(state, action, argument)

    def sidebar(self, view: View, screen: Screen) -> list[Component]:
        return sidebar(view.scenario, scenario_controls(view.scenario), screen)
