"""A region's usual campaign: the doses given so far, and the coverage that it is heading for."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.region import Region, cached_by_region
from model.rollout.inputs.demand import Counts, accepting, reached, stated_coverage
from model.rollout.inputs.given import by_group
from model.states import UNVACCINATED

# Until this share of a usual season's doses is given, a county's pace says little of its end.
TRUSTED_FROM = 0.2
# A county that is far ahead is probably early too. What is left of its campaign is at most this
# multiple of the usual: the highest state's coverage, 62%, over the nation's 46%.
MOST_AHEAD = 1.35
ROW_DAYS = 4  # a row may be dated in the middle of its week


class _Record(NamedTuple):
    people: Counts  # [group], with a first dose
    days: int  # that it covers, from the region's first
    known: NDArray[np.bool_]  # [group]; an age band with nobody recorded is unknown, not zero


def _recorded(region: Region, days: int) -> NDArray[np.int32]:
    """[day, group, (first, second)]."""
    doses = np.zeros((days, len(region.groups), 2), np.int32)
    rows = [row for row in region.doses_given if (row.date - region.start_date).days < days]
    if rows:
        rows.sort(key=lambda row: row.date)
        on_day = [(row.date - region.start_date).days for row in rows]
        np.add.at(doses, on_day, by_group(region, rows))
    return doses


@cached_by_region(16)
def already_vaccinated(region: Region) -> Counts:
    """On the first day, by group."""
    return np.asarray(region.first_day_headcount()[:, UNVACCINATED + 1 :].sum(axis=1))


@cached_by_region(16)
def _record(region: Region) -> _Record:
    decision = (region.decision_date - region.start_date).days
    dated = [(row.date - region.start_date).days for row in region.doses_given]
    days = min(max(dated, default=-ROW_DAYS) + ROW_DAYS, decision)
    people = already_vaccinated(region) + _recorded(region, days)[:, :, 0].sum(axis=0)
    return _Record(people, days, np.repeat(people.reshape(-1, 2).any(axis=1), 2))


@cached_by_region(16)
def _own_coverage(region: Region) -> Array | None:
    """Each group's recorded coverage, carried to the season's end at the usual pace."""
    if not region.is_seasonal:
        return None
    record, stated = _record(region), stated_coverage(region)
    so_far, eligible = float(reached(region, record.days)), accepting(region, np.ones(len(stated)))
    # A fit hands on the usual doses as people already vaccinated. They are nobody's own figures.
    as_usual = np.isclose(record.people, so_far * stated * eligible, rtol=1e-3, atol=2)
    if as_usual[record.known].all():
        return None
    now, trust = record.people / np.maximum(eligible, 1), min(so_far / TRUSTED_FROM, 1) ** 2
    at_the_end = trust * now / max(so_far, 1e-9) + (1 - trust) * stated
    at_the_end = np.clip(at_the_end, now, now + MOST_AHEAD * (1 - so_far) * stated)
    return np.where(record.known, np.minimum(at_the_end, 1), stated)


def has_own_coverage(region: Region) -> bool:
    """Whether the usual campaign follows the region's own records, and not the disease's."""
    return _own_coverage(region) is not None


@cached_by_region(16)
def usual_coverage(region: Region) -> Array:
    """[group], at the season's end."""
    own = _own_coverage(region)
    coverage = stated_coverage(region) if own is None else own
    coverage.flags.writeable = False
    return coverage


@cached_by_region(16)
def doses_before(region: Region, days: int, before: date) -> NDArray[np.int32]:
    """The doses given before a date, as [day, group, (first, second)].

    They are those recorded. In a season, the usual ones follow on where the record stops.
    """
    doses = np.zeros((days, len(region.groups), 2), np.int32)
    stop = min(days, (before - region.start_date).days)
    if stop <= 0:
        return doses
    doses[:stop] = _recorded(region, stop)
    if region.is_seasonal:
        record, day = _record(region), np.arange(stop)
        goes_on = any(row.date >= region.decision_date for row in region.doses_given)
        ends = stop if goes_on else record.days
        by_then = np.outer(reached(region, day + 1.0), accepting(region, usual_coverage(region)))
        more = np.maximum(np.round(by_then).astype(np.int64) - record.people, 0)
        more *= (day[:, None] >= ends) | ~record.known
        doses[:stop, :, 0] += np.diff(more, axis=0, prepend=0)
    return doses


def _same_at_all_ages(region: Region) -> bool:
    campaign = region.document.campaign
    same = len({*campaign.coverage, *(campaign.high_risk_coverage or ())}) == 1
    return same and not has_own_coverage(region)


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
