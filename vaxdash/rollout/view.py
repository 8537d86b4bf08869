"""All that a link to the rollout pages holds: a scenario, pinned plans and how to show them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from model.errors import InputError
from model.fields import Choice, Spec, Structured, read_fields
from model.region import Region
from model.rollout.analyses.sensitivity import ANALYSES, analyses_for
from model.rollout.inputs.scenario import SPECS, Scenario
from vaxdash.reporting.estimates import SCALE_LABELS, Units
from vaxdash.rollout.charts.weekly import OUTCOME_LABELS
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.links import link_values, version_notices
from vaxdash.rollout.pins import Pin, read_pins
from vaxdash.rollout.words import PLAIN_LABELS, place_outcome
from vaxdash.services.links import VERSION_SPECS
from vaxdash.services.service import Service

TAB_LABELS = {
    "plans": "Side by side",
    "levers": "What matters most",
    "doses": "One dose or two",
    "order": "Best order",
    "paper": "The paper's figure",
    "sensitivity": "Sensitivity",
}
# `offered` says which options a place has, and `View.of` which it opens on.
CHOICES = {
    "outcome": Choice("Show", "What the weekly curves count.", OUTCOME_LABELS),
    "scale": Choice("Units", "Counts, or rates.", SCALE_LABELS),
    "view": Choice("Question", "The tab of the Compare page.", TAB_LABELS),
    "measure": Choice("Judge by", "What plans and orders are judged by.", PLAIN_LABELS),
    "analysis": Choice(
        "Vary", "The sensitivity analysis.", {key: each.label for key, each in ANALYSES.items()}
    ),
}
_OTHERS: dict[str, Spec] = {
    "plans": Structured("Plans", "Pinned plans.", "a list of plans", lambda x: x, optional=True),
    "pair": Structured("Pair", "Two plans to compare.", "a list of two names", list, optional=True),
    **VERSION_SPECS,
}


def offered(key: str, place: Region) -> dict[str, str]:
    """The options of a choice that make sense for a place and its disease."""
    options = dict(CHOICES[key].options)
    if key == "analysis":
        return {name: options[name] for name in analyses_for(place)}
    if key == "view":
        has = {"doses": has_two_doses(place), "paper": place.document.kind == "paper"}
        return {name: text for name, text in options.items() if has.get(name, True)}
    return options


@dataclass(frozen=True)
class View:
    scenario: Scenario
    choices: Mapping[str, str]
    pins: tuple[Pin, ...] = ()
    pair: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        first = {key: next(iter(spec.options)) for key, spec in CHOICES.items()}
        lead = place_outcome(scenario.place)
        return cls(scenario, first | {"outcome": lead, "measure": lead})

    @classmethod
    def read(cls, service: Service, given: Mapping[str, Any]) -> Self:
        given = given or {"region": service.default_region()}
        values = read_fields({**SPECS, **CHOICES, **_OTHERS}, given)
        keys = (*SPECS, "revision")
        scenario = service.scenario({key: x for key, x in given.items() if key in keys})
        pair = values.get("pair") or ()
        if len(pair) not in (0, 2) or not all(isinstance(name, str) for name in pair):
            raise InputError({"pair": 'Give two names, as in ["Early", "Late"].'})
        choices, notices = dict(cls.of(scenario).choices), version_notices(values, scenario)
        for key in choices.keys() & values.keys():
            if values[key] in offered(key, scenario.place):
                choices[key] = values[key]
            else:
                asked, disease = CHOICES[key].options[values[key]], scenario.place.document
                notices.append(f"“{asked}” does not apply to {disease.in_sentence}.")
        pins = read_pins(values.get("plans") or [], scenario)
        return cls(scenario, choices, pins, tuple(pair), tuple(notices))

    def values(self) -> dict[str, Any]:
        defaults = self.of(self.scenario).choices
        extras = {key: x for key, x in self.choices.items() if x != defaults[key]}
        lists = {"plans": [pin.to_dict() for pin in self.pins], "pair": list(self.pair)}
        return link_values(self.scenario) | extras | {key: x for key, x in lists.items() if x}

    @property
    def units(self) -> Units:
        return Units.of(self.choices["scale"], self.scenario.place.population)
