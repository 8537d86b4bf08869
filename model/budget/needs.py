"""For a scarce vaccine: the clinic days, staff and money that a plan needs, week by week."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from model.budget.question import Question
from model.budget.worth import OUTCOMES
from model.rollout import MODEL_VERSION, doses
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.outcomes import by_week, weeks_of
from model.rollout.running import Runner, counting_date
from model.summary import Interval

SHORT_SHARES = (0.75, 0.5, 0.25)  # of the busiest week's staff hours


class Week(NamedTuple):
    first_day: date
    doses: int
    clinic_days: int
    staff_hours: float
    cost: float


class Shortfall(NamedTuple):
    staff_hours: int  # each week
    is_given: bool  # by the user
    doses: int  # by the last day
    added: dict[str, Interval]  # by outcome, against the plan with enough staff


@dataclass(frozen=True, eq=False)
class Needs:
    question: Question
    run: Runner

    @property
    def scenario(self) -> Scenario:
        return self.question.scenario

    @property
    def doses_an_hour(self) -> float:
        """For each hour of all staff, not only of vaccinators."""
        prices = self.question.menu.prices
        return float(prices["doses_an_hour"].likely * prices["vaccinating_share"])

    @property
    def hours_a_clinic_day(self) -> float:
        return max(self.question.menu.actions["clinic_days"].staff_hours, 1)

    @cached_property
    def weeks(self) -> list[Week]:
        """The MMWR weeks from the plan's first dose to its last."""
        schedule, price = doses.schedule(self.scenario), self.question.menu.prices["dose_in_all"]
        given = by_week(self.scenario, (schedule.first_doses + schedule.second_doses).sum(axis=1))
        busy, found = np.flatnonzero(given), []
        for week, count in zip(weeks_of(self.scenario), given.tolist(), strict=True):
            hours = count / self.doses_an_hour
            days = ceil(hours / self.hours_a_clinic_day)
            found.append(Week(week.sunday, count, days, hours, count * price))
        return found[busy[0] : busy[-1] + 1] if len(busy) else []

    def total(self, figure: str) -> float:
        return sum(getattr(week, figure) for week in self.weeks)

    def busiest(self, figure: str) -> float:
        return max((getattr(week, figure) for week in self.weeks), default=0)

    def hours_range(self, hours: float) -> Interval:
        """From the fastest vaccinators to the slowest."""
        low, likely, high = self.question.menu.prices["doses_an_hour"]
        return Interval(hours, hours * likely / high, hours * likely / low)

    @cached_property
    def shortfalls(self) -> list[Shortfall]:
        """With fewer hours than the busiest week needs, the most first. Unused doses wait."""
        needed, given = self.busiest("staff_hours"), self.question.staff_hours
        levels = {ceil(float(f"{share * needed:.2g}")) for share in SHORT_SHARES if needed}
        hours = sorted(levels | ({given} if given is not None and given < needed else set()))[::-1]
        full = self.scenario.replace(matched_chance=True)
        limit = np.inf if full.max_daily_doses is None else full.max_daily_doses
        short = [
            full.replace(max_daily_doses=round(min(each * self.doses_an_hour / 7, limit)))
            for each in hours
        ]
        enough, *results = self.run(
            [full, *short],
            count_from=counting_date([full]),
            expected=full.place.document.kind != "paper",
        )
        return [
            Shortfall(
                each,
                each == given,
                result.doses_given,
                {x: Interval.of(result.plan.total(x) - enough.plan.total(x)) for x in OUTCOMES},
            )
            for each, result in zip(hours, results, strict=True)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `vaxdash budget --json` prints, but for its sentences."""
        region, figures = self.scenario.place, Week._fields[1:]
        return {
            "question": {key: self.question.to_dict()[key] for key in ("dollars", "staff_hours")}
            | {"prices": self.question.menu.changes},
            "about": region.about(),
            "model_version": MODEL_VERSION,
            "region_revision": region.revision,
            "needs": {name: round(self.total(name), 2) for name in figures},
            "schedule": [
                {"week": week.first_day.isoformat()}
                | {name: round(getattr(week, name), 2) for name in figures}
                for week in self.weeks
            ],
            "if_staff_fall_short": [
                {"staff_hours": each.staff_hours, "doses": each.doses}
                | {"added": {name: x.to_dict() for name, x in each.added.items()}}
                for each in self.shortfalls
            ],
        }
