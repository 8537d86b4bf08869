"""What the sidebar offers in one click: another exercise, newer figures, no extra doses."""

from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from model.places import builtin_region, is_builtin
from model.region import Region
from model.rollout.inputs.scenario import SPECS, Scenario, region_defaults
from vaxdash.rollout import assumptions
from vaxdash.rollout.links import changed_values
from vaxdash.ui.controls import Options
from vaxdash.ui.elements import action
from vaxdash.ui.page import Changes, Control, Parts, Screen

# The early exercise is ours, not HHS's: a stockpile that is ready on the first day, and so small
# that most people are still waiting when the wave comes.
EARLY_WEEKLY_SHARE = 0.02  # doses for each person
_EXERCISE_LABELS = {"late": "Late vaccine", "early": "Early, but scarce"}


def exercises(place: Region) -> dict[str, dict[str, Any]]:
    """The settings of each, for a pandemic that has not yet begun."""
    if place.document.kind != "pandemic" or place.fitted or place.decision_date > place.start_date:
        return {}
    doses = max(round(float(f"{EARLY_WEEKLY_SHARE * place.population:.2g}")), 1)
    early = {"rollout_date": place.start_date, "weekly_doses": doses}
    return {"late": {key: region_defaults(place)[key] for key in early}, "early": early}


@dataclass
class Exercise(Control):
    scenario: Scenario
    key = "exercise"

    def parts(self) -> Parts:
        for name, settings in exercises(self.scenario.place).items():
            if all(getattr(self.scenario, key) == x for key, x in settings.items()):
                return {"choice": name}
        return {"choice": ""}

    def read(self, edited: Parts) -> Changes:
        return exercises(self.scenario.place).get(str(edited["choice"]), {})

    def build(self, screen: Screen) -> Component:
        return Options(self.key, "Exercise", _EXERCISE_LABELS, self.parts()["choice"]).build(screen)


def newer_figures(place: Region) -> Component:
    """For a link to an example county as it was. Empty otherwise, so the tree keeps its shape."""
    parts = []
    if is_builtin(place.id) and place.revision < builtin_region(place.id).revision:
        words = f"This link keeps the earlier figures for {place.document.in_sentence}."
        parts = [html.P(words), action("Use the newest figures", "newest-revision")]
    return html.Div(parts, id="newer-figures", className="offer")


def with_newest_figures(scenario: Scenario) -> Changes:
    """A link spells out some defaults, and those must follow the new figures too."""
    return dict.fromkeys({"revision", *SPECS} - {"region", *changed_values(scenario)})


def extra_doses(scenario: Scenario) -> Component:
    parts = []
    if scenario.extra_doses:
        people = assumptions.extra_people(scenario)
        parts = [
            html.Strong(f"This plan has extra doses for {people:,} people"),
            html.Ul([html.Li(x) for x in assumptions.extra_doses_words(scenario.extra_doses)]),
            action("Clear the extra doses", "clear-extra-doses"),
        ]
    return html.Div(parts, id="extra-doses", className="offer")
