"""A strategy as a list that a planner can work down."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from model.targeting.running import RunningTotals
from model.targeting.strategies import Ranking
from model.targeting.terms import AGES, OUTCOMES, Array

RUNS = 20


class Tier(NamedTuple):
    """One tier, or a run of them from `first` to `last`, counted from 1."""

    first: int
    last: int
    members: list[str]
    start: float  # people ahead of it
    end: float
    averted: dict[str, float]  # if all of it is vaccinated


def list_tiers(
    ranking: Ranking, gains: RunningTotals, ages: Callable[[float], Array]
) -> list[Tier]:
    """Every tier; or, when there is one for every cell, runs of about equal head count.

    `ages` gives the people vaccinated at each age, for a supply.
    """
    ends = ranking.ends
    lasts = np.arange(len(ends))
    if "condition" in ranking.sets.axes and len(ends) > RUNS + 2:
        between = np.searchsorted(ends, np.linspace(ends[0], ends[-2], RUNS + 1))
        lasts = np.unique([*between, len(ends) - 1])
    edges = np.append(0, ends[lasts]).tolist()
    averted = np.diff([gains.at(edge)[: len(OUTCOMES)] for edge in edges], axis=0).tolist()
    every = ranking.members(0, len(ends)) if len(lasts) == len(ends) else None
    tiers, first = [], 0
    for last, start, end, gain in zip(lasts.tolist(), edges, edges[1:], averted, strict=False):
        if first == last:
            members = every[first] if every else ranking.members(first, first + 1)[0]
        else:
            members = [_mix_of_ages(ages(end) - ages(start))]
        gained = dict(zip(OUTCOMES, gain, strict=True))
        tiers.append(Tier(first + 1, last + 1, members, start, end, gained))
        first = last + 1
    return tiers


def _mix_of_ages(people: Array) -> str:
    shares = people / people.sum()
    largest = [at for at in np.argsort(-shares)[:3] if shares[at] >= 0.05]
    return "Mixed: " + ", ".join(f"{shares[at]:.0%} aged {AGES[at]}" for at in largest)
