"""The network: what is sent, when, to whom, and what happens when it fails."""

import hashlib
import json
import socket
import threading
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import unquote

import pytest

from model.dates import full_date
from model.errors import InputError
from tests.feeds import NHSN, NSSP, county_file
from tests.servers import LOCAL, ROOT, free_port
from vaxdash.importers.feeds import cdc, census, client, fetching
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.importers.feeds.states import STATES, state_named
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings

NEW_MEXICO = STATES["35"]
DATASETS = {
    "syasex": lambda feeds: feeds.counties(NEW_MEXICO),
    NHSN: lambda feeds: feeds.admissions(NEW_MEXICO, "influenza"),
    NSSP: lambda feeds: feeds.visits(NEW_MEXICO, ["35013"], "influenza"),
}
# Each fault, the words for it, and the requests that it may cost.
FAULTS = {
    "slow": ("too long", 2),
    "trickle": ("too long", 1),
    "202": ("too busy", 3),
    "403": ("refused the request", 1),
    "429": ("too busy", 3),
    "500": ("is failing", 3),
    "html": ("a web page", 1),
    "renamed": ("column", 1),
    "emptied": ("no rows|no counties", 1),
    "cut": ("cut off", 3),
    "cut quietly": ("cut off", 1),
    "huge": ("more than 1 MB", 1),
    "redirect": ("redirected", 1),
}


def test_the_mock_is_as_strict_as_the_service(public):
    def rows(query):
        return json.load(LOCAL.open(f"{public.url}/resource/{NSSP}.json?{query}"))

    assert len(rows("")) == 1000
    assert rows("$select=fips,percent_visits_covid&$where=county='Harding'")[0] == {"fips": "35021"}
    assert rows("$select=fips&$where=county='Denver'")[0] == {"fips": "8031"}
    with pytest.raises(OSError, match="400"):
        rows("$select=percent_visits_measles")


@pytest.mark.parametrize("dataset", ["syasex", NHSN])
@pytest.mark.parametrize("fault", FAULTS)
def test_each_failure_is_one_plain_sentence_after_bounded_tries(
    public, feeds, monkeypatch, dataset, fault
):
    short = {"slow": {"silent_seconds": 0.05}, "trickle": {"whole_seconds": 0.3}}.get(fault, {})
    monkeypatch.setattr(client, "LIMITS", client.LIMITS._replace(megabytes=1, **short))
    public.faults[dataset], (words, tries) = fault, FAULTS[fault]
    with pytest.raises(FeedError, match=words) as raised:
        DATASETS[dataset](feeds)
    assert raised.value.reason.startswith(("The Census Bureau's site ", "CDC's NHSN "))
    assert 1 <= len(public.requests) <= tries
    assert fault == "slow" or len(public.requests) == tries
    assert {public.url + path for path, _ in public.requests} == {raised.value.addresses[0]}


def test_visits_are_read_without_their_flags_if_that_column_has_gone(public, feeds):
    public.without = ["ed_trends_influenza"]
    fetched = DATASETS[NSSP](feeds)
    assert (max(fetched.value.percents["35013"]), fetched.trouble) == (public.newest, "")
    assert ["ed_trends" in path for path, _ in public.requests] == [True, False]


def test_a_passing_fault_is_ridden_out(public, feeds):
    public.faults[NHSN] = ["429", "cut"]
    assert max(DATASETS[NHSN](feeds).value.counts) == public.newest


@pytest.mark.parametrize("dataset", DATASETS)
def test_the_last_good_copy_outlasts_a_bad_reply_and_keeps_its_date(
    public, feeds, monkeypatch, dataset
):
    monkeypatch.setattr(fetching, "CENSUS_KEEPS_FOR", None)
    good = DATASETS[dataset](feeds)
    for public.faults[dataset] in ("emptied", "500"):
        kept = DATASETS[dataset](Feeds(Service()))
        assert (kept.value, kept.source) == (good.value, good.source)
        assert kept.trouble.endswith(f"so the copy fetched on {full_date(date.today())} is used.")


def test_no_network_is_tried_once(public, monkeypatch):
    monkeypatch.setenv("VAXDASH_CENSUS_URL", f"http://127.0.0.1:{free_port()}")
    with pytest.raises(FeedError, match="cannot be reached"):
        Feeds(Service()).counties(NEW_MEXICO)


def test_a_name_lookup_that_hangs_is_given_up_on(feeds, monkeypatch):
    over, lookups = threading.Event(), []

    def hang(*given, **_):
        lookups.append(given)
        over.wait(30)
        raise OSError

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    monkeypatch.setattr(client, "LIMITS", client.LIMITS._replace(connect_seconds=0.01))
    with pytest.raises(FeedError, match="cannot be reached"):
        feeds.counties(NEW_MEXICO)
    over.set()
    assert len(lookups) == 1


@pytest.mark.parametrize(
    ("setting", "on_loopback", "public_site", "allowed"),
    [
        (None, False, False, False),
        (None, True, False, True),
        (False, True, False, False),
        (True, False, False, True),
        (True, True, True, False),
    ],
)
def test_feeds_are_off_until_set_except_on_loopback(
    public, setting, on_loopback, public_site, allowed
):
    service = Service(Settings(feeds=setting, public=public_site), on_loopback=on_loopback)
    if allowed:
        assert Feeds(service).counties(NEW_MEXICO).value.year == public.vintage
    else:
        with pytest.raises(FeedError, match="read-only" if public_site else "VAXDASH_FEEDS=1"):
            Feeds(service).counties(NEW_MEXICO)
        assert public.requests == []


def test_only_the_dataset_state_and_county_are_sent_and_recorded(public, feeds):
    source = feeds.visits(STATES["08"], ["08031"], "covid").source
    [(path, headers)] = public.requests
    assert unquote(path) == (
        "/resource/rdmq-nq56.json?$select=week_end,geography,county,fips,percent_visits_covid"
        ",ed_trends_covid&$where=geography='Colorado' AND (county='All' OR fips in('08031','8031'))"
        "&$order=week_end DESC&$limit=50000"
    )
    assert headers.keys() == {"Host", "Accept", "Accept-Encoding", "Connection", "User-Agent"}
    assert source.digest == hashlib.sha256(LOCAL.open(source.address).read()).hexdigest()


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig"])
def test_the_newest_vintage_there_is_and_dona_ana(public, feeds, encoding):
    public.vintage, public.encoding = public.vintage - 1, encoding
    counties = feeds.counties(NEW_MEXICO).value
    assert [path[-22:-14] for path, _ in public.requests] == [
        f"-est{public.vintage + n}" for n in (1, 0)
    ]
    assert (counties.year, counties.names["35013"]) == (public.vintage, "Doña Ana County")
    assert {counties.codes_of(x)[0] for x in ("Doña Ana", "dona ana county", "35013")} == {"35013"}
    people = counties.population(["35013", "35021"])
    assert (people[0], sum(people[85:]), sum(people)) == (2508, 2508, 86 * 2508)
    with pytest.raises(InputError, match=r"nearest is Santa Fe County \(35049\)"):
        counties.codes_of("Santa Fay")
    feeds.counties(NEW_MEXICO)
    assert len(public.requests) == 2


def test_a_file_cut_at_the_end_of_a_line_is_not_taken_for_whole():
    lines = county_file("35", 2025).splitlines(keepends=True)
    with pytest.raises(client.Fault, match="cut off"):
        census.read_counties(b"".join(lines[:-86]))


def test_the_check_command_says_what_fails(public, cli):
    code, out, _ = cli("feeds", "check", "--county", "Doña Ana, NM", "--json")
    assert (code, [each["ok"] for each in json.loads(out)]) == (0, [True] * 7)
    public.faults[NSSP], public.newest = "renamed", public.newest - timedelta(weeks=4)
    code, out, _ = cli("feeds", "check", "--county", "35013")
    assert code == 1
    assert all(x in out for x in ("215,000 people", "renamed", "over three weeks ago"))
    public.faults, public.newest = {"onemap": "arcgis error"}, public.newest + timedelta(weeks=4)
    code, out, _ = cli("feeds", "check", "--county", "35013", "--json")
    [failed] = (each for each in json.loads(out) if not each["ok"])
    assert (code, failed["dataset"]) == (1, "Census tracts")
    assert "35013" in failed["addresses"][0]
    assert not Path(Service().settings.data_dir).exists()


RECORDED = ROOT.parent / "shared/samples/feeds"


@pytest.mark.skipif(not RECORDED.exists(), reason="the recorded replies are not here")
def test_recorded_replies(public, feeds):
    for part, name in {
        "syasex": "cc-est2024-syasex-49.csv",
        NHSN: "nhsn_ua7e-t2fy_reply.json",
        NSSP: "nssp_rdmq-nq56_reply_2025.json",
    }.items():
        public.recorded[part] = (RECORDED / name).read_bytes()
    utah = feeds.counties(state_named("ut")).value
    assert (len(utah.names), utah.year) == (29, 2024)
    assert sum(utah.population([*utah.codes_of("Salt Lake"), "49049"])) == 1_963_508
    texas = feeds.admissions(state_named("Texas"), "influenza").value
    assert (len(texas.counts), texas.counts[date(2024, 1, 6)]) == (5, 2093)
    assert texas.reporting[date(2024, 1, 6)] == 0.939
    with pytest.raises(FeedError, match="no values for Iowa"):  # counties, but not the state
        feeds.visits(state_named("IA"), ["19001"], "covid")
    other_columns = (RECORDED / "nhsn_mpgq-jmmr_select_reply.json").read_bytes()
    with pytest.raises(client.Fault, match="no counts for Alaska"):
        cdc.read_admissions(other_columns, STATES["02"], "covid")
