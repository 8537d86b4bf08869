"""Each order and option against a value worked out by hand."""

import numpy as np
import pytest

from model.agents import calibration, population
from model.agents.city import City
from model.agents.counterpart import rollout_results
from model.agents.parameters import FIRST_INFECTIOUS
from model.agents.state import ERRAND, INFECTED, INFECTIONS, LEAD, NEVER, SUSCEPTIBLE
from model.agents.study import Study
from model.agents.vaccination import campaigns
from model.rollout.running import run_plans
from model.states import FIRST_DOSE
from tests.model.rollout.places import AUSTIN

# 500 of each kind of person, so that each agent stands for one of Elm's 5,000 residents.
KINDS = {
    "child": (15, population.NO_LABEL),
    "16": (16, population.NO_LABEL),
    "teacher": (30, population.EDUCATOR),
    "nurse": (31, population.HEALTHCARE),
    "responder": (44, population.FIRST_RESPONDER),
    "45": (45, population.NO_LABEL),
    "55": (55, population.NO_LABEL),
    "65": (65, population.NO_LABEL),
    "75": (75, population.NO_LABEL),
    "resident": (90, population.NURSING_HOME),
}
ELM = Study(region=AUSTIN.resized(5000), uptake=1, weekly_doses=700, rollout_date="2020-11-18")


def dose_days(study, strategy):
    """By kind of person, with no epidemic. Day 0 is the rollout date."""
    city = City(study, 0)
    age, label = np.repeat(np.array(list(KINDS.values()), np.int8), 500, axis=0).T
    town, state = city.population._replace(age=age, label=label), city.first_day()
    state.cases_before[:], state.people["status"] = 0, SUSCEPTIBLE
    campaign = campaigns(study, town, np.zeros(5000, bool), np.random.default_rng(0))(strategy)
    city.advance(state, 0, study.days, campaign=campaign)
    days = zip(KINDS, state.people["vaccinated_on"].reshape(-1, 500), strict=True)
    return {name: x[x != NEVER] - study.day_of(study.rollout_date) for name, x in days}


def spans(days, groups):
    each = (np.concatenate([days[name] for name in group.split()]) for group in groups)
    return {group: (x.min(), x.max()) for group, x in zip(groups, each, strict=True)}


@pytest.mark.parametrize(
    ("strategy", "expected"),
    [
        (
            "age",
            {"65 75": (20, 39), "55": (40, 49), "45": (50, 59), "16 teacher responder": (60, 89)},
        ),
        ("cdc", {"75 teacher responder": (20, 49), "65": (50, 59), "16 45 55": (60, 89)}),
        ("random", {"16 teacher responder": (20, 89), "65 75": (20, 89), "45 55": (20, 89)}),
    ],
)
def test_fifty_courses_a_day_reach_each_kind_of_person_in_its_turn(strategy, expected):
    """700 doses a week are 50 courses a day: ten days for each kind. A part course waits a day."""
    days, expected = dose_days(ELM, strategy), expected | {"nurse resident": (0, 19)}
    for group, span in spans(days, expected).items():
        assert span == pytest.approx(expected[group], abs=1), group
    assert [len(x) for x in days.values()] == [0] + [500] * 9


def test_twice_the_supply_takes_half_the_time_from_a_later_date():
    study = ELM.replace(weekly_doses=1400, rollout_date="2021-02-01")
    assert spans(dose_days(study, "age"), ["55"])["55"] == pytest.approx((20, 24), abs=1)


def test_in_the_papers_windows_spare_doses_wait():
    days = dose_days(ELM.replace(pace="windows", weekly_doses=70_000), "age")
    expected = {"nurse resident": (0, 29), "65 75": (30, 59), "55": (60, 89), "45": (90, 119)}
    assert spans(days, expected) == expected


def test_willingness_is_the_share_of_those_old_enough():
    days = dose_days(ELM.replace(uptake=0.4), "age")
    assert sum(map(len, days.values())) == pytest.approx(0.4 * 4500, abs=3 * 33)  # sd 33


def test_the_rollout_model_is_given_the_same_orders():
    """14,000 doses a week are 1,000 courses a day. Austin has 236,000 people aged 65 or over."""
    study = Study(region=AUSTIN, weekly_doses=14_000, uptake=0.5)
    given = {
        name: result.schedule.moves[:, :, FIRST_DOSE].reshape(study.days, 5, 2).sum(axis=2)
        for name, result in rollout_results(study, run_plans).items()
    }
    for name in ("age", "cdc"):
        assert given[name][: 68 + 100].sum(axis=0) == pytest.approx([0, 0, 0, 0, 100_000], rel=0.01)
    assert given["age"][68 + 150] == pytest.approx([0, 0, 0, 1000, 0], rel=0.02)
    young, middle = 1_072_026, 357_491  # aged 18 to 49, and 50 to 64
    for name, day in (("cdc", 150), ("random", 50)):
        assert given[name][68 + day, 2] / given[name][68 + day, 3] == pytest.approx(
            young / middle, rel=0.03
        )


def a_day_of_errands(size=5, dosed_days_ago=None):
    """Infections for each of 2,000 silent cases on their most infectious day, among 400,000."""
    city = City(Study(agents=400_000, errand_group_size=size), 0)
    city.rules = city.rules._replace(symptomatic_share=0.0, first_cases=0)
    city.timeline.attendance[:], city.timeline.multiplier[:] = 0, 100
    state = city.first_day()
    state.people["status"], state.people["home_size"], state.people["home_position"] = 0, 1, 0
    state.people["status"][:2000], state.cases[:2000] = INFECTED, range(2000)
    state.cases_before[: LEAD + 1] = 2000 * (np.arange(LEAD + 1) > LEAD - FIRST_INFECTIOUS - 2)
    if dosed_days_ago:
        state.people["vaccinated_on"], state.people["days_to_protection"] = -dosed_days_ago, 28
    city.advance(state, 0, 1)
    return state.sources[0, ERRAND] / 2000


@pytest.mark.parametrize(
    ("settings", "infections"),
    [
        # Three errands, each with `size` others, who each get 100 x 0.219 x 0.1 / size.
        ({"size": 2}, 3 * 2 * (1 - np.exp(-2.19 / 2))),
        ({"size": 10}, 3 * 10 * (1 - np.exp(-2.19 / 10))),
        # Three weeks into four, a quarter of that gets through.
        ({"size": 2, "dosed_days_ago": 21}, 3 * 2 * (1 - np.exp(-2.19 / 2 / 4))),
    ],
)
def test_errand_groups_and_growing_protection(settings, infections):
    assert a_day_of_errands(**settings) == pytest.approx(infections, rel=0.05)


def test_the_papers_winter_infects_41_percent_by_february_and_data_only_keeps_its_level():
    data, paper = (City(Study(agents=20_000, winter=x), 0) for x in ("data", "paper"))
    for city in (data, paper):
        calibration.fit_to_reports(city)
    assert len(set(data.timeline.multiplier[290:])) == 1
    assert np.array_equal(data.timeline.multiplier[:313], paper.timeline.multiplier[:313])
    state = paper.first_day()
    paper.advance(state, 0, 356)
    assert state.counts[:, INFECTIONS].sum() == pytest.approx(0.41 * 20_000, rel=0.02)
