"""What this feature offers."""

from vaxdash.budget.command import budget
from vaxdash.ui.feature import Feature

FEATURE = Feature(pages=["vaxdash.budget.pages.page:BudgetPage"], commands=[budget])
