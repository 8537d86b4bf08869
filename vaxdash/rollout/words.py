"""Outcomes and differences between plans, in words."""

from dataclasses import dataclass

import numpy as np

from model.dates import day_month
from model.region import Region
from model.rollout.analyses.comparison import Difference
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from vaxdash.reporting.estimates import Estimate, Units, average_text, noun, singular

MEASURE_LABELS = {
    "deaths": "Deaths",
    "admissions": "Admissions",
    "illnesses": "Illnesses",
    "infections": "Infections",
    "life_years_lost": "Life-years lost",
}
MOST_RUNS = 0.75
_GRAVEST_FIRST = ("deaths", "admissions", "illnesses")
# A place leads with an outcome if an epidemic that infects this share gives so many of it.
_TYPICAL_ATTACK_RATE, _ENOUGH = 0.2, 50


def place_outcome(place: Region) -> str:
    """What a place's pages open on. It needs no runs, so it stays put while a slider moves."""
    disease = place.disease
    ill = _TYPICAL_ATTACK_RATE * disease.symptomatic_share * place.first_day_table().sum(axis=1)
    ratios = np.stack([disease.admission_ratio_high_risk, disease.admission_ratio_low_risk], axis=1)
    admitted = (ill.reshape(-1, 2) * ratios).sum(axis=1)
    # A season is watched by its admissions, and its deaths are the less sure figure.
    if not place.is_seasonal and admitted @ disease.hospital_fatality_ratio >= _ENOUGH:
        return "deaths"
    return "admissions" if admitted.sum() >= _ENOUGH else "illnesses"


def lead_outcome(result: Result) -> str:
    """The place's outcome, or a commoner one if this epidemic has too few of that to judge by."""
    start = _GRAVEST_FIRST.index(place_outcome(result.scenario.place))
    usable = (name for name in _GRAVEST_FIRST[start:] if not result.few(name))
    return next(usable, _GRAVEST_FIRST[start])


def timing_text(scenario: Scenario) -> str:
    """When a plan starts, short enough for an axis."""
    if not scenario.place.is_seasonal:
        return day_month(scenario.rollout_date)
    days = abs(scenario.campaign_shift_days)
    if not days:
        return "usual timing"
    count, unit = (days, "days") if days % 7 else (days // 7, "weeks")
    side = "later" if scenario.campaign_shift_days > 0 else "earlier"
    return f"{count} {singular(unit) if count == 1 else unit} {side}"


def _runs_text(share: float) -> str:
    """Never rounded up to all the runs, nor down to none."""
    return "every run" if share == 1 else f"{min(max(share, 0.01), 0.99):.0%} of runs"


def how_often(found: Difference) -> str:
    """Ties are not left to read as losses."""
    if not found.wins:
        return f"worse in {_runs_text(found.losses)}" if found.losses else "the same in every run"
    better = f"better in {_runs_text(found.wins)}"
    if found.wins >= MOST_RUNS or found.wins + found.losses > 0.97:
        return better
    worse = _runs_text(found.losses).removesuffix(" of runs") if found.losses else "none"
    return f"{better} and worse in {worse}"


@dataclass(frozen=True)
class Measure:
    """One outcome in the units on the screen."""

    outcome: str
    units: Units

    @property
    def plural(self) -> str:
        return MEASURE_LABELS[self.outcome].lower()

    @property
    def averted(self) -> str:
        return f"{MEASURE_LABELS[self.outcome]} averted{self.units.per}"

    def count(self, estimate: Estimate, more: str = "") -> str:
        """As in "about 71 more deaths"."""
        words = ("about", estimate.value, more, noun(self.plural, estimate))
        return " ".join(filter(None, words)) + self.units.per

    def size(self, found: Difference, *, average: bool = False) -> str:
        """Of a difference either way: its median, or its mean if asked for or more telling."""
        if average or not is_typical(found):
            return average_text(abs(found.mean) * self.units.factor)
        saved = self.units(found.saved)
        return (saved if saved.median > 0 else -saved).value

    def gap(
        self, found: Difference, more: str = "", *, named: bool = True, average: bool = False
    ) -> str:
        """As in "about 4.8 more deaths on average"; not `named`, "about 4.8 more on average"."""
        average = average or not is_typical(found)
        size = self.size(found, average=average)
        what = singular(self.plural) if size == "1" else self.plural
        words = " ".join(filter(None, ("about", size, more, what * named)))
        return words + self.units.per + " on average" * average


def is_typical(found: Difference) -> bool:
    """Whether the median speaks for a difference. One of 0, 1 or 2 says less than the mean."""
    return abs(found.saved.median) >= 3 and found.saved.median * found.mean > 0


def direction(found: Difference) -> int:
    """1 if the first plan is better, -1 if it is worse, and 0 if these runs cannot tell."""
    return int(np.sign(found.mean)) if found.reliable or found.clear else 0
