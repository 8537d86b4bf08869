"""Fill in a form from a county's name: its people, and this season's course."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from model.dates import full_date
from model.errors import InputError, quoted
from model.local.coverage import COVERAGE, pooled, takes_a_states
from model.local.draft import Draft
from model.local.surveillance import (
    ADMISSIONS,
    MAX_COUNTIES,
    MAX_WEEKS,
    PUBLISHED,
    VISITS,
    Area,
    County,
    Surveillance,
)
from model.region import Provenance
from vaxdash.importers.feeds import cdc
from vaxdash.importers.feeds.census import Counties
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.importers.feeds.names import BOROUGHS, NEW_YORK_CITY
from vaxdash.importers.feeds.states import STATES, State, state_named

_NOT_FETCHED = dict.fromkeys(("surveillance", "state_coverage"))


class Found(NamedTuple):
    surveillance: Surveillance
    provenance: list[Provenance]
    troubles: list[str]  # what failed, and what was done instead
    addresses: list[str]  # where to download by hand what failed


def state_of(counties: Sequence[str]) -> tuple[State, list[str]]:
    """From FIPS codes, or names such as "Travis, TX". Returns the counties without the state."""
    states, names = set(), []
    for county in map(str.strip, counties):
        name, comma, state = county.rpartition(",")
        if county.isascii() and county.isdecimal() and len(county) in (4, 5):
            name = county.zfill(5)
            state = name[:2]
        elif not comma:
            advice = "Give a FIPS code such as 48453, or a name and state such as “Travis, TX”."
            raise InputError({"county": f"{quoted(county)} cannot be used. {advice}"})
        states.add(state_named(state, "county"))
        names.append(name)
    if len(states) != 1:
        raise InputError({"county": "Give one or more counties, all of one state."})
    return states.pop(), names


def area_name(area: Area) -> str:
    if set(area.codes) == BOROUGHS.keys():
        return f"{NEW_YORK_CITY}, NY"
    first, *others = (county.name for county in area.counties)
    postal = STATES[area.codes[0][:2]].postal
    options = [f"{first} and {len(others)} more"] if others else [first]
    if len(others) == 1:
        options.insert(0, f"{first} and {others[0]}")
        if first.endswith(" County") and others[0].endswith(" County"):
            options[0] = f"{first[:-7]} and {others[0][:-7]} Counties"
    return f"{next((x for x in options if len(x) <= 56), options[-1][:56])}, {postal}"


def population_of(
    draft: Draft, listed: Counties, source: Provenance, counties: Sequence[str]
) -> Draft:
    """The draft with these counties' people, and with their name unless it has one of its own."""
    codes = list(dict.fromkeys(code for name in counties for code in listed.codes_of(name)))
    if len(codes) > MAX_COUNTIES:
        raise InputError({"county": f"Choose at most {MAX_COUNTIES} counties."})
    area = Area(
        state=listed.state.name,
        counties=tuple(
            County(code=code, name=listed.names[code], people=sum(listed.people[code]))
            for code in codes
        ),
        state_people=listed.population(list(listed.names)),
    )
    before = draft.form.area
    changes = {"population_by_age": listed.population(codes), "area": area, **_NOT_FETCHED}
    if "name" in draft.missing or (before and draft.form.name == area_name(before)):
        changes["name"] = area_name(area)
    said = f"The Census Bureau's estimate for July {listed.year}."
    draft = replace(draft, sources={**draft.sources, "population": [said]})
    return draft.changed(changes).recording(source, without=(*PUBLISHED, COVERAGE))


def without_counties(draft: Draft) -> Draft:
    """Without anything that came with them but their people."""
    area = draft.form.area
    named = {"name": None} if area and draft.form.name == area_name(area) else {}
    sources = {key: lines for key, lines in draft.sources.items() if key != "population"}
    draft = replace(draft, sources=sources).changed({"area": None, **_NOT_FETCHED, **named})
    return draft.recording(without=(*PUBLISHED, COVERAGE))


def surveillance_of(feeds: Feeds, area: Area, disease: str) -> Found:
    """Raises FeedError without the state's admissions. Without visits, it follows the state."""
    state = state_named(area.codes[0][:2])
    addresses = feeds.addresses(state, area.codes, disease)
    try:
        admitted = feeds.admissions(state, disease)
    except FeedError as error:
        raise FeedError(error.reason, list(addresses.values())) from None
    provenance, troubles = [admitted.source], {ADMISSIONS: admitted.trouble}
    visits = cdc.Visits({}, {})
    try:
        visited = feeds.visits(state, area.codes, disease)
        visits, troubles[VISITS] = visited.value, visited.trouble
        provenance.append(visited.source)
    except FeedError as error:
        troubles[VISITS] = f"{error.reason} With no emergency visits, the place follows its state."
    counts = admitted.value.counts
    last = max([*counts, *(day for code in area.codes for day in visits.percents.get(code, ()))])
    first = max(min(counts), last - timedelta(weeks=MAX_WEEKS - 1))
    if max(counts) < first:
        reason = f"CDC's NHSN has nothing for {state.name} after {full_date(max(counts))}."
        raise FeedError(reason, list(addresses.values()))
    weeks = [first + timedelta(days) for days in range(0, (last - first).days + 1, 7)]
    published = Surveillance(
        disease=disease,
        first_date=first - timedelta(6),
        admissions=tuple(round(counts[day]) if day in counts else None for day in weeks),
        reporting=tuple(map(admitted.value.reporting.get, weeks)),
        state_visits=tuple(map(visits.percents.get(cdc.WHOLE_STATE, {}).get, weeks)),
        local_visits=(None,) * len(weeks),
    )
    failed = [what for what, trouble in troubles.items() if trouble]
    return Found(
        _with_local_visits(published, area, visits),
        provenance,
        [troubles[what] for what in failed],
        [addresses[what] for what in failed],
    )


def _with_local_visits(state: Surveillance, area: Area, visits: cdc.Visits) -> Surveillance:
    """One county's are kept as published. Of several, each is judged before they are averaged."""
    weeks = state.saturdays
    each = [
        state.model_copy(
            update={
                "local_visits": tuple(map(visits.percents.get(code, {}).get, weeks)),
                "sparse": tuple(day for day in weeks if day in visits.sparse.get(code, ())),
            }
        )
        for code in area.codes
    ]
    if len(each) == 1:
        return each[0]
    people = [county.people for county in area.counties]
    believed = [
        county.beside_the_state(size, sum(area.state_people)).believed()
        for county, size in zip(each, people, strict=True)
    ]
    means = tuple(_mean(week, people) for week in zip(*believed, strict=True))
    return state.model_copy(update={"local_visits": means})


def _mean(percents: Sequence[float | None], people: Sequence[int]) -> float | None:
    """Over the counties' people, if at least half of them have a value."""
    known = [(n, x) for n, x in zip(people, percents, strict=True) if x is not None]
    counted = sum(n for n, _ in known)
    if not counted or 2 * counted < sum(people):
        return None
    return round(sum(n * percent for n, percent in known) / counted, 4)


def can_take_coverage(draft: Draft) -> bool:
    """Whether it is a county's influenza, and the user has given no coverage of their own."""
    return draft.form.area is not None and takes_a_states(draft.form.chosen_document)


def with_state_coverage(feeds: Feeds, draft: Draft) -> tuple[Draft, list[str]]:
    """Also any warning. Raises FeedError."""
    form = draft.form
    assert form.area is not None
    state = state_named(form.area.codes[0][:2])
    fetched = feeds.coverage(state)
    coverage = pooled(state.name, fetched.value, form.chosen_document.campaign.coverage)
    draft = draft.changed({"state_coverage": coverage}).recording(fetched.source)
    return draft, [fetched.trouble] if fetched.trouble else []
