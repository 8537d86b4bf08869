"""Start a real server for a test or a benchmark."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Server(NamedTuple):
    url: str
    process: subprocess.Popen
    log: Path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return found


@contextmanager
def serving(command=None, cwd=ROOT, **environment):
    """`command` may hold {port}. The default is `vaxdash serve`."""
    port = free_port()
    command = command or [sys.executable, "-m", "vaxdash", "serve", "--port", "{port}"]
    url = f"http://127.0.0.1:{port}/"
    with tempfile.NamedTemporaryFile() as output:
        log = Path(output.name)
        process = subprocess.Popen(
            [str(part).format(port=port) for part in command],
            cwd=cwd,
            env=os.environ | {name: str(value) for name, value in environment.items()},
            stdout=output,
            stderr=subprocess.STDOUT,
        )

        def healthy():
            assert process.poll() is None, log.read_text()
            try:
                return LOCAL.open(f"{url}health", timeout=5).status == 200
            except OSError:
                return False

        try:
            wait_until(healthy, "the server")
            yield Server(url, process, log)
        finally:
            process.terminate()
            process.wait(30)
