"""What a link to My city holds. The draft itself is a stored document, named by its id.

Anyone may have kept a draft's address, so a stored draft stays for good. The questions and answers
about an upload are of no use once the upload has gone, so they are kept with it, and go with it.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

from model.errors import InputError
from model.fields import Choice, Day, Number, Spec, Structured, read_fields
from model.local import FORM_SPECS
from model.local.disease_parts import with_typed
from model.local.draft import Draft
from vaxdash.city.counties import without_counties
from vaxdash.city.pages.disease import is_disease_input
from vaxdash.importers.feeds.states import STATES
from vaxdash.services.links import VERSION_SPECS
from vaxdash.services.service import Service
from vaxdash.services.uploads import Upload
from vaxdash.ui.page import Changes

STEPS = {
    "regions": "Start, and saved regions",
    "people": "1. People",
    "risk": "2. High risk",
    "season": "3. The season",
    "vaccine": "4. Vaccine",
    "contacts": "5. Contacts",
    "disease": "6. The disease",
    "observed": "7. Observations",
    "fit": "8. Fit",
}
SETTINGS = {"home": "Home", "school": "School", "work": "Work", "other": "Other places"}
SERIES = {"admissions": "Admissions", "beds": "Beds in use", "deaths": "Deaths"}
LINK_SPECS: dict[str, Spec] = {
    "step": Choice("Step", "", STEPS | {"update": "Fetching and fitting"}),
    "draft": Structured("Draft", "", "a draft's id", str),
    "region": Structured("Region", "", "a saved region's id", str),
    "revision": VERSION_SPECS["revision"],
    "setting": Choice("Setting", "", SETTINGS),
    "series": Choice("Series", "", SERIES),
    "rows": Structured("Rows", "", "a table and a page", str),
    "upload": Structured("Upload", "", "the state of an upload", str),
    "state": Choice("State", "", {code: state.name for code, state in STATES.items()}),
    "lookup": Structured("Lookup", "", "a job's id", str),
    "job": Structured("Job", "", "a job's id", str),
    "files": Structured("Files", "", "uploads' tokens", str),
    "capacity": Number(
        "Hospital beds",
        "Beds available for this disease, to give the chance of running short.",
        1,
        10**7,
        whole=True,
        optional=True,
    ),
    "until": Day(
        "Fit up to",
        "Counts after this day are left out, and plans start after it.",
        optional=True,
    ),
}


_READING = "The answers about an upload"


def _reading(kept: Upload) -> dict[str, Any] | None:
    with suppress(ValueError):
        if kept.name == _READING and isinstance(state := json.loads(kept.data), dict):
            return state
    return None


@dataclass(frozen=True)
class City:
    link: Mapping[str, Any]
    draft: Draft

    @classmethod
    def read(cls, service: Service, values: Mapping[str, Any]) -> Self:
        link = read_fields(LINK_SPECS, values)
        if "region" in link:
            link["revision"] = service.region(link["region"], link.get("revision")).revision
        named = link.get("draft")
        draft = Draft.of(service.store.document(named, "draft")) if named else Draft.new()
        with suppress(InputError):  # It has expired, and the draft opens without it.
            if "upload" in link:
                draft = replace(draft, reading=_reading(service.uploads.get(link["upload"])))
        return cls(link, draft)

    @property
    def step(self) -> str:
        return str(self.link.get("step", "regions"))

    @property
    def until(self) -> date | None:
        return self.link.get("until")

    @property
    def capacity(self) -> int | None:
        return self.link.get("capacity")

    @property
    def downloaded(self) -> list[str]:
        """The tokens of CDC's files that were uploaded for the update on the screen."""
        return str(self.link.get("files", "")).split() if self.step == "update" else []

    def page_of(self, table: str) -> int:
        name, _, page = self.link.get("rows", "").partition(" ")
        return int(page) if name == table and page.isdecimal() and len(page) < 6 else 0

    def values(self) -> dict[str, Any]:
        return {k: str(x) if isinstance(x, date) else x for k, x in self.link.items() if x}

    def changed(self, service: Service, changes: Changes) -> Self:
        """`changes` may hold the link's keys, the form's, the disease's inputs, `reading`, or a
        whole `draft`. A `draft` of None starts afresh."""
        link = self.values() | {key: x for key, x in changes.items() if key in LINK_SPECS}
        if "draft" in changes and changes["draft"] is None:
            draft = Draft.new()
        else:
            draft, link["draft"] = self._edited(changes), self.link.get("draft")
            if draft is not self.draft:
                if "draft" not in self.link and "region" not in changes:
                    # A new region, whichever one came along in the link from another page.
                    link |= {"region": None, "revision": None}
                link["draft"] = service.store.put_document(replace(draft, reading=None).to_dict())
                reading = Upload(json.dumps(draft.reading).encode(), _READING)
                link["upload"] = draft.reading and service.uploads.put(reading)
        return type(self)(read_fields(LINK_SPECS, {k: x for k, x in link.items() if x}), draft)

    def _edited(self, changes: Changes) -> Draft:
        draft: Draft = changes.get("draft", self.draft)
        edits = {key: x for key, x in changes.items() if key in FORM_SPECS}
        if self.step == "regions":  # Here a new answer takes the place of all that the old brought.
            if "population_by_age" in edits:
                rest, uploaded = without_counties(draft), "draft" in changes
                draft = replace(rest, sources=draft.sources) if uploaded else rest
            if (disease := edits.pop("disease", None)) not in (None, draft.form.document.id):
                draft = replace(draft.for_disease(disease), reading=draft.reading)
        if typed := {key: x for key, x in changes.items() if is_disease_input(key)}:
            edits["disease"] = with_typed(draft.form.document, typed)
        if edits:
            draft = draft.changed(edits)
        return replace(draft, reading=changes["reading"]) if "reading" in changes else draft
