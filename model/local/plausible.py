"""Whether figures from a file can be those of this place. Each check gives its doubt, or "".

They catch a state's figures given for a county, thousands, and running totals taken as new.
docs/files.md gives the grounds of the limits.
"""

from collections.abc import Mapping
from datetime import date, timedelta

import numpy as np

from model.observed import Observed
from model.region import Region
from model.rollout.inputs.demand import accepting, reached, stated_coverage

MOST_TIMES_USUAL, LEAST_TIMES_USUAL = 8, 1 / 30
CHANCE = 20  # admissions: a small place may have this many more than any limit
MOST_PER_100K = {"admissions": 500, "beds": 500, "deaths": 200}  # in a week; beds on one day
MOST_DOSES_A_WEEK, LEAST_DOSES_A_WEEK = 0.3, 1 / 20_000  # for each resident
FEWEST_PEOPLE, MOST_PEOPLE = 500, 40_000_000


def _by_day(series: Observed) -> dict[date, float]:
    """A week's count is shared among its days."""
    each = series.days_each
    return {
        series.first_date + timedelta(at * each + day): count / each
        for at, count in enumerate(series.admissions())
        if count is not None
        for day in range(each)
    }


def _busiest(values: Mapping[date, float], days: int) -> float:
    first = min(values)
    daily = np.bincount([(day - first).days for day in values], list(values.values()))
    return float(np.convolve(daily, np.ones(days)).max())


def _place(region: Region) -> str:
    return f"a place of {region.population:,} people"


def doubt_of_counts(region: Region, meaning: str, series: Observed) -> str:
    """`meaning` is "admissions", "beds" or "deaths"."""
    counts, people = _by_day(series), region.population
    if not counts:
        return ""
    peak = series.days_each * max(counts.values()) if meaning == "beds" else _busiest(counts, 7)
    if peak > CHANCE + MOST_PER_100K[meaning] * people / 1e5:
        what = "beds in use" if meaning == "beds" else f"{meaning} in one week"
        return (
            f"{peak:,.0f} {what} is {100 * peak / people:.2g}% of {_place(region)}, which is "
            "far more than at the worst of COVID-19."
        )
    season = region.document.season
    if meaning != "admissions" or season is None:
        return ""
    recent = [day for day in counts if (series.last_date - day).days < 364]
    weeks = [min((day - season.first_date(day)).days // 7, 51) for day in recent]
    usual = sum(season.usual_admissions[week] for week in weeks) / 7 * people / 1e5
    total = sum(counts[day] for day in recent)
    if LEAST_TIMES_USUAL * usual - 1 <= total <= MOST_TIMES_USUAL * usual + CHANCE:
        return ""
    return (
        f"The file has {total:,.0f} admissions in weeks when {_place(region)} usually has about "
        f"{float(f'{usual:.2g}'):,.0f}."
    )


def doubt_of_a_change(region: Region, meaning: str, series: Observed) -> str:
    """Next week's file should repeat this week's, give or take late reports."""
    earlier = next((each for key, each in region.observed.items() if key == meaning), None)
    if earlier is None or earlier.estimated:
        return ""
    old, new = _by_day(earlier), _by_day(series)
    was, now = (sum(each[day] for day in old.keys() & new.keys()) for each in (old, new))
    if max(was, now) <= 2 * min(was, now) + CHANCE:
        return ""
    return f"The file has {now:,.0f} on dates for which the region already has {was:,.0f}."


def doubt_of_doses(region: Region, doses: Mapping[date, float]) -> str:
    people, week, year = region.population, _busiest(doses, 7), _busiest(doses, 365)
    if year > (region.document.vaccine.doses + 0.5) * people:
        return f"{year:,.0f} doses in a year is {year / people:.1f} for each of {people:,} people."
    if week > MOST_DOSES_A_WEEK * people:
        return f"{week:,.0f} doses in one week would reach {week / people:.0%} of {_place(region)}."
    if week < LEAST_DOSES_A_WEEK * people:
        return f"The busiest week has only {week:,.0f} doses, for {_place(region)}."
    return ""


def usual_coverage_so_far(region: Region) -> list[float] | None:
    """By single year of age, on the day that plans start. Only a season has a usual campaign."""
    if not region.is_seasonal:
        return None
    so_far = float(reached(region, (region.decision_date - region.start_date).days))
    willing = accepting(region, stated_coverage(region)).reshape(-1, 2).sum(axis=1)
    shares = so_far * willing / np.maximum(region.regroup(region.age_bands), 1)
    widths = np.diff([*region.age_bands, len(region.population_by_age)])
    return [float(share) for share in np.repeat(shares, widths)]


def doubt_of_vaccinated(region: Region, people: int) -> str:
    share, by_age = people / region.population, usual_coverage_so_far(region)
    said = f"The file makes {100 * share:.2g}% of {_place(region)} vaccinated"
    if by_age is None:
        return f"{said}, which is nearly everyone." * (share > 0.95)
    usual = float(np.average(by_age, weights=region.population_by_age))
    if usual / 5 - 0.005 <= share <= 2 * usual + 0.15:
        return ""
    return f"{said}, where a usual campaign has reached about {usual:.0%} by now."


def doubt_of_people(people: int, before: int | None) -> str:
    """`before` is the population that the region has now."""
    if before and not before / 2 <= people <= 2 * before:
        return f"The file has {people:,} people, and the region has {before:,} now."
    if not FEWEST_PEOPLE <= people <= MOST_PEOPLE:
        size = "few for a town" if people < FEWEST_PEOPLE else "more than any US state has"
        return f"The file has {people:,} people, which is {size}."
    return ""
