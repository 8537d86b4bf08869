"""What a new revision changed, in sentences."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from model.dates import full_date
from model.diseases import DiseaseDocument
from model.fitting import outlook, outlook_changes
from model.local.coverage import StateCoverage
from model.local.disease_parts import changed_inputs
from model.local.surveillance import Surveillance
from model.observed import reported
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from vaxdash.rollout.reports.overview import overview_stages
from vaxdash.rollout.view import View
from vaxdash.services.service import Service


def usual_headline(service: Service, region: Region) -> str:
    """The first screen's, without the comparisons that follow it."""
    return next(iter(overview_stages(View.of(Scenario(region=region)), service.run))).headline


def by_week(published: Surveillance, series: str = "admissions") -> dict[date, Any]:
    weeks = zip(published.saturdays, getattr(published, series), strict=True)
    return {day: value for day, value in weeks if value is not None}


def _plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _too_few_reporting(published: Surveillance) -> set[date]:
    usable = zip(
        published.saturdays, reported(published.admissions, published.reporting), strict=True
    )
    return {day for day, count in usable if count is None} & by_week(published).keys()


def news_from_cdc(before: Surveillance | None, after: Surveillance | None) -> list[str]:
    """New weeks and revised figures. Empty if the two say the same."""
    if after is None:
        return []
    lines = []
    for series, what, form in (
        ("admissions", "the state's admissions", "{:,}"),
        ("local_visits", "the local share of emergency visits", "{:.3g}%"),
    ):
        old, new = by_week(before, series) if before else {}, by_week(after, series)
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
            "CDC changed the state's emergency visits, its share of hospitals reporting, or "
            "how it marks the county's visits."
        )
    return lines


def coverage_changed(before: StateCoverage | None, after: StateCoverage | None) -> list[str]:
    if after is None or after == before:
        return []
    return [f"The usual campaign now has {after.state}'s coverage of {after.seasons}."]


def results_changed(service: Service, before: Region, after: Region) -> list[str]:
    lines = []
    old, new = (x.observed.get("admissions") for x in (before, after))
    if old and new and old.estimate and new.estimate and old.estimate.kind != new.estimate.kind:
        lines.append(f"Admissions are now {new.estimate.words}; they were {old.estimate.words}.")
        lines += after.assumed[:1]  # which says why
    if before.fitted and after.fitted:
        lines += outlook_changes(outlook(before, service.run), outlook(after, service.run))
    elif after.fitted:
        lines.append("The region is now fitted to this season's counts.")
    was, now = (usual_headline(service, region) for region in (before, after))
    if was == now:
        return [*lines, "The headline is unchanged."]
    return [*lines, f"The headline was: {was}", f"It is now: {now}"]


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f"“{name}”" for name in names)


def figures_changed(before: DiseaseDocument, after: DiseaseDocument) -> list[str]:
    """Which of the disease's inputs a newer edition moved, and which of the user's it kept."""
    if before == after:
        return []
    old = {(row.input, row.value) for row in before.rows()}
    moved = [
        x.input.partition(", at ages")[0] for x in after.rows() if (x.input, x.value) not in old
    ]
    if before.season != after.season and "Admissions in a usual year" not in moved:
        moved.append("The usual course of a season")
    lines = [f"These figures are newer: {_quoted(moved) or 'only their sources'}."]
    if kept := changed_inputs(after):
        lines.append(f"Your own figures were kept for: {_quoted(kept)}.")
    return lines
