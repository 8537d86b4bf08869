"""Costs, doses and effects against sums done by hand, with a made-up worth for each dose."""

from dataclasses import replace
from datetime import date
from functools import cache
from math import exp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.budget.figures import Triangle
from model.budget.menu import Menu
from model.budget.mixes import Market, Mix
from model.budget.offers import Offers
from model.budget.pool import Pool
from model.budget.question import Focus, Question
from model.budget.search import Knapsack
from model.budget.timing import first_day, next_september
from model.budget.validation import every_mix
from model.places import builtin_region, new_region
from model.rollout.inputs.scenario import Scenario

AUGUST, SEPTEMBER, JANUARY = date(2026, 8, 1), date(2026, 9, 7), date(2027, 1, 4)
SURE = {"doses": 40, "extra": 0.5}


@cache
def pool_of(disease="influenza", people=1_000_000, **keys):
    return Pool.of(Scenario(region=new_region("Oak", disease, people, AUGUST), **keys))


def market(start=SEPTEMBER, changes=None, focus=None, pool=None):
    """A dose prevents 0.001 of each outcome directly, and 0.003 with slower spread."""
    pool = pool or pool_of()
    offers = Offers.of(pool, Menu.of(pool.scenario.place, changes), start, focus)
    shape = (offers.sizes.shape[1], 5, 2, 3, pool.scenario.runs)
    return Market(offers, np.broadcast_to(np.array([0.001, 0.003])[:, None, None], shape))


def mix(there, **units):
    return Mix(there, there.knapsack(fixed=units).least)


def test_ten_thousand_calls():
    found = mix(market(), reminders_65_plus=10_000)
    [line] = found.lines
    assert line[1:] == (
        date(2026, 9, 14),
        date(2026, 9, 14),
        10_000,
        *map(pytest.approx, (5500, 20, 150, 150)),
    )
    # The middle 95% of a triangle from 0 to 300.
    edge = 300 * (0.025 / 2) ** 0.5
    assert found.extra_people == pytest.approx((150, edge, 300 - edge), rel=0.05)
    assert found.averted().median == pytest.approx(0.45, rel=0.001)
    assert found.averted_directly("deaths").median == pytest.approx(0.15, rel=0.001)
    assert found.rows() == [
        {"group": "65+", "date": f"2026-09-{day}", "days": 7, "people": 50} for day in (14, 21, 28)
    ]


def test_ten_schools():
    [line] = mix(market(), school_clinics=10).lines
    assert line.first_week == date(2026, 10, 5)
    assert line.doses == pytest.approx(10 * 500 * 0.24, rel=1e-4)
    assert line.extra_people == pytest.approx(1200 * (0.3 + 0.4 + 0.55) / 3, rel=1e-4)
    assert line.cost == pytest.approx(1200 * ((20 + 45 + 90) / 3 + 23 / 4), rel=1e-4)
    assert line.staff_hours == 240


def test_ten_clinic_days():
    there = market()
    [line] = mix(there, clinic_days=10).lines
    doses = 10 * (15 + 40 + 120) / 3
    waiting = there.offers.pool.unvaccinated[(line.first_week - AUGUST).days]
    older = waiting[-1] / waiting.sum()
    assert (line.first_week, line.staff_hours) == (date(2026, 9, 21), 240)
    assert (line.doses, line.extra_people) == pytest.approx((doses, doses / 2), rel=0.002)
    assert line.cost == pytest.approx(24_000 + doses * (23 + 75 * older) / 4, rel=0.001)


def test_visits_to_senior_housing_draw_on_a_tenth_of_those_left():
    there = market()
    left = 0.1 * there.offers.pool.eligible[-1] * (0.95 - 0.691)
    asked = 40 * (7.5 + 20 + 60) / 3 / 2
    [line] = mix(there, senior_visits=40).lines
    assert line.extra_people == pytest.approx(left * (1 - exp(-asked / left)), rel=0.001)
    assert line.cost == pytest.approx(40 * 1200 + 2 * line.extra_people * 98 / 4)
    assert (line.last_week - line.first_week).days == 7  # 20 a week


@pytest.mark.parametrize(
    ("disease", "start", "extra", "vaccine"),
    [
        ("influenza", date(2026, 11, 23), 150, 23),
        ("influenza", date(2026, 11, 24), 75, 23),
        ("covid", SEPTEMBER, 75, 150),
        ("covid", JANUARY, 37.5, 150),
    ],
)
def test_winter_and_covid_each_halve_the_response(disease, start, extra, vaccine):
    there = market(start, pool=pool_of(disease))
    assert mix(there, reminders_18_49=10_000).lines[0].extra_people == pytest.approx(extra)
    [school] = mix(there, school_clinics=1).lines
    assert school.cost == pytest.approx(6200 + school.doses * vaccine / 4)


def test_a_turnout_that_is_typed_for_covid_is_not_halved():
    there = market(changes={"actions": {"clinic_days": SURE}}, pool=pool_of("covid"))
    assert mix(there, clinic_days=1).extra_people.median == pytest.approx(20, rel=0.002)


def test_calls_stop_at_four_fifths_of_the_unvaccinated():
    there = market(date(2027, 4, 26))  # The usual campaign is over by the first call.
    older = there.offers.pool.eligible[-1]
    found = mix(there, reminders_65_plus=10**7).mix["reminders_65_plus"]
    assert found == pytest.approx(0.8 * (1 - 0.691) * older, abs=2)


def test_schools_are_not_visited_in_the_winter_break():
    weeks = [x.first_week for x in mix(market(date(2026, 11, 16)), school_clinics=80).schedule()]
    assert weeks == [date(2026, 12, 14), date(2027, 1, 4)]


def test_clinics_draw_fewer_where_coverage_is_high():
    pool = pool_of(uptake_by_group='{"5-17": 0.844}')
    [line] = mix(market(pool=pool), school_clinics=1).lines
    assert line.doses == pytest.approx(120 * (0.95 - 0.844) / (0.95 - 0.526), rel=0.001)


def test_top_areas_raise_only_the_direct_protection_of_clinic_days():
    changes, top = {"actions": {"clinic_days": SURE}}, Focus(("A", "B"), 0.25, 1.5)
    there = market(changes=changes, focus=top)
    found = mix(there, clinic_days=10)
    people = found.extra_people.median
    assert found.averted_directly().median == pytest.approx(people * 0.0015)
    assert found.averted().median == pytest.approx(people * 0.0035)
    assert found.averted("illnesses").median == pytest.approx(people * 0.003)
    knapsack = there.knapsack()
    assert knapsack.gained(found.units, there.gains("admissions")) == pytest.approx(
        [people * 0.0015, people * 0.0035]
    )
    visits = mix(there, senior_visits=5)
    assert visits.averted().median == pytest.approx(visits.extra_people.median * 0.003)


def test_the_mix_is_the_one_whose_worse_showing_is_best():
    # Ten dollars: the first action does (4, 1) for each, and the second (1, 2).
    gains = np.array([[[4.0, 1.0]], [[1.0, 2.0]]])
    sizes = np.array([[10], [10]])
    knapsack = Knapsack(sizes, np.ones((2, 1, 1)), np.array([10.0]), np.zeros(2, int), sizes[:, 0])
    both, each = knapsack.choose(gains)
    assert [x.tolist() for x in each] == [[10, 0], [0, 10]]
    assert both.tolist() == [6, 4]  # 28 of 40, and 14 of 20


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_the_search_matches_trying_every_mix(seed):
    """With weeks that may be worth more than earlier ones, and two limits."""
    rng = np.random.default_rng(seed)
    sizes, gains = (
        rng.integers(0, 3, (4, 3)),
        rng.uniform(0.5, 1, (4, 3, 2)) * rng.random((4, 1, 2)),
    )
    uses = rng.uniform(1, 5, (4, 1, 2)) * rng.uniform(0.9, 1, (4, 3, 2))
    knapsack = Knapsack(sizes, uses, rng.uniform(5, 30, 2), np.zeros(4, int), sizes.sum(axis=1))
    every, (both, _) = every_mix(knapsack, gains), knapsack.choose(gains)
    best = every.max(axis=0)
    assert knapsack.fits(both)
    assert (knapsack.gained(both, gains) / best).min() >= 0.99 * (every / best).min(axis=1).max()


@settings(max_examples=30)
@given(
    st.sampled_from([300, 20_000, 1_000_000]),
    st.sampled_from([0, 0.5, 700, 50_000, 10**9]),
    st.sampled_from([None, 0, 30, 5000]),
    st.dates(AUGUST, date(2027, 6, 30)),
    st.sampled_from([0.6, 0.95]),
)
def test_no_mix_breaks_a_limit(people, dollars, hours, start, highest):
    eager = {"actions": {"reminders": {"doses": [0.1, 0.5, 1], "reach": 1}}}
    there = market(
        start, eager | {"prices": {"most_coverage": highest}}, pool=pool_of(people=people)
    )
    offers, pool = there.offers, there.offers.pool
    question = Question(scenario=pool.scenario, menu=offers.menu, dollars=dollars, start=start)
    found = Mix(there, there.choose(replace(question, staff_hours=hours), dollars)[0])
    assert found.cost <= dollars * (1 + 1e-8)
    assert hours is None or found.staff_hours <= hours + 1e-6
    room = np.maximum(pool.unvaccinated[-1] - (1 - highest) * pool.eligible, 0)
    assert (found.extra_doses.sum(axis=(0, 1)) <= room + 1e-3).all()
    assert found.runs("people").max() <= room.sum() + 1e-3
    reached = sum(x.doses if x.action.gives_doses else x.units for x in found.lines)
    assert reached <= pool.unvaccinated[(start - AUGUST).days].sum() + 1e-3
    assert sum(x.cost for x in found.schedule()) == pytest.approx(found.cost)
    assert sum(x["people"] for x in found.rows()) == pytest.approx(found.extra_doses.sum(), abs=2.5)
    assert len(found.rows()) <= 20


def test_nobody_is_both_called_and_counted_at_school():
    there = market(changes={"actions": {"reminders": {"reach": 1}}})
    found = mix(there, school_clinics=100, reminders_5_17=10**6).mix
    waiting = there.offers.pool.unvaccinated[(SEPTEMBER - AUGUST).days, 1]
    assert found["reminders_5_17"] + 120 * found["school_clinics"] == pytest.approx(
        waiting, abs=120
    )


def test_a_triangles_quantiles():
    assert Triangle(0, 1, 4).at(np.array([0, 1 / 16, 0.25, 2 / 3, 1])) == pytest.approx(
        [0, 0.5, 1, 2, 4]
    )


def test_only_an_example_starts_today():
    today, example = date(2026, 12, 20), builtin_region("example--influenza-2026")
    assert first_day(example, today) == today
    assert first_day(example, date(2027, 7, 15)) == AUGUST
    assert first_day(pool_of().scenario.place, today) == AUGUST
    days = (date(2026, 8, 31), date(2026, 9, 1), today, date(2027, 2, 1))
    assert [next_september(x).year for x in days] == [2026, 2027, 2027, 2027]
