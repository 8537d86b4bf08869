"""Keep doses and people whole."""

import numpy as np
from numpy.typing import NDArray

from model.compiling import kernel

Counts = NDArray[np.int64]


@kernel()
def share_out(doses: int, waiting: Counts, day: int, given: NDArray[np.int32]) -> int:
    """Add to `given` in proportion to `waiting`, and return the doses used."""
    total = waiting.sum()
    doses = min(doses, total)
    if doses > 0:
        # The rounding offset moves each day by the golden ratio, so no group is favoured.
        running = int((day * 0.6180339887498949) % 1 * total)
        for group in range(len(waiting)):
            running += doses * waiting[group]
            given[group] += running // total
            running %= total
    return max(doses, 0)


@kernel()
def whole(expected: float, carried: NDArray[np.float64], at: int) -> int:
    """Round a flow down and carry the fraction to tomorrow, so that small groups move too."""
    carried[at] += expected
    people = int(carried[at])
    carried[at] -= people
    return people
