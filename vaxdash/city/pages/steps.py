"""What each step asks for, and what it previews."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any, NamedTuple

from model.dates import full_date
from model.diseases import edition_of
from model.fields import Day, Spec
from model.local import FORM_SPECS
from model.local.draft import Draft, file_label
from model.local.form import DURATIONS, RATIOS, RELATIVE
from model.observed import Observed
from model.places import usual_supply
from model.rollout.running import Runner
from vaxdash.city.pages import tables
from vaxdash.city.pages.disease import disease_inputs
from vaxdash.city.pages.state import SERIES, SETTINGS, City
from vaxdash.city.reports import region as previews
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.tables import Table
from vaxdash.ui.controls import Box, Options
from vaxdash.ui.page import Changes, Control, Parts

FIT_WEEKS = 26  # how far back a suggested start goes


class FileSlot(NamedTuple):
    kind: str  # of `reading.KINDS`
    button: str
    sources: Sequence[str]


class DiseaseFile(NamedTuple):
    """The buttons that export and import the disease."""


class Button(NamedTuple):
    text: str
    action: str
    argument: str


Item = Control | FileSlot | DiseaseFile | Button | str


class Step(NamedTuple):
    question: str
    items: Sequence[Item]  # a string is a paragraph
    previews: Callable[[Runner], Sequence[Chart | Table]]


@dataclass
class _Bands(Box):
    def read(self, edited: Parts) -> Changes:
        ages = str(edited["text"]).replace(",", " ").split()
        return {self.key: self.spec.read(ages) if ages else None}


@dataclass
class _Lagging(Options):
    series: Observed | None = None

    def read(self, edited: Parts) -> Changes:
        return {"admissions": dict(self.series or ()) | {"lagging": edited["choice"] == "low"}}


def _lagging(series: Observed | None) -> list[Item]:
    options = {"final": "Complete", "low": "Still coming in"}
    hint = "If late reports will raise the newest counts, the outlook allows for that."
    value = "low" if series and series.lagging else "final"
    control = _Lagging("lagging", "The newest admissions are", options, value, "row", hint, series)
    return [control] if series else []


def box(draft: Draft, key: str) -> Box:
    spec: Spec = FORM_SPECS[key]
    if key.endswith("_date"):
        spec = Day(spec.label, spec.help, optional=spec.optional)
    value: Any = None if key in draft.missing else getattr(draft.form, key)
    if key == "horizon_days":
        value = (draft.form.end_date - draft.form.start_date).days + 1
    return Box(
        key, spec, round(value, 2 if key in DURATIONS else 4) if isinstance(value, float) else value
    )


def _people(city: City) -> Step:
    draft, ages = city.draft, ", ".join(map(str, city.draft.form.age_bands))
    return Step(
        "Who lives there?",
        [
            box(draft, "name"),
            "Upload a table of people by age, or type the counts below. The table can be from the "
            "Census Bureau, from CDC WONDER or your own, as CSV or Excel, up to 100 MB.",
            FileSlot("population", "Upload population", ["population"]),
            tables.population(draft),
            _Bands("age_bands", FORM_SPECS["age_bands"], ages),
        ],
        lambda run: [previews.ages_chart(draft.preview)],
    )


def _risk(city: City) -> Step:
    draft = city.draft
    people = draft.preview.first_day_table().sum(axis=1).reshape(-1, 2)
    shares = [high / max(high + low, 1) for high, low in people.tolist()]
    return Step(
        "Who is at high risk?",
        [
            "Some conditions, such as diabetes, make a hospital stay more likely. You can keep the "
            "national share of people who have one, or type your own. Or say how common each "
            "condition is here, and the shares will be worked out.",
            tables.by_band(draft, "high_risk_share", [round(x, 3) for x in shares]),
            FileSlot("prevalences", "Upload prevalences (CDC PLACES)", ["prevalences"]),
            tables.prevalences(draft),
            box(draft, "condition_overlap"),
            Button("Use the national shares", "default", "high_risk_share prevalences"),
        ],
        lambda run: [previews.groups_table(draft.preview)],
    )


def _usual_disease(draft: Draft) -> list[Item]:
    document = draft.form.chosen_document
    undo = Button("Undo every change to the disease", "usual-disease", "")
    return [undo] if document != edition_of(document) else []


def _start_of_a_season(draft: Draft) -> list[Item]:
    region = draft.preview
    return [
        f"The season runs from {full_date(region.start_date)} to {full_date(region.end_date)}. "
        "A plan can change only what happens from the start date on.",
        replace(box(draft, "start_date"), hint="This is the first day that a plan can change."),
        *disease_inputs(region.document, "spread"),
        *_usual_disease(draft),
    ]


def _start_of_an_outbreak(city: City) -> list[Item]:
    draft = city.draft
    first_day: list[Item] = [*disease_inputs(draft.form.document, "spread"), *_usual_disease(draft)]
    if draft.form.disease is None:
        keys = ("reproduction_number", "current_infections", "current_weekly_admissions")
        immune = tables.by_band(draft, "share_immune", [0.0] * len(draft.form.age_bands))
        first_day = [*(box(draft, key) for key in keys), immune]
    return [
        "If you have past hospital admissions, start on the day that they begin, and say how many "
        "people were already immune on that day.",
        *(box(draft, key) for key in ("start_date", "horizon_days", "decision_date")),
        *first_day,
        FileSlot("calendar", "Upload a school calendar", ["calendar"]),
        *(tables.periods(draft, key, city.page_of(key)) for key in ("school_breaks", "holidays")),
        Button("Use the default calendar", "default", "school_breaks holidays"),
    ]


def _season(city: City) -> Step:
    draft = city.draft
    return Step(
        "Where does the epidemic stand?",
        _start_of_a_season(draft) if draft.preview.is_seasonal else _start_of_an_outbreak(city),
        lambda run: [
            previews.epidemic_chart(draft.preview, run),
            previews.groups_table(draft.preview),
        ],
    )


def _vaccine(city: City) -> Step:
    draft, region = city.draft, city.draft.preview
    supply, usual = box(draft, "weekly_doses"), usual_supply(region.document, region.population)
    supply.hint = f"If this is empty, {usual:,} doses a week are assumed."
    campaign = [] if draft.form.disease is None else disease_inputs(region.document, "campaign")
    return Step(
        "How much vaccine is there, and who takes it?",
        [
            "The most useful thing to give is how many people of each age are already vaccinated, "
            "as numbers or as percents. Whatever you leave out is assumed.",
            FileSlot("vaccinated", "Upload people already vaccinated", ["vaccinated"]),
            tables.vaccinated(draft),
            supply,
            *(each for each in campaign if each.key != "campaign.weekly_doses_per_100k"),
            *_usual_disease(draft),
            FileSlot("deliveries", "Upload deliveries", ["deliveries"]),
            tables.records(
                draft, "deliveries", tables.DELIVERY_COLUMNS, city.page_of("deliveries")
            ),
            Button("Clear the deliveries", "default", "deliveries"),
            FileSlot("first_doses", "Upload first doses given", ["first_doses"]),
            *(
                [FileSlot("second_doses", "Upload second doses given", ["second_doses"])]
                * (region.document.vaccine.doses == 2)
            ),
            tables.records(draft, "doses_given", tables.DOSE_COLUMNS, city.page_of("doses_given")),
            Button("Clear the doses given", "default", "doses_given"),
        ],
        lambda run: [
            *([previews.deliveries_chart(region)] if region.deliveries else []),
            previews.groups_table(region),
        ],
    )


def _contacts(city: City) -> Step:
    draft, setting = city.draft, city.link.get("setting", "home")
    return Step(
        "Who meets whom?",
        [
            "The disease spreads according to how many people of each age a person meets in a day. "
            "Most places can keep the US figures (Prem, Cook and Jit, 2017), which are adjusted "
            "to your ages. A table of your own may use other age bands.",
            Options("setting", "Setting", SETTINGS, setting),
            FileSlot(setting, "Upload this setting's matrix", [setting]),
            tables.contacts(draft, setting),
            Button("Use the US default", "default", "contacts contact_bands contact_rows"),
        ],
        lambda run: [previews.contacts_chart(draft.preview)],
    )


def _disease(city: City) -> Step:
    draft, keys = city.draft, (*DURATIONS, *RELATIVE)
    document = draft.form.document
    parts = disease_inputs(document, "severity", "susceptibility", "vaccine", "course")
    inputs: list[Item] = [*_usual_disease(draft), *parts]
    if draft.form.disease is None:
        inputs = [
            *(box(draft, key) for key in keys),
            *(tables.by_band(draft, key, getattr(draft.preview.disease, key)) for key in RATIOS),
            Button("Use COVID-19 in 2020", "default", " ".join((*keys, *RATIOS))),
        ]
    return Step(
        f"How does {document.in_sentence} behave?",
        [
            "These figures come from published studies, and most places can keep them. You can "
            "change one here, or export them all as a file, edit it and import it. To choose "
            "another disease, go back to the start.",
            DiseaseFile(),
            *inputs,
        ],
        lambda run: [
            previews.severity_table(draft.preview),
            previews.epidemic_chart(draft.preview, run),
        ],
    )


def start_advice(draft: Draft) -> list[Item]:
    """The counts are no use to a fit unless the period covers them."""
    region, series = draft.preview, draft.form.admissions
    days = [day for day, n in previews.dated(series).items() if n is not None] if series else []
    inside = [day for day in days if region.start_date <= day <= region.end_date]
    if not days or (inside and inside[-1] - inside[0] >= min(timedelta(28), days[-1] - days[0])):
        return []
    if region.is_seasonal:
        return (
            []
            if inside
            else [
                f"None of the admissions are in {region.season_label}. To study an earlier season, "
                "give a start date within it in step 3."
            ]
        )
    start = next(day for day in days if days[-1] - day <= timedelta(weeks=FIT_WEEKS))
    return [
        f"The admissions run from {full_date(days[0])} to {full_date(days[-1])}, but the region "
        f"starts on {full_date(region.start_date)}. The counts must cover the weeks after that.",
        Button(f"Start the region on {full_date(start)}", "start-on", str(start)),
    ]


def _observed(city: City) -> Step:
    draft, key = city.draft, city.link.get("series", "admissions")
    region = draft.preview
    return Step(
        "What has been observed?",
        [
            "Upload your hospital admissions by day or by week, and the outlook will follow them "
            "in place of CDC's figures. If you have none, the percent of emergency visits can "
            "stand in. Beds in use and deaths are drawn on the charts, but change no result.",
            "You will see how the file was read before it is used. Your choices are remembered, "
            "so next week's file needs no questions.",
            FileSlot("series", "Upload observations", list(SERIES)),
            *start_advice(draft),
            *_lagging(draft.form.admissions),
            Options("series", "Table", SERIES, key),
            tables.observed(draft, key, city.page_of(key)),
            Button(f"Clear the {SERIES[key].lower()}", "default", key),
        ],
        lambda run: [previews.observed_chart(region, *each) for each in region.observed.items()],
    )


_STEPS = {
    **{"people": _people, "risk": _risk, "season": _season, "vaccine": _vaccine},
    **{"contacts": _contacts, "disease": _disease, "observed": _observed},
}


def step_of(city: City) -> Step | None:
    step = _STEPS[city.step](city) if city.step in _STEPS else None
    if step and "population_by_age" in city.draft.missing and city.step != "observed":
        return step._replace(previews=lambda run: [])
    return step


def restored(draft: Draft, keys: Sequence[str]) -> Draft:
    """These fields back at their defaults, with no note of the files they came from."""
    files = {
        "contacts": SETTINGS,
        "holidays": ["calendar"],
        "doses_given": ["first_doses", "second_doses"],
    }
    keys = [*keys, "visit_shares"] if "admissions" in keys else keys
    gone = {name for key in keys for name in files.get(key, [key])}
    sources = {name: lines for name, lines in draft.sources.items() if name not in gone}
    draft = replace(draft, sources=sources).recording(without=[file_label(x) for x in gone])
    return draft.changed(dict.fromkeys(FORM_SPECS.keys() & set(keys)))
