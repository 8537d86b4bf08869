"""The command that adds a season to the usual curves."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from benchmarks.season_counts import Counts
from model import data as bundled
from model.diseases import editions, read_disease
from scripts.season_profiles import update
from tests.model.fitting.test_season import WAVE


@pytest.fixture
def counts(tmp_path):
    """One invented state, with one season."""
    (tmp_path / "locations.csv").write_text("location,abbreviation,population\n01,AA,1000000\n")
    ends = pd.date_range("2030-08-03", periods=len(WAVE), freq="7D")
    rows = pd.DataFrame({"location": "01", "week_ending": ends, "admissions": WAVE})
    rows.to_csv(tmp_path / "influenza_admissions.csv", index=False)
    return Counts(tmp_path, "influenza")


@pytest.fixture
def data(tmp_path):
    for part in ("seasons", "editions"):
        shutil.copytree(Path(bundled.__file__).parent / part, tmp_path / "data" / part)
    return tmp_path / "data"


def test_the_outgoing_document_is_frozen_whole_and_no_setting_moves(counts, data):
    known, path = editions("influenza"), data / "seasons/influenza.toml"
    before = tomllib.loads(path.read_text())
    assert f"edition {len(known) + 1} " in update(counts, data)
    frozen = (data / f"editions/{len(known)}/influenza.toml").read_text()
    assert read_disease(frozen) == known[-1]
    assert tomllib.loads(frozen)["season"]["usual_admissions"] == before["usual_admissions"]
    after = tomllib.loads(path.read_text())
    assert {key for key in before if before[key] != after[key]} == {"source", "usual_admissions"}
    assert sum(after["usual_admissions"]) == pytest.approx((82 * sum(WAVE) / 10) ** 0.5, rel=0.02)
    assert "nothing was written" in update(counts, data)


def test_an_unreleased_edition_can_be_replaced(counts, data):
    kept = sorted(data.glob("editions/*/*"))
    update(counts, data, same_edition=True)
    assert sorted(data.glob("editions/*/*")) == kept
    assert "1 states" in (data / "seasons/influenza.toml").read_text()
