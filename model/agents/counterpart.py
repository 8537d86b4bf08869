"""Each strategy as a plan of the rollout model, for the same region."""

from model.agents.findings import PLANS
from model.agents.study import Study
from model.rollout.engine import Runner
from model.rollout.outcomes import Result


def rollout_results(study: Study, run: Runner) -> dict[str, Result]:
    """The rollout model has no jobs, so the orders keep only their ages."""
    scenario = study.scenario
    oldest_first = [group.band_name for group in scenario.place.groups[::-2]]
    orders = {"cdc": "age_65_plus", "age": oldest_first, "random": "none"}
    plans = [scenario.replace(priority=orders[name]) for name in PLANS]
    return dict(zip(PLANS, run(plans, count_from=study.count_from), strict=True))
