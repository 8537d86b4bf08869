"""Values by date, which series and deliveries both are."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from model.dates import full_date
from model.errors import InputError, quoted
from vaxdash.importers.account import Account
from vaxdash.importers.cells.ages import ages_in
from vaxdash.importers.cells.dates import listed_days
from vaxdash.importers.cells.numbers import read_numbers
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.cells.units import COUNT, PERCENT, VISITS, Unit, find_unit, settled, unit_of
from vaxdash.importers.kinds.entries import Entry, Found, Source, find_entries
from vaxdash.importers.kinds.unfinished import flagged_days, reporting
from vaxdash.importers.questions import Answers, ask, given, plain
from vaxdash.importers.rows.selection import hidden_total

_SOME_PEOPLE = re.compile(r"adult|pa?ediatric|(?<=adm)ped|child|female|(?<!fe)male")


Values = dict[Source, dict[date, float | None]]


@dataclass
class Dated:
    """What a file says about its values."""

    date_heading: str
    labels: tuple[str, ...]  # what the rows say that they hold, such as a metric's name
    group: str  # the age, sex or other group that the values are limited to
    of_people: bool  # each row was one person, and the values are numbers of rows
    unit: Unit = COUNT
    incomplete: frozenset[date] = frozenset()  # by the publisher's own word
    # Where the file gives the share of hospitals reporting: the factor that makes up a dip.
    make_up: dict[date, float] | None = None


def read_dated(
    table: RawTable, answers: Answers, account: Account, doses: bool = False
) -> tuple[Values, Dated]:
    """With `doses`, several columns may be chosen, and products are kept apart."""
    found = find_entries(table, answers, account, doses)
    entries, selection, frame = found.entries, found.selection, found.selection.frame
    account.warn_of_remarks(frame)
    _check_year(min(e.day for e in entries), max(e.day for e in entries), answers, account)
    group = ", ".join([*selection.groups, *_group_in(entries)])
    dated = Dated(found.date_heading, selection.labels(), group, found.of_people)
    if found.of_people:
        per_day = Counter(entry.day for entry in entries)
        rows: dict[date, float | None] = {day: float(per_day[day]) for day in sorted(per_day)}
        return {Source("", "", "Rows"): rows}, dated
    flagged = flagged_days(found, account)
    numbers = read_numbers(table, [entry.cell for entry in entries], answers, percent=True)
    collapsed, dated.make_up = reporting(frame, entries, numbers, account)
    dated.incomplete = frozenset(flagged | collapsed)
    dated.unit = _unit(found, numbers, dated.labels, answers)
    if dated.unit.per == 100 and dated.unit.times > 1:  # from here on, shares of 1 are percents
        numbers = [x and round(100 * x, 10) for x in numbers]
        dated.unit = VISITS if dated.unit.of_visits else PERCENT
    listed_values = _by_date(entries, numbers, account)
    add = _adds_repeats(listed_values, answers, account, doses)
    parts = {source.part if doses else source for source, _ in listed_values}
    if dated.unit.per and (add or len(parts) > 1):
        problem = f"The values are {dated.unit.label}, which cannot be added up."
        raise InputError({table.name: f"{problem} Choose one row a date."})
    values: Values = defaultdict(dict)
    for (source, day), each in sorted(listed_values.items()):
        values[source][day] = (sum(each) if add else each[-1]) if each else None
    return _without_totals(values, answers, account), dated


def _group_in(entries: list[Entry]) -> list[str]:
    """A lone heading such as "age_65_plus" or "Adult admissions" leaves other people out."""
    column, *others = {entry.source.column for entry in entries}
    label, named = ages_in(column), set(_SOME_PEOPLE.findall(plain(column)))
    is_limited = (label and str(label.band) != "0+") or len(named) == 1
    return [quoted(column)] if is_limited and not others else []


def _without_totals(values: Values, answers: Answers, account: Account) -> Values:
    """A place, a product or a column may be the total of the others."""
    for field in range(len(Source._fields)):
        sums: dict[str, float] = defaultdict(float)
        for source, by_date in values.items():
            sums[source[field]] += sum(filter(None, by_date.values()))
        total = hidden_total(sums, answers, account)
        values = {source: each for source, each in values.items() if source[field] != total}
    return values


def _check_year(first: date, last: date, answers: Answers, account: Account) -> None:
    """`year` is for dates that have none. It chooses no rows."""
    said = given(answers, "year")
    if not said or said == [str(first.year)]:
        return
    own = f"The dates have their own years, from {full_date(first)} to {full_date(last)}"
    if said[0] not in map(str, range(first.year, last.year + 1)):
        raise InputError({"year": f"{own}, so {quoted(said[0])} cannot be used. Leave it out."})
    account.warn(f"{own}. All of them were used, not only those of {said[0]}.")


def _unit(
    found: Found, numbers: list[float | None], labels: Sequence[str], answers: Answers
) -> Unit:
    frame = found.selection.frame
    units = []
    for name in dict.fromkeys(entry.source.column for entry in found.entries):
        own = {
            e.cell: n
            for e, n in zip(found.entries, numbers, strict=True)
            if e.source.column == name
        }
        heading = " ".join([*frame.headings[next(iter(own))[1]][:-1], name])
        texts = [frame.table.rows[row][column] for row, column in own]
        values = list(filter(None, own.values()))
        if given(answers, "unit"):
            unit = find_unit(heading, labels, frame.remarks(), texts, values)
            units.append(settled(unit, name, answers, insists=bool(frame.table.pointed.values)))
        else:
            units.append(
                unit_of(frame, heading, labels, texts, values, found.selection.account.warn)
            )
    if len({unit.name for unit in units} - {"unknown"}) > 1:
        raise InputError({"column": "These columns have different units. Choose ones alike."})
    return max(units, key=lambda unit: bool(unit.doubt))


def _by_date(
    entries: list[Entry], numbers: list[float | None], account: Account
) -> dict[tuple[Source, date], list[float]]:
    values: dict[tuple[Source, date], list[float]] = defaultdict(list)
    blank, negative = [], []
    for entry, number in zip(entries, numbers, strict=True):
        found = values[entry.source, entry.day]
        if number is None:
            blank.append(entry.cell[0])
        else:
            found.append(number)
            negative += [entry.cell[0]] * (number < 0)
    if len(blank) == len(entries):
        problem = "The rows and column chosen hold no values. Choose others."
        raise InputError({account.name: problem})
    account.warn_of_rows("No value, or a suppressed one", blank)
    account.warn_of_rows("Negative values", negative)
    return values


def _adds_repeats(
    values: dict[tuple[Source, date], list[float]], answers: Answers, account: Account, doses: bool
) -> bool:
    repeats = {key: found for key, found in values.items() if len(found) > 1}
    if not repeats:
        return False
    days = listed_days(day for _, day in repeats)
    # Two equal shipments on one day are ordinary; two equal reports are one report twice.
    if doses or given(answers, "repeats") or any(len(set(each)) > 1 for each in repeats.values()):
        text = f"Some dates appear more than once: {days}. Add their values, or keep the last?"
        if ask(answers, "repeats", text, ("add", "last")) == "add":
            account.warn(f"Values for the same date were added up: {days}.")
            return True
    account.warn(f"Only the last row was kept for dates that appear more than once: {days}.")
    return False


def usual_step(days: Sequence[date]) -> int:
    """The commonest number of days from one date to the next, the shortest if several tie."""
    steps = Counter(sorted((after - before).days for before, after in pairwise(days)))
    return steps.most_common(1)[0][0] if steps else 1
