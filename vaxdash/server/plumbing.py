"""What every request gets: its sub-path, security headers, a log line and a readable error."""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from urllib.parse import quote

from flask import Flask, g, jsonify, redirect, request
from werkzeug import Response
from werkzeug.exceptions import HTTPException, InternalServerError

from model.errors import InputError
from vaxdash.server import timer
from vaxdash.server.clients import client_address
from vaxdash.services.database import StoreError
from vaxdash.services.jobs import BusyError
from vaxdash.services.service import Service, TooLargeError
from vaxdash.services.settings import Settings

log = logging.getLogger("vaxdash.requests")

HEALTH_PATHS = ("/health", "/ready")
HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "strict-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}


def content_security_policy(script_hashes: Sequence[str]) -> str:
    # plotly and Mantine write inline styles; pictures are drawn through data: and blob: addresses.
    return (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )


def log_to_stderr() -> None:
    logger = logging.getLogger("vaxdash")
    if not logger.handlers:
        handler = logging.StreamHandler(sys.stderr)
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)


def _refusal(status: int, message: str, problems: dict[str, str] | None = None) -> Response:
    if not request.path.startswith("/api/"):
        return Response(message, status, mimetype="text/plain")
    response = jsonify(error=message, problems=problems or {})
    response.status_code = status
    return response


def _handle_errors(server: Flask) -> None:
    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> Response:
        status = {StoreError: 503, TooLargeError: 413}.get(type(error), 400)
        return _refusal(status, str(error).encode(errors="replace").decode(), error.problems)

    @server.errorhandler(BusyError)
    def busy(error: BusyError) -> Response:
        response = _refusal(503, str(error))
        response.headers["Retry-After"] = "5"
        return response

    @server.errorhandler(HTTPException)
    def refused(error: HTTPException) -> Response:
        failed = isinstance(error, InternalServerError)
        text = "This failed. The server's log says why." if failed else str(error.description)
        response = _refusal(error.code or 500, text)
        response.headers.extend(x for x in error.get_headers() if x[0] != "Content-Type")
        if error.code == 401:
            response.headers["WWW-Authenticate"] = "Bearer"
        return response


def _under(base_path: str, app: Callable[..., Iterable[bytes]]) -> Callable[..., Iterable[bytes]]:
    """Work whether or not the proxy takes the sub-path off."""

    def stripped(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        # Under /health/, a person who leaves off the slash wants the app; a probe does not.
        is_probe = path in HEALTH_PATHS and "text/html" not in environ.get("HTTP_ACCEPT", "")
        if path == base_path[:-1] and not is_probe:
            return redirect(base_path, 308)(environ, start_response)
        if path.startswith(base_path):
            environ["PATH_INFO"] = path[len(base_path) - 1 :]
        return app(environ, start_response)

    return stripped


def install(server: Flask, service: Service) -> None:
    settings: Settings = service.settings
    _handle_errors(server)
    timer.install(server, service)
    if settings.base_path != "/":
        server.wsgi_app = _under(settings.base_path, server.wsgi_app)  # type: ignore[method-assign]

    @server.before_request
    def start_clock() -> None:
        g.started = time.perf_counter()

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers.update(HEADERS)
        response.headers["Content-Security-Policy"] = server.config["POLICY"]
        if request.path.startswith(("/assets/", "/_dash-component-suites/")):
            response.cache_control.public, response.cache_control.private = False, True
        else:
            response.cache_control.no_store = True
        # No query, header or body: they hold users' inputs and secrets.
        who = (client_address(settings), g.get("user", "-"), request.method, request.path)
        milliseconds = 1000 * (time.perf_counter() - g.get("started", time.perf_counter()))
        fields = " ".join(quote(x[:200], safe="/:@", errors="replace") for x in who)
        log.info("%s %d %.0fms", fields, response.status_code, milliseconds)
        return response

    @server.get("/health")
    def health() -> Response:
        return Response("ok", mimetype="text/plain")

    @server.get("/ready")
    def ready() -> Response:
        """The model is compiled before the port opens, so only the data folder is left to check."""
        try:
            service.store.database.select("SELECT id FROM regions LIMIT 1")
        except StoreError as error:
            log.warning("Not ready: %s", error)
            return Response("not ready", 503, mimetype="text/plain")
        return Response("ready", mimetype="text/plain")
