"""The states from which runs start."""

import numpy as np
from numpy.typing import NDArray

from model.region import Region
from model.states import (
    COMPARTMENTS,
    DEAD,
    EXPOSED,
    HOSPITALISED,
    RECOVERED,
    SUSCEPTIBLE,
    UNVACCINATED,
    VACCINE_STATES,
)


def first_day_people(
    region: Region, infections: float = 1, immunity: float = 1
) -> NDArray[np.int64]:
    """The region's [group, compartment] table, scaled; the susceptible make up the difference."""
    return scaled_people(region.first_day_table(), infections, immunity)


def scaled_people(
    before: NDArray[np.int64], infections: float, immunity: float
) -> NDArray[np.int64]:
    """The same for any array whose last axis is the compartment."""
    people, infected = before.copy(), slice(EXPOSED, HOSPITALISED + 1)
    people[..., infected] = np.round(people[..., infected] * infections)
    people[..., RECOVERED] = np.round(people[..., RECOVERED] * immunity)
    people[..., SUSCEPTIBLE] -= (people - before).sum(axis=-1)
    return people


def starting_states(
    region: Region, infections: float = 1, immunity: float = 1
) -> NDArray[np.int64]:
    """[state, group, vaccine state, compartment]: a fit's sample, or else the one first day.

    Those already vaccinated are taken from the living pro rata, whatever their infection history.
    """
    if region.fitted:
        return scaled_people(region.fitted_people(), infections, immunity)
    left, headcount = first_day_people(region, infections, immunity), region.first_day_headcount()
    people = np.zeros((len(left), VACCINE_STATES, COMPARTMENTS), np.int64)
    for state in range(UNVACCINATED + 1, VACCINE_STATES):
        if headcount[:, state].any():
            people[:, state, :DEAD] = _taken(headcount[:, state], left[:, :DEAD])
            left -= people[:, state]
    people[:, UNVACCINATED] = left
    return people[None]


def _taken(count: NDArray[np.int64], people: NDArray[np.int64]) -> NDArray[np.int64]:
    """`count` of each row's people, pro rata. Integer sums keep each cell within its own."""
    total = np.maximum(people.sum(axis=1, keepdims=True), 1)
    running = (people.cumsum(axis=1) * count[:, None] + total // 2) // total
    return np.diff(running, axis=1, prepend=0)
