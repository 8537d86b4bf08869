"""Show a slow report a stage at a time: the first answer now, and comparisons in later requests."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from model.errors import InputError
from model.rollout.running import Runner
from vaxdash.reporting.report import Report, Stages, whole
from vaxdash.services.pacing import NotNowError, Pacer
from vaxdash.services.service import Service
from vaxdash.services.turns import Visit


@dataclass
class Staging:
    """One request's share of a report. It records what is left for the next request."""

    stage: int | None = None  # counted from 1; None asks for the whole report
    visit: Visit | None = None
    next: int | None = None
    failure: str = ""  # why the rest will never come

    def report(
        self, service: Service, stages_of: Callable[[Runner], Stages], *, is_light: bool = False
    ) -> Report:
        """The stage asked for, or a later one if that needs no plan to be run.

        `is_light`: the later stages cost about as much as the first.
        """
        if self.stage is None:
            return whole(stages_of(service.run))
        pacer = Pacer(service.turns, self.visit if self.stage > 1 else None, is_light)
        with pacer.request():
            return self._reach(self.stage, stages_of(partial(service.run, pace=pacer)), pacer)

    def _reach(self, stage: int, stages: Stages, pacer: Pacer) -> Report:
        report, reached = next(stages), 1
        try:
            # After a miss the rest is seldom cached, and looking takes time.
            while report.pending and (reached < stage or not pacer.missed):
                pacer.cached_only = reached >= stage
                report, reached = next(stages), reached + 1
        except NotNowError:
            if not pacer.cached_only:
                raise
        except InputError as error:
            self.failure = " ".join(error.problems.values())
        self.next = reached + 1 if report.pending and not self.failure else None
        return report
