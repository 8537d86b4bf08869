"""What a fit found. It is plain JSON values, so it can be stored and sent between processes."""

import hashlib
from datetime import date
from typing import Any, Self

import numpy as np

from model.ages import Array
from model.region import Fitted, Frozen, Observed, Region, Vaccinated


class Band(Frozen):
    """Medians, with the 2.5th and 97.5th percentiles."""

    median: tuple[float, ...]
    lo: tuple[float, ...]
    hi: tuple[float, ...]

    @classmethod
    def of(cls, parts: list[Array], scale: float = 1) -> Self:
        """From consecutive outputs of `summary.band`."""
        median, lo, hi = (scale * np.concatenate(parts, axis=1)).round(4).tolist()
        return cls(median=median, lo=lo, hi=hi)


class Curve(Band):
    dates: tuple[date, ...]


class Admissions(Frozen):
    """Counts beside the model's. A week with gaps holds only its counted days, in all columns."""

    dates: tuple[date, ...]  # first days
    days: tuple[int, ...]  # how many days each entry covers
    observed: tuple[int | float | None, ...]  # fractions, where they are estimates
    fitted: Band  # in-sample: it has seen this count and some later ones
    one_week_ahead: Band  # from earlier weeks only, except the first, which sets a drift's level


class Accuracy(Frozen):
    """Of weekly totals. The error is the mean of |median − count| / count, over counts above 0."""

    weeks: int
    coverage_95: float  # the share of weeks inside the band
    mean_abs_error_pct: float | None


class Fit(Frozen):
    first_date: date
    last_date: date
    seed: int
    # These two are in-sample, and so flatter the fit. `one_week_ahead` is the fairer test.
    coverage_95: float
    mean_abs_error_pct: float | None
    one_week_ahead: Accuracy
    weekly: Admissions
    daily: Admissions | None  # None for weekly counts
    reproduction_number: Curve  # by day
    immunity: Curve  # at the end of each week, the share recovered or shielded by vaccine
    recovered: Curve  # the same without the vaccine
    weekday_effect: dict[str, float] | None
    doses_counted: int
    notes: tuple[str, ...]

    # What `fitted_region` needs.
    basis: str
    observed: Observed
    vaccinated: Vaccinated
    states: Fitted

    def to_dict(self) -> dict[str, Any]:
        """What `vaxdash fit --json` prints. `model_dump(mode="json")` keeps everything."""
        found = self.model_dump(mode="json", exclude={"basis", "observed", "vaccinated", "states"})
        return found | {"estimated": self.observed.estimated}


def basis_of(region: Region) -> str:
    """A hash of the parts of a region that the fitted states depend on."""
    parts = {"start_date", "population_by_age", "age_bands", "reproduction_number", "first_day"}
    parts |= {"contacts", "disease", "vaccinated", "doses_given", "fitted", "disease_document"}
    return hashlib.sha256(region.model_dump_json(include=parts).encode()).hexdigest()[:16]
