"""A file for a region: shown, pointed at, checked against the place, and remembered."""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from model.local.draft import Draft
from model.places import us_population
from tests.servers import wait_until
from tests.vaxdash.city.test_page import User
from tests.vaxdash.importers.test_meanings import columns
from vaxdash.city.pages import importing
from vaxdash.city.reading import read_upload
from vaxdash.services.uploads import Upload

CASES = Path(__file__).parents[1] / "importers" / "cases"
WEEKS = [date(2025, 11, 1) + timedelta(weeks=n) for n in range(9)]
COUNTS = [4, 3, 7, 5, 12, 9, 19, 14, 27]
ADMISSIONS = {"meaning": "admissions"}
NEW = ("regions", "new", "--name", "Elm", "--disease", "influenza", "--start", "2025-12-20")


@pytest.fixture(scope="module")
def draft():
    place = {"name": "Elm", "population_by_age": us_population(300_000), "start_date": "2025-12-20"}
    return Draft.new("influenza").changed(place)


@pytest.fixture
def user(service):
    user = User(service).edit("name", "Elm").edit("total", "300,000").press("step", "season")
    return user.edit("start_date", "20 Dec 2025").press("step", "observed")


def read(draft, kind, text, answers):
    return read_upload(kind, Upload(text.encode(), "f.csv"), answers, draft)


def weekly(weeks=8, times=1):
    flu = [times * n for n in COUNTS[:weeks]]
    return columns("Week ending|Flu|Other", WEEKS[:weeks], flu, COUNTS[::-1][:weeks])


def test_the_excerpt_marks_the_files_own_cells_and_reaches_the_rows_chosen(draft):
    rows = [f"{town},{45962 + 7 * n},{n % 3}" for town in "AB" for n in range(40)]
    text = "\n".join(["A report", "Town,Week ending,n", *rows])
    shown = read(draft, "series", text, {"place": "B"} | ADMISSIONS)["excerpt"]
    assert [column["role"] for column in shown["columns"]] == ["place", "date", "value"]
    states = {row["number"]: row["state"] for row in shown["rows"]}
    assert [states[n] for n in (1, 2, 3, 43, 82)] == ["unused", "heading", "unused", "used", "used"]
    assert shown["rows"][2]["cells"] == ["A", "45962", "0"]
    assert (shown["used"], len(states) + sum(row["skipped"] for row in shown["rows"])) == (40, 82)


def test_a_refused_file_is_shown_with_its_bad_cell(draft):
    found = read(draft, "series", weekly().replace(",12,", ",1two,"), {"column": "Flu"})
    assert "“1two” is not a number" in found["problem"]
    assert found["excerpt"]["bad"] == [6, "B"]


@pytest.mark.parametrize(
    ("kind", "text", "doubt"),
    [
        ("series", weekly(), ""),
        ("series", weekly(times=30), "2,190 admissions in weeks when a place of 300,000 people"),
        ("series", weekly(times=0), "0 admissions in weeks when"),
        ("series", weekly(times=1000), "19,000 admissions in one week is 6.3%"),
        ("first_doses", weekly(times=300), ""),
        ("first_doses", weekly(times=10_000), "2.4 for each of 300,000 people"),
        ("first_doses", weekly(times=5000), "95,000 doses in one week would reach 32%"),
        ("vaccinated", "Age,Flu (%)\n0-64,35\n65+,65\n", ""),
        ("vaccinated", "Age,Flu people\n0-64,900\n65+,600\n", "makes 0.5% of a place of 300,000"),
        ("population", "Age,Flu\n0-64,260000\n65+,50000\n", ""),
        ("population", "Age,Flu\n0-64,2600\n65+,500\n", "3,100 people, and the region has 300,000"),
    ],
)
def test_figures_far_from_the_places_size_are_doubted(draft, kind, text, doubt):
    answers = ADMISSIONS | {"column": "Flu"} if "Week" in text else {}
    found = read(draft, kind, text, answers)["doubt"]
    assert doubt in found
    assert bool(found) == bool(doubt)


def test_doubted_figures_are_used_only_once_confirmed_and_that_is_not_remembered(user):
    user.upload("series", weekly(times=30).encode()).edit("pointing", {"role B": "value"})
    assert "Are these figures right?" in user.edit("answer", ADMISSIONS).press("answer").shown
    assert user.press("use-file").draft.form.admissions is None
    assert sum(user.press("use-anyway").draft.form.admissions.counts) == 2190
    assert "Are these figures right?" in user.upload("series", weekly(9, 30).encode()).shown
    assert "already has 2,190" in user.upload("series", weekly(9).encode()).shown


def test_choices_go_with_the_region_to_commands_and_can_be_taken_back(user, cli, tmp_path):
    user.upload("series", weekly().encode()).edit("answer", {"column": "Flu"}).press("answer")
    user.edit("answer", ADMISSIONS).press("answer").press("use-file").press("save")
    (tmp_path / "next.csv").write_text(weekly(9))
    found = json.loads(
        cli("inspect", "series", tmp_path / "next.csv", "--region", "elm", "--json")[1]
    )
    assert found["observed"]["counts"] == COUNTS

    later = User(user.service).press("edit", "elm").press("step", "observed")
    assert "100 in all" in later.upload("series", weekly(9).encode()).shown
    assert "Which column holds the values?" in later.press("unanswer", "column").shown


def test_flags_can_be_remembered(service, cli, tmp_path):
    cli(*NEW, "--population", "300,000")
    for weeks in (8, 9):
        (tmp_path / f"{weeks}.csv").write_text(weekly(weeks))
    flags = ("--region", "elm", "--role", "B=value", "--meaning", "admissions", "--remember")
    cli("inspect", "series", tmp_path / "8.csv", *flags)
    user = User(service).press("edit", "elm").press("step", "observed")
    assert "100 in all" in user.upload("series", weekly(9).encode()).shown


def test_a_large_files_rows_stay_out_of_the_jobs_database(user, service, monkeypatch):
    monkeypatch.setattr(importing, "READ_AT_ONCE_BYTES", 10)
    user.upload("series", b"Who,What\nQuillon,unwell\n")
    wait_until(lambda: "Quillon" in user.send().shown, "the file to be read")
    user.press("drop-file")
    folders = (service.settings.data_dir, service.settings.cache_dir)
    files = [path for folder in folders for path in folder.rglob("*") if path.is_file()]
    assert not any(b"Quillon" in path.read_bytes() for path in files)


def first_doses(region, band):
    return sum(row.first for row in region.doses_given if row.group.startswith(band))


def test_a_new_region_takes_the_people_already_vaccinated(service, cli):
    people = ("--population-file", CASES / "footnote_with_quotes.csv", "--year", "2025")
    cli(*NEW, *people, "--vaccinated", CASES / "coverage_towns_of_county.csv", "--place", "Alder")
    region = service.region("elm")
    assert first_doses(region, "65+") == 4200
    assert "Vaccinated" in [source.what for source in region.provenance]


def test_a_suppressed_age_gets_the_usual_campaigns_coverage(draft):
    found = read(draft, "vaccinated", "Age,Percent\n0-64,35\n65+,*\n", {})
    assert 0.45 < found["chart"]["bars"][-1][1] < 0.7  # about 70% by May, most of it by December


def fitted(cli, disease, start, file, *flags):
    cli(*NEW[:4], "--disease", disease, "--start", start, "--population", "60,000")
    return " ".join(cli("fit", "--region", "elm", "--admissions", CASES / file, *flags)[1].split())


@pytest.mark.slow
def test_a_fit_names_the_counts_of_the_next_season(service, cli):
    said = fitted(cli, "covid", "2026-07-01", "counts_past_season_end.csv")
    assert "8 weeks" in said
    assert "belong to the next season" in said


@pytest.mark.slow
def test_a_fit_to_zeros_says_that_none_are_counted_yet(service, cli):
    said = fitted(cli, "influenza", "2026-10-04", "nine_zero_weeks.csv")
    assert "counted yet" in said
    assert "still rising" not in said


@pytest.mark.slow
def test_a_fit_takes_shares_of_visits(service, cli):
    said = fitted(cli, "influenza", "2026-11-29", "ed_share_of_one.csv", "--unit", "share")
    assert "with a peak of 4.7%. Admissions estimated from them peak at about 4 a week" in said
