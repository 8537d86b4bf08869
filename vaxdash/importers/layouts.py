"""The answers about one file, kept so that the next file of its layout needs no question.

A layout is known by its headings, less any dates in them. No other cell of the file is kept.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, Field, ValidationError

from model.errors import InputError
from vaxdash.importers.cells import pointing
from vaxdash.importers.cells.dates import find_date
from vaxdash.importers.cells.frame import is_figure
from vaxdash.importers.cells.table import RawTable, column_letters, read_table
from vaxdash.importers.cells.units import stated_unit
from vaxdash.importers.excerpt import SHOW
from vaxdash.importers.questions import ON_THE_PAGE, Answers, Question, given, plain

MOST_LAYOUTS = 30
CELLS_COPIED = 2_000_000
_NOT_KEPT = ("header", "data_rows", "region_population", SHOW, ON_THE_PAGE)

Layouts = Mapping[str, Any]  # each a `Layout` as JSON values, the newest last


class LeftOut(BaseModel):
    """Rows that the user left out. A file grows, so they are counted from its two ends."""

    first: int = Field(ge=0)
    last: int = Field(ge=0)
    shapes: str  # of those at the ends, which the next file's must have too
    between: list[str]  # a digest of each of the others


class Layout(BaseModel):
    kind: str
    headings: str  # their digest
    heading_rows: int = Field(ge=0, le=4)
    has_header: bool  # whether the user pointed at them
    left_out: LeftOut | None
    roles: dict[str, str]  # by heading or, where that is not its own, by letter
    answers: dict[str, list[str]]


class OpenFile:
    """A file's table. With `layouts`, the answers kept for its own are added to `answers`."""

    def __init__(
        self, kind: str, data: bytes, name: str, answers: dict[str, Any], layouts: Layouts
    ) -> None:
        self.kind, self.name, self.answers = kind, name, answers
        self.recalled = self._rows_moved = False
        known = _known(layouts, kind, given(answers, "meaning"))
        try:
            self._table = read_table(data, name, next(iter(given(answers, "sheet")), None))
        except Question as asked:
            kept = (x for layout in known for x in layout.answers.get("sheet", ()))
            if not (sheet := next((x for x in kept if x in asked.choices), None)):
                raise
            self._table, answers["sheet"] = read_table(data, name, sheet), sheet
        # Readers rewrite cells. Further down a very large file, the page shows them as rewritten.
        rows, copied = self._table.rows, CELLS_COPIED // len(self._table.rows[0])
        self.original = replace(self._table, rows=[*map(list, rows[:copied]), *rows[copied:]])
        for layout, headings in _matches(self.original, known):
            with suppress(InputError):  # It is damaged.
                self._recall(layout, headings)
                break

    @property
    def table(self) -> RawTable:
        """For a reader."""
        if self._rows_moved:
            text = (
                "The rows that you left out last time have changed. Which should be used, as 5-40?"
            )
            raise Question("data_rows", text)
        return self._table

    def _recall(self, layout: Layout, headings: range) -> None:
        table, answers = self.original, self.answers
        found: dict[str, Any] = dict(layout.answers)
        if layout.has_header:
            found["header"] = (
                pointing.as_runs([table.row_numbers[row] for row in headings]) or "none"
            )
        if layout.left_out:
            found["data_rows"] = _rows_to_use(table, headings, layout.left_out)
        top = [table.rows[row] for row in reversed(headings)] or [[""] * len(table.rows[0])]
        for name, role in layout.roles.items():
            column = pointing.column_named(top, name, "role")
            found[f"role:column {column_letters(column)}"] = role
        self._rows_moved = found.get("data_rows") == "" and not given(answers, "data_rows")
        answers |= {key: x for key, x in found.items() if x and not answers.get(key)}
        self.recalled = True

    def layout(self) -> dict[str, Any]:
        """What to keep of a file that has been read. Empty if nothing had to be said of it."""
        table, answers = self.original, self.answers
        numbers = table.row_numbers
        at = [numbers.index(number) for number in table.marks.headings if number]
        headings = range(at[0], at[-1] + 1) if at else range(0)
        kept = {k: given(answers, k) for k in answers if k not in _NOT_KEPT and given(answers, k)}
        names = table.rows[headings[-1]] if headings else [""] * len(table.rows[0])
        top = [names, *table.rows[: pointing.TOP_ROWS]]
        roles = {
            _own_name(names, column): role
            for column, role in pointing.column_roles(top, answers).items()
        }
        layout = Layout(
            kind=self.kind,
            headings=_signature(table, headings),
            heading_rows=len(headings),
            has_header=bool(given(answers, "header")),
            left_out=_left_out(table, headings, answers),
            roles=roles,
            answers={key: said for key, said in kept.items() if not key.startswith("role:")},
        )
        if not (kept or layout.has_header or layout.left_out):
            return {}
        return {_digest(self.kind, layout.headings, kept.get("meaning")): layout.model_dump()}


def merged(*several: Layouts) -> dict[str, Any]:
    """Later ones win, and the oldest go."""
    found: dict[str, Any] = {}
    for layouts in several:
        found = {key: x for key, x in found.items() if key not in layouts} | dict(layouts)
    return dict(list(found.items())[-MOST_LAYOUTS:])


def _known(layouts: Layouts, kind: str, meaning: list[str]) -> list[Layout]:
    """The newest first, but admissions before beds or deaths. A damaged one is passed over."""
    known = []
    for document in reversed(list(layouts.values())):
        try:
            known.append(Layout.model_validate(document))
        except ValidationError:
            continue
    known = [layout for layout in known if layout.kind == kind]
    known = [x for x in known if not meaning or x.answers.get("meaning", meaning) == meaning]
    return sorted(known, key=lambda layout: layout.answers.get("meaning") != ["admissions"])


def _matches(table: RawTable, known: list[Layout]) -> Iterator[tuple[Layout, range]]:
    for layout in known:
        starts = min(len(table.rows) - layout.heading_rows, pointing.TOP_ROWS)
        for start in range(starts if layout.heading_rows else 1):
            headings = range(start, start + layout.heading_rows)
            if _signature(table, headings) == layout.headings:
                yield layout, headings


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _shape(row: list[str]) -> str:
    """Which cells are figures, dates and words."""
    kinds = ("9" if is_figure(x) else "d" if find_date(x) else "a" if x else " " for x in row)
    return "".join(kinds).rstrip()


def _signature(table: RawTable, headings: range) -> str:
    """A title that names another unit makes it another layout."""
    if not headings:
        return _digest(Counter(map(_shape, table.rows[:200])).most_common(1)[0][0])

    def undated(cell: str) -> str:
        return f"date {found.rest}" if (found := find_date(cell)) else plain(cell)

    def names(row: list[str]) -> str:
        """Dates across the headings grow in number."""
        texts = map(undated, row)
        return "|".join(dict.fromkeys(texts) if _shape(row).count("d") > 1 else texts).rstrip("|")

    title = " ".join(cell for row in table.rows[: headings.start] for cell in row if cell)
    unit = stated_unit(title.casefold())
    return _digest([names(table.rows[row]) for row in headings], unit and unit.name)


def _own_name(names: list[str], column: int) -> str:
    name = names[column]
    is_own = name and not find_date(name) and list(map(plain, names)).count(plain(name)) == 1
    is_letter = plain(name).startswith("column ")
    return name if is_own and not is_letter else f"column {column_letters(column)}"


def _left_out(table: RawTable, headings: range, answers: Answers) -> LeftOut | None:
    used = pointing.data_rows(table.row_numbers, headings, answers)
    if len(used) == len(table.rows) - headings.stop:
        return None
    first, last = used[0] - headings.stop, len(table.rows) - 1 - used[-1]
    between = sorted(set(range(used[0], used[-1])).difference(used))
    return LeftOut(
        first=first,
        last=last,
        shapes=_shapes(table, headings, first, last),
        between=[_digest(table.rows[row]) for row in between[:200]]
        + ["more"] * (len(between) > 200),
    )


def _shapes(table: RawTable, headings: range, first: int, last: int) -> str:
    rows = table.rows[headings.stop :]
    return _digest([_shape(row) for row in (*rows[:first][-500:], *rows[len(rows) - last :][:500])])


def _rows_to_use(table: RawTable, headings: range, left_out: LeftOut) -> str:
    """Empty if this file has no rows like those that were left out."""
    rows = range(headings.stop + left_out.first, len(table.rows) - left_out.last)
    if not rows or _shapes(table, headings, left_out.first, left_out.last) != left_out.shapes:
        return ""
    between = {row: _digest(table.rows[row]) for row in rows} if left_out.between else {}
    if not set(left_out.between) <= set(between.values()):
        return ""
    return pointing.as_runs(
        [table.row_numbers[r] for r in rows if between.get(r) not in left_out.between]
    )
