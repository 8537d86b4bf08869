"""Several files, and what a region already has, joined by code into its areas and their shapes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from model.areas.inputs import SMALL, Areas
from model.errors import InputError, quoted
from model.region import Region
from vaxdash.areas.importers import codes
from vaxdash.areas.importers.figures import count_ranges
from vaxdash.areas.importers.geojson import (
    Outlines,
    holds_shapes,
    matched,
    outlines_of,
    read_features,
)
from vaxdash.areas.importers.roles import ROLES, role_of
from vaxdash.areas.importers.table import NONE, Row, Sheet, read_sheet
from vaxdash.areas.shapes import Shapes
from vaxdash.importers.cells.table import open_table
from vaxdash.importers.questions import Answers, Question, listed

MAX_FILES = 8
Fields = dict[str, Any]  # of an `Area`


class File(NamedTuple):
    data: bytes
    name: str
    answers: Answers = {}
    is_shapes: bool = False  # whatever it looks like


class Reading(NamedTuple):
    """How one file was read, with none of its figures."""

    name: str
    how: str
    headings: Sequence[str] = ()
    used: Mapping[str, str] = {}  # the heading of each role


@dataclass
class Joined:
    areas: Areas | None = None  # None until `lacking` has been made up
    shapes: Shapes | None = None
    readings: list[Reading] = field(default_factory=list)  # one for each file
    warnings: list[str] = field(default_factory=list)
    unmatched: dict[str, list[str]] = field(default_factory=dict)  # codes, by what is wrong
    lacking: str = ""

    def leave_out(self, why: str, names: Sequence[str]) -> None:
        if names:
            self.unmatched[why] = list(names)

    @property
    def remarks(self) -> list[str]:
        lists = (f"{why} ({len(x):,}): {listed(x, 12)}." for why, x in self.unmatched.items())
        return list(dict.fromkeys([*self.warnings, *lists]))


class FileQuestion(InputError):
    """A question about one of several files."""

    def __init__(self, at: int, question: Question) -> None:
        super().__init__(question.problems)
        self.at, self.question = at, question


def join(
    files: Sequence[File], region: Region, kept: Areas | None = None, shapes: Shapes | None = None
) -> Joined:
    """The files add to what is `kept` if they are of the same areas, and otherwise replace it."""
    if len(files) > MAX_FILES:
        raise InputError({"files": f"Give up to {MAX_FILES} files at once."})
    joined, (sheets, outlines) = Joined(), _read(files, region)
    for file, sheet in zip(files, sheets, strict=True):
        if sheet:
            joined.readings.append(
                Reading(file.name, sheet.account.how, sheet.headings, sheet.used)
            )
            joined.warnings += sheet.account.warnings
        else:
            joined.readings.append(Reading(file.name, "Read as GeoJSON."))
    # A table comes before the properties of shapes, and so prevails over them.
    pairs = sorted(zip(files, sheets, strict=True), key=lambda pair: _is_shapes(pair[0]))
    tables = [sheet for _, sheet in pairs if sheet]
    if kept and not _same_areas(kept, tables):
        joined.warnings.append("These are other areas than the region has now, and replace them.")
        kept = shapes = None
    joined.areas = _areas(joined, tables, region, kept, files)
    if joined.areas:
        joined.shapes = _shapes(joined, joined.areas, outlines, shapes)
    return joined


def _is_shapes(file: File) -> bool:
    return file.is_shapes or holds_shapes(file.data, file.name)


def _read(files: Sequence[File], region: Region) -> tuple[list[Sheet | None], Outlines | None]:
    """Files of shapes are read as one, since CDC sends a large county in two."""
    drawn = [at for at, file in enumerate(files) if _is_shapes(file)]
    features = [x for at in drawn for x in read_features(files[at].data, files[at].name)]
    outlines = outlines_of(features, files[drawn[0]].name) if drawn else None
    sheets: list[Sheet | None] = [None] * len(files)
    for at, file in enumerate(files):
        try:
            if at not in drawn:
                table = open_table(file.data, file.name, file.answers)
                sheets[at] = read_sheet(table, file.answers, region.fips)
            elif outlines and at == drawn[0]:
                alone = len(drawn) == len(files)
                sheets[at] = _properties(outlines, file.answers, region, alone)
        except Question as question:
            raise FileQuestion(at, question) from None
    return sheets, outlines


def _properties(outlines: Outlines, answers: Answers, region: Region, alone: bool) -> Sheet | None:
    """Shapes may bring figures of their own. Beside a table, they need only be shapes."""
    has_people = "people" in map(role_of, outlines.table.rows[0])
    answers = {"column:people": None if has_people else NONE, **answers}
    try:
        sheet = read_sheet(outlines.table, answers, region.fips)
    except InputError:
        if alone and has_people:
            raise
        return None
    return sheet if sheet.used.keys() - {"area", "name"} else None


def _index(rows: Mapping[str, Fields]) -> dict[str, str]:
    """The key of each area, by the key of its code, and of its name if no other has it."""
    names = Counter(codes.key(row.get("name", "")) for row in rows.values())
    by_name = {codes.key(x["name"]): key for key, x in rows.items() if x.get("name")}
    return {name: key for name, key in by_name.items() if names[name] == 1} | {x: x for x in rows}


def _rows_of(areas: Areas) -> dict[str, Fields]:
    return {codes.key(row["code"]): row for row in areas.to_dict()["rows"]}


def _same_areas(kept: Areas, sheets: Sequence[Sheet]) -> bool:
    index = _index(_rows_of(kept))
    own = next((x for x in sheets if "people" in x.used), None)
    if own is None and sheets and not sheets[0].counted:
        return any(key in index for key in sheets[0].rows)
    return own is None or 2 * sum(key in index for key in own.rows) >= len(own.rows)


def _areas(
    joined: Joined,
    sheets: Sequence[Sheet],
    region: Region,
    kept: Areas | None,
    files: Sequence[File],
) -> Areas | None:
    about: Fields = {k: x for k, x in kept.to_dict().items() if k != "rows"} if kept else {}
    rows = _rows_of(kept) if kept else {}
    if first := next((x for x in sheets if "people" in x.used), None):
        gone = [row["code"] for key, row in rows.items() if key not in first.rows]
        joined.leave_out(f"Saved areas that {first.account.name} lacks, now left out", gone)
        rows = _peopled(joined, first, rows)
        about["people_assumed"] = False
    elif not rows or about.get("people_assumed"):
        if not (rows or sheets) or any(x.counted or _has_heads(x) for x in sheets):
            joined.lacking = (
                "No file gives each area's people yet. Add a table with the columns “area” and "
                "“people”, or say which column holds them."
            )
            return None
        if not rows:
            each = max(round(region.population / len(sheets[0].rows)), SMALL + 1)
            rows = {key: {"code": x.code, "people": each} for key, x in sheets[0].rows.items()}
            about["people_assumed"] = True
    if len(rows) < 2:
        name = (first or sheets[0]).account.name
        raise InputError({name: f"Give at least two areas of more than {SMALL} people."})
    for sheet in reversed(sheets):
        _add(joined, sheet, rows, about, is_first=sheet is first)
    sources = list(dict.fromkeys([*about.get("sources", ()), *(x.name for x in files)]))[-20:]
    return Areas.read(about | {"rows": list(rows.values()), "sources": sources})


def _has_heads(sheet: Sheet) -> bool:
    return any(row.heads for row in sheet.rows.values())


def _peopled(joined: Joined, sheet: Sheet, before: Mapping[str, Fields]) -> dict[str, Fields]:
    people = {key: round(row.people or 0) for key, row in sheet.rows.items()}
    empty = [sheet.rows[key].code for key, count in people.items() if count <= SMALL]
    joined.leave_out("Areas with hardly any residents, or no figure for them, left out", empty)
    return {
        key: {"name": sheet.rows[key].name, **before.get(key, {})}
        | {"code": sheet.rows[key].code, "people": count}
        for key, count in people.items()
        if count > SMALL
    }


def _add(
    joined: Joined, sheet: Sheet, rows: dict[str, Fields], about: Fields, is_first: bool
) -> None:
    index, name = _index(rows), sheet.account.name
    found = {index[key]: row for key, row in sheet.rows.items() if key in index}
    if not found:
        ours, theirs = next(iter(rows.values()))["code"], next(iter(sheet.rows.values())).code
        message = (
            f"None of its areas, such as {quoted(theirs)}, is among the others, such as "
            f"{quoted(ours)}. Use the same codes in every file."
        )
        raise InputError({name: message})
    if not is_first:
        strays = [row.code for key, row in sheet.rows.items() if key not in index]
        joined.leave_out(f"In {name} but not among the areas", strays)
        joined.leave_out(
            f"Not in {name}", [x["code"] for key, x in rows.items() if key not in found]
        )
    over = [row.code for key, row in found.items() if _describe(rows[key], row, name)]
    joined.leave_out("Coverage over 100%, so the people left to vaccinate are not known", over)
    if sheet.counted:
        people = [row.people or rows[key]["people"] for key, row in found.items()]
        ranges, notes = count_ranges([row.figures for row in found.values()], people, sheet.per)
        joined.warnings += notes
        counts = dict(zip(found, ranges, strict=True))
        for key, fields in rows.items():  # Counts of two periods must never be mixed.
            fields["count"] = count = counts.get(key)
            if count and count[0] > fields["people"] and sheet.counted != "visits":
                message = (
                    f"{quoted(fields['code'])} has more {sheet.counted} than people. Check the "
                    "columns, and whether the figures are rates."
                )
                raise InputError({name: message})
        about |= {"counted": sheet.counted, "period": sheet.period}


def _describe(fields: Fields, row: Row, file: str) -> bool:
    """Put a row's name and shares into an area. Returns whether its coverage was over 100%."""
    if row.name and codes.key(row.name) != codes.key(fields["code"]):
        fields["name"] = row.name
    if row.code.isdecimal() and row.code.endswith(fields["code"]):
        fields["code"] = row.code  # with the zeros that another file lost
    people = row.people or fields["people"]
    # A share of so few people would give their number away, so they are taken as none.
    shares = row.shares | {role: (x > SMALL) * x / people for role, x in row.heads.items()}
    if 0 < shares.get("coverage", 0) * people < SMALL + 0.5:
        shares["coverage"] = 0
    for role, share in shares.items():
        if share > 1.05 and role != "coverage":
            message = f"{quoted(row.code)} has more {ROLES[role]} than people. Correct it."
            raise InputError({file: message})
        fields[role] = round(min(share, 1), 4)
    return shares.get("coverage", 0) > 1


def _shapes(
    joined: Joined, areas: Areas, outlines: Outlines | None, kept: Shapes | None
) -> Shapes | None:
    rows = _rows_of(areas)
    code_by_key = {key: rows[own]["code"] for key, own in _index(rows).items()}
    shapes = None
    if outlines:
        shapes, heading, strays = matched(outlines, code_by_key)
        joined.warnings += outlines.warnings
        at = next(at for at, x in enumerate(joined.readings) if x.name == outlines.name)
        how = f"{joined.readings[at].how} Its shapes are joined by {quoted(heading)}."
        joined.readings[at] = joined.readings[at]._replace(how=how)
        said = {code for each in joined.unmatched.values() for code in each}
        joined.leave_out("Shapes with no figures", [x for x in strays if x not in said])
    elif kept:
        pairs = kept.outlines.items()
        shapes = Shapes(outlines={code_by_key.get(codes.key(code), code): x for code, x in pairs})
    if shapes:
        missing = [area.code for area in areas.rows if area.code not in shapes.outlines]
        joined.leave_out("Areas with no shape, which are ranked but not drawn", missing)
    return shapes
