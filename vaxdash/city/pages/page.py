"""The My city page: its layout and its buttons."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from model.diseases import edition_of, write_disease
from model.errors import InputError
from model.local import FORM_SPECS
from model.local.coverage import COVERAGE
from model.local.surveillance import ADMISSIONS, POPULATION, PUBLISHED
from vaxdash.city.fits import save_fit
from vaxdash.city.pages import county, saving, updates
from vaxdash.city.pages.fitting import Fitting
from vaxdash.city.pages.importing import Reading
from vaxdash.city.pages.saved import region_list
from vaxdash.city.pages.start import Questions
from vaxdash.city.pages.state import STEPS, City
from vaxdash.city.pages.steps import (
    Button,
    DiseaseFile,
    FileSlot,
    Item,
    Step,
    restored,
    start_advice,
    step_of,
)
from vaxdash.city.reading import KINDS
from vaxdash.city.reports.region import groups_table
from vaxdash.city.starting import exported_disease, read_disease_file
from vaxdash.city.updating import follows_cdc
from vaxdash.importers.feeds.fetching import dataset_of
from vaxdash.importers.feeds.states import STATES
from vaxdash.importers.templates import template
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.report import Report
from vaxdash.services.region_files import export_region
from vaxdash.ui.cards import chart_card, table_card, with_sidebar
from vaxdash.ui.elements import action, aria, download_button, upload_button
from vaxdash.ui.frame import link
from vaxdash.ui.page import GO, SAY, WARN, Changes, Control, Page, Screen
from vaxdash.version import __version__


class CityPage(Page[City]):
    path = "city"
    name = "My city"
    family = "city"
    resumes = False

    def read(self, values: Mapping[str, Any]) -> City:
        return updates.with_saved_region(self.service, City.read(self.service, values))

    def values(self, state: City) -> dict[str, Any]:
        return state.values()

    def change(self, state: City, changes: Changes) -> City:
        if changes.get("state") in STATES and "lookup" not in changes:
            changes = {**changes, **county.look_up(self.service, STATES[changes["state"]])}
        return state.changed(self.service, changes)

    def controls(self, state: City) -> Sequence[Control]:
        if state.step == "fit":
            return Fitting(self.service, state).controls()
        reading = self._reading(state).controls() if state.draft.reading else []
        if state.step == "regions":
            return [*Questions(self.service, state).controls(), *reading]
        step = step_of(state)
        return [*(x for x in (step.items if step else ()) if isinstance(x, Control)), *reading]

    def briefs(self, state: City) -> bool:
        """Only for a saved season's outlook, whose link keeps its numbers."""
        saved = Fitting(self.service, state).saved if state.step == "fit" else None
        return bool(saved and saved[0].is_seasonal)

    def report(self, state: City) -> Report:
        if state.step == "fit":
            return Fitting(self.service, state).report()
        step, region = step_of(state), state.draft.preview
        shown = step.previews(self.service.run) if step else ()
        if not (charts := [each for each in shown if isinstance(each, Chart)]):
            raise InputError({"step": "This step has no chart."})
        return Report(
            title="Region",
            place=region.label,
            headline=region.name,
            caveat="Scenarios, not forecasts.",
            charts=charts,
            assumptions=groups_table(region),
            summary="",
            limits=region.assumed,
            stamp=f"vaxdash {__version__}",
            link=state.values(),
        )

    def download(self, state: City, name: str) -> tuple[str, bytes]:
        what, _, which = name.partition(" ")
        if what == "region":
            store = self.service.store
            return f"{which}.json", export_region(store.with_attachments(store.saved_region(which)))
        if what == "disease":
            document = exported_disease(state.draft)
            return f"{document.id}.toml", write_disease(document).encode()
        return f"{which}-template.csv", template(which)

    def act(self, state: City, action: str, argument: str) -> Changes:
        service, draft = self.service, state.draft
        match action:
            case "step":
                return {"step": argument, "rows": None}
            case "rows-First" | "rows-Earlier" | "rows-Later" | "rows-Last":
                return {"rows": argument}
            case "disease":
                return {"disease": argument}
            case "usual-disease":
                return {"disease": edition_of(draft.form.chosen_document)}
            case "import-disease":
                return self._imported_disease(argument)
            case "default":
                return {"draft": restored(draft, argument.split())}
            case "start-on":
                return {"start_date": argument, "decision_date": None}
            case kind if kind in KINDS:
                return self._uploaded(state, kind, argument)
            case _ if action in Reading.ACTIONS:
                return self._reading(state).act(action, argument)
            case "fit":
                Fitting(service, state).start()
            case "cancel-fit":
                service.jobs.cancel(Fitting(service, state).key)
            case "plan-from-fit":
                findings = Fitting(service, state).findings()
                if follows_cdc(draft):
                    fitted, changes = saving.save(service, state, findings)
                else:
                    source, changes = saving.save(service, state)
                    fitted = save_fit(service.store, source, findings, is_saved=True)
                where = {"region": fitted.id, "revision": fitted.revision, "outcome": "admissions"}
                return {**changes, SAY: f"Saved {fitted.name}.", GO: ("", where)}
            case _:
                return saving.act(service, state, action, argument)
        return {}

    def _uploaded(self, state: City, kind: str, token: str) -> Changes:
        """A file from one of the feeds' addresses is used as the feed would have been."""
        upload = self.service.uploads.get(token)
        dataset = dataset_of(upload.data)
        if kind == "population" and dataset == POPULATION:
            with suppress(InputError):  # The reader of any table may yet make sense of it.
                return {"step": "regions", **county.look_in(self.service, upload)}
        if kind == "series" and dataset in (*PUBLISHED, COVERAGE) and follows_cdc(state.draft):
            changes = saving.save_or_fetch(self.service, state, then_plan=False, by_hand=[upload])
            return {**changes, "files": token}
        reading = {"reading": {"kind": kind, "token": token, "answers": {}}}
        whole = (
            "NHSN counts a whole state. Use these as your admissions only if the region is that "
            "state; for a county, choose it at the start, and its share is estimated."
        )
        return {**reading, WARN: whole if dataset == ADMISSIONS else ""}

    def _reading(self, state: City) -> Reading:
        return Reading(self.service, state.draft, saving.revised_by(self.service, state))

    def _imported_disease(self, token: str) -> Changes:
        upload = self.service.uploads.get(token)
        try:
            document = read_disease_file(upload)
        except InputError as error:
            raise InputError({"file": f"The disease was not imported. {error}"}) from None
        return {"disease": document, SAY: f"Imported {document.name}."}

    def render(self, state: City, screen: Screen) -> Component:
        step, fitting = step_of(state), Fitting(self.service, state)
        whole = None
        kind = state.draft.reading and state.draft.reading.get("kind")
        if state.step == "regions" and kind:
            whole = self._reading(state).page(screen, sidebar=False)
        elif state.step == "regions":
            revising = saving.revised_by(self.service, state)
            questions = Questions(self.service, state).build(screen, revising)
            whole = [*questions, region_list(self.service, state.link.get("region"))]
        elif state.step == "update":
            whole = updates.update_screen(self.service, state)
        elif state.step == "fit" and fitting.saved:
            whole = fitting.build(screen)
        if whole:
            return html.Main(whole, id="results", tabIndex=-1, className=f"document {state.step}")
        if step and any(isinstance(x, FileSlot) and x.kind == kind for x in step.items):
            body = self._reading(state).page(screen, sidebar=True)
        elif step:
            body = self._step(state, step, screen)
        else:
            body = [
                *fitting.build(screen),
                *(self._item(state, x, screen) for x in start_advice(state.draft)),
            ]
        return with_sidebar(
            self._steps(state), [html.Div(body, id=f"step-{state.step}", className="stack")], "city"
        )

    def _steps(self, state: City) -> list[Component]:
        draft = state.draft
        steps = [
            action(
                text + (" · needed" if key == "people" and draft.missing else ""),
                "step",
                key,
                kind="step",
                **aria(current="step" if key == state.step else "false"),
            )
            for key, text in STEPS.items()
        ]
        status, onward = "This is not saved yet. Keep this page's address to come back to it.", []
        if draft.missing:
            status = (
                f"Still to give: {', '.join(FORM_SPECS[k].label.lower() for k in draft.missing)}."
            )
        elif saving.is_saved(self.service, state):
            status = f"Saved as revision {state.link['revision']}."
            where = {key: state.link[key] for key in ("region", "revision")}
            onward = [link("Plan the rollout here", "", where, className="button")]
        notes = [] if "population_by_age" in draft.missing else draft.preview.assumed
        return [
            html.H2(draft.given.get("name", "A new region")),
            html.P(f"{draft.preview.disease_label}. Every step is optional.", className="hint"),
            html.Nav(steps, className="steps", **aria(label="Steps")),
            html.Div([action("Save", "save", kind="primary"), *onward], className="row"),
            html.P(status, className="hint", id="saved"),
            html.Div(
                [
                    html.H3("What is assumed so far"),
                    html.Ul([html.Li(x) for x in notes]),
                ]
                if notes
                else [],
                className="assumed",
            ),
        ]

    def _step(self, state: City, step: Step, screen: Screen) -> list[Component]:
        size = screen.chart(0.5, 290)
        previews = [
            chart_card(each, screen, size) if isinstance(each, Chart) else table_card(each)
            for each in step.previews(self.service.run)
        ]
        keys = list(STEPS)
        following = keys[keys.index(state.step) + 1]
        onward = html.Div(
            action(
                f"Next: {STEPS[following].partition(' ')[2].lower()}",
                "step",
                following,
                kind="primary",
            )
        )
        inputs = [*(self._item(state, item, screen) for item in step.items), onward]
        waiting = [
            html.P("A preview appears here once there is something to show.", className="caveat")
        ]
        return [
            html.H1(step.question, id="headline"),
            html.Div(
                [
                    html.Section(inputs, className="card prose stack", **aria(label="Inputs")),
                    html.Div(previews or waiting, className="stack previews"),
                ],
                className="cards",
            ),
        ]

    def _item(self, state: City, item: Item, screen: Screen) -> Component:
        draft = state.draft
        match item:
            case str():
                return html.P(item, className="caveat")
            case DiseaseFile():
                buttons = [
                    download_button("Export the disease", "disease", kind=""),
                    upload_button("Import a disease file", "import-disease"),
                ]
                return html.Div(buttons, className="row")
            case Button(text, name, argument):
                return html.Div(action(text, name, argument))
            case FileSlot(kind, text, sources):
                buttons = [
                    upload_button(text, kind),
                    download_button("Template", f"template {KINDS[kind][1]}"),
                ]
                read = [
                    html.P(" ".join(draft.sources[x]), className="hint")
                    for x in sources
                    if x in draft.sources
                ]
                return html.Div([html.Div(buttons, className="row"), *read])
        return item.build(screen)
