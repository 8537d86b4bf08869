"""What this feature offers."""

from vaxdash.areas.command import areas
from vaxdash.ui.feature import Feature

FEATURE = Feature(pages=["vaxdash.areas.pages.page:AreasPage"], commands=[areas])
