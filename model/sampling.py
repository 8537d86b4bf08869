"""Random whole numbers for `LANES` runs at once.

A uniform number is a hash of the run's key and a counter that names the draw, so it does not
depend on what else was drawn, or on which thread. Each draw inverts a distribution function at
one such number, so nearby inputs give nearby counts and plans can be compared run by run.
"""

import numpy as np
from numpy.typing import NDArray

from model.simd import (
    Floats,
    Ints,
    any_lane,
    bits_of,
    floats,
    from_bits,
    inlined,
    ints,
    maximum,
    minimum,
    sqrt,
    to_floats,
    truncate,
    where,
)

# Means below this are drawn exactly, by search; larger ones from a corrected normal.
SEARCH_BELOW = 8.0

_LN2 = 0.6931471805599453
# Least-squares fits, lowest power first. log(1 + m) for m in [0, 1], within 2e-6:
_LOG = (1.4675665e-06, 0.99984781, -0.49737398, 0.31574952, -0.19035732, 0.082693068, -0.01741447)
# z / x against sqrt(-log(1 - x^2)), where x = 2 Phi(z) - 1. Gives z within 0.0007.
_QUANTILE = (
    *(1.253315, 0.00025454509, 0.32266961, 0.031190256, -0.06062331),
    *(0.096669002, -0.06834444, 0.022522842, -0.0035537783, 0.00021886158),
)
# Taylor series of exp(x) and of atanh(s) / s in s^2.
_EXP = (1.0, 1.0, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720)
_ATANH = (1.0, 1 / 3, 1 / 5, 1 / 7, 1 / 9, 1 / 11)
_RECIPROCAL = (1 / np.arange(1, 65)).astype(np.float32)


def run_keys(seed: int, stream: int, runs: int) -> NDArray[np.int32]:
    """Two 32-bit keys for each run, as [run, 2]. Asking for more runs keeps the earlier keys."""
    return np.random.PCG64([seed, stream]).random_raw(runs).view(np.int32).reshape(runs, 2)


@inlined
def uniform(key: tuple[Ints, Ints], counter: int) -> Floats:
    """A number strictly between 0 and 1, on a grid of 2^23 points."""
    # Xorshift-multiply rounds with the multipliers of SplitMix64 and Wellons's lowbias32.
    c = np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    c = (c ^ (c >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = key[0] ^ (c >> np.uint64(32))
    x = (x ^ (x >> 16)) * 0x7FEB352D + key[1]
    x = (x ^ (x >> 15)) * 0x846CA68B
    return (to_floats(x >> 9) + 0.5) * 2.0**-23


@inlined
def _polynomial(x: Floats, coefficients: tuple[float, ...]) -> Floats:
    """Horner's rule in x^2, which halves the chain of operations that wait for each other."""
    top = len(coefficients) - 1
    total = floats(coefficients[top])
    if top % 2:
        total = total * x + coefficients[top - 1]
    for power in range(top // 2 * 2 - 2, -1, -2):
        total = total * (x * x) + (x * coefficients[power + 1] + coefficients[power])
    return total


@inlined
def _log(x: Floats) -> Floats:
    bits = bits_of(x)
    mantissa = from_bits((bits & 0x007FFFFF) | 0x3F800000) - 1.0
    return to_floats((bits >> 23) - 127) * _LN2 + _polynomial(mantissa, _LOG)


@inlined
def _chance_of_none(n: Floats, p: Floats) -> Floats:
    """(1 - p)^n for p up to 1/2, accurate also when p is tiny and n is huge."""
    s = p / (2.0 - p)
    exponent = minimum(2.0 * n * s * _polynomial(s * s, _ATANH), 80.0)
    halvings = truncate(exponent * (1 / _LN2) + 0.5)
    rest = to_floats(halvings) * _LN2 - exponent
    return _polynomial(rest, _EXP) * from_bits((127 - halvings) << 23)


@inlined
def _by_search(n: Floats, p: Floats, u: Floats) -> Ints:
    mass = _chance_of_none(n, p)
    odds = p / (1.0 - p)
    count = ints(0)
    u -= mass
    # Terms come in fours, as a mispredicted exit costs more than a few spare terms.
    for first in range(0, len(_RECIPROCAL), 4):
        for k in range(first, first + 4):
            mass *= (n - k) * odds * _RECIPROCAL[k]
            # Once the terms are negligible, stop: what is left of u is only rounding error.
            u = where(mass > 2.0**-25, u, 0.0)
            count = where(u > 0.0, count + 1, count)
            u -= mass
        if not any_lane(u > 0.0):
            break
    return count


@inlined
def _by_normal(mean: Floats, p: Floats, u: Floats) -> Ints:
    """The Cornish-Fisher expansion to second order, with the correction for whole numbers."""
    tail = sqrt(maximum(0.0 - _log(4.0 * u * (1.0 - u)), 0.0))
    z = (2.0 * u - 1.0) * _polynomial(tail, _QUANTILE)
    q = 1.0 - p
    deviation = sqrt(maximum(mean * q, 1.0))
    skew = (q - p) * (z * z - 1.0) * (1 / 6)
    second = z * (14.0 * p * q - 2.0 - (1.0 + 2.0 * p * q) * z * z) / (72.0 * deviation)
    return truncate(maximum(mean + (deviation * z + skew + second + 0.5), 0.0))


@inlined
def binomial(n: Ints, p: Floats, u: Floats) -> Ints:
    """The `u` quantile of Binomial(n, p). Always from 0 to n; a `p` above 1 counts as 1."""
    flipped = p > 0.5
    p = where(flipped, maximum(1.0 - p, 0.0), p)
    u = where(flipped, 1.0 - u, u)
    size = to_floats(n)
    mean = size * p
    small = mean < SEARCH_BELOW
    count = ints(0)
    if any_lane(small & (mean > 0.0)):
        count = _by_search(size, p, where(small, u, 0.0))
    if any_lane(mean >= SEARCH_BELOW):
        count = where(small, count, _by_normal(mean, p, u))
    count = minimum(count, n)
    return where(flipped, n - count, count)


@inlined
def overlap(total: Ints, marked: Ints, chosen: Ints, u: Floats) -> Ints:
    """How many of `marked` people are among `chosen`, picked at random from `total`.

    Stands in for the hypergeometric draw. It has the same mean and the same possible values, so
    doses and people are conserved. Its variance is at most twice as large, and close to equal
    unless both `marked` and `chosen` are near half of `total`.
    """
    most_marked, most_chosen = marked * 2 > total, chosen * 2 > total
    a = where(most_marked, total - marked, marked)
    b = where(most_chosen, total - chosen, chosen)
    share = to_floats(maximum(a, b)) / to_floats(maximum(total, 1))
    both = binomial(minimum(a, b), share, where(most_marked ^ most_chosen, 1.0 - u, u))
    both = where(most_marked, b - both, both)
    return where(most_chosen, marked - both, both)
