"""Fetching, fitting and saving in the background, and the screen that says how it went."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from model.errors import InputError
from model.fitting import outlook
from model.fitting.handover import has_failed_fit
from model.local.draft import Draft
from model.local.freshness import freshness
from model.region import Region
from vaxdash.city import renewing, updating
from vaxdash.city.changes import usual_headline
from vaxdash.city.pages.county import addresses_to_download
from vaxdash.city.pages.state import LINK_SPECS, City
from vaxdash.city.reports.region import provenance_table
from vaxdash.importers.feeds.fetching import FeedError, Feeds, dataset_of
from vaxdash.services.service import Service
from vaxdash.services.uploads import Upload
from vaxdash.ui.cards import table_card
from vaxdash.ui.elements import action, fold, job_progress, upload_button
from vaxdash.ui.frame import link
from vaxdash.ui.page import Changes

Work = Callable[[updating.Progress], Sequence[updating.Update]]
RENEWALS = {"next-season": renewing.next_season, "newer-figures": renewing.newer_figures}


def job_key(city: City) -> str:
    return f"update {city.link.get('job')}"


def with_saved_region(service: Service, city: City) -> City:
    """Once the work is done the link names its region, which then goes along to other pages."""
    job = service.jobs.status(job_key(city)) if city.step == "update" else None
    if not (job and job.state == "done" and "regions" in job.result):
        return city
    saved = job.result["regions"][0]
    link = {key: x for key, x in city.link.items() if key != "draft"}
    return City(link | {"region": saved["id"], "revision": saved["revision"]}, Draft.new())


def _told(service: Service, update: updating.Update) -> dict[str, Any]:
    region = update.region
    trusted = region.fitted and region.is_seasonal and not has_failed_fit(region)
    return update.to_dict() | {
        "headline": usual_headline(service, region),
        "outlook": outlook(region, service.run).sentences() if trusted else [],
    }


def begin(service: Service, work: Work, again: str = "refresh") -> Changes:
    """`again` is the action that tries once more, if a feed stops the work."""

    def run(progress: updating.Progress) -> dict[str, Any]:
        try:
            return {"regions": [_told(service, update) for update in work(progress)]}
        except FeedError as error:
            return {"problem": error.reason, "addresses": error.addresses, "again": again}

    job = secrets.token_hex(6)
    service.jobs.start(f"update {job}", run)
    return {"step": "update", "job": job}


def refresh(service: Service, name: str, tokens: Sequence[str] = ()) -> Changes:
    """`tokens` are of CDC's files, downloaded by hand and uploaded."""
    region, files = service.region(name), dict[str | None, tuple[str, Upload]]()
    for token in tokens:
        with suppress(InputError):  # over a day old
            upload = service.uploads.get(token)
            files[dataset_of(upload.data)] = token, upload
    feeds = Feeds(service, [upload for _, upload in files.values()])
    begun = begin(service, lambda progress: [updating.refresh(feeds, region.id, progress)])
    kept = " ".join(token for token, _ in files.values())
    return dict.fromkeys(LINK_SPECS) | {"region": region.id, "files": kept, **begun}


def renew(service: Service, action: str, name: str) -> Changes:
    region, how = service.region(name), RENEWALS[action]
    begun = begin(service, lambda progress: [how(Feeds(service), region.id, progress)], action)
    return dict.fromkeys(LINK_SPECS) | {"region": region.id, **begun}


def update_screen(service: Service, city: City) -> list[Component]:
    job = service.jobs.status(job_key(city))
    back = action("Back", "step", "regions")
    if job and job.state == "running":
        what = "Gathering the newest figures" if job.progress < 0.1 else "Working out the season"
        card = [
            job_progress(job, what, "cancel-update"),
            html.P("This usually takes under a minute for each disease."),
        ]
        return [html.H1("One moment", id="headline"), html.Section(card, className=_CARD)]
    if job and job.state == "done" and "problem" not in job.result:
        return _done(service, job.result["regions"])
    if job is None:
        title, message = (
            "This report is no longer kept",
            "The region itself is under Saved regions.",
        )
    else:
        title, message = "This did not finish", job.message.partition(": ")[2] or job.message
    found = (job and job.result) or {"problem": message or "It was cancelled.", "addresses": []}
    card = [html.P(found["problem"], className="warning", role="alert")]
    if found["addresses"] and "region" in city.link:
        card += _by_hand(city.link["region"], found["addresses"], found["again"])
    return [html.H1(title, id="headline"), html.Section([*card, html.Div(back)], className=_CARD)]


_CARD = "card prose stack"


def _by_hand(region: str, addresses: Sequence[str], again: str = "refresh") -> list[Component]:
    buttons = [
        action("Try again", again, region),
        upload_button("Upload a downloaded file", f"downloaded {region}"),
    ]
    return [
        html.P("Try again later, or save these on any computer and upload each as it is:"),
        addresses_to_download(addresses),
        html.Div(buttons, className="row"),
    ]


def _listed(title: str, sentences: Sequence[str]) -> list[Component]:
    return [html.H3(title), html.Ul([html.Li(x) for x in sentences])] if sentences else []


def _done(service: Service, saved: Sequence[Mapping[str, Any]]) -> list[Component]:
    regions = [service.region(told["id"], told["revision"]) for told in saved]
    first = regions[0]
    where = {"region": first.id, "revision": first.revision}
    buttons = [link("See this week", "week", where, className="button primary")]
    if first.fips and (other := renewing.missing_disease(service, first)):
        buttons.append(action(f"Add {other.name}", "another-disease", f"{other.id} {first.id}"))
    buttons.append(action("All regions", "new", kind="quiet"))
    state = "is ready" if saved[0]["changed"] else "is already up to date"
    alone = len(regions) == 1
    return [
        html.H1(f"{first.label if alone else first.name} {state}", id="headline"),
        html.Div(buttons, className="row"),
        *(_card(region, told, alone) for region, told in zip(regions, saved, strict=True)),
    ]


def _card(region: Region, told: Mapping[str, Any], alone: bool) -> Component:
    where, data = {"region": region.id, "revision": region.revision}, freshness(region)
    status = [f"{'Saved as' if told['changed'] else 'Still at'} revision {region.revision}"]
    status += [f"{region.population:,} people", *([data.label] if data else [])]
    buttons = [link("Open the plan", "", where, className="button")]
    if region.fitted and region.is_seasonal:
        buttons.append(link("See the outlook", "city", where | {"step": "fit"}, className="button"))
    buttons.append(action("Refine it", "edit", region.id, kind="quiet"))
    sources = [table_card(provenance_table(region))] if region.provenance else []
    card = [
        html.H2("Where it stands" if alone else region.disease_label),
        html.P(" · ".join(status), className="hint", id="saved" if alone else f"saved-{region.id}"),
        html.P(told["headline"], className="lead"),
        *(html.P(text, className="warning", role="alert") for text in told["warnings"]),
        html.Div(buttons, className="row"),
        *(_by_hand(region.id, told["addresses"]) if told["addresses"] else ()),
        *_listed("What changed", told["changes"]),
        *_listed("Where the season is heading", told["outlook"]),
        *_listed("What was assumed, not counted", region.assumed),
        *([fold("Where the figures came from", sources)] if sources else ()),
    ]
    return html.Section(card, className=f"{_CARD} outcome")
