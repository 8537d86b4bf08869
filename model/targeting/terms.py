"""The ways in which people are told apart, in the order that every array uses."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.data import read_toml

Array = NDArray[np.float64]
Index = NDArray[np.integer[Any]]

FIRST_AGES = tuple(range(0, 90, 10))
AGES = (*(f"{age}–{age + 9}" for age in FIRST_AGES[:-1]), "80+")
FIRST_ADULT_AGE = AGES.index("20–29")
SEXES = ("Female", "Male")
RACES = ("Hispanic", "Black", "White", "Other")
GROUPS = {
    "none": "In no group",
    "healthcare": "Healthcare workers",
    "nursing_home": "Nursing-home residents",
    "assisted_living": "Assisted-living residents",
    "incarcerated": "Incarcerated people",
    "education": "Education workers",
    "homeless": "Homeless people",
    "frontline_essential": "Frontline essential workers",
    "other_essential": "Other essential workers",
}
NAMED_GROUPS = tuple(GROUPS)[1:]
CARE_HOMES = ("nursing_home", "assisted_living")
OUTCOMES = {"cases": "cases", "deaths": "deaths", "dalys": "DALYs", "qalys": "QALYs"}

# A condition class from 0 to 15 holds one bit for each of these. Class 0 has no condition at all,
# and class 16 has only the minor ones, which do not change the risk of death.
MAJOR_CONDITIONS = ("diabetes", "heart_disease", "heart_failure", "obesity")
MINOR_CONDITIONS = ("asthma", "hypertension", "smoking")
NO_CONDITION, ONLY_MINOR, CLASSES = 0, 16, 17
CONDITIONS = (
    *("Diabetes", "Heart disease", "Heart failure", "Obesity"),
    *("Only asthma, hypertension or smoking", "No condition"),
)


def california() -> Mapping[str, Any]:
    return read_toml("california-2020.toml")


def group_numbers(*keys: str) -> list[int]:
    return [list(GROUPS).index(key) for key in keys]


def bits(count: int, width: int) -> NDArray[np.bool_]:
    """[number, bit] for the numbers below `count`."""
    return (np.arange(count)[:, None] >> np.arange(width)) & 1 == 1


def conditions_by_class() -> NDArray[np.bool_]:
    """[class, one of CONDITIONS]. A class may have several."""
    classes = np.arange(CLASSES)
    major = bits(CLASSES, len(MAJOR_CONDITIONS))
    return np.column_stack([major, classes == ONLY_MINOR, classes == NO_CONDITION])


def ratio(top: Any, bottom: Any) -> Array:
    """Zero where there is nothing to divide by."""
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0)


def sum_by(codes: Index, values: Array, count: int) -> Array:
    """The sum of the values with each code from 0 to `count` - 1."""
    return np.asarray(np.bincount(codes, values, count), float)
