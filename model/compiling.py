"""Compile a kernel once and keep it on disk."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit


def source_digest() -> str:
    """A hash of all the model's code and data."""
    root = Path(__file__).parent
    files = sorted(path for end in ("py", "toml") for path in root.rglob(f"*.{end}"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]


def kernel(*depends_on: str, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Like `njit`, but cached on disk when that is possible, and free of the GIL.

    numba notices only changes to a function's own file. `depends_on` lists the other files, from
    the `model` folder, whose code or constants are compiled in; their hash names the cache entry.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        sources = b"".join((Path(__file__).parent / name).read_bytes() for name in depends_on)
        function.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:8]
        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return njit(cache=True, **settings)(function)
        except RuntimeError:  # No folder is writable: compile at every start instead.
            return njit(**settings)(function)

    return decorate
