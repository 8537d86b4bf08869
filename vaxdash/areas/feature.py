"""What this feature offers."""

from vaxdash.ui.feature import Feature

FEATURE = Feature()
