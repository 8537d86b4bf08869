"""Bundled regions, parameters and published figures. Each file names its sources."""

import csv
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


def read_text(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


@cache
def read_toml(name: str) -> dict[str, Any]:
    """The file's contents, shared between callers: do not change them."""
    return tomllib.loads(read_text(name))


def read_csv(name: str) -> list[dict[str, str]]:
    lines = read_text(name).splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
