"""The outlook's arithmetic and words, on runs that are made up so that the answers are known."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pytest

from model.fitting import (
    Range,
    against_last_season,
    beds_needed,
    fit,
    fitted_region,
    newest_count,
    outlook,
    outlook_changes,
    seasonal,
    since_last_week,
    track_record,
    weeks_ahead,
)
from model.fitting.waves import PeakWeek
from model.places import new_region
from model.region import Observed
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.outcomes import WEEKLY
from model.rollout.running import run_plans
from tests.model.fitting.test_season import SUNDAY, WAVE, weekly

RUNS, SATURDAY = 201, date(2026, 12, 19)  # which ends the first week ahead
COUNTY = new_region("County", "influenza", 1_000_000, date(2026, 12, 20))


@pytest.fixture(scope="module", autouse=True)
def fewer_particles():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(seasonal, "PARTICLES", 512)
        yield


@cache
def fitted(weeks=19, disease="influenza"):
    region = new_region("County", disease, 1_000_000, COUNTY.decision_date)
    return fitted_region(region, fit(region, weekly(WAVE[:weeks])))


def counted(counts, last_season=(), **more):
    """The fit to 12 December, with other counts in its record."""
    before = (*last_season, *[None] * (52 - len(last_season))) if last_season else ()
    first = SUNDAY - timedelta(7 * len(before))
    observed = weekly((*before, *counts), first=first, **more)
    return fitted().model_copy(update={"observed": {"admissions": observed}})


@cache
def template(weeks):
    return run_plans([Scenario(region=fitted(weeks), runs=RUNS)])[0]


def giving(ahead):
    """A runner whose admissions and beds are `ahead(week, run)`."""

    def run(scenarios, count_from=None):
        result = template((scenarios[0].place.start_date - SUNDAY).days // 7)
        weeks = np.zeros_like(result.plan.weeks)
        made_up = np.fromfunction(ahead, weeks.shape[1:], dtype=int)
        weeks[WEEKLY.index("admissions")] = weeks[WEEKLY.index("beds")] = made_up
        return [replace(result, plan=result.plan._replace(weeks=weeks))]

    return run


NOTHING = giving(lambda week, run: 0 * run)


def test_the_window_holds_the_middle_half_of_the_peaks():
    # Ten runs peak in each of twenty weeks, so the quartiles are in the 6th and 16th.
    found = outlook(counted(WAVE[:19]), giving(lambda week, run: 500 * (week == run // 10)))
    weeks = {key: (day - SATURDAY).days // 7 for key, day in found.peak_week}
    assert weeks == {"lo": 0, "early": 5, "median": 10, "late": 15, "hi": 19}
    assert found.peak_window == (date(2027, 1, 17), date(2027, 4, 3))
    assert found.peak_sentence == "The likeliest time for the peak is between 17 Jan and 3 Apr."


def test_a_first_report_is_raised_by_its_usual_shortfall():
    counts = (*[0] * 18, 910)
    final, first = (outlook(counted(counts, lagging=x), NOTHING) for x in (False, True))
    assert final.peak_admissions.median == final.whole_season.median == 910
    # First reports are a median 0.91 of the final count.
    assert first.peak_admissions.median == pytest.approx(1000, rel=0.005)


def test_a_gap_in_the_counts_is_filled_in_by_a_line():
    found = outlook(counted((*[None] * 14, 10, None, None, 40, 50)), NOTHING)
    assert found.whole_season.median == 10 + 20 + 30 + 40 + 50


def test_what_is_to_come_starts_where_plans_do():
    found, [plan] = outlook(fitted()), run_plans([Scenario(region=fitted())])
    assert (found.count_from, found.as_of) == (date(2026, 12, 20), date(2026, 12, 12))
    assert found.to_come == Range.of(plan.plan.total("admissions"))
    assert found.to_come.median < found.rest_of_season.median


@pytest.mark.parametrize(
    ("last_four", "chance", "ahead", "words"),
    [
        ((10, 20, 40, 80), 0.9, 200, "are probably still rising. The likeliest time for the peak"),
        ((10, 20, 80, 70), 0.9, 200, "are likely to rise."),
        ((50, 50, 50, 50), 0.9, 200, "are likely to rise."),
        ((10, 20, 40, 80), 0.5, 200, "are up, but may be levelling off."),
        ((10, 20, 40, 80), 0.9, 60, "levelling off. The peak was probably in the week to 12 Dec"),
        ((80, 60, 40, 30), 0.1, 200, "are probably falling. A rise should follow, and the"),
        ((80, 60, 40, 30), 0.1, 20, "falling. The peak was probably in the week to 21 Nov."),
        ((0, 0, 0, 0), 0.9, 200, "no hospital stays have been counted yet this season. If a wave"),
        ((1, 2, 2, 4), 0.9, 200, "are too few to show a trend."),
        (
            (30, 90, 30, 25, 25, 40, 50),
            *(0.9, 60),
            "rising again. They will probably stay below the peak, which was in the week to 7 Nov",
        ),
    ],
)
def test_a_trend_is_a_fact_only_where_the_counts_show_it(last_four, chance, ahead, words):
    region = counted((*[0] * (19 - len(last_four)), *last_four))
    found = outlook(region, giving(lambda week, run: ahead * (week == 3)))
    assert words in found.model_copy(update={"chance_rising": chance}).situation()


def test_a_rise_is_not_said_to_have_peaked_when_it_may_go_on():
    half_go_higher = giving(lambda week, run: 200 * (week == 3) * (run % 2))
    for counts, words in [
        ((10, 20, 40, 80), "The peak may be near, and will probably come by 9 Jan."),
        ((90, 20, 20, 40, 80), "By 9 Jan they may pass the highest so far, which was in the week"),
    ]:
        found = outlook(counted((*[0] * (19 - len(counts)), *counts)), half_go_higher)
        assert found.model_copy(update={"chance_rising": 0.9}).peak_sentence.startswith(words)


def test_covids_rise_in_july_is_a_new_wave_whose_peak_is_not_yet_in_sight():
    region = new_region("County", "covid", 10_000_000, SUNDAY)
    winter = (round(30 + 250 * np.exp(-0.5 * ((week - 22) / 5) ** 2)) for week in range(45))
    found = outlook(fitted_region(region, fit(region, weekly((*winter, 35, 45, 60, 80, 105)))))
    assert found.peak_week.lo > date(2027, 6, 1)
    assert "still rising. This wave's peak may not come until after 14 Aug" in found.situation()


def test_changes_name_the_way_that_the_peak_moved():
    before = outlook(counted(WAVE[:19]), giving(lambda week, run: 200 * (week == 3)))
    after = outlook(counted(WAVE[:19]), giving(lambda week, run: 300 * (week == 5)))
    assert outlook_changes(before, after) == [
        "The likely peak is later: 17 Jan to 23 Jan, not 3 Jan to 9 Jan.",
        f"The whole season now looks worse: about {sum(WAVE[:19]) + 300} hospital stays, not "
        f"{sum(WAVE[:19]) + 200}.",
        "The busiest week now looks worse: about 300 hospital stays, not 200.",
    ]
    assert PeakWeek.of([SATURDAY]).late == SATURDAY


def test_beds_are_added_week_by_week_and_not_peak_to_peak():
    peaks = iter((3, 9))

    def run(scenarios, count_from=None):
        at = next(peaks)
        return giving(lambda week, run: 10 + 90 * (week == at))(scenarios)

    assert beds_needed([fitted(), fitted()], run).peak == Range(median=110, lo=110, hi=110)


@pytest.mark.parametrize(
    ("capacity", "chance", "verdict"),
    [
        (200, 0, "should have enough"),
        (170, 30, "will probably have enough"),
        (100, 100, "may run short"),
        (20, 180, "will probably run short"),
    ],
)
def test_whether_hospitals_cope(capacity, chance, verdict):
    beds = beds_needed([fitted()], giving(lambda week, run: run * (week == 2)), capacity)
    assert beds.chance_over == pytest.approx(chance / RUNS, abs=0.001)
    assert verdict in beds.verdict
    assert "about 100 beds, though it could be as few as 5 or as many as 200." in beds.sentence


def test_two_diseases_seasons_are_not_large_together():
    regions = [new_region("County", name, 10**6, date(2026, 8, 1)) for name in ("influenza",) * 2]
    alone, both = weeks_ahead(regions[0], outcome="beds").runs, beds_needed(regions).weekly.runs
    # The spread of a sum of two independent seasons is √2 times one's, and of the same one, twice.
    assert both.sum(axis=0).std() / alone.sum(axis=0).std() == pytest.approx(1.41, abs=0.15)


def test_beds_of_an_unfitted_season_count_from_the_decision_date():
    assert beds_needed([COUNTY]).weekly.ends[0] == date(2026, 12, 26)


def test_this_season_against_the_last():
    last = (*[10] * 18, None, *[20] * 29)  # 28 of the 20s are in weeks that end by 30 June
    region = counted((*[5] * 18, 999), last)
    found = against_last_season(region, giving(lambda week, run: run // 5))
    assert (found.so_far, found.last_so_far, found.last_total) == (90, 180, 740)
    assert (found.last_peak, found.last_peak_week) == (20, date(2025, 12, 20))
    # 90 + 28 × 24 is the first total above 740, and runs 120 to 200 reach it.
    assert found.chance_larger == pytest.approx(81 / RUNS, abs=0.001)
    assert found.sentence == (
        "So far this season is milder than the last: 90 hospital stays, against 180 in the same "
        "weeks of 2025–26. The whole season could go either way: the chance that it ends up worse "
        "is about 40%."
    )
    assert against_last_season(counted(WAVE[:19], last[:19]), NOTHING).chance_larger is None
    assert against_last_season(counted(WAVE[:19]), NOTHING) is None


def test_saved_outlooks_are_checked_against_what_came():
    region, earlier = counted((*WAVE[:15], 20, 20, 30, 90)), [fitted(n) for n in range(15, 19)]
    record = track_record(region, giving(lambda week, run: 20 + run // 10), earlier)
    assert [(x.came, x.expected.median, x.inside, x.remade) for x in record.checked] == [
        *((160, 120, True, False), (140, 90, False, False)),
        *((120, 60, False, False), (90, 30, False, False)),
    ]
    assert record.sentence.startswith("On the counts to 14 Nov, the outlook expected about 120 ")
    assert "hospital stays in the four weeks to 12 Dec" in record.sentence
    assert record.sentence.endswith("The range held for 1 of the last 4 weeks' outlooks.")


def test_an_outlook_that_was_not_saved_is_remade_from_the_counts_up_to_then():
    region = fitted(2).replace(observed={"admissions": weekly((1, 900))})
    [checked] = track_record(region).checked
    assert (checked.as_of, checked.came, checked.remade) == (date(2026, 8, 8), 900, True)
    assert checked.expected.hi < 20
    assert "would have expected" in track_record(region).sentence
    assert "above that range" in track_record(region).sentence
    assert since_last_week(fitted(1)) == ["The week to 8 Aug had 1 hospital stay."]
    assert not track_record(COUNTY).checked


def test_the_newest_count_says_when_it_may_still_rise():
    assert newest_count(counted((*[0] * 18, 7), lagging=True)) == (
        "The week to 12 Dec had 7 hospital stays, up from none the week before. Late reports may "
        "still raise it."
    )
    state = Observed.from_state("", SUNDAY, [*[0] * 17, 2460, 1234], 10**7, 10**6, lagging=False)
    assert newest_count(fitted().replace(observed={"admissions": state})).endswith(
        "had an estimated 120 hospital stays, down from 250 the week before."
    )
    town = Observed.from_state("", SUNDAY, [*[0] * 17, 210, 430], 10**7, 1000, lagging=False)
    said = newest_count(fitted().replace(observed={"admissions": town}))
    assert "an estimated 0.04 hospital stays, up from 0.02 " in said
