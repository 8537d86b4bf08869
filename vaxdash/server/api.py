"""The HTTP API, /api/v1. docs/http-api.md describes it."""

from typing import Any

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import MethodNotAllowed, NotFound

from model.errors import InputError
from model.region import BUNDLED
from vaxdash.budget.reports.whole import budget_document
from vaxdash.budget.view import BudgetView
from vaxdash.importers.scenario_file import read_document
from vaxdash.server.openapi import MAX_SCENARIOS, document
from vaxdash.services.service import Service, TooLargeError

MAX_BODY_BYTES = 2**20


def _body() -> dict[str, Any]:
    request.max_content_length = MAX_BODY_BYTES
    try:
        return read_document(request.get_data(), "body.json")
    except InputError as error:
        raise InputError({"body": next(iter(error.problems.values()))}) from None


def api_routes(service: Service) -> Blueprint:
    routes = Blueprint("api", __name__, url_prefix="/api")
    methods = dict.fromkeys(("v1/openapi.json", "v1/regions"), "GET")
    methods |= dict.fromkeys(("v1/run", "v1/sweep", "v1/budget"), "POST")

    @routes.get("/v1/openapi.json")
    def openapi() -> Response:
        return jsonify(document(service.settings.base_path))

    @routes.get("/v1/regions")
    def regions() -> Response:
        return jsonify(regions=service.region_list())

    @routes.post("/v1/run")
    def run() -> Response:
        return jsonify(service.run([service.scenario(_body())])[0].to_dict())

    @routes.post("/v1/sweep")
    def sweep() -> Response:
        body = _body()
        given = body.pop("scenarios", None)
        if body:
            raise InputError({next(iter(body))[:60]: "This key is unknown. Give only scenarios."})
        if not isinstance(given, list) or not all(isinstance(each, dict) for each in given):
            raise InputError({"scenarios": 'Give a list such as [{"uptake": 0.8}].'})
        if len(given) > MAX_SCENARIOS:
            raise TooLargeError({"scenarios": f"Give at most {MAX_SCENARIOS} in one request."})
        scenarios = []
        for at, values in enumerate(given):
            try:
                scenarios.append(service.scenario(values))
            except InputError as error:
                raise InputError(
                    {f"scenarios.{at}.{k}": x for k, x in error.problems.items()}
                ) from None
        service.check_work(scenarios, "scenarios")
        return jsonify(results=[service.run([each])[0].to_dict() for each in scenarios])

    @routes.post("/v1/budget")
    def budget() -> Response:
        given = {key: x for key, x in _body().items() if x is not None}
        return jsonify(budget_document(BudgetView.read(service, {"region": BUNDLED[0], **given})))

    @routes.route("/<path:rest>", methods=["GET", "POST", "PUT", "PATCH", "DELETE"])
    def unknown(rest: str) -> Response:
        """Without this, Dash would answer with the page."""
        if rest in methods:
            raise MethodNotAllowed([methods[rest]])
        raise NotFound("There is no such route. /api/v1/openapi.json lists them.")

    return routes
