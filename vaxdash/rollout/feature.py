"""What this feature offers."""

from functools import partial

from model.places import example_ids
from model.region import BUNDLED
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from model.rollout.validation import seasons
from model.rollout.validation.paper import validate
from vaxdash.rollout.commands.run import optimize, run
from vaxdash.rollout.commands.sweep import sweep
from vaxdash.rollout.reports.methods import cells_table, pandemic_table
from vaxdash.ui.feature import Feature, Validator


def _warm_up() -> None:
    for region in (BUNDLED[0], example_ids()[0]):
        run_plans([Scenario(region=region, runs=1)])[0].direct()


FEATURE = Feature(
    pages=["vaxdash.rollout.pages.plan:PlanPage", "vaxdash.rollout.pages.compare:ComparePage"],
    commands=[run, sweep, optimize],
    validators={
        "rollout": Validator(  # never from a cache
            lambda threads, progress: validate(partial(run_plans, threads=threads), progress),
            lambda found: [cells_table(found)],
        ),
        "seasons": Validator(
            lambda threads, progress: seasons.validate(
                partial(run_plans, threads=threads), progress
            ),
            lambda found: [pandemic_table(found)],
        ),
    },
    warm_up=_warm_up,
)
