"""The dose schedule: how many people of each group change vaccine state on each day.

It is in whole people and is the same in every run. The kernel picks who they are.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.compiling import kernel
from model.data import read_toml
from model.rollout import given as recorded
from model.rollout.priority import phases_of
from model.rollout.rounding import share_out, whole
from model.rollout.scenario import Scenario
from model.rollout.states import (
    BOOSTED,
    DEAD,
    EARLIER_WANES,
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
    # [day, group, (first, second)]: the doses in `moves` that the region records, not the plan's
    outside: NDArray[np.int32] | None = None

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


class _Rules(NamedTuple):
    usable: Counts  # [day], doses received so far, less wastage
    reserve: float  # second doses set aside for each first dose
    daily_limit: int
    phase_of: Counts  # [group]
    opens: Counts  # [phase], its first day
    return_share: float
    protection_rate: float
    due_rate: float
    waning_rate: float


class _Earlier(NamedTuple):
    """By group, the people whose only dose so far came from outside the plan."""

    pending: Counts
    protected: Counts
    due: Counts  # of the protected, those who now want a second dose from the plan
    served: Counts  # those who have had one from it, and so left `protected`
    backlog: Counts  # recorded second doses that wait for someone to be protected
    carried: NDArray[np.float64]  # [group, move]


def living_people(scenario: Scenario) -> Counts:
    """Those alive on the first day, by group."""
    return np.asarray(scenario.place.first_day_table()[:, :DEAD].sum(axis=1))


def willing_people(scenario: Scenario) -> Counts:
    """By group. Those who are already vaccinated are among them."""
    region, uptake = scenario.place, scenario.uptake_by_group or {}
    shares = []
    for group in region.groups:
        ages = region.population_by_age[group.ages.start : group.ages.stop]
        old_enough = sum(ages[max(scenario.minimum_age - group.ages.start, 0) :])
        shares.append(uptake.get(group.name, scenario.uptake) * old_enough / max(sum(ages), 1))
    return np.round(living_people(scenario) * shares).astype(np.int64)


def _received(scenario: Scenario) -> Counts:
    """[day], the doses that have arrived for the plan so far."""
    region = scenario.place
    if scenario.supply == "weekly":
        days_in = np.arange(1, scenario.days + 1) - scenario.day_of(scenario.rollout_date)
        return np.maximum(days_in, 0) * scenario.weekly_doses // 7
    arriving = np.zeros(scenario.days, np.int64)
    for delivery in region.deliveries:
        if region.start_date <= delivery.date <= scenario.end_date:
            arriving[scenario.day_of(delivery.date)] += delivery.doses
    used = sum(r.first + r.second for r in region.doses_given if r.date < region.decision_date)
    return np.maximum(arriving.cumsum() - used, 0)


def schedule(scenario: Scenario) -> Schedule:
    return _schedule(scenario, _received(scenario), scenario.place.decision_date)


def without_plan(scenario: Scenario, before: date | None = None) -> Schedule:
    """Only the doses that the region records before a day: by default, its decision date."""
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
    rules = _Rules(
        usable=usable,
        reserve=reserve,
        daily_limit=2**40 if scenario.max_daily_doses is None else scenario.max_daily_doses,
        phase_of=np.array([phase_of[group.name] for group in region.groups]),
        opens=np.array([scenario.day_of(p.earliest_date or region.start_date) for p in phases]),
        return_share=returning,
        protection_rate=1 / wait,
        due_rate=1 / (scenario.days_between_doses - wait),
        waning_rate=1 / (scenario.vaccine_waning_days or np.inf),
    )
    people = region.first_day_headcount()
    vaccinated = people.sum(axis=1) - people[:, UNVACCINATED]
    willing = np.maximum(willing_people(scenario) - vaccinated, 0)
    outside = recorded.by_day(region, scenario.days, recorded_before)
    moves, headcount = _allocate(
        rules, people, willing, outside, bool(vaccinated.any() or outside.any())
    )
    return Schedule(moves, headcount, np.diff(received, prepend=0), outside)


@kernel("rollout/states.py", "rollout/rounding.py")
def _move_earlier(
    rules: _Rules,
    earlier: _Earlier,
    group: int,
    unvaccinated: int,
    outside: NDArray[np.int32],
    move: NDArray[np.int32],
) -> None:
    """Add one group's day outside the plan to `move`, and cut `outside` to what can be given.

    Until the plan's first dose these moves do not depend on the plan, so its history is shared.
    """
    carry = earlier.carried[group]
    earlier.backlog[group] += outside[1]
    outside[0] = min(outside[0], unvaccinated)
    outside[1] = min(earlier.backlog[group], earlier.protected[group])
    earlier.backlog[group] -= outside[1]
    earlier.protected[group] -= outside[1]
    move[EARLIER_WANES] = whole(earlier.protected[group] * rules.waning_rate, carry, EARLIER_WANES)
    earlier.protected[group] -= move[EARLIER_WANES]

    served = earlier.served[group]
    owed = max(round(rules.return_share * (earlier.protected[group] + served)) - served, 0)
    due = min(earlier.due[group], owed)
    earlier.due[group] = due + whole((owed - due) * rules.due_rate, carry, SECOND_DOSE)

    protected = whole(earlier.pending[group] * rules.protection_rate, carry, WILL_RETURN)
    earlier.pending[group] += outside[0] - protected
    earlier.protected[group] += protected
    move[WILL_RETURN] += protected


@kernel("rollout/states.py", "rollout/rounding.py")
def _allocate(
    rules: _Rules, people: Counts, willing: Counts, outside: NDArray[np.int32], any_earlier: bool
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    days, groups = len(rules.usable), len(people)
    moves = np.zeros((days, groups, len(MOVES)), np.int32)
    headcount = np.zeros((days + 1, groups, VACCINE_STATES), np.int32)
    carried = np.full((groups, len(MOVES)), 0.5)
    due, waiting = np.zeros(groups, np.int64), np.zeros(groups, np.int64)
    earlier = _Earlier(
        people[:, FIRST_PENDING].copy(),
        people[:, FIRST_RETURNING].copy(),
        np.zeros(groups, np.int64),
        np.zeros(groups, np.int64),
        np.zeros(groups, np.int64),
        carried.copy(),
    )
    overdue = np.zeros(groups, np.int32)
    for group in range(groups):
        for state in range(VACCINE_STATES):
            headcount[0, group, state] = people[group, state]
    given = first_given = 0
    for day in range(days):
        for group in range(groups):
            now, move, carry = headcount[day, group], moves[day, group], carried[group]
            move[FULL_WANES] = whole(now[FULL] * rules.waning_rate, carry, FULL_WANES)
            move[FIRST_WANES] = whole(now[FIRST_ONLY] * rules.waning_rate, carry, FIRST_WANES)
            move[BOOSTED] = whole(now[SECOND_PENDING] * rules.protection_rate, carry, BOOSTED)
            pending = now[FIRST_PENDING] - earlier.pending[group]
            protected = whole(pending * rules.protection_rate, carry, WILL_NOT_RETURN)
            move[WILL_RETURN] = whole(protected * rules.return_share, carry, WILL_RETURN)
            move[WILL_NOT_RETURN] = protected - move[WILL_RETURN]
            not_yet_due = now[FIRST_RETURNING] - earlier.protected[group] - due[group]
            due[group] += whole(not_yet_due * rules.due_rate, carry, SECOND_DOSE)
            if any_earlier:
                _move_earlier(rules, earlier, group, now[UNVACCINATED], outside[day, group], move)
                willing[group] = max(willing[group] - outside[day, group, 0], 0)
                overdue[group] = 0

        available = min(rules.usable[day] - given, rules.daily_limit)
        seconds, set_aside = 0, 0.0
        if any_earlier:
            everyone = earlier.pending.sum() + earlier.protected.sum() + earlier.served.sum()
            set_aside = rules.reserve * everyone
            seconds = share_out(available, earlier.due, day, overdue)
        seconds += share_out(available - seconds, due, day, moves[day, :, SECOND_DOSE])
        first_allowed = int((rules.usable[day] - set_aside) / (1 + rules.reserve))
        for_first = min(available - seconds, first_allowed - first_given)
        firsts = 0
        for phase in range(len(rules.opens)):
            if day >= rules.opens[phase]:
                for group in range(groups):
                    waiting[group] = willing[group] if rules.phase_of[group] == phase else 0
                firsts += share_out(for_first - firsts, waiting, day, moves[day, :, FIRST_DOSE])
        given += firsts + seconds
        first_given += firsts

        for group in range(groups):
            due[group] -= moves[day, group, SECOND_DOSE]
            willing[group] -= moves[day, group, FIRST_DOSE]
            if any_earlier:
                earlier.due[group] -= overdue[group]
                earlier.protected[group] -= overdue[group]
                earlier.served[group] += overdue[group]
                moves[day, group, FIRST_DOSE] += outside[day, group, 0]
                moves[day, group, SECOND_DOSE] += outside[day, group, 1] + overdue[group]
            for state in range(VACCINE_STATES):
                headcount[day + 1, group, state] = headcount[day, group, state]
            for index, (source, target) in enumerate(MOVES):
                headcount[day + 1, group, source] -= moves[day, group, index]
                headcount[day + 1, group, target] += moves[day, group, index]
    return moves, headcount
