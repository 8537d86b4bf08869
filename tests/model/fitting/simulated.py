"""Epidemics with a known reproduction number, made without any of the filter's code."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from model.region import Observed
from model.rollout.engines.simulation import Simulation
from model.rollout.epidemic.disease import reproduction_per_unit_rate
from model.rollout.inputs.scenario import Scenario
from model.states import ADMISSIONS, RECOVERED

DAYS = 196
DAY = np.arange(DAYS)
WEEKDAY_EFFECT = np.array([1.2, 1.1, 1.05, 1.05, 1.0, 0.8, 0.8])  # from Monday
# Transmission, as a multiple of the region's. None of these is the filter's own random walk.
COURSES = {
    "level": np.ones(DAYS),
    "waves": 0.97 * np.exp(0.25 * np.sin(2 * np.pi * DAY / 120)),
    "lockdown": np.select([DAY < 50, DAY < 120], [1.15, 0.75], 1.1),
    "variant": 0.85 + 0.6 / (1 + np.exp((110 - DAY) / 10)),
}


class Truth(NamedTuple):
    observed: Observed
    reproduction_number: np.ndarray
    recovered: float


def simulate(region, course, seed, days_each=1, spread=0.1):
    region = region.replace(calendar={})
    simulation = Simulation(Scenario(region=region, runs=1, seed=seed))
    rate = simulation.course.transmission_rate
    rate[:, :DAYS] *= COURSES[course][:, None].astype(np.float32)
    history, plan, numbers = simulation.first_day(), simulation.no_vaccine(), []
    with ThreadPoolExecutor(1) as pool:
        for day in range(DAYS):
            people = history.people[0, :, :, :, 0].sum(axis=1)
            numbers.append(rate[0, day, 0] * reproduction_per_unit_rate(region, people))
            history = simulation.start(history, plan, day + 1, pool, 1)()
    rng = np.random.default_rng(seed)
    reported = history.by_run(1)[:, ADMISSIONS, 0] * rng.gamma(spread**-2, spread**2, DAYS)
    reported *= WEEKDAY_EFFECT[(region.start_date.weekday() + DAY) % 7]
    counts = np.floor(reported + rng.random(DAYS)).astype(int).reshape(-1, days_each).sum(axis=1)
    observed = Observed(
        source="simulated",
        first_date=region.start_date,
        days_each=days_each,
        counts=counts.tolist(),
    )
    return Truth(observed, np.array(numbers), people[:, RECOVERED].sum() / people[:, :-1].sum())


def share_covered(fit, truth):
    curve, true = fit.reproduction_number, truth.reproduction_number
    return float(((np.array(curve.lo) <= true) & (true <= np.array(curve.hi))).mean())
