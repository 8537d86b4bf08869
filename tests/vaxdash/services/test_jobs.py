import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from model.rollout.engines.simulation import Simulation
from model.rollout.inputs.scenario import Scenario
from tests.servers import wait_until
from vaxdash.services.jobs import MAX_JOBS, BusyError, Jobs
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings
from vaxdash.services.turns import QUEUE_PLACES, Turns


def until_cancelled(progress):
    while True:
        progress(0.5)
        threading.Event().wait(0.01)


def ended(jobs, key):
    return wait_until(lambda: (job := jobs.status(key)).state != "running" and job, "the job")


def test_another_worker_sees_and_cancels_a_job_and_a_full_queue_is_busy(tmp_path):
    ours, theirs = Jobs(tmp_path), Jobs(tmp_path)
    for key in map(str, range(MAX_JOBS)):
        ours.start(key, until_cancelled)
    theirs.start("0", lambda progress: "started twice")
    with pytest.raises(BusyError):
        ours.start("one more", until_cancelled)
    for key in map(str, reversed(range(MAX_JOBS))):
        theirs.cancel(key)
        assert ended(theirs, key).state == "cancelled"
    ours.start("0", lambda progress: {"answer": 1})
    assert ended(theirs, "0").result == {"answer": 1}


@pytest.mark.slow
def test_a_job_whose_worker_dies_says_so_and_can_start_again(tmp_path):
    code = (
        "import os, sys, time, pathlib, vaxdash.services.jobs as jobs; jobs.SILENT_SECONDS = 1;"
        "jobs.Jobs(pathlib.Path(sys.argv[1])).start('x', lambda _: os.kill(os.getpid(), 9));"
        "time.sleep(60)"
    )
    assert subprocess.run([sys.executable, "-c", code, tmp_path]).returncode == -9
    jobs = Jobs(tmp_path)
    assert "The server stopped" in ended(jobs, "x").message
    jobs.start("x", lambda progress: 2)
    assert ended(jobs, "x").result == 2


def test_identical_requests_in_flight_are_computed_once(tmp_path, monkeypatch):
    plans, original = [], Simulation.plan
    monkeypatch.setattr(Simulation, "plan", lambda *given: plans.append(1) or original(*given))
    workers = [Service(Settings(cache_dir=tmp_path), shared=True) for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        answers = set(pool.map(lambda each: each.run([Scenario()])[0].averted(), workers))
    assert (len(answers), len(plans)) == (1, 1)


def test_too_many_waiting_requests_are_refused_at_once(tmp_path):
    turns = Turns(tmp_path, at_once=1)

    def wait_a_turn(key):
        with turns.take(key):
            return "served"

    with ThreadPoolExecutor(QUEUE_PLACES) as pool, turns.take("first"):
        waiting = [pool.submit(wait_a_turn, str(n)) for n in range(QUEUE_PLACES)]
        refused = wait_until(lambda: [each for each in waiting if each.done()], "a refusal")
    assert [type(each.exception()) for each in refused] == [BusyError]
    assert sum(each.exception() is None for each in waiting) == QUEUE_PLACES - 1


def test_requests_are_served_in_order_whichever_worker_has_them(tmp_path):
    workers, served = [Turns(tmp_path, at_once=1) for _ in range(2)], []

    def wait_a_turn(number):
        with workers[number > 1].take(str(number)):
            served.append(number)

    with ThreadPoolExecutor(6) as pool, workers[0].take("first"):
        for number in range(6):
            pool.submit(wait_a_turn, number)
            wait_until((tmp_path / f"first-ticket-{number + 2}").exists, "a place in the queue")
        assert served == []
        assert workers[1].in_use()
    assert served == list(range(6))
    assert not workers[1].in_use()


def test_a_job_offers_to_pause_for_longer_than_it_has_worked(tmp_path):
    pauses = []

    def work(progress):
        progress(0)
        threading.Event().wait(0.05)
        progress(1)

    jobs = Jobs(tmp_path, pauses.append)
    jobs.start("key", work)
    assert ended(jobs, "key").state == "done"
    assert pauses[0] == 0
    assert pauses[1] > 0.4
