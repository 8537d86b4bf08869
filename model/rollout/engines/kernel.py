"""The tau-leap kernel, and its twin in expected values. `reference.py` is their specification.

They are one code: given people as whole numbers it draws each flow, and given them as floats it
takes each flow's mean (see `flows`).

Each variable holds one value for each of `LANES` runs (see `model.simd`). To save draws, only the
first `Plan.tracked` compartments keep their vaccine state; further on, where it makes no
difference, everybody is held in the UNVACCINATED slot.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.compiling import kernel
from model.rollout.engines.flows import People, as_floats, leaving, like, picked
from model.sampling import uniform
from model.simd import (
    Floats,
    Ints,
    add_to,
    floats,
    inlined,
    load,
    maximum,
    minimum,
    store,
)
from model.states import (
    ADMISSIONS,
    ASYMPTOMATIC,
    BEDS,
    COMPARTMENTS,
    DEAD,
    DEATHS,
    EARLIER_WANES,
    EXPOSED,
    FIRST_DOSE,
    HOSPITALISED,
    ILLNESSES,
    INFECTIONS,
    MOVES,
    OLDER_ADMISSIONS,
    PRESYMPTOMATIC,
    RECOVERED,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    UNVACCINATED,
    VACCINE_STATES,
)

Reals = NDArray[np.float32]
Counts = NDArray[np.int32]
Tallies = NDArray[Any]  # of people: int32, or float32 for the twin
Key = tuple[Ints, Ints]


class Course(NamedTuple):
    """The disease and the place. Rates are per day."""

    mixing: Reals  # [day, band at risk, band of the contact], contacts / size of the latter band
    transmission_rate: Reals  # [block, day, lane]
    imports: Reals  # [block, day, lane], the force of infection from outside
    severity: Reals  # [block, lane], a multiple of the admissions per illness
    counted: Reals  # [block, band, lane], the share with symptoms who count as ill
    counts_all: bool
    hospital_exits: Reals  # [group, (death, discharge)]
    first_older_group: int
    latent_exit_rate: float
    symptom_onset_rate: float
    asymptomatic_recovery_rate: float
    waning_rate: float
    presymptomatic_infectiousness: float


class Plan(NamedTuple):
    keys: Counts  # [block, 2, lane]
    steps: NDArray[np.int64]  # [day]
    moves: Counts  # [day, group, move]
    headcount: Counts  # [day, group, vaccine state]
    infection_risk: Reals  # [block, band, vaccine state, lane]
    symptomatic_share: Reals  # [block, band, vaccine state, lane]
    silent_infectiousness: Reals  # [block, band, vaccine state, lane]
    transmission_risk: Reals  # [vaccine state]
    symptomatic_exits: Reals  # [group, vaccine state, (admission, recovery)]
    tracked: int


class Cell(NamedTuple):
    """One vaccine state of one group, in one step."""

    people: Tallies  # [group, vaccine state, compartment, lane]
    group: int
    state: int
    tracked: int
    key: Key
    counter: int


@inlined
def _counter(day: int, step: int, group: int, slot: int) -> int:
    """Names a set of 16 draws. It does not depend on the horizon or on any other draw."""
    return (((day << 24 | step) << 8 | group) << 4 | slot) << 4


@inlined
def _transfer(cell: Cell, source: int, target: int, count: People) -> None:
    state = cell.state if target < cell.tracked else UNVACCINATED
    add_to(cell.people, (cell.group, cell.state, source), 0 - count)
    add_to(cell.people, (cell.group, state, target), count)


@inlined
def _draw(cell: Cell, source: int, chance: Floats, exit_number: int) -> People:
    present = load(cell.people, (cell.group, cell.state, source))
    return leaving(present, chance, uniform(cell.key, cell.counter + 2 * source + exit_number))


@inlined
def _one_exit(cell: Cell, source: int, target: int, chance: Floats) -> People:
    count = _draw(cell, source, chance, 0)
    _transfer(cell, source, target, count)
    return count


@inlined
def _two_exits(
    cell: Cell, source: int, first: int, first_chance: Floats, second: int, second_chance: Floats
) -> People:
    """A multinomial draw; returns the first flow. The second chance is raised as fewer are left."""
    count = _one_exit(cell, source, first, first_chance)
    _transfer(cell, source, second, _draw(cell, source, second_chance / (1.0 - first_chance), 1))
    return count


@inlined
def _progress(
    cell: Cell, course: Course, plan: Plan, block: int, dt: float, force: Floats, today: Tallies
) -> None:
    """All the flows out of one cell. Downstream first, so each sees the start of the step."""
    group, state = cell.group, cell.state
    held = COMPARTMENTS if state == UNVACCINATED else cell.tracked
    waned = like(today, 0)
    if held > RECOVERED and course.waning_rate > 0:
        waned = _draw(cell, RECOVERED, floats(course.waning_rate * dt), 0)
    if held > HOSPITALISED:
        dying = floats(course.hospital_exits[group, 0] * dt)
        going_home = floats(course.hospital_exits[group, 1] * dt)
        died = _two_exits(cell, HOSPITALISED, DEAD, dying, RECOVERED, going_home)
        add_to(today, (DEATHS + group // 2, block), died)
    if held > SYMPTOMATIC:
        worse = floats(plan.symptomatic_exits[group, state, 0] * dt)
        better = floats(plan.symptomatic_exits[group, state, 1] * dt)
        more = minimum(worse * (load(course.severity, (block,)) - 1.0), better)
        admitted = _two_exits(
            cell, SYMPTOMATIC, HOSPITALISED, worse + more, RECOVERED, better - more
        )
        add_to(today, (ADMISSIONS, block), admitted)
        if group >= course.first_older_group:
            add_to(today, (OLDER_ADMISSIONS, block), admitted)
        ill = _one_exit(cell, PRESYMPTOMATIC, SYMPTOMATIC, floats(course.symptom_onset_rate * dt))
        if not course.counts_all:
            u = uniform(cell.key, cell.counter + 2 * PRESYMPTOMATIC + 1)
            ill = leaving(ill, load(course.counted, (block, group // 2)), u)
        add_to(today, (ILLNESSES, block), ill)
    if held > ASYMPTOMATIC:
        _one_exit(cell, ASYMPTOMATIC, RECOVERED, floats(course.asymptomatic_recovery_rate * dt))
    if held > EXPOSED:
        latent = course.latent_exit_rate * dt
        share = load(plan.symptomatic_share, (block, group // 2, state))
        _two_exits(
            cell, EXPOSED, PRESYMPTOMATIC, share * latent, ASYMPTOMATIC, (1.0 - share) * latent
        )
    chance = force * load(plan.infection_risk, (block, group // 2, state))
    add_to(today, (INFECTIONS, block), _one_exit(cell, SUSCEPTIBLE, EXPOSED, chance))
    _transfer(cell, RECOVERED, SUSCEPTIBLE, waned)


@inlined
def _infectiousness(people: Tallies, course: Course, plan: Plan, block: int, band: int) -> Floats:
    total = floats(0.0)
    for group in range(2 * band, 2 * band + 2):
        for state in range(VACCINE_STATES if plan.tracked > ASYMPTOMATIC else 1):
            silent = as_floats(load(people, (group, state, ASYMPTOMATIC)))
            force = silent * load(plan.silent_infectiousness, (block, band, state))
            if state == UNVACCINATED or plan.tracked > SYMPTOMATIC:
                early = as_floats(load(people, (group, state, PRESYMPTOMATIC)))
                force += early * course.presymptomatic_infectiousness
                force += as_floats(load(people, (group, state, SYMPTOMATIC)))
            total += plan.transmission_risk[state] * force
    return total


@inlined
def _vaccinate(people: Tallies, plan: Plan, key: Key, day: int, group: int) -> None:
    """Pick which of the day's movers are in each tracked compartment."""
    left, last_source = 0, -1
    for move in range(len(MOVES)):
        source, target = MOVES[move]
        if source != last_source:
            left, last_source = plan.headcount[day, group, source], source
        booked = plan.moves[day, group, move]
        if booked == 0:
            continue
        if move == EARLIER_WANES:  # the day's last move, after others into and out of its source
            left = plan.headcount[day + 1, group, source] + booked
        holders, places = like(people, left), like(people, booked)
        left -= booked
        if move == FIRST_DOSE:
            holders = _living_unvaccinated(people, plan, day, group)
            places = minimum(places, holders)
        counter = _counter(day, 0, group, VACCINE_STATES + move)
        for compartment in range(plan.tracked):
            here = load(people, (group, source, compartment))
            moved = picked(here, holders, places, uniform(key, counter + compartment))
            store(people, (group, source, compartment), here - moved)
            add_to(people, (group, target, compartment), moved)
            holders -= here
            places -= moved


@inlined
def _living_unvaccinated(people: Tallies, plan: Plan, day: int, group: int) -> People:
    """The dead are pooled, and all are taken to be unvaccinated.

    Nearly all are, while their group is having first doses, as death follows infection by weeks.
    """
    unvaccinated = plan.headcount[day, group, UNVACCINATED]
    known = like(people, 0)
    for compartment in range(plan.tracked):
        known += load(people, (group, UNVACCINATED, compartment))
    return maximum(unvaccinated - load(people, (group, UNVACCINATED, DEAD)), known)


@inlined
def _advance_block(
    people: Tallies,
    record: Tallies,
    exposure: Reals,
    scratch: Reals,
    course: Course,
    plan: Plan,
    block: int,
    first_day: int,
    stop_day: int,
) -> None:
    groups, bands = people.shape[0], scratch.shape[0]
    key = load(plan.keys, (block, 0)), load(plan.keys, (block, 1))
    for day in range(first_day, stop_day):
        today, steps = record[day], plan.steps[day]
        dt = 1 / steps
        rate = load(course.transmission_rate, (block, day)) * dt
        imported = load(course.imports, (block, day)) * dt
        for group in range(groups):
            for state in range(VACCINE_STATES if plan.tracked > HOSPITALISED else 1):
                add_to(today, (BEDS, block), load(people, (group, state, HOSPITALISED)))
        for step in range(steps):
            midday = steps // 2
            if step == midday:
                for group in range(groups):
                    _vaccinate(people, plan, key, day, group)
            headcount = plan.headcount[day + (step >= midday)]
            for band in range(bands):
                store(scratch, (band,), _infectiousness(people, course, plan, block, band))
            for group in range(groups):
                force = floats(0.0)
                for band in range(bands):
                    force += load(scratch, (band,)) * course.mixing[day, group // 2, band]
                force = force * rate + imported
                if group % 2 == 0:
                    add_to(exposure, (day // 7, group // 2, block), force)
                # UNVACCINATED goes first: other states' pooled flows land in its slots.
                for state in range(VACCINE_STATES):
                    if state == UNVACCINATED or headcount[group, state] > 0:
                        counter = _counter(day, step, group, state)
                        cell = Cell(people, group, state, plan.tracked, key, counter)
                        _progress(cell, course, plan, block, dt, force, today)


@kernel("simd.py", "sampling.py", "states.py", "rollout/engines/flows.py", _nrt=False)
def advance(
    people: Tallies,
    record: Tallies,
    exposure: Reals,
    scratch: Reals,
    course: Course,
    plan: Plan,
    blocks: tuple[int, int],
    days: tuple[int, int],
) -> None:
    """Step a range of blocks of runs through a range of days, in place.

    `people` is [block, group, vaccine state, compartment, lane], `record` is
    [day, row, block, lane] and starts at zero, and `scratch` is [band, lane]. `exposure` gains the
    force of infection, summed over each seven days, as [day // 7, band, block, lane].
    """
    for block in range(blocks[0], blocks[1]):
        here = people[block]
        _advance_block(here, record, exposure, scratch, course, plan, block, days[0], days[1])
