"""A region's default plan, from which everything said of the weeks ahead comes."""

from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from model.ages import Array
from model.dates import full_date
from model.errors import InputError
from model.fitting.ranges import Range
from model.fitting.series import checked_day
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner, run_plans


class Weekly(NamedTuple):
    ends: list[date]  # Saturdays
    runs: Array  # [week, run]


def default_plan(region: Region, runner: Runner = run_plans, **keys: Any) -> Result:
    """The region's default plan, counted from the day after its fit."""
    if not region.fitted:
        raise InputError({"region": "This region is not fitted. Fit it to admissions first."})
    return runner([Scenario(region=region, **keys)], count_from=region.start_date)[0]


def weeks_ahead(region: Region, runner: Runner = run_plans, outcome: str = "admissions") -> Weekly:
    """The default plan of any region, from its first day.

    A part week is left out, as it would look like a fall. It is kept for beds, which are not a sum.
    """
    [result] = runner([Scenario(region=region)])
    kept = [at for at, week in enumerate(result.weeks) if week.days == 7 or outcome == "beds"]
    runs = np.asarray(result.plan.weekly(outcome)[kept], float)
    return Weekly([result.weeks[at].saturday for at in kept], runs)


def admissions_through(region: Region, through: date | str, runner: Runner = run_plans) -> Range:
    """A fitted region's admissions from its first day to `through`, under its default plan."""
    last, usual = checked_day(through, "through"), Scenario(region=region)
    if last is None or last < region.start_date:
        fitted = full_date(region.start_date - timedelta(1))
        raise InputError({"through": f"Give a date after the last one fitted, {fitted}."})
    end = max(last, usual.rollout_date, region.start_date + timedelta(13))
    try:
        result = default_plan(region, runner, end_date=end)
    except InputError as error:
        renamed = {k.replace("end_date", "through"): v for k, v in error.problems.items()}
        raise InputError(renamed) from None
    total = result.plan.total("admissions")
    if end > last:
        [later] = runner([result.scenario], count_from=last + timedelta(1))
        total = total - later.plan.total("admissions")
    return Range.of(total)
