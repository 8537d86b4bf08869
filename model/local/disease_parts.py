"""A form's disease: choosing it, changing its parts, and writing it out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from model.diseases import (
    DISEASES,
    PAPER,
    DiseaseDocument,
    bundled_disease,
    edition_of,
    read_disease,
)
from model.errors import InputError
from model.places import us_population
from model.region import Region

USUAL_YEAR = "season.usual_admissions"  # typed as the year's total
_EFFICACIES = tuple(
    f"vaccine.{key}"
    for key in ("efficacy", "efficacy_by_age", "against_infection", "first_dose_efficacy")
)
Chosen = str | DiseaseDocument | None  # a bundled disease's id, or a document; None is the paper's


def read_chosen(value: Any) -> Chosen:
    """A bundled disease is kept as its id, so that a form is small and shows what was changed."""
    try:
        if isinstance(value, str):
            document = bundled_disease(value)
        else:
            document = value if isinstance(value, DiseaseDocument) else read_disease(value)
    except InputError as error:
        raise ValueError(str(error).removeprefix("disease: ").replace("\n", " ")) from None
    if document.id in DISEASES and document == bundled_disease(document.id):
        return None if document.id == PAPER else document.id
    return document


def document_of(chosen: Chosen) -> DiseaseDocument:
    return chosen if isinstance(chosen, DiseaseDocument) else bundled_disease(chosen or PAPER)


def with_inputs(document: DiseaseDocument, inputs: Mapping[str, Any]) -> DiseaseDocument:
    """A copy with new values at keys such as "vaccine.efficacy". Raises InputError."""
    parts: dict[str, Any] = {}
    for key, value in inputs.items():
        part, dot, name = key.partition(".")
        parts[part] = parts.get(part, {}) | {name: value} if dot else value
    return document.replace(**parts)


def with_typed(document: DiseaseDocument, typed: Mapping[str, Any]) -> DiseaseDocument:
    """`with_inputs`, for edits made one at a time: figures that must agree move together."""
    inputs, vaccine = dict(typed), document.vaccine
    if USUAL_YEAR in inputs and document.season:
        weeks = np.array(document.season.usual_admissions)
        inputs[USUAL_YEAR] = np.clip(weeks * typed[USUAL_YEAR] / weeks.sum(), 1e-3, 200).tolist()
        inputs["season.source"] = "The level was typed in. The shape is the bundled season's."
    if (ends := document.spread.reproduction_range) and "spread.reproduction_number" in typed:
        moved = typed["spread.reproduction_number"] / document.spread.reproduction_number
        inputs.setdefault("spread.reproduction_range", [round(end * moved, 3) for end in ends])
    factor = 1.0
    if "vaccine.efficacy" in typed:
        factor = typed["vaccine.efficacy"] / vaccine.efficacy
    elif "vaccine.efficacy_by_age" in typed:
        people = np.add.reduceat(us_population(10**6), document.first_ages)
        factor = people @ typed["vaccine.efficacy_by_age"] / (people @ vaccine.efficacy_by_age or 1)
    for key in _EFFICACIES if factor != 1 else ():
        if (value := document.value(key)) is not None:
            inputs.setdefault(key, np.minimum(np.multiply(value, factor), 1).round(4).tolist())
    try:
        return with_inputs(document, inputs)
    except InputError as error:  # by the input, not by the entry of its list
        problems = {key.rstrip(".0123456789"): text for key, text in error.problems.items()}
        raise InputError(problems) from None


def changed_inputs(document: DiseaseDocument) -> list[str]:
    """The names of the inputs that differ from the bundled disease's."""
    usual = {(row.input, row.value) for row in edition_of(document).rows()}
    rows = [row for row in document.rows() if (row.input, row.value) not in usual]
    return [row.input.partition(", at ages")[0] for row in rows]


def as_document(region: Region, course: Mapping[str, float]) -> DiseaseDocument:
    """The paper's disease with a form's own course and severity, in the region's age bands."""
    paper, disease = bundled_disease(PAPER), region.disease
    people = region.first_day_table().sum(axis=1).reshape(-1, 2)
    share = people[:, 0] / np.maximum(people.sum(axis=1), 1)
    high, low = map(np.array, (disease.admission_ratio_high_risk, disease.admission_ratio_low_risk))
    inputs = {
        "severity.admissions_per_illness": share * high + (1 - share) * low,
        "severity.deaths_per_admission": np.array(disease.hospital_fatality_ratio),
        "severity.high_risk_share": share,
        "severity.high_risk_multiple": np.clip(high / np.maximum(low, 1e-12), 1, 50),
    }
    for key in ("susceptibility", "spread.share_immune", "vaccine.efficacy_by_age"):
        inputs[key] = region.by_band(paper.value(key))
    inputs["campaign.coverage"] = region.by_band(paper.campaign.coverage)
    lists: dict[str, Any] = {key: x.round(9).tolist() for key, x in inputs.items()}
    return with_inputs(paper, lists | {"first_ages": region.age_bands, "course": course})
