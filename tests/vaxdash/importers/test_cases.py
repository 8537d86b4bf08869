"""Kinds of file that are easy to misread. Those in cases/ have invented figures."""

import json
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from model.errors import InputError
from vaxdash.city.commands.inspect import app

CASES = Path(__file__).parent / "cases"
ADMISSIONS = "--meaning admissions"


def inspect(file, command):
    kind, *flags = shlex.split(command)
    arguments = [kind, str(CASES / file), *flags, "--json"]
    return json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)


def counted(result):
    return sum(filter(None, result["observed"]["counts"]))


@pytest.mark.parametrize(
    ("file", "command", "total"),
    [
        ("years_across.csv", "population --year 2025", 29_400),
        ("numbered_footnotes.csv", "population --year 2025", 29_400),
        ("census_api.json", "population", 86_000),
        ("single_years_other_heading.csv", "population", 88_000),
        ("tidycensus_long.csv", "population", 4600),
        ("co-est00int-alldata-48.csv", "population --place Elm --year 2005", 180_000),
        ("cc-est2020int-alldata-48.csv", "population --place Elm --year 2019", 180_000),
        ("sex_blocks.csv", "population", 1000),
        ("profile_table.csv", "population", 1000),
        ("merged_places.xlsx", "series --place Oak", 660),
        ("mixed_metrics.csv", "series --rows metric=Deaths", 800),
        ("all_sex_plus_male.csv", "series", 449),
        ("all_sex_plus_male.csv", "series --rows 'Sex=All Sex'", 449),
        ("arcgis_epoch_ms.csv", "series --weeks mmwr", 449),
        ("range_suppressed.csv", "series", 394),
        ("plain.csv.gz", "series", 449),
        ("plain.zip", "series", 449),
        ("socrata.json", "series", 449),
        (
            "powerbi_health_units.xlsx",
            "series --place 'Lakeside Public Health' --rows 'Outcome=Flu hospital admissions'",
            449,
        ),
        ("fips_no_leading_zero.csv", "deliveries --place 06977 --column Doses", 500),
        ("fips_no_leading_zero.csv", "deliveries --place 6977 --column Doses", 500),
        (
            "doses_in_millions.csv",
            "deliveries --counts cumulative --rows season=2024-2025 --unit millions",
            20_620_000,
        ),
    ],
)
def test_the_total_is_right(file, command, total):
    result = inspect(file, command)
    assert result.get("total", result.get("sum")) == total


@pytest.mark.parametrize(
    ("file", "command", "message"),
    [
        ("rate_whole_numbers.csv", f"series {ADMISSIONS}", "rates per 100,000.*--population"),
        ("rate_whole_numbers.csv", f"series {ADMISSIONS} --unit count", "not counts"),
        ("percent_of_visits.csv", f"series {ADMISSIONS}", "holds percents"),
        ("percent_of_visits.csv", f"series {ADMISSIONS} --population 9000", "holds percents"),
        ("doses_in_millions.csv", "deliveries --counts cumulative", '--rows "season='),
        ("doses_in_millions.csv", "deliveries --rows season=2024-2025", "--unit.*millions"),
        ("years_across.csv", "population --year 2030", "not one of the choices"),
        ("sex_blocks.csv", "population --year 2025", "2025"),
        ("plain.zip", "series --year 2025", "own years"),
        ("mixed_metrics.csv", "series", '--rows "metric='),
        ("all_sex_plus_male.csv", "series --rows 'Sex=All Sex' --rows Sex=Male", "includes"),
        ("sparse_days.csv", f"series {ADMISSIONS}", "--missing.*zeros"),
        ("powerbi_health_units.xlsx", "series --place 'Lakeside Public Health'", "Outcome="),
        ("powerbi_health_units.xlsx", "series", "2 places"),
        ("huge_duration.xlsx", "series", "too large for one"),
        ("contact_list.csv", "contacts", "list of contacts.*not read"),
        ("socialmixr_inf.csv", "contacts --person rows --bands 0,18,65", "ages of its own"),
    ],
)
def test_it_asks_or_refuses(file, command, message):
    with pytest.raises(InputError, match=message):
        inspect(file, command)


@pytest.mark.parametrize(
    ("file", "first"),
    [
        ("season_year_crash.csv", "2024-12-01"),
        ("mmwr_hyphen.csv", "2024-12-01"),
        ("season_and_week.csv", "2024-12-01"),
        ("epiweek_yyyyww.csv", "2025-12-07"),
    ],
)
def test_numbered_weeks_run_on_across_new_year(file, first):
    observed = inspect(file, f"series --weeks mmwr {ADMISSIONS}")["observed"]
    assert (observed["first_date"], observed["days_each"]) == (first, 7)
    assert observed["counts"] == [40, 46, 55, 63, 70, 66, 58, 51]


def test_a_rate_is_converted_with_the_population():
    result = inspect("rate_whole_numbers.csv", f"series {ADMISSIONS} --population 250,000")
    assert (result["unit"], counted(result)) == ("per-100000", 315)
    assert result["observed"]["counts"][:2] == [30, 35]
    # Each week comes to under half a person, and rounding each would leave none.
    assert counted(inspect("rate_whole_numbers.csv", f"series {ADMISSIONS} --population 2400")) == 3


def test_incomplete_days_are_named_and_left_out():
    result = inspect("incomplete_flag.csv", f"series {ADMISSIONS}")
    [warning] = result["warnings"]
    assert all(f"{day} Dec 2020" in warning for day in range(20, 27))
    assert (len(result["observed"]["counts"]), min(result["observed"]["counts"])) == (42, 18)
    kept = inspect("incomplete_flag.csv", f"series {ADMISSIONS} --incomplete keep")
    assert counted(kept) == counted(result) + 44


def test_one_wrong_total_is_not_a_surge():
    result = inspect("cumulative_zero_dip.csv", f"series --counts cumulative {ADMISSIONS}")
    assert result["observed"]["counts"] == [10, 11, 9, None, None, 8, 11, 9, 11]
    assert any("out of line on 12 Nov 2020" in warning for warning in result["warnings"])


def test_weekly_counts_padded_with_zeros_are_weekly():
    result = inspect("weekly_padded_zeros.csv", f"series {ADMISSIONS}")
    assert (result["observed"]["days_each"], counted(result)) == (7, 1796)
    assert result["observed"]["first_date"] == "2020-11-08"


@pytest.mark.parametrize(("answer", "between"), [("zeros", 0), ("gaps", None)])
def test_days_left_out_are_zeros_or_gaps_as_answered(answer, between):
    result = inspect("sparse_days.csv", f"series {ADMISSIONS} --missing {answer}")
    assert (counted(result), result["observed"]["counts"][:4]) == (25, [1, between, 1, 2])


def test_a_range_that_hides_a_count_is_a_gap():
    counts = inspect("range_suppressed.csv", f"series {ADMISSIONS}")["observed"]["counts"]
    assert (counts[2], counts.count(None)) == (None, 1)


def test_a_row_for_each_patient_is_counted():
    result = inspect("line_list.csv", f"series {ADMISSIONS}")
    assert (counted(result), result["observed"]["counts"][:3]) == (60, [1, 2, 3])


def test_details_of_the_layouts():
    assert inspect("merged_places.xlsx", "series --place Oak")["rows"] == 30
    assert inspect("arcgis_epoch_ms.csv", "series")["first"] == "2020-11-08"
    assert inspect("socialmixr_inf.csv", "contacts --person rows")["bands"] == [
        "0-14",
        "15-64",
        "65+",
    ]
    early = inspect("co-est00int-alldata-48.csv", "population --place Elm --year 2000")
    assert (early["by_age"][:2], "July 2000 (code 2)" in early["how"]) == ([2000, 2000], True)
    later = inspect("cc-est2020int-alldata-48.csv", "population --place Elm --year 2019")
    assert "July 2019 (code 11)" in later["how"]


def test_nothing_given_is_passed_over_in_silence():
    assert inspect("arcgis_epoch_ms.csv", "series --weeks mmwr")["warnings"] == [
        "This file did not need --weeks, so it was not used."
    ]
    flags = "--place Lakeside --rows 'Outcome=Flu bed occupancy'"
    warnings = inspect("powerbi_health_units.xlsx", f"series {flags}")["warnings"]
    assert "The file says: “Too many rows to export: some were left out.”" in warnings
