"""The briefing files that need no browser."""

from collections.abc import Callable

from vaxdash.exports.csv_files import tidy_csv
from vaxdash.exports.hub import hub_csv
from vaxdash.exports.printable import html_report
from vaxdash.exports.workbook import workbook
from vaxdash.reports.base import Report

# Each takes a report and the link that reproduces it.
WRITERS: dict[str, Callable[[Report, str], bytes]] = {
    "html": html_report,
    "xlsx": workbook,
    "csv": lambda report, link: tidy_csv(report),
    "hub": lambda report, link: hub_csv(report),
}
