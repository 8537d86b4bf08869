"""The layouts of file that a region knows: those in its form, and those kept with it since."""

from contextlib import suppress
from typing import Any

from model.errors import InputError
from model.places import is_builtin
from vaxdash.importers.layouts import Layouts, merged
from vaxdash.services.service import Service

KIND = "layouts"


def _attached(service: Service, region: str) -> Layouts:
    with suppress(InputError):  # A damaged record costs only a question.
        name = service.store.attached(region, KIND)
        if name and isinstance(found := service.store.document(name, KIND), dict):
            return found
    return {}


def layouts_of(service: Service, region: str | None, in_form: Layouts) -> dict[str, Any]:
    return merged(in_form, _attached(service, region) if region else {})


def remember(service: Service, region: str | None, layout: Layouts) -> None:
    """Nothing is kept with a bundled region, which everyone shares."""
    if region and layout and not is_builtin(region):
        service.store.attach(region, KIND, merged(_attached(service, region), layout))
