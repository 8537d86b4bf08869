"""A fit as a page or a briefing may show it: no count from 1 to 10, nor a way back to one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from model.errors import quoted
from model.summary import Interval
from model.targeting.periods import HeldOut, Stability
from model.targeting.regression import FACTORS, DeathTable, Fit, Level, fit_ratios

LARGEST_SMALL = 10
SMALL = f"1 to {LARGEST_SMALL}"


def is_small(count: float) -> bool:
    return 0 < count <= LARGEST_SMALL


def has_small_counts(table: DeathTable) -> bool:
    counts = np.append(table.deaths, table.entries[2])
    return bool(((counts > 0) & (counts <= LARGEST_SMALL)).any())


def blurred(count: float) -> int:
    """The middle of its ten: 15 for 11 to 20. Exact totals would give a small count by taking
    away the others."""
    return int((count - 1) // 10 * 10 + 5) if count else 0


def guarded_fit(table: DeathTable, references: Mapping[str, str]) -> Fit:
    """A level with a small count has no ratio, and is no other's reference."""
    chosen, notes = dict(references), []
    for factor, names in table.levels.items():
        deaths, wanted = table.total(factor, table.deaths), references.get(factor, names[0])
        if wanted in names and is_small(deaths[names.index(wanted)]):
            chosen[factor] = names[int(deaths.argmax())]
            notes.append(
                f"{FACTORS[factor]}: {quoted(wanted)} has too few deaths to show, so the reference "
                f"is {quoted(chosen[factor])}, which has the most."
            )
    fit = fit_ratios(table, chosen, rough_below=0)

    def guarded(level: Level, reference: Level) -> Level:
        if is_small(level.deaths):
            return level._replace(deaths=0, ratio=None, withheld=True)
        return level._replace(ratio=None) if is_small(reference.deaths) else level

    levels = {
        factor: [guarded(x, next(y for y in each if y.is_reference)) for x in each]
        for factor, each in fit.levels.items()
    }
    notes.append(
        f"To protect privacy, counts from {SMALL} and the ratios that rest on them are withheld. "
        "Other counts are given as the middle of their ten, and ratios to two figures."
    )
    return replace(fit, levels=levels, notes=fit.notes + notes, guarded=True)


def shown_levels(fit: Fit, factor: str) -> list[Level]:
    """An exact ratio and interval would give the exact counts behind them."""
    if not fit.guarded:
        return fit.levels[factor]
    return [
        x._replace(deaths=blurred(x.deaths), ratio=x.ratio and _two_figures(x.ratio))
        for x in fit.levels[factor]
    ]


def _two_figures(interval: Interval) -> Interval:
    return Interval(*(float(f"{x:.2g}") for x in interval))


def guarded_stability(found: Stability) -> Stability:
    """Without the periods in which the deaths on either side of the ranking's line are few."""

    def hides(check: HeldOut, percent: float) -> bool:
        return any(is_small(round(check.deaths * x / 100)) for x in (percent, 100 - percent))

    kept = [x for x in found.held_out if not hides(x, x.observed)]
    held_out = [
        x._replace(
            deaths=blurred(x.deaths),
            predicted=Interval(*map(round, x.predicted)),
            observed=round(x.observed),
            by_age_alone=None
            if x.by_age_alone is None or hides(x, x.by_age_alone)
            else round(x.by_age_alone),
        )
        for x in kept
    ]
    whole, *parts = found.windows
    windows = [whole, *(x for x in parts if not is_small(x.deaths))]
    dropped = [x.period for x in found.held_out if x not in kept]
    dropped += [x.name for x in parts if x not in windows]
    return Stability(
        held_out,
        found.sets,
        [x._replace(deaths=blurred(x.deaths)) for x in windows],
        list(dict.fromkeys([*found.too_sparse, *dropped])),
    )
