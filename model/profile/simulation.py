"""Run a batch of inputs through the kernel."""

from dataclasses import dataclass

import numpy as np

from model.profile import kernel
from model.profile.inputs import Inputs
from model.profile.parameters import OUTCOMES, Array
from model.profile.scenario import BEFORE


@dataclass(frozen=True)
class Runs:
    """Every array starts with the shape of the batch, which is () for one run."""

    daily: Array  # [..., outcome, day]
    cumulative: Array  # [..., outcome, day]
    doses: Array  # [..., day]: those that count towards the number needed to vaccinate
    top_up_doses: Array
    final_rv: Array  # the reproduction number among those still susceptible on the last day

    @property
    def totals(self) -> Array:
        return self.cumulative[..., -1]


def simulate(inputs: Inputs, *, every_day: bool = True) -> Runs:
    """Without `every_day`, the only days are 0 and the horizon, which is faster."""
    profile, rates = inputs.profile, inputs.rates()
    starts, dosing = zip(*inputs.schedule(), strict=True)
    by_band = [np.asarray(rate)[..., None] * inputs.bands for rate in dosing]
    batch = np.broadcast_shapes(*(x.shape[:-2] for x in rates), *(x.shape[:-1] for x in by_band))

    def packed(arrays: list[Array], *shape: int) -> Array:
        whole = [np.broadcast_to(x, (*batch, *shape)).reshape(-1, *shape) for x in arrays]
        return np.ascontiguousarray(np.stack(whole, axis=1))

    days = np.arange(0.0, profile.horizon_days + 1, 1 if every_day else profile.horizon_days)
    stops = np.union1d(days, starts)
    people = np.array(profile.place.people, float)
    daily, totals, states = kernel.integrate(
        people,
        profile.initial_infections * (people > 0) / np.count_nonzero(people),
        stops,
        np.searchsorted(starts, stops, side="right") - 1.0,
        packed(list(rates), 2, kernel.BANDS).reshape(-1, len(rates) * kernel.CELLS),
        packed(by_band, kernel.BANDS),
        inputs.waning_rate,
    )
    reported = np.searchsorted(stops, days)
    daily, totals = (x[..., reported].reshape(*batch, -1, len(days)) for x in (daily, totals))
    given = totals[..., len(OUTCOMES), :]
    doses = np.broadcast_to(given[..., :1], given.shape) if profile.programme == BEFORE else given
    alive = states[:, : kernel.TOTALS]
    susceptible = alive[:, : kernel.CELLS] / alive.sum(axis=1, keepdims=True)
    return Runs(
        # Long after an epidemic, a flow may be a rounding error below zero.
        np.maximum(daily[..., : len(OUTCOMES), :], 0),
        totals[..., : len(OUTCOMES), :],
        doses,
        given[..., -1] - doses[..., -1],
        rates.reproduction_number(susceptible.reshape(*batch, 2, kernel.BANDS)),
    )
