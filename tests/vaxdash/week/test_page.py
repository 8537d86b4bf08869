import pytest

from model.errors import InputError
from tests.places import save_county
from tests.vaxdash.week.test_one_value import text_of
from vaxdash.services.store import SavedRegion
from vaxdash.ui.page import Screen
from vaxdash.ui.staging import Staging
from vaxdash.week.page import WeekPage


@pytest.fixture
def page(service):
    return WeekPage(service)


def test_beds_are_typed_once_and_kept_for_both_diseases(service, page, county):
    covid = save_county(service.store, "covid")
    typed = page.change(page.read({"region": county}), {"beds": 140})
    assert page.values(typed) == {"region": county}
    assert (typed.beds, page.read({"region": covid}).beds) == (140, 140)
    assert page.read({"region": county, "beds": "90"}).beds == 90  # a link changes nothing kept
    assert page.change(page.read({"region": covid}), {"dollars": 5}).beds == 140
    page.change(typed, {"beds": None})
    assert page.read({"region": covid}).beds is None


def test_an_example_keeps_its_beds_in_the_link_and_damaged_ones_are_ignored(service, page, county):
    example = page.change(page.read({"region": "example--covid-2026"}), {"beds": 140})
    assert page.values(example)["beds"] == 140
    assert service.store.attachments("example--covid-2026") == {}
    for damaged in ([], {"beds": "many"}, {"beds": -1}, {}):
        service.store.attach(county, "beds", damaged)
        assert page.read({"region": county}).beds is None


def test_a_bookmark_opens_the_newest_week_and_a_briefing_s_link_its_own(service, page, county):
    bookmark = page.read({})
    kept = bookmark.lasting_values()
    service.store.save_region(SavedRegion(bookmark.region), revising=county)
    assert page.values(bookmark) == {"region": county}
    assert page.read(page.values(bookmark)).region.revision == 2
    assert page.read(kept).region.revision == 1
    assert "an earlier week" in page.read(kept).notices[0]


def test_only_the_same_place_with_another_disease_can_stand_beside(page, county):
    for other in (county, "example--covid-2026", "nowhere"):
        with pytest.raises(InputError, match=r"^beside"):
            page.read({"region": county, "beside": other})


def test_the_outlook_does_not_wait_for_the_look_back_and_a_return_is_whole(service, page, county):
    service.cache = type(service.cache)(service.settings.data_dir / "cache", 64)
    state, waits = page.read({"region": county}), []
    for stage in (1, 2, 3, 1):
        screen = Screen(staging=Staging(stage))
        text = text_of(page.render(state, screen))
        waits.append((text.count("Working this out"), screen.staging.next))
    assert waits == [(2, 2), (1, 3), (0, None), (0, None)]
    assert "of the last 4 weeks' outlooks" in text
