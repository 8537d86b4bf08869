"""Apply what the user did to a page's state, holding back whatever cannot be used."""

from typing import Any

from pydantic import BaseModel, Field

from model.errors import InputError
from model.local import FORM_SPECS
from model.rollout.inputs.scenario import SPECS
from vaxdash.services.database import StoreError
from vaxdash.services.jobs import BusyError
from vaxdash.services.links import MAX_LINK_CHARACTERS, write_query
from vaxdash.services.turns import Visit
from vaxdash.ui.page import GO, SAY, WARN, Changes, Page, Parts

Edits = dict[str, dict[str, str | float | list[str]]]


class Step(BaseModel):
    """Edits to controls, or else a press of a button."""

    edits: Edits = {}
    action: str = ""
    argument: str = ""


class Request(BaseModel):
    number: int = Field(ge=0, lt=2**32)
    page: str
    query: str
    held: Edits = {}
    steps: list[Step] = Field([], max_length=100)
    width: float = Field(1440, ge=1, le=100_000)
    height: float = Field(900, ge=1, le=100_000)
    have: list[str] = []  # digests of the parts that need not be sent again
    visitor: int = Field(0, ge=0, lt=2**32)
    stage: int | None = Field(None, ge=1, le=100)  # None asks for the whole page
    # A later stage repeats no step, so it is told what the first answer said of them.
    errors: dict[str, str] = {}
    messages: list[str] = []

    @property
    def visit(self) -> Visit:
        return Visit(self.visitor, self.number)

    @property
    def is_later(self) -> bool:
        return (self.stage or 1) > 1


class Form:
    """A page's last good state, with the edits that could not be used and why."""

    def __init__(self, page: Page[Any], state: Any) -> None:
        self.page, self.state = page, state
        self.held: dict[str, Parts] = {}
        self.errors: dict[str, str] = {}
        self.messages: list[str] = []
        self.said = ""
        self.onward: tuple[str, Changes] | None = None

    def apply(self, request: Request) -> None:
        if request.is_later:
            self.held, self.errors = dict(request.held), request.errors
            self.messages = list(request.messages)
            return
        self.edit(request.held)
        for step in request.steps:
            if step.action:
                self.press(step.action, step.argument)
            else:
                self.edit(step.edits)

    def _change(self, changes: Changes) -> None:
        state = self.page.change(self.state, changes)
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
                if isinstance(error, StoreError):
                    self.held |= {key: waiting[key] for key in changes}
                    return self.messages.extend(error.problems.values())
                named = [key for key in changes if key in error.problems]
                for key in named or [next(iter(changes))]:
                    del changes[key]
                    self.held[key] = waiting[key]
                    self.errors[key] = error.problems.get(key) or self._elsewhere(error)

    def _elsewhere(self, error: InputError) -> str:
        """A problem that an edit causes in another field."""
        labels = {key: spec.label for key, spec in (FORM_SPECS | SPECS).items()}
        key, text = next(iter(error.problems.items()))
        return f"{labels[key]}: {text}" if key in labels else text

    def press(self, action: str, argument: str) -> None:
        try:
            changes = dict(self.page.act(self.state, action, argument))
            self.said, self.onward = changes.pop(SAY, ""), changes.pop(GO, None)
            self.messages += filter(None, [changes.pop(WARN, "")])
            self._change(changes)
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
