"""Who is offered the vaccine first."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from model.errors import quoted
from model.fields import Day
from model.region import Frozen, Group, Region

PRIORITY_LABELS = {
    "none": "No priority",
    "age_65_plus": "65+ first",
    "high_risk_adults": "High-risk adults first",
    "age_65_plus_and_high_risk": "65+ and high-risk first",
    "ten_phase": "Ten phases by risk",
}  # the paper's
PRESET_LABELS = PRIORITY_LABELS | {
    "children_first": "Children first",
    "shortage_tiers": "ACIP's shortage tiers",
}

# A band belongs to the class in which its first age falls, so the presets suit any bands.
_INFANT, _CHILD, _ADULT, _OLDER, _SENIOR = (0, 5), (5, 18), (18, 50), (50, 65), (65, 999)
_HIGH, _LOW = True, False
_HIGH_RISK_ADULTS = [(_ADULT, _HIGH), (_OLDER, _HIGH), (_SENIOR, _HIGH)]
_PRESETS = {
    "none": [],
    "age_65_plus": [[(_SENIOR, _HIGH), (_SENIOR, _LOW)]],
    "high_risk_adults": [_HIGH_RISK_ADULTS],
    "age_65_plus_and_high_risk": [[*_HIGH_RISK_ADULTS, (_SENIOR, _LOW)]],
    "children_first": [[(_INFANT, _HIGH), (_INFANT, _LOW), (_CHILD, _HIGH), (_CHILD, _LOW)]],
    # ACIP's order for an influenza shortage: MMWR 2005;54:749, from secondary reports. Its youngest
    # are those under 2, and it also names health staff and pregnancy, which have no group here.
    "shortage_tiers": [
        [(_SENIOR, _HIGH)],
        [
            (_SENIOR, _LOW),
            (_INFANT, _LOW),
            *((x, _HIGH) for x in (_INFANT, _CHILD, _ADULT, _OLDER)),
        ],
        [(_OLDER, _LOW)],
    ],
    "ten_phase": [
        [(_SENIOR, _HIGH)],
        [(_OLDER, _HIGH)],
        [(_SENIOR, _LOW)],
        [(_ADULT, _HIGH)],
        [(_OLDER, _LOW)],
        [(_ADULT, _LOW)],
        [(_INFANT, _HIGH)],
        [(_CHILD, _HIGH)],
        [(_INFANT, _LOW)],
        [(_CHILD, _LOW)],
    ],
}


class Phase(Frozen):
    """Groups that share the doses. Before `earliest_date` their doses go to later phases."""

    groups: tuple[str, ...]
    earliest_date: date | None = None


Priority = str | tuple[Phase, ...]


def read_priority(value: Any) -> Priority:
    """A preset's key, or phases: each a group, a list of groups, or a table like `Phase`."""
    if isinstance(value, str):
        if value not in PRESET_LABELS:
            raise KeyError(value)
        return value
    if not isinstance(value, list | tuple):
        raise TypeError(value)
    return tuple(_read_phase(number, phase) for number, phase in enumerate(value, 1))


def _read_phase(number: int, phase: Any) -> Phase:
    if isinstance(phase, Phase):
        return phase
    table = dict(phase) if isinstance(phase, Mapping) else {"groups": phase}
    groups, earliest = table.pop("groups", None), table.pop("earliest_date", None)
    groups = [groups] if isinstance(groups, str) else groups
    if table:
        unknown = quoted(next(iter(table)))
        raise ValueError(f"Phase {number} has the key {unknown}. Use groups and earliest_date.")
    if not isinstance(groups, list | tuple) or not groups:
        raise ValueError(f"Phase {number} names no groups. Give at least one, such as “65+ high”.")
    try:
        earliest = Day("", "", optional=True).read(earliest)
    except ValueError as error:
        raise ValueError(f"Phase {number}, earliest_date: {error}") from None
    return Phase(groups=tuple(map(str, groups)), earliest_date=earliest)


def _spelling(name: str) -> str:
    # Without its "+": in a link typed by hand, that sign arrives as a space.
    return " ".join(
        re.findall(r"\d+|high|low|(?!risk|plus)\b[a-z]+", name.lower().replace("_", " "))
    )


def groups_named(name: str, region: Region) -> list[Group]:
    """The group called "65+ high", or both groups of the band called "65+"."""
    wanted = _spelling(name)
    found = [g for g in region.groups if wanted in (_spelling(g.name), _spelling(g.band_name))]
    if not found:
        known = ", ".join(group.name for group in region.groups)
        raise ValueError(f"{quoted(name)} is not a group. Give one of {known}.")
    return found


def with_standard_names(phases: Sequence[Phase], region: Region) -> tuple[Phase, ...]:
    seen: set[str] = set()
    named = []
    for phase in phases:
        names = [group.name for name in phase.groups for group in groups_named(name, region)]
        for name in names:
            if name in seen:
                raise ValueError(f"{name} appears twice. Put each group in one phase.")
            seen.add(name)
        named.append(Phase(groups=tuple(names), earliest_date=phase.earliest_date))
    return tuple(named)


def phases_of(priority: Priority, region: Region) -> list[Phase]:
    """Every phase in order, ending with one for all whom the priority does not name."""
    if isinstance(priority, str):
        members = (
            tuple(
                group.name
                for group in region.groups
                for (first, stop), high_risk in classes
                if first <= group.ages[0] < stop and group.high_risk == high_risk
            )
            for classes in _PRESETS[priority]
        )
        phases = [Phase(groups=groups) for groups in members if groups]
    else:
        phases = list(priority)
    named = {name for phase in phases for name in phase.groups}
    rest = tuple(group.name for group in region.groups if group.name not in named)
    return [*phases, Phase(groups=rest)] if rest else phases


def departures(priority: Priority, region: Region) -> list[tuple[str, str]]:
    """Each group that waits for one from a later tier of ACIP's, as (it, the first such group)."""
    tiers = enumerate(phases_of("shortage_tiers", region))
    tier = {name: number for number, phase in tiers for name in phase.groups}
    found: list[tuple[str, str]] = []
    served: list[str] = []
    for phase in phases_of(priority, region):
        for name in phase.groups:
            found += [(name, other) for other in served if tier[other] > tier[name]][:1]
        served += phase.groups
    return sorted(found, key=lambda pair: tier[pair[0]])


def presets(region: Region) -> dict[str, str]:
    """The presets to offer and compare for a region, with their labels. Any may be asked for."""
    return PRIORITY_LABELS if region.document.kind == "paper" else PRESET_LABELS


def priority_label(priority: Priority) -> str:
    return PRESET_LABELS[priority] if isinstance(priority, str) else "Custom order"
