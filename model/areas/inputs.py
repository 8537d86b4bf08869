"""What is known of each area. No count from 1 to 10 gets past these types, so none can leak."""

import hashlib
from collections import Counter
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from model.errors import InputError, quoted
from model.records import MAX_POPULATION, Count, Fraction, Frozen, checked

MAX_AREAS = 5000
MAX_NAME = 80
SMALL = 10  # the largest count that is kept only as a range
Counted = Literal["admissions", "visits", "deaths"]
Sentence = Annotated[str, Field(max_length=600)]


class Area(Frozen):
    code: str = Field(min_length=1, max_length=MAX_NAME)
    name: str = Field(default="", max_length=MAX_NAME)
    people: int = Field(gt=SMALL, le=MAX_POPULATION)
    share_under_18: Fraction | None = None
    share_65_plus: Fraction | None = None
    share_poor: Fraction | None = None  # under the poverty line
    share_near_poor: Fraction | None = None  # under 150% of it
    vulnerability: Fraction | None = None  # a rank on CDC's Social Vulnerability Index
    coverage: Fraction | None = None
    count: tuple[Count, Count] | None = None  # the least and the most that it can have been

    @field_validator("count", mode="before")
    @classmethod
    def _as_range(cls, count: Any) -> Any:
        return (count, count) if isinstance(count, int) else count

    @field_validator("count")
    @classmethod
    def _hide_small(cls, count: tuple[int, int] | None) -> tuple[int, int] | None:
        if count is None:
            return None
        least, most = count
        if least > most:
            raise ValueError("The least is more than the most")
        if least == 1:
            return 1, max(most, SMALL)
        # The width is kept, but not where it began: that may be the one count that was published.
        return (1, most - least + SMALL) if 1 < least <= SMALL else count

    @property
    def label(self) -> str:
        if self.name in ("", self.code):
            return self.code
        # People know a ZIP code, and several may share a name. Nobody knows a tract's 11 digits.
        return self.name if len(self.code) > 8 else f"{self.code} {self.name}"


class Areas(Frozen):
    format: Literal[1] = 1
    rows: tuple[Area, ...] = Field(min_length=2, max_length=MAX_AREAS)
    counted: Counted = "admissions"
    period: Sentence = ""  # of the counts, where their file says
    people_assumed: bool = False  # no file gave people, so each area has the same number
    invented: bool = False
    sources: tuple[Sentence, ...] = Field(default=(), max_length=20)

    @classmethod
    def read(cls, document: Any) -> Self:
        """Raises InputError, naming each bad field."""
        return checked(cls, document, "areas")

    @model_validator(mode="after")
    def _check_codes(self) -> Self:
        [(code, times)] = Counter(area.code for area in self.rows).most_common(1)
        if times > 1:
            raise InputError({"areas": f"{quoted(code)} is given twice. Keep one row for each."})
        return self

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True) | {"format": self.format}

    def has(self, field: str) -> bool:
        """Whether any area has this figure."""
        return field in self._known

    @cached_property
    def _known(self) -> set[str]:
        return {field for area in self.rows for field, value in area if value is not None}

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)


def without_counts(document: Any, *, keep_counts: bool = False) -> dict[str, Any]:
    """The areas for another disease or season. Coverage holds for neither, so it always goes."""
    gone = {"coverage"} if keep_counts else {"coverage", "count"}
    kept = Areas.read(document).to_dict()
    kept["rows"] = [{key: x for key, x in row.items() if key not in gone} for row in kept["rows"]]
    return {key: x for key, x in kept.items() if keep_counts or key not in ("counted", "period")}
