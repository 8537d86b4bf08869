"""The case for a season's whole campaign: what it costs, and the care and work that it saves."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.ages import Array
from model.budget.menu import Menu
from model.budget.offers import OLDER
from model.budget.pool import within
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner
from model.states import FIRST_DOSE
from model.summary import Interval

CASE_AGES = {
    "case_0_4": range(5),
    "case_5_17": range(5, 18),
    "case_18_64": range(18, 65),
    "case_65_plus": OLDER,
}


def case_costs(region: Region, prices: Mapping[str, Any]) -> Array:
    """[band], of an illness that is seen by a clinician."""
    return np.sum([within(region, ages) * prices[key] for key, ages in CASE_AGES.items()], axis=0)


@dataclass(frozen=True, eq=False)
class Case:
    """Against no vaccine at all. Arrays by group count direct protection alone."""

    region: Region
    doses: Array  # [group]
    cost: Array  # [group], of the vaccine and of giving it, whoever pays
    saved_directly: Array  # [group, run], medical costs
    life_years: Array  # [group, run]
    work_days_directly: Array  # [run]
    saved: Array  # [run], with slower spread
    work_days: Array  # [run], with slower spread

    def for_a_life_year(self, groups: slice = slice(None)) -> Interval | None:
        """The cost less the medical costs saved. None unless every run gains some."""
        years = self.life_years[groups].sum(axis=0)
        net = self.cost[groups].sum() - self.saved_directly[groups].sum(axis=0)
        return Interval.of(net / years) if (years > 0).all() else None

    @property
    def bands(self) -> dict[str, slice]:
        """The groups of each age band that has doses."""
        every = {g.band_name: slice(2 * g.band, 2 * g.band + 2) for g in self.region.groups}
        return {name: groups for name, groups in every.items() if self.doses[groups].any()}

    def to_dict(self) -> dict[str, Any]:
        def part(groups: slice) -> dict[str, Any]:
            ratio = self.for_a_life_year(groups)
            return {
                "doses": int(self.doses[groups].sum()),
                "cost": round(float(self.cost[groups].sum())),
                "medical_costs_saved_directly": _range(self.saved_directly[groups].sum(axis=0)),
                "life_years_gained_directly": _range(self.life_years[groups].sum(axis=0)),
                "net_cost_per_life_year": ratio and ratio.to_dict(),
            }

        return part(slice(None)) | {
            "medical_costs_saved": _range(self.saved),
            "work_days_saved": _range(self.work_days),
            "work_days_saved_directly": _range(self.work_days_directly),
            "by_age": {name: part(groups) for name, groups in self.bands.items()},
        }


def _range(runs: Array) -> dict[str, float]:
    return Interval.of(runs).to_dict()


def case(scenario: Scenario, menu: Menu, run: Runner) -> Case:
    [result] = run([scenario.replace(compare_with="no_vaccine")], expected=True)
    region, prices, replay = scenario.place, menu.prices, result.replay
    older = np.repeat(within(region, OLDER), 2)
    price = older * prices["vaccine_65_plus"] + (1 - older) * prices["vaccine"]
    doses = result.schedule.moves[:, :, FIRST_DOSE].sum(axis=0)
    doses = doses + result.schedule.headcount[0, :, 1:].sum(axis=1)
    # The model counts confirmed admissions, and the untested cost as much.
    stay = prices["admission"] / region.document.severity.confirmed_share
    illness = prices["seen_share"] * np.repeat(case_costs(region, prices), 2)[:, None]
    direct = {name: replay.without[name] - replay.with_plan[name] for name in replay.without}
    stays, ill = (
        result.baseline.total(name) - result.plan.total(name)
        for name in ("admissions", "illnesses")
    )
    # Slower spread spares each age in proportion to its illnesses.
    ages = replay.without["illnesses"] / replay.without["illnesses"].sum(axis=0).clip(1e-9)
    spared = direct["illnesses"] + ages * (ill - direct["illnesses"].sum(axis=0))
    return Case(
        region,
        doses,
        cost=doses * (price + prices["giving_a_dose"]),
        saved_directly=stay * direct["admissions"] + illness * direct["illnesses"],
        life_years=direct["life_years_lost"],
        work_days_directly=prices["work_days"] * direct["illnesses"].sum(axis=0),
        saved=stay * stays + (illness * spared).sum(axis=0),
        work_days=prices["work_days"] * ill,
    )
