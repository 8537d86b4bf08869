"""Fits of a seasonal disease, and what they say of the rest of it."""

import json
from datetime import date, timedelta

import numpy as np
import pytest

from benchmarks.simulated_seasons import trials
from model.errors import InputError
from model.fitting import (
    admissions_through,
    backtest,
    fit,
    fitted_region,
    outlook,
    outlook_changes,
    seasonal,
)
from model.fitting.backtesting import projected_counts
from model.fitting.gaps import collapsed
from model.fitting.history import own_size
from model.fitting.outlooks import default_plan
from model.fitting.preparing import filter_for
from model.places import new_region
from model.region import Observed, Region

SUNDAY = date(2026, 8, 2)
COUNTY = new_region("County", "influenza", 1_000_000, date(2026, 12, 19))
# An invented season, which peaks at 151 in its 24th week, to 16 January.
WAVE = tuple(round(1 + 150 * np.exp(-0.5 * ((week - 23) / 3.5) ** 2)) for week in range(44))


def weekly(counts, first=SUNDAY, **more):
    return Observed(source="", first_date=first, days_each=7, counts=counts, **more)


def fitted_to(counts, region=COUNTY, **more):
    return fitted_region(region, fit(region, counts, **more))


def spread(found):
    return found.hi / found.lo


@pytest.fixture(scope="module", autouse=True)
def fewer_particles():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(seasonal, "PARTICLES", 2048)
        yield


@pytest.fixture(scope="module")
def rising():
    return fitted_to(weekly(WAVE[:19]))


@pytest.mark.slow
def test_simulated_seasons_fall_inside_their_ranges_about_as_often_as_claimed():
    found = list(trials(COUNTY, 24))
    size, peak, half = np.sum([trial.inside for trial in found], axis=0)
    # Under 21 of 24 has a chance of 3% at a true 95%. The middle half includes its end weeks.
    assert min(size, peak) >= 21
    assert 8 <= half <= 21
    # Ranges could hold by being wide, so the medians must follow the truth too.
    medians = [trial.outlook.rest_of_season.median for trial in found]
    assert np.corrcoef(np.log(medians), np.log([trial.rest for trial in found]))[0, 1] > 0.6


def test_each_week_narrows_any_season_to_this_one(rising):
    first, late = (outlook(fitted_to(weekly(WAVE[:weeks]))) for weeks in (1, 30))
    middle = outlook(rising)
    widths = [spread(each.whole_season) for each in (first, middle, late)]
    assert widths[0] > 4
    assert widths[1] > 2 * widths[2]
    assert middle.whole_season.lo < sum(WAVE) < middle.whole_season.hi
    assert (middle.trend, late.trend) == ("probably still rising", "probably falling")
    assert (late.peak_week.median, late.peak_admissions.median) == (date(2027, 1, 16), 151)
    assert "The peak was probably in the week to 16 Jan" in late.situation()
    assert outlook_changes(middle, middle) == ["The outlook has hardly changed."]
    assert "were probably still rising, and are now probably" in outlook_changes(middle, late)[0]


def test_a_steep_rise_is_called_one_even_as_new_year_nears():
    assert outlook(fitted_to(weekly((*[5] * 15, 10, 20, 40, 80, 160)))).chance_rising > 0.9


def test_a_winter_wave_of_covid_is_not_hidden_by_a_higher_summer():
    region = new_region("County", "covid", 1_000_000, SUNDAY)
    counts = (30, 40, 50, 60, 60, 50, 40, 30, 22, 16, 12, 10, 9, 9, 9, 10, 12, 14, 17)
    found = outlook(fitted_to(weekly(counts), region))
    assert found.peak_week.median > found.as_of
    assert found.peak_admissions.median < 60
    assert "this wave's peak" in found.situation()


def test_a_places_earlier_seasons_set_the_size_to_expect():
    usual, last = np.full(364, 1000 / 7), SUNDAY - timedelta(364)
    tripled = weekly((3000,) * 52, first=last)
    assert own_size(tripled, COUNTY.start_date, usual) == pytest.approx(np.log(3) / 2, abs=0.01)
    assert own_size(weekly((3000,) * 30, first=last), COUNTY.start_date, usual) == 0
    low, high = (weekly((*(k * n for n in WAVE), *[None] * 8, 1), first=last) for k in (1, 4))
    sizes = [np.median(fit(COUNTY, counts).states.severity) for counts in (low, high)]
    assert sizes[1] / sizes[0] == pytest.approx(2, rel=0.25)


def test_plans_go_on_as_the_fit_would(rising):
    with filter_for(COUNTY, weekly(WAVE[:19])) as run:
        *_, update = run.run(lambda share: None)
        spans = [range(day, day + 7) for day in range(run.series.days, run.series.days + 140, 7)]
        own = np.array([*projected_counts(run, update, spans, np.random.default_rng(0))])
    plan = default_plan(rising).plan.weekly("admissions")[:20]
    assert np.median(plan[0]) == pytest.approx(np.median(own[0]), rel=0.08)
    levels = [0.1, 0.5, 0.9]
    ours, theirs = (np.quantile(each.sum(axis=0), levels) for each in (plan, own))
    assert ours == pytest.approx(theirs, rel=0.15)


def test_the_fitted_region_keeps_its_season_and_its_usual_doses(rising):
    assert (rising.start_date, rising.end_date) == (date(2026, 12, 13), date(2027, 6, 30))
    assert Region.read(json.loads(rising.model_dump_json())) == rising
    assert 0.33 < rising.first_day_headcount()[:, 1:].sum() / rising.population < 0.42
    assert not any("No local counts" in sentence for sentence in rising.assumed)
    assert fit(rising, weekly(WAVE[:19])).states.severity == rising.fitted.severity


def test_a_states_counts_in_a_county_are_questioned():
    notes = (" ".join(fit(COUNTY, weekly(tuple(k * n for n in WAVE[:26]))).notes) for k in (1, 12))
    assert ["for this population" in each for each in notes] == [False, True]


def test_recorded_doses_replace_the_usual_campaign_and_go_on_at_its_pace():
    region = COUNTY.replace(doses_given=[{"date": "2026-10-01", "first": 1000}])
    assert fit(region, weekly(WAVE[:9])).doses_counted == 1000
    # The usual campaign about doubles from the start of October to its 24th.
    assert fit(region, weekly(WAVE[:12])).doses_counted == pytest.approx(2000, rel=0.1)


def test_admissions_through_a_day_add_up(rising):
    plan = default_plan(rising).plan.weekly("admissions")
    for weeks in (1, 6):
        through = rising.start_date + timedelta(7 * weeks - 1)
        assert admissions_through(rising, through).median == np.median(plan[:weeks].sum(axis=0))
    for day in ("2026-12-12", "2028-01-01", "soon"):
        with pytest.raises(InputError) as error:
            admissions_through(rising, day)
        assert list(error.value.problems) == ["through"]


def test_the_chance_of_passing_capacity_is_that_of_the_peak(rising):
    over = default_plan(rising, hospital_capacity=120).plan.days_over_capacity > 0
    assert 0.1 < over.mean() < 0.9
    assert outlook(rising, capacity=120).chance_over_capacity == pytest.approx(over.mean())
    assert "than 100,000 beds is under 5%" in outlook(rising, capacity=100_000).sentences()[-1]


def test_a_first_report_is_taken_to_be_low():
    state = new_region("State", "influenza", 10_000_000, date(2026, 12, 19))
    counts = tuple(10 * n for n in WAVE[:20])
    plain, lagging = (fitted_to(weekly(counts, lagging=x), state) for x in (False, True))
    weeks = (admissions_through(each, "2026-12-26").median for each in (lagging, plain))
    assert 1.05 < next(weeks) / next(weeks) < 1.4
    earlier = (fit(state, weekly(counts, lagging=x), "2026-12-05").states for x in (False, True))
    assert next(earlier) == next(earlier)


def test_a_collapse_in_reporting_is_a_gap_and_not_a_fall():
    assert collapsed([100, 120, 10, 12, None, 90, 50, 25, 13, 2]) == [2, 3]
    assert collapsed([30, 30, 400, 35]) == collapsed([9, 12, 0, 1]) == []
    lost, gap = (fit(COUNTY, weekly((*WAVE[:20], x, WAVE[21], x))) for x in (4, None))
    assert (lost.last_date, lost.states) == (gap.last_date, gap.states)
    assert any("failure to report" in note for note in lost.notes)


def test_an_estimate_has_its_sources_chance_and_its_own_doubt():
    town = new_region("Town", "influenza", 50_000, date(2026, 12, 19))
    scaled = Observed.from_state("", SUNDAY, [10 * n for n in WAVE[:19]], 10**7, 50_000, False)
    estimated, own = fit(town, scaled), fit(town, weekly(tuple(map(round, scaled.admissions()))))
    assert estimated.weekly.observed[-1] == pytest.approx(WAVE[18] / 20)
    widths = [x.weekly.fitted.hi[-1] - x.weekly.fitted.lo[-1] for x in (estimated, own)]
    assert widths[0] < widths[1] / 2
    sure = scaled.model_dump() | {"estimate": dict(scaled.estimate) | {"scale_doubt": 0}}
    regions = fitted_region(town, estimated), fitted_to(sure, town)
    doubtful, certain = (np.log(each.fitted.severity).var() for each in regions)
    assert doubtful - certain == pytest.approx(0.35**2, rel=0.4)
    doubtful, certain = (outlook(each).whole_season for each in regions)
    assert spread(doubtful) > 1.2 * spread(certain)
    assert "estimated from the state's admissions" in regions[0].assumed[-1]
    assert "estimated hospital stays" in outlook(regions[0]).situation()


def test_daily_counts_may_end_midweek_and_a_town_may_have_none():
    days = tuple(round(n / 7) for n in WAVE[:21] for _ in range(7))[:-3]
    found = outlook(fitted_to(dict(weekly(days)) | {"days_each": 1}))
    assert found.as_of == date(2026, 12, 23)
    assert found.whole_season.median == pytest.approx(sum(days) + found.rest_of_season.median)
    empty = outlook(fitted_to(weekly((0,) * 18), new_region("Town", "influenza", 3000, SUNDAY)))
    assert empty.rest_of_season.median <= 3 < empty.rest_of_season.hi


def test_the_backtest_scores_the_rest_of_a_finished_season():
    counts = weekly((*WAVE, *[1] * 8, *WAVE[:3]), first=SUNDAY - timedelta(364))
    tested = backtest(COUNTY, counts)
    assert [x.origin.month for x in tested.rest_of_season] == [11, 12, 1, 2]
    for each in tested.rest_of_season:
        seen = ((each.origin - counts.first_date).days + 1) // 7
        assert each.observed == sum(counts.counts[seen:51])
    assert tested.relative_wis < 0.9
    assert backtest(COUNTY, weekly(WAVE[:19])).rest_of_season == ()


@pytest.mark.parametrize(
    ("keys", "field", "advice"),
    [
        ({"observed": weekly(WAVE, first=date(2024, 8, 4))}, "admissions", "4 Aug 2024"),
        ({"observed": weekly(WAVE), "until": "2026-08-05"}, "until", "later date"),
    ],
)
def test_counts_from_another_season_are_refused(keys, field, advice):
    with pytest.raises(InputError) as error:
        fit(COUNTY, **keys)
    assert advice in error.value.problems[field]
