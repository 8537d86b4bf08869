"""A region while it is being described. It may lack required fields, but holds no bad ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

from model.ages import band_means, by_year
from model.contacts import SETTINGS
from model.dates import months_later
from model.diseases import DISEASES, DiseaseDocument, editions, newer_edition
from model.errors import InputError
from model.fields import read_fields
from model.local import FORM_SPECS, CityForm, build_region
from model.local.coverage import COVERAGE, without_coverage
from model.local.disease_parts import Chosen, document_of
from model.local.form import BY_BAND, NOT_IN_A_SEASON, OF_2020, PAPER, REQUIRED
from model.local.surveillance import POPULATION, PUBLISHED
from model.places import period
from model.region import Provenance, Region

# Let the other fields be checked and previewed before these are given. They are never saved.
_STAND_INS = {"name": "My city", "population_by_age": PAPER.population_by_age}
# What stays true of a place whatever the disease.
_OF_THE_PLACE = (
    *("name", "population_by_age", "age_bands", "area", "high_risk_share", "prevalences"),
    *("condition_overlap", "contacts", "contact_bands", "contact_rows"),
)
_FILES_OF_THE_PLACE = ("population", "prevalences", *SETTINGS)


def file_label(source: str) -> str:
    """What provenance calls the file that a key of `Draft.sources` describes."""
    return f"Contacts, {source}" if source in SETTINGS else source.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Draft:
    given: Mapping[str, Any]  # the form's keys, as JSON values
    sources: Mapping[str, list[str]] = field(default_factory=dict)  # how each file was read
    reading: Mapping[str, Any] | None = None  # a file under way: kind, token, answers
    layouts: Mapping[str, Any] = field(default_factory=dict)  # how each layout of file was read

    @classmethod
    def new(cls, disease: Chosen = DISEASES[0]) -> Self:
        chosen = read_fields(FORM_SPECS, {"disease": disease})["disease"]
        start = period(document_of(chosen)).decision_date
        return cls(
            {"start_date": start.isoformat()} | ({"disease": chosen} if chosen else {})
        )._checked()

    @classmethod
    def of(cls, document: Any) -> Self:
        try:
            draft = cls(dict(document["given"]), dict(document["sources"]), document.get("reading"))
            draft = replace(draft, layouts=dict(document.get("layouts") or {}))
            for lines in draft.sources.values():
                " ".join(lines)
        except (KeyError, TypeError, ValueError):
            raise InputError({"draft": "This is not the form of a region."}) from None
        if (name := draft.given.get("disease")) in DISEASES:  # Stored by id, it is edition 1.
            draft = replace(draft, given={**draft.given, "disease": editions(name)[0]})
        return draft.changed({})

    def to_dict(self) -> dict[str, Any]:
        """To be stored. A later edition of a disease is written whole, so that it never moves."""
        given = dict(self.given)
        if (name := given.get("disease")) in DISEASES and len(editions(name)) > 1:
            given["disease"] = editions(name)[-1].model_dump(mode="json")
        layouts = {"layouts": self.layouts} if self.layouts else {}
        return {"given": given, "sources": self.sources, "reading": self.reading} | layouts

    @cached_property
    def form(self) -> CityForm:
        return CityForm(**(_STAND_INS | dict(self.given)))

    @cached_property
    def preview(self) -> Region:
        """With stand-ins for whatever is `missing`."""
        return build_region(self.form)

    @property
    def missing(self) -> list[str]:
        return [key for key in REQUIRED if key not in self.given]

    def region(self) -> Region:
        if self.missing:
            labels = ", ".join(FORM_SPECS[key].label.lower() for key in self.missing)
            raise InputError({"missing": f"Still to give: {labels}."})
        return self.preview

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """None restores a field's default. Raises InputError if the result cannot be built."""
        if isinstance(edited := changes.get("disease"), DiseaseDocument):
            changes = {**changes, "disease": without_coverage(edited, self.form.state_coverage)}
        if "disease" in changes:
            changes = {**self._for_disease(changes["disease"]), **changes}
        if "population_by_age" in changes and "area" not in changes:
            changes = {"provenance": self._kept_provenance(POPULATION), **changes}
        if "age_bands" in changes:
            changes = {**self._in_bands(changes["age_bands"]), **changes}
        return replace(self, given={**self.given, **changes})._checked()

    def _checked(self) -> Self:
        given = {key: x for key, x in self.given.items() if x is not None}
        draft = replace(self, given=given)
        _ = draft.preview
        values = draft.form.to_dict()
        for key in list(given):
            given[key] = values[key]
            if given[key] is None:
                del given[key]
        return draft

    def recording(self, *sources: Provenance, without: Sequence[str] = ()) -> Self:
        """Each takes the place of any earlier source of the same thing."""
        kept = self._kept_provenance(*without, *(source.what for source in sources))
        return self.changed({"provenance": [*kept, *sources]})

    def for_disease(self, disease: Chosen) -> Self:
        """The same place from today, without this disease's counts, doses and dates."""
        new = type(self).new(disease)
        place = {key: x for key, x in self.given.items() if key in _OF_THE_PLACE}
        files = {key: x for key, x in self.sources.items() if key in _FILES_OF_THE_PLACE}
        labels = list(map(file_label, _FILES_OF_THE_PLACE))
        provenance = [x for x in self.form.provenance or () if x.what in labels]
        return replace(new, given={**new.given, **place}, sources=files).recording(*provenance)

    def with_newer_figures(self) -> Self:
        """On today's edition of its disease, with the user's edits and all else as they are."""
        newer = newer_edition(self.form.chosen_document)
        return self.changed({"disease": newer}) if newer else self

    def for_next_season(self) -> Self:
        """The same place and disease, on its newest figures, without this season's counts."""
        form = self.with_newer_figures().form
        following = months_later(form.period.start_date, 12)
        kept = {key: self.given.get(key) for key in ("weekly_doses", "state_coverage")}
        start = max(following, period(form.document).decision_date)
        draft = self.for_disease(form.disease).changed(kept | {"start_date": start})
        coverage = [x for x in form.provenance or () if x.what == COVERAGE]
        return replace(draft.recording(*coverage), layouts=self.layouts)

    def _kept_provenance(self, *dropped: str) -> list[Provenance]:
        return [source for source in self.form.provenance or () if source.what not in dropped]

    def _for_disease(self, typed: Any) -> dict[str, Any]:
        """What has to go, or move, when the disease changes."""
        chosen = read_fields(FORM_SPECS, {"disease": typed})["disease"]
        document, form = document_of(chosen), self.form
        changes: dict[str, Any] = dict.fromkeys(OF_2020 if chosen else ())
        if document.season:
            changes |= dict.fromkeys(NOT_IN_A_SEASON)
        if document.id != form.document.id:
            changes |= {
                "surveillance": None,
                "provenance": self._kept_provenance(*PUBLISHED, COVERAGE),
            }
            changes["state_coverage"] = None
            if form.start_date in (date.today(), period(form.document).decision_date):
                changes["start_date"] = period(document).decision_date
        return changes

    def _in_bands(self, typed: Any) -> dict[str, Any]:
        """What was given for each of the present age bands, carried over to other bands."""
        form = self.form
        bands = read_fields(FORM_SPECS, {"age_bands": typed or PAPER.age_bands})["age_bands"]
        moved: dict[str, Any] = {
            key: band_means(by_year(x, form.age_bands), form.population_by_age, bands).tolist()
            for key in BY_BAND
            if key in self.given and isinstance(x := getattr(form, key), tuple)
        }
        if form.contacts and not form.contact_bands:
            moved["contact_bands"] = list(form.age_bands)
        return moved
