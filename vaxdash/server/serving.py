"""Serve the app with gunicorn."""

import os
import signal
import socket
import sys
from typing import Any, NoReturn

from gunicorn.app.base import BaseApplication

from model.errors import InputError
from vaxdash.server import timer
from vaxdash.server.clients import is_loopback
from vaxdash.server.web import create_app
from vaxdash.services.settings import read_settings
from vaxdash.services.turns import MOST_WAITING

GRACE_SECONDS = 5  # for requests under way; `docker stop` kills after 10
MAX_HEADER_BYTES = 65_536  # for one header: single sign-on can send several cookies of 4 KB


class _Gunicorn(BaseApplication):  # type: ignore[misc]
    def __init__(self, application: Any, options: dict[str, Any]) -> None:
        self.application, self.options = application, options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return self.application


def start_worker(worker: Any) -> None:
    timer.start(worker.wsgi)


def _check_address(host: str, port: int) -> None:
    """gunicorn would only retry for five seconds and log an errno."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        message = f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another."
        raise InputError({"--host, --port": message}) from None


def _exit_now(*_: object) -> NoReturn:
    """Unloading numba and Dash takes seconds on a busy machine, and saves nothing."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)


def serve(host: str, port: int) -> None:
    # Until gunicorn sets its own: a container's first process ignores signals with no handler.
    signal.signal(signal.SIGTERM, _exit_now)
    _check_address(host, port)
    settings = read_settings()
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    options = {
        "bind": address,
        "workers": settings.workers,
        "worker_class": "gthread",
        "threads": MOST_WAITING + 8,
        "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
        "graceful_timeout": GRACE_SECONDS,
        "limit_request_line": 8190,
        "limit_request_field_size": MAX_HEADER_BYTES,
        "post_worker_init": start_worker,
        "loglevel": "warning",
        "control_socket_disable": True,
        "when_ready": lambda _: print(
            f"vaxdash is ready at http://{address}{settings.base_path}", flush=True
        ),
    }
    # Built before the workers fork, so that they share one compiled copy of the model.
    server = create_app(settings, on_loopback=is_loopback(host)).server
    try:
        _Gunicorn(server, options).run()
    except SystemExit as stopped:
        if stopped.code:
            raise
        _exit_now()
