"""Build the Dash app."""

from pathlib import Path
from urllib.parse import quote

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, dcc, html
from flask import Flask

from vaxdash.features import FEATURES
from vaxdash.reporting.charts.base import FONT
from vaxdash.server import places, plumbing, process, transfer
from vaxdash.server.answers import page_routes
from vaxdash.server.api import api_routes
from vaxdash.server.downloads import MAX_REQUEST_BYTES, export_routes
from vaxdash.server.guard import Guard
from vaxdash.server.pages import PAGES
from vaxdash.server.uploads import upload_routes
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings
from vaxdash.ui.controller import Controller

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="{icon}">{%css%}</head>
<body>
<noscript>vaxdash needs JavaScript.</noscript>
{%app_entry%}
<div id="status" role="status"></div>
<div hidden>{%config%}{%scripts%}{%renderer%}</div>
</body>
</html>"""
THEME = {
    "fontFamily": FONT,
    "primaryColor": "plan",
    "colors": {"plan": ["#eaf2fc", "#d3e4f8"] + ["#0b63c5"] * 5 + ["#094f9e"] * 3},
    "defaultRadius": 6,
    "respectReducedMotion": True,
}


def _assets() -> Path:
    """Inside the package once it is installed; beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def create_app(settings: Settings | None = None, *, on_loopback: bool = False) -> Dash:
    """Only `vaxdash serve` passes `on_loopback`, as only it knows where it is listening."""
    plumbing.log_to_stderr()
    service = Service(settings, shared=True, on_loopback=on_loopback)
    for feature in FEATURES:
        feature.warm_up()
    server = Flask(__name__, static_folder=None)
    plumbing.install(server, service)
    transfer.install(server)
    Guard(service.settings, on_loopback=on_loopback).install(server)
    places.install(server, service)
    # Dash Mantine Components 3 draws a blank page on Dash's default React.
    dash._dash_renderer._set_react_version("19.2.4")
    icon = (_assets() / "icon.svg").read_text("utf-8")
    app = Dash(
        __name__,
        title="vaxdash",
        update_title=None,
        # Inline, or the browser would fetch the icon again at each change of address.
        index_string=INDEX.replace("{icon}", f"data:image/svg+xml,{quote(icon)}"),
        assets_folder=str(_assets()),
        assets_path_ignore=["vendor"],  # assets/plots.js fetches plotly without blocking the page
        server=server,  # type: ignore[arg-type]
        requests_pathname_prefix=service.settings.base_path,
        routes_pathname_prefix="/",
        enable_mcp=False,
    )
    app.layout = dmc.MantineProvider(
        [
            html.Div(html.P("Running the model…", className="loading"), id="app"),
            dcc.Store(id="loaded"),
        ],
        theme=THEME,
        forceColorScheme="light",
    )
    pages = [page(service) for page in PAGES]
    app.clientside_callback(ClientsideFunction("vaxdash", "loaded"), Input("loaded", "data"))
    server.config["POLICY"] = plumbing.content_security_policy(app.csp_hashes())
    server.register_blueprint(api_routes(service))
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    server.register_blueprint(page_routes(Controller(pages), service.turns))
    server.register_blueprint(export_routes(pages))
    server.register_blueprint(upload_routes(service))
    process.tune()
    return app
