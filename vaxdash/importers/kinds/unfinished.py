"""The dates whose counts are short, by the publisher's flags or by how many hospitals reported."""

from collections import defaultdict
from datetime import date

from model.errors import quoted
from model.observed import LEAST_REPORTING, reported
from vaxdash.importers.account import Account
from vaxdash.importers.cells.dates import listed_days
from vaxdash.importers.cells.frame import Frame
from vaxdash.importers.cells.numbers import readings
from vaxdash.importers.kinds.entries import Entry, Found
from vaxdash.importers.rows import flags

RECENT_DAYS = 56  # provisional counts that span more are a way of publishing, not a delay


def flagged_days(found: Found, account: Account) -> set[date]:
    """The dates that the publisher says are still short. Its other marks become warnings."""
    frame, entries = found.selection.frame, found.entries
    cells = {cell for entry in entries for cell in (entry.cell, entry.dated_at)}
    starred = flags.take_footnote_marks(frame, cells)
    marks = {"with a footnote": [starred.get(e.cell) or starred.get(e.dated_at) for e in entries]}
    for column in found.flagging:
        by_row = flags.read_flags(frame, column, list({entry.cell[0] for entry in entries}))
        marks[f"under {quoted(frame.names[column])}"] = [by_row.get(e.cell[0]) for e in entries]
    days, short = {entry.day for entry in entries}, set[date]()
    for how, each in marks.items():
        marked = defaultdict(list)
        for entry, mark in zip(entries, each, strict=True):
            marked[mark].append(entry)
        for row, column in (entry.cell for entry in marked["void"]):
            frame.table.rows[row][column] = ""
        void = [entry.cell[0] for entry in marked["void"]]
        account.warn_of_rows(f"Marked {how} as suppressed or cancelled, and left out", void)
        provisional = {entry.day for entry in marked["provisional"]}
        has_final = days - provisional - {entry.day for entry in marked["incomplete"]}
        if provisional and has_final and (max(days) - min(provisional)).days < RECENT_DAYS:
            marked["incomplete"] += marked.pop("provisional")
        short |= {entry.day for entry in marked["incomplete"]}
        for what, kept in (("as provisional", marked["provisional"]), (how, marked["other"])):
            account.warn_of_rows(f"Marked {what}, and kept", [entry.cell[0] for entry in kept])
    return short


def reporting(
    frame: Frame, entries: list[Entry], numbers: list[float | None], account: Account
) -> tuple[set[date], dict[date, float] | None]:
    """The dates on which reporting collapsed, and `Dated.make_up`, by the rule of the feeds."""
    column, is_share = flags.reporting_column(frame, entries[0].cell[1])
    if column is None:
        return set(), None
    parts = defaultdict(list)
    for entry, number in zip(entries, numbers, strict=True):
        share = readings(frame.table.rows[entry.cell[0]][column].strip("%> "))
        parts[entry.source].append((entry.day, number or 0, next(iter(share.values()), None)))
    collapsed: set[date] = set()
    counted: dict[date, float] = defaultdict(float)
    whole: dict[date, float] = defaultdict(float)
    for part in parts.values():
        # `reported` gives whole numbers, and a rate has fractions.
        millionths = reported([1e6] * len(part), [share for *_, share in part])
        for (day, number, _), factor in zip(part, millionths, strict=True):
            if factor is None:
                collapsed.add(day)
            else:
                counted[day] += number
                whole[day] += number * factor / 1e6
    name = quoted(frame.names[column])
    if collapsed:
        account.warn(
            f"Reporting fell under {LEAST_REPORTING:.0%} of its usual level, by {name}, on "
            f"{listed_days(collapsed)}."
        )
    best = max(share or 0 for part in parts.values() for *_, share in part)
    is_percent = is_share or "complete" in frame.heading(column)
    if is_percent and 0 < best < LEAST_REPORTING * (100 if best > 2 else 1):
        account.warn(f"{name} is never over {best:g}, so every count is too low.")
    if not is_share:
        return collapsed, None
    account.say(f"Where {name} dips, a model gets the counts raised to its usual level.")
    return collapsed, {d: whole[d] / n for d, n in counted.items() if n and d not in collapsed}
