"""A county's visits are believed only if they look like measurements."""

import csv
import json
import math
from datetime import date, timedelta

import pytest

from model.local.visits import LocalVisits
from tests.feeds import percent_of_visits
from tests.servers import ROOT
from tests.vaxdash.city.counties.test_estimates import drafted, in_week
from vaxdash.city.counties import surveillance_of
from vaxdash.city.starting import first_draft
from vaxdash.importers.feeds import cdc
from vaxdash.importers.feeds.states import state_named

WEEKS = [date(2025, 8, 2) + timedelta(weeks=n) for n in range(30)]  # to 21 February
STATE = [percent_of_visits("influenza", day) for day in WEEKS]


def visits(local, people=40_000, state=STATE):
    return LocalVisits(WEEKS, local, [False] * 30, state, people)


def shifted(weeks):
    return [0.06 + 6 / math.cosh((7 * (n - weeks) - 174) / 36) ** 2 for n in range(30)]


@pytest.mark.parametrize(
    ("local", "why"),
    [
        ([0] * 30, "read zero every week"),
        ([0] * 21 + [50] + [0] * 8, "too odd to be measurements"),
        ([0] * 27 + STATE[27:], "too odd to be measurements"),
        ([*STATE[:23], *[None] * 5, *STATE[28:]], "in 5 of 30 weeks"),  # but they hold the peak
        ([0.1 * x for x in STATE], "only 10% of the state's level"),
        ([6 * x for x in STATE], "6 times the state's level"),
        ([x * (0.2, 1.8)[n % 2] for n, x in enumerate(STATE)], "jump about"),
        ([1.5] * 30, "do not rise and fall"),
        *(([times * x for x in STATE], "") for times in (0.25, 1, 4)),
        *((shifted(weeks), "") for weeks in (-8, 4)),
    ],
)
def test_each_kind_of_doubt_and_the_real_differences_that_are_kept(local, why):
    doubt = visits(local).doubt(range(30))
    assert why in doubt
    assert bool(why) == bool(doubt)


def test_a_zero_is_a_gap_only_where_there_should_have_been_visits():
    local = [0, 0, 0, *STATE[3:25], 0, *STATE[26:]]
    # Three weeks at 0.06% are half a visit among 40,000 people, and 13 among a million.
    assert visits(local).measured == [0, 0, 0, *STATE[3:25], None, *STATE[26:]]
    assert visits(local, 1_000_000).measured[:4] == [None, None, None, STATE[3]]
    assert visits([*STATE[:20], 40, *STATE[21:]]).measured[19:22] == [STATE[19], None, STATE[21]]


@pytest.fixture
def winter(public):
    """The services in a past February. Gives that season's Saturdays."""
    public.newest = WEEKS[-1]
    return WEEKS


def county(feeds, *codes):
    draft, _ = first_draft(feeds, None, "influenza", "2026-02-22", counties=codes)
    found = surveillance_of(feeds, draft.form.area, "influenza")
    return draft.changed({"surveillance": found.surveillance})


@pytest.mark.parametrize(
    ("sent", "why"),
    [
        ((0, "Data Unavailable"), "are missing this season"),
        ((0, "No Data"), "are missing this season"),
        ((0, "No Change"), "read zero every week"),
        ((None, "Sparse"), "are marked by CDC as too few"),
        ((None, "Limited Data"), "are marked by CDC as too few"),
    ],
)
def test_a_county_in_doubt_follows_its_state_and_says_why(public, feeds, winter, sent, why):
    percent, flag = sent
    for day, state in zip(winter, STATE, strict=True):
        public.visits["35013", day] = state if percent is None else percent, flag
    region = county(feeds, "35013").region()
    assert region.observed["admissions"].estimate.kind == "state"
    assert why in region.assumed[0]


def test_a_sparse_summer_and_one_false_zero_do_not_cost_a_county_its_own_series(
    public, feeds, winter
):
    public.visits = {("35013", day): (0.1, "Sparse") for day in winter[:10]}
    public.visits["35013", winter[-1]] = 0, "No Change"
    draft = county(feeds, "35013")
    assert draft.region().observed["admissions"].estimate.kind == "visits"
    assert in_week(draft, winter[-1]) is None
    assert "too odd to be measurements: 1." in draft.region().assumed[0]


def test_a_past_season_in_doubt_is_not_drawn_behind_this_one(public, feeds, winter):
    earlier = [day - timedelta(weeks=n) for day in winter[:1] for n in range(1, 53)]
    public.visits = {("35013", day): (0.01, "No Change") for day in earlier}
    draft = county(feeds, "35013")
    assert in_week(draft, date(2025, 1, 25)) is None
    assert in_week(draft, date(2024, 1, 27)) > 20


def test_one_countys_placeholders_do_not_thin_its_neighbours(public, feeds, winter):
    alone = in_week(drafted(feeds, "08041"), winter[25]) / 56_000
    public.visits = {("08031", day): (0, "No Change") for day in winter}
    together = in_week(county(feeds, "08031", "08041"), winter[25]) / 64_000
    assert together == pytest.approx(alone, rel=0.02)


RECORDED = ROOT.parent / "shared/samples/feeds"


@pytest.mark.skipif(not RECORDED.exists(), reason="the recorded replies are not here")
@pytest.mark.parametrize("disease", cdc.COLUMNS)
@pytest.mark.parametrize(
    ("file", "code", "people", "believed"),
    [
        ("sparse_counties", "21035", 38_000, False),  # Calloway, KY
        ("sparse_counties", "31157", 36_000, False),  # Scotts Bluff, NE
        ("travis_losangeles", "48453", 1_360_000, True),
    ],
)
def test_real_counties_as_they_stood_in_every_week(disease, file, code, people, believed):
    rows = list(csv.DictReader((RECORDED / f"nssp_{file}.csv").read_text().splitlines()))
    reply = json.dumps(rows).encode()
    read = cdc.read_visits(reply, state_named(code[:2]), disease)
    days = sorted(read.percents[cdc.WHOLE_STATE])
    local, state = ([read.percents[place].get(x) for x in days] for place in (code, "All"))
    sparse = [day in read.sparse.get(code, ()) for day in days]
    for now in range(8, len(days) + 1):
        start = date(days[now - 1].year - (days[now - 1].month < 8), 8, 1)
        weeks = [at for at in range(now) if days[at] >= start or at >= now - 8]
        so_far = LocalVisits(days[:now], local[:now], sparse[:now], state[:now], people)
        assert (so_far.doubt(weeks) == "") == believed, days[now - 1]
