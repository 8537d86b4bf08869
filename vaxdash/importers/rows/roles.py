"""What each describing column is for: a sex, an age or an outcome is not a place."""

import re
from collections.abc import Callable, Sequence
from typing import Literal

from vaxdash.importers.cells import words
from vaxdash.importers.cells.ages import find_label
from vaxdash.importers.cells.frame import Frame, sample

Role = Literal["measure", "season", "sex", "age", "group", "time", "place", "other"]

_NAMES_A_MEASURE = re.compile(
    r"\b(covid\w*|(in)?flu(enza)?|rsv|sars|admissions?|hospitali[sz]ations?|deaths?|cases"
    r"|occupancy|visits)\b"
)


def role_of(frame: Frame, column: int, rows: Sequence[int]) -> Role:
    """By what its cells say and, where they do not tell, by its heading."""
    heading = frame.heading(column).replace("health unit", "phu")
    values = [value for value in frame.values(column, sample(rows)) if value]
    parts = [value for value in values if not words.is_total(value)]

    def mostly(test: Callable[[str], object]) -> bool:
        return sum(bool(test(value)) for value in parts) * 2 > len(parts)

    if frame.table.pointed.roles.get(column) == "place":
        return "place"
    if any(map(words.is_sex, values)):
        return "sex"
    if "season" in heading.split() or mostly(words.SEASON.fullmatch):
        return "season"
    if words.AGE.search(heading) or (mostly(is_ages) and not words.PLACE.fullmatch(heading)):
        return "age"
    if words.MEASURE.search(heading) and not re.search(r"type|date|time", heading):
        return "measure"
    if words.CATEGORY.search(heading):
        return "group"
    if words.YEAR.search(heading):
        return "time"
    if words.PLACE.search(heading.replace("name", "")):
        return "place"
    if mostly(lambda value: _NAMES_A_MEASURE.search(words.spaced(value))):
        return "measure"
    return "place" if words.PLACE.search(heading) else "other"


def is_ages(text: str) -> bool:
    label = find_label(text)
    return label is not None and label.form != "number" and not label.rest
