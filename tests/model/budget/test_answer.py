"""The answer, with the real engine."""

from dataclasses import replace
from datetime import date
from functools import partial
from math import ceil

import numpy as np
import pytest

from model.budget import carried
from model.budget.answer import Answer
from model.budget.menu import Menu
from model.budget.needs import Needs
from model.budget.question import Question
from model.budget.validation import InMemory, validate
from model.budget.worth import Engine
from model.errors import InputError
from model.places import builtin_region, new_region
from model.rollout.analyses.directly import direct_saved
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from vaxdash.reporting.evidence import recorded_validation

REGION = new_region("Oak", "influenza", 1_000_000, date(2026, 9, 1))
MEMO = InMemory()
RUN = partial(run_plans, memo=MEMO)


def answer(changes=None, scenario=None, **keys):
    scenario = scenario or Scenario(region=REGION, runs=32)
    question = Question.read(scenario, Menu.of(scenario.place, changes), {"dollars": 10**5, **keys})
    return Answer(question, Engine(RUN, MEMO))


def test_the_figures_are_those_of_the_mix_run_whole():
    sure = {"actions": {"reminders": {"doses": 0.1}}}
    others = dict.fromkeys(("school_clinics", "clinic_days", "senior_visits"), 0)
    found = answer(sure, dollars=250_000, fixed=others)
    usual, more = RUN([found.usual, found.scenario], expected=True)
    assert more.doses_given - usual.doses_given == pytest.approx(
        found.best.extra_people.median, abs=3
    )
    for outcome in ("admissions", "illnesses", "deaths"):
        whole = usual.plan.total(outcome) - more.plan.total(outcome)
        assert found.best.runs(outcome).mean() == pytest.approx(whole.mean(), rel=0.001)
        assert found.best.averted(outcome).median == pytest.approx(np.median(whole), rel=0.05)
        direct = direct_saved(more, usual, outcome).mean()
        assert found.best.runs(outcome, "direct").mean() == pytest.approx(direct, rel=0.001)


def test_a_few_doses_are_not_lost_in_rounding():
    small, large = (answer(dollars=x, count="direct").best for x in (100, 10_000))
    assert small.averted().median == pytest.approx(large.averted().median / 100, rel=0.02)
    assert [x.action.id for x in small.lines] == ["reminders_65_plus"]


def test_each_count_has_its_own_best_and_the_mix_lies_between():
    found = answer()
    for way, other in (("direct", "all"), ("all", "direct")):
        own, rival = found.best_by_way[way], found.best_by_way[other]
        done = [x.runs("admissions", way).mean() for x in (own, found.best, rival)]
        assert done[0] > done[1] > done[2]
        assert all(done[0] >= 0.99 * x.runs("admissions", way).mean() for x in found.alone.values())


def test_september_is_advised_in_winter_and_not_in_autumn():
    autumn, winter = answer(), answer(start="2027-01-11")
    assert (autumn.keep, winter.keep) == (False, True)
    assert winter.september.market.offers.start == date(2027, 9, 1)
    assert winter.september.averted().median == pytest.approx(
        autumn.best.averted().median, rel=0.15
    )
    later = [mix.averted().median for mix in winter.waiting]
    assert later == sorted(later, reverse=True)


def test_the_curve_rises_and_flattens_before_its_end():
    found = answer(aim="people")
    mixes, flattens = found.curve
    costs, people = np.array([(x.cost, x.extra_doses.sum()) for x in mixes]).T
    slopes, at = np.diff(people) / np.diff(costs), mixes.index(flattens)
    assert slopes[0] == pytest.approx(0.015 / 0.55)
    assert slopes[:at].min() > people[-1] / costs[-1] > slopes[at:].max()
    assert answer(aim="people", dollars=10**9).best.cost == pytest.approx(costs[-1])


def test_the_choice_does_change_at_a_tipping_point():
    tipping = {x.action.id: x for x in answer(aim="people").tipping}
    # A day must beat calls, at $36.67 a person: 2,400 + 7.75 d = 36.67 d / 2.
    assert tipping["clinic_days"].doses == pytest.approx(235, rel=0.12)
    assert not tipping["clinic_days"].is_plausible
    for factor, has_days in ((1.02, True), (0.85, False)):
        changes = {"actions": {"clinic_days": {"doses": factor * tipping["clinic_days"].doses}}}
        assert (answer(changes, aim="people").best.mix["clinic_days"] > 5) == has_days


def test_only_what_the_doubt_can_tell_apart_is_ranked():
    alike = {"name": "Twin", "kind": "clinic", "cost": 100, "doses": [15, 40, 120]}
    changes = {"actions": {"clinic_days": {"cost": 100}, "twin": alike, "reminders": {"cost": 50}}}
    assert {"clinic_days", "twin"} <= set(
        answer(changes, aim="people", dollars=2000).leaders("all")
    )
    changes["actions"]["twin"] = alike | {"cost": 1, "doses": 2000, "weekly": 10}
    changes["prices"] = {"department_share": 0}
    assert answer(changes, aim="people", dollars=200).leaders("all") == ["twin"]


def test_no_money_is_spent_on_demand_when_the_supply_is_short():
    found = answer(scenario=Scenario(region=REGION, runs=2, supply_share=0.5))
    assert not found.best.units.any()


def test_the_whole_campaign_by_hand():
    found = answer()
    [result] = RUN([found.usual.replace(compare_with="no_vaccine")], expected=True)
    spared = {
        x: (result.replay.without[x] - result.replay.with_plan[x])[8:].sum(axis=0)
        for x in result.replay.without
    }
    doses = 0.691 * sum(REGION.population_by_age[65:])
    saved = spared["admissions"] / 0.6 * 13_000 + spared["illnesses"] * 0.17 * 1440
    ratio = (doses * (98 + 34) - saved) / spared["life_years_lost"]
    case = found.case
    assert case.saved_directly[8:].sum(axis=0) == pytest.approx(saved)
    assert case.for_a_life_year(case.bands["65+"]).median == pytest.approx(
        np.median(ratio), rel=0.001
    )
    assert np.median(case.work_days) == pytest.approx(0.77 * result.averted("illnesses").median)
    stays = result.baseline.total("admissions") - result.plan.total("admissions")
    each = (case.saved - stays / 0.6 * 13_000) / (case.work_days / 0.77) / 0.17
    assert ((each > 430) & (each < 1440)).all()


def test_what_a_scarce_vaccine_needs_by_hand():
    region = builtin_region("austin-2020")
    scenario = Scenario(region=region, runs=16, dose_policy="single_dose", weekly_doses=70_000)
    needs = Needs(Question.read(scenario, Menu.of(region), {"staff_hours": 1400}), RUN)
    assert needs.weeks[1] == (
        date(2021, 1, 17),
        70_000,
        ceil(70_000 / 204),
        pytest.approx(70_000 / 8.5),
        70_000 * 71,
    )
    assert needs.total("doses") == RUN([scenario])[0].doses_given
    [mine] = [x for x in needs.shortfalls if x.is_given]
    assert mine.doses == 1700 * ((scenario.end_date - scenario.rollout_date).days + 1)
    lost = [x.added["deaths"].median for x in needs.shortfalls]
    assert 0 < lost[0] < lost[1] < lost[-1]
    enough = Needs(replace(needs.question, staff_hours=9000), RUN)
    assert not any(x.is_given for x in enough.shortfalls)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"actions": {"clinic_days": {"cost": -5}}}, "actions.clinic_days.cost", "from 0 to"),
        ({"prices": {"vaccine": -1}}, "prices.vaccine", "from 0 to"),
        (
            {"actions": {"clinic_days": {"doses": [50, 40, 120]}}},
            "actions.clinic_days.doses",
            "out of order",
        ),
        (
            {"actions": {"senior_visits": {"ages": "90+"}}},
            "actions.senior_visits.ages",
            "nobody aged 90+",
        ),
        (
            {"actions": {"senior_visits": {"ages": "110-120"}}},
            "actions.senior_visits.ages",
            "0 to 100",
        ),
        ({"actions": {"reminders": {"doses": 1.5}}}, "actions.reminders.doses", "cannot give 1.5"),
        ({"actions": {"new": {"name": "New", "cost": 1}}}, "actions.new.doses", "needs this"),
        ({"actions": {"reminders_0_4": {}}}, "actions.reminders_0_4", "id"),
        ({"actions": []}, "actions", "cannot be used"),
        ({"format": 2}, "format", "later release"),
    ],
)
def test_bad_prices_are_refused_by_name(changes, field, words):
    with pytest.raises(InputError) as refusal:
        Menu.of(new_region("Young", "influenza", [100] * 90 + [0] * 11, date(2026, 9, 1)), changes)
    assert words in refusal.value.problems[field]


def test_costs_follow_to_another_disease_but_turnout_and_dollars_do_not():
    own = {"actions": {"clinic_days": {"cost": 900, "doses": 70}}, "prices": {"vaccine": 19}}
    assert carried(own | {"dollars": 5}, True) == {"format": 1, **own}
    assert carried(own, False) == {
        "format": 1,
        "actions": {"clinic_days": {"cost": 900}},
        "prices": {},
    }
    assert carried({"dollars": 5}, True) is carried("damaged", False) is None


@pytest.mark.slow
def test_the_recorded_validation_is_todays():
    assert validate(run_plans) == recorded_validation("budget")
    assert recorded_validation("budget")["passed"]


def test_nothing_is_bought_for_a_vaccine_that_does_nothing():
    assert not answer(scenario=Scenario(region=REGION, runs=4, efficacy=0)).best.units.any()
