"""What changed since last week, and how the last month's outlooks turned out."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from model.dates import day_month
from model.errors import InputError
from model.fitting.earlier import seasons_of
from model.fitting.estimate import fit
from model.fitting.handover import fitted_region, has_failed_fit
from model.fitting.outlooks import outlook, outlook_changes
from model.fitting.plans import default_plan
from model.fitting.ranges import STAY, Range, stays
from model.region import Region, cached_by_region
from model.rollout.epidemic.seasonal import whole_season
from model.rollout.running import Runner, run_plans

_SPANS = ("the week", "the two weeks", "the three weeks", "the four weeks")
WEEKS_BACK = len(_SPANS)


class Checked(NamedTuple):
    """An earlier outlook's admissions, in the weeks since then that have been counted."""

    as_of: date
    through: date
    weeks: int  # that were counted
    expected: Range
    came: float
    remade: bool  # no outlook was saved that week, so it was made from the counts up to then

    @property
    def inside(self) -> bool:
        """By the figures as they are shown, so that a reader finds the same."""
        _, lo, hi = (float(text.replace(",", "")) for text in self.expected.shown())
        return lo <= round(self.came) <= hi


class TrackRecord(NamedTuple):
    checked: list[Checked]  # oldest first
    estimated: bool = False

    @property
    def sentence(self) -> str:
        if not self.checked:
            return "There are too few weeks of counts to check an earlier outlook yet."
        oldest, held = self.checked[0], sum(each.inside for each in self.checked)
        expected = oldest.expected
        _, lo, hi = expected.shown()
        side = "above" if oldest.came > expected.median else "below"
        said = (
            f"On the counts to {day_month(oldest.as_of)}, the outlook "
            f"{'would have expected' if oldest.remade else 'expected'} {expected.about(STAY)} in "
            f"{_SPANS[oldest.weeks - 1]} to {day_month(oldest.through)}, in a range of {lo} to "
            f"{hi}. The {'estimate' if self.estimated else 'count'} was {round(oldest.came):,}, "
            f"{'inside' if oldest.inside else side} that range."
        )
        if len(self.checked) > 1:
            said += f" The range held for {held} of the last {len(self.checked)} weeks' outlooks."
        return said


@cached_by_region(4 * WEEKS_BACK)
def _remade(region: Region, until: date) -> Region | None:
    assert region.fitted is not None
    source = whole_season(region)
    try:
        return fitted_region(source, fit(source, until=until, assume=region.fitted.assumptions))
    except InputError:  # The season had no counts by then.
        return None


def _as_it_stood(
    region: Region, weeks: int, earlier: Sequence[Region]
) -> tuple[Region, bool] | None:
    """The region as fitted some weeks before, and whether that had to be remade."""
    if not (region.fitted and region.is_seasonal):
        return None
    start = region.start_date - timedelta(weeks=weeks)
    same = region.disease_label, region.population, start
    kept = [
        x for x in earlier if x.fitted and (x.disease_label, x.population, x.start_date) == same
    ]
    found = max(kept, key=lambda x: x.revision, default=None)
    found = found or _remade(region, start - timedelta(1))
    if found is None or found.start_date != start or has_failed_fit(found):
        return None
    return found, not kept


def since_last_week(
    region: Region, runner: Runner = run_plans, earlier: Sequence[Region] = ()
) -> list[str]:
    """The newest count, and then what it changed. `earlier` holds the region's saved revisions."""
    said = [newest] if (newest := newest_count(region)) else []
    if then := _as_it_stood(region, 1, earlier):
        said += outlook_changes(outlook(then[0], runner), outlook(region, runner))
    return said or ["There are too few weeks of counts to say what has changed."]


def newest_count(region: Region) -> str:
    """The last whole week beside the one before. Empty with no counts in a season."""
    weeks = _counted(region)
    if not weeks:
        return ""
    counts, end = region.observed["admissions"], max(weeks)
    new, old = stays(weeks[end], counts.estimated), weeks.get(end - timedelta(7))
    said = f"The week to {day_month(end)} had {new}"
    if old is not None and stays(old, counts.estimated) == new:
        said += ", the same as the week before"
    elif old is not None:
        way = "up" if weeks[end] > old else "down"
        said += f", {way} from {stays(old, counts.estimated, bare=True)} the week before"
    first_report = counts.lagging and counts.last_date < end + timedelta(7)
    return f"{said}.{' Late reports may still raise it.' * first_report}"


def _counted(region: Region) -> dict[date, float]:
    stop = region.start_date if region.fitted else date.max
    weeks = seasons_of(region, 0).counted
    return {end: n for end, n in weeks.items() if n is not None and end < stop}


def track_record(
    region: Region, runner: Runner = run_plans, earlier: Sequence[Region] = ()
) -> TrackRecord:
    """Each of the last four weeks' outlooks, against what has been counted since."""
    counted, checked = _counted(region), []
    for back in range(WEEKS_BACK, 0, -1):
        if (found := _as_it_stood(region, back, earlier)) is None:
            continue
        then, remade = found
        result = default_plan(then, runner)
        weeks = {
            at: week.saturday
            for at, week in enumerate(result.weeks)
            if week.days == 7 and week.saturday in counted
        }
        if weeks:
            expected = Range.of(result.plan.weekly("admissions")[list(weeks)].sum(axis=0))
            came, through = sum(counted[end] for end in weeks.values()), max(weeks.values())
            as_of = then.start_date - timedelta(1)
            checked.append(Checked(as_of, through, len(weeks), expected, came, remade))
    return TrackRecord(checked, bool(checked) and region.observed["admissions"].estimated)
