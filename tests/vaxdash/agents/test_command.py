import json

import openpyxl
import pytest
from distributed import LocalCluster

from model.agents import validation
from vaxdash.reporting.evidence import recorded_validation

SMALL = ("agents", "--agents", 5000, "--replicates", 2)


def document(cli, *arguments):
    code, output, error = cli(*arguments, "--json")
    assert (code, error) == (0, "")
    return json.loads(output)


def test_the_json_has_its_promised_keys_and_its_study_reproduces_it(cli, tmp_path):
    found = document(cli, *SMALL, "--set", "winter=paper")
    assert list(found["strategies"]) == ["none", "cdc", "age", "random"]
    for arm in found["strategies"].values():
        totals = [arm[key] for key in ("infected", "reported", "admitted", "deaths")]
        assert all(each["lo"] <= each["median"] <= each["hi"] for each in totals)
        medians = [each["median"] for each in totals]
        assert medians == sorted(medians, reverse=True)
    assert 0.41 * 2_800_000 < found["strategies"]["none"]["infected"]["hi"] < 2_800_000
    assert found.pop("agent_days_per_second") > 0
    (tmp_path / "study.json").write_text(json.dumps(found["study"]))
    assert found.items() < document(cli, "agents", tmp_path / "study.json").items()


def test_a_saved_region_is_set_beside_the_plan_that_run_gives(cli, service, town, tmp_path):
    region = service.store.save_region(town)
    found = document(cli, *SMALL, f"--set=region={region.id}", "--set=uptake=0.5")
    for plan in found["rollout"].values():
        assert (plan["scenario"]["region"], plan["scenario"]["uptake"]) == (region.id, 0.5)
        (tmp_path / "plan.json").write_text(json.dumps(plan["scenario"]))
        ran = document(cli, "run", tmp_path / "plan.json")
        assert ran["averted"]["deaths_pct"] == plan["averted_deaths_pct"]


def test_a_cluster_gives_the_local_answers(cli):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    local |= {"processes": False, "protocol": "tcp"}  # Work is still pickled and sent.
    command = (*SMALL, "--set=region=austin-2020")
    with LocalCluster(n_workers=1, threads_per_worker=2, **local) as workers:
        spread = json.loads(cli(*command, "--scheduler", workers.scheduler_address, "--json")[1])
    assert spread["strategies"] == document(cli, *command)["strategies"]


def test_the_workbook_holds_the_papers_figures_as_printed_and_the_observed_counts(cli, tmp_path):
    code, output, _ = cli(*SMALL, "--out", tmp_path / "brief.xlsx")
    assert code == 0
    assert "MISSED" in output
    assert "without its rule that exposure accumulates" in " ".join(output.split())
    assert "Fewer than 6 simulations" in output
    book = openpyxl.load_workbook(tmp_path / "brief.xlsx")
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {"659,000 (567,000–752,000)", 549_405, 6424} <= cells


@pytest.mark.slow
@pytest.mark.parametrize(
    "setting",
    [
        *("uptake=0", "replicates=1", "scale=per_100k", "rollout_date=2021-06-30"),
        *("region=austin-2020 weekly_doses=0", "region=austin-2020 reproduction_number=0"),
        *(
            "region=austin-2020 reproduction_number=10",
            "region=austin-2020 rollout_date=2021-09-17",
        ),
    ],
)
def test_settings_at_their_limits_give_a_whole_report(cli, tmp_path, setting):
    settings = [f"--set={each}" for each in ("agents=5000", "replicates=2", *setting.split())]
    code, output, _ = cli("agents", *settings, "--out", tmp_path / "brief.html")
    assert code == 0
    assert "COVID-19 as in 2020" in output.split("Starting ")[0]
    assert not {"nan", "inf", "none"} & set(output.lower().replace("(", " ").split())
    assert ("no doses are given" in output) == setting.endswith(("uptake=0", "doses=0"))


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (("--agents", "many"), "agents"),
        (("--replicates", 0), "replicates"),
        (("--set", "wintr=paper"), "wintr"),
        (("--set", "region=nowhere"), "region"),
        (("--out", "brief.pdf"), "--out"),
    ],
)
def test_bad_input_exits_2_and_names_the_field(cli, service, arguments, field):
    code, output, error = cli("agents", *arguments)
    assert (code, output) == (2, "")
    assert error.startswith(f"{field}: ")


@pytest.mark.parametrize("passed", [True, False])
def test_validate_shows_the_papers_table_and_exits_by_its_checks(cli, monkeypatch, passed):
    recorded = recorded_validation("agents") | {"passed": passed}
    monkeypatch.setattr(validation, "validate", lambda run, progress: recorded)
    code, output, _ = cli("validate", "agents")
    assert code == (0 if passed else 1)
    assert output.count("1,710,000 (1,660,000–1,760,000)") == 3
    missed = sum(not cell["inside"] for cell in recorded["cells"])
    assert output.count("MISSED, ") == missed
