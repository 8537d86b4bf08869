"""Dates as people write them. The order of day and month is decided for a whole column."""

import re
from calendar import monthrange
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from epiweeks import Week

from model.dates import full_date
from model.errors import InputError, quoted
from vaxdash.importers.questions import Answers, Question, ask, given, plain

MONTH_FIRST, DAY_FIRST, YEAR_FIRST = "month-first", "day-first", "year-first"
FIRST_YEAR, LAST_YEAR = 1900, 2199
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3])
} | {"sept": 9}

_MONTH = rf"(?P<month>{'|'.join(sorted(MONTHS, key=len, reverse=True))})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?:[-/, ]+(?P<year>\d{4}|\d\d(?!:)))?"
_SPELLINGS = [
    re.compile(rf"(?<![\w/.-]){spelling}(?![\d/]|[.-]\d)", re.ASCII)
    for spelling in (
        r"(?P<year>\d{4})[- ]?w(?P<week>\d\d?)",
        r"(?P<year>\d{4})[-/. ](?P<month>\d\d?)[-/. ](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[012])(?P<day>[0-3]\d)",
        rf"(?P<year>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}",
        r"(?P<a>\d\d?)[-/.](?P<b>\d\d?)[-/.](?P<year>\d{4}|\d\d)",
        rf"{_DAY}[-/ ]?{_MONTH}(?P<year>\d{{4}}|\d\d)",
        rf"{_DAY}[-/ ]?{_MONTH}{_YEAR}(?![a-z])",
        rf"{_MONTH}[-/ ]{_DAY}{_YEAR}",
        r"(?P<a>\d\d?)/(?P<b>\d\d?)",
    )
]
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?)?"
_TIME = r"(?:t?\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|[a-z]{3}|[-+]\d\d:?(?:\d\d)?)?)?"
_AROUND_A_DATE = re.compile(rf"{_WEEKDAY}[, ]*{_TIME}")
_UNTIL = re.compile(r" ?(?:-|\bto\b|\bthrough\b) ?")
_WEEK_LABEL = re.compile(r"^(mmwr )?(week|wk|w/e)( \d\d?\b(?![/.-]))?[ ,:(]*((end\w*|of):? )?|\)$")
_A_MONTH = re.compile(
    rf"{_MONTH}(?:[-, ]+(?P<year>\d{{4}})|-(?P<short>\d\d))"
    r"|(?P<before>(?:19|20)\d\d)[-/m]?(?P<number>0[1-9]|1[012])"
    r"|(?P<first>0?[1-9]|1[012])/(?P<after>\d{4})"
)
MONTHLY = "These are months, which are not read. Give a row for each day or week, with its date."


class Written(NamedTuple):
    """The numbers of a date, and the words around it."""

    form: Literal["clear", "either", "week"]  # "either": month and day may be the other way round
    year: str
    month: int
    day: int  # the week's number, in the form "week"
    rest: str


def find_date(text: str) -> Written | None:
    """The date in a heading such as "Doses, week of 12/21"."""
    text = plain(text[:200])
    for spelling in _SPELLINGS:
        if match := spelling.search(text):
            parts = match.groupdict("")
            rest = " ".join(f"{text[: match.start()]} {text[match.end() :]}".split())
            year = parts.get("year", "")
            if "week" in parts:
                return Written("week", year, 0, int(parts["week"]), rest)
            if "a" in parts:
                return Written("either", year, int(parts["a"]), int(parts["b"]), rest)
            month = MONTHS.get(parts["month"]) or int(parts["month"])
            return Written("clear", year, month, int(parts["day"]), rest)
    return None


def is_date(text: str) -> bool:
    """Whether the cell is a date, with at most a weekday and a time, which are ignored."""
    written = find_date(text)
    return written is not None and bool(_AROUND_A_DATE.fullmatch(written.rest))


def date_of_span(text: str) -> str | None:
    """The date in "Week of 12/1/24", or the last day of a span such as "Dec 1-7, 2024"."""
    bare = _WEEK_LABEL.sub("", plain(text[:100]))
    return last_day_of(bare) or (bare if is_date(bare) and not is_date(text) else None)


def last_day_of(text: str) -> str | None:
    text = "" if is_date(text) else plain(text[:100])
    for until in _UNTIL.finditer(text):
        first, last = text[: until.start()], text[until.end() :]
        if not is_date(last) and first.split(" ")[0].rstrip(".") in MONTHS:
            last = f"{first.split(' ')[0]} {last}"
        if is_date(last) and (is_date(first) or (first.isdigit() and len(first) < 3)):
            return last
    return None


def month_end(text: str) -> str | None:
    """The last day of a month written with its year, as 2024-10 or "Oct 2024"."""
    if not (found := _A_MONTH.fullmatch(plain(text[:40]))):
        return None
    year = int(found["year"] or found["before"] or found["after"] or f"20{found['short']}")
    month = MONTHS.get(found["month"]) or int(found["number"] or found["first"])
    return f"{year}-{month:02}-{monthrange(year, month)[1]}"


def from_serial(text: str) -> str:
    """A number that stands for a date as that date; any other text unchanged.

    Excel counts days (1982 to 2064). ArcGIS counts milliseconds, and others seconds, in UTC.
    """
    if stamp := re.fullmatch(r"([12]\d{9})(\d{3})?(\.0+)?", text.replace(",", ""), re.ASCII):
        return (date(1970, 1, 1) + timedelta(seconds=int(stamp[1]))).isoformat()
    if re.fullmatch(r"[345]\d{4}(\.\d+)?", text, re.ASCII):
        return (date(1899, 12, 30) + timedelta(int(text[:5]))).isoformat()
    return text


def read_dates(
    texts: Sequence[str],
    where: Callable[[int], str],
    answers: Answers,
    others: Iterable[str] = (),
) -> list[date]:
    """The date in each text. `where` names a text's cell; `others` is the rest of the column."""

    def refuse(text: str, problem: str) -> InputError:
        return InputError({where(texts.index(text)): f"{quoted(text)} {problem}"})

    found = {}
    for text in dict.fromkeys(texts):
        written = find_date(text)
        if written is None:
            raise refuse(text, "is not a date. Write it as 2021-01-15.")
        found[text] = written
    # Excel shows a month as Oct-24, which is also how some write the 24th.
    months = [written.month for written in found.values()]
    if all(map(month_end, found)) and months[2:] and all(a != b for a, b in pairwise(months)):
        raise InputError({where(0): MONTHLY})
    order = _order(found, others, answers)
    if any(written.form == "week" for written in found.values()):
        question = "Are the week numbers MMWR weeks (from Sunday) or ISO weeks (from Monday)?"
        weeks = ask(answers, "weeks", question, ("mmwr", "iso"))
    else:
        weeks = ""
    days = {}
    for text, written in found.items():
        day = _week_start(written, weeks) if written.form == "week" else _day(written, order)
        if day is None:
            reading = f", read {order} like the others" if written.form == "either" else ""
            raise refuse(text, f"is not a day of the calendar{reading}. Correct it.")
        days[text] = day
    yearless = [text for text, written in found.items() if not written.year]
    if yearless and len(yearless) < len(found):
        raise refuse(yearless[0], "has no year, unlike the other dates. Add the year.")
    if yearless:
        days = dict(zip(days, _with_years(list(days.values()), where(0), answers), strict=True))
    return [days[text] for text in texts]


def _day(written: Written, order: str) -> date | None:
    # Until the year is known a leap year stands in, so that 29 February is allowed.
    year, month, day = int(written.year or 2000), written.month, written.day
    if written.form == "either" and order == DAY_FIRST:
        month, day = day, month
    elif written.form == "either" and order == YEAR_FIRST:
        year, month, day = month, day, year
    if len(written.year) == 2:
        year += 2000 if year < 69 else 1900
    try:
        return date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def _week_start(written: Written, weeks: str) -> date | None:
    if not FIRST_YEAR < int(written.year) < LAST_YEAR:
        return None
    try:
        return Week(int(written.year), written.day, "iso" if weeks == "iso" else "cdc").startdate()
    except ValueError:
        return None


def _order(found: dict[str, Written], others: Iterable[str], answers: Answers) -> str:
    unclear = {text: written for text, written in found.items() if written.form == "either"}
    if not unclear:
        return MONTH_FIRST
    if given(answers, "date_order"):
        orders = (MONTH_FIRST, DAY_FIRST, YEAR_FIRST)
        return ask(answers, "date_order", "In which order are the dates written?", orders)
    column = list(unclear.values())
    column += [each for each in map(find_date, others) if each and each.form == "either"]
    read = {
        order: [day for written in column if (day := _day(written, order))]
        for order in (MONTH_FIRST, DAY_FIRST, YEAR_FIRST)
    }
    by_year = read.pop(YEAR_FIRST)
    most = max(map(len, read.values()))
    read = {order: days for order, days in read.items() if len(days) == most}
    # 21-01-15 is rare, so it is offered only where it packs the dates closer together.
    if len(by_year) == len(column) and all(
        len(days) < len(column) or max(by_year) - min(by_year) < max(days) - min(days)
        for days in read.values()
    ):
        read[YEAR_FIRST] = by_year
    if len({tuple(days) for days in read.values()}) == 1:
        return next(iter(read))
    example = next((text for text, w in unclear.items() if w.month != w.day), next(iter(unclear)))
    question = f"Dates such as {quoted(example)} can be read in more than one way. Which is it?"
    raise Question("date_order", question, read)


def _with_years(days: list[date], where: str, answers: Answers) -> list[date]:
    """Dates with no year must run in order; a step across New Year then changes the year."""
    years, steps = [0], []
    for before, after in pairwise(days):
        step = (after - before).days
        turn = -round(step / 366)
        years.append(years[-1] + turn)
        steps.append(step + 366 * turn)
    if steps and min(steps) < 0 < max(steps):
        raise InputError({where: "The dates have no year and are not in order. Add the years."})
    said = "".join(given(answers, "year")[:1])
    if not re.fullmatch(r"(19|20)\d\d", said, re.ASCII):
        raise Question("year", "The dates have no year. In which year is the earliest, as 2021?")
    try:
        return [
            day.replace(year=int(said) + year - min(years))
            for day, year in zip(days, years, strict=True)
        ]
    except ValueError:
        text = f"Starting in {said} puts 29 February in a year without one. Which year is it?"
        raise Question("year", text) from None


def listed_days(days: Iterable[date], most: int = 6) -> str:
    ordered = sorted(set(days))
    more = f" and {len(ordered) - most:,} more" * (len(ordered) > most)
    return ", ".join(map(full_date, ordered[:most])) + more
