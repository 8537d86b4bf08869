from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from model.errors import InputError
from model.region import bundled_region
from model.targeting.areas import Area
from model.targeting.fitted import adopt, race_of
from model.targeting.place import Place
from model.targeting.regression import DeathTable, fit_ratios
from model.targeting.terms import AGES, california

TRUTH = {
    "age": {"0–49": 1, "50–69": 8, "70+": 40},
    "sex": {"Female": 1, "Male": 1.7},
    "race": {"Hispanic": 1, "Black": 0.7, "White": 0.4},
    "area": {"North": 1, "East": 2.2, "South": 0.6},
}
BANDS = [[0, 50], [50, 70], [70, 131]]
TOWN = Place("Town", bundled_region("austin-2020").population_by_age)


def simulated(seed=0, truth=TRUTH, bands=BANDS, rate=3e-6, exact=False, noise=0):
    """Uneven populations and periods, so that crude rates would give the wrong ratios."""
    random = np.random.default_rng(seed)
    codes = np.indices([len(x) for x in truth.values()]).reshape(len(truth), -1)
    population = random.dirichlet(np.full(codes.shape[1], 3)) * TOWN.population
    time = population * random.integers(100, 400, len(population))
    ratios = [np.take(list(x.values()), at) for x, at in zip(truth.values(), codes, strict=True)]
    mean = rate * time * np.prod(ratios, axis=0) * random.lognormal(0, noise, len(time))
    deaths = mean if exact else random.poisson(mean).astype(float)
    levels = {factor: list(names) for factor, names in truth.items()}
    coded = dict(zip(truth, codes, strict=True))
    return DeathTable("made.csv", levels, coded, deaths, population, time, bands, [])


def without_deaths(table, factor, level):
    return replace(table, deaths=np.where(table.codes[factor] == level, 0, table.deaths))


def test_exact_counts_give_the_known_ratios():
    fit = fit_ratios(simulated(exact=True), {})
    for factor, truth in TRUTH.items():
        assert {x.name: x.ratio.median for x in fit.levels[factor]} == pytest.approx(truth)
    assert fit.predicted == pytest.approx(fit.observed)


def test_intervals_cover_the_known_ratios_95_times_in_100():
    fits = [fit_ratios(simulated(seed, rate=3e-7), {}) for seed in range(300)]
    covered = [
        level.ratio.lo <= TRUTH[factor][level.name] <= level.ratio.hi
        for fit in fits
        for factor, levels in fit.levels.items()
        for level in levels[1:]
    ]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)
    assert np.mean([fit.dispersion for fit in fits]) == pytest.approx(1, abs=0.05)


def test_a_general_optimiser_finds_the_same_ratios_and_errors():
    table = simulated(3)
    dummies = [table.codes[x] == at for x, names in TRUTH.items() for at in range(1, len(names))]
    design = np.column_stack([np.ones(len(table.deaths)), *dummies])

    def mean(logs):
        return 3e-6 * table.person_time * np.exp(design @ logs)

    best = minimize(
        lambda logs: (mean(logs).sum() - table.deaths @ design @ logs) / 1e4,
        np.zeros(design.shape[1]),
        tol=1e-9,
    ).x
    errors = np.sqrt(np.diag(np.linalg.inv(design.T * mean(best) @ design)))
    ours = [x.ratio for levels in fit_ratios(table, {}).levels.values() for x in levels[1:]]
    assert [x.median for x in ours] == pytest.approx(np.exp(best[1:]), rel=1e-3)
    assert [x.hi for x in ours] == pytest.approx(np.exp(best + 1.96 * errors)[1:], rel=1e-3)


@pytest.mark.parametrize("references", [{}, {"age": "0–49"}])
def test_a_reference_with_no_deaths_gives_way_and_says_so(references):
    fit = fit_ratios(without_deaths(simulated(exact=True), "age", 0), references)
    young, middle, old = fit.levels["age"]
    assert old.is_reference and middle.ratio.median == pytest.approx(8 / 40)
    assert young.ratio[:2] == (0, 0)
    assert np.exp(-young.ratio.hi * young.at_reference_rate) == pytest.approx(0.025)
    assert "“0–49” has no deaths, so the reference is “70+”" in fit.notes[0]
    assert "No deaths, so a ratio of 0 with only an upper limit: “0–49”." in fit.notes


def test_another_reference_rescales_its_own_factor_only():
    fit = fit_ratios(simulated(exact=True), {"area": "East"})
    assert fit.levels["area"][0].ratio.median == pytest.approx(1 / 2.2)
    assert fit.levels["sex"][1].ratio.median == pytest.approx(1.7)


def test_unknown_counts_are_left_out_rather_than_read_as_zero():
    table = simulated(exact=True)
    unknown = (table.codes["area"] == 2) | (np.arange(len(table.deaths)) % 7 == 0)
    fit = fit_ratios(replace(table, deaths=np.where(unknown, np.nan, table.deaths)), {})
    _, east, south = fit.levels["area"]
    assert east.ratio.median == pytest.approx(2.2) and south.ratio is None
    assert "No usable rows, so no ratio: “South”." in fit.notes


def test_counts_that_scatter_more_than_chance_are_flagged():
    assert not fit_ratios(simulated(), {}).notes
    assert "times as wide" in fit_ratios(simulated(noise=0.3), {}).notes[0]


def tiny(area, race, deaths):
    levels = {"race": ["A", "B"], "area": ["North", "East"]}
    codes, people = {"race": np.array(race), "area": np.array(area)}, np.full(len(area), 1000.0)
    return DeathTable("tiny.csv", levels, codes, np.array(deaths, float), people, people, [], [])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (tiny([0, 1], [0, 1], [0, 0]), "has no deaths"),
        (tiny([0, 1], [0, 1], [20, 30]), "cannot be told apart"),
        (tiny([0, 0, 1], [0, 1, 1], [20, 0, 30]), "too sparse"),
    ],
)
def test_tables_with_no_estimate_are_refused(table, words):
    with pytest.raises(InputError, match=words):
        fit_ratios(table, {})


def test_a_fit_by_decade_is_adopted_as_it_is_with_the_tables_areas():
    ages = dict(zip(AGES, (1, 2, 9, 20, 60, 150, 500, 900, 2500), strict=True))
    bands = [[first, first + 10] for first in range(0, 80, 10)] + [[80, 131]]
    table = simulated(truth=TRUTH | {"age": ages}, bands=bands, rate=1e-7, exact=True)
    place, unused = adopt(TOWN, fit_ratios(table, {"age": "0–9"}))
    assert not unused
    assert place.fitted.age == pytest.approx(list(ages.values()))
    assert place.fitted.sex == pytest.approx((1, 1.7))
    assert place.fitted.race[:3] == pytest.approx((1, 0.7, 0.4))
    assert place.fitted.area == pytest.approx((1, 2.2, 0.6))
    people = table.total("area", table.population)
    assert [area.people for area in place.all_areas] == pytest.approx(people, abs=1)


def test_wide_bands_keep_their_mean_and_californias_slope():
    ratios = np.array(adopt(TOWN, fit_ratios(simulated(exact=True), {})).place.fitted.age)
    people = TOWN.demography.sum(axis=(1, 2))
    assert np.average(ratios[7:], weights=people[7:]) == pytest.approx(40)
    published = california()["hazard_ratios"]["age"]
    assert ratios[8] / ratios[7] == pytest.approx(published[8] / published[7])


def test_no_deaths_never_becomes_no_risk():
    table = without_deaths(without_deaths(simulated(), "area", 2), "age", 0)
    fitted = adopt(TOWN, fit_ratios(table, {})).place.fitted
    assert 0 < fitted.area[2] < fitted.area[0] and min(fitted.age) > 0


def test_a_fit_without_race_is_not_adjusted_for_race_again():
    areas = (Area("North", 1_100_000, None, 0.9, 0, 0.1), Area("East", 1_068_261, None, 0, 0, 1))
    table = simulated(truth={"area": {"north county": 1, "EAST": 2}}, bands=[], exact=True)
    place = adopt(replace(TOWN, areas=areas), fit_ratios(table, {})).place
    hazard = np.einsum("rase,r,e->r", place.people, place.fitted.area, [1, 0.68, 0.35, 0.42])
    north, east = hazard / place.people.sum(axis=(1, 2, 3))
    assert east / north == pytest.approx(2)


def test_ratios_that_do_not_match_the_place_are_set_aside_with_a_reason():
    table = simulated(truth=TRUTH | {"race": {"White": 1, "Black": 2}})
    place, unused = adopt(Place(), fit_ratios(table, {}))
    assert place.fitted.area is place.fitted.race is None and place.fitted.sex
    assert "Alameda" in unused["area"] and "Hispanic" in unused["race"]


@pytest.mark.parametrize(
    ("label", "race"),
    [
        *[(x, "Hispanic") for x in ("Hispanic or Latino", "Latinx", "White, Hispanic")],
        *[(x, "White") for x in ("Non-Hispanic White", "White alone, not Hispanic or Latino")],
        *[(x, "Black") for x in ("NH Black", "Black or African American")],
        *[(x, "Other") for x in ("Asian", "Non-white", "Not Hispanic or Latino")],
    ],
)
def test_race_labels(label, race):
    assert race_of(label) == race
