"""Day by day, who has a dose, and whose protection starts or ends. `doses` sets the rules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.compiling import kernel
from model.rollout.inputs.rounding import Counts, share_out, whole
from model.states import (
    BOOSTED,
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


class Rules(NamedTuple):
    usable: Counts  # [day], doses received so far, less wastage
    reserve: float  # second doses set aside for each first dose
    daily_limit: int
    phase_of: Counts  # [group]
    opens: Counts  # [phase], its first day
    return_share: float
    protection_rate: float
    due_rate: float
    waning_rate: float
    # Fixed timing: the days to protection and between doses. A wait of 0 uses the rates instead.
    wait: int
    gap: int


class _Earlier(NamedTuple):
    """By group, the people whose only dose so far came from outside the plan."""

    pending: Counts
    protected: Counts
    due: Counts  # of the protected, those who now want a second dose from the plan
    served: Counts  # those who have had one from it, and so left `protected`
    backlog: Counts  # recorded second doses that wait for someone to be protected
    carried: NDArray[np.float64]  # [group, move]
    # For fixed timing: those protected on each day, as [day, group], and those too lately for a
    # second dose.
    gained: Counts
    too_soon: Counts


@kernel()
def _part_of(people: int, day: int, days: int) -> int:
    """One day's part of `people` spread evenly over the first `days`."""
    return people * (day + 1) // days - people * day // days if day < days else 0


@kernel("states.py", "rollout/inputs/rounding.py")
def _move_earlier(
    rules: Rules,
    earlier: _Earlier,
    day: int,
    group: int,
    unvaccinated: int,
    starting: Counts,
    every_day: NDArray[np.int32],
    move: NDArray[np.int32],
) -> None:
    """Add one group's day outside the plan to `move`, and cut `outside` to what can be given.

    Until the plan's first dose these moves do not depend on the plan, so its history is shared.
    """
    carry, outside = earlier.carried[group], every_day[day, group]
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
    if rules.wait:
        # Those who start with a dose are taken to be spread evenly over its stages.
        rest = rules.gap - rules.wait
        earlier.too_soon[group] -= _part_of(starting[FIRST_RETURNING], day, rest)
        earlier.too_soon[group] -= earlier.gained[day - rest, group] if day >= rest else 0
        ready = max(earlier.protected[group] - earlier.too_soon[group], 0)
        earlier.due[group] = max(round(rules.return_share * (ready + served)) - served, 0)
        protected = _part_of(starting[FIRST_PENDING], day, rules.wait)
        protected += every_day[day - rules.wait, group, 0] if day >= rules.wait else 0
        earlier.gained[day, group] = protected
        earlier.too_soon[group] += protected
    else:
        earlier.due[group] = due + whole((owed - due) * rules.due_rate, carry, SECOND_DOSE)
        protected = whole(earlier.pending[group] * rules.protection_rate, carry, WILL_RETURN)
    earlier.pending[group] += outside[0] - protected
    earlier.protected[group] += protected
    move[WILL_RETURN] += protected


@kernel("states.py", "rollout/inputs/rounding.py")
def allocate(
    rules: Rules,
    people: Counts,
    willing: Counts,
    asked: Counts,
    outside: NDArray[np.int32],
    any_earlier: bool,
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The moves and the headcounts. `asked` is [day, group]: all who have come for a first dose.

    It leaves in `willing` those who had none, and in `outside` what could be given.
    """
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
        np.zeros((days, groups), np.int64),
        people[:, FIRST_RETURNING].copy(),
    )
    will_return, served = np.zeros((days, groups), np.int64), np.zeros(groups, np.int64)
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
            if rules.wait:
                move[BOOSTED] = _part_of(people[group, SECOND_PENDING], day, rules.wait)
                protected, then, rest = 0, day - rules.wait, rules.gap - rules.wait
                if then >= 0:
                    move[BOOSTED] += moves[then, group, SECOND_DOSE]
                    protected = moves[then, group, FIRST_DOSE] - outside[then, group, 0]
                due[group] += will_return[day - rest, group] if day >= rest else 0
            else:
                move[BOOSTED] = whole(now[SECOND_PENDING] * rules.protection_rate, carry, BOOSTED)
                pending = now[FIRST_PENDING] - earlier.pending[group]
                protected = whole(pending * rules.protection_rate, carry, WILL_NOT_RETURN)
                not_yet_due = now[FIRST_RETURNING] - earlier.protected[group] - due[group]
                due[group] += whole(not_yet_due * rules.due_rate, carry, SECOND_DOSE)
            move[WILL_RETURN] = whole(protected * rules.return_share, carry, WILL_RETURN)
            move[WILL_NOT_RETURN] = protected - move[WILL_RETURN]
            will_return[day, group] = move[WILL_RETURN]
            if any_earlier:
                _move_earlier(
                    rules, earlier, day, group, now[UNVACCINATED], people[group], outside, move
                )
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
                    come = min(willing[group], asked[day, group] - served[group])
                    waiting[group] = come if rules.phase_of[group] == phase else 0
                firsts += share_out(for_first - firsts, waiting, day, moves[day, :, FIRST_DOSE])
        given += firsts + seconds
        first_given += firsts

        for group in range(groups):
            due[group] -= moves[day, group, SECOND_DOSE]
            willing[group] -= moves[day, group, FIRST_DOSE]
            served[group] += moves[day, group, FIRST_DOSE]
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
