"""Refresh every county once a week, however many processes ask.

A lock in the data folder lets one of them work at a time, and a record beside it says what each
county's turn came to. The system frees the lock if its holder dies, and another then goes on.
"""

import fcntl
import json
import logging
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from model.errors import InputError
from vaxdash.city import updating
from vaxdash.importers.feeds.cdc import COLUMNS
from vaxdash.importers.feeds.fetching import Feeds
from vaxdash.services.service import Service
from vaxdash.services.store import SavedRegion

log = logging.getLogger(__name__)

MOST_TRIES, BETWEEN_TRIES = 4, timedelta(hours=3)
_UNFINISHED = "The server stopped before it had finished."


class Turn(NamedTuple):
    """A county's latest turn. Times are ISO 8601, on the server's clock."""

    due: str
    tried: str
    tries: int
    problem: str  # empty if it went well


def is_refreshed(saved: SavedRegion) -> bool:
    """Whether CDC has counts for it. This is `follows_cdc`, without building the form."""
    region, is_county = saved.region, bool(saved.form and saved.form["given"].get("area"))
    return is_county and region.is_seasonal and region.document.id in COLUMNS


def _record(service: Service) -> Path:
    return service.settings.data_dir / "weekly-refresh.json"


def turns(service: Service) -> dict[str, Turn]:
    """By region. A damaged record is as good as none, since a second refresh saves nothing."""
    with suppress(OSError, ValueError, TypeError, AttributeError):
        kept = {name: Turn(*x) for name, x in json.loads(_record(service).read_bytes()).items()}
        for turn in kept.values():
            datetime.fromisoformat(turn.tried) + turn.tries * BETWEEN_TRIES
        return kept
    return {}


def _write(service: Service, name: str, turn: Turn) -> None:
    partial = _record(service).with_suffix(".partial")
    partial.write_text(json.dumps(turns(service) | {name: turn}, indent=1))
    partial.replace(_record(service))


def _tries_so_far(turn: Turn | None, due: datetime, now: datetime) -> int | None:
    """None if it is not this county's turn."""
    if turn is None or turn.due != due.isoformat():
        return 0
    waited = now - datetime.fromisoformat(turn.tried) >= BETWEEN_TRIES
    again = turn.problem == _UNFINISHED or (turn.problem and waited)
    return turn.tries if again and turn.tries < MOST_TRIES else None


def refresh_due(service: Service, now: datetime | None = None) -> list[str]:
    """Returns the regions that it tried: none if nothing is due, or another process is at it."""
    schedule, now = service.settings.weekly_refresh, now or datetime.now()
    if schedule is None or not service.store.database.path.exists():
        return []
    with _record(service).with_suffix(".lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return []
        due, before, tried = schedule.last(now), turns(service), []
        for entry in service.store.regions():
            tries = _tries_so_far(before.get(entry.id), due, now)
            if tries is not None and _is_under_way(service, entry.id, entry.revision, now.date()):
                turn = Turn(due.isoformat(), now.isoformat("T", "seconds"), tries + 1, _UNFINISHED)
                _write(service, entry.id, turn)  # first, so that a crash counts as a try
                _write(service, entry.id, turn._replace(problem=_refresh(service, entry.id)))
                tried.append(entry.id)
        return tried


@lru_cache(maxsize=1024)  # It is asked every minute, and a fitted region is slow to read.
def _is_under_way(service: Service, name: str, revision: int, today: date) -> bool:
    try:
        saved = service.saved(name, revision)
    except InputError:  # Its turn will then say why, and the others still get theirs.
        return True
    return is_refreshed(saved) and today <= saved.region.end_date


def _refresh(service: Service, name: str) -> str:
    """What went wrong, if anything did."""
    try:
        update = updating.refresh(Feeds(service), name, lambda _: service.turns.give_way(1))
    except InputError as error:
        problem = updating.reason_of(error)
    except Exception:
        log.exception("The weekly refresh of %s failed", name)
        return "This failed. The server's log says why."
    else:
        state = "saved" if update.changed else "is still at"
        log.info("Weekly refresh: %s %s revision %d", name, state, update.region.revision)
        return update.warnings[0] if update.addresses else ""
    log.warning("Weekly refresh: %s stays as it was. %s", name, problem)
    return problem
