"""Tables of shares or counts with a label on each row, as prevalences and coverage are."""

import re
from collections.abc import Callable, Sequence

from model.errors import InputError, quoted
from vaxdash.importers.account import Account
from vaxdash.importers.cells.frame import TOP_ROWS, Frame, is_figure
from vaxdash.importers.cells.numbers import is_number, read_numbers
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.kinds.date_layout import convert_serials
from vaxdash.importers.questions import Answers, ask, given, listed

# What stands beside an estimate without being one.
BESIDE_AN_ESTIMATE = re.compile(
    r"confidence|limit|\bci\b|95 ?ci|\b(low|high|lower|upper|moe|margin|error|se|sample|alt)\b"
    r"|half ?width|unweighted|suppress|^(?!.*(vaccin|immuni|dose|%|pct|percent)).*(\bpop|totalpop)"
)
_PEOPLE = re.compile(
    r"(total ?|estimated |eligible )?pop(ulation)?( ?18 ?plus| size| estimate| \d{4})?|denominator"
)
MOST_COVERAGE = 1.5  # registries pass 100% where people have moved or died, but not by this much


def framed(table: RawTable, label: Callable[[str], object]) -> tuple[Frame, list[int]]:
    """The table under the headings above its first figure, and its rows of more than one cell.

    Rows above that figure are rows too if they have a `label` like its own: their cells are bad.
    """
    convert_serials(table)
    top = table.rows[:TOP_ROWS]
    wide = [at for at, row in enumerate(top) if sum(map(bool, row)) > 1]
    with_figures = [at for at in wide if any(is_figure(cell.rstrip("% ")) for cell in top[at])]
    first = next(iter(with_figures or wide[1:]), None)
    if first is None:
        raise InputError({table.name: "No figures were found. Give each alone in its own cell."})
    labelled = [column for column, cell in enumerate(top[first]) if label(cell)]
    while first - 1 in wide[1:] and any(label(top[first - 1][column]) for column in labelled):
        first -= 1
    is_plain = labelled and first - 1 == wide[0]
    frame = Frame.below(table, first - 1) if is_plain else Frame.around(table, first)
    return frame, [row for row in frame.body if sum(map(bool, table.rows[row])) > 1]


def estimate_columns(frame: Frame) -> list[int]:
    """All but the margins, sample sizes and populations."""
    roles = frame.table.pointed.roles
    return [
        column
        for column in range(len(frame.names))
        if column in roles or not BESIDE_AN_ESTIMATE.search(frame.heading(column))
    ]


def figure_columns(frame: Frame, rows: Sequence[int]) -> tuple[list[int], list[int]]:
    """The columns that describe a row, and those that may hold its estimate."""
    columns, pointed = estimate_columns(frame), frame.table.pointed
    if pointed.values:
        return frame.split_columns(columns, rows)
    percents = [
        column
        for column in columns
        if frame.holds_percents(column, rows) and column not in pointed.roles
    ]
    describing, figures = frame.split_columns([c for c in columns if c not in percents], rows)
    return describing, sorted(figures + percents)


def best_column(
    frame: Frame, columns: Sequence[int], rows: Sequence[int], test: Callable[[str], object]
) -> int | None:
    """The column with the most different values that pass the test, if any has one."""
    found = {
        column: {test(text) for text in frame.values(column, rows) if not is_number(text)} - {None}
        for column in columns
    }
    return max((c for c in found if found[c]), key=lambda c: len(found[c]), default=None)


def read_shares(
    table: RawTable,
    cells: Sequence[tuple[int, int]],
    answers: Answers,
    is_percent: bool,
    most: float = 1,
) -> list[float | None]:
    """From 0 to `most`. Excel stores 12% as 0.12, so values that are all under 1 are asked."""
    values = read_numbers(table, cells, answers, whole=False, percent=True)
    largest = max(filter(None, values), default=0)
    signed = any(table.rows[row][column].endswith("%") for row, column in cells)
    whole = 100
    if (0 < largest <= 1 and not signed) or (given(answers, "unit") and not is_percent):
        text = f"Is {largest:g} a percent, or a share of 1 ({100 * largest:g}%)?"
        whole = 100 if ask(answers, "unit", text, ("percent", "share")) == "percent" else 1
    for (row, column), value in zip(cells, values, strict=True):
        if value is not None and not 0 <= value <= whole * most:
            problem = f"{quoted(table.rows[row][column])} is not from 0 to {whole}. Correct it."
            raise InputError({table.cell(row, column): problem})
    return [None if value is None else value / whole for value in values]


def people_of(
    frame: Frame, rows: Sequence[int], answers: Answers, account: Account
) -> dict[int, float]:
    """The people whom each row's share is of, by which several places are averaged."""
    named = [c for c in range(len(frame.names)) if _PEOPLE.fullmatch(frame.heading(c))]
    columns = (frame.table.pointed.at("population") or named)[-1:]
    sizes = read_numbers(frame.table, [(row, c) for c in columns for row in rows], answers)
    people = [size for size in sizes if size is not None and size >= 0]
    if len(people) < len(rows) or not any(people):
        problem = (
            "Percents cannot be added up. To average several places, give a column “population” "
            "with the people of each."
        )
        raise InputError({frame.table.name: problem})
    frame.table.mark("population", columns)
    account.say(f"The places were averaged by {listed([frame.names[columns[0]]])}.")
    return {row: size or 1e-9 for row, size in zip(rows, people, strict=True)}
