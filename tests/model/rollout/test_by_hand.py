"""Each option against a value worked out by hand.

The reference shares its inputs with the kernel, so their agreement cannot show these.
"""

from datetime import date, timedelta
from math import exp

import numpy as np
import pytest

from model import states
from model.rollout.doses import schedule
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from tests.model.rollout.places import AUSTIN

START = date(2021, 1, 2)  # a Saturday, so the first reporting week is one day
ONE_DOSE_PART = 0.524 / 0.948
SLOW = {"latent_exit_rate": 0.005, "asymptomatic_recovery_rate": 0.005}


def day(number):
    return START + timedelta(number)


def place(young=None, old=None, *, doses=None, days=28, **disease):
    """Half a million aged 5 and half a million aged 85, who each meet ten of their own age a day.

    `young` and `old` give people by compartment; the rest are susceptible.
    """
    rows = [[(given or {}).get(at, 0) for at in range(8)] for given in (young, old)]
    for row in rows:
        row[states.SUSCEPTIBLE] = 500_000 - sum(row)
    nobody = [[0, 0], [0, 0]]
    ratios = dict.fromkeys(("admission_ratio_high_risk", "admission_ratio_low_risk"), (0.2, 0.2))
    course = ratios | {"hospital_fatality_ratio": (1, 0.5), "asymptomatic_infectiousness": 1}
    return AUSTIN.replace(
        start_date=START,
        decision_date=START,
        end_date=day(days - 1),
        weekly_doses=0,
        population_by_age=[500_000 * (age in (5, 85)) for age in range(101)],
        age_bands=[0, 65],
        transmission_rate=0.01,
        reproduction_number=1,
        first_day={"high_risk": [[0] * 8] * 2, "low_risk": rows},
        contacts={"home": [[10, 0], [0, 10]], "school": nobody, "work": nobody, "other": nobody},
        calendar={},
        observed={},
        disease=AUSTIN.disease.model_dump() | course | disease,
        vaccinated={doses: [0, 500_000, 0, 500_000]} if doses else {},
    )


def outcomes(region, **keys):
    return run_plans([Scenario(region=region, **{"runs": 32} | keys)])[0].plan


def spreading(young=None, **more):
    """A tenth of the young are infectious and stay so: a risk of 0.01 x 10 x 0.1 = 1% a day."""
    return place({states.ASYMPTOMATIC: 50_000} | (young or {}), **SLOW, **more)


SUSCEPTIBLE_RISK = 4500  # 1% of 450,000
CUT = [{"start": START, "end": day(3), "reduction": share} for share in (0.4, 0.5)]


@pytest.mark.parametrize(
    ("doses", "keys", "times"),
    [
        (None, {}, 1),
        (None, {"reproduction_number": 1.5}, 1.5),
        (None, {"reproduction_number_range": [1.9, 2.1]}, 2),
        (None, {"distancing": CUT[:1]}, 0.6),
        (None, {"distancing": CUT}, 0.6 * 0.5),
        (None, {"distancing": [CUT[0] | {"start": day(1)}]}, 1),
        (None, {"initial_infections_scale": 2}, 2 * 400 / 450),
        (None, {"steps_per_day": 8}, 1),
        ("two_doses", {"efficacy": [0.8, 0.8, 0.8]}, 0.2),
        ("two_doses", {"efficacy": [0.8, 0.8, 0.8], "protection": "symptoms"}, 1),
        ("two_doses", {"protection": "hybrid"}, 0.33),
        ("one_dose", {"protection": "hybrid"}, 0.476),
        ("two_doses", {"efficacy": 0, "efficacy_against_transmission": 0.6}, 0.4),
        (
            "one_dose",
            {"efficacy": 0, "efficacy_against_transmission": 0.6},
            1 - 0.6 * ONE_DOSE_PART,
        ),
        (
            "two_doses",
            {"efficacy": 0, "extra_contacts": 0.5},
            1.5 * 1.5,
        ),  # to catch, and to pass on
    ],
)
def test_the_first_days_infections(doses, keys, times):
    found = outcomes(spreading(doses=doses), **keys).weekly("infections")[0].mean()
    assert found == pytest.approx(SUSCEPTIBLE_RISK * times, rel=0.025)


def test_twice_the_immunity_leaves_fewer_to_infect():
    found = outcomes(spreading({states.RECOVERED: 100_000}), initial_immunity_scale=2)
    assert found.weekly("infections")[0].mean() == pytest.approx(2500, rel=0.02)


def test_transmission_falls_in_a_line_to_its_final_level():
    # Days 0 to 3 have 4, 3, 2 and 1 quarters of the risk, and later days none.
    found = outcomes(spreading(), final_reproduction_number=0, final_reproduction_date=day(4))
    assert found.total("infections").mean() == pytest.approx(SUSCEPTIBLE_RISK * 2.5, rel=0.03)


def test_the_recovered_lose_immunity_at_the_stated_rate():
    # Nobody is susceptible, so an infection takes two waits: at 1/50, and then at 1/100 a day.
    region = spreading({states.RECOVERED: 450_000}, days=14)
    found = outcomes(region, infection_waning_days=50, steps_per_day=24).total("infections")
    share = 1 - 2 * exp(-14 / 100) + exp(-14 / 50)
    fading = 1 - 0.005 * 14 * 2 / 3  # of the infectious, by the mean day of infection
    assert found.mean() == pytest.approx(450_000 * share * fading, rel=0.02)


@pytest.mark.parametrize(
    ("doses", "admitted"),
    [(None, 20_000), ("two_doses", 10_000), ("one_dose", 20_000 * (1 - 0.5 * ONE_DOSE_PART))],
)
def test_a_vaccine_that_halves_admissions(doses, admitted):
    region = place({states.SYMPTOMATIC: 100_000}, doses=doses, days=90)
    found = outcomes(region, reproduction_number=0, efficacy_against_admission=0.5)
    assert found.total("admissions").mean() == pytest.approx(admitted, rel=0.01)


def test_a_vaccine_against_symptoms_cuts_the_share_who_fall_ill():
    region = place({states.EXPOSED: 100_000}, doses="two_doses", days=90, symptomatic_share=0.5)
    found = outcomes(region, reproduction_number=0, protection="symptoms", efficacy=[0.6] * 3)
    assert found.total("admissions").mean() == pytest.approx(100_000 * 0.5 * 0.4 * 0.2, rel=0.015)


def test_a_death_costs_the_years_left_at_its_age():
    region = place({states.HOSPITALISED: 100}, {states.HOSPITALISED: 20_000}, days=300)
    found = outcomes(region, reproduction_number=0)
    assert found.total("deaths").mean() == pytest.approx(100 + 10_000, rel=0.005)
    # Women and men: 77.0 and 72.1 years at ages 0-9; 6.3 and 5.7 at 80 and over.
    years = 100 * 74.55 + (found.total("deaths") - 100) * 6.0
    assert found.total("life_years_lost") == pytest.approx(years)


@pytest.mark.parametrize(("beds", "days"), [(50_000, 7), (25_000, 14), (100_000, 0)])
def test_days_over_capacity(beds, days):
    # 5% leave each half day, so half are left after 6.8 days and a quarter after 13.5.
    region = place({states.HOSPITALISED: 100_000}, hospital_death_rate=0.1, discharge_rate=0.1)
    found = outcomes(region, reproduction_number=0, hospital_capacity=beds)
    assert set(found.days_over_capacity) == {days}


def doses_of(region=None, **keys):
    given = {"weekly_doses": 7000, "dose_policy": "single_dose", "priority": "none"} | keys
    return schedule(Scenario(region=region or place(), **given))


@pytest.mark.parametrize(
    ("keys", "young", "old"),
    [
        ({}, 14_000, 14_000),
        ({"rollout_date": day(7)}, 10_500, 10_500),
        ({"end_date": day(13)}, 7000, 7000),
        ({"wastage": 0.25}, 10_500, 10_500),
        ({"max_daily_doses": 300}, 4200, 4200),
        ({"uptake": 0.01}, 5000, 5000),
        ({"uptake": 0.01, "uptake_by_group": {"65+": 0.03}}, 5000, 15_000),
        ({"minimum_age": 6}, 0, 28_000),
        ({"priority": "age_65_plus", "uptake": 0.04}, 8000, 20_000),
        ({"priority": [{"groups": ["65+"], "earliest_date": day(21)}]}, 21_000, 7000),
        ({"dose_policy": "two_dose", "second_dose_return": 1}, 7000, 7000),
        ({"dose_policy": "two_dose", "second_dose_return": 0.4}, 10_000, 10_000),
    ],
)
def test_first_doses_from_a_thousand_a_day_for_four_weeks(keys, young, old):
    assert doses_of(**keys).first_doses.sum(axis=0)[1::2] == pytest.approx([young, old], abs=20)


def test_deliveries_wait_in_stock_for_the_rollout():
    region = place().replace(deliveries=[{"date": day(n), "doses": 500 * n} for n in (2, 10)])
    given = doses_of(region, supply="deliveries", rollout_date=day(5)).first_doses.sum(axis=1)
    assert {n: x for n, x in enumerate(given) if x} == {5: 1000, 10: 5000}


ALL_AT_ONCE = {"weekly_doses": 50_000_000, "uptake": 1}


@pytest.mark.parametrize("gap", [28, 84])
def test_those_who_return_do_so_after_the_gap_on_average(gap):
    keys = {"dose_policy": "two_dose", "second_dose_return": 0.6, "days_between_doses": gap}
    seconds = doses_of(place(days=900), **ALL_AT_ONCE, **keys).second_doses.sum(axis=1)
    assert seconds.sum() == pytest.approx(600_000, abs=20)
    assert np.average(range(900), weights=seconds) == pytest.approx(gap, abs=0.1)


@pytest.mark.parametrize(
    ("policy", "state"), [("single_dose", states.FIRST_ONLY), ("two_dose", states.FULL)]
)
def test_protection_lasts_the_stated_days_on_average(policy, state):
    keys = {"dose_policy": policy, "second_dose_return": 1, "vaccine_waning_days": 60}
    protected = doses_of(place(days=900), **ALL_AT_ONCE, **keys).headcount[:, :, state]
    assert protected.sum(dtype=np.int64) / 1_000_000 == pytest.approx(60, abs=0.1)
