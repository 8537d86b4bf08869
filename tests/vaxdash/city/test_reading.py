"""What an uploaded file does to a draft."""

from pathlib import Path

import pytest

from model.local.draft import Draft
from tests.vaxdash.city.test_page import User
from tests.vaxdash.importers import layouts
from vaxdash.city.reading import read_upload
from vaxdash.importers.templates import template
from vaxdash.services.uploads import Upload

CASES = Path(__file__).parents[1] / "importers" / "cases"
ADMISSIONS = {"meaning": "admissions"}


@pytest.fixture(scope="module")
def draft():
    return Draft.new("influenza").changed(
        {"name": "Elm", "population_by_age": [2500] * 100 + [0], "start_date": "2025-01-27"}
    )


def read(draft, kind, data, answers):
    data = data if isinstance(data, bytes) else data.encode()
    return read_upload(kind, Upload(data, "f.csv"), answers, draft)


def test_a_rate_takes_the_regions_population_and_is_called_an_estimate(draft):
    data = (CASES / "rate_whole_numbers.csv").read_bytes()
    found = read(draft, "series", data, ADMISSIONS)
    assert "Estimated admissions for 8 weeks from 8 Nov 2020: 315 in all" in found["lines"][0]
    assert draft.changed(found["changes"]).preview.observed["admissions"].estimated
    assert next(iter(found["chart"]["values"].items())) == ("2020-11-14", 30)
    assert read(Draft.new(), "series", data, ADMISSIONS)["question"]["key"] == "population"


def test_only_the_diseases_own_visits_become_its_admissions(draft):
    found = read(draft, "series", layouts.NSSP, {"place": "Utah", "rows:pathogen": "Influenza"})
    shares = found["changes"]["visit_shares"]
    assert (shares["first_date"], shares["percents"][:2]) == ("2024-12-01", [0.4, 0.46])
    assert draft.changed(found["changes"]).preview.observed["admissions"].estimate.kind == "visits"
    other = read(draft, "series", layouts.NSSP, {"place": "Utah", "rows:pathogen": "RSV"})
    assert "about RSV, but this region's disease is influenza" in other["problem"]


def test_coverage_becomes_the_regions_own_people(draft):
    answers = {"place": "Utah", "rows:Season/Survey Year": "2024-25"}
    rows = read(draft, "vaccinated", layouts.FLUVAXVIEW, answers)["changes"]["vaccinated"]
    assert rows[-1] == {"group": "65+", "one_dose": round(35 * 2500 * 0.615), "two_doses": 0}


def test_prevalences_replace_typed_shares_and_keep_other_conditions(draft):
    typed = draft.changed({"high_risk_share": 0.2})
    found = read(typed, "prevalences", layouts.PLACES, {"place": "Oak"})
    assert typed.changed(found["changes"]).form.high_risk_share is None
    found = read(
        draft.changed({"prevalences": {"hiv": 0.004}}),
        "prevalences",
        layouts.PLACES,
        {"place": "Oak"},
    )
    assert {"hiv": 0.004, "asthma": 0.115}.items() <= found["changes"]["prevalences"].items()


@pytest.mark.parametrize("button", ["use-file", "drop-file"])
def test_no_row_of_a_list_of_patients_stays_on_the_disk(service, button, caplog):
    def kept():
        folders = (service.settings.data_dir, service.settings.cache_dir)
        files = (path for folder in folders for path in folder.rglob("*") if path.is_file())
        return any(b"Quillon" in path.read_bytes() for path in files)

    caplog.set_level("DEBUG")
    user = User(service).edit("name", "Elm").upload("population", template("population"))
    rows = "".join(f"Quillon {n},2025-01-1{n // 2},4{n}\n" for n in range(6))
    user.press("use-file").press("step", "observed").upload(
        "series", f"name,date,age\n{rows}".encode()
    )
    assert "Is each row one patient" in user.shown
    user.edit("answer", {"patients": "yes"}).press("answer")
    user.edit("answer", ADMISSIONS).press("answer")
    assert "Quillon" not in user.shown
    assert kept()
    assert "6 in all" in user.shown
    assert "chart-reading" in user.shown
    user.press(button)
    assert not kept()
    assert "Quillon" not in caplog.text + user.shown
