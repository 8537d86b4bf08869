"""How many people take a flow: a random whole number for the kernel, or its mean for the twin.

The type of the people decides, when the kernel is compiled. The twin's random numbers are never
used, so the compiler leaves them out.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import overload

from model.sampling import binomial, overlap
from model.simd import floats, ints, maximum, minimum, to_floats

People = Any  # a vector of whole numbers, or of expected ones


def _either(by_chance: Callable[..., Any], expected: Callable[..., Any]) -> Any:
    def chosen(*_: Any) -> Any:
        raise NotImplementedError("only for compiled code")

    def choose(people: Any, *_: Any) -> Callable[..., Any]:
        return by_chance if people.dtype == types.int32 else expected

    options = {"forceinline": True, "_nrt": False, "error_model": "numpy"}
    overload(chosen, jit_options=options, strict=False)(choose)
    return chosen


# Of some people, those who take a flow that has this chance.
leaving = _either(
    lambda people, chance, u: binomial(people, chance, u),
    lambda people, chance, u: people * minimum(chance, 1.0),
)
# Of some people among `total`, those who are picked when `places` are filled at random.
picked = _either(
    lambda people, total, places, u: overlap(total, people, places, u),
    lambda people, total, places, u: (
        people * minimum(maximum(places, 0.0) / maximum(total, 1e-6), 1.0)
    ),
)
as_floats = _either(lambda people: to_floats(people), lambda people: people)
# A number in every lane, of the type that an array of people holds.
like = _either(lambda people, count: ints(count), lambda people, count: floats(count))
