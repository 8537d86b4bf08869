"""A made-up city with given ages: its households, classes, work groups and priority labels."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.agents import state
from model.agents.parameters import MIAMI, VALUES
from model.agents.state import ESSENTIAL, NO_SHIFT, NOBODY, OTHER_WORKER, STUDENT, Ints
from model.region import apportion

Small = NDArray[np.int8]

ADULT_AGE = 18
RETIREMENT_AGES = (65, 75)
NO_LABEL, HEALTHCARE, NURSING_HOME, FIRST_RESPONDER, EDUCATOR = range(5)
# By role.
GROUP_SIZE = np.array([*[VALUES.work_group_size] * 2, VALUES.class_size, 0], np.int32)


class Population(NamedTuple):
    """Arrays by person, but for `members`."""

    age: Small
    home_size: Small
    home_position: Small
    role: Small
    label: Small
    group: Ints
    members: Ints

    def records(self) -> NDArray[Any]:
        """Everyone, susceptible and unvaccinated, as the kernel holds them."""
        people = state.blank_people(len(self.age))
        for name in ("age", "home_size", "home_position", "role", "group"):
            people[name] = getattr(self, name)
        people["exposed_on"] = people["vaccinated_on"] = state.NEVER
        people["days_to_protection"] = 1
        return people


def build(people_by_age: NDArray[Any], agents: int, rng: np.random.Generator) -> Population:
    ages = np.repeat(np.arange(len(people_by_age), dtype=np.int8), apportion(agents, people_by_age))
    children = int((ages < ADULT_AGE).sum())
    home_size, home_position, child_rank = _households(agents, children / agents, rng)
    rng.shuffle(ages[:children])
    rng.shuffle(ages[children:])
    age = np.empty_like(ages)
    age[np.argsort(child_rank, kind="stable")] = ages
    role = _roles(age, rng)
    labels = _labels(age, role, rng)
    return Population(age, home_size, home_position, role, labels, *_groups(age, role, rng))


def _households(
    agents: int, child_share: float, rng: np.random.Generator
) -> tuple[Small, Small, Small]:
    """Each place's household size and position, and how readily it goes to a child.

    The share of households with children is solved from the share of children. Where there are
    still more children than places for them, they take the places of adults other than the first.
    """
    mixes = [
        np.divide(mix, sum(mix))
        for mix in (VALUES.adults_without_children, VALUES.adults_with_children, VALUES.children)
    ]
    alone, parents, young = (float(mix @ np.arange(1, len(mix) + 1)) for mix in mixes)
    families = 1.0
    if child_share < young / (parents + young):
        families = child_share * alone / (young - child_share * (parents + young - alone))
    ample = int(1.2 * agents / alone) + 100
    drawn = [1 + rng.choice(len(mix), ample, p=mix).astype(np.int8) for mix in mixes]
    is_family = rng.random(ample) < families
    adults = np.where(is_family, drawn[1], drawn[0])
    size = adults + is_family * drawn[2]
    ends = np.cumsum(size, dtype=np.int32)
    count = int(np.searchsorted(ends, agents)) + 1
    starts, size = (ends - size)[:count], size[:count]
    size[-1] = agents - starts[-1]
    position = (np.arange(agents, dtype=np.int32) - np.repeat(starts, size)).astype(np.int8)
    for_child = position >= np.repeat(adults[:count], size)
    rank = np.select([for_child, position > 0], [np.int8(0), np.int8(1)], np.int8(2))
    return np.repeat(size, size), position, rank


def _roles(age: Small, rng: np.random.Generator) -> Small:
    youngest, oldest = VALUES.student_ages
    employed = np.zeros(128, np.float32)
    employed[oldest + 1 : RETIREMENT_AGES[0]], employed[slice(*RETIREMENT_AGES)] = VALUES.employed
    draw, chance = rng.random(len(age), np.float32), employed[age]
    role = np.full(len(age), NO_SHIFT, np.int8)
    role[draw < chance] = OTHER_WORKER
    role[draw < chance * VALUES.essential_share] = ESSENTIAL
    role[(youngest <= age) & (age <= oldest)] = STUDENT
    return role


def _labels(age: Small, role: Small, rng: np.random.Generator) -> Small:
    """Priority labels, in Miami-Dade's proportions as far as there are people to carry them."""
    label = np.full(len(age), NO_LABEL, np.int8)
    for value, count, eligible in (
        (HEALTHCARE, VALUES.healthcare_workers, role == ESSENTIAL),
        (FIRST_RESPONDER, VALUES.first_responders, role == ESSENTIAL),
        (EDUCATOR, VALUES.educators, role == OTHER_WORKER),
        (NURSING_HOME, VALUES.nursing_home_residents, age >= RETIREMENT_AGES[1]),
    ):
        free = np.flatnonzero(eligible & (label == NO_LABEL))
        wanted = min(round(count * len(age) / MIAMI["population"]), len(free))
        label[rng.choice(free, wanted, replace=False)] = value
    return label


def _groups(age: Small, role: Small, rng: np.random.Generator) -> tuple[Ints, Ints]:
    group, lists, start = np.zeros(len(age), np.int32), [], 0
    for kind in (ESSENTIAL, OTHER_WORKER, STUDENT):
        people, size = rng.permutation(np.flatnonzero(role == kind)), int(GROUP_SIZE[kind])
        if kind == STUDENT:
            people = people[np.argsort(age[people], kind="stable")]
        group[people] = start + np.arange(len(people)) // size * size
        padding = (0, -len(people) % size)
        lists.append(np.pad(people.astype(np.int32), padding, constant_values=NOBODY))
        start += len(lists[-1])
    return group, np.concatenate(lists)
