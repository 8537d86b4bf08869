"""Check a fit's arguments, and choose the filter that suits its disease."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from typing import Any

from model.errors import InputError
from model.fields import Number, read_fields
from model.fitting.drift import DriftFilter
from model.fitting.filtering import Filter
from model.fitting.seasonal import SeasonFilter
from model.fitting.series import checked, checked_day, season_series, series_of
from model.region import Observed, Region
from model.rollout.inputs.scenario import EARLIER_DOSE_KEYS, Scenario

ASSUMABLE_KEYS = (*EARLIER_DOSE_KEYS, "infection_waning_days")
_THREADS = {"threads": Number("", "", 1, 1024, whole=True)}


@contextmanager
def filter_for(
    region: Region,
    observed: Observed | Mapping[str, Any] | None = None,
    until: date | str | None = None,
    seed: int = 0,
    threads: int = 1,
    assume: Mapping[str, Any] | None = None,
) -> Iterator[Filter]:
    counts, last_day, assume = checked(region, observed), checked_day(until), assume or {}
    if season := region.document.season:
        series = season_series(counts, season.first_date(region.start_date), last_day)
    else:
        series = series_of(counts, region.start_date, last_day)
    threads = read_fields(_THREADS, {"threads": threads})["threads"]
    if unknown := [str(key) for key in assume if key not in ASSUMABLE_KEYS]:
        message = f"A fit does not use this. Give any of {', '.join(ASSUMABLE_KEYS)}."
        raise InputError(dict.fromkeys(unknown, message))
    disease = region.disease
    ratios = disease.admission_ratio_high_risk + disease.admission_ratio_low_risk
    if not disease.symptomatic_share or not any(ratios):
        raise InputError({"region": "Its disease admits nobody, so admissions cannot be fitted."})
    if season:
        yield SeasonFilter(region, series, seed, assume)
    else:
        with ThreadPoolExecutor(threads) as pool:
            yield DriftFilter(region, series, seed, assume, pool, threads)


def assumptions_of(scenario: Scenario) -> dict[str, Any]:
    """The keys in which a fit's scenario differs from its disease's. Plans take them over."""
    region = scenario.place
    used = scenario.to_dict()
    usual = Scenario(region=region.model_copy(update={"fitted": None})).to_dict()
    return {key: used[key] for key in ASSUMABLE_KEYS if used[key] != usual[key]}
