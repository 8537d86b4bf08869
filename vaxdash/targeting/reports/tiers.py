"""The chosen strategy as an ordered list of tiers with head counts."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

from model.targeting.strategies import STRATEGIES
from model.targeting.tiers import Tier
from vaxdash.reporting.estimates import average_text
from vaxdash.reporting.tables import Cell, Plain, Table
from vaxdash.reporting.writers.csv_files import write_csv
from vaxdash.targeting.charts.coverage import percent_text
from vaxdash.targeting.charts.strategies import tier_steps
from vaxdash.targeting.reports.words import Part, chart, people, way
from vaxdash.targeting.view import OUTCOME_LABELS, TargetingView

SHORT_LIST = 24
DOSES_EACH = 10_000
COLUMNS = ("Tier", "Who", "People", "Running total", "Vaccinated")
_CHUNK = 5000


def _number(tier: Tier) -> str:
    return f"{tier.first:,}" + (f"–{tier.last:,}" if tier.last > tier.first else "")


def _who(tier: Tier, most: int = 3) -> str:
    more = len(tier.members) - most
    return "; ".join(tier.members[:most]) + (f"; and {more} more of equal risk" if more > 0 else "")


def _yield(tier: Tier, outcome: str) -> float:
    return DOSES_EACH * tier.averted[outcome] / max(tier.end - tier.start, 1e-9)


def _row(view: TargetingView, tier: Tier, who: str) -> list[Cell]:
    # Running totals are rounded, so that the columns add up.
    start, end = round(tier.start), round(tier.end)
    given = min(max(view.doses - start, 0), end - start)
    gain = float(f"{_yield(tier, view['outcome']):.2g}")
    if start < view.doses <= end and view.doses < view.place.reachable:
        who += " ← the supply ends here"
    return [_number(tier), who, end - start, end, given, gain]


def _merged(tiers: Sequence[Tier]) -> Tier:
    first, last = tiers[0], tiers[-1]
    if len(tiers) == 1:
        return first
    averted = {key: sum(tier.averted[key] for tier in tiers) for key in first.averted}
    who = f"… {last.last - first.first + 1:,} tiers, not listed here"
    return Tier(first.first, last.last, [who], first.start, last.end, averted)


def _last_reached(view: TargetingView, tiers: Sequence[Tier]) -> int:
    return next((at for at, x in enumerate(tiers) if round(x.end) >= view.doses), len(tiers) - 1)


def _shortened(view: TargetingView, tiers: Sequence[Tier]) -> list[Tier]:
    """The first tiers, those around the end of the supply, and the last."""
    cut = _last_reached(view, tiers)
    near = range(max(cut - 3, 12), max(cut + 4, 20))
    shown = {*range(12), *near, len(tiers) - 1}
    found: list[Tier] = []
    for is_shown, run in groupby(enumerate(tiers), lambda each: each[0] in shown):
        members = [tier for _, tier in run]
        found += members if is_shown else [_merged(members)]
    return found


def is_long(view: TargetingView) -> bool:
    return len(view.study.tiers(view["strategy"])) > SHORT_LIST


def tiers_table(view: TargetingView, *, whole: bool) -> Table:
    tiers = view.study.tiers(view["strategy"])
    in_runs = tiers[-1].last > len(tiers)
    title = "Every tier" if whole and is_long(view) else "Order of tiers"
    if is_long(view) and not whole:
        tiers = _shortened(view, tiers)
    note = (
        "Head counts are estimates. Within a tier, everyone has the same chance of a dose. Tiers "
        f"are ranked by the years of health at stake ({view['rank'].upper()}s), so the last "
        "column need not fall steadily, and the very oldest may not come first."
    ) + " People already vaccinated are left out." * view.some_are_vaccinated
    if in_runs:
        note += (
            " This strategy is a yardstick rather than a workable list, so its tiers are shown in "
            "runs. The CSV file of tiers has each one."
        )
    return Table(
        f"{title}: {STRATEGIES[view['strategy']]}",
        [*COLUMNS, f"{OUTCOME_LABELS[view['outcome']]} averted per {DOSES_EACH:,} doses"],
        [_row(view, x, _who(x, len(x.members) if whole else 3)) for x in tiers],
        note,
    )


def _headline(view: TargetingView, tiers: Sequence[Tier]) -> str:
    ranking, how = view.study.rankings[view["strategy"]], way(view, view["strategy"])
    count = len(ranking.ends)
    if view.doses in (0, view.place.reachable):
        reached = "all" if view.doses else "none"
        return f"Vaccinating {how} makes {count:,} tiers, and the supply reaches {reached} of them."
    last, share = ranking.reach(view.doses)
    start = f"Vaccinating {people(view)} {how} gets as far as tier {last + 1:,} of {count:,}"
    if count > len(tiers):
        return f"{start}."
    return (
        f"{start} ({_who(tiers[last], 1)}). The supply covers {percent_text(100 * share)} of that "
        "tier."
    )


def tiers_part(view: TargetingView) -> Part:
    tiers, what = view.study.tiers(view["strategy"]), f"{view.spoken} per {DOSES_EACH:,} doses"
    yields = [_yield(tier, view["outcome"]) for tier in tiers]
    first, last = (average_text(round(yields[at], 3)) for at in (0, _last_reached(view, tiers)))
    steps = chart(
        view,
        "tiers",
        f"Every {DOSES_EACH:,} doses prevent {first} {view.spoken} in the first tier, and {last} "
        "where the supply ends",
        "Each step is a tier, or a run of tiers. Its width is the people in it, and its height is "
        "what their doses prevent.",
        partial(
            tier_steps,
            [0, *(tier.end for tier in tiers)],
            yields,
            [f"{_number(tier)}. {_who(tier, 1)}" for tier in tiers],
            (view["strategy"], view.doses),
            what[0].upper() + what[1:],
        ),
        partial(tiers_table, view, whole=True),
    )
    tables = [tiers_table(view, whole=view["all_tiers"])]
    return Part(headline=_headline(view, tiers), charts=[steps], tables=tables)


def tiers_csv(view: TargetingView) -> bytes:
    """Every tier, even of the strategy that has one for each cell."""
    ranking = view.study.rankings[view["strategy"]]

    def rows(first: int) -> Iterator[list[Plain]]:
        for at, members in enumerate(ranking.members(first, first + _CHUNK), first):
            start, end = (round(float(ranking.ends[x]), 2) if x >= 0 else 0 for x in (at - 1, at))
            given = min(max(view.doses, start), end) - start
            yield [at + 1, "; ".join(members), round(end - start, 2), end, round(given, 2)]

    chunks = (write_csv(rows(at), for_excel=False) for at in range(0, len(ranking.ends), _CHUNK))
    return b"".join([write_csv([COLUMNS]), *chunks])
