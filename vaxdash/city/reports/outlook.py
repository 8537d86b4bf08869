"""What a fitted season says of the weeks to come."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, partial

import numpy as np

from model.ages import Array
from model.dates import day_month, full_date, months_later
from model.fitting.history import by_mmwr_week
from model.fitting.outlooks import LEAST_PEAK, Outlook, Range, chance_words, default_plan, outlook
from model.fitting.series import SEASON_DAYS
from model.region import Region
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.city.charts.season import Fan, beds_figure, season_figure
from vaxdash.city.reports.fit import origin_line
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.report import KeyFigure
from vaxdash.reporting.setting import Setting
from vaxdash.reporting.tables import Cell, Table

EARLIER_SEASONS = 4
MORE_COVERAGE = 0.1
_BANDS = "Line: median. Bands: the middle half, and 95%, of possible seasons."
Weeks = dict[date, float | None]


def estimate(found: Range) -> Estimate:
    return Estimate(found.median, found.lo, found.hi)


@dataclass
class Ahead:
    """The parts of a report on a fitted seasonal region, under its usual campaign."""

    region: Region
    run: Runner
    capacity: int | None = None

    @cached_property
    def outlook(self) -> Outlook:
        return outlook(self.region, self.run, self.capacity)

    @cached_property
    def result(self) -> Result:
        return default_plan(self.region, self.run)

    @property
    def headline(self) -> str:
        return self.outlook.situation(self.region.document.in_sentence)

    def figures(self) -> list[KeyFigure]:
        found, week = self.outlook, self.outlook.peak_week
        span = f"{day_month(week.lo)} to {day_month(week.hi)}" if week.lo < week.hi else ""
        passing = KeyFigure("Chance of passing capacity", None, "no capacity is given")
        if found.chance_over_capacity is not None:
            chance = chance_words(found.chance_over_capacity).removeprefix("about ")
            passing = KeyFigure(f"Chance of over {found.capacity:,} beds", None, exact=chance)
        rising = chance_words(found.chance_rising).removeprefix("about ")
        when = KeyFigure("Peak week ends", None, span, day_month(week.median))
        if found.peak_admissions.median < LEAST_PEAK:
            when = KeyFigure("Peak week ends", None, "too few to tell")
        peak = KeyFigure("Admissions in the peak week", estimate(found.peak_admissions))
        if found.peak_admissions.lo == found.peak_admissions.hi:
            peak = peak._replace(estimate=None, exact=peak.value)
        return [
            KeyFigure("Chance still rising", None, exact=rising),
            when,
            peak,
            KeyFigure("Most beds from now", estimate(found.peak_beds)),
            passing,
        ]

    def charts(self) -> list[Chart]:
        found, counts = self.outlook, self.region.observed["admissions"]
        note = f"{origin_line(Setting.of(self.region).line, counts)}. With the usual campaign."
        admissions, beds = self._fan("admissions"), self._fan("beds")
        counted, earlier = self._season(0), self._earlier()
        behind = " Grey: earlier seasons." if earlier else ""
        most = f"Up to about {estimate(found.peak_beds)} beds are in use at once"
        return [
            Chart(
                "season",
                f"About {estimate(found.rest_of_season)} admissions are to come after "
                f"{day_month(found.as_of)}",
                f"{'Estimated admissions' if found.estimated else 'Admissions'} a week, to "
                f"{day_month(found.last_date)}. "
                f"{_BANDS}{behind} A season's own peak is above the line's.",
                note,
                partial(season_figure, counted, earlier, admissions, found.as_of, found.estimated),
                partial(_season_table, counted, earlier, admissions, found.estimated),
            ),
            Chart(
                "beds",
                most,
                f"Beds on each week's busiest day, from the disease's usual stay. {_BANDS}",
                note,
                partial(beds_figure, beds, found.capacity),
                lambda: Table("Beds in use", ["Week ending", "Beds"], [*_estimates(beds).items()]),
            ),
        ]

    def vaccination(self) -> Table:
        """Both rows are differences between runs of the same season, on matched chance."""
        usual, start = self.result, self.region.start_date
        raised = usual.scenario.replace(uptake=min(usual.scenario.uptake + MORE_COVERAGE, 1))
        [more] = self.run([raised], count_from=start)
        arms = {
            "The rest of the usual campaign": (usual.baseline, usual.plan, usual.doses_given),
            "Added by ten more points of coverage": (
                *(usual.plan, more.plan, more.doses_given - usual.doses_given),
            ),
        }
        rows: list[list[Cell]] = []
        for name, (without, given, doses) in arms.items():
            fewer = (without.total(x) - given.total(x) for x in ("admissions", "illnesses"))
            rows.append([name, doses, *map(_typical, fewer)])
        note = (
            f"Doses from {full_date(self.region.decision_date)}, at the usual pace for the time of "
            "year; each protects from two weeks later. Medians with 95% ranges; "
            "a median under 3 gives way to the mean."
        )
        columns = ["Vaccination", "Doses", "Admissions averted", "Illnesses averted"]
        return Table("What vaccination can still avert", columns, rows, note)

    def _fan(self, outcome: str) -> Fan:
        whole = [at for at, week in enumerate(self.result.weeks) if week.days == 7]
        ends = [self.result.weeks[at].saturday for at in whole]
        return Fan.of(ends, self.result.plan.weekly(outcome)[whole])

    @cached_property
    def _first(self) -> date:
        assert self.region.document.season is not None
        return self.region.document.season.first_date(self.region.start_date)

    def _season(self, back: int) -> Weeks:
        """Whole weeks of a season, moved by whole weeks to the same time of year in this one.

        This season's include any after the fit, which show how it has fared.
        """
        counts, first = self.region.observed["admissions"], months_later(self._first, -12 * back)
        last = min(first + timedelta(SEASON_DAYS - 1), counts.last_date)
        if last < first:
            return {}
        moved = timedelta(7 * round((self._first - first).days / 7))
        weeks = {
            end + moved: None if np.isnan(n) else round(float(n), 1)
            for end, n in zip(*by_mmwr_week(counts, first, last), strict=True)
            if end <= last and end + moved <= self.region.end_date
        }
        return weeks if any(n is not None for n in weeks.values()) else {}

    def _earlier(self) -> dict[str, Weeks]:
        seasons = {self._first.year - n: self._season(n) for n in range(1, EARLIER_SEASONS + 1)}
        return {f"{year}–{(year + 1) % 100:02d}": x for year, x in seasons.items() if x}


def _typical(runs: Array) -> Estimate:
    """The median, as on the plan's page, unless a small town's says less than the mean."""
    median, lo, hi = Interval.of(runs)
    if abs(median) >= 3:
        return Estimate(median, lo, hi)
    mean = float(runs.mean())
    return Estimate(mean, min(lo, mean), max(hi, mean), finest=0.1 if abs(mean) < 3 else 1)


def _estimates(fan: Fan) -> dict[date, Estimate]:
    return dict(zip(fan.dates, map(Estimate, fan.median, fan.lo, fan.hi), strict=True))


def _season_table(counted: Weeks, earlier: dict[str, Weeks], ahead: Fan, estimated: bool) -> Table:
    coming = _estimates(ahead)
    rows: list[list[Cell]] = [
        [end, counted.get(end), coming.get(end), *(weeks.get(end) for weeks in earlier.values())]
        for end in sorted({*counted, *coming})
    ]
    columns = ["Week ending", "Estimated" if estimated else "Counted", "To come", *earlier]
    return Table("Estimated admissions" if estimated else "Admissions", columns, rows)
