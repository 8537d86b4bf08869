"""Turn an uploaded file, and the answers so far, into changes to a draft."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from model.dates import full_date
from model.errors import InputError, quoted
from model.local import CityForm, plausible
from model.local.draft import Draft, file_label
from model.region import Observed, Region
from vaxdash.importers.excerpt import excerpt
from vaxdash.importers.feeds.fetching import source_of
from vaxdash.importers.kinds.calendar import read_calendar
from vaxdash.importers.kinds.contacts import read_contacts
from vaxdash.importers.kinds.deliveries import read_deliveries
from vaxdash.importers.kinds.population import read_population
from vaxdash.importers.kinds.prevalences import in_words, read_prevalences
from vaxdash.importers.kinds.series import Series, Spans, read_series
from vaxdash.importers.kinds.vaccinated import read_vaccinated
from vaxdash.importers.layouts import Layouts, OpenFile, merged
from vaxdash.importers.questions import ON_THE_PAGE, Answers, Question
from vaxdash.services.uploads import Upload

_VIRUSES = {
    "influenza": re.compile(r"(?<!para)influenza|(?<![a-z])flu(?![a-z])|flusurv|confflu"),
    "COVID-19": re.compile(r"covid|c19|sars"),
    "RSV": re.compile(r"rsv"),
}
_LIKE_FLU = re.compile(r"like illness|(?<![a-z])[ic]li(?![a-z])")
CHECK = "Check the place, the column and the unit."


class Found(NamedTuple):
    source: str  # the key under which the draft notes where this came from
    summary: str
    result: Any  # the reader's, with `how` and `warnings`
    changes: dict[str, Any]
    warning: str = ""
    chart: dict[str, Any] | None = None  # `what` is drawn, and its `values` by date or its `bars`
    doubt: str = ""  # why the figures may not be this place's


def _chart(what: str, values: Mapping[date, float | None]) -> dict[str, Any]:
    return {"what": what, "values": {str(day): value for day, value in values.items()}}


def _spans_chart(what: str, spans: Spans) -> dict[str, Any]:
    """A week is drawn at its last day."""
    first, step, values = spans
    days = {first + timedelta(step * (at + 1) - 1): value for at, value in enumerate(values)}
    return _chart(f"{what}, by {'day' if step == 1 else 'week'}", days)


def _bars(what: str, values: Mapping[str, float], form: str) -> dict[str, Any]:
    return {"what": what, "bars": [[name, x, form.format(x)] for name, x in values.items()]}


def _is_placed(draft: Draft) -> bool:
    return "population_by_age" not in draft.missing


def _needs_population(name: str, draft: Draft, why: str) -> None:
    if not _is_placed(draft):
        raise InputError({name: f"Give the population first: {why}."})


def _population(file: OpenFile, draft: Draft) -> Found:
    read = read_population(file.table, file.name, file.answers)
    chart = _bars("People by age", read.regroup(draft.form.age_bands), "{:,}")
    doubt = plausible.doubt_of_people(read.total, _is_placed(draft) * draft.preview.population)
    changes = {"population_by_age": list(read.by_age)}
    return Found(file.kind, f"{read.total:,} people.", read, changes, chart=chart, doubt=doubt)


def _series(file: OpenFile, draft: Draft) -> Found:
    answers, region = file.answers, draft.preview
    if _is_placed(draft):
        answers["region_population"] = region.population
    read = read_series(file.table, file.name, answers)
    if read.settled_unit(answers).of_visits:
        return from_visits(read, answers, draft)
    meaning, observed = read.meaning(answers), read.observed(answers)
    counts = [count for count in observed.counts if count is not None]
    spans = "days" if observed.days_each == 1 else "weeks"
    size = f"at most {max(counts):,}" if meaning == "beds" else f"{sum(counts):,} in all"
    what = f"Estimated {meaning}" if observed.estimated else meaning.capitalize()
    first = observed.first_date + timedelta(observed.days_each * observed.counts.index(counts[0]))
    summary = f"{what} for {len(counts):,} {spans} from {full_date(first)}: {size}."
    changes: dict[str, Any] = {meaning: observed.model_dump(mode="json")}
    if meaning == "admissions":
        changes["visit_shares"] = None
    chart = _spans_chart(what, Spans(observed.first_date, observed.days_each, [*observed.counts]))
    doubt = doubt_of_series(region, meaning, observed) if _is_placed(draft) else ""
    return Found(meaning, summary, read, changes, other_virus(read, region), chart, doubt)


def doubt_of_series(region: Region, meaning: str, observed: Observed) -> str:
    checks = (plausible.doubt_of_counts, plausible.doubt_of_a_change)
    return next(filter(None, (check(region, meaning, observed) for check in checks)), "")


def other_virus(read: Series, region: Region) -> str:
    """A warning, if the column or its rows name a virus and not the region's own."""
    text, disease = " ".join([read.column, *read.labels]).casefold(), region.document
    named = [virus for virus, pattern in _VIRUSES.items() if pattern.search(text)]
    own = [virus for virus, pattern in _VIRUSES.items() if pattern.search(disease.name.casefold())]
    if not named or not own or set(named) & set(own):
        return ""
    return f"{quoted(read.column)} is about {named[0]}, but this region's disease is {own[0]}."


def from_visits(read: Series, answers: Answers, draft: Draft) -> Found:
    _needs_population(read.name, draft, "admissions are estimated from it")
    if mismatch := other_virus(read, draft.preview):
        raise InputError({read.name: f"{mismatch} Choose its own visits."})
    first, step, percents = read.spans(answers, level=True)
    if step != 7 or read.group:
        problem = "To estimate admissions, give the percent of visits by week, for all ages."
        raise InputError({read.name: problem})
    shares = {"source": read.source[:200], "first_date": str(first), "percents": percents}
    changes = {"admissions": None, "visit_shares": shares}
    estimate = draft.changed(changes).preview.observed["admissions"]
    weekly = [count for count in estimate.admissions() if count is not None]
    summary = (
        f"Percents of emergency visits for {len(read.known):,} weeks from {full_date(first)}, "
        f"with a peak of {max(read.known):.3g}%. Admissions estimated from them peak at about "
        f"{max(weekly):,.0f} a week."
    )
    too_high = (
        "Visits for flu-like illness include other viruses. The estimate is made for visits with "
        "a diagnosis, so it will be too high."
    ) * bool(_LIKE_FLU.search(" ".join([read.column, *read.labels]).casefold()))
    chart = _spans_chart("Percent of visits", Spans(first, step, percents))
    doubt = plausible.doubt_of_counts(draft.preview, "admissions", estimate)
    return Found("admissions", summary, read, changes, too_high, chart, doubt)


def _prevalences(file: OpenFile, draft: Draft) -> Found:
    read = read_prevalences(file.table, file.name, file.answers)
    earlier = draft.given.get(file.kind) or {}
    percents = {in_words(key): 100 * share for key, share in read.shares.items()}
    kept = ", ".join(in_words(key) for key in earlier if key not in read.shares)
    changes = {file.kind: {**earlier, **read.shares}, "high_risk_share": None}
    summary = ", ".join(f"{name} {percent:.3g}%" for name, percent in percents.items()) + "."
    if _is_placed(draft):
        before, after = (_high_risk(each.preview) for each in (draft, draft.changed(changes)))
        summary += f" That puts {after:.0%} of people at high risk, against {before:.0%} now."
    return Found(
        file.kind,
        summary,
        read,
        changes,
        kept and f"Your figures for {kept} stay.",
        _bars("People with each condition", percents, "{:.3g}%"),
    )


def _high_risk(region: Region) -> float:
    return float(region.first_day_table()[::2].sum() / region.population)


def _vaccinated(file: OpenFile, draft: Draft) -> Found:
    _needs_population(file.name, draft, "it shares the vaccinated among the bands")
    form, region = draft.form, draft.preview
    usual = plausible.usual_coverage_so_far(region)
    read = read_vaccinated(file.table, file.name, file.answers, form.start_date, usual)
    people = read.people(region.population_by_age, region.age_bands)
    if region.document.vaccine.doses == 1:
        people = [[one + two, 0] for one, two in people]
    rows = [
        {"group": group.band_name, "one_dose": one, "two_doses": two}
        for group, (one, two) in zip(region.groups[::2], people, strict=True)
    ]
    total = sum(map(sum, people))
    sizes = np.maximum(region.regroup(region.age_bands), 1).tolist()
    shares = {
        str(row["group"]): sum(n) / size for row, n, size in zip(rows, people, sizes, strict=True)
    }
    summary = f"{total:,} people vaccinated, {total / region.population:.0%} of everyone."
    chart, doubt = (
        _bars("Vaccinated, by age", shares, "{:.0%}"),
        plausible.doubt_of_vaccinated(region, total),
    )
    return Found(file.kind, summary, read, {file.kind: rows}, chart=chart, doubt=doubt)


def _doses(file: OpenFile, draft: Draft) -> Found:
    read = read_deliveries(file.table, file.name, file.answers)
    days = read.by_date()
    if not days:
        raise InputError({file.name: "There are no doses in this file."})
    if file.kind == "deliveries" and read.unit.per:
        problem = f"These are {read.unit.label}, not deliveries. Upload them as doses given."
        raise InputError({file.name: problem})
    chart = _chart("Doses", days)
    doubt = plausible.doubt_of_doses(draft.preview, days) if _is_placed(draft) else ""
    summary = f"{read.total:,} doses from {full_date(min(days))} to {full_date(max(days))}."
    if file.kind == "deliveries":
        # A file replaces its own products only, so that each maker's file can be added in turn.
        rows = [
            {"date": str(r.day), "doses": r.doses, "product": r.product[:60]} for r in read.rows
        ]
        products = {row["product"] for row in rows}
        kept = [r for r in draft.given.get(file.kind) or () if r["product"] not in products]
        others = f" The {len(kept):,} deliveries of other products stay." if kept else ""
        in_order = sorted([*kept, *rows], key=lambda row: str(row["date"]))
        return Found(
            file.kind, summary + others, read, {file.kind: in_order}, chart=chart, doubt=doubt
        )
    dose, other = ("first", "second") if file.kind == "first_doses" else ("second", "first")
    given = {
        (row["date"], row["group"]): {**row, dose: 0}
        for row in draft.given.get("doses_given") or ()
        if row[other]
    }
    for day, doses in days.items():
        given.setdefault((str(day), None), {"date": str(day)})[dose] = doses
    in_order = sorted(given.values(), key=lambda row: str(row["date"]))
    return Found(file.kind, summary, read, {"doses_given": in_order}, chart=chart, doubt=doubt)


def contact_changes(draft: Draft, setting: str, matrix: Any) -> dict[str, Any]:
    """One setting's matrix, in the region's bands; the others stay as they are now."""
    contacts = draft.preview.contacts.model_dump(mode="json") | {setting: matrix}
    return {"contacts": contacts, "contact_bands": list(draft.form.age_bands), "contact_rows": None}


def _contacts(file: OpenFile, draft: Draft) -> Found:
    form: CityForm = draft.form
    _needs_population(file.name, draft, "it regroups the bands")
    read = read_contacts(file.table, file.name, file.answers)
    matrix = [
        [round(x, 6) for x in row] for row in read.regrouped(form.population_by_age, form.age_bands)
    ]
    totals = [sum(row) for row in matrix]
    summary = f"From {min(totals):.1f} to {max(totals):.1f} contacts a day ({file.kind}), by age."
    flipped = "These contacts balance much better the other way round. Check rows and columns."
    warning = flipped if read.looks_transposed(form.population_by_age) else ""
    return Found(file.kind, summary, read, contact_changes(draft, file.kind, matrix), warning)


def _calendar(file: OpenFile, draft: Draft) -> Found:
    read = read_calendar(file.table, file.name, file.answers)
    periods = read.calendar.model_dump(mode="json")
    summary = "{} holiday periods and {} school breaks.".format(*map(len, periods.values()))
    return Found(file.kind, summary, read, periods)


# For each kind of upload: its reader, and its template's name.
KINDS: Mapping[str, tuple[Callable[[OpenFile, Draft], Found], str]] = {
    "population": (_population, "population"),
    "series": (_series, "series"),
    "prevalences": (_prevalences, "prevalences"),
    "vaccinated": (_vaccinated, "vaccinated"),
    "calendar": (_calendar, "calendar"),
    "deliveries": (_doses, "deliveries"),
    **dict.fromkeys(("first_doses", "second_doses"), (_doses, "doses")),
    **dict.fromkeys(("home", "school", "work", "other"), (_contacts, "contacts")),
}


def read(file: OpenFile, draft: Draft) -> Found:
    found = KINDS[file.kind][0](file, draft)
    draft.changed(found.changes)  # so that a file the form refuses is refused here
    return found


def _as_values(file: OpenFile, found: Found) -> dict[str, Any]:
    return {
        "changes": found.changes,
        "source": found.source,
        "chart": found.chart,
        "doubt": found.doubt,
        "layout": file.layout(),
        "of_people": getattr(found.result, "of_people", False),
        "lines": [f"{file.name}: {found.summary}", found.result.how],
        "warnings": [*found.result.warnings, *filter(None, [found.warning])],
    }


def read_upload(
    kind: str, upload: Upload, answers: Answers, draft: Draft, layouts: Layouts | None = None
) -> dict[str, Any]:
    """A `question`, a `problem` or `changes`, as JSON values so that a job can return them.

    With each come the `answers` that were used and, if the file opened, an `excerpt` of it.
    """
    said, file, error = {**answers, ON_THE_PAGE: True}, None, None
    try:
        file = OpenFile(kind, *upload, said, layouts or {})
        result = _as_values(file, read(file, draft))
    except Question as asked:
        result = {"question": {k: getattr(asked, k) for k in ("key", "text", "choices", "many")}}
    except InputError as refusal:
        where, text = next(iter(refusal.problems.items()))
        result, error = {"problem": f"{where}: {text}" if upload.name in where else text}, refusal
    return result | {
        "answers": {k: x for k, x in said.items() if k not in (ON_THE_PAGE, "region_population")},
        "recalled": bool(file and file.recalled),
        "excerpt": file and excerpt(file.original, said, error),
    }


def with_file(draft: Draft, upload: Upload, found: Mapping[str, Any]) -> Draft:
    """The draft with its notes of the file, but not yet its `changes`."""
    doubt = found["doubt"] and f"{found['doubt']} It was used all the same."
    lines = [*found["lines"], *found["warnings"], *filter(None, [doubt])]
    sources = {**draft.sources, found["source"]: lines}
    draft = replace(draft, sources=sources, layouts=merged(draft.layouts, found["layout"]))
    return draft.recording(source_of(file_label(found["source"]), upload.name, upload.data))


def with_vaccinated(
    draft: Draft, upload: Upload, answers: dict[str, Any]
) -> tuple[Draft, list[str]]:
    """The draft with the people already vaccinated from a file, and any warnings."""
    file = OpenFile("vaccinated", *upload, answers, {})
    found = _as_values(file, read(file, draft))
    doubt = [f"{found['doubt']} {CHECK}"] * bool(found["doubt"])
    return with_file(draft, upload, found).changed(found["changes"]), [*doubt, *found["warnings"]]
