"""Narrowing a table's rows to the places, year and groups wanted, with none counted twice."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations, pairwise

from model.errors import InputError, quoted
from model.region import OLDEST
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import find_label, read_bands
from vaxdash.importers.cells.frame import Frame, sample
from vaxdash.importers.cells.numbers import as_code, differ
from vaxdash.importers.cells.units import COUNT, find_unit
from vaxdash.importers.questions import Answers, Question, ask, chosen, given, listed, plain
from vaxdash.importers.rows.places import KINDS_OF_PLACE, NO_PLACES, choose_places
from vaxdash.importers.rows.roles import Role, is_ages, role_of

_A_CODE = re.compile(r"[\d.,e+ ]*|\d+US\d*|[A-Z]\d{5,}", re.IGNORECASE)
_NAMED = ("measure", "sex", "age", "group")  # roles in which one clash is no fluke
MOST_LABELS = 200  # that the page offers to choose rows by
_OF_PEOPLE = re.compile(r"\b(race|ethnicity)\b")
_WIDE_AREA = re.compile(r"\b(state|stname|province|region|country|geography)\b")
_SHOWN_AS = {"place": "place", "time": "year", "season": "year"}
NO_YEAR = "The table names no year, so all of it was taken to be of the year that you named."


class Selection:
    """Rows being narrowed. `key` holds the columns that should tell the remaining rows apart."""

    def __init__(
        self,
        frame: Frame,
        rows: Sequence[int],
        describing: Sequence[int],
        key: Sequence[int],
        answers: Answers,
        account: Account,
    ) -> None:
        self.frame, self.answers, self.account = frame, answers, account
        self.rows, self.describing, self.key = list(rows), list(describing), list(key)
        self.added: list[int] = []  # columns whose different values are to be added up
        self.groups: list[str] = []  # the ages, sexes or races that the rows are limited to
        self.roles = {column: role_of(frame, column, rows) for column in describing}
        for column, role in self.roles.items():
            frame.table.mark(_SHOWN_AS.get(role, "group"), [column])

    def part(self, row: int) -> str:
        """Which of the places or groups being added up a row belongs to."""
        return ", ".join(self.frame.table.rows[row][column] for column in self.added)

    def labels(self) -> tuple[str, ...]:
        """What the rows all say of themselves, such as a metric's name and its unit."""
        telling = (c for c in self.describing if self.roles[c] in ("measure", "group", "other"))
        found = (self.frame.values(column, sample(self.rows)) for column in telling)
        return tuple(values[0] for values in found if len(values) == 1 and values[0])

    def _fill_blocks(self) -> None:
        """A label written once beside a block of rows, as a merged cell is, holds for the block."""
        cells = self.frame.table.rows
        for column in self.describing:
            start = [cells[row][column] for row in self.rows[:100]]
            is_blocks = start[1:2] == [""] or (self.key and start.count("") * 2 > len(start))
            if not (start[0] and is_blocks and self._tells_blocks_apart(column)):
                continue
            for before, row in pairwise(self.rows):
                cells[row][column] = cells[row][column] or cells[before][column]
            name = quoted(self.frame.names[column])
            self.account.say(f"A blank under {name} was read as the label above it.")

    def _tells_blocks_apart(self, column: int) -> bool:
        """Not so where one label recurs on date after date: there a blank is a group of its own."""
        cells = self.frame.table.rows
        labelled = [cells[row] for row in self.rows if cells[row][column]]
        starts = {tuple(row[each] for each in self.key) for row in labelled}
        return len(starts) <= len({row[column] for row in labelled})

    def by_place(self, required: bool = False) -> bool:
        """Keep the places asked for. False if the rows name none, which is said if `required`."""
        self._fill_blocks()
        columns = self._place_columns()
        if not columns:
            if required and given(self.answers, "place"):
                self.account.warn(NO_PLACES)
            return False
        cells = self.frame.table.rows
        for column in columns:
            self._spell_alike(column)
        rows_of = defaultdict(list)
        for row in self.rows:
            rows_of[tuple([cells[row][column] for column in columns])].append(row)
        headings = [self.frame.heading(column) for column in columns]
        naming = _naming_positions(list(rows_of), headings)
        others: dict[str, list[str]] = defaultdict(list)
        rows: dict[str, list[int]] = defaultdict(list)
        for names, members in rows_of.items():
            place = ", ".join(names[at].strip("*~ ") for at in naming if names[at]) or "(no name)"
            others[place] += _other_names(names, headings)
            rows[place] += members
        places = choose_places(others, self.answers)
        self.rows = sorted(row for place in places for row in rows[place])
        if len(places) > 1:
            self.added += [columns[at] for at in naming]
            self.account.say(f"Added up {len(places):,} places: {listed(places)}.")
        else:
            self.account.say(f"Place: {listed(places)}.")
        return True

    def by_year(self, if_it_splits: bool = False) -> bool:
        """Keep the year asked for. False if the rows name no year.

        With `if_it_splits`, rows of several years stay together unless they repeat each other.
        """
        frame = self.frame
        columns = [
            column
            for column in self.describing
            if words.YEAR.search(frame.heading(column))
            and not words.AGE.search(frame.heading(column))
            and any(re.search(r"\d", text) for text in frame.values(column, sample(self.rows)))
        ]
        if if_it_splits and given(self.answers, "year") and not columns:
            self.account.warn(NO_YEAR)
        if if_it_splits and not given(self.answers, "year"):
            columns = [c for c in columns if self.roles[c] == "time" and self._splits(c)]
        if not columns:
            return False
        column = max(columns, key=lambda each: len(frame.values(each, self.rows)))
        frame.table.rewrite(column, as_code, self.rows)
        year = choose_year(frame.values(column, self.rows), self.answers)
        self.keep(column, [year])
        self.account.say(f"Year: {year}.")
        return True

    def by_group(self, always: Collection[Role] = (), adds: bool = True) -> None:
        """Settle every other column that splits the rows, each by its own name.

        A column with one of the roles `always` is asked even if no two rows share their key.
        Without `adds`, the values are shares, and only one group can be chosen.
        """
        frame = self.frame
        keys = {
            plain(k): k for k in self.answers if k.startswith("rows:") and given(self.answers, k)
        }
        answered = {c: keys.get(plain(f"rows:{frame.names[c]}")) for c in self.describing}
        for key in set(keys.values()) - set(answered.values()):
            raise InputError({key: f"No column called {quoted(key[5:])} describes the rows."})
        # Whatever was answered narrows the rows first, which may settle other columns too.
        codes = [column for column in answered if words.CODE.search(frame.heading(column))]
        order = {c: (not answered[c], c in codes, self.roles[c] != "measure") for c in answered}
        for column in sorted(order, key=order.__getitem__):
            self._spell_alike(column)
            values, role = frame.values(column, self.rows), self.roles[column]
            is_open = len(values) > 1 and column not in self.added + self.key
            if is_open and len(values) <= MOST_LABELS:
                frame.table.marks.labels[column] = frame.names[column], values
            if answered[column] or (is_open and (role in (*always, "sex") or self._splits(column))):
                values = self._wanted(column, values, answered[column], adds)
                self.keep(column, values)
                # Seasons follow one another, unless each is a running total of its own.
                is_added = len(values) > 1 and (role != "season" or role in always)
                self.added += [column] * (is_added and column not in self.added)
                name, verb = quoted(frame.names[column]), "Added up" if is_added else "Used only"
                self.account.say(f"{verb} the rows where {name} is {listed(values)}.")
            is_subgroup = (
                role in ("sex", "age")
                or _OF_PEOPLE.search(frame.heading(column))
                or (self.key and is_ages(values[0]))  # in a column of mixed labels
            )
            if is_subgroup and column not in self.key and _leave_some_out(values, role):
                self.groups.append(listed(values))

    def _wanted(self, column: int, values: list[str], key: str | None, adds: bool) -> list[str]:
        """The total, or both sexes or risk groups, unless the user has to say."""
        name, role = self.frame.names[column], self.roles[column]
        totals = [value for value in values if _is_total(value, role)]
        if not key and len(totals) == 1 and role != "measure":
            return totals
        is_whole = all(map(words.is_sex, values)) or "risk" in self.frame.heading(column)
        if not key and adds and is_whole and len(values) == 2:
            return values
        text = f"The rows are split by {quoted(name)}. Which should be used?"
        text += " Choose several only if they do not overlap." * adds
        shown = {value or "(blank)": value for value in values}
        question = Question(key or f"rows:{name}", text, shown, many=adds)
        wanted = [shown[choice] for choice in chosen(question, self.answers)]
        if len(wanted) > 1 and (both := set(wanted) & set(totals)):
            raise question.after(f"{quoted(both.pop())} already includes the others.")
        if len(wanted) > 1 and role == "measure":
            _check_measures(wanted, question)
        ages = [(text, label) for text in wanted[:200] if (label := find_label(text))]
        for (a, one), (b, other) in combinations(ages, 2):
            shared = min(one.band.stop, other.band.stop) - max(one.band.first, other.band.first)
            if shared > 1 and one.rest == other.rest:
                raise question.after(f"{quoted(a)} and {quoted(b)} overlap.")
        return wanted

    def _spell_alike(self, column: int) -> None:
        """Make one value of Texas, TEXAS and Texas*."""
        first: dict[str, str] = {}
        usual = {v: first.setdefault(plain(v), v) for v in self.frame.values(column, self.rows)}
        if len(first) < len(usual):
            self.frame.table.rewrite(column, usual.get, self.rows)

    def keep(self, column: int, values: Sequence[str]) -> None:
        """Keep the rows with these values, which every place or group being added must have."""
        cells, wanted = self.frame.table.rows, set(values)
        found: dict[str, set[str]] = defaultdict(set)
        for row in self.rows if self.added else ():
            found[self.part(row)].add(cells[row][column])
        for part, has in found.items():
            if lacking := sorted(wanted - has):
                name = self.frame.names[column]
                problem = f"{quoted(part)} has no rows where {quoted(name)} is {listed(lacking)}."
                if wanted.isdisjoint(has):
                    raise InputError({self.account.name: f"{problem} Add them or leave it out."})
                self.account.warn(problem)
        self.rows = [row for row in self.rows if cells[row][column] in wanted]

    def _splits(self, column: int) -> bool:
        """Whether the column tells apart rows that are otherwise the same, as more than a fluke."""
        cells, key = self.frame.table.rows, self.key + self.added
        first: dict[tuple[str, ...], str] = {}
        split = set()
        for row in self.rows:
            same = tuple([cells[row][each] for each in key])
            if first.setdefault(same, cells[row][column]) != cells[row][column]:
                split.add(same)
        if self.key and len(self.frame.values(column, self.rows)) == len(self.rows) > 3:
            return False  # a serial number
        return len(split) * 4 > (0 if self.roles[column] in _NAMED else len(first))

    def _place_columns(self) -> list[int]:
        """Those headed as places. Failing them, one in which to look for the place answered."""
        frame, roles = self.frame, self.roles
        named = [column for column in self.describing if roles[column] == "place"]
        wanted = {plain(place) for place in given(self.answers, "place")}
        if named or not wanted:
            return named
        for column in self.describing:
            if roles[column] != "sex" and wanted & set(map(plain, frame.values(column, self.rows))):
                return [column]
        unknown = (c for c in self.describing if roles[c] == "other")
        worded = (c for c in unknown if not frame.holds_numbers(c, self.rows))
        return next(([column] for column in worded if self._splits(column)), [])


def _check_measures(wanted: list[str], question: Question) -> None:
    for label in wanted:
        if find_unit(label, (), "", (), ()) != COUNT:
            raise question.after(f"{quoted(label)} is not a plain count, so it cannot be added.")
        if any(plain(other).startswith(f"{plain(label)} ") for other in wanted):
            raise question.after(f"{quoted(label)} already includes others that you chose.")


def _other_names(names: tuple[str, ...], headings: list[str]) -> list[str]:
    """A row's names and codes. "Alder" under "County" is also "Alder County"."""
    cells = dict(zip(headings, names, strict=True))
    found = list(filter(None, names))
    for heading, name in cells.items():
        kind = heading.removesuffix("name").strip()
        if kind in KINDS_OF_PLACE and not (_A_CODE.fullmatch(name) or plain(name).endswith(kind)):
            found.append(f"{name} {kind}")
    # The Census Bureau keeps the two parts of a county's code in two columns.
    state, county = cells.get("state", ""), cells.get("county", "")
    if state.isdigit() and county.isdigit() and len(county) < 4:
        found.append(state + county.zfill(3))
    return found


def _is_total(label: str, role: Role) -> bool:
    return words.is_total(label) or (role == "sex" and plain(label) in ("t", "b"))


def _leave_some_out(labels: list[str], role: Role) -> bool:
    """One group does, unless it is everyone. Several do if they are ages, and some are missing."""
    bands = read_bands(labels)[0].values()
    if len(bands) == len(labels) and (role == "age" or all(map(is_ages, labels))):
        return len({age for band in bands for age in range(*band) if age < OLDEST}) < OLDEST
    return len(labels) == 1 and labels != [""] and not _is_total(labels[0], role)


def _naming_positions(places: list[tuple[str, ...]], headings: list[str]) -> list[int]:
    """The fewest columns that tell the places apart, finest first, and names before codes."""
    values = [set(column) for column in zip(*places, strict=True)]
    worded = [
        at
        for at, each in enumerate(values)
        if "name" in headings[at] or not all(map(_A_CODE.fullmatch, each - {"US"}))
    ]  # A tract's name is a number, and the nation has no FIPS code.
    wide = [bool(_WIDE_AREA.search(heading)) for heading in headings]
    naming: list[int] = []
    told_apart = 0
    finest, *rest = sorted(
        worded or range(len(values)), key=lambda at: (-len(values[at]), wide[at])
    )
    for at in (finest, *sorted(rest, key=lambda at: not wide[at])):
        count = len({tuple(names[each] for each in (*naming, at)) for names in places})
        # A town that is named like another county goes by its own county's name too.
        has_namesake = "county" in headings[at] and any(
            names[finest] != names[at] and names[finest] in values[at] for names in places
        )
        if count > told_apart or has_namesake:
            naming.append(at)
            told_apart = count
    return sorted(naming, key=wide.__getitem__)


def choose_year(years: Sequence[str], answers: Answers) -> str:
    """The year answered. 2024 and 6 both choose "July 2024 (code 6)"."""
    said = given(answers, "year")
    if len(years) == 1 and not said:
        return next(iter(years))
    question = Question("year", "Which year, as the file writes it?", filter(None, years))
    if len(said) == 1 and said[0] not in years:
        close = [year for year in years if said[0] in re.findall(r"\d+", year)]
        close = [year for year in close if "April" not in year] or close
        if len(close) == 1:
            return close[0]
    return chosen(question, answers)[0]


def hidden_total(sums: Mapping[str, float], answers: Answers, account: Account) -> str | None:
    """A total can go by any name, such as a state's among its counties; its size betrays it."""
    largest = max(sums, key=sums.__getitem__)
    if len(sums) < 3 or sums[largest] < 20 or differ(2 * sums[largest], sum(sums.values())):
        return None
    name = quoted(largest.removesuffix(", both"))
    text = f"{name} equals the others added up. Is it their total?"
    if ask(answers, "is_total", text, ("yes", "no")) == "no":
        return None
    account.warn(f"{name} is the total of the others and was left out.")
    return largest
