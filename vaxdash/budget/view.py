"""All that a link to the Budget page holds. The command and the APIs take the same keys."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from model.areas import ranking_of
from model.areas.ranking import QUARTER
from model.budget import question as asking
from model.budget.answer import Answer
from model.budget.menu import Menu
from model.budget.needs import Needs
from model.budget.question import Focus, Question
from model.budget.worth import Engine
from model.errors import InputError
from model.fields import Choice, Share, Spec, Structured, as_text, read_fields
from model.region import Region
from model.rollout.inputs.scenario import SPECS as SCENARIO_SPECS
from model.rollout.running import Runner
from vaxdash.budget.kept import KIND, Kept, kept, read_kept
from vaxdash.budget.price_file import read_prices
from vaxdash.importers.scenario_file import read_file, read_region_file
from vaxdash.rollout.links import changed_values, version_notices, versions
from vaxdash.services.database import StoreError
from vaxdash.services.links import VERSION_SPECS
from vaxdash.services.service import Service

LONGEST_PRICES = 1200  # characters; longer ones are stored, and the link holds their id
PLANS_AT_FIRST = 60  # about how many a region's first answer runs
WHERE = {"anywhere": "Anywhere", "top": "The areas at highest risk"}
SPECS: dict[str, Spec] = {
    **asking.SPECS,
    "where": Choice("Clinic days go to", "The areas come from the Where page.", WHERE),
    "where_share": Share("Residents in those areas", "Their share of all.", 0.01, 0.9),
    "prices": Structured(
        "Prices",
        "Changes to the bundled actions and prices. Those kept with the region, if left out.",
        'changes such as {"actions": {"clinic_days": {"cost": 1800}}}',
        lambda given: given,
        optional=True,
    ),
}
_EDIT = Structured("Action", "The action whose figures are shown.", "an id", str, optional=True)
_DEFAULTS = {"aim": "admissions", "count": "both"}


@dataclass(frozen=True, eq=False)
class BudgetView:
    service: Service
    question: Question
    kept: Kept
    editing: str = "clinic_days"
    notices: tuple[str, ...] = ()
    has_dollars: bool = True  # given or kept, and not only the usual ones for a place of this size
    where_share: float = QUARTER

    @classmethod
    def read(cls, service: Service, given: Mapping[str, Any]) -> Self:
        given = {"region": service.default_region(), **given}
        own = {key: x for key, x in given.items() if key not in SCENARIO_SPECS}
        values = read_fields({**SCENARIO_SPECS, **SPECS, **VERSION_SPECS, "edit": _EDIT}, own)
        keys = (*SCENARIO_SPECS, "revision")
        scenario = service.scenario({key: x for key, x in given.items() if key in keys})
        region, notices = scenario.place, version_notices(values, scenario)
        held = kept(service, region)
        if values.get("prices") is None:
            menu = held.menu
            notices += filter(None, [held.problem])
        else:
            menu = Menu.of(region, _changes(service, values["prices"]))
        asked = {key: x for key, x in values.items() if key in asking.SPECS}
        if held.dollars is not None:
            asked.setdefault("dollars", held.dollars)
        sent = values.get("where") == "top" and region.is_seasonal
        share = values.get("where_share", QUARTER)
        focus = _focus(service, region, share) if sent else None
        question = Question.read(scenario, menu, asked, focus)
        if not region.is_seasonal and (unused := asked.keys() - {"dollars", "staff_hours"}):
            notices.append(f"A scarce vaccine has no use for {', '.join(sorted(unused))}.")
        editing = values["edit"] if values.get("edit") in menu.actions else cls.editing
        return cls(service, question, held, editing, tuple(notices), "dollars" in asked, share)

    @property
    def region(self) -> Region:
        return self.question.scenario.place

    def values(self) -> dict[str, Any]:
        question, scenario = self.question, self.question.scenario
        asked = question.to_dict()
        if not self.has_dollars:  # An example's sum must not come to look like one that was typed.
            asked["dollars"] = None
        if not self.region.is_seasonal:
            asked = {key: asked[key] for key in ("staff_hours", "dollars")}
        return (
            {"region": self.region.id}
            | {key: x for key, x in asked.items() if x not in (None, {}, _DEFAULTS.get(key))}
            | ({"where": "top"} if question.focus else {})
            | ({"where_share": self.where_share} if self.where_share != QUARTER else {})
            | ({"edit": self.editing} if self.editing != BudgetView.editing else {})
            | changed_values(scenario)
            | {"prices": self._prices}
            | versions(scenario)
        )

    @cached_property
    def _prices(self) -> Any:
        changes = self.question.menu.changes
        if len(as_text(changes)) > LONGEST_PRICES:
            with suppress(StoreError):
                return self.service.store.put_document(changes)
        return changes

    def answer(self, run: Runner | None = None) -> Answer | Needs:
        """`run` is the service's, or a page's paced one."""
        run = run or self.service.run
        if self.region.is_seasonal:
            self.service.check_work([self.question.scenario] * PLANS_AT_FIRST, "runs")
            return Answer(self.question, Engine(run, self.service.cache))
        return Needs(self.question, run)


def _changes(service: Service, given: Any) -> Any:
    is_stored = isinstance(given, str) and re.fullmatch(r"[0-9a-f]{20}", given)
    return service.store.document(given, "prices") if is_stored else given


def _focus(service: Service, region: Region, share: float) -> Focus:
    ranking = ranking_of(region, service.store)
    if ranking is None:
        raise InputError({"where": f"{region.name} has no areas yet. Add them on the Where page."})
    top = ranking.top(share)
    names = tuple(area.label for area in top.areas)
    return Focus(names, float(top.share_of_people), float(top.place_risk), ranking.invented)


def view_with_file(service: Service, given: dict[str, Any], prices: Path | None) -> BudgetView:
    """For the command and Python, where the region and the prices may be files."""
    given = {key: x for key, x in given.items() if x is not None}
    if is_region_file(given.get("region")):
        saved = read_region_file(Path(given["region"]))
        held = read_kept(saved.region, (saved.attached or {}).get(KIND, {}))
        amount = {} if held.dollars is None else {"dollars": held.dollars}
        given = {"prices": held.menu.changes, **amount, **given, "region": saved.region}
    if prices is not None:
        place: dict[str, Any] = {key: given[key] for key in ("region", "revision") if key in given}
        region = BudgetView.read(service, place).region
        given["prices"] = read_prices(read_file(prices), str(prices), region).changes
    return BudgetView.read(service, given)


def is_region_file(region: Any) -> bool:
    return isinstance(region, str) and region.lower().endswith((".toml", ".json"))
