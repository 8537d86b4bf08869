"""What the rollout model's pages share: their link, their sidebar and its buttons."""

from collections.abc import Sequence

from dash.development.base_component import Component

from model.rollout.inputs.scenario import SPECS
from vaxdash.rollout.pages import offers
from vaxdash.rollout.pages.lists import PHASE_MOVES, moved
from vaxdash.rollout.pages.sidebar import scenario_controls, sidebar
from vaxdash.rollout.view import CHOICES, View, offered
from vaxdash.ui.controls import Options
from vaxdash.ui.page import Changes, Control, Screen, ViewPage
from vaxdash.ui.region_picker import RegionPick


def choice(view: View, key: str, style: str = "bare") -> Options:
    options = offered(key, view.scenario.place)
    return Options(key, CHOICES[key].label, options, view.choices[key], style)


class RolloutPage(ViewPage[View]):
    family = "rollout"
    view = View

    def controls(self, state: View) -> Sequence[Control]:
        return [*self._settings(state), *(choice(state, key) for key in CHOICES)]

    def act(self, state: View, action: str, argument: str) -> Changes:
        if action == "reset":
            return dict.fromkeys(SPECS.keys() - {"region"})
        if action == "clear-extra-doses":
            return {"extra_doses": None}
        if action == "newest-revision":
            return offers.with_newest_figures(state.scenario)
        if action in PHASE_MOVES:
            return {"priority": moved(state.scenario, argument, action)}
        return super().act(state, action, argument)

    def sidebar(self, view: View, screen: Screen) -> list[Component]:
        return sidebar(view.scenario, self._settings(view), screen)

    def _settings(self, view: View) -> list[Control]:
        place, names = view.scenario.place, self.service.regions(also=view.scenario.place.id)
        # Dates, supply and pinned plans belong to a place, so another place starts afresh.
        clears = (*SPECS, "revision", "plans", "pair", "outcome", "measure", "analysis")
        region = RegionPick("region", "Region", names, place.id, clears)
        return [region, *scenario_controls(view.scenario)]
