"""Whether a county's share of emergency visits can be believed, judged against its state's.

CDC's flags catch most placeholders, but a county can also read 0, 0, 50, 0 with no flag at all.
The limits are wide, since a county that really differs from its state is what the series is for.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby

import numpy as np

from model.dates import full_date
from model.observed import WEEKLY_VISITS

# A zero is a placeholder if the state is at this percent, or if it is one of a run of zeros in
# which the county would have had this many visits at the state's level.
BUSY_PERCENT, VISITS_MISSED = 1.0, 10
# One week this far above the state and both its neighbours comes of a handful of patients.
SPIKE_TIMES, SPIKE_POINTS = 4, 3.0
# A season must have this share of its weeks, and of the state's visits in them, and be current.
LEAST_COVERED, MOST_WEEKS_BEHIND = 0.75, 2
LOWEST_LEVEL, HIGHEST_LEVEL = 0.2, 5.0  # times the state's, over the season
# The mean distance of a week from the middle of its neighbours, over the mean week. Chance alone
# gives this much when a week has under three visits.
ROUGHEST = 0.6
# Once the state has risen this many times over, the logs of the two must correlate this much. A
# wave that is two months early or late still does.
A_WAVE, LEAST_CORRELATION = 10, 0.2
SEASON_MONTH = 8

Percents = Sequence[float | None]


@dataclass(frozen=True)
class LocalVisits:
    """Every series has an entry for each of `saturdays`."""

    saturdays: Sequence[date]
    published: Percents
    sparse: Sequence[bool]  # as CDC marks a week with few visits
    state: Sequence[float]  # 0 where it is not known
    people: int

    @cached_property
    def measured(self) -> list[float | None]:
        """As published, with a gap for each zero or spike that cannot be a measurement."""
        kept = list(self.published)
        known = [at for at, percent in enumerate(kept) if percent is not None]
        for is_zero, run in groupby(known, lambda at: self.published[at] == 0):
            weeks = list(run)
            missed = sum(self.state[at] for at in weeks) / 100 * self.people * WEEKLY_VISITS
            for at in weeks:
                placeholder = missed >= VISITS_MISSED or self.state[at] >= BUSY_PERCENT
                if placeholder if is_zero else self._is_spike(at):
                    kept[at] = None
        return kept

    def _is_spike(self, at: int) -> bool:
        beside = (*self.published[max(at - 1, 0) : at], *self.published[at + 1 : at + 2])
        usual = max(percent or 0 for percent in (self.state[at], *beside))
        return (self.published[at] or 0) > max(SPIKE_TIMES * usual, usual + SPIKE_POINTS)

    def left_out(self, weeks: Sequence[int]) -> int:
        return sum(self.measured[at] != self.published[at] for at in weeks)

    def doubt(self, weeks: Sequence[int]) -> str:
        """Why these weeks should not be fitted, to follow "CDC's emergency visits for it"."""
        known = {at: x for at in weeks if (x := self.measured[at]) is not None}
        if not any(self.published[at] for at in weeks):
            zeros = any(self.published[at] == 0 for at in weeks)
            return "read zero every week" if zeros else "are missing this season"
        state, solid = self._state(weeks), self._state([x for x in known if not self.sparse[x]])
        if len(known) < LEAST_COVERED * len(weeks) or self._state([*known]) < LEAST_COVERED * state:
            lost = len(weeks) - len(known)
            return f"are missing, or too odd to be measurements, in {lost} of {len(weeks)} weeks"
        if solid < LEAST_COVERED * state:
            return "are marked by CDC as too few to show a trend"
        if weeks[-1] - max(known) > MOST_WEEKS_BEHIND:
            return f"stop at {full_date(self.saturdays[max(known)])}"
        compared = [at for at in known if self.state[at]]
        level = sum(known[at] for at in compared) / self._state(compared) if compared else 1
        if level < LOWEST_LEVEL:
            return f"add up to only {level:.0%} of the state's level, which is hard to believe"
        if level > HIGHEST_LEVEL:
            return f"add up to {level:.0f} times the state's level, which is hard to believe"
        if _roughness(list(known.values())) > ROUGHEST:
            return "jump about from week to week, as they do when there are very few"
        if _ignores([known[at] for at in compared], [self.state[at] for at in compared]):
            return "do not rise and fall with the state's at all"
        return ""

    def _state(self, weeks: Sequence[int]) -> float:
        return sum(self.state[at] for at in weeks)

    def believed(self, before: date = date.max) -> list[float | None]:
        """`measured`, without any season that starts before this day and is in doubt."""
        kept = list(self.measured)
        years = [day.year - (day.month < SEASON_MONTH) for day in self.saturdays]
        for year, season in groupby(range(len(kept)), years.__getitem__):
            weeks = [at for at in season if self.state[at]]
            if weeks and date(year, SEASON_MONTH, 1) < before and self.doubt(weeks):
                kept = [None if each == year else x for each, x in zip(years, kept, strict=True)]
        return kept


def _ignores(local: Sequence[float], state: Sequence[float]) -> bool:
    if not state or max(state) < max(BUSY_PERCENT, A_WAVE * min(state)):
        return False
    logs = np.log(np.array([local, state]) + 0.1)
    return len(set(local)) == 1 or bool(np.corrcoef(logs)[0, 1] < LEAST_CORRELATION)


def _roughness(weeks: Sequence[float]) -> float:
    bends = [abs(b - (a + c) / 2) for a, b, c in zip(weeks, weeks[1:], weeks[2:], strict=False)]
    return sum(bends) / len(bends) / (sum(weeks) / len(weeks)) if bends and any(weeks) else 0
