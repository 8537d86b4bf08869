"""Numbers as people write them. The decimal mark is decided for whole columns, not by cell."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from model.errors import InputError, quoted
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.questions import Answers, ask, given

Position = tuple[int, int]
LARGEST = 1e12

_MISSING = re.compile(
    r"|[-–—.*…:x]+|n/?a|n\.a\.?|#n/a|nan|null|none|\([xnds]\)|[<≤]=? ?\d+"
    r"|suppressed|missing|unknown|not (available|applicable|reported)|nr ?[*†‡]?"
    r"|(data )?unavailable|unreliable|insufficient data|no data",
    re.IGNORECASE,
)
# A small count that is hidden: in words, or in a range, as written or as Excel makes it a date.
_HIDDEN = re.compile(
    r"[01] ?(-|–|to) ?(\d|1[01])|0?\d-jan|0?1-(apr|may|sep|oct)|jan-0\d"
    r"|\d\d? (or|and) (fewer|less|under|below)|((fewer|less) than|under|below|up to) \d\d?"
    r"|(data |value |count |cell )?(suppressed|censored|masked|redacted|withheld|hidden)\b.*"
    r"|too (few|small|low)\b.*|(low|small) (count|number|cell)s?|not (shown|released|published)"
    r"|dsu|nsd",
    re.IGNORECASE,
)


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    in_lakhs = rf"[1-9]\d?(?:{thousands}\d\d)+{thousands}\d{{3}}" if thousands == "," else grouped
    fraction = rf"(?:[{decimal}]\d*)?"
    ungrouped = rf"(?:\d+{fraction}|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"
    return re.compile(rf"[-+]?(?:(?:{grouped}|{in_lakhs}){fraction}|{ungrouped})", re.ASCII)


_SPELLINGS = {"point": _spelling(".", ","), "comma": _spelling(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def is_withheld(text: str) -> bool:
    """In a column of counts, where 1-9 cannot be ages."""
    return is_missing(text) or bool(_HIDDEN.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(readings(text))


def readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that fits the text."""
    if len(text) > 60:
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_SPELLINGS, float(text))
    # Only full-width forms are folded: a superscript is a footnote mark, not a digit.
    text = re.sub("[\uff01-\uff5e]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    text = text.replace("−", "-")
    return {
        mark: float(text.translate(_TO_PYTHON[mark]))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }


def differ(a: float, b: float) -> bool:
    """Whether two counts are further apart than a publisher's rounding explains."""
    return abs(a - b) > max(2, 0.002 * max(a, b))


def as_code(text: str) -> str:
    """A year or code that a spreadsheet formatted as a number, such as 2,021 or 3.0, restored."""
    whole = [value for value in readings(text).values() if value.is_integer()]
    return str(int(whole[0])) if whole else text


def read_numbers(
    table: RawTable,
    cells: Sequence[Position],
    answers: Answers,
    whole: bool = True,
    percent: bool = False,
) -> list[float | None]:
    """The number in each cell, or None where it is marked as missing.

    `whole` says that counts are expected, which makes 1,234 a thousand and more. With `percent`
    a percent sign is passed over, for the caller to heed.
    """
    texts = [table.rows[row][column].rstrip("% " * percent) for row, column in cells]
    found = {text: readings(text) for text in dict.fromkeys(texts) if not is_withheld(text)}

    def refuse(text: str, problem: str) -> InputError:
        return InputError({table.cell(*cells[texts.index(text)]): f"{quoted(text)} {problem}"})

    for text, values in found.items():
        if not values:
            raise refuse(text, "is not a number. Correct it or leave the cell empty.")
    mark = _only_mark(found)
    unclear = next((text for text, values in found.items() if len(set(values.values())) > 1), None)
    if unclear and (mark is None or given(answers, "decimal")):
        mark = _decide_mark(table, cells, cells[texts.index(unclear)], answers, whole)
    mark = mark or "point"
    for text, values in found.items():
        if mark not in values:
            raise refuse(text, f"does not fit the decimal {mark} of the other cells. Correct it.")
        if abs(values[mark]) > LARGEST:
            raise refuse(text, "is too large. Correct it.")
    return [found[text][mark] if text in found else None for text in texts]


def _only_mark(texts: Iterable[str]) -> str | None:
    """The mark shown by most of the cells that can be read in only one way."""
    marks = [next(iter(values)) for values in map(readings, texts) if len(values) == 1]
    return max(_SPELLINGS, key=marks.count) if marks else None


def _decide_mark(
    table: RawTable, cells: Sequence[Position], unclear: Position, answers: Answers, whole: bool
) -> str:
    text = table.rows[unclear[0]][unclear[1]].rstrip("% ")
    if not given(answers, "decimal"):
        columns = {column for _, column in cells}
        others = {row[column] for row in table.rows[:5000] for column in columns}
        if mark := _only_mark(others):
            return mark
        # Spreadsheets that write decimal commas separate their cells with semicolons.
        if whole and "," in text and table.separator != ";":
            return "point"
        if not whole and "." in text:
            return "point"
    by_point, by_comma = readings(text).values()
    question = (
        f"{quoted(text)} ({table.cell(*unclear)}) is {by_point:g} if the decimal mark is a point "
        f"and {by_comma:g} if it is a comma. Which is the decimal mark?"
    )
    return ask(answers, "decimal", question, _SPELLINGS)
