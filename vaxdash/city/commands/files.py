"""Reading a file for a region from the command line, as My city does."""

from pathlib import Path
from typing import Annotated, Any, NamedTuple

from model.errors import InputError
from model.local import form_of
from model.local.draft import Draft
from model.places import is_builtin
from model.region import Observed, Region
from vaxdash.city import reading
from vaxdash.city.commands.answers import VACCINATED, Given, flags_in
from vaxdash.city.remembering import layouts_of, remember
from vaxdash.city.starting import draft_of, file_at
from vaxdash.importers.kinds.series import read_series
from vaxdash.importers.layouts import OpenFile
from vaxdash.importers.questions import Question
from vaxdash.services.service import Service
from vaxdash.ui.terminal import option

VaccinatedFile = Annotated[
    Path | None, option("People already vaccinated, as `inspect vaccinated` reads them.", "FILE")
]
VaccinatedFlags = Annotated[
    str | None,
    option("With --population-file too: the flags for --vaccinated, in quotes.", "FLAGS"),
]


class Admissions(NamedTuple):
    observed: Observed
    warnings: list[str]
    layout: dict[str, Any]  # for `remember`


def _opened(
    service: Service, region: str | None, kind: str, path: Path, answers: Given
) -> OpenFile:
    """A command that gives any flag of its own is read by its flags alone."""
    layouts = {}
    if region and not answers.has_flags:
        in_form = (service.saved(region).form or {}).get("layouts") or {}
        layouts = layouts_of(service, region, in_form)
    return OpenFile(kind, *file_at(path), answers, layouts)


def _warnings(file: OpenFile, doubt: str, *others: str) -> list[str]:
    recalled = "The file was read with the choices that the region remembers." * file.recalled
    return list(filter(None, [doubt and f"{doubt} {reading.CHECK}", *others, recalled]))


def read_for_region(
    kind: str, path: Path, answers: Given, region: str, keep: bool
) -> tuple[reading.Found, list[str]]:
    """What the file would do to the region, and warnings beyond its reader's own."""
    service = Service()
    if keep and is_builtin(region):
        raise InputError({"--remember": "Nothing is kept with a bundled region. Give your own."})
    draft, file = draft_of(service, region), _opened(service, region, kind, path, answers)
    found = reading.read(file, draft)
    remember(service, region, file.layout() if keep else {})
    return found, _warnings(file, found.doubt, found.warning)


def read_admissions(
    service: Service, name: str | None, region: Region, path: Path, answers: Given
) -> Admissions:
    """Counts, or an estimate from emergency visits. `name` is None for a region from a file."""
    answers |= {"meaning": "admissions", "region_population": region.population}
    file = _opened(service, name, "series", path, answers)
    series = read_series(file.table, path.name, answers)
    if series.settled_unit(answers).of_visits:
        draft = draft_of(service, name) if name else Draft(form_of(region).to_dict()).changed({})
        found = reading.from_visits(series, answers, draft)
        observed = draft.changed(found.changes).preview.observed["admissions"]
        warnings = _warnings(file, found.doubt, found.summary, found.warning)
    else:
        observed = series.observed(answers)
        doubt = reading.doubt_of_series(region, "admissions", observed)
        warnings = _warnings(file, doubt, reading.other_virus(series, region))
    return Admissions(observed, [*warnings, *series.warnings, *answers.unneeded()], file.layout())


def add_vaccinated(
    draft: Draft, path: Path, answers: Given, flags: str | None, is_second_file: bool
) -> tuple[Draft, list[str]]:
    """The command's own flags are for its first file. A second shares only `--place`."""
    if flags or is_second_file:
        place, answers = answers["place"], flags_in(flags or "", VACCINATED, "--vaccinated-flags")
        answers["place"] = answers["place"] or place
    try:
        draft, warnings = reading.with_vaccinated(draft, file_at(path), answers)
    except Question as asked:
        if not is_second_file:
            raise
        how = f"Give that inside --vaccinated-flags, as --vaccinated-flags '{asked.flag} …'."
        raise InputError({path.name: f"{asked.problems[asked.key]} {how}"}) from None
    return draft, [*warnings, *answers.unneeded()]
