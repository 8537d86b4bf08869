"""Compile a kernel once and keep it on disk."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A full disk or a damaged entry costs a compilation, where numba's own cache would raise.

    Entries are keyed by processor too, so code compiled on another kind is never loaded.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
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
        compiled = njit(**settings)(function)
        with suppress(RuntimeError):  # No folder is writable: compile at every start instead.
            compiled._cache = _ForgivingCache(function)
        return compiled

    return decorate
