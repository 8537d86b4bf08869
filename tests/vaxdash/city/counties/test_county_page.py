"""The county picker and its failures, through the controller."""

import re

import pytest

from tests.feeds import NHSN, county_file
from tests.servers import LOCAL, wait_until
from tests.vaxdash.city.test_page import User
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings


def settled(user):
    wait_until(lambda: "data-poll" not in user.send().shown, "the job")
    return user


@pytest.fixture
def user(public, unfitted):
    return User(Service(shared=True))


def test_only_a_click_fetches_and_a_typed_number_replaces_the_county(public, user):
    user.send()
    assert public.requests == []
    settled(user.edit("state", {"choice": "35"})).edit("counties", {"codes": ["35013", "35021"]})
    assert user.draft.region().name == "Doña Ana and Harding Counties, NM"
    assert "215,688 people" in user.send().shown
    assert len(public.requests) == 1
    draft = user.edit("total", "900").draft
    assert (draft.form.area, draft.missing, draft.preview.provenance) == (None, ["name"], ())


def test_with_feeds_off_the_page_gives_the_address_and_takes_that_file(public):
    user = settled(User(Service(Settings(feeds=None), shared=True)).edit("state", {"choice": "35"}))
    assert "VAXDASH_FEEDS=1" in user.shown
    assert f"cc-est{public.vintage}-syasex-35.csv" in user.shown
    settled(user.upload("population", county_file("35", public.vintage)))
    assert user.edit("counties", {"codes": ["35013"]}).draft.region().population == 215_000
    assert public.requests == []


@pytest.mark.slow
def test_when_cdc_fails_the_county_is_saved_and_its_files_can_be_uploaded(public, user):
    public.faults[NHSN] = "emptied"
    user.edit("disease", {"choice": "covid"})
    settled(user.edit("state", {"choice": "35"})).edit("counties", {"codes": ["35013"]})
    shown = settled(user.press("save-and-plan")).shown
    assert "may have been emptied" in shown
    assert "The region is not fitted" in shown
    addresses = re.findall(r'"href": "(http[^"]+/resource/[^"]+)"', shown)
    public.faults = {}
    files = [LOCAL.open(address).read() for address in addresses]
    public.faults = {"resource": "403"}
    for file, kind in zip(files, ("state", "visits"), strict=True):
        settled(user.upload("downloaded dona-ana-county-nm", file))
        assert (
            user.service.region("dona-ana-county-nm").observed["admissions"].estimate.kind == kind
        )
    assert "not a file from one of" in user.upload("downloaded dona-ana-county-nm", b"a,b").shown
