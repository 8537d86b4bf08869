"""This season beside the place's earlier ones."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.dates import months_later
from model.fitting.handover import has_failed_fit
from model.fitting.history import LEAST_COVERED, by_mmwr_week
from model.fitting.plans import default_plan
from model.fitting.ranges import LIKELY, chance_words, differs, stays
from model.fitting.series import SEASON_DAYS
from model.fitting.waves import counted_and_to_come
from model.region import Region
from model.rollout.running import Runner, run_plans

Weeks = dict[date, float | None]  # by Saturday; None marks a gap


class Seasons(NamedTuple):
    label: str
    counted: Weeks  # with any after the fit, which show how it has fared
    earlier: dict[str, Weeks]  # newest first, moved by whole weeks to this season's dates


class Comparison(NamedTuple):
    """With last season. Both totals so far are over the weeks that both seasons counted."""

    label: str
    so_far: float
    last_so_far: float
    last_total: float | None  # None if too much of that season was not counted
    last_peak: float
    last_peak_week: date  # its Saturday, in that season
    chance_larger: float | None  # of the whole season; None with no fit or no `last_total`
    estimated: bool
    way: int  # so far: 1 is worse, -1 is milder, and 0 is within chance or a tenth

    @property
    def so_far_sentence(self) -> str:
        verdict = {1: "worse than", 0: "much like", -1: "milder than"}[self.way]
        then = stays(self.last_so_far, self.estimated, bare=True)
        return (
            f"So far this season is {verdict} the last: {stays(self.so_far, self.estimated)}, "
            f"against {then} in the same weeks of {self.label}."
        )

    @property
    def whole_sentence(self) -> str:
        if (chance := self.chance_larger) is None:
            return ""
        odds = f"the chance that it ends up worse is {chance_words(chance)}"
        if 1 - LIKELY < chance < LIKELY:
            return f"The whole season could go either way: {odds}."
        way = 1 if chance >= LIKELY else -1
        ends = f"will probably be {'worse' if way > 0 else 'milder'}"
        return f"{'Even so, the' if way == -self.way else 'The'} whole season {ends}: {odds}."

    @property
    def sentence(self) -> str:
        return f"{self.so_far_sentence} {self.whole_sentence}".strip()


def seasons_of(region: Region, earlier: int = 4) -> Seasons:
    """Whole weeks of admissions. They are empty for a region with no season or no counts."""
    season = region.document.season
    if season is None or "admissions" not in region.observed:
        return Seasons(region.season_label, {}, {})
    first = season.first_date(region.start_date)
    before = {_label(first, back): _weeks(region, first, back) for back in range(1, earlier + 1)}
    counted = _weeks(region, first, 0)
    return Seasons(region.season_label, counted, {k: x for k, x in before.items() if x})


def _label(first: date, back: int) -> str:
    return f"{first.year - back}–{(first.year - back + 1) % 100:02d}"


def _moved(first: date, back: int) -> timedelta:
    return timedelta(7 * round((first - months_later(first, -12 * back)).days / 7))


def _weeks(region: Region, this_first: date, back: int) -> Weeks:
    counts, first = region.observed["admissions"], months_later(this_first, -12 * back)
    last, moved = (
        min(first + timedelta(SEASON_DAYS - 1), counts.last_date),
        _moved(this_first, back),
    )
    if last < first:
        return {}
    weeks = {
        end + moved: None if np.isnan(n) else round(float(n), 1 if n >= 1 else 3)
        for end, n in zip(*by_mmwr_week(counts, first, last), strict=True)
        if end <= last and end + moved <= region.end_date
    }
    return weeks if any(n is not None for n in weeks.values()) else {}


def against_last_season(region: Region, runner: Runner = run_plans) -> Comparison | None:
    """None unless some week was counted in both seasons."""
    seasons, season = seasons_of(region, 1), region.document.season
    if season is None or not seasons.earlier:
        return None
    [(label, weeks)] = seasons.earlier.items()
    last = {end: n for end, n in weeks.items() if n is not None}
    stop = region.start_date if region.fitted else date.max
    now = {e: n for e, n in seasons.counted.items() if n is not None and e in last and e < stop}
    if not now:
        return None
    first, counts = season.first_date(region.start_date), region.observed["admissions"]
    usual = np.array(season.usual_admissions[: (region.end_date - first).days // 7 + 1])
    covered = sum(usual[(end - first).days // 7 % len(usual)] for end in last) / usual.sum()
    total, chance = sum(last.values()) if covered >= LEAST_COVERED else None, None
    if total is not None and region.fitted and not has_failed_fit(region):
        whole = counted_and_to_come(region, default_plan(region, runner))
        sizes = whole.weekly[[end in last for end in whole.ends]].sum(axis=0)
        # Last season's figure is the same kind of estimate, so the estimate's error is taken out.
        sizes /= np.resize(region.fitted.scale or 1, len(sizes))
        chance = round(float((sizes > total).mean()), 3)
    so_far, last_so_far = sum(now.values()), sum(last[end] for end in now)
    peak, alike = max(last, key=last.__getitem__), stays(so_far, True) == stays(last_so_far, True)
    return Comparison(
        label=label,
        so_far=so_far,
        last_so_far=last_so_far,
        last_total=total,
        last_peak=last[peak],
        last_peak_week=peak - _moved(first, 1),
        chance_larger=chance,
        estimated=counts.estimated,
        way=0 if alike else differs(so_far / counts.per_count, last_so_far / counts.per_count),
    )
