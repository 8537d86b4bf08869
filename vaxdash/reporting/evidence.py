"""The evidence for a model: its recorded validation, and its section of the Methods page."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.tables import Table

Validation = dict[str, Any]
_FEATURES = Path(__file__).parent.parent
_VERDICTS = {True: "Met", False: "MISSED", None: "Reported"}


@dataclass(frozen=True, kw_only=True)
class Section:
    key: str
    title: str
    paragraphs: Sequence[str]
    lists: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by heading
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    folded: Mapping[str, Sequence[Table]] = field(default_factory=dict)  # by heading

    def all_tables(self) -> list[Table]:
        """For a file: its words as a table, then every other table."""
        rows = [["In brief", text] for text in self.paragraphs]
        rows += [[heading, text] for heading, items in self.lists.items() for text in items]
        folded = (table for tables in self.folded.values() for table in tables)
        model = self.title.partition(":")[0]
        named = (replace(x, title=f"{model}: {x.title}") for x in (*self.tables, *folded))
        return [Table(self.title, ["Topic", "Text"], rows), *named]


@cache
def recorded_validation(model: str) -> Validation:
    """The output of `vaxdash validate MODEL --json`. A test reruns it and compares."""
    [path] = _FEATURES.glob(f"*/recorded/{model}.json")
    return json.loads(path.read_bytes())


class Misses(NamedTuple):
    known: dict[str, str]  # why, by the check's name
    new: list[str]
    outdated: list[str]  # explained, but no longer missed with that figure


def explained_misses(model: str) -> list[dict[str, str]]:
    """From `recorded/MODEL.toml`, if there is one. Each has `check`, `ours` and `why`."""
    paths = _FEATURES.glob(f"*/recorded/{model}.toml")
    return [miss for path in paths for miss in tomllib.loads(path.read_text("utf-8"))["miss"]]


def misses(validation: Validation) -> Misses:
    """A miss is known only while its figure is the one that was explained.

    Explanations are kept apart from the record, so that recording it again excuses nothing.
    """
    listed = explained_misses(validation["model"])
    why = {(x["check"], x["ours"]): x["why"].strip() for x in listed if x.get("why", "").strip()}
    missed = [(x["name"], x["ours"]) for x in validation["checks"] if x["passed"] is False]
    new = [name for name, ours in missed if (name, ours) not in why]
    if not missed and not validation["passed"]:
        new.append("The validation failed, though none of its checks did")
    known = {name: why[name, ours] for name, ours in missed if (name, ours) in why}
    return Misses(known, new, [name for name, ours in why if (name, ours) not in missed])


def checks_table(validation: Validation) -> Table:
    rows = [
        [x["name"], x["published"], x["ours"], x["required"], _VERDICTS[x["passed"]]]
        for x in validation["checks"]
    ]
    columns = ["Check", "Published", "Ours", "Required", "Result"]
    note = " ".join(f"Missed: “{name}”. {why}" for name, why in misses(validation).known.items())
    return Table("Ours beside the published figures", columns, rows, note)
