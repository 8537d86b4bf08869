"""Prices and actions as a spreadsheet, a figure to a row; or as TOML or JSON."""

import re
from collections.abc import Iterator
from typing import Any

from model.budget.figures import ACTION_SPECS, PRICE_SPECS, Dollars, Rough, Triangle, as_json
from model.budget.menu import Menu
from model.errors import InputError, nearest, quoted
from model.fields import Number, Spec
from model.region import Region
from vaxdash.importers.cells.table import RawTable, read_table
from vaxdash.importers.scenario_file import read_document
from vaxdash.reporting.tables import Plain
from vaxdash.reporting.writers.csv_files import write_csv

MOST_BYTES = 2**20
PRICES = "prices"  # the item of every row that is not an action's
COLUMNS = ("item", "figure", "value", "low", "high")


def write_prices(menu: Menu) -> bytes:
    return write_csv([[*COLUMNS, "meaning", "source"], *_rows(menu)])


def _rows(menu: Menu) -> Iterator[list[Plain]]:
    figures: list[tuple[str | None, str, Spec, Any]] = [
        (name, key, spec, getattr(action, key))
        for name, action in menu.actions.items()
        for key, spec in ACTION_SPECS.items()
    ]
    figures += [(None, key, spec, menu.prices[key]) for key, spec in PRICE_SPECS.items()]
    for name, key, spec, value in figures:
        cells = [as_json(value), None, None]
        if isinstance(value, Triangle) and value.low < value.high:
            cells = [value.likely, value.low, value.high]
        elif isinstance(value, range):  # A spreadsheet would take 5-17 for a date.
            cells[0] = cells[0].replace("-", " to ")
        source = menu.source(name, key) if name is None or key == "doses" else ""
        source = f"Assumed. {source}".strip() if menu.is_assumed(name, key) else source
        yield [name or PRICES, key, *cells, f"{spec.label}. {spec.help}", source]


def read_prices(data: bytes, name: str, region: Region) -> Menu:
    """Figures that the file leaves out keep their bundled values."""
    if len(data) > MOST_BYTES:
        raise InputError({name: "This file is over the limit of 1 MB for prices."})
    cells: dict[str, str] = {}
    if name.lower().endswith((".toml", ".json")):
        changes = read_document(data, name)
    else:
        changes, cells = _from_table(read_table(data, name))
    try:
        return Menu.of(region, changes)
    except InputError as error:
        problems = error.problems.items()
        raise InputError({cells.get(key, f"{name}, {key}"): x for key, x in problems}) from None


def _from_table(table: RawTable) -> tuple[dict[str, Any], dict[str, str]]:
    """The changes, and the cell that each came from."""
    headings = ([cell.lower() for cell in row] for row in table.rows[:20])
    found = next(((at, x) for at, x in enumerate(headings) if {*COLUMNS[:3]} <= {*x}), None)
    if found is None:
        message = "Give the headings item, figure and value. Download the prices for a template."
        raise InputError({table.name: message})
    top, heading = found
    column = {key: heading.index(key) for key in COLUMNS if key in heading}
    changes: dict[str, Any] = {"actions": {}, PRICES: {}}
    cells: dict[str, str] = {}
    for at, row in enumerate(table.rows[top + 1 :], top + 1):
        item, figure, *values = (row[column[key]] if key in column else "" for key in COLUMNS)
        if not any(values):
            continue
        item, figure = (re.sub(r"[ -]+", "_", text.lower()) for text in (item, figure))
        specs = PRICE_SPECS if item == PRICES else ACTION_SPECS
        field = f"{PRICES}.{figure}" if item == PRICES else f"actions.{item}.{figure}"
        if figure not in specs:
            message = f"{quoted(figure)} is not a figure. Did you mean {nearest(figure, specs)}?"
            message = message if figure else "This row names no figure. Name one, or remove it."
            raise InputError({table.cell(at, column["figure"]): message})
        if field in cells:
            message = f"{figure} is given twice for {quoted(item)}. Keep one row."
            raise InputError({table.cell(at, column["figure"]): message})
        cells[field] = table.cell(at, column["value"])
        cells.setdefault(f"actions.{item[:40]}", table.cell(at, column["item"]))
        value, low, high = (_cell(text, specs[figure], table) for text in values)
        if (low or high) and not isinstance(specs[figure], Rough):
            raise InputError({cells[field]: "This figure takes no range. Clear low and high."})
        target = changes[PRICES] if item == PRICES else changes["actions"].setdefault(item, {})
        target[figure] = [low, value, high] if low or high else value
    if not cells:
        raise InputError({table.name: "There are no figures under the headings."})
    return changes, cells


def _cell(text: str, spec: Spec, table: RawTable) -> str:
    """Undo what a spreadsheet, or our own guard against formulas, does to a cell."""
    number = spec.each if isinstance(spec, Rough) else spec
    if not isinstance(number, Number):
        return text[1:] if re.match(r"'\s*[=+\-@]", text) else text
    if table.separator == ";" and re.fullmatch(r"-?\d+,\d+ ?%?", text):
        text = text.replace(",", ".")
    elif not isinstance(number, Dollars) and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        text = text.replace(",", "")
    if share := re.fullmatch(r"(\d{1,3}(?:\.\d+)?) ?%", text):
        return text if isinstance(number, Dollars) else f"{float(share[1]) / 100:.12g}"
    return text
