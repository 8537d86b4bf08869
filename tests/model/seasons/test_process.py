"""The season process, and its agreement with the kernel that it stands in for."""

from datetime import date

import numpy as np
import pytest

from model.diseases import bundled_disease
from model.places import new_region
from model.rollout.epidemic.seasonal import season_of, setting_of
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from model.seasons.drawing import draw
from model.seasons.process import FIRST_SHOCKS, WEEKLY_SHOCKS, Process
from model.seasons.profile import usual_admissions
from model.seasons.settings import Season, bundled_season

FIRST = date(2026, 8, 1)
CALM = dict.fromkeys(
    ("size_spread", "first_level_spread", "immunity_spread", "fast_step", "slow_step"), 0
)


def weekly_per_100k(region, **keys):
    [result] = run_plans([Scenario(region=region, **keys)])
    return result.plan.weekly("admissions")[1:] / region.population * 1e5


@pytest.mark.parametrize("name", ["influenza", "covid"])
def test_with_no_wobble_the_kernel_gives_the_usual_season(name):
    disease = bundled_disease(name)
    calm = disease.replace(season=disease.season.model_dump() | CALM)
    weekly = weekly_per_100k(new_region("State", calm, 20_000_000, FIRST), runs=32)
    ours, usual = np.median(weekly, axis=1)[:44], np.array(disease.season.usual_admissions[:44])
    assert ours.sum() == pytest.approx(usual.sum(), rel=0.06)
    assert np.abs(np.log(ours / usual)).mean() < 0.12


def test_unfitted_influenza_spans_past_seasons_and_peaks_in_winter():
    weekly = weekly_per_100k(new_region("County", "influenza", 1_000_000, FIRST), runs=512)
    totals = weekly[4:43].sum(axis=0)
    lo, hi = np.quantile(totals, [0.025, 0.975])
    # The median states of 2022-23 and 2024-25 had 64 and 150 per 100,000.
    assert lo < 64 / 1.5
    assert 150 * 1.4 < hi < 8 * lo
    assert 0.09 < np.median(weekly.max(axis=0) / totals) < 0.15
    december_to_march = (weekly.argmax(axis=0) >= 17) & (weekly.argmax(axis=0) <= 34)
    assert december_to_march.mean() > 0.8
    assert (weekly.argmax(axis=0) > 34).mean() < 0.02


def test_covid_has_a_summer_wave_and_a_winter_one():
    weekly = np.median(weekly_per_100k(new_region("County", "covid", 10**6, FIRST), runs=64), 1)
    summer, autumn, winter, spring = (weekly[at : at + 3].mean() for at in (3, 13, 21, 40))
    assert min(summer, winter) > 1.4 * max(autumn, spring)


def test_more_runs_or_days_keep_the_earlier_ones_and_people_add_up():
    region = new_region("Town", "influenza", 3000, FIRST)
    given = season_of(region), setting_of(region), 5
    few, many = (draw(*given, runs, date(2026, 12, 16), days) for runs, days in [(7, 30), (40, 90)])
    assert np.array_equal(few.rate, many.rate[:30, :7])
    assert np.array_equal(few.states, many.states[:7])
    assert many.states.min() >= 0
    assert (many.states.sum(axis=3) == given[1].headcount[137]).all()
    assert (many.rate <= many.highest[:, None] * (1 + 1e-9)).all()


def test_the_usual_season_has_the_mean_growth_of_past_ones_and_the_plain_one():
    weeks = np.arange(52)
    past = np.array([[1.3**weeks, 7 * 1.3**weeks], [0.9**weeks, weeks * np.nan]])
    usual = usual_admissions(past, np.ones(52), total=80)
    assert usual.sum() == pytest.approx(80)
    assert usual[1:] / usual[:-1] == pytest.approx((1.3 * 0.9) ** (1 / 3))


def test_a_season_starts_on_its_first_day():
    season = bundled_season("influenza")
    assert season.first_date(date(2027, 7, 31)) == season.first_date(FIRST) == FIRST
    with pytest.raises(ValueError, match="08-01"):
        Season.model_validate(season.model_dump() | {"first_day": "02-29"})


def process_of(**changes):
    region = new_region("County", "influenza", 10**6, FIRST)
    return Process(season_of(region).model_copy(update=changes), setting_of(region), 28)


def test_both_wobbles_are_as_wide_on_the_first_day_as_they_stay():
    process, rng = process_of(), np.random.default_rng(0)
    copies = process.first_day(rng.normal(size=(FIRST_SHOCKS, 2048)))
    first = copies.fast.std(), copies.slow.std()
    for _ in range(20):
        process.wobble(copies, range(7), rng.normal(size=(WEEKLY_SHOCKS, 2048)))
    assert first == pytest.approx((copies.fast.std(), copies.slow.std()), rel=0.08)


def test_a_season_far_above_the_usual_is_pulled_back():
    process, shocks = process_of(catch_up=0, first_level_spread=1), np.zeros((FIRST_SHOCKS, 3))
    shocks[0] = np.log([1, 3, 4 * np.e])
    rates = process.wobble(process.first_day(shocks), range(7), np.zeros((WEEKLY_SHOCKS, 3)))
    assert np.log(rates / rates[0]) == pytest.approx([0, 0, -0.02], abs=0.001)


def test_troughs_part_covids_waves_and_influenza_has_one():
    covid, influenza = bundled_season("covid"), bundled_season("influenza")
    days = (date(2026, 9, 1), date(2027, 1, 1), date(2027, 7, 10))
    assert [covid.wave_of(day)[0].month for day in days] == [8, 10, 6]
    assert {influenza.wave_of(day)[0] for day in days} == {FIRST}
