"""Readers for the scenario's values that have structure."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from model.fields import Day, Number, Share
from model.records import Date
from model.region import MAX_DAYS, MAX_POPULATION, Frozen

MAX_REPRODUCTION_NUMBER = 10
MAX_PERIODS = 20
MAX_EXTRA_ROWS = 400
MAX_WEEKLY_IMPORTS = 50_000_000

Efficacy = float | tuple[float, float, float]

_SHARE = Share("", "")
_DAY = Day("", "")
_DAYS = Number("", "", 1, MAX_DAYS, whole=True)
_PEOPLE = Number("", "", 0, MAX_POPULATION, whole=True)
_REPRODUCTION = Number("", "", 0, MAX_REPRODUCTION_NUMBER)


class Distancing(Frozen):
    """From `start` to `end`, both included, transmission is lower by the share `reduction`."""

    start: date
    end: date
    reduction: float


class ExtraDoses(Frozen):
    """So many more people of a group, or of an age band, come over `days` from `date`."""

    group: str
    date: Date
    days: int
    people: int


def _rising(value: Any, count: int, each: Number) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or len(value) != count:
        raise TypeError(value)
    numbers = [each.read(number) for number in value]
    if numbers != sorted(numbers):
        raise ValueError("Give the numbers from lowest to highest.")
    return tuple(numbers)


def read_efficacy(value: Any) -> Any:
    return _rising(value, 3, _SHARE) if isinstance(value, list | tuple) else _SHARE.read(value)


def most_likely(efficacy: Efficacy) -> float:
    return efficacy[1] if isinstance(efficacy, tuple) else efficacy


def read_reproduction_range(value: Any) -> tuple[float, ...]:
    return _rising(value, 2, _REPRODUCTION)


def read_uptake_by_group(value: Any) -> dict[str, float] | None:
    shares = {}
    for name, share in value.items():
        try:
            shares[str(name)] = _SHARE.read(share)
        except ValueError as error:
            raise ValueError(f"{str(name)[:40]}: {error}") from None
    return shares or None


def _rows(
    value: Any, name: str, most: int, readers: Mapping[str, Callable[[Any], Any]]
) -> list[dict[str, Any]]:
    """A list of tables with these keys. An error names the row, as in "Period 2, end"."""
    if not isinstance(value, list | tuple):
        raise TypeError(value)
    if len(value) > most:
        raise ValueError(f"Give at most {most} {name.lower()}s.")
    rows: list[dict[str, Any]] = []
    for number, given in enumerate(value, 1):
        if not isinstance(given, dict | Frozen) or dict(given).keys() - readers.keys():
            raise TypeError(given)
        rows.append({})
        for key, read in readers.items():
            try:
                rows[-1][key] = read(dict(given).get(key))
            except ValueError as error:
                raise ValueError(f"{name} {number}, {key}: {error}") from None
    return rows


def read_distancing(value: Any) -> tuple[Distancing, ...] | None:
    readers = {"start": _DAY.read, "end": _DAY.read, "reduction": _SHARE.read}
    periods = [Distancing(**row) for row in _rows(value, "Period", MAX_PERIODS, readers)]
    for number, period in enumerate(periods, 1):
        if period.end < period.start:
            raise ValueError(f"Period {number} ends before it starts. Swap its dates.")
    return tuple(periods) or None


def read_extra_doses(value: Any) -> tuple[ExtraDoses, ...] | None:
    readers: dict[str, Callable[[Any], Any]] = {
        "group": lambda name: str(name or ""),
        "date": _DAY.read,
        "days": lambda days: _DAYS.read(1 if days is None else days),
        "people": _PEOPLE.read,
    }
    return tuple(ExtraDoses(**row) for row in _rows(value, "Row", MAX_EXTRA_ROWS, readers)) or None
