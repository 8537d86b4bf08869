"""Areas from files on this computer, for the command and for Python."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from model.areas import MODEL_VERSION, Areas
from model.areas.kept import AREAS, SHAPES
from model.areas.ranking import QUARTER
from model.errors import InputError, quoted
from model.fields import read_fields
from model.places import is_builtin
from model.region import Region
from model.summary import Interval
from vaxdash.areas.importers.geojson import MAX_MEGABYTES
from vaxdash.areas.importers.joining import File, Joined, join
from vaxdash.areas.importers.roles import ROLES
from vaxdash.areas.importers.table import NONE
from vaxdash.areas.keeping import Kept, fetched_tracts, keep, kept
from vaxdash.areas.measures import DOSES, two_figures
from vaxdash.areas.reports import words
from vaxdash.areas.shapes import Shapes
from vaxdash.areas.study import Study
from vaxdash.areas.view import SHARE
from vaxdash.importers.cells.text import MAX_BYTES
from vaxdash.importers.questions import plain
from vaxdash.importers.scenario_file import read_file, read_region_file
from vaxdash.services.service import Service

Paths = str | PathLike[str] | Sequence[str | PathLike[str]] | None


def _paths(given: Paths) -> list[Path]:
    return [Path(x) for x in ([given] if isinstance(given, str | PathLike) else given or ())]


def _place(service: Service, region: str | Region) -> tuple[Region, Kept, bool]:
    """The region, its areas, and whether it is one that areas can be saved with."""
    if isinstance(region, str) and region.lower().endswith((".toml", ".json")):
        saved = read_region_file(Path(region))
        areas, shapes = ((saved.attached or {}).get(kind) for kind in (AREAS, SHAPES))
        return (
            saved.region,
            Kept(areas and Areas.read(areas), shapes and Shapes.read(shapes)),
            False,
        )
    place = service.region(region) if isinstance(region, str) else region
    is_saved = isinstance(region, str) or place.id in service.regions()
    return place, kept(service, place), is_saved and not is_builtin(place.id)


def study_of(
    service: Service,
    region: str | Region,
    table: Paths = None,
    shapes: Paths = None,
    *,
    fetch: bool = False,
    save: bool = False,
    share: float | str = QUARTER,
    answers: Mapping[str, Any] | None = None,
) -> tuple[Study, Joined]:
    chosen, answers = read_fields({"share": SHARE}, {"share": share})["share"], answers or {}
    place, before, can_save = _place(service, region)
    if save and not can_save:
        raise InputError({"--save": "Areas are saved only with a saved region of your own."})
    files = [File(read_file(x, MAX_BYTES), x.name, answers) for x in _paths(table)]
    limit = MAX_MEGABYTES * 2**20
    files += [File(read_file(x, limit), x.name, answers, True) for x in _paths(shapes)]
    tracts, trouble = fetched_tracts(service, place) if fetch else (None, "")
    files += [tracts] if tracts else []
    joined = join(files, place, *before.own) if files else Joined(before.areas, before.shapes)
    joined.warnings += filter(None, [trouble, *before.problems])
    _check_columns(answers, joined)
    if joined.areas is None:
        none = f"{place.name} has no areas yet. Give a table of them, or fetch a county's tracts."
        raise InputError({"--table": joined.lacking or " ".join(before.problems) or none})
    if save:
        keep(service, place, joined)
    return Study.of(service, place, joined.areas, joined.shapes, chosen), joined


def _check_columns(answers: Mapping[str, Any], joined: Joined) -> None:
    """Each file passes over a heading that it lacks, so a misspelt one would go unnoticed."""
    headings = {plain(x) for reading in joined.readings for x in reading.headings} | {NONE}
    for key, heading in answers.items():
        family, _, role = key.partition(":")
        if family == "column" and role not in ROLES:
            raise InputError(
                {"--column": f"{quoted(role)} is no role. Give one of {', '.join(ROLES)}."}
            )
        if family == "column" and plain(str(heading)) not in headings:
            raise InputError({"--column": f"No file has a column headed {quoted(heading)}."})


def as_document(study: Study, joined: Joined) -> dict[str, Any]:
    ranking, season, top = study.ranking, study.season, study.top
    chance, gain = ranking.chance_in_top(study.share), season.gain(study.share)
    areas = [
        {
            **{"area": area.code, "name": area.name, "rank": at + 1, "people": area.people},
            "relative_risk": _rounded(Interval(ranking.risk[at], ranking.lo[at], ranking.hi[at])),
            "rank_range": ranking.rank_range[:, at].tolist(),
            "chosen": bool(study.chosen[at]),
            "chance_in_top": round(float(chance[at]), 2),
            "too_close_to_call": bool(study.too_close[at]),
            "expected_admissions": round(float(season.admissions[at]), 3),
            "admissions_per_100k": round(1e5 * float(season.rate[at]), 2),
            "left_to_vaccinate": int(round(season.left[at], -1)) if season.left[at] >= 20 else 0,
            "prevented_per_10k_vaccinated": two_figures(DOSES * season.worth[at]),
            "has_shape": study.shapes is not None and area.code in study.shapes.outlines,
        }
        for at, area in enumerate(ranking.areas)
    ]
    fifths = zip(("poorest", "richest"), study.fifths or (), strict=False)
    return {
        "model_version": MODEL_VERSION,
        "about": study.region.about(),
        "invented": ranking.invented,
        "headline": words.finding(study),
        "evidence": ranking.evidence,
        "count_from": study.region.decision_date.isoformat(),
        "admissions": season.level.admissions.to_dict(),
        "top": {
            "areas": int(study.chosen.sum()),
            "share_of_people": round(top.share_of_people, 4),
            "share_of_admissions": _rounded(top.share_of_risk),
            "dose_worth_ratio": gain and round(gain, 2),
        },
        "fifths": {
            name: {
                "share_of_admissions": _rounded(fifth.share_of_risk),
                "coverage": fifth.coverage and round(fifth.coverage, 2),
                "share_chosen": round(fifth.share_chosen, 3),
            }
            for name, fifth in fifths
        }
        or None,
        "areas": areas,
        "read": [{"file": x.name, "how": x.how, "columns": dict(x.used)} for x in joined.readings],
        "unmatched": joined.unmatched,
        "warnings": [*words.cautions(study), *joined.remarks],
    }


def _rounded(interval: Interval) -> dict[str, float]:
    return {name: round(float(x), 4) for name, x in interval._asdict().items()}


def rank_areas(
    region: str | Region,
    table: Paths = None,
    shapes: Paths = None,
    *,
    share: float = QUARTER,
    answers: Mapping[str, Any] | None = None,
    service: Service | None = None,
) -> dict[str, Any]:
    """What `vaxdash areas --json` prints. With no files, it ranks the areas that the region has."""
    return as_document(
        *study_of(service or Service(), region, table, shapes, share=share, answers=answers)
    )
