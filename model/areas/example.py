"""The example counties' invented neighbourhoods: a poor old centre, and a coast for the retired."""

from functools import lru_cache
from itertools import product

import numpy as np

from model.ages import Array
from model.areas import priors
from model.areas.inputs import Area, Areas
from model.region import Region, apportion

_FIRST = ("Alder", "Brook", "Cedar", "Elm", "Fox", "Heron", "Mill", "Oak", "Stone", "Willow")
_SECOND = ("Bend", "Cross", "Field", "Heights", "Park", "Vale")
COUNT = len(_FIRST) * len(_SECOND)
CODES = tuple(f"A{at + 1:02d}" for at in range(COUNT))
_SEED = 7
_RATE = 0.0012  # admissions for each resident in the invented past season


def centres() -> Array:
    """[area, (x, y)] within the unit circle, closer together in the middle."""
    at = np.arange(COUNT) + 0.5
    turn = at * np.pi * (3 - np.sqrt(5))
    spiral = (at / COUNT)[:, None] ** 0.7 * np.column_stack([np.cos(turn), np.sin(turn)])
    return np.asarray(0.92 * spiral + np.random.default_rng(_SEED).normal(0, 0.025, (COUNT, 2)))


@lru_cache(maxsize=8)
def _invented(population: int, share_65_plus: float, old_over_young: float) -> Areas:
    random, (x, y) = np.random.default_rng(_SEED), centres().T

    def near(east: float, north: float, reach: float) -> Array:
        return np.asarray(np.exp(-((x - east) ** 2 + (y - north) ** 2) / reach**2))

    def noise(sd: float) -> Array:
        return np.exp(random.normal(0, sd, COUNT))

    people = apportion(population, noise(0.3))
    poor = (0.06 + 0.24 * near(-0.15, -0.1, 0.35) + 0.1 * near(-0.6, 0.6, 0.3)) * noise(0.25)
    old = (1 + 0.7 * near(0.8, 0.1, 0.4)) * noise(0.12)
    old *= share_65_plus / np.average(old, weights=people)
    risk = (1 + old * (old_over_young - 1)) * (poor + 0.05) ** 0.45 * noise(0.15)
    counts = random.poisson(_RATE * people * risk / np.average(risk, weights=people))
    names = random.permutation([" ".join(words) for words in product(_FIRST, _SECOND)])
    coverage = (0.42 - 0.45 * poor + 0.5 * old) * noise(0.08)
    rows = (
        Area(
            code=CODES[at],
            name=str(names[at]),
            people=int(people[at]),
            share_65_plus=round(old[at], 3),
            share_poor=round(poor[at], 3),
            coverage=round(coverage[at], 3),
            count=(int(counts[at]),) * 2,
        )
        for at in range(COUNT)
    )
    return Areas(rows=tuple(rows), invented=True, sources=("Invented",))


def invented_areas(region: Region) -> Areas:
    people, rates = region.regroup(priors.FIRST_AGES), priors.age_rates(region)
    younger = np.average(rates[:2], weights=people[:2])
    return _invented(region.population, people[2] / region.population, rates[2] / younger)
