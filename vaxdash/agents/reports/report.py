"""A study's findings as one report."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from model.agents.counterpart import THEIRS, baselines_agree, rollout_results
from model.agents.findings import (
    BASELINE,
    FEWEST_FOR_A_SIGN_TEST,
    QUIET_REPORTS,
    Findings,
)
from model.agents.state import PLACES
from model.agents.study import STRATEGY_LABELS
from model.dates import day_month, full_date
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.agents.charts import LOOKS, Curves
from vaxdash.agents.reports import tables, words
from vaxdash.agents.reports.observed import observed_totals
from vaxdash.agents.reports.tables import OUTCOME_LABELS, counted, mid_sentence
from vaxdash.agents.view import StudyView, setting_of
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.estimates import Estimate, Units, percentage, share_text
from vaxdash.reporting.report import KeyFigure, Report

NARROW_POINTS = 15  # Ranges this narrow agree on a small effect, even if they include none.
_PLACE_WORDS = dict(zip(PLACES, ("At home", "At school", "At work", "On errands"), strict=True))


def agents_report(view: StudyView, found: Findings, run: Runner) -> Report:
    study, units = view.study, view.units
    told = _Telling(found, units, rollout_results(study, run) if study.place else {})
    extra = words.differences(study) if study.place else tables.paper_table(found)
    since = [f"These figures count from {full_date(study.count_from)}."] if study.place else []
    gravest_first = dict.fromkeys(
        [found.lead_outcome, "deaths", "infected", "reported", "admitted"]
    )
    return Report(
        title="Second opinion",
        place=study.name,
        setting=setting_of(study),
        headline=told.two_models() if study.place else told.headline(),
        cautions=[words.caution(study)],
        caveat=" ".join([words.caveat(study), *since, *found.notes()]),
        figures=told.figures(),
        charts=[
            told.averted(),
            *map(told.cumulative, [x for x in gravest_first if x in found.outcomes]),
            *([told.quiet()] if "reported" in found.outcomes else []),
            told.places(),
        ],
        tables=[
            *(tables.totals_table(found, units), tables.paired_table(found, units)),
            *(tables.ages_table(found, units), *([extra] if extra else [])),
        ],
        assumptions=words.assumptions_table(study),
        summary=words.summary(study),
        limits=[*words.limits(study), *found.notes()],
        stamp=words.stamp(study),
        link=view.values(),
    )


@dataclass(frozen=True)
class _Telling:
    found: Findings
    units: Units
    rollout: Mapping[str, Result]  # empty for Miami-Dade

    @cached_property
    def ranked(self) -> list[str]:
        """The orders, from the one that averts most to the one that averts least."""
        return sorted(self.found.study.plans, key=lambda name: -self.saved(name).median)

    @property
    def compared(self) -> str:
        """The plan that the two models state most alike."""
        return "campaign" if self.found.study.is_seasonal else "age"

    def saved(self, name: str) -> Interval:
        return self.found.paired(name, BASELINE, self.found.lead_outcome).fewer

    def beats(self, name: str, other: str) -> bool:
        pair = self.found.paired(name, other, self.found.lead_outcome)
        return pair.clear and pair.wins > pair.losses

    @property
    def start(self) -> str:
        study = self.found.study
        if study.is_seasonal:
            return f"With {share_text(study.uptake)} of people vaccinated rather than none"
        return (
            f"Starting on {day_month(study.rollout_date)} with {share_text(study.uptake)} of "
            "people willing"
        )

    @property
    def what(self) -> str:
        return words.SPOKEN[self.found.lead_outcome]

    def order_verdict(self) -> str:
        best, *others = self.ranked
        doing = words.DOING[best][0].upper() + words.DOING[best][1:]
        if not others:
            clearly = "prevents" if self.beats(best, BASELINE) else "does not clearly prevent"
            return f"{doing} {clearly} {self.what}"
        beaten = [name for name in others if self.beats(best, name)]
        if beaten == others:
            return f"{doing} prevents the most {self.what}"
        if beaten:
            return f"{doing} prevents more {self.what} than {words.DOING[beaten[0]]}"
        return "No order is clearly better than another"

    def headline(self) -> str:
        study, best = self.found.study, self.ranked[0]
        if not self.found.runs.doses.any():
            return f"{self.start}, no doses are given, so no deaths are prevented."
        if self.saved(best).median <= 0:
            return f"{self.start}, vaccination makes no clear difference to deaths."
        least, most = (self.units(self.saved(name)).value for name in (self.ranked[-1], best))
        amount = most if least == most else f"{least} to {most}"
        doubt = "That could be chance"
        return (
            f"{self.start}, vaccination prevents about {amount} deaths{self.units.per} by "
            f"{full_date(study.end_date)}. "
            f"{self.order_verdict() if self.beats(best, BASELINE) else doubt}."
        )

    def shares(self, name: str) -> tuple[Interval | None, Interval | None]:
        """The percentage averted in this model, and in the rollout model."""
        lead = self.found.lead_outcome
        return self.found.averted_pct(name, lead), self.rollout[name].averted_pct(THEIRS[lead])

    def without(self) -> list[Estimate]:
        """The leading outcome with no vaccine, in the same two."""
        study, lead = self.found.study, self.found.lead_outcome
        ours = self.found.total(BASELINE, lead, study.count_from)
        return [self.units(Interval.of(x)) for x in (ours, study.baseline.total(THEIRS[lead]))]

    def agreement(self, here: Interval, there: Interval) -> str:
        if not baselines_agree(self.found, self.found.lead_outcome):
            ours, theirs = (each.value for each in self.without())
            return (
                f"The two models describe different epidemics, with {ours} and {theirs} "
                f"{self.what}{self.units.per} if nobody is vaccinated"
            )
        if self.found.study.replicates < FEWEST_FOR_A_SIGN_TEST:
            return (
                f"It takes at least {FEWEST_FOR_A_SIGN_TEST} simulations to compare the two models"
            )
        helps = self.beats(self.compared, BASELINE) and there.lo > 0
        if not (here.lo <= there.median <= here.hi or there.lo <= here.median <= there.hi):
            if helps:
                return "The two models agree that vaccination helps, but not on how much"
            return "The answer depends on the model"
        if helps or max(here.hi - here.lo, there.hi - there.lo) < NARROW_POINTS:
            return "The two models agree, within their ranges"
        return "The ranges are too wide to say whether the two models match"

    def two_models(self) -> str:
        here, there = self.shares(self.compared)
        result = self.rollout[self.compared]
        earlier = result.earlier_doses * self.found.study.is_seasonal
        if not (self.found.runs.doses.any() or result.doses_given or earlier):
            return self.headline()
        ours, theirs = percentage(here), percentage(there)
        if not (here and there and ours and theirs):
            return f"There are too few {self.what} here to compare the two models."
        shown = [f"about {x.value}" if x.median >= 0.5 else "few if any" for x in (ours, theirs)]
        return (
            f"{self.agreement(here, there)}. {self.start}, {words.DOING[self.compared]} prevents "
            f"{shown[0]} of the {self.what} in this model and {shown[1]} in the main one."
        )

    def figures(self) -> list[KeyFigure]:
        found, units, since = self.found, self.units, self.found.study.count_from
        if self.rollout:
            what, models = self.what, ("this model", "main model")
            return [
                *(
                    KeyFigure(f"Share prevented, {model}", percentage(share), f"too few {what}")
                    for model, share in zip(models, self.shares(self.compared), strict=True)
                ),
                *(
                    KeyFigure(f"{what.capitalize()}{units.per} with no vaccine, {model}", count)
                    for model, count in zip(models, self.without(), strict=True)
                ),
            ]
        without_vaccine = units(Interval.of(found.total(BASELINE, "deaths", since)))
        return [
            *(
                KeyFigure(f"Deaths prevented{units.per}, {mid_sentence(x)}", units(self.saved(x)))
                for x in found.study.plans
            ),
            KeyFigure(f"Deaths{units.per} from {day_month(since)}, no vaccine", without_vaccine),
        ]

    def _chart(
        self, key: str, title: str, what: str, drawn: Curves | Whiskers, more: str = ""
    ) -> Chart:
        study = self.found.study
        marks = "bands" if isinstance(drawn, Curves) else "lines"
        spread = f"The {marks} hold 95% of {study.replicates} simulations."
        subtitle = f"{what} {spread if study.replicates > 1 else 'There is one simulation.'}"
        note = f"{words.summary(study)} {more}".strip()
        return Chart(
            key,
            title,
            subtitle,
            note,
            drawn.draw,
            drawn.table,
            caption=f"{setting_of(study).label}. Slowing the spread is counted. {more}".strip(),
        )

    def averted(self) -> Chart:
        study, lead, noun = self.found.study, self.found.lead_outcome, counted(self.found)
        # With one plan there is room for a row for each outcome.
        rows = {STRATEGY_LABELS[name]: (name, lead) for name in study.plans}
        if study.is_seasonal:
            common = [x for x in self.found.outcomes if x == lead or not self.found.is_few(x)]
            rows, noun = {OUTCOME_LABELS[x]: (self.compared, x) for x in common}, "each outcome"
        shares = [percentage(self.found.averted_pct(*row)) for row in rows.values()]
        series, title = [Series("This model", base.SERIES[-1], shares)], self.order_verdict()
        spoken = "each outcome" if study.is_seasonal else self.what
        what = (
            f"The share of {spoken} prevented from {full_date(study.count_from)} to "
            f"{full_date(study.end_date)}."
        )
        if self.rollout:
            theirs = [self.rollout[name].averted_pct(THEIRS[x]) for name, x in rows.values()]
            series.append(Series("Rollout model", base.THIS_PLAN, list(map(percentage, theirs))))
            title += " in this model"
            if study.is_seasonal and self.beats(self.compared, BASELINE):
                here, there = (percentage(x) for x in self.shares(self.compared))
                if here and there:
                    title = (
                        f"The campaign prevents {here.value} of {self.what} in this model, and "
                        f"{there.value} in the main one"
                    )
        heading = "Outcome" if study.is_seasonal else "Order"
        whiskers = Whiskers(f"Share of {noun} averted", heading, list(rows), series)
        more = (
            f"The main model, that of Plan the rollout, has {study.scenario.runs} simulations."
            if self.rollout
            else ""
        )
        plainly = replace(
            whiskers,
            what=f"Share of {spoken} prevented",
            rows=[words.SPOKEN[x].capitalize() for _, x in rows.values()]
            if study.is_seasonal
            else list(rows),
            series=[
                x._replace(name=name)
                for x, name in zip(series, ("This model", "Main model"), strict=False)
            ],
        )
        return replace(self._chart("averted", title, what, whiskers, more), draw=plainly.draw)

    def cumulative(self, outcome: str) -> Chart:
        found, study, label = self.found, self.found.study, OUTCOME_LABELS[outcome]
        observed, source = observed_totals(study, outcome)
        totals = {name: found.cumulative(name, outcome) for name in found.strategies}
        curves = Curves(study, f"{label} so far", self.units, totals, observed)
        without = self.units(Interval.of(totals[BASELINE][-1])).value
        spoken = words.SPOKEN[outcome]
        title = f"With no vaccine, {spoken} add up to about {without}{self.units.per}"
        if study.count_from > study.start_date:  # The key figures start later.
            title += f", counting from {full_date(study.start_date)}"
        if without in ("0", "1"):
            title = f"Even with no vaccine, there are almost no {spoken} in this model"
        by_report = ", by date of report" if outcome == "deaths" and not study.place else ""
        what = f"The running total from {full_date(study.start_date)}{by_report}."
        if not observed:
            return self._chart(outcome, title, what, curves)
        tuned = "not tuned to them" if study.place else "tuned to those of 2020 only"
        what += f" The dots are real counts; the model is {tuned}."
        return self._chart(outcome, title, what, curves, f"Observed: {source}.")

    def quiet(self) -> Chart:
        found, study = self.found, self.found.study
        means = {name: found.recent_reports(name) for name in found.strategies}
        first = 0 if study.place else max(study.day_of(study.count_from) - 28, 0)
        curves = Curves(study, "Reports a day", self.units, means, {}, first, QUIET_REPORTS)
        with_plan, without = (found.quiet_date(x).median for x in (self.ranked[0], BASELINE))
        order = mid_sentence(self.ranked[0])
        title = f"With {order}, reported cases are still over {QUIET_REPORTS} a day at the end"
        if without == with_plan == study.date_of(found.quiet_from):
            title = f"Reported cases stay below {QUIET_REPORTS} a day with or without the vaccine"
        elif with_plan:
            other = f"from {day_month(without)}" if without else "not by the end"
            title = (
                f"Reported cases stay below {QUIET_REPORTS} a day from {full_date(with_plan)} with "
                f"{order}, and {other} with no vaccine"
            )
        what = f"Cases reported a day{self.units.per}, averaged over a week, on a log scale."
        real = "" if study.place else "In reality, reports did not fall so low in this period."
        return self._chart("quiet", title, what, curves, real)

    def places(self) -> Chart:
        shares = self.found.place_shares(BASELINE)
        estimates = [percentage(share) for share in shares.values()]
        series = Series(STRATEGY_LABELS[BASELINE], LOOKS[BASELINE], estimates)
        whiskers = Whiskers("Share of infections", "Place", list(_PLACE_WORDS.values()), [series])
        known = {
            _PLACE_WORDS[x]: share for x, share in zip(PLACES, estimates, strict=True) if share
        }
        title = "There are too few infections to say where they happen"
        if known:
            most = max(known, key=lambda place: known[place].median)
            title = f"In this model, about {known[most].value} of infections happen {most.lower()}"
        what = "This is with no vaccine. It follows from what we assumed, not from local data."
        return self._chart("places", title, what, whiskers)
