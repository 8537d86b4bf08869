"""Who wants a dose and, for a seasonal vaccine, when they come for it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from model.ages import Array
from model.dates import months_later
from model.region import Region, cached_by_region
from model.states import DEAD

Counts = NDArray[np.int64]

# Once the usual campaign is all but over, any further demand is spread over this many days.
LATE_DAYS = 28
ALL_BUT_OVER = 0.99
SHIFT_DAYS = (-90, 180)  # the most that a campaign can move


def living(region: Region) -> Counts:
    """Those alive on the first day, by group."""
    return np.asarray(region.first_day_table()[:, :DEAD].sum(axis=1))


def accepting(region: Region, shares: Array, minimum_age: int = 0) -> Counts:
    """By group, these shares of the people who are old enough."""
    alive, in_band, everyone = _old_enough(region, minimum_age)
    return np.round(alive * (shares * in_band / everyone)).astype(np.int64)


@cached_by_region(16)
def _old_enough(region: Region, minimum_age: int) -> tuple[Counts, Array, Counts]:
    """By group: its living people, those of its band who are old enough, and all of its band."""
    youngest = max(minimum_age, region.document.vaccine.minimum_age_months / 12)
    people = np.array(region.population_by_age)
    old_enough = people * np.clip(np.arange(len(people)) + 1 - youngest, 0, 1)
    in_band = np.repeat(np.add.reduceat(old_enough, region.age_bands), 2)
    everyone = np.repeat(np.maximum(region.regroup(region.age_bands), 1), 2)
    return living(region), in_band, everyone


def stated_coverage(region: Region) -> Array:
    """[group], as the disease's document has it."""
    document = region.document
    mean = np.array(document.campaign.coverage)
    high = low = mean
    if document.campaign.high_risk_coverage:
        high = np.array(document.campaign.high_risk_coverage)
        share = np.array(document.severity.high_risk_share)
        low = np.clip((mean - share * high) / np.maximum(1 - share, 1e-9), 0, 1)
    return np.stack([region.by_band(high.tolist()), region.by_band(low.tolist())], axis=1).ravel()


def reached(region: Region, days: ArrayLike) -> Array:
    """The share of a usual season's doses given as each of these days of the region starts."""
    season, by_month = region.document.season, region.document.campaign.reached_by_month
    assert season is not None
    assert by_month is not None
    first = season.first_date(region.start_date)
    edges = [(months_later(first, n) - region.start_date).days for n in range(len(by_month) + 1)]
    return np.asarray(np.interp(np.asarray(days), edges, (0, *by_month)))


def still_to_come(region: Region, days: int, shift: int) -> Array:
    """[day], the share of those still unvaccinated and willing who have come by its end.

    They follow what is left of the usual curve from the decision date, `shift` days later.
    """
    decision, day = (region.decision_date - region.start_date).days, np.arange(days)
    before = float(reached(region, decision))
    if before >= ALL_BUT_OVER:
        share = (day + 1.0 - shift - decision) / LATE_DAYS
    else:
        share = (reached(region, day + 1.0 - shift) - before) / (1 - before)
    return np.asarray(np.clip(share, 0, 1) * (day >= decision))
