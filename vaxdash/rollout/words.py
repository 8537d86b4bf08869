"""Outcomes and differences between plans, in words."""

from dataclasses import dataclass

import numpy as np

from model.dates import day_month
from model.region import Region
from model.rollout.analyses.comparison import Difference
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.usual import has_own_coverage
from model.rollout.results.result import Result
from model.summary import Interval
from vaxdash.reporting.estimates import Estimate, Units, average_text, singular

MEASURE_LABELS = {
    "deaths": "Deaths",
    "admissions": "Admissions",
    "illnesses": "Illnesses",
    "infections": "Infections",
    "life_years_lost": "Life-years lost",
}
# What sentences and charts call them. Tables keep the precise term.
PLAIN_LABELS = MEASURE_LABELS | {"admissions": "Hospital stays"}
MOST_RUNS = 0.75
SMALLEST = 0.05  # of an expected difference that is worth a word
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


def usual_name(place: Region) -> str:
    """What happens if the department changes nothing."""
    return "local campaign" if has_own_coverage(place) else "usual campaign"


def share_of_runs(share: float) -> str:
    """Never rounded up to all the runs, nor down to none."""
    if share == 1:
        return "every simulation"
    return f"{min(max(share, 0.01), 0.99):.0%} of simulations"


def how_often(found: Difference) -> str:
    """Ties are not left to read as losses."""
    if not found.wins:
        return f"worse in {share_of_runs(found.losses)}" if found.losses else "no different"
    better = f"better in {share_of_runs(found.wins)}"
    if found.wins >= MOST_RUNS or found.wins + found.losses > 0.97:
        return better
    worse = share_of_runs(found.losses).split()[0] if found.losses else "none"
    return f"{better} and worse in {worse}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class Measure:
    """One outcome in the units on the screen."""

    outcome: str
    units: Units
    expected: bool = False  # whether its values are free of luck, and so need not be whole

    @property
    def plural(self) -> str:
        return PLAIN_LABELS[self.outcome].lower()

    @property
    def prevented(self) -> str:
        return f"{PLAIN_LABELS[self.outcome]} prevented{self.units.per}"

    @property
    def averted(self) -> str:
        """The same, as a column of a table."""
        return f"{MEASURE_LABELS[self.outcome]} averted{self.units.per}"

    def estimate(self, interval: Interval) -> Estimate:
        return self.units.fine(interval) if self.expected else self.units(interval)

    def direction(self, found: Difference) -> int:
        """As `direction`. With no luck to hide it, a gap may be sure and yet too small to name."""
        if self.expected and (abs(found.saved.median) < SMALLEST or not self.is_typical(found)):
            return 0
        return direction(found)

    def is_typical(self, found: Difference) -> bool:
        return found.saved.median * found.mean > 0 if self.expected else is_typical(found)

    def mean_text(self, mean: float) -> str:
        if 0 < mean < SMALLEST:
            return self.units.fine(Interval(mean, mean, mean)).value
        return average_text(mean * self.units.factor)

    def size(self, found: Difference) -> str:
        """Of a difference either way: its median, or its mean if that is more telling."""
        if not self.is_typical(found):
            return self.mean_text(abs(found.mean))
        saved = self.estimate(found.saved)
        return (saved if saved.median > 0 else -saved).value

    def gap(self, found: Difference, more: str = "", *, named: bool = True, than: str = "") -> str:
        """As in "about 4.8 more deaths than `than`, on average"; not `named`, with no "deaths"."""
        size = self.size(found)
        what = singular(self.plural) if size == "1" else self.plural
        words = (
            " ".join(filter(None, ("about" * size[0].isdigit(), size, more, what * named)))
            + self.units.per
        )
        words += f" than {than}" if than else ""
        return words + ("" if self.is_typical(found) else ", on average" if than else " on average")


def is_typical(found: Difference) -> bool:
    """Whether the median speaks for a difference. One of 0, 1 or 2 says less than the mean."""
    return abs(found.saved.median) >= 3 and found.saved.median * found.mean > 0


def direction(found: Difference) -> int:
    """1 if the first plan is better, -1 if it is worse, and 0 if these runs cannot tell."""
    return int(np.sign(found.mean)) if found.reliable or found.clear else 0
