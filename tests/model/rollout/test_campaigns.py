"""A county's own usual campaign, shortages and extra doses, against values worked out by hand."""

from datetime import date

import numpy as np
import pytest

from model.errors import InputError
from model.rollout import doses
from model.rollout.inputs import usual
from model.rollout.inputs.priority import departures, phases_of
from model.rollout.inputs.scenario import Scenario
from tests.model.rollout.test_seasons import COVERED, FLU, LATE, PANDEMIC, PEOPLE, by_band, given_by

SO_FAR = 0.79 + 0.09 * 18 / 31  # of a usual season's doses, by 19 December
BANDS = ("0-4", "5-17", "18-49", "50-64", "65+")


def recorded(people, day=date(2026, 12, 18)):
    rows = [
        {"date": day, "first": round(count), "group": band}
        for band, count in zip(BANDS, people, strict=True)
    ]
    return LATE.replace(doses_given=rows)


def test_low_coverage_goes_on_at_the_usual_pace_and_does_not_catch_up():
    region = recorded(PEOPLE / 4)
    assert usual.has_own_coverage(region)
    assert Scenario(region=region).uptake == 0.3
    to_come = PEOPLE / 4 * (1 / SO_FAR - 1)
    assert given_by(region.end_date, region=region) == pytest.approx(to_come, abs=3)


def test_a_record_that_stops_early_is_carried_up_to_today():
    region = recorded(COVERED * 0.3, date(2026, 10, 28))  # half the usual, by 1 November
    plan = doses.schedule(Scenario(region=region))
    assert by_band(plan.outside[:, :, 0].sum(axis=0)) == pytest.approx(COVERED / 2 * SO_FAR, abs=4)
    assert by_band(plan.first_doses.sum(axis=0)) == pytest.approx(COVERED / 2 * (1 - SO_FAR), abs=4)


def test_a_band_with_no_record_is_unknown_and_follows_the_disease():
    region = recorded([0, 0, 0, 0, 40_000])
    plan = doses.schedule(Scenario(region=region))
    expected = [*COVERED[:4] * SO_FAR, 40_000]
    assert by_band(plan.outside[:, :, 0].sum(axis=0)) == pytest.approx(expected, abs=3)


def test_a_county_far_ahead_is_not_carried_to_everyone():
    region = recorded(COVERED * 0.6, date(2026, 9, 27))  # three times the usual, by 1 October
    found = usual.usual_coverage(region)[::2]
    assert found == pytest.approx(np.minimum(COVERED / PEOPLE * (0.6 + 1.35 * 0.8), 1), abs=0.001)


def test_the_usual_doses_are_not_a_record_of_the_countys_own():
    assert not usual.has_own_coverage(LATE)
    handed_on = by_band(usual.doses_before(LATE, 140, LATE.decision_date)[:, :, 0].sum(axis=0))
    assert handed_on == pytest.approx(COVERED * SO_FAR, abs=3)
    assert not usual.has_own_coverage(recorded(handed_on))


@pytest.mark.parametrize(("day", "share"), [(date(2026, 10, 31), 0.6), (FLU.end_date, 1)])
def test_half_the_supply_gives_half_the_doses_in_every_week(day, share):
    assert given_by(day, supply_share=0.5).sum() == pytest.approx(COVERED.sum() * share / 2, abs=4)
    assert np.array_equal(given_by(day, supply_share=1), given_by(day))


def test_mid_season_a_share_is_of_the_demand_still_to_come():
    found = given_by(LATE.end_date, region=LATE, supply_share=0.5).sum()
    assert found == pytest.approx(COVERED.sum() * (1 - SO_FAR) / 2, abs=4)


def test_in_a_deep_shortage_the_first_tier_has_every_dose():
    plan = doses.schedule(Scenario(region=FLU, supply_share=0.1, priority="shortage_tiers"))
    assert np.flatnonzero(plan.first_doses.sum(axis=0)).tolist() == [8]  # 65+ at high risk
    assert [set(phase.groups) for phase in phases_of("shortage_tiers", FLU)][1:] == [
        {"0-4 high", "0-4 low", "5-17 high", "18-49 high", "50-64 high", "65+ low"},
        {"50-64 low"},
        {"5-17 low", "18-49 low"},
    ]


def test_departures_name_those_who_wait_for_a_later_tier():
    assert departures("shortage_tiers", FLU) == []
    order = Scenario(region=FLU, priority=["65+ high", "5-17 low", "65+ low"]).priority
    assert ("65+ low", "5-17 low") in departures(order, FLU)
    assert "65+ high" not in dict(departures(order, FLU))


@pytest.mark.parametrize("region", [FLU, LATE, PANDEMIC], ids=["season", "late", "pandemic"])
def test_extra_people_come_on_their_days_and_on_top_of_the_rest(region):
    keys = {"region": region, "weekly_doses": 5_000_000}
    row = {"group": "65+", "date": "2027-01-04", "days": 10, "people": 500}
    for day, people in ((3, 0), (7, 200), (31, 500)):
        more, usually = (given_by(date(2027, 1, day), **keys, extra_doses=x) for x in ([row], None))
        assert more - usually == pytest.approx([0, 0, 0, 0, people], abs=1)


def test_extra_people_run_out():
    row = {"group": "65+", "date": "2026-09-01", "people": 900_000}
    assert given_by(FLU.end_date, extra_doses=[row], weekly_doses=10**6)[4] == PEOPLE[4]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"region": PANDEMIC, "supply_share": 0.5}, "no usual demand"),
        ({"supply_share": 50}, "write 0.5"),
        ({"extra_doses": [{"group": "90+", "date": "2027-01-04", "people": 1}]}, "not a group"),
        ({"extra_doses": [{"group": "65+", "date": "2026-09-01", "people": 1}]}, "19 Dec 2026"),
        ({"extra_doses": [{"group": "65+", "date": "2027-01-04", "people": -1}]}, "Row 1, people"),
    ],
)
def test_bad_values_are_named(keys, words):
    with pytest.raises(InputError, match=words) as error:
        Scenario(**{"region": LATE} | keys)
    assert list(error.value.problems) == [[*keys][-1]]
