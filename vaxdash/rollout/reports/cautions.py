"""What a plan's headline must not be read without, the gravest first."""

from datetime import timedelta

import numpy as np

from model.data import read_toml
from model.dates import day_month
from model.rollout.analyses.comparison import one_dose_efficacies
from model.rollout.doses.vaccine import first_dose_efficacy
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from vaxdash.reporting.estimates import average_text
from vaxdash.rollout.effect import Effect
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.reports.policy import unequal_words
from vaxdash.rollout.words import direction, share_of_runs

# The virus has not taken hold if it infects under this share of people with no vaccine.
NO_EPIDEMIC = 0.02
MANY_RUNS = 0.1
MUCH = 0.25  # of what is prevented


def cautions_for(effect: Effect) -> list[str]:
    result = effect.result
    scenario, place = result.scenario, result.scenario.place
    found = [result.dying_out_note, _no_epidemic(result), too_late(result), _moved_season(result)]
    if scenario.dose_policy == "single_dose" and one_dose_efficacies(scenario):
        found.append(unequal_words(scenario))
    if place.is_seasonal:
        found += [_shortage(result), _already_passed(result)]
        if effect.outcome == "illnesses":
            found += [x for x in place.document.caveats if x.startswith("Illnesses ")]
    return list(filter(None, [*found, _rests_on_spread(effect)]))


def is_moved(scenario: Scenario) -> bool:
    return scenario.reproduction_number != scenario.place.reproduction_number


def _no_epidemic(result: Result) -> str | None:
    place = result.scenario.place
    if place.document.kind == "paper" or place.fitted:  # Their epidemics are under way.
        return None
    infected = result.baseline.weekly("infections").sum(axis=0)
    share = float((infected < NO_EPIDEMIC * place.population).mean())
    if share < MANY_RUNS:
        return None
    return (
        f"The virus never takes hold here in {share_of_runs(share)}, and then there is next to "
        "nothing to prevent. The figures include those."
    )


def too_late(result: Result) -> str | None:
    """Why a pandemic's vaccine does little, when it does."""
    scenario = result.scenario
    if scenario.place.document.kind != "pandemic" or not result.doses_given:
        return None
    days = read_toml("vaccine.toml")["days_to_protection"]
    if has_two_doses(scenario.place) and not first_dose_efficacy(scenario):
        days += scenario.days_between_doses * (scenario.dose_policy != "single_dose")
    day = scenario.rollout_date + timedelta(days)
    infections = result.baseline.weekly("infections")
    before = infections[: sum(week.saturday < day for week in result.weeks)].sum()
    share = before / max(infections.sum(), 1)
    if share < 1 / 3:
        return None
    when = f"anyone is protected, on {day_month(day)}"
    return f"The vaccine is late: {share:.0%} of infections come before {when}."


def _moved_season(result: Result) -> str | None:
    """A season that spreads faster is earlier too, and may be over before the doses."""
    place = result.scenario.place
    if not (place.is_seasonal and is_moved(result.scenario)) or place.fitted:
        return None
    peaks = result.baseline.weekly("infections").argmax(axis=0)
    day = day_month(result.weeks[int(np.median(peaks))].saturday)
    return (
        "This is not a usual season. Changing how fast the virus spreads moves its timing too: "
        f"with no vaccine, infections now peak around {day}."
    )


def _shortage(result: Result) -> str | None:
    if not (short := result.unmet_demand):
        return None
    people = (
        "One person who wants" if short == 1 else f"About {average_text(short)} people who want"
    )
    return f"{people} a dose would go without."


def _already_passed(result: Result) -> str | None:
    scenario = result.scenario
    if not scenario.place.mid_season or result.doses_given or result.unmet_demand:
        return None
    if scenario.uptake < Scenario(region=scenario.place).uptake:
        return "Coverage has passed that level already, so no more doses are given."
    return None


def _rests_on_spread(effect: Effect) -> str | None:
    if direction(effect.prevented(effect.outcome)) <= 0:
        return None
    direct = effect.result.direct_share(effect.outcome)
    if direct is None or 1 - direct < MUCH:
        return None
    part = "Nearly all" if direct < 0.05 else f"About {round(1 - direct, 1):.0%}"
    return (
        f"{part} of the benefit comes from slowing the spread. That is less certain than the "
        "direct protection of those who are vaccinated."
    )
