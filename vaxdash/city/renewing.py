"""What a saved region is offered: its other disease, its next season, and newer figures."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from model.diseases import DiseaseDocument, bundled_disease, newer_edition
from model.errors import InputError
from model.fitting import fit
from model.local.coverage import takes_a_states
from model.local.draft import Draft
from model.local.surveillance import POPULATION
from model.places import is_builtin
from model.region import Region
from vaxdash.city import updating
from vaxdash.city.changes import coverage_changed, figures_changed, results_changed
from vaxdash.city.counties import can_take_coverage, with_state_coverage
from vaxdash.city.fits import FIT_SUFFIX, save_fit
from vaxdash.city.starting import draft_of, with_counties
from vaxdash.city.updating import Progress, Update
from vaxdash.importers.feeds.cdc import COLUMNS
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.services.places import alongside, same_place, season_year
from vaxdash.services.region_files import read_findings
from vaxdash.services.service import Service
from vaxdash.services.store import SavedRegion


def other_disease(document: DiseaseDocument) -> DiseaseDocument | None:
    """COVID-19 for influenza, and the other way round."""
    others = [name for name in COLUMNS if name != document.id]
    return bundled_disease(others[0]) if document.id in COLUMNS else None


def missing_disease(service: Service, region: Region) -> DiseaseDocument | None:
    """The other disease, if this place does not have it for this season."""
    return None if alongside(service, region) else other_disease(region.document)


def lacks_state_coverage(saved: SavedRegion) -> bool:
    """Whether it is a county's influenza that still has the nation's coverage."""
    given = saved.form["given"] if saved.form else {}
    is_county = bool(given.get("area")) and not given.get("state_coverage")
    return is_county and takes_a_states(saved.region.document)


def next_season(feeds: Feeds, name: str, progress: Progress = lambda _: None) -> Update:
    """Saves a new region. A county's people are fetched again, unless the user gave their own."""
    service = feeds.service
    before = service.region(name)
    if not before.is_seasonal:
        message = f"{before.label} has no seasons. Make the same place again with a later start."
        raise InputError({"region": message})
    draft, warnings = draft_of(service, name).for_next_season(), list[str]()
    for other in [] if is_builtin(name) else same_place(service, before):
        if (other.document.id, season_year(other)) == (
            before.document.id,
            season_year(draft.preview),
        ):
            raise InputError({"region": f"{other.label} is already saved, as {other.id}."})
    area = draft.form.area
    if area and sum(county.people for county in area.counties) == before.population:
        try:
            coverage = {"state_coverage": draft.form.state_coverage}
            counted, warnings = with_counties(feeds, draft, area.codes)
            kept = [x for x in draft.form.provenance or () if x.what != POPULATION]
            draft = counted.changed(coverage).recording(*kept)
        except InputError as error:
            warnings = [f"{updating.reason_of(error)} The population is last season's."]
    return updating.stored(service, updating.built(feeds, draft, progress, warnings, like=name))


def newer_figures(feeds: Feeds, name: str, progress: Progress = lambda _: None) -> Update:
    """Saves a revision on today's edition of the disease, unless it is on that already.

    The user's edits, counts and dates stay, and so does the state's coverage; a county that has
    none is given it. Whatever was fitted is fitted again, to the same counts.
    """
    service, name = feeds.service, name.removesuffix(FIT_SUFFIX)
    if is_builtin(name):
        message = "A bundled region cannot be changed. Its latest revision has the newest figures."
        raise InputError({"region": message})
    before, old = service.saved(name), draft_of(service, name)
    draft, warnings = _with_coverage(feeds, old.with_newer_figures(), old)
    apart = _fit_saved_apart(service, name)
    is_behind = apart is not None and newer_edition(apart.region.document) is not None
    if draft.given == old.given and not is_behind:
        said = "It already has the newest figures, so nothing was saved."
        return Update(before, False, [said])
    fitted = [each for each in (before, apart) if each and each.fit]
    findings = {
        each.region.id: _fitted_again(service, draft.region(), each, part)
        for each, part in zip(fitted, updating.in_parts(progress, len(fitted)), strict=True)
    }
    updating.check_unchanged(service, before.region)
    update = Update(updating.as_saved(draft, findings.get(name)), warnings=warnings)
    update = updating.stored(service, update, name)
    changes = [
        *figures_changed(old.form.chosen_document, draft.form.chosen_document),
        *coverage_changed(old.form.state_coverage, draft.form.state_coverage),
    ]
    was, now = before.region, update.region
    if apart:
        source = update.saved.unfitted()
        was, now = (
            apart.region,
            save_fit(service.store, source, findings[apart.region.id], is_saved=True),
        )
        changes.append(f"{now.name} was fitted again, and saved as its revision {now.revision}.")
    return replace(update, changes=[*changes, *results_changed(service, was, now)])


def _with_coverage(feeds: Feeds, draft: Draft, old: Draft) -> tuple[Draft, list[str]]:
    """Raises FeedError if the state's coverage is all that there was to bring."""
    if draft.form.state_coverage or not can_take_coverage(draft):
        return draft, []
    try:
        return with_state_coverage(feeds, draft)
    except FeedError as error:
        if draft.given == old.given:
            raise
        return draft, [f"{error.reason} The coverage is still the nation's."]


def _fit_saved_apart(service: Service, name: str) -> SavedRegion | None:
    """A region that is not a county's keeps its fit as a second region."""
    listed = any(
        entry.id == name + FIT_SUFFIX and entry.fitted for entry in service.store.regions()
    )
    return service.saved(name + FIT_SUFFIX) if listed else None


def _fitted_again(
    service: Service, region: Region, before: SavedRegion, progress: Progress
) -> Mapping[str, Any]:
    old, threads = read_findings(before.fit or {})[0], updating.fitting_threads(service)
    try:
        given = (region, old.observed, old.last_date, old.seed, threads, progress)
        found = fit(*given, assume=old.states.assumptions or None)
    except InputError as error:
        message = f"It cannot be fitted on the newer figures. {updating.reason_of(error)}"
        raise InputError({"region": message}) from None
    return {"fit": found.model_dump(mode="json")}
