"""Population by age, from a census table or any plain one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from model.errors import InputError, quoted
from model.region import OLDEST
from vaxdash.importers.account import Account
from vaxdash.importers.cells.ages import END, Band
from vaxdash.importers.cells.numbers import Position, differ, read_numbers, readings
from vaxdash.importers.cells.table import File, open_table
from vaxdash.importers.cells.units import MULTIPLE, PERCENT, find_unit
from vaxdash.importers.kinds.age_layout import AgeLayout, find_ages
from vaxdash.importers.kinds.census import spell_out_codes
from vaxdash.importers.kinds.count_columns import choose_counts
from vaxdash.importers.kinds.single_years import MissingAges, finest_bands, spread, whole_people
from vaxdash.importers.questions import Answers, ask, given
from vaxdash.importers.rows.selection import Selection, hidden_total

_UNITS = {"people": 1, "thousands": 1000, "millions": 1_000_000}

Counts = dict[Band, float]


@dataclass(frozen=True)
class Population:
    by_age: tuple[int, ...]  # ages 0 to 100, the last with everyone older
    first_ages: list[int]  # of the finest bands that the file gives exactly
    warnings: tuple[str, ...]
    how: str

    @property
    def bands(self) -> dict[str, int]:
        return self.regroup(self.first_ages)

    @property
    def total(self) -> int:
        return sum(self.by_age)

    def regroup(self, first_ages: Sequence[int]) -> dict[str, int]:
        """The people in bands that start at these ages."""
        bands = map(Band, first_ages, (*first_ages[1:], END))
        return {str(band): sum(self.by_age[band.first : band.stop]) for band in bands}


def read_population(data: File, name: str, answers: Answers) -> Population:
    table = open_table(data, name, answers)
    account = Account(table)
    table.pointed.roles.update(dict.fromkeys(table.pointed.at("population"), "value"))
    spell_out_codes(table)
    layout = find_ages(table, account)
    if not layout.rows:
        raise InputError({name: "There are no counts below the ages. Add a row of them."})
    key = [] if layout.age_column is None else [layout.age_column]
    selection = Selection(layout.frame, layout.rows, layout.describing, key, answers, account)
    has_place, has_year = selection.by_place(), selection.by_year()
    selection.by_group()
    if selection.groups:
        account.warn(f"The rows cover only {', '.join(selection.groups)}.")
    if find_unit("", selection.labels(), "", (), ()) == PERCENT and not table.pointed.values:
        raise InputError({name: "The rows hold percents. Give numbers of people."})
    columns = choose_counts(layout, answers, account, has_place, has_year)
    table.mark("value", columns, selection.rows)
    parts, blanks = _read_parts(layout, selection, columns)
    unit = _unit(selection, [layout.counts[column] for column in columns], parts)
    if total := hidden_total({k: sum(n.values()) for k, n in parts.items()}, answers, account):
        del parts[total]
    people, edges = np.zeros(OLDEST + 1), set(range(END + 1))
    stated, alike = _stated_totals(layout, selection, columns, unit), _add_alike(parts, unit)
    for counts in alike:
        if stated and len(alike) == 1:
            counts = _with_the_rest(counts, stated, account)
        finest = _close_at_the_top(_finest(counts, blanks, layout, account), answers, account)
        people += spread(finest)
        edges &= {band.first for band in finest}
    by_age = whole_people(people)
    if not sum(by_age):
        raise InputError({name: "The counts add up to no people. Check the place and the column."})
    if stated and all(differ(total, sum(by_age)) for total in stated):
        added = f"its ages add up to {sum(by_age):,}"
        account.warn(f"The file states a total of {stated[0]:,.0f}; {added}.")
    firsts = sorted(edge for edge in edges if edge <= OLDEST)
    if len(firsts) <= OLDEST:
        account.say("People were spread evenly within each band, and tapered in the oldest.")
    return Population(by_age, firsts, account.warnings, account.how)


def _read_parts(
    layout: AgeLayout, selection: Selection, columns: dict[int, str]
) -> tuple[dict[str, Counts], dict[Band, Position]]:
    """The counts of each place, sex or group to be added up, and the cells that have none."""
    table, answers, account = layout.frame.table, selection.answers, selection.account
    cells = [(row, column) for row in selection.rows for column in columns]
    parts: dict[str, Counts] = {}
    blanks: dict[Band, Position] = {}
    first_rows: dict[tuple[str, Band], int] = {}
    repeated = []
    for (row, column), count in zip(cells, read_numbers(table, cells, answers), strict=True):
        band = layout.band(row, column)
        part = f"{selection.part(row)}, {columns[column]}".strip(", ")
        counts = parts.setdefault(part, {})
        if count is None:
            blanks[band] = row, column
        elif count < 0:
            raise InputError({table.cell(row, column): "A count cannot be negative. Correct it."})
        elif band not in counts:
            counts[band], first_rows[part, band] = count, row
        elif counts[band] != count:
            problem = (
                f"Ages {band} already have another count, and nothing tells the two apart. "
                "Remove one, or add a column that names each row's place, year or group."
            )
            raise InputError({table.cell(row, column): problem})
        elif first_rows[part, band] != row:
            repeated.append(row)
    account.warn_of_rows("Left out, as repeats", repeated)
    return parts, blanks


def _unit(selection: Selection, headings: list[str], parts: dict[str, Counts]) -> int:
    frame, answers = selection.frame, selection.answers
    counts = [count for part in parts.values() for count in part.values()]
    fraction = next((count for count in counts if not count.is_integer()), None)
    notes = [cell for row in (*frame.body[:2], *frame.body[-5:]) for cell in frame.table.rows[row]]
    text = " ".join([frame.title, *headings, *notes, frame.table.pointed.notes]).casefold()
    named = MULTIPLE.search(text)
    may_be_shares = fraction is not None or find_unit(frame.title, (), "", (), ()) == PERCENT
    is_whole = any(abs(sum(counts) / whole - 1) < 0.025 for whole in (1, 100))
    if may_be_shares and is_whole and not given(answers, "unit"):
        problem = "The values add up to 100%, so they are shares. Give numbers of people."
        raise InputError({frame.table.name: problem})
    if fraction is None and not named and not given(answers, "unit"):
        return 1
    reason = ""
    if named:
        reason = f"The file mentions {quoted(named[0])}. "
    elif fraction is not None:
        reason = f"Values such as {fraction} are not whole people. "
    said = ["people" if each == "count" else each for each in given(answers, "unit")]
    text = f"{reason}Are the values people, thousands or millions?"
    unit = ask({"unit": said}, "unit", text, _UNITS)
    selection.account.say(f"Values are {unit}.")
    return _UNITS[unit]


def _add_alike(parts: dict[str, Counts], unit: int) -> list[Counts]:
    """Parts with the same bands are added up; each other part must cover all ages by itself."""
    sums: dict[frozenset[Band], Counts] = defaultdict(lambda: defaultdict(float))
    for counts in parts.values():
        total = sums[frozenset(counts)]
        for band, count in counts.items():
            total[band] += count * unit
    return list(sums.values())


def _with_the_rest(counts: Counts, stated: list[float], account: Account) -> Counts:
    """Where one run of ages has no count, as between children and the old, it is what is left."""
    missing = sorted(set(range(END)) - {age for band in counts for age in range(*band)})
    if not missing or missing[-1] >= OLDEST or len(missing) <= missing[-1] - missing[0]:
        return counts
    total = min((total for total in stated if total >= max(counts.values())), default=0)
    ages = Band(missing[0], missing[-1] + 1)
    account.warn(f"Ages {ages} have no count, so they were given the rest of the file's total.")
    return counts | {Band(0, END): total}


def _finest(
    counts: Counts, blanks: dict[Band, Position], layout: AgeLayout, account: Account
) -> Counts:
    table = layout.frame.table
    try:
        finest = finest_bands(counts, table.name, account)
        top = max(band.stop for band in finest)
        if top < max(band.stop for band in (*blanks, *finest)):
            raise MissingAges(table.name, Band(top, END))
    except MissingAges as missing:
        for band, cell in blanks.items():
            if band.first == missing.band.first:
                raise MissingAges(table.cell(*cell), band) from None
        raise
    return finest


def _close_at_the_top(finest: Counts, answers: Answers, account: Account) -> Counts:
    last = max(finest)
    if last.stop >= OLDEST:
        return finest
    text = (
        f"The ages stop at {last.stop - 1}. If a band is missing, or the ages are codes, correct "
        f"the file. Otherwise, does {quoted(last)} include everyone older, or is nobody older?"
    )
    if ask(answers, "oldest", text, ("included", "nobody")) == "included":
        account.say(f"Ages {last} include everyone older.")
        return {Band(last.first, END) if b == last else b: n for b, n in finest.items()}
    account.say(f"Nobody is older than {last.stop - 1}.")
    return finest | {Band(last.stop, END): 0}


def _stated_totals(
    layout: AgeLayout, selection: Selection, columns: dict[int, str], unit: int
) -> list[float]:
    """The file's own total, under each decimal mark that fits it."""
    rows = layout.frame.table.rows
    if layout.age_column is None:
        cells = [(row, column) for row in selection.rows for column in layout.total_columns]
    else:
        own = [c for c in layout.describing if layout.frame.names[c] != "Section"]
        kept = {tuple(rows[row][c] for c in own) for row in selection.rows}
        totals = [row for row in layout.total_rows if tuple(rows[row][c] for c in own) in kept]
        cells = [(row, column) for row in totals for column in columns if len(totals) == len(kept)]
    values = [readings(rows[row][column]) for row, column in cells]
    return [
        unit * sum(value[mark] for value in values)
        for mark in ("point", "comma")
        if values and all(mark in value for value in values)
    ]
