"""What the reports for a season and for a scarce vaccine share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from model.rollout import MODEL_VERSION
from vaxdash.budget.view import BudgetView
from vaxdash.reporting.report import Report
from vaxdash.reporting.setting import Setting
from vaxdash.reporting.tables import Table
from vaxdash.version import __version__


@dataclass(frozen=True, kw_only=True)
class BudgetReport(Report):
    """Each of these is also among `tables` or `charts`, so that every file has it."""

    schedule: Table
    prices: Table
    keep: bool = False  # for September
    steps: Sequence[str] = ()
    effect: str = ""
    changes: Sequence[str] = ()  # what would change the choice
    alone: Table | None = None
    mine: Table | None = None
    case: str = ""
    case_by_age: Table | None = None
    extra_doses: Sequence[dict[str, Any]] = ()


def common(view: BudgetView, settings: Sequence[tuple[str, str]]) -> dict[str, Any]:
    scenario, setting = view.question.scenario, Setting.of(view.region)
    return {
        "title": "Budget",
        "place": view.region.name,
        "setting": setting,
        "link": view.values(),
        "assumptions": Table("Assumptions", ["Setting", "Value"], [*setting.rows, *settings]),
        "stamp": f"vaxdash {__version__}, model {MODEL_VERSION}, region revision "
        f"{view.region.revision}, {scenario.runs:,} runs, seed {scenario.seed}",
    }
