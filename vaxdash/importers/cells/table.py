"""Delimited text, JSON or a workbook's sheet, as rows of text cells."""

import csv
import gc
import io
import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice

from model.errors import InputError, quoted
from vaxdash.importers.cells import pointing
from vaxdash.importers.cells.containers import is_json, json_rows, unpack
from vaxdash.importers.cells.pointing import TOP_ROWS, Marks, Pointed
from vaxdash.importers.cells.text import check_size, decode
from vaxdash.importers.cells.workbook import is_workbook, read_sheet
from vaxdash.importers.questions import Answers, given

MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
_SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar"}
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
    r"|[\ud800-\udfff]"
)
_SEP_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)


@dataclass(frozen=True)
class RawTable:
    """Trimmed cells in rows of equal length. Blank rows are dropped but keep their numbers."""

    name: str
    rows: list[list[str]]
    row_numbers: Sequence[int]
    lengths: Sequence[int]  # how many cells each row had in the file
    form: str
    separator: str | None = None  # None for a workbook
    warnings: tuple[str, ...] = ()
    pointed: Pointed = field(default_factory=Pointed)
    marks: Marks = field(default_factory=Marks)

    @property
    def heading_candidates(self) -> range:
        """The rows that may be the lowest of the headings."""
        said = self.pointed.heading_rows
        return range(said - 1, said) if said else range(min(len(self.rows), TOP_ROWS))

    def mark(self, role: str, columns: Iterable[int], rows: Iterable[int] = ()) -> None:
        """Note what these columns were taken for and, with the values, the rows that were used."""
        self.marks.roles |= dict.fromkeys(columns, role)
        self.marks.rows = sorted({self.row_numbers[row] for row in rows}) or self.marks.rows

    def cell(self, row: int, column: int) -> str:
        """Where `rows[row][column]` is in the user's spreadsheet."""
        return f"{self.name}, row {self.row_numbers[row]}, column {column_letters(column)}"

    def rewrite(
        self, column: int, convert: Callable[[str], str | None], rows: Iterable[int] = ()
    ) -> None:
        """Replace each cell that `convert` has a text for, in these rows or else in all."""
        convert = cache(convert)
        for cells in map(self.rows.__getitem__, rows) if rows else self.rows:
            cells[column] = convert(cells[column]) or cells[column]


File = bytes | RawTable  # a caller that wants the marks reads the table first, and passes that


def column_letters(column: int) -> str:
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)


def read_table(data: bytes, name: str, sheet: str | None = None) -> RawTable:
    check_size(len(data), name)
    data, name, sheet = unpack(data, name, sheet)
    if is_workbook(data):
        sheet, cells = read_sheet(data, name, sheet)
        return RawTable(name, *_tidy(cells, name), f"sheet “{sheet}” of a workbook")
    warnings = [f"The file has no sheets, so {quoted(sheet)} was not used."] if sheet else []
    text, code_page = decode(data, name)
    if re.match(r"\s*<[!?a-zA-Z]+[\s>]", text):
        message = "This is a web page or XML, not a table. Save it as CSV or Excel (.xlsx)."
        raise InputError({name: message})
    if is_json(text):
        rows, cut_short = json_rows(text, name)
        return RawTable(name, *_tidy(rows, name), "JSON", ",", (*warnings, *cut_short))
    if stated := _SEP_LINE.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = _find_separator(text[:200_000])
    if code_page:
        warnings.append(
            f"Some letters are not UTF-8 and were read as code page {code_page}. "
            "If names look wrong, save it as CSV UTF-8."
        )
    form = f"{_SEPARATORS.get(separator, separator)}-separated text"
    return RawTable(
        name, *_tidy(_split(text, separator, name), name), form, separator, tuple(warnings)
    )


def open_table(data: File, name: str, answers: Answers) -> RawTable:
    """The table on the sheet named in `answers`, cut to the rows and columns pointed at."""
    sheet = next(iter(given(answers, "sheet")), None)
    table = data if isinstance(data, RawTable) else read_table(data, name, sheet)
    headings = pointing.heading_rows(table.row_numbers, answers)
    if headings is not None or given(answers, "data_rows"):
        table = _cut(table, headings, answers)
    top = table.rows[: table.pointed.heading_rows or TOP_ROWS]
    roles = pointing.column_roles(top[::-1] if table.pointed.heading_rows else top, answers)
    table = replace(table, pointed=replace(table.pointed, roles=roles))
    ignored = table.pointed.at("ignore")
    for row in table.rows[table.heading_candidates.start :] if ignored else ():
        for column in ignored:
            row[column] = "" if sum(map(bool, row)) > 1 else row[column]  # or else it is a note
    return table


def _cut(table: RawTable, headings: range | None, answers: Answers) -> RawTable:
    """With no word on the headings, they are still to be guessed among the rows above the data."""
    rows, numbers = table.rows, table.row_numbers
    body = pointing.data_rows(numbers, headings or range(0), answers)
    top = _words_above(rows, body[0]) if headings is None else headings
    title = _words_above(rows, top.start)
    title = title if title.stop == top.start else range(0)
    left_out = sorted(set(range(top.stop, len(rows))).difference(body))
    pointed = Pointed(
        heading_rows=0 if headings is None else len(headings) or 1,
        title="\n".join(",".join(filter(None, rows[row])) for row in title),
        notes="\n".join(max(rows[row]) for row in left_out[-30:] if sum(map(bool, rows[row])) == 1),
        left_out=[numbers[row] for row in left_out],
    )
    kept, width = [*top, *body], len(rows[0])
    rows, numbers = [rows[row] for row in kept], [numbers[row] for row in kept]
    lengths = [table.lengths[row] for row in kept]
    if headings == range(0):
        letters = [f"Column {column_letters(column)}" for column in range(width)]
        rows, numbers, lengths = [letters, *rows], [0, *numbers], [width, *lengths]
    return replace(table, rows=rows, row_numbers=numbers, lengths=lengths, pointed=pointed)


def _words_above(rows: list[list[str]], first: int) -> range:
    """The nearest run of rows with no figures, which holds the headings of the rows below it."""

    def has_figures(row: int) -> bool:
        return any(re.fullmatch(r"(?!(19|20)\d\d$)[\d,. ]+%?", cell) for cell in rows[row])

    stop = next((row + 1 for row in reversed(range(first)) if not has_figures(row)), 0)
    return range(next((row + 1 for row in reversed(range(stop)) if has_figures(row)), 0), stop)


def _find_separator(start: str) -> str:
    """Of the separators that split most rows alike, the one that leaves the cleanest cells."""
    alike, clean = {}, {}
    for separator in _SEPARATORS:
        lines = io.StringIO(start[: csv.field_size_limit()], newline="")
        rows = list(islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), 200))
        alike[separator] = max(Counter(len(row) for row in rows if row[1:]).values(), default=0)
        cells = [cell for row in rows for cell in row if cell.strip()]
        clean[separator] = sum(map(_is_one_cell, cells)) / (len(cells) or 1)
    close = [each for each in _SEPARATORS if alike[each] > 0.5 * max(alike.values())]
    return max(close, key=clean.__getitem__, default=",")


def _is_one_cell(text: str) -> bool:
    """Commas belong in "1,234" and in "Austin, Texas"; other separators hint at a wrong split."""
    is_figure = re.fullmatch(r"[-±]?\d[\d .]*(,\d{3})*(,\d+)?([eE][-+]?\d+)?%?", text[:60].strip())
    return bool(is_figure) or not re.search(r'[\t;|"]|,\S|,.*,.*,', text)


def _split(text: str, separator: str, name: str) -> Iterator[list[str]]:
    # StringIO would hold four bytes for every character of a large file.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    line = 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallowed_rows(row, separator):
                raise csv.Error
            line = reader.line_num
            yield row
    except csv.Error:
        message = "A quotation mark is never closed, or a cell is far too long. Correct the line."
        raise InputError({f"{name}, line {line + 1}": message}) from None


def _swallowed_rows(row: list[str], separator: str) -> bool:
    figures = re.compile(rf"[\r\n][^\r\n]*\d{re.escape(separator)}\d[^\r\n]*[\r\n]")
    return any(figures.search(cell[:2000]) for cell in row)


class _Trimmed(dict[str, str]):
    """Equal cells share one string, which keeps a large file's memory down."""

    def __missing__(self, cell: str) -> str:
        text = cell
        if not (text.isascii() and text.isprintable()):
            text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
        text = " ".join(text.split())
        if text.startswith('="') and text.endswith('"'):
            text = text[2:-1]
        if len(self) < 500_000:
            self[cell] = text
        return text


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, yet a million new lists would be searched for them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def _tidy(
    cells: Iterable[list[str]], name: str
) -> tuple[list[list[str]], Sequence[int], Sequence[int]]:
    trimmed = _Trimmed().__getitem__
    rows, numbers, lengths, width = [], array("I"), array("I"), 0
    for number, raw in enumerate(cells, start=1):
        row = list(map(trimmed, raw))
        while row and not row[-1]:
            row.pop()
        if row:
            rows.append(row)
            numbers.append(number)
            lengths.append(len(raw))
            if len(row) > width:
                width = len(row)
        if number > MAX_ROWS or width > MAX_COLUMNS or width * len(rows) > MAX_CELLS:
            message = (
                f"The table is over the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns "
                f"or {MAX_CELLS:,} cells. Keep only the part you need."
            )
            raise InputError({name: message})
    if not rows:
        raise InputError({name: "The file is empty."})
    for row in rows:
        if len(row) < width:
            row.extend([""] * (width - len(row)))
    return rows, numbers, lengths
