"""What an area's ages and poverty say of its risk, before any count."""

from collections.abc import Sequence

import numpy as np

from model.ages import Array, band_means, by_year
from model.areas.inputs import Area
from model.burden_by_age import per_infection
from model.region import Region

FIRST_AGES = (0, 18, 65)
# Tracts over 20% poor had 2.0 times the age-adjusted influenza admissions of those under 5%
# (Hadler et al., MMWR 65(5), 2016). The doubt is ours: it allows 1.1 to 3.6.
POOR_OVER_RICH, POVERTY_SLOPE_SD = 2.0, 0.3
# Where those two kinds of tract are taken to lie on each scale, best scale first. Assumed.
SCALES = {
    "share_poor": (0.03, 0.30),
    "share_near_poor": (0.06, 0.45),
    "vulnerability": (0.10, 0.90),
}
SCALE_WORDS = {
    "share_poor": "poverty",
    "share_near_poor": "poverty",
    "vulnerability": "score on CDC's index of hardship",
}
_EASE = 0.05  # Risk follows the log of a share plus this, so that 0% poor is no extreme.


def column(rows: Sequence[Area], field: str) -> Array:
    """NaN where it is not known."""
    return np.array([getattr(area, field) for area in rows], float)


def filled(values: Array, people: Array, otherwise: float = 0) -> Array:
    """With the mean of the known values in place of the others."""
    known = ~np.isnan(values)
    usual = np.average(values[known], weights=people[known]) if known.any() else otherwise
    return np.where(known, values, usual)


def age_rates(region: Region) -> Array:
    """Admissions for each resident under 18, of 18 to 64 and older, up to a common factor."""
    usual = region.document.spread.usual_illness
    attack = by_year(region.by_band(usual), region.age_bands) if usual else 1
    return band_means(per_infection(region)[0] * attack, region.population_by_age, FIRST_AGES)


def age_shares(rows: Sequence[Area], region: Region) -> Array:
    """[area, age group]. What an area does not give is split as in the region."""
    people, usual = column(rows, "people"), region.regroup(FIRST_AGES) / region.population
    old = filled(column(rows, "share_65_plus"), people, usual[2])
    young = np.minimum(column(rows, "share_under_18"), 1 - old)
    young = np.where(np.isnan(young), (1 - old) * usual[0] / max(1 - usual[2], 1e-9), young)
    return np.column_stack([young, 1 - old - young, old])


def disadvantage(rows: Sequence[Area]) -> Array:
    """0 for a rich tract and 1 for a poor one, by the best scale that each area has; or NaN."""
    found = np.full(len(rows), np.nan)
    for field, ends in SCALES.items():
        values = np.concatenate([ends, column(rows, field)])
        values = values if field == "vulnerability" else np.log(values + _EASE)
        found = np.where(np.isnan(found), (values[2:] - values[0]) / (values[1] - values[0]), found)
    return found
