"""This week as a report, and as the council's files. None of them needs a browser."""

from dataclasses import replace
from functools import partial

from model.rollout.inputs.scenario import Scenario
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.report import NOT_A_FORECAST, Report
from vaxdash.reporting.tables import Table
from vaxdash.reporting.writers.files import SelfWritten, written
from vaxdash.rollout import assumptions
from vaxdash.rollout.reports.overview import overview_report
from vaxdash.rollout.view import View as PlanView
from vaxdash.services.links import LOCAL_SITE, write_query
from vaxdash.services.service import Service
from vaxdash.week.briefing import Briefing
from vaxdash.week.deck import council_deck
from vaxdash.week.printed import one_page
from vaxdash.week.view import View

KINDS = ("pptx", "html")
PRICES = "Prices and turnout"  # a table of several slides, which is left to the Budget page
SO_FAR = (
    "Stays already prevented count only the direct protection of those vaccinated, as CDC does. "
    "Those still to be prevented count slower spread too."
)
TOGETHER = "Two diseases' beds are added as if their seasons were independent of each other."


def charts_of(briefing: Briefing) -> list[Chart]:
    topics = {"season": briefing.seasons[0].topic, "beds": briefing.hospitals}
    if briefing.view.other:
        topics["other-season"] = briefing.seasons[1].topic
    topics |= {"vaccination": briefing.vaccination, "whom": briefing.whom}
    found = [x.chart(key, briefing.setting.line) for key, x in topics.items() if x.sketch]
    return found + ([briefing.areas.chart] if briefing.areas else [])


def _tables(briefing: Briefing) -> list[Table]:
    news = [
        [region.document.name, " ".join(found.changes), found.record]
        for region, found in zip(briefing.view.regions, briefing.news, strict=True)
        if found
    ]
    columns = ["Disease", "Since last week", "Last month's outlooks"]
    looking_back = [Table("What has changed", columns, news)] * bool(news)
    view = PlanView.of(Scenario(region=briefing.region))
    plan = overview_report(view, briefing.service.run)
    options = [chart.table() for chart in plan.charts if chart.key == "averted"]
    budget = [x for x in briefing.advice.tables if x.title != PRICES]
    own = [*plan.tables, *options, *budget]
    if briefing.view.other is None:
        return [*looking_back, *own]
    disease = briefing.region.document.in_sentence
    return [*looking_back, *(replace(x, title=f"{x.title} ({disease})") for x in own)]


def _assumptions(briefing: Briefing) -> Table:
    """The first disease's, and then those in which the other differs."""
    first, *others = (assumptions.assumptions_table(x.result.scenario) for x in briefing.effects)
    rows = list(first.rows)
    for region, table in zip(briefing.view.regions[1:], others, strict=True):
        differing = (row for row in table.rows if row not in first.rows and row[0] != "Disease")
        rows += [[f"{region.document.name} · {name}", value] for name, value in differing]
    return replace(first, rows=rows)


def _limits(briefing: Briefing) -> list[str]:
    first, *others = (effect.result.scenario for effect in briefing.effects)
    found = [assumptions.interval_words(first), *assumptions.limits(first)]
    for other in others:
        own = (text for text in assumptions.limits(other) if text not in found)
        found += [*(f"{other.place.document.name}: {text}" for text in own), TOGETHER]
    found += [SO_FAR] * (first.place.is_seasonal and first.place.fitted is not None)
    areas = [briefing.areas.evidence, *briefing.areas.cautions] if briefing.areas else []
    return [
        *found,
        f"{briefing.advice.caution} The Budget page has each price and its source.",
        *areas,
    ]


def week_report(briefing: Briefing) -> Report:
    scenario, view = briefing.effects[0].result.scenario, briefing.view
    link = view.lasting_values()
    if not briefing.advice.is_default:
        link["dollars"] = briefing.advice.dollars
    topics = (
        briefing.seasons[0].topic,
        briefing.hospitals,
        briefing.vaccination,
        briefing.decision,
    )
    report = SelfWritten(
        title="This week",
        place=briefing.place,
        setting=replace(briefing.setting, warnings=()),
        headline=briefing.finding,
        caveat=NOT_A_FORECAST,
        cautions=briefing.cautions,
        figures=[figure for topic in topics for figure in topic.figures],
        charts=charts_of(briefing),
        tables=_tables(briefing),
        assumptions=_assumptions(briefing),
        summary=f"{briefing.setting.line}.",
        limits=_limits(briefing),
        stamp=assumptions.stamp(scenario),
        link=link,
        writers={},
    )
    writers = {"pptx": council_deck, "html": one_page}
    return replace(report, writers={k: partial(x, briefing, report) for k, x in writers.items()})


def file_of(briefing: Briefing, kind: str, site: str = LOCAL_SITE) -> bytes:
    report = week_report(briefing)
    return written(kind, report, f"{site}week?{write_query(report.link)}")


def briefing_file(service: Service, region: str, kind: str, *, site: str = LOCAL_SITE) -> bytes:
    """For a region's latest revision, with the beds and dollars that are kept with it."""
    return file_of(Briefing(service, View.read(service, {"region": region})), kind, site)
