"""The route behind the download buttons. Internal: assets/downloads.js is its only client."""

import io
import re
from collections.abc import Sequence
from typing import Any

from flask import Blueprint, Response, abort, jsonify, request, send_file
from PIL import Image

from model.errors import InputError
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.charts.slide import UNDER_A_TITLE, standalone
from vaxdash.reporting.report import NOT_A_FORECAST, Report
from vaxdash.reporting.writers.csv_files import table_csv
from vaxdash.reporting.writers.deck import deck
from vaxdash.reporting.writers.files import WRITERS, writes_itself, written
from vaxdash.services.links import DISPLAY_KEYS, parse_query, write_query
from vaxdash.ui.page import Page

MAX_REQUEST_BYTES = 16 * 2**20


def export_routes(pages: Sequence[Page[Any]]) -> Blueprint:
    routes = Blueprint("exports", __name__)
    by_path = {page.path: page for page in pages}

    @routes.post("/_export/<kind>")
    def export(kind: str) -> Response:
        page = by_path.get(request.form.get("page", ""))
        if page is None or kind not in (*WRITERS, "figures", "pptx", "file"):
            abort(404)
        given = parse_query(request.form.get("query", ""))
        state = page.read({key: x for key, x in given.items() if key not in DISPLAY_KEYS})
        if kind == "file":
            name, content = page.download(state, request.form.get("chart", ""))
            return _attachment(content, name)
        report = page.report(state)
        name = report.file_stem()
        if key := request.form.get("chart"):
            chart = next((chart for chart in report.charts if chart.key == key), None)
            return _chart_file(kind, chart or abort(404), report)
        needs_pictures = not writes_itself(report, "pptx")
        if kind == "figures":
            footer = " ".join([*report.warnings, f"{report.stamp}."])
            charts = report.charts if needs_pictures else ()
            figures = [standalone(x, footer, UNDER_A_TITLE, titled=False) for x in charts]
            return jsonify(figures=figures)
        link = f"{_site()}{page.path}?{write_query(report.link)}"
        if kind == "pptx" and needs_pictures:
            return _attachment(deck(report, link, _pictures(report)), f"{name}.pptx")
        content = written(kind, report, link)
        if kind == "hub":
            name, kind = f"{name}-hub{'-incomplete' * bool(report.hub_warnings)}", "csv"
        return _attachment(content, f"{name}.{kind}")

    return routes


def _chart_file(kind: str, chart: Chart, report: Report) -> Response:
    name = report.file_stem(chart.key)
    if kind == "csv":
        return _attachment(table_csv(chart.table(), report), f"{name}.csv")
    footer = " ".join([*report.warnings, NOT_A_FORECAST, f"{report.stamp}."])
    return jsonify(name=name, figures=[standalone(chart, footer)])


def _attachment(content: bytes, name: str) -> Response:
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def _site() -> str:
    """The app's address as the browser sees it; behind a proxy the server cannot know it."""
    site = request.form.get("site", "")
    return site if re.fullmatch(r"https?://[\w.:\[\]~%/-]{1,300}/", site) else request.url_root


def _pictures(report: Report) -> list[bytes]:
    pictures = [each.read() for each in request.files.getlist("images")]
    try:
        for picture in pictures:
            Image.open(io.BytesIO(picture), formats=["PNG"]).verify()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        pictures = []
    if len(pictures) != len(report.charts):
        raise InputError({"images": "The deck needs one PNG for each chart."})
    return pictures
