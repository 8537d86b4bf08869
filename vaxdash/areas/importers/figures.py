"""The figures in a column of areas. No message here repeats one, as it may be a small count."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from model.areas.inputs import SMALL
from model.errors import InputError, quoted
from model.records import MAX_POPULATION
from vaxdash.areas.importers.layout import Column
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.numbers import is_number, is_withheld, read_numbers
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.cells.units import UNITS, find_unit
from vaxdash.importers.questions import Answers, Question, ask, given

_NO_VALUE = re.compile(
    r"[-−]([69])\1{2,}([.,]0+)?|[-−][69]{3}(,[69]{3})+"
)  # CDC's and the Census's
_BELOW = re.compile(r"(?:(<=|≤)|<|(?:less|fewer) than|under) ?(\d{1,3})", re.IGNORECASE)
_AT_MOST = re.compile(r"(\d{1,3}) or (?:fewer|less)", re.IGNORECASE)
_FROM_TO = re.compile(r"(\d{1,3}) ?(?:-|–|to) ?(\d{1,3})")
_SUPPRESSED = re.compile(r"[*^†‡x]+|\(?[sd]\)?|supp(ressed|\.)?|masked|redacted", re.IGNORECASE)
_UNKNOWN = re.compile(r"#?n[/.]?a\.?|nan|null|none|missing|unknown|no[t ].*|.*unavailable", re.I)
_PERCENT = re.compile(r"^ep |%|\bperc|percent|pct")
_RELATIVE = re.compile(rf"{_PERCENT.pattern}|share|rate|coverage|uptake")
_PEOPLE = re.compile(r"^e |\b(count|number|num|n)\b")
_COUNT_UNITS = ("count", "per-100000", "per-10000", "per-1000")


class Hidden(NamedTuple):
    """A count that its publisher withheld. With no `most`, the rest of the column must say."""

    least: int = 0
    most: int | None = None
    blank: bool = False


Figure = float | Hidden | None


@dataclass
class Figures:
    """Reads some of the records of a table's columns."""

    table: RawTable
    records: Sequence[int]
    answers: Answers
    account: Account
    remarks: str

    def texts(self, column: Column) -> list[str]:
        rows, cells = self.table.rows, map(column.cells.__getitem__, self.records)
        return [rows[row][at][column.prefix :] for row, at in cells]

    def refusal(self, column: Column, at: int, message: str) -> InputError:
        return InputError({self.table.cell(*column.cells[self.records[at]]): message})

    def numbers(self, column: Column, *, whole: bool) -> list[float | None]:
        texts, marks = self.texts(column), (_NO_VALUE, _BELOW, _AT_MOST, _FROM_TO, _SUPPRESSED)
        none = {x for x in set(texts) if is_withheld(x) or any(m.fullmatch(x) for m in marks)}
        for text in dict.fromkeys(texts):
            if text not in none and not is_number(text.rstrip("% ")):
                message = "This is not a number. Correct it or leave the cell empty."
                raise self.refusal(column, texts.index(text), message)
        shown = [at for at, text in enumerate(texts) if text not in none]
        cells = [column.cells[self.records[at]] for at in shown]
        found: list[float | None] = [None] * len(texts)
        try:
            values = read_numbers(self.table, cells, self.answers, whole, percent=True)
        except Question as asked:
            text = f"Is the decimal mark in {quoted(column.name)} a point or a comma?"
            raise Question(asked.key, text, asked.choices) from None
        except InputError as error:
            said = error.problems.items()
            raise InputError({k: re.sub("^“.*?”", "This", x) for k, x in said}) from None
        for at, value in zip(shown, values, strict=True):
            if value is not None and not 0 <= value <= MAX_POPULATION:
                problem = "cannot be negative" if value < 0 else "is too large"
                raise self.refusal(column, at, f"This {problem}. Correct it or leave it empty.")
            found[at] = value
        if any(map(_NO_VALUE.fullmatch, none)):
            self.account.say("Figures such as -999 are taken as missing.")
        return found

    def shares(self, columns: Sequence[Column], role: str) -> tuple[list[float | None], bool]:
        """The columns' sum, as shares from 0 to 1 or else as people; and whether it is people."""
        name, text = quoted(" + ".join(x.name for x in columns)), words.spaced(columns[0].name)
        signed = any(cell.endswith("%") for cell in self.texts(columns[0]))
        whole = not (signed or _RELATIVE.search(text) or role == "vulnerability")
        rows = zip(*(self.numbers(column, whole=whole) for column in columns), strict=True)
        values = [None if None in row else sum(filter(None, row)) for row in rows]
        key, known = f"shares:{role}", [x for x in values if x is not None] or [0]
        unit = "" if given(self.answers, key) else _share_unit(text, known, role, signed)
        question = f"Does {name} hold percents, shares from 0 to 1, or people?"
        unit = unit or ask(self.answers, key, question, ("percents", "shares", "people"))
        self.account.say(f"{name} holds {unit}{' from 0 to 1' * (unit == 'shares')}.")
        values = [x and x / 100 for x in values] if unit == "percents" else values
        if unit != "people" and role != "coverage":
            for at in (at for at, x in enumerate(values) if x and x > 1.001):
                message = "This is over 100%. Correct it or leave it empty."
                raise self.refusal(columns[0], at, message)
        return values, unit == "people"

    def counts(self, column: Column) -> tuple[list[Figure], int]:
        """The figures, and the people that each is a rate among: 0 for counts."""
        texts, heading = self.texts(column), words.spaced(column.name)
        values = self.numbers(column, whole=not re.search(r"rate|\bper\b", heading))
        unit = find_unit(column.name, (), self.remarks, texts, [x for x in values if x is not None])
        name = "" if unit.doubt or given(self.answers, "unit") else unit.name
        if heading.replace(" ", "") in ("hosprate", "deathrate") and not given(
            self.answers, "unit"
        ):
            name = "per-100000"  # as New York City publishes them
        question = f"Does {quoted(column.name)} hold counts, or rates among how many people?"
        if name not in _COUNT_UNITS and not (name and unit.per > 100):
            name = ask(self.answers, "unit", question, _COUNT_UNITS)
        unit = UNITS.get(name, unit)
        self.account.say(f"{quoted(column.name)} holds {unit.label}.")
        if "adj" in heading:
            self.account.warn(
                f"{quoted(column.name)} looks adjusted for age, which hides the risk of older "
                "areas. Give crude rates or counts if you have them."
            )
        pairs = zip(values, texts, strict=True)
        return [_hidden(text) if x is None else x for x, text in pairs], unit.per


def _share_unit(heading: str, values: Sequence[float], role: str, signed: bool) -> str:
    """Empty if it has to be asked."""
    is_percent, is_relative = _PERCENT.search(heading), _RELATIVE.search(heading)
    is_whole, middle, most = all(x % 1 == 0 for x in values), median(values), max(values)
    if signed:
        return "percents"
    if _PEOPLE.search(heading) and not is_relative:
        return "people"
    # A cell that Excel shows as a percent holds a share. Coverage can pass 100%.
    if most <= (3 if role == "coverage" else 1) or (middle <= 1 and not is_percent):
        return "shares"
    if is_percent or role == "vulnerability":
        return "percents"
    if middle > (150 if is_relative else 100) or (most > 100 and is_whole and not is_relative):
        return "people"
    return "percents" if is_relative or not is_whole else ""


def _hidden(text: str) -> Hidden | None:
    if found := _BELOW.fullmatch(text):
        return Hidden(0, max(int(found[2]) - (not found[1]), 0))
    if found := _AT_MOST.fullmatch(text):
        return Hidden(0, int(found[1]))
    if found := _FROM_TO.fullmatch(text):
        least, most = sorted(map(int, found.groups()))
        return Hidden(least, most)
    if _NO_VALUE.fullmatch(text) or _UNKNOWN.fullmatch(text):
        return None
    return Hidden(blank=not text.strip("-–—. "))


def count_ranges(
    figures: Sequence[Sequence[Figure]], people: Sequence[float], per: int
) -> tuple[list[tuple[int, int] | None], list[str]]:
    """Each area's total over its periods, as a range, and what was assumed to get it."""

    def counted(figure: Figure, among: float) -> Figure:
        if figure is None or isinstance(figure, Hidden) or not figure:
            return figure
        return max(round(figure * among / per if per else figure), 1)

    areas = [[counted(x, n) for x in row] for row, n in zip(figures, people, strict=True)]
    shown = [int(x) for row in areas for x in row if isinstance(x, int | float) and x > 0]
    smallest = min(shown, default=0)
    by_period, notes = any(len(row) > 1 for row in areas), {}
    # Among many months, the smallest count shown marks the publisher's limit. Among few it may not.
    usual = smallest - 1 if by_period and 1 < smallest <= SMALL else SMALL

    def ends(figure: Figure) -> tuple[float, float] | None:
        if not isinstance(figure, Hidden):
            return None if figure is None else (figure, figure)
        if figure.blank and not by_period:
            notes["blank"] = "A blank count is taken as unknown, not as zero."
            return None
        if figure.most is None:
            notes["marked"] = f"A blank or suppressed count is taken as 0 to {usual}, not as zero."
        return figure.least, usual if figure.most is None else figure.most

    ranges: list[tuple[int, int] | None] = []
    for row in areas:
        known = [x for x in map(ends, row) if x]
        least, most = (min(int(sum(x[end] for x in known)), MAX_POPULATION) for end in (0, 1))
        ranges.append((least, most) if row and len(known) == len(row) else None)
    return ranges, list(notes.values())
