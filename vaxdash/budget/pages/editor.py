"""Controls for a department's own prices and actions. Each writes the link's `prices`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from model.budget.figures import ACTION_SPECS, KINDS, PRICE_SPECS, Rough, Triangle, as_json
from model.budget.menu import Menu
from model.fields import Spec
from vaxdash.ui.controls import Box, Pick, read_typed, show_value, text_box
from vaxdash.ui.elements import field_error
from vaxdash.ui.page import Changes, Control, Parts, Screen
from vaxdash.ui.reuse import reused

ENDS = ("low", "most likely", "high")
MAIN_FIGURES = ("cost", "doses", "extra", "staff_hours")


@dataclass
class RoughBoxes(Control):
    """A figure with its low and high ends, which may be left empty."""

    key: str
    spec: Rough
    value: Triangle

    def parts(self) -> Parts:
        low, likely, high = self.value
        three = (low, likely, high) if low < high else (None, likely, None)
        return {end: show_value(self.spec.each, x) for end, x in zip(ENDS, three, strict=True)}

    def read(self, edited: Parts) -> Changes:
        typed, end = {**self.parts(), **edited}, replace(self.spec.each, optional=True)
        likely = read_typed(self.spec.each, typed["most likely"])
        low, high = (read_typed(end, typed[name]) for name in ("low", "high"))
        three = [likely if x is None else x for x in (low, likely, high)]
        return {self.key: self.spec.convert(three).plain()}

    @reused()
    def build(self, screen: Screen) -> Component:
        boxes = [
            text_box(
                self, end, screen, f"{self.spec.label}, {end}", self.spec.each, placeholder=end
            )
            for end in ENDS
        ]
        parts: list[Component] = [
            html.Div(self.spec.label, className="label"),
            html.Div(boxes, className="inline"),
        ]
        parts += [field_error(screen, self.key), html.P(self.spec.help, className="hint")]
        return html.Div(parts, className="control")


def _control(key: str, spec: Spec, value: Any, assumed: bool) -> Control:
    spec = replace(spec, label=spec.label + " †" * assumed)
    if isinstance(spec, Rough):
        return RoughBoxes(key, spec, value)
    return Box(key, spec, as_json(value))


def action_controls(menu: Menu, name: str, is_own: bool) -> dict[str, Control]:
    """By figure. A control's key is the figure's name in an error."""
    action, found = menu.actions[name], {}
    keys = [*MAIN_FIGURES, "ages", "people", "reach", "most", "lead_days", "weekly"]
    for key in ["name", "unit", *keys] if is_own else keys:
        if key != "people" or action.kind in ("reminder", "school"):
            value, assumed = getattr(action, key), menu.is_assumed(name, key) and not is_own
            found[key] = _control(f"actions.{name}.{key}", ACTION_SPECS[key], value, assumed)
    if is_own:
        found["kind"] = Pick(f"actions.{name}.kind", "Kind of action", KINDS, action.kind)
    return found


def price_controls(menu: Menu, keys: list[str]) -> list[Control]:
    return [
        _control(f"prices.{key}", PRICE_SPECS[key], menu.prices[key], menu.is_assumed(None, key))
        for key in keys
    ]


def edited(menu: Menu, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The menu's changes, with these controls' values. An action set to None is removed."""
    actions = {name: dict(x) for name, x in menu.changes.get("actions", {}).items()}
    prices = dict(menu.changes.get("prices", {}))
    for key, value in changes.items():
        match key.split("."):
            case ["prices", figure]:
                prices[figure] = value
            case ["actions", name, figure]:
                actions.setdefault(name, {})[figure] = as_json(value)
            case ["actions", name] if value is None:
                actions.pop(name, None)
            case ["actions", name]:
                actions[name] = value
    return {"actions": actions, "prices": prices}
