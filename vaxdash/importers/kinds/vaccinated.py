"""People already vaccinated, by age: as counts, or as coverage such as FluVaxView's."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import product

import numpy as np

from model.errors import InputError, quoted
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import (
    Band,
)
from vaxdash.importers.cells.dates import month_end
from vaxdash.importers.cells.numbers import Position, read_numbers
from vaxdash.importers.cells.table import File, open_table
from vaxdash.importers.cells.units import COUNT, PERCENT, Unit, find_unit, settled, unit_of
from vaxdash.importers.kinds.coverage import (
    Doses,
    Vaccinations,
    bands_to_use,
    unknown_ages,
)
from vaxdash.importers.kinds.coverage_layout import CoverageLayout, dose_pairs, find_layout
from vaxdash.importers.kinds.labelled import (
    MOST_COVERAGE,
    people_of,
    read_shares,
)
from vaxdash.importers.kinds.latest import latest_rows, tells_time
from vaxdash.importers.questions import Answers, given
from vaxdash.importers.rows.flags import read_flags
from vaxdash.importers.rows.selection import Selection


def read_vaccinated(
    data: File,
    name: str,
    answers: Answers,
    by: date | None = None,
    usual: Sequence[float] | None = None,
) -> Vaccinations:
    """Of several dates, the last is used; with `by`, the last up to that day.

    `usual` is the coverage, by single year of age, for the ages that have no figure.
    """
    table = open_table(data, name, answers)
    account = Account(table)
    layout = find_layout(table, answers, account)
    account.warn_of_remarks(layout.frame)
    selection = _select(layout, by, answers, account)
    pairs, is_only = dose_pairs(layout, selection)
    columns = list(dict.fromkeys(column for each in pairs.values() for column in each))
    for column in columns:
        table.mark(table.pointed.roles.get(column, "value"), [column], selection.rows)
    _heed_flags(layout, selection, columns)
    unit, values = _figures(selection, columns)
    for row, column in [cell for cell in layout.blurred if cell in values][:8]:
        taken = f"{quoted(layout.blurred[row, column])} was taken as {table.rows[row][column]}"
        account.warn_of_rows(f"The file gives a bound or a range, and {taken}", [row])
    found, blank = _by_band(layout, selection, pairs, values, is_only, bool(unit.per))
    kept = {band: found[band] for band in bands_to_use(list(found), account)}
    unknown = unknown_ages(list(kept), blank, usual is not None, account)
    account.say(f"Values are {unit.label}.")
    return Vaccinations(kept, bool(unit.per), unknown, usual, account.warnings, account.how)


def _select(
    layout: CoverageLayout, by: date | None, answers: Answers, account: Account
) -> Selection:
    """The rows of the places, season and date wanted."""
    frame, rows = layout.frame, list(layout.bands)
    if not rows:
        raise InputError({frame.table.name: "There are no figures below the headings. Add some."})
    for column in layout.labels:
        if "month" in frame.heading(column).split():
            frame.table.rewrite(column, month_end)
    clock = [column for column in layout.labels if tells_time(frame, column, rows)]
    others = [column for column in layout.labels if column not in clock]
    selection = Selection(frame, rows, others, [*clock, *layout.ages], answers, account)
    selection.by_place(required=True)
    selection.by_year(if_it_splits=True)
    selection.by_group(always=("measure", "season"))
    if selection.groups:
        account.warn(f"The rows cover only {', '.join(selection.groups)}.")
    for column in others:
        season = words.SEASON.fullmatch(frame.table.rows[selection.rows[0]][column])
        if by and season and int(season[1]) != by.year - (by.month < 7):
            account.warn(f"The figures are for {season[0]}, not the region's own season.")
    selection.rows = latest_rows(frame, selection.rows, clock, layout.first, by, answers, account)
    return selection


def _heed_flags(layout: CoverageLayout, selection: Selection, columns: list[int]) -> None:
    """A figure that is flagged as suppressed is no figure, even if it is 0."""
    frame = layout.frame
    for flag in layout.flagging:
        marks = read_flags(frame, flag, selection.rows)
        for row, column in product((row for row in marks if marks[row] == "void"), columns):
            frame.table.rows[row][column] = ""
        kept = [row for row, mark in marks.items() if mark != "void"]
        selection.account.warn_of_rows(f"Marked under {quoted(frame.names[flag])}, and kept", kept)


def _figures(selection: Selection, columns: list[int]) -> tuple[Unit, dict[Position, float | None]]:
    """People, or shares of 1."""
    frame, answers, account = selection.frame, selection.answers, selection.account
    cells = list(product(selection.rows, columns))
    values = read_numbers(frame.table, cells, answers, percent=True)
    known = [value for value in values if value is not None]
    if not known:
        raise InputError({frame.table.name: "The rows chosen hold no values. Choose others."})
    unit = _unit(selection, columns, [frame.table.rows[row][c] for row, c in cells], known)
    if unit.per == 100:
        values = read_shares(frame.table, cells, answers, unit.times == 1, MOST_COVERAGE)
        over = [row for (row, _), x in zip(cells, values, strict=True) if (x or 0) > 1]
        account.warn_of_rows("Over 100%, as where people have moved away, and taken as 100%", over)
        if 1 < max(known) <= MOST_COVERAGE and not given(answers, "unit"):
            account.warn(
                f"The highest is {max(known):g}%. If these are shares of 1, give the unit."
            )
        values = [x and min(x, 1) for x in values]
    elif min(known) < 0:
        raise InputError({frame.table.cell(*cells[values.index(min(known))]): "This is negative."})
    else:
        values = [x and x * unit.times / (unit.per or 1) for x in values]
    return unit, dict(zip(cells, values, strict=True))


def _unit(selection: Selection, columns: list[int], texts: list[str], known: list[float]) -> Unit:
    frame, answers, labels = selection.frame, selection.answers, selection.labels()
    headings = [" ".join(frame.headings[column]) for column in columns]
    if given(answers, "unit"):
        found = [find_unit(x, labels, frame.remarks(), texts, known) for x in headings]
    else:
        found = [unit_of(frame, x, labels, texts, known, selection.account.warn) for x in headings]
    if len({bool(unit.per) for unit in found}) > 1:
        raise InputError({"column": "One column holds people and one percents. Choose two alike."})
    unit, said = found[0], words.spaced(" ".join([*headings, *labels]))
    if unit == COUNT and max(known) <= 100 and not words.QUANTITY.search(said):
        unit = unit._replace(doubt="No value is over 100, so they may be percents.")
    if unit.doubt and max(known) <= 1 and not given(answers, "unit"):
        return PERCENT  # or shares of 1, which `read_shares` asks
    return settled(unit, frame.names[columns[0]], answers, bool(frame.table.pointed.values))


def _by_band(
    layout: CoverageLayout,
    selection: Selection,
    pairs: dict[Band, list[int]],
    values: dict[Position, float | None],
    is_only: bool,
    are_shares: bool,
) -> tuple[dict[Band, Doses], list[Band]]:
    """The figures, with places added up or averaged; and the bands whose figures are blank."""
    frame, table, account = layout.frame, layout.frame.table, selection.account
    found: dict[Band, dict[str, tuple[Doses, int]]] = defaultdict(dict)
    blank: dict[Band, list[Position]] = defaultdict(list)
    for row, (heading_band, (first, *second)) in product(selection.rows, pairs.items()):
        band, where = layout.bands[row] or heading_band, table.cell(row, first)
        one, two = values[row, first], sum(values[row, column] or 0 for column in second)
        if one is None and not two:
            blank[band].append((row, first))
            continue
        both = (two if one is None else one + is_only * two), two
        if both[1] > both[0] or (are_shares and both[0] > 1):
            problem = "These doses do not fit together. Give one dose only, and two doses."
            raise InputError({where: problem})
        if found[band].setdefault(selection.part(row), (both, row))[0] != both:
            raise InputError({where: f"Ages {band} already have another figure. Keep one."})
    account.warn_of_rows(
        "No figure, or a suppressed one", [r for r, c in values if values[r, c] is None]
    )
    is_averaged = are_shares and bool(selection.added)
    rows = sorted({row for parts in found.values() for _, row in parts.values()})
    people = people_of(frame, rows, selection.answers, account) if is_averaged else {}
    sums = {}
    for band, parts in found.items():
        doses, own = zip(*parts.values(), strict=True)
        # A sum that lacks a place is unknown, unless that place says it has few, as "<5" does.
        if are_shares or all(re.search(r"\d", table.rows[r][c]) for r, c in blank.get(band, ())):
            weights = [
                people[row] / sum(map(people.__getitem__, own)) if people else 1 for row in own
            ]
            one, two = np.dot(weights, doses).round(12).tolist()
            sums[band] = one, two
    if not sums:
        problem = "Every age lacks the figure of some place chosen. Leave that place out."
        raise InputError({table.name: problem})
    return sums, list(blank)
