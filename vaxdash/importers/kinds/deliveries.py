"""Vaccine deliveries, by day or by week and by product."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from model.dates import full_date
from model.errors import InputError
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.dates import listed_days
from vaxdash.importers.cells.table import File, open_table
from vaxdash.importers.cells.units import COUNT, Unit, population_for, settled
from vaxdash.importers.kinds.dated import read_dated, usual_step
from vaxdash.importers.kinds.running import (
    DIP,
    FACTORS,
    may_be_cumulative,
    what_is_counted,
    wrong_totals,
)
from vaxdash.importers.questions import Answers, given, listed

_A_PACK = re.compile(r"^(?!.*dose).*?\b(vials|boxes|trays|cartons)\b")
_A_TOTAL = {"total", "all", "alldoses"}


class Delivery(NamedTuple):
    day: date
    product: str  # the column's name, where no column names products
    doses: int


@dataclass(frozen=True)
class Deliveries:
    rows: tuple[Delivery, ...]  # in date order
    unit: Unit  # the file's; the rows are in doses
    of_people: bool
    warnings: tuple[str, ...]
    how: str

    @property
    def total(self) -> int:
        return sum(row.doses for row in self.rows)

    def by_date(self) -> dict[date, int]:
        doses: dict[date, int] = defaultdict(int)
        for row in self.rows:
            doses[row.day] += row.doses
        return dict(doses)

    def by_product(self) -> dict[str, int]:
        doses: dict[str, int] = defaultdict(int)
        for row in self.rows:
            doses[row.product] += row.doses
        return dict(doses)


def read_deliveries(data: File, name: str, answers: Answers) -> Deliveries:
    table = open_table(data, name, answers)
    account = Account(table)
    sources, dated = read_dated(table, answers, account, doses=True)
    columns = list(dict.fromkeys(source.column for source in sources))
    wholes = [column for column in columns if _A_TOTAL & set(words.spaced(column).split())]
    if 0 < len(wholes) < len(columns):
        problem = f"{listed(wholes)} already includes the other columns. Choose it or them."
        raise InputError({"column": problem})
    unit = settled(dated.unit, columns[0], answers)
    factor = _doses_for_one(unit, columns[0], dated.group, answers, account)
    if dated.incomplete:
        days = listed_days(dated.incomplete, 14)
        account.warn(f"The file marks these dates as incomplete, and they were kept: {days}.")
    doses: dict[tuple[date, str], float] = defaultdict(float)
    for source, values in sources.items():
        known = {day: value for day, value in values.items() if value is not None}
        # Coverage is a running total by its nature, so it is always asked.
        title = " ".join([source.column, *dated.labels, *["cumulative"] * (unit.per > 0)])
        counted = "new"
        if known and not dated.of_people:
            counted = what_is_counted(title, [*known.values()], answers, usual_step([*known]))
            account.warn(may_be_cumulative(title, [*known.values()], answers))
        if counted == "cumulative":
            known = _from_totals(known, account)
        for day, value in known.items():
            if value < 0:
                problem = (
                    f"The delivery on {full_date(day)} comes to {value * factor:,.0f} doses. "
                    "Take the correction off an earlier delivery instead."
                )
                raise InputError({name: problem})
            doses[day, source.product or source.column] += value * factor * FACTORS.get(counted, 1)
    if unit == COUNT and any(not value.is_integer() for value in doses.values()):
        account.warn("Some values are not whole doses and were rounded. Is this an average?")
    rows = tuple(Delivery(*key, round(value)) for key, value in sorted(doses.items()))
    return Deliveries(rows, unit, dated.of_people, account.warnings, account.how)


def _from_totals(totals: dict[date, float], account: Account) -> dict[date, float]:
    """Each date's doses. A small fall corrects the dates before it, so the last total stands."""
    if wrong := wrong_totals(totals):
        account.warn(f"Left out, as totals that are out of line: {listed_days(wrong)}.")
    totals = {day: total for day, total in totals.items() if day not in wrong}
    floors = dict(zip(reversed(totals), accumulate(reversed(totals.values()), min), strict=True))
    lowered = [day for day in totals if (1 - DIP) * totals[day] <= floors[day] < totals[day]]
    if lowered:
        account.warn(f"The total later dips, which was taken off {listed_days(lowered)}.")
    totals |= {day: floors[day] for day in lowered}
    account.say("Running totals were turned into deliveries; the first holds all before.")
    return dict(zip(totals, (b - a for a, b in pairwise([0, *totals.values()])), strict=True))


def _doses_for_one(
    unit: Unit, column: str, group: str, answers: Answers, account: Account
) -> float:
    if unit.of_visits:
        raise InputError({"column": f"{listed([column])} holds {unit.label}. Choose doses."})
    if pack := _A_PACK.search(words.spaced(column)):
        problem = f"{listed([column])} counts {pack[1]}. Give the number of doses in them."
        raise InputError({"column": problem})
    if not unit.per:
        account.say(f"Values are {unit.label}." * (unit != COUNT))
        return unit.times
    # Coverage is often of adults alone, so the region's population cannot stand in.
    people = population_for(unit, column, {"population": given(answers, "population")}, group)
    account.warn(f"The values are {unit.label}. Doses were estimated for {people:,} people.")
    return people / unit.per
