"""Put fitted hazard ratios in place of a place's own, as far as the table's levels allow."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from model.errors import InputError, quoted
from model.region import OLDEST
from model.targeting.areas import MAX_AREAS, MAX_NAME, REST, Area, covering
from model.targeting.place import Place, Ratios
from model.targeting.privacy import LARGEST_SMALL
from model.targeting.regression import Fit
from model.targeting.terms import FIRST_AGES, RACES, SEXES, Array, ratio

_NOT_HISPANIC = re.compile(r"\b(no[nt]?|nh)[\s-]*(of )?(hisp|latin)|\bnh\b")


class Adopted(NamedTuple):
    place: Place
    unused: dict[str, str]  # why a factor's ratios could not be taken


class _UnusableError(Exception):
    pass


def is_hispanic(label: str) -> bool:
    text = label.casefold()
    return bool(re.search("hisp|latin", text)) and not _NOT_HISPANIC.search(text)


def race_of(label: str) -> str:
    if is_hispanic(label):
        return "Hispanic"
    text = re.sub(r"\bno[nt][\s-]*(white|black)", "", label.casefold())
    black, white = (re.search(x, text) is not None for x in ("black|african", "white|caucasian"))
    return "Other" if black == white else "Black" if black else "White"


def adopt(place: Place, fit: Fit) -> Adopted:
    found, unused = {}, {}
    for factor, convert in (("age", _ages), ("sex", _sexes), ("race", _races), ("area", _areas)):
        if factor not in fit.levels:
            continue
        try:
            if factor == "area" and not (place.areas or place.is_california):
                place = replace(place, areas=_areas_in_table(place, fit))
            found[factor] = tuple(convert(place, fit).tolist())
        except _UnusableError as reason:
            unused[factor] = str(reason)
    if "area" in found and "race" not in found:
        # These ratios already hold the effect of each area's mix of races: do not count it twice.
        mix = np.einsum("rase,e->r", place.people, place.usual_ratios("race"))
        mix = ratio(mix, place.people.sum(axis=(1, 2, 3)))
        found["area"] = tuple(ratio(found["area"], mix).tolist())
    return Adopted(replace(place, fitted=Ratios(**found)), unused)


def _usable(fit: Fit, factor: str) -> tuple[Array, float]:
    """Each level's ratio, and the mean ratio. Nobody is given a risk of zero."""
    levels = fit.levels[factor]
    ratios = np.array([level.ratio.median if level.ratio else 0 for level in levels])
    expected = np.array([level.at_reference_rate for level in levels])
    withheld = np.array([level.withheld for level in levels])
    if not ratios.any():
        raise _UnusableError(f"No level has more than {LARGEST_SMALL} deaths.")
    mean = float(np.average(ratios, weights=expected * ~withheld))
    # With no deaths: half a death added to both what was seen and what the mean predicts.
    shrunk = mean * 0.5 / (mean * expected + 0.5)
    # Withheld: as near to the mean as any small count allows.
    small = ratio(np.clip(mean * expected, 1, LARGEST_SMALL), expected)
    return np.select([withheld, ratios > 0], [small, ratios], shrunk), mean


def _single_years(place: Place) -> Array:
    if place.by_age is not None:
        return np.array(place.by_age, float)
    ages = np.arange(OLDEST + 1)
    shape = 0.88 ** np.maximum(ages - FIRST_AGES[-1], 0)  # only weighs bands that start past 80
    per_decade = place.demography.sum(axis=(1, 2)) / np.add.reduceat(shape, FIRST_AGES)
    return shape * per_decade.take(ages // 10, mode="clip")


def _ages(place: Place, fit: Fit) -> Array:
    """Within each of the table's bands, the disease's usual slope with age is kept."""
    ages, people = np.arange(OLDEST + 1), _single_years(place) + 1e-9
    shape = np.take(place.usual_ratios("age"), ages // 10, mode="clip")
    scale = np.full(len(ages), np.nan)
    for level, (first, stop) in zip(fit.levels["age"], fit.table.bands, strict=True):
        if level.ratio and level.ratio.median and first <= OLDEST:
            usual = np.average(shape[first:stop], weights=people[first:stop])
            scale[first:stop] = level.ratio.median / usual
    known = np.flatnonzero(~np.isnan(scale))
    if not len(known):
        raise _UnusableError(f"No age up to {OLDEST} has enough deaths for a ratio.")
    ratios = shape * np.interp(ages, known, scale[known])
    return np.add.reduceat(ratios * people, FIRST_AGES) / np.add.reduceat(people, FIRST_AGES)


def _sexes(place: Place, fit: Fit) -> Array:
    names = fit.table.levels["sex"]
    if not set(SEXES) <= set(names):
        raise _UnusableError("The table does not have both female and male.")
    return _usable(fit, "sex")[0][[names.index(sex) for sex in SEXES]]


def _race_numbers(fit: Fit) -> list[int]:
    return [RACES.index(race_of(name)) for name in fit.table.levels["race"]]


def _races(place: Place, fit: Fit) -> Array:
    numbers, (ratios, mean) = _race_numbers(fit), _usable(fit, "race")
    if RACES.index("Hispanic") not in numbers:
        raise _UnusableError(
            "The model needs Hispanic people apart, and the table has no such row."
        )
    weights = np.array([level.at_reference_rate for level in fit.levels["race"]])
    sums = (np.bincount(numbers, x, len(RACES)) for x in (weights * ratios, weights))
    pooled = ratio(*sums)
    return np.where(pooled > 0, pooled, pooled[RACES.index("Other")] or mean)


def _area_key(name: str) -> str:
    return re.sub(r"( county)?(, [a-z]{2})?$", "", name.casefold())


def _areas(place: Place, fit: Fit) -> Array:
    (ratios, mean), names = _usable(fit, "area"), fit.table.levels["area"]
    loosely = dict(zip(map(_area_key, names), ratios, strict=True))
    if len(loosely) < len(names):
        loosely = {}  # Two areas would answer to one name.
    exactly = {REST: mean} | dict(zip(names, ratios, strict=True))
    found = [exactly.get(x.name, loosely.get(_area_key(x.name))) for x in place.all_areas]
    if None in found:
        missing = place.all_areas[found.index(None)].name
        raise _UnusableError(f"The table has no area named {quoted(missing)}.")
    return np.array(found)


def _areas_in_table(place: Place, fit: Fit) -> tuple[Area, ...]:
    table, names = fit.table, fit.table.levels["area"]
    if len(names) > MAX_AREAS or max(map(len, names)) > MAX_NAME:
        raise _UnusableError(f"The limit is {MAX_AREAS} areas, with names of {MAX_NAME} letters.")
    people = table.total("area", table.population)
    shares = np.full((len(names), 3), None)
    if "race" in table.levels and RACES.index("Hispanic") in _race_numbers(fit):
        race = np.take(_race_numbers(fit), table.codes["race"])
        counts = [table.total("area", table.population * (race == at)) for at in range(3)]
        shares = ratio(counts, people).T
    if table.bands:  # The table may leave out some ages, such as children.
        covered = sum(_single_years(place)[first:stop].sum() for first, stop in table.bands)
        people *= ratio(place.population, covered)
    areas = tuple(
        Area(name, round(count), None, *mix)
        for name, count, mix in zip(names, people.tolist(), shares.tolist(), strict=True)
        if count >= 1
    )
    try:
        if covering(areas, place.population) and areas:
            return areas
    except InputError as error:
        raise _UnusableError(error.problems["areas"]) from None
    raise _UnusableError("Nobody in the region is of the table's ages.")
