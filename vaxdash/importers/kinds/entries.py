"""The cells of a table that hold a value for a date, whichever way round it is laid out."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from model.errors import InputError
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.dates import find_date, is_date, read_dates
from vaxdash.importers.cells.frame import Frame
from vaxdash.importers.cells.numbers import Position, is_number, is_withheld
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.kinds import line_list
from vaxdash.importers.kinds.date_layout import (
    choose_date_column,
    date_the_spans,
    dates_across,
    dates_down,
    measures_across,
    read_date_column,
)
from vaxdash.importers.questions import (
    Answers,
    Question,
    chosen,
    given,
    is_answered,
    listed,
    plain,
)
from vaxdash.importers.rows import flags
from vaxdash.importers.rows.roles import Role
from vaxdash.importers.rows.selection import Selection

_PRODUCT = re.compile(r"\b(product|vaccine|manufacturer|brand)\b")
_EDITION = re.compile(r"\b(as of|issued?|version|vintage)\b")
_WHICH_COLUMN = "Which column holds the values?"


class Source(NamedTuple):
    """Where values come from: a place or group to be added to others, a product, a column."""

    part: str
    product: str
    column: str


class Entry(NamedTuple):
    day: date
    source: Source
    cell: Position
    dated_at: Position


class Found(NamedTuple):
    selection: Selection
    entries: list[Entry]
    date_heading: str
    flagging: Sequence[int] = ()
    of_people: bool = False


def find_entries(table: RawTable, answers: Answers, account: Account, doses: bool) -> Found:
    """With `doses`, several columns may be chosen, and products are kept apart."""
    heading = date_the_spans(table, account)
    header = dates_across(table)
    if header is None:
        found = _down(table, answers, account, doses)
    else:
        found = _across(Frame.below(table, header), answers, account, doses)
    rows, columns = zip(*(entry.cell for entry in found.entries), strict=True)
    table.mark("value", () if found.of_people else set(columns), rows)
    return found._replace(date_heading=heading or found.date_heading)


def _down(table: RawTable, answers: Answers, account: Account, doses: bool) -> Found:
    frame, date_columns = dates_down(table, answers, account)
    column = choose_date_column(frame, date_columns, answers)
    dated = set(filter(is_date, frame.values(column, frame.body)))
    if not dated:
        raise InputError({table.name: "There are no dates below the headings. Add rows."})
    rows = [row for row in frame.body if table.rows[row][column] in dated]
    undated = [row for row in frame.body if table.rows[row][column] not in dated]
    account.warn_of_rows("Left out, with no date", undated)
    date_columns = [c for c in date_columns if c == column or c not in table.pointed.roles]
    others = [other for other in range(len(frame.names)) if other not in date_columns]
    unasked = [other for other in others if not is_answered(frame.names[other], answers)]
    flagging = flags.flag_columns(frame, unasked, rows)
    others = [other for other in others if other not in flagging]
    describing, quantities = frame.split_columns(others, rows, stacked=True)
    if line_list.counts_the_rows(frame, column, others, rows, quantities, answers):
        line_list.ask_for_outcomes(frame, column, rows, answers)
        columns, describing = [], line_list.columns_to_choose_by(frame, others, answers)
    else:
        columns = _value_columns(frame, quantities, others, rows, answers, doses)
        describing = [other for other in describing if other not in columns]
        rows = [row for row in rows if not _is_no_week(frame, row, column, columns, answers)]
    selection = Selection(frame, rows, describing, [column], answers, account)
    sources = _select(selection, doses)
    rows = list(sources)
    for other in date_columns:
        if other != column and _EDITION.search(frame.heading(other)):
            rows = _oldest_edition_first(frame, other, rows, answers)
    days = dict(zip(rows, read_date_column(frame, column, rows, answers), strict=True))
    names = {each: frame.names[each] for each in columns} or {column: "Rows"}
    table.marks.of_people = not columns
    if columns:
        whence = f"values from {listed(list(names.values()))}"
    else:
        whence = "each row was counted as one person"
        account.warn("This was read as a list of people. Only each day's number of rows is kept.")
    account.say(f"Dates are from {listed([frame.names[column]])} and {whence}.")
    entries = [
        Entry(day, Source(*sources[row], name), (row, each), (row, column))
        for row, day in days.items()
        for each, name in names.items()
    ]
    first = find_date(table.rows[rows[0]][column])
    heading = "week start" if first and first.form == "week" else frame.heading(column)
    return Found(selection, entries, heading, flagging, of_people=not columns)


def _oldest_edition_first(
    frame: Frame, column: int, rows: list[int], answers: Answers
) -> list[int]:
    """So that the last of a date's reports is the newest."""
    editions = frame.values(column, rows)
    if not 1 < len(editions) < len(rows) or not all(map(is_date, editions)):
        return rows
    issued = dict(zip(rows, read_date_column(frame, column, rows, answers), strict=True))
    return sorted(rows, key=issued.__getitem__)


def _is_no_week(frame: Frame, row: int, dates: int, values: list[int], answers: Answers) -> bool:
    """Seasons side by side share a row for week 53, which is empty in those that have none."""
    cells = frame.table.rows[row]
    if not cells[dates].endswith("W53") or not all(
        is_withheld(cells[c].strip("0")) for c in values
    ):
        return False
    try:
        read_date_column(frame, dates, [row], answers)
    except InputError as error:
        return not isinstance(error, Question)
    return False


def _value_columns(
    frame: Frame,
    quantities: list[int],
    others: list[int],
    rows: list[int],
    answers: Answers,
    many: bool,
) -> list[int]:
    """Failing a column of numbers, one with some in it, so that its first bad cell is named."""
    quantities = (
        quantities
        or [column for column in others if frame.holds_percents(column, rows)]
        or line_list.partly_numbers(frame, others, rows)
    )
    said = set(map(plain, given(answers, "column")))
    quantities += [c for c in others if plain(frame.names[c]) in said and c not in quantities]
    if not quantities:
        problem = "There is no column of numbers beside the dates. Add one."
        raise InputError({frame.table.name: problem})
    many = many or bool(frame.table.pointed.values)
    return frame.only_or_chosen(quantities, "column", _WHICH_COLUMN, answers, many)


def _across(frame: Frame, answers: Answers, account: Account, doses: bool) -> Found:
    table = frame.table
    measures = measures_across(frame)
    dated = {column for columns in measures.values() for column in columns}
    rows = [row for row in frame.body if any(table.rows[row][column] for column in dated)]
    if not any(is_number(table.rows[row][c].rstrip("%")) for row in rows for c in dated):
        raise InputError({table.name: "There are no numbers below the dates. Add a row of them."})
    account.warn_of_rows("Left out, with no values", sorted(set(frame.body) - set(rows)))
    table.marks.across = "date"
    describing, _ = frame.split_columns(sorted(set(range(len(frame.names))) - dated), rows)
    names = list(measures)
    if len(names) > 1 or given(answers, "column"):
        names = chosen(Question("column", _WHICH_COLUMN, names, many=doses), answers)
    selection = Selection(frame, rows, describing, [], answers, account)
    sources = _select(selection, doses)
    columns = sorted((column, name) for name in names for column in measures[name])
    header = frame.body.start - 1
    texts = [frame.headings[column][-1] for column, _ in columns]
    days = read_dates(texts, lambda at: table.cell(header, columns[at][0]), answers)
    account.say(f"Dates run across row {table.row_numbers[header]}, under {listed(names)}.")
    entries = [
        Entry(day, Source(*sources[row], name), (row, column), (header, column))
        for row in sources
        for (column, name), day in zip(columns, days, strict=True)
    ]
    return Found(selection, entries, words.spaced(texts[0]))


def _select(selection: Selection, doses: bool) -> dict[int, tuple[str, str]]:
    """The rows wanted, each with its part and its product."""
    frame = selection.frame
    named = [c for c in selection.describing if _PRODUCT.search(frame.heading(c))]
    products = (frame.table.pointed.at("product") or named)[:1] if doses else []
    selection.key += products
    frame.table.mark("product", products)
    selection.by_place(required=True)
    always: list[Role] = ["measure", "season"] if doses else ["measure"]
    selection.by_group(always)
    cells = frame.table.rows
    product = {row: cells[row][products[0]] if products else "" for row in selection.rows}
    names = set(product.values())
    totals = set(filter(words.is_total, names)) if len(names) > 1 else set()
    left_out = [row for row in product if product[row] in totals]
    selection.account.warn_of_rows("Left out, as totals", left_out)
    return {row: (selection.part(row), name) for row, name in product.items() if name not in totals}
