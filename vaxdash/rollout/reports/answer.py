"""What one plan prevents, in a sentence and a few figures. Pages and commands all say it so."""

from collections.abc import Sequence
from typing import NamedTuple

from model.dates import day_month, full_date
from model.rollout.analyses import campaign
from model.rollout.analyses.comparison import Difference, benefit, difference
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.usual import has_own_coverage
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.reporting.estimates import (
    Estimate,
    Units,
    average_text,
    share_text,
    singular,
)
from vaxdash.reporting.report import KeyFigure
from vaxdash.rollout.effect import Effect, effect_of, share_prevented
from vaxdash.rollout.judging import compared_by, comparing
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.cautions import cautions_for, is_moved
from vaxdash.rollout.words import (
    SMALLEST,
    Measure,
    direction,
    how_often,
    is_typical,
    usual_name,
)

NEARLY_ALL = 0.9
TO_COME = "Of those, by doses still to come"


class Answer(NamedTuple):
    result: Result
    measure: Measure  # what it leads with
    sentences: Sequence[str]
    figures: Sequence[KeyFigure]
    cautions: Sequence[str]
    notes: Sequence[str]
    usual: Result | None = None  # a season's usual campaign, if the plan differs from it

    @property
    def headline(self) -> str:
        return " ".join(self.sentences)


def answer(scenario: Scenario, units: Units, run: Runner) -> Answer:
    effect = effect_of(scenario, run)
    result, measure = effect.result, Measure(effect.outcome, units)
    found = (_season if scenario.place.is_seasonal else _rollout)(effect, measure)
    if scenario.hospital_capacity is not None:
        days = Estimate(*Interval.of(result.plan.days_over_capacity))
        found = found._replace(figures=[*found.figures, KeyFigure("Days with too few beds", days)])
    return found._replace(cautions=cautions_for(effect), notes=_notes(result, measure))


def _rollout(effect: Effect, measure: Measure) -> Answer:
    result, matched = effect.result, effect.prevented(measure.outcome)
    if result.doses_given and not matched.clear and not result.scenario.matched_chance:
        matched = benefit(result.scenario, effect.run, measure.outcome)
    figures = [*_figures(effect, measure), _doses_figure(effect, measure, matched)]
    return Answer(result, measure, _rollout_sentences(effect, measure, matched), figures, (), ())


def _rollout_sentences(effect: Effect, measure: Measure, matched: Difference) -> list[str]:
    """`matched` is the gain with the same luck in both arms, which says how sure it is."""
    result, outcome = effect.result, measure.outcome
    scenario, own = result.scenario, effect.prevented(outcome)
    uptake = f"{share_text(scenario.uptake)} uptake"
    uptake = "your uptake by group" if scenario.uptake_by_group else uptake
    extra = " and extra doses" if scenario.extra_doses else ""
    start = f"Starting {day_month(scenario.rollout_date)} with {uptake}{extra}"
    nothing = baseline_name(scenario).lower()
    if not result.doses_given and not scenario.undoes_earlier_doses:
        return [f"{start}, no doses are given, so no {measure.plural} are prevented."]
    if not direction(matched):
        return [f"{start} makes no clear difference to {measure.plural}."]
    if direction(matched) < 0:
        return [f"{start} would lead to {measure.gap(matched, 'more', than=nothing)}."]
    gain = measure.gap(own if own.mean > 0 else matched)
    if own.saved.lo <= 0 or not is_typical(own):
        often = f"Against {nothing}, it does {how_often(matched)}."
        if not (scenario.matched_chance or own.clear):
            often = (
                f"Luck can hide so small a gain; with the same luck, it does {how_often(matched)}."
            )
        return [f"{start} would prevent {gain}.", often]
    share, end = share_prevented(result, outcome), full_date(scenario.end_date)
    if not isinstance(share, Estimate) or share.median < 0.5:
        return [f"{start} would prevent {gain} by {end}."]
    return [f"{start} would prevent {gain}, {share.value} of those expected by {end}."]


def _season(effect: Effect, measure: Measure) -> Answer:
    result, outcome = effect.result, measure.outcome
    scenario, place = result.scenario, result.scenario.place
    plain, usual, figures = campaign.usual(scenario), None, _figures(effect, measure)
    if plain != scenario:
        [usual] = effect.run([plain], count_from=effect.count_from)
        added, terms = _added(effect, usual, measure)
        sentences = [_change_sentence(added, terms, usual), _whole(effect, measure, changed=True)]
        if terms.direction(added) < 0:
            label = f"More {terms.plural} with your changes"
            figures.insert(0, _count_figure(label, -added, terms))
        else:
            figures.insert(0, _count_figure("More prevented with your changes", added, terms))
    else:
        sentences = [_whole(effect, measure, changed=False)]
        rest, whole = effect.by_doses_to_come(outcome), effect.prevented(outcome)
        if rest and direction(whole) > 0:
            share = _size(rest) / _size(whole)
            sentences.append(_given_sentence(effect, share))
            if result.doses_given and direction(rest) > 0 and share < NEARLY_ALL:
                figures.insert(1, _count_figure(TO_COME, rest, measure))
    if effect.count_from > place.start_date or place.fitted:
        to_come = measure.units(effect.to_come(outcome))
        label = f"{measure.plural.capitalize()} still to come{measure.units.per}"
        figures = [x for x in figures if not x.label.startswith("Share")]
        figures.append(KeyFigure(label, to_come))
    return Answer(result, measure, sentences, figures, (), (), usual)


def _whole(effect: Effect, measure: Measure, *, changed: bool) -> str:
    """What all the season's doses do."""
    scenario, found = effect.result.scenario, effect.prevented(measure.outcome)
    place = scenario.place
    subject, will = f"The {usual_name(place)}", "should"
    if changed:
        subject, will = "In all, vaccination", "would"
    elif has_own_coverage(place) and effect.result.doses_given:
        subject += ", if it goes on at the usual pace,"
    if not direction(found):
        return f"{subject} makes no clear difference to {measure.plural}."
    if direction(found) < 0:
        return f"{subject} {will} lead to {measure.gap(found, 'more', than='no vaccine')}."
    when = ""
    if effect.count_from > place.start_date or place.fitted:
        when = f" from {day_month(effect.count_from)} on"
    elif is_typical(found) and not is_moved(scenario):
        when = f" in a typical {place.document.in_sentence} season"
    return f"{subject} {will} prevent {measure.gap(found, named=not changed)}{when}."


def _size(found: Difference) -> float:
    """As it is shown."""
    return found.saved.median if is_typical(found) else found.mean


def _given_sentence(effect: Effect, to_come: float) -> str:
    """`to_come` is the share that is prevented by doses still to come."""
    place = effect.result.scenario.place
    given = "doses already given"
    if not has_own_coverage(place):
        given = f"the doses usually given by {day_month(place.decision_date)}"
    if not effect.result.doses_given:
        return f"All of that comes from {given}."
    if to_come > 0.6:
        most = "Most" if to_come < NEARLY_ALL else "Nearly all"
        return f"{most} of that comes from doses still to come."
    return f"{'About half' if to_come > 0.4 else 'Most'} of that comes from {given}."


def _added(effect: Effect, usual: Result, measure: Measure) -> tuple[Difference, Measure]:
    """The plan against the usual campaign. Where luck would drown that, luck is left out."""
    scenario, added = effect.result.scenario, difference(effect.result, usual, measure.outcome)
    if added.reliable and is_typical(added) and not scenario.extra_doses:
        return added, measure
    plan, plain = comparing(scenario, effect.run)(
        [each.replace(compare_with="no_more_doses") for each in (scenario, usual.scenario)]
    )
    terms = compared_by(scenario, measure.outcome, measure.units)
    return difference(plan, plain, measure.outcome), terms


def _change_sentence(added: Difference, measure: Measure, usual: Result) -> str:
    than = f"the {usual_name(usual.scenario.place)}"
    if not (side := measure.direction(added)):
        none = "next to no" if abs(added.mean) < SMALLEST else "no clear"
        return f"Your changes make {none} difference to {measure.plural}."
    changes = "Luck aside, your changes" if measure.expected else "Your changes"
    verb = "prevent" if side > 0 else "lead to"
    return f"{changes} would {verb} {measure.gap(added, 'more', than=than)}."


def _count_figure(label: str, found: Difference, measure: Measure) -> KeyFigure:
    label, shown = label + measure.units.per, measure.estimate(found.saved)
    if measure.expected or is_typical(found) or not direction(found):
        return KeyFigure(label, shown)
    mean = measure.mean_text(found.mean)
    return KeyFigure(label, None, f"on average; could be {shown.range}", mean)


def _figures(effect: Effect, measure: Measure) -> list[KeyFigure]:
    def count(outcome: str) -> KeyFigure:
        each = Measure(outcome, measure.units)
        label = f"{each.plural.capitalize()} prevented"
        return _count_figure(label, effect.prevented(outcome), each)

    lead, label = measure.outcome, f"Share of {measure.plural} prevented"
    share = share_prevented(effect.result, lead)
    if isinstance(share, str):
        figure = KeyFigure(label, None, "on average", share)
    else:
        figure = KeyFigure(label, share, f"too few {measure.plural}")
    return [count(lead), figure, *(count(x) for x in ("admissions", "deaths") if x != lead)]


def _doses_figure(effect: Effect, measure: Measure, matched: Difference) -> KeyFigure:
    label, result = f"Doses to prevent one {singular(measure.plural)}", effect.result
    doses = result.doses_given + result.earlier_doses * result.scenario.undoes_earlier_doses
    own = effect.prevented(measure.outcome)
    median, lo, hi = own.saved
    if lo > 0:
        return KeyFigure(label, Estimate(doses / median, doses / hi, doses / lo))
    if direction(matched) <= 0:
        return KeyFigure(label, None, "none clearly prevented")
    if median > 0 and is_typical(own):
        return KeyFigure(label, None, "typically", average_text(doses / median))
    mean = own.mean if own.mean > 0 else matched.mean
    return KeyFigure(label, None, "on average", average_text(doses / mean))


def _notes(result: Result, measure: Measure) -> list[str]:
    notes = []
    if measure.outcome == "illnesses":
        notes.append("Hospital stays and deaths are too few here to lead with.")
    elif measure.outcome == "admissions" and not result.scenario.place.is_seasonal:
        notes.append("Deaths are too few here to lead with.")
    if result.few(measure.outcome) and result.averted_pct(measure.outcome):
        notes.append("The share is of all simulations together, and one can differ far more.")
    return notes + [x for x in result.notes() if "no effect" in x or "“No vaccine” means" in x]
