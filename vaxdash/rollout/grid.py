"""A sweep's grid: a table whose columns are scenario keys, with a row for each scenario."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from model.errors import InputError, nearest
from model.fields import Day, Number
from model.rollout.inputs.scenario import SPECS
from vaxdash.importers.cells.dates import read_dates
from vaxdash.importers.cells.numbers import read_numbers
from vaxdash.importers.cells.table import RawTable, read_table
from vaxdash.importers.questions import Answers

MAX_SCENARIOS = 100_000
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$|#+$)")  # but not a spreadsheet's #N/A or ####
_EFFICACIES = ("efficacy", "single_dose_efficacy")


class Row(NamedTuple):
    where: str
    values: dict[str, Any]  # every column; None for an empty cell, which means the default


def _key(heading: str) -> str:
    return "_".join(heading.lower().split())


def read_grid(data: bytes, name: str, answers: Answers) -> list[Row]:
    table = read_table(data, name)
    top = next((at for at, row in enumerate(table.rows) if SPECS.keys() & map(_key, row)), 0)
    body = [at for at in range(top + 1, len(table.rows)) if not _COMMENT.match(table.rows[at][0])]
    columns: dict[str, list[Any]] = {}
    for column, key in enumerate(map(_key, table.rows[top])):
        where = table.cell(top, column)
        if not key and not any(table.rows[at][column] for at in body):
            continue
        if key not in SPECS:
            hint = f"Did you mean {nearest(key, SPECS)}?" if key else "Name or delete the column."
            raise InputError({where: f"“{key[:40]}” is not a scenario key. {hint}"})
        if key in columns:
            raise InputError({where: f"{key} is given twice. Keep one column."})
        columns[key] = list(_read_column(table, key, column, body, answers))
    if not 0 < len(body) <= MAX_SCENARIOS:
        raise InputError({name: f"Give 1 to {MAX_SCENARIOS:,} rows under the headings."})
    return [
        Row(f"{name}, row {table.row_numbers[at]}", dict(zip(columns, cells, strict=True)))
        for at, *cells in zip(body, *columns.values(), strict=True)
    ]


def _read_column(
    table: RawTable, key: str, column: int, body: list[int], answers: Answers
) -> Iterator[Any]:
    """Undo what a spreadsheet does to dates and numbers. The scenario checks the rest."""
    spec, texts = SPECS[key], {at: table.rows[at][column] for at in body}
    numeric = [at for at, text in texts.items() if re.fullmatch(r"[\d.,'’\s]*\d\s*%?", text)]
    read: dict[int, Any] = {}
    try:
        if isinstance(spec, Day):
            filled = [at for at in body if texts[at]]
            cells = [texts[at] for at in filled]
            days = (
                read_dates(cells, lambda n: table.cell(filled[n], column), answers) if cells else []
            )
            read = dict(zip(filled, days, strict=True))
        elif isinstance(spec, Number) or key in _EFFICACIES:
            for at in [at for at in numeric if texts[at].endswith("%")]:
                numeric.remove(at)
                percent = Number("", "", 0, 200).read(texts[at][:-1].replace(",", "."))
                read[at] = round(percent / 100, 12)
            whole = isinstance(spec, Number) and spec.whole
            # A point alone is a decimal point, as it is everywhere else in a scenario.
            odd = [at for at in numeric if whole or not re.fullmatch(r"\d*\.?\d+", texts[at])]
            numbers = read_numbers(table, [(at, column) for at in odd], answers, whole)
            read |= {
                at: int(x) if x and x.is_integer() else x
                for at, x in zip(odd, numbers, strict=True)
            }
    except InputError as error:
        raise error.within(key) from None
    except ValueError as error:
        raise InputError({f"{table.name}, {key}": str(error)}) from None
    return (read.get(at, texts[at] or None) for at in body)
