"""When a batch of plans may use the processors: in its turn, behind first answers, or not at all.

The engine looks in its memo before each piece of work, so that is the moment to wait or to stop.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from model.rollout.running import Arrays, Memo
from vaxdash.services.turns import LATER, LIGHT, Turns, Visit

LONGEST_PAUSE_SECONDS = 0.5  # before each plan, so that comparisons come however busy the server


class NotNowError(Exception):
    """This work is not wanted now. Whatever it finished is cached."""


@dataclass
class Pacer:
    """Paces the batches of one request."""

    turns: Turns
    # With this, the work gives way to first answers, and stops once its visitor has moved on.
    following: Visit | None = None
    is_light: bool = False  # Then it never pauses: in a crowd, it would never catch up.
    cached_only: bool = False  # to stop, rather than run any plan
    missed: bool = False  # whether anything was not cached

    @contextmanager
    def request(self) -> Iterator[None]:
        """Comparisons take one turn for all their work. Other batches take one each, if needed."""
        with ExitStack() as held:
            if self.following:
                queue = LIGHT if self.is_light else LATER
                held.enter_context(self.turns.take(str(self.following), queue))
            self.give_way()
            yield

    @contextmanager
    def batch(self, memo: Memo, key: str) -> Iterator[Memo]:
        """The memo to run one batch with."""
        with ExitStack() as held:
            yield _Gate(self, memo, key, held, has_turn=self.following is not None)

    def give_way(self) -> None:
        if not self.following:
            return
        if not self.is_light and not self.turns.has_moved_on(self.following):
            self.turns.let_first_answers_by(LONGEST_PAUSE_SECONDS)
        if self.turns.has_moved_on(self.following):
            raise NotNowError


@dataclass
class _Gate:
    pacer: Pacer
    memo: Memo
    key: str
    held: ExitStack
    has_turn: bool

    def get(self, key: str) -> Arrays | None:
        self.pacer.give_way()
        if (kept := self.memo.get(key)) is not None:
            return kept
        if self.pacer.cached_only:
            raise NotNowError
        self.pacer.missed = True
        if self.has_turn:
            return None
        self.held.enter_context(self.pacer.turns.take(self.key))
        self.has_turn = True
        return self.memo.get(key)  # Somebody may have computed it while we waited.

    def put(self, key: str, arrays: Arrays) -> None:
        self.memo.put(key, arrays)
