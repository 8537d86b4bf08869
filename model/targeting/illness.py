"""A region's own disease, in place of COVID-19 as in California in 2020."""

from typing import NamedTuple, Self

import numpy as np

from model.ages import Array, band_means, by_year
from model.burden_by_age import per_infection, steepened
from model.region import Region
from model.rollout.doses.vaccine import effects, triangular
from model.rollout.engines.direct import replay
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner
from model.states import FULL
from model.summary import Interval
from model.targeting.terms import FIRST_AGES

_NEXT_TO_NOTHING = 1e-9  # in place of a risk of zero, by which the model would divide


class Illness(NamedTuple):
    """Tuples are by ten-year band."""

    days: int  # the region's whole period
    deaths: float  # in it, with no vaccine
    hazard: tuple[float, ...]  # of death, relative
    fatality: tuple[float, ...]  # of infections
    clinical_fraction: float
    relative_efficacy: tuple[float, ...]
    lasting: float  # the mean efficacy over the period, as a part of the stated one
    infection_part: float  # the efficacy against infection, as a part of that against illness
    # The middle 95% of the rollout model's runs, as multiples of what is expected here.
    share_range: tuple[float, float]  # for a share averted: the vaccine's match
    count_range: tuple[float, float]  # for a count: that, and the size of the epidemic

    @classmethod
    def of(cls, region: Region, run: Runner) -> Self | None:
        """Deaths are the rollout model's, with no vaccine. None for COVID-19 as in 2020."""
        if region.document.kind == "paper":
            return None
        scenario = Scenario(region=region, compare_with="no_vaccine")
        [result] = run([scenario], count_from=region.start_date)
        expected = replay(scenario, result.schedule, result.baseline.exposure, region.start_date)
        by_band = expected.without["deaths"].mean(axis=1).reshape(-1, 2).sum(axis=1)
        deaths = by_band.sum() if result.few() else np.median(result.baseline.total("deaths"))
        rates = by_band / np.maximum(region.regroup(region.age_bands), 1)

        def decades(yearly: Array) -> tuple[float, ...]:
            means = band_means(yearly, region.population_by_age, FIRST_AGES)
            return tuple(np.maximum(means, _NEXT_TO_NOTHING).tolist())

        vaccine, lasting = region.document.vaccine, 1.0
        if vaccine.waning_days and not vaccine.still_protected:  # Otherwise it is a mean already.
            lifetimes = scenario.days / vaccine.waning_days
            lasting = float(-np.expm1(-lifetimes) / lifetimes)
        blocked = (
            vaccine.efficacy if vaccine.against_infection is None else vaccine.against_infection
        )
        efficacy = by_year(vaccine.efficacy_by_age, region.document.first_ages) / vaccine.efficacy
        sizes = expected.without["deaths"].sum(axis=0) + _NEXT_TO_NOTHING
        risks = effects(scenario)
        match = (1 - risks.infection * risks.symptoms)[:, :, FULL].mean(axis=1) + _NEXT_TO_NOTHING
        return cls(
            days=scenario.days,
            deaths=max(float(deaths), _NEXT_TO_NOTHING),
            hazard=decades(steepened(rates / (rates.max() or 1), region)),
            fatality=decades(per_infection(region)[1]),
            clinical_fraction=max(region.disease.symptomatic_share, _NEXT_TO_NOTHING),
            relative_efficacy=decades(efficacy),
            lasting=lasting,
            infection_part=blocked / vaccine.efficacy,
            share_range=_around_one(triangular(vaccine.match or (1, 1, 1), np.linspace(0, 1, 201))),
            count_range=_around_one(match * sizes),
        )


def _around_one(runs: Array) -> tuple[float, float]:
    _, lo, hi = Interval.of(runs / (np.median(runs) or 1))
    return lo, hi
