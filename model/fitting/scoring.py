"""The weighted interval score, and the projection that a model has to beat."""

import numpy as np

from model.ages import Array

# The median and eleven central intervals, from 10% to 98%.
LEVELS = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])
MEDIAN, LO, HI = len(LEVELS) // 2, 1, -2
_BASELINE_PATHS = 5000


def weighted_interval_score(quantiles: Array, observed: float) -> float:
    """For quantiles at `LEVELS`. It equals twice the mean pinball loss, and lower is better."""
    error = observed - quantiles
    return float(2 * np.maximum(LEVELS * error, (LEVELS - 1) * error).mean())


def same_as_last_week(history: Array, weeks: int, rng: np.random.Generator) -> Array:
    """[week ahead, level]: a random walk from the last total, in steps like the past ones.

    Each past change counts both up and down, so the median stays put. NaN marks a gap.
    """
    changes = np.diff(history)
    walks = rng.choice(changes[~np.isnan(changes)], (weeks, _BASELINE_PATHS))
    walks = (walks * rng.choice([-1, 1], walks.shape)).cumsum(axis=0)
    both_ways = np.concatenate([walks, -walks], axis=1)
    return np.asarray(np.maximum(history[-1] + np.quantile(both_ways, LEVELS, axis=1).T, 0))
