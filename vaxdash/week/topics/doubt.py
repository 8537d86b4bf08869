"""How sure is this? And what must it not be read without?"""

from collections.abc import Sequence
from datetime import date

from model.dates import full_date
from model.fitting import MEASURED_RECORD
from model.fitting.caveats import POOR_FIT, grave
from model.fitting.handover import has_failed_fit
from model.places import is_builtin
from model.region import BUNDLED, Region
from vaxdash.reporting.setting import Setting
from vaxdash.week.topics.base import Answer, Topic, has_outlook, joined

SURE = "How sure is this?"


def season_is_over(region: Region) -> bool:
    return region.is_seasonal and date.today() > region.end_date


def _basis(region: Region) -> str:
    """What the figures stand on, if that is less than local counts."""
    counts = region.observed.get("admissions")
    if region.document.kind == "pandemic":
        return "This is an exercise: the virus and the vaccine supply are planning figures."
    if region.id in BUNDLED:
        return "This is a published study's scenario for 2020–21. It does not describe today."
    if is_builtin(region.id):
        return "This county is invented, and its seasons are like past US ones."
    if not region.fitted and region.is_seasonal:
        return "No local counts are used, so this is a typical season and not this one."
    if not region.fitted:
        return "No local counts are used: how fast the virus spreads is assumed."
    if counts and counts.estimate:
        return f"Hospital stays are {counts.estimate.words}; they were not counted here."
    return ""


def cautions(region: Region, fit_notes: Sequence[str]) -> list[str]:
    """The gravest first."""
    found = grave(fit_notes)
    if has_failed_fit(region):
        found = [f"{POOR_FIT}, so do not rely on these figures."]
    if season_is_over(region):
        found.append(f"This season ended on {full_date(region.end_date)}.")
    return list(filter(None, [*found, *Setting.of(region).warnings, _basis(region)]))


def sureness(region: Region, record: str) -> Topic:
    """`record` says how the last month's outlooks turned out."""
    short = "These are rough estimates, so read each one with its range."
    ranges = "The true figure should fall inside its range about 19 times in 20."
    if not region.is_seasonal:
        ranges = "The ranges leave out doubt about what is assumed, which matters more."
    answers = [Answer(SURE, short, joined(ranges, _basis(region)))]
    if has_outlook(region):
        tested = MEASURED_RECORD if region.document.id == "influenza" else ""
        answers.append(Answer("How did last month's outlook turn out?", "", record))
        answers += [Answer("Has the method been tested?", "", tested)] * bool(tested)
    else:
        known = "Weekly counts from local hospitals would narrow the ranges."
        answers.append(Answer("What would make it surer?", "", known))
    assumed = "We assume that the vaccine works about as well as in past seasons."
    if not region.is_seasonal:
        assumed = "We assume how severe the virus is, and how good and how early the vaccine."
    answers.append(Answer("What is assumed?", "", f"{assumed} Prices and turnout are rough."))
    return Topic(short, answers)
