"""Disease documents, and the regions that are made from them."""

import json
from datetime import date

import numpy as np
import pytest

from model.diseases import (
    DISEASES,
    bundled_disease,
    edition_of,
    editions,
    newer_edition,
    read_disease,
    write_disease,
)
from model.errors import InputError
from model.places import builtin_region, example_ids, is_builtin, new_region, period
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans

FLU, AUSTIN = bundled_disease("influenza"), builtin_region("austin-2020")
TODAY = date(2026, 12, 19)


def problems(function, *args, **keys):
    with pytest.raises(InputError) as refusal:
        function(*args, **keys)
    return refusal.value.problems


@pytest.mark.parametrize("name", DISEASES)
def test_a_bundled_disease_is_sourced_throughout_and_survives_a_file(name):
    document = bundled_disease(name)
    assert document.id == name
    assert not [row.input for row in document.rows() if row.source == "No source given."]
    assert read_disease(write_disease(document)) == document
    region = new_region("A", name, 20_000, TODAY)
    assert Region.read(json.loads(region.model_dump_json())) == region


def test_an_edited_figure_loses_its_source():
    [row] = set(FLU.replace(course={"latent_days": 1.5}).rows()) - set(FLU.rows())
    assert row == ("Latent period", "1.5 days", "Changed from the bundled figure.", True)
    assert "63.5, 52.6, 32.4, 45.9, 69.1%" in [row.value for row in FLU.rows()]


def test_another_disease_needs_no_code():
    text = write_disease(FLU).replace('id = "influenza"', 'id = "rsv"')
    own = read_disease(text).replace(campaign={"coverage": [0, 0, 0, 0, 0.5]})
    [found] = run_plans([Scenario(region=new_region("A", own, 100_000, date(2026, 8, 1)), runs=1)])
    assert (found.to_dict()["disease"], found.doses["first"]) == ("rsv", 8000)


@pytest.mark.parametrize(
    ("parts", "field", "words"),
    [
        ({"campaign": {"coverage": [0.6, 52.6, 0.3, 0.4, 0.7]}}, "campaign.coverage.1", "100%"),
        ({"campaign": {"coverage": [0.5]}}, "campaign.coverage", "each of first_ages: 5"),
        ({"campaign": {"reached_by_month": [0.5, 0.9]}}, "campaign.reached_by_month", "must be 1"),
        ({"campaign": {"first_dose_day": 5}}, "campaign.first_dose_day", "does not use"),
        ({"spread": {"reproduction_range": [2, 3]}}, "spread.reproduction_number", "inside"),
        ({"season": None}, "season", "missing"),
        ({"season": "../vaccine"}, "season", "covid, influenza"),
        ({"vaccine": {"doses": 2}}, "vaccine.days_between_doses", "missing"),
        ({"vaccine": {"against_infection": 0.9}}, "vaccine.against_infection", "more than"),
        ({"course": {"latent": 1}}, "course.latent", "not permitted"),
        ({"first_ages": [0, 5, 5, 50, 65]}, "first_ages", "rise"),
        ({"sources": [{"keys": ["efficacy"], "source": "A"}]}, "sources", "not an input"),
    ],
)
def test_a_bad_figure_is_named(parts, field, words):
    assert words in problems(FLU.replace, **parts)[field]


def test_a_bad_file_is_named():
    whole = FLU.model_dump()
    assert problems(read_disease, {k: x for k, x in whole.items() if k != "vaccine"}) == {
        "vaccine": "This part is missing."
    }
    assert "line 2" in problems(read_disease, "id = 'a'\nname = = 1")["disease"]
    assert "disease" in problems(read_disease, [1])


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({"disease": "measles"}, "disease"),
        ({"start": date(2027, 7, 10)}, "start"),
        ({"start": date(1, 1, 1)}, "start"),
        ({"start": "soon"}, "start"),
        ({"population": 0}, "population"),
        ({"population": [5] * 100}, "population"),
        ({"name": ""}, "name"),
        ({"age_bands": [5, 18]}, "age_bands"),
        ({"share_immune": 30}, "share_immune"),
    ],
)
def test_a_bad_region_is_named(keys, field):
    usual = {"name": "A", "disease": "influenza", "population": 1000, "start": TODAY}
    assert list(problems(new_region, **usual | keys)) == [field]


def test_a_season_is_simulated_whole_and_a_pandemic_from_its_start():
    assert period(FLU, TODAY) == (date(2026, 8, 1), TODAY, date(2027, 6, 30))
    assert period(bundled_disease("pandemic-severe"), TODAY) == (TODAY, TODAY, date(2027, 12, 18))
    region = new_region("Elm", "influenza", 1000, TODAY)
    assert region.label == "Elm · Influenza, 2026–27"
    assert "United States" in region.assumed[0]
    assert "19 Dec 2026" in region.assumed[-1]
    assert list(problems(region.replace, start_date=TODAY)) == ["start_date"]


def test_severity_is_in_confirmed_admissions_and_keeps_each_bands_mean():
    disease = new_region("A", "influenza", 1_000_000, TODAY).disease
    high, low = disease.admission_ratio_high_risk[4], disease.admission_ratio_low_risk[4]
    assert high / low == pytest.approx(3)
    assert 0.504 * high + 0.496 * low == pytest.approx(0.0909 * 0.6)
    assert disease.hospital_fatality_ratio[4] == pytest.approx(0.0802 / 0.6)


def test_the_papers_document_gives_the_papers_disease_and_defaults():
    region = new_region("A", "covid-2020", AUSTIN.population_by_age, AUSTIN.start_date)
    for key, value in AUSTIN.disease:
        assert np.allclose(getattr(region.disease, key), value, rtol=1e-4), key
    assert Scenario(region=AUSTIN.replace(disease_document=region.document)).to_dict() == (
        Scenario().to_dict()
    )


def test_a_region_without_a_document_keeps_its_digest_and_is_labelled():
    assert AUSTIN.digest.startswith("cfe0625c")
    assert (AUSTIN.disease_label, AUSTIN.season_label) == ("COVID-19 as in 2020", "2020–21")


def test_examples_are_of_the_season_under_way_and_any_years_id_opens():
    assert example_ids(TODAY)[:2] == ["example--influenza-2026", "example--covid-2026"]
    assert example_ids(date(2027, 7, 10))[:2] == ["example--influenza-2027", "example--covid-2026"]
    old = builtin_region("example--influenza-2019")
    assert (old.population, old.decision_date) == (1_000_000, date(2019, 8, 1))
    for name in ("example-influenza-2026", "example--fit", "example--measles-2026"):
        assert not is_builtin(name)
        assert list(problems(builtin_region, name)) == ["region"]


def test_a_newer_edition_keeps_the_users_edits():
    old, new = editions("covid")[0], bundled_disease("covid")
    assert newer_edition(old) == new
    assert newer_edition(new) is None
    assert newer_edition(old.replace(id="mine")) is None
    edited = old.replace(course={"days_to_discharge": 9})
    assert edition_of(edited) == old
    assert newer_edition(edited) == new.replace(course={"days_to_discharge": 9})
    assert not any("Changed" in row.source for row in old.rows())


def test_an_example_has_a_revision_for_each_edition():
    first, newest = (builtin_region("example--influenza-2026", n) for n in (1, None))
    assert (first.revision, first.document) == (1, editions("influenza")[0])
    assert (newest.revision, newest.document) == (
        len(editions("influenza")),
        bundled_disease("influenza"),
    )
