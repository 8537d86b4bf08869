"""Who wants a dose and, for a seasonal vaccine, when they come for it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from model.ages import Array
from model.dates import months_later
from model.region import Region
from model.states import DEAD, UNVACCINATED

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
    youngest = max(minimum_age, region.document.vaccine.minimum_age_months / 12)
    people = np.array(region.population_by_age)
    old_enough = people * np.clip(np.arange(len(people)) + 1 - youngest, 0, 1)
    in_band = np.repeat(np.add.reduceat(old_enough, region.age_bands), 2)
    everyone = np.repeat(np.maximum(region.regroup(region.age_bands), 1), 2)
    return np.round(living(region) * (shares * in_band / everyone)).astype(np.int64)


def usual_coverage(region: Region) -> Array:
    """[group], the disease's own."""
    document = region.document
    mean = np.array(document.campaign.coverage)
    high = low = mean
    if document.campaign.high_risk_coverage:
        high = np.array(document.campaign.high_risk_coverage)
        share = np.array(document.severity.high_risk_share)
        low = np.clip((mean - share * high) / np.maximum(1 - share, 1e-9), 0, 1)
    return np.stack([region.by_band(high.tolist()), region.by_band(low.tolist())], axis=1).ravel()


def _same_at_all_ages(region: Region) -> bool:
    campaign = region.document.campaign
    return len({*campaign.coverage, *(campaign.high_risk_coverage or ())}) == 1


def usual_uptake(region: Region) -> float:
    """The usual coverage of all who are old enough, to the whole percent that a slider has."""
    if _same_at_all_ages(region):
        return region.document.campaign.coverage[0]
    return _whole_percent(_weights(region) @ usual_coverage(region))


def _whole_percent(share: Any) -> float:
    return min(max(round(float(share), 2), 0.01), 0.99)


def coverage(region: Region, uptake: float) -> Array:
    """[group]: the usual coverage, moved in proportion until that of everyone is `uptake`."""
    if _same_at_all_ages(region):
        return np.full(len(region.groups), uptake)
    usual = usual_coverage(region)
    weights = _weights(region)
    if uptake == (rounded := _whole_percent(weights @ usual)):
        return usual
    wanted = np.interp(uptake, (0, rounded, 1), (0, float(weights @ usual), 1))
    # Groups reach 100% one after another, and the overall figure is linear in between.
    factors = np.array([0, *np.sort(1 / usual[usual > 0])])
    overall = np.minimum(np.outer(factors, usual), 1) @ weights
    return np.asarray(np.minimum(usual * np.interp(wanted, overall, factors), 1))


def _weights(region: Region) -> Array:
    eligible = accepting(region, np.ones(len(region.groups)))
    return np.asarray(eligible / max(eligible.sum(), 1))


def reached(region: Region, days: ArrayLike) -> Array:
    """The share of a usual season's doses given as each of these days of the region starts."""
    season, by_month = region.document.season, region.document.campaign.reached_by_month
    assert season is not None
    assert by_month is not None
    first = season.first_date(region.start_date)
    edges = [(months_later(first, n) - region.start_date).days for n in range(len(by_month) + 1)]
    return np.asarray(np.interp(np.asarray(days), edges, (0, *by_month)))


def usual_doses(region: Region, days: int) -> Counts:
    """[day, group], the usual campaign's first doses, less those who start vaccinated."""
    so_far = np.outer(
        reached(region, np.arange(days) + 1.0),
        accepting(region, usual_coverage(region)).astype(float),
    )
    vaccinated = region.first_day_headcount()[:, UNVACCINATED + 1 :].sum(axis=1)
    return np.diff(np.maximum(np.round(so_far).astype(np.int64) - vaccinated, 0), axis=0, prepend=0)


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
