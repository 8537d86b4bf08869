"""Timing and printing shared by the benchmarks."""

import statistics
import time
from collections.abc import Callable


def seconds(
    *tasks: Callable[[], object], repeats: int = 5, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """The median time of each task. They take turns, so that other load falls on all alike."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats):
        for task, found in zip(tasks, times, strict=True):
            start = clock()
            task()
            found.append(clock() - start)
    return [statistics.median(found) for found in times]


def report(name: str, figure: str, detail: str = "", met: bool | None = None) -> None:
    verdict = {True: "met", False: "MISSED", None: ""}[met]
    print(f"{name:<58}{figure:>10}  {verdict:<7}{detail}", flush=True)
