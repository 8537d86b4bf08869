"""What follows from the reproduction number alone, for vaccination before the epidemic."""

from collections.abc import Callable

import numpy as np
import scipy  # Its parts load on first use, which spares other commands the time and memory.
from numpy.typing import ArrayLike

from model.profile.inputs import Inputs, Values
from model.profile.parameters import Array
from model.profile.scenario import MAX_COVERAGE, MAX_VE_P1

# The efficacies that slow transmission. "combined" sets all three to one value.
BLOCKING = ("ve_s", "ve_i", "ve_p1")
COMBINED = "combined"


def most(kind: str) -> float:
    return MAX_VE_P1 if kind in ("ve_p1", COMBINED) else 1.0


def with_efficacy(inputs: Inputs, kind: str, value: Values) -> Inputs:
    return inputs.vary(**dict.fromkeys(BLOCKING if kind == COMBINED else [kind], value))


def least(excess: Callable[[float], ArrayLike], top: float) -> float | None:
    """The least value from 0 to `top` at which a falling `excess` is 0 or less, if any."""

    def at(value: float) -> float:
        return float(np.asarray(excess(value)))

    if at(0.0) <= 0:
        return 0.0
    return None if at(top) > 0 else float(scipy.optimize.brentq(at, 0, top, xtol=1e-7))


def efficacy_needed(inputs: Inputs, kind: str) -> float | None:
    """The efficacy that brings the reproduction number to 1, the others staying as they are."""
    return least(lambda x: with_efficacy(inputs, kind, x).rv() - 1, most(kind))


def coverage_needed(inputs: Inputs) -> float | None:
    return least(lambda x: inputs.vary(coverage=x).rv() - 1, MAX_COVERAGE)


def distancing_needed(inputs: Inputs) -> float:
    return max(1 - 1 / float(inputs.vary(distancing=0.0).rv()), 0.0)


def boundary(inputs: Inputs, kind: str) -> Array:
    """`efficacy_needed` for a batch and one kind of efficacy, in which Rv is linear.

    Values above `most(kind)`, up to infinity, mean that no efficacy is enough.
    """
    none, half = (with_efficacy(inputs, kind, x).rv() for x in (0.0, 0.5))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(none <= 1, 0.0, 0.5 * (none - 1) / (none - half))


def outbreak_probability(rv: ArrayLike, introductions: ArrayLike, share: float) -> Array:
    """Whittle's (1955) lower and upper bounds on infecting at least `share`, stacked."""
    both = (np.asarray(rv) * (1 - share), np.asarray(rv))
    return np.array([1 - np.maximum(x, 1.0) ** -np.asarray(introductions, float) for x in both])
