"""Each figure of an action or a price, declared once, and the triangles that some of them are."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from model.ages import Array
from model.fields import Choice, Number, Share, Spec, Switch
from model.records import OLDEST


class Triangle(NamedTuple):
    low: float
    likely: float
    high: float

    @property
    def mean(self) -> float:
        return sum(self) / 3

    def times(self, factor: float) -> "Triangle":
        return Triangle(*(x * factor for x in self))

    def at(self, quantiles: Array) -> Array:
        low, likely, high = self
        rising = low + np.sqrt(quantiles * (high - low) * (likely - low))
        falling = high - np.sqrt((1 - quantiles) * (high - low) * (high - likely))
        return np.where(quantiles * (high - low) < likely - low, rising, falling)

    def plain(self) -> float | list[float]:
        return self.likely if self.low == self.high else list(self)


@dataclass(frozen=True)
class Rough(Spec):
    """One figure, or three when it is not well known."""

    each: Number

    @property
    def allowed(self) -> str:
        return f"{self.each.allowed}, or three as [low, most likely, high]"

    def convert(self, value: Any) -> Triangle:
        three = value if isinstance(value, list | tuple) else [value] * 3
        if len(three) != 3:
            raise self.refusal(value)
        found = Triangle(*map(self.each.read, three))
        if not found.low <= found.likely <= found.high:
            raise ValueError("This range is out of order. Give low, then most likely, then high.")
        return found


@dataclass(frozen=True)
class Dollars(Number):
    """Money as people type it: "$2,400" is understood."""

    lo: float = 0
    hi: float = 10**9

    def convert(self, value: Any) -> Any:
        if isinstance(value, str):
            value = value.replace("$", "", 1).strip()
            if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", value):
                value = value.replace(",", "")
        return super().convert(value)


@dataclass(frozen=True)
class Words(Spec):
    longest: int

    @property
    def allowed(self) -> str:
        return f"1 to {self.longest} printable characters"

    def convert(self, value: Any) -> str:
        text = " ".join(value.split()) if isinstance(value, str) else ""
        if not 0 < len(text) <= self.longest or not text.isprintable():
            raise self.refusal(value)
        return text

    def read(self, value: Any) -> str:
        """Never as JSON: a name may start with a bracket."""
        return self.convert(value)


@dataclass(frozen=True)
class Ages(Spec):
    @property
    def allowed(self) -> str:
        return f"ages from 0 to {OLDEST}, written as 5-17 or 65+"

    def convert(self, value: Any) -> range:
        text = "0+" if str(value).lower() in ("all", "any") else str(value).replace(" ", "")
        found = re.fullmatch(r"([0-9]{1,3})(?:\+|(?:-|–|to)([0-9]{1,3}))", text)
        if not found or not int(found[1]) <= int(found[2] or OLDEST) <= OLDEST:
            raise self.refusal(value)
        return range(int(found[1]), int(found[2] or OLDEST) + 1)


def ages_text(ages: range) -> str:
    return f"{ages[0]}+" if ages[-1] == OLDEST else f"{ages[0]}-{ages[-1]}"


def as_json(value: Any) -> Any:
    """A figure as it is written in a link or a file."""
    if isinstance(value, Triangle):
        return value.plain()
    return ages_text(value) if isinstance(value, range) else value


KINDS = {
    "reminder": "Contacts the unvaccinated, who go to their own provider",
    "school": "Vaccinates at each school once, in term time",
    "clinic": "Vaccinates whoever comes, and can go to any area",
    "visit": "Vaccinates at a kind of site",
}
ACTION_SPECS: dict[str, Spec] = {
    "name": Words("Name", "What the action is called.", 60),
    "kind": Choice("Kind", "How it reaches people.", KINDS),
    "unit": Words("One unit is a", "What is bought, such as a call or a clinic day.", 30),
    "ages": Ages("Ages", "Whom it reaches, such as 5-17 or 65+."),
    "by_age": Switch("By age band", "Whether each age band is chosen on its own."),
    "cost": Rough(
        "Cost of one, in dollars",
        "With staff and travel, but without the vaccine.",
        Dollars("", "", 0, 10**7),
    ),
    "staff_hours": Number("Staff hours for one", "All staff together.", 0, 10**5),
    "doses": Rough(
        "Doses from one, in autumn",
        "For a reminder, 0.015 means that 1.5 in 100 people go and get one.",
        Number("", "", 0, 10**5),
    ),
    "extra": Rough(
        "Share of doses that are extra",
        "Those given to people who would not have been vaccinated anyway.",
        Share("", ""),
    ),
    "people": Number(
        "People in one", "Those contacted by one reminder, or the pupils of one school.", 1, 10**6
    ),
    "reach": Share("Share within reach", "Of the unvaccinated of its ages, or of all pupils."),
    "most": Number(
        "Most units", "A limit of your own, if any.", 0, 10**8, whole=True, optional=True
    ),
    "lead_days": Number(
        "Days to get ready", "They are rounded up to whole weeks.", 0, 120, whole=True
    ),
    "weekly": Number(
        "Units a week, per 100,000 people", "How fast it can be done; at least one.", 0, 10**6
    ),
}
_CASE = "The medical cost of an illness that is seen by a clinician."
PRICE_SPECS: dict[str, Spec] = {
    "vaccine": Dollars("Vaccine, under 65", "The price of a dose.", hi=10**4),
    "vaccine_65_plus": Dollars("Vaccine, 65 and over", "The price of a dose.", hi=10**4),
    "department_share": Share(
        "Vaccine that we pay for", "Of the doses that the department gives itself, extra or not."
    ),
    "late_response": Share("Turnout from 1 December", "As a share of the autumn's."),
    "most_coverage": Share("Highest coverage", "No mix takes an age band past this."),
    "giving_a_dose": Dollars(
        "Giving a dose", "What a provider is paid for it in the usual campaign.", hi=10**4
    ),
    "admission": Dollars("A hospital stay", "The cost to the hospital.", hi=10**7),
    "seen_share": Share("Illnesses seen by a clinician", "The rest have no medical cost."),
    "case_0_4": Dollars("A case seen, ages 0–4", _CASE, hi=10**6),
    "case_5_17": Dollars("A case seen, ages 5–17", _CASE, hi=10**6),
    "case_18_64": Dollars("A case seen, ages 18–64", _CASE, hi=10**6),
    "case_65_plus": Dollars("A case seen, ages 65+", _CASE, hi=10**6),
    "work_days": Number("Work days lost", "For each illness, on average.", 0, 365),
    "dose_in_all": Dollars(
        "A dose, all costs included", "In a mass campaign, with the vaccine.", hi=10**4
    ),
    "doses_an_hour": Rough(
        "Doses an hour", "What one vaccinator gives.", Number("", "", 0.1, 1000)
    ),
    "vaccinating_share": Share(
        "Staff who vaccinate", "Their share of a mass clinic's staff hours.", lo=0.01
    ),
}
SCARCE_PRICES = ("dose_in_all", "doses_an_hour", "vaccinating_share")
