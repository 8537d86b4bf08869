"""The list of saved regions, by place, with what each is offered."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache

from dash import html
from dash.development.base_component import Component

from model.dates import full_date
from model.diseases import DISEASES, PAPER, bundled_disease, newer_edition
from model.errors import InputError
from model.local.freshness import Freshness, freshness
from vaxdash.city import renewing, weekly
from vaxdash.city.fits import FIT_SUFFIX
from vaxdash.city.pages.start import other_ways
from vaxdash.importers.feeds.fetching import why_off
from vaxdash.services.places import place_key, season_year, split_name
from vaxdash.services.service import Service
from vaxdash.services.store import RegionEntry
from vaxdash.ui.elements import action, aria, data, download_button
from vaxdash.ui.frame import link


@dataclass(frozen=True)
class _Listed:
    """All that the list needs of a region, which is slow to read and large to keep."""

    entry: RegionEntry
    place: tuple[str, str | int]
    population: int
    label: str
    title: str
    disease: str
    year: int | None  # of its season
    ended: date | None  # the last day of a season that is over
    counted: Freshness | None
    editable: bool
    refreshed: bool
    has_newer_edition: bool
    lacks_coverage: bool


@lru_cache(maxsize=256)  # The list is drawn at each key press.
def _listed(service: Service, entry: RegionEntry, today: date) -> _Listed:
    saved = service.saved(entry.id, entry.revision)
    region = saved.region
    return _Listed(
        entry=entry,
        place=place_key(region),
        population=region.population,
        label=region.label,
        title=", ".join(filter(None, [region.disease_label, split_name(region.name)[1]])),
        disease=region.document.id,
        year=season_year(region),
        ended=region.end_date if region.is_seasonal and region.end_date < today else None,
        counted=freshness(region, today),
        editable=bool(saved.form or not region.fitted),
        refreshed=weekly.is_refreshed(saved),
        has_newer_edition=newer_edition(region.document) is not None,
        lacks_coverage=renewing.lacks_state_coverage(saved),
    )


def _offer(text: str, button: str, name: str, region: _Listed) -> Component:
    pressed = action(button, name, region.entry.id, **aria(label=f"{button}: {region.label}"))
    return html.Div([html.P(text), pressed], className="offer")


def _offers(region: _Listed, place: Sequence[_Listed], can_fetch: bool) -> list[Component]:
    if not region.editable:  # A fit that is saved apart is renewed with its source.
        return []
    if region.ended:
        if any(x.disease == region.disease and (x.year or 0) > (region.year or 0) for x in place):
            return []
        text = f"This season ended on {full_date(region.ended)}. It stays here as it is."
        return [_offer(text, "Start the next season", "next-season", region)]
    fit = [x for x in place if x.entry.id == region.entry.id + FIT_SUFFIX]
    news = []
    if any(x.has_newer_edition for x in (region, *fit)):
        news.append("There are newer figures for this disease.")
    if region.lacks_coverage and can_fetch:
        news.append("The state's coverage can take the place of the nation's.")
    if not news:
        return []
    text = " ".join([*news, "Your own figures are kept, and old links keep their numbers."])
    return [_offer(text, "Use the newer figures", "newer-figures", region)]


def _buttons(region: _Listed) -> list[Component]:
    entry, name = region.entry, region.label
    where = {"region": entry.id, "revision": entry.revision}
    buttons = [link("Plan", "", where, className="button", **aria(label=f"Plan for {name}"))]
    if region.refreshed:
        buttons.append(action("Refresh", "refresh", entry.id, **aria(label=f"Refresh {name}")))
    if region.editable:
        buttons.append(action("Edit", "edit", entry.id, kind="quiet", **aria(label=f"Edit {name}")))
    if entry.fitted:
        seen = "Outlook" if region.year else "See the fit"
        buttons.append(link(seen, "city", where | {"step": "fit"}, className="button quiet"))
    sure = data(confirm=f"Remove “{name}” from the lists? Links to it will still open.")
    return [
        *buttons,
        download_button("Export", f"region {entry.id}", **aria(label=f"Export {name}")),
        action("Remove", "remove", entry.id, kind="quiet", **sure, **aria(label=f"Remove {name}")),
    ]


def _row(region: _Listed, offers: Sequence[Component], turn: weekly.Turn | None) -> Component:
    entry, counted = region.entry, region.counted
    saved_at = datetime.fromisoformat(entry.saved_at).astimezone().replace(tzinfo=None)
    facts = [counted.label] if counted else []
    facts.append(f"Saved {full_date(saved_at.date())} as {entry.id}, revision {entry.revision}")
    about = [html.Strong(region.title), html.P(" · ".join(facts), className="hint")]
    if counted and counted.warning and not region.ended:
        about.append(html.P("Its data are over three weeks old.", className="warning hint"))
    if turn and turn.problem and (tried := datetime.fromisoformat(turn.tried)) > saved_at:
        said = f"The weekly refresh on {full_date(tried.date())} did not finish. {turn.problem}"
        about.append(html.P(said, className="warning hint"))
    return html.Li([html.Div(about), *_buttons(region), *offers])


def _other_diseases(name: str, place: Sequence[_Listed]) -> list[Component]:
    sources = [region for region in place if region.editable]
    if not sources:
        return []
    newest = max(sources, key=lambda region: (region.refreshed, region.entry.saved_at)).entry
    has = {PAPER, *(region.disease for region in place if region.year)}
    buttons = [
        action(
            disease.name,
            "another-disease",
            f"{disease.id} {newest.id}",
            kind="quiet",
            **aria(label=f"{name} with {disease.name}"),
        )
        for disease in map(bundled_disease, DISEASES)
        if disease.id not in has
    ]
    return [html.Div([html.Span("Add for this place:"), *buttons], className="others")]


def _place(place: Sequence[_Listed], turns: dict[str, weekly.Turn], can_fetch: bool) -> Component:
    place = sorted(place, key=lambda x: (bool(x.ended), -(x.year or 0), x.disease != "influenza"))
    first = place[0]
    name = max((split_name(region.entry.name)[0] for region in place), key=len)
    heading = [
        html.H3(name),
        html.Span(f"{first.population:,} people", className="hint"),
        link("This week", "week", {"region": first.entry.id}, **aria(label=f"This week in {name}")),
    ]
    rows = [_row(x, _offers(x, place, can_fetch), turns.get(x.entry.id)) for x in place]
    return html.Div(
        [html.Header(heading), html.Ul(rows, className="saved"), *_other_diseases(name, place)],
        className="saved-place",
    )


def region_list(service: Service, current: str | None = None) -> Component:
    """The place of the `current` region comes first."""
    places, can_fetch = defaultdict(list), not why_off(service)
    try:
        for entry in service.store.regions():
            region = _listed(service, entry, date.today())
            places[region.place].append(region)
    except InputError as error:
        body: list[Component] = [html.P(str(error), className="error")]
    else:
        schedule = service.settings.weekly_refresh if can_fetch else None
        turns = weekly.turns(service) if schedule else {}
        said = f"{'None yet. ' * (not places)}Everyone on this server shares them."
        said += f" The server refreshes its counties by itself, {schedule}." if schedule else ""
        ordered = sorted(places.values(), key=lambda x: all(r.entry.id != current for r in x))
        body = [html.P(said, className="caveat"), *(_place(x, turns, can_fetch) for x in ordered)]
    return html.Section([html.H2("Saved regions"), *body, other_ways()], className="card prose")
