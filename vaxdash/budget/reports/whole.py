"""The report, and the JSON, for whichever kind of vaccine a region has."""

from collections.abc import Iterator
from typing import Any

from model.budget.answer import Answer
from model.budget.needs import Needs
from vaxdash.budget.reports.base import BudgetReport
from vaxdash.budget.reports.scarce import scarce_stages
from vaxdash.budget.reports.season import season_stages
from vaxdash.budget.view import BudgetView


def stages(view: BudgetView, answer: Answer | Needs) -> Iterator[BudgetReport]:
    if isinstance(answer, Needs):
        return scarce_stages(view, answer)
    return season_stages(view, answer)


def budget_report(view: BudgetView) -> BudgetReport:
    return list(stages(view, view.answer()))[-1]


def budget_document(view: BudgetView) -> dict[str, Any]:
    """What `vaxdash budget --json`, Python and the HTTP API give."""
    answer = view.answer()
    *_, report = stages(view, answer)
    return {
        "headline": report.headline,
        "steps": list(report.steps),
        "what_would_change_it": list(report.changes),
        "notes": [*view.notices, *report.warnings],
        **answer.to_dict(),
    }
