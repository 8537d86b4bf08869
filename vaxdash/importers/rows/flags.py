"""What a publisher says about its own rows: incomplete, provisional, few hospitals reporting."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal

from vaxdash.importers.cells import words
from vaxdash.importers.cells.dates import date_of_span
from vaxdash.importers.cells.frame import Frame, sample
from vaxdash.importers.cells.numbers import Position, is_missing
from vaxdash.importers.questions import plain

# A provisional count may yet be revised; only the newest are surely short.
Mark = Literal["incomplete", "provisional", "void", "other"]

_UNFINISHED = re.compile(
    r"\b(incomplete|partial|provisional|preliminary|lag(ged|ging)?|reporting delay"
    r"|not (yet )?(complete|final))\b"
)
_VOID = re.compile(
    r"(is |data |value )?(suppress(ed|ion)|redacted|masked|withheld|cancell?ed)( flag)?"
)
_YES_OR_NO = re.compile(rf"{_UNFINISHED.pattern}|{_VOID.pattern}|\b(unstable|unreliable)\b")
_FILLER = re.compile(r"\b(is|data|week|day|reporting|flag|indicator|period)\b")
_REMARKS = re.compile(r"(data |report(ing)? |obs )?(status|symbol|quality)|completeness")
_FOOTNOTED = re.compile(r"(.*[^*†‡ ]) ?([*†‡])+|([\d,. ]*\d) ?(p)")
_NO = {"0", "0.0", "no", "n", "false", "f"}
_YES = {"1", "1.0", "yes", "y", "true", "t"}
_IN_ORDER = {"complete", "final", "delivered", "received"}
_SHARE_OF_HOSPITALS = re.compile(r"perchosprep|(percent|%) (of )?hospitals reporting")
_OTHER_REPORTING = re.compile(
    r"hosprep|(number (of )?)?hospitals reporting|(?<=confirmed) coverage$"
    r"|^((percent|pct|%) ?complete|completeness)$"
)


def _mark(said: str) -> Mark:
    if _VOID.fullmatch(said):
        return "void"
    found = {match[0] for match in _UNFINISHED.finditer(said)}
    if found - {"provisional", "preliminary"}:
        return "incomplete"
    return "provisional" if found or said == "p" else "other"


def _asks_if_finished(heading: str) -> bool:
    return _FILLER.sub("", heading).strip() in ("complete", "completed", "final")


def flag_columns(frame: Frame, columns: Iterable[int], rows: Sequence[int]) -> list[int]:
    """Those that hold neither quantities nor groups."""

    def is_flag(column: int) -> bool:
        heading = frame.heading(column)
        if words.is_remark(heading) or "incomplete" in heading.split():
            return True
        if _REMARKS.fullmatch(heading):  # "Status" may as well be "vaccinated" or "died"
            texts = [plain(text) for text in frame.values(column, rows)]
            return "" in texts or any(map(_YES_OR_NO.search, texts))
        # CDC WONDER writes "Week 04 ending January 25, 2025 (provisional and partial)".
        if "week" in heading.split() and any(map(_UNFINISHED.search, frame.values(column, rows))):
            return True
        texts = [plain(text) for text in frame.values(column, sample(rows))]
        if _UNFINISHED.fullmatch(_FILLER.sub("", heading).strip()) or _asks_if_finished(heading):
            return len(texts) <= 3  # "Partial" may count people
        return bool(_YES_OR_NO.search(heading)) and set(texts) <= {"", *_NO, *_YES}

    return [c for c in columns if c not in frame.table.pointed.roles and is_flag(c)]


def read_flags(frame: Frame, column: int, rows: Sequence[int]) -> dict[int, Mark]:
    """The rows that a column marks. A remark that every row has marks none."""
    heading, marks = frame.heading(column), dict[int, Mark]()
    for row in rows:
        text = frame.table.rows[row][column]
        said = plain(text)
        if said != "x" and text != "*" and is_missing(text) and not _VOID.fullmatch(said):
            continue
        if _asks_if_finished(heading) and said in _NO | _YES:
            said = "incomplete" if said in _NO else "final"
        if said not in _NO | _IN_ORDER and not date_of_span(text):
            marks[row] = _mark(heading if _YES_OR_NO.search(heading) else said)
    return {} if list(marks.values()).count("other") == len(rows) else marks


def take_footnote_marks(frame: Frame, cells: Iterable[Position]) -> dict[Position, Mark]:
    """The cells with a mark such as 51*, which is removed. Its footnote tells what it means."""
    notes = {line[:1]: plain(line) for line in frame.remarks().splitlines()} | {"p": "p"}
    marks = {}
    for row, column in cells:
        if found := _FOOTNOTED.fullmatch(frame.table.rows[row][column]):
            frame.table.rows[row][column], symbol = filter(None, found.groups())
            marks[row, column] = _mark(notes.get(symbol, ""))
    return marks


def reporting_column(frame: Frame, column: int) -> tuple[int | None, bool]:
    """The column that tells how fully another was reported, and whether as a share of hospitals."""
    own = set(frame.heading(column).removesuffix("per100k").split())
    for pattern in (_SHARE_OF_HOSPITALS, _OTHER_REPORTING):
        subjects = {
            other: set(pattern.sub(" ", frame.heading(other)).split()) - {"total"}
            for other in range(len(frame.names))
            if other != column and pattern.search(frame.heading(other))
        }
        if fitting := [other for other, subject in subjects.items() if subject <= own]:
            return max(fitting, key=lambda c: len(subjects[c])), pattern is _SHARE_OF_HOSPITALS
    return None, False
