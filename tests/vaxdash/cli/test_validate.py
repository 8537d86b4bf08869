"""Telling a known miss from a new one."""

import json
from copy import deepcopy

import pytest

from vaxdash.cli import validate
from vaxdash.reporting import evidence
from vaxdash.reporting.evidence import checks_table, misses, recorded_validation

EXPLAINED = '[[miss]]\ncheck = "Peak"\nours = "12"\nwhy = "Our seasons are flatter."\n'


def check(name, ours, passed):
    return {"name": name, "published": "20", "ours": ours, "required": "15", "passed": passed}


@pytest.fixture
def validating(cli, monkeypatch, tmp_path):
    """Runs the command on one invented model, which has explained one miss."""
    (tmp_path / "toy/recorded").mkdir(parents=True)
    monkeypatch.setattr(evidence, "_FEATURES", tmp_path)

    def run(checks, *flags, explained=EXPLAINED, passed=None):
        (tmp_path / "toy/recorded/toy.toml").write_text(explained)
        passed = False not in [x["passed"] for x in checks] if passed is None else passed
        found = {"model": "toy", "passed": passed, "checks": checks}
        monkeypatch.setattr(validate, "MODELS", {"toy": (lambda *_: deepcopy(found), lambda _: [])})
        return cli("validate", *flags)[:2]

    return run


@pytest.mark.parametrize(
    ("checks", "codes", "words"),
    [
        ([check("Peak", "12", False)], (1, 0), "Known miss: Peak. Our seasons are flatter."),
        ([check("Peak", "11", False)], (1, 1), "NEW MISS: Peak."),
        ([check("Peak", "12", False), check("Size", "12", False)], (1, 1), "1 known and 1 new"),
        ([check("Peak", "19", True), check("Size", "3", None)], (0, 0), "out of date for: Peak"),
    ],
)
def test_the_flag_passes_only_a_miss_that_is_as_it_was_explained(validating, checks, codes, words):
    plain, allowing = validating(checks), validating(checks, "--allow-known")
    assert (plain[0], allowing[0]) == codes
    assert words in plain[1]
    assert validating(checks, "toy", "--allow-known", "--json")[0] == codes[1]


def test_a_miss_with_no_reason_or_no_check_is_new(validating):
    unexplained = EXPLAINED.replace("Our seasons are flatter.", " ")
    assert validating([check("Peak", "12", False)], "--allow-known", explained=unexplained)[0] == 1
    assert validating([], "--allow-known", passed=False)[0] == 1


def test_the_json_still_says_that_a_known_miss_is_a_miss(validating):
    checks = [check("Peak", "12", False)]
    plain = json.loads(validating(checks, "toy", "--json")[1])
    allowing = json.loads(validating(checks, "toy", "--json", "--allow-known")[1])
    known = {"known": {"Peak": "Our seasons are flatter."}, "new": [], "outdated": []}
    assert plain == {"model": "toy", "passed": False, "checks": checks}
    assert allowing == plain | {"misses": known}
    assert checks_table(plain).note == "Missed: “Peak”. Our seasons are flatter."


@pytest.mark.parametrize("model", validate.MODELS)
def test_every_recorded_miss_is_explained_and_no_other(model):
    recorded = recorded_validation(model)
    found = misses(recorded)
    assert recorded["model"] == model
    assert (found.new, found.outdated) == ([], []), f"Bring recorded/{model}.toml up to date"
