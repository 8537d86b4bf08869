"""The thread in each worker that looks whether the weekly refresh is due."""

import logging
import os
import threading
import time
from typing import Any

from flask import Flask

from vaxdash.city import weekly
from vaxdash.importers.feeds.fetching import why_off
from vaxdash.services.jobs import lower_priority
from vaxdash.services.service import Service

log = logging.getLogger(__name__)

LOOK_EVERY_SECONDS = 60
_NAME = "weekly refresh"


def _watch(service: Service) -> None:
    lower_priority()
    while True:
        try:
            weekly.refresh_due(service)
        except Exception:
            log.exception("The weekly refresh failed")
        time.sleep(LOOK_EVERY_SECONDS)


def install(server: Flask, service: Service) -> None:
    """A thread does not survive a fork, so none starts here: `start` or a request starts it."""
    if service.settings.weekly_refresh is None:
        return
    if reason := why_off(service):
        log.warning("VAXDASH_WEEKLY_REFRESH is not used. %s", reason)
        return
    threads: dict[int, threading.Thread] = {}  # by process

    def once() -> None:
        if os.getpid() not in threads:
            thread = threading.Thread(target=_watch, args=(service,), name=_NAME, daemon=True)
            if threads.setdefault(os.getpid(), thread) is thread:
                thread.start()

    server.extensions[_NAME] = once
    server.before_request(once)


def start(server: Any) -> None:
    """In a worker that has just begun, so that a server which nobody visits is refreshed too."""
    getattr(server, "extensions", {}).get(_NAME, lambda: None)()
