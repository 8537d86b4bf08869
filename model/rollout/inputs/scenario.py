"""A scenario: one flat document, the same in Python, files, links and on the command line."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache, wraps
from typing import Any, Self, TypeVar

from numpy.typing import NDArray
from pydantic import PrivateAttr

from model.errors import InputError
from model.fields import read_fields, specs_of
from model.places import builtin_region
from model.region import BUNDLED, Region
from model.rollout.inputs.conflicts import conflicts
from model.rollout.inputs.defaults import disease_defaults
from model.rollout.inputs.keys import COMPARE_WITH_LABELS as COMPARE_WITH_LABELS
from model.rollout.inputs.keys import DOSE_POLICY_LABELS as DOSE_POLICY_LABELS
from model.rollout.inputs.keys import DOSE_TIMING_LABELS as DOSE_TIMING_LABELS
from model.rollout.inputs.keys import MAX_RUNS as MAX_RUNS
from model.rollout.inputs.keys import PROTECTION_LABELS as PROTECTION_LABELS
from model.rollout.inputs.keys import SUPPLY_LABELS as SUPPLY_LABELS
from model.rollout.inputs.keys import Keys
from model.rollout.inputs.priority import groups_named, with_standard_names

Arrays = TypeVar("Arrays", bound=tuple[NDArray[Any], ...])

# The keys that shape the epidemic with no vaccine. Plans can be paired only if they share them.
EPIDEMIC_KEYS = (
    *("region", "end_date", "runs", "seed", "steps_per_day"),
    *("reproduction_number", "reproduction_number_range"),
    *("final_reproduction_number", "final_reproduction_date"),
    *("initial_infections_scale", "initial_immunity_scale", "infection_waning_days", "distancing"),
    "weekly_imports",
)
# The keys that also shape it where people are vaccinated outside the plan.
EARLIER_DOSE_KEYS = (
    *("protection", "efficacy", "vaccine_waning_days", "extra_contacts"),
    *("efficacy_against_transmission", "efficacy_against_admission"),
    *("first_dose_efficacy", "dose_timing"),
)


class Scenario(Keys):
    """A plan and its assumptions. Every key is optional; bad input raises `InputError`.

    `region` is a bundled name or a `Region`. Values may be given as text, as in a link.
    """

    _place: Region = PrivateAttr()

    def __init__(self, /, **given: Any) -> None:
        place = given.get("region")
        if isinstance(place, Region):
            given["region"] = place.id
        values = read_fields(SPECS, given)
        if not isinstance(place, Region):
            place = builtin_region(values.get("region", BUNDLED[0]))
        if values.keys() != SPECS.keys():  # a copy has every key, and needs no defaults
            values = region_defaults(place) | values
        _name_groups(values, place)
        super().__init__(**values)
        self._place = place
        if problems := conflicts(self, place):
            raise InputError(problems)

    @property
    def place(self) -> Region:
        """The region itself; `region` is its id."""
        # Pydantic's own look-up of a private attribute is ten times slower.
        return self.__pydantic_private__["_place"]  # type: ignore[index]

    @property
    def days(self) -> int:
        return self.day_of(self.end_date) + 1

    def day_of(self, day: date) -> int:
        return (day - self.place.start_date).days

    def replace(self, **changes: Any) -> Self:
        """A copy with some keys changed."""
        kept = {key: getattr(self, key) for key in SPECS}
        return type(self)(**(kept | {"region": self.place} | changes))

    def to_dict(self) -> dict[str, Any]:
        """Every key, as JSON values."""
        return self.model_dump(mode="json")

    @property
    def undoes_earlier_doses(self) -> bool:
        """Whether the baseline lacks doses that were given before the decision date."""
        return self.compare_with == "no_vaccine" and self.place.has_earlier_doses

    @cached_property
    def epidemic(self) -> str:
        """Equal for scenarios that can be paired run by run."""
        return self.place.digest + self.model_dump_json(include=set(EPIDEMIC_KEYS))

    @cached_property
    def baseline_key(self) -> str:
        """Equal for scenarios that have the same baseline."""
        if not self.place.has_earlier_doses:
            return self.epidemic
        return self.epidemic + self.model_dump_json(include=set(EARLIER_DOSE_KEYS))


SPECS = specs_of(Scenario)


@dataclass(frozen=True)
class _Alike:
    key: Hashable
    scenario: Scenario = field(compare=False)


def cached_by(
    key_of: Callable[[Scenario], Hashable], size: int
) -> Callable[[Callable[[Scenario], Arrays]], Callable[[Scenario], Arrays]]:
    """`lru_cache` for arrays that scenarios with the same key share. They are made read-only."""

    def decorate(function: Callable[[Scenario], Arrays]) -> Callable[[Scenario], Arrays]:
        @lru_cache(size)
        def kept(alike: _Alike) -> Arrays:
            found = function(alike.scenario)
            for array in found:
                array.flags.writeable = False
            return found

        return wraps(function)(lambda scenario: kept(_Alike(key_of(scenario), scenario)))

    return decorate


def region_defaults(region: Region) -> dict[str, Any]:
    """The keys whose defaults come from the region, its disease or its fit."""
    return (
        {
            "rollout_date": region.decision_date,
            "weekly_doses": region.weekly_doses,
            "reproduction_number": region.reproduction_number,
            "end_date": region.end_date,
        }
        | disease_defaults(region)
        | (read_fields(SPECS, region.fitted.assumptions) if region.fitted else {})
    )


def _name_groups(values: dict[str, Any], region: Region) -> None:
    key = "priority"
    try:
        if isinstance(values.get(key), tuple):
            values[key] = with_standard_names(values[key], region)
        key = "extra_doses"
        for row in values.get(key) or ():
            groups_named(row.group, region)
        key = "uptake_by_group"
        if values.get(key):
            named = [
                (g.name, x) for name, x in values[key].items() for g in groups_named(name, region)
            ]
            values[key] = dict(sorted(named))
            if len(values[key]) < len(named):
                raise ValueError("A group appears twice. Give each group one uptake.")
    except ValueError as error:
        raise InputError({key: str(error)}) from None
