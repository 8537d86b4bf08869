"""Of coverage that is given for many dates or months, the rows of the last one."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from model.dates import full_date
from model.errors import InputError
from vaxdash.importers.account import Account
from vaxdash.importers.cells.dates import MONTHS, is_date
from vaxdash.importers.cells.frame import Frame, sample
from vaxdash.importers.cells.numbers import as_code, readings
from vaxdash.importers.kinds.date_layout import choose_date_column, read_date_column
from vaxdash.importers.questions import Answers, ask, plain

_NEW = re.compile(r"^(?!.*cumul).*\b(new|newly|daily|this week)\b")


def tells_time(frame: Frame, column: int, rows: Sequence[int]) -> bool:
    """A date, a month, or the number of the week beside a date."""
    heading = frame.heading(column)
    is_dated = any(map(is_date, frame.values(column, sample(rows))))
    return is_dated or bool(re.search(r"\b(month|week)\b", heading))


def latest_rows(
    frame: Frame,
    rows: list[int],
    clock: list[int],
    column: int,
    by: date | None,
    answers: Answers,
    account: Account,
) -> list[int]:
    """The rows of the last date or month that has figures."""
    cells = frame.table.rows
    times = {row: tuple(cells[row][each] for each in clock) for row in rows}
    with_figures = {times[row] for row in rows if re.search(r"\d", cells[row][column])}
    filled = [row for row in rows if times[row] in with_figures] or rows
    dated = [c for c in clock if all(map(is_date, frame.values(c, filled)))]
    if dated:
        dates = read_date_column(frame, choose_date_column(frame, dated, answers), filled, answers)
        last = max((day for day in dates if by is None or day <= by), default=None)
        if last is None:
            problem = (
                f"The figures begin on {full_date(min(dates))}, after the region's first day. "
                "Upload them as doses given instead."
            )
            raise InputError({frame.table.name: problem})
        _check_running(frame, column, dict(zip(filled, dates, strict=True)), last, answers)
        account.say(f"The figures are those of {full_date(last)}.")
        if by and (by - last).days > 60:
            account.warn(f"They are {(by - last).days:,} days older than the region's first day.")
        return [row for row, day in zip(filled, dates, strict=True) if day == last]
    for month in (c for c in clock if "month" in frame.heading(c)):
        frame.table.mark("date", [month])
        return _latest_month(frame, filled, month, by, account)
    return rows


def _check_running(
    frame: Frame, column: int, days: dict[int, date], last: date, answers: Answers
) -> None:
    """The last date holds everyone only if each figure includes those before it."""
    largest: dict[date, float] = defaultdict(float)
    for row, day in days.items():
        value = readings(frame.table.rows[row][column].rstrip("% ")).get("point", 0)
        largest[day] = max(largest[day], value * (day <= last))
    if largest[last] < 0.75 * max(largest.values()) or _NEW.search(frame.heading(column)):
        text = "Is each figure new since the date before, or a running total?"
        if ask(answers, "counts", text, ("new", "cumulative")) == "new":
            problem = "These are each date's new doses. Upload them as doses given instead."
            raise InputError({frame.table.name: problem})


def _latest_month(
    frame: Frame, rows: list[int], column: int, by: date | None, account: Account
) -> list[int]:
    """A season runs from July, and a month's figure is for its end."""
    cells = frame.table.rows
    numbers = {
        row: str(MONTHS.get(plain(cells[row][column]), as_code(cells[row][column]))) for row in rows
    }
    if not all(number.isdecimal() and 1 <= int(number) <= 12 for number in numbers.values()):
        return rows
    order = {row: (int(number) - 7) % 12 for row, number in numbers.items()}
    limit = ((by - timedelta(15)).month - 7) % 12 if by else 11
    last = max((each for each in order.values() if each <= limit), default=None)
    if last is None:
        problem = "The figures begin later in the season than the region does. Leave them out."
        raise InputError({frame.table.name: problem})
    account.say(f"The figures are those of the end of {date(2001, (last + 6) % 12 + 1, 1):%B}.")
    return [row for row in rows if order[row] == last]
