"""The briefing files that need no browser."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from model.errors import InputError
from vaxdash.reporting.report import Report
from vaxdash.reporting.writers.csv_files import tidy_csv
from vaxdash.reporting.writers.printable import html_report
from vaxdash.reporting.writers.workbook import workbook


def _hub(report: Report, link: str) -> bytes:
    if report.hub_csv is None:
        where = "Plan the rollout, or Compare plans side by side"
        raise InputError({"Hub layout": f"It holds the weekly results of plans. Use {where}."})
    return report.hub_csv()


# Each takes a report and the link that reproduces it.
WRITERS: dict[str, Callable[[Report, str], bytes]] = {
    "html": html_report,
    "xlsx": workbook,
    "csv": lambda report, link: tidy_csv(report),
    "hub": _hub,
}


@dataclass(frozen=True, kw_only=True)
class SelfWritten(Report):
    """A report that lays out some kinds of file itself. Each writer takes the link."""

    writers: Mapping[str, Callable[[str], bytes]]


def writes_itself(report: Report, kind: str) -> bool:
    return isinstance(report, SelfWritten) and kind in report.writers


def written(kind: str, report: Report, link: str) -> bytes:
    if isinstance(report, SelfWritten) and kind in report.writers:
        return report.writers[kind](link)
    return WRITERS[kind](report, link)
