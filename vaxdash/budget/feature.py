"""What this feature offers."""

from functools import partial

from model.budget.validation import validate
from model.rollout.running import run_plans
from vaxdash.budget.command import budget
from vaxdash.budget.reports.methods import section
from vaxdash.ui.feature import Feature, Validator

FEATURE = Feature(
    pages=["vaxdash.budget.pages.page:BudgetPage"],
    commands=[budget],
    methods=[section],
    validators={
        "budget": Validator(
            lambda threads, progress: validate(partial(run_plans, threads=threads), progress),
            lambda found: [],
        )
    },
)
