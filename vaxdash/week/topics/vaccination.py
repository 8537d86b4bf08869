"""What has vaccination achieved, and whom should extra effort reach?"""

from collections.abc import Collection, Sequence
from datetime import timedelta

import numpy as np

from model.dates import day_month, full_date
from model.fitting.ranges import STAY, Range
from model.fitting.waves import counted_so_far
from model.region import Region
from model.rollout.analyses.comparison import Difference
from model.rollout.inputs.scenario import Scenario
from model.rollout.inputs.usual import has_own_coverage
from model.rollout.running import Runner
from vaxdash.reporting.charts.base import NO_VACCINE, OTHER_POLICY, THIS_PLAN
from vaxdash.reporting.estimates import Estimate, Units, average_text
from vaxdash.reporting.report import KeyFigure
from vaxdash.rollout.effect import Effect
from vaxdash.rollout.reports.answer import answer
from vaxdash.rollout.reports.options import by_age
from vaxdash.rollout.words import direction, is_typical
from vaxdash.week.drawing.sketches import LIKELY, Bar, Bars
from vaxdash.week.topics.base import (
    Answer,
    Topic,
    capital,
    could_be,
    estimate,
    has_outlook,
    in_whole_numbers,
    joined,
    listed,
    ranged,
    whole,
)

ACHIEVED, WHOM = "What has vaccination achieved?", "Whom should extra effort reach?"
_PALE_GREEN = "#a9d6c8"
_PLURALS = {"admissions": "hospital stays", "deaths": "deaths", "illnesses": "illnesses"}


def prevented_so_far(region: Region, source: Region, run: Runner) -> Range:
    """Stays that direct protection prevented in the weeks counted, as CDC works it out.

    The counts are those of people as they were vaccinated. The model gives how many more there
    would have been for each one, at the same risk of infection. Slower spread is left out.
    `source` is the region before it was fitted.
    """
    assert region.fitted is not None
    scenario = Scenario(region=source, **region.fitted.assumptions | {"compare_with": "no_vaccine"})
    whole, rest = (
        run([scenario], count_from=day, expected=True)[0].replay
        for day in (source.start_date, region.start_date)
    )
    with_doses, without = (
        (everything["admissions"] - to_come["admissions"]).sum(axis=0)
        for everything, to_come in zip(whole, rest, strict=True)
    )
    spared = np.divide(without - with_doses, with_doses, out=0 * without, where=with_doses > 0)
    counted = np.nansum(counted_so_far(region).admissions)
    return Range.of(counted * spared * np.resize(region.fitted.scale or 1, len(spared)))


def _count(found: Difference, outcome: str) -> str:
    """Empty if vaccination makes no clear difference to it."""
    if direction(found) <= 0:
        return ""
    if is_typical(found):
        return f"about {Estimate(*found.saved).value} {_PLURALS[outcome]}"
    return in_whole_numbers(f"about {found.mean:.2f} {_PLURALS[outcome]}")


def _period(effect: Effect) -> str:
    scenario = effect.result.scenario
    if not scenario.place.is_seasonal:
        return f"By {full_date(scenario.end_date)}"
    if scenario.place.fitted or scenario.place.starts_vaccinated:
        return f"From {day_month(effect.count_from)} to {day_month(scenario.end_date)}"
    return "In a typical season"


def prevents(effect: Effect, *, named: bool = False) -> str:
    """The main sentence, in hospital stays."""
    place = effect.result.scenario.place
    subject = f"{place.document.in_sentence} vaccination" if named else "vaccination"
    subject = f"the usual {subject} campaign" if place.is_seasonal else subject
    found = effect.prevented("admissions")
    if count := _count(found, "admissions"):
        verb = "should prevent" if place.is_seasonal else "would prevent"
        return f"{_period(effect)}, {subject} {verb} {count}."
    verb = "leads to more" if direction(found) < 0 else "makes no clear difference to"
    return f"{_period(effect)}, {subject} {verb} hospital stays."


def vaccinated(effect: Effect, source: Region | None) -> str:
    """How many people, and whether anybody counted them."""
    result, place = effect.result, effect.result.scenario.place
    if not place.is_seasonal:
        return f"The plan vaccinates about {average_text(result.doses['first'])} people."
    if not result.earlier_doses:
        people = average_text(result.doses["first"])
        return f"We assume that about {people} people are vaccinated, as in a usual year."
    people = f"about {average_text(result.earlier_doses)} people"
    by = f"were vaccinated by {day_month(place.decision_date)}"
    if result.doses["first"] > result.earlier_doses / 2:
        by += f", and that about {average_text(result.doses['first'])} more will be"
    if source is None:
        return f"The model takes it that {people} {by}."
    if has_own_coverage(source):
        return f"From local records we estimate that {people} {by}."
    return f"We assume that {people} {by}, as in a usual year. They were not counted."


def _span(effect: Effect) -> str:
    """Its period, to end a label."""
    period = _period(effect).partition(" to ")[0]
    return period[0].lower() + period[1:]


def _stays(effect: Effect, so_far: Range | None) -> tuple[Bars, list[KeyFigure]]:
    """No total is drawn, as medians do not add up."""
    place, span, found = effect.result.scenario.place, _span(effect), effect.prevented("admissions")
    saved, left = ranged(found.saved), Range.of(effect.result.plan.total("admissions"))
    rows = {
        f"{'To be prevented' if place.fitted else 'Prevented'} {span}": (saved, THIS_PLAN.colour),
        f"Will still happen {span}": (left, NO_VACCINE.colour),
    }
    if so_far:
        rows = {f"Already prevented by {_last_count(place)}": (so_far, LIKELY)} | rows
    bars = [Bar(x.median, x.shown()[0], colour) for x, colour in rows.values()]
    figures = [
        KeyFigure(
            f"Stays {x[0].lower()}{x[1:]}".replace("Stays will", "Stays that will"),
            estimate(rows[x][0]),
        )
        for x in rows
    ]
    if direction(found) > 0 and not is_typical(found):  # The mean then says more.
        bars[-2] = bars[-2]._replace(value=found.mean, text=whole(f"{found.mean:.2f}"))
        figures[-2] = figures[-2]._replace(estimate=None, exact=bars[-2].text, missing="on average")
    return Bars("Hospital stays", list(rows), {"Hospital stays": bars}), figures


def _already(effect: Effect, so_far: Range) -> str:
    place = effect.result.scenario.place
    early = np.nansum(counted_so_far(place).admissions) < effect.to_come("admissions").median / 2
    only = "With most of the season to come, it had prevented" if early else "It had also prevented"
    return f"{only} {so_far.about(STAY)} by {_last_count(place)}, among those vaccinated."


def _last_count(region: Region) -> str:
    return day_month(region.start_date - timedelta(1))


def vaccination(
    effect: Effect, source: Region | None, others: Sequence[Effect], run: Runner
) -> Topic:
    """`source` is the region before any fit, if that is known. `others` are other diseases'."""
    scenario, found = effect.result.scenario, effect.prevented("admissions")
    place, title = scenario.place, prevents(effect, named=bool(others))
    plan = answer(scenario, Units(), run)
    so_far = prevented_so_far(place, source, run) if source and has_outlook(place) else None
    so_far = so_far if so_far and so_far.median >= 1 else None
    more = [could_be(ranged(found.saved._replace(lo=max(found.saved.lo, 0))))]
    more *= direction(found) > 0 and is_typical(found)
    if place.is_seasonal:
        asked, caption = (
            ACHIEVED,
            joined("The campaign's figures assume no extra money.", *plan.cautions),
        )
        more += plan.sentences[1:]  # which doses do it
        if so_far and so_far.median > found.saved.median:  # Late in a season, the past leads.
            more.insert(0, title)
            title = (
                f"By {_last_count(place)}, {place.document.in_sentence} vaccination had prevented "
                f"{so_far.about(STAY)} among those vaccinated."
            )
        elif so_far:
            more.append(_already(effect, so_far))
        elif place.fitted:
            more.append("What it prevented before then is not counted.")
    else:  # Its cautions say why it does little, such as that it comes late.
        asked, caption = "What would vaccination achieve?", ""
        more += plan.cautions
    counts = [_count(effect.prevented(x), x) for x in ("illnesses", "deaths")]
    also = f"It also prevents {listed(list(filter(None, counts)))}." if any(counts) else ""
    answers = [
        Answer(asked, title, joined(*more)),
        Answer("What else does it prevent?", "", also or "Nothing else is clear."),
    ]
    for other in others:
        question = f"And {other.result.scenario.place.document.in_sentence}?"
        answers.append(Answer(question, "", prevents(other, named=True)))
    answers.append(Answer("How many are vaccinated?", "", vaccinated(effect, source)))
    sketch, figures = _stays(effect, so_far)
    return Topic(title, answers, sketch, caption, figures)


def _people(band: str) -> str:
    """The band "5–17" or "65+", as it is said."""
    if band.endswith("+"):
        return f"people {band[:-1]} and over"
    return f"{'children' if int(band.rpartition('–')[2]) < 18 else 'people'} aged {band}"


def whom(effect: Effect, run: Runner, ages_paid_for: Collection[int] = ()) -> Topic:
    """`ages_paid_for` are the years of age that the budget's mix reaches."""
    scenario = Scenario(region=effect.result.scenario.place)
    if not scenario.place.is_seasonal:
        return _most_at_risk(effect)
    found = by_age(scenario, run)
    if found.verdict is None:
        return Topic(f"{found.sentence}.", [Answer(WHOM, f"{found.sentence}.")])
    surest, most = found.verdict.surest.name, found.verdict.most.name
    title = f"Reach {_people(surest)} first: vaccination protects them most."
    more = ["That holds whether or not it slows the spread."]
    if not found.verdict.agrees:
        doubt = "by slowing the spread, but that is less certain"
        more = [f"Vaccinating {_people(most)} may do more, {doubt}."]
    band = next(x.ages for x in scenario.place.groups if x.band_name.replace("-", "–") == surest)
    if any(age not in band for age in ages_paid_for):
        more.append("The money goes to other ages too, where that does more for each dollar.")
    kinds = {
        "In the people vaccinated (surer)": (found.direct, OTHER_POLICY.colour),
        "Also in those they would infect (less sure)": (found.in_all, _PALE_GREEN),
    }
    series = {
        name: [Bar(x.median, whole(x.value), colour) for x in values]
        for name, (values, colour) in kinds.items()
    }
    what = f"Stays prevented for every {found.doses:,} vaccinated"
    sketch = Bars(what, [f"Age {x}" for x in found.labels], dict(series))
    return Topic(title, [Answer(WHOM, title, joined(*more))], sketch)


def _most_at_risk(effect: Effect) -> Topic:
    """While doses are scarce, the question is who comes first."""
    place = effect.result.scenario.place
    outcome, harm = "admissions", "need a hospital"
    if effect.outcome == "deaths":
        outcome, harm = "deaths", "die of it"
    by_group = effect.result.replay.without[outcome]
    by_band = by_group.reshape(len(place.age_bands), 2, -1).sum(axis=1)
    people = np.maximum(place.regroup(place.age_bands), 1)
    risks = [Range.of(100_000 * count / n) for count, n in zip(by_band, people, strict=True)]
    ages = [group.band_name.replace("-", "–") for group in place.groups[::2]]
    worst = max(range(len(risks)), key=lambda at: risks[at].median)
    title = f"{capital(_people(ages[worst]))} are the most likely to {harm}."
    more = "Vaccinating others first may slow the spread more, but that is less certain."
    bars = [
        Bar(x.median, x.shown()[0], OTHER_POLICY.colour if at == worst else _PALE_GREEN)
        for at, x in enumerate(risks)
    ]
    what = f"{capital(_PLURALS[outcome])} in 100,000 unvaccinated people"
    sketch = Bars(what, [f"Age {x}" for x in ages], {capital(_PLURALS[outcome]): bars})
    return Topic(title, [Answer(WHOM, title, more)], sketch)
