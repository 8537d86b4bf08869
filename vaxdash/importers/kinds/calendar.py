"""Holidays and school breaks, as periods or as a code for each day."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from model.errors import InputError, quoted
from model.region import Calendar
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.dates import is_date, read_dates
from vaxdash.importers.cells.frame import Frame
from vaxdash.importers.cells.numbers import as_code
from vaxdash.importers.cells.table import File, open_table
from vaxdash.importers.kinds.date_layout import dates_down
from vaxdash.importers.questions import Answers, ask, given, plain

HOLIDAY, BREAK, ORDINARY = "holiday", "break", "ordinary"
MAX_CODES = 60
_KINDS = {
    HOLIDAY: re.compile(r"((public|federal|bank|national|state) )?holidays?"),
    BREAK: re.compile(r"(\w+ )?(breaks?|vacation|recess)"),
    ORDINARY: re.compile(r"school( day)?|week ?day|weekend|work ?day|ordinary|normal"),
}
_KIND_HEADING = re.compile(r"\b(kind|type|calendar|code|category|status)\b")
_LAST_DAY = re.compile(r"\b(end\w*|last|to|until|through)\b")

Period = tuple[date, date]


@dataclass(frozen=True)
class Closures:
    calendar: Calendar
    days: dict[str, int]  # how many days the file gives under each of its own codes
    warnings: tuple[str, ...]
    how: str


def read_calendar(data: File, name: str, answers: Answers) -> Closures:
    table = open_table(data, name, answers)
    account = Account(table)
    frame, date_columns = dates_down(table, answers, account)
    first, last = _first_and_last(frame, date_columns)
    rows = [row for row in frame.body if is_date(table.rows[row][first])]
    table.mark("last day", [last])
    table.mark("date", [first], rows)
    account.warn_of_rows("Left out, with no date", sorted(set(frame.body) - set(rows)))
    cells = [(row, c if table.rows[row][c] else first) for row in rows for c in (first, last)]
    texts = [table.rows[row][column] for row, column in cells]
    dates = read_dates(texts, lambda at: table.cell(*cells[at]), answers)
    codes = _codes(frame, rows, [first, last, *date_columns], answers)
    kinds = {code: _kind(code, answers) for code in sorted(set(codes))}
    periods: dict[str, list[Period]] = {HOLIDAY: [], BREAK: [], ORDINARY: []}
    days: Counter[str] = Counter()
    for row, code, start, end in zip(rows, codes, dates[::2], dates[1::2], strict=True):
        if end < start:
            raise InputError(
                {table.cell(row, last): "The period ends before it starts. Correct it."}
            )
        periods[kinds[code]].append((start, end))
        days[code] += (end - start).days + 1
    meanings = ", ".join(f"{quoted(code)} as {kind}" for code, kind in kinds.items())
    account.say(f"Took {meanings}. A holiday closes schools and work; a break closes schools.")
    calendar = Calendar(holidays=_joined(periods[HOLIDAY]), school_breaks=_joined(periods[BREAK]))
    return Closures(calendar, dict(sorted(days.items())), account.warnings, account.how)


def _first_and_last(frame: Frame, date_columns: list[int]) -> tuple[int, int]:
    """A column of last days may be mostly empty, since a single day needs none."""
    dated = [
        column
        for column in range(len(frame.names))
        if column in date_columns
        or (
            _LAST_DAY.search(frame.heading(column))
            and any(map(is_date, frame.values(column, frame.body)))
        )
    ]
    if len(dated) > 2:
        problem = "There are more than two columns of dates. Keep a first day and a last day."
        raise InputError({frame.table.name: problem})
    dated.sort(key=lambda column: bool(_LAST_DAY.search(frame.heading(column))))
    return dated[0], dated[-1]


def _codes(frame: Frame, rows: list[int], date_columns: list[int], answers: Answers) -> list[str]:
    columns = [
        column
        for column in range(len(frame.names))
        if column not in date_columns
        and not words.NOTES.search(frame.heading(column))
        and any(frame.values(column, rows))
    ]
    if not columns:
        return ["all"] * len(rows)
    if not given(answers, "column"):
        named = [c for c in columns if _KIND_HEADING.search(frame.heading(c))]
        columns = frame.table.pointed.values or named or columns
    text = "Which column says what kind of day each is?"
    [column] = frame.only_or_chosen(columns, "column", text, answers)
    frame.table.mark("value", [column])
    codes = [as_code(plain(frame.table.rows[row][column]).rstrip(".")) for row in rows]
    if len(set(codes)) > MAX_CODES:
        problem = (
            f"{quoted(frame.names[column])} has over {MAX_CODES} different values. "
            "Add a column “kind” that says “holiday” or “school break”."
        )
        raise InputError({frame.table.name: problem})
    return [code or "blank" for code in codes]


def _kind(code: str, answers: Answers) -> str:
    key = next((key for key in answers if plain(key) == f"code:{code}"), f"code:{code}")
    if not given(answers, key):
        for kind, pattern in _KINDS.items():
            if pattern.fullmatch(code):
                return kind
    text = (
        f"Are the days marked {quoted(code)} holidays (schools and work closed), school breaks, "
        "or ordinary days? Weekends are ordinary."
    )
    return ask(answers, key, text, _KINDS)


def _joined(periods: list[Period]) -> tuple[Period, ...]:
    joined: list[Period] = []
    for start, end in sorted(periods):
        if joined and start <= joined[-1][1] + timedelta(1):
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return tuple(joined)
