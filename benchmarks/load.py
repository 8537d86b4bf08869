"""Thirty people and a fit, on loopback. Each moves a slider every 2 to 8 seconds.

They look at the influenza example, or at the region that REGION names in the environment.
"""

import http.client
import json
import os
import random
import re
import statistics
import tempfile
import threading
import time
import urllib.request
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import psutil

from benchmarks.measure import report
from model.places import example_ids
from tests.servers import LOCAL, Server, serving

PEOPLE = 30
REGION = os.environ.get("REGION") or next(x for x in example_ids() if "influenza" in x)
PAUSE_SECONDS = (2, 8)
LOAD_SECONDS = 60
MOVES_ALONE = 40
RETRY_SECONDS = 1  # as in assets/controller.js


def post(url: str, body: Any) -> str:
    headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
    request = urllib.request.Request(url, json.dumps(body).encode(), headers)
    with LOCAL.open(request, timeout=60) as response:
        data, packed = response.read(), response.headers["Content-Encoding"]
        return (zlib.decompress(data, wbits=31) if packed else data).decode()


@dataclass
class Person:
    """Asks as the browser does: a first answer, and then its comparisons until the next move."""

    server: Server
    visitor: int
    number: int = 0
    have: list[str] = field(default_factory=list)
    first: list[float] = field(default_factory=list)  # seconds
    whole: list[float] = field(default_factory=list)  # for moves whose comparisons came in time
    errors: int = 0

    def ask(self, number: int, **request: Any) -> dict[str, Any]:
        usual = {"number": number, "visitor": self.visitor, "page": "", "have": self.have}
        try:
            text = post(f"{self.server.url}_page", usual | request)
        except (OSError, http.client.HTTPException):
            self.errors += 1
            return {}
        self.have = re.findall(r'"(?:digest|same)":"(\w+)"', text) or self.have
        return json.loads(text)

    def move(self, chance: random.Random) -> threading.Thread:
        """To a scenario that is not cached. Gives the thread that fetches the comparisons."""
        self.number += 1
        started, edit = time.perf_counter(), {"uptake": {"slider": chance.uniform(30, 70)}}
        reply = self.ask(self.number, query=f"region={REGION}", stage=1, steps=[{"edits": edit}])
        if reply:
            self.first.append(time.perf_counter() - started)
            self.errors += "tree" not in reply or bool(reply["errors"] or reply["messages"])
            self.whole += self.first[-1:] * (not reply.get("next"))  # It came in one stage.
        following = threading.Thread(target=self._follow, args=(self.number, reply, started))
        following.start()
        return following

    def _follow(self, number: int, reply: dict[str, Any], started: float) -> None:
        while reply.get("next") and number == self.number:
            later = self.ask(number, query=reply["query"], stage=reply["next"])
            if "tree" not in later:
                time.sleep(RETRY_SECONDS)
            elif not (reply := later)["next"] and number == self.number:
                self.whole.append(time.perf_counter() - started)


def _keep_fitting(server: Server, stop: threading.Event) -> int:
    """One fit after another, each of a slightly different region. Returns how many finished."""

    def page(query: str, *steps: Any) -> str:
        request = {"number": 1, "page": "city", "query": query, "steps": steps, "stage": 1}
        return post(f"{server.url}_page", request)

    finished = 0
    while not stop.is_set():
        reply = page(
            "",
            {"action": "new", "argument": "austin-2020"},
            {"edits": {"name": {"text": f"Copy {time.time_ns()}"}}},
            {"action": "step", "argument": "fit"},
            {"action": "fit"},
        )
        if "data-poll" not in reply:
            raise RuntimeError("The fit did not start.")
        while "data-poll" in reply and not stop.wait(0.4):
            reply = page(json.loads(reply)["query"])
        finished += "data-poll" not in reply
    return finished


def _p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def _alone(server: Server) -> float:
    person, chance = Person(server, 1), random.Random(0)
    for _ in range(MOVES_ALONE + 5):
        person.move(chance).join()
    return _p95(person.first[5:])


def _crowd(server: Server, alone: float) -> None:
    stop, people = threading.Event(), [Person(server, 2 + at) for at in range(PEOPLE)]

    def work(person: Person) -> None:
        chance = random.Random(person.visitor)
        while not stop.wait(chance.uniform(*PAUSE_SECONDS)):
            person.move(chance)
        person.number += 1  # The comparisons that are still to come count as dropped.

    with ThreadPoolExecutor(PEOPLE + 1) as pool:
        fits, working = pool.submit(_keep_fitting, server, stop), pool.map(work, people)
        time.sleep(LOAD_SECONDS)
        stop.set()
        list(working)
    first = [each for person in people for each in person.first]
    whole = [each for person in people for each in person.whole]
    errors, crowded = sum(person.errors for person in people), _p95(first)
    detail = f"in {len(first)} moves; {fits.result()} fits finished meanwhile"
    report(f"Errors, {PEOPLE} people and a fit", str(errors), detail, not errors)
    report(
        "First answers' 95th percentile, against one person's",
        f"{crowded / alone:.1f}x",
        f"{1000 * crowded:.0f} ms against {1000 * alone:.0f} ms; at most 3",
        crowded <= 3 * alone,
    )
    share = len(whole) / len(first)
    detail = f"after a median of {statistics.median(whole or [0]):.1f} s; at least 90%"
    report("Moves whose comparisons came before the next", f"{share:.0%}", detail, share >= 0.9)
    workers = psutil.Process(server.process.pid).children()
    largest = max(worker.memory_info().rss for worker in workers) / 2**20
    report("Largest worker, after the crowd", f"{largest:.0f} MB", "under 500", largest < 500)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(VAXDASH_CACHE_DIR=folder, VAXDASH_DATA_DIR=folder) as server,
    ):
        _crowd(server, _alone(server))
        for thread in set(threading.enumerate()) - {threading.current_thread()}:
            thread.join()
