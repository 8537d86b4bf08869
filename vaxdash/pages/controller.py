"""Answer the browser: apply what the user did to the link, then draw the page for that link.

assets/controller.js is the other half. It sends one request at a time and redraws what changed.
"""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component
from pydantic import BaseModel, Field

from model.errors import InputError
from vaxdash.jobs import BusyError
from vaxdash.links import DISPLAY_KEYS, MAX_LINK_CHARACTERS, parse_query, write_query
from vaxdash.pages import frame
from vaxdash.pages.base import Changes, Page, Parts, Screen
from vaxdash.pages.presentation import presentation

Edits = dict[str, dict[str, str | float]]


class Step(BaseModel):
    """Edits to controls, or else a press of a button."""

    edits: Edits = {}
    action: str = ""
    argument: str = ""


class Request(BaseModel):
    number: int
    page: str
    query: str
    held: Edits = {}
    steps: list[Step] = Field([], max_length=100)
    width: float = Field(1440, ge=1, le=100_000)
    height: float = Field(900, ge=1, le=100_000)


class _Form:
    """A page's last good state, with the edits that could not be used and why."""

    def __init__(self, page: Page[Any], state: Any) -> None:
        self.page, self.state = page, state
        self.held: dict[str, Parts] = {}
        self.errors: dict[str, str] = {}
        self.messages: list[str] = []

    def _change(self, changes: Changes) -> None:
        values = {**self.page.values(self.state), **changes}
        state = self.page.read({key: x for key, x in values.items() if x is not None})
        if len(write_query(self.page.values(state))) > MAX_LINK_CHARACTERS - 100:
            raise InputError({"link": "This would make the link too long. Remove a pinned plan."})
        self.state = state

    def edit(self, edits: Edits) -> None:
        if not edits:
            return
        controls = {control.key: control for control in self.page.controls(self.state)}
        waiting = {key: dict(parts) for key, parts in self.held.items()}
        for key, parts in edits.items():
            # Keep the latest edit last, of a field and of its parts.
            earlier = {part: x for part, x in waiting.pop(key, {}).items() if part not in parts}
            waiting[key] = earlier | parts
        self.held, self.errors, changes = {}, {}, {}
        for key in [key for key in waiting if key in controls]:
            known = controls[key].parts()
            waiting[key] = {part: x for part, x in waiting[key].items() if part in known}
            try:
                if waiting[key]:
                    changes[key] = controls[key].read(waiting[key])
            except ValueError as error:
                self.held[key], self.errors[key] = waiting[key], str(error)
        # All together, since some values are only valid in pairs; then without those to blame.
        while changes:
            try:
                return self._change({k: x for each in changes.values() for k, x in each.items()})
            except InputError as error:
                named = [key for key in changes if key in error.problems]
                for key in named or [next(iter(changes))]:
                    del changes[key]
                    self.held[key] = waiting[key]
                    self.errors[key] = error.problems.get(key) or self._elsewhere(error)

    def _elsewhere(self, error: InputError) -> str:
        """A problem that an edit causes in another field."""
        labels = {
            control.key: control.spec.label
            for control in self.page.controls(self.state)
            if hasattr(control, "spec")
        }
        key, text = next(iter(error.problems.items()))
        return f"{labels[key]}: {text}" if key in labels else text

    def press(self, action: str, argument: str) -> None:
        try:
            self._change(self.page.act(self.state, action, argument))
            self.held, self.errors = {}, {}
        except BusyError as error:
            self.messages.append(str(error))
        except InputError as error:
            controls = {control.key for control in self.page.controls(self.state)}
            for key, text in error.problems.items():
                if key in controls:
                    self.errors[key] = text
                else:
                    self.messages.append(text)


class Controller:
    def __init__(self, pages: Sequence[Page[Any]]) -> None:
        self.pages = {page.path: page for page in pages}

    def answer(self, request: Request) -> dict[str, Any]:
        page = self.pages.get(request.page)
        if page is None:
            start: dict[str, Any] = {"Go to the first page": ("", {})}
            return self._refuse(request, frame.unreadable("There is no such page", {}, start))
        given: dict[str, str] = {}
        try:
            given = parse_query(request.query)
            display = {key: given.pop(key) for key in DISPLAY_KEYS if key in given}
            form = _Form(page, page.read(given))
            return self._draw(request, form, display)
        except InputError as error:
            rest = {key: x for key, x in given.items() if key not in error.problems}
            ways: dict[str, Any] = {"Open the defaults": (page.path, {})}
            if rest and rest != given:
                ways = {"Open it without these settings": (page.path, rest), **ways}
            body = frame.unreadable("This link cannot be opened", error.problems, ways)
            return self._refuse(request, body)

    def _draw(self, request: Request, form: _Form, display: dict[str, str]) -> dict[str, Any]:
        page, opened = form.page, form.state
        form.edit(request.held)
        for step in request.steps:
            if step.action:
                form.press(step.action, step.argument)
            else:
                form.edit(step.edits)
        table = display.get("table", "")
        screen = Screen(request.width, request.height, table, form.held, form.errors)
        values = page.values(form.state)
        bar: Component = html.Div()
        if display.get("present"):
            try:
                body = presentation(page.report(form.state), screen)
            except InputError as error:
                form.messages += error.problems.values()
                del display["present"]
        if not display.get("present"):
            body = page.render(form.state, screen)
            bar = frame.top_bar(list(self.pages.values()), page, values)
        notices = page.notices(form.state)
        # An old link stays as it is until something is changed, so that its notice does too.
        query = request.query if notices and form.state is opened else write_query(values | display)
        parts = [
            bar,
            frame.notices([*notices, *form.messages]),
            html.Div(body, id=f"page-{'present' if display.get('present') else page.path}"),
        ]
        return _reply(request, query, page.name, parts) | {"held": form.held}

    def _refuse(self, request: Request, body: Component) -> dict[str, Any]:
        bar = frame.top_bar(list(self.pages.values()), None, {})
        parts = [bar, frame.notices([]), html.Div(body, id="page-unreadable")]
        return _reply(request, request.query, "Cannot open", parts) | {"held": {}}


def _reply(request: Request, query: str, title: str, parts: list[Component]) -> dict[str, Any]:
    tree = html.Div(parts, id="app")
    return {"number": request.number, "query": query, "title": f"{title} · vaxdash", "tree": tree}
