"""The SQLite file in the data folder: its layout, its transactions and its faults."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from model.errors import InputError

FILE_NAME = "vaxdash.sqlite"
APPLICATION_ID = 0x76617864  # "vaxd"

# Step n takes a file of format n to format n + 1. A released step never changes: add another.
MIGRATIONS = (
    (
        f"PRAGMA application_id = {APPLICATION_ID}",
        """CREATE TABLE regions (
            id TEXT NOT NULL, revision INTEGER NOT NULL, name TEXT NOT NULL,
            saved_at TEXT NOT NULL, listed INTEGER NOT NULL,
            region TEXT NOT NULL, form TEXT, fit TEXT,
            PRIMARY KEY (id, revision))""",
        """CREATE TABLE plans (
            id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, saved_at TEXT NOT NULL,
            query TEXT NOT NULL, headline TEXT NOT NULL, results TEXT NOT NULL,
            model_version INTEGER NOT NULL)""",
        "CREATE TABLE documents (id TEXT PRIMARY KEY, body BLOB NOT NULL)",
    ),
    (
        """CREATE TABLE attachments (
            region TEXT NOT NULL, kind TEXT NOT NULL, document TEXT NOT NULL,
            PRIMARY KEY (region, kind))""",
    ),
)
FORMAT = len(MIGRATIONS)


class StoreError(InputError):
    """The data folder cannot be used. What was saved before is untouched."""

    def __init__(self, message: str) -> None:
        super().__init__({"data folder": message})


def _explain(error: Exception) -> str:
    code = getattr(error, "sqlite_errorname", "") or errno.errorcode.get(getattr(error, "errno", 0))
    causes = {
        ("SQLITE_FULL", "ENOSPC", "EDQUOT", "SQLITE_IOERR"): "The server's disk is full or failing",
        ("SQLITE_READONLY", "SQLITE_CANTOPEN", "EROFS", "EACCES", "EPERM", "ENOTDIR", "EEXIST"): (
            "The server's data folder is read-only or cannot be opened"
        ),
        ("SQLITE_BUSY", "SQLITE_LOCKED"): "Someone else's save is taking too long",
        ("SQLITE_CORRUPT", "SQLITE_NOTADB"): "The server's database is damaged: restore a backup",
    }
    known = (text for codes, text in causes.items() if str(code).startswith(codes))
    return next(known, f"The server's data folder failed ({error})")


def format_of(connection: sqlite3.Connection) -> int:
    found = int(connection.execute("PRAGMA user_version").fetchone()[0])
    if found > FORMAT:
        raise StoreError(f"A newer vaxdash wrote this (format {found}). Upgrade to open it.")
    return found


def _migrate(connection: sqlite3.Connection) -> None:
    found = format_of(connection)
    for step in MIGRATIONS[found:]:
        for statement in step:
            connection.execute(statement)
    if found < FORMAT:
        connection.execute(f"PRAGMA user_version = {FORMAT}")


class Database:
    """Uses SQLite's rollback journal, not the write-ahead log, so a read-only folder opens."""

    def __init__(self, folder: Path, *, read_only: bool = False) -> None:
        self.path, self.read_only = folder / FILE_NAME, read_only

    def connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=15, isolation_level=None)
        connection.row_factory = sqlite3.Row
        return connection

    def select(self, query: str, *parameters: object, since: int = 1) -> list[sqlite3.Row]:
        """Reading never creates or migrates the file, so a read-only folder opens.

        `since` is the step that made the table; an older file has no rows of it.
        """
        try:
            if not self.path.exists():
                return []
            with closing(self.connect()) as connection:
                if format_of(connection) < since:
                    return []
                return connection.execute(query, parameters).fetchall()
        except (sqlite3.Error, OSError) as error:
            raise StoreError(f"{_explain(error)}.") from error

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and one writer at a time."""
        if self.read_only:
            raise StoreError("This is a public, read-only site, so nothing can be saved.")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(self.connect()) as connection:
                connection.execute("BEGIN IMMEDIATE")
                _migrate(connection)
                yield connection
                connection.execute("COMMIT")
        except (sqlite3.Error, OSError) as error:
            kept = "This was not saved; everything saved earlier is safe"
            raise StoreError(f"{_explain(error)}. {kept}.") from error
