"""The dose schedule: how many people of each group change vaccine state on each day.

It is in whole people and is the same in every run. The kernel picks who they are.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.data import read_toml
from model.region import apportion
from model.rollout.doses.allocation import Rules, allocate
from model.rollout.inputs import demand, usual
from model.rollout.inputs.priority import groups_named, phases_of
from model.rollout.inputs.scenario import Scenario
from model.states import FIRST_DOSE, SECOND_DOSE

Counts = NDArray[np.int64]


class Schedule(NamedTuple):
    moves: NDArray[np.int32]  # [day, group, move]
    headcount: NDArray[np.int32]  # [day, group, vaccine state] as the day starts, dead included
    delivered: Counts  # [day]
    # [day, group, (first, second)]: the doses in `moves` that the region records, not the plan's
    outside: NDArray[np.int32] | None = None
    unmet: int = 0  # people who would have had a first dose by the last day, had there been one

    @property
    def first_doses(self) -> NDArray[np.int32]:
        """[day, group], the plan's own."""
        every = self.moves[:, :, FIRST_DOSE]
        return every if self.outside is None else every - self.outside[:, :, 0]

    @property
    def second_doses(self) -> NDArray[np.int32]:
        """[day, group], the plan's own, with those it gives to people who were owed one."""
        every = self.moves[:, :, SECOND_DOSE]
        return every if self.outside is None else every - self.outside[:, :, 1]

    @property
    def first_dose_day(self) -> int:
        """The day on which the plan first gives a dose, or the number of days if it never does."""
        given = (self.first_doses | self.second_doses).any(axis=1)
        return int(given.argmax()) if given.any() else len(self.moves)


def coverage(scenario: Scenario) -> dict[str, float]:
    """By group, the share of those old enough who accept a dose."""
    region = scenario.place
    names = (group.name for group in region.groups)
    shares = usual.coverage(region, scenario.uptake).tolist()
    return dict(zip(names, shares, strict=True)) | (scenario.uptake_by_group or {})


def willing_people(scenario: Scenario) -> Counts:
    """By group. Those who are already vaccinated are among them."""
    shares = np.array(list(coverage(scenario).values()))
    return demand.accepting(scenario.place, shares, scenario.minimum_age)


def living_people(scenario: Scenario) -> Counts:
    """Those alive on the first day, by group."""
    return demand.living(scenario.place)


def _arrivals(scenario: Scenario, to_come: Counts, shift: int) -> Counts:
    """[day, group], those of a season's people still to come who have come so far."""
    arrived = demand.still_to_come(scenario.place, scenario.days, shift)
    return np.round(np.outer(arrived, to_come)).astype(np.int64)


def _extra(scenario: Scenario, others: Counts) -> Counts:
    """[day, group], the extra people who have come so far, of the `others` who never would."""
    region, day = scenario.place, np.arange(scenario.days)
    so_far = np.zeros((scenario.days, len(others)))
    for row in scenario.extra_doses or ():
        members = [2 * g.band + (not g.high_risk) for g in groups_named(row.group, region)]
        done = np.clip((day + 1 - scenario.day_of(row.date)) / row.days, 0, 1)
        so_far[:, members] += np.outer(done, apportion(row.people, others[members]))
    return np.minimum(np.round(so_far).astype(np.int64), others)


def _received(scenario: Scenario) -> Counts:
    """[day], the doses that have arrived for the plan so far."""
    region = scenario.place
    if scenario.supply_share is not None:
        wanted = demand.accepting(region, usual.usual_coverage(region))
        outside = usual.doses_before(region, scenario.days, region.decision_date)
        to_come = np.maximum(
            wanted - usual.already_vaccinated(region) - outside[:, :, 0].sum(axis=0), 0
        )
        firsts = _arrivals(scenario, to_come, shift=0).sum(axis=1)
        course = 1 + (scenario.dose_policy != "single_dose") * scenario.second_dose_return
        return np.round(firsts * course * scenario.supply_share).astype(np.int64)
    if scenario.supply == "weekly":
        days_in = np.arange(1, scenario.days + 1) - scenario.day_of(scenario.rollout_date)
        return np.maximum(days_in, 0) * scenario.weekly_doses // 7
    arriving = np.zeros(scenario.days, np.int64)
    for delivery in region.deliveries:
        if region.start_date <= delivery.date <= scenario.end_date:
            arriving[scenario.day_of(delivery.date)] += delivery.doses
    used = sum(r.first + r.second for r in region.doses_given if r.date < region.decision_date)
    if region.is_seasonal and not region.doses_given:
        # The usual doses so far came out of the deliveries so far, as far as those went.
        days = min(scenario.day_of(region.decision_date), scenario.days)
        used = int(
            min(usual.doses_before(region, days, region.decision_date).sum(), arriving[:days].sum())
        )
    return np.maximum(arriving.cumsum() - used, 0)


def schedule(scenario: Scenario) -> Schedule:
    return _schedule(scenario, _received(scenario), scenario.place.decision_date)


def without_plan(scenario: Scenario, before: date | None = None) -> Schedule:
    """Only the doses given before a day: by default, the region's decision date.

    They are those that it records, or else a seasonal disease's usual ones.
    """
    nothing = np.zeros(scenario.days, np.int64)
    return _schedule(scenario, nothing, before or scenario.place.decision_date)


def _schedule(scenario: Scenario, received: Counts, recorded_before: date) -> Schedule:
    region = scenario.place
    usable = received - np.round(received * scenario.wastage).astype(np.int64)
    usable[: scenario.day_of(scenario.rollout_date)] = 0
    returning = 0.0 if scenario.dose_policy == "single_dose" else scenario.second_dose_return
    reserve = returning if scenario.dose_policy == "two_dose" else 0.0
    phases = phases_of(scenario.priority, region)
    phase_of = {name: number for number, phase in enumerate(phases) for name in phase.groups}
    wait = read_toml("vaccine.toml")["days_to_protection"]
    rules = Rules(
        usable=usable,
        reserve=reserve,
        daily_limit=2**40 if scenario.max_daily_doses is None else scenario.max_daily_doses,
        phase_of=np.array([phase_of[group.name] for group in region.groups]),
        opens=np.array([scenario.day_of(p.earliest_date or region.start_date) for p in phases]),
        return_share=returning,
        protection_rate=1 / wait,
        due_rate=1 / (scenario.days_between_doses - wait),
        waning_rate=1 / (scenario.vaccine_waning_days or np.inf),
        wait=wait if scenario.dose_timing == "fixed" else 0,
        gap=scenario.days_between_doses,
    )
    people, vaccinated = region.first_day_headcount(), usual.already_vaccinated(region)
    willing = np.maximum(willing_people(scenario) - vaccinated, 0)
    outside = usual.doses_before(region, scenario.days, recorded_before).copy()
    given = outside[:, :, 0].sum(axis=0)
    to_come = np.maximum(willing - given, 0)
    asked = np.broadcast_to(willing, (scenario.days, len(willing)))
    if region.is_seasonal:
        asked = _arrivals(scenario, to_come, scenario.campaign_shift_days)
    if scenario.extra_doses:
        eligible = demand.accepting(region, np.ones(len(people)), scenario.minimum_age)
        extra = _extra(scenario, np.maximum(eligible - vaccinated - given - to_come, 0))
        asked, willing = np.minimum(asked, to_come) + extra, given + to_come + extra[-1]
    any_earlier = bool(vaccinated.any() or outside.any())
    moves, headcount = allocate(rules, people, willing, asked.copy(), outside, any_earlier)
    planned = moves[:, :, FIRST_DOSE].sum(axis=0) - outside[:, :, 0].sum(axis=0)
    unmet = int(np.minimum(willing, asked[-1] - planned).sum())  # `willing` is now those left
    return Schedule(moves, headcount, np.diff(received, prepend=0), outside, unmet)
