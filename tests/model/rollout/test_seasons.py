"""Diseases other than the paper's, against values worked out by hand."""

from datetime import date
from math import exp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model import states
from model.diseases import DISEASES, bundled_disease
from model.errors import InputError
from model.places import new_region
from model.rollout import doses
from model.rollout.analyses import campaign, search
from model.rollout.analyses.directly import direct_saved
from model.rollout.doses import vaccine
from model.rollout.epidemic import transmission
from model.rollout.epidemic.disease import growth_rate
from model.rollout.epidemic.seasonal import epidemic
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans

FIRST, TODAY = date(2026, 8, 1), date(2026, 12, 19)
FLU = new_region("A", "influenza", 1_000_000, FIRST)
LATE = new_region("A", "influenza", 1_000_000, TODAY)
PANDEMIC = new_region("A", "pandemic-severe", 1_000_000, FIRST)
PEOPLE = np.array([59_000 * 0.9, 167_000, 420_000, 194_000, 160_000])  # of six months or more
COVERED = PEOPLE * [0.635, 0.526, 0.324, 0.459, 0.691]


def by_band(counts):
    return counts.reshape(5, 2).sum(axis=1)


def given_by(day, **keys):
    """First doses by the end of a day, by band."""
    scenario = Scenario(**{"region": FLU} | keys)
    return by_band(doses.schedule(scenario).first_doses[: scenario.day_of(day) + 1].sum(axis=0))


def result(region, **keys):
    return run_plans([Scenario(region=region, **{"runs": 32} | keys)])[0]


@pytest.mark.parametrize(
    ("day", "keys", "share"),
    [
        (date(2026, 10, 31), {}, 0.6),
        (date(2026, 9, 15), {}, 0.115),
        (date(2027, 6, 30), {}, 1),
        (date(2026, 11, 14), {"campaign_shift_days": 14}, 0.6),
        (date(2026, 10, 17), {"campaign_shift_days": -14}, 0.6),
        (date(2026, 10, 31), {"uptake": 0.23}, 0.3),
        (date(2026, 10, 31), {"rollout_date": "2026-11-01"}, 0),
        (date(2027, 1, 31), {"rollout_date": "2026-11-01"}, 0.94),  # those who waited catch up
    ],
)
def test_doses_follow_demand(day, keys, share):
    assert given_by(day, **keys) == pytest.approx(COVERED * share, abs=3)


def test_a_shortage_holds_doses_to_supply_and_goes_by_priority():
    short = {"weekly_doses": 700, "priority": "children_first"}
    by_spring = given_by(date(2027, 4, 30), **short)
    assert by_spring.sum() == 100 * 273
    assert by_spring[2:].sum() == 0
    found = result(FLU, **short, runs=1)
    assert found.unmet_demand == pytest.approx(COVERED.sum() - 100 * 334, abs=3)
    assert f"{found.unmet_demand:,} people" in found.notes()[-1]


def test_coverage_keeps_its_overall_level_when_a_group_reaches_everyone():
    assert given_by(FLU.end_date, uptake=1) == pytest.approx(PEOPLE, abs=2)
    high = given_by(FLU.end_date, uptake=0.85)
    assert high[4] == PEOPLE[4]
    assert high.sum() / PEOPLE.sum() == pytest.approx(0.85, abs=0.001)


def test_covids_coverage_differs_by_risk():
    shares = doses.coverage(Scenario(region="example--covid-2026"))
    found = [shares[name] for name in ("18-49 high", "18-49 low", "50-64 high", "50-64 low")]
    assert found == pytest.approx([0.23, 0.12, 0.42, 0.23], abs=0.001)


def test_mid_season_the_usual_doses_so_far_are_given_and_only_the_rest_can_change():
    so_far = 0.79 + 0.09 * 18 / 31
    plan = doses.schedule(Scenario(region=LATE, uptake=0))
    assert by_band(plan.outside[:, :, 0].sum(axis=0)) == pytest.approx(COVERED * so_far, abs=3)
    assert not plan.first_doses.any()
    assert given_by(LATE.end_date, region=LATE) == pytest.approx(COVERED * (1 - so_far), abs=3)
    # Ten more points come as the rest do: by the end of January, the usual curve reaches 0.94.
    more = given_by(date(2027, 1, 31), region=LATE, uptake_by_group={"65+": 0.791})[4]
    rest = 160_000 * (0.791 - 0.691 * so_far)
    assert more == pytest.approx(rest * (0.94 - so_far) / (1 - so_far), abs=3)


def test_doses_recorded_without_ages_follow_the_usual_coverage():
    half = [{"date": date(2026, 10, 1), "first": round(COVERED.sum() / 2)}]
    plan = doses.schedule(Scenario(region=LATE.replace(doses_given=half)))
    assert by_band(plan.outside[:62, :, 0].sum(axis=0)) == pytest.approx(COVERED / 2, abs=3)


def test_the_usual_doses_so_far_used_up_the_deliveries_so_far():
    rows = [{"date": date(2026, 9, 1), "doses": 300_000}, {"date": date(2027, 1, 4), "doses": 5000}]
    region = LATE.replace(deliveries=rows)
    assert given_by(region.end_date, region=region, supply="deliveries").sum() == 5000


def test_once_the_campaign_is_over_more_demand_comes_in_four_weeks():
    may = new_region("A", "influenza", 1_000_000, date(2027, 5, 10))
    extra = given_by(date(2027, 5, 23), region=may, uptake_by_group={"65+": 0.791})
    assert extra == pytest.approx([0, 0, 0, 0, 8000], abs=2)


def test_the_campaign_averts_the_same_whichever_day_it_is_asked_on():
    whole, late = (campaign.campaign(Scenario(region=r, runs=32), run_plans) for r in (FLU, LATE))
    assert whole.remaining is None
    assert whole.usual.baseline.totals == pytest.approx(late.usual.baseline.totals, rel=0.02)
    averted = late.usual.mean_averted("admissions")
    assert averted == pytest.approx(whole.usual.mean_averted("admissions"), rel=0.05)
    assert 0 < late.remaining.mean_averted("admissions") < averted / 4
    assert (late.usual.count_from, late.remaining.count_from) == (FIRST, TODAY)
    assert late.usual.baseline_label == "No vaccine"
    assert late.remaining.baseline_label == "No further doses"
    assert "only what the doses still to come add" in " ".join(late.remaining.notes())
    assert late.share_given == pytest.approx(0.842, abs=0.001)
    assert not late.changed


def test_a_change_adds_to_the_usual_campaign_only_from_today():
    found = campaign.campaign(Scenario(region=LATE, runs=32, uptake=0.7, efficacy=0.5), run_plans)
    assert (found.usual.scenario.uptake, found.usual.scenario.efficacy) == (0.46, 0.5)
    chosen, usual = (each.plan.weekly("infections") for each in (found.chosen, found.usual))
    assert np.array_equal(chosen[:20], usual[:20])
    assert found.changed
    assert found.added().reliable
    assert found.added().mean > 0


def test_ten_more_points_and_another_start():
    scenario = Scenario(region=LATE, runs=32)
    now, options = result(LATE), campaign.more_coverage(scenario, run_plans)
    assert [each.extra_doses for each in options] == pytest.approx(PEOPLE / 10, abs=2)
    assert max(options, key=lambda each: direct_saved(each.result, now).mean()).label == "65+"
    moved = {each.label: each for each in campaign.timing(scenario, run_plans)}
    earlier, later = (direct_saved(moved[f"2 weeks {x}"].result, now) for x in ("earlier", "later"))
    assert earlier.mean() > 0 > later.mean()
    assert moved["4 weeks later"].result.scenario.campaign_shift_days == 28


def test_efficacy_moves_all_ages_in_proportion_and_splits_between_infection_and_symptoms():
    effects = vaccine.median_effects(Scenario(region=FLU, efficacy=[0.44] * 3))
    infection, symptoms = (x[0, :, states.FIRST_ONLY] for x in effects[:2])
    fresh = np.array([0.65, 0.52, 0.514, 0.409, 0.374]) / FLU.document.vaccine.still_protected
    assert 1 - infection * symptoms == pytest.approx(fresh, abs=0.001)
    assert 1 - infection == pytest.approx(fresh * 21 / 44, abs=0.001)
    assert np.array_equal(effects.infection[0, :, states.FIRST_RETURNING], infection)


def test_each_run_draws_a_match_with_the_spread_of_past_seasons():
    effects = vaccine.effects(Scenario(region=FLU, runs=2000, protection="infection"))
    fresh = 1 - effects.infection[:, 4, states.FIRST_ONLY]
    overall = fresh * FLU.document.vaccine.still_protected * 44 / 37.4
    past = [0.39, 0.3, 0.44, 0.56, 0.36]
    assert overall.mean() == pytest.approx(np.mean(past), abs=0.005)
    assert overall.std() == pytest.approx(np.std(past, ddof=1), abs=0.01)


def test_a_pandemics_first_dose_gives_nothing_and_its_second_less_over_sixty():
    risk = vaccine.median_effects(Scenario(region=PANDEMIC, protection="infection")).infection[0]
    assert (risk[:, states.SECOND_PENDING] == 1).all()
    older = (2 * 0.62 + 0.43) / 3  # 50-59 and 60-64
    assert 1 - risk[:, states.FULL] == pytest.approx([0.62] * 3 + [older, 0.43], abs=0.001)
    assert Scenario(region=PANDEMIC).rollout_date == date(2026, 10, 24)


def test_susceptibility_multiplies_the_risk_of_its_own_age_only():
    doubled = bundled_disease("pandemic-severe").replace(susceptibility=[1, 1, 1, 1, 1, 2])
    places = (PANDEMIC, new_region("A", doubled, 1_000_000, FIRST))
    plain, raised = (transmission.daily_contacts(Scenario(region=each))[2] for each in places)
    assert raised == pytest.approx(plain * np.array([[1], [1], [1], [1], [2]]))


def test_a_pandemics_imports_grow_with_the_run_until_they_reach_their_level():
    # With a latent day and 2.5 infectious days, R = (1 + r)(1 + 2.5 r): 1.375 at r = 0.1.
    silent = PANDEMIC.disease.model_copy(update={"symptomatic_share": 0})
    assert growth_rate(silent, np.array([0.5, 1.375])) == pytest.approx([0, 0.1])
    scenario = Scenario(
        region=PANDEMIC.replace(disease=silent), reproduction_number_range=[1.375] * 2, runs=1
    )
    weekly = epidemic(scenario).imports[[0, 30, 200], 0] * 7e6
    assert weekly == pytest.approx([0.04, 0.04 * exp(3), 100])


def test_a_runs_severity_multiplies_its_admissions_per_illness():
    found = result(new_region("A", "influenza", 10_000_000, FIRST), uptake=0)
    per_illness = found.plan.total("admissions") / found.plan.total("illnesses")
    severity = epidemic(found.scenario).severity
    assert severity.max() / severity.min() > 2
    assert (per_illness / severity).std() / (per_illness / severity).mean() < 0.05


def test_an_older_county_has_more_admissions():
    ages = np.array(FLU.population_by_age) * np.where(np.arange(101) >= 65, 3, 1)
    places = (FLU, new_region("A", "influenza", ages.tolist(), FIRST))
    usual, older = (result(r).plan.total("admissions").mean() / r.population for r in places)
    # Those of 65 and over have 61% of the admissions: (0.39 + 3 x 0.61) / 1.32 as many a head.
    assert older / usual == pytest.approx(1.68, rel=0.1)


def test_the_direct_part_by_hand():
    # Infection comes only from outside, at a steady risk, and everyone is protected from day 14.
    steady = bundled_disease("pandemic-severe").replace(
        spread={"first_imports_share": None, "infected_per_100k": 0},
        vaccine={"doses": 1, "efficacy_by_age": [0.62] * 6, "minimum_age_months": 0},
    )
    keys = {"reproduction_number": 0, "weekly_imports": 7000, "protection": "infection"}
    keys |= {"rollout_date": FIRST, "uptake": 1, "weekly_doses": 7_000_000}
    found = result(new_region("A", steady, 1_000_000, FIRST), **keys, end_date="2026-11-08")
    without, with_plan = 1 - exp(-0.1), 1 - exp(-0.014 - 0.086 * 0.38)
    assert found.direct("infections").median == pytest.approx(1e6 * (without - with_plan), rel=1e-3)
    share = 100 * (1 - with_plan / without)
    assert found.direct_pct("infections").median == pytest.approx(share, rel=1e-3)
    for outcome in ("infections", "illnesses", "admissions", "deaths"):
        assert found.direct(outcome).median == pytest.approx(found.mean_averted(outcome), rel=0.05)
    assert found.direct_share() > 0.95


@pytest.mark.parametrize("disease", ["influenza", "covid"])
def test_the_replay_gives_back_the_plans_own_outcomes(disease):
    found = result(new_region("A", disease, 10_000_000, TODAY))
    for outcome in ("infections", "admissions"):
        replayed = found.replay.with_plan[outcome].sum()
        assert replayed == pytest.approx(found.plan.total(outcome).sum(), rel=0.03)


def test_a_timely_pandemic_vaccine_works_mostly_through_less_spread():
    found = result(PANDEMIC, rollout_date=FIRST, reproduction_number=1.35)
    assert found.averted_pct("admissions").median > 1.5 * found.direct_pct().median
    assert found.direct_share() < 0.5


@pytest.mark.parametrize(
    ("region", "keys"),
    [
        (FLU, {"dose_policy": "two_dose"}),
        (FLU, {"end_date": "2027-12-01"}),
        (FLU, {"uptake": 1.2}),
        (FLU, {"weekly_imports": 2_000_000}),
        (LATE, {"rollout_date": "2026-12-01"}),
        (PANDEMIC, {"campaign_shift_days": 7}),
    ],
)
def test_what_a_disease_cannot_use_is_refused_by_name(region, keys):
    with pytest.raises(InputError) as refusal:
        Scenario(region=region, **keys)
    assert refusal.value.problems.keys() == keys.keys()


def test_the_best_order_gives_a_scarce_pandemic_vaccine_to_the_old_at_high_risk():
    coarse = new_region("A", "pandemic-severe", 100_000, FIRST, age_bands=[0, 65])
    scarce = Scenario(region=coarse, rollout_date=FIRST, weekly_doses=500, end_date="2027-02-01")
    found, _ = search.search(scarce.replace(priority="none"))
    first = doses.schedule(scarce.replace(priority=found)).first_doses[0]
    assert np.flatnonzero(first).tolist() == [2]


def test_with_enough_seasonal_doses_no_order_is_best():
    coarse = new_region("A", "influenza", 100_000, TODAY, age_bands=[0, 65])
    assert search.search(Scenario(region=coarse, end_date="2027-02-01")) == ("none", "none")


@given(
    disease=st.sampled_from(DISEASES),
    people=st.sampled_from([1, 40, 20_000, 50_000_000]),
    start=st.dates(FIRST, date(2027, 6, 30)),
    bands=st.sampled_from([(0,), (0, 5, 18, 50, 65), (0, 1, 60, 100)]),
    keys=st.fixed_dictionaries(
        {"uptake": st.floats(0, 1), "weekly_doses": st.integers(0, 5000)},
        optional={
            "efficacy": st.sampled_from([0, 1]),
            "reproduction_number": st.floats(0, 10),
            "dose_timing": st.just("paper"),
            "compare_with": st.just("no_vaccine"),
            "initial_immunity_scale": st.floats(0, 1),
        },
    ),
)
@settings(max_examples=25)
def test_any_disease_in_any_place_keeps_to_supply_and_demand(disease, people, start, bands, keys):
    found = result(new_region("A", disease, people, start, age_bands=bands), **keys, runs=2)
    plan = found.schedule
    assert min(plan.moves.min(), plan.headcount.min(), found.plan.weeks.min()) >= 0
    given_so_far = (plan.first_doses + plan.second_doses).sum(axis=1).cumsum()
    assert (given_so_far <= plan.delivered.cumsum()).all()
    assert (plan.first_doses.sum(axis=0) <= doses.willing_people(found.scenario)).all()
    assert np.isfinite(found.direct()).all()
    assert found.to_dict()["disease"] == disease
