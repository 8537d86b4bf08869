import numpy as np
import pytest

from model.agents import population
from model.agents.state import ESSENTIAL, NO_SHIFT, NOBODY, STUDENT
from model.agents.study import Study


def built(people_by_age, agents):
    return population.build(np.array(people_by_age), agents, np.random.default_rng(1))


def test_miami_dade_matches_its_survey():
    town = built(Study().people_by_age, 280_000)
    homes = np.flatnonzero(town.home_position == 0)
    assert len(town.age) / len(homes) == pytest.approx(3.03, abs=0.02)
    assert np.mean(town.home_size[homes] == 1) == pytest.approx(0.244, abs=0.005)
    assert np.mean(np.minimum.reduceat(town.age, homes) < 18) == pytest.approx(0.32, abs=0.005)
    assert town.age[homes].min() >= 18
    assert np.mean(town.age >= 85) == pytest.approx(63_698 / 2_716_940, abs=1e-5)
    assert np.mean(town.role < STUDENT) == pytest.approx(1_330_000 / 2_716_940, abs=0.015)
    assert np.bincount(town.label)[1:].tolist() == [17_700, 2500, 1800, 7500]
    assert (town.role[town.label == population.HEALTHCARE] == ESSENTIAL).all()


@pytest.mark.parametrize(
    "people_by_age", [[1] * 101, [9] * 18 + [1] * 50, [0] * 80 + [1] * 5, [1] * 3], ids=len
)
def test_any_ages_are_kept_and_everyone_is_in_their_own_household_and_group(people_by_age):
    town = built(people_by_age, 5003)
    wanted = np.multiply(people_by_age, 5003 / sum(people_by_age))
    assert np.abs(np.bincount(town.age) - wanted).max() <= 1
    homes = np.flatnonzero(town.home_position == 0)
    assert np.array_equal(np.diff(homes, append=5003), town.home_size[homes])
    attending = np.flatnonzero(town.role != NO_SHIFT)
    assert np.array_equal(np.sort(town.members[town.members != NOBODY]), attending)
    for person in attending[::37]:
        group = town.members[town.group[person] :][: population.GROUP_SIZE[town.role[person]]]
        assert person in group
        assert set(town.role[group[group != NOBODY]]) == {town.role[person]}
