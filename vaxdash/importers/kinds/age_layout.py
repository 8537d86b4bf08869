"""Finding the ages in a population table, down a column or across the headings."""

import re
from dataclasses import dataclass, field
from itertools import islice

from model.errors import InputError, quoted
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import (
    END,
    Band,
    Label,
    ages_in,
    find_label,
    read_bands,
    undo_excel_date,
    without_times,
)
from vaxdash.importers.cells.frame import TOP_ROWS, Frame, is_figure, is_prose, sample
from vaxdash.importers.cells.numbers import is_number
from vaxdash.importers.cells.table import RawTable, column_letters
from vaxdash.importers.questions import listed, plain

MAX_FOOTNOTES = 500
_PLAIN_WORDS = words.SEX_WORDS | {"age", "aged", "ages", "year", "years", "old", "total", "y"}
_AGE_UNKNOWN = re.compile(r"unknown|not (stated|known|reported)|missing")
_NO_SUBHEADING = re.compile(rf"\b(median|average|mean) age|{_AGE_UNKNOWN.pattern}")


@dataclass
class AgeLayout:
    frame: Frame
    rows: list[int]
    describing: list[int]
    counts: dict[int, str]  # the columns of counts, each with its headings less any age
    bands: dict[int, Band]  # by row when the ages run down, else by column
    age_column: int | None = None
    total_rows: list[int] = field(default_factory=list)
    total_columns: list[int] = field(default_factory=list)

    def band(self, row: int, column: int) -> Band:
        return self.bands[column if self.age_column is None else row]


def find_ages(table: RawTable, account: Account) -> AgeLayout:
    if pointed := table.pointed.at("age"):
        return _down(table, pointed[0], account)
    if table.pointed.ages:
        first = (at for at, row in enumerate(table.rows) if any(map(is_figure, row)))
        return _across(table, max(next(first, 0) - 1, 0), account)
    top = {row: table.rows[row] for row in table.heading_candidates}
    seen = [table.rows[row] for row in sample(range(len(table.rows)))]
    columns = [list(column) for column in zip(*seen, strict=True)]
    down = [_worded_bands(column) for column in columns]
    across = {row: _worded_bands(list(map(_age_heading, cells))) for row, cells in top.items()}
    if max(across.values()) > max(*down, 1):
        return _across(table, max(across, key=across.__getitem__), account)
    if max(down) > 1:
        return _down(table, down.index(max(down)), account)
    for column, cells in enumerate(columns):
        headed = any(words.AGE.search(words.spaced(cell)) for cell in cells[:TOP_ROWS])
        if (headed or _spans_a_life(cells)) and _counts_from_birth(cells, in_order=False):
            return _down(table, column, account)
    for row, cells in top.items():
        if row + 1 < len(table.rows) and _counts_from_birth(cells, in_order=True):
            return _across(table, row, account)
    message = (
        "No ages were found. Give a column or a row of labels such as 0-4, 5-17 and 65+, "
        "or single years from 0 under the heading “Age”."
    )
    raise InputError({table.name: message})


def _age_heading(text: str) -> str:
    """One that names ages among other things is reduced to the words that `find_label` reads."""
    is_hidden = not find_label(text) and not re.search("[%±$]|month", text) and ages_in(text)
    return without_times(text) if is_hidden else text


def _labels(cells: list[str]) -> list[Label]:
    return [label for cell in cells if (label := find_label(cell))]


def _worded_bands(cells: list[str]) -> int:
    return len({label.band for label in _labels(cells) if label.form != "number"})


def _counts_from_birth(cells: list[str], in_order: bool) -> bool:
    firsts = [label.band.first for label in _labels(cells)]
    rising = sorted(set(firsts))
    ordered = firsts[: len(rising)] in (rising, rising[::-1])
    return len(rising) > 2 and rising[0] == 0 and (ordered or not in_order)


def _spans_a_life(cells: list[str]) -> bool:
    """Numbers under any other heading are ages if they run from birth to old age, and stop."""
    labels = _labels(cells)
    numbers = [cell for cell in cells if is_number(cell)]
    heading = words.spaced(" ".join(cell for cell in cells[:TOP_ROWS] if not find_label(cell)))
    if not labels or len(labels) < len(numbers):
        return False
    oldest = max(label.band for label in labels)
    is_index = not heading or words.CODE.search(heading) or heading.startswith(("unnamed", "x"))
    every_year = len({label.band for label in labels}) > max(oldest.first, 79)
    return oldest.stop == END or (every_year and not is_index)


def _across(table: RawTable, header: int, account: Account) -> AgeLayout:
    header = table.heading_candidates[0] if table.pointed.heading_rows else header
    cells = table.rows[header]
    below = [] if table.pointed.heading_rows else table.rows[header + 1 : header + 2]
    sexes_below = bool(below) and sum(map(words.is_sex, below[0])) > 1
    frame = Frame.below(table, header + sexes_below)
    texts = {
        column: label
        for column, headings in enumerate(frame.headings)
        for label in (headings[-2:-1] if sexes_below else [cells[column]])
    }
    said = {column: _age_heading(text) for column, text in texts.items()} | pointed_ages(frame)
    by_text, notes = read_bands(said.values())
    account.say(" ".join(notes))
    bands = {column: by_text[text] for column, text in said.items() if text in by_text}
    counts = {
        column: " / ".join(
            label.rest if part == texts[column] and (label := find_label(said[column])) else part
            for part in frame.headings[column]
        )
        for column in bands
    }
    for column in table.pointed.ages:
        counts[column] = words.sex_in(frame.names[column])
    table.marks.across = "age"
    rows = [r for r in frame.body if any(is_number(table.rows[r][column]) for column in bands)]
    account.warn_of_rows("Left out, with no counts", sorted(set(frame.body) - set(rows)))
    others = [column for column in range(len(cells)) if column not in bands]
    describing, _ = frame.split_columns(others, rows)
    quantities = [c for c in others if c not in describing and frame.holds_numbers(c, rows)]
    totals = [column for column in quantities if _is_total_heading(frame.heading(column))]
    if unknown := [frame.names[c] for c in quantities if _AGE_UNKNOWN.search(frame.heading(c))]:
        account.warn(f"Left out, with no age: the people under {listed(unknown)}.")
    account.say(f"Ages run across row {table.row_numbers[header]}.")
    return AgeLayout(frame, rows, describing, counts, bands, total_columns=totals[:1])


def pointed_ages(frame: Frame) -> dict[int, str]:
    """The ages that the user gave to columns."""
    for column, text in frame.table.pointed.ages.items():
        if not find_label(text):
            problem = f"{quoted(text)} cannot be read. Write it as “ages 0-17” or “ages 65+”."
            raise InputError({f"role:{frame.names[column]}": problem})
    return frame.table.pointed.ages


def _is_total_heading(heading: str) -> bool:
    last = re.sub(r"^(estimate!!)?(total!!|sex and age!!)?", "", heading)
    return words.is_total(last) or last in ("popestimate", "population", "totpop", "tot pop")


def _down(table: RawTable, column: int, account: Account) -> AgeLayout:
    cells = table.rows
    labelled = (
        at for at, row in enumerate(cells) if find_label(row[column]) and _has_figure(row, column)
    )
    table.mark("age", [column])
    start = list(islice(labelled, 2))
    if not start:
        raise InputError({table.name: "There are no counts beside the ages. Add a column of them."})
    is_header = len(start) > 1 and _heads_the_ages(cells[start[0]], cells[start[1]], column)
    frame = Frame.around(table, start[is_header])
    body = _without_subtotals(frame)
    body[-MAX_FOOTNOTES:] = [r for r in body[-MAX_FOOTNOTES:] if not _is_footnote(cells[r], column)]
    _repair_labels(frame, column, body, account)
    by_text, notes = read_bands(_without_subgroups(frame.values(column, body)))
    account.say(" ".join(notes))
    rows = [row for row in body if cells[row][column] in by_text and sum(map(bool, cells[row])) > 1]
    others = [
        other
        for other in range(len(frame.names))
        if other != column and not _repeats_the_ages(frame, other, rows)
    ]
    describing, quantities = frame.split_columns(others, rows, stacked=True)
    depths = {len(frame.headings[other]) for other in quantities}
    is_unclear = len(depths) > 1 and column > max(quantities) and len(frame.headings[column]) > 1
    if is_unclear and not table.pointed.values:
        problem = "It is unclear which columns the upper headings cover. Write one above each."
        raise InputError({table.name: problem})
    rest = sorted(set(body) - set(rows))
    bands = {row: by_text[cells[row][column]] for row in rows}
    totals = [row for row in rest if words.is_total(cells[row][column])]
    unread = [row for row in rest if not words.is_total(cells[row][column])]
    account.warn_of_rows(
        "Left out, with no age",
        [r for r in unread if not words.is_sex(cells[r][column]) and _has_figure(cells[r], column)],
    )
    sections = _sections(frame, column, body, bands)
    if len(set(sections.values())) > 1:
        describing.append(frame.add_column("Section", sections))
    counts = {other: " / ".join(frame.headings[other]) for other in quantities}
    account.say(f"Ages run down column {column_letters(column)}.")
    return AgeLayout(frame, rows, describing, counts, bands, column, total_rows=totals)


def _heads_the_ages(row: list[str], below: list[str], column: int) -> bool:
    """With its footnotes' numbers and the years beside it, "Age group 2 4" looks like a band."""
    label, after = find_label(row[column]), find_label(below[column])
    others = (cell for at, cell in enumerate(row) if at != column)
    named = bool(words.AGE.search(words.spaced(row[column])))
    differs = not words.AGE.search(words.spaced(below[column])) or (
        label and after and label.rest != after.rest
    )
    return named and bool(differs) and not any(map(is_figure, others))


def _is_footnote(row: list[str], column: int) -> bool:
    """A footnote's number is not an age."""
    return row[column].isdigit() and not any(row[:column]) and is_prose(row)


def _without_subgroups(texts: list[str]) -> list[str]:
    """Among plain ages, a label such as "Citizens, 18 and over" counts only some people."""
    labels = {text: label for text in texts if (label := find_label(text))}
    qualified = {
        text
        for text, label in labels.items()
        if set(re.findall(r"[^\W\d]+", label.rest)) - _PLAIN_WORDS
    }
    unqualified = [label.band for text, label in labels.items() if text not in qualified]
    if unqualified and min(unqualified).first == 0 and max(unqualified).stop == END:
        return [text for text in labels if text not in qualified]
    return list(labels)


def _has_figure(row: list[str], age_column: int) -> bool:
    return any(is_number(cell) for column, cell in enumerate(row) if column != age_column)


def _without_subtotals(frame: Frame) -> list[int]:
    """CDC WONDER marks its subtotals with "Total" under Notes."""
    notes = [column for column in range(len(frame.names)) if frame.heading(column) == "notes"]
    cells = frame.table.rows
    return [row for row in frame.body if not notes or cells[row][notes[0]] != "Total"]


def _repair_labels(frame: Frame, column: int, rows: list[int], account: Account) -> None:
    repairs = {text: band for text in frame.values(column, rows) if (band := undo_excel_date(text))}
    for text, band in list(repairs.items())[:10]:
        account.warn(f"{quoted(text)} was read as ages {band}, which Excel had turned into a date.")
    frame.table.rewrite(column, repairs.get)


def _repeats_the_ages(frame: Frame, column: int, rows: list[int]) -> bool:
    heading = frame.heading(column)
    is_values = words.QUANTITY.search(heading) or column in frame.table.pointed.values
    if is_values or not words.AGE.search(heading):
        return False
    return any(map(find_label, frame.values(column, sample(rows))))


def _sections(frame: Frame, column: int, body: list[int], bands: dict[int, Band]) -> dict[int, str]:
    """For each row of ages, the sex in its label, or else the subheading that it comes under."""
    cells = frame.table.rows
    labels = {text: find_label(text) for text in frame.values(column, body)}
    sexes = {text: words.sex_in(label.rest) for text, label in labels.items() if label}
    totals = {text for text in labels if words.is_total(text) and "sexes" not in plain(text)}
    sections, current = {}, "Total"
    for row in body:
        text = cells[row][column]
        if row in bands:
            sections[row] = current if sexes[text] == "both" else sexes[text]
        elif not _has_figure(cells[row], column):
            current = next(filter(None, [text, *cells[row]]))
        elif text and text not in totals and not _NO_SUBHEADING.search(plain(text)):
            current = text
    return sections
