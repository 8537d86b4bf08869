"""The paper's sensitivity analyses, applied to any scenario, and their like for other diseases."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any, NamedTuple

from model.dates import month_later
from model.region import Region
from model.rollout.inputs.priority import presets
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.values import Efficacy, most_likely
from model.rollout.results.result import Result
from model.rollout.running import Runner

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
    applies: Callable[[Region], bool] = lambda region: True


def _is_papers(scenario: Scenario) -> bool:
    return scenario.place.document.kind == "paper"


def _transmission(scenario: Scenario) -> Cases:
    level = dict.fromkeys(
        ("final_reproduction_number", "final_reproduction_date", "reproduction_number_range")
    )
    if not _is_papers(scenario):
        # A season's size is very steep in its transmission.
        step = 0.05 if scenario.place.is_seasonal else 0.1
        number, ends = scenario.reproduction_number, scenario.reproduction_number_range

        def moved(factor: float) -> dict[str, Any]:
            if ends:
                return {"reproduction_number_range": [round(x * factor, 6) for x in ends]}
            return {"reproduction_number": round(number * factor, 6)}

        lower, higher = f"R {step:.0%} lower", f"R {step:.0%} higher"
        return {lower: moved(1 - step), "As set": {}, higher: moved(1 + step)}
    cases: Cases = {f"R = {r}": {**level, "reproduction_number": r} for r in (1.05, 1.2, 1.5)}
    cases["R rising, 1.2 to 1.8"] = {
        **cases["R = 1.2"],
        "final_reproduction_number": 1.8,
        "final_reproduction_date": scenario.place.start_date + timedelta(RISING_OVER_DAYS),
    }
    return cases


def _infections(scenario: Scenario) -> Cases:
    twice = {"initial_infections_scale": 2 * scenario.initial_infections_scale}
    if not _is_papers(scenario):  # Their epidemics start from imports as much as from these.
        twice["weekly_imports"] = 2 * scenario.weekly_imports
    return {"As set": {}, "Twice the infections": twice}


def _immunity(scenario: Scenario) -> Cases:
    def scaled(factor: float) -> dict[str, Any]:
        return {"initial_immunity_scale": factor * scenario.initial_immunity_scale}

    if _is_papers(scenario):
        return {"As set": {}, "Twice the immunity": scaled(2)}
    return {"A tenth less immunity": scaled(0.9), "As set": {}, "A tenth more": scaled(1.1)}


def _halved(efficacy: Efficacy) -> Any:
    return [x / 2 for x in efficacy] if isinstance(efficacy, tuple) else efficacy / 2


def _efficacy(scenario: Scenario) -> Cases:
    keys = ["efficacy", "efficacy_against_transmission", "efficacy_against_admission"]
    if scenario.place.document.vaccine.doses == 2:
        keys += ["single_dose_efficacy", "first_dose_efficacy"]
    halved = {key: _halved(x) for key in keys if (x := getattr(scenario, key)) is not None}
    cases = {"As set": {}, "All efficacies halved": halved}
    if not _is_papers(scenario):
        cases["No effect on infection"] = {"protection": "symptoms"}
    return cases


def _single_dose(scenario: Scenario) -> Cases:
    two = "two_dose" if scenario.dose_policy == "single_dose" else scenario.dose_policy
    levels: list[Efficacy] = list(SINGLE_DOSE_EFFICACIES)
    if not _is_papers(scenario):
        levels = [round(part * most_likely(scenario.efficacy), 3) for part in (0.25, 0.5, 0.75)]
    return {"Two doses": {"dose_policy": two}} | {
        f"Single dose, {most_likely(x):.1%}": {
            "dose_policy": "single_dose",
            "single_dose_efficacy": x,
        }
        for x in levels
    }


ANALYSES = {
    "transmission": Analysis("Transmission", _transmission),
    "infections": Analysis("Starting infections", _infections),
    "immunity": Analysis(
        "Starting immunity", _immunity, lambda region: region.document.kind != "pandemic"
    ),
    "efficacy": Analysis("Efficacy", _efficacy),
    "single_dose": Analysis(
        "Single-dose efficacy", _single_dose, lambda region: region.document.vaccine.doses == 2
    ),
}


def analyses_for(region: Region) -> list[str]:
    return [key for key, analysis in ANALYSES.items() if analysis.applies(region)]


def priorities_by_date(scenario: Scenario, run: Runner) -> list[Result]:
    """One case as the paper tabulates it: each preset, on the rollout date and a month later."""
    dates = (scenario.rollout_date, month_later(scenario.rollout_date))
    return run(
        [
            scenario.replace(priority=priority, rollout_date=day)
            for priority in presets(scenario.place)
            for day in dates
            if day <= scenario.end_date
        ]
    )
