"""What is asked: so much money and staff time, from a day, for an aim."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple, Self

from model.budget.figures import Dollars
from model.budget.menu import Menu
from model.budget.timing import first_day
from model.dates import full_date
from model.errors import InputError, nearest, quoted
from model.fields import Choice, Day, Number, Spec, Structured, read_fields
from model.region import Region
from model.rollout.inputs.scenario import Scenario

AIMS = {
    "admissions": "Hospital stays",
    "illnesses": "Illnesses",
    "deaths": "Deaths",
    "people": "People vaccinated",
}
COUNTS = {
    "both": "A mix that does well either way",
    "direct": "Only those who are vaccinated",
    "all": "Also those they would have infected",
}
_UNITS = Number("", "", 0, 10**8, whole=True)
_FORM = 'units by action, such as {"clinic_days": 10}'


def _units(given: Mapping[str, Any]) -> dict[str, int]:
    return {str(name): _UNITS.read(units) for name, units in given.items()}


SPECS: dict[str, Spec] = {
    "dollars": Dollars("Dollars", "What the department can spend.", 0, 10**10),
    "staff_hours": Number(
        "Staff hours",
        "The most that staff can give: in all for a season, and each week for a scarce vaccine.",
        0,
        10**8,
        whole=True,
        optional=True,
    ),
    "start": Day("Start date", "The day on which you begin to get ready."),
    "aim": Choice("Aim", "What to prevent, or simply to vaccinate the most people.", AIMS),
    "count": Choice("Whose protection counts", "Slower spread is far less certain.", COUNTS),
    "fixed": Structured(
        "Fixed", "Units that the mix must have; 0 forbids an action.", _FORM, _units, optional=True
    ),
    "mine": Structured(
        "Your mix", "A mix to set beside the best one.", _FORM, _units, optional=True
    ),
}


class Focus(NamedTuple):
    """The areas that clinic days are sent to."""

    names: tuple[str, ...]  # highest risk first
    share_of_people: float
    risk: float  # of admission, against that of other residents of the same age
    invented: bool = False


def usual_dollars(region: Region) -> float:
    """About ten cents for each resident."""
    return max(float(f"{region.population / 10:.1g}"), 5000)


@dataclass(frozen=True, eq=False, kw_only=True)
class Question:
    scenario: Scenario  # what happens without this money
    menu: Menu
    dollars: float
    start: date
    staff_hours: int | None = None
    aim: str = "admissions"
    count: str = "both"
    fixed: Mapping[str, int] = field(default_factory=dict)
    mine: Mapping[str, int] = field(default_factory=dict)
    focus: Focus | None = None

    @classmethod
    def read(
        cls, scenario: Scenario, menu: Menu, given: Mapping[str, Any], focus: Focus | None = None
    ) -> Self:
        """Check the keys of `SPECS`. Raises InputError."""
        region = scenario.place
        values: dict[str, Any] = {
            "dollars": usual_dollars(region),
            "start": min(first_day(region), scenario.end_date),
        }
        values |= {key: x for key, x in read_fields(SPECS, given).items() if x is not None}
        question = cls(scenario=scenario, menu=menu, focus=focus, **values)
        if problems := question._problems():
            raise InputError(problems)
        return question

    def _problems(self) -> dict[str, str]:
        first, last = self.scenario.place.decision_date, self.scenario.end_date
        span = f"Give a day from {full_date(first)} to {full_date(last)}."
        if self.start > last:
            return {"start": f"{full_date(self.start)} is after the season's end. {span}"}
        if self.start < first:
            return {"start": f"What happened before {full_date(first)} is taken as given. {span}"}
        known = [action.id for action in self.menu.choices(self.scenario.place)]
        return {
            key: f"{quoted(name)} is not an action here. Did you mean {nearest(name, known)}?"
            for key, units in (("fixed", self.fixed), ("mine", self.mine))
            for name in units
            if name not in known
        }

    def to_dict(self) -> dict[str, Any]:
        values = {key: getattr(self, key) for key in SPECS}
        return values | {"start": self.start.isoformat(), "dollars": _tidy(self.dollars)}


def _tidy(dollars: float) -> float:
    return int(dollars) if dollars == int(dollars) else dollars
