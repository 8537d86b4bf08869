"""What one plan averts, in a sentence and a few figures. Pages and commands all say it so."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from model.data import read_toml
from model.dates import day_month, full_date
from model.fitting.caveats import POOR_FIT
from model.fitting.handover import has_failed_fit
from model.rollout.analyses import campaign
from model.rollout.analyses.comparison import Difference, benefit, difference, one_dose_efficacies
from model.rollout.doses.vaccine import first_dose_efficacy
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.notes import still_waiting
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.reporting.estimates import (
    Estimate,
    Units,
    average_text,
    percentage,
    share_text,
    singular,
)
from vaxdash.reporting.report import KeyFigure
from vaxdash.rollout.keys import has_two_doses
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.policy import unequal_words
from vaxdash.rollout.words import Measure, direction, how_often, is_typical, lead_outcome

DIRECT = "Direct part of what is averted"


class Answer(NamedTuple):
    result: Result
    measure: Measure  # what it leads with
    headline: str
    figures: Sequence[KeyFigure]
    cautions: Sequence[str]
    notes: Sequence[str]
    usual: Result | None = None  # a season's usual campaign, if the plan differs from it


def answer(scenario: Scenario, units: Units, run: Runner) -> Answer:
    return (_season if scenario.place.is_seasonal else _rollout)(scenario, units, run)


def _against_baseline(result: Result, outcome: str) -> Difference:
    return Difference.of(result.baseline.total(outcome) - result.plan.total(outcome))


def _rollout(scenario: Scenario, units: Units, run: Runner) -> Answer:
    [result] = run([scenario])
    measure = Measure(lead_outcome(result), units)
    found = _against_baseline(result, measure.outcome)
    if result.doses_given and not found.clear and not scenario.matched_chance:
        found = benefit(scenario, run, measure.outcome)
    figures = [*_figures(result, measure), _doses_figure(result, measure, found)]
    cautions = [result.dying_out_note, _too_late(result)]
    if scenario.dose_policy == "single_dose" and one_dose_efficacies(scenario):
        cautions.append(unequal_words(scenario))
    return Answer(
        result,
        measure,
        _rollout_headline(result, measure, found),
        [*figures, *_capacity(result)],
        list(filter(None, cautions)),
        _notes(result, measure),
    )


def _too_late(result: Result) -> str | None:
    """Why a pandemic's vaccine does little, when it does."""
    scenario = result.scenario
    if scenario.place.document.kind != "pandemic" or not result.doses_given:
        return None
    days = read_toml("vaccine.toml")["days_to_protection"]
    if has_two_doses(scenario.place) and not first_dose_efficacy(scenario):
        days += scenario.days_between_doses * (scenario.dose_policy != "single_dose")
    day = scenario.rollout_date + timedelta(days)
    infections = result.baseline.weekly("infections")
    before = infections[: sum(week.saturday < day for week in result.weeks)].sum()
    share = before / max(infections.sum(), 1)
    if share < 1 / 3:
        return None
    when = f"anyone is protected, on {day_month(day)}"
    return f"The vaccine is late: {share:.0%} of infections come before {when}."


def _rollout_headline(result: Result, measure: Measure, matched: Difference) -> str:
    scenario, units, outcome = result.scenario, measure.units, measure.outcome
    uptake = (
        "uptake by group" if scenario.uptake_by_group else f"{share_text(scenario.uptake)} uptake"
    )
    start = f"Starting {day_month(scenario.rollout_date)} with {uptake}"
    nothing, averted = baseline_name(scenario).lower(), units(result.averted(outcome))
    if not result.doses_given:
        return f"{start}, no doses are given, so no {measure.plural} are averted."
    if not direction(matched):
        often = f"Against {nothing}, it is {how_often(matched)}."
        return f"{start} makes no clear difference to {measure.plural}. {often}"
    if direction(matched) < 0:
        return f"{start} leads to {measure.gap(matched, 'more')} than {nothing}."
    own, without = _against_baseline(result, outcome), Interval.of(result.baseline.total(outcome))
    total = units(without).value
    if averted.lo <= 0 or not is_typical(own):
        # The count is the key figure's, and how sure it is comes from matched chance.
        gain, often = measure.gap(own if direction(own) > 0 else matched), how_often(matched)
        if scenario.matched_chance or own.clear:
            return f"{start} averts {gain}, of {total} with {nothing}. It is {often}."
        spread = f"the range is {units(matched.saved).range}, and " if matched.clear else ""
        return f"{start} averts {gain}. On matched chance, {spread}it is {often}."
    share, end = percentage(result.averted_pct(outcome)), full_date(scenario.end_date)
    averts = f"{start} averts {measure.count(averted)}"
    if share is None:
        return f"{averts} by {end}."
    # Each figure is a median of its own, so with wide ranges one is not the ratio of the others.
    if abs(share.median - 100 * result.averted(outcome).median / without.median) > 1:
        return f"{averts} by {end}, typically {share.value} of those with {nothing} ({total})."
    return f"{averts}, {share.value} of the {total} with {nothing}, by {end}."


def _season(scenario: Scenario, units: Units, run: Runner) -> Answer:
    """The whole season against no vaccine; or after a fit, the doses that are still to come."""
    place = scenario.place
    ahead = place.starts_vaccinated
    chosen = scenario.replace(compare_with="no_more_doses" if ahead else "no_vaccine")
    plain = campaign.usual(chosen)
    usual, *rest = run([plain] if plain == chosen else [plain, chosen])
    result = rest[0] if rest else usual
    measure = Measure(lead_outcome(usual), units)
    sentences, figures = [_usual_sentence(usual, measure, ahead)], _figures(result, measure)
    if rest:
        added = difference(result, usual, measure.outcome)
        sentences.append(_change_sentence(added, measure))
        figures.append(_count_figure("Added by your changes", added, units))
    elif place.has_earlier_doses:
        opposite = plain.replace(compare_with="no_vaccine" if ahead else "no_more_doses")
        [other] = run([opposite], count_from=usual.count_from if ahead else None)
        sentences.append(_earlier_sentence(usual, other, measure, ahead))
    if ahead and measure.outcome == "admissions":
        to_come = units(Interval.of(result.plan.total("admissions")))
        figures.append(
            KeyFigure(f"Admissions from {day_month(result.count_from)}{units.per}", to_come)
        )
    cautions = [result.dying_out_note, _moved_season(result)]
    if has_failed_fit(place):
        cautions.append(f"{POOR_FIT}, so do not rely on this plan's figures.")
    if measure.outcome == "illnesses":
        cautions += [x for x in place.document.caveats if x.startswith("Illnesses ")]
    if short := result.unmet_demand:
        cautions.append(f"{still_waiting(short)} by the season's end.")
    if place.mid_season and chosen.uptake < plain.uptake and not result.doses_given:
        cautions.append("Coverage has passed that level already, so no more doses are given.")
    return Answer(
        result,
        measure,
        " ".join(sentences),
        [*figures, *_capacity(result)],
        list(filter(None, cautions)),
        _notes(result, measure),
        usual if rest else None,
    )


def _is_moved(scenario: Scenario) -> bool:
    return scenario.reproduction_number != scenario.place.reproduction_number


def _moved_season(result: Result) -> str | None:
    """A season that spreads faster is earlier too, and may be over before the doses."""
    if not _is_moved(result.scenario) or result.scenario.place.fitted:
        return None
    peaks = result.baseline.weekly("infections").argmax(axis=0)
    day = day_month(result.weeks[int(np.median(peaks))].saturday)
    return (
        "This is not a usual season. The reproduction number moves its timing as well as its size: "
        f"with no vaccine, infections now peak around {day}."
    )


def _usual_sentence(usual: Result, measure: Measure, ahead: bool) -> str:
    found = _against_baseline(usual, measure.outcome)
    subject = "The rest of the usual campaign" if ahead else "The usual campaign"
    if not direction(found):
        return f"{subject} makes no clear difference to {measure.plural}."
    if direction(found) < 0:
        return f"{subject} leads to {measure.gap(found, 'more')}."
    share, count = percentage(usual.averted_pct(measure.outcome)), measure.gap(found)
    if share is None or share.value == "0%":
        return f"{subject} averts {count}."
    if ahead:
        return f"{subject} averts {count}, {share.value} of those to come."
    typical = " in a typical season" * (is_typical(found) and not _is_moved(usual.scenario))
    count = measure.gap(found, named=False)
    what = f"{usual.scenario.place.document.in_sentence} {measure.plural}"
    return f"{subject} averts {share.value} of {what}{typical}: {count}."


def _change_sentence(added: Difference, measure: Measure) -> str:
    if not direction(added):
        return "Your changes make no clear difference."
    if direction(added) > 0:
        more = measure.gap(added, "more", named=False)
        return f"Your changes avert {more}, and are {how_often(added)}."
    return f"Your changes lead to {measure.gap(added, 'more')}."


def _earlier_sentence(usual: Result, other: Result, measure: Measure, ahead: bool) -> str:
    """`other` is the same plan against the other baseline."""
    outcome = measure.outcome
    if ahead:
        found = Difference.of(other.baseline.total(outcome) - usual.baseline.total(outcome))
        if direction(found) <= 0:
            return ""
        return f"Doses already given avert {measure.gap(found, 'more', named=False)} from here on."
    given = campaign.Campaign(usual, usual, other).share_given
    found, day = _against_baseline(other, outcome), day_month(usual.scenario.place.decision_date)
    if not other.doses_given:
        return f"All of its doses are given by {day}."
    rest = "make no clear difference"
    if direction(found) > 0:
        rest = f"avert {measure.gap(found, named=False)}"
    usually = "" if usual.scenario.place.doses_given else "usually "
    return f"By {day}, {given:.0%} of doses are {usually}given; the rest {rest}."


def _count_figure(label: str, found: Difference, units: Units) -> KeyFigure:
    if is_typical(found) or not found.reliable:
        return KeyFigure(label + units.per, units(found.saved))
    mean = average_text(found.mean * units.factor)
    return KeyFigure(label + units.per, None, f"mean; {units(found.saved).range}", mean)


def _figures(result: Result, measure: Measure) -> list[KeyFigure]:
    def count(outcome: str) -> KeyFigure:
        found = _against_baseline(result, outcome)
        return _count_figure(f"{outcome.capitalize()} averted", found, measure.units)

    lead = measure.outcome
    share = KeyFigure(
        f"Share of {lead} averted", percentage(result.averted_pct(lead)), f"too few {lead}"
    )
    figures = [share, count(lead)] if result.scenario.place.is_seasonal else [count(lead), share]
    figures += [count(name) for name in ("admissions", "deaths") if name != lead]
    real = direction(_against_baseline(result, lead)) > 0
    direct = result.direct_share(lead) if real else None
    if direct is None:
        return [*figures, KeyFigure(DIRECT, None, "none clearly averted")]
    percent = round(100 * direct)
    return [*figures, KeyFigure(DIRECT, None, "the rest: less spread", f"{percent}%")]


def _doses_figure(result: Result, measure: Measure, matched: Difference) -> KeyFigure:
    label = f"Doses per {singular(measure.plural)} averted"
    doses = result.doses_given + result.earlier_doses * result.scenario.undoes_earlier_doses
    median, lo, hi = result.averted(measure.outcome)
    if lo > 0:
        return KeyFigure(label, Estimate(doses / median, doses / hi, doses / lo))
    if (
        direction(matched) > 0
        and median > 0
        and is_typical(_against_baseline(result, measure.outcome))
    ):
        return KeyFigure(label, None, "typically", average_text(doses / median))
    if direction(matched) > 0:
        return KeyFigure(label, None, "on average", average_text(doses / matched.mean))
    return KeyFigure(label, None, "none clearly averted")


def _capacity(result: Result) -> list[KeyFigure]:
    if result.scenario.hospital_capacity is None:
        return []
    return [KeyFigure("Days over capacity", Estimate(*Interval.of(result.plan.days_over_capacity)))]


def _notes(result: Result, measure: Measure) -> list[str]:
    notes = []
    if measure.outcome == "illnesses":
        notes.append("Admissions and deaths are too few here to judge plans by.")
    elif measure.outcome == "admissions" and not result.scenario.place.is_seasonal:
        notes.append("Deaths are too few here to judge plans by.")
    if result.few(measure.outcome) and result.averted_pct(measure.outcome):
        notes.append("The share is of all the runs together, and one epidemic can differ far more.")
    return notes + [note for note in result.notes() if "no effect" in note]
