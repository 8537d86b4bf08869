"""What must be said wherever a single dose is set against two."""

from model.rollout.analyses.comparison import Difference, one_dose_efficacies, policy_gap
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner
from vaxdash.rollout.judging import compared_by, comparing
from vaxdash.rollout.words import Measure

PAPERS_CAUTION = "The paper cautions that single-dose efficacy needs trials to establish it."


def premise(first: float, single: float) -> str:
    return f"A single dose is assumed {single:.0%} effective, but the first of two {first:.0%}."


def _caution(scenario: Scenario) -> list[str]:
    return [PAPERS_CAUTION] if scenario.place.document.kind == "paper" else []


def unequal_words(scenario: Scenario) -> str:
    """The premise alone, which needs no runs."""
    efficacies = one_dose_efficacies(scenario)
    return " ".join([premise(*efficacies), *_caution(scenario)]) if efficacies else ""


def _effect(found: Difference, measure: Measure) -> str:
    if not measure.direction(found):
        return f"makes no clear difference to {measure.plural}"
    if measure.direction(found) > 0:
        return f"prevents {measure.gap(found, 'more', than='two')}"
    return f"prevents {measure.gap(found, 'fewer', than='two')}"


def policy_words(scenario: Scenario, run: Runner, measure: Measure) -> list[str]:
    """Whether one injection has two efficacies, and the difference that is left if it has one."""
    measure = compared_by(scenario, measure.outcome, measure.units)
    if (gap := policy_gap(scenario, comparing(scenario, run), measure.outcome)) is None:
        return _caution(scenario)
    as_set = "no clear difference"
    if side := measure.direction(gap.as_set):
        size = measure.size(gap.as_set)
        as_set = f"{size} {'more' if side > 0 else 'fewer'}"
    left = (
        f"With both at {gap.first_dose:.0%}, a single dose {_effect(gap.when_equal, measure)} "
        f"(as assumed, {as_set})."
    )
    return [" ".join([premise(gap.first_dose, gap.single_dose), left, *_caution(scenario)])]
