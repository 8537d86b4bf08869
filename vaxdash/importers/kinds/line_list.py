"""A list with a row for each patient. Only the number of rows on each date leaves this file."""

import re
from collections import Counter
from collections.abc import Sequence

from model.errors import quoted
from vaxdash.importers.cells import words
from vaxdash.importers.cells.frame import Frame, sample
from vaxdash.importers.cells.numbers import is_number, is_withheld
from vaxdash.importers.questions import Answers, Question, ask, asks, given, is_answered, plain

COUNT_THE_ROWS = "(count the rows)"
BIRTH = re.compile(r"\b(dob|birth ?date|date of birth|birthday|born)\b")
IDENTIFIES = re.compile(
    rf"{BIRTH.pattern}|\b(mrn|surname|(first|last|patient) ?name)\b|^patient$"
    r"|\b(patient|case|person|encounter|client) ?id\b"
)
_OF_A_PERSON = re.compile(r"\b(age|sex|gender|id|patient|admission|admit\w*|death|onset)\b")
_SAFE_TO_LIST = re.compile(r"county|state|jurisdiction|region|virus|disease|pathogen|.*health unit")
_OUTCOMES = {
    "admissions": re.compile(r"\b(hosp|hospitali[sz]\w+|admitted|admissions?|admit|inpatient)\b"),
    "deaths": re.compile(r"\b(deaths?|died|dead|deceased|outcome|disposition|vital status)\b"),
}
MOST_OUTCOMES = 12


def counts_the_rows(
    frame: Frame,
    date_column: int,
    others: list[int],
    rows: Sequence[int],
    quantities: list[int],
    answers: Answers,
) -> bool:
    """Whether each row is one person: only if the user says so, or no column can hold counts."""
    may_be = frame.table.marks.of_people = _may_list_people(frame, date_column, rows, quantities)
    if said := set(map(plain, given(answers, "column"))):
        return said == {COUNT_THE_ROWS}
    if not given(answers, "patients"):
        if not may_be or frame.table.pointed.values:
            return False
        if quantities := quantities or _may_be_counts(frame, date_column, others, rows):
            text = "Each row may be one person. Which column holds the values?"
            raise Question("column", text, [COUNT_THE_ROWS, *(frame.names[c] for c in quantities)])
        if not asks(answers, "patients"):
            return True
    text = "No column holds counts. Is each row one patient, so that the rows should be counted?"
    return ask(answers, "patients", text, ("yes", "no")) == "yes"


def partly_numbers(frame: Frame, columns: Sequence[int], rows: Sequence[int]) -> list[int]:
    """Those with numbers among words, as where small counts are hidden in some unknown way."""
    patterns = (IDENTIFIES, words.AGE, words.CODE, words.PLACE, words.YEAR)
    return [
        column
        for column in columns
        if not any(pattern.search(frame.heading(column)) for pattern in patterns)
        and not frame.holds_numbers(column, rows)
        and any(map(is_number, frame.values(column, rows)))
    ]


def _may_be_counts(frame: Frame, dates: int, others: list[int], rows: Sequence[int]) -> list[int]:
    """Patients come in different numbers each day, where a tally has the same rows on each."""
    is_tally = len(set(Counter(frame.table.rows[row][dates] for row in rows).values())) == 1
    found = partly_numbers(frame, others, rows)
    return [column for column in found if is_tally or _counts(frame.heading(column))]


def _may_list_people(
    frame: Frame, date_column: int, rows: Sequence[int], quantities: list[int]
) -> bool:
    headings = [frame.heading(column) for column in range(len(frame.names))]
    if any(map(IDENTIFIES.search, headings)):
        return True
    ages = (column for column, heading in enumerate(headings) if words.AGE.search(heading))
    ages = (column for column in ages if not re.search(r"\d", headings[column]))  # as "age 65+"
    years = {text for c in ages for text in frame.values(c, sample(rows)) if is_number(text)}
    if len(frame.values(date_column, rows)) == len(rows) and len(years) < 3:
        return False
    if not quantities:
        # A column of counts that are all withheld, or of percents, does not make a row a person.
        for column, heading in enumerate(headings):
            is_empty = all(map(is_withheld, frame.values(column, sample(rows))))
            if (is_empty and _counts(heading)) or frame.holds_percents(column, rows):
                return False
        return len(headings) == 1 or any(map(_OF_A_PERSON.search, headings))
    return bool(years) and not any(_counts(headings[column]) for column in quantities)


def _counts(heading: str) -> bool:
    return heading == "n" or bool(words.QUANTITY.search(heading))


def ask_for_outcomes(frame: Frame, date_column: int, rows: Sequence[int], answers: Answers) -> None:
    """A list of cases holds many who were not admitted, or did not die."""
    for meaning in set(given(answers, "meaning")) & _OUTCOMES.keys():
        telling = [
            c for c in range(len(frame.names)) if _OUTCOMES[meaning].search(frame.heading(c))
        ]
        if date_column in telling or any(is_answered(frame.names[c], answers) for c in telling):
            return
        for column in telling:
            values, name = frame.values(column, rows), frame.names[column]
            if 1 < len(values) <= min(MOST_OUTCOMES, len(rows) // 2):
                text = f"Each row is one person. Which under {quoted(name)} are {meaning}?"
                raise Question(f"rows:{name}", text, [x or "(blank)" for x in values], many=True)


def columns_to_choose_by(frame: Frame, columns: Sequence[int], answers: Answers) -> list[int]:
    """A question lists a column's values, so none is asked that could name a person."""
    return [
        column
        for column in columns
        if _SAFE_TO_LIST.fullmatch(frame.heading(column))
        or is_answered(frame.names[column], answers)
    ]
