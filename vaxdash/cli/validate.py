"""`vaxdash validate`."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import typer

from model.errors import InputError, quoted
from model.profile import validation as profile_validation
from model.rollout import validation
from model.rollout.engine import run_plans
from model.targeting import validation as targeting
from vaxdash.cli.agents import validate_agents
from vaxdash.cli.common import Json, print_json, progress_bar, show
from vaxdash.reports.agents.tables import validation_tables as agents_tables
from vaxdash.reports.methods import cells_table, checks_table
from vaxdash.reports.profile.methods import marked_table
from vaxdash.reports.targeting.validation import results_table
from vaxdash.settings import read_settings
from vaxdash.tables import Table

Validation = dict[str, Any]


def _rollout(threads: int, progress: Callable[[float], None]) -> Validation:
    return validation.validate(partial(run_plans, threads=threads), progress)  # never from a cache


# For each model: how to validate it, and the tables that show every published figure.
MODELS: dict[
    str,
    tuple[
        Callable[[int, Callable[[float], None]], Validation], Callable[[Validation], list[Table]]
    ],
] = {
    "rollout": (_rollout, lambda found: [cells_table(found)]),
    "profile": (lambda *_: profile_validation.validate(), lambda found: [marked_table(found)]),
    "targeting": (lambda *_: targeting.validate(), lambda found: [results_table(found)]),
    "agents": (validate_agents, agents_tables),
}


def validate(
    model: Annotated[
        str | None, typer.Argument(help=f"One of {', '.join(MODELS)}. All, if left out.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Set each published figure beside ours. Exits 1 on a miss."""
    if model is not None and model not in MODELS:
        known = ", ".join(MODELS)
        raise InputError({"MODEL": f"{quoted(model)} is not a model. Give one of {known}."})
    found = {}
    for name in [model] if model else MODELS:
        check, tables = MODELS[name]
        with progress_bar(f"Validating {name}") as progress:
            found[name] = check(read_settings().threads, progress)
        if not as_json:
            verdict = "every required check is met" if found[name]["passed"] else "MISSED"
            show(*tables(found[name]), checks_table(found[name]), f"{name}: {verdict}")
    passed = all(each["passed"] for each in found.values())
    if as_json:
        print_json(found[model] if model else {"passed": passed, "models": found})
    raise typer.Exit(0 if passed else 1)
