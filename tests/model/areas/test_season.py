from datetime import date

import numpy as np
import pytest

from model.areas import Area, Areas, rank
from model.areas.season import Level, Season, level_of
from model.places import new_region
from model.rollout.analyses.directly import direct_saved
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from model.summary import Interval

REGION = new_region("Town", "influenza", 400_000, date(2026, 11, 1))


def season(population, **more):
    rows = [
        Area(code="poor", people=100_000, share_poor=0.3, coverage=0.25, **more),
        Area(code="rich", people=100_000, share_poor=0.03, coverage=0.5, **more),
    ]
    prevented = np.array([[1e-4], [2e-4], [8e-4]])
    level = Level(population, Interval(300, 100, 900), np.array([0.5, 0.5, 0.75]), prevented)
    return Season(rank(Areas(rows=rows), REGION), level)


def test_each_areas_figures_by_hand():
    found = season(200_000, share_under_18=0.2, share_65_plus=0.2)
    assert found.admissions == pytest.approx([200, 100])
    assert found.rate == pytest.approx([0.002, 0.001])
    assert found.left == pytest.approx([75_000, 50_000])
    usual = (0.1 * 1e-4 + 0.3 * 2e-4 + 0.05 * 8e-4) / 0.45  # over those left at each age
    assert found.worth == pytest.approx([usual * 4 / 3, usual * 2 / 3])
    assert found.gain(0.5) == pytest.approx(4 / 3)


@pytest.mark.parametrize(("population", "total"), [(205_000, 300), (400_000, 150), (100_000, 300)])
def test_areas_never_have_more_than_the_plan(population, total):
    assert season(population).admissions.sum() == pytest.approx(total)


def test_a_doses_worth_is_what_extra_doses_save_directly_in_the_rollout_model():
    usual = Scenario(region=REGION, runs=40)
    more = usual.replace(extra_doses=[{"group": "65+", "date": "2026-11-01", "people": 1000}])
    plan, extra = run_plans([usual, more], expected=True)
    level = level_of(plan, Interval(1, 1, 1))
    assert 1000 * level.prevented[2].mean() == pytest.approx(
        direct_saved(extra, plan).mean(), rel=0.05
    )
    assert 0.3 < level.coverage[2] < 0.6  # by 1 November, of a season's 69%
