"""A report: what a page shows, and what its files hold."""

import re
import unicodedata
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.setting import Setting
from vaxdash.reporting.tables import Table

NOT_A_FORECAST = "This shows what could happen, not what will."


class KeyFigure(NamedTuple):
    label: str
    estimate: Estimate | None
    missing: str = ""  # why, if there is no estimate; or else a few words on `exact`
    exact: str = ""  # shown in place of an estimate, by a model with no chance in it

    @property
    def value(self) -> str:
        return self.estimate.value if self.estimate else self.exact or "–"

    @property
    def detail(self) -> str:
        if self.estimate:
            return f"({self.estimate.range})"
        return f"({self.missing})" if self.exact and self.missing else self.missing


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    place: str
    headline: str
    caveat: str
    figures: Sequence[KeyFigure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    assumptions: Table
    summary: str  # the main assumptions in a sentence
    limits: Sequence[str]
    stamp: str  # versions and seed
    link: Mapping[str, Any]  # the query that reproduces it
    hub_csv: Callable[[], bytes] | None = None  # for a report of weekly plans
    pending: Mapping[str, str] = field(default_factory=dict)  # what each chart to come is, by key
    setting: Setting | None = None  # without one, `place` must name the disease and season too
    hub_warnings: Sequence[str] = ()  # where that file falls short of the Hub's rules
    cautions: Sequence[str] = ()  # what the headline must not be read without
    lead: tuple[str, str] | None = None  # the words of a link beside the context, and its page

    @property
    def context(self) -> str:
        """The line above the headline."""
        return self.setting.line if self.setting else self.place

    @property
    def warnings(self) -> list[str]:
        return [*(self.setting.warnings if self.setting else ()), *self.cautions]

    @property
    def assumed(self) -> Sequence[str]:
        return self.setting.assumed if self.setting else ()

    @property
    def finding(self) -> str:
        """The headline where it stands alone."""
        return " ".join([f"{self.context}.", self.headline, *self.warnings])

    def file_stem(self, part: str = "") -> str:
        """A file's name: what it holds, then the place, disease and season, in plain letters."""
        about = self.setting.label if self.setting else self.place
        text = unicodedata.normalize("NFKD", f"vaxdash {part or self.title} {about}".lower())
        letters = "".join(x for x in text if not unicodedata.combining(x) and x != "'")
        return "-".join(re.findall(r"[a-z0-9]+", letters))

    def figure_table(self) -> Table:
        rows = [
            [each.label, each.estimate or "; ".join(filter(None, [each.exact, each.missing]))]
            for each in self.figures
        ]
        return Table("Key figures", ["Figure", "Value"], rows)

    def all_tables(self) -> list[Table]:
        key_figures = [self.figure_table()] if self.figures else []
        return [*key_figures, *self.tables, *(chart.table() for chart in self.charts)]


# A slow report, a part at a time. Each is fuller than the one before, and only the last has
# nothing pending. No part's plans are run until it is asked for.
Stages = Iterator[Report]


def whole(stages: Stages) -> Report:
    return deque(stages, maxlen=1)[0]
