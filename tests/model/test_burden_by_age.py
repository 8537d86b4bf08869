import numpy as np
import pytest

from model.ages import band_means
from model.burden_by_age import per_infection, smoothed
from model.diseases import DISEASES
from model.places import new_region

AGES = np.arange(101)


def town(disease="influenza", people=1_000_000):
    return new_region("Elm", disease, people, "2026-08-01")


def test_a_risk_that_doubles_every_ten_years_is_recovered_from_its_bands():
    region, true = town(), 2 ** (AGES / 10)
    by_band = band_means(true, region.population_by_age, region.age_bands)
    found = smoothed(by_band, region)
    assert found[18:] == pytest.approx(true[18:], rel=0.1)
    assert band_means(found, region.population_by_age, region.age_bands) == pytest.approx(by_band)


@pytest.mark.parametrize("disease", DISEASES)
def test_an_adults_risk_of_death_rises_every_year_and_never_jumps(disease):
    region = town(disease)
    admitted, deaths = per_infection(region)
    steps = deaths[19:] / deaths[18:-1]
    assert steps.min() >= 1 and steps.max() < 1.25 and (admitted >= deaths).all()


def test_one_figure_for_18_to_64_keeps_its_total_and_not_its_parts():
    region = town("pandemic-severe")
    found = smoothed([1, 1, 2, 2, 24], region)
    assert band_means(found, region.population_by_age, (0, 18, 65)) == pytest.approx([1, 2, 24])
    assert found[49] < found[50] < 1.1 * found[49]


def test_a_band_with_no_risk_or_no_people_is_left_alone():
    assert smoothed([0, 0, 0, 3, 9], town())[:50].tolist() == [0] * 50
    young = town(people=[100] * 50 + [0] * 51)
    assert smoothed([1, 2, 3, 0, 0], young)[[0, 5, 18, 49, 80]].tolist() == [1, 2, 3, 3, 0]
