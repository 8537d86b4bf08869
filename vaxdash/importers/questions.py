"""What a reader asks when a file can be read in more than one way."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from model.errors import InputError, quoted

Answers = Mapping[str, Any]
CHOICES_IN_A_MESSAGE = 12
# The page sets this answer. There a question costs one click, so it asks what a command assumes
# with a warning: a script that ran with an earlier release must still run.
ON_THE_PAGE = "on_the_page"
_PLAIN = str.maketrans({"_": " ", "’": "'", "–": "-", "—": "-", "−": "-", "\u2010": "-"})


class Question(InputError):
    """Read the file again with `answers[key]` set to one of `choices`, or several if `many`.

    With no choices the answer is typed.
    """

    def __init__(
        self, key: str, text: str, choices: Iterable[str] = (), many: bool = False
    ) -> None:
        self.key, self.text, self.choices, self.many = key, text, tuple(choices), many
        message = f"{text} Answer with {self.flag}"
        if many:
            message += " (repeat it to add up several)"
        if self.choices:
            message += f": {listed(self.choices, CHOICES_IN_A_MESSAGE)}"
        super().__init__({key: message + "."})

    @property
    def flag(self) -> str:
        """A key such as `rows:Race` is one of a family, answered as `--rows "Race=White"`."""
        family, _, subject = self.key.partition(":")
        return "--" + family.replace("_", "-") + (f' "{subject}=CHOICE"' if subject else "")

    def after(self, remark: str) -> "Question":
        """The same question, asked again with the reason."""
        return Question(self.key, f"{remark} {self.text}", self.choices, self.many)

    def __reduce__(self) -> tuple[Any, ...]:
        return Question, (self.key, self.text, self.choices, self.many)


def listed(names: Sequence[str], most: int = 6) -> str:
    shown = ", ".join(f"“{name[:100]}”" for name in names[:most])
    return shown + (f" and {len(names) - most:,} more" if len(names) > most else "")


def given(answers: Answers, key: str) -> list[str]:
    """The answers under `key` as text, whether none, one or several were given."""
    answer = answers.get(key)
    several = answer if isinstance(answer, list | tuple) else [answer]
    return [str(each).strip() for each in several if each is not None and str(each).strip()]


def asks(answers: Answers, key: str) -> bool:
    """Whether to settle a slight doubt by its question, and not by a warning."""
    return bool(given(answers, key) or answers.get(ON_THE_PAGE))


def is_answered(column: str, answers: Answers) -> bool:
    """Whether rows were chosen by this column."""
    return any(plain(key) == plain(f"rows:{column}") and given(answers, key) for key in answers)


def plain(text: str) -> str:
    """Text without the case, spacing and footnote marks that differ between saves of one file."""
    text = unicodedata.normalize("NFKC", text).casefold().translate(_PLAIN)
    return " ".join(text.split()).strip("*~†‡: ").removesuffix(".")


def chosen(question: Question, answers: Answers) -> list[str]:
    """The choices made. Raises the question if there are none, or if one is not a choice."""
    by_plain = {plain(choice): choice for choice in question.choices}
    exact = set(question.choices)
    found = []
    for said in given(answers, question.key):
        choice = said if said in exact else by_plain.get(plain(said))
        if choice is None:
            raise question.after(f"{quoted(said)} is not one of the choices.")
        found.append(choice)
    found = list(dict.fromkeys(found))
    if not found:
        raise question
    if len(found) > 1 and not question.many:
        raise question.after("Choose only one.")
    return found


def ask(answers: Answers, key: str, text: str, choices: Iterable[str]) -> str:
    """The choice made under `key`. Raises the question until there is one."""
    return chosen(Question(key, text, choices), answers)[0]
