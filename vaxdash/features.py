"""Every feature, in the order of the top bar."""

from pkgutil import resolve_name

from vaxdash.ui.feature import Feature

NAMES = ("week", "rollout", "budget", "areas", "targeting", "profile", "agents", "city")
FEATURES: list[Feature] = [resolve_name(f"vaxdash.{name}.feature:FEATURE") for name in NAMES]
