"""Age labels: "Under 5 years", "5-9", "age_65_plus" and their kin."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from vaxdash.importers.cells.dates import MONTHS, is_date
from vaxdash.importers.cells.numbers import readings
from vaxdash.importers.questions import plain

END = 131  # past the oldest age: where a band with no upper limit stops


class Band(NamedTuple):
    """Ages from `first` up to, but not including, `stop`."""

    first: int
    stop: int

    def __str__(self) -> str:
        if self.stop == END:
            return f"{self.first}+"
        return str(self.first) if self.stop == self.first + 1 else f"{self.first}-{self.stop - 1}"


class Label(NamedTuple):
    """A band with the words around it. "over" and "single" depend on the neighbouring labels."""

    band: Band
    form: str  # "band", "over", "single" or a bare "number"
    rest: str


_N = r"(?<![\d.])(?<!\d,)(130|1[0-2]\d|\d\d?)(?![.,]?\d)"
_UNIT = r"(?: ?(?:years?|yrs?|y|ans|años|anos|jahren?)\b\.?(?: old| of age)?)"
_YEARS = _UNIT + "?"
_UPWARD = r"(?:over|older|above|up|more|plus|más|mas|mehr|älter)\b"
_PATTERNS = [
    (form, re.compile(pattern))
    for form, pattern in (
        ("to under", rf"{_N}{_YEARS} ?(?:to|-|bis) ?(?:under|unter|less than|<) ?{_N}{_YEARS}"),
        ("to under", r"\[(\d\d?), ?(1[0-2]\d|\d\d?)\)"),
        ("from", r"\[(\d\d?), ?(?:inf|∞|1[0-2]\d(?=\]))[)\]]"),
        ("to", rf"{_N}{_YEARS} ?(?:-+|to|through|thru|and|&|bis|a|à) ?{_N}{_YEARS}"),
        ("up to", rf"(?:<=|≤|\bup to) ?{_N}{_YEARS}"),
        ("up to", rf"{_N}{_YEARS} (?:and|or|&) (?:under|younger|below|less)\b"),
        (
            "under",
            rf"(?:<|\b(?:under|below|less than|younger than|unter|lt)) ?(?:age )?{_N}{_YEARS}",
        ),
        ("from", rf"{_N}{_YEARS} ?(?:\+|(?:(?:and|or|&|y|et|und) ?)?{_UPWARD}){_YEARS}"),
        ("from", rf"(?:>=|≥|\bge) ?{_N}{_YEARS}"),
        ("over", rf"(?:>|\b(?:over|above|older than)) ?{_N}{_YEARS}"),
        ("to", rf"(?<![a-z]\d\d ){_N} {_N}(?![a-z]){_YEARS}"),
        ("single", rf"(?:\b(?:aged?|ages)[ .]?|(?<=^[mfy]) ?|(?<=male) |(?<=males) ){_N}{_YEARS}"),
        ("single", rf"{_N}{_UNIT}"),
    )
]
# Vaccines are given from 6 months, so a band that starts there holds all its children.
_FROM_INFANCY = re.compile(
    r"\b6 ?m(?:o|onth)?s? ?(?P<to>-|to|through) ?(?=\d+ ?y)|(?:>=|≥|greater than) ?6 months"
    r"|\b6 months(?: ?\+| (?:and|or) (?:older|over))"
)
_NOT_AGES = re.compile(r"month|week|\bdays?\b|\d{4}-\d\d-\d\d|\d-year\b|[%±$]")
_NO_AGES = re.compile(
    r"\b(past|last|previous|prior|within|every) (\d+ )?(days?|weeks?|months?|years?)\b"
    r"|\b\d+[- ]?(days?|weeks?)\b|\b\d+-(month|year)\b(?!.olds?)|\b(week|day|month) \d+\b(?! ?[-+])"
    r"|\b(19|20)\d\d([-/]\d+)*\b|\b\d+/\d+(/\d+)?\b|covid[- ]?19|\bper [\d, ]+k?|\d+ ?% ?ci\b"
    r"|\b(week(ly|s)?|days?|monthly|month)\b|[%$]"
)


def without_times(text: str) -> str:
    """A long heading less the dates, spans of time and signs that hide its ages."""
    text = plain(text[:300])
    return text if is_date(text) else " ".join(_NO_AGES.sub(" ", text).split())


def ages_in(text: str) -> Label | None:
    """The band inside a heading such as "Vaccinated in the past 12 months, 65 and over (%)"."""
    label = find_label(without_times(text))
    return label if label and label.form in ("band", "over") else None


@lru_cache(maxsize=20_000)
def find_label(text: str) -> Label | None:
    text = plain(text[:300])
    if values := set(readings(text).values()):
        age = values.pop()
        if values or not age.is_integer() or not 0 <= age < END - 1:
            return None
        return Label(Band(int(age), int(age) + 1), "number", "")
    text = text.lstrip(".")  # the Census Bureau indents with dots
    text = re.sub(r"\b[06] ?(?:-|to) ?(23|59) months", lambda m: f"0-{int(m[1]) // 12}", text)
    text = _FROM_INFANCY.sub(lambda found: "0-" if found["to"] else "0+", text)
    if _NOT_AGES.search(text) or is_date(text):
        return None
    for form, pattern in _PATTERNS:
        if match := pattern.search(text):
            a, b = int(match[1]), int(match.groups()[-1])
            band = {
                "to under": Band(a, b),
                "to": Band(a, b + 1),
                "up to": Band(0, a + 1),
                "under": Band(0, a),
                "from": Band(a, END),
                "over": Band(a + 1, END),
                "single": Band(a, a + 1),
            }[form]
            rest = f"{text[: match.start()]} {text[match.end() :]}".strip()
            if band.first >= band.stop:
                return None
            return Label(band, form if form in ("over", "single") else "band", rest)
    return None


def undo_excel_date(text: str) -> str | None:
    """The band that Excel took for a date: it turns 5-9 into 9-May and 10-14 into Oct-14."""
    if match := re.fullmatch(r"20(\d\d)-(\d\d)-(\d\d)", text):
        year, month, day = map(int, match.groups())
        pair = [month, year if day == 1 and month > 4 else day]
    else:
        parts = text.casefold().split("-")
        pair = [MONTHS[part] for part in parts if part in MONTHS]
        pair += [int(part) for part in parts if re.fullmatch(r"\d\d?", part)]
        if len(parts) != 2 or len(pair) != 2 or not MONTHS.keys() & parts:
            return None
    return f"{min(pair)}-{max(pair)}"


def read_bands(texts: Iterable[str]) -> tuple[dict[str, Band], list[str]]:
    """The band of each text that is an age label, read as a set, and what that reading assumed."""
    labels = {text: label for text in dict.fromkeys(texts) if (label := find_label(text))}
    bands = {text: label.band for text, label in labels.items()}
    notes = []
    closed = sorted({band for band in bands.values() if band.stop < END})
    stops = {band.stop for band in closed}
    for text, label in labels.items():
        if label.form == "over" and label.band.first not in stops:
            bands[text] = Band(label.band.first - 1, END)
    ordered = sorted(set(bands.values()))
    forms = {label.form for label in labels.values() if label.band.stop < END}
    changed: dict[Band, Band] = {}
    if len(ordered) > 2 and all(band.stop == band.first + 1 for band in closed):
        firsts = sorted({band.first for band in ordered})
        in_steps = len(firsts) > 1 and median(b - a for a, b in pairwise(firsts)) > 1
        stepped = in_steps and "band" not in forms
        for first, stop in pairwise([*firsts, END]):
            # Single years thin out in old age, where a small place lists only those it has.
            if stepped or (first >= 90 if stop < END else first >= 75):
                changed[Band(first, first + 1)] = Band(first, stop)
        if stepped:
            notes.append("Each age was read as the first of a band that runs up to the next.")
        if ordered[-1] in changed:
            notes.append(f"The last age, {firsts[-1]}, was read as {firsts[-1]} and over.")
    elif len(closed) > 1 and all(
        a.stop == b.first + 1 or (a.first == 0 and a.stop == b.first and len(closed) > 2)
        for a, b in pairwise(ordered)
    ):
        changed = {a: Band(a.first, b.first) for a, b in pairwise(ordered)}
        notes.append("Each band ends at the age where the next begins; that age went to the next.")
    return {text: changed.get(band, band) for text, band in bands.items()}, notes
