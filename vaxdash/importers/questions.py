"""What a reader asks when a file can be read in more than one way."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from model.errors import InputError, quoted

Answers = Mapping[str, Any]
CHOICES_IN_A_MESSAGE = 12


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
        return "--" + self.key.replace("_", "-")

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


def plain(text: str) -> str:
    """Text without the case, spacing and separators that differ between saves of one file."""
    return " ".join(text.casefold().replace("_", " ").split())


def answer_to(question: Question, answers: Answers) -> str | None:
    """The choice that was made, or None. An answer that is not a choice is asked again."""
    said = given(answers, question.key)
    if not said:
        return None
    if said[0] in question.choices:
        return said[0]
    for choice in question.choices:
        if plain(choice) == plain(said[0]):
            return choice
    text = f"{quoted(said[0])} is not one of the choices. {question.text}"
    raise Question(question.key, text, question.choices, question.many)


def ask(answers: Answers, key: str, text: str, choices: Iterable[str]) -> str:
    """The choice made under `key`. Raises the question until there is one."""
    question = Question(key, text, choices)
    answer = answer_to(question, answers)
    if answer is None:
        raise question
    return answer
