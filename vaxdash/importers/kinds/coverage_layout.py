"""Finding the ages and the doses in a table of people already vaccinated."""

import re
from collections import defaultdict
from typing import NamedTuple

from model.errors import InputError, quoted
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import (
    Band,
    ages_in,
    find_label,
    read_bands,
    undo_excel_date,
    without_times,
)
from vaxdash.importers.cells.blurred import sharpen
from vaxdash.importers.cells.frame import Frame, sample
from vaxdash.importers.cells.numbers import Position, is_withheld
from vaxdash.importers.cells.table import RawTable
from vaxdash.importers.kinds.age_layout import pointed_ages
from vaxdash.importers.kinds.coverage import (
    EVERYONE,
)
from vaxdash.importers.kinds.labelled import (
    best_column,
    estimate_columns,
    figure_columns,
    framed,
)
from vaxdash.importers.questions import Answers, given, listed, plain
from vaxdash.importers.rows.flags import flag_columns
from vaxdash.importers.rows.selection import Selection

_TWO_DOSES = re.compile(
    r"\b(two|2) ?doses|\bdose ?2(?!\d)|second dose|2nd dose|fully|series complete"
)
_ONE_ONLY = re.compile(r"\bonly\b|partial|^(one|1) dose$")
_FIRST_DOSE = re.compile(r"at least|\bdose ?1(?!\d)|first dose|1st dose|\b1 ?(\+|plus)")
_UNVACCINATED = re.compile(r"\b(un|not |non-?)(vaccinated|immuni[sz]ed)|\b(no|zero) doses")
_OF_COVERAGE = re.compile(r"%|percent|pct|coverage|uptake|\brate\b")
_NO_MEASURE = re.compile(r"\b(all|ages?|aged|years?|total|overall|yes|recip)\b|\W")
_ONLY_AGES = re.compile(
    r"\b(all|ages?|aged|years?|old(er)?|adults?|children|persons|people|residents|seniors|teens"
    r"|adolescents|group|(in)?flu(enza)?|vaccin\w+|coverage|percent|among|of|who|were)\b|\W"
)

Families = dict[int, dict[Band, int]]  # for each column, those that differ from it only in ages


class CoverageLayout(NamedTuple):
    frame: Frame
    bands: dict[int, Band | None]  # by row; None where the ages are in the headings
    families: Families
    first: int  # the column of those with a dose
    second: list[int]  # that of those with two, if there is one
    ages: list[int]  # the column of ages, if there is one
    labels: list[int]
    flagging: list[int]
    blurred: dict[Position, str]  # what each cell said that gave a bound or a range


def _band(text: str) -> Band | None:
    """Not for a label such as "18-49 years at high risk", which holds only some of those ages."""
    label = find_label(text) or ages_in(text)
    if label is None or label.form == "number" or _ONLY_AGES.sub("", without_times(label.rest)):
        return None
    return label.band


def _heading(frame: Frame, column: int) -> str:
    is_renamed = frame.table.pointed.roles.get(column, "value") != "value"
    return frame.heading(column) if is_renamed else words.spaced(" ".join(frame.headings[column]))


def _sharpen(frame: Frame, rows: list[int]) -> dict[Position, str]:
    """Only in a column of percents is "40-49" no band of ages."""
    blurred, pointed = dict[Position, str](), frame.table.pointed
    has_ages = any(words.AGE.search(frame.heading(c)) for c in range(1, len(frame.names)))
    with_numbers = [c for c in estimate_columns(frame) if frame.holds_numbers(c, rows)]
    for column in estimate_columns(frame) if rows else ():
        own, texts = frame.heading(column), frame.values(column, sample(rows))
        is_percents = _OF_COVERAGE.search(" ".join(frame.headings[column]).casefold())
        if column in pointed.roles:
            is_labels = column not in pointed.values
        else:
            is_labels = (column == 0 and not has_ages) or bool(
                words.CATEGORY.search(own) and not ages_in(own)
            )
            if with_numbers and re.search("interval|range", own):
                continue
        if (is_percents and not is_labels) or any(re.search(r"\d ?%\W*$", x) for x in texts):
            blurred |= sharpen(frame.table, column, rows)
    return blurred


def find_layout(table: RawTable, answers: Answers, account: Account) -> CoverageLayout:
    frame, rows = framed(table, _band)
    blurred = _sharpen(frame, rows)
    flagging = flag_columns(frame, range(len(frame.names)), rows)
    labels, figures = ([c for c in x if c not in flagging] for x in figure_columns(frame, rows))
    down = next(iter(table.pointed.at("age")), None)
    if down is None and not table.pointed.ages:
        down = best_column(frame, labels, rows, _band)
    labels = [column for column in labels if column != down]
    # Failing a column of numbers, one that should be, so that its bad cell is named.
    figures = figures or [c for c in labels if _OF_COVERAGE.search(frame.heading(c))]
    labels = [column for column in labels if column not in figures]
    if down is None:
        families, bands = _by_age(frame, figures, rows), dict[int, Band | None].fromkeys(rows)
    else:
        table.mark("age", [down])
        # With nothing else to label it, a row whose figure is blank has only its ages.
        blank = [] if labels else [row for row in frame.body if _band(table.rows[row][down])]
        families = {column: {EVERYONE: column} for column in figures}
        bands = _bands_of_rows(frame, sorted({*rows, *blank}), down, account)
    first, second = _dose_columns(frame, families, answers)
    ages = [] if down is None else [down]
    table.marks.across = "" if ages or [*families[first]] == [EVERYONE] else "age"
    return CoverageLayout(frame, bands, families, first, second, ages, labels, flagging, blurred)


def _by_age(frame: Frame, figures: list[int], rows: list[int]) -> Families:
    """A column with no figure at all may still be one of a family."""
    blank = [
        c for c in estimate_columns(frame) if all(map(is_withheld, frame.values(c, sample(rows))))
    ]
    blank = [c for c in blank if c not in figures and ages_in(_heading(frame, c))]
    texts = {c: _heading(frame, c).replace("%", " percent") for c in (*figures, *blank)}
    # Or "1+ dose" would be read as ages.
    texts = {c: _FIRST_DOSE.sub("first", _TWO_DOSES.sub("second", x)) for c, x in texts.items()}
    hidden = {c: without_times(x) for c, x in texts.items() if ages_in(x) and not find_label(x)}
    times = {c: sorted(set(texts[c].split()) - set(x.split())) for c, x in hidden.items()}
    texts |= hidden
    bands, _ = read_bands((texts | pointed_ages(frame)).values())
    families: dict[str | int, dict[Band, int]] = defaultdict(dict)
    found = {}
    for column, text in texts.items():
        label, band = find_label(text), bands.get(text, EVERYONE)
        measure = _NO_MEASURE.sub("", label.rest if label else text) + "".join(
            times.get(column, ())
        )
        found[column] = families[column if band in families[measure] else measure]
        found[column][band] = column
    return {column: found[column] for column in figures}


def _bands_of_rows(
    frame: Frame, rows: list[int], ages: int, account: Account
) -> dict[int, Band | None]:
    frame.table.rewrite(ages, undo_excel_date)
    texts = frame.values(ages, rows)
    takes = ages_in if ages in frame.table.pointed.roles else _band
    said = {x: x if find_label(x) else without_times(x) for x in texts if _band(x) or takes(x)}
    read = read_bands(said.values())[0]
    bands = {text: read[label] for text, label in said.items()}
    bands |= dict.fromkeys(filter(words.is_total, texts), EVERYONE)
    if not bands:
        problem = f"{quoted(frame.names[ages])} holds no ages. Write them as 0-17 and 65+."
        raise InputError({frame.table.name: problem})
    if unused := [text for text in texts if text not in bands]:
        account.warn(f"Left out, as not plain ages: {listed(unused, 4)}.")
    return {row: band for row in rows if (band := bands.get(frame.table.rows[row][ages]))}


def _dose_columns(frame: Frame, families: Families, answers: Answers) -> tuple[int, list[int]]:
    """The column of people with a dose, and that of people with two if there is one."""
    said = set(map(plain, given(answers, "column")))
    figures = [
        column
        for column, family in families.items()
        if column == min(families.keys() & family.values()) or plain(frame.names[column]) in said
    ]
    if not figures:
        raise InputError({frame.table.name: "There is no column of people or percents. Add one."})
    two = [c for c in figures if _TWO_DOSES.search(_heading(frame, c))]
    one = [c for c in figures if c not in two]
    named = [c for c in one if any(x.search(_heading(frame, c)) for x in (_ONE_ONLY, _FIRST_DOSE))]
    if len(two) == len(named) == 1 and not given(answers, "column"):
        return named[0], two
    text = "Which column holds the people vaccinated? Add the one for two doses, if there is one."
    columns = frame.only_or_chosen(figures, "column", text, answers, many=True)
    one, two = [c for c in columns if c not in two], [c for c in columns if c in two]
    if len(one) > 1 or len(two) > 1:
        problem = "Choose one column for a first dose, and at most one for two doses."
        raise InputError({"column": problem})
    return (one or two)[0], two


def dose_pairs(layout: CoverageLayout, selection: Selection) -> tuple[dict[Band, list[int]], bool]:
    """The columns of one dose and two, by their ages; and whether the first is one dose only."""
    frame, _, families, first, second, *_ = layout
    account = selection.account
    said = words.spaced(" ".join([*frame.headings[first], *selection.labels()]))
    if _UNVACCINATED.search(said):
        raise InputError({account.name: "These are the people not vaccinated. Give those who are."})
    if (sex := words.sex_in(_heading(frame, first))) != "both":
        account.warn(f"The column covers only {sex}s.")
    if re.search(r"\bdoses (administered|given)|total doses", said):
        account.warn("These are doses. Each was taken as one person, though some people had two.")
    if not second and _TWO_DOSES.search(said) and not _FIRST_DOSE.search(said):
        second = [first]
    if not layout.ages and [*families[first]] == [EVERYONE] and (title := ages_in(frame.title)):
        account.warn(f"The title speaks of ages {title.band}. If so, give the column those ages.")
    is_only = bool(second and _ONE_ONLY.search(_heading(frame, first)))
    pairs = {
        band: [column, *(families[other][band] for other in second)]
        for band, column in families[first].items()
        if all(band in families[other] for other in second)
    }
    if not pairs:
        raise InputError({"column": "These columns are for different ages. Choose two alike."})
    what = "one dose only" if is_only else "at least one dose" if second else "one dose"
    for column, meaning in ({first: what} | dict.fromkeys(second, "two doses")).items():
        names = [frame.names[each] for each in families[column].values()]
        account.say(f"Took {listed(names)} as {meaning}.")
    return pairs, is_only
