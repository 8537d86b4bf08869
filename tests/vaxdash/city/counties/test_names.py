"""A name gives one place, or a question."""

import pytest

from model.errors import InputError
from tests.vaxdash.city.counties.test_county_page import settled
from tests.vaxdash.city.test_page import User
from vaxdash.city.starting import first_draft
from vaxdash.importers.feeds.names import places_named
from vaxdash.services.service import Service


def region(feeds, *counties):
    return first_draft(feeds, None, "pandemic-severe", None, counties=counties)[0].region()


def test_a_name_that_fits_a_county_and_a_city_is_asked_about(public, cli):
    code, _, error = cli("regions", "new", "--disease", "covid", "--county", "Richmond, VA")
    assert (code, Service().store.regions()) == (2, [])
    assert "Richmond County (51159; 8,600 people) or Richmond city (51760; 232,200 people)" in error


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("Richmond County, VA", "51159"),
        ("richmond city, Virginia", "51760"),
        ("City of Richmond, VA", "51760"),
        ("Alexandria, VA", "51510"),
        ("Brooklyn, NY", "36047"),
        ("Manhattan, NY", "36061"),
        ("New York County, NY", "36061"),
        ("The Bronx, NY", "36005"),
        ("Queens, NY", "36081"),
        ("Staten Island, NY", "36085"),
        ("Richmond, NY", "36085"),
    ],
)
def test_a_name_that_fits_one_place(feeds, typed, code):
    assert region(feeds, typed).fips == code


def test_new_york_is_a_county_and_a_city_of_five(feeds):
    with pytest.raises(InputError, match=r"which is Manhattan .* or all five boroughs"):
        region(feeds, "New York, NY")
    city = region(feeds, "New York City, NY", "Brooklyn, NY")
    assert (city.name, city.population) == ("New York City, NY", 86 * 97_000)


@pytest.mark.parametrize(
    ("typed", "codes"),
    [
        ("Saint Louis", ["29189", "29510"]),
        ("st louis county", ["29189"]),
        ("Ste Genevieve", ["29186"]),
        ("Houston", ["48225", "48201"]),
        ("Houston County", ["48225"]),
        ("Carson City", ["32510"]),
        ("James City", ["51095"]),
        ("Juneau", ["02110"]),
        ("Prince Georges", ["24033"]),
        ("Washington", ["11001"]),
    ],
)
def test_other_spellings_and_shared_names(typed, codes):
    names = {
        **{"29189": "St. Louis County", "29510": "St. Louis city", "32510": "Carson City"},
        **{"29186": "Ste. Genevieve County", "48225": "Houston County", "48201": "Harris County"},
        **{"51095": "James City County", "02110": "Juneau City and Borough"},
        **{"24033": "Prince George's County", "11001": "District of Columbia"},
    }
    assert [place.codes[0] for place in places_named(typed, names)] == codes


def test_the_page_tells_shared_names_apart_and_offers_the_boroughs(public):
    user = User(Service(shared=True))
    shown = settled(user.edit("state", {"choice": "51"})).shown
    assert "Richmond County (8,600 people)" in shown
    assert "Richmond city (232,200 people)" in shown
    assert "Kings County (Brooklyn)" in settled(user.edit("state", {"choice": "36"})).shown
    assert len(user.edit("counties", {"codes": ["New York City"]}).draft.form.area.codes) == 5
