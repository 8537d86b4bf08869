"""What the buttons that make, change and remove regions do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from model.errors import InputError
from model.local.draft import Draft
from model.places import is_builtin
from model.region import BUNDLED, Region
from vaxdash.city import renewing, updating
from vaxdash.city.fits import FIT_SUFFIX
from vaxdash.city.pages import updates
from vaxdash.city.pages.county import CountyPicker
from vaxdash.city.pages.state import LINK_SPECS, City
from vaxdash.city.starting import draft_of
from vaxdash.importers.feeds.fetching import Feeds
from vaxdash.importers.scenario_file import MAX_DOCUMENT_BYTES, read_document
from vaxdash.services.region_files import read_region_document
from vaxdash.services.service import Service
from vaxdash.services.uploads import Upload
from vaxdash.ui.page import GO, SAY, WARN, Changes


def _named(region: Region) -> dict[str, Any]:
    return {"region": region.id, "revision": region.revision}


def _opened(draft: Draft, region: Region | None = None) -> Changes:
    saved = _named(region) if region else {}
    return dict.fromkeys(LINK_SPECS) | {"step": "people", "draft": draft} | saved


def start_new(service: Service, copying: str) -> Changes:
    if copying not in BUNDLED:
        return dict.fromkeys(LINK_SPECS)
    draft = draft_of(service, copying)
    return _opened(draft.changed({"name": f"Copy of {draft.form.name}"}))


def start_editing(service: Service, name: str) -> Changes:
    region = service.region(name.removesuffix(FIT_SUFFIX))
    return _opened(draft_of(service, region.id), region)


def import_file(service: Service, token: str) -> Changes:
    upload = service.uploads.get(token)
    try:
        if len(upload.data) > MAX_DOCUMENT_BYTES:
            raise InputError({"size": f"The limit is {MAX_DOCUMENT_BYTES // 2**20} MB."})
        saved = read_region_document(read_document(*upload))
    except InputError as error:
        raise InputError({"file": f"{upload.name} was not imported. {error}"}) from None
    return {SAY: f"Imported {service.store.save_region(saved).name}."}


def is_saved(service: Service, city: City) -> bool:
    """Whether the revision being edited holds exactly this draft."""
    if "region" not in city.link:
        return False
    return _given(service, city.link["region"], city.link["revision"]) == city.draft.given


@lru_cache(maxsize=8)  # It is asked at each key press.
def _given(service: Service, name: str, revision: int) -> Mapping[str, Any] | None:
    form = service.saved(name, revision).form
    return Draft.of(form).given if form else None


def revised_by(service: Service, city: City) -> str | None:
    """The saved region to which this draft adds a revision. Another disease is another region."""
    name = city.link.get("region") if "draft" in city.link else None
    if name is None or is_builtin(name):
        return None
    saved = service.saved(name)
    same = saved.region.document.id == city.draft.form.document.id
    return name if same and (saved.form or not saved.region.fitted) else None


def _overtaken(city: City, revising: str | None, region: Region) -> list[str]:
    if not revising or region.revision == city.link["revision"] + 1:
        return []
    return [
        f"Someone else saved revision {region.revision - 1} while you were editing revision "
        f"{city.link['revision']}. Both are kept: yours is revision {region.revision}, and does "
        "not include their changes."
    ]


def save(
    service: Service, city: City, findings: Mapping[str, Any] | None = None
) -> tuple[Region, Changes]:
    """At once. With `findings`, the revision starts from that fit."""
    if findings is None and is_saved(service, city):
        region = service.region(city.link["region"], city.link["revision"])
        return region, {SAY: "Nothing has changed."}
    revising = revised_by(service, city)
    region = service.store.save_region(updating.as_saved(city.draft, findings), revising=revising)
    if warned := _overtaken(city, revising, region):
        return region, _named(region) | {WARN: warned[0]}
    return region, _named(region) | {SAY: f"Saved {region.name}, revision {region.revision}."}


def save_or_fetch(
    service: Service,
    city: City,
    *,
    then_plan: bool,
    both: bool = False,
    by_hand: Sequence[Upload] = (),
) -> Changes:
    """A county's region is fitted whenever it is saved, which takes a job.

    With `both`, the same county is also made for the other of influenza and COVID-19.
    """
    if then_plan and city.draft.reading:
        raise InputError(
            {"file": "A file is still being read. Press “Use this” or “Cancel” first."}
        )
    if not by_hand and (is_saved(service, city) or not updating.follows_cdc(city.draft)):
        region, changes = save(service, city)
        return {**changes, GO: ("", _named(region))} if then_plan else changes
    city.draft.region()  # so that a missing answer is asked for here
    feeds, revising = Feeds(service, by_hand), revised_by(service, city)

    drafts = [city.draft]
    if both and (other := renewing.other_disease(city.draft.form.document)):
        drafts.append(city.draft.for_disease(other.id))

    def work(progress: updating.Progress) -> list[updating.Update]:
        first, *rest = (
            updating.built(feeds, draft, part, like=revising if at else None)
            for at, (draft, part) in enumerate(
                zip(drafts, updating.in_parts(progress, len(drafts)), strict=True)
            )
        )
        first = updating.stored(service, first, revising)
        warnings = [*first.warnings, *_overtaken(city, revising, first.region)]
        return [replace(first, warnings=warnings), *(updating.stored(service, x) for x in rest)]

    return updates.begin(service, work)


def with_another_disease(service: Service, argument: str) -> Changes:
    disease, _, name = argument.partition(" ")
    draft, feeds = draft_of(service, name).for_disease(disease), Feeds(service)

    def work(progress: updating.Progress = lambda _: None) -> list[updating.Update]:
        return [updating.stored(service, updating.built(feeds, draft, progress, like=name))]

    if updating.follows_cdc(draft):
        return dict.fromkeys(LINK_SPECS) | dict(updates.begin(service, work))
    region = work()[0].region
    return dict.fromkeys(LINK_SPECS) | {SAY: f"Saved {region.label}.", GO: ("", _named(region))}


def act(service: Service, city: City, action: str, argument: str) -> Changes:
    """The buttons that make, fetch, renew or remove a region."""
    match action:
        case "new":
            return start_new(service, argument)
        case "edit":
            return start_editing(service, argument)
        case "import":
            return import_file(service, argument)
        case "remove":
            service.store.unlist_region(argument)
            return {SAY: "Removed from the lists."}
        case "save" | "save-and-plan" | "save-both":
            both = action == "save-both"
            return save_or_fetch(service, city, then_plan=action != "save", both=both)
        case "another-disease":
            return with_another_disease(service, argument)
        case "look-up":
            return {"state": city.link.get("state")}
        case "cancel-lookup":
            service.jobs.cancel(CountyPicker(service, city).job_key)
            return {"lookup": None}
        case "refresh":
            return updates.refresh(service, argument, city.downloaded)
        case _ if action.startswith("downloaded "):
            return updates.refresh(service, action.partition(" ")[2], [*city.downloaded, argument])
        case _ if action in updates.RENEWALS:
            return updates.renew(service, action, argument)
        case "cancel-update":
            service.jobs.cancel(updates.job_key(city))
            return {}
    raise InputError({action: "This page has no such action."})
