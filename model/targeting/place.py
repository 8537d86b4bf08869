"""What is known about a place. Whatever is not known is borrowed from California."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from model.errors import InputError
from model.targeting.areas import Area, covering
from model.targeting.illness import Illness
from model.targeting.terms import (
    AGES,
    FIRST_AGES,
    GROUPS,
    NAMED_GROUPS,
    SEXES,
    Array,
    california,
    ratio,
)

RAKING_ROUNDS = 50


class Ratios(NamedTuple):
    """Hazard ratios that replace the place's own, where they are not None."""

    area: tuple[float, ...] | None = None
    age: tuple[float, ...] | None = None
    sex: tuple[float, ...] | None = None
    race: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Place:
    """With no arguments, California."""

    name: str = "California"
    by_age: tuple[int, ...] | None = None  # single years, as in a Region
    areas: tuple[Area, ...] = ()
    groups: tuple[tuple[str, int], ...] = ()
    past_deaths: int | None = None
    past_days: int = 329
    fitted: Ratios = Ratios()  # noqa: RUF009 (a tuple)
    illness: Illness | None = None  # None: COVID-19 as in 2020

    def __post_init__(self) -> None:
        if self.areas and self.is_california:
            message = "California has its own areas. Choose another region to give sub-areas."
            raise InputError({"areas": message})

    @property
    def is_california(self) -> bool:
        return self.by_age is None

    @cached_property
    def population(self) -> int:
        return sum(self.by_age or (area.people for area in self.all_areas))

    @cached_property
    def all_areas(self) -> tuple[Area, ...]:
        if self.is_california:
            return tuple(
                Area(name, people, hazard_ratio, *(x / 100 for x in percents))
                for name, people, hazard_ratio, *percents in california()["areas"]
            )
        if not self.areas:
            return (Area(self.name, self.population),)
        return covering(self.areas, self.population)

    @cached_property
    def demography(self) -> Array:
        """People by [age, sex, race], were the mix at each age California's."""
        table = np.array(california()["thousands"], float)
        if self.by_age is None:
            return table * (self.population / table.sum())
        decades = np.add.reduceat(self.by_age, FIRST_AGES)
        return table * (decades / table.sum(axis=(1, 2)))[:, None, None]

    @cached_property
    def people(self) -> Array:
        """[area, age, sex, race], raked to the areas' races and the whole place's ages."""
        whole, areas = self.demography, self.all_areas
        usual = whole.sum(axis=(0, 1)) / self.population
        by_race = np.array([np.multiply(x.people, x.race_shares or usual) for x in areas])
        # Only in California is the mix of races at each age known, rather than a first guess.
        free = () if self.is_california else (-1,)
        people = np.tile(whole, (len(areas), 1, 1, 1))
        for _ in range(RAKING_ROUNDS):
            people *= ratio(by_race, people.sum(axis=(1, 2)))[:, None, None, :]
            people *= ratio(
                whole.sum(axis=free, keepdims=True), people.sum(axis=(0, *free), keepdims=True)
            )
        return people

    @property
    def unvaccinated(self) -> Array:
        """As `people`: those whom a dose can still go to."""
        left = self.illness.unvaccinated if self.illness else np.ones(len(AGES))
        return self.people * np.reshape(left, (-1, 1, 1))

    @cached_property
    def reachable(self) -> int:
        return round(float(self.unvaccinated.sum()))

    @property
    def horizon_days(self) -> int:
        return self.illness.days if self.illness else int(california()["vaccine"]["horizon_days"])

    def usual_ratios(self, factor: str) -> Sequence[float]:
        """By age, sex or race. Of another disease, only the first is known."""
        published: Sequence[float] = california()["hazard_ratios"][factor]
        if self.illness is None:
            return published
        return self.illness.hazard if factor == "age" else [1] * len(published)

    def relative_hazard(self) -> Array:
        """[area, age, sex, race]"""
        fitted = self.fitted
        return np.einsum(
            "r,a,s,e->rase",
            np.array(fitted.area or [area.hazard_ratio or 1 for area in self.all_areas], float),
            *(getattr(fitted, key) or self.usual_ratios(key) for key in ("age", "sex", "race")),
        )

    @cached_property
    def deaths_a_day(self) -> float:
        if self.past_deaths is not None:
            return self.past_deaths / self.past_days
        if self.illness:
            return self.illness.deaths / self.illness.days
        # California's death rate at each age, applied to this place's ages.
        state = Place()
        deaths = (state.people * state.relative_hazard()).sum(axis=(0, 2, 3))
        deaths *= california()["past_deaths"] / california()["past_days"] / deaths.sum()
        rates = deaths / state.demography.sum(axis=(1, 2))
        return float(rates @ self.demography.sum(axis=(1, 2)))

    @cached_property
    def membership(self) -> Array:
        """The chance of being in each group, as [age, sex, group]."""
        people, sizes = self.demography.sum(axis=2), dict(self.groups)
        state = Place().demography.sum(axis=2)
        chances = np.zeros((len(AGES), len(SEXES), len(GROUPS)))
        for at, key in enumerate(NAMED_GROUPS, 1):
            chance = _chance_in_california(key, state) * (people > 0)
            if sizes.get(key) and not chance.any():
                raise InputError({"groups": f"{GROUPS[key]}: nobody here is of their age."})
            chances[..., at] = chance
            if key in sizes:
                chances[..., at] *= ratio(sizes[key], (chance * people).sum())
        taken = chances.sum(axis=2)
        if taken.max() > 1:
            age, sex = np.unravel_index(taken.argmax(), taken.shape)
            most = max(sizes, key=lambda key: chances[age, sex, list(GROUPS).index(key)])
            message = (
                f"{GROUPS[most]}: with {sizes[most]:,}, the groups would hold "
                f"{taken.max():,.0%} of the {('women', 'men')[sex]} aged {AGES[age]}. "
                "Count only residents, and each of them in one group."
            )
            raise InputError({"groups": message})
        chances[..., 0] = 1 - taken
        return chances

    def group_sizes(self) -> dict[str, float]:
        sizes = np.einsum("ase,asj->j", self.demography, self.membership)
        return dict(zip(GROUPS, sizes.tolist(), strict=True))


def _chance_in_california(key: str, people: Array) -> Array:
    """[age, sex], as `people` is."""
    group = california()["groups"][key]
    members = group["people"] * np.divide(group["age_percent"], sum(group["age_percent"]))
    if "female_percent" not in group:
        return np.outer(members / people.sum(axis=1), [1, 1])
    female = group["female_percent"] / 100
    return np.outer(members, [female, 1 - female]) / people
