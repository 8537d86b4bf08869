"""How reported counts scatter around expected admissions."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from model.ages import Array
from model.fitting.series import Week

# A count is negative binomial, with variance mean + (spread × mean)². Each particle learns the
# spread as it goes, as odds on this grid, so no later count has a say in an earlier projection.
SPREADS = np.array([0.025, 0.05, 0.1, 0.2, 0.4, 0.8])
PRIOR_LOG_ODDS = np.log([0.2, 0.3, 0.3, 0.15, 0.04, 0.01])
WEEKLY_MEMORY = 0.9
_SIZES = SPREADS**-2

WEEKDAY_WINDOW_DAYS = 182
_WEEKDAY_PRIOR_COUNTS = 50
_MOST_COUNTS_A_DAY = 50  # past this, a day's scatter no longer falls with its count


def log_likelihood(week: Week, means: Array) -> Array:
    """[spread, particle], for `means` as [count, particle]."""
    total = np.zeros((len(SPREADS), means.shape[1]))
    size = _SIZES[:, None]
    for count, mean in zip(week.counts[week.seen], means[week.seen], strict=True):
        ways = [math.lgamma(count + k) - math.lgamma(k) + k * math.log(k) for k in _SIZES]
        total += np.array(ways)[:, None] + count * np.log(mean)
        total -= (count + size) * np.log(size + mean)
    return total


def normalised(log_odds: Array) -> tuple[Array, Array]:
    """Log chances over the first axis, and the log of the total that they were divided by."""
    top = log_odds.max(axis=0)
    total = top + np.log(np.exp(log_odds - top).sum(axis=0))
    return log_odds - total, total


def faded(log_chances: Array) -> Array:
    """A week later: reporting changes, so old evidence counts for less."""
    prior = (1 - WEEKLY_MEMORY) * PRIOR_LOG_ODDS[:, None]
    return normalised(WEEKLY_MEMORY * log_chances + prior)[0]


def draw_spreads(log_chances: Array, rng: np.random.Generator) -> Array:
    below = np.exp(log_chances).cumsum(axis=0)[:-1] < rng.random(log_chances.shape[1])
    return np.asarray(SPREADS[below.sum(axis=0)])


def draw_counts(means: Array, spreads: Array, rng: np.random.Generator) -> Array:
    size = spreads**-2
    return np.asarray(rng.poisson(rng.gamma(size, means / size)), float)


def weekday_effect(counts: Array) -> Array:
    """Factors with a mean of 1, indexed by day % 7, from daily counts that start on day 0."""
    if len(counts) < 7:
        return np.ones(7)
    days = np.arange(3, len(counts) - 3)[-WEEKDAY_WINDOW_DAYS:]
    around = sliding_window_view(counts, 7)[days - 3]
    seen = (~np.isnan(around)).sum(axis=1)
    level = np.nansum(around, axis=1) / np.maximum(seen, 1)
    usable = (seen >= 4) & (level > 0) & ~np.isnan(counts[days])
    days, level = days[usable], level[usable]
    weight = 1 / (1 / level + 1 / _MOST_COUNTS_A_DAY)
    reported = np.bincount(days % 7, weight * counts[days] / level, 7) + _WEEKDAY_PRIOR_COUNTS
    effect = reported / (np.bincount(days % 7, weight, 7) + _WEEKDAY_PRIOR_COUNTS)
    return np.asarray(effect / effect.mean())
