"""Choosing counties by name. Only a click fetches: drawing the page reads the job's result."""

import secrets
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from model.errors import InputError
from model.local.surveillance import MAX_COUNTIES
from model.region import Provenance
from vaxdash.city.counties import population_of, without_counties
from vaxdash.city.pages.state import City
from vaxdash.importers.feeds.census import Counties, read_counties
from vaxdash.importers.feeds.client import Fault
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.importers.feeds.names import BOROUGHS, ELSEWHERE, NEW_YORK_CITY, short_name, unaccented
from vaxdash.importers.feeds.states import CONNECTICUT, STATES, State
from vaxdash.services.jobs import BusyError, Job
from vaxdash.services.service import Service
from vaxdash.services.uploads import Upload
from vaxdash.ui.controls import Pick
from vaxdash.ui.elements import action, aria, field_error, job_progress
from vaxdash.ui.page import Changes, Control, Parts, Screen

STATE_NAMES = {code: state.name for code, state in STATES.items()}


def look_up(service: Service, state: State, by_hand: Sequence[Upload] = ()) -> Changes:
    def work(progress: Callable[[float], None]) -> dict[str, Any]:
        try:
            fetched = Feeds(service, by_hand).counties(state)
        except FeedError as error:
            return {"problem": error.reason, "addresses": error.addresses}
        source = fetched.source.model_dump()
        return {"counties": asdict(fetched.value), "source": source, "trouble": fetched.trouble}

    lookup = secrets.token_hex(6)
    try:
        service.jobs.start(f"counties {state.fips} {lookup}", work)
    except BusyError as error:
        raise InputError({"state": str(error)}) from None
    return {"state": state.fips, "lookup": lookup}


def look_in(service: Service, upload: Upload) -> Changes:
    """For the Census Bureau's county file, downloaded by hand."""
    try:
        state = read_counties(upload.data).state
    except Fault as fault:
        message = f"{upload.name} cannot be used: the site {fault}. Download it again."
        raise InputError({"file": message}) from None
    return look_up(service, state, [upload])


def addresses_to_download(addresses: Sequence[str]) -> Component:
    links = [
        html.Li(html.A(address, href=address, target="_blank", rel="noreferrer"))
        for address in addresses
    ]
    return html.Ul(links, className="addresses")


def _options(counties: Counties) -> list[dict[str, str]]:
    """Each under every name that someone may type, and with its people if a name is shared."""
    shared = Counter(map(short_name, counties.names.values()))
    homes = {home: code for code, home in ELSEWHERE.items() if code in counties.names}
    options = []
    for code, name in sorted(counties.names.items(), key=lambda each: unaccented(each[1])):
        notes = [BOROUGHS.get(code), None if name.isascii() else unaccented(name)]
        if code in homes:
            notes.append(f"includes {counties.names[homes[code]].removesuffix(' County')}")
        if shared[short_name(name)] > 1 or code in ELSEWHERE:
            notes.append(f"{sum(counties.people[code]):,} people")
        said = "; ".join(filter(None, notes))
        options.append({"value": code, "label": f"{name} ({said})" if said else name})
    if BOROUGHS.keys() <= counties.names.keys():
        options.insert(0, {"value": NEW_YORK_CITY, "label": f"{NEW_YORK_CITY} (all five boroughs)"})
    return options


@dataclass
class CountyPicker(Control):
    service: Service
    city: City
    key = "counties"

    @property
    def job_key(self) -> str:
        return f"counties {self.city.link.get('state')} {self.city.link.get('lookup')}"

    @cached_property
    def job(self) -> Job | None:
        return self.service.jobs.status(self.job_key) if "lookup" in self.city.link else None

    @property
    def found(self) -> Mapping[str, Any]:
        return (self.job and self.job.result) or {}

    @property
    def counties(self) -> Counties:
        listed = self.found["counties"]
        return Counties(**listed | {"state": State(*listed["state"])})

    def state_control(self) -> Pick:
        return Pick("state", "State", STATE_NAMES, self.city.link.get("state"))

    def parts(self) -> Parts:
        area = self.city.draft.form.area
        here = area and area.codes[0][:2] == self.city.link.get("state")
        return {"codes": area.codes if area and here else []}

    def read(self, edited: Parts) -> Changes:
        codes = edited["codes"]
        if not isinstance(codes, list) or "counties" not in self.found:
            raise ValueError("Choose the state again.")
        if not codes:
            return {"draft": without_counties(self.city.draft).changed({"population_by_age": None})}
        try:
            source = Provenance(**self.found["source"])
            return {"draft": population_of(self.city.draft, self.counties, source, codes)}
        except InputError as error:
            raise ValueError(next(iter(error.problems.values()))) from None

    def build(self, screen: Screen) -> Component:
        job, found = self.job, self.found
        again = action("Try again", "look-up", kind="quiet")
        body: list[Component] = []
        if job and job.state == "running":
            body = [job_progress(job, "Fetching its counties", "cancel-lookup")]
        elif "counties" in found:
            body = [self._select(screen), field_error(screen, self.key)]
            if found["trouble"]:
                body.append(html.P(found["trouble"], className="warning"))
            if self.city.link["state"] == CONNECTICUT.fips:
                words = "The Census Bureau counts Connecticut by planning region, not by county."
                body.append(html.P(words, className="hint"))
        elif "problem" in found:
            way_on = (
                "Type the population below, or upload a table. You can also download the first of "
                "these that exists, on any computer, and upload it as it is:"
            )
            body = [
                html.P(found["problem"], className="warning", role="alert"),
                html.P(way_on, className="hint"),
                addresses_to_download(found["addresses"]),
                html.Div(again),
            ]
        elif "state" in self.city.link:
            said = html.P(job.message if job else "", className="error", role="alert")
            body = [said, html.Div(action("List its counties", "look-up"))]
        return html.Div(body, id="counties", className="stack")

    def _select(self, screen: Screen) -> Component:
        chosen = self.shown(screen)["codes"]
        return dmc.MultiSelect(
            id=self.id("codes"),
            value=chosen,
            data=_options(self.counties),
            searchable=True,
            maxValues=MAX_COUNTIES,
            placeholder="Add another" if chosen else "Choose one, or several to add up",
            nothingFoundMessage="No county matches",
            size="sm",
            **aria(label="Counties"),
        )
