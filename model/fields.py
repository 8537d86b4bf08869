"""Declare an input once. Its check, error message, control and reference entry all follow."""

import json
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from numbers import Real
from typing import Any

from pydantic import BaseModel

from model.errors import InputError, nearest, quoted


@dataclass(frozen=True)
class Spec:
    label: str
    help: str
    _: KW_ONLY
    optional: bool = False  # may be empty, meaning "not set"

    @property
    def allowed(self) -> str:
        raise NotImplementedError

    def convert(self, value: Any) -> Any:
        raise NotImplementedError

    def read(self, value: Any) -> Any:
        """Check a value, or its spelling as text. Raises ValueError, saying what to do."""
        if isinstance(value, str):
            value = value.strip()
        if value is None or (isinstance(value, str) and value in ("", "null")):
            if self.optional:
                return None
            raise ValueError(f"This is empty. Give {self.allowed}.")
        if isinstance(value, str) and value[0] in "[{":
            try:
                value = json.loads(value)
            except (ValueError, RecursionError):
                raise ValueError(
                    f"{quoted(value)} is not valid JSON. Give {self.allowed}."
                ) from None
        return self.convert(value)

    def refusal(self, value: Any) -> ValueError:
        return ValueError(f"{quoted(value)} cannot be used. Give {self.allowed}.")


@dataclass(frozen=True)
class Number(Spec):
    lo: float
    hi: float
    _: KW_ONLY
    unit: str = ""
    whole: bool = False

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.lo:,.12g} to {self.hi:,.12g}"

    def convert(self, value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, Real | str):
            raise self.refusal(value)
        # Only unmistakable thousands separators: "1,200" could also be a decimal comma.
        grouped = self.whole and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", str(value))
        try:
            number = float(str(value).replace(",", "") if grouped else value)
        except (ValueError, OverflowError):
            raise self.refusal(value) from None
        if not self.lo <= number <= self.hi or (self.whole and number != math.floor(number)):
            raise self.refusal(value)
        return int(number) if self.whole else number + 0.0  # + 0.0 turns -0.0 into 0.0


@dataclass(frozen=True)
class Share(Number):
    """A fraction in files and links, a percentage on the page."""

    lo: float = 0
    hi: float = 1

    def refusal(self, value: Any) -> ValueError:
        text = str(value).rstrip("% ")
        if re.fullmatch(r"\d{1,3}(\.\d+)?", text) and 1 < float(text) <= 100 * self.hi:
            hint = f"For {text}%, write {float(text) / 100:.10g}."
            return ValueError(f"{super().refusal(value)} {hint}")
        return super().refusal(value)


@dataclass(frozen=True)
class Day(Spec):
    @property
    def allowed(self) -> str:
        return "a date written as 2021-01-15"

    def convert(self, value: Any) -> date:
        if isinstance(value, date):
            return value.date() if isinstance(value, datetime) else value
        try:
            return date.fromisoformat(value)
        except (TypeError, ValueError):
            raise self.refusal(value) from None


@dataclass(frozen=True)
class Choice(Spec):
    options: Mapping[str, str]  # key -> label

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def convert(self, value: Any) -> Any:
        if not isinstance(value, str) or value not in self.options:
            raise self.refusal(value)
        return value


@dataclass(frozen=True)
class Switch(Spec):
    @property
    def allowed(self) -> str:
        return "true or false"

    def convert(self, value: Any) -> bool:
        if str(value).lower() not in ("true", "false"):
            raise self.refusal(value)
        return str(value).lower() == "true"


@dataclass(frozen=True)
class Structured(Spec):
    """A value with a reader of its own."""

    form: str
    reader: Callable[[Any], Any]

    @property
    def allowed(self) -> str:
        return self.form

    def convert(self, value: Any) -> Any:
        try:
            return self.reader(value)
        except (TypeError, AttributeError, KeyError):  # not even the right shape
            raise self.refusal(value) from None


def specs_of(document: type[BaseModel]) -> dict[str, Spec]:
    return {
        key: spec
        for key, field in document.model_fields.items()
        for spec in field.metadata
        if isinstance(spec, Spec)
    }


def read_fields(specs: Mapping[str, Spec], given: Mapping[str, Any]) -> dict[str, Any]:
    """Check every given value, and report all the problems at once."""
    values, problems = {}, {}
    for key, value in given.items():
        if key not in specs:
            problems[str(key)[:60]] = f"This key is unknown. Did you mean {nearest(key, specs)}?"
            continue
        try:
            values[key] = specs[key].read(value)
        except ValueError as error:
            problems[key] = str(error)
    if problems:
        raise InputError(problems)
    return values


def as_text(value: Any) -> str:
    """A JSON value as it is written in a link, a cell or `--set`; `Spec.read` reverses this."""
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
