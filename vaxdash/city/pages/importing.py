"""Reading an uploaded file on the page: a question or what was found, beside the file itself."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from model.errors import InputError
from model.local.draft import Draft
from vaxdash.city.charts import timelines
from vaxdash.city.pages.pointing import Pointing, is_pointing
from vaxdash.city.reading import CHECK, KINDS, read_upload, with_file
from vaxdash.city.remembering import layouts_of, remember
from vaxdash.importers.questions import given
from vaxdash.reporting.charts.base import THIS_PLAN, Chart
from vaxdash.reporting.tables import Table
from vaxdash.services.jobs import BusyError, Job
from vaxdash.services.service import Service
from vaxdash.services.uploads import Upload
from vaxdash.ui.cards import graph
from vaxdash.ui.elements import action, aria, field_error, job_progress
from vaxdash.ui.page import Changes, Control, Parts, Screen

READ_AT_ONCE_BYTES = 2**20  # a larger file is read by a job
CHART_HEIGHT, CHART_SHARE = 190, 0.36
_ANSWERS = {
    "column": "Column",
    "meaning": "What is counted",
    "counts": "Each value is",
    "week_date": "A date is its week's",
    "weeks": "Week numbers",
    "missing": "Dates with no row are",
    "repeats": "For a repeated date",
    "patients": "Each row is a patient",
    "is_total": "One part is the total",
    "oldest": "People past the last age",
    "decimal": "Decimal mark",
    "person": "The person is in the",
}


@dataclass
class Reading(Control):
    """`draft.reading` has the `kind`, `token` and `answers`, and any answer `chosen` but not sent.

    Once the user has changed anything, it is `settled`: its answers are all that there are.
    """

    service: Service
    draft: Draft
    region: str | None  # the saved region that the draft belongs to
    key = "answer"
    ACTIONS = (
        "answer",
        "unanswer",
        "ask-again",
        "heading-row",
        "use-file",
        "use-anyway",
        "drop-file",
    )

    @property
    def state(self) -> Mapping[str, Any]:
        return self.draft.reading or {}

    @cached_property
    def job(self) -> Job:
        kind, token, answers = (self.state.get(key) for key in ("kind", "token", "answers"))
        uploads, jobs = self.service.uploads, self.service.jobs
        try:
            upload, layouts = uploads.get(str(token)), {}
            if not self.state.get("settled"):
                layouts = layouts_of(self.service, self.region, self.draft.layouts)
            read = partial(read_upload, str(kind), upload, answers or {}, self.draft, layouts)

            def work(progress: Any) -> dict[str, Any]:
                """A job's result goes to a database, where no row of a file may be left."""
                found = read()
                kept = uploads.put(Upload(json.dumps(found["excerpt"]).encode(), "An excerpt"))
                return found | {"excerpt": kept}

            if len(upload.data) <= READ_AT_ONCE_BYTES:
                return Job("done", 1, read())
            key = "read " + json.dumps([kind, token, answers, self.draft.given, layouts])
            if jobs.status(key) is None:
                jobs.start(key, work)
            return jobs.status(key) or Job("running")
        except InputError as error:
            return Job("failed", message=next(iter(error.problems.values())))
        except BusyError:
            return Job("running")  # The browser asks again.

    @property
    def found(self) -> Mapping[str, Any]:
        return self.job.result or {"problem": self.job.message}

    @property
    def answers(self) -> dict[str, Any]:
        return dict(self.found.get("answers", self.state.get("answers")) or {})

    @cached_property
    def pointing(self) -> Pointing | None:
        excerpt = self.found.get("excerpt")
        if isinstance(excerpt, str):
            token, excerpt = excerpt, None
            with suppress(InputError):  # It was erased, and the reading is shown without it.
                excerpt = json.loads(self.service.uploads.get(token).data)
        if not excerpt:
            return None
        return Pointing(KINDS[self.state["kind"]][1], excerpt, self.answers, self._with)

    def controls(self) -> list[Control]:
        return [self, *filter(None, [self.pointing])]

    def parts(self) -> Parts:
        question = self.found.get("question", {})
        empty: Any = [] if question.get("many") else ""
        return {question.get("key", ""): self.state.get("chosen") or empty}

    def read(self, edited: Parts) -> Changes:
        return {"reading": {**self.state, "chosen": next(iter(edited.values()))}}

    def _with(self, answers: Mapping[str, Any]) -> Changes:
        kept = {key: self.state.get(key) for key in ("kind", "token")}
        return {
            "reading": kept | {"answers": {k: x for k, x in answers.items() if x}, "settled": True}
        }

    def act(self, action: str, argument: str) -> Changes:
        if not self.state:
            raise InputError({"file": "No file is being read. Choose it again."})
        match action:
            case "answer":
                question, chosen = self.found.get("question"), self.state.get("chosen")
                if not question or not chosen:
                    raise InputError({self.key: "Give an answer first."})
                if question["key"] == "sheet":  # The sheet may have a layout that is remembered.
                    return {"reading": {**self.state, "answers": {"sheet": chosen}, "chosen": None}}
                return self._with(self.answers | {question["key"]: chosen})
            case "unanswer":
                return self._with({} if argument == "sheet" else self.answers | {argument: None})
            case "ask-again":
                return self._with({})
            case "heading-row" if self.pointing:
                return self.pointing.read({"header": argument})
            case "drop-file":
                self._erase()
                return {"reading": None}
        return self._used(is_sure=action == "use-anyway")

    def _erase(self) -> None:
        """The file may be a list of patients, so it does not wait out its day on the disk."""
        for token in (self.found.get("excerpt"), self.state.get("token")):
            self.service.uploads.drop(token if isinstance(token, str) else "")

    def _used(self, is_sure: bool) -> Changes:
        found = self.found
        if "changes" not in found:
            raise InputError({self.key: "The file has not been read yet."})
        if found["doubt"] and not is_sure:
            raise InputError({self.key: "Say whether these figures are right first."})
        draft = with_file(self.draft, self.service.uploads.get(str(self.state["token"])), found)
        remember(self.service, self.region, found["layout"])
        if found["of_people"]:
            self._erase()
        provenance = {"provenance": draft.form.provenance}
        return {"draft": replace(draft, reading=None), **found["changes"], **provenance}

    def page(self, screen: Screen, sidebar: bool) -> list[Component]:
        """It takes the place of the step, as the file needs the room."""
        if self.job.state == "running":
            headline = "Reading your file"
        elif "question" in self.found:
            headline = "There is a question about your file"
        elif "changes" in self.found:
            headline = "Check how your file was read"
        else:
            headline = "Your file could not be read as it stands"
        cards = [
            self.build(screen, sidebar),
            *([self.pointing.build(screen)] if self.pointing else []),
        ]
        return [html.H1(headline, id="headline"), html.Div(cards, className="reading")]

    def build(self, screen: Screen, sidebar: bool = True) -> Component:
        buttons = [action("Cancel", "drop-file")]
        if self.job.state == "running":
            body, buttons = [job_progress(self.job, "Reading the file", "drop-file")], []
        elif "question" in self.found:
            body = [html.P(self.found["question"]["text"], className="lead"), self._input(screen)]
            buttons.insert(0, action("Continue", "answer", kind="primary"))
        elif "changes" not in self.found:
            way_on = (
                "If the figures are in the table, point at them: choose the row of headings, and "
                "say what each column holds."
            )
            body = [
                html.P(self.found["problem"], className="refusal"),
                html.P(way_on * bool(self.pointing)),
            ]
        else:
            body = self._result(screen, sidebar)
            use = action("Use this", "use-file", kind="primary")
            buttons.insert(
                0, action("They are right: use them", "use-anyway") if self.found["doubt"] else use
            )
        return html.Section(
            [
                html.Div(body, className="stack", **aria(live="polite")),
                field_error(screen, self.key),
                html.Div(buttons, className="row"),
                html.P(self.found.get("lines", ["", ""])[1], className="hint"),
                *self._choices(),
            ],
            id="reading",
            className="card stack",
            **aria(label="What was read"),
        )

    def _result(self, screen: Screen, sidebar: bool) -> list[Component]:
        found, chart = self.found, self.found["chart"] or {}
        doubt = found["doubt"] and f"Are these figures right? {found['doubt']} {CHECK}"
        return [
            html.P(found["lines"][0], className="lead"),
            *([_bars(chart)] if "bars" in chart else []),
            *([_timeline(chart, found["lines"][0], screen, sidebar)] if "values" in chart else []),
            *(html.P(f"Note: {text}", className="warning") for text in found["warnings"]),
            html.P(doubt, className="refusal"),
        ]

    def _choices(self) -> list[Component]:
        """Each answer so far, which can be taken back."""
        answers, items = self.answers, []
        for key in [key for key in answers if not is_pointing(key)]:
            family, _, subject = key.partition(":")
            label = subject or _ANSWERS.get(key, family.replace("_", " ").capitalize())
            change = action(
                "Change", "unanswer", key, kind="quiet", **aria(label=f"Change {label}")
            )
            items.append(html.Li([html.Span(f"{label}: {', '.join(given(answers, key))}"), change]))
        if not answers:
            return []
        said = "Your choices are remembered with the region, for the next file with these headings."
        if self.found.get("recalled"):
            said = (
                "This file has the same headings as an earlier one, so it was read in the same way."
            )
        again = html.Div(action("Start again, with no choices", "ask-again", kind="quiet"))
        return [html.Div([html.P(said), html.Ul(items), again], className="choices")]

    def _input(self, screen: Screen) -> Component:
        question = self.found["question"]
        value = self.shown(screen)[question["key"]]
        shared = {"id": self.id(question["key"]), "size": "sm", **aria(label="Your answer")}
        if not question["choices"]:
            return dmc.TextInput(value=value, **shared)
        shared |= {"data": list(question["choices"]), "searchable": True, "limit": 100}
        shared["nothingFoundMessage"] = "Nothing matches"
        if question["many"]:
            return dmc.MultiSelect(
                value=value, placeholder="Choose one, or several to add up", **shared
            )
        return dmc.Select(value=value or None, placeholder="Choose", allowDeselect=False, **shared)


def _timeline(found: Mapping[str, Any], summary: str, screen: Screen, sidebar: bool) -> Component:
    """A wrong column, a running total or a last week that is short shows at a glance."""
    what = found["what"]
    values = {date.fromisoformat(day): value for day, value in found["values"].items()}
    trace = timelines.line(what, values, THIS_PLAN)
    trace |= {"mode": "lines+markers", "marker": {"size": 4 if len(values) < 120 else 2}}
    chart = Chart(
        *("reading", what, summary, ""),
        partial(timelines.timeline, [trace], ""),
        lambda: Table(what, ["Date", "Value"], list(values.items())),
    )
    drawn = html.Div(
        graph(chart, screen.chart(CHART_SHARE, CHART_HEIGHT, sidebar=sidebar)),
        style={"display": "grid", "height": CHART_HEIGHT},
    )
    return html.Div([html.P(what, className="hint"), drawn], id="chart-reading")


def _bars(found: Mapping[str, Any]) -> Component:
    most = max(value for _, value, _ in found["bars"]) or 1
    cells = [
        part
        for name, value, text in found["bars"]
        for part in (
            html.Span(name),
            html.Span(className="fill", style={"width": f"{100 * value / most:.1f}%"}),
            html.Span(text),
        )
    ]
    return html.Div([html.P(found["what"], className="hint"), html.Div(cells, className="bars")])
