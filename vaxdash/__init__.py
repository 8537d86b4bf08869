"""Decide how to roll out a scarce vaccine. The names in `__all__` are the public Python API."""

import vaxdash._shadowing  # noqa: F401

# isort: split
from model.errors import InputError
from model.rollout.analyses.comparison import difference
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.summary import Interval
from vaxdash.api import (
    backtest,
    compare,
    fit,
    fitted_region,
    load_region,
    load_scenario,
    new_region,
    optimize,
    outlook,
    plan_budget,
    rank_areas,
    refresh_region,
    run,
    sweep,
)
from vaxdash.version import __version__

__all__ = [
    "InputError",
    "Interval",
    "Result",
    "Scenario",
    "__version__",
    "backtest",
    "compare",
    "difference",
    "fit",
    "fitted_region",
    "load_region",
    "load_scenario",
    "new_region",
    "optimize",
    "outlook",
    "plan_budget",
    "rank_areas",
    "refresh_region",
    "run",
    "sweep",
]
