"""What each action can do from a start date, week by week: its units, doses, cost and hours."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from math import ceil
from typing import NamedTuple, Self

import numpy as np

from model.ages import Array
from model.budget.menu import Action, Menu
from model.budget.pool import Pool, within
from model.budget.question import Focus
from model.budget.search import Units
from model.budget.timing import turns_late
from model.calendars import us_school_breaks

# These three are assumptions.
LONGEST_WEEKS = 12  # that an action goes on
ANSWER_WEEKS = 3  # over which the people who are reminded come, the week of the call included
LOWEST_TURNOUT = 0.25  # An action stops when its turnout has fallen to this share of its first.
OLDER = range(65, 101)


class _Weekly(NamedTuple):
    sizes: Units  # [week], the most units
    doses: Array  # [week, band], from one unit, on average
    reached: Array  # [week, band], the unvaccinated people whom one unit takes up


@dataclass(frozen=True, eq=False)
class Offers:
    """Arrays are [action, week] or [action, week, band], and all but `sizes` are for one unit."""

    pool: Pool
    menu: Menu
    start: date
    focus: Focus | None
    actions: tuple[Action, ...]
    sizes: Units
    doses: Array
    reached: Array

    @classmethod
    def of(cls, pool: Pool, menu: Menu, start: date, focus: Focus | None = None) -> Self:
        actions = menu.choices(pool.scenario.place)
        setting = _Setting(pool, menu, start, focus)
        parts = zip(*map(setting.weekly, actions), strict=True)
        return cls(pool, menu, start, focus, actions, *map(np.array, parts))

    @property
    def weeks(self) -> list[date]:
        """The first day of each."""
        return [self.start + timedelta(7 * week) for week in range(self.sizes.shape[1])]

    @cached_property
    def extra(self) -> Array:
        """The doses of people who would not have been vaccinated anyway."""
        return self.doses * np.array([x.extra.mean for x in self.actions])[:, None, None]

    @cached_property
    def vaccine_cost(self) -> Array:
        prices, older = self.menu.prices, within(self.pool.scenario.place, OLDER)
        price = older * prices["vaccine_65_plus"] + (1 - older) * prices["vaccine"]
        ours = np.array([x.gives_doses * prices["department_share"] for x in self.actions])
        return np.asarray(ours[:, None] * (self.doses @ price))

    @cached_property
    def cost(self) -> Array:
        return self.vaccine_cost + np.array([x.cost.mean for x in self.actions])[:, None]

    @cached_property
    def hours(self) -> Array:
        return np.ones(self.sizes.shape) * np.array([x.staff_hours for x in self.actions])[:, None]

    @cached_property
    def delay(self) -> Array:
        """[action, week of a unit, week of its doses]: the share of them that are given then."""
        weeks = self.sizes.shape[1]
        spread = sum(np.eye(weeks, k=later) for later in range(ANSWER_WEEKS)) / ANSWER_WEEKS
        return np.array([np.eye(weeks) if x.gives_doses else spread for x in self.actions])

    @property
    def room(self) -> Array:
        """[band], the most people who can be added."""
        return self.pool.room(self.menu.prices["most_coverage"])

    @property
    def unvaccinated(self) -> Array:
        """[band], on the start date."""
        return self.pool.unvaccinated[self.pool.scenario.day_of(self.start)]


def weeks_spanned(menu: Menu) -> int:
    """From the start to the last dose that any action can lead to."""
    return max(map(lead_weeks, menu.actions.values())) + LONGEST_WEEKS + ANSWER_WEEKS - 1


def lead_weeks(action: Action) -> int:
    return ceil(action.lead_days / 7)


class _Setting:
    def __init__(self, pool: Pool, menu: Menu, start: date, focus: Focus | None) -> None:
        self.pool, self.focus, self.region = pool, focus, pool.scenario.place
        self.first = pool.scenario.day_of(start)
        weeks = [start + timedelta(7 * week) for week in range(weeks_spanned(menu))]
        middles = [day + timedelta(3) for day in weeks]
        breaks, late = us_school_breaks(middles[0], middles[-1]), turns_late(self.region)
        self.in_term = np.array([not any(a <= day <= b for a, b in breaks) for day in middles])
        self.response = np.where([day >= late for day in weeks], menu.prices["late_response"], 1.0)
        self.room = pool.room(menu.prices["most_coverage"])
        # Where coverage is already high, fewer are left to come to a clinic.
        self.left = np.minimum(self.room / pool.usual_room(menu.prices["most_coverage"]), 1)

    def weekly(self, action: Action) -> _Weekly:
        lead, inside = lead_weeks(action), within(self.region, action.ages)
        week, days = np.arange(len(self.response)), self.pool.scenario.days
        ends = self.first + 7 * (week + (1 if action.gives_doses else ANSWER_WEEKS))
        is_open = (week >= lead) & (week < lead + LONGEST_WEEKS) & (ends <= days)
        waiting = inside * self.pool.unvaccinated[min(self.first + 7 * lead, days)]
        people, most = waiting, np.inf if action.most is None else action.most
        if action.kind == "school":
            people, is_open = inside * self.pool.eligible, is_open & self.in_term
        if action.kind in ("reminder", "school"):
            most = min(most, action.reach * people.sum() / action.people)
        pace = max(round(action.weekly * self.region.population / 1e5), 1)
        totals = np.floor(np.minimum((pace * is_open).cumsum(), most))
        sizes = np.diff(totals, prepend=0).astype(np.int64) * waiting.any()
        shares = people / max(people.sum(), 1e-9)
        doses = action.doses.mean * np.outer(self.response, shares)
        if action.kind == "reminder":
            return _Weekly(sizes, doses, np.outer(np.ones(len(week)), action.people * shares))
        doses *= self.left
        if action.kind != "school":
            area = self.focus.share_of_people if self.focus and action.kind == "clinic" else 1
            willing = action.reach * area * (inside * self.room).sum()
            turnout = _falling(sizes * doses.sum(axis=1) * action.extra.mean, willing)
            sizes, doses = sizes * (turnout >= LOWEST_TURNOUT), doses * turnout[:, None]
        return _Weekly(sizes, doses, doses)


def _falling(asked: Array, willing: float) -> Array:
    """[week], the share of its full turnout: that of the willing people who are still left."""
    used = asked / max(willing, 1e-9)
    before = np.exp(-(used.cumsum() - used))
    return np.asarray(before * np.where(used > 0, -np.expm1(-used) / np.maximum(used, 1e-300), 1))
