"""Give a region's agents the rollout model's epidemic, so that the two can be compared.

Infections follow one of that model's runs until the region's usual rollout date. From then on only
the reproduction number is shared, and what comes of it is this model's own answer. A seasonal
disease takes that run's season too, and is followed until it is all but over, so only the vaccine's
effect is this model's own.
"""

import math

import numpy as np

from model.agents import calibration, chance, starting
from model.agents.city import City
from model.agents.course import PAPERS
from model.agents.state import (
    IN_HOSPITAL,
    INFECTED,
    LEAD,
    NEVER,
    RECOVERED,
    SUSCEPTIBLE,
    Floats,
    Rules,
    State,
)
from model.agents.timeline import ordinary
from model.region import Calendar
from model.rollout.epidemic.disease import reproduction_per_unit_rate
from model.rollout.epidemic.transmission import (
    computed_reproduction_number,
    daily_numbers,
    starting_numbers,
)
from model.rollout.results.outcomes import weeks_of

# A reproduction number is measured once the first cases have settled in: their untouched households
# make them more infectious than later ones. A fast epidemic cannot wait, or it runs out of people.
SETTLING_DAYS = {1.2: 21, 1.6: 7}  # by reproduction number
MEASURED_WEEKS = 3  # Both are for the paper's course, and shrink with a faster one.
LEVELS, LEVEL_BISECTIONS = (0.002, 60.0), 11
# It is measured at one prevalence, or the level found would depend on the number of agents.
TRIAL_SHARE, TRIAL_AGENTS = 0.005, (20_000, 100_000)
# While a curve is followed, a level lasts for at least this many days and infections.
FEWEST_DAYS, FEWEST_INFECTIONS = 14, 50
FOLLOWING_BISECTIONS = 6
# The most by which it differs from the level measured. A season already has the run's own shape.
LEEWAY, SEASONAL_LEEWAY = 4, 1.6
# A level fitted to a season's last trickle says little, yet would rule a delayed epidemic.
TAIL_SHARE = 0.15


def match(city: City) -> tuple[float, float]:
    """Set the timeline. Returns the reproduction number wanted, and the one measured."""
    study, wanted = city.study, _wanted(city)
    level, measured = _level_for(city, wanted)
    city.timeline.multiplier[:] = level
    target, starts = _curve(city)
    if target.sum() >= FEWEST_INFECTIONS:
        leeway = SEASONAL_LEEWAY if study.is_seasonal else LEEWAY
        limits = (level / leeway, level * leeway)
        calibration.follow(city, city.without_plan(), target, starts, limits, FOLLOWING_BISECTIONS)
        if not study.is_seasonal:
            city.timeline.multiplier[len(target) :] = level
    return wanted, measured


def _wanted(city: City) -> float:
    """The run's number as the rollout model computes it; for a season, at its mean transmission."""
    study, scenario = city.study, city.study.scenario
    if study.is_seasonal:
        people = study.epidemic.states[city.run % len(study.epidemic.states)].sum(axis=1)
        rate = float(study.epidemic.rate[:, city.run].mean())
        return rate * reproduction_per_unit_rate(scenario.place, people)
    own, computed = daily_numbers(scenario)[0, city.run], computed_reproduction_number(scenario)
    return float(own * computed / np.median(starting_numbers(scenario))) if own else 0.0


def _curve(city: City) -> tuple[Floats, list[int]]:
    """The daily infections to follow, in whole weeks, and the days on which the level may move."""
    study = city.study
    ends = [min(study.day_of(x.saturday) + 1, study.days) for x in weeks_of(study.scenario)]
    edges = [0, *(end for end in ends if end <= study.followed_days)]
    weekly = study.baseline.weekly("infections")[: len(edges) - 1, city.run]
    days = np.diff(edges)
    target, starts = np.repeat(weekly / days / study.scale, days), [0]
    for edge in edges:
        parts = (target[starts[-1] : edge], target[edge:])
        if all(len(x) >= FEWEST_DAYS and x.sum() >= FEWEST_INFECTIONS for x in parts):
            if study.is_seasonal and parts[1].sum() < TAIL_SHARE * target.sum():
                return target[:edge], starts
            starts.append(edge)
    return target, starts


def _level_for(city: City, wanted: float) -> tuple[float, float]:
    """Transmission outside the home that gives this number in school weeks, and what it gave."""
    town = city.resized(int(np.clip(city.study.agents, *TRIAL_AGENTS)))
    course = city.study.course
    pace = course.generation_days / PAPERS.generation_days
    settling = np.interp(wanted, list(SETTLING_DAYS), list(SETTLING_DAYS.values()))
    measured_days = 7 * max(round(MEASURED_WEEKS * pace), 1)
    days = round(float(settling) * pace) + measured_days
    school_weeks = ordinary(town.study, Calendar(), days)
    saved = _trial_start(town, days)
    trial = saved.copy()

    def measure(value: float) -> float:
        school_weeks.multiplier[:] = value
        trial.become(saved)
        town.advance(trial, 0, days, timeline=school_weeks)
        town.share_done += calibration.FIT_SHARE / 2 / (LEVEL_BISECTIONS + 1)
        return reproduction_number(trial, saved, town.rules, course.profile, measured_days)

    level = calibration.bisect(lambda x: measure(x) > wanted, *LEVELS, LEVEL_BISECTIONS)
    measured = measure(level)
    city.share_done = town.share_done
    city.days_stepped += round(town.days_stepped * town.study.agents / city.study.agents)
    return level, measured


def _trial_start(city: City, days: int) -> State:
    """The first day with no later doses or waning, and enough cases to measure their spread."""
    trial = State.empty(city.without_plan().people, days)
    city.rules = city.rules._replace(waning_a_day=0)
    dose_day = trial.people["vaccinated_on"]
    dose_day[dose_day >= 0] = NEVER
    rng, status = city.generator(chance.TRIAL_STREAM), trial.people["status"]
    status[status == IN_HOSPITAL] = RECOVERED
    free = np.flatnonzero(status == SUSCEPTIBLE)
    short = min(int(TRIAL_SHARE * len(status)) - (status == INFECTED).sum(), len(free))
    status[rng.choice(free, max(short, 0), replace=False)] = INFECTED
    starting.date_evenly(trial, city.study.course, rng)
    return trial


def reproduction_number(
    trial: State, start: State, rules: Rules, profile: Floats, days: int
) -> float:
    """New infections over the infectiousness that caused them, at the first day's immunity.

    This is the estimator of Cori et al. (American Journal of Epidemiology, 2013), with each day
    weighted by the share of the first day's susceptible people who are left.
    """
    incidence = np.diff(trial.cases_before[: LEAD + len(trial.counts) + 1])
    pressure = np.convolve(incidence, profile)[LEAD : len(incidence)]
    people, new = start.people, incidence[LEAD:]
    protection = np.clip(-people["vaccinated_on"] / people["days_to_protection"], 0, 1)
    protection *= rules.against_infection[people["age"]]
    susceptible = (1 - protection)[people["status"] == SUSCEPTIBLE].sum()
    left = np.maximum(1 - (new.cumsum() - new) / max(susceptible, 1), 0)
    caused = (pressure * left)[-days:].sum()
    if caused <= 0:  # It died out, or else reached everyone, while it settled.
        return math.inf if left[-1] < 0.5 else 0.0
    return float(new[-days:].sum() / caused)
