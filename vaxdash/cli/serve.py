"""`vaxdash serve`."""

from typing import Annotated

import typer


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port.")] = 8050,
) -> None:
    """Serve the dashboard."""
    from vaxdash import server

    server.serve(host, port)
