"""The actions on offer and the prices: the bundled ones, with a department's own changes."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from model.budget.figures import ACTION_SPECS, PRICE_SPECS, Triangle, ages_text, as_json
from model.data import read_toml
from model.errors import InputError, quoted
from model.fields import Spec, read_fields
from model.region import Region

FORMAT = 1
MOST_OWN_ACTIONS = 8
_ID = re.compile(r"[a-z][a-z0-9_]{0,39}")
_NEEDED = ("name", "cost", "doses")
# What an action of the user's own has unless it says otherwise.
_PLAIN_ACTION = {
    **{"kind": "visit", "unit": "event", "ages": "0+", "by_age": False, "staff_hours": 0},
    **{"extra": [0.2, 0.5, 0.8], "people": 1, "reach": 1, "most": None},
    **{"lead_days": 14, "weekly": 2},
}
_PLAIN_KINDS: dict[str, dict[str, Any]] = {
    "reminder": {"unit": "contact", "extra": 1, "weekly": 20000},
    "school": {"unit": "school clinic", "ages": "5-17", "people": 500},
}


@dataclass(frozen=True, kw_only=True)
class Action:
    """`figures.ACTION_SPECS` says what each figure means."""

    id: str
    family: str  # the id of the action that it is one age band of, or else its own
    name: str
    kind: str
    unit: str
    ages: range
    by_age: bool
    cost: Triangle
    staff_hours: float
    doses: Triangle
    extra: Triangle
    people: float
    reach: float
    most: int | None
    lead_days: int
    weekly: float

    @property
    def gives_doses(self) -> bool:
        """Whether the department gives the doses itself, and so pays for some of the vaccine."""
        return self.kind != "reminder"

    @property
    def label(self) -> str:
        ages = ages_text(self.ages).replace("-", "–")
        return f"{self.name}, ages {ages}" if self.by_age else self.name


@dataclass(frozen=True, eq=False)
class Menu:
    actions: Mapping[str, Action]
    prices: Mapping[str, Any]
    changes: dict[str, Any]  # what differs from the bundled figures, as JSON values
    is_covid: bool

    @classmethod
    def of(cls, region: Region, changes: Any = None) -> Self:
        """Raises InputError, naming each figure as in `actions.clinic_days.cost`."""
        is_covid = region.document.id.startswith("covid")
        given = _table({} if changes is None else changes, "prices")
        if unknown := given.keys() - {"format", "actions", "prices"}:
            message = "This key is unknown. Give only actions and prices."
            raise InputError({str(min(unknown, key=str))[:60]: message})
        if given.get("format", FORMAT) != FORMAT:
            raise InputError({"format": "These prices are from a later release. Upgrade vaxdash."})
        usual = {key: x["value"] for key, x in _bundled_prices(is_covid).items()}
        prices, own_prices = _read(PRICE_SPECS, usual, given.get("prices", {}), "prices")
        actions, own_actions = _actions(region, is_covid, given.get("actions", {}))
        own = {"actions": own_actions, "prices": own_prices}
        return cls(actions, prices, {key: x for key, x in own.items() if x}, is_covid)

    @cached_property
    def key(self) -> str:
        return json.dumps([self.changes, self.is_covid], sort_keys=True)

    def is_own(self, action: str | None, figure: str) -> bool:
        """Whether the user gave this figure of an action or, with no action, this price."""
        if action is None:
            return figure in self.changes.get("prices", {})
        return figure in self.changes.get("actions", {}).get(action, {})

    def is_assumed(self, action: str | None, figure: str) -> bool:
        if self.is_own(action, figure):
            return False
        if action is None:
            return bool(_bundled_prices(self.is_covid)[figure].get("assumed"))
        entry = read_toml("budget.toml")["actions"].get(action)
        return not entry or figure in entry["assumed"] or (self.is_covid and figure == "doses")

    def source(self, action: str | None, figure: str = "") -> str:
        if self.is_own(action, figure) or (action and not is_bundled(action)):
            return "Your own."
        if action is None:
            return _bundled_prices(self.is_covid)[figure]["source"]
        return read_toml("budget.toml")["actions"][action]["source"]

    def with_doses(self, action: str, factor: float) -> Self:
        """For asking what if: its `changes` and `key` stay as they were."""
        changed = replace(self.actions[action], doses=self.actions[action].doses.times(factor))
        return replace(self, actions={**self.actions, action: changed})

    def choices(self, region: Region) -> tuple[Action, ...]:
        """What can be bought here: an action that goes by age is one for each band."""
        found = []
        for action in self.actions.values():
            if not action.by_age:
                found.append(action)
                continue
            everyone = _residents(region, action.ages)
            for band in (group.ages for group in region.groups[::2]):
                ages = range(max(band[0], action.ages[0]), min(band[-1], action.ages[-1]) + 1)
                if people := _residents(region, ages):
                    name = ages_text(ages).replace("-", "_").replace("+", "_plus")
                    most = action.most and action.most * people // everyone
                    found.append(replace(action, id=f"{action.id}_{name}", ages=ages, most=most))
        return tuple(x for x in found if _residents(region, x.ages))


def is_bundled(action: str) -> bool:
    return action in read_toml("budget.toml")["actions"]


def carried(document: Any, same_disease: bool) -> dict[str, Any] | None:
    """What a region's kept budget passes on to its next season, or to another disease.

    The dollars never do. Costs and staff hours do; a bundled action's turnout, and the prices of
    a vaccine and of an illness, only to the same disease.
    """
    if not isinstance(document, dict):
        return None
    kept = {key: x for key in ("actions", "prices") if isinstance(x := document.get(key), dict)}
    if not same_disease:
        theirs = ("vaccine", "vaccine_65_plus", "admission", "seen_share", "dose_in_all")
        kept["prices"] = {k: x for k, x in kept.get("prices", {}).items() if k not in theirs}
        kept["actions"] = {
            name: {k: x for k, x in figures.items() if k != "doses" or not is_bundled(name)}
            for name, figures in kept.get("actions", {}).items()
            if isinstance(figures, dict)
        }
    return {"format": FORMAT, **kept} if any(kept.values()) else None


def _residents(region: Region, ages: range) -> int:
    return sum(region.population_by_age[ages.start : ages.stop])


def _bundled_prices(is_covid: bool) -> dict[str, Any]:
    document = read_toml("budget.toml")
    return document["prices"] | (document["covid"]["prices"] if is_covid else {})


def _table(value: Any, where: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError({where: f"{quoted(value)} cannot be used. Give names with their values."})
    return value


def _read(
    specs: Mapping[str, Spec], usual: Mapping[str, Any], given: Any, where: str
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Every figure, and those that differ from `usual`."""
    base, given = read_fields(specs, usual), _table(given, where)
    try:
        own = read_fields(specs, given)
    except InputError as error:
        raise InputError({f"{where}.{key}": x for key, x in error.problems.items()}) from None
    return base | own, {k: as_json(x) for k, x in own.items() if k not in base or x != base[k]}


def _usual_action(name: str, is_covid: bool, given: Mapping[str, Any]) -> dict[str, Any]:
    document = read_toml("budget.toml")
    if name not in document["actions"]:
        return _PLAIN_ACTION | _PLAIN_KINDS.get(str(given.get("kind")), {})
    entry = _PLAIN_ACTION | {
        k: x for k, x in document["actions"][name].items() if k in ACTION_SPECS
    }
    if is_covid:
        entry["doses"] = (
            ACTION_SPECS["doses"].read(entry["doses"]).times(document["covid"]["response"])
        )
    return entry


def _actions(
    region: Region, is_covid: bool, given: Any
) -> tuple[dict[str, Action], dict[str, Any]]:
    given, bundled = _table(given, "actions"), read_toml("budget.toml")["actions"]
    if len(given.keys() - bundled.keys()) > MOST_OWN_ACTIONS:
        raise InputError({"actions": f"At most {MOST_OWN_ACTIONS} actions can be added."})
    actions, changes = {}, {}
    for name in {**bundled, **given}:
        where = f"actions.{str(name)[:40]}"
        if not _ID.fullmatch(str(name)) or re.search(r"_\d+_(\d+|plus)$", name):
            message = "Give an id of small letters, digits and underscores, not ending in ages."
            raise InputError({where: message})
        figures = _table(given.get(name, {}), where)
        values, own = _read(ACTION_SPECS, _usual_action(name, is_covid, figures), figures, where)
        if missing := [key for key in _NEEDED if key not in values]:
            raise InputError({f"{where}.{key}": "A new action needs this." for key in missing})
        actions[name] = action = Action(id=name, family=name, **values)
        if own:
            changes[name] = own
            if problem := _problem(action, region, own):
                raise InputError({f"{where}.{problem[0]}": problem[1]})
    return actions, changes


def _problem(action: Action, region: Region, own: Mapping[str, Any]) -> tuple[str, str] | None:
    if "ages" in own and not _residents(region, action.ages):
        ages = ages_text(action.ages)
        return "ages", f"{region.name} has nobody aged {ages}. Give ages that live there."
    if action.kind in ("reminder", "school") and action.doses.high > action.people:
        return "doses", (
            f"One {action.unit} cannot give {action.doses.high:,.6g} doses, as it reaches "
            f"{action.people:,.6g} {'person' if action.people == 1 else 'people'}."
        )
    return None
