import json
from datetime import date

import numpy as np
import pytest

from model.errors import InputError
from model.fitting import backtest, scoring
from model.region import bundled_region
from tests.model.fitting.simulated import simulate

AUSTIN = bundled_region("austin-2020")


def test_the_score_is_the_weighted_sum_of_interval_scores():
    quantiles = np.sort(np.random.default_rng(0).gamma(3, 30, len(scoring.LEVELS)))
    for count in (0, 80, 500):
        total = abs(count - quantiles[11]) / 2
        for at in range(11):
            alpha, lo, hi = 2 * scoring.LEVELS[at], quantiles[at], quantiles[-1 - at]
            total += alpha / 2 * (hi - lo + 2 / alpha * (max(lo - count, 0) + max(count - hi, 0)))
        assert scoring.weighted_interval_score(quantiles, count) == pytest.approx(total / 11.5)


def test_the_baseline_stays_put_and_widens_by_past_changes():
    history = np.array([900, np.nan, 10, 20, 30, 20])
    quantiles = scoring.same_as_last_week(history, 4, np.random.default_rng(0))
    assert quantiles[:, scoring.MEDIAN].tolist() == [20] * 4
    assert quantiles[:, scoring.HI].tolist() == [30, 40, 50, 60]
    assert quantiles[:, scoring.LO].tolist() == [10, 0, 0, 0]


def test_no_projection_sees_a_later_count_or_dose():
    observed = simulate(AUSTIN, "level", seed=7, days_each=1).observed
    counts = observed.counts[:56]
    altered = counts[:42] + tuple(n * (5 if day % 7 else 0) for day, n in enumerate(counts[42:]))
    dosed = AUSTIN.replace(doses_given=[{"date": "2020-12-20", "first": 1_500_000}])
    ours = backtest(AUSTIN, dict(observed) | {"counts": counts})
    other = backtest(dosed, dict(observed) | {"counts": altered}, threads=2)
    assert {each.origin for each in ours.projections} == {date(2020, 12, d) for d in (12, 19, 26)}
    for a, b in zip(ours.projections, other.projections, strict=True):
        for name in ("model", "held", "baseline"):
            bands = [getattr(each, name).model_dump(exclude={"wis"}) for each in (a, b)]
            assert (bands[0] == bands[1]) == (a.origin <= date(2020, 12, 19))


def test_projections_beat_the_baseline_on_a_simulated_wave():
    observed = simulate(AUSTIN, "waves", seed=102, days_each=7).observed
    counts = (*observed.counts[:12], None, *observed.counts[13:22])
    result = backtest(AUSTIN, dict(observed) | {"counts": counts})
    assert result.relative_wis < 0.9
    assert list(result.by_horizon) == [1, 2, 3, 4]
    assert sum(each.count for each in result.by_horizon.values()) == len(result.projections)
    for each in result.projections:
        assert (each.first_date - each.origin).days == 7 * each.weeks_ahead - 6
        assert each.observed == counts[(each.first_date - AUSTIN.start_date).days // 7]
    json.dumps(result.to_dict(), allow_nan=False)


def test_too_short_a_series_is_refused():
    with pytest.raises(InputError, match="6 whole weeks"):
        backtest(AUSTIN, until="2020-12-12")
