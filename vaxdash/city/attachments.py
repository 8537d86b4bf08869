"""What is kept with a region, and how much of it follows the place to another region."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from model.areas import without_counts
from model.budget import carried
from model.errors import InputError
from model.region import Region
from vaxdash.services.service import Service

# For each kind: what is left of its document, given whether the disease is the same. Any other
# kind stays behind.
_FOLLOWS: Mapping[str, Callable[[Any, bool], Any]] = {
    "areas": lambda document, same_disease: without_counts(document, keep_counts=same_disease),
    "shapes": lambda document, _: document,
    "budget": carried,
    "beds": lambda document, _: document,
    # A column that was chosen for influenza must not be read for COVID-19.
    "layouts": lambda document, same_disease: document if same_disease else None,
}


def carried_over(service: Service, source: str, region: Region) -> dict[str, Any] | None:
    """For a new region of the same place as `source`. A damaged document stays behind."""
    same_disease = service.region(source).document.id == region.document.id
    kept = {}
    for kind, name in service.store.attachments(source).items():
        with suppress(InputError):
            if kind in _FOLLOWS:
                kept[kind] = _FOLLOWS[kind](service.store.document(name, kind), same_disease)
    return {kind: document for kind, document in kept.items() if document is not None} or None
