"""The page This week: its link, and its boxes."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash.development.base_component import Component

from vaxdash.budget.kept import kept
from vaxdash.reporting.report import Report
from vaxdash.ui.controls import Box
from vaxdash.ui.frame import HOME
from vaxdash.ui.page import Changes, Control, Screen, ViewPage
from vaxdash.ui.region_picker import RegionPick
from vaxdash.week.briefing import Briefing
from vaxdash.week.files import week_report
from vaxdash.week.layout import Layout
from vaxdash.week.view import LONGEST_DECISION, SPECS, View, keep_beds, keeps_beds


class Sentence(Box):
    """A box as wide as its row."""

    def build(self, screen: Screen) -> Component:
        return dmc.TextInput(
            id=self.id("text"),
            value=str(self.shown(screen)["text"]),
            label=self.spec.label,
            placeholder=f"Up to {LONGEST_DECISION} characters. If empty, it is the advice above.",
            error=screen.errors.get(self.key),
            errorProps={"role": "alert"},
            size="xs",
            autoComplete="off",
            className="sentence",
        )


class WeekPage(ViewPage[View]):
    path = HOME
    name = "This week"
    family = "week"
    view = View

    def controls(self, state: View) -> Sequence[Control]:
        region, typed = state.region.id, state.dollars
        dollars = kept(self.service, state.region).dollars if typed is None else typed
        return [
            RegionPick("region", "Region", self.service.regions(also=region), region, list(SPECS)),
            Box("beds", SPECS["beds"], state.beds),
            Box("dollars", SPECS["dollars"], None if dollars is None else round(dollars)),
            Sentence("decision", SPECS["decision"], state.decision),
        ]

    def change(self, state: View, changes: Changes) -> View:
        """Beds are typed once: they go to the store, and so leave the link."""
        changed = super().change(state, changes)
        if "beds" not in changes or "region" in changes or not keeps_beds(self.service, changed):
            return changed
        keep_beds(self.service, changed, changed.given.get("beds"))
        return super().change(changed, {"beds": None})

    def report(self, state: View) -> Report:
        return week_report(Briefing(self.service, state))

    def render(self, state: View, screen: Screen) -> Component:
        briefing = Briefing(self.service, state)
        boxes = {control.key: control.build(screen) for control in self.controls(state)}
        return Layout(briefing, screen, boxes).build()
