"""Readers for the scenario's values that have structure."""

from datetime import date
from typing import Any

from model.fields import Day, Number, Share
from model.region import Frozen

MAX_REPRODUCTION_NUMBER = 10
MAX_PERIODS = 20
MAX_WEEKLY_IMPORTS = 50_000_000

Efficacy = float | tuple[float, float, float]

_SHARE = Share("", "")
_REPRODUCTION = Number("", "", 0, MAX_REPRODUCTION_NUMBER)


class Distancing(Frozen):
    """From `start` to `end`, both included, transmission is lower by the share `reduction`."""

    start: date
    end: date
    reduction: float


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


def read_distancing(value: Any) -> tuple[Distancing, ...] | None:
    if not isinstance(value, list | tuple):
        raise TypeError(value)
    if len(value) > MAX_PERIODS:
        raise ValueError(f"Give at most {MAX_PERIODS} periods.")
    specs = {"start": Day("", ""), "end": Day("", ""), "reduction": _SHARE}
    periods = []
    for number, given in enumerate(value, 1):
        if not isinstance(given, dict | Distancing) or dict(given).keys() - specs.keys():
            raise TypeError(given)
        parts = {}
        for key, spec in specs.items():
            try:
                parts[key] = spec.read(dict(given).get(key))
            except ValueError as error:
                raise ValueError(f"Period {number}, {key}: {error}") from None
        if parts["end"] < parts["start"]:
            raise ValueError(f"Period {number} ends before it starts. Swap its dates.")
        periods.append(Distancing(**parts))
    return tuple(periods) or None
