"""Pinning, naming and removing plans."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from model.errors import InputError, quoted
from model.fields import Spec
from model.rollout.inputs.scenario import Scenario
from vaxdash.reporting.charts.base import SERIES
from vaxdash.rollout.links import short_values
from vaxdash.rollout.pins import MAX_PINS, PLAN_KEYS, Pin, free_colour, read_name, suggested_name
from vaxdash.rollout.view import View
from vaxdash.ui.controls import text_box
from vaxdash.ui.elements import action, aria, data, field_error
from vaxdash.ui.page import Changes, Control, Parts, Screen


def _as_changes(pins: Sequence[Pin]) -> dict[str, Any]:
    return {"plans": [pin.to_dict() for pin in pins]}


def pinned(view: View, scenario: Scenario, name: str) -> Changes:
    pins = view.pins
    try:
        if same := [pin.name for pin in pins if pin.scenario == scenario]:
            raise ValueError(f"This plan is already pinned, as {quoted(same[0])}. Change it first.")
        if len(pins) == MAX_PINS:
            raise ValueError(f"At most {MAX_PINS} plans can be pinned. Remove one first.")
        name = read_name(name.strip() or suggested_name(scenario, pins), [p.name for p in pins])
    except ValueError as error:
        raise InputError({"names": str(error)}) from None
    return _as_changes([*pins, Pin(name, free_colour(pins), scenario)])


def unpinned(view: View, colour: str) -> Changes:
    return _as_changes([pin for pin in view.pins if str(pin.colour) != colour])


def loaded(view: View, colour: str) -> Changes:
    """Put a pinned plan's settings on the sliders."""
    found = [short_values(pin.scenario) for pin in view.pins if str(pin.colour) == colour]
    return {key: values[key] for values in found for key in PLAN_KEYS}


@dataclass
class PinList(Control):
    view: View
    key = "names"

    def parts(self) -> Parts:
        return {str(pin.colour): pin.name for pin in self.view.pins}

    def read(self, edited: Parts) -> Changes:
        pins: list[Pin] = []
        for pin in self.view.pins:
            typed = edited.get(str(pin.colour), pin.name)
            pins.append(pin._replace(name=read_name(typed, [each.name for each in pins])))
        renamed = {old.name: new.name for old, new in zip(self.view.pins, pins, strict=True)}
        return _as_changes(pins) | {"pair": [renamed.get(name, name) for name in self.view.pair]}

    def build(self, screen: Screen) -> Component:
        items = [
            html.Li(
                [
                    text_box(self, str(colour), screen, f"Name of plan {at}", Spec("", "")),
                    action("Load", "load", str(colour), kind="quiet", **aria(label=f"Load {name}")),
                    action(
                        "Save", "save-plan", str(colour), kind="quiet", **aria(label=f"Save {name}")
                    ),
                    action("×", "unpin", str(colour), kind="icon", **aria(label=f"Remove {name}")),
                ],
                style={"borderColor": SERIES[colour].colour},
            )
            for at, (name, colour, _) in enumerate(self.view.pins, 1)
        ]
        name_box = dmc.TextInput(
            id="new-name",
            size="xs",
            placeholder=suggested_name(self.view.scenario, self.view.pins),
            autoComplete="off",
            **aria(label="Name for this plan"),
        )
        hint = (
            f"Set the sliders, pin the plan, then change them and pin another, up to {MAX_PINS}. "
            "The epidemic is shared by all."
        )
        return html.Section(
            [
                html.Div(
                    [
                        name_box,
                        action("Pin this plan", "pin", kind="primary", **data(text="new-name")),
                        html.P(hint, className="hint"),
                    ],
                    className="pin",
                ),
                html.Ul(items, className="pins"),
                field_error(screen, self.key),
            ],
            className="card whole",
            **aria(label="Pinned plans"),
        )
