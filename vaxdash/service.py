"""The model with its cache and threads. Pages, commands and the Python API all use it."""

import threading
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from model.rollout.engine import run_plans
from model.rollout.outcomes import Result
from model.rollout.scenario import Scenario
from vaxdash.cache import ResultCache
from vaxdash.jobs import Jobs
from vaxdash.settings import Settings, read_settings


class Service:
    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or read_settings()
        self.cache = ResultCache(self.settings.cache_dir / "results", self.settings.cache_mb)
        # One batch already uses every thread; a second at once would only double the memory.
        self._turn = threading.Lock()

    @cached_property
    def jobs(self) -> Jobs:
        return Jobs(self.settings.cache_dir / "jobs")

    def scenario(self, values: Mapping[str, Any]) -> Scenario:
        return Scenario(**values)

    def run(self, scenarios: Sequence[Scenario], *, count_from: date | None = None) -> list[Result]:
        with self._turn:
            return run_plans(
                scenarios, count_from=count_from, memo=self.cache, threads=self.settings.threads
            )

    def warm_up(self) -> None:
        """Compile the kernels, or load them from disk, so that no user waits for that."""
        run_plans([Scenario(runs=1)])
