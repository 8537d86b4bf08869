"""Give each run a season of its own, from the process in `model.seasons`."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.diseases import edition_of
from model.places import EXAMPLE_POPULATION, first_day_of, new_region
from model.region import MAX_WEEKLY_DOSES, Region, cached_by_region
from model.rollout import doses
from model.rollout.doses import vaccine
from model.rollout.epidemic import transmission
from model.rollout.epidemic.disease import (
    hospital_exit_rates,
    school_week_contacts,
    symptomatic_exit_rates,
)
from model.rollout.epidemic.reproduction import infectious_days, spreading_weights
from model.rollout.epidemic.transmission import Epidemic
from model.rollout.inputs.scenario import Scenario, cached_by
from model.rollout.inputs.starting import scaled_people
from model.seasons.drawing import Draws, carried, draw
from model.seasons.mean_field import leading_vector
from model.seasons.setting import Setting
from model.seasons.settings import Season
from model.states import DEAD, RECOVERED, SUSCEPTIBLE


@cached_by(lambda scenario: scenario.baseline_key, 4)
def epidemic(scenario: Scenario) -> Epidemic:
    """Everything about the epidemic that the plan does not change, at one level of infection."""
    region, level = scenario.place, transmission.epidemic(scenario)
    if not region.is_seasonal:
        return level
    # The force of infection never sets a season's step, which must be the process's own.
    level = level._replace(highest_force=np.zeros(scenario.days))
    if fitted := region.fitted:
        state = np.arange(scenario.runs) % len(fitted.people)
        severity = np.array(fitted.severity)[state] if fitted.severity else level.severity
        rate = level.rate * carried(fitted, scenario.days)[:, state]
        return level._replace(rate=rate, severity=severity)
    drawn = _draws(region, scenario.seed, scenario.runs, scenario.days)
    states = drawn.states
    scales = scenario.initial_infections_scale, scenario.initial_immunity_scale
    if scales != (1, 1):
        states = within_each_group(scaled_people(states, *scales))
    moved = transmission.daily_numbers(scenario) / region.reproduction_number
    return level._replace(rate=drawn.rate * moved, severity=drawn.severity, states=states)


def within_each_group(states: NDArray[np.int64]) -> NDArray[np.int64]:
    """A scale that suits the usual season may be too much for one run: take back the excess."""
    for compartment in range(RECOVERED, SUSCEPTIBLE, -1):
        excess = np.clip(-states[..., SUSCEPTIBLE], 0, states[..., compartment])
        states[..., compartment] -= excess
        states[..., SUSCEPTIBLE] += excess
    return states


def usual_scenario(region: Region, seed: int, runs: int, days: int) -> Scenario:
    last = region.start_date + timedelta(days - 1)
    first_dose = min(region.decision_date, last)
    return Scenario(region=region, seed=seed, runs=runs, end_date=last, rollout_date=first_dose)


@cached_by_region(8)
def _draws(region: Region, seed: int, runs: int, days: int) -> Draws:
    setting = setting_of(region)
    drawn = draw(season_of(region), setting, seed, runs, region.start_date, days)
    usual = usual_scenario(region, seed, runs, days)
    return drawn._replace(rate=drawn.rate * _for_its_match(usual, setting, days))


def _for_its_match(usual: Scenario, setting: Setting, days: int) -> Array:
    """[day, run], the factor on transmission that lets a run's own vaccine give its season.

    Seasons are drawn at the median match, and past ones already differ by theirs. Without this,
    the match would count twice, and a good one would put the winter's wave off until May.
    """
    region, contacts = usual.place, school_week_contacts(usual.place)
    median, own = vaccine.median_effects(usual), vaccine.effects(usual)
    matrix = contacts * spreading_weights(region, setting.headcount[:1], median)
    slopes = (leading_vector(matrix.T) @ contacts) * leading_vector(matrix)

    def number(day: int, effects: vaccine.Effects) -> Array:
        weights = spreading_weights(region, setting.headcount_on(day)[None], effects)
        return np.asarray(np.maximum((weights * slopes).sum(axis=1), 1e-12))

    weekly = [number(day + 3, median) / number(day + 3, own) for day in range(0, days, 7)]
    return np.repeat(weekly, 7, axis=0)[:days]


def season_of(region: Region) -> Season:
    """The disease's seasons, with the usual admissions moved to this place's ages and severity.

    The process solves for whatever transmission gives those admissions. With the nation's figure,
    an old county would get fewer infections instead of more admissions.
    """
    document = region.document
    assert document.season is not None
    original = edition_of(document)
    same = original.season == document.season and original.first_ages == document.first_ages
    nation = new_region("US", original if same else document, EXAMPLE_POPULATION, region.start_date)
    factor = _usual_admissions(region) / (_usual_admissions(nation) or 1)
    weekly = np.maximum(np.array(document.season.usual_admissions) * round(factor, 4), 1e-6)
    return document.season.model_copy(update={"usual_admissions": tuple(weekly.tolist())})


def _usual_admissions(region: Region) -> float:
    """For each resident, if each age were as often ill as in the nation's usual season."""
    ill, disease = region.document.spread.usual_illness, region.disease
    assert ill is not None
    ratios = np.stack([disease.admission_ratio_high_risk, disease.admission_ratio_low_risk], axis=1)
    people = region.first_day_table().sum(axis=1).reshape(-1, 2)
    return float(region.by_band(ill) @ (ratios * people).sum(axis=1) / region.population)


def whole_season(region: Region) -> Region:
    """The region from its season's first day. A fitted one gets the usual immunity and doses."""
    if not region.fitted:
        return region
    document, table = region.document, region.first_day_table().sum(axis=1).reshape(-1, 2)
    assert document.season is not None
    high = table[:, 0] / np.maximum(table.sum(axis=1), 1)
    return region.replace(
        start_date=document.season.first_date(region.start_date),
        first_day=first_day_of(document, region.population_by_age, region.age_bands, high),
        reproduction_number=document.spread.reproduction_number,
        fitted=None,
        vaccinated={},
        doses_given=(),
    )


def setting_of(region: Region, assume: Mapping[str, Any] | None = None) -> Setting:
    """The region's whole season under its recorded or usual doses, at the median match.

    `assume` holds scenario keys. Supply never runs short, as it did not in the seasons counted.
    """
    region = whole_season(region)
    first = region.start_date
    last = max(first + timedelta(365), region.end_date)
    keys = {"runs": 1, "weekly_doses": MAX_WEEKLY_DOSES, "end_date": last}
    scenario = Scenario(region=region, **(dict(assume or {}) | keys))
    effects, table = vaccine.median_effects(scenario), region.first_day_table()
    people = table.sum(axis=1)
    week = transmission.daily_contacts(scenario)[:7]
    # The process has one infectiousness for a vaccine state, with symptoms or without.
    plain = effects._replace(silent=np.ones_like(effects.silent))
    more = (infectious_days(region, effects) / infectious_days(region, plain).clip(1e-12))[0]
    return Setting(
        first_date=first,
        people=people,
        immune=(table[:, RECOVERED] + table[:, DEAD]) / np.maximum(people, 1),
        contacts=np.roll(week, first.weekday(), axis=0),
        headcount=doses.schedule(scenario).headcount,
        infection=np.repeat(effects.infection[0], 2, axis=0),
        symptoms=np.repeat(effects.symptoms[0], 2, axis=0),
        transmission=effects.transmission * more,
        symptomatic_exits=symptomatic_exit_rates(region, effects.admission),
        hospital_exits=hospital_exit_rates(region),
        disease=region.disease,
        steps=int(transmission.steps_by_day(scenario, np.zeros(1), vaccinating=False)[0]),
        weekly_imports=transmission.import_force(scenario) * 7 * region.population,
        waning_rate=1 / (scenario.infection_waning_days or np.inf),
    )
