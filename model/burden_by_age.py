"""A region's disease by single year of age, for the models that have bands of their own."""

from collections.abc import Sequence

import numpy as np

from model.ages import Array, band_means, by_year, weights
from model.records import OLDEST
from model.region import Region

FIRST_ADULT_AGE = 18
# No figure says how risk runs on among the youngest and the oldest adults. There it is held to
# doubling in seven years, as California's deaths from COVID-19 did in 2020.
STEEPEST_AT_THE_ENDS = np.log(2) / 7
_ROUNDS = 40


def smoothed(by_band: Sequence[float] | Array, region: Region, among: Array | None = None) -> Array:
    """[age], a risk that has no step between the region's bands of adults, and the same total.

    A disease has one figure for 65 and over, by which 85 would be no worse than 65, and 65 many
    times worse than 64. `among` is the people at risk by age, if they are not everyone.
    """
    people = weights(region.population_by_age) if among is None else among
    return _curve(by_year(by_band, region.age_bands), people, _distinct_bands(region))[0]


def _distinct_bands(region: Region) -> list[int]:
    """The first ages of the bands that each keep their own mean.

    A pandemic has one figure from 18 to 64 and a far higher one after. A curve that kept that
    figure both at 18-49 and at 50-64 would have to dip before it rose, so the two count as one.
    """
    severity, bands = region.document.severity, list(region.age_bands)
    deadliness = np.multiply(severity.admissions_per_illness, severity.deaths_per_admission)
    stepped = by_year(region.by_band(deadliness.tolist()), bands)
    people = weights(region.population_by_age)
    while True:
        heights = _curve(stepped, people, bands)[1]
        means = band_means(stepped, region.population_by_age, bands)
        dips = (np.diff(heights) < 0) & (means[1:] > 0.999 * means[:-1])
        if not dips.any():
            return bands
        del bands[1 + int(dips.argmax())]


def _curve(stepped: Array, people: Array, bands: Sequence[int]) -> tuple[Array, Array]:
    """Straight lines on a log scale between the adult bands' mean ages, and their heights there."""
    ages, totals = np.arange(OLDEST + 1), np.add.reduceat(stepped * people, bands)
    sizes, heights = np.add.reduceat(people, bands), np.full(len(bands), np.nan)
    joined = (np.array(bands) >= FIRST_ADULT_AGE) & (totals > 0) & (sizes > 0.5)
    if joined.sum() < 2:
        return stepped, heights
    middles = (np.add.reduceat(ages * people, bands) / sizes)[joined]
    logs = np.log(totals[joined] / sizes[joined])
    for _ in range(_ROUNDS):
        first, last = np.clip(np.diff(logs) / np.diff(middles), 0, STEEPEST_AT_THE_ENDS)[[0, -1]]
        ends = first * np.minimum(ages - middles[0], 0) + last * np.maximum(ages - middles[-1], 0)
        curve = np.exp(np.interp(ages, middles, logs) + ends)
        scale = totals / np.add.reduceat(curve * people, bands)
        logs += np.log(scale[joined])
    heights[joined] = logs
    return np.where(by_year(joined, bands), curve * by_year(scale, bands), stepped), heights


def per_infection(region: Region) -> tuple[Array, Array]:
    """[age], the shares of infections that end in admission and in death, with no vaccine."""
    disease, people = region.disease, region.first_day_table().sum(axis=1).reshape(-1, 2) + 1e-9
    ratios = np.column_stack([disease.admission_ratio_high_risk, disease.admission_ratio_low_risk])
    admitted = disease.symptomatic_share * np.average(ratios, axis=1, weights=people)
    deaths = np.minimum(smoothed(admitted * disease.hospital_fatality_ratio, region), 1)
    return np.clip(smoothed(admitted, region), deaths, 1), deaths
