"""Take turns at the processors, so that load makes answers wait but never piles up."""

import fcntl
import threading
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from vaxdash.jobs import BusyError

LOCK_FILES = 1024
MOST_WAITING = 12  # in one worker, which has more threads than this for everything else


class Turns:
    def __init__(self, folder: Path, *, limited: bool) -> None:
        self._folder = folder
        self._running = threading.Lock()
        self._places = threading.Semaphore(MOST_WAITING if limited else 2**30)

    @contextmanager
    def take(self, key: str) -> Iterator[None]:
        """One batch at a time in a process, as each uses every thread.

        Batches with one key also wait for each other across processes, and so find the first
        one's results in the cache. The system frees a lock whose owner dies.
        """
        if not self._places.acquire(blocking=False):
            raise BusyError("The server is busy. Try again in a few seconds.")
        with ExitStack() as held:
            held.callback(self._places.release)
            with suppress(OSError):  # Then the same work may be done twice, and no worse.
                self._folder.mkdir(parents=True, exist_ok=True)
                name = str(zlib.crc32(key.encode()) % LOCK_FILES)
                fcntl.flock(held.enter_context((self._folder / name).open("a")), fcntl.LOCK_EX)
            with self._running:
                yield
