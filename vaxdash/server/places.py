"""Remember the place that a browser chose, so that the bare address returns to it.

The cookie holds a region's id and nothing else. ui/frame.py reads `g.place_chosen`, and sets
`g.place_shown`.
"""

from flask import Flask, g, redirect, request
from werkzeug import Response

from model.errors import InputError
from model.places import is_builtin
from model.region import BUNDLED
from vaxdash.services.links import parse_query, write_query
from vaxdash.services.service import Service
from vaxdash.ui.frame import HOME

COOKIE = "vaxdash_place"
KEPT_SECONDS = 400 * 86_400  # the longest that browsers allow


def _is_on_offer(service: Service, name: str) -> bool:
    try:
        return is_builtin(name) or any(entry.id == name for entry in service.store.regions())
    except InputError:  # The first page must open without the data folder.
        return False


def _was_picked(shown: str) -> bool:
    """Whether the user changed to it on the page, and did not merely open it."""
    asked = request.get_json()
    return bool(asked.get("steps")) and parse_query(asked["query"]).get("region") != shown


def install(server: Flask, service: Service) -> None:
    base_path = service.settings.base_path

    @server.before_request
    def return_to_it() -> Response | None:
        is_bare = request.path == "/" and request.method == "GET" and not request.query_string
        name = request.cookies.get(COOKIE, "")
        if not (name and (is_bare or request.path == "/_page") and _is_on_offer(service, name)):
            return None
        g.place_chosen = name
        return redirect(f"{base_path}{HOME}?{write_query({'region': name})}") if is_bare else None

    @server.after_request
    def remember(response: Response) -> Response:
        shown = g.get("place_shown")
        if not shown or shown == g.get("place_chosen"):
            return response
        # Neither the server's default nor an old link to the paper's scenario is a choice.
        is_default = shown in BUNDLED or shown == service.default_region()
        if is_default and _was_picked(shown):
            response.delete_cookie(COOKIE, path=base_path)
        elif not is_default and _is_on_offer(service, shown):
            response.set_cookie(
                COOKIE, shown, KEPT_SECONDS, path=base_path, httponly=True, samesite="Lax"
            )
        return response
