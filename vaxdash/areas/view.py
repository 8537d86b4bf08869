"""All that a link to Where holds. It never holds a figure of an area."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from model.areas import MODEL_VERSION
from model.areas.inputs import MAX_AREAS, MAX_NAME
from model.areas.ranking import QUARTER
from model.fields import Choice, Number, Share, Spec, Structured, read_fields
from model.places import example_ids
from model.region import BUNDLED, Region
from vaxdash.areas.importers.joining import MAX_FILES
from vaxdash.areas.keeping import Kept, kept
from vaxdash.areas.measures import SHOW_LABELS
from vaxdash.areas.study import Study
from vaxdash.services.jobs import Job
from vaxdash.services.links import VERSION_SPECS, changed_version_notices
from vaxdash.services.service import Service


class Text(Spec):
    @property
    def allowed(self) -> str:
        return f"text of up to {MAX_NAME} characters"

    def read(self, value: Any) -> str | None:
        if len(text := str(value or "").strip()) > MAX_NAME:
            raise self.refusal(value)
        return text or None


def _files(given: Any) -> list[dict[str, Any]] | None:
    if len(given) > MAX_FILES:
        raise ValueError(f"Give up to {MAX_FILES} files at once.")
    return [
        {"token": str(x["token"]), "answers": {k: str(v) for k, v in x["answers"].items()}}
        for x in given
    ] or None


SHARE = Share("Residents to choose", "The areas at highest risk that hold this share.", 0.01, 0.9)
SPECS: dict[str, Spec] = {
    "show": Choice("Shade and sort by", "What the map and the list show.", SHOW_LABELS),
    "share": SHARE,
    "start": Number("Start", "The rows of the list passed over.", 0, MAX_AREAS, whole=True),
    "files": Structured("Files", "Uploads under way.", "a list of uploads", _files, optional=True),
    **{key: Text(key, "") for key in ("region", "area", "areas", "shapes", "fetch")},
    **VERSION_SPECS,
}
DEFAULTS = dict.fromkeys(SPECS) | {"show": "risk", "share": QUARTER, "start": 0}


@dataclass(frozen=True, eq=False)
class AreasView:
    service: Service
    region: Region
    given: Mapping[str, Any]
    job: Job | None  # fetching tracts
    kept: Kept
    notices: tuple[str, ...] = ()

    @classmethod
    def read(cls, service: Service, given: Mapping[str, Any]) -> Self:
        values = DEFAULTS | read_fields(SPECS, given)
        usual = values["region"] or service.default_region()
        name = values["region"] or (example_ids()[0] if usual in BUNDLED else usual)
        region = service.region(name, values["revision"])
        # The job first: one that is done has saved its areas by then.
        job = service.jobs.status(job_key(region, values["fetch"])) if values["fetch"] else None
        found = kept(service, region, values["areas"], values["shapes"])
        now = {"model": MODEL_VERSION, "revision": region.revision}
        notices = (*changed_version_notices(values, now, region.name), *found.problems)
        return cls(service, region, values | now | {"region": region.id}, job, found, notices)

    def __getitem__(self, key: str) -> Any:
        return self.given[key]

    def values(self) -> dict[str, Any]:
        changed = {key: x for key, x in self.given.items() if x != DEFAULTS[key]}
        return {"region": self.region.id} | changed

    @cached_property
    def study(self) -> Study | None:
        areas, shapes, _ = self.kept
        return Study.of(self.service, self.region, areas, shapes, self["share"]) if areas else None

    @cached_property
    def marked(self) -> int | None:
        """The place in the ranking of the area that the user has chosen."""
        areas = self.study.ranking.areas if self.study and self["area"] else ()
        return next((at for at, area in enumerate(areas) if area.code == self["area"]), None)


def job_key(region: Region, nonce: str) -> str:
    return f"tracts {region.id} {nonce}"
