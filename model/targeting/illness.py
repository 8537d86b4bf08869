"""A region's own disease from its decision date on, in place of COVID-19 as in California in 2020.

Risks and the worth of a dose are read from the rollout model, so that the two cannot disagree.
"""

from datetime import date
from typing import NamedTuple, Self

import numpy as np

from model.ages import Array, band_means, by_year, weights
from model.burden_by_age import smoothed
from model.region import MAX_WEEKLY_DOSES, Region
from model.rollout.doses.scheduling import Schedule, schedule
from model.rollout.doses.vaccine import Effects, effects
from model.rollout.engines.direct import expected
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.states import UNVACCINATED, VACCINE_STATES
from model.summary import Interval
from model.targeting.terms import FIRST_AGES

_NEXT_TO_NOTHING = 1e-9  # in place of a risk of zero, by which the model would divide


Outcomes = dict[str, Array]  # by name, each as [band, run]


class Illness(NamedTuple):
    """Among those who are still unvaccinated. Tuples are by ten-year band."""

    days: int  # from the region's decision date to its end
    doses_on: date
    unvaccinated: tuple[float, ...]  # shares of everyone
    deaths: float  # with no further doses
    hazard: tuple[float, ...]  # of death, relative
    fatality: tuple[float, ...]  # of infections
    clinical_fraction: tuple[float, ...]
    # What a dose prevents, after its delay and waning, for each unit of the stated efficacy.
    against_death: tuple[float, ...]
    against_infection: tuple[float, ...]
    against_illness: tuple[float, ...]
    # The middle 95% of the rollout model's runs, as multiples of what is expected here.
    share_range: tuple[float, float]  # for a share averted
    count_range: tuple[float, float]
    # The people whom the usual plan still vaccinates, and the deaths that it prevents directly.
    plan_people: int
    plan_saves: Interval

    @classmethod
    def of(cls, region: Region, run: Runner) -> Self | None:
        """None for COVID-19 as in 2020."""
        if region.document.kind == "paper":
            return None
        scenario = Scenario(region=region)
        [usual] = run([scenario], count_from=region.decision_date)
        waiting, at_stake, saved, planned = _vaccinating_the_rest(usual)
        bands, everyone = region.age_bands, weights(region.population_by_age)
        left = by_year(waiting / np.maximum(region.regroup(bands), 1), bands)
        people = np.maximum(everyone * left, _NEXT_TO_NOTHING)

        def decades(yearly: Array, among: Array = people) -> Array:
            means = band_means(yearly, among.tolist(), FIRST_AGES)
            return np.maximum(means, _NEXT_TO_NOTHING)

        def rates(outcome: str) -> Array:
            """[band], for each person, in the middle run's total."""
            runs = at_stake[outcome]
            middle = np.median(runs.sum(axis=0)) / (runs.sum(axis=0).mean() or 1)
            return np.asarray(middle * runs.mean(axis=1) / np.maximum(waiting, 1))

        def middle_share(outcome: str) -> float:
            """Medians do not multiply. This share gives the median of what is saved."""
            part, whole = (np.median(x[outcome].sum(axis=0)) for x in (saved, at_stake))
            return float(part / _some(whole))

        def against(outcome: str, risk: Array) -> tuple[float, ...]:
            """By age as over all runs, and in all as in the middle one."""
            by_band = saved[outcome].sum(axis=1) / _some(at_stake[outcome].sum(axis=1))
            pooled = saved[outcome].sum() / _some(at_stake[outcome].sum())
            scale = middle_share(outcome) / _some(pooled) / region.document.vaccine.efficacy
            return _listed(
                decades(by_year(scale * by_band, bands), risk * people / _some(risk.max()))
            )

        dying, infected, falling_ill = (
            smoothed(rates(x), region, people) for x in ("deaths", "infections", "illnesses")
        )
        spared = saved["deaths"].sum(axis=0)
        return cls(
            days=scenario.days - scenario.day_of(region.decision_date),
            doses_on=scenario.rollout_date,
            unvaccinated=_listed(decades(left, everyone)),
            deaths=float(_some(dying @ people)),
            hazard=_listed(decades(dying / _some(dying.max()))),
            fatality=_listed(np.minimum(decades(dying) / decades(infected), 1)),
            clinical_fraction=_listed(np.minimum(decades(falling_ill) / decades(infected), 1)),
            against_death=against("deaths", dying),
            against_infection=against("infections", infected),
            against_illness=against("illnesses", falling_ill),
            share_range=_around(
                middle_share("deaths"), spared / _some(at_stake["deaths"].sum(axis=0))
            ),
            count_range=_around(float(np.median(spared)), spared),
            plan_people=usual.doses["first"],
            plan_saves=Interval.of(planned["deaths"].sum(axis=0)),
        )


def _vaccinating_the_rest(usual: Result) -> tuple[Array, Outcomes, Outcomes, Outcomes]:
    """The unvaccinated by band; what befalls them; what a dose each saves; and what the plan does.

    Everyone keeps the risk of infection that they have with no further doses.
    """
    scenario, region = usual.scenario, usual.scenario.place
    day = scenario.rollout_date
    waiting = usual.schedule.headcount[scenario.day_of(day), :, UNVACCINATED]
    nobody = scenario.replace(uptake=0, weekly_doses=MAX_WEEKLY_DOSES)
    rows = [
        {"group": group.name, "date": day, "days": 1, "people": people}
        for group, people in zip(region.groups, waiting.tolist(), strict=True)
        if people
    ]
    everybody = nobody.replace(extra_doses=rows)
    risks = effects(scenario)
    # With the vaccinated made unable to catch it, only the others are counted.
    only = risks._replace(infection=risks.infection * (np.arange(VACCINE_STATES) == UNVACCINATED))
    none = schedule(nobody)

    def outcomes(given: Schedule, risks: Effects) -> Outcomes:
        found = expected(scenario, given, risks, usual.baseline.exposure, usual.count_from)
        return {name: x[::2] + x[1::2] for name, x in found.items()}

    without = outcomes(none, risks)
    saved, planned = (
        {name: np.maximum(without[name] - x, 0) for name, x in outcomes(given, risks).items()}
        for given in (schedule(everybody), usual.schedule)
    )
    return (waiting[::2] + waiting[1::2]).astype(float), outcomes(none, only), saved, planned


def _some(values: Array | float) -> Array:
    return np.asarray(np.maximum(values, _NEXT_TO_NOTHING))


def _listed(values: Array) -> tuple[float, ...]:
    return tuple(values.tolist())


def _around(middle: float, runs: Array) -> tuple[float, float]:
    _, lo, hi = Interval.of(runs / (middle or 1))
    return min(lo, 1), max(hi, 1)
