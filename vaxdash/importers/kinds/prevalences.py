"""The shares of people with each high-risk condition, as CDC PLACES or a plain table gives them."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from model.errors import InputError
from model.local.risk import ADULT_CONDITIONS, CHILD_CONDITIONS, PREVALENCE_KEYS
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.frame import Frame
from vaxdash.importers.cells.numbers import Position
from vaxdash.importers.cells.table import File, open_table
from vaxdash.importers.cells.units import A_COUNT, find_unit
from vaxdash.importers.kinds.labelled import (
    best_column,
    estimate_columns,
    figure_columns,
    framed,
    people_of,
    read_shares,
)
from vaxdash.importers.questions import Answers, listed
from vaxdash.importers.rows.selection import Selection

_CONDITIONS = {
    "cancer": r"\bcancer\b",
    "kidney_disease": r"kidney|\bckd\b",
    "copd": r"\bcopd\b|obstructive pulmonary",
    "heart_disease": r"heart disease|\bchd\b",
    "stroke": r"\bstroke\b",
    "asthma": r"asthma",
    "diabetes": r"diabetes",
    "hiv": r"\bhiv\b",
    "severe_obesity": r"(severe|morbid|class (3|iii)) obesity",
}
_ANOTHER_MEASURE = re.compile(
    r"screen|\btest|pre-?diab|gestational|death|mortality|ever had asthma"
)
_OF_CHILDREN = re.compile(r"\b(child|children|childhood|pediatric|youth)\b")
_OF_PERCENTS = re.compile(r"%|percent|prevalence|value|share|estimate")
_ADJUSTED = re.compile(r"adjusted|\badj\b|adjpr|standardi[sz]ed")

Cells = dict[tuple[str, str], Position]  # by place and condition


@dataclass(frozen=True)
class Prevalences:
    shares: dict[str, float]  # by the form's keys, from 0 to 1
    warnings: tuple[str, ...]
    how: str


def in_words(key: str) -> str:
    name = key.removeprefix("child_").replace("_", " ")
    return (name.upper() if name in ("hiv", "copd") else name) + " in children" * ("child" in key)


@lru_cache(maxsize=2000)
def _condition(text: str) -> str | None:
    text = words.spaced(text)
    key = next((key for key, pattern in _CONDITIONS.items() if re.search(pattern, text)), None)
    if key is None or _ANOTHER_MEASURE.search(text):
        return None
    if key == "asthma" and "national" in text:
        return "national_adult_asthma"
    key = f"child_{key}" if _OF_CHILDREN.search(text) else key
    return key if key in PREVALENCE_KEYS else None


def read_prevalences(data: File, name: str, answers: Answers) -> Prevalences:
    table = open_table(data, name, answers)
    account = Account(table)
    frame, rows = framed(table, _condition)
    cells = _cells(frame, rows, answers, account)
    values = dict(zip(cells, read_shares(table, [*cells.values()], answers, False), strict=True))
    shares = _means(values, _weights(frame, cells, answers, account))
    if not shares:
        raise InputError({name: "The rows chosen hold no values. Choose another place."})
    for conditions, who in ((ADULT_CONDITIONS, "adults"), (CHILD_CONDITIONS, "children")):
        lacking = [in_words(key) for key in conditions if key not in shares]
        if len(lacking) == len(conditions):
            account.say(f"It has nothing for {who}, so national figures stand in.")
        elif lacking:
            account.warn(
                f"There is no figure for {', '.join(lacking)}. Each counts as zero until you add "
                f"it, which lowers the share of {who} at high risk."
            )
    return Prevalences(shares, account.warnings, account.how)


def _columns(
    frame: Frame, rows: list[int], answers: Answers
) -> tuple[int | None, list[int], list[int]]:
    """The column of conditions (None if the headings name them), the percents, and the labels.

    A column whose cells are bad still counts as one of percents, so that they are named.
    """
    table = frame.table
    describing, figures = figure_columns(frame, rows)
    named = {c: key for c in estimate_columns(frame) if (key := _condition(frame.heading(c)))}
    describing = [column for column in describing if column not in named]
    down = next(iter(table.pointed.at("condition")), None)
    if down is None and not named.keys() & figures:
        down = best_column(frame, describing, rows, _condition)
    if down is None and not named:
        known = ", ".join(map(in_words, ADULT_CONDITIONS))
        raise InputError({table.name: f"No conditions were found. Name any of these: {known}."})
    if down is None:
        have = {named[column] for column in named.keys() & figures}
        bad = [c for c, key in named.items() if key not in have]
        bad = [c for c in bad if not (table.pointed.values or words.NOTES.search(frame.heading(c)))]
        return None, sorted([*named.keys() & figures, *bad]), describing
    table.mark("condition", [down])
    describing.remove(down)
    figures = figures or [c for c in describing if _OF_PERCENTS.search(frame.heading(c))]
    if not figures:
        raise InputError({table.name: "There is no column of percents. Add one."})
    columns = frame.only_or_chosen(figures, "column", "Which column holds the percents?", answers)
    return down, columns, [column for column in describing if column not in columns]


def _cells(frame: Frame, rows: list[int], answers: Answers, account: Account) -> Cells:
    table = frame.table
    down, columns, describing = _columns(frame, rows, answers)
    if down is not None:
        _name_the_unused(frame.values(down, rows), account)
        rows = [row for row in rows if _condition(table.rows[row][down])]
    if not rows or not columns:
        raise InputError({table.name: "No condition has a percent beside it. Check the columns."})
    names = _crude([frame.names[column] for column in columns], account)
    account.say(f"Percents are from {listed(names, 9)}.")
    selection = Selection(frame, rows, describing, [] if down is None else [down], answers, account)
    selection.by_place(required=True)
    for column in describing:
        texts = frame.values(column, selection.rows)
        if (crude := _crude(texts, account)) != texts:
            selection.keep(column, crude)
    selection.by_year(if_it_splits=True)
    selection.by_group(adds=False)
    table.mark("value", map(frame.names.index, names), selection.rows)
    cells: Cells = {}
    for row, column in product(selection.rows, map(frame.names.index, names)):
        _check_unit(frame, row, column)
        key = str(_condition(frame.heading(column) if down is None else table.rows[row][down]))
        first = cells.setdefault((selection.part(row), key), (row, column))
        if table.rows[first[0]][first[1]] != table.rows[row][column]:
            problem = f"There is already another figure for {in_words(key)}. Keep one."
            raise InputError({table.cell(row, column): problem})
    return cells


def _name_the_unused(labels: list[str], account: Account) -> None:
    if unused := [text for text in labels if text and not _condition(text)]:
        account.say(f"Not used, as no high-risk condition of the model's: {listed(unused, 3)}.")
    if any("obesity" in text.casefold() for text in unused):
        account.warn("Obesity was not used: the model counts only severe obesity (BMI 40 or more).")


def _crude(labels: list[str], account: Account) -> list[str]:
    """Those that are not age-adjusted, or else all."""
    crude = [text for text in labels if not _ADJUSTED.search(words.spaced(text))]
    if not crude:
        account.warn("These are age-adjusted. Crude prevalences describe a place better.")
    elif crude != labels:
        account.say("Crude prevalences were used: they describe the people who live there.")
    return crude or labels


def _check_unit(frame: Frame, row: int, column: int) -> None:
    """Each row may have its own: HIV is usually given per 100,000."""
    unit = find_unit(frame.names[column], frame.table.rows[row], "", (), ())
    is_count = not unit.per and A_COUNT.search(frame.heading(column))
    if unit.per > 100 or (is_count and not frame.table.pointed.values):
        problem = f"The file gives {unit.label} here. Give a percent."
        raise InputError({frame.table.cell(row, column): problem})


def _weights(frame: Frame, cells: Cells, answers: Answers, account: Account) -> dict[str, float]:
    rows = {part: row for (part, _), (row, _) in cells.items()}
    if len(rows) == 1:
        return dict.fromkeys(rows, 1)
    people = people_of(frame, [*rows.values()], answers, account)
    return {part: people[row] for part, row in rows.items()}


def _means(
    values: dict[tuple[str, str], float | None], weights: dict[str, float]
) -> dict[str, float]:
    pairs = defaultdict(list)
    for (part, key), share in values.items():
        if share is not None:
            pairs[key].append((share, weights[part]))
    return {
        key: round(sum(share * n for share, n in pairs[key]) / sum(n for _, n in pairs[key]), 6)
        for key in PREVALENCE_KEYS
        if key in pairs
    }
