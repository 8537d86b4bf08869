import re
from datetime import date, timedelta

import pytest

from model.errors import InputError
from vaxdash.importers.kinds.dated import usual_step
from vaxdash.importers.kinds.deliveries import Delivery, read_deliveries
from vaxdash.importers.kinds.series import read_series
from vaxdash.importers.questions import Question

ADMISSIONS = {"meaning": "admissions"}


def read(text, **answers):
    return read_series(text.encode(), "f.csv", answers)


def deliveries(text, **answers):
    return read_deliveries(text.encode(), "f.csv", answers)


def on_days(days, values, heading="date,n"):
    start = date(2021, 1, 2)
    rows = (f"{start + timedelta(day)},{n}" for day, n in zip(days, values, strict=True))
    return "\n".join([heading, *rows])


@pytest.mark.parametrize(
    "text",
    [
        "date,n\n2021-01-13,5\n2021-01-14,9\n2021-01-15,2\n",
        "2021-01-13,5\n2021-01-14,9\n2021-01-15,2\n",
        ",date,n\n1,1/15/21,2\n2,1/13/21,5\n3,1/14/21,9\n",
        "Exported:;2022-05-05\n\nn;Datum\n5;13.01.2021\n9;14.01.2021\n2;15.01.2021\n16;Total\n",
        "Date,n\n44209,5\n44210,9\n44211,2\n",
        "site,1/13/21,1/14/21,1/15/21,Total\nElm,5,9,2,16\n",
        "as of,day,n\n2022-01-01,2021-01-13,5\n2022-01-01,2021-01-14,9\n2022-01-01,2021-01-15,2\n",
        "date,age,n\n2021-01-13,All,5\n2021-01-13,65+,1\n2021-01-14,All,9\n2021-01-14,65+,1\n"
        "2021-01-15,All,2\n",
    ],
)
def test_every_layout_gives_the_same_days(text):
    observed = read(text).observed(ADMISSIONS)
    assert (observed.first_date, observed.days_each) == (date(2021, 1, 13), 1)
    assert observed.counts == (5, 9, 2)


def test_the_meaning_is_asked_whatever_the_column_is_called():
    with pytest.raises(Question) as asked:
        read(on_days([0, 1], [5, 3], "date,admissions")).observed({})
    assert asked.value.choices == ("admissions", "beds", "deaths")


def test_gaps_are_not_zeros_and_rows_left_out_are_listed():
    series = read(on_days([0, 1, 2, 4, 5], [5, "<5", 0, 7, -1]) + "\nlast Tuesday,8")
    assert series.observed(ADMISSIONS).counts == (5, None, 0, None, 7, None)
    assert "Left out, with no date: row 7." in series.warnings
    assert "Negative values: row 6." in series.warnings


def test_a_running_total_is_asked_then_differenced():
    series = read(on_days(range(6), [100, 130, 170, 169, 200, 260]))
    with pytest.raises(Question, match="running total"):
        series.observed({"meaning": "deaths"})
    observed = series.observed({"meaning": "deaths", "counts": "cumulative"})
    assert (observed.first_date, observed.counts) == (date(2021, 1, 3), (30, 40, None, 31, 60))
    assert series.observed({"meaning": "beds"}).counts == (100, 130, 170, 169, 200, 260)


def test_a_week_is_placed_by_its_heading_or_by_asking():
    weekly = [0, 7, 21], [5, 9, 2]
    observed = read(on_days(*weekly, "week_ending,n")).observed(ADMISSIONS)
    assert (observed.first_date, observed.counts) == (date(2020, 12, 27), (5, 9, None, 2))
    with pytest.raises(Question, match="--week-date"):
        read(on_days(*weekly)).observed(ADMISSIONS)
    started = read(on_days(*weekly)).observed(ADMISSIONS | {"week_date": "start"})
    assert started.first_date == date(2021, 1, 2)


def test_numbered_weeks_cross_a_year_of_53():
    observed = read("MMWR Year,MMWR Week,n\n2020,52,5\n2020,53,9\n2021,1,2\n").observed(ADMISSIONS)
    assert (observed.first_date, observed.counts) == (date(2020, 12, 20), (5, 9, 2))


@pytest.mark.parametrize(
    ("days", "cause"),
    [
        ([0, 1, 2, 3, 4, 11, 18, 25], "weekly from 6 Jan 2021"),
        ([0, 7, 14, 17, 21, 28, 35, 42], "19 Jan 2021 is not a whole week"),
        (range(0, 240, 30), "are months"),
        ([0, 1, 2, 3, 4, 5, 6, 9000], "over the limit"),
    ],
)
def test_uneven_dates_are_not_passed_to_the_model(days, cause):
    with pytest.raises(InputError, match=cause):
        read(on_days(days, [5, 1] * 4)).observed(ADMISSIONS)


def test_places_add_up_only_where_all_report():
    text = "county,date,n\nElm,2021-01-01,1\nOak,2021-01-01,2\nElm,2021-01-02,4\n"
    with pytest.raises(Question, match="--place"):
        read(text)
    assert read(text, place=["Elm", "Oak"]).values == (3, None)


def test_one_place_may_be_spelled_in_two_ways():
    text = "county,date,n\nElm,2021-01-01,1\nOak,2021-01-01,2\nELM*,2021-01-02,4\n"
    assert read(text, place="Elm").values == (1, 4)


def test_a_row_index_is_never_taken_for_the_values():
    with pytest.raises(InputError, match="no column of numbers"):
        read(",date,n\n1,2021-01-01,\n2,2021-01-02,\n3,2021-01-03,\n")


def test_a_date_given_twice_is_asked():
    text = on_days([0, 1, 1], [5, 2, 3])
    with pytest.raises(Question, match="3 Jan 2021"):
        read(text)
    assert read(text, repeats="add").values == (5, 5)
    assert read(text, repeats="last").values == (5, 3)
    assert read(on_days([0, 1, 1], [5, 2, 2])).values == (5, 2)


def test_two_columns_of_dates_are_asked():
    text = "admitted,reported,n\n2021-01-01,2021-01-03,5\n2021-01-02,2021-01-04,1\n"
    with pytest.raises(Question, match="--date-column"):
        read(text)
    assert read(text, date_column="reported").dates[0] == date(2021, 1, 3)


def test_products_may_be_rows_or_columns():
    rows = "date,vaccine,doses\n2021-01-04,A,50\n2021-01-04,B,20\n2021-01-04,Total,70\n"
    columns = "date,A,B,Total\n2021-01-04,50,20,70\n"
    expected = (Delivery(date(2021, 1, 4), "A", 50), Delivery(date(2021, 1, 4), "B", 20))
    assert deliveries(rows).rows == deliveries(columns, column=["A", "B"]).rows == expected
    with pytest.raises(InputError, match="already includes"):
        deliveries(columns, column=["A", "Total"])


def test_weeks_across_with_no_year():
    text = 'Area,Sent week of 12/28,Sent week of 01/04\nElm**,"1,500",900\nTotal,"1,500",900\n'
    with pytest.raises(Question, match="no year"):
        deliveries(text, place="Elm")
    result = deliveries(text, place="Elm", year=2020)
    assert result.by_date() == {date(2020, 12, 28): 1500, date(2021, 1, 4): 900}
    assert usual_step(list(result.by_date())) == 7


def test_cumulative_deliveries_keep_their_total_and_cannot_fall():
    text = on_days([0, 7, 14], [100, 250, 300])
    assert [row.doses for row in deliveries(text, counts="cumulative").rows] == [100, 150, 50]
    with pytest.raises(InputError, match="16 Jan 2021"):
        deliveries(text.replace("300", "200"), counts="cumulative")


def test_two_equal_shipments_are_not_taken_for_one():
    with pytest.raises(Question, match="--repeats"):
        deliveries(on_days([0, 0], [100, 100]))


@pytest.mark.parametrize(
    ("heading", "marks", "foot"),
    [
        ("status", ("Final", "Preliminary"), ""),
        ("data_complete", ("TRUE", "FALSE"), ""),
        ("reporting_lag_flag", ("0", "1"), ""),
        ("notes", ("", "Counts are incomplete"), ""),
        (None, ("", "*"), "\n* Incomplete week"),
    ],
)
def test_a_publishers_flag_keeps_a_date_from_the_model(heading, marks, foot):
    cells = [f"{n}{',' * bool(heading)}{marks[n == 1]}" for n in (9, 7, 8, 1)]
    series = read(on_days(range(4), cells, f"date,n,{heading or ''}") + foot)
    assert (series.total, series.observed(ADMISSIONS).counts) == (25, (9, 7, 8))


def test_a_file_that_is_provisional_throughout_is_kept():
    series = read(on_days(range(3), ["9,Provisional"] * 3, "date,n,status"))
    assert series.observed(ADMISSIONS).counts == (9, 9, 9)
    assert series.warnings == ("Marked as provisional, and kept: rows 2–4.",)


@pytest.mark.parametrize(
    ("heading", "cell", "unit"),
    [
        ("date,adm_100k", "4", "per-100000"),
        ("date,totalconfflunewadmper100k", "4", "per-100000"),
        ("date,Admissions per million", "4", "per-1000000"),
        ("date,value,unit", '4,"per 10,000"', "per-10000"),
        ("date,value,SCALAR_FACTOR", "4,thousands", "thousands"),
        ("date,admissions", "4%", "percent"),
        ("date,HOSPRATE", "4", "unknown"),
        ("date,admissions", "4.5", "unknown"),
        ("Admissions per 100 000\ndate,Lakeside", "4", "unknown"),
        ("date,count,type", "4,Crude rate", "count"),
        ("date,moderate cases", "4", "count"),
        ("date,admissions_7day_avg", "4.5", "count"),
    ],
)
def test_a_unit_is_read_or_left_in_doubt(heading, cell, unit):
    assert read(on_days(range(3), [cell] * 3, heading)).unit.name == unit


@pytest.mark.parametrize(
    ("totals", "new"),
    [
        ([100, 110, 1200, 130, 140, 150], (10, None, None, 10, 10)),  # a digit too many
        ([100, 110, 0, 0, 140, 150], (10, None, None, None, 10)),
        ([100, 110, 120, 40, 50, 60], (10, 10, None, 10, 10)),  # a revision that lasts
    ],
)
def test_a_wrong_total_never_adds_counts(totals, new):
    answers = ADMISSIONS | {"counts": "cumulative"}
    assert read(on_days(range(6), totals)).observed(answers).counts == new


def test_a_weekly_report_that_a_holiday_moved_keeps_its_week():
    reports = {6: 40, 13: 66, 21: 55, 27: 33}
    padded = read(on_days(range(28), [reports.get(day, 0) for day in range(28)]))
    assert padded.observed(ADMISSIONS).counts == (40, 66, 55, 33)
    rare = read(on_days(range(28), [int(day in (6, 13, 27)) for day in range(28)]))
    assert rare.observed(ADMISSIONS).days_each == 1


def test_a_season_may_start_before_week_40():
    text = "Surveillance period,Week,n\n" + "".join(f"2024-25,{w},9\n" for w in range(35, 42))
    assert read(text, weeks="mmwr").dates[0] == date(2024, 8, 25)


def test_excels_day_numbers_under_week_ending_are_dates():
    observed = read("week_ending,n\n44149,5\n44156,9\n44163,2\n").observed(ADMISSIONS)
    assert (observed.first_date, observed.counts) == (date(2020, 11, 8), (5, 9, 2))


def test_a_place_written_once_holds_for_its_block():
    text = "County,date,n\nElm,2025-01-01,1\n,2025-01-02,2\nOak,2025-01-01,30\n,2025-01-02,40\n"
    assert read(text, place="Oak").values == (30, 40)


def test_parts_that_overlap_are_not_added():
    rows = [
        f"2025-01-0{d},{x},{n}"
        for d in (1, 2)
        for x, n in (("0-17", 30), ("5-17", 20), ("18+", 10))
    ]
    with pytest.raises(Question, match="“0-17” and “5-17” overlap"):
        read("\n".join(["date,age,n", *rows]), **{"rows:age": ["0-17", "5-17"]})
    text = "\n".join(["date,county,n", *rows]).replace("-17", "a").replace("18+", "b")
    with pytest.raises(Question, match="“0a” equals the others"):
        read(text, place=["0a", "5a", "b"])


def test_no_patient_is_named_in_a_question_or_a_result():
    rows = [f"{700 + n},Pat Q{n},1950-01-0{n + 1},2025-01-1{n // 2 * 2},{n}" for n in range(4)]
    text = "\n".join(["MRN,Name,DOB,Admit date,Days", *rows])
    with pytest.raises(Question) as asked:
        read(text)
    series = read(text, column=asked.value.choices[0])
    assert series.observed(ADMISSIONS).counts == (2, 0, 2)
    assert not re.search("Pat|70|1950", f"{asked.value} {series}")


@pytest.mark.parametrize("cell", ["<5", ""])
def test_rows_whose_counts_are_withheld_are_not_people(cell):
    with pytest.raises(InputError, match="no column of numbers"):
        read(on_days([0, 0, 1, 1], [f"M,{cell}", f"F,{cell}"] * 2, "date,sex,cases"))


def test_a_column_is_known_by_its_values_where_its_heading_is_vague():
    rows = [
        f"2025-01-0{d},Flu {x},{age},4"
        for d in (1, 2)
        for x, age in (("deaths", "65+"), ("cases", "Elm"))
    ]
    text = "\n".join(["date,name,detail,n", *rows])
    with pytest.raises(Question, match='--rows "name='):
        read(text)
    assert read(text, **{"rows:name": "Flu deaths"}).group == "“65+”"
