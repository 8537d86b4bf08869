"""Each strategy as a plan of the rollout model, for the same region."""

import numpy as np

from model.agents.findings import BASELINE, Findings
from model.agents.study import Study
from model.rollout.results.result import Result
from model.rollout.running import Runner

# Each outcome's name in the rollout model.
THEIRS = {"infected": "infections", "admitted": "admissions", "deaths": "deaths"}
# Shares averted can be compared only if the two epidemics are this near in size.
BASELINE_TOLERANCE = 0.25


def rollout_results(study: Study, run: Runner) -> dict[str, Result]:
    """The rollout model has no jobs, so the orders keep only their ages."""
    scenario = study.scenario
    oldest_first = [group.band_name for group in scenario.place.groups[::-2]]
    orders = {"cdc": "age_65_plus", "age": oldest_first, "random": "none"}
    plans = [scenario.replace(priority=orders[x]) if x in orders else scenario for x in study.plans]
    return dict(zip(study.plans, run(plans, count_from=study.count_from), strict=True))


def baselines(found: Findings, outcome: str) -> tuple[float, float]:
    """The median with no vaccine in this model, and in the rollout model."""
    study = found.study
    ours = found.total(BASELINE, outcome, study.count_from)
    return float(np.median(ours)), float(np.median(study.baseline.total(THEIRS[outcome])))


def baselines_agree(found: Findings, outcome: str) -> bool:
    ours, theirs = baselines(found, outcome)
    return abs(ours - theirs) <= BASELINE_TOLERANCE * theirs
