"""The checked types that a region's parts are made of."""

from datetime import date
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from model.errors import InputError

MAX_POPULATION = 50_000_000
OLDEST = 100

Count = Annotated[int, Field(ge=0, le=MAX_POPULATION)]
Doses = Annotated[int, Field(ge=0, le=10**13)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=0.005, le=5)]
Relative = Annotated[float, Field(ge=0, le=5)]
Matrix = tuple[tuple[Annotated[float, Field(ge=0, le=100)], ...], ...]
Table = tuple[Annotated[tuple[Count, ...], Field(min_length=8, max_length=8)], ...]
Date = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 1, 1))]


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


Record = TypeVar("Record", bound=BaseModel)


def checked(kind: type[Record], document: Any, name: str) -> Record:
    """Read a document. Raises InputError, naming each bad field, or `name` for the whole."""
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        problems: dict[str, str] = {}
        for each in error.errors()[:10]:
            cause = each.get("ctx", {}).get("error")
            where = ".".join(map(str, each["loc"])) or name
            problems |= getattr(cause, "problems", {where: _message(each)})
        raise InputError(problems) from None


def _message(error: Any) -> str:
    if error["type"] == "missing":
        return "This part is missing."
    if error["type"] == "less_than_equal" and error["ctx"]["le"] == 1:
        return "This is over 100%. Give a share from 0 to 1, such as 0.45 for 45%."
    return str(error["msg"]).removeprefix("Value error, ") + "."
