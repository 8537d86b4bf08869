"""Is it getting worse, is it worse than last year, and when will it peak?"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from model.ages import Array
from model.budget.timing import first_day
from model.dates import day_month, full_date
from model.fitting import Outlook, against_last_season, newest_count, outlook, seasons_of
from model.fitting.handover import has_failed_fit
from model.fitting.outlooks import LEAST_PEAK
from model.fitting.plans import weeks_ahead
from model.fitting.ranges import LIKELY, STAY, Range
from model.fitting.waves import PeakWeek
from model.region import Region
from model.rollout.running import Runner
from vaxdash.reporting.charts.base import INK, NO_VACCINE, THIS_PLAN
from vaxdash.reporting.report import KeyFigure
from vaxdash.rollout.effect import Effect
from vaxdash.week.drawing.sketches import Curve, Spread, Timeline, Values
from vaxdash.week.topics.base import Answer, Topic, estimate, has_outlook, in_whole_numbers, joined

WORSE, LAST_YEAR = "Is it getting worse here?", "Is it worse than last year?"
PEAK = "When will it peak?"
# Further ahead, the middle of seasons that peak at different times is no season's course.
NEAR_WEEKS = 2
MONTH = 4  # weeks
OTHER_RUNS = 8
_FAINT, _PALE_BLUE = "#c3cad4", "#bcd5f3"


class Season(NamedTuple):
    region: Region
    headline: str  # where it stands, naming the disease
    topic: Topic


def season(effect: Effect, run: Runner) -> Season:
    region = effect.result.scenario.place
    if has_outlook(region):
        return _fitted(region, run)
    return (_typical if region.is_seasonal else _scenario)(effect, run)


def _on(weeks: Sequence[date], values: Mapping[date, float | None]) -> Values:
    return [values.get(end) for end in weeks]


def _saturdays(region: Region) -> list[date]:
    assert region.document.season is not None
    first = region.document.season.first_date(region.start_date)
    first += timedelta(6 + -first.isoweekday() % 7)  # the end of its first whole week
    return [first + timedelta(x) for x in range(0, (region.end_date - first).days + 1, 7)]


def _counted_curves(region: Region, weeks: Sequence[date]) -> list[Curve]:
    """Older seasons, then the last, then this one."""
    found = seasons_of(region, 3)
    curves: list[Curve] = []
    for back, (label, counts) in enumerate(found.earlier.items()):
        gap = int(found.label[:4]) - int(label[:4])
        looks = [
            Curve("Last season" if gap == 1 else label, [], NO_VACCINE.colour, 1.75),
            Curve("Older seasons", [], _FAINT, 1.25),
            Curve(label, [], _FAINT, 1.25, in_legend=False),
        ]
        curves.insert(0, looks[back]._replace(values=_on(weeks, counts)))
    if found.counted:
        curves.append(Curve("This season", _on(weeks, found.counted), INK, 3.25))
    return curves


def _last_year(region: Region, run: Runner) -> Answer:
    if found := against_last_season(region, run):
        return Answer(LAST_YEAR, found.so_far_sentence, found.whole_sentence)
    need = "Weekly hospital counts for both seasons would let us compare them."
    return Answer(LAST_YEAR, "We cannot say yet.", need)


def _fitted(region: Region, run: Runner) -> Season:
    found, disease = outlook(region, run), region.document.in_sentence
    window = None if found.peak_passed or found.peak_may_be_later else found.peak_window
    size, half = found.peak_admissions, ""
    if window and window[0] > found.as_of:
        half = "There is about an even chance that it comes earlier or later."
    busiest = f"The busiest week {'had' if found.peak_passed else 'may have'} {size.about(STAY)}"
    busiest = f"{busiest}{size.doubt}." * (found.has_peak and not found.peak_may_be_later)
    answers = [
        Answer(
            WORSE,
            f"Hospital stays are {found.trend}.",
            newest_count(region),
        ),
        _last_year(region, run),
        Answer(PEAK, found.peak_sentence, joined(half, busiest)),
    ]
    figures = [KeyFigure("Hospital stays in the busiest week", estimate(size))] * bool(busiest)
    trend = f"Hospital stays for {disease} are {found.trend}"
    headline = f"{trend}{';' if ', ' in trend + found.peak_words else ', and'} {found.peak_words}."
    sketch = _course(region, found, window, run)
    caption = "The darker band is likely, and the paler is possible"
    caption += ": it runs off the top." if sketch.is_cut else "."
    if None in dropwhile(lambda count: count is None, seasons_of(region, 0).counted.values()):
        caption += " A gap is a week with no usable count."
    return Season(region, headline, Topic(headline, answers, sketch, caption, figures))


def _course(
    region: Region, found: Outlook, window: tuple[date, date] | None, run: Runner
) -> Timeline:
    ahead = weeks_ahead(region, run)
    weeks = sorted({*_saturdays(region), *ahead.ends})
    levels = np.quantile(ahead.runs, [0.5, 0.025, 0.25, 0.75, 0.975], axis=1).round(1).tolist()
    # Each starts from the last count, so that the past and the future join up.
    last = seasons_of(region, 0).counted.get(found.as_of)
    start = {} if last is None else {found.as_of: last}
    middle, *edges = (start | dict(zip(ahead.ends, x, strict=True)) for x in levels)
    near = dict(list(middle.items())[: NEAR_WEEKS + len(start)])
    expected = Curve("Next 2 weeks", _on(weeks, near), THIS_PLAN.colour, 2.75, dashed=True)
    curves = _counted_curves(region, weeks)
    curves.insert(-1, expected)
    what = f"{'Estimated' if found.estimated else 'Hospital'} stays a week"
    return Timeline(
        what,
        weeks,
        curves,
        Spread(*(_on(weeks, x) for x in edges)),
        window,
        found.peak_admissions.median * bool(window),
    )


class _Runs(NamedTuple):
    """Whole weeks of a plan, in an outcome that is common enough here to have a shape."""

    what: str
    weeks: list[date]
    plan: Array  # [week, run]
    without: Array

    @classmethod
    def of(cls, effect: Effect) -> "_Runs":
        result, few = effect.result, effect.outcome == "illnesses"
        whole = [at for at, week in enumerate(result.weeks) if week.days == 7]
        arms = (result.plan, result.baseline)
        plan, without = (x.weekly("illnesses" if few else "admissions")[whole] for x in arms)
        ends = [result.weeks[at].saturday for at in whole]
        what = "People who fall ill" if few else "Hospital stays"
        return cls(what, ends, plan.astype(float), without.astype(float))

    def within(self, first: date, last: date) -> "_Runs":
        kept = [at for at, end in enumerate(self.weeks) if first <= end <= last] or [0]
        return _Runs(
            self.what, [self.weeks[at] for at in kept], self.plan[kept], self.without[kept]
        )

    @property
    def window(self) -> tuple[date, date] | None:
        """The weeks that hold the middle half of the peaks. None if many are still to come."""
        peak = PeakWeek.of([self.weeks[at] for at in self.plan.argmax(axis=0)])
        if np.median(self.plan.max(axis=0)) < LEAST_PEAK or peak.median == self.weeks[-1]:
            return None
        return peak.early - timedelta(6), peak.late

    @property
    def height(self) -> float:
        return float(np.median(self.plan.max(axis=0)))

    @property
    def typical(self) -> int:
        """The run whose peak, total and timing are together nearest to the middle."""
        measures = np.stack(
            [self.plan.max(axis=0), self.plan.sum(axis=0), self.plan.argmax(axis=0)]
        )
        ranks = measures.argsort(axis=1, kind="stable").argsort(axis=1)
        return int(np.abs(ranks - (ranks.shape[1] - 1) / 2).max(axis=0).argmin())

    def others(self, name: str) -> list[Curve]:
        """Spread evenly from small to large, so that they are neither all tame nor all wild."""
        by_size = self.plan.sum(axis=0).argsort(kind="stable")
        chosen = by_size[((np.arange(OTHER_RUNS) + 0.5) / OTHER_RUNS * len(by_size)).astype(int)]
        return [
            Curve(
                f"{name} {at + 1}" if at else name, self.plan[:, run].tolist(), _PALE_BLUE, 1.25
            )._replace(in_legend=not at)
            for at, run in enumerate(chosen)
        ]


def _between(window: tuple[date, date], *, years: bool = False) -> str:
    return "between " + " and ".join(map(full_date if years else day_month, window))


def _typical(effect: Effect, run: Runner) -> Season:
    """With no fit that can be used, there is only what past seasons were like."""
    region, runs = effect.result.scenario.place, _Runs.of(effect)
    assert region.document.season is not None
    disease, year = region.document.in_sentence, region.document.season
    wave = runs.within(*year.wave_of(first_day(region)))
    window = wave.window
    weeks, counted = _saturdays(region), _counted_curves(region, _saturdays(region))
    if has_failed_fit(region):
        headline = f"There is no outlook for {disease}: the model could not follow the counts."
        check = "Staff should check the counts, and the population that they are for."
        answers = [
            Answer(WORSE, "We cannot say.", joined(newest_count(region), check)),
            _last_year(region, run),
            Answer(PEAK, "We cannot say until the model can follow the counts."),
        ]
        sketch = Timeline("Hospital stays a week", weeks, counted) if counted else None
        return Season(region, headline, Topic(headline, answers, sketch))
    need = "Weekly counts from local hospitals, or from CDC, would tell us."
    why = Answer(WORSE, "We cannot say yet, as no local counts are used.", need)
    if newest := newest_count(region):
        need = "The model has not been matched to the counts yet; that would give a trend."
        why = Answer(WORSE, newest, need)
    peak = "a peak" if year.has_several_waves else "the peak"
    when = Answer(PEAK, "Simulated seasons show no clear peak here.")
    total = Range.of(effect.result.plan.total("admissions"))
    stays = in_whole_numbers(total.about(STAY))
    headline = f"Even with vaccination, a typical {disease} season brings {stays}"
    if window:
        half = "It comes earlier or later in about half of seasons."
        when = Answer(PEAK, f"In simulated seasons, {peak} is likeliest {_between(window)}.", half)
        headline += f", and {peak} is likeliest {_between(window)}"
    typical = runs.plan[:, wave.typical].tolist()
    curves = [
        *runs.others("Other seasons"),
        Curve("A typical season", typical, THIS_PLAN.colour, 3),
    ]
    if runs.what == "Hospital stays":
        curves += _counted_curves(region, runs.weeks)[-2:]
    sketch = Timeline(f"{runs.what} a week", runs.weeks, curves, None, window, wave.height)
    caption = "Blue lines are simulated seasons like past US ones. They are not local counts."
    if runs.what != "Hospital stays":
        caption = f"Hospital stays are too few here to draw, so this shows illnesses. {caption}"
    answers = [why, _last_year(region, run), when]
    return Season(region, f"{headline}.", Topic(when.short, answers, sketch, caption))


def _scenario(effect: Effect, run: Runner) -> Season:
    """A pandemic, or COVID-19 as in 2020."""
    region, runs = effect.result.scenario.place, _Runs.of(effect)
    framing = "In this exercise" if region.document.kind == "pandemic" else "In this scenario"
    now = min(sum(end < region.decision_date for end in runs.weeks), len(runs.weeks) - 1)
    later = min(now + MONTH, len(runs.weeks) - 1)
    ill = effect.result.plan.weekly("illnesses")[int(effect.result.weeks[0].days < 7) :]
    rises, falls = (np.mean(x * (ill[later] - ill[now]) > 0) for x in (1, -1))
    trend = "rise" if rises >= LIKELY else "fall" if falls >= LIKELY else "have no clear trend"
    course = f"{framing}, cases {trend} in the month after {full_date(region.decision_date)}."
    what = "cases" if effect.outcome == "illnesses" else "hospital stays"
    window = runs.window
    when, headline = "There is no clear peak in this period.", course
    if window:
        when = f"The likeliest time for the peak is {_between(window, years=True)}."
        headline = f"{framing}, {what} for {region.document.in_sentence} are likeliest to peak "
        headline += f"{_between(window, years=True)}."
    size = Range.of(effect.result.plan.peak("admissions"))
    answers = [
        Answer(WORSE, course),
        Answer(LAST_YEAR, "There is no earlier season of this disease to compare it with."),
        Answer(PEAK, when, f"The busiest week may have {size.about(STAY)}{size.doubt}."),
    ]
    chosen = runs.typical
    curves = [
        *runs.others("Other courses"),
        Curve(effect.result.baseline_label, runs.without[:, chosen].tolist(), INK, 1.75, True),
        Curve("With the plan", runs.plan[:, chosen].tolist(), THIS_PLAN.colour, 3),
    ]
    sketch = Timeline(f"{runs.what} a week", runs.weeks, curves, None, window, runs.height)
    caption = "One typical simulation, with the vaccine plan and without it, over a few others."
    figures = [KeyFigure("Hospital stays in the busiest week", estimate(size))]
    return Season(region, headline, Topic(headline, answers, sketch, caption, figures))
