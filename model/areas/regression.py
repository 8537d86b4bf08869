"""Counts by area as Poisson around a gamma risk: a negative-binomial regression, and its update.

Every count is a range, from the least to the most that it can have been. Most have no width.
"""

from typing import NamedTuple

import numpy as np
import scipy  # Its parts load when first used, so a command that ranks nothing starts sooner.

from model.ages import Array

# Areas of like ages and poverty are taken to differ by a quarter, 1 / sqrt(16), until counts say.
USUAL_SHAPE, LOG_SHAPE_SD = 16.0, 1.0
_TINY = 1e-280


class Fit(NamedTuple):
    level: float  # the log of the count for each unit of exposure
    slopes: Array
    covariance: Array  # of the slopes
    shape: float  # of the gamma distribution of what the slopes leave unexplained


def _log_exactly(count: Array, mean: Array, shape: float) -> Array:
    ways = (
        scipy.special.gammaln(count + shape)
        - scipy.special.gammaln(shape)
        - scipy.special.gammaln(count + 1)
    )
    return np.asarray(ways - shape * np.log1p(mean / shape) - count * np.log1p(shape / mean))


def _between(least: Array, most: Array, size: float, p: Array) -> Array:
    """The chance that a negative binomial is in the range, from whichever tail keeps its digits."""
    high = least > size * (1 - p) / p

    def tail(count: Array) -> Array:
        after = np.maximum(count, 0) + 1
        a, b = np.where(high, after, size), np.where(high, size, after)
        return np.where(count < 0, high, scipy.special.betainc(a, b, np.where(high, 1 - p, p)))

    return np.asarray(np.abs(tail(most) - tail(least - 1)))


def log_chance(least: Array, most: Array, mean: Array, shape: float) -> Array:
    found = _log_exactly(np.clip(mean, least, most), mean, shape)  # all that counts far in a tail
    wide = most > least
    chance = _between(least[wide], most[wide], shape, shape / (shape + mean[wide]))
    found[wide] = np.where(chance > _TINY, np.log(np.maximum(chance, _TINY)), found[wide])
    return found


def within(least: Array, most: Array, mean: Array, shape: float) -> tuple[Array, Array]:
    """The mean and variance of each count, given its range."""
    centre, spread = np.clip(mean, least, most), np.zeros(len(mean))
    wide = np.flatnonzero(most > least)
    lo, hi, mu = least[wide], most[wide], mean[wide]
    # y P(y) and y (y - 1) P(y) are multiples of negative binomials of the next two sizes.
    chance, once, twice = (
        _between(lo - n, hi - n, shape + n, shape / (shape + mu)) for n in range(3)
    )
    usable = chance > _TINY
    first = (mu * once)[usable] / chance[usable]
    second = (mu**2 * (1 + 1 / shape) * twice)[usable] / chance[usable]
    centre[wide[usable]], spread[wide[usable]] = first, np.maximum(second + first - first**2, 0)
    return centre, spread


def fit(least: Array, most: Array, exposure: Array, terms: Array, prior: Array, sd: Array) -> Fit:
    """`terms` is [area, term]. Each slope is penalised towards its `prior`, with this `sd`."""
    design = np.column_stack([np.ones(len(exposure)), terms])
    level = np.log((np.sum(least + most) / 2 + 0.5) / exposure.sum())
    # The level's penalty only keeps it finite when every count is zero or hidden.
    start = np.array([level, *prior, np.log(USUAL_SHAPE)])
    precision = np.array([3.0, *sd, LOG_SHAPE_SD]) ** -2

    def parts(guess: Array) -> tuple[Array, float]:
        return exposure * np.exp(design @ guess[:-1]), float(np.exp(guess[-1]))

    def cost(guess: Array) -> tuple[float, Array]:
        (mean, shape), step = parts(guess), 1e-4
        here, above = (log_chance(least, most, mean, shape * x).sum() for x in (1, np.exp(step)))
        count, _ = within(least, most, mean, shape)
        rise = [*design.T @ (shape * (count - mean) / (shape + mean)), (above - here) / step]
        away = guess - start
        return float(precision @ away**2 / 2 - here), precision * away - rise

    bounds = [(x - 8, x + 8) for x in start[:-1]] + [(np.log(0.2), np.log(2000))]
    best = scipy.optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds).x
    mean, shape = parts(best)
    count, spread = within(least, most, mean, shape)
    pull = shape / (shape + mean)
    weight = np.maximum(pull * mean * (shape + count) / (shape + mean) - pull**2 * spread, 0)
    covariance = np.linalg.inv(design.T * weight @ design + np.diag(precision[:-1]))
    return Fit(float(best[0]), best[1:-1], covariance[1:, 1:], shape)


def updated(least: Array, most: Array, mean: Array, shape: float) -> tuple[Array, Array]:
    """The shape and rate of each area's own gamma factor, after its count.

    A range gives a mixture of gammas, for which stands the one with its mean and variance.
    """
    count, spread = within(least, most, mean, shape)
    kept = (shape + count) / (shape + count + spread)
    return (shape + count) * kept, (shape + mean) * kept
