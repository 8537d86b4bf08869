"""One day after another, compiled. `reference.py` is the plain statement of the paper's part.

The work follows the infectious, who push exposure to the people they meet; nobody else is
visited. For errands this draws who else is at the place, which gives each person the same
distribution of exposure as placing everyone would.

The busiest loops multiply by a condition, or write first and then decide whether to keep what they
wrote: a branch on a random condition costs more than the work that it saves.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.agents import chance
from model.agents.chance import below, following, quarter, random_bits, trait, uniform
from model.agents.parameters import ISOLATED_ON, REPORTED_ON
from model.agents.prefetch import prefetch
from model.agents.state import (
    ADMISSIONS,
    DEAD,
    DEATHS,
    ERRAND,
    ERRAND_CHANCES,
    HOME,
    IN_HOSPITAL,
    INFECTED,
    INFECTIONS,
    LEAD,
    NEVER,
    NOBODY,
    RECOVERED,
    REPORTS,
    SCHOOL,
    STUDENT,
    SUSCEPTIBLE,
    WORK,
    Campaign,
    Rules,
    State,
    Timeline,
)
from model.compiling import kernel
from model.simd import inlined

_compiled = kernel(
    *("agents/chance.py", "agents/parameters.py", "agents/prefetch.py", "agents/state.py"),
    "data/agents.toml",
    _nrt=False,
)

CONTACT = np.dtype(
    [
        ("person", np.int32),
        ("place", np.int32),
        ("dose", np.float32),
        ("shift_draw", np.float32),  # the contact is lost if this sends the person to a shift
    ],
    align=True,
)
# Contacts wait in a batch while their records are fetched. One case adds fewer than the spare room.
_BATCH, _SPARE_ROOM = 256, 1024
_AHEAD = 12
_SHIFT = ERRAND_CHANCES  # which quarter of a day's schedule decides attendance
_WHATEVER_THE_SHIFT = 1.0
_IMPORTED_DOSE = 0.02  # so small that the risk is all but equal to it


def contact_batch() -> NDArray[Any]:
    return np.zeros(_BATCH + _SPARE_ROOM, CONTACT)


@inlined
def _protection(rules: Rules, person: Any, day: int) -> float:
    """The part of the vaccine's efficacy that a person has, from 0 to 1."""
    since, (first, whole) = day - person.vaccinated_on, rules.protected_after
    if rules.gradual_protection:
        return float(min(max(since / person.days_to_protection, 0.0), 1.0))
    if since < whole:
        return rules.first_dose_part if since >= first else 0.0
    return math.exp(-rules.vaccine_waning_rate * min(since - whole, max(day, 0)))


@inlined
def _has_symptoms(rules: Rules, person: Any, cohort: int, case: int, who: int) -> bool:
    share = rules.symptomatic_share
    infection, illness = rules.against_infection[person.age], rules.against_illness[person.age]
    if illness > infection:
        part = _protection(rules, person, cohort - LEAD)
        share *= (1 - part * illness) / (1 - part * infection)
    return (trait(rules.key, chance.SYMPTOMS, who) < share) | (case < rules.first_cases)


@inlined
def _is_traced(rules: Rules, timeline: Timeline, cohort: int, who: int) -> bool:
    return trait(rules.key, chance.TRACING, who) < timeline.found_by_tracing[cohort]


@inlined
def _note(batch: NDArray[Any], at: int, who: int, place: int, dose: float, draw: float) -> None:
    contact = batch[at]
    contact.person, contact.place, contact.dose, contact.shift_draw = who, place, dose, draw


@_compiled
def _report(state: State, rules: Rules, timeline: Timeline, day: int) -> None:
    cohort = LEAD + day - REPORTED_ON
    for case in range(state.cases_before[cohort], state.cases_before[cohort + 1]):
        who = state.cases[case]
        tested = trait(rules.key, chance.TESTING, who) < timeline.found_by_test[cohort]
        found = tested and _has_symptoms(rules, state.people[who], cohort, case, who)
        if found or _is_traced(rules, timeline, cohort, who):
            person = state.people[who]
            state.counts[day, REPORTS, rules.band[person.age]] += 1
            home = who - person.home_position
            if trait(rules.key, chance.QUARANTINING, home) < rules.quarantining_share:
                for other in range(home, home + person.home_size):
                    state.people[other].confined_until = day + rules.quarantine_days


@_compiled
def _admit_and_discharge(state: State, rules: Rules, timeline: Timeline, day: int) -> None:
    cohort = LEAD + day - rules.admitted_on
    for case in range(state.cases_before[cohort], state.cases_before[cohort + 1]):
        who = state.cases[case]
        person = state.people[who]
        severe = trait(rules.key, chance.ADMISSION, who) < rules.admitted_share[person.age]
        if severe and _has_symptoms(rules, person, cohort, case, who):
            person.status = IN_HOSPITAL
            state.counts[day, ADMISSIONS, rules.band[person.age]] += 1
    cohort = LEAD + day - rules.over_on
    for case in range(state.cases_before[cohort], state.cases_before[cohort + 1]):
        who = state.cases[case]
        person = state.people[who]
        fatal = trait(rules.key, chance.DEATH, who) < timeline.fatal_share[day, person.age]
        dies = fatal and person.status == IN_HOSPITAL
        person.status = DEAD if dies else RECOVERED
        state.counts[day, DEATHS, rules.band[person.age]] += dies


@_compiled
def _vaccinate(state: State, rules: Rules, campaign: Campaign, day: int) -> None:
    """Serve the living who are due. A first dose takes its second out of stock with it."""
    pfizer, moderna = campaign.courses[day, 0], campaign.courses[day, 1]
    for earlier in range(day):
        pfizer -= state.doses[earlier, 0, 0]
        moderna -= state.doses[earlier, 0, 1]
    turn = state.served_before[day]
    while turn < campaign.due_by[day] and pfizer + moderna > 0:
        who = campaign.queue[turn]
        prefetch(state.people, campaign.queue[min(turn + _AHEAD, len(campaign.queue) - 1)])
        person = state.people[who]
        turn += 1
        if person.status != DEAD:
            product = int(trait(rules.key, chance.PRODUCT, who) * (pfizer + moderna) >= pfizer)
            pfizer, moderna = pfizer - (1 - product), moderna - product
            person.vaccinated_on = day
            person.days_to_protection = campaign.days_to_protection[product]
            state.doses[day, 0, product] += 1
    state.served_before[day + 1] = turn

    for product in range(2):
        first = day - campaign.days_between[product]
        if first >= 0:
            for turn in range(state.served_before[first], state.served_before[first + 1]):
                person = state.people[campaign.queue[turn]]
                theirs = person.days_to_protection == campaign.days_to_protection[product]
                state.doses[day, 1, product] += theirs & (person.status != DEAD)


@_compiled
def _absorb(
    state: State, rules: Rules, timeline: Timeline, day: int, batch: NDArray[Any], size: int
) -> None:
    """Add each contact's dose to the person's exposure, if they can catch it and were there."""
    exposed = state.exposed_before[day + 1]
    for at in range(size):
        contact = batch[at]
        who, place = contact.person, contact.place
        person = state.people[who]
        counts = (
            (person.status == SUSCEPTIBLE)
            & ((place == HOME) | (day >= person.confined_until))
            & (contact.shift_draw >= timeline.attendance[day, person.role])
        )
        person.exposure[place] += contact.dose * np.float32(counts)
        state.exposed[exposed] = who
        exposed += counts & (person.exposed_on == NEVER)
        person.exposed_on += (day - person.exposed_on) * counts
    state.exposed_before[day + 1] = exposed


@inlined
def _meet_on_shift(
    state: State,
    rules: Rules,
    day: int,
    person: Any,
    attendance: float,
    dose: float,
    batch: NDArray[Any],
    size: int,
) -> int:
    place = SCHOOL if person.role == STUDENT else WORK
    for seat in range(person.group, person.group + rules.group_size[person.role]):
        other = rules.members[seat]
        if other != NOBODY:
            prefetch(state.people, other)
            _note(batch, size, other, place, dose, _WHATEVER_THE_SHIFT)
            size += (
                quarter(random_bits(rules.key, chance.SCHEDULE, day, other), _SHIFT) < attendance
            )
    return size


@inlined
def _meet_on_errand(
    state: State,
    rules: Rules,
    day: int,
    bits: np.uint64,
    errand_chance: float,
    dose: float,
    batch: NDArray[Any],
    size: int,
) -> int:
    """Each of everyone's errand chances may point at this place, so their number is Poisson."""
    crowd, visitors = uniform(bits), 0
    while rules.visitors[visitors] <= crowd:
        visitors += 1
        bits = following(bits)
        other, errand = below(bits, len(state.people)), below(bits << np.uint64(38), ERRAND_CHANCES)
        prefetch(state.people, other)
        schedule = random_bits(rules.key, chance.SCHEDULE, day, other)
        draw = quarter(schedule, _SHIFT) + _WHATEVER_THE_SHIFT * (errand < ERRAND_CHANCES - 1)
        _note(batch, size, other, ERRAND, dose, draw)
        size += quarter(schedule, errand) < errand_chance
    return size


@_compiled
def _spread(
    state: State, rules: Rules, timeline: Timeline, day: int, since: int, batch: NDArray[Any]
) -> None:
    """Expose everyone who meets a person infected `since` days ago."""
    cohort, size = LEAD + day - since, 0
    outside = timeline.multiplier[day] * timeline.masks[day]
    errand_chance, stop = timeline.errand_chance[day], state.cases_before[cohort + 1]
    for case in range(state.cases_before[cohort], stop):
        if size >= _BATCH:
            _absorb(state, rules, timeline, day, batch, size)
            size = 0
        prefetch(state.people, state.cases[min(case + _AHEAD, stop - 1)])
        prefetch(rules.members, state.people[state.cases[min(case + _AHEAD // 2, stop - 1)]].group)
        who = state.cases[case]
        person = state.people[who]
        if person.status == IN_HOSPITAL:
            continue
        ill = _has_symptoms(rules, person, cohort, case, who)
        emitted = rules.ill_infectiousness[since] if ill else rules.silent_infectiousness[since]
        if rules.spared_spread and trait(rules.key, chance.SYMPTOMS, who) < rules.symptomatic_share:
            emitted += rules.spared_spread * (rules.ill_infectiousness[since] - emitted)
        emitted *= timeline.season[day]

        home, dose = who - person.home_position, emitted * rules.home_rate[person.home_size]
        for other in range(home, home + person.home_size):
            prefetch(state.people, other)
            _note(batch, size, other, HOME, dose, _WHATEVER_THE_SHIFT)
            size += other != who

        if day < person.confined_until or (
            since >= ISOLATED_ON
            and (ill or _is_traced(rules, timeline, cohort, who))
            and trait(rules.key, chance.ISOLATING, who) < rules.isolating_share
        ):
            continue
        schedule = random_bits(rules.key, chance.SCHEDULE, day, who)
        attendance = timeline.attendance[day, person.role]
        on_shift = quarter(schedule, _SHIFT) < attendance
        if on_shift:
            dose = emitted * outside * rules.shift_rate[person.role]
            size = _meet_on_shift(state, rules, day, person, attendance, dose, batch, size)
        for errand in range(ERRAND_CHANCES - on_shift):
            if quarter(schedule, errand) < errand_chance:
                bits = random_bits(rules.key, chance.MEETINGS, day, ERRAND_CHANCES * who + errand)
                dose = emitted * outside * rules.errand_rate
                size = _meet_on_errand(state, rules, day, bits, errand_chance, dose, batch, size)
    _absorb(state, rules, timeline, day, batch, size)


@_compiled
def _import(state: State, rules: Rules, timeline: Timeline, day: int, batch: NDArray[Any]) -> None:
    """Infection from outside reaches people at random, and counts as caught on an errand."""
    bits, size = random_bits(rules.key, chance.IMPORTING, day, 0), 0
    for _ in range(int(timeline.imports[day] * len(state.people) / _IMPORTED_DOSE + uniform(bits))):
        if size >= _BATCH:
            _absorb(state, rules, timeline, day, batch, size)
            size = 0
        bits = following(bits)
        who = below(bits, len(state.people))
        _note(batch, size, who, ERRAND, _IMPORTED_DOSE, _WHATEVER_THE_SHIFT)
        size += 1
    _absorb(state, rules, timeline, day, batch, size)


@_compiled
def _wane(state: State, rules: Rules, day: int) -> None:
    for draw in range(rules.waning_a_day):
        who = below(random_bits(rules.key, chance.WANING, day, draw), len(state.people))
        person = state.people[who]
        if person.status == RECOVERED:
            person.status, person.exposed_on = SUSCEPTIBLE, NEVER
            for place in range(ERRAND + 1):
                person.exposure[place] = 0


@_compiled
def _infect(state: State, rules: Rules, day: int) -> None:
    """Try everyone's accumulated exposure, and forget what has not been renewed."""
    cases, kept, exposed = state.cases_before[LEAD + day], 0, state.exposed_before[day + 1]
    for at in range(exposed):
        prefetch(state.people, state.exposed[min(at + 2 * _AHEAD, exposed - 1)])
        who = state.exposed[at]
        person = state.people[who]
        exposure, renewed = person.exposure, day - person.exposed_on < rules.exposure_days
        total = renewed * (exposure[HOME] + exposure[SCHOOL] + exposure[WORK] + exposure[ERRAND])
        luck = uniform(random_bits(rules.key, chance.CATCHING, day, who))
        hazard = total * rules.susceptibility[person.age]
        if luck < hazard:  # The chance of infection is smaller still, and slower to compute.
            blocked = rules.against_infection[person.age] * _protection(rules, person, day)
            if luck < -math.expm1(-hazard * (1 - blocked)):
                person.status = INFECTED
                state.cases[cases] = who
                cases += 1
                state.counts[day, INFECTIONS, rules.band[person.age]] += 1
                place, left = 0, total * trait(rules.key, chance.SOURCE, who)
                while place < ERRAND and left >= exposure[place]:
                    left -= exposure[place]
                    place += 1
                state.sources[day, place] += 1
                continue
        carried = renewed & rules.accumulates
        for place in range(ERRAND + 1):
            exposure[place] *= np.float32(carried)
        person.exposed_on = NEVER + (person.exposed_on - NEVER) * carried
        state.exposed[kept] = who
        kept += carried
    state.cases_before[LEAD + day + 1], state.exposed_before[day + 1] = cases, kept


@_compiled
def advance(
    state: State,
    rules: Rules,
    timeline: Timeline,
    campaign: Campaign,
    batch: NDArray[Any],
    days: tuple[int, int],
    most_cases: int,
) -> int:
    """Step through `days`, or until there are more than `most_cases`. Returns the day reached."""
    for day in range(days[0], days[1]):
        if state.cases_before[LEAD + day] > most_cases:
            return day
        _report(state, rules, timeline, day)
        _admit_and_discharge(state, rules, timeline, day)
        _vaccinate(state, rules, campaign, day)
        state.exposed_before[day + 1] = state.exposed_before[day]
        _wane(state, rules, day)
        for since in range(1, len(rules.ill_infectiousness)):
            if rules.ill_infectiousness[since] > 0:
                _spread(state, rules, timeline, day, since, batch)
        _import(state, rules, timeline, day, batch)
        _infect(state, rules, day)
    return days[1]
