"""`regions new --county` and `regions refresh`, from end to end."""

import json
from datetime import timedelta

import pytest
from pptx import Presentation

import vaxdash
from model.dates import full_date
from tests.feeds import NHSN, admissions
from tests.servers import LOCAL
from vaxdash.services.service import Service

NEW = ("regions", "new", "--disease", "covid", "--county")  # which has counts all year


@pytest.fixture
def in_season(public):
    """The services' newest week, some months into a season, and the flag that starts there."""
    while public.newest.month not in (11, 12):
        public.newest -= timedelta(weeks=1)
    public.newest -= timedelta(weeks=1)
    return "--start", public.newest + timedelta(1)


@pytest.mark.slow
def test_a_county_is_fitted_and_a_refresh_says_what_changed(
    public, in_season, cli, tmp_path, request
):
    vaxdash.api._service.cache_clear()
    request.addfinalizer(vaxdash.api._service.cache_clear)
    code, out, error = cli(*NEW, "42101", *in_season, "--json")
    assert code == 0, error
    made = json.loads(out)
    name, first = made["id"], Service().region(made["id"])
    assert (made["fitted"], made["estimated"]) == (True, True)
    assert made["newest_data"] == str(public.newest)
    assert [each["what"] for each in made["provenance"]] == [
        *("Population", "State admissions", "Emergency visits")
    ]
    flags = ("--brief", tmp_path / "deck.pptx", "--site", "https://vaxdash.example.org")
    assert "nothing new" in cli("regions", "refresh", name, *flags)[1]
    shapes = [x for slide in Presentation(flags[1]).slides for x in slide.shapes]
    assert any(x.has_text_frame and "Philadelphia County" in x.text for x in shapes)

    was = admissions("42", "covid", public.newest)
    public.changed[public.newest] = {"totalconfc19newadm": f"{was + 9}.0"}
    public.newest += timedelta(weeks=1)
    code, out, _ = cli("regions", "refresh", name, "--brief", tmp_path / "brief.html", "--json")
    told = json.loads(out)
    assert (code, told["revision"], told["newest_data"]) == (0, 2, str(public.newest))
    assert told["changes"][0].startswith("1 new week of the state's admissions")
    assert f"from {was} to {was + 9}" in told["changes"][1]
    assert len(told["changes"]) >= 4  # the outlook, and then the headline
    assert told["changes"][-1] in ("The headline is unchanged.", f"It is now: {told['headline']}")
    brief = (tmp_path / "brief.html").read_text()
    assert f"Data to {full_date(public.newest)}, admissions estimated" in brief
    assert f"/week?region={name}" in brief
    assert Service().region(name, 1) == first
    assert Service().region(name).start_date == first.start_date + timedelta(7)

    again = vaxdash.fitted_region(name, vaxdash.fit(name))
    assert again.fitted == Service().region(name).fitted

    public.changed[public.newest] = {"totalconfc19newadmperchosprep": "0.1"}
    said = " ".join(cli("regions", "refresh", name)[1].split())
    assert f"Too few hospitals reported in 1 week, the last to {full_date(public.newest)}" in said

    public.faults[NHSN] = "500"
    code, _, error = cli("regions", "refresh", name)
    assert (code, "is failing" in error, f"/resource/{NHSN}.json" in error) == (2, True, True)
    public.faults, public.newest = {}, public.newest - timedelta(weeks=30)
    assert "which the region already has" in cli("regions", "refresh", name)[2]
    assert Service().region(name).revision == 3


@pytest.mark.slow
def test_with_feeds_off_the_files_at_the_addresses_given_do_it_all(
    public, in_season, cli, tmp_path, monkeypatch
):
    def downloaded(said):
        addresses = [line for line in said.splitlines() if line.startswith(public.url)]
        flags = []
        for address in addresses[:1] if "syasex" in said else addresses:
            path = tmp_path / f"download {len(list(tmp_path.iterdir()))}"
            path.write_bytes(LOCAL.open(address).read())
            flags += ["--downloaded", path]
        return flags

    monkeypatch.delenv("VAXDASH_FEEDS")
    code, _, error = cli(*NEW, "35013", *in_season)
    assert (code, public.requests) == (2, [])
    assert "Set VAXDASH_FEEDS=1" in error
    assert "--population" in error
    code, out, _ = cli(*NEW, "35013", *in_season, *downloaded(error))
    assert (code, "not fitted" in out) == (0, True)
    assert cli("regions", "refresh", "dona-ana-county-nm", *downloaded(out))[0] == 0
    region = Service().region("dona-ana-county-nm")
    assert region.fitted
    assert region.observed["admissions"].estimate.kind == "visits"
    assert len(public.requests) == 3  # this test's own downloads


def test_if_only_cdc_fails_the_county_is_still_built(public, cli):
    public.faults["resource"] = "html"
    code, out, _ = cli(*NEW, "35013")
    region = Service().region("dona-ana-county-nm")
    assert (code, region.population, region.fitted) == (0, 215_000, None)
    assert "sent a web page in place of data" in out
    assert "The region is not fitted" in out


def test_a_pandemic_needs_nothing_of_cdc_and_cannot_be_refreshed(public, cli):
    assert cli("regions", "new", "--disease", "pandemic-severe", "--county", "35013")[0] == 0
    assert "nothing to fetch" in cli("regions", "refresh", "dona-ana-county-nm")[2]
    assert len(public.requests) == 1
