"""What this feature offers."""

from model.areas.validation import validate
from vaxdash.areas.command import areas
from vaxdash.areas.reports.methods import scores_table, section
from vaxdash.ui.feature import Feature, Validator

FEATURE = Feature(
    pages=["vaxdash.areas.pages.page:AreasPage"],
    commands=[areas],
    methods=[section],
    validators={"areas": Validator(lambda _, told: validate(told), lambda x: [scores_table(x)])},
)
