"""Fit one replicate's transmission outside the home, and its deaths per admission.

Each replicate needs its own fit: with accumulation, a fit replayed on other random numbers can
end far from the data.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from model.agents import chance, starting
from model.agents.city import City
from model.agents.parameters import MIAMI, OVER_ON, REPORTED_ON, VALUES, miami_day
from model.agents.state import (
    IN_HOSPITAL,
    INFECTED,
    INFECTIONS,
    LEAD,
    NEVER,
    RECOVERED,
    SUSCEPTIBLE,
    Floats,
    State,
)
from model.agents.timeline import ordinary, reported_share
from model.region import Calendar
from model.rollout.transmission import starting_numbers

LOWEST, HIGHEST, BISECTIONS = 0.02, 12.0, 8
LAST_DAYS, CUMULATIVE_WEIGHT = 7, 0.25
WINTER_FACTORS = (0.25, 8.0)
# The share of a replicate's progress that the fit stands for.
FIT_SHARE = 0.7

# A reproduction number is measured once the first cases have settled in: their untouched households
# make them more infectious than later ones. A fast epidemic cannot wait, or it runs out of people.
SETTLING_DAYS = {1.2: 21, 1.6: 7}  # by reproduction number
MEASURED_DAYS = 21
REGION_RANGE, REGION_BISECTIONS = (0.002, 60.0), 11
FEWEST_TRIAL_CASES, MOST_TRIAL_SHARE = 500, 0.01


def bisect(is_too_high: Callable[[float], bool], lo: float, hi: float, steps: int) -> float:
    """On a log scale. A random model's error is not smooth enough for a faster method."""
    for _ in range(steps):
        middle = math.sqrt(lo * hi)
        lo, hi = (lo, middle) if is_too_high(middle) else (middle, hi)
    return math.sqrt(lo * hi)


def observed_reports() -> Floats:
    """[day], Miami-Dade's cumulative reports to the end of that day, as far as they are fitted."""
    observed = MIAMI["observed"]
    counts = observed["cases_each_wednesday"]
    days = miami_day(observed["first_wednesday"]) + 7 * np.arange(len(counts))
    return np.interp(np.arange(days[-1] + 1), days, counts)


def fit_to_reports(city: City) -> None:
    """Set the timeline to follow Miami-Dade's reports, with no vaccine."""
    reports = np.diff(observed_reports(), prepend=0)[REPORTED_ON:] / city.study.scale
    target = reports / reported_share(city.timeline)[: len(reports)]
    saved = city.first_day()
    trial, multiplier = saved.copy(), city.timeline.multiplier

    def overshoots(first: int, stop: int, value: float) -> bool:
        multiplier[first:] = value
        trial.become(saved)
        recent, total = target[stop - LAST_DAYS : stop].sum(), target[:stop].sum()
        # Past this many cases the error is positive whatever the last days bring.
        ceiling = saved.cases_before[LEAD] + total + recent / CUMULATIVE_WEIGHT
        if not city.advance(trial, first, stop, most_cases=math.ceil(ceiling)):
            return True
        infections = trial.counts[:stop, INFECTIONS].sum(axis=1)
        lately = infections[-LAST_DAYS:].sum() - recent
        return bool(lately + CUMULATIVE_WEIGHT * (infections.sum() - total) > 0)

    for first, stop in pairwise([*MIAMI["fit"]["segments"], len(target)]):
        city.share_done = FIT_SHARE * target[:first].sum() / target.sum()
        multiplier[first:] = bisect(partial(overshoots, first, stop), LOWEST, HIGHEST, BISECTIONS)
        city.advance(saved, first, stop)
    city.share_done = FIT_SHARE
    _fit_deaths(city, saved)
    if city.study.winter == "paper":
        _fit_winter(city, saved, trial, len(target))


def _fit_winter(city: City, saved: State, trial: State, first: int) -> None:
    multiplier, fit = city.timeline.multiplier, MIAMI["fit"]
    autumn, stop = multiplier[first], miami_day(fit["winter_date"]) + 1
    wanted = fit["winter_infected"] * city.study.agents

    def overshoots(factor: float) -> bool:
        multiplier[first:] = autumn * factor
        trial.become(saved)
        finished = city.advance(trial, first, stop, most_cases=wanted)
        return not finished or bool(trial.cases_before[LEAD + stop] > wanted)

    multiplier[first:] = autumn * bisect(overshoots, *WINTER_FACTORS, BISECTIONS)


def _fit_deaths(city: City, history: State) -> None:
    """Scale deaths per admission so that each month's expected deaths are those reported."""
    lag, usual = VALUES.death_report_days, np.array(VALUES.fatal_share)
    admitted = history.counts[:, INFECTIONS] * VALUES.symptomatic_share * VALUES.admitted_share
    # Expected deaths are linear in the factor between the points where a band reaches certainty.
    factors = np.sort([0, *(1 / usual)])
    first, so_far = 0, 0
    for month in MIAMI["observed"]["months"]:
        if month["date"] <= MIAMI["fit"]["last_fatality_month"]:
            stop = miami_day(month["date"]) + 1 - lag
            at_risk = admitted[max(first - OVER_ON, 0) : stop - OVER_ON].sum(axis=0)
            expected = np.minimum(np.outer(factors, usual), 1) @ at_risk
            factor = np.interp((month["deaths"] - so_far) / city.study.scale, expected, factors)
            city.timeline.fatal_share[first:] = np.minimum(factor * usual, 1)[city.rules.band]
            first, so_far = stop, month["deaths"]


def fit_to_reproduction_number(city: City) -> tuple[float, float]:
    """Set one level for the whole period. Returns the number wanted and the number measured."""
    study, start = city.study, city.first_day()
    wanted = starting_numbers(study.scenario)[starting.fitted_state(study, city.replicate)]
    settling = np.interp(wanted, list(SETTLING_DAYS), list(SETTLING_DAYS.values()))
    days = round(float(settling)) + MEASURED_DAYS
    school_weeks = ordinary(study, Calendar(), days)
    saved = _trial_start(city, start, days)
    trial = saved.copy()

    def measure(value: float) -> float:
        school_weeks.multiplier[:] = value
        trial.become(saved)
        city.advance(trial, 0, days, timeline=school_weeks)
        city.share_done += FIT_SHARE / 2 / (REGION_BISECTIONS + 1)
        return reproduction_number(trial, saved, city.rules.infectiousness)

    value = bisect(lambda x: measure(x) > wanted, *REGION_RANGE, REGION_BISECTIONS)
    city.timeline.multiplier[:] = value
    return float(wanted), measure(value)


def _trial_start(city: City, start: State, days: int) -> State:
    """The first day with no later doses, and with enough cases to measure their spread."""
    trial = State.empty(start.people, days)
    dose_day = trial.people["vaccinated_on"]
    dose_day[dose_day >= 0] = NEVER
    rng, status = city.generator(chance.TRIAL_STREAM), trial.people["status"]
    status[status == IN_HOSPITAL] = RECOVERED
    free = np.flatnonzero(status == SUSCEPTIBLE)
    short = min(FEWEST_TRIAL_CASES, int(MOST_TRIAL_SHARE * len(free))) - (status == INFECTED).sum()
    status[rng.choice(free, max(short, 0), replace=False)] = INFECTED
    starting.date_evenly(trial, rng)
    return trial


def reproduction_number(trial: State, start: State, infectiousness: Floats) -> float:
    """New infections over the infectiousness that caused them, at the first day's immunity.

    This is the estimator of Cori et al. (American Journal of Epidemiology, 2013), with each day
    weighted by the share of the first day's susceptible people who are left.
    """
    incidence = np.diff(trial.cases_before[: LEAD + len(trial.counts) + 1])
    pressure = np.convolve(incidence, infectiousness)[LEAD : len(incidence)]
    people, new = start.people, incidence[LEAD:]
    protection = np.clip(-people["vaccinated_on"] / people["days_to_protection"], 0, 1)
    susceptible = (1 - protection)[people["status"] == SUSCEPTIBLE].sum()
    left = np.maximum(1 - (new.cumsum() - new) / max(susceptible, 1), 0)
    caused = (pressure * left)[-MEASURED_DAYS:].sum()
    if caused <= 0:  # It died out, or else reached everyone, while it settled.
        return math.inf if left[-1] < 0.5 else 0.0
    return float(new[-MEASURED_DAYS:].sum() / caused)
