"""The dose schedule: how many people of each group change vaccine state on each day.

It is in whole people and is the same in every run. The kernel picks who they are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.compiling import kernel
from model.data import read_toml
from model.rollout.priority import phases_of
from model.rollout.scenario import Scenario
from model.rollout.states import (
    BOOSTED,
    DEAD,
    FIRST_DOSE,
    FIRST_ONLY,
    FIRST_PENDING,
    FIRST_RETURNING,
    FIRST_WANES,
    FULL,
    FULL_WANES,
    MOVES,
    SECOND_DOSE,
    SECOND_PENDING,
    UNVACCINATED,
    VACCINE_STATES,
    WILL_NOT_RETURN,
    WILL_RETURN,
)

Counts = NDArray[np.int64]


class Schedule(NamedTuple):
    moves: NDArray[np.int32]  # [day, group, move]
    headcount: NDArray[np.int32]  # [day, group, vaccine state] as the day starts, dead included
    delivered: Counts  # [day]

    @property
    def first_doses(self) -> NDArray[np.int32]:
        return self.moves[:, :, FIRST_DOSE]

    @property
    def second_doses(self) -> NDArray[np.int32]:
        return self.moves[:, :, SECOND_DOSE]

    @property
    def first_dose_day(self) -> int:
        """The day of the first dose, or the number of days if there is none."""
        given = self.first_doses.any(axis=1)
        return int(given.argmax()) if given.any() else len(self.moves)


class _Rules(NamedTuple):
    usable: Counts  # [day], doses received so far, less wastage
    first_allowed: Counts  # [day], the most first doses so far
    daily_limit: int
    phase_of: Counts  # [group]
    opens: Counts  # [phase], its first day
    return_share: float
    protection_rate: float
    due_rate: float
    waning_rate: float


def living_people(scenario: Scenario) -> Counts:
    """Those alive on the first day, by group."""
    return np.asarray(scenario.place.first_day_table()[:, :DEAD].sum(axis=1))


def willing_people(scenario: Scenario) -> Counts:
    region, uptake = scenario.place, scenario.uptake_by_group or {}
    shares = []
    for group in region.groups:
        ages = region.population_by_age[group.ages.start : group.ages.stop]
        old_enough = sum(ages[max(scenario.minimum_age - group.ages.start, 0) :])
        shares.append(uptake.get(group.name, scenario.uptake) * old_enough / max(sum(ages), 1))
    return np.round(living_people(scenario) * shares).astype(np.int64)


def schedule(scenario: Scenario) -> Schedule:
    region = scenario.place
    days_in = np.maximum(
        np.arange(1, scenario.days + 1) - scenario.day_of(scenario.rollout_date), 0
    )
    received = days_in * scenario.weekly_doses // 7
    usable = received - np.round(received * scenario.wastage).astype(np.int64)
    returning = 0.0 if scenario.dose_policy == "single_dose" else scenario.second_dose_return
    reserve = returning if scenario.dose_policy == "two_dose" else 0.0
    phases = phases_of(scenario.priority, region)
    phase_of = {name: number for number, phase in enumerate(phases) for name in phase.groups}
    wait = read_toml("vaccine.toml")["days_to_protection"]
    rules = _Rules(
        usable=usable,
        first_allowed=(usable / (1 + reserve)).astype(np.int64),
        daily_limit=2**40 if scenario.max_daily_doses is None else scenario.max_daily_doses,
        phase_of=np.array([phase_of[group.name] for group in region.groups]),
        opens=np.array([scenario.day_of(p.earliest_date or region.start_date) for p in phases]),
        return_share=returning,
        protection_rate=1 / wait,
        due_rate=1 / (scenario.days_between_doses - wait),
        waning_rate=1 / (scenario.vaccine_waning_days or np.inf),
    )
    people = region.first_day_table().sum(axis=1)
    moves, headcount = _allocate(rules, people, willing_people(scenario))
    return Schedule(moves, headcount, np.diff(received, prepend=0))


@kernel()
def _share_out(doses: int, waiting: Counts, day: int, given: NDArray[np.int32]) -> int:
    """Add to `given` in proportion to `waiting`, and return the doses used."""
    total = waiting.sum()
    doses = min(doses, total)
    if doses > 0:
        # The rounding offset moves each day by the golden ratio, so no group is favoured.
        running = int((day * 0.6180339887498949) % 1 * total)
        for group in range(len(waiting)):
            running += doses * waiting[group]
            given[group] += running // total
            running %= total
    return max(doses, 0)


@kernel()
def _whole(expected: float, carried: NDArray[np.float64], at: int) -> int:
    """Round a flow down and carry the fraction to tomorrow, so that small groups move too."""
    carried[at] += expected
    people = int(carried[at])
    carried[at] -= people
    return people


@kernel("rollout/states.py")
def _allocate(
    rules: _Rules, people: Counts, willing: Counts
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    days, groups = len(rules.usable), len(people)
    moves = np.zeros((days, groups, len(MOVES)), np.int32)
    headcount = np.zeros((days + 1, groups, VACCINE_STATES), np.int32)
    carried = np.full((groups, len(MOVES)), 0.5)
    due, waiting = np.zeros(groups, np.int64), np.zeros(groups, np.int64)
    for group in range(groups):
        headcount[0, group, UNVACCINATED] = people[group]
    given = first_given = 0
    for day in range(days):
        for group in range(groups):
            now, move, carry = headcount[day, group], moves[day, group], carried[group]
            move[FULL_WANES] = _whole(now[FULL] * rules.waning_rate, carry, FULL_WANES)
            move[FIRST_WANES] = _whole(now[FIRST_ONLY] * rules.waning_rate, carry, FIRST_WANES)
            move[BOOSTED] = _whole(now[SECOND_PENDING] * rules.protection_rate, carry, BOOSTED)
            protected = _whole(now[FIRST_PENDING] * rules.protection_rate, carry, WILL_NOT_RETURN)
            move[WILL_RETURN] = _whole(protected * rules.return_share, carry, WILL_RETURN)
            move[WILL_NOT_RETURN] = protected - move[WILL_RETURN]
            not_yet_due = now[FIRST_RETURNING] - due[group]
            due[group] += _whole(not_yet_due * rules.due_rate, carry, SECOND_DOSE)

        available = min(rules.usable[day] - given, rules.daily_limit)
        seconds = _share_out(available, due, day, moves[day, :, SECOND_DOSE])
        for_first = min(available - seconds, rules.first_allowed[day] - first_given)
        firsts = 0
        for phase in range(len(rules.opens)):
            if day >= rules.opens[phase]:
                for group in range(groups):
                    waiting[group] = willing[group] if rules.phase_of[group] == phase else 0
                firsts += _share_out(for_first - firsts, waiting, day, moves[day, :, FIRST_DOSE])
        given += firsts + seconds
        first_given += firsts

        for group in range(groups):
            due[group] -= moves[day, group, SECOND_DOSE]
            willing[group] -= moves[day, group, FIRST_DOSE]
            for state in range(VACCINE_STATES):
                headcount[day + 1, group, state] = headcount[day, group, state]
            for index, (source, target) in enumerate(MOVES):
                headcount[day + 1, group, source] -= moves[day, group, index]
                headcount[day + 1, group, target] += moves[day, group, index]
    return moves, headcount
