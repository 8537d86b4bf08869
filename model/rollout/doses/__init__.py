"""Who has a dose on which day (`scheduling`), and what a dose does (`vaccine`)."""

from model.rollout.doses.scheduling import (
    Schedule,
    coverage,
    living_people,
    schedule,
    willing_people,
    without_plan,
)

__all__ = ["Schedule", "coverage", "living_people", "schedule", "willing_people", "without_plan"]
