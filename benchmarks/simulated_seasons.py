"""Seasons from the kernel, whose truth is known, fitted from their first months."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.fitting import Outlook, fit, fitted_region, outlook
from model.region import Observed, Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans

SCATTER = 0.1  # of a week's reports, beyond chance
ORIGIN_WEEKS = (15, 18, 21, 24)  # whole weeks counted: for influenza, mid-November to mid-January


class Trial(NamedTuple):
    rest: int
    peak_week: date  # of the reports, as an outlook's is
    outlook: Outlook

    @property
    def inside(self) -> tuple[bool, bool, bool]:
        """The size in its 95% range; the peak week in its 95% range, and in its middle half."""
        rest, week = self.outlook.rest_of_season, self.outlook.peak_week
        return (
            rest.lo <= self.rest <= rest.hi,
            week.lo <= self.peak_week <= week.hi,
            week.early <= self.peak_week <= week.late,
        )


def trials(region: Region, count: int, seed: int = 1) -> Iterator[Trial]:
    """Each is one unfitted run, with its own chance and vaccine match, which no fit is told."""
    [result] = run_plans([Scenario(region=region, runs=count, seed=seed)])
    first, rng = int(result.weeks[0].days < 7), np.random.default_rng(seed)
    weeks = result.weeks[first:]
    for run, true in enumerate(result.plan.weekly("admissions")[first:].T):
        scatter = rng.gamma(SCATTER**-2, SCATTER**2, len(true))
        reported = np.floor(true * scatter + rng.random(len(true))).astype(int)
        seen = ORIGIN_WEEKS[run % len(ORIGIN_WEEKS)]
        counts = tuple(reported[:seen].tolist())
        observed = Observed(source="", first_date=weeks[0].sunday, days_each=7, counts=counts)
        yield Trial(
            int(true[seen:].sum()),
            weeks[0].saturday + timedelta(7 * int(reported.argmax())),
            outlook(fitted_region(region, fit(region, observed))),
        )
