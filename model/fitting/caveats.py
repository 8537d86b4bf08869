"""What a reader of a fit must be told."""

from collections.abc import Sequence
from statistics import median

from model.dates import full_date
from model.fitting.filtering import Filter
from model.fitting.results import Fit

FEW_PARTICLES = 20
FEW_WEEKLY_ADMISSIONS = 10
POOR_FIT = "The model does not follow these counts"
POOR_COVERAGE = 0.85
FAILED_BELOW = 0.6  # of weeks inside the fitted band; such a fit gives no outlook
LITTLE_LEFT_ABOVE = 0.8  # immunity
LONG_FIT_DAYS = 365
ODD_SIZE = 3.5  # times the usual admission ratios, either way
_ALL_ZERO, _NEXT_SEASON = "Every count this season is zero", "to the next season"
_ODD_SIZE = "for each infection than is usual"


def grave(notes: Sequence[str]) -> list[str]:
    """The notes that put the whole answer in doubt, and so belong beside it."""
    signs = (POOR_FIT, _ALL_ZERO, _NEXT_SEASON, _ODD_SIZE)
    return [note for note in notes if any(sign in note for sign in signs)]


def caveats(fit: Fit, run: Filter, effective: Sequence[float]) -> list[str]:
    """The notes on this fit, the most serious first."""
    data = [*_about_the_counts(fit, run), *_about_the_doses(fit, run)]
    own = _of_a_season() if run.scenario.place.is_seasonal else _assumptions(fit, run)
    return [*_poor_fit(fit, effective), *data, *own, _lateness(fit)]


def _poor_fit(fit: Fit, effective: Sequence[float]) -> list[str]:
    notes = []
    if fit.coverage_95 < POOR_COVERAGE:
        notes.append(
            f"{POOR_FIT}: its range holds only {fit.coverage_95:.0%} of "
            "weeks. Check the population and that these are new admissions before planning on it."
        )
    lost = [day for day, n in zip(fit.weekly.dates, effective, strict=True) if n < FEW_PARTICLES]
    if lost:
        which = f"{len(lost)} weeks, the last" if len(lost) > 1 else "the week"
        notes.append(
            f"Counts moved in a way that the model hardly allows in {which} from "
            f"{full_date(lost[-1])}. The ranges near such a week are too narrow."
        )
    size = median(fit.states.severity or (1,))
    if not 1 / ODD_SIZE < size < ODD_SIZE:
        times = f"{size:.0f} times more" if size > 1 else f"{1 / size:.0f} times fewer"
        notes.append(
            f"These counts imply about {times} admissions {_ODD_SIZE}. Check "
            "that they are this disease's, and for this population."
        )
    if fit.immunity.median[-1] > LITTLE_LEFT_ABOVE:
        notes.append(
            f"The fit ends with {fit.immunity.median[-1]:.0%} of people immune, which leaves a "
            "vaccine little to do. If immunity has waned or been escaped, fit from a later start."
        )
    return notes


def _about_the_counts(fit: Fit, run: Filter) -> list[str]:
    notes = []
    if estimate := fit.observed.estimate:
        notes.append(estimate.caution)
    if lost := run.series.collapsed:
        which = f"{len(lost)} weeks, the last" if len(lost) > 1 else "the week"
        notes.append(
            f"Counts fell by over three quarters in {which} from "
            f"{full_date(run.date_of(lost[-1].start))}. That is taken for a failure to report, "
            "and left out."
        )
    counted = [week for week in run.series.weeks if week.days_seen][-4:]
    weekly = 7 * sum(week.total or 0 for week in counted) / sum(w.days_seen for w in counted)
    if weekly < FEW_WEEKLY_ADMISSIONS:
        follows = (
            "the outlook rests mostly on what past seasons were like"
            if run.scenario.place.is_seasonal
            else "the latest reproduction number is mostly the fit's own assumption that it stays "
            "near 1"
        )
        notes.append(f"With under {FEW_WEEKLY_ADMISSIONS} admissions a week, {follows}.")
    if not any(week.total for week in run.series.weeks):
        notes.append(f"{_ALL_ZERO}. Check that the hospitals are reporting.")
    if days := run.series.days_past_season:
        count, unit = (days // 7, "week") if days % 7 == 0 else (days, "day")
        verbs = ("s of counts belong", "are") if count > 1 else (" of counts belongs", "is")
        notes.append(
            f"{count} {unit}{verbs[0]} {_NEXT_SEASON}, and {verbs[1]} left out. To use the "
            "newest counts, make a region for that season."
        )
    if run.series.left_out:
        notes.append(
            f"Counts left out because they start before the region's first day, "
            f"{full_date(fit.first_date)}: {run.series.left_out:,}."
        )
    return notes


def _about_the_doses(fit: Fit, run: Filter) -> list[str]:
    notes = []
    if run.scenario.place.is_seasonal and not run.scenario.place.doses_given:
        return ["No doses are recorded here, so vaccination is assumed to be as usual for the US."]
    rows = [row for row in run.scenario.place.doses_given if row.date <= fit.last_date]
    if (unplaced := sum(row.first + row.second for row in rows) - fit.doses_counted) > 0:
        notes.append(f"Recorded doses left out because nobody was ready for them: {unplaced:,}.")
    early = sum(row.doses for row in run.scenario.place.deliveries if row.date <= fit.last_date)
    if (stock := early - sum(row.first + row.second for row in rows)) > 0:
        notes.append(
            f"{stock:,} doses were delivered by {full_date(fit.last_date)} and not recorded as "
            "given. Plans do not get them: enter any stock in hand as a later delivery."
        )
    if not rows:
        notes.append(
            "No doses are recorded for the fitted period. If some were given, the fit reads their "
            "effect as lower transmission, and plans will offer those people a vaccine again."
        )
    elif any(row.first and row.group is None for row in rows):
        notes.append(
            "Doses with no age group are assumed to be shared among the ages as they usually are."
            if run.scenario.place.is_seasonal
            else "Doses with no group are taken to have gone to older, high-risk adults first."
        )
    return notes


def _assumptions(fit: Fit, run: Filter) -> list[str]:
    notes = []
    if run.series.days > LONG_FIT_DAYS and not run.scenario.infection_waning_days:
        notes.append("The fit covers over a year, yet assumes that nobody is infected twice.")
    return [
        *notes,
        "The share who are immune is worked out from how many were immune at the start, and how "
        "many infections lead to a hospital stay. Both are assumed, so its range is too narrow.",
        "Admissions say little about the last two weeks, so the latest reproduction number leans "
        "toward 1. It is too low in a steady rise and too high in a steady fall: try others too.",
    ]


def _of_a_season() -> list[str]:
    return [
        "What is still to come is judged from a few past US seasons. A new strain, or a second "
        "wave unlike theirs, can fall outside the range.",
        "Hospital stays cannot show how many people were infected, so the share who are immune "
        "rests mostly on national figures.",
    ]


def _lateness(fit: Fit) -> str:
    if fit.observed.lagging:
        return (
            "Late reports are expected to raise the newest week, and that is allowed for. A first "
            "report is typically 9% short, and at times 30%."
        )
    return (
        "The newest counts are taken to be complete. If reports are still coming in, that will "
        "look like a fall: mark the counts as incomplete, or leave out the newest week."
    )
