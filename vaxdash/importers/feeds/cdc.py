"""Weekly figures from data.cdc.gov: NHSN's admissions by state, and NSSP's emergency visits."""

import json
import math
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from vaxdash.importers.feeds.client import Fault
from vaxdash.importers.feeds.states import State

NHSN, NSSP, FLUVAXVIEW = "ua7e-t2fy", "rdmq-nq56", "vh55-3he6"
# For each disease that they count: NHSN's column, and NSSP's.
COLUMNS = {
    "influenza": ("totalconfflunewadm", "percent_visits_influenza"),
    "covid": ("totalconfc19newadm", "percent_visits_covid"),
}
WHOLE_STATE = "All"
# What NSSP's column of trends says of a week that was not measured, whatever number it holds, and
# of one with few visits.
UNMEASURED, SPARSE = ("data unavailable", "no data"), ("sparse", "limited data")
# The service gives 1,000 rows unless asked. Newest first, so that a limit costs only old weeks.
MOST_ROWS = 50_000

ByWeek = dict[date, float]  # by the week's last day, a Saturday


class Admissions(NamedTuple):
    counts: ByWeek
    reporting: ByWeek  # the share of the state's hospitals that reported


class Visits(NamedTuple):
    """By five-digit FIPS code, and for `WHOLE_STATE`."""

    percents: dict[str, ByWeek]
    sparse: dict[str, set[date]]  # the weeks that CDC marks as having few visits


def query_address(host: str, dataset: str, clauses: Mapping[str, str]) -> str:
    query = urlencode({**clauses, "$limit": MOST_ROWS}, safe="$,", quote_via=quote)
    return f"{host}/resource/{dataset}.json?{query}"


def _address(host: str, dataset: str, columns: Sequence[str], where: str) -> str:
    clauses = {"$select": ",".join(columns), "$where": where, "$order": f"{columns[0]} DESC"}
    return query_address(host, dataset, clauses)


def admissions_address(host: str, state: State, disease: str) -> str:
    column = COLUMNS[disease][0]
    columns = ("weekendingdate", "jurisdiction", column, f"{column}perchosprep")
    return _address(host, NHSN, columns, f"jurisdiction='{state.postal}'")


def visits_addresses(host: str, state: State, counties: Sequence[str], disease: str) -> list[str]:
    """With CDC's flags, and then without them, in case that column has been renamed."""
    # The service has dropped leading zeros at times, so both spellings are asked for.
    codes = sorted({spelt for code in counties for spelt in (f"{int(code):05d}", str(int(code)))})
    listed = ",".join(f"'{code}'" for code in codes)
    where = f"geography='{state.name}' AND (county='{WHOLE_STATE}' OR fips in({listed}))"
    columns = ("week_end", "geography", "county", "fips", COLUMNS[disease][1])
    return [_address(host, NSSP, x, where) for x in ((*columns, f"ed_trends_{disease}"), columns)]


def dataset_of(data: bytes) -> str | None:
    """Which dataset a downloaded reply is from."""
    start = data[:4000].removeprefix(b"\xef\xbb\xbf").lstrip()
    keys = {NHSN: b'"weekendingdate"', NSSP: b'"week_end"', FLUVAXVIEW: b'"year_season"'}
    return next((name for name, key in keys.items() if start[:1] == b"[" and key in start), None)


def rows_of(data: bytes) -> list[dict[str, Any]]:
    if data.lstrip()[:1] == b"<":
        raise Fault("sent a web page in place of data")
    try:
        rows = json.loads(data)
    except (ValueError, RecursionError):
        raise Fault("sent a reply that is cut off or damaged") from None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise Fault("sent something other than rows of data")
    if not rows:
        raise Fault("sent no rows, so the dataset may have been emptied")
    return rows


def number_in(row: Mapping[str, Any], column: str, most: float) -> float | None:
    """Numbers come as text, and a null is left out."""
    try:
        value = float(row[column])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return value if math.isfinite(value) and 0 <= value <= most else None


def _saturday(row: Mapping[str, Any], column: str) -> date:
    try:
        day = date.fromisoformat(row[column][:10])
    except (KeyError, TypeError, ValueError):
        raise Fault(f"sent rows with no date under “{column}”") from None
    if day.isoweekday() != 6 or not date(2000, 1, 1) < day < date.today() + timedelta(7):
        raise Fault(f"sent a week that ends on {day}, where a past Saturday was expected")
    return day


def read_admissions(data: bytes, state: State, disease: str) -> Admissions:
    column = COLUMNS[disease][0]
    found = Admissions({}, {})
    for row in rows_of(data):
        count = number_in(row, column, 10**6)
        if row.get("jurisdiction") == state.postal and count is not None:
            day = _saturday(row, "weekendingdate")
            found.counts[day] = count
            if (share := number_in(row, f"{column}perchosprep", 100)) is not None:
                found.reporting[day] = share / 100 if share > 1 else share
    if not found.counts:
        raise Fault(f"sent no counts for {state.name} under “{column}”")
    return found


def read_visits(data: bytes, state: State, disease: str) -> Visits:
    """The percent of emergency visits, without the weeks that CDC marks as not measured."""
    column = COLUMNS[disease][1]
    found = Visits({}, {})
    for row in rows_of(data):
        percent = number_in(row, column, 100)
        flag = str(row.get(f"ed_trends_{disease}", "")).strip().casefold()
        if row.get("geography") == state.name and percent is not None and flag not in UNMEASURED:
            code = str(row.get("fips", "")).partition(".")[0].zfill(5)
            place = WHOLE_STATE if row.get("county") == WHOLE_STATE else code
            week = _saturday(row, "week_end")
            found.percents.setdefault(place, {})[week] = percent
            if flag in SPARSE:
                found.sparse.setdefault(place, set()).add(week)
    if WHOLE_STATE not in found.percents:
        raise Fault(f"sent no values for {state.name} under “{column}”")
    return found
