"""From a fit to a region that plans can start from."""

from datetime import timedelta
from statistics import median

from model.dates import full_date
from model.errors import InputError
from model.fitting.caveats import FAILED_BELOW, POOR_FIT
from model.fitting.results import Fit, basis_of
from model.region import Region, apportion_each
from model.rollout.epidemic.transmission import starting_numbers
from model.rollout.inputs.scenario import Scenario
from model.summary import Interval

LEAST_HORIZON_DAYS = 182
LEAST_SEASON_DAYS = 28
_ESTIMATED = "The fitted admissions are"


def fitted_region(region: Region, fit: Fit) -> Region:
    """The region from the day after the fit, whose runs start from the fitted states.

    It keeps its id and revision, for the caller to set. It keeps its last day too, unless that
    leaves under half a year (or under its own length, if shorter), or under four weeks of a season.
    """
    if fit.basis != basis_of(region):
        raise InputError({"region": "This fit was made with other inputs. Fit the region again."})
    start = fit.last_date + timedelta(1)
    least = min(region.end_date - region.start_date, timedelta(LEAST_HORIZON_DAYS - 1))
    if region.is_seasonal:
        least = timedelta(LEAST_SEASON_DAYS - 1)
    fitted = region.replace(
        start_date=start,
        end_date=max(region.end_date, start + least),
        decision_date=max(region.decision_date, start),
        transmission_rate=None,
        reproduction_number=round(median(fit.states.reproduction_numbers), 2),
        # The fitted level already holds whatever schools and holidays were doing.
        calendar={},
        observed=region.observed | {"admissions": fit.observed},
        vaccinated=fit.vaccinated,
        deliveries=[row for row in region.deliveries if row.date >= start],
        doses_given=[row for row in region.doses_given if row.date >= start],
        fitted=fit.states,
        assumed=_assumed(region, fit),
    )
    table = apportion_each(
        region.first_day_table().sum(axis=1), fitted.fitted_people().sum(axis=(0, 2))
    )
    return fitted.replace(
        first_day={"high_risk": table[::2].tolist(), "low_risk": table[1::2].tolist()}
    )


def _assumed(region: Region, fit: Fit) -> tuple[str, ...]:
    """A fit ends the assumption that no local counts are used, and an estimate brings its own."""
    ended = ("No local counts", _ESTIMATED, POOR_FIT)
    kept = [x for x in region.assumed if not x.startswith(ended)]
    estimate = fit.observed.estimate
    if estimate and not any("estimated" in sentence for sentence in kept):
        kept.append(f"{_ESTIMATED} {estimate.words}, not counted here.")
    if region.is_seasonal and fit.coverage_95 < FAILED_BELOW:
        kept += [note for note in fit.notes if note.startswith(POOR_FIT)]
    return tuple(kept)


def has_failed_fit(region: Region) -> bool:
    return any(sentence.startswith(POOR_FIT) for sentence in region.assumed)


def transmission_assumption(scenario: Scenario) -> str:
    """One sentence on what any scenario assumes about transmission from its first day on."""
    region, number = scenario.place, scenario.reproduction_number
    if region.is_seasonal and not region.fitted:
        return _any_season(scenario)
    if scenario.reproduction_number_range:
        level = "{:g} to {:g}".format(*scenario.reproduction_number_range)
        level += ", in place of the fitted one" if region.fitted else ""
    elif region.fitted:
        spread = Interval.of(starting_numbers(scenario))
        origin = f"moved from the fitted {region.reproduction_number:.2f}"
        origin = "as fitted" if number == region.reproduction_number else origin
        level = f"{number:.2f} (95% interval {spread.lo:.2f} to {spread.hi:.2f}), {origin}"
    else:
        level = f"{number:g}"
    course = "follows each run's own season" if region.is_seasonal else "stays level"
    if scenario.final_reproduction_date and scenario.final_reproduction_number is not None:
        course = (
            f"moves steadily until {full_date(scenario.final_reproduction_date)}, to what would "
            f"give {scenario.final_reproduction_number:g} with the first day's immunity"
        ) + (", on top of each run's own season" if region.is_seasonal else "")
    changes = ["immunity"]
    if region.calendar.holidays or region.calendar.school_breaks:
        changes.append("days off school or work")
    if scenario.distancing:
        changes.append("the distancing periods")
    others = " and ".join(filter(None, (", ".join(changes[:-1]), changes[-1])))
    return (
        f"On {full_date(region.start_date)} the reproduction number is {level}; transmission per "
        f"contact then {course}, and nothing else changes the spread but {others}."
    )


def _any_season(scenario: Scenario) -> str:
    changes = []
    if scenario.reproduction_number_range:
        changes.append("the range of reproduction numbers")
    elif (moved := scenario.reproduction_number / scenario.place.reproduction_number) != 1:
        changes.append(f"{moved - 1:+.0%} throughout")
    if scenario.final_reproduction_number is not None:
        changes.append("the final reproduction number")
    if scenario.distancing:
        changes.append("the distancing periods")
    changed = f" It is then changed by {' and by '.join(changes)}." if changes else ""
    return (
        "Each run draws its own season, so that transmission follows the usual course of the year "
        f"and strays from it as much as past seasons have.{changed}"
    )
