"""What the kernel reads and changes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.agents.parameters import AGE_BANDS, OVER_ON

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

HOME, SCHOOL, WORK, ERRAND = range(4)
PLACES = ("home", "school", "work", "errands")
ESSENTIAL, OTHER_WORKER, STUDENT, NO_SHIFT = range(4)
SUSCEPTIBLE, INFECTED, IN_HOSPITAL, RECOVERED, DEAD = range(5)
INFECTIONS, REPORTS, ADMISSIONS, DEATHS = range(4)
OUTCOMES = ("infected", "reported", "admitted", "deaths")

NEVER = 30_000  # as a day
NOBODY = -1
ERRAND_CHANCES = 3  # a day; the last is lost to a shift
# Infections can date from this many days before the first.
LEAD = OVER_ON

# One 32-byte record a person, so that a contact costs one trip to memory.
PERSON = np.dtype(
    [
        ("exposure", np.float32, (len(PLACES),)),  # accumulated, by place
        ("group", np.int32),  # where the class or work group starts in `members`
        ("exposed_on", np.int16),  # NEVER while nothing has accumulated
        ("confined_until", np.int16),  # the first day out of quarantine
        ("vaccinated_on", np.int16),
        ("days_to_protection", np.int8),
        ("status", np.int8),
        ("role", np.int8),
        ("age", np.int8),
        ("home_size", np.int8),
        ("home_position", np.int8),  # the people of a household are neighbours in the array
    ],
    align=True,
)


class State(NamedTuple):
    """All that changes. Entries for days not yet reached mean nothing."""

    people: NDArray[Any]
    cases: Ints  # people in order of infection
    cases_before: Ints  # [LEAD + day]
    exposed: Ints  # people with accumulated exposure
    exposed_before: Ints  # [day], how many
    served_before: Ints  # [day], how far the queue for the vaccine has moved
    counts: Ints  # [day, outcome, age band]
    sources: Ints  # [day, place]
    doses: Ints  # [day, (first, second), product]

    @classmethod
    def empty(cls, people: NDArray[Any], days: int, reinfections: int = 0) -> "State":
        def zeros(*shape: int) -> Ints:
            return np.zeros(shape, np.int32)

        return cls(
            people=people,
            cases=zeros(len(people) + reinfections),
            cases_before=zeros(LEAD + days + 1),
            exposed=zeros(len(people) + 1),
            exposed_before=zeros(days + 1),
            served_before=zeros(days + 1),
            counts=zeros(days, len(OUTCOMES), len(AGE_BANDS)),
            sources=zeros(days, len(PLACES)),
            doses=zeros(days, 2, 2),
        )

    def copy(self) -> "State":
        people = blank_people(len(self.people))
        twin = State.empty(people, len(self.counts), len(self.cases) - len(people))
        twin.become(self)
        return twin

    def become(self, other: "State") -> None:
        # As bytes: NumPy would copy records one field at a time.
        for mine, theirs in zip(self, other, strict=True):
            mine.view(np.uint8)[...] = theirs.view(np.uint8)


def blank_people(count: int) -> NDArray[Any]:
    """Zeroed records, none of which straddles two cache lines."""
    size = count * PERSON.itemsize
    spare = np.zeros(size + PERSON.itemsize, np.uint8)
    skip = -spare.ctypes.data % PERSON.itemsize
    return spare[skip : skip + size].view(PERSON)


class Rules(NamedTuple):
    """What holds on every day."""

    key: np.uint64
    members: Ints  # of each class and work group in turn, padded with NOBODY
    group_size: Ints  # [role]
    silent_infectiousness: Floats  # [days since infection], of those who never have symptoms
    ill_infectiousness: Floats  # the same for the others
    admitted_on: int  # days after infection
    over_on: int
    susceptibility: Floats  # [age]
    waning_a_day: int  # this many people are drawn, and lose any immunity from infection
    home_rate: Floats  # [household size]
    shift_rate: Floats  # [role], for each other member
    errand_rate: float  # for each other visitor
    visitors: Floats  # the chance that an errand's place draws at most this many other chances
    accumulates: bool
    exposure_days: int
    first_cases: int  # this many of the earliest cases have symptoms for certain
    symptomatic_share: float
    isolating_share: float
    quarantining_share: float
    quarantine_days: int
    band: Ints  # [age], in which it is counted
    admitted_share: Floats  # [age], of those with symptoms
    # The paper's protection grows day by day. Any other comes in steps, and may wane.
    gradual_protection: bool
    protected_after: tuple[int, int]  # days from the first dose, to its own protection and to all
    first_dose_part: float
    vaccine_waning_rate: float
    against_infection: Floats  # [age], when protection is whole
    against_illness: Floats  # [age], the same; infections prevented are among these
    spared_spread: float  # the part of symptoms' extra spread that those spared them still have


class Timeline(NamedTuple):
    """What changes by the day. Calibration writes `multiplier` and `fatal_share`."""

    attendance: Floats  # [day, role]
    errand_chance: Floats
    masks: Floats  # exposure outside the home, relative to no masks
    multiplier: Floats  # of that exposure
    season: Floats  # a multiple of all transmission, at home too
    imports: Floats  # the force of infection from outside
    found_by_test: Floats  # [LEAD + day of infection], for those with symptoms
    found_by_tracing: Floats  # [LEAD + day of infection]
    fatal_share: Floats  # [day of death, age], of those admitted


class Campaign(NamedTuple):
    """One strategy's vaccination."""

    queue: Ints  # willing people, earliest due first
    due_by: Ints  # [day], how many of them are due
    courses: Ints  # [day, product], pairs of doses delivered so far
    days_between: Ints  # [product]
    days_to_protection: Ints  # [product]
