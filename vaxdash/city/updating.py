"""Bring a region's counts from CDC, fit it to them, and say what that changed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from typing import Any

from model.dates import full_date
from model.errors import InputError
from model.fitting import fit, fitted_region
from model.local.coverage import COVERAGE
from model.local.draft import Draft
from model.local.freshness import freshness
from model.local.surveillance import PUBLISHED
from model.region import Region
from vaxdash.city.attachments import carried_over
from vaxdash.city.changes import by_week, coverage_changed, news_from_cdc, results_changed
from vaxdash.city.counties import can_take_coverage, surveillance_of, with_state_coverage
from vaxdash.city.fits import FIT_SUFFIX
from vaxdash.importers.feeds.cdc import COLUMNS
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.services.region_files import read_findings
from vaxdash.services.service import Service
from vaxdash.services.store import SavedRegion

Progress = Callable[[float], None]
NOT_FITTED = (
    "The region is not fitted. It has no counts for this season yet, so its ranges are those of "
    "past US seasons."
)


@dataclass(frozen=True)
class Update:
    """What making or refreshing a region came to. docs/python.md says which parts are public."""

    saved: SavedRegion
    changed: bool = True  # False if there was nothing new, so that nothing was saved
    changes: Sequence[str] = ()  # since the revision before
    warnings: Sequence[str] = ()
    addresses: Sequence[str] = ()  # of what could not be fetched, to download by hand

    @property
    def region(self) -> Region:
        return self.saved.region

    def to_dict(self) -> dict[str, Any]:
        region, data = self.region, freshness(self.region)
        return {
            **region.model_dump(include={"id", "revision", "name"}),
            "disease": region.document.id,
            "population": region.population,
            "fitted": region.fitted is not None,
            "newest_data": data and str(data.newest),
            "estimated": bool(data and data.estimated),
            "changed": self.changed,
            "changes": list(self.changes),
            "warnings": [*self.warnings, *([data.warning] if data and data.warning else [])],
            "addresses": list(self.addresses),
            "assumed": list(region.assumed),
            "provenance": [source.model_dump() for source in region.provenance],
        }


def in_parts(progress: Progress, count: int) -> list[Progress]:
    """One for each of several pieces of work, done in turn."""
    return [partial(lambda done, x: progress((done + x) / count), at) for at in range(count)]


def follows_cdc(draft: Draft) -> bool:
    form = draft.form
    return form.area is not None and form.document.id in COLUMNS and bool(form.document.season)


def as_saved(draft: Draft, findings: Mapping[str, Any] | None = None) -> SavedRegion:
    region, form = draft.region(), replace(draft, reading=None).to_dict()
    if findings is None:
        return SavedRegion(region, form)
    return SavedRegion(fitted_region(region, read_findings(findings)[0]), form, dict(findings))


def built(
    feeds: Feeds,
    draft: Draft,
    progress: Progress = lambda _: None,
    so_far: Sequence[str] = (),
    *,
    like: str | None = None,
) -> Update:
    """Not yet saved. A county's counts are fetched if it has none; if CDC fails, it is unfitted.

    `like` is the region that it was copied from, whose attachments follow it.
    """
    saved = as_saved(draft)  # so that a missing answer is asked for before anything is fetched
    warnings, addresses = list(so_far), list[str]()
    if follows_cdc(draft):
        draft, warnings, addresses = _filled_in(feeds, draft)
        progress(0.2)
        saved, unfitted = _fitted_if_possible(feeds.service, draft, progress)
        warnings = [*so_far, *warnings, *unfitted]
    attached = carried_over(feeds.service, like, saved.region) if like else None
    return Update(saved._replace(attached=attached), True, (), warnings, addresses)


def _filled_in(feeds: Feeds, draft: Draft) -> tuple[Draft, list[str], list[str]]:
    """With CDC's figures, unless it has them. Also what failed, and where to download it."""
    warnings, addresses = list[str](), list[str]()
    is_new = draft.form.surveillance is None
    if is_new or feeds.by_hand.keys() & PUBLISHED:
        try:
            draft, warnings, addresses = _fetched(feeds, draft)
        except FeedError as error:
            warnings, addresses = [error.reason], list(error.addresses)
    if (is_new or COVERAGE in feeds.by_hand) and can_take_coverage(draft):
        try:
            draft, troubles = with_state_coverage(feeds, draft)
            warnings = [*troubles, *warnings]
        except FeedError as error:
            kept = "the state's earlier figures" if draft.form.state_coverage else "the nation's"
            reason = "" if error.reason in warnings else f"{error.reason} "
            warnings.insert(0, f"{reason}The state's coverage was not fetched, so {kept} stand in.")
            addresses += error.addresses if addresses else ()
    return draft, warnings, addresses


def _fitted_if_possible(
    service: Service, draft: Draft, progress: Progress
) -> tuple[SavedRegion, list[str]]:
    if not _has_counts_this_season(draft):
        return as_saved(draft), [NOT_FITTED]
    try:
        return _fitted(service, draft, progress), []
    except InputError as error:
        return as_saved(draft), [f"The region is not fitted. {reason_of(error)}"]


def stored(service: Service, update: Update, revising: str | None = None) -> Update:
    region = service.store.save_region(update.saved, revising=revising)
    return replace(update, saved=update.saved._replace(region=region))


def check_unchanged(service: Service, before: Region) -> None:
    """Fetching and fitting take a while, and their revision must not bury one saved meanwhile."""
    if service.region(before.id).revision != before.revision:
        message = "Someone saved this region in the meantime, so nothing was saved. Try again."
        raise InputError({"region": message})


def refresh(feeds: Feeds, name: str, progress: Progress = lambda _: None) -> Update:
    """Saves a revision unless nothing is new. On any error the latest revision stands.

    The disease's figures and the state's coverage stay as they are.
    """
    service = feeds.service
    before = service.saved(name.removesuffix(FIT_SUFFIX))
    old = Draft.of(before.form) if before.form else None
    if old is None or not follows_cdc(old):
        message = (
            f"{before.region.name} was not made from a county's name for influenza or today's "
            "COVID-19, so there is nothing to fetch. Upload its newer counts on My city."
        )
        raise InputError({"region": message})
    draft, news = old, []
    if COVERAGE in feeds.by_hand and can_take_coverage(old):
        draft = with_state_coverage(feeds, old)[0]
        news = coverage_changed(old.form.state_coverage, draft.form.state_coverage)
    try:
        draft, warnings, addresses = _fetched(feeds, draft)
    except FeedError as error:
        if not news:
            raise
        warnings, addresses = [error.reason], list(error.addresses)
    progress(0.2)
    news += news_from_cdc(old.form.surveillance, draft.form.surveillance)
    if addresses and not news:  # the last good copy, which the region already has
        raise FeedError(warnings[0], addresses)
    if not news and _is_up_to_date(before.region, draft):
        return Update(before, False, ["CDC has published nothing new, so nothing was saved."])
    draft = _moved_on(draft, before.region.id)
    saved, unfitted = _fitted_if_possible(service, draft, progress)
    if unfitted and before.region.fitted:
        reason = unfitted[0].removeprefix("The region is not fitted. ")
        raise InputError({"region": f"The new counts cannot be fitted. {reason}"})
    if draft.form.admissions or draft.form.visit_shares:
        warnings.append("Your own file's figures are used, so CDC's new ones changed nothing.")
    check_unchanged(service, before.region)
    update = Update(saved, True, (), [*warnings, *unfitted], addresses)
    update = stored(service, update, before.region.id)
    return replace(update, changes=[*news, *results_changed(service, before.region, update.region)])


def _is_up_to_date(region: Region, draft: Draft) -> bool:
    """Not if it has counts to fit, or was fitted to visits that are no longer believed."""
    if not region.fitted:
        return not _has_counts_this_season(draft)
    was, now = (x.observed["admissions"].estimate for x in (region, draft.preview))
    return (was and was.kind) == (now and now.kind)


def reason_of(error: InputError) -> str:
    return next(iter(error.problems.values()))


def _has_counts_this_season(draft: Draft) -> bool:
    series = draft.preview.observed.get("admissions")
    return series is not None and series.last_date >= draft.preview.start_date


def _fetched(feeds: Feeds, draft: Draft) -> tuple[Draft, list[str], list[str]]:
    assert draft.form.area is not None
    found = surveillance_of(feeds, draft.form.area, draft.form.document.id)
    had = draft.form.surveillance
    if had and max(by_week(found.surveillance)) < max(by_week(had), default=date.min):
        last = full_date(max(by_week(had)))
        reason = f"CDC's NHSN now stops before {last}, which the region already has."
        raise FeedError(" ".join([*found.troubles[:1], reason]), found.addresses)
    draft = draft.changed({"surveillance": found.surveillance})
    return draft.recording(*found.provenance, without=PUBLISHED), found.troubles, found.addresses


def fitting_threads(service: Service) -> int:
    return max(service.settings.threads - service.shared, 1)  # leave one for the sliders


def _fitted(service: Service, draft: Draft, progress: Progress) -> SavedRegion:
    threads = fitting_threads(service)
    found = fit(draft.region(), threads=threads, progress=lambda x: progress(0.2 + 0.7 * x))
    return as_saved(draft, {"fit": found.model_dump(mode="json")})


def _moved_on(draft: Draft, name: str) -> Draft:
    """Plans start today, within the region's own season."""
    form, region = draft.form, draft.preview
    if form.surveillance is None:
        return draft
    today, after = date.today(), max(by_week(form.surveillance)) + timedelta(1)
    if after > region.end_date:
        message = (
            f"Its season, {region.season_label}, is over. Start the next one on My city, or with "
            f"`vaxdash regions next {name}`."
        )
        raise InputError({"region": message})
    changes: dict[str, Any] = {
        "start_date": max(form.start_date, today if today <= region.end_date else after)
    }
    if form.vaccinated and region.mid_season:  # a total on the old date, which must keep its date
        changes |= {"vaccinated": None, "doses_given": region.doses_given}
    return draft.changed(changes)
