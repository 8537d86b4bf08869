from datetime import date

from model.places import builtin_region, example_ids, new_region
from vaxdash.services.places import alongside, same_place
from vaxdash.services.store import SavedRegion
from vaxdash.ui.page import Screen
from vaxdash.ui.region_picker import RegionPick


def save(service, name, disease, people=900, year=2025, fips=None):
    region = new_region(name, disease, people, date(year, 12, 1)).replace(fips=fips)
    return service.store.save_region(SavedRegion(region))


def test_one_place_has_one_name_and_the_same_counties_or_people(service):
    elm = save(service, "Elm", "influenza")
    last_year = save(service, "Elm", "covid", year=2024)
    save(service, "Elm", "covid", people=901)
    save(service, "Oak", "covid")
    assert (same_place(service, elm), alongside(service, elm)) == ([last_year], None)
    covid = save(service, "elm, fitted to 6 Dec 2025", "covid")
    assert alongside(service, elm) == covid

    county = save(service, "Ash County", "influenza", fips="35013")
    grown = save(service, "Ash County", "covid", people=950, fips="35013")
    save(service, "Ash City", "covid", fips="35013")
    assert same_place(service, county) == [grown]
    assert alongside(service, builtin_region(example_ids()[0])).id == example_ids()[1]


def test_the_picker_puts_a_places_regions_under_its_whole_name(service):
    name = "Western Connecticut Planning Region · North and 12 more, CT"
    regions = [save(service, name, disease).id for disease in ("influenza", "covid")]
    built = RegionPick("region", "Region", service.regions(), regions[0]).build(Screen())
    select, chosen = built.children[0].children
    groups = {group["group"]: {x["value"] for x in group["items"]} for group in select.data}
    assert (groups[name], groups["Example county"]) == ({*regions}, {*example_ids()})
    assert [x.children for x in chosen.children] == [name, "Influenza, 2025–26"]
