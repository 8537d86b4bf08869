"""Kinds of file that were once misread or refused, each by a publisher's layout and by its kin."""

from itertools import accumulate

import pytest

from model.errors import InputError
from tests.vaxdash.importers.layouts import COUNTS, SATURDAYS
from tests.vaxdash.importers.test_cases import ADMISSIONS, counted, inspect
from tests.vaxdash.importers.test_meanings import BANDS, DAYS, PEOPLE, columns, counts
from tests.vaxdash.importers.test_publishers import observed
from vaxdash.importers.kinds.deliveries import read_deliveries
from vaxdash.importers.kinds.population import read_population
from vaxdash.importers.kinds.prevalences import read_prevalences
from vaxdash.importers.kinds.series import read_series
from vaxdash.importers.kinds.vaccinated import read_vaccinated
from vaxdash.importers.questions import ON_THE_PAGE, Question

AGES = "Age,People\n0-17,200\n18-64,600\n65+,200\n"


def read(reader, text, **answers):
    return reader(text.encode(), "f.csv", answers)


def percents(text, **answers):
    bands = read(read_vaccinated, text, **answers).bands
    return {str(band): round(100 * some, 4) for band, (some, _) in bands.items()}


def one_dose(result):
    return [band["one_dose"] for band in result["bands"].values()]


def warned(result):
    return " ".join(result["warnings"] if isinstance(result, dict) else result.warnings)


def test_a_county_is_not_the_town_of_its_name():
    file = "county_named_like_town.csv"
    assert inspect(file, "population --place 'Alder County'")["total"] == 30_000
    with pytest.raises(Question, match=r"Two places.*“Alder County”, “Alder, Birch”"):
        inspect(file, "population --place Alder")
    assert inspect(file, "population --place 'Alder, Birch'")["total"] == 2500
    assert inspect(file, "population --place Millbrook")["total"] == 10_000


@pytest.mark.parametrize(
    ("places", "said"), [("Alder|Fir", "Alder County"), ("New York|Fir", "York")]
)
def test_a_name_does_not_choose_another_place_like_it(places, said):
    text = columns("Town|0-64|65+", places.split("|"), [800, 80], [200, 20])
    with pytest.raises(Question, match="There is no place called"):
        read(read_population, text, place=said)


@pytest.mark.parametrize("flags", ["--missing gaps", ""])
def test_a_date_off_its_weekday_moves_no_other_week(flags):
    result = inspect("week_start_one_off.csv", f"series {ADMISSIONS} {flags}")
    assert result["observed"]["first_date"] == "2026-10-04"
    assert result["observed"]["counts"] == [1, 4, 3, 7, 12, 10, 19, 27, 25, 41]
    assert "nearest Sunday, like the other dates: 12 Oct 2026" in warned(result)


def test_counts_suppressed_in_words_are_gaps():
    file, command = "suppressed_in_words.csv", f"series {ADMISSIONS}"
    with pytest.raises(Question, match="Hospital="):
        inspect(file, command)
    with pytest.raises(Question, match="Age group="):
        inspect(file, f"{command} --rows Hospital=North")
    result = inspect(file, f"{command} --rows Hospital=North --rows 'Age group=65+' --counts new")
    assert result["observed"]["counts"] == [None, None, None, 33, 40, 47]


@pytest.mark.parametrize("hidden", ["fewer than 11", "Less than 5", "5 or less", "Censored", "DSU"])
def test_other_words_for_a_hidden_count(hidden):
    assert counts(columns("date|n", DAYS, [hidden] * 5 + [9, 7, 8])) == [None] * 5 + [9, 7, 8]


def test_a_tally_with_unknown_words_is_not_a_list_of_patients():
    text = columns("date|age|Flu", DAYS * 2, ["0-64"] * 8 + ["65+"] * 8, ["few"] * 14 + [12, 15])
    with pytest.raises(Question, match=r"count the rows.*Flu"):
        read(read_series, text)
    with pytest.raises(InputError, match="row 10, column C: “few” is not a number"):
        read(read_series, text, column="Flu", **{"rows:age": "65+"})


def test_rows_are_counted_on_request_and_on_the_page_only_after_asking():
    assert read(read_series, columns("date|n", DAYS[:4] * 2, COUNTS), patients="yes").total == 8
    text = columns("admitted|sex", DAYS[:3] * 2, "FMFMMM")
    assert read(read_series, text).total == 6
    with pytest.raises(Question, match="Is each row one patient"):
        read(read_series, text, **{ON_THE_PAGE: True})
    with pytest.raises(InputError, match="no column of numbers"):
        read(read_series, text, patients="no")


def test_week_53_of_another_season_is_passed_over():
    file, flags = "week53_beside_other_seasons.csv", f"--weeks mmwr {ADMISSIONS} --counts new"
    found = inspect(file, f"series --column 2026-27 {flags}")["observed"]
    assert (found["first_date"], found["counts"][:4]) == ("2026-11-22", [12, 11, 19, 31])
    assert not any(found["counts"][4:])
    assert counted(inspect(file, f"series --column 2025-26 {flags}")) == 316


def test_visits_as_a_share_of_one():
    result = inspect("ed_share_of_one.csv", "series --unit share")
    assert (result["peak"], result["unit"]) == (4.7, "percent-of-visits")
    # Excel stores a percent as a share, under the same heading.
    text = columns("Week ending|Percent of ED visits", SATURDAYS, [n / 1000 for n in COUNTS])
    with pytest.raises(Question, match="may be shares"):
        read(observed, text)


def test_percents_under_a_vague_heading_may_be_of_visits():
    with pytest.raises(Question, match="Are they percents of emergency visits"):
        inspect("ed_percent_unnamed.csv", f"series {ADMISSIONS}")
    result = inspect("ed_percent_unnamed.csv", f"series {ADMISSIONS} --unit percent-of-visits")
    assert (result["peak"], "observed" in result) == (4.7, False)


@pytest.mark.parametrize(
    ("file", "oldest", "warning"),
    [
        ("coverage_top_coded.csv", 95, "“> 95%” was taken as 95%"),
        ("coverage_over_100.csv", 100, "Over 100%"),
    ],
)
def test_coverage_that_a_registry_has_capped(file, oldest, warning):
    result = inspect(file, "vaccinated")
    assert one_dose(result) == [44, 29, 47, oldest]
    assert warning in warned(result)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["40-49%", "20% to 30%", "≥95%"], [44.5, 25, 95]),
        (["40-49", "20–30", "90+"], [44.5, 25, 90]),
        (["<5%", "25", "95% or more"], [2.5, 25, 95]),
        (["44.5 (42.0-47.1)", "25.0 ± 2", "70"], [44.5, 25, 70]),
    ],
)
def test_coverage_given_as_a_range(cells, expected):
    text = columns("Age group|Coverage (%)", ["0-17", "18-64", "65+"], cells)
    assert percents(text) == dict(zip(["0-17", "18-64", "65+"], expected, strict=True))


def test_coverage_far_over_everyone_is_still_refused():
    with pytest.raises(InputError, match="row 3, column B"):
        percents("Age,Percent\n0-64,40\n65+,702\n")


def test_percents_are_averaged_by_their_populations():
    flags = "--place Alder --column 'Percent vaccinated'"
    assert one_dose(inspect("coverage_towns_of_county.csv", f"vaccinated {flags}")) == [40, 31, 70]
    with pytest.raises(InputError, match="give a column “population”"):
        percents("Town,Age,Percent\nElm,65+,60\nOak,65+,75\n", place=["Elm", "Oak"])


@pytest.mark.parametrize(
    "text",
    [
        "Age,Percent\n0-17,40\n18-64,50\n65+,\n",
        "Age,Percent\n0-17,40\n18-64,50\n65+,Suppressed\n",
        "Age,Percent,suppressed\n0-17,40,N\n18-64,50,N\n65+,0,Y\n",
        "Area,0-17 (%),18-64 (%),65+ (%)\nElm,40,50,*\n",
        "Date,Age,Percent\n2025-01-13,65+,9\n2025-01-20,0-17,40\n2025-01-20,18-64,50\n2025-01-20,65+,NR\n",
    ],
)
def test_a_blank_coverage_is_unknown_and_never_zero(text):
    found = read(read_vaccinated, text)
    assert [str(band) for band in found.unknown] == ["65+"]
    assert "65+ is blank or suppressed, so it is unknown" in warned(found)
    assert found.people(PEOPLE, BANDS) == [[720, 0], [2350, 0], [1800, 0]]
    in_season = read_vaccinated(text.encode(), "f.csv", {}, usual=[0.7] * 101)
    assert in_season.people(PEOPLE, BANDS) == [[720, 0], [2350, 0], [2520, 0]]


@pytest.mark.parametrize(("cell", "oldest"), [("", []), ("<5", [300])])
def test_a_sum_that_lacks_a_place_is_unknown_unless_that_place_has_few(cell, oldest):
    text = f"Town,Age,People\nElm,0-64,500\nElm,65+,300\nOak,0-64,200\nOak,65+,{cell}\n"
    found = read(read_vaccinated, text, place=["Elm", "Oak"])
    assert [some for some, _ in found.bands.values()] == [700, *oldest]


@pytest.mark.parametrize(
    "text",
    [
        "County,Percent vaccinated in the past 12 months: adults 65 and older\nElm,70\n",
        "County,2025-26 coverage by week 48 at ages 65+ (%)\nElm,70\n",
        "Group,Percent\nAdults 65 years and older who were vaccinated (2025-26),70\n",
    ],
)
def test_ages_inside_a_longer_heading(text):
    assert percents(text) == {"65+": 70}


def test_ages_inside_the_headings_of_other_tables():
    text = columns("Week ending|7-day rate per 100k at ages 65+", SATURDAYS, COUNTS)
    with pytest.raises(Question, match="people in the group"):
        read(observed, text, region_population=10**6)
    names = ",".join(
        f"Population {ages} (5-year estimate)" for ages in ("under 18", "18-64", "65+")
    )
    assert read(read_population, f"County,{names}\nElm,200,600,200\n").total == 1000


def test_text_below_the_table_is_no_row():
    assert inspect("footnote_with_quotes.csv", "population --year 2025")["total"] == 30_000
    assert (
        read(read_population, f"{AGES}2,From the census, 2020, as revised in May\n").total == 1000
    )


def test_a_count_that_looks_like_a_year_is_no_footnote():
    text = columns("Age|Place|People", range(91), ["City of Elm Falls"] * 91, [1987] * 91)
    assert read(read_population, text).total == 91 * 1987


def test_ages_with_no_count_are_the_rest_of_the_total():
    result = inspect("index_style_ages.csv", "population")
    assert result["bands_as_read"] == {"0-17": 6500, "18-64": 17_500, "65+": 6000}
    assert "Ages 18-64 have no count" in warned(result)
    text = "Age,People\nTotal,1000\nUnder 5,60\nUnder 18,200\n65 and over,150\n"
    assert read(read_population, text).bands == {"0-4": 60, "5-17": 140, "18-64": 650, "65+": 150}


def test_a_running_total_that_dips_a_little_is_not_added_up():
    totals = [1200, 1210, 1207, 1216, 1228, 1224, 1235, 1242]
    text = columns("date|Admissions", DAYS, totals)
    assert counts(text, counts="cumulative") == [10, None, 9, 12, None, 11, 7]
    doses = read(read_deliveries, text, counts="cumulative")
    assert [row.doses for row in doses.rows] == [1200, 7, 0, 9, 8, 0, 11, 7]


def test_values_that_may_be_either_are_asked_on_the_page_and_warned_of_in_a_command():
    text = columns("date|Admissions", DAYS, [200, 250, 240, 290, 280, 330, 318, 370])
    assert "hardly ever fall" in warned(read(read_series, text, meaning="admissions"))
    assert sum(counts(text)) == 2278
    with pytest.raises(Question, match="running total"):
        read(observed, text, **{ON_THE_PAGE: True})
    plain = columns("date|Admissions", DAYS, list(accumulate(COUNTS))[::-1])
    assert read(observed, plain, **{ON_THE_PAGE: True}).counts[0] == 449


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("condition,percent\nasthma,nine\nstroke,3\n", "row 2, column B: “nine”"),
        ("condition,percent\nasthma,9..6\nstroke,3.x\n", "row 2, column B: “9..6”"),
        ("County,Asthma,Stroke\nElm,9.x,3\n", "row 2, column B: “9.x”"),
        ("County,Asthma\nElm,about 9\n", "row 2, column B: “about 9”"),
    ],
)
def test_a_bad_cell_among_prevalences_is_named(text, cell):
    with pytest.raises(InputError, match=cell):
        read(read_prevalences, text)


@pytest.mark.parametrize(
    ("reader", "text", "answers", "warning"),
    [
        (read_population, AGES, {"year": "2024"}, "names no year"),
        (read_population, f"{AGES}Based on the 2020 census\n", {"year": "2024"}, "names no year"),
        (read_population, AGES, {"place": "Elm"}, "names no places"),
        (read_population, AGES, {"sheet": "Data"}, "has no sheets"),
        (read_vaccinated, AGES, {"year": "2024"}, "names no year"),
        (read_prevalences, "condition,percent\nasthma,9\n", {"year": "2024"}, "names no year"),
        (read_series, columns("date|n", SATURDAYS, COUNTS), {"year": "2025"}, "their own years"),
        (read_series, columns("date|n", SATURDAYS, COUNTS), {"place": "Elm"}, "names no places"),
    ],
)
def test_a_flag_with_nothing_to_choose_is_a_warning(reader, text, answers, warning):
    assert warning in warned(read(reader, text, **answers))


def test_a_year_that_the_title_denies_is_still_refused():
    with pytest.raises(InputError, match="is for “2021”, not “2024”"):
        read(read_population, f"People in 2021\n{AGES}", year="2024")


@pytest.mark.parametrize(
    "around",
    [
        {"below": "Rates per 100000 people are in the next table.\n"},
        {"below": "Note: rates are per 100000 residents\n"},
        {"below": "About 90% of hospitals report.\n"},
        {"above": "Admissions at 90% of hospitals\n"},
        {"above": "Counts and rates per 100000\n"},
    ],
)
def test_a_note_that_mentions_another_unit_leaves_counts_as_counts(around):
    text = columns("Week ending|Admissions", SATURDAYS, COUNTS, **around)
    assert counts(text) == COUNTS
    assert "was taken as counts" in warned(read(read_series, text))
    assert read(read_deliveries, text).total == 449


@pytest.mark.parametrize(
    "note", ["Values are rates per 100000", "Per 100000 people", "In thousands"]
)
def test_a_note_that_gives_the_unit_is_still_asked_about(note):
    with pytest.raises(Question, match="--unit"):
        read(observed, columns("Week ending|Admissions", SATURDAYS, COUNTS, below=f"{note}\n"))
