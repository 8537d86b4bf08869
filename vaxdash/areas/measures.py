"""The three figures by which areas are shaded and sorted, and how each is rounded."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.dates import day_month
from vaxdash.areas.study import Study
from vaxdash.reporting.estimates import average_text

SHOW_LABELS = {
    "risk": "Hospital stays",
    "left": "People left to vaccinate",
    "worth": "Worth of a dose",
}
DOSES = 10_000
# Each is darker than the last, so that they can be told apart in grey.
SHADES = ("#f1f6fc", "#c6dbf3", "#86b4e6", "#3f83cf", "#123f7d")
# Fixed multiples of the average. Fifths of the areas would make any difference look large.
STEPS = (0.7, 0.9, 1.1, 1.4)


def two_figures(value: float) -> int | float:
    rounded = float(f"{value:.2g}")
    return int(rounded) if rounded >= 10 or rounded == 0 else rounded


def people_text(people: float) -> str:
    """Never so exact that a small count could be worked out from it."""
    return "under 20" if people < 20 else f"{two_figures(round(people, -1)):,}"


def figure_text(value: float) -> str:
    return f"{value:.1f}" if 1 <= value < 9.95 else average_text(value) if value >= 0.005 else "0"


@dataclass(frozen=True, eq=False)
class Measure:
    words: str  # what is shaded, in what units
    shaded: Array
    sorted_by: Array
    people: Array
    text: Callable[[float], str]

    @cached_property
    def order(self) -> NDArray[np.intp]:
        return np.argsort(-self.sorted_by, kind="stable")

    @cached_property
    def texts(self) -> list[str]:
        return list(map(self.text, self.shaded.tolist()))

    @cached_property
    def _edges(self) -> list[float]:
        mean = np.average(self.shaded, weights=self.people)
        return sorted({float(two_figures(mean * step)) for step in STEPS} - {0.0})

    @cached_property
    def shades(self) -> NDArray[np.intp]:
        """Each area's place in `classes`."""
        return np.searchsorted(self._edges, self.shaded, side="right")

    @cached_property
    def classes(self) -> list[tuple[str, str]]:
        """Words and a colour for each, lowest first."""
        if not (edges := list(map(self.text, self._edges))):
            return [(self.text(0), SHADES[0])]
        between = [f"{a.rstrip('%')}–{b}" for a, b in pairwise(edges)]
        return list(
            zip([f"Under {edges[0]}", *between, f"{edges[-1]} or more"], SHADES, strict=False)
        )


def measure(study: Study, show: str) -> Measure:
    season, people = study.season, study.ranking.people
    day = day_month(study.region.decision_date)
    if show == "left":
        source = "by the areas' own coverage"
        if not study.ranking.source.has("coverage"):
            source = f"assuming the region's coverage at each age on {day}"
        words = f"Share of residents not yet vaccinated, {source}"
        return Measure(
            words, 100 * (1 - season.coverage), season.left, people, lambda x: f"{x:.0f}%"
        )
    if show == "worth":
        words = f"Hospital stays prevented among {DOSES:,} more people vaccinated on {day}"
        return Measure(words, DOSES * season.worth, season.worth, people, figure_text)
    words = (
        f"Expected hospital stays per 100,000 residents, from {day}, in a middling {period(study)}"
    )
    if not season.rate.any():
        words, risk = "Risk of a hospital stay, where 1 is the average", study.ranking.risk
        return Measure(words, risk, risk, people, figure_text)
    return Measure(words, 1e5 * season.rate, study.ranking.risk, people, figure_text)


def period(study: Study) -> str:
    return "season" if study.region.is_seasonal else "epidemic"
