"""Stored links keep their numbers, and the files that later formats added open."""

import json
import shutil
from pathlib import Path

import pytest

from model.diseases import editions, read_disease
from model.local.draft import Draft
from vaxdash.areas import keeping as areas
from vaxdash.budget import kept as prices
from vaxdash.city.remembering import layouts_of
from vaxdash.importers.scenario_file import read_region_file
from vaxdash.rollout.view import View
from vaxdash.services.links import parse_query
from vaxdash.week.page import WeekPage

HERE = Path(__file__).parent
# By format and line of its links: admissions and deaths over all runs, without and with the plan,
# as the release that wrote the format computed them.
TOTALS = json.loads((HERE / "totals.json").read_text())


def opened(name, service):
    service.settings.data_dir.mkdir()
    shutil.copy(HERE / name / "vaxdash.sqlite", service.settings.data_dir)
    return HERE / name


@pytest.mark.parametrize("name", TOTALS)
def test_links_to_plans_keep_their_numbers(name, service):
    links = (opened(name, service) / "links.txt").read_text().split()
    for line, expected in TOTALS[name].items():
        [result] = service.run([View.read(service, parse_query(links[int(line)][2:])).scenario])
        arms = (result.baseline, result.plan)
        found = [arm.total(outcome).sum() for arm in arms for outcome in ("admissions", "deaths")]
        # A season's transmission is solved in floating point, which may differ by processor.
        room = 0.005 if result.scenario.place.is_seasonal else 0
        assert found == pytest.approx(expected, rel=room), links[int(line)]


def test_a_county_from_the_feeds_and_a_disease_file_open(service):
    stored = opened("2", service)
    county = read_region_file(stored / "county.json")
    assert county == service.store.saved_region("dona-ana-county-nm")
    assert (county.region.fips, len(county.region.fitted.people)) == ("35013", 200)
    assert county.region.observed["admissions"].estimate is not None
    assert read_disease((stored / "disease.toml").read_text("utf-8")) == county.region.document


def test_what_format_3_keeps_with_a_county_opens_from_its_folder_and_its_file(service):
    stored, store = opened("3", service), service.store
    county = read_region_file(stored / "county.json")
    assert county == store.with_attachments(store.saved_region("ash-county"))
    assert county.unfitted().document == Draft.of(county.form).region().document
    disease = read_disease((stored / "disease.toml").read_text("utf-8"))
    assert disease == store.region("ash-county-covid").document
    for region in (store.region("ash-county"), store.save_region(county)):
        mapped, budget = areas.kept(service, region), prices.kept(service, region)
        assert (len(mapped.areas.rows), len(mapped.shapes.outlines)) == (4, 4)
        assert (budget.dollars, "fairs" in budget.menu.changes["actions"]) == (20_000, True)
        assert WeekPage(service).read({"region": region.id}).beds == 40
        [layout] = layouts_of(service, region.id, {}).values()
        assert layout["roles"] == {"A": "value", "B": "ignore"}


def test_a_form_of_format_2_keeps_the_disease_that_it_was_made_with(service):
    opened("2", service)
    saved = service.store.saved_region("dona-ana-county-nm")
    assert (
        Draft.of(saved.form).region().document == saved.region.document == editions("influenza")[0]
    )
