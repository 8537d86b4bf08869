"""What the user says about a table's layout, and what a reader then made of it.

The answers `header`, `data_rows` and `role:COLUMN` take the place of a reader's guesses.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from model.errors import InputError, nearest, quoted
from vaxdash.importers.questions import Answers, given, listed, plain

TOP_ROWS = 60  # how far down the headings may be
AGES = "ages"  # as in "ages 65+": a column of values for people of those ages
VALUES = ("value", "one dose only", "two doses")
ROLES = (
    *("date", "week", "year", "month", "day", "last day"),
    *("age", "place", "group", "product", "condition", "population"),
    *VALUES,
    "ignore",
)
_ALSO_CALLED = {"count": "value", "values": "value", "dates": "date", "season": "year"}
_A_RUN = re.compile(r"(\d{1,7})(?: ?(-|to) ?(\d{1,7})?)?", re.ASCII)

Rows = list[list[str]]


@dataclass(frozen=True)
class Pointed:
    """What the user said. Rows above the headings, and those left out, are gone from the table."""

    heading_rows: int = 0  # how many of the first rows are headings; 0 if that is to be guessed
    roles: dict[int, str] = field(default_factory=dict)  # by column
    title: str = ""
    notes: str = ""
    left_out: Sequence[int] = ()  # the numbers of rows below the headings

    def at(self, *roles: str) -> list[int]:
        return sorted(column for column, role in self.roles.items() if role in roles)

    @property
    def ages(self) -> dict[int, str]:
        return {c: role for c, role in self.roles.items() if role.startswith(f"{AGES} ")}

    @property
    def values(self) -> list[int]:
        return sorted([*self.at(*VALUES), *self.ages])


@dataclass
class Marks:
    """What a reader took each part of the table for, as far as it got. Rows go by their numbers."""

    headings: Sequence[int] = ()
    roles: dict[int, str] = field(default_factory=dict)
    across: str = ""  # "date" or "age", if that is what the headings of the values give
    rows: Sequence[int] = ()
    labels: dict[int, tuple[str, list[str]]] = field(default_factory=dict)  # a name, its choices
    of_people: bool = False  # each row may be a patient


def row_runs(answers: Answers, key: str) -> list[tuple[int, int | None]]:
    """The first and last number of each run in an answer such as "5-20, 22, 25-"."""
    runs: list[tuple[int, int | None]] = []
    for text in filter(None, map(plain, ",".join(given(answers, key)).split(","))):
        found = _A_RUN.fullmatch(text)
        if not found or int(found[3] or found[1]) < int(found[1]):
            example = "as 3, as 2-3, or as none" if key == "header" else "as 5-20, or as 5-"
            raise InputError({key: f"{quoted(text)} is not a run of rows. Write it {example}."})
        is_open = found[2] and not found[3]
        runs.append((int(found[1]), None if is_open else int(found[3] or found[1])))
    return runs


def as_runs(numbers: Sequence[int]) -> str:
    """Rising numbers as "5-20, 22"."""
    runs = (list(run) for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]))
    return ", ".join(f"{run[0][1]}-{run[-1][1]}" if run[1:] else str(run[0][1]) for run in runs)


def _within(numbers: Sequence[int], first: int, last: int | None) -> range:
    stop = len(numbers) if last is None else bisect_right(numbers, last)
    return range(bisect_left(numbers, first), stop)


def heading_rows(numbers: Sequence[int], answers: Answers) -> range | None:
    """Their positions among the rows. Empty if there are none, and None if the user did not say."""
    said = given(answers, "header")
    if not said:
        return None
    if plain(said[0]) in ("0", "none"):
        return range(0)
    runs = row_runs(answers, "header")
    found = _within(numbers, runs[0][0], runs[0][1]) if len(runs) == 1 else range(0)
    if not 0 < len(found) <= 4 or found.stop == len(numbers):
        problem = "Give one row, or up to four in a run, that are filled and have rows below them."
        raise InputError({"header": f"{quoted(said[0])} cannot be the headings. {problem}"})
    return found


def data_rows(numbers: Sequence[int], headings: range, answers: Answers) -> Sequence[int]:
    """The positions of the rows to use, all of them below the headings."""
    if not (runs := row_runs(answers, "data_rows")):
        return range(headings.stop, len(numbers))
    rows = {row for run in runs for row in _within(numbers, *run) if row >= headings.stop}
    if not rows:
        problem = f"None of those rows is filled and below the headings. The last is {numbers[-1]}."
        raise InputError({"data_rows": problem})
    return sorted(rows)


def column_roles(top: Rows, answers: Answers) -> dict[int, str]:
    """`top` holds the rows in which a column's heading may be."""
    roles = {}
    for key in answers:
        if key.startswith("role:") and (said := given(answers, key)):
            role = re.sub(r"(?<=[a-z])-(?=[a-z])", " ", plain(said[-1]))
            role = _ALSO_CALLED.get(role, role)
            if role == AGES:
                raise InputError({key: "Say which ages the column is for, as “ages 65+”."})
            if role not in ROLES and not role.startswith(f"{AGES} "):
                known = listed([*ROLES, "ages 65+"], 20)
                raise InputError({key: f"{quoted(said[-1])} is not a role. Give one of {known}."})
            roles[column_named(top, key.partition(":")[2], key)] = role
    return roles


def column_named(top: Rows, name: str, key: str) -> int:
    """By its heading, or by its letters, as "C" or "column C"."""
    letters = re.fullmatch(r"(column )?([a-z]{1,3})", plain(name))
    for row in () if letters and letters[1] else top:
        found = [column for column, cell in enumerate(row) if cell and plain(cell) == plain(name)]
        if len(found) > 1:
            raise InputError({key: f"Several columns are headed {quoted(name)}. Give its letter."})
        if found:
            return found[0]
    column = 0
    for letter in letters[2] if letters else "":
        column = column * 26 + ord(letter) - ord("a") + 1
    if not 0 < column <= len(top[0]):
        headings = [cell for cell in max(top, key=lambda row: sum(map(bool, row))) if cell]
        hint = f" The nearest is {quoted(nearest(name, headings))}." if headings else ""
        raise InputError({key: f"There is no column {quoted(name)}.{hint}"})
    return column - 1
