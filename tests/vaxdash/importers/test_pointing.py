"""Any tidy table can be read by pointing, and the next of its layout without."""

import json
import random
import re
import shlex

import pytest
from typer.testing import CliRunner

from model.errors import InputError
from tests.vaxdash.importers.test_any_file import ODD_CELLS, READERS
from vaxdash.city.commands.inspect import app
from vaxdash.importers.cells.pointing import ROLES
from vaxdash.importers.excerpt import excerpt
from vaxdash.importers.kinds.series import read_series
from vaxdash.importers.layouts import OpenFile
from vaxdash.importers.questions import Question
from vaxdash.importers.templates import KINDS, template

TWO_TABLES = (
    "Flu\nday,n\n2025-01-13,5\n2025-01-14,9\n2025-01-15,2\n"
    "RSV\nday,n\n2025-01-13,50\n2025-01-14,90\n2025-01-15,20\n"
)


@pytest.fixture
def inspect(tmp_path):
    def run(text, command):
        (tmp_path / "f.csv").write_text(text, encoding="utf-8")
        kind, *flags = shlex.split(command)
        arguments = [kind, str(tmp_path / "f.csv"), *flags, "--json"]
        return json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)

    return run


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (TWO_TABLES, "--header 2 --data-rows 3-5"),
        (TWO_TABLES, "--data-rows 3-4,5"),
        ("jour,code\n45 670,5\n4.5671E+04,9\n45672,2\n", "--role jour=date --role code=value"),
        ("45670,5,1\n45671,9,1\n45672,2,1\n", "--header none --role A=date --role B=value"),
        (
            "a,m,j,n\n2025,1,13,5\n2025,1,14,9\n2025,1,15,2\n",
            "--role a=year --role m=month --role j=day",
        ),
        (
            "day,z,n\n2025-01-13,7,5\n2025-01-14,7,9\n2025-01-15,7,2\n2025-01-15,8,40\n",
            "--role z=place --place 7",
        ),
        (
            "day,kids,adults\n2025-01-13,1,4\n2025-01-14,3,6\n2025-01-15,0,2\n",
            "--role kids=value --role adults=value",
        ),
        (
            "day,n,x\n2025-01-13,5,1\n2025-01-14,9,2\n2025-01-15,2,3\n",
            "--role 'column C=ignore'",
        ),
        (
            "day,per 100k\n2025-01-13,5\n2025-01-14,9\n2025-01-15,2\n",
            "--role B=value --unit count",
        ),
    ],
)
def test_a_series_is_read_as_pointed(inspect, text, flags):
    with pytest.raises(InputError):
        inspect(text, "series --meaning admissions")
    result = inspect(text, f"series --meaning admissions {flags}")
    assert (result["observed"]["first_date"], result["observed"]["counts"]) == (
        "2025-01-13",
        [5, 9, 2],
    )
    assert result["warnings"] == []


def test_rows_left_out_are_named_and_another_tables_title_is_not_heeded(inspect):
    text = TWO_TABLES.replace("Flu", "Flu per 100000")
    result = inspect(text, "series --meaning admissions --data-rows 8-")
    assert result["observed"]["counts"] == [50, 90, 20]
    assert "as you chose: rows 6–10" in inspect(text, "series --header 2 --data-rows 3-5")["how"]


def test_weeks_under_any_heading(inspect):
    text, flags = "an,sem,n\n2025,52,5\n2025,53,9\n2026,1,2\n", "--role an=year --role sem=week"
    found = inspect(text, f"series {flags} --weeks mmwr --meaning admissions")["observed"]
    assert (found["first_date"], found["counts"]) == ("2025-12-21", [5, 9, 2])


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("from,share id\n0,200\n18,600\n65,200\n", "--role from=age --role B=value"),
        ("x,y,z\n200,600,200\n", "--role 'x=ages 0-17' --role 'y=ages 18-64' --role 'z=ages 65+'"),
        ("Young,18-64,65+\n200,600,200\n", "--role 'Young=ages under 18'"),
    ],
)
def test_a_population_is_read_as_pointed(inspect, text, flags):
    with pytest.raises(InputError):
        inspect(text, "population")
    bands = inspect(text, f"population {flags}")["bands_as_read"]
    assert bands == {"0-17": 200, "18-64": 600, "65+": 200}


def test_other_kinds_are_read_as_pointed(inspect):
    flags = "--role a=one-dose-only --role b=two-doses"
    found = inspect("Age,a,b\n0-64,100,400\n65+,150,510\n", f"vaccinated {flags}")
    assert found["bands"]["65+"] == {"one_dose": 150, "two_doses": 510}
    flags = "--role 'Seniors=ages 65+' --role 'Others=ages 0-64' --unit percent"
    found = inspect("Area,Seniors,Others\nElm,70,40\n", f"vaccinated {flags}")
    assert [band["one_dose"] for band in found["bands"].values()] == [40, 70]
    text = "Town,Age,n,Percent\nElm,65+,100,60\nOak,65+,200,75\n"
    found = inspect(text, "vaccinated --role n=population --place Elm --place Oak")
    assert found["bands"]["65+"]["one_dose"] == 70
    found = inspect("what,high\nasthma,9\n", "prevalences --role high=value")
    assert found["prevalences"] == {"asthma": 0.09}
    found = inspect("day,who,n\n2025-01-13,A,5\n2025-01-13,B,9\n", "deliveries --role who=product")
    assert found["products"] == {"A": 5, "B": 9}
    text = "z,a,b\n2025-03-21,2025-03-17,break\n"
    found = inspect(text, "calendar --role z=last-day --role a=date")
    assert found["school_breaks"] == [["2025-03-17", "2025-03-21"]]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--header 40", "“40” cannot be the headings"),
        ("--header top", "not a run of rows"),
        ("--data-rows 9-3", "not a run of rows"),
        ("--header 7 --data-rows 3-5", "None of those rows"),
        ("--role dayy=date", "no column “dayy”. The nearest is “day”"),
        ("--role day=when", "“when” is not a role"),
        ("--header 2 --role n=date", "row 3, column B: “5” is not a date"),
        ("--role day=day", "months and one of years"),
    ],
)
def test_pointing_that_cannot_be_followed_is_named(inspect, flags, message):
    with pytest.raises(InputError, match=re.escape(message)):
        inspect(TWO_TABLES, f"series {flags}")


def report(days, title="Weekly report\n", heading="jour,code,x", foot="45000,999,sum\n"):
    rows = "".join(f"{45670 + day},{(5, 9, 2, 7)[day % 4]},1\n" for day in range(days))
    return f"{title}{heading}\n{rows}{foot}"


def opened(text, answers, layouts=None):
    file = OpenFile("series", text.encode(), "f.csv", dict(answers), layouts or {})
    return file, read_series(file.table, "f.csv", file.answers)


@pytest.fixture
def layouts():
    said = {"header": "2", "data_rows": "3-5", "role:A": "date", "role:code": "value"}
    return json.loads(json.dumps(opened(report(3), said)[0].layout()))


@pytest.mark.parametrize("title", ["Weekly report\n", "Report\nRevised\n\n", ""])
def test_the_next_file_keeps_its_new_rows_and_loses_the_same_foot(layouts, title):
    file, series = opened(report(5, title), {}, layouts)
    assert series.values == (5, 9, 2, 7, 5)
    assert opened(report(6), {}, file.layout())[1].values == (5, 9, 2, 7, 5, 9)


def test_rows_that_no_longer_fit_are_asked(layouts):
    with pytest.raises(Question, match="left out last time have changed"):
        opened(report(5, foot=""), {}, layouts)


@pytest.mark.parametrize("other", [{"heading": "jour,x,code"}, {"title": "Per 100000\n"}])
def test_other_headings_or_another_unit_are_another_layout(layouts, other):
    assert not OpenFile("series", report(5, **other).encode(), "f.csv", {}, layouts).recalled


def test_dates_across_the_headings_may_grow():
    first = "County,1/13/25,1/14/25,Total\nElm,5,9,14\nOak,1,1,2\n"
    later = "County,1/13/25,1/14/25,1/15/25,Total\nOak,1,1,1,3\nElm,5,9,2,16\n"
    layouts = opened(first, {"place": "Elm", "role:D": "ignore"})[0].layout()
    assert opened(later, {}, layouts)[1].values == (5, 9, 2)


def test_a_damaged_layout_is_passed_over(layouts):
    damaged = {"a": 5, "b": {"kind": "series"}, **layouts}
    [key] = layouts
    assert opened(report(4), {}, damaged)[1].values == (5, 9, 2, 7)
    layouts[key]["roles"] = {"gone": "date"}
    assert not OpenFile("series", report(4).encode(), "f.csv", {}, layouts).recalled


@pytest.mark.parametrize("kind", KINDS)
def test_any_pointing_at_any_file_is_followed_or_refused_in_words(kind):
    chance, read = random.Random(1), 0
    for _ in range(200):
        text = template(chance.choice([kind, kind, kind, *KINDS])).decode()
        rows = [line.split(",") for line in text.splitlines()]
        for row in chance.sample(rows, chance.randrange(3)):
            row[chance.randrange(len(row))] = chance.choice(ODD_CELLS)
        answers = {
            f"role:column {chance.choice('ABC')}": chance.choice(
                [*ROLES, "ages 65+", "ages x", "value"]
            )
            for _ in range(chance.randrange(4))
        }
        answers["header"] = chance.choice([None, None, "1", "2", "1-2", "none"])
        answers["data_rows"] = chance.choice([None, None, "1-", "2-3", "3-", "2,4", "1"])
        data, file, error = "\n".join(map(",".join, rows)).encode(), None, None
        try:
            file = OpenFile(kind, data, "f.csv", answers, {})
            READERS[kind][0](file.table, "f.csv", answers)
        except InputError as refusal:
            error = refusal
            assert str(error).endswith(".")
        else:
            read += 1
            again = OpenFile(kind, data, "f.csv", {}, file.layout())
            assert READERS[kind][0](again.table, "f.csv", again.answers)
        assert file is None or excerpt(file.original, answers, error)["rows"]
    assert read > 2
