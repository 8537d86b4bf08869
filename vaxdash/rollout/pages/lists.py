"""Controls for the scenario's lists: phases, uptake by group and distancing periods."""

from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from model.errors import InputError
from model.fields import Day, Share, Spec
from model.rollout.inputs.priority import Phase, phases_of
from model.rollout.inputs.scenario import SPECS, Scenario
from model.rollout.inputs.values import MAX_PERIODS
from vaxdash.rollout import keys
from vaxdash.ui.controls import read_typed, show_value, text_box
from vaxdash.ui.elements import action, aria, field_error
from vaxdash.ui.page import Changes, Control, Parts, Screen
from vaxdash.ui.reuse import reused

_DAY, _SHARE = Day("", "", optional=True), Share("", "", optional=True)
PHASE_MOVES = {
    "earlier": ("↑", "Move {} earlier"),
    "later": ("↓", "Move {} later"),
    "join": ("+", "Join {} to the phase above"),
}


def _read(spec: Spec, typed: str | float, where: str) -> Any:
    try:
        return read_typed(spec, typed)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None


def moved(scenario: Scenario, group: str, move: str) -> list[Phase]:
    """The phases after one move. A group that shares its phase first steps out of it."""
    phases = phases_of(scenario.priority, scenario.place)
    at = next((at for at, phase in enumerate(phases) if group in phase.groups), None)
    if at is None:
        raise InputError({"phases": "There is no such group."})
    own = phases.pop(at)
    others = tuple(name for name in own.groups if name != group)
    if others:
        phases.insert(at, own.model_copy(update={"groups": others}))
    alone = own.model_copy(update={"groups": (group,)})
    if move == "join" and at > 0:
        above = phases[at - 1]
        phases[at - 1] = above.model_copy(update={"groups": (*above.groups, group)})
    elif move == "later":
        phases.insert(at + 1, alone)
    else:
        phases.insert(at if others else max(at - 1, 0), alone)
    return phases


@dataclass
class Phases(Control):
    scenario: Scenario
    key = "phases"

    @property
    def phases(self) -> list[Phase]:
        return phases_of(self.scenario.priority, self.scenario.place)

    def parts(self) -> Parts:
        return {str(at): show_value(_DAY, p.earliest_date) for at, p in enumerate(self.phases)}

    def read(self, edited: Parts) -> Changes:
        typed = {**self.parts(), **edited}
        phases = [
            Phase(groups=phase.groups, earliest_date=_read(_DAY, typed[str(at)], f"Phase {at + 1}"))
            for at, phase in enumerate(self.phases)
        ]
        return {} if phases == self.phases else {"priority": phases}

    @reused(lambda x: (x.phases, x.scenario.place.age_bands))
    def build(self, screen: Screen) -> Component:
        shown = self.shown(screen)
        labels = {group.name: group.label for group in self.scenario.place.groups}
        phases, items = self.phases, []
        for at, phase in enumerate(phases):
            alone = len(phase.groups) == 1
            stuck = {"earlier": alone and not at, "later": alone and phase is phases[-1]}
            stuck["join"] = not at
            rows = [
                html.Div(
                    [html.Span(labels[name])]
                    + [
                        action(
                            sign,
                            move,
                            name,
                            kind="icon",
                            title=words.format(labels[name]),
                            **aria(label=words.format(labels[name])),
                            **aria(disabled=str(stuck[move]).lower()),
                        )
                        for move, (sign, words) in PHASE_MOVES.items()
                    ],
                    className="member",
                )
                for name in phase.groups
            ]
            name = f"Phase {at + 1}, earliest date"
            opens = text_box(self, str(at), screen, name, _DAY, shown, placeholder="from any date")
            items.append(html.Li([html.Div(rows), opens]))
        hint = (
            "Arrows move a group; + joins it to the phase above. Before a phase's earliest date, "
            "its doses go to later phases."
        )
        return html.Div(
            [
                html.P(hint, className="hint"),
                html.Ol(items, className="phases"),
                field_error(screen, self.key),
            ],
            className="control",
        )


@dataclass
class GroupUptake(Control):
    scenario: Scenario
    key = "uptake_by_group"

    def parts(self) -> Parts:
        given = self.scenario.uptake_by_group or {}
        return {g.name: show_value(_SHARE, given.get(g.name)) for g in self.scenario.place.groups}

    def read(self, edited: Parts) -> Changes:
        shares = {name: _read(_SHARE, x, name) for name, x in {**self.parts(), **edited}.items()}
        return {self.key: {name: x for name, x in shares.items() if x is not None}}

    @reused(lambda x: (x.parts(), x.scenario.place.is_seasonal))
    def build(self, screen: Screen) -> Component:
        place, shown = self.scenario.place, self.shown(screen)
        cells: list[Component] = []
        for group in place.groups:
            if group.high_risk:
                cells.append(html.Span(group.band_name.replace("-", "–")))
            name, part = f"{keys.label('uptake', place)}, {group.label}", group.name
            cells.append(text_box(self, part, screen, name, _SHARE, shown, placeholder="as above"))
        heads = [html.Span(text, className="hint") for text in ("Age", "High risk", "Low risk")]
        return html.Div(
            [
                html.Div(keys.label(self.key, place), className="label"),
                html.Div([*heads, *cells], className="cells groups"),
                field_error(screen, self.key),
            ],
            className="control",
        )


@dataclass
class DistancingPeriods(Control):
    """A row for each period, and an empty one for the next."""

    scenario: Scenario
    key = "distancing"
    columns = (("start", "From", _DAY), ("end", "To", _DAY), ("reduction", "Cut", _SHARE))

    @property
    def rows(self) -> range:
        return range(min(len(self.scenario.distancing or ()) + 1, MAX_PERIODS))

    def parts(self) -> Parts:
        periods = [*map(dict, self.scenario.distancing or ()), {}]
        return {
            f"{name} {at}": show_value(spec, periods[at].get(name))
            for at in self.rows
            for name, _, spec in self.columns
        }

    def read(self, edited: Parts) -> Changes:
        typed, periods = {**self.parts(), **edited}, []
        for at in self.rows:
            period = {
                name: _read(spec, typed[f"{name} {at}"], f"Period {at + 1}, {label.lower()}")
                for name, label, spec in self.columns
            }
            if None not in period.values():
                periods.append(period)
            elif any(x is not None for x in period.values()):
                raise ValueError(f"Fill in all three boxes of period {at + 1}, or clear them.")
        return {self.key: periods}

    @reused(lambda x: x.parts())
    def build(self, screen: Screen) -> Component:
        heads = [html.Span(label, className="hint") for _, label, _ in self.columns]
        cells = [
            text_box(self, f"{name} {at}", screen, f"Distancing {at + 1}, {label.lower()}", spec)
            for at in self.rows
            for name, label, spec in self.columns
        ]
        return html.Div(
            [
                html.Div(SPECS[self.key].label, className="label"),
                html.Div([*heads, *cells], className="cells periods"),
                field_error(screen, self.key),
                html.P(f"{SPECS[self.key].help} Dates as 15 Jan 2021.", className="hint"),
            ],
            className="control",
        )
