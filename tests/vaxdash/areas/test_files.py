import json
from contextlib import suppress

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.areas_scores import scores
from model.areas import rank
from model.areas.validation import SCORES, validate
from model.data import read_toml
from model.errors import InputError
from vaxdash.areas.importers import geojson
from vaxdash.areas.importers.joining import File, FileQuestion, join
from vaxdash.reporting.evidence import recorded_validation

PEOPLE = "zip,people\n02134,10000\n02135,20000\n02136,40000\n"


@pytest.fixture
def read(place):
    def joined(*texts, kept=(None, None), **answers):
        answers = {key.replace("__", ":"): x for key, x in answers.items()}
        files = [File(x.encode(), f"file{at}", answers) for at, x in enumerate(texts, 1)]
        return join(files, place, *kept)

    return joined


def column(joined, field):
    return [getattr(area, field) for area in joined.areas.rows]


@pytest.mark.parametrize(
    "spelling", ["2134", "2134.0", "02134-1234", "021341234", '"2,134"', "ZCTA5 02134", '="02134"']
)
def test_codes_join_however_a_spreadsheet_left_them(read, spelling):
    joined = read(PEOPLE, f"ZIP code,admissions\n{spelling},15\n2135,30\n99998,12\n")
    assert column(joined, "code") == ["02134", "02135", "02136"]
    assert column(joined, "count") == [(15, 15), (30, 30), None]
    assert joined.unmatched == {
        "In file2 but not among the areas": ["99998"],
        "Not in file2": ["02136"],
    }


def test_parts_of_a_zip_code_are_added_up_before_small_counts_are_hidden(read):
    text = "zip,people,% poor,admissions\n02134-0001,1000,10,7\n02134-0002,3000,30,8\n2135,500,5,0"
    first = read(text).areas.rows[0]
    assert (first.people, first.share_poor, first.count) == (4000, 0.25, (15, 15))


def test_a_table_by_name_joins_one_by_code(read):
    joined = read("area,name,people\n1,Elm,500\n2,Oak,900", "neighborhood,deaths\nOAK,12\nelm,0")
    assert (column(joined, "count"), joined.areas.counted) == ([(0, 0), (12, 12)], "deaths")


@pytest.mark.parametrize(
    ("cell", "count"),
    [
        *(("<5", (0, 4)), ("≤10", (0, 10)), ("*", (0, 10)), ("Suppressed", (0, 10))),
        *(("10 or fewer", (0, 10)), ("<20", (0, 19)), ("1-9", (1, 10)), ("7", (1, 10))),
        *(("", None), ("-999", None), ("N/A", None), ("0", (0, 0))),
    ],
)
def test_a_withheld_count_is_a_range_and_a_missing_one_unknown(read, cell, count):
    assert column(read(f"area,people,admissions\nA,900,{cell}\nB,900,25"), "count")[0] == count


def test_rates_become_counts_and_a_rate_of_unknown_size_is_asked(read):
    rates = "zip,{}\n2134,150\n2135,25\n2136,50"
    counts = [(15, 15), (1, 10), (20, 20)]
    assert column(read(PEOPLE, rates.format("Admissions per 100k")), "count") == counts
    with pytest.raises(FileQuestion, match="counts, or rates") as asked:
        read(PEOPLE, rates.format("admission rate"))
    assert asked.value.at == 1
    assert (
        column(read(PEOPLE, rates.format("admission rate"), unit="per-100000"), "count") == counts
    )


@pytest.mark.parametrize(
    "columns",
    [
        "share_65_plus\n0.25\n0.1",
        "Percent 65 and over\n25\n10",
        "65+\n25%\n10%",
        "% aged 65+\n0.25\n0.1",
        "Population 65+\n250\n200",
        "0-17,18-64,65-74,75+\n300,450,150,100\n400,1400,120,80",
    ],
)
def test_ages_as_shares_percents_or_people(read, columns):
    rows = zip(("area,people", "A,1000", "B,2000"), columns.splitlines(), strict=True)
    assert column(read("\n".join(map(",".join, rows))), "share_65_plus") == [0.25, 0.1]


def test_coverage_over_100_is_capped_and_small_counts_of_people_are_not_kept(read):
    joined = read("area,people,number vaccinated\nA,1000,1200\nB,1000,7\nC,1000,400\nD,9,0")
    assert column(joined, "coverage") == [1, 0, 0.4]
    assert list(joined.unmatched.values()) == [["D"], ["A"]]


def test_totals_are_left_out_by_word_by_kind_and_by_size(read):
    rows = "".join(f"{78700 + n},1000\n" for n in range(12))
    joined = read(f"area,people\n{rows}North side,6000\nTotal,12000\n48453,12000\nSource: us\n")
    assert sum(column(joined, "people")) == 12_000
    assert all(name in " ".join(joined.remarks) for name in ("North side", "Total", "48453"))


def test_an_area_for_each_column_or_a_row_for_each_month(read):
    months = [(f"{2023 + n // 12}-{n % 12 + 1:02d}", 5 + n) for n in range(14)]
    wide = "month,2134,2135,Citywide\n" + "".join(
        f"{m},{n},{'' if n > 16 else 5},99\n" for m, n in months
    )
    long = "zip,month,admissions\n" + "".join(
        f"2134,{m},{n}\n2135,{m},{'' if n > 16 else 5}\n" for m, n in months
    )
    for joined in (read(PEOPLE, wide, counted="admissions"), read(PEOPLE, long)):
        assert column(joined, "count") == [(150, 150), (50, 58), None]  # 7 to 18; ten fives
        assert joined.areas.period == "Mar 2023 to Feb 2024"
    turned = read(",North,South,East\npeople,1000,2000,500\nadmissions,11,40,0")
    assert column(turned, "count") == [(11, 11), (40, 40), (0, 0)]


def test_rows_by_group_give_their_total_or_a_question(read):
    text = "area,group,people\nA,Men,400\nA,{0},900\nB,Men,300\nB,{0},700"
    assert column(read(text.format("Total")), "people") == [900, 700]
    with pytest.raises(FileQuestion, match="Which rows"):
        read(text.format("Women"))


def test_race_is_never_read(read):
    joined = read("area,people,% Black,Hispanic poverty rate\nA,900,80,30\nB,900,10,10")
    assert joined.readings[0].used == {"area": "area", "people": "people"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("area,people\nA,900\nA,800", "row 3, column A: “A” is given twice"),
        ("area,people\nA,900\nB,-5", "row 3, column B: This cannot be negative"),
        ("area,people,admissions\nA,900,7 (est)\nB,900,1", "row 2, column C: This is not a number"),
        ("area,people,% poor\nA,900,12\nB,900,140", "row 3, column C: This is over 100%"),
        ("area,people,admissions\nA,900,1200\nB,900,20", "“A” has more admissions than people"),
        ("fips,people\n4.2101E+10,900\n4.2101E+10,800", "row 2, column A: A spreadsheet has cut"),
        ("area,people\nA,900", "at least two areas"),
        ("area,people\n", "no rows of figures"),
        ("1,900,3\n2,800,7", "No row of headings"),
        (
            "area,people\n" + "".join(f"{n},900\n" for n in range(5001)),
            "5,001 areas, and the limit",
        ),
    ],
    ids=range(10),
)
def test_bad_tables_are_refused_by_cell(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_new_file_adds_to_the_same_areas_and_replaces_others(read, squares):
    first = read(PEOPLE, "zip,admissions\n2134,20\n2135,20", squares("02134", "02135"))
    kept = first.areas, first.shapes
    later = read("zip,admissions\n2136,50\n2135,30", kept=kept)
    assert column(later, "count") == [None, (30, 30), (50, 50)]  # never a mix of two periods
    assert later.shapes == first.shapes
    other = read("area,people\nA,900\nB,800", kept=kept)
    assert (column(other, "code"), other.shapes) == (["A", "B"], None)


def test_holes_open_rings_crossed_rings_and_missing_shapes(read, squares):
    def polygon(*rings):
        placed = [[[-97 + x / 100, 30 + y / 100] for x, y in ring] for ring in rings]
        return {"type": "Polygon", "coordinates": placed}

    outer, hole = [(0, 0), (3, 0), (3, 3), (0, 3)], [(1, 1), (2, 1), (2, 2), (1, 2)]
    bow = [(3, 0), (6, 3), (6, 0), (3, 3), (3, 0)]
    shapes = {"02134": polygon(outer, hole), "02135": polygon(bow), "02136": polygon(hole[:2])}
    joined = read(PEOPLE, squares(**shapes))
    ring, crossed = (joined.shapes.geometries[x] for x in ("02134", "02135"))
    assert crossed.area / ring.area == pytest.approx(4.5 / 8, rel=0.01)
    assert [
        shapely.LinearRing(list(zip(x[::2], x[1::2], strict=True))).is_ccw
        for x in joined.shapes.rings("02134")
    ] == [True, False]
    width, height = joined.shapes.size
    assert width / height == pytest.approx(2 * 3**0.5 / 2, rel=0.01)  # times cos 30°
    assert list(joined.unmatched.values()) == [["02136"]]
    assert "repaired (1)" in joined.warnings[0]


@pytest.mark.parametrize(
    ("corner", "message"),
    [
        ((3_100_000, 10_070_000), "not longitude and latitude"),
        ((30, -97), "latitude first"),
        ((40, -74), "latitude first"),
    ],
)
def test_other_coordinates_are_explained(read, squares, corner, message):
    x, y = corner
    shape = {"type": "Polygon", "coordinates": [[[x, y], [x + 1, y], [x, y + 1], [x, y]]]}
    with pytest.raises(InputError, match=message):
        read(PEOPLE, squares(**{"02134": shape}))


def test_shapes_past_a_limit_are_refused_before_they_are_parsed(read, squares, monkeypatch):
    with pytest.raises(InputError, match="None of the shapes' properties"):
        read(PEOPLE, squares("1", "2"))
    many = squares(*map(str, range(5001)))
    monkeypatch.setattr(json, "loads", None)
    with pytest.raises(InputError, match="5,001 areas"):
        read(PEOPLE, many)
    with pytest.raises(InputError, match="up to 30 MB"):
        geojson.read_features(bytes(30 * 2**20 + 1), "big.geojson")


def opened(published, place, *names):
    return join([File((published / name).read_bytes(), name) for name in names], place)


def test_new_yorks_files_as_published_agree_with_the_tidy_table(published, place):
    names = ("hosprate-by-modzcta.csv", "coverage-by-modzcta-allages.csv")
    joined = opened(published, place, *names, "MODZCTA_2010_WGS1984.geo.json")
    tidy = {x.code: x.count[0] for x in opened(published, place, "nyc_areas.csv").areas.rows}
    assert len(joined.areas.rows) == len(joined.shapes.outlines) - 1 == 177
    large = [x for x in joined.areas.rows if tidy[x.code] > 10]
    assert all(x.count[0] - 1 <= tidy[x.code] <= x.count[1] + 1 for x in large)
    assert [len(codes) for codes in joined.unmatched.values()] == [44, 1]


def test_cdcs_index_as_published(published, place):
    delaware = opened(published, place.replace(fips="10001"), "svi2020_delaware_tracts.csv")
    assert {x.code[:5] for x in delaware.areas.rows} == {"10001"}
    assert sum(column(delaware, "people")) == pytest.approx(180_000, rel=0.02)
    assert all(map(delaware.areas.has, ("share_65_plus", "share_under_18", "share_near_poor")))
    city = opened(published, place, "svi2020_philadelphia_tracts.geojson")
    assert (len(city.shapes.outlines), city.areas.people_assumed) == (388, True)
    assert city.readings[0].used["vulnerability"] == "RPL_THEME1"
    assert 1.15 < rank(city.areas, place).top().risk < 1.35


@pytest.mark.slow
def test_the_bundled_scores_are_this_models(published):
    bundled, fresh = read_toml(SCORES)["years"], scores(published)
    for year, expected in bundled.items():
        assert fresh[year] == pytest.approx(expected, abs=0.003)


def test_the_recorded_validation_is_what_the_command_gives():
    found, recorded = validate(), recorded_validation("areas")
    assert found["passed"]
    assert found["checks"] == recorded["checks"]


_CELLS = [
    *("area", "ZIP", "name", "people", "admissions", "admission rate", "% poor", "65+", "0-17"),
    *("coverage", "SVI", "date", "2024-01", "2024-02", "2023", "2023-24", "1/2/2024", "Total"),
    *("02134", "2135", "2134-0001", "A", "B", "", "0", "7", "900", "1,200", "0.5", "12%", "-999"),
    *("<5", "*", "1e9", "#", "²", "٣"),
]


@settings(max_examples=150)
@given(st.lists(st.lists(st.sampled_from(_CELLS), min_size=2, max_size=4), min_size=2, max_size=5))
def test_any_table_is_read_or_refused(place, rows):
    text = "\n".join("\t".join(row) for row in rows)
    for files in ([text], [PEOPLE, text], ["area\tpeople\tadmissions\t% poor\n" + text]):
        with suppress(InputError):
            areas = join([File(x.encode(), f"f{n}") for n, x in enumerate(files)], place).areas
            assert areas is None or rank(areas, place).risk.min() > 0
