"""Getting areas in: upload, answer, check how the files were read, and then use them."""

import json
import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from model.areas.kept import Recent
from model.errors import InputError
from model.places import is_builtin
from vaxdash.areas.importers.joining import File, FileQuestion, Joined, Reading, join
from vaxdash.areas.importers.roles import COUNTS, ROLES
from vaxdash.areas.importers.table import NONE
from vaxdash.areas.keeping import keep, with_tracts
from vaxdash.areas.view import AreasView, job_key
from vaxdash.importers.feeds.fetching import FeedError
from vaxdash.ui.controls import Pick
from vaxdash.ui.elements import action, aria, fold, job_progress, upload_button
from vaxdash.ui.page import SAY, Changes, Parts, Screen

MOST_CHOICES, MOST_HEADINGS = 40, 200
FRESH = dict.fromkeys(("files", "fetch", "area", "start"))
_readings = Recent[Joined | InputError](4)


def reading(view: AreasView, files: Sequence[dict[str, Any]] | None = None) -> Joined | InputError:
    """What the files under way come to, or what stops them."""
    uploads, (areas, shapes) = files or view["files"], view.kept.own
    try:
        opened = [File(*view.service.uploads.get(x["token"]), x["answers"]) for x in uploads]
    except InputError as error:
        return error

    def read() -> Joined | InputError:
        try:
            return join(opened, view.region, areas, shapes)
        except InputError as error:
            error.__context__ = None  # Its frames would keep the files' figures in memory.
            return error.with_traceback(None)

    about = [uploads, view.region.digest, areas and areas.digest, shapes and shapes.digest]
    return _readings.get(json.dumps(about), read)


def added(view: AreasView, token: str) -> Changes:
    """A file that is refused is forgotten, and those before it stay."""
    before = [x for x in view["files"] or () if x["token"] != token]
    files = [*before, {"token": token, "answers": {}}]
    found = reading(view, files)
    if isinstance(found, InputError) and not isinstance(found, FileQuestion):
        view.service.uploads.drop(token)
        raise InputError({"file": str(found)})
    return {"files": files, "fetch": None}


def _with(view: AreasView, at: int, answers: dict[str, str]) -> Changes:
    files = [dict(each) for each in view["files"]]
    files[at]["answers"] = files[at]["answers"] | answers
    return {"files": files}


def answered(view: AreasView, choice: str) -> Changes:
    found = reading(view) if view["files"] else None
    return (
        _with(view, found.at, {found.question.key: choice})
        if isinstance(found, FileQuestion)
        else {}
    )


def dropped(view: AreasView, token: str = "") -> Changes:
    """One file, or all of them. They may hold small counts, so they are deleted at once."""
    gone = [x for x in view["files"] or () if token in ("", x["token"])]
    for each in gone:
        view.service.uploads.drop(each["token"])
    return {"files": [x for x in view["files"] or () if x not in gone] or None}


def used(view: AreasView) -> Changes:
    found = reading(view) if view["files"] else None
    if not isinstance(found, Joined) or found.areas is None:
        raise InputError({"file": "These files cannot be used yet."})
    keys = keep(view.service, view.region, found)
    dropped(view)
    where = "in this page's link" if is_builtin(view.region.id) else f"with {view.region.name}"
    return FRESH | keys | {SAY: f"{len(found.areas.rows):,} areas are saved {where}."}


def fetching(view: AreasView) -> Changes:
    service, region, nonce = view.service, view.region, secrets.token_hex(6)

    def work(progress: Callable[[float], None]) -> dict[str, Any]:
        try:
            joined = with_tracts(service, region)
        except FeedError as error:
            return {"problem": error.reason, "addresses": error.addresses}
        progress(1)  # The last chance to be cancelled.
        keep(service, region, joined)
        return {"remarks": joined.remarks}

    service.jobs.start(job_key(region, nonce), work)
    return FRESH | {"fetch": nonce}


def fetch_status(view: AreasView) -> Component:
    job, body = view.job, []
    found = (job and job.result) or {}
    if job and job.state == "running":
        body = [job_progress(job, "Fetching the tracts from CDC", "stop-fetching")]
    elif job and job.state != "cancelled":
        said = (
            found.get("problem") or job.message or "The county's tracts are saved with the region."
        )
        body = [html.P(text) for text in (said, *found.get("remarks", ()))]
        if addresses := found.get("addresses"):
            links = (html.A(x, href=x, target="_blank", rel="noreferrer") for x in addresses)
            body += [
                html.P("You can also save this on any computer, and upload it here as it is:"),
                html.Ul([html.Li(each) for each in links], className="addresses"),
            ]
        body.append(html.Div(action("Close", "stop-fetching", kind="quiet")))
    return html.Div(body, id="fetching", className="remarks", role="status")


@dataclass
class ColumnPick(Pick):
    """The column of one file that has a role."""

    view: AreasView | None = None

    def read(self, edited: Parts) -> Changes:
        assert self.view is not None
        _, at, role = self.key.split(" ")
        # Only one kind of count is used, so choosing one sets the others aside.
        others = {
            f"column:{x}": NONE for x in COUNTS if role in COUNTS and edited["choice"] != NONE
        }
        return _with(self.view, int(at), others | {f"column:{role}": str(edited["choice"])})

    def __repr__(self) -> str:
        return repr((self.key, self.label, self.options, self.value))


def column_picks(view: AreasView, at: int, file: Reading) -> list[ColumnPick]:
    picks = []
    for role, words in ROLES.items() if file.headings else ():
        chosen = file.used.get(role, NONE)
        options = {x: x[:60] for x in (*file.headings[:MOST_HEADINGS], chosen) if x != NONE}
        options = options if role == "area" else {NONE: "Not in this file"} | options
        label = words[0].upper() + words[1:]
        picks.append(ColumnPick(f"column {at} {role}", label, options, chosen, view=view))
    return picks


def controls(view: AreasView) -> list[ColumnPick]:
    found = reading(view) if view["files"] else None
    files = enumerate(found.readings) if isinstance(found, Joined) else ()
    return [pick for at, file in files for pick in column_picks(view, at, file)]


def _file_card(view: AreasView, at: int, file: Reading, screen: Screen) -> Component:
    token = view["files"][at]["token"]
    remove = action("Remove", "drop", token, kind="quiet", **aria(label=f"Remove {file.name}"))
    taken = [html.Li(f"“{name}” gives {ROLES[role]}.") for role, name in file.used.items()]
    picks = [html.Div([html.Div(x.label), x.build(screen)]) for x in column_picks(view, at, file)]
    return html.Section(
        [
            html.Div([html.H2(file.name), remove], className="top"),
            html.P(file.how),
            html.Ul(taken),
            *(
                [fold("Choose other columns", [html.Div(picks, className="columns")])]
                if picks
                else []
            ),
        ],
        className="card prose",
    )


def review(view: AreasView, screen: Screen) -> list[Component]:
    found, cancel = reading(view), action("Cancel", "drop", kind="quiet")
    more = upload_button("Add another file", "upload")
    if isinstance(found, FileQuestion):
        choices = [action(x, "answer", x) for x in found.question.choices[:MOST_CHOICES]]
        row = html.Div([*choices, cancel], className="row")
        return [
            html.H1("One question about this file", id="headline"),
            html.P(found.question.text),
            row,
        ]
    if isinstance(found, InputError):
        undo = [action("Undo my choices", "unanswer")] * any(x["answers"] for x in view["files"])
        problem = html.P(str(found), className="warnings", role="alert")
        row = html.Div([*undo, cancel], className="row")
        return [html.H1("These files cannot be used", id="headline"), problem, row]
    title, buttons = found.lacking, [more, cancel]
    if areas := found.areas:
        drawn = sum(x.code in found.shapes.outlines for x in areas.rows) if found.shapes else 0
        people = f" with {sum(x.people for x in areas.rows):,} people" * (not areas.people_assumed)
        shapes = f"{drawn:,} of them have a shape." if drawn else "Add GeoJSON if you want a map."
        title = f"Found {len(areas.rows):,} areas{people}. {shapes}"
        buttons.insert(0, action("Use these areas", "use", kind="primary"))
    lists = [
        fold(f"{why} ({len(codes):,})", [html.P(", ".join(codes))], is_open=len(codes) <= 12)
        for why, codes in found.unmatched.items()
    ]
    remarks = [html.P(x) for x in dict.fromkeys(found.warnings)]
    return [
        html.H1(title, id="headline"),
        html.Div(buttons, className="row"),
        html.Div([*remarks, *lists], id="unmatched", className="remarks"),
        *(_file_card(view, at, file, screen) for at, file in enumerate(found.readings)),
    ]
