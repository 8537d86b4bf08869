"""A ranking beside the region's plan: each area's admissions, people left, and worth of a dose."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from model.ages import Array, by_year
from model.areas import priors
from model.areas.ranking import SLACK, Ranking, how_many
from model.region import Region
from model.rollout.doses import scheduling, vaccine
from model.rollout.engines.direct import expected
from model.rollout.results.result import Result
from model.states import UNVACCINATED
from model.summary import Interval


class Level(NamedTuple):
    """What the region's plan says of the whole, from its decision date."""

    population: int
    admissions: Interval
    coverage: Array  # [priors.FIRST_AGES], on that date
    prevented: Array  # [the same, run]: admissions that one more person vaccinated then is spared


def _by_age_group(by_band: Array, region: Region) -> Array:
    """Totals by band, along the first axis, as totals by `priors.FIRST_AGES`."""
    people = np.array(region.population_by_age) + 1e-9
    share = people / by_year(np.add.reduceat(people, region.age_bands), region.age_bands)
    yearly = (by_year(by_band, region.age_bands).T * share).T
    return np.asarray(np.add.reduceat(yearly, priors.FIRST_AGES))


def level_of(plan: Result, admissions: Interval) -> Level:
    """`admissions` is passed in, so that it is the figure that other pages show."""
    scenario, region = plan.scenario, plan.scenario.place
    day, bands = region.decision_date, len(region.age_bands)
    left = plan.schedule.headcount[scenario.day_of(day), :, UNVACCINATED].reshape(bands, 2).sum(1)
    # One in twenty of those left is vaccinated at once, at the plan's own risk of infection.
    few = [
        {"group": group.band_name, "date": day, "people": max(int(people) // 20, 1)}
        for group, people in zip(region.groups[::2], left, strict=True)
    ]
    probe = scenario.replace(
        **{"uptake": 0, "uptake_by_group": None, "extra_doses": few, "rollout_date": day},
        **{"supply": "weekly", "weekly_doses": region.population, "max_daily_doses": None},
    )
    given, effects = scheduling.schedule(probe), vaccine.effects(probe)
    without, vaccinated = (
        expected(probe, each, effects, plan.plan.exposure, day)["admissions"]
        for each in (scheduling.without_plan(probe), given)
    )
    doses = _by_age_group(given.first_doses.sum(axis=0).reshape(bands, 2).sum(axis=1), region)
    spared = _by_age_group((without - vaccinated).reshape(bands, 2, -1).sum(axis=1), region)
    people = np.maximum(region.regroup(priors.FIRST_AGES), 1)
    return Level(
        region.population,
        admissions,
        np.clip(1 - _by_age_group(left, region) / people, 0, 1),
        np.maximum(spared, 0) / np.maximum(doses, 1e-9)[:, None],
    )


@dataclass(frozen=True, eq=False)
class Season:
    """Every array follows `ranking.areas`."""

    ranking: Ranking
    level: Level

    @property
    def covered(self) -> float:
        """The areas' people, over the region's."""
        return float(self.ranking.people.sum() / self.level.population)

    @property
    def adds_up(self) -> bool:
        return abs(self.covered - 1) <= SLACK

    @cached_property
    def admissions(self) -> Array:
        """In a middling season. Areas that hold only part of the region get only that part."""
        share = self.ranking.risk * self.ranking.people / self.ranking.people.sum()
        return share * self.level.admissions.median * (1 if self.adds_up else min(self.covered, 1))

    @cached_property
    def rate(self) -> Array:
        """For each resident, in a middling season."""
        return self.ranking.risk * self.level.admissions.median / self.level.population

    @cached_property
    def coverage(self) -> Array:
        """Its own. Failing that, the other areas' mean, or else the region's at its ages."""
        own = priors.column(self.ranking.areas, "coverage")
        if np.isnan(own).all():
            return np.asarray(self.ranking.age_shares @ self.level.coverage)
        return priors.filled(own, self.ranking.people)

    @cached_property
    def left(self) -> Array:
        return self.ranking.people * (1 - self.coverage)

    @cached_property
    def _reached(self) -> Array:
        """[area, age group]: who is left there, weighted by the place's risk."""
        ages = self.ranking.age_shares * (1 - self.level.coverage) + 1e-12
        return np.asarray(ages / ages.sum(axis=1)[:, None] * self.ranking.place_risk[:, None])

    @cached_property
    def worth(self) -> Array:
        """Admissions that one more person vaccinated is spared, in a middling season."""
        return np.asarray(self._reached @ np.median(self.level.prevented, axis=1))

    def gain(self, share: float) -> float | None:
        """A dose's worth in the top areas, over that of one spread by people. None if no worth."""
        people, count = self.ranking.people, how_many(self.ranking.people, share)
        even = np.average(self.worth, weights=people)
        top = np.average(self.worth[:count], weights=people[:count])
        return float(top / even) if even > 1e-9 else None
