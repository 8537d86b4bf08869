"""People and doses are conserved for any valid input."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from model.region import bundled_region
from model.rollout import doses
from model.rollout.engines.simulation import Simulation
from model.rollout.inputs.priority import PRIORITY_LABELS
from model.rollout.inputs.scenario import DOSE_POLICY_LABELS, PROTECTION_LABELS, Scenario
from model.states import DEAD, DEATHS, FIRST_RETURNING, INFECTIONS, SUSCEPTIBLE
from tests.model.rollout.places import EVERYTHING

AUSTIN = bundled_region("austin-2020")
NAMES = [group.name for group in AUSTIN.groups]
share = st.floats(0, 1) | st.sampled_from([0, 1])
day = st.dates(AUSTIN.start_date, date(2021, 3, 1))
phases = st.lists(
    st.fixed_dictionaries({"groups": st.sampled_from(NAMES), "earliest_date": st.none() | day}),
    unique_by=lambda phase: phase["groups"],
)
scenarios = st.fixed_dictionaries(
    {
        "region": st.sampled_from(
            [AUSTIN.resized(n) for n in (1, 30, 2000, 10**6, 50_000_000)]
            + [EVERYTHING.resized(n) for n in (300, 2000, 50_000_000)]
        ),
        "supply": st.sampled_from(["weekly", "deliveries"]),
        "end_date": st.just("2021-03-01"),
        "runs": st.just(8),
        "seed": st.integers(0, 2**32 - 1),
        "rollout_date": day,
        "uptake": share,
        "weekly_doses": st.integers(0, 50) | st.integers(0, 50_000_000),
        "priority": st.sampled_from(list(PRIORITY_LABELS)) | phases,
        "dose_policy": st.sampled_from(list(DOSE_POLICY_LABELS)),
        "protection": st.sampled_from(list(PROTECTION_LABELS)),
        "reproduction_number": st.floats(0, 10),
    },
    optional={
        "efficacy": share,
        "single_dose_efficacy": share,
        "steps_per_day": st.integers(1, 4),
        "minimum_age": st.integers(0, 100),
        "uptake_by_group": st.dictionaries(st.sampled_from(NAMES), share),
        "days_between_doses": st.integers(15, 365),
        "second_dose_return": share,
        "wastage": share,
        "max_daily_doses": st.integers(0, 10**6),
        "vaccine_waning_days": st.floats(30, 400),
        "infection_waning_days": st.floats(30, 400),
        "efficacy_against_transmission": share,
        "efficacy_against_admission": share,
        "extra_contacts": st.floats(0, 2),
        "dose_timing": st.just("fixed"),
        "first_dose_efficacy": share,
        "weekly_imports": share,
    },
).map(lambda keys: Scenario(**keys | ({} if keys["region"].deliveries else {"supply": "weekly"})))


@given(scenarios)
@settings(max_examples=300)
def test_doses_are_conserved(scenario):
    plan = doses.schedule(scenario)
    first, second = plan.first_doses.astype(int), plan.second_doses.astype(int)
    daily = (first + second).sum(axis=1)
    assert min(plan.moves.min(), first.min(), second.min()) >= 0
    assert (plan.headcount.sum(axis=2) == scenario.place.first_day_table().sum(axis=1)).all()
    assert plan.headcount.min() >= 0
    assert (daily.cumsum() <= plan.delivered.cumsum() * (1 - scenario.wastage) + 0.5).all()
    assert scenario.max_daily_doses is None or daily.max() <= scenario.max_daily_doses
    assert (first.sum(axis=0) <= doses.willing_people(scenario)).all()
    assert (doses.willing_people(scenario) <= doses.living_people(scenario)).all()
    earlier = plan.headcount[0, :, FIRST_RETURNING] + plan.outside[:, :, 0].cumsum(0)
    returning = (first.cumsum(0) + earlier) * scenario.second_dose_return
    assert (second.cumsum(0) <= returning + 0.5 + 0.5 * (earlier > 0)).all()
    assert not daily[: scenario.day_of(scenario.rollout_date)].any()


@given(scenarios)
@example(Scenario(region=AUSTIN.resized(50_000_000), uptake=1, weekly_doses=50_000_000, runs=8))
@settings(max_examples=200)
def test_people_are_conserved(scenario):
    simulation, schedule = Simulation(scenario), doses.schedule(scenario)
    plan, start = simulation.plan(scenario, schedule), simulation.first_day()
    history = start
    with ThreadPoolExecutor(1) as pool:
        for stop in (*range(19, scenario.days, 19), scenario.days):
            history = simulation.start(history, plan, stop, pool, 1)()
            assert history.people.min() >= 0
            assert np.array_equal(history.people.sum(axis=(2, 3)), start.people.sum(axis=(2, 3)))
            # No more people are in a vaccine state than doses have put there.
            vaccinated = history.people[:, :, 1:].sum(axis=3)
            assert (vaccinated <= schedule.headcount[stop, :, 1:, None]).all()
    change = (history.people - start.people).sum(axis=(1, 2))
    assert np.array_equal(change[:, DEAD], history.record[:, DEATHS:].sum(axis=(0, 1)))
    if not scenario.infection_waning_days:
        assert np.array_equal(-change[:, SUSCEPTIBLE], history.record[:, INFECTIONS].sum(axis=0))
