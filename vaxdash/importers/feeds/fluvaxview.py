"""A state's influenza coverage by age at the end of each season, from CDC's FluVaxView."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from model.local.coverage import Estimate, Surveyed
from vaxdash.importers.feeds import cdc
from vaxdash.importers.feeds.client import Fault
from vaxdash.importers.feeds.states import State

LAST_MONTH = 5
# For each of `coverage.FIRST_AGES`: CDC's groups, with the share of the band's years in each.
# The names must match whole, as there is also "18-49 Years at High Risk".
BANDS: tuple[Mapping[str, float], ...] = (
    {"6 Months - 4 Years": 1},
    {"5-12 Years": 8 / 13, "13-17 Years": 5 / 13},
    {"18-49 Years": 1},
    {"50-64 Years": 1},
    {">=65 Years": 1},
)
_ALSO_CALLED = {"Greater 65": ">=65 Years"}
USUAL_ERROR = 0.03  # for an estimate that comes with no interval


def address(host: str, state: State) -> str:
    where = (
        "vaccine='Seasonal Influenza' AND geography_type='States/Local Areas' AND "
        f"fips='{state.fips}' AND dimension_type='Age' AND month={LAST_MONTH}"
    )
    return cdc.query_address(host, cdc.FLUVAXVIEW, {"$where": where, "$order": "year_season DESC"})


def _is_wanted(row: Mapping[str, Any], state: State) -> bool:
    """As the query asks, since a file downloaded by hand may be of another state."""
    asked = {"vaccine": "Seasonal Influenza", "dimension_type": "Age", "geography": state.name}
    return (
        str(row.get("fips", state.fips)).zfill(2) == state.fips
        and cdc.number_in(row, "month", 12) in (None, LAST_MONTH)
        and all(row.get(column, value) == value for column, value in asked.items())
        and re.fullmatch(r"20\d\d-\d\d", str(row.get("year_season"))) is not None
    )


def _estimate(row: Mapping[str, Any]) -> Estimate | None:
    if not (percent := cdc.number_in(row, "coverage_estimate", 100)):
        return None
    ends = re.match(r"(\d{1,3}(?:\.\d+)?) to (\d{1,3}(?:\.\d+)?)", str(row.get("_95_ci", "")))
    width = abs(float(ends[2]) - float(ends[1])) / 100 if ends else 0
    return Estimate(percent / 100, width / (2 * 1.96) or USUAL_ERROR)


def _band(parts: Mapping[str, float], groups: Mapping[str, Estimate]) -> Estimate | None:
    if not parts.keys() <= groups.keys():
        return None
    share = sum(weight * groups[name].share for name, weight in parts.items())
    variance = sum((weight * groups[name].error) ** 2 for name, weight in parts.items())
    return Estimate(share, variance**0.5)


def read_coverage(data: bytes, state: State) -> list[Surveyed]:
    """The seasons that have a figure for any band, oldest first."""
    seasons: dict[str, dict[str, Estimate]] = defaultdict(dict)
    for row in cdc.rows_of(data):
        if _is_wanted(row, state) and (estimate := _estimate(row)):
            group = str(row.get("dimension"))
            seasons[row["year_season"]][_ALSO_CALLED.get(group, group)] = estimate
    surveyed = [
        Surveyed(season.replace("-", "–"), tuple(_band(parts, groups) for parts in BANDS))
        for season, groups in sorted(seasons.items())
    ]
    if found := [season for season in surveyed if any(season.bands)]:
        return found
    raise Fault(f"sent no coverage by age for {state.name} under “coverage_estimate”")
