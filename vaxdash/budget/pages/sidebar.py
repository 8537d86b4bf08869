"""The Budget page's settings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from math import ceil

from dash import html
from dash.development.base_component import Component

from model.budget.figures import SCARCE_PRICES
from model.budget.menu import is_bundled
from model.budget.question import AIMS, COUNTS, usual_dollars
from model.fields import Number
from model.places import is_builtin
from model.rollout.inputs.scenario import SPECS as SCENARIO_SPECS
from vaxdash.budget.pages import editor
from vaxdash.budget.reports.season import SEASON_PRICES
from vaxdash.budget.view import SPECS, WHERE, BudgetView
from vaxdash.ui.controls import Box, Options, Pick, Slider
from vaxdash.ui.elements import action, download_button, fold, sidebar_top, upload_button
from vaxdash.ui.frame import link
from vaxdash.ui.grid import Grid, Rows
from vaxdash.ui.page import Changes, Control, Parts, Screen
from vaxdash.ui.region_picker import RegionPick

STEPS = 100  # of a slider
_UNITS = Number("Units", "", 0, 10**8, whole=True, optional=True)


class HoursSlider(Slider):
    """Its top end means no limit."""

    def parts(self) -> Parts:
        if self.value is None:
            return {"text": "", "slider": self.hi}
        return {"text": f"{self.value:,}", "slider": min(self.value, self.hi)}

    def read(self, edited: Parts) -> Changes:
        at_top = list(edited)[-1] == "slider" and edited["slider"] == self.hi
        return {self.key: None} if at_top else super().read(edited)


def _round(value: float) -> int:
    """A slider's top, which its steps divide."""
    return STEPS * ceil(float(f"{value:.1g}") / STEPS)


class Sidebar:
    def __init__(self, view: BudgetView) -> None:
        self.view, self.question, self.region = view, view.question, view.region
        self.menu = view.question.menu

    @cached_property
    def place(self) -> Control:
        names = self.view.service.regions(also=self.region.id)
        kept = ("aim", "count")
        clears = [*SCENARIO_SPECS, *(key for key in SPECS if key not in kept), "revision", "edit"]
        return RegionPick("region", "Region", names, self.region.id, clears)

    def _hours(self, top: int, label: str) -> Control:
        spec = replace(SPECS["staff_hours"], label=label)
        return HoursSlider(
            "staff_hours",
            spec,
            self.question.staff_hours,
            0,
            top,
            top // STEPS,
            hint="At the far right, or empty, there is no limit.",
        )

    @cached_property
    def main(self) -> list[Control]:
        question, scenario = self.question, self.question.scenario
        if not self.region.is_seasonal:
            return self._scarce()
        top, dollars = _round(5 * usual_dollars(self.region)), question.to_dict()["dollars"]
        first, last = self.region.decision_date, scenario.end_date
        return [
            Slider("dollars", SPECS["dollars"], dollars, 0, top, top // STEPS),
            self._hours(_round(top / 250), "Staff hours"),
            Slider("start", SPECS["start"], question.start, first, last, 1),
            Pick(
                "aim",
                "Aim",
                {key: f"Aim: {text.lower()}" for key, text in AIMS.items()},
                question.aim,
            ),
            Options("count", SPECS["count"].label, COUNTS, question.count, "column"),
            Options("where", SPECS["where"].label, WHERE, "top" if question.focus else "anywhere"),
        ]

    def _scarce(self) -> list[Control]:
        scenario, view = self.question.scenario, self.view
        first, last = self.region.start_date, scenario.end_date - timedelta(1)
        supply = _round(3 * max(self.region.weekly_doses, self.region.population / 100, STEPS))
        dollars = replace(SPECS["dollars"], optional=True, help="To see how far they go.")
        weekly = Slider(
            "weekly_doses",
            SCENARIO_SPECS["weekly_doses"],
            scenario.weekly_doses,
            0,
            supply,
            supply // STEPS,
        )
        return [
            self._hours(_round(supply / 15), "Staff hours a week"),
            Box(
                "dollars", dollars, self.question.to_dict()["dollars"] if view.has_dollars else None
            ),
            Slider(
                "rollout_date",
                SCENARIO_SPECS["rollout_date"],
                scenario.rollout_date,
                first,
                last,
                1,
            ),
            *([weekly] if scenario.supply == "weekly" else []),
            Slider("uptake", SCENARIO_SPECS["uptake"], scenario.uptake, 0, 1, 0.01),
        ]

    def _units(self, key: str, label: str, hint: str) -> Control:
        actions, given = self.menu.choices(self.region), getattr(self.question, key)

        def apply(rows: Rows) -> Changes:
            units = {x.id: row[0] for x, row in zip(actions, rows, strict=True)}
            return {key: {name: n for name, n in units.items() if n is not None} or None}

        rows, names = [[given.get(x.id)] for x in actions], [x.label for x in actions]
        return Grid(key, label, [_UNITS], rows, apply, names, hint=hint)

    @cached_property
    def mixes(self) -> list[Control]:
        if not self.region.is_seasonal:
            return []
        return [
            self._units("fixed", "Fixed", "The mix must have exactly these. Type 0 to forbid one."),
            self._units(
                "mine", "Your mix", "Calls, clinics or visits. It is shown beside the best."
            ),
        ]

    @cached_property
    def figures(self) -> dict[str, Control]:
        if not self.region.is_seasonal:
            return {
                "staff_hours": editor.action_controls(self.menu, "clinic_days", False)[
                    "staff_hours"
                ]
            }
        name, names = self.view.editing, {k: x.name for k, x in self.menu.actions.items()}
        own = editor.action_controls(self.menu, name, not is_bundled(name))
        return {"edit": Pick("edit", "Action to edit", names, name), **own}

    @cached_property
    def prices(self) -> list[Control]:
        keys = SEASON_PRICES if self.region.is_seasonal else list(SCARCE_PRICES)
        return editor.price_controls(self.menu, keys)

    def controls(self) -> list[Control]:
        return [self.place, *self.main, *self.mixes, *self.figures.values(), *self.prices]

    def _keeping(self) -> list[Component]:
        held, name = self.view.kept, self.region.name
        same_prices = held.menu.key == self.menu.key
        buttons = [
            download_button("Download prices", "prices"),
            upload_button("Upload prices", "upload", kind="quiet"),
        ]
        if self.menu.changes:
            buttons.append(action("Use the bundled prices", "bundled", kind="quiet"))
        if is_builtin(self.region.id):
            status: list[str | Component] = [
                "Changes stay in the link. To keep them, make your own region in ",
                link("My city", "city", {}),
                ".",
            ]
        elif same_prices and held.dollars == (
            self.question.dollars if self.view.has_dollars else None
        ):
            status = [
                f"This budget and these prices are kept with {name}."
                if held.dollars is not None or held.menu.changes
                else ""
            ]
        else:
            status = [f"This budget and these prices are not yet kept with {name}."]
            buttons.insert(0, action("Keep with this region", "keep", kind="primary"))
            if held.menu.changes and not same_prices:
                buttons.append(action("Use the kept prices", "kept", kind="quiet"))
        return [html.P(status, id="kept", className="hint"), html.Div(buttons, className="row")]

    def build(self, screen: Screen) -> list[Component]:
        def built(controls: Sequence[Control]) -> list[Component]:
            return [control.build(screen) for control in controls]

        dagger = html.P(
            "† marks an assumption. Three boxes are low, most likely and high; if you know the "
            "figure, clear the outer two.",
            className="hint",
        )
        parts = [sidebar_top(self.place.build(screen)), *built(self.main)]
        figures: list[Component] = [
            html.Div(control.build(screen), className=f"figure-{key}")
            for key, control in self.figures.items()
        ]
        if not self.region.is_seasonal:
            own = fold("Your own costs and pace", [dagger, *built(self.prices), *figures])
            return [*parts, own, html.Div(self._keeping(), className="keeping")]
        buttons = [action("Add an action", "add", kind="quiet")]
        if not is_bundled(self.view.editing):
            buttons.append(action("Remove this action", "remove", kind="quiet"))
        fixed, mine = built(self.mixes)
        return [
            *parts,
            fold(
                "Your own costs and turnout", [dagger, *figures, html.Div(buttons, className="row")]
            ),
            fold("Fix or forbid an action", [fixed]),
            fold("Try your own mix", [mine]),
            fold("Prices of vaccine and illness", built(self.prices)),
            html.Div(self._keeping(), className="keeping"),
        ]
