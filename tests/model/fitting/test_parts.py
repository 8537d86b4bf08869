"""The parts of a season's filter, each against a value worked out by hand."""

from datetime import date, timedelta

import numpy as np
import pytest

from model.fitting import fit, noise, seasonal
from model.fitting.gaps import collapsed
from model.fitting.history import by_mmwr_week, own_size
from model.fitting.preparing import filter_for
from model.fitting.series import season_series
from model.places import new_region
from model.region import Observed
from model.states import EXPOSED, HOSPITALISED
from tests.model.fitting.test_season import COUNTY, SUNDAY, WAVE, weekly


@pytest.fixture(autouse=True)
def fewer_particles(monkeypatch):
    monkeypatch.setattr(seasonal, "PARTICLES", 1024)


def daily(counts):
    return Observed(source="", first_date=SUNDAY, days_each=1, counts=counts)


@pytest.mark.parametrize("counts", [weekly((70,) * 4), daily((10,) * 28)])
def test_the_two_newest_weeks_of_first_reports_may_be_short(counts):
    weeks = season_series(counts.model_copy(update={"lagging": True}), SUNDAY, None).weeks
    medians = [0.5 ** week.shortfall.mean() for week in weeks]
    assert medians == pytest.approx([1, 1, 0.97, 0.91], abs=0.005)
    assert [week.complete for week in weeks] == [True, True, True, False]


def test_a_county_may_be_ahead_of_its_state_or_behind_it():
    """Both have the same error of size, so only the infections of the day can differ."""
    state = Observed.from_state("", SUNDAY, [100 * n for n in WAVE[:19]], 10**8, 10**6, False)
    visits = state.model_dump() | {"estimate": dict(state.estimate) | {"kind": "visits"}}

    def infected(counts):
        people = np.array(fit(COUNTY, counts).states.people).reshape(200, -1, HOSPITALISED + 3)
        return np.log(people[..., EXPOSED:HOSPITALISED].sum(axis=(1, 2)))

    ahead_or_behind, in_step = infected(state), infected(visits)
    assert ahead_or_behind.var() - in_step.var() == pytest.approx(0.35**2, rel=0.4)


def test_old_evidence_on_the_scatter_fades():
    sure = np.log([[1e-10], [1e-10], [1], [1e-10], [1e-10], [1e-10]])
    later = noise.faded(sure)[:, 0]
    assert later[1] - later[2] == pytest.approx(0.9 * np.log(1e-10))
    for _ in range(100):
        sure = noise.faded(sure)
    assert np.exp(sure[:, 0]) == pytest.approx(np.exp(noise.PRIOR_LOG_ODDS), abs=0.001)


def test_three_earlier_seasons_count_and_a_fourth_does_not():
    usual = np.full(364, 1000 / 7)
    for years_back, share in ((3, 1 / 4), (4, 0)):
        counts = (*[9000] * 50, *[None] * 2, *[1000] * 52 * (years_back - 1))
        history = weekly(counts, first=SUNDAY - timedelta(364 * years_back))
        found = own_size(history, COUNTY.start_date, usual)
        assert found == pytest.approx(share * np.log(9), abs=0.02)


def test_a_season_drifts_toward_the_places_own_size():
    with filter_for(COUNTY, weekly((1,))) as run:
        run.size, rng = 1.0, np.random.default_rng(0)
        copies = run.first_day(rng)
        copies.log_severity[:] = 3
        run.advance(copies, range(7), rng)
    assert copies.log_severity.mean() == pytest.approx(1 + 0.98 * 2, abs=0.007)


def test_counts_that_stay_low_are_believed_in_the_end():
    # 10 is under a quarter of 100 × 0.85ⁿ until n is 6.
    assert collapsed([100, 100, *[10] * 9]) == [2, 3, 4, 5, 6, 7]


def test_missing_days_are_made_up_unless_most_of_the_week_is_missing():
    counts = daily((10, 10, 10, 10, None, None, None, 10, 10, 10, None, None, None, None, 10, 10))
    found = by_mmwr_week(counts, SUNDAY, SUNDAY + timedelta(15)).admissions
    assert found == pytest.approx([70, np.nan, 20], nan_ok=True)


def test_a_part_week_in_a_fall_is_not_taken_for_a_rise():
    days = tuple(n for n in WAVE[:30] for _ in range(7))[:-5]
    state = new_region("State", "influenza", 7_000_000, SUNDAY)
    assert fit(state, daily(days)).states.chance_rising < 0.25


def test_counts_of_the_next_season_and_a_season_of_zeros_are_noted():
    region = new_region("County", "covid", 100_000, date(2026, 8, 1))
    late = weekly((0,) * 12, first=date(2027, 6, 27))
    notes = " ".join(fit(region, late).notes)
    assert "8 weeks of counts belong to the next season" in notes
    assert "Every count this season is zero" in notes
    assert "next season" not in " ".join(fit(region, late, "2027-07-24").notes)
