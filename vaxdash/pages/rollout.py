"""What the rollout model's pages share: their link, their sidebar and its buttons."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash.development.base_component import Component

from model.rollout.scenario import SPECS
from vaxdash.pages.base import Changes, Control, Page, Screen
from vaxdash.pages.controls import Options, Pick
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
        return [*self._settings(state), *(choice(state, key) for key in CHOICES)]

    def act(self, state: View, action: str, argument: str) -> Changes:
        if action == "reset":
            return dict.fromkeys(SPECS.keys() - {"region"})
        if action in PHASE_MOVES:
            return {"priority": moved(state.scenario, argument, action)}
        return super().act(state, action, argument)

    def sidebar(self, view: View, screen: Screen) -> list[Component]:
        return sidebar(view.scenario, self._settings(view), screen)

    def _settings(self, view: View) -> list[Control]:
        place, names = view.scenario.place, self.service.regions()
        # Dates, supply and pinned plans belong to a place, so another place starts afresh.
        clears = (*SPECS, "revision", "plans", "pair")
        region = Pick("region", "Region", {place.id: place.name} | names, place.id, clears)
        return [region, *scenario_controls(view.scenario)]
