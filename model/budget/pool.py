"""Who is left to vaccinate in each age band, if nothing more is done."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from model.ages import Array
from model.region import Region
from model.rollout import doses
from model.rollout.inputs import demand
from model.rollout.inputs.scenario import Scenario
from model.states import FIRST_DOSE, UNVACCINATED


def by_band(by_group: Array) -> Array:
    """The last axis, from groups to age bands."""
    return np.asarray(by_group[..., ::2] + by_group[..., 1::2], float)


def within(region: Region, ages: range) -> Array:
    """[band], the share of its people who are of these ages."""
    people = np.array(region.population_by_age)
    inside = np.add.reduceat(people * np.isin(np.arange(len(people)), ages), region.age_bands)
    return np.asarray(inside / region.regroup(region.age_bands).clip(1))


@dataclass(frozen=True, eq=False)
class Pool:
    scenario: Scenario
    eligible: Array  # [band], old enough for a dose
    unvaccinated: Array  # [day, band], as it starts; the last row is after the last day
    spare_doses: float  # that the supply has left by the last day

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        region, schedule = scenario.place, doses.schedule(scenario)
        everyone = demand.accepting(region, np.ones(len(region.groups)), scenario.minimum_age)
        already = schedule.headcount[0, :, UNVACCINATED + 1 :].sum(axis=1)
        had = np.vstack([already, schedule.moves[:, :, FIRST_DOSE]]).cumsum(axis=0)
        given = schedule.first_doses.sum() + schedule.second_doses.sum()
        spare = max(schedule.delivered.sum() * (1 - scenario.wastage) - given, 0)
        return cls(
            scenario, by_band(everyone.astype(float)), by_band((everyone - had).clip(0)), spare
        )

    def room(self, most_coverage: float) -> Array:
        """[band], the people who would never come, as far as the highest coverage allows."""
        return (self.unvaccinated[-1] - (1 - most_coverage) * self.eligible).clip(0)

    def usual_room(self, most_coverage: float) -> Array:
        """The same at the disease's own coverage, which is about where turnouts were measured."""
        region = self.scenario.place
        usual = demand.accepting(region, demand.stated_coverage(region), self.scenario.minimum_age)
        return (most_coverage * self.eligible - by_band(usual.astype(float))).clip(1)
