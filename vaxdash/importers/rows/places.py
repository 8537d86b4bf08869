"""Choosing one place, or several to add up, from a file that lists many."""

import difflib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from model.errors import quoted
from vaxdash.importers.cells import words
from vaxdash.importers.cells.numbers import as_code
from vaxdash.importers.questions import Answers, Question, given, plain

NO_PLACES = "The table names no places, so all of it was taken to be of the place that you named."
KINDS_OF_PLACE = ("county", "parish", "borough", "city", "town", "municipio")
_KIND_OF_PLACE = re.compile(rf" ({'|'.join(KINDS_OF_PLACE)})$")
_ANOTHER_PLACE = r"\b(new|north|south|east|west|lake|salt|san|santa|st\.?|saint|fort|port) "


def choose_places(places: Mapping[str, Sequence[str]], answers: Answers) -> list[str]:
    """The places answered. `places` gives each one's other names: its codes, its state.

    Naming what several places lie in, such as the county of some tracts, chooses them all.
    """
    count = "one place" if len(places) == 1 else f"{len(places):,} places"
    question = Question("place", f"The file has {count}. Which?", places, many=True)
    said = given(answers, "place")
    if not said and len(places) > 1:
        raise question
    own, within = defaultdict(list), defaultdict(list)
    for place, others in places.items():
        parts = _parts(place)
        for name in {plain(place), parts[0], ", ".join(parts)}:
            own[name].append(place)
        tails = {", ".join(parts[start:]) for start in range(1, len(parts))}
        for name in {*parts[1:], *tails, *(_code(plain(other)) for other in others)}:
            within[name].append(place)
    found: list[str] = []
    for name in said:
        found += [name] if name in places else _match(name, own, within, question)
    found = list(dict.fromkeys(found)) or list(places)
    if len(found) > 1:
        parents = {
            plain(name)
            for p in found
            for name in (*_parts(p)[1:], *places[p])
            if plain(name) != plain(p)
        }
        for place in found:
            if words.is_whole_area(place) or plain(place) in parents:
                raise question.after(f"{quoted(place)} already includes other places you chose.")
    return found


def _parts(place: str) -> list[str]:
    return [plain(part) for part in re.split("[;,]", place)]


def _code(name: str) -> str:
    """Excel drops the zeros that lead a FIPS or ZIP code, and pandas adds a decimal."""
    name = as_code(name)
    return name.lstrip("0") if name.isdigit() else name


def _match(
    said: str, own: Mapping[str, list[str]], within: Mapping[str, list[str]], question: Question
) -> list[str]:
    first, *rest = _parts(said)
    name = ", ".join([first, *rest])
    found, members = own.get(name, []), within.get(_code(name), [])
    wider = [key for key in (f"{name} {kind}" for kind in KINDS_OF_PLACE) if key in within]
    if len(found) == 1 and (wider := [key for key in wider if found[0] not in within[key]]):
        choices = [*map(str.title, wider), *found]  # a town that is named like another county
        raise Question("place", f"Two places are called {quoted(said)}. Which?", choices, True)
    if not found and members:
        totals = [place for place in members if words.is_total(_parts(place)[0])]
        parents = {tuple(p[p.index(name) :]) for p in map(_parts, members) if name in p[1:]}
        if len(parents) > 1:
            choices = sorted(", ".join(parent).title() for parent in parents)
            raise Question(
                "place", f"Several places are called {quoted(said)}. Which?", choices, True
            )
        return totals or members
    if not found:
        found = [p for key in own if _KIND_OF_PLACE.sub("", key) == name for p in own[key]]
    bare = _KIND_OF_PLACE.sub("", first)  # PLACES has "Travis", not "Travis County"
    is_other_kind = first not in within and any(f"{bare} {x}" in within for x in KINDS_OF_PLACE)
    if (
        not found
        and bare in own
        and not is_other_kind
        and not any(k.startswith(first) for k in own)
    ):
        return _match(", ".join([bare, *rest]), own, within, question)
    if not found:
        pattern = re.compile(r"\b" + r"\b.*\b".join(map(re.escape, _parts(said))) + r"\b")
        found = [
            place
            for place, others in _known_as(own, within).items()
            if pattern.match(f"{plain(place)} {others}") or pattern.search(plain(place))
        ]
    found = list(dict.fromkeys(found))
    if len(found) == 1 and re.search(_ANOTHER_PLACE + re.escape(first), plain(found[0])):
        found = found if name in own else []  # York is not New York
    if len(found) > 1:
        raise Question("place", f"Several places match {quoted(said)}. Which?", found, many=True)
    if not found:
        close = difflib.get_close_matches(name[:100], list(own)[:20_000], n=1)
        hint = f" The nearest is {quoted(own[close[0]][0])}." if close else ""
        raise question.after(f"There is no place called {quoted(said)}.{hint}")
    return found


def _known_as(own: Mapping[str, list[str]], within: Mapping[str, list[str]]) -> dict[str, str]:
    """Each place with all its other names, so that "Travis County, Texas" finds its row."""
    names = {place: "" for places in own.values() for place in places}
    for name, places in within.items():
        for place in places:
            names[place] += f" {name}"
    return names
