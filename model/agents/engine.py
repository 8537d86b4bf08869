"""Run a study's replicates on threads."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait

from model.agents.findings import Findings
from model.agents.replicate import Replicate, run_replicate
from model.agents.study import MOST_AGENTS, Study

MOST_AGENTS_AT_ONCE = 2 * MOST_AGENTS  # which keeps a process under 1 GB
_REPORT_SECONDS = 0.2


def run_study(
    study: Study, threads: int = 1, progress: Callable[[float], None] = lambda share: None
) -> Findings:
    """`progress` is called on this thread. If it raises, the work stops."""
    shares, stopped = [0.0] * study.replicates, threading.Event()

    def run(index: int) -> Replicate:
        def note(share: float) -> None:
            if stopped.is_set():
                raise CancelledError
            shares[index] = share

        found = run_replicate(study, index, note)
        note(1)
        return found

    with ThreadPoolExecutor(min(threads, MOST_AGENTS_AT_ONCE // study.agents)) as pool:
        tasks = [pool.submit(run, index) for index in range(study.replicates)]
        try:
            while True:
                done, waiting = wait(tasks, _REPORT_SECONDS, FIRST_EXCEPTION)
                for task in done:
                    task.result()
                progress(sum(shares) / len(shares))
                if not waiting:
                    return Findings.of(study, [task.result() for task in tasks])
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)
