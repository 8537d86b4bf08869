"""The flags that answer a reader's questions. Each has the name of its question."""

import shlex
from argparse import ArgumentError, ArgumentParser
from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

from model.errors import InputError, quoted
from vaxdash.importers.questions import Question
from vaxdash.ui.terminal import option, pairs

HELP = {
    "column": "The column to read.",
    "place": "A place's name or code.",
    "sheet": "The workbook's sheet, or the file in a zip archive.",
    "rows": "COLUMN=VALUE: the rows to use.",
    "date_column": "The column of dates.",
    "date_order": "month-first, day-first or year-first.",
    "year": "A population's year or its code; or the first date's year, if dates have none.",
    "weeks": "How weeks are numbered: mmwr or iso.",
    "decimal": "The decimal mark: point or comma.",
    "repeats": "For a date given twice: add, or keep the last.",
    "counts": "What a value is: new, cumulative, 7-day-total (or 14, 28) or daily-average.",
    "week_date": "Whether a date is its week's start or end.",
    "meaning": "admissions, beds or deaths: also show the counts that a model would get.",
    "unit": "count or people, thousands, millions, per-100000 and the like, percent, share.",
    "population": "The number of people whom a rate or a percent is of.",
    "missing": "Whether dates with no row are zeros or gaps.",
    "incomplete": "For dates that the file marks as incomplete: keep, or leave-out (the default).",
    "oldest": "Above the last band: included or nobody.",
    "is_total": "Whether one part totals the rest: yes or no.",
    "bands": "Each band's first age, as 0,5,18,50,65.",
    "person": "Whose contacts are counted: rows or columns.",
    "header": "The row of headings, by its number: 3, or 2-3, or none.",
    "data_rows": "The rows to use, by their numbers: 5-40, or 5-20,22, or 5- for all from there.",
    "role": "COLUMN=ROLE, by heading or letter: date, value, age, place, group, ignore and others.",
    "patients": "Whether each row is one patient, to be counted: yes or no.",
    "code": "CODE=holiday, CODE=break or CODE=ordinary.",
}
DATED = (
    "place... sheet rows... date_column date_order year weeks decimal repeats counts unit "
    "population missing incomplete is_total patients"
)
VACCINATED = "place... year sheet column... rows... unit decimal date_column date_order counts"
POINTING = "header data_rows role..."  # every reader takes these
Command = Callable[..., None]


class Given(dict[str, Any]):
    """The answers on a command line, which remember whether a reader looked at them."""

    def __init__(self, answers: dict[str, Any]) -> None:
        super().__init__(answers)
        self._unread = {key for key, answer in answers.items() if answer}
        self.has_flags = bool(self._unread - {"meaning"})

    def get(self, key: str, default: Any = None) -> Any:
        self._unread.discard(key)
        return super().get(key, default)

    def unneeded(self) -> list[str]:
        """A warning for each answer to a question that the file did not raise."""
        flags = (Question(key, "").flag.replace("=CHOICE", "") for key in sorted(self._unread))
        return [f"This file did not need {flag}, so it was not used." for flag in flags]


def _flag(name: str, repeats: bool) -> Parameter:
    described = option(HELP[name] + " May be repeated." * repeats, panel="Reading the file")
    kind = Annotated[list[str] | None, described] if repeats else Annotated[str | None, described]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=kind)


def _given(answers: dict[str, Any]) -> Given:
    for family in ("rows", "code", "role"):
        for subject, value in pairs(f"--{family}", answers.pop(family, None)):
            answers.setdefault(f"{family}:{subject.strip()}", []).append(value)
    return Given(answers)


def flags_in(text: str, names: str, flag: str) -> Given:
    """A second file's flags, which are given in quotes as the value of `flag`."""
    known = [name.rstrip(".") for name in f"{names} {POINTING}".split()]
    parser = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    for name in known:
        parser.add_argument(f"--{name.replace('_', '-')}", action="append")
    try:
        answers, unknown = parser.parse_known_args(shlex.split(text))
    except (ArgumentError, ValueError) as error:
        raise InputError({flag: f"These flags cannot be read: {error}."}) from None
    if unknown:
        raise InputError({flag: f"{quoted(unknown[0])} is not a flag for reading this file."})
    return _given(vars(answers))


def answered(names: str) -> Callable[[Command], Command]:
    """Turn a command's first parameter into these flags. A name that ends in "..." repeats."""
    flags = [_flag(name.rstrip("."), name.endswith(".")) for name in f"{names} {POINTING}".split()]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            answers = {flag.name: given.pop(flag.name) for flag in flags}
            command(_given(answers), **given)

        own = signature(command)
        _, *others = own.parameters.values()
        run.__signature__ = own.replace(parameters=[*others, *flags])  # type: ignore[attr-defined]
        return run

    return decorate
