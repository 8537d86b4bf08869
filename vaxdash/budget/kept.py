"""The dollars, prices and actions that are kept with a region."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from model.budget.menu import FORMAT, Menu
from model.budget.question import SPECS
from model.errors import InputError
from model.fields import read_fields
from model.places import is_builtin
from model.region import Region
from vaxdash.services.service import Service

KIND = "budget"


class Kept(NamedTuple):
    menu: Menu
    dollars: float | None = None
    problem: str = ""  # why what is kept cannot be used


def read_kept(region: Region, document: Any) -> Kept:
    """Raises InputError."""
    if not isinstance(document, dict):
        raise InputError({KIND: "It is not a list of prices."})
    dollars = read_fields(SPECS, {key: x for key, x in document.items() if key == "dollars"})
    changes = {key: x for key, x in document.items() if key != "dollars"}
    return Kept(Menu.of(region, changes), dollars.get("dollars"))


def kept(service: Service, region: Region) -> Kept:
    """The bundled figures, if nothing is kept or it is damaged."""
    try:
        name = None if is_builtin(region.id) else service.store.attached(region.id, KIND)
        return read_kept(region, service.store.document(name, KIND) if name else {})
    except InputError as error:
        lead = f"The prices kept with {region.name} cannot be read, so the usual ones are used."
        return Kept(Menu.of(region), None, f"{lead} {error}")


def keep(
    service: Service,
    region: Region,
    *,
    dollars: float | None = None,
    prices: Mapping[str, Any] | None = None,
) -> None:
    """Whichever is not given stays as it was. `prices` are a menu's changes."""
    if is_builtin(region.id):
        message = "An example cannot keep anything. Make your own region in My city."
        raise InputError({"region": message})
    before = kept(service, region)
    menu = before.menu if prices is None else Menu.of(region, prices)
    dollars = before.dollars if dollars is None else dollars
    amount = {} if dollars is None else read_fields(SPECS, {"dollars": dollars})
    service.store.attach(region.id, KIND, {"format": FORMAT, **amount, **menu.changes})
