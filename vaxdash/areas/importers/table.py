"""One table of areas: which records are areas, and what each of its columns says of them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise
from statistics import fmean

from model.areas.inputs import MAX_AREAS, MAX_NAME
from model.dates import full_date
from model.errors import InputError, quoted
from vaxdash.areas.importers import codes
from vaxdash.areas.importers.figures import Figure, Figures, Hidden
from vaxdash.areas.importers.layout import Column, find_layout, is_period
from vaxdash.areas.importers.roles import COUNTS, RACE, ROLES, SHARES, age_band, preference
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import END
from vaxdash.importers.cells.dates import month_end, read_dates
from vaxdash.importers.cells.numbers import as_code, is_number
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.questions import Answers, ask, given, listed, plain

NONE = "none"  # the answer that leaves a role without a column


@dataclass
class Row:
    code: str
    name: str = ""
    people: float | None = None
    shares: dict[str, float] = field(default_factory=dict)
    heads: dict[str, float] = field(default_factory=dict)  # shares that were given as people
    figures: list[Figure] = field(default_factory=list)  # counts or rates, one for each period


@dataclass
class Sheet:
    """A table as read. It still holds small counts, so it is never stored or shown."""

    account: Account
    headings: list[str]
    used: dict[str, str] = field(default_factory=dict)  # the heading of each role
    rows: dict[str, Row] = field(default_factory=dict)  # by the key of their code
    per: int = 0  # the people that a figure is a rate among; 0 for counts
    period: str = ""

    @property
    def counted(self) -> str | None:
        return next((role for role in COUNTS if role in self.used), None)


def too_many(name: str, count: int) -> InputError:
    advice = "Keep only your own county's, or merge them."
    return InputError(
        {name: f"There are {count:,} areas, and the limit is {MAX_AREAS:,}. {advice}"}
    )


def read_sheet(table: RawTable, answers: Answers, county: str | None = None) -> Sheet:
    """`county` is a FIPS code: of a table of several counties' tracts, only its own are kept."""
    layout, account = find_layout(table), Account(table)
    account.say(layout.how)
    reader = Figures(table, range(len(layout.columns[0].cells)), answers, account, layout.remarks)
    if not reader.records:
        raise InputError({table.name: "There are no rows of figures under the headings."})
    chosen = _choose(layout.columns, reader)
    sheet = Sheet(account, [column.name for column in layout.columns])
    sheet.used = {role: " + ".join(x.name for x in each) for role, each in chosen.items()}
    area, taken = chosen["area"][0], {x.name for each in chosen.values() for x in each}
    code_of = _areas(reader, area, county)
    others = [column for column in layout.columns if column.name not in taken]
    period_of = _one_row_each(reader, area, code_of, others, sheet)
    _fill(sheet, reader, chosen, code_of, period_of)
    _drop_sum(sheet)
    if any(RACE.search(words.spaced(column.name)) for column in others):
        account.say("Columns on race or ethnicity are never used.")
    if words.spaced(sheet.used.get("vulnerability", "")) == "rpl theme1":
        account.say("The index's socioeconomic theme is used, as the whole index counts race.")
    return sheet


def _choose(columns: list[Column], reader: Figures) -> dict[str, list[Column]]:
    answers, by_name = reader.answers, {plain(column.name): column for column in columns}
    said = {role: plain("".join(given(answers, f"column:{role}")[:1])) for role in ROLES}
    # With several files, an answer may be about another of them.
    chosen = {role: [by_name[name]] for role, name in said.items() if name in by_name}

    def free(*roles: str | None) -> list[Column]:
        taken = {x.name for each in chosen.values() for x in each}
        return [x for x in columns if x.role in roles and x.name not in taken]

    def asked(role: str, options: list[Column], *more: str) -> list[Column]:
        text = f"Which column of {reader.table.name} holds {ROLES[role]}?"
        name = ask(answers, f"column:{role}", text, [*(x.name for x in options), *more])
        return [x for x in options if x.name == name]

    if "area" not in chosen:
        # A column of the county's code may stand beside the tract's.
        named = sorted(free("area") or free("name"), key=lambda x: -len(set(reader.texts(x))))
        chosen["area"] = named[:1] or asked("area", free(None) or columns)
    for role in ROLES:
        options = free(role) if role not in chosen and said[role] != NONE else []
        if role in COUNTS and chosen.keys() & COUNTS:
            continue
        if role == "name" and not options and said[role] != NONE and role not in chosen:
            options = [x for x in free("area") if not is_number(reader.texts(x)[0])][:1]
        if options and (found := _bands(role, options) or _best(role, options)):
            is_clear = len(found) == 1 or role == "name" or _bands(role, found)
            found = found[:1] if role == "name" else found
            if found := found if is_clear else asked(role, found, NONE):
                chosen[role] = found
            if found and role in (*COUNTS, "coverage") and len(options) > 1:
                rest = listed([x.name for x in options if x.name != found[0].name])
                reader.account.warn(f"{quoted(found[0].name)} is used, and not {rest}.")
    if not chosen.keys() - {"area", "name"} and (figures := free(None)):
        if figures[-1].name == "values" or given(answers, "counted"):
            text = f"What do the figures in {reader.table.name} count?"
            chosen[ask(answers, "counted", text, COUNTS)] = figures[-1:]
        elif said["people"] != NONE and (found := asked("people", figures, NONE)):
            chosen["people"] = found
    return chosen


def _best(role: str, options: list[Column]) -> list[Column]:
    if role in ("share_65_plus", "share_under_18"):  # 85 and over cannot stand for 65 and over
        options = [x for x in options if not age_band(x.name) or _bands(role, [x])]
    best = max((preference(role, x.name) for x in options), default=None)
    return [x for x in options if preference(role, x.name) == best]


def _bands(role: str, options: list[Column]) -> list[Column]:
    """The columns, if their ages fit together to make up the role's."""
    ends = {"share_65_plus": (65, END), "share_under_18": (0, 18)}.get(role)
    bands = sorted(filter(None, (age_band(x.name) for x in options)))
    if not ends or len(bands) < len(options) or (bands[0].first, bands[-1].stop) != ends:
        return []
    return options if all(a.stop == b.first for a, b in pairwise(bands)) else []


def _areas(reader: Figures, area: Column, county: str | None) -> dict[int, str]:
    """The code of each record that is an area. The reader is left with only those."""
    texts, account = reader.texts(area), reader.account
    for text in filter(codes.lost_digits, dict.fromkeys(texts)):
        message = (
            "A spreadsheet has cut this code short. Format the column as text, and save again."
        )
        raise reader.refusal(area, texts.index(text), message)
    found = dict(enumerate(codes.tidy_all(texts, area.name)))
    # A footnote has words in one cell, and nothing beside them.
    for at in [at for at, code in found.items() if not code[:1].isdigit()]:
        row = reader.table.rows[area.cells[at][0]]
        if sum(map(bool, row)) < 2 or found[at].startswith("#") or found[at].endswith(":"):
            del found[at]
    nameless = [area.cells[at][0] for at, code in found.items() if not code]
    account.warn_of_rows("Left out, for want of an area", nameless)
    different = dict.fromkeys(filter(None, found.values()))
    coded = sum(bool(re.search(r"\d", code)) for code in different) >= 0.8 * len(different) > 4
    left = [x for x in different if codes.is_no_area(x) or (coded and not re.search(r"\d", x))]
    if left:
        account.warn(f"Taken for totals, or for no area, and left out: {listed(left, 12)}.")
    kept = different.keys() - left
    own = {x for x in kept if len(x) == codes.TRACT_DIGITS and x.startswith(county or "-")}
    if own and own != kept:
        account.warn(f"{len(kept) - len(own):,} tracts of other counties are left out.")
    kept = own or kept
    if len(kept) > MAX_AREAS:
        raise too_many(reader.table.name, len(kept))
    if not kept:
        raise InputError({reader.table.name: f"No area is named under {quoted(area.name)}."})
    reader.records = [at for at, code in found.items() if code in kept]
    for at in (at for at, record in enumerate(reader.records) if len(found[record]) > MAX_NAME):
        raise reader.refusal(
            area, at, f"A code or name may have {MAX_NAME} characters. Shorten it."
        )
    return found


def _one_row_each(
    reader: Figures, area: Column, code_of: dict[int, str], others: list[Column], sheet: Sheet
) -> dict[int, date]:
    """Narrow the records to one for each area and period. Returns the period of each, if any."""

    def spellings() -> list[str]:
        # ZIP+4 codes are parts of one area, to be added up.
        pairs = zip(reader.records, reader.texts(area), strict=True)
        parts = ((code_of[at], re.sub(r"\D", "", re.sub(r"[.,]0+$", "", x))) for at, x in pairs)
        return [codes.key(x) + digits[-4:] * (len(x) == 5 < len(digits) - 1) for x, digits in parts]

    def keep(wanted: Sequence[bool]) -> None:
        reader.records = [at for at, kept in zip(reader.records, wanted, strict=True) if kept]

    period_of: dict[int, date] = {}

    def identities() -> list[tuple[str, date | None]]:
        return list(zip(spellings(), map(period_of.get, reader.records), strict=True))

    for column in sorted(others, key=lambda x: not _may_be_period(reader, x)):
        if len(set(known := identities())) == len(known):
            break
        texts = reader.texts(column)
        if len(set(zip(known, texts, strict=True))) == len(set(known)):
            continue
        if not period_of and (days := _periods(reader, column)):
            period_of = dict(zip(reader.records, days, strict=True))
            different = sorted(set(days))
            first = different[-1] - timedelta(360 if sheet.counted else 0)
            keep([day >= first for day in days])
            first = min(day for day in different if day >= first)
            ends = dict.fromkeys(_period_words(texts[days.index(x)], x) for x in (first, max(days)))
            sheet.period = " to ".join(ends)
            reader.account.say(f"The latest figures are used: {sheet.period}.")
        elif not any(map(is_number, texts)):  # Figures are never offered as choices.
            choices, key = list(dict.fromkeys(texts)), f"rows:{column.name}"
            totals = [] if given(reader.answers, key) else list(filter(words.is_total, choices))
            text = f"An area has a row for each {quoted(column.name)}. Which rows should be used?"
            choice = totals[0] if len(totals) == 1 else ask(reader.answers, key, text, choices)
            keep([x == choice for x in texts])
            reader.account.say(
                f"The rows where {quoted(column.name)} is {quoted(choice)} are used."
            )
    seen = set()
    for at, identity in enumerate(identities()):
        if identity in seen:
            code = quoted(code_of[reader.records[at]])
            raise reader.refusal(area, at, f"{code} is given twice. Keep one row for each area.")
        seen.add(identity)
    return period_of


def _may_be_period(reader: Figures, column: Column) -> bool:
    row, at = column.cells[reader.records[0]]
    return is_period(text := reader.table.rows[row][at]) or bool(re.match(r"2,?0\d\d\b", text))


def _periods(reader: Figures, column: Column) -> list[date] | None:
    if not _may_be_period(reader, column):
        return None
    texts = reader.texts(column)
    different = list(dict.fromkeys(texts))
    years = [re.fullmatch(r"(20\d\d)( ?[-/–] ?(?:20)?(\d\d))?", as_code(x)) for x in different]
    # 2011-12 may be a month or a season: it is a season if every one of them can be.
    if all(x and (not x[2] or int(x[3]) == int(x[1]) % 100 + 1) for x in years):
        days = [date(int(x[1]), 12, 31) for x in years if x]
    elif all(map(is_period, different)):
        written = [month_end(text) or text for text in different]

        def where(at: int) -> str:
            return reader.table.cell(*column.cells[reader.records[texts.index(different[at])]])

        days = read_dates(written, where, reader.answers)
    else:
        return None
    return list(map(dict(zip(different, days, strict=True)).__getitem__, texts))


def _period_words(text: str, day: date) -> str:
    if (words.SEASON.fullmatch(text) and (day.month, day.day) == (12, 31)) or is_number(text):
        return as_code(text)
    return full_date(day).split(" ", 1)[1] if month_end(text) else full_date(day)


def _fill(
    sheet: Sheet,
    reader: Figures,
    chosen: dict[str, list[Column]],
    code_of: dict[int, str],
    period_of: dict[int, date],
) -> None:
    records, count = reader.records, len(reader.records)
    names = reader.texts(chosen["name"][0]) if "name" in chosen else [""] * count
    people: list[float | None] = [None] * count
    if "people" in chosen:
        people = reader.numbers(chosen["people"][0], whole=True)
    shares = {role: reader.shares(chosen[role], role) for role in SHARES if role in chosen}
    figures: list[Figure] = []
    if sheet.counted:
        figures, sheet.per = reader.counts(column := chosen[sheet.counted][0])
        if years := re.search(r"(?<!\d)(20\d\d)(?:[-_/– ](?:20)?(\d\d))?(?!\d)", column.name):
            sheet.period = sheet.period or "–".join(filter(None, years.groups()))
    members: dict[str, list[int]] = defaultdict(list)
    for at, record in enumerate(records):
        members[codes.key(code_of[record])].append(at)
    periods = len({period_of.get(record) for record in records})
    for key, inside in members.items():
        latest = max(period_of.get(records[at], date.min) for at in inside)
        parts = [at for at in inside if period_of.get(records[at], date.min) == latest]
        row = sheet.rows[key] = Row(code_of[records[parts[0]]], _short(names[parts[0]]))
        known = [x for at in parts if (x := people[at]) is not None]
        row.people = sum(known) if known else None
        weights = [people[at] or 1 for at in parts]
        for role, (values, are_people) in shares.items():
            own = [x for at in parts if (x := values[at]) is not None]
            if len(own) == len(parts) and are_people:
                row.heads[role] = sum(own)
            elif len(own) == len(parts):
                row.shares[role] = fmean(own, weights)
        if figures:
            row.figures = [figures[at] for at in inside]
            if sheet.per and len(parts) > 1:
                message = "Rates for parts of a ZIP code cannot be added up. Give counts."
                raise reader.refusal(chosen["area"][0], parts[1], message)
            row.figures += [Hidden(blank=True)] * (periods - len(inside))


def _short(name: str) -> str:
    """Tracts are published as "Census Tract 401; Kent County; Delaware"."""
    tract = re.match(r"Census (Tract [\d.]+)\b", name)
    return tract[1] if tract else "" if is_number(name) else name[:MAX_NAME]


def _drop_sum(sheet: Sheet) -> None:
    """A total may go by the county's own name or code."""
    people = {key: row.people for key, row in sheet.rows.items() if row.people}
    largest = max(people, key=people.__getitem__, default="")
    if len(people) > 5 and abs(sum(people.values()) / people[largest] - 2) < 0.005:
        code = quoted(sheet.rows.pop(largest).code)
        sheet.account.warn(
            f"{code} has as many people as all the others, so it is taken for a total."
        )
