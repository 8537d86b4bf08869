"""The form's lists as editable tables."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from model.dates import full_date
from model.fields import Day, Number, Share, Spec, Structured
from model.local import FORM_SPECS
from model.local.draft import Draft
from model.local.form import PAPER
from model.local.risk import PREVALENCE_KEYS, condition_name
from model.local.vaccination import already_vaccinated
from model.region import MAX_POPULATION, apportion
from vaxdash.city.pages.state import SERIES, SETTINGS
from vaxdash.city.reading import contact_changes
from vaxdash.city.reports.region import band_names, dated
from vaxdash.ui.grid import Grid, Rows
from vaxdash.ui.page import Changes


def _count(label: str, *, optional: bool = True) -> Number:
    return Number(label, "", 0, MAX_POPULATION, whole=True, optional=optional)


def _text(label: str) -> Spec:
    return Structured(label, "", "text", str, optional=True)


def population(draft: Draft) -> Grid:
    region, known = draft.preview, "population_by_age" in draft.given

    def apply(rows: Rows) -> Changes:
        people: list[int] = []
        for group, (count,) in zip(region.groups[::2], rows, strict=True):
            # Keep the ages within a band in the proportions they have, or else in Austin's.
            shape = np.array([region.population_by_age[age] for age in group.ages])
            shape = (
                shape if shape.any() else np.array([PAPER.population_by_age[a] for a in group.ages])
            )
            people += apportion(count, shape).tolist()
        return {"population_by_age": people}

    counts = [[n if known else None] for n in region.regroup(region.age_bands).tolist()]
    columns = [_count("People", optional=False)]
    return Grid("population_by_age", "Population", columns, counts, apply, band_names(region))


def by_band(draft: Draft, key: str, current: Sequence[float]) -> Grid:
    """A share for each age band. An empty cell keeps what it shows in grey."""
    given, spec = draft.given.get(key), FORM_SPECS[key]

    def apply(rows: Rows) -> Changes:
        shares = [old if new is None else new for (new,), old in zip(rows, current, strict=True)]
        return {key: None if all(new is None for (new,) in rows) else shares}

    typed = np.broadcast_to(np.array(given), len(current)).tolist()
    rows, names = [[x and round(x, 7)] for x in typed], band_names(draft.preview)
    defaults = [[round(x, 5)] for x in current]
    return Grid(
        key,
        spec.label,
        [Share("Percent", "", optional=True)],
        rows,
        apply,
        names,
        defaults,
        spec.help,
    )


def prevalences(draft: Draft) -> Grid:
    given, spec = draft.given.get("prevalences") or {}, FORM_SPECS["prevalences"]
    return Grid(
        "prevalences",
        spec.label,
        [Share("Percent", "", optional=True)],
        [[given.get(key)] for key in PREVALENCE_KEYS],
        lambda rows: {"prevalences": {k: x for k, (x,) in zip(PREVALENCE_KEYS, rows, strict=True)}},
        [name[0].upper() + name[1:] for name in map(condition_name, PREVALENCE_KEYS)],
        hint=f"{spec.help} CDC PLACES has most adult figures.",
    )


def vaccinated(draft: Draft) -> Grid:
    region, doses = draft.preview, draft.form.document.vaccine.doses
    had = already_vaccinated(draft.form, region) if draft.form.vaccinated else region.vaccinated
    counts = [getattr(had, key) or [0] * len(region.groups) for key in ("one_dose", "two_doses")]
    counts = counts[:doses]
    known = list(zip(*counts, strict=True))

    def apply(rows: Rows) -> Changes:
        named = zip(region.groups, rows, strict=True)
        return {
            "vaccinated": [
                {"group": group.name, **dict(zip(("one_dose", "two_doses"), row, strict=False))}
                for group, row in named
                if any(row)
            ]
        }

    spec, typed = FORM_SPECS["vaccinated"], bool(draft.given.get("vaccinated"))
    return Grid(
        "vaccinated",
        spec.label,
        [_count("One dose only"), _count("Two doses")] if doses == 2 else [_count("People")],
        [[n or None if typed else None for n in row] for row in known],
        apply,
        [group.label for group in region.groups],
        () if region.is_seasonal else known,
        "Count those vaccinated this season, up to the start date. Ages that you leave empty are "
        "taken to have kept pace with a usual campaign."
        if region.is_seasonal
        else spec.help,
    )


def records(draft: Draft, key: str, columns: dict[str, Spec], page: int) -> Grid:
    return Grid(
        key,
        FORM_SPECS[key].label,
        list(columns.values()),
        [[getattr(row, name) for name in columns] for row in getattr(draft.form, key) or ()],
        lambda rows: {key: [dict(zip(columns, row, strict=True)) for row in rows]},
        hint=FORM_SPECS[key].help,
        page=page,
    )


DELIVERY_COLUMNS = {
    "date": Day("Date", ""),
    "doses": _count("Doses", optional=False),
    "product": _text("Product"),
}
DOSE_COLUMNS = {
    "date": Day("Date", ""),
    "first": _count("First"),
    "second": _count("Second"),
    "group": _text("Group"),
}


def periods(draft: Draft, key: str, page: int) -> Grid:
    region = draft.preview
    rows = getattr(region.calendar, key)
    hint = "Schools and work are closed." if key == "holidays" else "Schools are closed."
    default = "" if key in draft.given or not rows else " These are the usual US dates."
    columns = [Day("From", ""), Day("To", "")]
    return Grid(
        key,
        FORM_SPECS[key].label,
        columns,
        rows,
        lambda x: {key: x},
        hint=hint + default,
        page=page,
    )


def contacts(draft: Draft, setting: str) -> Grid:
    bands = band_names(draft.preview)
    return Grid(
        "contacts",
        f"Daily contacts: {SETTINGS[setting].lower()}",
        [Number(band, "", 0, 100) for band in bands],
        [[round(x, 3) for x in row] for row in getattr(draft.preview.contacts, setting)],
        lambda rows: contact_changes(draft, setting, rows),
        bands,
        hint="Each row is a person's own age, and each column is the age of those they meet.",
    )


def observed(draft: Draft, key: str, page: int) -> Grid:
    series = getattr(draft.form, key)

    def apply(rows: Rows) -> Changes:
        counts: dict[date, Any] = {row[0]: row[1] for row in rows}
        if len(counts) < len(rows):
            raise ValueError("A date appears twice. Give each date one row.")
        if not counts:
            return {key: None}
        first, last = min(counts), max(counts)
        # One row cannot say; rows a whole number of weeks apart are weekly.
        step = 1 if any((day - first).days % 7 for day in counts) else 7
        if series and len(series.counts) > 2 and step != series.days_each == 7:
            raise ValueError(
                f"These counts are weekly. Give whole weeks from {full_date(series.first_date)}."
            )
        spans = range(0, (last - first).days + 1, step)
        filled = [counts.get(first + timedelta(at)) for at in spans]
        return {
            key: dict(series or ()) | {"first_date": first, "days_each": step, "counts": filled}
        }

    rows = list(dated(series).items()) if series else []
    hint = "Give a row for each day, or for the first day of each week. Leave unknown counts empty."
    return Grid(
        key, SERIES[key], [Day("Date", ""), _count("Count")], rows, apply, hint=hint, page=page
    )
