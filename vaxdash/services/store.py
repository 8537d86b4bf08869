"""What users keep: regions with their fits, named plans, and documents that links refer to."""

import hashlib
import itertools
import json
import re
import sqlite3
import unicodedata
import zlib
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from model.errors import InputError, quoted
from model.local.draft import Draft
from model.places import example_ids
from model.region import BUNDLED, Region
from model.rollout import MODEL_VERSION
from vaxdash.services.database import Database

# Other models' bundled examples share the `region` key, so no saved region may take their names.
RESERVED_PREFIXES = (*BUNDLED, "california", "china", "miami-dade")
FIT_SUFFIX = "--fit"  # no name makes an id with two hyphens in a row


class SavedRegion(NamedTuple):
    region: Region
    form: dict[str, Any] | None = None  # what it was built from
    fit: dict[str, Any] | None = None  # set when it starts from a fit
    attached: dict[str, Any] | None = None  # by kind; only on its way to or from a file

    def unfitted(self) -> Region:
        """What to fit again: a county's region holds its fit and its form in one revision."""
        if not (self.region.fitted and self.form):
            return self.region
        return (
            Draft.of(self.form).region().replace(id=self.region.id, revision=self.region.revision)
        )


class RegionEntry(NamedTuple):
    id: str
    revision: int
    name: str
    saved_at: str
    fitted: bool


class SavedPlan(NamedTuple):
    id: int
    name: str
    saved_at: str
    query: str
    headline: str
    results: dict[str, Any]  # as `vaxdash run --json` gave them then
    model_version: int


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _dump(value: Any) -> str | None:
    return None if value is None else json.dumps(value, separators=(",", ":"), allow_nan=False)


def _named(document: Any) -> tuple[str, bytes]:
    body = str(_dump(document)).encode()
    return hashlib.sha256(body).hexdigest()[:20], body


def _insert(connection: sqlite3.Connection, name: str, body: bytes) -> None:
    row = (name, zlib.compress(body))
    connection.execute("INSERT OR IGNORE INTO documents VALUES (?, ?)", row)


def _attach(connection: sqlite3.Connection, region: str, kind: str, document: Any) -> str | None:
    key = (region.removesuffix(FIT_SUFFIX), kind)
    if document is None:
        connection.execute("DELETE FROM attachments WHERE region = ? AND kind = ?", key)
        return None
    name, body = _named(document)
    _insert(connection, name, body)
    connection.execute("INSERT OR REPLACE INTO attachments VALUES (?, ?, ?)", (*key, name))
    return name


def slug(name: str) -> str:
    letters = "".join(
        x for x in unicodedata.normalize("NFKD", name) if not unicodedata.combining(x)
    )
    text = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:45].strip("-") or "region"
    return f"my-{text}" if text.startswith(RESERVED_PREFIXES) else text


@lru_cache(maxsize=8)
def parse_region(text: str) -> Region:
    return Region.read(json.loads(text))


class Store:
    def __init__(self, database: Database) -> None:
        self.database = database

    def regions(self) -> list[RegionEntry]:
        """The latest revision of each listed region."""
        rows = self.database.select(
            "SELECT id, MAX(revision), name, saved_at, fit IS NOT NULL FROM regions "
            "WHERE listed GROUP BY id ORDER BY name COLLATE NOCASE, id"
        )
        return [RegionEntry(*row)._replace(fitted=bool(row[4])) for row in rows]

    def _row(self, columns: str, name: str, revision: int | None) -> Any:
        query = f"SELECT {columns} FROM regions WHERE id = ?"
        name = name.encode(errors="replace").decode()
        latest = self.database.select(f"{query} ORDER BY revision DESC LIMIT 1", name)
        if not latest:
            saved = [entry.id for entry in self.regions()][:20]
            known = ", ".join([*BUNDLED, *saved, *example_ids()])
            message = f"{quoted(name)} is not a region on this server. Give one of {known}."
            raise InputError({"region": message})
        rows = (
            self.database.select(f"{query} AND revision = ?", name, revision)
            if revision
            else latest
        )
        if not rows:
            raise InputError({"revision": f"This server has no revision {revision} of {name}."})
        return rows[0]

    def region(self, name: str, revision: int | None = None) -> Region:
        """The latest revision, unless one is asked for."""
        return parse_region(self._row("region", name, revision)[0])

    def saved_region(self, name: str, revision: int | None = None) -> SavedRegion:
        region, form, fit = self._row("region, form, fit", name, revision)
        return SavedRegion(parse_region(region), form and json.loads(form), fit and json.loads(fit))

    def save_region(self, saved: SavedRegion, *, revising: str | None = None) -> Region:
        """Add a revision to `revising`, or else a new region. Nothing is ever overwritten."""
        with self.database.transaction() as connection:
            latest = dict(connection.execute("SELECT id, MAX(revision) FROM regions GROUP BY id"))
            stem = slug(saved.region.name)
            if stem in latest and (disease := saved.region.disease_document):
                stem = slug(f"{stem[:24]} {disease.id}")  # the same place with another disease
            options = (f"{stem}-{n}" if n > 1 else stem for n in itertools.count(1))
            name = revising or next(option for option in options if option not in latest)
            region = saved.region.replace(id=name, revision=latest.get(name, 0) + 1)
            texts = (region.model_dump_json(), _dump(saved.form), _dump(saved.fit))
            connection.execute(
                "INSERT INTO regions VALUES (?, ?, ?, ?, 1, ?, ?, ?)",
                (name, region.revision, region.name, _now(), *texts),
            )
            for kind, document in (saved.attached or {}).items():
                _attach(connection, name, kind, document)
        return region

    def attach(self, region: str, kind: str, document: Any) -> str | None:
        """Keep a JSON value with a region and its fit, whatever their revisions. None removes it.

        Returns the document's id, which a link can hold: the document itself is kept for good.
        """
        with self.database.transaction() as connection:
            return _attach(connection, region, kind, document)

    def attachments(self, region: str) -> dict[str, str]:
        """The id of each document that is kept with a region, by kind."""
        query = "SELECT kind, document FROM attachments WHERE region = ? ORDER BY kind"
        rows = self.database.select(query, region.removesuffix(FIT_SUFFIX), since=2)
        return {row["kind"]: row["document"] for row in rows}

    def attached(self, region: str, kind: str) -> str | None:
        return self.attachments(region).get(kind)

    def with_attachments(self, saved: SavedRegion) -> SavedRegion:
        """For an export."""
        kept = self.attachments(saved.region.id)
        documents = {kind: self.document(name, kind) for kind, name in kept.items()}
        return saved._replace(attached=documents or None)

    def unlist_region(self, name: str) -> None:
        """Take it off the lists. Links to it still open."""
        with self.database.transaction() as connection:
            connection.execute("UPDATE regions SET listed = 0 WHERE id = ?", (name,))

    def plans(self) -> list[SavedPlan]:
        rows = self.database.select("SELECT * FROM plans ORDER BY id DESC")
        return [SavedPlan(*row)._replace(results=json.loads(row["results"])) for row in rows]

    def save_plan(self, name: str, query: str, headline: str, results: dict[str, Any]) -> None:
        with self.database.transaction() as connection:
            connection.execute(
                "INSERT INTO plans VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                (name, _now(), query, headline, _dump(results), MODEL_VERSION),
            )

    def delete_plan(self, number: str) -> None:
        with self.database.transaction() as connection:
            connection.execute("DELETE FROM plans WHERE id = ?", (number,))

    def put_document(self, document: Any) -> str:
        """Keep a JSON value for good, under a short id made from its content."""
        name, body = _named(document)
        if not self.database.select("SELECT 1 FROM documents WHERE id = ?", name):
            with self.database.transaction() as connection:
                _insert(connection, name, body)
        return name

    def document(self, name: str, field: str) -> Any:
        """`field` is the link's key, for the error."""
        known = re.fullmatch(r"[0-9a-f]{20}", name)
        rows = (
            self.database.select("SELECT body FROM documents WHERE id = ?", name) if known else []
        )
        if not rows:
            raise InputError({field: f"{quoted(name)} is not stored on this server."})
        return json.loads(zlib.decompress(rows[0][0]))
