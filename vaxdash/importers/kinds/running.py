"""Running totals, and weekly reports that are padded out to days."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import accumulate, groupby, pairwise
from statistics import median

from vaxdash.importers.cells import words
from vaxdash.importers.cells.units import AN_AVERAGE
from vaxdash.importers.questions import Answers, ask, asks, given, listed

# What a count for one step is, of a value that is for another length of time.
FACTORS = {"7-day-total": 1 / 7, "14-day-total": 1 / 14, "28-day-total": 1 / 28, "daily-average": 7}
_SPANS = {
    7: re.compile(r"(?<!\d)(7|seven)[- ]?days?|weekly|(past|last) week"),
    14: re.compile(r"(?<!within )(?<!\d)(14|fourteen)[- ]?days?|(2|two)[- ]weeks?"),
    28: re.compile(r"(?<!\d)28[- ]?days? (total|sum)|(past|last) (28[- ]?days|4 weeks)"),
}
OUT_OF_LINE = 10  # times every other value
DIP = 0.05  # of a running total: the most that an ordinary correction takes off it
LONGEST_SLIP = 7  # how many totals in a row may be wrong

Values = Mapping[date, float | None]


def looks_cumulative(name: str, values: Sequence[float]) -> bool:
    """A running total may fall a little where it was corrected, or hold a wrong value."""
    heading = words.spaced(name)
    if re.search(r"\b(cum\w*|running|to date|so far)\b", heading):
        return True
    if re.search(r"\b(new|daily)\b", heading):
        return False
    wrong = slips(values)
    if len(wrong) * 5 <= len(values):
        values = [value for at, value in enumerate(values) if at not in wrong]
    steps = [after - before for before, after in pairwise(values) if after != before]
    falls = [-step for step in steps if step < 0]
    if len(steps) < 2:
        return False
    if len(falls) * 10 <= len(steps) or sum(falls) * 20 <= sum(map(abs, steps)):
        return True
    return dips_a_little(name, values) and _is_too_smooth(values)


def dips_a_little(name: str, values: Sequence[float]) -> bool:
    """Mostly rising, and never far below an earlier value. So are new counts, now and then."""
    if len(values) < 4 or re.search(r"\b(new|daily|weekly)\b", words.spaced(name)):
        return False
    rises = sum((b > a) - (b < a) for a, b in pairwise(values))
    highs = zip(values, accumulate(values, max), strict=True)
    return rises > 0 and values[-1] > values[0] and all(x >= (1 - DIP) * top for x, top in highs)


def _is_too_smooth(values: Sequence[float]) -> bool:
    """Separate counts of about n vary by chance: their second differences have variance 6n."""
    if any(value % 1 for value in values):
        return False
    threes = list(zip(values, values[1:], values[2:], strict=False))
    return sum((a - 2 * b + c) ** 2 for a, b, c in threes) < 0.3 * 6 * sum(b for _, b, _ in threes)


def what_is_counted(name: str, values: Sequence[float], answers: Answers, step: int = 0) -> str:
    """Either "new", "cumulative", or one of `FACTORS` if the name belies a `step` of 1 or 7."""
    heading = words.spaced(name)
    text = f"Is each value of {listed([name])} new since the one before, "
    choices = ["new", "cumulative"]
    span = next((days for days, named in _SPANS.items() if named.search(heading)), None)
    span = span or 7 * _repeats_by_week(values)
    is_in_doubt = looks_cumulative(name, values) or (
        asks(answers, "counts") and dips_a_little(name, values)
    )
    if step == 1 and span and not AN_AVERAGE.search(heading):
        text, choices = text + f"a total of {span} days, ", [*choices, f"{span}-day-total"]
    elif step == 7 and AN_AVERAGE.search(heading):
        text, choices = text + "its week's average for a day, ", [*choices, "daily-average"]
    elif not given(answers, "counts") and not is_in_doubt:
        return "new"
    return ask(answers, "counts", text + "or a running total?", choices)


def _repeats_by_week(values: Sequence[float]) -> bool:
    """As where each week's figure is written on all of its days."""
    runs = [len(list(run)) for _, run in groupby(values)][1:-1]
    return len(runs) > 1 and all(length % 7 == 0 for length in runs)


def out_of_line(values: Values) -> date | None:
    """The date of one value that dwarfs the rest, as a slip of the hand or a backlog does."""
    known = sorted((value, day) for day, value in values.items() if value)
    is_lone = len(known) > 5 and known[-1][0] > OUT_OF_LINE * max(known[-2][0], 5)
    return known[-1][1] if is_lone else None


def may_be_cumulative(name: str, values: Sequence[float], answers: Answers) -> str:
    """A warning, for values that were taken as new with no question."""
    if (
        given(answers, "counts")
        or looks_cumulative(name, values)
        or not dips_a_little(name, values)
    ):
        return ""
    return (
        "The values hardly ever fall. They were taken as new counts; if they are a running total, "
        "answer --counts cumulative."
    )


def wrong_end(totals: Values) -> list[date]:
    """A first or last total that is out of line. It has nowhere to leap back to."""
    known = [(day, total) for day, total in totals.items() if total is not None]
    day = out_of_line({day: b - a for (_, a), (day, b) in pairwise(known)})
    if day is None:
        return []
    return [known[0][0]] if day == known[1][0] else [day] * (day == known[-1][0])


def slips(totals: Sequence[float]) -> set[int]:
    """Where a running total leaps down or up and soon leaps back: wrong values, not events.

    A fall no larger than the rises around it, or one that lasts, is a correction.
    """
    wrong: set[int] = set()
    steps = [after - before for before, after in pairwise(totals)]
    for at, step in enumerate(steps):
        if step >= 0 or at in wrong:
            continue
        first, stop = max(at - LONGEST_SLIP, 0), min(at + 2 + LONGEST_SLIP, len(totals))
        high, low = totals[at], totals[at + 1]
        if low and -step <= median(map(abs, steps[first : stop - 1])):
            continue
        after = next((j for j in range(at + 2, stop) if totals[j] >= high), None)
        before = next((i for i in reversed(range(first, at)) if totals[i] <= low), None)
        runs = []
        if after is not None and steps[after - 1] * 2 >= -step:
            runs.append(range(at + 1, after))
        if before is not None and steps[before] * 2 >= -step:
            runs.append(range(before + 1, at + 1))
        wrong.update(*(run for run in runs if len(run) == min(map(len, runs))))
    return wrong


def wrong_totals(totals: Values) -> list[date]:
    known = {day: total for day, total in totals.items() if total is not None}
    wrong = slips(list(known.values()))
    return [day for at, day in enumerate(known) if at in wrong]


def weekly_reports(daily: Values) -> dict[date, float | None] | None:
    """The values by their weeks' last days, if all the other days are zeros or blank.

    A report that a holiday moved goes to its usual day.
    """
    reports = {day: value for day, value in daily.items() if value}
    steps = [(after - before).days for before, after in pairwise(reports)]
    if len(reports) < 3 or len(daily) < 3 * len(reports) or min(steps) < 4:
        return None
    [(weekday, usual)] = Counter(day.weekday() for day in reports).most_common(1)
    # A few small counts can fall on one weekday by chance.
    if usual < 0.75 * len(reports) or (usual < 5 and median(reports.values()) < 4):
        return None
    weeks = {day: value for day, value in daily.items() if day.weekday() == weekday}
    for day, value in reports.items():
        if moved := (weekday - day.weekday() + 3) % 7 - 3:
            weeks[day + timedelta(moved)] = (weeks.get(day + timedelta(moved)) or 0) + value
    return dict(sorted(weeks.items()))


def off_their_weekday(days: Sequence[date]) -> dict[date, date]:
    """In weekly dates, the few that a holiday or a slip has moved, each with its usual day."""
    [(weekday, usual)] = Counter(day.weekday() for day in days).most_common(1)
    moved = {day: day + timedelta((weekday - day.weekday() + 3) % 7 - 3) for day in days}
    steps = [(after - before).days for before, after in pairwise(moved.values())]
    if usual < max(0.75 * len(days), 3) or 0 in steps or median(steps) != 7:
        return {}
    return {day: to for day, to in moved.items() if day != to}


def weekly_from(daily: Values) -> date | None:
    """The day from which daily values become weekly ones, with nothing or zeros between."""
    filled = [day for day, value in daily.items() if value is not None]
    # Seven or more, and then six days with none, is no run of daily counts.
    reports = [day for day, value in daily.items() if value]
    for days, least in ((filled, 0), (reports, 7)):
        for at in range(len(days) - 3):
            run = days[at : at + 4]
            if all((b - a).days == 7 and (daily[b] or 0) >= least for a, b in pairwise(run)):
                return run[0]
    return None
