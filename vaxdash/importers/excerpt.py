"""A few of a file's rows and columns, marked with what a reader took them for."""

import re
from bisect import bisect_left
from itertools import zip_longest
from typing import Any

from model.errors import InputError
from vaxdash.importers.cells import pointing, words
from vaxdash.importers.cells.table import RawTable, column_letters
from vaxdash.importers.kinds.line_list import IDENTIFIES
from vaxdash.importers.questions import Answers, given

FIRST_ROWS, UNREAD_ROWS, LAST_ROWS = 6, 14, 2
FEW_COLUMNS, MOST_COLUMNS, LONGEST_CELL = 8, 24, 80
SHOW = "show"  # the answer that lists more columns to show, by their positions
HIDDEN = "•••"


def excerpt(table: RawTable, answers: Answers, error: InputError | None) -> dict[str, Any]:
    """As JSON values. `table` has the file's own cells, and the marks of its reading."""
    marks, numbers = table.marks, table.row_numbers
    headings, said = _as_said(table, answers)
    roles = marks.roles | said
    bad = re.search(r", row (\d+), column ([A-Z]+)$", next(iter(error.problems)) if error else "")
    rows = _rows_to_show(table, headings, int(bad[1]) if bad else None)
    columns = _columns_to_show(
        table, rows, roles, {*said, *map(int, filter(str.isdecimal, given(answers, SHOW)))}
    )
    private = _first_private_row(table, headings)
    used = set(marks.rows)

    def cell(row: int, column: int) -> str:
        text = table.rows[row][column]
        if text and row >= private and roles.get(column) not in ("date", "value"):
            return HIDDEN
        return text if len(text) <= LONGEST_CELL else f"{text[:LONGEST_CELL]}…"

    def state(number: int) -> str:
        return "heading" if number in headings else "used" if number in used else "unused"

    names = table.rows[bisect_left(numbers, max(headings, default=0))]
    labels = marks.labels if private == len(table.rows) else {}
    return {
        "columns": [
            {"letter": column_letters(c), "role": roles.get(c, ""), "labels": labels.get(c)}
            for c in columns
        ],
        "rows": [
            {
                "number": numbers[row],
                "state": state(numbers[row]),
                "cells": [cell(row, column) for column in columns],
                "skipped": after - row - 1 if after else 0,
            }
            for row, after in zip_longest(rows, rows[1:])
        ],
        "others": [
            [str(c), f"{column_letters(c)}: {names[c][:40]}"]
            for c in range(min(len(names), 1000))
            if c not in columns or str(c) in given(answers, SHOW)
        ],
        "headings": pointing.as_runs(headings),
        "across": marks.across,
        "bad": bad and [int(bad[1]), bad[2]],
        "used": len(used),
        "size": [len(table.rows), len(table.rows[0])],
        "is_private": private < len(table.rows),
    }


def _as_said(table: RawTable, answers: Answers) -> tuple[list[int], dict[int, str]]:
    """The headings' row numbers, and the user's roles, even if the reading never got to them."""
    try:
        said = pointing.heading_rows(table.row_numbers, answers)
    except InputError:
        said = None
    headings = table.marks.headings if said is None else [table.row_numbers[row] for row in said]
    roles = {}
    for column in range(len(table.rows[0])):
        for role in given(answers, f"role:column {column_letters(column)}"):
            roles[column] = role
    return list(filter(None, headings)), roles


def _rows_to_show(table: RawTable, headings: list[int], bad: int | None) -> list[int]:
    """The top, the first and last rows that were used, the foot, and any row with a bad cell."""
    numbers, used = table.row_numbers, table.marks.rows
    below = bisect_left(numbers, max(headings, default=0) + 1)
    wanted = [*used[:FIRST_ROWS], *used[-LAST_ROWS:], *([bad] if bad else [])]
    rows = {bisect_left(numbers, number) for number in wanted}
    rows |= {*range(min(below, 3)), *range(below - 5, below + (2 if used else UNREAD_ROWS))}
    rows |= set(range(len(numbers) - LAST_ROWS, len(numbers)))
    rows |= {row + 1 for row in rows if row + 2 in rows}  # a row is no taller than a note of it
    return sorted(row for row in rows if 0 <= row < len(numbers))


def _columns_to_show(
    table: RawTable, rows: list[int], roles: dict[int, str], wanted: set[int]
) -> list[int]:
    """A wide file that has been read shows its values, and the labels that tell its rows apart."""
    columns = list(range(len(table.rows[0])))
    if len(columns) > FEW_COLUMNS and "value" in roles.values():
        below = [
            table.rows[row]
            for row in rows
            if table.row_numbers[row] > max(table.marks.headings, default=0)
        ]
        is_label = {c: role in ("place", "group", "year") for c, role in roles.items()}
        columns = [
            c
            for c in columns
            if c in roles and not (is_label[c] and len({row[c] for row in below}) < 2)
        ]
    columns.sort(key=lambda column: column not in roles)
    return sorted({*columns[:MOST_COLUMNS], *(c for c in wanted if c < len(table.rows[0]))})


def _first_private_row(table: RawTable, headings: list[int]) -> int:
    """Anyone with the page's address can see it, so a list of patients shows only its dates."""
    for at, row in enumerate(table.rows[: pointing.TOP_ROWS]):
        if any(len(cell) < 30 and IDENTIFIES.search(words.spaced(cell)) for cell in row):
            return at + 1
    if table.marks.of_people:
        return bisect_left(table.row_numbers, max(headings, default=0) + 1)
    return len(table.rows)
