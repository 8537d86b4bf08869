"""One plan against another, as if neither changed anybody's risk of infection."""

from model.ages import Array
from model.rollout.doses import vaccine
from model.rollout.engines.direct import expected
from model.rollout.results.result import Result


def direct_saved(plan: Result, other: Result, outcome: str = "admissions") -> Array:
    """[run], how much less of an outcome `plan` has at `other`'s risk of infection."""
    effects, risk = vaccine.effects(plan.scenario), other.plan.exposure
    there = expected(plan.scenario, plan.schedule, effects, risk, other.count_from, outcome)
    return (other.replay.with_plan[outcome] - there[outcome]).sum(axis=0)
