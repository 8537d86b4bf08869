"""Percents that a publisher has blurred: "> 95%", "40-49%", or "45.2 (43.1-47.3)"."""

import re
from collections.abc import Sequence

from vaxdash.importers.cells.numbers import Position
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.questions import plain

_N = r"(\d{1,3}(?:[.,]\d+)?) ?%?"
_AT_LEAST = re.compile(
    rf"(?:>=?|≥|over|above|more than|greater than|at least) ?{_N}"
    rf"|{_N} ?(?:\+|(?:or|and) (?:more|higher|over|above|greater)) ?%?"
)
_AT_MOST = re.compile(rf"(?:<=?|≤|under|below|less than) ?{_N}(?<=%)")  # a bare "<5" hides a count
_BETWEEN = re.compile(rf"{_N} ?(?:-|to) ?<? ?{_N}")
_WITH_A_MARGIN = re.compile(rf"{_N} ?(?:[(\[].*\d.*[)\]]|(?:±|\+/-).*)")


def _sharpened(text: str) -> float | None:
    """The bound of "over 95", the middle of a range, or the estimate before its margin."""
    for pattern in (_AT_LEAST, _AT_MOST, _BETWEEN, _WITH_A_MARGIN):
        if found := pattern.fullmatch(plain(text[:60])):
            ends = [float(end.replace(",", ".")) for end in found.groups() if end]
            ends = [0, *ends] if pattern is _AT_MOST else ends
            return (
                round(sum(ends) / len(ends), 2)
                if ends == sorted(ends) and ends[-1] <= 100
                else None
            )
    return None


def sharpen(table: RawTable, column: int, rows: Sequence[int]) -> dict[Position, str]:
    """Put one figure in each such cell of a column. Returns what the blurred ones said."""
    texts = {row: table.rows[row][column] for row in rows}
    found = {text: x for text in set(texts.values()) if (x := _sharpened(text)) is not None}
    mark = "," if any(re.search(r"\d,\d", text) for text in set(texts.values())) else "."
    table.rewrite(column, {k: f"{x:g}%".replace(".", mark) for k, x in found.items()}.get, rows)
    blurred = {text for text in found if not _WITH_A_MARGIN.fullmatch(plain(text))}
    return {(row, column): text for row, text in texts.items() if text in blurred}
