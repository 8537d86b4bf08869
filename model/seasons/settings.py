"""The part of a disease's document that says what its seasons are like."""

from datetime import date, timedelta
from functools import cache
from typing import Annotated

from pydantic import Field, field_validator

from model.data import read_toml
from model.records import Frozen

WEEKS = 52
_TROUGH_WEEKS = 8  # a trough is the lowest week within this many on either side
_LEAST_WAVE_WEEKS = 4  # so that the year's last weeks are a wave only if they climb for this long
Spread = Annotated[float, Field(ge=0, le=2)]  # a standard deviation of logs
Step = Annotated[float, Field(ge=0, le=0.3)]
Memory = Annotated[float, Field(ge=0, le=0.99)]


class Season(Frozen):
    """A usual season, and how far one season strays from it. See docs/seasons.md."""

    source: str = Field(max_length=600)
    first_day: str = "08-01"  # month and day
    # Confirmed admissions per 100,000 in each week from the first day, under the usual campaign.
    usual_admissions: tuple[Annotated[float, Field(ge=0.001, le=200)], ...] = Field(
        min_length=WEEKS, max_length=WEEKS
    )
    size_spread: Spread = 0.42  # of admissions for each infection
    # While a season is being fitted its size may move each week, as testing and strains change.
    size_step: Step = 0.07
    size_memory: Annotated[float, Field(ge=0, le=1)] = 0.98
    first_level_spread: Spread = 0.5  # of infections on the first day
    immunity_spread: Spread = 0.05  # of the share immune on the first day
    # Log transmission has two wobbles. Each week they take a step, and keep part of the last.
    fast_step: Step = 0.08
    fast_memory: Memory = 0.5
    slow_step: Step = 0.015
    slow_memory: Memory = 0.85
    # Far above the usual for the week, log transmission falls by this for each unit of log excess.
    pull: Step = 0.02
    # Where more are still susceptible than is usual by then, transmission is multiplied by this
    # power of the ratio, so that a late season has its wave soon, and not in spring.
    catch_up: Annotated[float, Field(ge=0, le=3)] = 0
    # The week from the first day after which every season wanes, if there is one.
    last_peak_week: Annotated[int, Field(ge=1, le=WEEKS)] | None = None

    @field_validator("first_day")
    @classmethod
    def _is_a_day_of_every_year(cls, text: str) -> str:
        try:
            return date.fromisoformat(f"2001-{text}").strftime("%m-%d")
        except ValueError:
            raise ValueError("Give a month and a day, as 08-01") from None

    def first_date(self, day: date) -> date:
        """The first day of the season that `day` is in."""
        first = date.fromisoformat(f"{day.year}-{self.first_day}")
        return first if first <= day else first.replace(year=day.year - 1)

    @property
    def has_several_waves(self) -> bool:
        return bool(self._trough_weeks())

    def wave_of(self, day: date) -> tuple[date, date]:
        """The first and last days of the usual wave that `day` is in. Troughs part the waves."""
        first = self.first_date(day)
        troughs = [first + timedelta(7 * week) for week in self._trough_weeks()]
        start = max(edge for edge in (first, *troughs) if edge <= day)
        stop = min((edge for edge in troughs if edge > day), default=date.max)
        return start, stop - timedelta(1)

    def _trough_weeks(self) -> list[int]:
        usual, reach = self.usual_admissions, _TROUGH_WEEKS
        return [
            week
            for week in range(reach, WEEKS - _LEAST_WAVE_WEEKS)
            if all(usual[week] < x for x in usual[week - reach : week])
            and all(usual[week] <= x for x in usual[week : week + reach + 1])
        ]


@cache
def bundled_season(name: str) -> Season:
    return Season.model_validate(read_toml(f"seasons/{name}.toml"))
