"""What a reader must know to take a result the right way."""

import numpy as np

from model.dates import full_date
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.paired import Paired

# Dying out drives a result once this share of what is averted comes after it.
DRIVING_SHARE = 0.2


def notes(result: Paired) -> list[str]:
    found = (dying_out(result), _earlier_doses(result), _unmet(result))
    return [*_ratios(result), *filter(None, found), *_unused(result.scenario)]


def _ratios(result: Paired) -> list[str]:
    found, runs = [], result.scenario.runs
    empty = int((result.baseline.total("deaths") == 0).sum())
    if result.few("deaths") and result.averted_pct():
        found.append(
            f"Deaths are few, so the share averted is of all {runs} runs' deaths together. Its "
            "range is that of the average, and one epidemic can differ far more."
        )
    elif empty:
        fate = "leaves them out" if result.averted_pct() else "is not defined"
        found.append(
            f"{empty} of {runs} runs have no deaths even without a vaccine, so "
            f"the share of deaths averted {fate}."
        )
    if result.doses_per_death_averted() is None:
        found.append(
            "Doses per death averted is not defined, because deaths averted could be zero."
        )
    return found


def dying_out(result: Paired) -> str | None:
    if result.scenario.weekly_imports or not result.died_out:
        return None
    # Weeks from which a run has no more infections, as [week, run].
    over = result.plan.weekly("infections")[::-1].cumsum(axis=0)[::-1] == 0
    afterwards = (result.baseline.weekly("infections") * over).sum(dtype=np.int64)
    averted = result.mean_averted("infections") * result.scenario.runs
    if averted <= 0 or afterwards < DRIVING_SHARE * averted:
        return None
    return (
        f"The virus dies out for good in {result.died_out:.0%} of runs with this plan, and much of "
        "what is averted comes after that. A real place is infected again from outside: set "
        "“Infections from outside” above zero."
    )


def _earlier_doses(result: Paired) -> str | None:
    scenario, region = result.scenario, result.scenario.place
    if scenario.undoes_earlier_doses and region.starts_vaccinated:
        return (
            f"“No vaccine” means that nobody is protected from {full_date(region.start_date)} on. "
            "What doses averted before then is not counted."
        )
    if region.mid_season and result.earlier_doses and not scenario.undoes_earlier_doses:
        return (
            f"This is only what the doses still to come add. The {result.earlier_doses:,} people "
            f"vaccinated before {full_date(region.decision_date)} are in the baseline too; for the "
            "whole campaign, set compare_with to no_vaccine."
        )
    return None


def still_waiting(people: int) -> str:
    if people == 1:
        return "1 person who wants a dose has had none"
    return f"{people:,} people who want a dose have had none"


def _unmet(result: Paired) -> str | None:
    if not result.scenario.place.is_seasonal or not result.unmet_demand:
        return None
    return f"{still_waiting(result.unmet_demand)} by the last day."


def _unused(scenario: Scenario) -> list[str]:
    """Settings that look as though they should matter, and do not."""
    first, last = scenario.place.start_date, scenario.end_date
    found = [
        f"The distancing from {full_date(period.start)} to {full_date(period.end)} has no effect: "
        f"only {full_date(first)} to {full_date(last)} is simulated."
        for period in scenario.distancing or ()
        if period.end < first or period.start > last
    ]
    vaccine = scenario.place.document.vaccine
    others = (scenario.first_dose_efficacy, scenario.single_dose_efficacy)
    if vaccine.doses == 1 and others != (None, vaccine.efficacy):
        found.append(
            "This vaccine is one dose, so efficacy is its efficacy: first_dose_efficacy and "
            "single_dose_efficacy have no effect."
        )
    return found
