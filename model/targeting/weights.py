"""What one death stands for: cases, and years of healthy life."""

from typing import NamedTuple, Self

import numpy as np

from model.targeting.cells import STRATA, fatality
from model.targeting.illness import Illness
from model.targeting.terms import FIRST_AGES, Array, california


class Protection(NamedTuple):
    """Efficacy, averaged over the horizon as it wanes. Another disease's wanes in `by_age`."""

    death: float = 0
    infection: float = 0
    disease: float = 0

    @classmethod
    def of(cls, efficacy: float, illness: Illness | None = None) -> Self:
        """`efficacy` is against death on the first day. The other two keep in proportion."""
        if illness:
            return cls(efficacy, efficacy, efficacy)
        vaccine = california()["vaccine"]
        means = []
        for key in cls._fields:
            first, last = vaccine[key]["waning"]
            start = vaccine[key]["start"] * efficacy / vaccine["death"]["start"]
            means.append(float(start * (1 - last / first) / np.log(first / last)))
        return cls(*means)

    def by_age(self, illness: Illness | None) -> Array:
        """[field, age]. It is never whole, as all else is reckoned from the deaths that remain."""
        relative = np.ones((len(self), len(FIRST_AGES)))
        if illness:
            relative[:] = illness.against_death, illness.against_infection, illness.against_illness
        return np.minimum(np.array(self)[:, None] * relative, 0.999)


def _quality_years(life: Array) -> Array:
    """Quality-adjusted years from the middle of each decade. The paper includes both end years."""
    by_decade = california()["burden"]["quality"]
    quality = np.take(by_decade, np.arange(200) // 10, mode="clip")
    before_age = np.concatenate([[0], quality.cumsum()])
    middle = np.add(FIRST_AGES, 5)[:, None, None]
    return before_age[middle + np.floor(life + 0.5).astype(int) + 1] - before_age[middle]


def per_death(protection: Protection, illness: Illness | None, *, frailty: bool = True) -> Array:
    """[stratum, outcome], with the outcomes in the order of OUTCOMES."""
    burden, life = california()["burden"], np.array(california()["life_expectancy"])
    by_age = illness.clinical_fraction if illness else california()["disease"]["clinical_fraction"]
    clinical = np.array(by_age)[:, None, None, None]
    dies, caught, falls_ill = 1 - protection.by_age(illness)[..., None, None, None]
    deadliness = fatality(illness, frailty=frailty)[:, :, None, :] * dies
    infections = caught / deadliness
    cases = clinical * falls_ill / deadliness
    silent = infections - cases
    days_lost = (
        np.prod(burden["fatal"])
        + np.prod(burden["clinical"]) * cases
        + np.prod(burden["subclinical"]) * silent
    )
    ill = burden["qalys_per_case"] * (cases + burden["subclinical_qaly_share"] * silent)
    outcomes = (cases, 1, life[..., None] + days_lost / 365, _quality_years(life)[..., None] + ill)
    return np.column_stack([np.broadcast_to(each, STRATA).ravel() for each in outcomes])
