"""The direct part of what a plan averts: what it would if it left the risk of infection alone.

The plan's own force of infection is replayed on the same people with and without the plan's doses,
as CDC does (Tokars et al. 2018, doi:10.1016/j.vaccine.2018.10.026). Both replays are of expected
values, so the difference holds no further chance.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.compiling import kernel
from model.rollout import doses
from model.rollout.doses import vaccine
from model.rollout.engines.levels import epidemic
from model.rollout.epidemic.disease import counted_illness, symptomatic_exit_rates
from model.rollout.inputs.scenario import Scenario
from model.states import DEAD, EXPOSED, MOVES, SUSCEPTIBLE, VACCINE_STATES

Reals = NDArray[np.float32]
STAGES = ("infections", "illnesses", "admissions", "deaths")


class Replay(NamedTuple):
    """Expected outcomes by name, each as [group, run], at the plan's own risk of infection."""

    with_plan: dict[str, Array]
    without: dict[str, Array]


def replay(
    scenario: Scenario, schedule: doses.Schedule, exposure: Reals, count_from: date
) -> Replay:
    """`exposure` is the force of infection over each seven days, as [day // 7, band, run]."""
    effects = vaccine.effects(scenario)
    others = vaccine.no_effects(scenario) if scenario.undoes_earlier_doses else effects
    return Replay(
        expected(scenario, schedule, effects, exposure, count_from),
        expected(scenario, doses.without_plan(scenario), others, exposure, count_from),
    )


def expected(
    scenario: Scenario,
    given: doses.Schedule,
    effects: vaccine.Effects,
    exposure: Reals,
    count_from: date,
    only: str | None = None,
) -> dict[str, Array]:
    """One arm of a `Replay`. With `only`, the other outcomes are left out, which is quicker."""
    region, disease, setting = scenario.place, scenario.place.disease, epidemic(scenario)
    day = np.arange(scenario.days)
    daily = exposure / np.bincount(day // 7).astype(np.float32)[:, None, None]
    # Each outcome is counted on the day of the infection, so its period is moved back by its lag.
    to_illness = 1 / disease.latent_exit_rate + 1 / disease.symptom_onset_rate
    waits = (0, to_illness, 1 / disease.symptomatic_recovery_rate, 1 / disease.discharge_rate)
    ends = np.array([[scenario.day_of(count_from)], [scenario.days]]) - np.cumsum(waits)
    edges = np.maximum(ends.round(), 0).astype(np.int64)
    cuts = np.unique(edges)
    states = setting.states[np.arange(scenario.runs) % len(setting.states)]
    pools = states[..., SUSCEPTIBLE], states[..., EXPOSED:DEAD].sum(axis=-1)
    fatality = np.repeat(disease.hospital_fatality_ratio, 2)[:, None]
    life = np.repeat(region.life_expectancy(), 2)[:, None]
    spans = np.zeros((len(cuts), len(region.groups), VACCINE_STATES, scenario.runs), np.float32)
    _infections(
        *map(_runs_last, (*pools, effects.infection)),
        daily,
        given.moves,
        given.headcount,
        np.float32(1 / (scenario.infection_waning_days or np.inf)),
        np.searchsorted(cuts, day[: cuts[-1]], side="right"),
        spans,
    )
    ill = disease.symptomatic_share * np.repeat(_runs_last(effects.symptoms), 2, axis=0)
    exits = symptomatic_exit_rates(region, effects.admission)
    admitted = ill * np.minimum(
        (exits[..., :1] / exits.sum(2, keepdims=True)) * setting.severity, 1
    )
    counted = np.repeat(counted_illness(region, setting.severity).T, 2, axis=0)[:, None]
    shares = (1, ill * counted, admitted, admitted * fatality[..., None])
    wanted = "deaths" if only == "life_years_lost" else only
    found = {
        name: (spans[a + 1 : b + 1].sum(axis=0) * share).sum(axis=1).astype(float)
        for name, (a, b), share in zip(STAGES, np.searchsorted(cuts, edges).T, shares, strict=True)
        if wanted in (None, name)
    }
    return found | ({"life_years_lost": found["deaths"] * life} if "deaths" in found else {})


def _runs_last(by_run: NDArray[np.number]) -> Reals:
    return np.array(np.moveaxis(by_run, 0, -1), np.float32, order="C")


@kernel("states.py")
def _infections(
    susceptible: Reals,
    immune: Reals,
    risk: Reals,
    force: Reals,
    moves: NDArray[np.int32],
    headcount: NDArray[np.int32],
    waning_rate: np.float32,
    span_of: NDArray[np.int64],
    found: Reals,
) -> None:
    """Add each day's infections to its span of `found`, as [span, group, vaccine state, run].

    The pools are [group, vaccine state, run], and are used up.
    """
    groups, _, runs = susceptible.shape
    held, one, half = np.zeros(VACCINE_STATES), np.float32(1), np.float32(0.5)
    for group in range(groups):
        for day in range(len(span_of)):
            for state in range(VACCINE_STATES):
                held[state] = headcount[day, group, state]
            for move, (source, target) in enumerate(MOVES):
                people = moves[day, group, move]
                if people:
                    share = np.float32(people / held[source])
                    _shift(susceptible[group, source], susceptible[group, target], share)
                    if waning_rate:
                        _shift(immune[group, source], immune[group, target], share)
                    held[source] -= people
                    held[target] += people
            today = force[day // 7, group // 2]
            for state in range(VACCINE_STATES):
                if held[state] == 0:
                    continue
                left, past = susceptible[group, state], immune[group, state]
                relative, total = risk[group // 2, state], found[span_of[day], group, state]
                for run in range(runs):
                    hazard = today[run] * relative[run]
                    # Close to 1 - exp(-hazard) for a day's hazard, and far cheaper.
                    caught = left[run] * min(hazard / (one + half * hazard), one)
                    change = caught - past[run] * waning_rate
                    left[run] -= change
                    past[run] += change
                    total[run] += caught


@kernel(inline="always")
def _shift(source: Reals, target: Reals, share: np.float32) -> None:
    for run in range(len(source)):
        moved = source[run] * share
        source[run] -= moved
        target[run] += moved
