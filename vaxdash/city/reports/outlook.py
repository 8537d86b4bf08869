"""What a fitted season says of the weeks to come."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial

import numpy as np

from model.dates import day_month
from model.fitting import (
    Beds,
    Outlook,
    Range,
    Seasons,
    against_last_season,
    beds_needed,
    outlook,
    seasons_of,
    weeks_ahead,
)
from model.fitting.ranges import STAY, chance_words, stays
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.city.charts.season import Fan, beds_figure, season_figure
from vaxdash.city.reports.fit import origin_line
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate, Units
from vaxdash.reporting.report import KeyFigure
from vaxdash.reporting.setting import Setting
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.effect import effect_of

MORE_COVERAGE = 0.1
_NEAR_A_PEAK = 5  # runs, among which the one with the most usual timing stands for that size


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

    @property
    def headline(self) -> str:
        return self.outlook.situation(self.region.document.in_sentence)

    def figures(self) -> list[KeyFigure]:
        """Four at most, which is what one row holds. The chart has the peak's size too."""
        found = self.outlook
        when, *size = _peak_figures(found)
        ahead = [
            _figure(f"Hospital stays from {day_month(found.count_from)}", found.to_come),
            _figure("Beds on the busiest day ahead", found.peak_beds),
        ]
        if found.chance_over_capacity is None:
            return [when, *size, *ahead]
        chance = chance_words(found.chance_over_capacity).removeprefix("about ")
        beds = f"{found.capacity:,} bed{'s' * (found.capacity != 1)}"
        return [when, *ahead, KeyFigure(f"Chance of needing over {beds}", None, exact=chance)]

    def charts(self) -> list[Chart]:
        return [self.season_chart(), self.beds_chart()]

    def season_chart(self) -> Chart:
        found, seasons = self.outlook, seasons_of(self.region)
        ahead = Fan.of(weeks_ahead(self.region, self.run))
        title, compared = found.peak_size_words, against_last_season(self.region, self.run)
        if compared and compared.last_total is not None and not found.one_of_several_waves:
            title += f"; last season's had {stays(compared.last_peak, found.estimated, bare=True)}"
        said = [compared.sentence] if compared else []
        said.append("Each week ahead has an even chance of falling in the darker blue.")
        return Chart(
            "season",
            title if found.has_peak else "There are too few hospital stays for a clear peak",
            " ".join(said),
            f"{self._note} The paler blue holds 19 seasons in 20.",
            partial(season_figure, seasons, ahead, found),
            partial(_season_table, seasons, ahead, found.estimated),
            caption=f"{self.region.label}. The paler blue holds 19 seasons in 20.",
        )

    def beds_chart(self) -> Chart:
        beds = beds_needed([self.region], self.run, self.capacity)
        peak, examples = beds.peak, _examples(beds)
        title = f"The busiest day ahead may need {peak.about('bed')}{peak.doubt}"
        drawn = (
            "Each line is one possible season. There is no upper limit: about one season in 40 "
            "would need even more than that."
        )
        if beds.verdict:
            title, drawn = beds.verdict, f"{beds.sentence} Each line is one possible season."
        weeks = _estimates(Fan.of(beds.weekly))
        rows: list[list[Cell]] = [
            [end, x, *(each[end] for each in examples.values())] for end, x in weeks.items()
        ]
        return Chart(
            "beds",
            title,
            drawn,
            f"{self._note} Beds are for this disease alone, from its usual length of stay.",
            partial(beds_figure, examples, beds.capacity),
            lambda: Table("Beds in use", ["Week ending", "Beds", *examples], rows),
            caption=f"{self.region.label}. Beds for this disease alone.",
        )

    @cached_property
    def _note(self) -> str:
        line = origin_line(Setting.of(self.region).line, self.region.observed["admissions"])
        return f"{line}. Assumes that vaccination goes on at its usual pace."

    def vaccination(self) -> Table:
        """The plan's page has the first two rows too, from the same function."""
        usual = Scenario(region=self.region)
        effect = effect_of(usual, self.run)
        raised = usual.replace(uptake=min(usual.uptake + MORE_COVERAGE, 1))
        # As plans are compared elsewhere: on expected values, since luck would drown a small gain.
        rest, more = self.run([usual, raised], count_from=effect.count_from, expected=True)
        units = Units()

        def row(name: str, doses: int, fewer: Callable[[str], Estimate]) -> list[Cell]:
            return [name, int(float(f"{doses:.2g}")), fewer("admissions"), fewer("illnesses")]

        rows = [
            row(
                "All of this season's doses, given and to come",
                rest.earlier_doses + rest.doses_given,
                lambda x: units(effect.prevented(x).saved),
            ),
            row(
                "Of those, the doses still to come",
                rest.doses_given,
                lambda x: units((effect.by_doses_to_come(x) or effect.prevented(x)).saved),
            ),
            row(
                "Vaccinating 10 more people in every 100 would add",
                more.doses_given - rest.doses_given,
                lambda x: units.fine(Interval.of(rest.plan.total(x) - more.plan.total(x))),
            ),
        ]
        note = (
            "Doses still to come are assumed, at the usual pace for the time of year. Each "
            "protects from two weeks later. The brackets say how few or how many it could be."
        )
        if any(isinstance(x, Estimate) and x.lo < 0 for each in rows for x in each):
            note += " A figure below zero is a season in which luck outweighed so few doses."
        columns = ["Vaccination", "Doses", "Admissions averted", "Illnesses averted"]
        title = f"What vaccination should prevent from {day_month(effect.count_from)}"
        return Table(title, columns, rows, note)


def _figure(label: str, found: Range) -> KeyFigure:
    if found.lo == found.hi:
        return KeyFigure(label, None, exact=str(found))
    return KeyFigure(label, estimate(found))


def _peak_figures(found: Outlook) -> list[KeyFigure]:
    if found.peak_window is None or found.peak_range is None:
        return [KeyFigure("Likeliest time for the peak", None, f"too few {STAY}s to tell")]
    window, widest = (" to ".join(map(day_month, x)) for x in (found.peak_window, found.peak_range))
    when = KeyFigure("Likeliest time for the peak", None, f"could be {widest}", window)
    if widest == window:
        when = when._replace(missing="")
    if found.peak_may_be_later:
        when = when._replace(missing="", exact=f"May be after {day_month(found.last_date)}")
    return [when, _figure("Hospital stays in the busiest week", found.peak_admissions)]


def _examples(beds: Beds) -> dict[str, dict[date, float]]:
    """Whole runs whose peaks are at the middle and the ends of the range, where those differ."""
    (ends, runs), peak = beds.weekly, beds.peak
    heights, weeks = runs.max(axis=0), runs.argmax(axis=0)
    named = zip(("typical", "severe", "mild"), (peak.median, peak.hi, peak.lo), strict=True)
    shown = dict(zip((peak.median, peak.lo, peak.hi), peak.shown(), strict=True))
    found: dict[str, dict[date, float]] = {}
    for name, height in named:
        if found and shown[height] == shown[peak.median]:
            continue
        gaps = np.abs(heights - height)
        near = np.argsort(gaps, kind="stable")[:_NEAR_A_PEAK]
        near = near[gaps[near] <= max(gaps.min(), 0.03 * height)]
        run = near[np.abs(weeks[near] - np.median(weeks)).argmin()]
        found[f"A {name} season"] = dict(zip(ends, runs[:, run].tolist(), strict=True))
    return found


def _estimates(fan: Fan) -> dict[date, Estimate]:
    return dict(zip(fan.dates, map(Estimate, fan.median, fan.lo, fan.hi), strict=True))


def _season_table(seasons: Seasons, ahead: Fan, estimated: bool) -> Table:
    coming, counted, earlier = _estimates(ahead), seasons.counted, seasons.earlier
    rows: list[list[Cell]] = [
        [end, counted.get(end), coming.get(end), *(weeks.get(end) for weeks in earlier.values())]
        for end in sorted({*counted, *coming})
    ]
    columns = ["Week ending", "Estimated" if estimated else "Counted", "To come", *earlier]
    return Table("Estimated admissions" if estimated else "Admissions", columns, rows)
