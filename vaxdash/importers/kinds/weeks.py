"""Weeks that are given by their numbers, beside a year or a season."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import pairwise

from model.errors import InputError
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.frame import Frame
from vaxdash.importers.cells.numbers import as_code
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.questions import Answers, ask

FIRST_WEEK_OF_SEASON = 40  # CDC's; others start from week 27
_WEEK_HEADING = re.compile(r"week|\bwk\b|mmwr|yearwk")
_WEEK_PREFIX = re.compile(r"^(week|wk|ew|w) ?", re.IGNORECASE)
_YEAR_AND_WEEK = re.compile(r"((?:19|20)\d\d)(?:[-_/ ]+|(?=\d\d))(\d\d?)")


def numbered_weeks(
    table: RawTable, answers: Answers, account: Account
) -> tuple[Frame, list[int]] | None:
    """Rewrite week numbers as 2021-W05, with the year from the cell, a year or a season."""
    pointed = table.pointed
    for at in table.heading_candidates:
        header = table.rows[at]
        names = [words.spaced(name) if len(name) < 40 else "" for name in header]
        for column in pointed.roles:
            names[column] = pointed.roles[column].replace("date", "week") if header[column] else ""
        weeks = [c for c, name in enumerate(names) if _WEEK_HEADING.search(name)]
        weeks = [c for c in weeks if c in pointed.at("week", "date")] or weeks
        if not weeks or (pointed.roles and sum(map(bool, header)) < 2):
            continue
        body, seasons = table.rows[at + 1 :], [x for x in header if words.SEASON.search(x)]
        found = _week_columns(body, names, weeks)
        if not found and seasons:  # a column for each season
            seasons = [header[c] for c in pointed.values if header[c] in seasons] or seasons
            name = seasons[0]
            if seasons[1:]:
                name = ask(answers, "column", "Which season's column holds the values?", seasons)
            season = next(words.SEASON.finditer(name))[0]
            for row in table.rows:
                row.append("")
            for row in body:
                if any(row[column] for column in weeks):
                    row[-1] = season
            found = _week_columns(body, [*names, "season"], weeks)
        if found:
            week, year, is_season = found
            start = _season_start(body, year, week, names[week], is_season, account)
            spell = cache(_spelled_week)
            for row in body:
                if joined := spell(row[year] if year != week else "", row[week], start):
                    row[year], row[week] = row[year] * is_season, joined
            table.mark("year", [year] if year < len(names) else [])
            return Frame.below(table, at), [week]
    return None


def _week_columns(
    body: list[list[str]], names: list[str], weeks: list[int]
) -> tuple[int, int, bool] | None:
    """The column of weeks, the column that gives their year, and whether that holds seasons."""

    def holding(columns: Iterable[int], test: Callable[[str], object]) -> Iterator[int]:
        for column in columns:
            cells = [as_code(row[column]) for row in body[:30] if row[column]]
            if sum(bool(test(cell)) for cell in cells) * 2 > len(cells):
                yield column

    named = sorted(range(len(names)), key=lambda column: column not in weeks)  # "MMWR year" first
    years = [c for c in named if re.search(r"year|\byr\b", names[c]) and "week" not in names[c]]
    weeks = [c for c in weeks if c not in years and not re.search("weekly|order|rate", names[c])]
    for week in holding(weeks, lambda cell: _spelled_week("", cell, 0)):
        return week, week, False
    numbered = [c for c in weeks if not words.QUANTITY.search(names[c].replace("number", ""))]
    for week in holding(numbered, lambda cell: _spelled_week("2020", cell, 0)):
        for year in holding(years, re.compile(r"(19|20)\d\d").fullmatch):
            return week, year, False
        for season in holding(named, words.SEASON.fullmatch):
            return week, season, True
    return None


def _spelled_week(year: str, week: str, season_start: int) -> str:
    week = _WEEK_PREFIX.sub("", week)
    if season := words.SEASON.fullmatch(year):
        is_later = as_code(week).isdecimal() and int(as_code(week)) < season_start
        year = str(int(season[1]) + is_later)
    found = _YEAR_AND_WEEK.fullmatch(f"{as_code(year)} {as_code(week)}".strip())
    return f"{found[1]}-W{found[2]}" if found and 1 <= int(found[2]) <= 53 else ""


def _season_start(
    body: list[list[str]], season: int, week: int, heading: str, is_season: bool, account: Account
) -> int:
    """A season that is listed from week 35 on through the autumn starts there. 0 for years."""
    listed: dict[str, list[int]] = defaultdict(list)
    for name, number in dict.fromkeys((row[season], row[week]) for row in body):
        if spelled := _spelled_week("2020", number, 0):
            listed[name].append(int(spelled.partition("W")[2]))
    # A "year" whose weeks pass New Year is a season; a "week of season" that never does is no week.
    turns = [weeks for weeks in listed.values() if {(52, 1), (53, 1)} & set(pairwise(weeks))]
    hides_a_season = not is_season and any(weeks[0] >= 27 for weeks in turns)
    if hides_a_season or (is_season and "season" in heading and not turns):
        problem = (
            "It is unclear which weeks of which year these are. Give each week's date, or its "
            "number in the year beside a season such as 2024-25."
        )
        raise InputError({account.name: problem})
    if not is_season:
        return 0
    starts = [FIRST_WEEK_OF_SEASON]
    for weeks in listed.values():
        falling = sum(a > b for a, b in pairwise(weeks)) * 2 > len(weeks)
        first = weeks[-1] if falling else weeks[0]
        starts += [first] * (first >= 27 and max(weeks) >= FIRST_WEEK_OF_SEASON)
    account.say(f"Each season was taken to start in week {min(starts)}.")
    return min(starts)
