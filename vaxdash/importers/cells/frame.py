"""Where a table's headings are, among titles and notes, and what its columns hold."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter

from model.errors import InputError
from vaxdash.importers.cells import pointing, words
from vaxdash.importers.cells.numbers import as_code, is_missing, is_number, is_withheld
from vaxdash.importers.cells.table import RawTable, column_letters
from vaxdash.importers.questions import Answers, Question, chosen, given, plain

TOP_ROWS = pointing.TOP_ROWS
_A_YEAR = re.compile(r"(19|20)\d\d(\.0)?")
_BESIDE_A_CODE = re.compile(r"census|hhs|mmwr|epi|iso|surveillance|calendar|(epi)?week|month|mid")
_DESCRIBING = ("date", "week", "year", "month", "age", "place", "group", "product", "condition")
_CENSUS_CODE = re.compile(r"[A-Z]+\d[\w ]*[_ ]\d{3,4}[A-Z]{1,3}", re.IGNORECASE)


@dataclass
class Frame:
    table: RawTable
    headings: list[list[str]]  # for each column, from the top heading row down
    names: list[str]  # for each column, a name that no other has
    title: str
    body: range

    @classmethod
    def below(cls, table: RawTable, header: int | None) -> "Frame":
        """The table whose lowest row of headings is `header`, unless the user said another."""
        width, said = len(table.rows[0]), table.pointed.heading_rows
        header = said - 1 if said else header
        if header is None:
            headings: list[list[str]] = [[] for _ in range(width)]
            return cls(table, headings, _names(headings), "", range(len(table.rows)))
        top = 0 if said else header
        while top > max(0, header - 3) and _is_heading_above(table, top - 1, header):
            top -= 1
        table.marks.headings = list(table.row_numbers[top : header + 1])
        _check_row_lengths(table, header, max(table.lengths[top : header + 1]))
        headings = _stack(table.rows[top : header + 1])
        title = "\n".join(",".join(filter(None, row)) for row in table.rows[:top])
        body = range(header + 1, len(table.rows))
        return cls(table, headings, _names(headings), title or table.pointed.title, body)

    @classmethod
    def around(cls, table: RawTable, first_data_row: int) -> "Frame":
        """The table whose headings are the fullest row of words above its data."""
        above = range(max(0, first_data_row - 10), first_data_row)
        header = max(reversed(above), key=lambda row: _words_in(table.rows[row]), default=None)
        if header is None or not _words_in(table.rows[header]):
            return cls.below(table, None)
        while header + 1 < first_data_row:
            row = table.rows[header + 1]
            if _words_in(row) < 2 or any(map(is_figure, row)):
                break
            header += 1
        return cls.below(table, header)

    def heading(self, column: int) -> str:
        """A column's own heading, in the form that the patterns of `words` match.

        A role that the user gave it stands in. Values and dates keep theirs, which says more.
        """
        role = self.table.pointed.roles.get(column)
        if role and role not in ("value", "date", "ignore"):
            return role
        return words.spaced("".join(self.headings[column][-1:]))

    def values(self, column: int, rows: Iterable[int]) -> list[str]:
        """The different texts in a column, in the order they appear."""
        return list(dict.fromkeys(map(itemgetter(column), map(self.table.rows.__getitem__, rows))))

    def holds_numbers(self, column: int, rows: Sequence[int]) -> bool:
        cells = [self.table.rows[row][column] for row in sample(rows)]
        filled = [cell for cell in cells if not is_withheld(cell)]
        return bool(filled) and sum(map(is_number, filled)) * 2 >= len(filled)

    def holds_percents(self, column: int, rows: Sequence[int]) -> bool:
        texts = self.values(column, sample(rows))
        return any(text.endswith("%") and is_number(text.rstrip("% ")) for text in texts)

    def remarks(self) -> str:
        """The title, and the lines that stand alone at the foot."""
        cells = (list(filter(None, self.table.rows[row])) for row in self.body[-30:])
        notes = (row[0] for row in cells if len(row) == 1)
        return "\n".join([self.title, *notes, self.table.pointed.notes])

    def split_columns(
        self, columns: Iterable[int], rows: Sequence[int], stacked: bool = False
    ) -> tuple[list[int], list[int]]:
        """The columns that describe a row, and those that hold its quantities.

        `stacked` says that each place takes several rows, so that its code must repeat.
        """
        describing: list[int] = []
        quantities: list[int] = []
        pointed, columns = self.table.pointed, list(columns)
        for column in columns:
            heading = self.heading(column)
            if role := pointed.roles.get(column):
                describing += [column] * (role in _DESCRIBING)
            elif self.holds_numbers(column, rows):
                is_code = _names_a_code(heading) or self._holds_years(column, rows)
                may_count = words.PLACE.fullmatch(heading) and not words.CODE.search(heading)
                if is_code and stacked and may_count:
                    is_code = len(self.values(column, rows)) < len(rows) or len(rows) == 1
                (describing if is_code else quantities).append(column)
            elif not words.is_remark(heading) and not all(
                is_missing(text) or text.endswith("%") or text.startswith(("±", "+/-"))
                for text in self.values(column, sample(rows))
            ):
                describing.append(column)
        if pointed.values:
            return describing, [column for column in columns if column in pointed.values]
        # Beside named columns, one with no name is a row index or someone's working.
        named = [column for column in quantities if self.headings[column]]
        return describing, named or [c for c in quantities if not self._numbers_the_rows(c, rows)]

    def _holds_years(self, column: int, rows: Sequence[int]) -> bool:
        if not words.YEAR.search(self.heading(column)):
            return False
        texts = self.values(column, sample(rows))
        return all(_A_YEAR.fullmatch(as_code(text)) for text in texts if text)

    def _numbers_the_rows(self, column: int, rows: Sequence[int]) -> bool:
        start = [self.table.rows[row][column] for row in rows[:10]]
        counted = [[str(first + at) for at in range(len(start))] for first in (0, 1)]
        return len(start) > 2 and start in counted

    def add_column(self, name: str, cells: dict[int, str]) -> int:
        """Add a column worked out from the others."""
        for index, row in enumerate(self.table.rows):
            row.append(cells.get(index, ""))
        self.headings.append([name])
        self.names = _names(self.headings)
        return len(self.names) - 1

    def choose(self, question: Question, answers: Answers) -> list[int]:
        """The columns that a question's answers name."""
        return [self.names.index(name) for name in chosen(question, answers)]

    def only_or_chosen(
        self, columns: Sequence[int], key: str, text: str, answers: Answers, many: bool = False
    ) -> list[int]:
        is_settled = len(columns) == 1 or (many and list(columns) == self.table.pointed.values)
        if is_settled and not given(answers, key):
            return list(columns)
        return self.choose(Question(key, text, [self.names[c] for c in columns], many), answers)


def sample(rows: Sequence[int]) -> Sequence[int]:
    """The first rows and a spread of the rest: enough to tell what a column holds."""
    return rows if len(rows) <= 400 else [*rows[:100], *rows[100 :: len(rows) // 200 | 1]]


def _check_row_lengths(table: RawTable, header: int, width: int) -> None:
    """An unquoted 1,200 becomes two cells, and would be read as 1."""
    for row in range(header + 1, len(table.rows)):
        cells = table.rows[row]
        is_longer = table.lengths[row] > width and any(cells[width:])
        if is_longer and sum(map(is_number, cells)) > 1 and not is_prose(cells):
            problem = (
                "The row has more cells than there are headings. Put quotation marks around "
                "any value with a comma in it, or add the missing heading."
            )
            raise InputError({table.cell(row, width): problem})


def _names_a_code(heading: str) -> bool:
    """Numbers under "County" are codes; under "Travis County" they are counts."""
    if words.CODE.search(heading) or heading.startswith(("reference date", "yearly")):
        return True
    patterns = (words.PLACE, words.YEAR, words.CATEGORY, _BESIDE_A_CODE)
    return bool(heading) and all(
        any(pattern.fullmatch(word) for pattern in patterns) for word in re.split("[ /-]+", heading)
    )


def is_figure(cell: str) -> bool:
    return is_number(cell) and not _A_YEAR.fullmatch(cell)


def is_prose(row: list[str]) -> bool:
    """A footnote, which may follow its number, and may have been split at its commas."""
    rest = list(filter(None, row))[1:]
    if any(is_figure(cell) or is_withheld(cell) for cell in rest):
        return False
    # 2020 may be a year or a count. It is a year only in the middle of a sentence.
    goes_on = all(b[0].islower() and " " in b for a, b in pairwise([*rest, "."]) if is_number(a))
    return goes_on and len(" ".join(rest).split()) > 2


def _words_in(row: list[str]) -> int:
    return sum(not (is_missing(cell) or is_figure(cell) or cell[0] in "([±") for cell in row)


def _is_heading_above(table: RawTable, row: int, header: int) -> bool:
    """Whether a row groups the headings below it, rather than being a title or a note."""
    filled = [column for column, cell in enumerate(table.rows[row]) if cell]
    left = min(
        column
        for cells in table.rows[header : header + 3]
        for column, cell in enumerate(cells)
        if cell
    )
    first = table.rows[row][filled[0]]
    is_note = filled[0] <= left and (len(filled) == 1 or first.endswith(":") or first[0] == "#")
    is_note |= any(re.match(r"000\b", cell) for cell in table.rows[row])  # cut at "per 100,000"
    # The Census Bureau puts a row of codes, such as B01001_003E, above its headings.
    is_codes = sum(bool(_CENSUS_CODE.fullmatch(cell)) for cell in table.rows[row]) > 1
    return not (is_note or is_codes) and table.row_numbers[row] + 1 == table.row_numbers[row + 1]


def _stack(rows: list[list[str]]) -> list[list[str]]:
    """Each column's headings. A merged cell is stored at its left end and reaches rightwards."""
    headings = []
    carried = [""] * len(rows)
    for cells in zip(*rows, strict=True):
        level = next((level for level, cell in enumerate(cells) if cell), None)
        if level is not None:
            carried[level:] = cells[level:]
        headings.append([] if level is None else [cell for cell in carried if cell])
    return headings


def _names(headings: list[list[str]]) -> list[str]:
    names = ["".join(each[-1:]) for each in headings]
    for longer in (
        [" / ".join(each) for each in headings],
        [f"{' / '.join(each)} (column {column_letters(at)})" for at, each in enumerate(headings)],
    ):
        uses = Counter(map(plain, names))
        names = [
            name if name and uses[plain(name)] == 1 else other.strip()
            for name, other in zip(names, longer, strict=True)
        ]
    return names
