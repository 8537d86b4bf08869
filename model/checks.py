"""A model's figures beside published ones."""

from typing import NamedTuple


class Check(NamedTuple):
    name: str
    published: str
    ours: str
    required: str
    passed: bool | None  # None: reported, with nothing required
