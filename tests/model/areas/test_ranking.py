import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from model.areas import Area, Areas, priors, rank, regression, without_counts
from model.errors import InputError
from model.places import builtin_region

FLU = builtin_region("example--influenza-2026")


def areas(counted="admissions", **columns):
    count = len(next(iter(columns.values())))
    columns.setdefault("people", [10_000] * count)
    rows = [Area(code=f"a{n}", **{k: x[n] for k, x in columns.items()}) for n in range(count)]
    return Areas(rows=rows, counted=counted)


def risks(**columns):
    ranking = rank(areas(**columns), FLU)
    return ranking.risk[np.argsort([int(area.code[1:]) for area in ranking.areas])]


@pytest.mark.parametrize(
    "scale",
    [{"share_poor": [0.03, 0.3]}, {"share_near_poor": [0.06, 0.45]}, {"vulnerability": [0.1, 0.9]}],
)
def test_a_poor_area_has_twice_a_rich_ones_risk_on_each_scale(scale):
    assert risks(**scale) == pytest.approx([2 / 3, 4 / 3])


def test_ages_alone_give_the_ratio_of_the_diseases_rates():
    young, adult, old = priors.age_rates(FLU)
    found = risks(share_65_plus=[0.1, 0.4], share_under_18=[0.2, 0.1])
    by_hand = (0.1 * young + 0.5 * adult + 0.4 * old) / (0.2 * young + 0.7 * adult + 0.1 * old)
    assert found[1] / found[0] == pytest.approx(by_hand)
    assert 5 < old / adult < 10  # CDC's rates for 2023-24 give about 7
    assert rank(areas(share_65_plus=[0.1, 0.4]), FLU).place_risk == pytest.approx([1, 1])


def test_a_count_updates_the_prior_as_poisson_and_gamma():
    one = np.array([30.0])
    shape, rate = regression.updated(one, one, np.array([20.0]), 10)
    assert (shape[0], rate[0]) == (40, 30)


@pytest.mark.parametrize(
    ("least", "most", "mean"), [(1, 10, 4), (0, 4, 30), (50, 70, 8), (0, 48, 9)]
)
def test_a_range_matches_the_sum_over_its_counts(least, most, mean):
    counts = np.arange(least, most + 1)
    chance = stats.nbinom.pmf(counts, 7, 7 / (7 + mean))
    given_range = [np.array([float(x)]) for x in (least, most, mean)]
    centre = np.average(counts, weights=chance)
    spread = np.average((counts - centre) ** 2, weights=chance)
    assert regression.log_chance(*given_range, 7)[0] == pytest.approx(np.log(chance.sum()))
    assert np.ravel(regression.within(*given_range, 7)) == pytest.approx([centre, spread])


def test_the_fit_finds_a_slope_that_is_not_the_borrowed_one_though_most_counts_are_hidden():
    random = np.random.default_rng(1)
    poor = random.uniform(0.03, 0.3, 1500)
    mean = 3 * 4 ** (np.log((poor + 0.05) / 0.08) / np.log(0.35 / 0.08))
    counts = random.poisson(mean * random.gamma(25, 1 / 25, 1500))
    assert np.mean((counts > 0) & (counts <= 10)) > 0.6
    ranking = rank(areas(share_poor=poor, count=counts.tolist()), FLU)
    assert ranking.poor_over_rich == pytest.approx(4, rel=0.1)


def test_a_small_areas_high_rate_is_trusted_less_than_a_large_ones():
    people = [100_000] * 9 + [5000]
    found = risks(people=people, count=[100, 90, 110, 95, 105, 100, 85, 115, 200, 12])
    assert found[8] > found[9] > 1  # though their rates are 2 and 2.4 times the others'


def test_a_suppressed_count_lies_between_none_and_eleven():
    found = risks(count=[0, (0, 10), 11, 20, 30, 14, 25])
    assert found[0] < found[1] < found[2]


def test_every_count_from_one_to_ten_is_the_same_area():
    assert {Area(code="a", people=500, count=n).count for n in range(1, 11)} == {(1, 10)}
    assert {Area(code="a", people=500, count=(n, n + 8)).count for n in range(2, 11)} == {(1, 18)}
    assert [Area(code="a", people=500, count=n).count for n in (0, 11)] == [(0, 0), (11, 11)]


def test_visits_do_not_erase_what_age_does_to_admissions():
    found = risks(counted="visits", share_65_plus=[0.1, 0.2, 0.3, 0.4], count=[500] * 4)
    assert found == pytest.approx(risks(share_65_plus=[0.1, 0.2, 0.3, 0.4]), rel=0.01)


def test_coverage_moves_no_rank():
    poor = [0.1, 0.2, 0.3]
    assert (risks(share_poor=poor, coverage=[0.1, 0.5, 0.9]) == risks(share_poor=poor)).all()


def test_the_top_quarter_and_the_fifths_by_hand():
    ranking = rank(areas(share_poor=[0.3, 0.03, 0.03, 0.03]), FLU)
    top = ranking.top()
    assert ([x.code for x in top.areas], top.people) == (["a0"], 10_000)
    assert (top.share_of_risk.median, top.risk) == pytest.approx((2 / 5, 1.6))
    poorest, richest = ranking.fifths()
    assert poorest == pytest.approx([0.8, 0, 0, 0])
    assert richest == pytest.approx([0, *[0.8 / 3] * 3])  # A tie is shared out.


def test_only_ranks_near_the_line_are_too_close_to_call():
    ranking = rank(areas(people=[10**6] * 8, count=[9000, 3000, 2950, *[1000] * 5]), FLU)
    assert ranking.too_close().tolist() == [False, True, True, *[False] * 5]
    assert ranking.rank_range[:, :3].tolist() == [[1, 2, 2], [1, 3, 3]]


def test_merging_keeps_the_people_and_their_risk():
    ranking = rank(areas(share_poor=np.linspace(0, 0.5, 250)), FLU)
    names, people, risk = zip(*ranking.merged(100), strict=True)
    assert (len(set(names)), sum(people)) == (100, 2_500_000)
    assert np.dot(people, risk) == pytest.approx(ranking.people @ ranking.place_risk)


_share = st.none() | st.floats(0, 1)
_row = st.tuples(st.integers(11, 10**7), _share, _share, _share, st.none() | st.integers(0, 10**5))


@settings(max_examples=60)
@given(st.lists(_row, min_size=2, max_size=12))
def test_any_areas_add_up_to_the_whole_in_order_inside_their_ranges(rows):
    fields = ("people", "share_65_plus", "share_under_18", "share_poor", "count")
    ranking = rank(areas(**dict(zip(fields, zip(*rows, strict=True), strict=True))), FLU)
    assert np.average(ranking.risk, weights=ranking.people) == pytest.approx(1)
    assert (np.diff(ranking.risk) <= 1e-9).all()
    assert ((ranking.lo < ranking.risk) & (ranking.risk < ranking.hi)).all()
    assert np.isfinite([*ranking.hi, *ranking.top().share_of_risk, *ranking.chance_in_top()]).all()


def test_another_disease_takes_the_areas_without_counts_or_coverage():
    document = areas(count=[20, 30], coverage=[0.4, 0.5], share_poor=[0.1, 0.2]).to_dict()
    bare = {"code": "a0", "people": 10_000, "share_poor": 0.1}
    assert without_counts(document)["rows"][0] == bare
    assert without_counts(document, keep_counts=True)["rows"][0] == bare | {"count": [20, 20]}
    with pytest.raises(InputError, match="given twice"):
        Areas.read({"rows": [bare, bare]})
