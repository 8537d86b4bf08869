"""The two tabs in which a place's own figures replace California's."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from dash import html
from dash.development.base_component import Component

from model.targeting.regression import FACTORS
from vaxdash.reporting.report import NOT_A_FORECAST
from vaxdash.services.service import Service
from vaxdash.targeting.pages.local import GroupSizes, SubAreas
from vaxdash.targeting.pages.results import card
from vaxdash.targeting.pages.uploads import Upload
from vaxdash.targeting.reports import sources
from vaxdash.targeting.reports.briefing import fit_report
from vaxdash.targeting.reports.fit import fit_notes
from vaxdash.targeting.reports.words import limits
from vaxdash.targeting.view import LINK_SPECS, TargetingView
from vaxdash.ui.cards import short_answer, table_card
from vaxdash.ui.controls import Box, Options, Pick
from vaxdash.ui.elements import fold
from vaxdash.ui.frame import link
from vaxdash.ui.page import Changes, Control, Parts, Screen

_HOW_TO_FIT = (
    "Upload a CSV or Excel table with columns for deaths and population, and any of area, age, sex "
    "and race or ethnicity, one row for each combination. Add a column of months, with rows for "
    "each, to check the fit on months held out. If rows cover different lengths of time, add a "
    "column of days or person-years. The table is kept on this server. Anyone with the link can "
    "see the results, but no count from 1 to 10 is ever shown."
)


@dataclass
class Reference(Pick):
    """Its key is the factor's name."""

    others: dict[str, str] = field(default_factory=dict)

    def read(self, edited: Parts) -> Changes:
        return {"references": self.others | {self.key: edited["choice"]}}


def _section(title: str, children: Sequence[Component], kind: str = "whole") -> Component:
    return html.Section([html.H2(title), *children], className=f"card form {kind}")


def _context(view: TargetingView) -> Component:
    return html.P(view.setting.line, className="context")


def _where(view: TargetingView) -> Component:
    words, go = "This region has no areas yet. Give them once, for every page.", "Add areas"
    if view.mapped:
        kind = "invented" if view.mapped.invented else "own"
        words, go = (
            f"This page uses the region's {len(view.mapped.areas):,} {kind} areas.",
            "See them",
        )
    elif view.place.areas:
        words, go = "This page uses areas of its own, and not the region's.", "See the region's"
    region = {key: view[key] for key in ("region", "revision")}
    return html.P(
        [f"{words} ", link(f"{go} on the page Where", "areas", region, className="button quiet")],
        id="where",
    )


def place_controls(service: Service, view: TargetingView) -> dict[str, Control]:
    controls = [
        *(GroupSizes(view), SubAreas(service, view)),
        *(Upload(service, view, kind) for kind in ("groups", "areas")),
        *(Box(key, LINK_SPECS[key], view[key]) for key in ("past_deaths", "past_days")),
    ]
    return {control.key: control for control in controls}


def _place(service: Service, view: TargetingView, screen: Screen) -> list[Component]:
    built = {key: control.build(screen) for key, control in place_controls(service, view).items()}
    place, found = view.place, sources.inputs(view)
    headline = (
        f"For {place.name}, {len(sources.borrowed(found))} of {len(found)} inputs are still "
        "borrowed from California, wholly or in part."
    )
    is_touched = bool(view.areas or view["upload"]) or any(
        x.startswith("areas") for x in screen.errors
    )
    own = [built["areas"], built["areas file"]]
    areas = [_where(view), fold("Use other areas, on this page only", own, is_open=is_touched)]
    if place.is_california:
        headline = "California is the paper's example. Choose your own region to plan for it."
        areas = [html.P("Choose another region to type or upload sub-areas.", className="hint")]
    groups = (
        f"{LINK_SPECS['groups'].help} A box left empty takes the grey figure: California's share "
        "at each age and sex."
    )
    level = "that of Plan the rollout" if place.illness else "California's in 2020"
    deaths = (
        f"Unless you give your own deaths, the risk at each age is {level}. Yours would change "
        "the numbers prevented, but hardly which order is best."
    )
    cards = [
        _section(
            "Group sizes",
            [html.P(groups, className="hint"), built["groups"], built["groups file"]],
            "half",
        ),
        _section(
            "The epidemic so far",
            [html.P(deaths, className="hint"), built["past_deaths"], built["past_days"]],
            "half",
        ),
        _section("Sub-areas", areas),
        html.Div(table_card(sources.inputs_table(found)), id="sources", className="whole"),
    ]
    words = f"{NOT_A_FORECAST} What you enter here is kept in the link and used on every tab."
    return [
        html.Div(
            [_context(view), html.H1(headline, id="headline"), html.P(words, className="caveat")],
            className="answer",
        ),
        html.Div(cards, className="cards"),
        fold(
            "What the model does not know",
            [html.Ul(list(map(html.Li, limits(view))), className="prose")],
        ),
    ]


def fit_controls(service: Service, view: TargetingView) -> dict[str, Control]:
    controls: list[Control] = [Upload(service, view, "deaths_table")]
    if view.fit:
        options = {"false": "Only show them", "true": "Use them in the strategies"}
        use = str(view["use_fit"]).lower()
        controls.append(Options("use_fit", "Fitted ratios", options, use, "inline"))
        if view.table and (periods := view.table.periods):
            spans = {x: f"Fit to {x}{' onward' * (x != periods[-1])}" for x in periods}
            controls.append(Pick("fit_from", "Period fitted", spans, view.fit.table.periods[0]))
        for factor, levels in view.fit.levels.items():
            names = {level.name: level.name for level in levels}
            chosen = next(level.name for level in levels if level.is_reference)
            label = f"Reference {FACTORS[factor].lower()}"
            controls.append(
                Reference(factor, label, names, chosen, others=view["references"] or {})
            )
    return {control.key: control for control in controls}


def _fit(service: Service, view: TargetingView, screen: Screen) -> list[Component]:
    built = {key: control.build(screen) for key, control in fit_controls(service, view).items()}
    upload = [html.P(_HOW_TO_FIT, className="hint"), built["deaths_table file"]]
    if view.fit is None:
        words = (
            "Your own table of deaths can show who is most at risk here, so that the order rests "
            "on your place and not on California. To try it, download the example and upload it: "
            f"its numbers are invented. {NOT_A_FORECAST}"
        )
        heading = html.H1("Who has been dying where you are?", id="headline")
        return [
            html.Div(
                [_context(view), heading, html.P(words, className="caveat")], className="answer"
            ),
            _section("Your table of deaths", upload),
        ]
    report = fit_report(view)
    remarks = [
        *fit_notes(view.fit, view.stability),
        *(f"{FACTORS[x]} ratios are not in use. {reason}" for x, reason in view.unused.items()),
    ]
    references = [
        html.Div([html.Div(f"Reference {FACTORS[x].lower()}", className="hint"), built[x]])
        for x in view.fit.levels
    ]
    if "fit_from" in built:
        references.append(
            html.Div([html.Div("Period fitted", className="hint"), built["fit_from"]])
        )
    cards = [
        *(card(chart, screen, 320) for chart in report.charts),
        *(html.Div(table_card(x), className="half") for x in report.tables[:-1]),
        _section(
            f"Your table: {view.fit.table.name}",
            [*upload, html.Div(references, className="row references")],
        ),
    ]
    return [
        short_answer(report),
        built["use_fit"],
        html.Div(list(map(html.P, remarks)), id="fit-notes", className="remarks", role="status"),
        html.Div(cards, className="cards"),
    ]


TABS = {"place": _place, "fit": _fit}
