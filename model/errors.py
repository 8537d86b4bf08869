"""The one error that bad input raises."""

import difflib
from collections.abc import Iterable, Mapping


class InputError(ValueError):
    """Input that cannot be used. `problems` maps each field or cell to what is wrong with it."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(dict(problems))
        self.problems = dict(problems)

    def __str__(self) -> str:
        return "\n".join(f"{field}: {message}" for field, message in self.problems.items())

    def within(self, place: str) -> "InputError":
        """The same problems, located in a file, row or plan."""
        return InputError({f"{place}, {field}": text for field, text in self.problems.items()})


def quoted(value: object) -> str:
    """A user's value, short enough to repeat in a message."""
    text = str(value)
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"


def nearest(word: object, choices: Iterable[str]) -> str:
    """The choice that looks most like `word`."""
    choices = list(choices)
    word = str(word).lower()[:100]
    begun = [choice for choice in choices if word and choice.startswith(word)]
    return difflib.get_close_matches(word, begun or choices, n=1, cutoff=0)[0]
