"""Fits, and the regions that start from them."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from model.dates import full_date
from model.errors import InputError
from model.fitting import backtest, fit, fitted_region
from model.region import Region
from vaxdash.services.region_files import read_findings
from vaxdash.services.store import FIT_SUFFIX as FIT_SUFFIX
from vaxdash.services.store import SavedRegion, Store


def fit_and_backtest(
    region: Region, until: date | None, threads: int, progress: Callable[[float], None]
) -> dict[str, Any]:
    """The findings, as JSON values. The backtest uses every count, and is None with too few."""
    found = fit(region, until=until, threads=threads, progress=lambda x: progress(0.3 * x))
    tested = backtest_of(region, threads, lambda x: progress(0.3 + 0.7 * x))
    return {"fit": found.model_dump(mode="json")} | tested


def backtest_of(region: Region, threads: int, progress: Callable[[float], None]) -> dict[str, Any]:
    """That part of the findings, or why there is none."""
    try:
        return {"backtest": backtest(region, threads=threads, progress=progress).to_dict()}
    except InputError as error:
        return {"untested": str(error).partition(": ")[2]}


def save_fit(
    store: Store, source: Region, findings: Mapping[str, Any], *, is_saved: bool
) -> Region:
    """Save the region that starts from the fit. Fitting a saved region again adds a revision."""
    found, _ = read_findings(findings)
    name = f"{source.name[:36]}, fitted to {full_date(found.last_date)}"
    saved = SavedRegion(fitted_region(source, found).replace(name=name), fit=dict(findings))
    return store.save_region(saved, revising=source.id + FIT_SUFFIX if is_saved else None)
