"""Which whole epidemics to draw.

Weekly medians flatten epidemics that peak at different times (Juul et al. 2021,
doi:10.1038/s41567-020-01121-y), so a chart draws one typical run, and a few others.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from model.rollout.results.outcomes import Outcomes

FAINT_RUNS = 8
SHORTLIST = 0.1  # of the runs
MIDDLE_HALF = 0.25


def _off_centre(values: NDArray[np.number]) -> NDArray[np.float64]:
    """[run], how far each is from the median, in shares of the runs: from 0 to a half."""
    ordered = np.sort(values)
    below = np.searchsorted(ordered, values, "left") / len(values)
    up_to = np.searchsorted(ordered, values, "right") / len(values)
    return np.asarray(np.maximum(np.maximum(below - 0.5, 0.5 - up_to), 0))


def _cut(before: Outcomes, after: Outcomes, outcome: str) -> NDArray[np.float64]:
    """How far from typical the shares are that are taken off the peak and off the total."""
    pairs = [(x.peak(outcome), x.total(outcome)) for x in (before, after)]
    shares = [b / np.maximum(a, 1) for a, b in zip(*pairs, strict=True)]
    return np.asarray(np.max(list(map(_off_centre, shares)), axis=0))


def typical_run(
    without: Outcomes, plan: Outcomes, outcome: str, changed: Sequence[Outcomes] = ()
) -> int:
    """The run whose peaks, totals and shares prevented are nearest to the medians.

    The `changed` plans only choose among the best few, so the season stays while a slider moves.
    """
    sizes = [x for arm in (without, plan) for x in (arm.peak(outcome), arm.total(outcome))]
    timing = _off_centre(plan.weekly(outcome).argmax(axis=0))
    off = np.array([*map(_off_centre, sizes), _cut(without, plan, outcome), 0.6 * timing])
    best = np.argsort(off.max(axis=0) + off.mean(axis=0), kind="stable")
    best = best[: max(round(SHORTLIST * len(best)), 1)]
    if not changed:
        return int(best[0])
    odd = np.max([_cut(plan, each, outcome) for each in changed], axis=0)[best]
    return int(best[np.maximum(odd, MIDDLE_HALF).argmin()])


def faint_runs(plan: Outcomes, outcome: str, typical: int) -> list[int]:
    """Evenly spread from a mild epidemic to a bad one."""
    ranked = [int(x) for x in np.argsort(plan.peak(outcome), kind="stable") if x != typical]
    at = (np.arange(FAINT_RUNS) + 0.5) / FAINT_RUNS * len(ranked)
    return [ranked[x] for x in np.unique(at.astype(int))] if ranked else []
