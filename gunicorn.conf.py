"""What `gunicorn app:server` needs beyond gunicorn's defaults. `vaxdash serve` sets its own."""

from typing import Any

limit_request_line = 8190  # a link with several pinned plans
limit_request_field_size = 65_536  # single sign-on can send several cookies of 4 KB


def post_worker_init(worker: Any) -> None:
    from vaxdash.server import timer  # Not at the top, where the first process would load it.

    timer.start(worker.wsgi)
