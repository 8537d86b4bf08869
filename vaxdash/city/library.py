"""Saved regions as files, and regions that start from a fit."""

import json
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from pydantic import ValidationError

from model.dates import full_date
from model.errors import InputError
from model.fitting import Backtest, Fit, backtest, fit, fitted_region
from model.region import Region
from model.rollout.scenario import Scenario
from model.rollout.transmission import computed_reproduction_number
from vaxdash.city.draft import Draft
from vaxdash.store import SavedRegion, Store

FILE_KIND = "vaxdash region"
FIT_SUFFIX = "--fit"  # no name makes an id with two hyphens in a row


def export_region(saved: SavedRegion) -> bytes:
    region = saved.region.model_dump(mode="json")
    document = {
        "kind": FILE_KIND,
        "format": 1,
        "region": region,
        "form": saved.form,
        "fit": saved.fit,
    }
    return json.dumps(document, ensure_ascii=False).encode()


def read_region_document(document: Mapping[str, Any]) -> SavedRegion:
    """An exported region, or a bare one laid out like the bundled ones."""
    if document.get("kind") != FILE_KIND:
        if "population_by_age" not in document:
            raise InputError({"region": "This is not a region file. Export one from My city."})
        document = {"format": 1, "region": document}
    if document.get("format") != 1:
        raise InputError({"format": "A newer vaxdash wrote this file. Upgrade to open it."})
    saved = SavedRegion(
        Region.read(document.get("region", {})), document.get("form"), document.get("fit")
    )
    computed_reproduction_number(Scenario(region=saved.region))
    if saved.form is not None:
        Draft.of(saved.form)
    if saved.fit is not None:
        read_findings(saved.fit)
    return saved


def fit_and_backtest(
    region: Region, until: date | None, threads: int, progress: Callable[[float], None]
) -> dict[str, Any]:
    """The findings, as JSON values. The backtest uses every count, and is None with too few."""
    found = fit(region, until=until, threads=threads, progress=lambda x: progress(0.3 * x))
    try:
        tested = backtest(region, threads=threads, progress=lambda x: progress(0.3 + 0.7 * x))
    except InputError as error:
        return {"fit": found.model_dump(mode="json"), "untested": str(error).partition(": ")[2]}
    return {"fit": found.model_dump(mode="json"), "backtest": tested.to_dict()}


def read_findings(findings: Mapping[str, Any]) -> tuple[Fit, Backtest | None]:
    try:
        tested = findings.get("backtest")
        return Fit.model_validate(findings["fit"]), tested and Backtest.model_validate(tested)
    except (ValidationError, KeyError, TypeError, AttributeError):
        raise InputError({"fit": "This fit is damaged. Fit the region again."}) from None


def save_fit(
    store: Store, source: Region, findings: Mapping[str, Any], *, is_saved: bool
) -> Region:
    """Save the region that starts from the fit. Fitting a saved region again adds a revision."""
    found, _ = read_findings(findings)
    name = f"{source.name[:36]}, fitted to {full_date(found.last_date)}"
    saved = SavedRegion(fitted_region(source, found).replace(name=name), fit=dict(findings))
    return store.save_region(saved, revising=source.id + FIT_SUFFIX if is_saved else None)
