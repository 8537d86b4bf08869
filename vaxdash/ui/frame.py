"""What surrounds a page: the bar along the top, and messages about its link."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import g, has_request_context

from model.region import BUNDLED
from vaxdash.services.links import write_query
from vaxdash.services.store import RESERVED_PREFIXES
from vaxdash.ui.elements import aria, data
from vaxdash.ui.page import Page

DOWNLOADS = {
    "pptx": "PowerPoint deck",
    "html": "Report to print (HTML)",
    "xlsx": "Excel workbook",
    "csv": "Tidy CSV",
    "hub": "Scenario Modeling Hub CSV",
}
COUNCIL_DOWNLOADS = {"pptx": "Council deck (PowerPoint)", "html": "One page to print (HTML)"}
HUB_SAMPLES = 100  # the least that any Hub takes
# The bar follows a user's week. Any page that is not named here goes under More, between the two.
HOME = "week"
MAIN_PAGES = (HOME, "", "compare", "budget", "areas")
LAST_PAGES = ("city",)


def href(path: str, values: Mapping[str, Any]) -> str:
    """Relative, so that it works under any sub-path."""
    return f"./{path}?{write_query(values)}" if values else f"./{path}"


def link(text: str, path: str, values: Mapping[str, Any], **more: Any) -> Component:
    return html.A(text, href=href(path, values), **data(page=path), **more)


def _place(values: Mapping[str, Any]) -> dict[str, Any]:
    """The region that a link names, or else the one that this browser chose last."""
    name = str(values.get("region") or "")
    if name in BUNDLED or (name and not name.startswith(RESERVED_PREFIXES)):
        if has_request_context():
            g.place_shown = name  # for server/places.py
        return {key: values[key] for key in ("region", "revision") if values.get(key)}
    chosen = has_request_context() and g.get("place_chosen")
    return {"region": chosen} if chosen else {}


def _carried(
    page: Page[Any], current: Page[Any] | None, values: Mapping[str, Any], place: Mapping[str, Any]
) -> Mapping[str, Any]:
    if current and page.family == current.family:
        return values
    if current and {page.path, current.path} == {HOME, "budget"} and "dollars" in values:
        place = {**place, "dollars": values["dollars"]}
    if page.path == HOME:  # It is always of the newest revision.
        return {key: x for key, x in place.items() if key != "revision"}
    has_own_example = page.path not in MAIN_PAGES and page.family != "rollout"
    return {} if has_own_example and place.get("region") in BUNDLED else place


def _navigation(
    pages: Sequence[Page[Any]], current: Page[Any] | None, values: Mapping[str, Any]
) -> Component:
    place, links = _place(values), {}
    for page in pages:
        here = aria(current="page" if page is current else "false")
        family = data(family=page.family) if page.resumes else {}
        carried = _carried(page, current, values, place)
        links[page.path] = link(page.name, page.path, carried, **here, **family)
    main = [links.pop(path) for path in MAIN_PAGES if path in links]
    last = [links.pop(path) for path in LAST_PAGES if path in links]
    holds_current = current is not None and current.path in links
    more = html.Details(
        [html.Summary("More"), html.Div(list(links.values()))],
        className="menu more" + " current" * holds_current,
    )
    return html.Nav([*main, more, *last], **aria(label="Pages"))


def top_bar(
    pages: Sequence[Page[Any]],
    current: Page[Any] | None,
    values: Mapping[str, Any],
    state: Any = None,
) -> Component:
    hub = current and current.has_weekly_plans(state)
    offered = [kind for kind in DOWNLOADS if hub or kind != "hub"]
    labels = DOWNLOADS | (COUNCIL_DOWNLOADS if current and current.path == HOME else {})
    if hub and int(values.get("runs") or HUB_SAMPLES) < HUB_SAMPLES:
        labels["hub"] += " (too few runs for the Hub)"
    downloads = [html.Button(labels[kind], **data(download=kind)) for kind in offered]
    copy = html.Button("Copy the link", **data(copy="link"))
    tools: list[Component] = [
        html.Button("Present", className="button", **data(present="true")),
        html.Details(
            [html.Summary("Briefing", className="button primary"), html.Div([copy, *downloads])],
            className="menu",
        ),
    ]
    tools = tools if current and current.briefs(state) else []
    if has_request_context() and g.get("user") == "session":
        leave = html.Button("Sign out", className="button quiet")
        tools.append(html.Form(leave, action="sign-out", method="POST"))
    return html.Header(
        [
            html.Button("Skip to the results", className="skip", **data(jump="results")),
            html.Span([html.Img(src="assets/icon.svg", alt=""), "vaxdash"], className="brand"),
            _navigation(pages, current, values),
            html.Div(tools, className="actions"),
        ],
        className="bar",
    )


def notices(messages: Sequence[str]) -> Component:
    return html.Div([html.P(text) for text in messages], id="notices", role="alert")


def unreadable(
    title: str, problems: Mapping[str, str], ways_on: Mapping[str, tuple[str, Mapping[str, Any]]]
) -> Component:
    items = [html.Li([html.Code(key), f": {text}"]) for key, text in problems.items()]
    links = [link(text, *where, className="button") for text, where in ways_on.items()]
    card = [html.H1(title), html.Ul(items), html.Div(links, className="row")]
    return html.Main(
        html.Div(card, className="card prose", role="alert"), id="results", className="document"
    )
