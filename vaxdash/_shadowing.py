"""Say which file is in the way when a user's own `model` hides ours.

Loading ours regardless would hand it to their `import model` too.
"""

from importlib.util import find_spec
from pathlib import Path

_found = find_spec("model")
if _found and _found.origin and not (Path(_found.origin).parent / "rollout/running.py").exists():
    raise ImportError(
        f"{_found.origin} hides the package “model”, which is part of vaxdash. "
        "Rename yours, or start Python in another folder."
    )
