"""A table of areas as records, whichever way round it is written."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from model.errors import InputError
from vaxdash.areas.importers.roles import role_of
from vaxdash.importers.cells.dates import is_date, month_end
from vaxdash.importers.cells.frame import TOP_ROWS, Frame, is_figure
from vaxdash.importers.cells.numbers import Position
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.cells.words import SEASON

MAX_RECORDS = 600_000
AREA, PERIOD = "area", "period"  # the names of the columns that a table's headings become


class Column(NamedTuple):
    name: str
    cells: Sequence[Position]  # one for each record, as placed in the user's own file
    role: str | None
    prefix: int = 0  # characters that every cell starts with, such as "HOSPRATE_"


class Layout(NamedTuple):
    columns: list[Column]
    remarks: str  # the title and footnotes
    how: str = ""


def is_period(text: str) -> bool:
    return bool(month_end(text) or SEASON.fullmatch(text)) or is_date(text)


def _roles(cells: Sequence[str]) -> set[str | None]:
    return {role_of(cell) for cell in cells[:400] if cell} - {None}


def _check_size(table: RawTable, records: int) -> None:
    if records > MAX_RECORDS:
        message = f"The limit is {MAX_RECORDS:,} figures by area. Keep only the latest year."
        raise InputError({table.name: message})


def find_layout(table: RawTable) -> Layout:
    top = table.rows[:TOP_ROWS]

    def likeness(row: int) -> tuple[int, int]:
        cells = list(filter(None, top[row]))
        if len(cells) < 2 or cells[0].startswith("#") or any(map(is_figure, cells[:400])):
            return -1, 0
        return len(_roles(cells)), len(cells)

    header = max(range(len(top)), key=likeness)
    roles = _roles(top[header]) if likeness(header)[0] > 0 else set()
    full = [at for at, row in enumerate(top) if sum(map(bool, row)) > 2]
    if full and len(roles - {"area", "name"}) < 2:
        left = min(next(at for at, cell in enumerate(top[row]) if cell) for row in full)
        below = range(full[0] + 1, len(top))
        if found := _dated(top, below):
            return _area_columns_by_period(table, *found)
        if len(roles) < 2 and _roles([top[row][left] for row in below]) - {"area", "name"}:
            return _transposed(table, full[0], left)
    if not roles:
        message = (
            "No row of headings was found. Head the columns “area” and “people”, and any of "
            "“share_65_plus”, “share_poor”, “coverage” and “admissions”, as in the template."
        )
        raise InputError({table.name: message})
    return _area_rows(table, header)


def _dated(top: list[list[str]], below: range) -> tuple[int, int] | None:
    """The row of headings and the column of periods, if the other columns can be areas."""
    edge = sorted({*range(min(len(top[0]), 3)), len(top[0]) - 1})
    first = next(((row, at) for row in below for at in edge if is_period(top[row][at])), None)
    if first is None:
        return None
    header = max(range(first[0]), key=lambda row: len(set(top[row]) - {""}))
    return None if _roles(top[header]) & {"area", "name"} else (header, first[1])


def _area_rows(table: RawTable, header: int) -> Layout:
    frame, headings = Frame.below(table, header), table.rows[header]
    rows = [row for row in frame.body if table.rows[row] != headings]
    months = [at for at, text in enumerate(headings) if is_period(text)]
    months = months if len(months) > 1 else []
    _check_size(table, len(rows) * max(len(months), 1))
    columns = [
        Column(name, _Down(rows, at, len(months) or 1), role_of(headings[at]))
        for at, name in enumerate(frame.names)
        if headings[at] and at not in months
    ]
    if months:
        periods = [(header, at) for _ in rows for at in months]
        values = [(row, at) for row in rows for at in months]
        columns += [Column(PERIOD, periods, None), _values(table, values, "", frame.title)]
    return Layout(columns, frame.remarks(), "Each period has a column." * bool(months))


class _Down(Sequence[Position]):
    """A column's cells, each `times` over. CDC's index has 158 columns, of which we read eight."""

    def __init__(self, rows: Sequence[int], column: int, times: int) -> None:
        self.rows, self.column, self.times = rows, column, times

    def __len__(self) -> int:
        return len(self.rows) * self.times

    def __getitem__(self, at: int) -> Position:  # type: ignore[override]
        return self.rows[at // self.times], self.column


def _values(table: RawTable, cells: list[Position], heading: str, title: str) -> Column:
    """Figures with no heading of their own are named by the title, or else by the file."""
    names = [text for text in (heading, *title.splitlines(), table.name) if text]
    name = next((text for text in names if role_of(text) not in (None, "area", "name")), None)
    return Column(name or heading or "values", cells, name and role_of(name))


def _area_columns_by_period(table: RawTable, header: int, left: int) -> Layout:
    headings = table.rows[header]
    across = [at for at, text in enumerate(headings) if text and at != left]
    starts = Counter(
        headings[at][: gap.end()] for at in across for gap in re.finditer(r"[_ :]+", headings[at])
    )
    prefix = max((x for x, n in starts.items() if 2 * n > len(across)), key=len, default="")
    prefix = prefix if role_of(prefix) not in (None, "area", "name") else ""
    across = [at for at in across if headings[at].startswith(prefix)]
    rows = [row for row in range(header + 1, len(table.rows)) if is_period(table.rows[row][left])]
    _check_size(table, len(rows) * len(across))
    title = "\n".join(" ".join(filter(None, row)) for row in table.rows[:header])
    columns = [
        Column(AREA, [(header, at) for at in across for _ in rows], "area", len(prefix)),
        Column(PERIOD, [(row, left) for _ in across for row in rows], None),
        _values(table, [(row, at) for at in across for row in rows], prefix.strip("_ :"), title),
    ]
    return Layout(columns, title, "Each area has a column, and each period a row.")


def _transposed(table: RawTable, header: int, left: int) -> Layout:
    across = [at for at, text in enumerate(table.rows[header]) if text and at > left]
    columns = [Column(AREA, [(header, at) for at in across], "area")]
    for row in range(header + 1, min(len(table.rows), header + 400)):
        if name := table.rows[row][left]:
            columns.append(Column(name, [(row, at) for at in across], role_of(name)))
    return Layout(columns, "", "Each area has a column.")
