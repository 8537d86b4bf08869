"""Take turns at the processors, so that load makes answers wait but never piles up.

The locks are files, so every worker sees them, and the system frees those whose owner dies.
"""

import fcntl
import os
import struct
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from vaxdash.services.jobs import BusyError

FIRST, LATER = "first", "later"  # the queues: what people wait for, and the comparisons that follow
LIGHT = "light"  # comparisons on expected values, which cost about as much as a first answer
LOCK_FILES = 2048  # more than can ever be waiting, so that a ticket is never in use twice
QUEUE_PLACES = 20  # for each queue, in one worker
MOST_WAITING = 2 * QUEUE_PLACES  # a worker has more threads than this, for everything else
# Every batch holds a shared lock on a file named for its queue.
ANSWERING = "answering"  # likewise, every request for a first answer
VISITS = "visits"  # a table of each visitor's latest request
_VISIT = struct.Struct("<II")
_VISIT_SLOTS = 65521


class Visit(NamedTuple):
    visitor: int  # a random number that a browser's tab picks for itself
    number: int  # rises with each thing that its user does


class Turns:
    def __init__(self, folder: Path, *, at_once: int | None) -> None:
        """`at_once`: how many first answers all workers together may run. None sets no limits."""
        self._folder, self._at_once = folder, at_once
        places = QUEUE_PLACES if at_once else 2**30
        self._places = {queue: threading.Semaphore(places) for queue in (FIRST, LATER)}
        self._places[LIGHT] = self._places[LATER]

    @contextmanager
    def take(self, key: str, queue: str = FIRST) -> Iterator[None]:
        """Batches with one key wait for each other, and so find the first one's results cached."""
        if not self._places[queue].acquire(blocking=False):
            raise BusyError("The server is busy. Try again in a few seconds.")
        with ExitStack() as held:
            held.callback(self._places[queue].release)
            with suppress(OSError):  # Then work may be done twice or out of turn, and no worse.
                self._lock(held, f"{queue}-key-{zlib.crc32(key.encode()) % LOCK_FILES}")
                if self._at_once:
                    self._lock(held, queue, fcntl.LOCK_SH)
                    # Plans under way cannot be paused, so few may be when a first answer is due.
                    fewer = max(self._at_once // 2, 1)
                    self._queue(held, queue, fewer if queue == LATER else self._at_once)
            yield

    @contextmanager
    def answering(self, visit: Visit) -> Iterator[None]:
        """While this is held, later stages pause. Those of the visitor's earlier requests stop."""
        with ExitStack() as held:
            with suppress(OSError):
                self._lock(held, ANSWERING, fcntl.LOCK_SH)
                os.pwrite(self._open(held, VISITS), _VISIT.pack(*visit), _slot(visit))
            yield

    def has_moved_on(self, visit: Visit) -> bool:
        """If two visitors share a slot, one's comparisons may be finished needlessly."""
        with ExitStack() as briefly, suppress(OSError, struct.error):
            kept = os.pread(self._open(briefly, VISITS), _VISIT.size, _slot(visit))
            latest = Visit(*_VISIT.unpack(kept))
            return latest.visitor == visit.visitor and latest.number > visit.number
        return False

    def let_first_answers_by(self, seconds: float) -> None:
        self._wait_for((ANSWERING,), seconds, 0.004)

    def give_way(self, seconds: float) -> None:
        """Wait, for at most this long, until no worker has a first answer or light work."""
        self._wait_for((FIRST, LIGHT), seconds, 0.02)

    def in_use(self, name: str = FIRST) -> bool:
        try:
            with ExitStack() as briefly:
                self._lock(briefly, name, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    def _wait_for(self, names: tuple[str, ...], seconds: float, step: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and any(map(self.in_use, names)):
            time.sleep(step)

    def _open(self, held: ExitStack, name: str) -> int:
        try:
            file = os.open(self._folder / name, os.O_RDWR | os.O_CREAT, 0o666)
        except FileNotFoundError:
            self._folder.mkdir(parents=True, exist_ok=True)
            file = os.open(self._folder / name, os.O_RDWR | os.O_CREAT, 0o666)
        held.callback(os.close, file)
        return file

    def _lock(self, held: ExitStack, name: str, kind: int = fcntl.LOCK_EX) -> int:
        file = self._open(held, name)
        fcntl.flock(file, kind)
        return file

    def _queue(self, held: ExitStack, queue: str, at_once: int) -> None:
        """First come, first served: hold the next ticket, and wait for an earlier one's holder."""
        with ExitStack() as briefly:
            counter = self._lock(briefly, f"{queue}-counter")
            ticket = (int.from_bytes(os.pread(counter, 2, 0)) + 1) % LOCK_FILES
            os.pwrite(counter, ticket.to_bytes(2), 0)
            self._lock(held, f"{queue}-ticket-{ticket}")
        with ExitStack() as briefly:
            self._lock(briefly, f"{queue}-ticket-{(ticket - at_once) % LOCK_FILES}", fcntl.LOCK_SH)


def _slot(visit: Visit) -> int:
    return visit.visitor % _VISIT_SLOTS * _VISIT.size
