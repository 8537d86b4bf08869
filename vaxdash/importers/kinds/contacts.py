"""A square matrix of daily contacts between age bands."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from model.errors import InputError
from model.records import Matrix
from model.region import OLDEST
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import END, Band, find_label, read_bands
from vaxdash.importers.cells.numbers import is_number, read_numbers
from vaxdash.importers.cells.table import File, RawTable, open_table
from vaxdash.importers.questions import Answers, Question, ask, given

MAX_CONTACTS = 100  # a day, between two bands: what `Region.contacts` allows
_PERSON_IN_THE_CORNER = re.compile(r"(age of )?(person|participant|respondent)\b")


@dataclass(frozen=True)
class ContactMatrix:
    """`matrix[i][j]` is the daily contacts of one person in band i with people in band j."""

    first_ages: tuple[int, ...]
    matrix: Matrix
    warnings: tuple[str, ...]
    how: str

    @property
    def bands(self) -> list[str]:
        return [str(Band(*ages)) for ages in pairwise((*self.first_ages, END))]

    def regrouped(self, population_by_age: Sequence[int], first_ages: Sequence[int]) -> Matrix:
        """The matrix in other bands, with the total number of contacts unchanged.

        Rows are averaged by population; a column is shared out by population.
        """
        # A trace of a person at every age gives an empty band even weights.
        people = np.asarray(population_by_age, dtype=float) + 1e-9
        overlap = (_membership(first_ages) * people) @ _membership(self.first_ages).T
        rows = overlap / overlap.sum(axis=1, keepdims=True)
        columns = overlap / overlap.sum(axis=0)
        return _as_tuples(rows @ np.array(self.matrix) @ columns.T)

    def looks_transposed(self, population_by_age: Sequence[int]) -> bool:
        """Whether contacts given and received would balance far better the other way round."""
        people = _membership(self.first_ages) @ np.asarray(population_by_age, dtype=float)

        def imbalance(matrix: NDArray[np.float64]) -> float:
            contacts = people[:, None] * matrix
            return float(np.abs(contacts - contacts.T).sum() / (contacts.sum() or 1))

        return imbalance(np.array(self.matrix).T) * 2 < imbalance(np.array(self.matrix))


def _membership(first_ages: Sequence[int]) -> NDArray[np.float64]:
    """[band, age]: 1 where the age is in the band."""
    band = np.searchsorted(first_ages, np.arange(OLDEST + 1), side="right") - 1
    return np.eye(len(first_ages))[band].T


def _as_tuples(matrix: NDArray[np.float64]) -> Matrix:
    return tuple(map(tuple, matrix.tolist()))


def read_contacts(data: File, name: str, answers: Answers) -> ContactMatrix:
    table = open_table(data, name, answers)
    account = Account(table)
    header, label_column, rows, columns = _find_square(table, account)
    table.marks.headings = [] if header is None else [table.row_numbers[header]]
    table.marks.across = "age"
    table.mark("age", [] if label_column is None else [label_column])
    table.mark("value", columns, rows)
    down = [] if label_column is None else [table.rows[row][label_column] for row in rows]
    across = [] if header is None else [table.rows[header][column] for column in columns]
    by_row, by_column = _first_ages(down, name), _first_ages(across, name)
    if by_row and by_column and sorted(by_row) != sorted(by_column):
        raise InputError({name: "The rows and the columns have different bands. Make them alike."})
    cells = [(row, column) for row in rows for column in columns]
    numbers = read_numbers(table, cells, answers, whole=False)
    for cell, number in zip(cells, numbers, strict=True):
        if number is None or not 0 <= number <= MAX_CONTACTS:
            problem = f"Give one person's contacts in a day, from 0 to {MAX_CONTACTS}."
            raise InputError({table.cell(*cell): problem})
    ages = by_row or by_column or _ask_bands(len(rows), answers)
    if given(answers, "bands") and _ask_bands(len(rows), answers) not in (ages, sorted(ages)):
        raise InputError({"bands": "The matrix names other ages of its own. Leave these out."})
    matrix = np.array(numbers, dtype=float).reshape(len(rows), -1)
    matrix = matrix[np.argsort(ages)][:, np.argsort(by_column or ages)]
    corner = "" if header is None or label_column is None else table.rows[header][label_column]
    if _PERSON_IN_THE_CORNER.match(words.spaced(corner)) and not given(answers, "person"):
        person = "rows"
    else:
        text = (
            "Is the person whose contacts are counted in the rows or the columns? "
            "Prem and others, and socialmixr, put them in the rows."
        )
        person = ask(answers, "person", text, ("rows", "columns"))
    account.say(
        f"{len(ages)} bands, the last from age {max(ages)} upwards. Each of the file's {person} "
        "is one person's daily contacts with each band."
    )
    matrix = matrix if person == "rows" else matrix.T
    return ContactMatrix(tuple(sorted(ages)), _as_tuples(matrix), account.warnings, account.how)


def _find_square(
    table: RawTable, account: Account
) -> tuple[int | None, int | None, list[int], list[int]]:
    """The heading row and the label column, if any, and the rows and columns of the numbers."""
    cells = table.rows
    if sum(any(map(is_number, row)) for row in cells[:1000]) > max(8, 2 * len(cells[0])):
        problem = (
            "This is a list of contacts or of pairs of ages, which is not read. Give a square of "
            "average daily contacts, such as socialmixr's contact_matrix() makes from a survey."
        )
        raise InputError({table.name: problem})
    if len(cells) > 300 or len(cells[0]) > 300:
        raise InputError({table.name: "This is too large for a matrix by age. Give one square."})
    rows = [
        row
        for row, texts in enumerate(cells)
        if sum(map(is_number, texts)) > 1
        and not any(map(words.is_total, texts))
        and row >= table.pointed.heading_rows
    ]
    columns = [
        column
        for column in range(len(cells[0]))
        if sum(is_number(cells[row][column]) for row in rows) * 2 >= max(len(rows), 1)
        and not any(words.is_total(texts[column]) for texts in cells[:5])
    ]
    header = label_column = None
    if len(rows) > 2 and _are_rising([cells[rows[0]][column] for column in columns[1:]]):
        has_corner = not is_number(cells[rows[0]][columns[0]])
        ages_down = _are_rising([cells[row][columns[0]] for row in rows[1:]])
        if (has_corner and ages_down) or len(rows) == len(columns) + 1:
            header = rows.pop(0)
    if len(columns) == len(rows) + 1 and _are_rising([cells[row][columns[0]] for row in rows]):
        label_column = columns.pop(0)
    if len(rows) != len(columns) or len(rows) < 2:
        problem = (
            f"The numbers fill {len(rows)} rows and {len(columns)} columns. "
            "Give a square, with a row and a column for each age band."
        )
        raise InputError({table.name: problem})
    if header is None:
        above = reversed(range(rows[0]))
        header = next((r for r in above if _are_labels([cells[r][c] for c in columns])), None)
    if label_column is None:
        beside = (column for column in range(len(cells[0])) if column not in columns)
        label_column = next((c for c in beside if _are_labels([cells[r][c] for r in rows])), None)
    unused = [row for row in range(rows[0], len(cells)) if row not in rows]
    account.warn_of_rows("Left out, as no part of the matrix", unused)
    return header, label_column, rows, columns


def _are_labels(texts: list[str]) -> bool:
    return all(map(find_label, texts))


def _are_rising(texts: list[str]) -> bool:
    ages = [label.band.first for label in map(find_label, texts) if label]
    return len(ages) == len(texts) and all(a < b for a, b in pairwise(ages))


def _first_ages(labels: list[str], name: str) -> list[int]:
    """Nothing if there are no labels, or if they only number the bands."""
    bands, _ = read_bands(labels)
    ordered = sorted(bands.values())
    if not labels or len(bands) < len(labels):
        return []
    if all(map(is_number, labels)) and ordered[-1].first <= len(labels) < 60:
        return []
    if (
        ordered[0].first
        or ordered[-1].first > OLDEST
        or any(a.stop != b.first for a, b in pairwise(ordered))
    ):
        problem = f"The bands must start at 0 and follow on, the last starting by {OLDEST}."
        raise InputError({name: problem})
    return [bands[label].first for label in labels]


def _ask_bands(count: int, answers: Answers) -> list[int]:
    step = 5 if count <= 21 else 1
    example = ",".join(str(step * band) for band in range(count))
    text = f"The matrix has no ages. Give the first age of each of its {count} bands, as {example}."
    question = Question("bands", text)
    said = re.split(r"[,; ]+", " ".join(given(answers, "bands")))
    if said == [""]:
        raise question
    ages = [label.band.first for label in map(find_label, said) if label]
    if len(said) != count or not _are_rising(said) or ages[0] or ages[-1] > OLDEST:
        raise question.after(f"Those are not {count} ages rising from 0 to at most {OLDEST}.")
    return ages
