"""Bring a region's counts from CDC, fit it to them, and say what that changed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from model.dates import full_date
from model.errors import InputError
from model.fitting import fit, fitted_region, outlook, outlook_changes
from model.local.draft import Draft
from model.local.freshness import freshness
from model.local.surveillance import PUBLISHED, Surveillance
from model.observed import reported
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from vaxdash.city.counties import surveillance_of
from vaxdash.city.fits import FIT_SUFFIX
from vaxdash.importers.feeds.cdc import COLUMNS
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.reporting.report import Report
from vaxdash.rollout.reports.overview import overview_report, overview_stages
from vaxdash.rollout.view import View
from vaxdash.services.region_files import read_findings
from vaxdash.services.service import Service
from vaxdash.services.store import SavedRegion

Progress = Callable[[float], None]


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


def follows_cdc(draft: Draft) -> bool:
    form = draft.form
    return form.area is not None and form.document.id in COLUMNS and bool(form.document.season)


def usual_report(service: Service, region: Region) -> Report:
    return overview_report(View.of(Scenario(region=region)), service.run)


def usual_headline(service: Service, region: Region) -> str:
    """The first screen's, without the comparisons that follow it."""
    return next(iter(overview_stages(View.of(Scenario(region=region)), service.run))).headline


def as_saved(draft: Draft, findings: Mapping[str, Any] | None = None) -> SavedRegion:
    region, form = draft.region(), replace(draft, reading=None).to_dict()
    if findings is None:
        return SavedRegion(region, form)
    return SavedRegion(fitted_region(region, read_findings(findings)[0]), form, dict(findings))


def built(
    feeds: Feeds, draft: Draft, progress: Progress = lambda _: None, so_far: Sequence[str] = ()
) -> Update:
    """Not yet saved. A county's counts are fetched if it has none; if CDC fails, it is unfitted."""
    if not follows_cdc(draft):
        return Update(as_saved(draft), warnings=so_far)
    warnings: list[str] = []
    addresses: Sequence[str] = ()
    draft.region()  # so that a missing answer is asked for before anything is fetched
    if draft.form.surveillance is None or feeds.by_hand.keys() & PUBLISHED:
        try:
            draft, warnings, addresses = _fetched(feeds, draft)
        except FeedError as error:
            warnings, addresses = [error.reason], error.addresses
    progress(0.2)
    if "admissions" not in draft.preview.observed:
        unfitted = "The region is not fitted, so its ranges are those of past US seasons."
        said = [*so_far, " ".join([*warnings, unfitted])]
        return Update(as_saved(draft), True, (), said, addresses)
    try:
        saved = _fitted(feeds.service, draft, progress)
    except InputError as error:
        saved = as_saved(draft)
        warnings.append(f"The region is not fitted. {_reason(error)}")
    return Update(saved, True, (), [*so_far, *warnings], addresses)


def stored(service: Service, update: Update, revising: str | None = None) -> Update:
    region = service.store.save_region(update.saved, revising=revising)
    return replace(update, saved=update.saved._replace(region=region))


def refresh(feeds: Feeds, name: str, progress: Progress = lambda _: None) -> Update:
    """Saves a revision unless nothing is new. On any error the latest revision stands."""
    service = feeds.service
    before = service.saved(name.removesuffix(FIT_SUFFIX))
    old = Draft.of(before.form) if before.form else None
    if old is None or not follows_cdc(old):
        message = (
            f"{before.region.name} was not made from a county's name for influenza or today's "
            "COVID-19, so there is nothing to fetch. Upload its newer counts on My city."
        )
        raise InputError({"region": message})
    draft, warnings, addresses = _fetched(feeds, old)
    progress(0.2)
    news = _news(old.form.surveillance, draft.form.surveillance)
    if addresses and not news:  # the last good copy, which the region already has
        raise FeedError(warnings[0], addresses)
    if not news and (before.region.fitted or not _has_counts_this_season(draft)):
        return Update(before, False, ["CDC has published nothing new, so nothing was saved."])
    draft = _moved_on(draft)
    try:
        saved = _fitted(service, draft, progress)
    except InputError as error:
        if before.region.fitted:
            raise InputError(
                {"region": f"The new counts cannot be fitted. {_reason(error)}"}
            ) from None
        saved = as_saved(draft)
        warnings.append(f"The region is not fitted. {_reason(error)}")
    if draft.form.admissions or draft.form.visit_shares:
        warnings.append("Your own file's figures are used, so CDC's new ones changed nothing.")
    update = stored(service, Update(saved, True, (), warnings, addresses), before.region.id)
    return replace(update, changes=[*news, *_results(service, before.region, update.region)])


def _reason(error: InputError) -> str:
    return next(iter(error.problems.values()))


def _has_counts_this_season(draft: Draft) -> bool:
    series = draft.preview.observed.get("admissions")
    return series is not None and series.last_date >= draft.preview.start_date


def _fetched(feeds: Feeds, draft: Draft) -> tuple[Draft, list[str], list[str]]:
    assert draft.form.area is not None
    found = surveillance_of(feeds, draft.form.area, draft.form.document.id)
    had = draft.form.surveillance
    if had and max(_counts(found.surveillance)) < max(_counts(had), default=date.min):
        last = full_date(max(_counts(had)))
        reason = f"CDC's NHSN now stops before {last}, which the region already has."
        raise FeedError(" ".join([*found.troubles[:1], reason]), found.addresses)
    draft = draft.changed({"surveillance": found.surveillance})
    return draft.recording(*found.provenance, without=PUBLISHED), found.troubles, found.addresses


def _fitted(service: Service, draft: Draft, progress: Progress) -> SavedRegion:
    threads = max(service.settings.threads - service.shared, 1)  # leave one for the sliders
    found = fit(draft.region(), threads=threads, progress=lambda x: progress(0.2 + 0.7 * x))
    return as_saved(draft, {"fit": found.model_dump(mode="json")})


def _moved_on(draft: Draft) -> Draft:
    """Plans start today, within the region's own season."""
    form, region = draft.form, draft.preview
    assert form.surveillance is not None
    today, after = date.today(), max(_counts(form.surveillance)) + timedelta(1)
    if after > region.end_date:
        message = (
            f"Its season, {region.season_label}, is over. On My city, or with `vaxdash regions new "
            "--like`, make the same place for the new one."
        )
        raise InputError({"region": message})
    changes: dict[str, Any] = {
        "start_date": max(form.start_date, today if today <= region.end_date else after)
    }
    if form.vaccinated and region.mid_season:  # a total on the old date, which must keep its date
        changes |= {"vaccinated": None, "doses_given": region.doses_given}
    return draft.changed(changes)


def _counts(published: Surveillance, series: str = "admissions") -> dict[date, Any]:
    weeks = zip(published.saturdays, getattr(published, series), strict=True)
    return {day: value for day, value in weeks if value is not None}


def _plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _too_few_reporting(published: Surveillance) -> set[date]:
    usable = zip(
        published.saturdays, reported(published.admissions, published.reporting), strict=True
    )
    return {day for day, count in usable if count is None} & _counts(published).keys()


def _news(before: Surveillance | None, after: Surveillance | None) -> list[str]:
    """New weeks and revised figures. Empty if the two say the same."""
    assert after is not None
    lines = []
    for series, what, form in (
        ("admissions", "the state's admissions", "{:,}"),
        ("local_visits", "the local share of emergency visits", "{:.3g}%"),
    ):
        old, new = _counts(before, series) if before else {}, _counts(after, series)
        if added := [day for day in new if day not in old]:
            lines.append(
                f"{_plural(len(added), 'new week')} of {what}: {form.format(new[added[-1]])} in "
                f"the week to {full_date(added[-1])}."
            )
        if revised := [day for day in new if old.get(day, new[day]) != new[day]]:
            most = max(revised, key=lambda day: abs(new[day] - old[day]))
            lines.append(
                f"CDC revised {_plural(len(revised), 'week')} of {what}. The largest change: the "
                f"week to {full_date(most)} went from {form.format(old[most])} to "
                f"{form.format(new[most])}."
            )
        if gone := [day for day in old if day not in new and day > after.first_date]:
            lines.append(f"No longer given: {_plural(len(gone), 'week')} of {what}.")
    if short := sorted(
        _too_few_reporting(after) - (_too_few_reporting(before) if before else set())
    ):
        lines.append(
            f"Too few hospitals reported in {_plural(len(short), 'week')}, the last to "
            f"{full_date(short[-1])}. That is left out as a gap, not read as a fall."
        )
    if not lines and before != after:
        lines.append(
            "CDC changed the state's emergency visits, or its share of hospitals reporting."
        )
    return lines


def _results(service: Service, before: Region, after: Region) -> list[str]:
    lines = []
    old, new = (x.observed.get("admissions") for x in (before, after))
    if old and new and old.estimate and new.estimate and old.estimate.kind != new.estimate.kind:
        lines.append(f"Admissions are now {new.estimate.words}; they were {old.estimate.words}.")
    if before.fitted and after.fitted:
        lines += outlook_changes(outlook(before, service.run), outlook(after, service.run))
    elif after.fitted:
        lines.append("The region is now fitted to this season's counts.")
    was, now = (usual_headline(service, region) for region in (before, after))
    if was == now:
        return [*lines, "The headline is unchanged."]
    return [*lines, f"The headline was: {was}", f"It is now: {now}"]
