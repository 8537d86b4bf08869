"""The three questions that are enough to make a region."""

from dataclasses import dataclass, replace

from dash import html
from dash.development.base_component import Component

from model.dates import full_date
from model.diseases import DISEASES, bundled_disease
from model.local.draft import Draft
from model.places import us_population
from model.region import BUNDLED
from vaxdash.city.pages.county import CountyPicker
from vaxdash.city.pages.state import City
from vaxdash.city.pages.steps import box
from vaxdash.city.starting import TOTAL
from vaxdash.city.updating import follows_cdc
from vaxdash.services.service import Service
from vaxdash.ui.controls import Box, Options, read_typed
from vaxdash.ui.elements import action, aria, upload_button
from vaxdash.ui.page import Changes, Control, Parts, Screen


@dataclass
class _Total(Box):
    def read(self, edited: Parts) -> Changes:
        total = read_typed(TOTAL, edited["text"])
        return {"population_by_age": total and list(us_population(total))}


def _disease(draft: Draft) -> Options:
    document = draft.form.document
    names = {name: bundled_disease(name).name for name in DISEASES}
    names.setdefault(document.id, document.name)
    return Options("disease", "Disease", names, document.id, "column", document.summary)


def _summary(draft: Draft) -> str:
    if "population_by_age" in draft.missing:
        return "These three answers are enough. You can add your own figures now or later."
    region = draft.preview
    older = sum(region.population_by_age[65:]) / region.population
    ages = f"{older:.0%} of them 65 or over"
    if region.population_by_age == us_population(region.population):
        ages = "with the age mix of the United States"
    then = " Saving fetches this season's counts from CDC." * follows_cdc(draft)
    return (
        f"{region.population:,} people, {ages}. {region.disease_label}, planned from "
        f"{full_date(region.decision_date)}.{then}"
    )


class Questions:
    def __init__(self, service: Service, city: City) -> None:
        self.city, draft = city, city.draft
        known = "population_by_age" not in draft.missing
        self.name = box(draft, "name")
        self.name.hint = "It goes on every chart. Choosing a county fills it in."
        self.disease = _disease(draft)
        self.counties = CountyPicker(service, city)
        self.state = self.counties.state_control()
        self.total = _Total(
            "total", replace(TOTAL, optional=False), draft.preview.population if known else None
        )

    def controls(self) -> list[Control]:
        return [self.name, self.disease, self.state, self.counties, self.total]

    def build(self, screen: Screen, revising: str | None) -> list[Component]:
        draft = self.city.draft
        upload = html.Div(upload_button("Upload population", "population"))
        people = [
            html.Div("Choose a state, then a county", className="label"),
            self.state.build(screen),
            self.counties.build(screen),
            html.Div("Or type how many people, or upload a table of ages", className="label"),
            html.Div([self.total.build(screen), upload], className="either"),
            html.P(" ".join(draft.sources.get("population", ())), className="hint"),
        ]
        questions = {
            "What is the place called?": [self.name.build(screen)],
            "Which disease?": [self.disease.build(screen)],
            "Who lives there?": people,
        }
        buttons = [action("Save and plan", "save-and-plan", kind="primary")]
        if follows_cdc(draft) and not revising:
            both = action("Save for both influenza and COVID-19", "save-both", kind="primary")
            buttons = [both, action("Save and plan", "save-and-plan")]
        buttons.append(action("Refine first", "step", "people"))
        if "draft" in self.city.link:
            buttons.append(action("Start afresh", "new", kind="quiet"))
        columns = [
            html.Div([html.H2([html.Span(number), text]), *inputs], className="stack")
            for number, (text, inputs) in enumerate(questions.items(), 1)
        ]
        replaces = f" Saving adds a revision to {revising}." if revising else ""
        summary = html.P(_summary(draft) + replaces, id="summary", **aria(live="polite"))
        return [
            html.H1("Plan for your own city or county", id="headline"),
            html.Section(
                [
                    html.Div(columns, className="questions"),
                    html.Div([*buttons, summary], className="row onward"),
                ],
                className="card prose",
                **aria(label="A new region"),
            ),
        ]


def other_ways() -> Component:
    buttons = [
        upload_button("Import a region file", "import", kind="quiet"),
        action("Start from a copy of Austin", "new", BUNDLED[0], kind="quiet"),
    ]
    return html.Div(buttons, className="row")
