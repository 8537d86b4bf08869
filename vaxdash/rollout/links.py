"""Scenarios as the keys of a link."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from model.region import Region
from model.rollout import MODEL_VERSION
from model.rollout.inputs.scenario import Scenario
from vaxdash.rollout.keys import MAIN_KEYS as MAIN_KEYS
from vaxdash.rollout.keys import main_keys
from vaxdash.services.links import changed_version_notices


@dataclass(frozen=True)
class _ByDigest:
    digest: str
    place: Region = field(compare=False)


@lru_cache(maxsize=16)  # Every label of a page asks for them.
def _defaults(key: _ByDigest) -> dict[str, Any]:
    return Scenario(region=key.place).to_dict()


def changed_values(scenario: Scenario) -> dict[str, Any]:
    """The keys that differ from their defaults in this region, as short JSON values."""
    default = _defaults(_ByDigest(scenario.place.digest, scenario.place))
    return {key: x for key, x in short_values(scenario).items() if x != default[key]}


def short_values(scenario: Scenario) -> dict[str, Any]:
    values = scenario.to_dict()
    if not isinstance(scenario.priority, str):
        values["priority"] = [
            phase if phase["earliest_date"] else phase["groups"] for phase in values["priority"]
        ]
    return values


def versions(scenario: Scenario) -> dict[str, int]:
    return {"model": MODEL_VERSION, "revision": scenario.place.revision}


def link_values(scenario: Scenario) -> dict[str, Any]:
    values = short_values(scenario)
    main = {key: values[key] for key in main_keys(scenario.place)}
    return main | changed_values(scenario) | versions(scenario)


def version_notices(made_with: Mapping[str, int | None], scenario: Scenario) -> list[str]:
    return changed_version_notices(made_with, versions(scenario), scenario.place.name)
