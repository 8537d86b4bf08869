"""Named plans, kept in a link beside the scenario whose epidemic they share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from model.dates import day_month
from model.errors import InputError, quoted
from model.fields import Number
from model.rollout.inputs.scenario import EPIDEMIC_KEYS, SPECS, Scenario
from vaxdash.reporting.estimates import share_text
from vaxdash.rollout.assumptions import plan_words
from vaxdash.rollout.keys import label
from vaxdash.rollout.links import changed_values

MAX_PINS = 6
MAX_NAME = 40
CURRENT, NO_VACCINE, NO_MORE_DOSES = "This plan", "No vaccine", "No more doses"
SHARED_KEYS = (*EPIDEMIC_KEYS, "format", "matched_chance", "hospital_capacity", "compare_with")
PLAN_KEYS = tuple(key for key in SPECS if key not in SHARED_KEYS)
_COLOUR = Number("Colour", "", 0, MAX_PINS - 1, whole=True)


class Pin(NamedTuple):
    name: str
    colour: int  # stays with the plan when others come and go
    scenario: Scenario

    def to_dict(self) -> dict[str, Any]:
        changed = {k: x for k, x in changed_values(self.scenario).items() if k in PLAN_KEYS}
        return {"name": self.name, "colour": self.colour, **changed}


def baseline_name(scenario: Scenario) -> str:
    kept = scenario.place.has_earlier_doses and not scenario.undoes_earlier_doses
    return NO_MORE_DOSES if kept else NO_VACCINE


def read_name(value: Any, taken: Sequence[str]) -> str:
    name = " ".join(value.split()) if isinstance(value, str) else ""
    if not 0 < len(name) <= MAX_NAME or not name.isprintable():
        raise ValueError(f"Give a name of 1 to {MAX_NAME} printable characters.")
    if name.lower() in map(str.lower, (*taken, CURRENT, NO_VACCINE, NO_MORE_DOSES, "Observed")):
        raise ValueError(f"{quoted(name)} is taken. Give another name.")
    return name


def read_pins(given: Any, scenario: Scenario) -> tuple[Pin, ...]:
    if not isinstance(given, list) or not all(isinstance(each, dict) for each in given):
        raise InputError({"plans": 'Give a list such as [{"name": "Early", "uptake": 0.8}].'})
    if len(given) > MAX_PINS:
        raise InputError({"plans": f"At most {MAX_PINS} plans can be pinned. Remove one first."})
    shared = {key: getattr(scenario, key) for key in SHARED_KEYS} | {"region": scenario.place}
    pins: list[Pin] = []
    for number, values in enumerate(map(dict, given), 1):
        try:
            name = read_name(values.pop("name", None), [pin.name for pin in pins])
            colour = _COLOUR.read(values.pop("colour", free_colour(pins)))
            if clash := values.keys() & shared.keys():
                raise ValueError(f"{min(clash)} is shared by all plans. Set it outside the list.")
            pins.append(Pin(name, colour, Scenario(**shared, **values)))
        except ValueError as error:
            raise InputError({"plans": f"Pinned plan {number}: {error}"}) from None
    return tuple(pins)


def free_colour(pins: Sequence[Pin]) -> int:
    return min(set(range(MAX_PINS + 1)) - {pin.colour for pin in pins})


def suggested_name(scenario: Scenario, pins: Sequence[Pin]) -> str:
    """What sets the plan apart from the first one pinned."""
    words = plan_words(scenario)
    if not scenario.place.is_seasonal:
        words["rollout_date"] = f"start {day_month(scenario.rollout_date)}"
    first = pins[0].scenario if pins else scenario
    keys = [key for key in words if getattr(scenario, key) != getattr(first, key)]
    name = ", ".join(words[key] for key in keys)
    if not name or len(name) > MAX_NAME:
        when = words["campaign_shift_days" if scenario.place.is_seasonal else "rollout_date"]
        uptake = label("uptake", scenario.place).lower()
        name = f"{when}, {share_text(round(scenario.uptake, 3))} {uptake}"
    name, taken = name[0].upper() + name[1:], {pin.name.lower() for pin in pins}
    options = (name, *(f"Plan {number}" for number in range(len(pins) + 1, 2 * MAX_PINS + 2)))
    return next(option for option in options if option.lower() not in taken)
