"""An area's code, however a spreadsheet left it."""

import re
from collections.abc import Sequence

from vaxdash.importers.cells import words
from vaxdash.importers.questions import plain

_PREFIX = re.compile(r"^(\d{7}us|(mod)?zcta5? ?|zip( ?code)? ?|')", re.IGNORECASE)
_WHOLE = re.compile(
    r"(\d+|\d{1,3}(?:[,' ]\d{3})+|\d{1,3}(?:\.\d{3})+(?=,0|$))(?:[.,]0{1,2})?", re.ASCII
)
_PLUS_FOUR = re.compile(r"(\d{3,5}) ?[-–+ ] ?\d{4}", re.ASCII)
_EXPONENT = re.compile(r"(\d)[.,](\d+)e\+?(\d\d?)", re.IGNORECASE | re.ASCII)
_ZIP_HEADING = re.compile(r"zip|zcta|postal")
_NO_AREA = re.compile(
    r".*\b(sub ?)?totals?\)?|unknown( .*)?|unassigned|missing|not (stated|reported|known)|n/a"
    r"|out of (county|state|area)|(city|county|state)[ -]?wide"
)
ZIP_DIGITS, TRACT_DIGITS = 5, 11


def lost_digits(text: str) -> bool:
    """Excel saves a tract's 11 digits as 4.2101E+10, from which no one can get them back."""
    found = _EXPONENT.fullmatch(text)
    return found is not None and len(found[2]) < int(found[3]) - 3


def tidy(text: str, is_zip: bool = False) -> str:
    bare = _PREFIX.sub("", text)
    if found := _PLUS_FOUR.fullmatch(bare):
        return found[1].zfill(ZIP_DIGITS)
    if _EXPONENT.fullmatch(bare):
        return f"{float(bare.replace(',', '.')):.0f}"
    if not (found := _WHOLE.fullmatch(bare)):
        return text
    digits = re.sub(r"\D", "", found[1])
    if is_zip and len(digits) in (7, 8, 9):
        digits = digits[:-4]
    return digits.zfill(ZIP_DIGITS) if is_zip and len(digits) > 2 else digits


def tidy_all(texts: Sequence[str], heading: str) -> list[str]:
    """A column of codes, with the zeros that ZIP codes and tracts have lost."""
    is_zip = bool(_ZIP_HEADING.search(plain(heading)))
    found = {text: tidy(text, is_zip) for text in dict.fromkeys(texts)}
    lengths = {len(code) for code in found.values() if code.isdecimal()}
    width = TRACT_DIGITS if lengths <= {10, 11} else ZIP_DIGITS if lengths == {4, 5} else 0
    return [found[x].zfill(width) if found[x].isdecimal() else found[x] for x in texts]


def key(code: str) -> str:
    """Equal for every spelling of one code or name."""
    return code.lstrip("0") or "0" if code.isdecimal() else plain(code)


def is_no_area(text: str) -> bool:
    return words.is_whole_area(text) or bool(_NO_AREA.fullmatch(plain(text)))
