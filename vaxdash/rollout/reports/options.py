"""For a season: ten more points of coverage in each age band, and earlier or later doses."""

import math
from dataclasses import replace

from model.rollout.analyses import campaign
from model.rollout.analyses.campaign import Option
from model.rollout.analyses.comparison import RELIABLE_ERRORS, Difference
from model.rollout.running import Runner
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.reports.base import whisker_chart
from vaxdash.rollout.view import View
from vaxdash.rollout.words import Measure, direction

MOST_BANDS = 6  # that the chart has room for; its table has them all


def options_chart(view: View, run: Runner, measure: Measure) -> Chart:
    scenario = view.scenario.replace(compare_with="no_more_doses", matched_chance=True)
    units, outcome = view.units, measure.outcome
    bands = campaign.more_coverage(scenario, run, outcome)
    moves = campaign.timing(scenario, run, outcome, (-4, 4))
    [current] = run([scenario])
    direct = {x.label: x.direct(current, outcome) for x in (*bands, *moves)}
    names = {x.label: f"{x.label}: +10 points" for x in bands} | {x.label: x.label for x in moves}
    left_out = [x.label for x in sorted(bands, key=lambda x: -x.effect.mean)[MOST_BANDS:]]
    drawn = [x for x in (*bands, *moves) if x.label not in left_out]
    series = [
        Series("In all", base.THIS_PLAN, [units(x.effect.saved) for x in drawn]),
        Series("Direct only", base.OTHER_POLICY, [units(direct[x.label].saved) for x in drawn]),
    ]
    what = f"More {measure.averted.lower()}"
    # Timing's ranges are far the widest, and would squash those of coverage.
    ends = [end for x in bands for end in x.effect.saved]
    ends += [1.3 * each.saved.median for each in (*(x.effect for x in moves), *direct.values())]
    reach = (
        units.factor * min(*ends, -0.2 * max(ends)),
        units.factor * max(*ends, -0.2 * min(ends)),
    )
    labels = [names[x.label] for x in drawn]
    whiskers = Whiskers(what, "Change", labels, series, headings=("All", "Direct"), reach=reach)
    per_dose = {x.label: x.effect.mean / x.extra_doses for x in bands if x.extra_doses > 0}
    rows: list[list[Cell]] = [
        [
            *(names[x.label], units(x.effect.saved), units(direct[x.label].saved)),
            units.exact(x.extra_doses),
            round(1e4 * per_dose[x.label], 1) if x.label in per_dose else None,
        ]
        for x in (*bands, *moves)
    ]
    columns = ["Change", what, "Direct only", f"Extra doses{units.per}", "Mean per 10,000 doses"]
    # A place too small to count admissions must still not be steered away from those at risk.
    same = outcome != "illnesses"
    sure = direct if same else {x.label: x.direct(current, "admissions") for x in bands}
    title, detail = _finding(bands, sure, same)
    if scenario.place.mid_season or scenario.place.fitted:
        detail += " Timing moves only the doses to come."
    elif scenario.vaccine_waning_days:
        detail += " Timing includes waning."
    chart = whisker_chart("averted", title, whiskers, current, finding=detail.strip())
    return replace(chart, table=lambda: Table(what, columns, rows, campaign.TIMING_CAUTION))


def _finding(bands: list[Option], direct: dict[str, Difference], same: bool) -> tuple[str, str]:
    """Ages are ranked per dose, as ten points of a large band take many more.

    The best in all rests on less spread, so the surer one is named beside it. `direct` is of the
    `same` outcome, or else of admissions.
    """
    bands = [x for x in bands if x.extra_doses > 0]
    if not bands:
        return "Asking for ten more points of coverage would add no doses", ""
    most = max(bands, key=lambda x: x.effect.mean)
    if direction(most.effect) <= 0:
        return "Ten more points of coverage make no clear difference", ""
    surest = max(bands, key=lambda x: direct[x.label].mean / x.extra_doses).label
    leaders = _leaders(bands)
    ages, detail = " and ".join(x.label for x in leaders), ""
    if len(leaders) > 2:
        does = "does most" if same else "averts most admissions"
        detail = "With less spread counted too, no age clearly leads."
        return f"Per dose, direct protection {does} at {surest}", detail
    if most not in leaders:
        detail = f"{most.label} averts more only by taking more doses."
    if not same:
        title = f"Per dose, illnesses fall most at {ages}; admissions, at {surest}"
        return title, f"{detail} Admissions are judged by direct protection."
    title = f"Per dose, more coverage does most at {ages}"
    return title if ages == surest else f"{title}; directly, at {surest}", detail


def _leaders(bands: list[Option]) -> list[Option]:
    """The band that averts most per dose, and any that these runs cannot tell from it."""
    best = max(bands, key=lambda x: x.effect.mean / x.extra_doses)

    def is_level(other: Option) -> bool:
        gap = best.effect.mean / best.extra_doses - other.effect.mean / other.extra_doses
        errors = (x.effect.error / x.extra_doses for x in (best, other))
        return gap <= RELIABLE_ERRORS * math.hypot(*errors)

    return list(filter(is_level, bands))
