"""The paper's sensitivity analyses, applied to any scenario."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any, NamedTuple

from model.rollout.scenario import Scenario
from model.rollout.values import Efficacy

Cases = dict[str, dict[str, Any]]  # label -> changes to the scenario

RISING_OVER_DAYS = 174  # the paper's 8 November to 1 May
SINGLE_DOSE_EFFICACIES = (
    (0.295, 0.524, 0.684),
    (0.465, 0.685, 0.815),
    (0.756, 0.82, 0.869),
    (0.69, 0.926, 0.983),
)


class Analysis(NamedTuple):
    label: str
    cases: Callable[[Scenario], Cases]


def _transmission(scenario: Scenario) -> Cases:
    level = dict.fromkeys(
        ("final_reproduction_number", "final_reproduction_date", "reproduction_number_range")
    )
    cases: Cases = {f"R = {r}": {**level, "reproduction_number": r} for r in (1.05, 1.2, 1.5)}
    cases["R rising, 1.2 to 1.8"] = {
        **cases["R = 1.2"],
        "final_reproduction_number": 1.8,
        "final_reproduction_date": scenario.place.start_date + timedelta(RISING_OVER_DAYS),
    }
    return cases


def _doubling(key: str, what: str) -> Callable[[Scenario], Cases]:
    return lambda scenario: {"As set": {}, f"Twice the {what}": {key: 2 * getattr(scenario, key)}}


def _halved(efficacy: Efficacy) -> Any:
    return [x / 2 for x in efficacy] if isinstance(efficacy, tuple) else efficacy / 2


def _efficacy(scenario: Scenario) -> Cases:
    keys = (
        *("efficacy", "single_dose_efficacy"),
        *("efficacy_against_transmission", "efficacy_against_admission"),
    )
    halved = {key: _halved(getattr(scenario, key)) for key in keys}
    return {"As set": {}, "All efficacies halved": halved}


def _single_dose(scenario: Scenario) -> Cases:
    two = "two_dose" if scenario.dose_policy == "single_dose" else scenario.dose_policy
    return {"Two doses": {"dose_policy": two}} | {
        f"Single dose, {x[1]:.1%}": {"dose_policy": "single_dose", "single_dose_efficacy": x}
        for x in SINGLE_DOSE_EFFICACIES
    }


ANALYSES = {
    "transmission": Analysis("Transmission", _transmission),
    "infections": Analysis(
        "Starting infections", _doubling("initial_infections_scale", "infections")
    ),
    "immunity": Analysis("Starting immunity", _doubling("initial_immunity_scale", "immunity")),
    "efficacy": Analysis("Efficacy", _efficacy),
    "single_dose": Analysis("Single-dose efficacy", _single_dose),
}
