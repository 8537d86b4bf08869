import csv
import json

import openpyxl
import pytest

import vaxdash
from model.rollout.validation import paper as validation
from vaxdash.cli import validate
from vaxdash.reporting.evidence import recorded_validation


def test_a_file_settings_and_python_give_one_answer(cli, tmp_path):
    file = tmp_path / "plan.toml"
    file.write_text('uptake = 0.5\nrollout_date = 2021-02-01\npriority = [["65+"], "50-64 high"]\n')
    code, out, _ = cli("run", file, "--set", "uptake=0.6", "--json")
    expected = vaxdash.run(vaxdash.load_scenario(file), uptake=0.6).to_dict()
    assert (code, json.loads(out)) == (0, expected)
    (tmp_path / "again.json").write_text(json.dumps(expected["scenario"]), encoding="utf-16")
    assert json.loads(cli("run", tmp_path / "again.json", "--json")[1]) == expected
    assert "Starting 1 Feb with 50% uptake" in cli("run", file)[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run --set uptake=70", "For 70%, write 0.7"),
        ("run --set uptake=", "uptake: This is empty"),
        ("run --set weekly_doses=nan", "weekly_doses:"),
        ("run --set uptak=0.5", "Did you mean uptake?"),
        ("run --set runs=1000000", "runs:"),
        ("run --set rollout_date=2030-01-01", "outside the period"),
        ("run --set region=nowhere", "region:"),
        ("run --set uptake", "KEY=VALUE"),
        ("run missing.toml", "missing.toml: This file cannot be read"),
        ("optimize --objective joy", "objective:"),
        ("brief --out deck.pptx", "needs a browser"),
        ("brief --out no/such/folder/x.html", "--out:"),
        ("brief --out x.html --link nonsense", "--link:"),
        ("validate nothing", "MODEL:"),
        ("fit --until 2020-11-10", "until:"),
    ],
)
def test_bad_input_exits_2_and_names_the_field(cli, arguments, message):
    code, out, error = cli(*arguments.split())
    assert (code, out) == (2, "")
    assert message in error


@pytest.mark.parametrize(
    "grid",
    [
        "uptake,rollout_date,weekly_doses\n0.5,2021-02-15,50000\n,2021-01-15,0\n",
        "\ufeffMy grid;;\nUptake;Rollout date;weekly_doses\n0,5;15.02.2021;50 000\n;15.01.2021;0\n",
        'uptake,rollout_date,weekly_doses\n50%,2/15/2021,"50,000"\n\n,1/15/2021,0\n',
    ],
)
def test_a_sweep_gives_each_row_what_run_gives(cli, tmp_path, grid):
    (tmp_path / "grid.csv").write_text(grid, encoding="utf-8")
    assert cli("sweep", tmp_path / "grid.csv", "--out", tmp_path / "out.csv")[0] == 0
    first, second = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    expected = vaxdash.run(uptake=0.5, rollout_date="2021-02-15", weekly_doses=50000)
    assert list(first)[2:4] == ["weekly_doses", "averted_deaths_pct_median"]
    assert float(first["averted_deaths_pct_lo"]) == pytest.approx(expected.averted_pct().lo)
    assert (second["uptake"], float(second["averted_deaths_hi"])) == ("0.7", 0)


def test_a_bad_row_stops_a_sweep_before_it_touches_the_output(cli, tmp_path):
    (tmp_path / "grid.csv").write_text("uptake\n0.5\n70\n")
    (tmp_path / "out.csv").write_text("earlier")
    code, _, error = cli("sweep", tmp_path / "grid.csv", "--out", tmp_path / "out.csv")
    assert (code, (tmp_path / "out.csv").read_text()) == (2, "earlier")
    assert "row 3, uptake" in error


@pytest.mark.slow
def test_optimize_gives_an_order_that_run_accepts(cli):
    found = json.loads(cli("optimize", "--json")[1])
    assert found["gain_pct"]["median"] > 0.5
    again = vaxdash.run(priority=found["priority"]).averted_pct()
    assert again.to_dict() == found["averted_deaths_pct"]
    assert "The surer order prevents" in cli("optimize")[1]


def test_brief_follows_a_link_with_pinned_plans(cli, tmp_path):
    link = 'https://city.example/vaxdash/compare?plans=[{"name":"Late","uptake":0.4}]'
    assert cli("brief", "--link", link, "--set", "seed=3", "--out", tmp_path / "x.xlsx")[0] == 0
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    about = dict(book["Assumptions"].iter_rows(min_row=3, values_only=True))
    assert about["Link"].startswith("https://city.example/vaxdash/compare?")
    assert "seed 3" in about["Made with"]
    assert book["Outcomes by plan"]["A4"].value == "Late"


def test_a_spreadsheets_error_in_a_grid_is_not_taken_for_a_comment(cli, tmp_path):
    (tmp_path / "grid.csv").write_text("uptake,runs\n# low,\n0.5,2\n#N/A,2\n")
    code, _, error = cli("sweep", tmp_path / "grid.csv", "--out", tmp_path / "out.csv")
    assert code == 2
    assert "row 4" in error


@pytest.mark.slow
def test_the_paper_is_reproduced_and_the_methods_page_is_current(cli, monkeypatch):
    """Every eleventh cell is run again, as all 180 take minutes. Any change would move them all."""
    rows = validation.read_csv("published_rollout.csv")
    monkeypatch.setattr(validation, "read_csv", lambda name: rows[::11])
    found = json.loads(cli("validate", "rollout", "--json")[1])
    recorded = recorded_validation("rollout")
    assert found["cells"] == recorded["cells"][::11], "Run `make validation`"
    table = [check._asdict() for check in validation.table_checks(recorded["cells"], 1.5)]
    assert recorded["checks"] == table + found["checks"][len(table) :]
    assert len(recorded["cells"]) == len(rows) == 180
    assert False not in [check["passed"] for check in recorded["checks"]]


def test_validate_exits_1_on_a_miss(cli, monkeypatch):
    missed = {**recorded_validation("rollout"), "passed": False}
    monkeypatch.setitem(validate.MODELS, "rollout", (lambda *_: missed, lambda _: []))
    code, out, _ = cli("validate", "rollout")
    assert code == 1
    assert "rollout: MISSED" in out


def test_a_saved_fit_works_in_other_commands_and_moves_between_servers(
    cli, service, tmp_path, monkeypatch
):
    found = json.loads(cli("fit", "--until", "2021-01-16", "--backtest", "--save", "--json")[1])
    assert found["coverage_95"] >= 0.9
    assert found["relative_wis"] > 0
    setting = f"--set=region={found['saved_as']}"
    here = json.loads(cli("run", setting, "--json")[1])
    assert here["count_from"] == "2021-01-17"
    cli("regions", "export", found["saved_as"], "--out", tmp_path / "fit.json")
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path / "elsewhere"))
    assert cli("run", setting)[0] == 2
    assert cli("regions", "import", tmp_path / "fit.json")[0] == 0
    assert json.loads(cli("run", setting, "--json")[1]) == here
    assert json.loads(cli("run", f"--set=region={tmp_path}/fit.json", "--json")[1]) == here
