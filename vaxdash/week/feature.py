"""What this feature offers."""

from vaxdash.ui.feature import Feature
from vaxdash.week.command import week

FEATURE = Feature(pages=["vaxdash.week.page:WeekPage"], commands=[week])
