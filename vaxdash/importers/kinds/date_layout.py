"""Finding the dates in a table, down a column or across the headings."""

import re
from datetime import date
from itertools import pairwise, takewhile

from model.errors import InputError, quoted
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.dates import (
    MONTHLY,
    date_of_span,
    find_date,
    from_serial,
    is_date,
    last_day_of,
    month_end,
    read_dates,
)
from vaxdash.importers.cells.frame import TOP_ROWS, Frame, sample
from vaxdash.importers.cells.numbers import as_code
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.kinds.line_list import BIRTH
from vaxdash.importers.kinds.weeks import numbered_weeks
from vaxdash.importers.questions import Answers, given, plain

_DATE_WORD = re.compile(
    r"day|week|start(ing)?|end(ing|ed)?|begin(ning)?|commencing|first|last|from|to|of|as|time(stamp)?"
    r"|report(ed|ing)?|period|weekend(ing)?|admit(ted)?"
)


def date_the_spans(table: RawTable, account: Account) -> str:
    """Reduce "Dec 1-7, 2024" to a date, if there are no plainer ones. Returns what dates a week."""
    top = table.rows[:TOP_ROWS]
    columns = list(zip(*top, strict=True))
    if pointed := table.pointed.at("date"):
        columns = [cells if column in pointed else () for column, cells in enumerate(columns)]
        top = [[]]
    if any(sum(map(is_date, set(cells))) > 1 for cells in columns) or any(
        sum(map(is_date, row)) > 2 for row in top
    ):
        return ""
    down = [[cell for cell in dict.fromkeys(cells) if date_of_span(cell)] for cells in columns]
    header = max(top, key=lambda row: sum(bool(last_day_of(cell)) for cell in row))
    spans, ends = max(down, key=len), [last_day_of(cell) for cell in header]
    if len(set(ends) - {None}) > max(len(spans), 1):
        header[:] = [end or cell for end, cell in zip(ends, header, strict=True)]
    elif len(spans) > 1:
        table.rewrite(down.index(spans), date_of_span)
        if not last_day_of(spans[0].partition("(")[2].rstrip(")") or spans[0]):
            return plain(spans[0])
    else:
        return ""
    account.say("Each span of days was dated by its last day.")
    return "week ending"


def dates_across(table: RawTable) -> int | None:
    """The heading row, if the dates run across it rather than down a column."""
    if table.pointed.at("date", "week", "day"):
        return None
    top = table.rows[:TOP_ROWS]
    across = [len({found[1:4] for cell in row if (found := find_date(cell))}) for row in top]
    down = max(len(set(filter(is_date, column))) for column in zip(*top, strict=True))
    dated_rows = sum(count > 0 for count in across)
    header = max(table.heading_candidates, key=across.__getitem__)
    alone = header + 1 < len(top) and across[header + 1] < across[header]
    return header if across[header] > max(down, 1) and (alone or dated_rows == 1) else None


def measures_across(frame: Frame) -> dict[str, list[int]]:
    """The dated columns, grouped by the words beside their dates."""
    groups: dict[str, dict[int, object]] = {}
    for column, headings in enumerate(frame.headings):
        if headings and (found := find_date(headings[-1])):
            name = found.rest if not is_date(headings[-1]) else ""
            groups.setdefault(name, {})[column] = found[1:4]
    merged: dict[str, dict[int, object]] = {}
    for name, dates in groups.items():
        # A publisher may reword a heading part-way: the same opening words on other dates.
        for other in merged:
            pairs = zip(other.split(), name.split(), strict=False)
            shared = " ".join(word for word, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
            apart = set(dates.values()).isdisjoint(merged[other].values())
            if " " in shared and apart and shared not in merged.keys() - {other}:
                name, dates = shared, merged.pop(other) | dates
                break
        merged[name] = dates
    return {name.capitalize() or "Values": sorted(dates) for name, dates in merged.items()}


def dates_down(table: RawTable, answers: Answers, account: Account) -> tuple[Frame, list[int]]:
    """The table and its columns of dates, the fullest first."""
    convert_serials(table)
    _join_days(table)
    seen, pointed = sample(range(table.pointed.heading_rows, len(table.rows))), table.pointed
    dated = {
        column: rows
        for column in range(len(table.rows[0]))
        if (rows := [row for row in seen if is_date(table.rows[row][column])])
    }
    said = pointed.at("date", "day")
    is_undated = not dated.keys() & said and all(len(dated.get(c, ())) < 2 for c in said or dated)
    if (is_undated or pointed.at("week")) and (weeks := numbered_weeks(table, answers, account)):
        return weeks
    if not dated or not dated.keys() >= set(said) or pointed.at("week"):
        raise _no_dates(table, [c for c in pointed.at("date", "day", "week") if c not in dated])
    columns = sorted(dated, key=lambda column: (column not in said, -len(dated[column])))
    rows = dated[columns[0]]
    # A lone date above the table is an export date, not the first row.
    first = next((row for row, after in pairwise(rows) if after == row + 1), rows[-1])
    above = [row for row in rows if row < first and _alike(table.rows[row], table.rows[first])]
    frame = Frame.around(table, first if first != rows[-1] or not above else above[0])
    return frame, [column for column in columns if len(dated[column]) * 2 >= len(rows)]


def _join_days(table: RawTable) -> None:
    """Where the user pointed at a year, a month and a day, the day's column gets the whole date."""
    if not table.pointed.at("day"):
        return
    columns = [column for role in ("year", "month", "day") for column in table.pointed.at(role)]
    if len(columns) != 3:
        raise InputError({"role": "A column of days needs one of months and one of years too."})
    for row in table.rows:
        if is_date(joined := "-".join(as_code(row[column]) for column in columns)):
            row[columns[0]], row[columns[1]], row[columns[2]] = "", "", joined


def _no_dates(table: RawTable, pointed: list[int]) -> InputError:
    top = {plain(cell) for row in table.rows[:TOP_ROWS] for cell in row}
    has_months = sum(bool(month_end(cell)) for cell in top) > 2
    if has_months or ("month" in top and "day" not in top and not pointed):
        return InputError({table.name: MONTHLY})
    for column in pointed:
        row = min(table.pointed.heading_rows or 1, len(table.rows) - 1)
        advice = "Write it as 2021-01-15, or give a week's number beside a column of years."
        problem = f"{quoted(table.rows[row][column])} is not a date. {advice}"
        return InputError({table.cell(row, column): problem})
    message = "No dates were found. Give a column of dates such as 2021-01-15, one to a row."
    return InputError({table.name: message})


def _alike(a: list[str], b: list[str]) -> bool:
    return list(map(bool, a)) == list(map(bool, b))


def choose_date_column(frame: Frame, columns: list[int], answers: Answers) -> int:
    """A column that holds one date throughout is the day of the export. A week's end dates it."""
    columns = [c for c in columns if c in frame.table.pointed.at("date", "day")] or columns
    if len(columns) > 1 and not given(answers, "date_column"):
        columns = [c for c in columns if not BIRTH.search(frame.heading(c))] or columns
        cells = {c: tuple(frame.table.rows[row][c] for row in frame.body) for c in columns}
        varied = [c for c in columns if len(set(filter(is_date, set(cells[c])))) > 1] or columns
        columns = list({cells[column]: column for column in reversed(varied)}.values())[::-1]
        ends = {frame.heading(c): c for c in columns}
        starts = [c for c in columns if frame.heading(c).replace("start", "end") in ends]
        starts = [c for c in starts if "start" in frame.heading(c)]
        columns = [column for column in columns if column not in starts]
    [column] = frame.only_or_chosen(columns, "date_column", "Which column dates the rows?", answers)
    frame.table.mark("date", [column])
    return column


def read_date_column(frame: Frame, column: int, rows: list[int], answers: Answers) -> list[date]:
    table = frame.table
    texts = [table.rows[row][column] for row in rows]
    others = frame.values(column, frame.body)
    if "mmwr" in frame.names[column].casefold() and not given(answers, "weeks"):
        answers = {**answers, "weeks": "mmwr"}
    return read_dates(texts, lambda at: table.cell(rows[at], column), answers, others)


def convert_serials(table: RawTable) -> None:
    """A date column that lost its format, or never had one, holds plain numbers."""
    for column in table.pointed.at("date", "last day"):
        table.rewrite(column, lambda text: from_serial(as_code(text)))
    for at in table.heading_candidates:
        for column, name in enumerate(table.rows[at]):
            if column in table.pointed.roles or not _names_only_a_date(words.spaced(name)):
                continue
            cells = [row[column] for row in table.rows[at + 1 : at + 20] if row[column]]
            if sum(from_serial(cell) != cell for cell in cells) * 2 > len(cells):
                table.rewrite(column, from_serial, range(at + 1, len(table.rows)))


def _names_only_a_date(heading: str) -> bool:
    parts = re.findall(r"[^\W\d]+", heading)
    if not parts or re.search(r"to[ -]?date", heading):
        return False
    return any(re.search("(?<!up)date$", part) for part in parts) or all(
        map(_DATE_WORD.fullmatch, parts)
    )
