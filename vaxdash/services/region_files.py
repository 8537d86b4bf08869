"""A saved region, with its form and fit, as one file."""

import json
import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from model.diseases import LATER_INPUTS
from model.errors import InputError
from model.fitting import Backtest, Fit
from model.local.draft import Draft
from model.region import Region
from model.rollout.epidemic.transmission import computed_reproduction_number
from model.rollout.inputs.scenario import Scenario
from vaxdash.services.store import SavedRegion

FILE_KIND = "vaxdash region"
_SINCE_FORMAT_2 = {"disease_document", "assumed", "fips", "provenance"}


def export_region(saved: SavedRegion) -> bytes:
    region = saved.region.model_dump(mode="json")
    document = {
        "kind": FILE_KIND,
        "format": _format_of(saved, region),
        "region": region,
        "form": saved.form,
        "fit": saved.fit,
    }
    attached = {"attached": saved.attached} if saved.attached else {}
    return json.dumps(document | attached, ensure_ascii=False).encode()


def _format_of(saved: SavedRegion, region: Mapping[str, Any]) -> int:
    """The oldest that holds it, so that an older vaxdash opens it or says why it cannot."""
    document = saved.region.document
    if saved.attached or any(document.value(key) for key in LATER_INPUTS):
        return 3
    return 2 if region.keys() & _SINCE_FORMAT_2 else 1


def _attached(given: Any) -> dict[str, Any] | None:
    """Each feature checks its own document when it reads it."""
    try:
        json.dumps(given, allow_nan=False)
        if given is None or all(re.fullmatch(r"[a-z_]{1,30}", kind) for kind, _ in given.items()):
            return given or None
    except (AttributeError, TypeError, ValueError):
        pass
    raise InputError({"attached": "This part is damaged. Export the region again."})


def read_region_document(document: Mapping[str, Any]) -> SavedRegion:
    """An exported region, or a bare one laid out like the bundled ones."""
    if document.get("kind") != FILE_KIND:
        if "population_by_age" not in document:
            raise InputError({"region": "This is not a region file. Export one from My city."})
        document = {"format": 1, "region": document}
    if document.get("format") not in (1, 2, 3):
        raise InputError({"format": "A newer vaxdash wrote this file. Upgrade to open it."})
    saved = SavedRegion(
        Region.read(document.get("region", {})),
        document.get("form"),
        document.get("fit"),
        _attached(document.get("attached")),
    )
    if not saved.region.name.isprintable():
        raise InputError({"name": "This holds a line break or a control character. Remove it."})
    computed_reproduction_number(Scenario(region=saved.region))
    if saved.form is not None:
        Draft.of(saved.form)
    if saved.fit is not None:
        read_findings(saved.fit)
    return saved


def read_findings(findings: Mapping[str, Any]) -> tuple[Fit, Backtest | None]:
    try:
        tested = findings.get("backtest")
        return Fit.model_validate(findings["fit"]), tested and Backtest.model_validate(tested)
    except (ValidationError, KeyError, TypeError, AttributeError):
        raise InputError({"fit": "This fit is damaged. Fit the region again."}) from None
