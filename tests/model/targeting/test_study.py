import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import InputError
from model.region import bundled_region
from model.targeting.areas import REST, Area
from model.targeting.cells import fatality
from model.targeting.place import Place
from model.targeting.strategies import FIRST_TIER, LAST_TIER, STRATEGIES, Rule
from model.targeting.study import Studies
from model.targeting.terms import GROUPS, OUTCOMES
from model.targeting.weights import Protection

AUSTIN = bundled_region("austin-2020").population_by_age
PEOPLE = sum(AUSTIN)
AREAS = (Area("East", 700_000, 2, 0.6, 0.15, 0.2), Area("West", 900_000, 0.7, 0.1, 0.02, 0.8))


def town(**changes):
    return Place(**{"name": "Town", "by_age": AUSTIN, "areas": AREAS} | changes)


@pytest.fixture(scope="module")
def studies():
    return Studies(town())


@pytest.fixture(scope="module")
def study(studies):
    return studies(Rule(), 0.95)


def vaccinated_share(ranking, supply):
    """The plain way: walk down the tiers."""
    sizes = np.bincount(ranking.tier, ranking.cells.people)
    return np.clip((supply - (sizes.cumsum() - sizes)) / sizes, 0, 1)[ranking.tier]


def test_waning_gives_the_published_mean_efficacies():
    assert Protection.of(0.95) == pytest.approx((0.91175, 0.74069, 0.78426), abs=1e-5)
    assert Protection.of(0.475) == pytest.approx(np.divide(Protection.of(0.95), 2))


@settings(max_examples=60)
@given(st.sampled_from(list(STRATEGIES)), st.integers(0, 3 * PEOPLE // 2))
def test_doses_given_equal_the_supply_or_the_population(study, strategy, supply):
    found = study.breakdowns(strategy, supply, "dalys")
    for axis, each in found.items():
        assert (each.doses >= 0).all() and (each.doses <= each.people + 1e-6).all()
        if axis != "condition":
            assert each.doses.sum() == pytest.approx(min(supply, PEOPLE), abs=1e-4)
            assert each.burden.sum() == pytest.approx(study.totals["dalys"])


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("supply", [50_000, 123_457, 900_001])
def test_running_totals_agree_with_a_sum_over_cells(study, strategy, supply):
    cells, x = study.cells, vaccinated_share(study.rankings[strategy], supply)
    at = tuple(cells.index[axis] for axis in ("age", "sex", "group"))
    exposure, never_infected = cells.hazard * 182, cells.people * (1 - cells.infected[at])
    bare = never_infected * (1 - np.exp(-exposure))
    covered = never_infected * (1 - np.exp(-exposure * (1 - Protection.of(0.95).death)))
    share = (x * (bare - covered)).sum() / bare.sum()
    variance = ((x * (1 - share) ** 2 + (1 - x) * share**2) * bare + x * covered).sum()
    reach = 196 * np.sqrt(variance) / bare.sum()
    found = study.averted(strategy, supply)["deaths"].percent
    assert found == pytest.approx((100 * share, 100 * share - reach, 100 * share + reach))
    by_race = np.bincount(cells.index["race"], x * cells.people)
    assert study.doses(strategy, supply)["race"] == pytest.approx(by_race)
    [drawn] = study.curve(strategy, "deaths", np.array([supply]))
    assert drawn == pytest.approx(100 * share, abs=0.05)


def test_intervals_match_simulated_deaths(study):
    cells, x = study.cells, vaccinated_share(study.rankings["age"], 400_000)
    bare = study.burden.by_cell("deaths")
    averted = study.averted("age", 400_000)["deaths"]
    means = [x @ bare, (1 - x) @ bare, x @ bare - averted.number.median]
    reached, others, anyway = np.random.default_rng(1).poisson(means, (50_000, 3)).T
    assert np.percentile(reached - anyway, [2.5, 97.5]) == pytest.approx(averted.number[1:], abs=2)
    shares = 100 * (reached - anyway) / (reached + others)
    assert np.percentile(shares, [2.5, 97.5]) == pytest.approx(averted.percent[1:], abs=0.2)
    assert (cells.people @ cells.hazard) == pytest.approx(cells.place.deaths_a_day)


def test_every_strategy_starts_and_ends_alike_and_its_tiers_hold_everyone(study):
    for strategy in STRATEGIES:
        tiers = study.tiers(strategy)
        assert (tiers[0].members, tiers[-1].members) == ([FIRST_TIER], [LAST_TIER])
        assert tiers[-1].end - tiers[-1].start == pytest.approx(sum(AUSTIN[:20]))
        assert tiers[-1].end == pytest.approx(PEOPLE)
        everything = study.averted(strategy, PEOPLE)["dalys"].number.median
        assert sum(tier.averted["dalys"] for tier in tiers) == pytest.approx(everything)


def test_no_efficacy_averts_nothing(studies):
    averted = studies(Rule(), 0).averted("optimal", 500_000)
    assert [averted[key].number.median for key in OUTCOMES] == pytest.approx([0] * 4, abs=1e-6)


def test_turning_race_off_gives_every_race_of_a_cell_the_same_tier(studies):
    def tiers_and_cells(rule):
        ranking = studies(rule, 0.95).rankings["optimal"]
        rest = [x for axis, x in ranking.cells.index.items() if axis != "race"]
        key = np.ravel_multi_index(rest, [int(x.max()) + 1 for x in rest])
        return len(np.unique(key * 10**6 + ranking.tier)), len(np.unique(key))

    assert np.subtract(*tiers_and_cells(Rule(use_race=False))) == 0
    assert np.subtract(*tiers_and_cells(Rule())) > 0
    for strategy in STRATEGIES.keys() - {"optimal"}:
        on, off = (studies(Rule(use_race=x), 0.95).averted(strategy, 3e5) for x in (True, False))
        assert on == off


def test_areas_of_equal_risk_share_their_tiers():
    twins = (Area("First", 1_000_000), Area("Second", PEOPLE - 1_000_000))
    study = Studies(town(areas=twins))(Rule(), 0.95)
    assert study.tiers("age_county")[1].members == ["Aged 80+, First", "Aged 80+, Second"]
    for strategy in ("age_county", "optimal"):
        first, second = study.doses(strategy, 150_000)["area"] / [x.people for x in twins]
        assert first == pytest.approx(second)


def test_a_local_place_keeps_the_ages_areas_races_and_groups_it_was_given():
    place = town(groups=(("homeless", 2400), ("incarcerated", 0)), past_deaths=900, past_days=200)
    study = Studies(place)(Rule(), 0.95)
    people = study.doses("random", PEOPLE)
    assert [area.name for area in place.all_areas] == ["East", "West", REST]
    assert people["area"] == pytest.approx([700_000, 900_000, PEOPLE - 1_600_000])
    assert people["age"][[0, -1]] == pytest.approx([sum(AUSTIN[:10]), sum(AUSTIN[80:])])
    assert place.people[0].sum(axis=(0, 1)) / 700_000 == pytest.approx([0.6, 0.15, 0.2, 0.05])
    sizes = dict(zip(GROUPS, people["group"], strict=True))
    assert (sizes["homeless"], sizes["incarcerated"]) == pytest.approx((2400, 0))
    cells = study.cells
    assert 200 * cells.people @ cells.hazard == pytest.approx(900)
    deadliness = fatality(frailty=True)[tuple(cells.index[x] for x in ("age", "sex", "group"))]
    infections = 200 * cells.people @ (cells.hazard / deadliness)
    assert cells.infected_share * PEOPLE == pytest.approx(infections, rel=0.01)


def test_a_place_with_californias_ages_borrows_its_deaths_and_groups():
    california = Place()
    decades = california.demography.sum(axis=(1, 2)).round().astype(int)
    by_age = np.zeros(101, int)
    by_age[:90:10] = decades
    twin = Place("Twin", tuple(by_age.tolist()))
    assert 329 * twin.deaths_a_day == pytest.approx(27_580, rel=1e-5)
    assert twin.group_sizes()["healthcare"] == pytest.approx(1_559_001, rel=1e-5)


@pytest.mark.parametrize("ages", [{5: 300}, {30: 1}, {85: 40, 3: 2}, {25: 50_000_000}])
def test_places_with_empty_ages_still_add_up(ages):
    place = Place("Odd", tuple(ages.get(age, 0) for age in range(101)))
    study = Studies(place)(Rule(weighting="published"), 1)
    for strategy in STRATEGIES:
        assert study.doses_given(strategy, 10**9) == pytest.approx(place.population)
        assert 95 < study.averted(strategy, 10**9)["deaths"].percent.median < 96
        assert study.tiers(strategy)[-1].end == pytest.approx(place.population)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        (
            {"groups": (("nursing_home", 200_000),)},
            "groups",
            "Nursing-home residents: with 200,000",
        ),
        ({"areas": (Area("Big", 3_000_000),)}, "areas", "add up to 3,000,000"),
        ({"past_deaths": 60_000}, "past_deaths", "over 90%"),
        ({"past_deaths": 1500, "past_days": 14}, "past_deaths", "over 90%"),
        ({"by_age": None}, "areas", "California has its own"),
    ],
)
def test_impossible_places_are_refused(changes, field, words):
    with pytest.raises(InputError) as refusal:
        Studies(town(**changes))
    assert words in refusal.value.problems[field]
