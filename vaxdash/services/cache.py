"""Results on disk, shared between workers. Any fault here costs a recomputation and no more."""

import hashlib
import io
import json
import logging
import math
import os
import sqlite3
import tempfile
import zlib
from pathlib import Path
from typing import Any

import diskcache
import numpy as np

from model.compiling import source_digest
from model.rollout import MODEL_VERSION
from model.rollout.running import Arrays

log = logging.getLogger(__name__)
DISK_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)
LAYOUT = 2  # of an entry


class NoPickle(diskcache.Disk):  # type: ignore[misc]
    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        return (
            None
            if mode == diskcache.core.MODE_PICKLE
            else super().fetch(mode, filename, value, read)
        )


def open_disk(folder: Path, megabytes: int) -> Any:
    """A store shared between workers. If `folder` is unusable, a temporary one takes its place."""
    settings = {"timeout": 5, "disk": NoPickle, "size_limit": megabytes * 2**20}
    try:
        disk = diskcache.Cache(folder, **settings)
    except DISK_FAULTS as error:
        log.warning("%s cannot be used (%s), so a temporary folder is.", folder, error)
        # In memory where possible, since the cause may be a full disk.
        memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
        disk = diskcache.Cache(tempfile.mkdtemp(prefix="vaxdash-", dir=memory), **settings)
    disk.close()  # Each thread of each worker opens its own connection.
    return disk


def _packed(arrays: Arrays) -> bytes:
    """A checksum, a line of types and shapes, and the raw arrays. `np.load` is far slower."""
    head = json.dumps([(each.dtype.str, each.shape) for each in arrays]).encode()
    head += b" " * (-(len(head) + 5) % 8)
    parts = (each.tobytes() + bytes(-each.nbytes % 8) for each in arrays)  # each stays aligned
    body = b"".join([head, b"\n", *parts])
    return zlib.crc32(body).to_bytes(4) + body


def _unpacked(kept: bytes) -> Arrays:
    if zlib.crc32(memoryview(kept)[4:]).to_bytes(4) != kept[:4]:
        raise ValueError("it was damaged on disk")
    arrays, at, writable = [], kept.index(b"\n", 4) + 1, bytearray(kept)
    for kind, shape in json.loads(kept[4:at]):
        arrays.append(np.frombuffer(writable, kind, math.prod(shape), at).reshape(shape))
        at += arrays[-1].nbytes + -arrays[-1].nbytes % 8
    return arrays


class ResultCache:
    """Arrays by key, dropping the oldest once they pass `megabytes`."""

    def __init__(self, folder: Path, megabytes: int) -> None:
        self._version = f"{LAYOUT} {MODEL_VERSION} {source_digest()} "
        self._disk: Any = None
        try:
            if megabytes:
                limit = megabytes * 2**20
                self._disk = diskcache.Cache(folder, timeout=2, disk=NoPickle, size_limit=limit)
                self._disk.close()  # Each thread of each worker opens its own connection.
        except DISK_FAULTS as error:
            log.warning("Results will not be cached in %s: %s", folder, error)

    def _name(self, key: str) -> str:
        return hashlib.sha256((self._version + key).encode()).hexdigest()

    def get(self, key: str) -> Arrays | None:
        try:
            kept = None if self._disk is None else self._disk.get(self._name(key))
            return None if kept is None else _unpacked(kept)
        except Exception as error:
            log.warning("A cached result could not be read, and is computed again: %s", error)
            return None

    def put(self, key: str, arrays: Arrays) -> None:
        if self._disk is None:
            return
        try:
            # As a file, since diskcache writes plain bytes a line at a time.
            self._disk.set(self._name(key), io.BytesIO(_packed(arrays)), read=True)
        except DISK_FAULTS as error:
            log.warning("A result could not be cached: %s", error)
