"""A server that refreshes its counties by itself."""

import threading
import time
import urllib.request
from datetime import date, datetime, timedelta

import pytest

from model.errors import InputError
from tests.feeds import NHSN
from tests.servers import LOCAL, serving, wait_until
from tests.vaxdash.city.test_page import User
from vaxdash.city import updating, weekly
from vaxdash.city.starting import first_draft
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings, read_settings

COUNTY = "dona-ana-county-nm"
MONDAY = datetime(2025, 12, 8, 5, 0)


def save(feeds, county="35013", disease="covid", start="2025-12-01"):
    draft, _ = first_draft(feeds, None, disease, start, counties=[county])
    return feeds.service.store.save_region(updating.as_saved(draft))


@pytest.fixture
def server(public, feeds, unfitted):
    public.newest = date(2025, 11, 29)
    save(feeds)
    return Service(Settings(weekly_refresh="true"), shared=True)


@pytest.mark.parametrize(
    ("typed", "last"),
    [("true", MONDAY), ("Fri 18:30", datetime(2025, 12, 5, 18, 30)), ("mon 5:01", None)],
)
def test_the_setting_names_a_moment_in_the_week(typed, last):
    week_before = MONDAY - timedelta(days=7, minutes=-1)
    assert Settings(weekly_refresh=typed).weekly_refresh.last(MONDAY) == (last or week_before)


def test_it_is_off_unless_set_and_a_bad_setting_is_named(server, monkeypatch):
    assert weekly.refresh_due(Service(), MONDAY) == []
    assert Settings(weekly_refresh="false").weekly_refresh is None
    for bad in ("daily", "t", "monday 25:00"):
        monkeypatch.setenv("VAXDASH_WEEKLY_REFRESH", bad)
        with pytest.raises(InputError, match="VAXDASH_WEEKLY_REFRESH: give true, or a day"):
            read_settings()


def test_each_county_under_way_is_refreshed_once_a_week(public, feeds, server):
    save(feeds, "35001", "pandemic-severe")
    save(feeds, "35049", "influenza", "2024-12-01")
    assert weekly.refresh_due(server, MONDAY) == [COUNTY]
    assert weekly.refresh_due(server, MONDAY + timedelta(days=7, minutes=-1)) == []
    public.newest += timedelta(7)
    assert weekly.refresh_due(server, MONDAY + timedelta(9)) == [COUNTY]  # It was off on Monday.
    region = server.region(COUNTY)
    assert (region.revision, region.observed["admissions"].last_date) == (3, public.newest)


def test_a_failure_is_tried_four_times_hours_apart_and_shown_and_stops_no_other(
    public, feeds, server
):
    other = save(feeds, "42101").id
    public.faults["%27NM%27"] = "403"
    tried = [weekly.refresh_due(server, MONDAY + timedelta(hours=n)) for n in range(14)]
    assert [n for n, names in enumerate(tried) if COUNTY in names] == [0, 3, 6, 9]
    assert [n for n, names in enumerate(tried) if other in names] == [0]
    with server.store.database.transaction() as connection:
        connection.execute("UPDATE regions SET saved_at = '2025-12-01T00:00:00+00:00'")
    shown = User(server).send().shown
    assert "The weekly refresh on 8 Dec 2025 did not finish. CDC's NHSN refused" in shown
    assert "each Monday at 05:00" in shown


def test_while_one_is_at_it_the_others_do_nothing_and_after_a_crash_one_goes_on(
    server, monkeypatch
):
    begun, release = threading.Event(), threading.Event()

    def dies(*_):
        begun.set()
        release.wait(30)
        raise SystemExit

    def first():
        with pytest.raises(SystemExit):
            weekly.refresh_due(server, MONDAY)

    with monkeypatch.context() as patched:
        patched.setattr(updating, "refresh", dies)
        (thread := threading.Thread(target=first)).start()
        assert begun.wait(30)
        assert weekly.refresh_due(server, MONDAY) == []
        release.set()
        thread.join()
    assert weekly.refresh_due(server, MONDAY) == [COUNTY]


@pytest.mark.slow
def test_a_real_server_of_three_workers_asks_once_and_takes_large_sign_on_cookies(public, feeds):
    save(feeds, start=None)
    public.faults[NHSN] = "403"
    with serving(VAXDASH_WEEKLY_REFRESH="true", VAXDASH_WORKERS=3) as served:
        wait_until(lambda: "Weekly refresh" in served.log.read_text(), "the refresh")
        time.sleep(1)
        cookies = "; ".join(f"sign_on_{n}={'x' * 4000}" for n in range(8))
        assert (
            LOCAL.open(urllib.request.Request(served.url, None, {"Cookie": cookies})).status == 200
        )
    assert sum(NHSN in path for path, _ in public.requests) == 1
