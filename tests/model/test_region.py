import numpy as np
import pytest

from model.errors import InputError
from model.region import bundled_region
from model.rollout.epidemic.transmission import computed_reproduction_number
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans

AUSTIN = bundled_region("austin-2020")


def test_austin_is_the_papers_population():
    assert AUSTIN.population == 2_168_261
    assert computed_reproduction_number(Scenario()) == pytest.approx(1.24, abs=0.005)
    no_immunity = Scenario(initial_immunity_scale=0)
    assert computed_reproduction_number(no_immunity) == pytest.approx(1.36, abs=0.01)


def test_a_region_without_a_transmission_rate_solves_for_it():
    region = AUSTIN.replace(transmission_rate=None, reproduction_number=1.4)
    assert computed_reproduction_number(Scenario(region=region)) == pytest.approx(1.4)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"age_bands": [0, 18, 5, 50, 65]}, "age_bands"),
        ({"age_bands": [0, 5, 18, 50, 70]}, "first_day"),
        ({"age_bands": [0, 18]}, "first_day.high_risk"),
        ({"decision_date": "2030-01-01"}, "decision_date"),
        ({"weekly_doses": -1}, "weekly_doses"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_a_bad_region_names_its_field(change, field):
    with pytest.raises(InputError) as error:
        AUSTIN.replace(**change)
    assert field in error.value.problems


def test_seven_bands_keep_all_fourteen_groups():
    bands = (0, 5, 18, 30, 50, 65, 80)
    sizes = AUSTIN.regroup(bands)
    rows = [
        [[int(n) - 50, 50, 0, 0, 0, 0, 0, 0] for n in part]
        for part in (sizes // 4, sizes - sizes // 4)
    ]
    by_band = {k: [0.1] * 7 for k, v in AUSTIN.disease if isinstance(v, tuple)}
    region = AUSTIN.replace(
        age_bands=bands,
        first_day={"high_risk": rows[0], "low_risk": rows[1]},
        contacts=dict.fromkeys(("home", "school", "work", "other"), np.ones((7, 7)).tolist()),
        disease=AUSTIN.disease.model_dump() | by_band,
        transmission_rate=None,
    )
    [result] = run_plans([Scenario(region=region, weekly_doses=400_000, runs=20)])
    assert result.schedule.first_doses.sum(axis=0).tolist() == [
        round(0.7 * sum(row)) for pair in zip(*rows, strict=True) for row in pair
    ]
    assert result.averted().lo > 0
