"""The report of each tab of Compare plans, but for the best order, which needs a search."""

from collections.abc import Callable

from model.rollout.running import Runner
from vaxdash.reporting.report import Stages
from vaxdash.rollout.reports.levers import levers_stages
from vaxdash.rollout.reports.paper import paper_stages
from vaxdash.rollout.reports.plans import plans_report
from vaxdash.rollout.reports.sensitivity import sensitivity_stages
from vaxdash.rollout.reports.single_dose import single_dose_stages
from vaxdash.rollout.view import View


def _plans(view: View, run: Runner) -> Stages:
    """In one stage, as a move changes only one of its plans."""
    yield plans_report(view, run)


STAGES: dict[str, Callable[[View, Runner], Stages]] = {
    "plans": _plans,
    "levers": levers_stages,
    "doses": single_dose_stages,
    "paper": paper_stages,
    "sensitivity": sensitivity_stages,
}
