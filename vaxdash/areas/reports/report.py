"""Where: the report behind the page, its slides and its files."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from model.areas import MODEL_VERSION
from model.dates import day_month, full_date
from model.summary import Interval
from vaxdash.areas.charts.map import draw_map
from vaxdash.areas.charts.ranks import draw_ranks, draw_reach, reach_rows
from vaxdash.areas.measures import DOSES, measure, people_text, period, two_figures
from vaxdash.areas.reports import words
from vaxdash.areas.study import Study
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate, Units
from vaxdash.reporting.report import NOT_A_FORECAST, KeyFigure, Report
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.assumptions import setting_of
from vaxdash.version import __version__

ON_A_SLIDE = 10


def risk_of(study: Study, at: int) -> Estimate:
    ranking = study.ranking
    # Two decimals even in a file: more would only say how the sum was done.
    return words.times(
        Interval(*(round(float(x[at]), 2) for x in (ranking.risk, ranking.lo, ranking.hi)))
    )


def areas_table(study: Study, rows: Iterable[int] | None = None) -> Table:
    """Every area, for a file; or some, with fewer columns, for a slide."""
    ranking, season = study.ranking, study.season

    def row(at: int) -> list[Cell]:
        area, left = ranking.areas[at], season.left[at]
        return [
            *(area.label, at + 1, words.rank_text(study, at), words.verdict(study, at)),
            *(risk_of(study, at), two_figures(1e5 * season.rate[at])),
            words.left_text(study, at) if left < 20 else two_figures(round(left, -1)),
            two_figures(DOSES * season.worth[at]),
            *((area.people, area.code) if rows is None else ()),
        ]

    columns = ["Area", "Rank", "Could rank", "Choice", "Times the average risk"]
    columns += [
        "Admissions per 100,000",
        "Left to vaccinate",
        f"Stays prevented by {DOSES:,} vaccinated",
    ]
    if rows is None:
        everyone = list(map(row, range(len(ranking.areas))))
        return Table("Every area", [*columns, "People", "Code"], everyone, words.TOO_CLOSE)
    return Table("The areas at highest risk", columns, list(map(row, rows)), words.TOO_CLOSE)


def reach_table(study: Study) -> Table:
    rows: list[list[Cell]] = [[name, round(a), round(b)] for name, a, b in reach_rows(study)]
    return Table("Who is reached", ["Percent", "Poorest fifth", "Richest fifth"], rows)


def _note(study: Study) -> str:
    return f"{setting_of(study.region).label}. {study.ranking.evidence}"


def map_chart(study: Study, show: str = "risk", marked: int | None = None) -> Chart:
    shown, chosen = measure(study, show), study.chosen
    gain = study.season.gain(study.share) or 1
    titles = {
        "risk": f"Risk in the outlined areas is about {study.top.risk:.1f} times the average",
        "left": f"About {people_text(study.season.left[chosen].sum())} people in the outlined "
        "areas are left to vaccinate",
        "worth": f"A dose in the outlined areas is worth about {gain:.1f} times the average",
    }
    title = titles[show] if chosen.any() and shown.shaded.any() else "The areas"
    subtitle = f"{shown.words}." + " Numbers mark the highest ranks for risk." * bool(chosen.any())
    draw, table = partial(draw_map, study, shown, marked), partial(areas_table, study)
    return Chart("map", title, subtitle, _note(study), draw, table)


def ranks_chart(study: Study, marked: int | None = None) -> Chart:
    ranking = study.ranking
    rivals = int(ranking.rank_range[1, 0]) - 1
    title = f"{ranking.areas[0].label} ranks first"
    if rivals:
        title += f", but could be as low as number {rivals + 1:,}"
    title = "No area stands out" if ranking.is_flat else title
    subtitle = "Risk of a hospital stay in the areas ranked highest. Lines show 95% ranges."
    draw = partial(draw_ranks, study, marked)
    if study.shapes:
        table = partial(areas_table, study, range(min(len(ranking.areas), 15)))
    else:
        table = partial(areas_table, study)
    return Chart(
        "ranks", title, subtitle, f"{_note(study)} {words.TOO_CLOSE}", draw, table, _note(study)
    )


def reach_chart(study: Study) -> Chart:
    *_, (_, poorest, richest) = reach_rows(study)
    title = f"The chosen areas hold {poorest:.0f}% of the poorest fifth"
    title += f", and {richest:.0f}% of the richest"
    scale = "hardship"
    if study.ranking.source.has("share_poor") or study.ranking.source.has("share_near_poor"):
        scale = "poverty"
    subtitle = f"Fifths of residents, by the {scale} of their area and not their own."
    if not study.ranking.source.has("coverage"):
        subtitle += " Their coverage is not known."
    draw, table = partial(draw_reach, study), partial(reach_table, study)
    return Chart("reach", title, subtitle, _note(study), draw, table)


def _figures(study: Study) -> list[KeyFigure]:
    if study.ranking.is_flat:
        return []
    chosen, top = study.chosen, study.top
    own = "" if study.ranking.source.has("coverage") else "assumed"
    day = day_month(study.region.decision_date)
    return [
        KeyFigure("Their share of hospital stays", words.percent(top.share_of_risk)),
        KeyFigure(
            "Left to vaccinate there", None, own, people_text(study.season.left[chosen].sum())
        ),
        KeyFigure(
            "Chosen, but too close to call",
            None,
            exact=f"{(study.too_close & chosen).sum():,} of {chosen.sum():,}",
        ),
        KeyFigure(f"Stays in the whole region from {day}", Units()(study.season.level.admissions)),
    ]


def _assumptions(study: Study) -> Table:
    ranking, source = study.ranking, study.ranking.source
    rows: list[list[Cell]] = [list(row) for row in setting_of(study.region).rows]
    rows += [
        ["Areas", f"{len(ranking.areas):,}, from {'; '.join(source.sources) or 'the region'}"],
        ["Evidence", ranking.evidence],
        [
            "Chosen",
            f"The areas at highest risk that hold nearest to {study.share:.0%} of residents",
        ],
        ["Counted from", f"{full_date(study.region.decision_date)}, with the region's usual plan"],
        ["Coverage", "The areas' own" if source.has("coverage") else "The region's, at each age"],
    ]
    if study.fifths:
        origin = "fitted to the counts" if source.has("count") else "borrowed from MMWR 65(5), 2016"
        ratio = f"{ranking.poor_over_rich:.1f} times a rich one's at the same ages, {origin}"
        rows.append(["A poor area's risk", ratio])
    return Table("Assumptions", ["Setting", "Value"], rows)


def areas_report(
    study: Study, link: Mapping[str, Any], show: str = "risk", marked: int | None = None
) -> Report:
    charts = [map_chart(study, show, marked)] if study.shapes else []
    charts += [ranks_chart(study, marked)] + ([reach_chart(study)] if study.fifths else [])
    setting = setting_of(study.region)
    if study.ranking.invented:
        setting = replace(setting, label=f"{setting.label} · invented areas")
    return Report(
        title="Where?",
        place=study.region.name,
        setting=setting,
        headline=f"{words.finding(study)} {words.gain(study)}".strip(),
        caveat=f"{NOT_A_FORECAST} {words.SMALLER_THAN_IT_LOOKS}",
        cautions=words.cautions(study),
        figures=_figures(study),
        charts=charts,
        tables=[areas_table(study, range(min(len(study.ranking.areas), ON_A_SLIDE)))],
        assumptions=_assumptions(study),
        summary=f"{study.ranking.evidence} Rates are for a middling {period(study)}.",
        limits=words.LIMITS,
        stamp=f"vaxdash {__version__}, areas model version {MODEL_VERSION}",
        link=link,
    )
