"""Areas in order of risk, with how sure that order is. docs/areas.md gives the method."""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import scipy  # Its parts load when first used, so a command that ranks nothing starts sooner.
from numpy.typing import NDArray

from model.ages import Array
from model.areas import priors, regression
from model.areas.inputs import Area, Areas
from model.region import Region
from model.summary import Interval

QUARTER = 0.25
SURE = 0.8  # An area's place is called when it has this chance of being on its side of the line.
SLACK = 0.05  # Counts of people from different years or surveys differ by about this much.
# A season is not the last one again. From one year to the next, New York's areas each moved by
# about the first of these, and their differences all grew or shrank by about the second. They
# widen the ranges, and move no estimate and no rank.
OWN_DRIFT, SHARED_DRIFT = 0.13, 0.2
_Z = 1.959964
_STEPS = np.array([NormalDist().inv_cdf((step + 0.5) / 21) for step in range(21)])
# With counts, how strongly they are expected to follow the ages that admissions follow.
_AGE_SLOPES = {"admissions": (1.0, 0.3), "deaths": (1.2, 0.5), "visits": (0.0, 0.5)}


class Top(NamedTuple):
    """The areas at highest risk, taken whole."""

    areas: tuple[Area, ...]
    people: int
    share_of_people: float
    share_of_risk: Interval
    risk: float
    place_risk: float
    age_shares: tuple[float, ...]


def how_many(people: Array, share: float) -> int:
    """Of these areas in order, the number that comes nearest to a share of their people."""
    return int(np.abs(np.cumsum(people) / people.sum() - share).argmin()) + 1


@dataclass(frozen=True, eq=False)
class Ranking:
    """Every array follows `areas`, which has the highest risk first."""

    source: Areas
    region_digest: str
    areas: tuple[Area, ...]
    people: Array
    risk: Array  # admissions for each resident, over the mean of all the areas' people
    place_risk: Array  # the same for people of one age
    age_shares: Array  # [area, priors.FIRST_AGES]
    disadvantage: Array  # NaN where it is not known
    own_doubt: Array  # the variance of the log of `risk` that is the area's alone
    shared_doubt: Array  # [area, slope]: its change for a standard error in each slope
    poor_over_rich: float  # fitted, or else borrowed

    @property
    def invented(self) -> bool:
        return self.source.invented

    @property
    def digest(self) -> str:
        return self.source.digest + self.region_digest

    @cached_property
    def _sd(self) -> Array:
        """Of the log of `risk`, but for the shared drift, which changes no order."""
        return np.asarray(np.sqrt(self.own_doubt + (self.shared_doubt**2).sum(axis=1)))

    @cached_property
    def _reach(self) -> Array:
        return np.asarray(np.exp(_Z * np.hypot(self._sd, SHARED_DRIFT * np.log(self.risk))))

    @cached_property
    def lo(self) -> Array:
        return self.risk / self._reach

    @cached_property
    def hi(self) -> Array:
        return self.risk * self._reach

    @property
    def is_flat(self) -> bool:
        """Whether nothing that is known tells the areas apart."""
        return bool(self.risk[0] < 1.001 * self.risk[-1])

    def share_of_risk(self, weights: Array) -> Interval:
        """The share of admissions among some people: `weights` is the part of each area's."""
        each = self.people * self.risk / self.people.sum()
        share = float(each @ weights)
        if not 1e-9 < share < 1 - 1e-9:
            return Interval(share, share, share)
        pull = each * (weights - share) / (share * (1 - share))  # on the log of the odds
        shared = np.append(pull @ self.shared_doubt, SHARED_DRIFT * pull @ np.log(self.risk))
        reach = _Z * np.sqrt(pull**2 @ self.own_doubt + shared @ shared) * np.array([-1, 1])
        return Interval(share, *scipy.special.expit(scipy.special.logit(share) + reach).tolist())

    def top(self, share: float = QUARTER) -> Top:
        count = how_many(self.people, share)
        people, chosen = self.people[:count], np.arange(len(self.areas)) < count
        risk = float(np.average(self.risk[:count], weights=people))
        by_age = float(np.average((self.risk / self.place_risk)[:count], weights=people))
        return Top(
            self.areas[:count],
            int(people.sum()),
            float(people.sum() / self.people.sum()),
            self.share_of_risk(chosen.astype(float)),
            risk,
            risk / by_age,
            tuple(np.average(self.age_shares[:count], axis=0, weights=people).tolist()),
        )

    @cached_property
    def _possible(self) -> tuple[Array, Array]:
        """Equally likely risks of every area, highest first, and the people of each."""
        risks = (self.risk[:, None] * np.exp(self._sd[:, None] * _STEPS)).ravel()
        order = np.argsort(-risks, kind="stable")
        return risks[order], self.people[order // len(_STEPS)]

    def chance_in_top(self, share: float = QUARTER) -> Array:
        """That each area truly is among those that hold this share of people at highest risk."""
        risks, people = self._possible
        line = risks[how_many(people, self.top(share).share_of_people) - 1]
        return np.asarray(scipy.special.ndtr(np.log(self.risk / line) / self._sd))

    def too_close(self, share: float = QUARTER) -> NDArray[np.bool_]:
        """The areas that could well belong on the other side of the line."""
        chance = self.chance_in_top(share)
        chosen = np.arange(len(chance)) < how_many(self.people, share)
        return np.asarray(np.where(chosen, chance, 1 - chance) < SURE)

    @cached_property
    def rank_range(self) -> NDArray[np.int64]:
        """[(best, worst), area]: where each would stand at the ends of its own range."""
        ends = self.risk * np.exp(np.outer([_Z, -_Z], self._sd))
        best, worst = np.round(np.searchsorted(-self._possible[0], -ends) / len(_STEPS))
        own = np.arange(1, len(self.areas) + 1)
        # At its worst, an area is among those counted as above it.
        return np.array([np.minimum(best + 1, own), np.maximum(worst, own)], np.int64)

    def fifths(self) -> tuple[Array, Array] | None:
        """The part of each area in the poorest fifth of people, and in the richest."""
        known = ~np.isnan(self.disadvantage)
        levels, level = np.unique(self.disadvantage[known], return_inverse=True)
        if len(levels) < 2:
            return None
        people = np.bincount(level, self.people[known])
        parts = np.zeros((2, len(known)))
        for part, ahead in zip(parts, (people[::-1].cumsum()[::-1], people.cumsum()), strict=True):
            part[known] = np.clip((people.sum() / 5 - ahead) / people + 1, 0, 1)[level]
        return parts[0], parts[1]

    def merged(self, most: int = 100) -> list[tuple[str, int, float]]:
        """Names, people and `place_risk`, for a model with room for only so many areas."""
        if len(self.areas) <= most:
            names = [area.label[:60] for area in self.areas]
            if len({name.casefold() for name in names}) < len(names):
                names = [f"{at}. {name}"[:60] for at, name in enumerate(names, 1)]
            return list(zip(names, map(int, self.people), self.place_risk.tolist(), strict=True))
        order = np.argsort(-self.place_risk, kind="stable")
        people, risk = self.people[order], self.place_risk[order]
        group = ((people.cumsum() - people / 2) * most / people.sum()).astype(int)
        found = []
        for at, inside in enumerate((group == x for x in np.unique(group)), 1):
            others = f" and {inside.sum() - 1} more" * bool(inside.sum() > 1)
            name = f"{at}. {self.areas[order[inside][0]].label[:40]}{others}"
            mean = float(np.average(risk[inside], weights=people[inside]))
            found.append((name, int(people[inside].sum()), mean))
        return found

    @cached_property
    def grounds(self) -> list[str]:
        """What is known of the areas that bears on their order."""
        source = self.source
        scale = next((words for key, words in priors.SCALE_WORDS.items() if source.has(key)), "")
        aged = source.has("share_65_plus") or source.has("share_under_18")
        found = [f"past {source.counted}" * source.has("count"), "ages" * aged, scale]
        return list(filter(None, found))

    @cached_property
    def evidence(self) -> str:
        """What the order rests on, as a sentence."""
        source = self.source
        if source.invented:
            return "These areas, their map and all their figures are invented, to try the page on."
        known = " and ".join(self.grounds[source.has("count") :])
        if source.has("count"):
            counts = f"past {source.counted}" + f" ({source.period})" * bool(source.period)
            return f"This rests on each area's own {counts}{f', and on its {known}' * bool(known)}."
        if not known:
            return "Nothing but their people is known of these areas, so they cannot be ranked."
        found = f"This rests on each area's {known} alone, with no local counts."
        borrowed = " The link with poverty is borrowed from a US study of influenza."
        return found + borrowed * (known != "ages")


def rank(areas: Areas, region: Region) -> Ranking:
    rows = areas.rows
    people = priors.column(rows, "people")
    ages, poverty = priors.age_shares(rows, region), priors.disadvantage(rows)
    by_age = ages @ priors.age_rates(region) + 1e-12
    by_age /= np.average(by_age, weights=people)
    terms = np.column_stack([np.log(by_age), priors.filled(poverty, people)])
    terms -= np.average(terms, axis=0, weights=people)

    sd = np.array([_AGE_SLOPES[areas.counted][1], priors.POVERTY_SLOPE_SD])
    slopes = np.array([1, np.log(priors.POOR_OVER_RICH)])
    covariance, usual = np.diag(sd**2), regression.USUAL_SHAPE
    shape, rate = np.full((2, len(rows)), usual)
    counted = np.array([area.count is not None for area in rows])
    if counted.any():
        least, most = np.array([area.count for area in rows if area.count is not None], float).T
        prior = np.array([_AGE_SLOPES[areas.counted][0], slopes[1]])
        found = regression.fit(least, most, people[counted], terms[counted], prior, sd)
        mean = people[counted] * np.exp(found.level + terms[counted] @ found.slopes)
        shape[:] = rate[:] = usual = found.shape
        shape[counted], rate[counted] = regression.updated(least, most, mean, usual)
        covariance, slopes[1] = found.covariance, found.slopes[1]
        if areas.counted == "admissions":  # Visits and deaths fall on other ages than these do.
            slopes[0] = found.slopes[0]

    risk = np.exp(terms @ slopes) * shape / rate
    risk /= np.average(risk, weights=people)
    # The more an area's own count says, the less the slopes matter to it.
    shared = np.minimum(usual / rate, 1)[:, None] * terms @ np.linalg.cholesky(covariance)
    order = np.argsort(-risk.round(12), kind="stable")
    return Ranking(
        areas,
        region.digest,
        tuple(rows[at] for at in order),
        people[order],
        risk[order],
        (risk / by_age)[order],
        ages[order],
        poverty[order],
        np.log1p(1 / shape)[order] + OWN_DRIFT**2,
        shared[order],
        float(np.exp(slopes[1])),
    )
