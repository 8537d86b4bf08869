"""The recorded validation is what the code gives. If this fails, run `make validation`."""

from functools import partial

import pytest

from model.rollout.running import run_plans
from model.rollout.validation.seasons import validate
from vaxdash.reporting.evidence import recorded_validation


@pytest.mark.slow
def test_the_recorded_checks_and_cells_are_current():
    assert validate(partial(run_plans, threads=2)) == recorded_validation("seasons")
