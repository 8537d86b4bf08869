"""Where: a map beside a ranked list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dash import html
from dash.development.base_component import Component

from model.errors import InputError, quoted
from model.places import example_ids, is_builtin
from vaxdash.areas.importers import codes
from vaxdash.areas.importers.joining import Joined
from vaxdash.areas.keeping import counties_of, keep
from vaxdash.areas.measures import SHOW_LABELS, measure
from vaxdash.areas.pages import importing
from vaxdash.areas.pages.listing import ROWS, listing, start_for
from vaxdash.areas.reports import words
from vaxdash.areas.reports.report import areas_report, areas_table
from vaxdash.areas.study import Study
from vaxdash.areas.view import SHARE, SPECS, AreasView, Text, job_key
from vaxdash.importers.questions import plain
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Plain
from vaxdash.reporting.writers.csv_files import table_csv, write_csv
from vaxdash.ui.cards import chart_card, short_answer, with_sidebar
from vaxdash.ui.controls import Box, Options, Slider
from vaxdash.ui.elements import action, data, download_button, sidebar_top, upload_button
from vaxdash.ui.frame import link
from vaxdash.ui.page import Changes, Control, Parts, Screen, ViewPage
from vaxdash.ui.region_picker import RegionPick

TEMPLATE: list[list[Plain]] = [
    ["area", "name", "people", "share_65_plus", "share_poor", "coverage", "admissions"],
    ["A1", "Invented North", 21_400, 0.19, 0.07, 0.52, 24],
    ["A2", "Invented Centre", 33_900, 0.12, 0.28, 0.36, 51],
    ["A3", "Invented South", 8_200, 0.15, 0.13, 0.44, "<11"],
]
_PRIVACY = "A count from 1 to 10 is kept only as that range, and each file is deleted once used."


def _marking(view: AreasView, at: int | None) -> Changes:
    if at is None or view.study is None:
        return {"area": None}
    start = start_for(view.study, view["show"], at)
    return {"area": view.study.ranking.areas[at].code, "start": start}


@dataclass(repr=False)
class Find(Box):
    view: AreasView

    def read(self, edited: Parts) -> Changes:
        text = str(edited["text"]).strip()
        areas = self.view.study.ranking.areas if self.view.study else ()
        wanted = codes.key(codes.tidy(text))
        exact = (at for at, x in enumerate(areas) if wanted in (codes.key(x.code), plain(x.name)))
        partly = (at for at, x in enumerate(areas) if plain(text) in plain(f"{x.code} {x.name}"))
        if (at := next(exact, next(partly, None))) is None:
            raise ValueError(f"No area has {quoted(text)} in its name or code.")
        return _marking(self.view, at if text else None)


class Show(Options):
    def read(self, edited: Parts) -> Changes:
        return {**super().read(edited), "start": None}


class AreasPage(ViewPage[AreasView]):
    path = "areas"
    name = "Where"
    family = "areas"
    view = AreasView

    def briefs(self, state: AreasView) -> bool:
        return state.kept.areas is not None and not state["files"]

    def _study(self, state: AreasView) -> Study:
        if state.study is None:
            raise InputError({"areas": f"{state.region.name} has no areas yet. Upload a table."})
        return state.study

    def report(self, state: AreasView) -> Report:
        values = {k: x for k, x in state.values().items() if k not in ("files", "fetch")}
        return areas_report(self._study(state), values, state["show"], state.marked)

    def _settings(self, state: AreasView) -> list[Control]:
        options, clears = (
            self.service.regions(state.region.id),
            [*importing.FRESH, "areas", "shapes"],
        )
        region = RegionPick("region", "Region", options, state.region.id, (*clears, "revision"))
        if not self.briefs(state):
            return [region]
        hint = "Whole areas are chosen, from the highest risk down."
        return [
            region,
            Show("show", SPECS["show"].label, SHOW_LABELS, state["show"], "column"),
            Slider("share", SHARE, state["share"], 0.05, 0.5, 0.05, hint=hint),
            Find("find", Text("Find an area", "Type part of its name or code."), "", state),
        ]

    def controls(self, state: AreasView) -> Sequence[Control]:
        return [*self._settings(state), *importing.controls(state)]

    def act(self, state: AreasView, action: str, argument: str) -> Changes:
        match action:
            case "reset":
                return dict.fromkeys(("show", "share", "area", "start"))
            case "mark":
                known = [area.code for area in self._study(state).ranking.areas]
                is_new = argument in known and argument != state["area"]
                return _marking(state, known.index(argument) if is_new else None)
            case "turn":
                last = len(measure(self._study(state), "risk").order) - 1
                start = state["start"] + (ROWS if argument == "on" else -ROWS)
                return {"start": min(max(start, 0), last) // ROWS * ROWS}
            case "upload":
                return importing.added(state, argument)
            case "answer":
                return importing.answered(state, argument)
            case "unanswer":
                return {"files": [each | {"answers": {}} for each in state["files"] or ()] or None}
            case "drop":
                return importing.dropped(state, argument)
            case "use":
                return importing.used(state)
            case "fetch":
                return importing.fetching(state)
            case "stop-fetching":
                self.service.jobs.cancel(job_key(state.region, state["fetch"]))
                return {"fetch": None}
            case "remove":
                return importing.FRESH | keep(self.service, state.region, Joined())
        return super().act(state, action, argument)

    def download(self, state: AreasView, name: str) -> tuple[str, bytes]:
        if name == "template":
            return "areas-template.csv", write_csv(TEMPLATE)
        if name == "areas":
            report = self.report(state)
            return f"{report.file_stem('areas')}.csv", table_csv(
                areas_table(self._study(state)), report
            )
        return super().download(state, name)

    def render(self, state: AreasView, screen: Screen) -> Component:
        region, *others = (control.build(screen) for control in self._settings(state))
        sidebar = [sidebar_top(region), *others]
        if state["files"]:
            body = importing.review(state, screen)
        elif state.study:
            body = self._results(state, state.study, screen)
            sidebar.append(
                html.Div([html.H2("Your areas"), *self._ways_in(state)], className="ways")
            )
        else:
            body = [self._nothing_yet(state)]
        return with_sidebar(sidebar, [importing.fetch_status(state), *body], "where")

    def _ways_in(self, state: AreasView) -> list[Component]:
        if self.service.settings.public:
            return [
                html.P("This is a public, read-only site, so it takes no files.", className="hint")
            ]
        own, buttons = state.kept.own[0], []
        if counties_of(self.service, state.region):
            sure = (
                data(confirm="If your areas are not tracts, this replaces them. Go on?")
                if own
                else {}
            )
            buttons = [
                action("Fetch its tracts from CDC", "fetch", kind="primary" * (not own), **sure)
            ]
        first = not buttons and state.study is None
        buttons.append(upload_button("Upload a table or shapes", "upload", kind="primary" * first))
        buttons.append(download_button("Download a template", "template"))
        if own or state.kept.problems:
            sure = data(confirm="Remove these areas and their map from the region?")
            buttons.append(action("Remove the areas", "remove", kind="quiet", **sure))
        notes = [f"From {'; '.join(own.sources)}. A new file adds to these."] if own else []
        if is_builtin(state.region.id):
            notes.append(
                "This region is an example, so areas that you upload are not saved with it."
            )
        hints = [html.P(text, className="hint") for text in (*notes, _PRIVACY)]
        return [html.Div(buttons, className="row"), *hints]

    def _nothing_yet(self, state: AreasView) -> Component:
        what = (
            "Give a table with each area's code and its people: ZIP codes, tracts or your own "
            "districts. Add any of ages, poverty, CDC's Social Vulnerability Index, coverage and "
            "past admissions, in one file or several. For a map, add their shapes as GeoJSON."
        )
        example = link("Try it on an invented county", self.path, {"region": example_ids()[0]})
        title = f"{state.region.name} has no areas yet. Add them to see where doses would do most."
        parts = [
            html.H1(title, id="headline"),
            html.P(what),
            *self._ways_in(state),
            html.P(example),
        ]
        return html.Section(parts, className="card prose ways")

    def _results(self, state: AreasView, study: Study, screen: Screen) -> list[Component]:
        report, links = self.report(state), []
        if state.region.is_seasonal and not (study.ranking.is_flat or state["areas"]):
            values = {"region": state.region.id, "where": "top", "where_share": study.share}
            links = [link("Send the budget's clinic days to these areas", "budget", values)]
        if screen.table == report.charts[0].key:  # The list is that table, a page at a time.
            screen = replace(screen, table="")
        first, *rest = (
            chart_card(chart, screen, screen.chart(0.5, 350 if at else 470))
            for at, chart in enumerate(report.charts)
        )
        return [
            short_answer(report, links, [html.P(words.TOO_CLOSE)]),
            html.Div([first, listing(state, study)], className="cards first"),
            html.Div(rest, className="cards"),
        ]
