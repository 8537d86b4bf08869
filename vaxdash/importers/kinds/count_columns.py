"""Choosing the columns that count people: not margins, shares, or a total beside its parts."""

import re
from collections import Counter
from typing import NamedTuple

from model.errors import InputError, quoted
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.kinds.age_layout import AgeLayout
from vaxdash.importers.questions import Answers, Question, chosen, given, listed
from vaxdash.importers.rows.places import NO_PLACES, choose_places
from vaxdash.importers.rows.selection import NO_YEAR, choose_year

_NOT_A_COUNT = re.compile(
    r"%|\b(percent\w*|per cent|pct|share|proportion|margin|moe|error|rate|ratio|median|mean"
    r"|annotation|cumulative|change|density|per 10[0, ]*)\b"
)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_OF_THE_FILE = re.compile(
    r"export|download|updated|printed|retrieved|\bas of\b|census|\d/\d|-\d\d-"
)
_NEUTRAL = re.compile(
    r"\b(selected age categories|sex and age|gender|genre|map)\b"
    r"|\b(estimates?|est|total|tot|population|pop|popestimate|aged?|ages"
    r"|years?|number|count|persons|people|residents?|both|sexes|all|of|in|values?|n|y|thousands)\b"
)


class Heading(NamedTuple):
    """What a column counts. `subject` is a place or a group, and empty for everyone."""

    subject: str
    year: str
    sex: words.Sex


def choose_counts(
    layout: AgeLayout, answers: Answers, account: Account, has_place: bool, has_year: bool
) -> dict[int, str]:
    """The columns to add up, each with the name of the part of the population that it counts."""
    frame, down = layout.frame, layout.age_column is not None
    if down and (pointed := frame.table.pointed.values):
        account.say(f"Counts are from {listed([frame.names[column] for column in pointed])}.")
        return {column: frame.names[column] for column in pointed}
    headings = {
        column: _read_heading(text)
        for column, text in layout.counts.items()
        if not _NOT_A_COUNT.search(words.spaced(text))
    }
    if not headings:
        message = "There is no column of counts. Give numbers of people, not percentages."
        raise InputError({frame.table.name: message})
    if down and given(answers, "column"):
        columns = _ask_columns(layout, headings, answers, account)
        years = sorted({headings[column].year for column in columns} - {""})
        if not has_year:
            _check_year(layout, years, answers, account)
        if not has_place and given(answers, "place"):
            _choose_subjects(layout, {c: headings[c] for c in columns}, answers, has_place, account)
        return columns
    years = sorted({heading.year for heading in headings.values() if heading.year})
    if len(years) > 1 or (years and not has_year and all(h.year for h in headings.values())):
        year = choose_year(years, answers)
        headings = {column: each for column, each in headings.items() if each.year == year}
        account.say(f"Year: {year}.")
    elif not has_year:
        _check_year(layout, years, answers, account)
        if given(answers, "year") and years:
            headings = {column: each for column, each in headings.items() if each.year}
    subjects = _choose_subjects(layout, headings, answers, has_place, account)
    if subjects is None:
        return _ask_columns(layout, headings, answers, account)
    wanted: dict[int, Heading] = {}
    for subject in subjects:
        own = {column: each for column, each in headings.items() if each.subject == subject}
        wanted |= _both_sexes_once(layout, own, account)
    if down and max(Counter(wanted.values()).values()) > 1:
        return _ask_columns(layout, headings, answers, account)
    if down:
        account.say(f"Counts are from {listed([frame.names[column] for column in wanted])}.")
    elif any(subjects):
        account.say(f"Counts are from the columns for {listed(subjects)}.")
    return {column: f"{each.subject} {each.sex}".strip() for column, each in wanted.items()}


def _check_year(layout: AgeLayout, years: list[str], answers: Answers, account: Account) -> None:
    """The year answered must not go against the headings or the title. Notes name other years."""
    frame = layout.frame
    titles = [line for line in frame.title.splitlines() if not _OF_THE_FILE.search(line.casefold())]
    own = years or _YEAR.findall(" ".join(titles))
    mentioned = years or _YEAR.findall(f"{frame.table.name} {frame.remarks()}")
    for said in set(given(answers, "year")) - set(mentioned):
        if own:
            problem = f"The table is for {listed(sorted(set(own)))}, not {quoted(said)}."
            raise InputError({"year": f"{problem} Leave the year out, or give another file."})
        account.warn(NO_YEAR)


def _read_heading(text: str) -> Heading:
    text = words.spaced(text)
    year = _YEAR.search(text)
    rest = re.findall(r"\w+", _NEUTRAL.sub(" ", _YEAR.sub(" ", text)))
    subject = " ".join(word for word in rest if word not in words.SEX_WORDS)
    return Heading(subject.title(), year[0] if year else "", words.sex_in(text))


def _choose_subjects(
    layout: AgeLayout,
    headings: dict[int, Heading],
    answers: Answers,
    has_place: bool,
    account: Account,
) -> list[str] | None:
    """None if only the user can tell which columns count people."""
    subjects = list(dict.fromkeys(heading.subject for heading in headings.values()))
    places = [] if has_place else given(answers, "place")
    if places and not any(subjects):
        account.warn(NO_PLACES)
        places = []
    by_subject = {subject: () for subject in subjects if subject}
    if places:
        return choose_places(by_subject, {"place": [_read_heading(p).subject or p for p in places]})
    if layout.age_column is None and not given(answers, "column"):
        # "Citizens, 18 and over" is no count of a population: it has no children.
        whole = {each.subject for c, each in headings.items() if layout.bands[c].first == 0}
        subjects = [subject for subject in subjects if subject in whole] or subjects
    if len(subjects) == 1 and not given(answers, "column"):
        return subjects
    if "" in subjects and not given(answers, "column"):
        return [""]
    if layout.age_column is None:
        shown = {subject or "Total": subject for subject in subjects}
        question = Question("column", "Which set of columns counts the people?", shown, many=True)
        wanted = [shown[choice] for choice in chosen(question, answers)]
        if "" in wanted and len(wanted) > 1:
            raise question.after("The total already includes the others.")
        return wanted
    above = words.spaced(" ".join(layout.frame.headings[layout.age_column][:-1]))
    estimates = all("estimate" in layout.counts[column].casefold() for column in headings)
    if not has_place and (estimates or words.PLACE.search(above)):
        return choose_places(by_subject, answers)
    return None


def _both_sexes_once(
    layout: AgeLayout, headings: dict[int, Heading], account: Account
) -> dict[int, Heading]:
    both = {column: each for column, each in headings.items() if each.sex == "both"}
    sexes = {each.sex for each in headings.values()}
    # A lone "Total 65+" is no substitute for a full set of columns by sex.
    complete = layout.age_column is not None or any(layout.bands[c].first == 0 for c in both)
    if both and (complete or sexes == {"both"}):
        return both
    if {"male", "female"} <= sexes:
        account.say("Males and females were added up.")
    else:
        account.warn(f"The columns cover only {(sexes - {'both'}).pop()}s.")
    return {column: each for column, each in headings.items() if column not in both}


def _ask_columns(
    layout: AgeLayout, headings: dict[int, Heading], answers: Answers, account: Account
) -> dict[int, str]:
    names = layout.frame.names
    text = "Which column counts the people?"
    question = Question("column", text, [names[column] for column in headings], many=True)
    columns = layout.frame.choose(question, answers)
    picked = [headings[column] for column in columns]
    if len({each.year for each in picked}) > 1:
        raise question.after("Columns for different years cannot be added up.")
    for column, each in zip(columns, picked, strict=True):
        parts = [other for other in picked if other != each and each.subject in ("", other.subject)]
        if each.sex == "both" and parts:
            raise question.after(f"{quoted(names[column])} already includes other columns chosen.")
    account.say(f"Counts are from {listed([names[column] for column in columns])}.")
    return {column: names[column] for column in columns}
