"""The share of each age at high risk, after the appendix of Wang et al. 2021."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from model.ages import Array, band_means, by_year, weights
from model.data import read_toml

ADULT_AGE = 18
CHRONIC = ("cancer", "kidney_disease", "copd", "heart_disease", "stroke", "asthma", "diabetes")
ADULT_CONDITIONS = (*CHRONIC, "hiv", "severe_obesity")
CHILD_CONDITIONS = tuple(
    f"child_{name}" for name in ("asthma", "diabetes", "cancer", "hiv", "severe_obesity")
)
PREVALENCE_KEYS = (*ADULT_CONDITIONS, *CHILD_CONDITIONS, "national_adult_asthma")


def condition_name(key: str) -> str:
    return key.replace("_", " ").replace("copd", "COPD").replace("hiv", "HIV")


def high_risk_shares(
    population_by_age: Sequence[int],
    age_bands: Sequence[int],
    prevalences: Mapping[str, float] | None = None,
    overlap: float | None = None,
    usual: Array | None = None,
) -> Array:
    """By band. Adults or children for whom no prevalence is given keep the national figures.

    `usual` is a disease's own national figures by year of age, pregnancy included.
    """
    given, people = prevalences or {}, weights(population_by_age)
    pregnant = _national("pregnancy") / 2  # half of each age are women
    shares = _national("high_risk")
    if usual is not None:
        shares = np.clip(1 - (1 - usual) / (1 - pregnant), 1e-6, 1)
    adults, children = slice(ADULT_AGE, None), slice(ADULT_AGE)
    if given.keys() & ADULT_CONDITIONS:
        shares[adults] = _with_mean(_adult_share(given, overlap), shares[adults], people[adults])
    if given.keys() & CHILD_CONDITIONS:
        shares[children] = _with_mean(_child_share(given), shares[children], people[children])
    return band_means(1 - (1 - shares) * (1 - pregnant), population_by_age, age_bands)


def _national(name: str) -> Array:
    table = read_toml("united_states.toml")[name]
    return by_year(table["percent"], table["first_ages"]) / 100


def _adult_share(given: Mapping[str, float], overlap: float | None) -> float:
    """`overlap` is the part of the chronic conditions' sum that counts someone again."""
    each = [given.get(name, 0) for name in CHRONIC]
    if overlap is None:
        chronic = 1 - math.prod(1 - share for share in each)
    else:
        chronic = max(sum(each) * (1 - overlap), *each)
    counted = read_toml("united_states.toml")["obesity_overlap"]["adults"]
    share = min(chronic + given.get("severe_obesity", 0) * (1 - counted), 1)
    return float(1 - (1 - share) * (1 - given.get("hiv", 0)))


def _child_share(given: Mapping[str, float]) -> float:
    asthma, diabetes, cancer, hiv, obesity = (given.get(name, 0) for name in CHILD_CONDITIONS)
    if given.get("national_adult_asthma") and "asthma" in given:
        asthma *= given["asthma"] / given["national_adult_asthma"]
    counted = read_toml("united_states.toml")["obesity_overlap"]["children"]
    return float(min(asthma + diabetes + cancer + hiv + obesity * (1 - counted), 1))


def _with_mean(mean: float, profile: Array, people: Array) -> Array:
    """The profile, scaled to a mean. What would pass 1 at one age goes to the others."""
    low, high = 0.0, 1 / profile.min()
    for _ in range(50):
        scale = (low + high) / 2
        short = np.average(np.minimum(profile * scale, 1), weights=people) < mean
        low, high = (scale, high) if short else (low, scale)
    return np.asarray(np.minimum(profile * low, 1))
