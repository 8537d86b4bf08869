"""For a season: whom extra doses should reach."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from model.dates import day_month
from model.rollout.analyses import campaign
from model.rollout.analyses.campaign import Option
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Whiskers
from vaxdash.reporting.estimates import Estimate, Units
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.judging import (
    COUNTING_OTHERS,
    Score,
    Verdict,
    Yardstick,
    both_ways,
    compared_by,
    comparing,
    with_fewer_runs,
)
from vaxdash.rollout.reports.base import chart_of, ranges_words
from vaxdash.rollout.words import SMALLEST, direction

MOST_BANDS = 7  # that the chart has room for; its table has them all
# With luck left out, the smallest place can be judged by this, and so is never steered by illness
# away from those most at risk.
OUTCOME = "admissions"


def _people(band: str) -> str:
    """The band "5–17" or "65+", as it is said."""
    if band.endswith("+"):
        return f"people {band[:-1]} and over"
    last = int(band.rpartition("–")[2])
    return f"{'children' if last < 18 else 'people'} aged {band}"


@dataclass(frozen=True)
class ByAge:
    """Hospital stays prevented for every so many extra doses, by age band."""

    options: list[Option]  # ten more points of coverage in each band
    yardstick: Yardstick
    doses: int = 10_000

    @cached_property
    def whole(self) -> list[Score]:
        return [self.yardstick.score(x.label, x.result) for x in self.options]

    @cached_property
    def scores(self) -> list[Score]:
        """Bands differ in size, so they are ranked by the dose. In a shortage none may gain any."""
        return [
            score.times(self.doses / x.extra_doses)
            for score, x in zip(self.whole, self.options, strict=True)
            if x.extra_doses > 0
        ]

    @property
    def labels(self) -> list[str]:
        return [x.name for x in self.scores]

    @property
    def direct(self) -> list[Estimate]:
        return [Units().fine(x.direct.saved) for x in self.scores]

    @property
    def in_all(self) -> list[Estimate]:
        return [Units().fine(x.in_all.saved) for x in self.scores]

    @cached_property
    def verdict(self) -> Verdict | None:
        """None if no extra dose does anything."""
        found = Verdict.of(self.scores) if self.scores else None
        helps = (
            found
            and direction(found.surest.direct) > 0
            and found.surest.direct.saved.median >= SMALLEST
        )
        return found if helps else None

    @property
    def sentence(self) -> str:
        if not self.scores:
            if self.yardstick.result.unmet_demand:
                return "Supply is short, so urging more people to come would add no doses"
            return "Asking more people to come would add no doses"
        if self.verdict is None:
            return "Vaccinating more people would now prevent next to no hospital stays"
        surest, most = _people(self.verdict.surest.name), _people(self.verdict.most.name)
        if self.verdict.is_close:
            level = "No other age clearly does more, even by slowing the spread"
            return f"Vaccination protects {surest} most. {level}"
        if self.verdict.agrees:
            return f"Vaccination does most for {surest}, whether or not it slows the spread"
        return (
            f"Vaccination protects {surest} most. Vaccinating {most} may do more, by slowing "
            "the spread, but that is less certain"
        )

    @property
    def detail(self) -> str:
        if self.verdict is None or self.verdict.agrees:
            return ""
        surest, most = self.verdict.surest.name, self.verdict.most.name
        return f"Age {most} beats {surest} in {self.verdict.how_often_ahead}, {COUNTING_OTHERS}."


def _from_here(scenario: Scenario) -> Scenario:
    return with_fewer_runs(scenario.replace(compare_with="no_more_doses", matched_chance=True))


def by_age(scenario: Scenario, run: Runner) -> ByAge:
    scenario, run = _from_here(scenario), comparing(scenario, run)
    options = campaign.more_coverage(scenario, run, OUTCOME)
    return ByAge(options, Yardstick(run([scenario])[0], OUTCOME))


def options_chart(scenario: Scenario, run: Runner, units: Units) -> Chart:
    found = by_age(scenario, run)
    drawn = found.scores
    if len(drawn) > MOST_BANDS:
        named = (found.verdict.surest, found.verdict.most) if found.verdict else ()
        ranked = sorted(drawn, key=lambda x: (x not in named, -x.in_all.saved.median))
        drawn = [x for x in drawn if x in ranked[:MOST_BANDS]]
    drawn = drawn or [x.times(0) for x in found.whole[:MOST_BANDS]]
    whiskers = Whiskers(
        f"Hospital stays prevented by vaccinating {found.doses:,} more",
        "Age",
        [f"Age {x.name}" for x in drawn],
        both_ways(drawn, compared_by(scenario, OUTCOME, Units())),
    )
    table = partial(_table, found, comparing(scenario, run), units)
    chart = chart_of(
        scenario,
        "averted",
        found.sentence,
        ranges_words(found.yardstick.result.scenario),
        whiskers.draw,
        table,
    )
    start = f"They are vaccinated from {day_month(scenario.rollout_date)} on, at the usual pace."
    return replace(chart, note=f"{chart.note} {start} {found.detail}".strip())


def _table(found: ByAge, run: Runner, units: Units) -> Table:
    """The whole of each change, and other timing, beside the figures by the dose."""
    scenario = found.yardstick.result.scenario
    measure, per_dose = compared_by(scenario, OUTCOME, units), {x.name: x for x in found.scores}
    moves = campaign.timing(scenario, run, OUTCOME, (-4, 4))
    scores = [*found.whole, *(found.yardstick.score(x.label, x.result) for x in moves)]
    rows: list[list[Cell]] = []
    for option, score in zip([*found.options, *moves], scores, strict=True):
        each = per_dose.get(score.name)
        rows.append(
            [
                score.name + ("" if option in moves else ": +10 points"),
                *(measure.estimate(x.saved) for x in (score.in_all, score.direct)),
                units.exact(option.extra_doses),
                round(each.in_all.mean, 1) if each else None,
                Units().fine(each.in_all.saved) if each else None,
                Units().fine(each.direct.saved) if each else None,
            ]
        )
    what, by_dose = f"More {measure.averted.lower()}", f"per {found.doses:,} doses"
    columns = ["Change", what, "Direct only", f"Extra doses{units.per}", f"Mean {by_dose}"]
    columns += [by_dose.capitalize(), f"Direct only, {by_dose}"]
    return Table(what, columns, rows, f"{found.detail} {campaign.TIMING_CAUTION}".strip())
