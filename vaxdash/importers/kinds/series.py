"""Observed admissions, beds or deaths, by day or by week."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple, cast

from model.dates import full_date
from model.errors import InputError, quoted
from model.observed import Estimate, Observed
from model.records import MAX_POPULATION
from vaxdash.importers.account import Account
from vaxdash.importers.cells import words
from vaxdash.importers.cells.dates import MONTHLY, listed_days
from vaxdash.importers.cells.table import File, open_table
from vaxdash.importers.cells.units import COUNT, VISITS, Unit, population_for, settled
from vaxdash.importers.kinds import running
from vaxdash.importers.kinds.dated import Dated, Values, read_dated, usual_step
from vaxdash.importers.questions import Answers, ask, given

Meaning = Literal["admissions", "beds", "deaths"]
MAX_SPANS = 5000  # what `Observed.counts` holds
LATE_DAYS = 28  # hospitals' counts that are newer are still being reported
_NOT_ADMISSIONS = re.compile(r"\b(deaths?|beds|occupancy|cases|visits|tests)\b")
_NOT_VISITS = re.compile(r"positiv|hospitali|admi|occup|beds|death|outpatient|vaccin|coverage")
_STARTS = re.compile(r"\b(start\w*|begin\w*|commencing|week of)\b")

ByDate = dict[date, float | None]


class Spans(NamedTuple):
    """Values on an unbroken run of days or weeks. None marks a gap."""

    first_date: date
    days_each: Literal[1, 7]
    values: list[float | None]


@dataclass(kw_only=True)
class Series(Dated):
    """A column as the file gives it, in date order. None marks a date with no value."""

    name: str
    column: str
    dates: tuple[date, ...]
    values: tuple[float | None, ...]
    warnings: tuple[str, ...]
    how: str

    @property
    def days_each(self) -> int:
        return usual_step(self.dates)

    @property
    def known(self) -> list[float]:
        return [value for value in self.values if value is not None]

    @property
    def total(self) -> float:
        return sum(self.known)

    @property
    def source(self) -> str:
        return f"{self.name}, {self.column}"[:300]

    def meaning(self, answers: Answers) -> Meaning:
        """Always asked: publishers call admissions, beds and even deaths "hospitalized"."""
        text = f"Does {quoted(self.column)} count admissions, beds in use, or deaths?"
        return cast(Meaning, ask(answers, "meaning", text, ("admissions", "beds", "deaths")))

    def settled_unit(self, answers: Answers) -> Unit:
        """Percents are of use only if they are of emergency visits, so that is asked."""
        unit = settled(self.unit, self.column, answers)
        is_vague = not _NOT_VISITS.search(words.spaced(" ".join([self.column, *self.labels])))
        if unit.per == 100 and not unit.of_visits and is_vague and not given(answers, "unit"):
            text = f"{quoted(self.column)} holds percents. Are they percents of emergency visits?"
            ask(answers, "unit", text, (VISITS.name, unit.name))
        return unit

    def observed(self, answers: Answers) -> Observed:
        """New counts, or beds in use, on an unbroken run of days or weeks. May ask questions."""
        unit = self.settled_unit(answers)
        if unit.per == 100:
            advice = (
                "Admissions can be estimated from them for a region: use My city, or name one."
                if unit.of_visits
                else "Choose a column of counts, or of rates per 100,000."
            )
            raise self._refuse(
                f"{quoted(self.column)} holds {unit.label}, which cannot be turned into counts: "
                f"the file does not say of how many. {advice}"
            )
        level = self.meaning(answers) == "beds"
        people = population_for(unit, self.column, answers, self.group) if unit.per else 0
        first, step, values = self.spans(answers, level)
        factor = people / unit.per if unit.per else unit.times
        is_scaled = unit.per > 0 or any(x.endswith("-total") for x in given(answers, "counts"))
        counts = _whole(values, factor, keep_total=is_scaled and not level)
        if max(filter(None, counts), default=0) > MAX_POPULATION:
            raise self._refuse(f"A count is over the limit of {MAX_POPULATION:,}. Correct it.")
        estimate = (
            Estimate(kind="rate", chance_population=people, scale_doubt=0) if people else None
        )
        lagging = self.make_up is not None and (date.today() - self.dates[-1]).days < LATE_DAYS
        return Observed(
            source=self.source,
            first_date=first,
            days_each=step,
            counts=counts,
            estimate=estimate,
            lagging=lagging,
        )

    def spans(self, answers: Answers, level: bool = False) -> Spans:
        """In the file's unit. A `level`, such as beds in use, is never a running total."""
        name = " ".join([self.column, *self.labels])
        counted = "new"
        if not level and not self.of_people:
            counted = running.what_is_counted(name, self.known, answers, self.days_each)
        cumulative = counted == "cumulative"
        values = dict(zip(self.dates, self.values, strict=True))
        step, heading = self._step(values, level or cumulative), self.date_heading
        if (self.dates[-1] - self.dates[0]).days // step >= MAX_SPANS or self.dates[0].year < 1901:
            raise self._refuse(
                f"The dates run from {full_date(self.dates[0])} to {full_date(self.dates[-1])}, "
                f"over the limit of {MAX_SPANS:,} days or weeks. Correct or remove the outliers."
            )
        last = max(values.keys() - self.incomplete)
        values = {d: None if d in self.incomplete else x for d, x in values.items() if d <= last}
        values = _unbroken(values, step)
        if cumulative:
            values |= dict.fromkeys(running.wrong_totals(values) + running.wrong_end(values))
            values = {
                day: None if a is None or b is None else b - a
                for (_, a), (day, b) in pairwise(values.items())
            }
            if step == 1 and (weeks := running.weekly_reports(values)):
                values, step, heading = _unbroken(weeks, 7), 7, "week ending"
        else:
            factor, make_up = running.FACTORS.get(counted, 1), self.make_up or {}
            values = {day: x and x * factor * make_up.get(day, 1) for day, x in values.items()}
        usable = [None if value is None or value < 0 else value for value in values.values()]
        if usable.count(None) == len(usable):
            raise self._refuse("No counts are left once gaps and falls are set aside. Add rows.")
        is_end = step == 7 and _week_date(heading, answers) == "end"
        return Spans(min(values) - timedelta(6 * is_end), step, usable)

    def _step(self, values: ByDate, stands_alone: bool) -> Literal[1, 7]:
        """`stands_alone`: a value means the same however long ago the one before it was."""
        steps = [(after - before).days for before, after in pairwise(self.dates)]
        if self.days_each == 1:
            if not stands_alone and (day := running.weekly_from(values)):
                raise self._refuse(
                    f"The values are daily, but weekly from {full_date(day)}. "
                    "Keep one part, or add the days up into weeks."
                )
            return 1
        if 28 < self.days_each <= 31:
            raise self._refuse(MONTHLY)
        if self.days_each % 7:
            apart = f"Most dates are {self.days_each} days apart."
            raise self._refuse(f"{apart} Give a row for each day or for each week.")
        for day, step in zip(self.dates[1:], steps, strict=True):
            if step % 7:
                raise self._refuse(f"{full_date(day)} is not a whole week after the date before.")
        if self.days_each > 7 and 7 not in steps:
            raise self._refuse("No two dates are a week apart. Give a row for each day or week.")
        return 7

    def _refuse(self, problem: str) -> InputError:
        return InputError({self.name: problem})


def _week_date(heading: str, answers: Answers) -> str:
    if not given(answers, "week_date"):
        if re.search(r"\b(week ?)?end(ing|ed)?(date)?\b", heading):
            return "end"
        if _STARTS.search(heading):
            return "start"
    text = "The values are weekly. Is each date the start or the end of its week?"
    return ask(answers, "week_date", text, ("start", "end"))


def _unbroken(values: ByDate, step: int, missing: float | None = None) -> ByDate:
    first = min(values)
    days = (first + timedelta(n) for n in range(0, (max(values) - first).days + 1, step))
    return {day: values.get(day, missing) for day in days}


def _whole(values: list[float | None], factor: float, keep_total: bool) -> tuple[int | None, ...]:
    """`keep_total` rounds the running total, or a small place would lose every low rate."""
    scaled = [factor * (value or 0) for value in values]
    whole = [round(count) for count in scaled]
    if keep_total:
        whole = [b - a for a, b in pairwise(map(round, accumulate(scaled, initial=0.0)))]
    return tuple(None if x is None else count for x, count in zip(values, whole, strict=True))


def read_series(data: File, name: str, answers: Answers) -> Series:
    table = open_table(data, name, answers)
    account = Account(table)
    sources, dated = read_dated(table, answers, account)
    column = " + ".join(dict.fromkeys(source.column for source in sources))
    parts = list(sources.values()) if dated.of_people else _on_one_weekday(sources, dated, account)
    values = _added_up(parts, dated, answers, account)
    title = " ".join([column, *dated.labels])
    is_daily = usual_step(list(values)) == 1 and not dated.of_people
    if is_daily and (weeks := running.weekly_reports(values)):
        values = weeks
        if not _STARTS.search(dated.date_heading):  # a weekly report covers the days up to it
            dated.date_heading = "week ending"
        account.warn("Only one day a week has a value, so each was read as its week's total.")
    ahead = [day for day, value in values.items() if day > date.today() and value == 0]
    if ahead and not any(value for day, value in values.items() if day > date.today()):
        values |= dict.fromkeys(ahead)
        account.warn(f"Zeros on dates still to come were left out: {listed_days(ahead)}.")
    dated.incomplete = _left_out(values, dated.incomplete, answers, account)
    _describe_unit(dated, column, values, answers, account)
    _describe_dates(values, account)
    _doubt(column, values, answers, account)
    if not dated.of_people:
        _describe_totals(title, values, answers, account)
    return Series(
        **vars(dated),
        name=name,
        column=column,
        dates=tuple(values),
        values=tuple(values.values()),
        warnings=account.warnings,
        how=account.how,
    )


def _on_one_weekday(sources: Values, dated: Dated, account: Account) -> list[ByDate]:
    moved = running.off_their_weekday(sorted({day for each in sources.values() for day in each}))
    if moved:
        weekday = f"{next(iter(moved.values())):%A}"
        account.warn(f"Moved to the nearest {weekday}, like the other dates: {listed_days(moved)}.")
    dated.incomplete = frozenset(moved.get(day, day) for day in dated.incomplete)
    dated.make_up = dated.make_up and {moved.get(d, d): x for d, x in dated.make_up.items()}
    return [{moved.get(day, day): x for day, x in each.items()} for each in sources.values()]


def _added_up(parts: list[ByDate], dated: Dated, answers: Answers, account: Account) -> ByDate:
    dates = sorted({day for values in parts for day in values})
    step = 1 if dated.of_people or any((day - dates[0]).days % 7 for day in dates) else 7
    missing = None
    if (dates[-1] - dates[0]).days // step < MAX_SPANS:
        every = list(_unbroken(dict.fromkeys(dates), step))
        if said := _missing_rows(dated, parts, every, answers):
            dates, missing = every, 0.0 if said == "zeros" else None
            account.say(f"Dates with no row are {said}.")
    added: ByDate = {}
    partial = []
    for day in dates:
        known = [n for values in parts if (n := values.get(day, missing)) is not None]
        if len(parts) > 1:  # a correction or a code such as -1 would lower the others
            known = [n for n in known if n >= 0]
        added[day] = sum(known) if len(known) == len(parts) else None
        partial += [day] * (0 < len(known) < len(parts))
    if partial:
        account.warn(
            f"Left as gaps, since only some places or groups report: {listed_days(partial)}."
        )
    return added


def _missing_rows(dated: Dated, parts: list[ByDate], every: list[date], answers: Answers) -> str:
    """A tally of small counts leaves out its zeros; to skip them would overstate the rest."""
    if dated.of_people:
        return "zeros"
    absent = sum(day not in values for values in parts for day in every)
    known = [value for values in parts for value in values.values() if value is not None]
    is_tally = dated.unit == COUNT and 0 < min(known) <= 2 and absent > 1
    is_sparse = len({day for values in parts for day in values}) * 12 > len(every)  # not monthly
    is_flow = given(answers, "meaning") in (["admissions"], ["deaths"])
    may_be_zeros = is_tally and is_sparse and is_flow and given(answers, "counts") != ["cumulative"]
    if not absent or not (given(answers, "missing") or may_be_zeros):
        return ""
    text = (
        f"{absent:,} dates have no row, and no row is 0. Were there none on those dates (zeros), "
        "or were they not reported (gaps)?"
    )
    return ask(answers, "missing", text, ("zeros", "gaps"))


def _left_out(
    values: ByDate, flagged: frozenset[date], answers: Answers, account: Account
) -> frozenset[date]:
    """Counts that are still coming in look like the end of an epidemic."""
    if not flagged:
        return frozenset()
    what = f"{len(flagged):,} date{'s' * (len(flagged) > 1)}"
    marked = f"The file marks {what} as incomplete: {listed_days(flagged, 14)}."
    is_all = values.keys() <= flagged
    if given(answers, "incomplete") or is_all:
        choices = ["keep"] if is_all else ["keep", "leave-out"]
        if ask(answers, "incomplete", f"{marked} Keep them?", choices) == "keep":
            account.warn(f"{marked} They were kept, and may be too low.")
            return frozenset()
    account.warn(f"{marked} They are left out of the counts that a model gets.")
    return flagged


def _describe_unit(
    dated: Dated, column: str, values: ByDate, answers: Answers, account: Account
) -> None:
    unit = dated.unit
    if unit.doubt:
        account.warn(f"{unit.doubt} They are not taken as counts until you give their unit.")
    elif unit.per > 100 and given(answers, "meaning"):
        people = population_for(unit, column, answers, dated.group)
        account.warn(
            f"The values are {unit.label}. Counts were estimated for {people:,} people, "
            "taken to have the same rate."
        )
    elif unit.per:
        account.warn(f"The values are {unit.label}, not counts.")
    elif unit != COUNT:
        account.say(f"Values are {unit.label}.")
    elif any(value % 1 for value in values.values() if value):
        account.warn("Some values are not whole numbers. They were taken as averages of counts.")
    if dated.group:
        account.warn(f"The values cover only {dated.group}, and a model counts everyone.")


def _doubt(column: str, values: ByDate, answers: Answers, account: Account) -> None:
    heading = words.spaced(column)
    other = _NOT_ADMISSIONS.search(heading)
    if other and "adm" not in heading and given(answers, "meaning") == ["admissions"]:
        account.warn(f"{quoted(column)} is taken as new admissions, but speaks of {other[0]}.")
    if day := running.out_of_line(values):
        account.warn(
            f"The value on {full_date(day)} is over {running.OUT_OF_LINE} times any other, and was "
            "kept. If it is a code or a slip, clear the cell."
        )


def _describe_dates(values: ByDate, account: Account) -> None:
    step = usual_step(list(values))
    account.say({1: "Values are daily.", 7: "Values are weekly."}.get(step, ""))
    if step not in (1, 7):
        account.warn(f"Most dates are {step} days apart, so the values are not daily or weekly.")
    if gaps := [before for before, after in pairwise(values) if (after - before).days > 1.5 * step]:
        account.warn(f"Dates are missing after {listed_days(gaps)}. They are gaps, not zeros.")


def _describe_totals(name: str, values: ByDate, answers: Answers, account: Account) -> None:
    known = {day: value for day, value in values.items() if value is not None}
    looks = running.looks_cumulative(name, list(known.values()))
    if given(answers, "meaning") in (["admissions"], ["deaths"]):
        account.warn(running.may_be_cumulative(name, list(known.values()), answers))
    said = given(answers, "counts")
    if said != ["cumulative"] and (said or not looks):
        return
    if not said:
        account.warn("The values look like a running total. If so, their sum means nothing.")
    if wrong := running.wrong_totals(known) + running.wrong_end(known):
        account.warn(
            f"The total is out of line on {listed_days(wrong)}. "
            "New counts there and on the next date are left as gaps."
        )
    rest = [(day, value) for day, value in known.items() if day not in wrong]
    if falls := [day for (_, before), (day, after) in pairwise(rest) if after < before]:
        account.warn(f"The total falls on {listed_days(falls)}. New counts there are left as gaps.")
