"""The model in plain NumPy: the specification that the kernel is tested against.

Every compartment keeps every vaccine state, and every draw is NumPy's exact one.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.rollout import doses
from model.rollout.doses import vaccine
from model.rollout.engines.levels import epidemic
from model.rollout.epidemic.disease import (
    counted_illness,
    hospital_exit_rates,
    symptomatic_exit_rates,
)
from model.rollout.epidemic.transmission import steps_by_day
from model.rollout.inputs.scenario import Scenario
from model.states import (
    ADMISSIONS,
    BEDS,
    DEAD,
    DEATHS,
    FIRST_DOSE,
    HOSPITALISED,
    ILLNESSES,
    INFECTIONS,
    MOVES,
    OLDER_ADMISSIONS,
    OLDER_AGE,
)

Counts = NDArray[np.int64]


def simulate(scenario: Scenario) -> tuple[Counts, Counts]:
    """Run the plan. Returns the record as [day, row, run] and the people left at the end."""
    rng = np.random.default_rng(scenario.seed)
    region, disease, runs = scenario.place, scenario.place.disease, scenario.runs
    setting, plan, risk = epidemic(scenario), doses.schedule(scenario), vaccine.effects(scenario)
    bands = len(region.age_bands)
    band_size = np.maximum(region.regroup(region.age_bands), 1)
    admission_rate, recovery_rate = np.moveaxis(
        symptomatic_exit_rates(region, risk.admission), 2, 0
    )
    more = np.minimum(admission_rate * (setting.severity[:, None, None] - 1), recovery_rate)
    admission_rate, recovery_rate = admission_rate + more, recovery_rate - more
    older = np.array([group.ages[0] >= OLDER_AGE for group in region.groups])
    death_rate, discharge_rate = hospital_exit_rates(region).T[:, :, None]
    waning_rate = 1 / (scenario.infection_waning_days or np.inf)
    with_symptoms = disease.symptomatic_share * np.repeat(risk.symptoms, 2, axis=1)
    infection_risk = np.repeat(risk.infection, 2, axis=1)
    silent_risk = np.repeat(risk.silent, 2, axis=1)
    counted = np.repeat(counted_illness(region, setting.severity), 2, axis=1)[:, :, None]
    first_dose_day = plan.first_dose_day
    steps = [
        steps_by_day(scenario, setting.highest_force, vaccinating) for vaccinating in (False, True)
    ]

    def by_band(counts: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(counts.reshape(runs, bands, -1).sum(axis=2))

    def two_exits(people: Counts, first: Array, second: Array) -> tuple[Counts, Counts]:
        taken = rng.binomial(people, first)
        return taken, rng.binomial(people - taken, second / (1 - first))

    # [compartment, run, group, vaccine state]
    people = np.moveaxis(setting.states[np.arange(runs) % len(setting.states)], -1, 0).copy()
    s, e, a, p, y, h, r, d = people
    record = np.zeros((scenario.days, DEATHS + bands, runs), np.int64)

    for day in range(scenario.days):
        record[day, BEDS] = people[HOSPITALISED].sum(axis=(1, 2))
        count = steps[region.has_earlier_doses or day >= first_dose_day][day]
        dt = 1 / count
        for step in range(count):
            if step == count // 2:
                _vaccinate(people, plan.moves[day], rng)
            infectious = risk.transmission * (
                disease.asymptomatic_infectiousness * silent_risk * a
                + disease.presymptomatic_infectiousness * p
                + y
            )
            force = (by_band(infectious) / band_size) @ setting.contacts[day].T
            force = force * setting.rate[day, :, None] + setting.imports[day, :, None]
            force = np.repeat(force, 2, axis=1)[:, :, None]

            infected = rng.binomial(s, np.minimum(infection_risk * force * dt, 1))
            latent = disease.latent_exit_rate * dt
            early, silent = two_exits(e, latent * with_symptoms, latent * (1 - with_symptoms))
            onset = rng.binomial(p, disease.symptom_onset_rate * dt)
            cleared = rng.binomial(a, disease.asymptomatic_recovery_rate * dt)
            admitted, recovered = two_exits(y, admission_rate * dt, recovery_rate * dt)
            died, discharged = two_exits(h, death_rate * dt, discharge_rate * dt)
            ill = onset if (counted == 1).all() else rng.binomial(onset, counted)
            waned = rng.binomial(r, waning_rate * dt) if waning_rate else 0

            s += waned - infected
            e += infected - early - silent
            a += silent - cleared
            p += early - onset
            y += onset - admitted - recovered
            h += admitted - died - discharged
            r += cleared + recovered + discharged - waned
            d += died
            record[day, INFECTIONS] += infected.sum(axis=(1, 2))
            record[day, ADMISSIONS] += admitted.sum(axis=(1, 2))
            record[day, OLDER_ADMISSIONS] += admitted[:, older].sum(axis=(1, 2))
            record[day, ILLNESSES] += ill.sum(axis=(1, 2))
            record[day, DEATHS:] += by_band(died).T
    return record, people


def _vaccinate(people: Counts, moves: NDArray[np.int32], rng: np.random.Generator) -> None:
    """Pick the day's movers at random, whatever their infection history.

    First doses go to the living while there are any. Later moves were booked in advance, so one
    that falls on someone who has died since is lost.
    """
    for move, (source, target) in enumerate(MOVES):
        if not moves[:, move].any():
            continue
        holders = people[..., source]
        places = np.broadcast_to(moves[:, move], holders.shape[1:]).astype(np.int64)
        others = holders.sum(axis=0)
        chosen = np.zeros_like(holders)
        if move == FIRST_DOSE:
            others -= holders[DEAD]
            chosen[DEAD] = np.maximum(places - others, 0)
            places -= chosen[DEAD]
        for compartment in range(DEAD):
            others -= holders[compartment]
            chosen[compartment] = rng.hypergeometric(holders[compartment], others, places)
            places -= chosen[compartment]
        chosen[DEAD] += places
        people[..., source] -= chosen
        people[..., target] += chosen
