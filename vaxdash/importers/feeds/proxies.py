"""Which proxy serves an address.

httpx would read the settings itself, but it fails on any entry that it cannot use, even one that
has nothing to do with the address, and on macOS it asks the system in a way that can crash a fork.
"""

import json
import os
import subprocess
import sys
import urllib.request
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from ipaddress import ip_address, ip_network
from typing import NamedTuple
from urllib.parse import urlsplit

_ASK_THE_SYSTEM = "import json, urllib.request as r; print(json.dumps(r.getproxies()))"


class Route(NamedTuple):
    proxy: str | None = None  # None: straight to the host
    setting: str = ""  # the variable that named it, for messages, as its value may hold a password
    passed_over: bool = False  # that variable names a SOCKS proxy, which cannot be used


@cache
def _of_macos() -> dict[str, str]:
    """From a new process, since macOS forbids its system calls in a forked worker."""
    with suppress(OSError, ValueError, subprocess.SubprocessError):
        command = [sys.executable, "-I", "-c", _ASK_THE_SYSTEM]
        return dict(json.loads(subprocess.run(command, capture_output=True, timeout=4).stdout))
    return {}


def _settings() -> dict[str, str]:
    if sys.platform == "darwin":
        return urllib.request.getproxies_environment() or _of_macos()
    return urllib.request.getproxies()


def _covers(entry: str, host: str, port: int) -> bool:
    """Whether one entry of NO_PROXY names this host. One that makes no sense names none."""
    with suppress(ValueError):  # An address or a network, with or without IPv6's brackets.
        network = ip_network(entry.replace("[", "").replace("]", ""), strict=False)
        if "]:" not in entry:
            return ip_address(host) in network
    try:
        parts = urlsplit(entry if "://" in entry else f"//{entry}")
        name, same_port = (parts.hostname or "").lstrip("*").strip("."), parts.port in (None, port)
    except ValueError:
        return False
    return entry == "*" or (bool(name) and same_port and f".{host}".endswith(f".{name}"))


def route_to(address: str) -> Route:
    settings, target = _settings(), urlsplit(address)
    host, port = target.hostname or "", target.port or (443 if target.scheme == "https" else 80)
    exempt = settings.get("no", "").replace(",", " ").split()
    kind = next((kind for kind in (target.scheme, "all") if settings.get(kind)), None)
    if kind is None or any(_covers(entry, host, port) for entry in exempt):
        return Route()
    proxy, variable = settings[kind].strip(), f"{kind}_proxy"
    named = [name for name in (variable, variable.upper()) if os.getenv(name)]
    setting = named[0] if named else "the system's settings"
    # ALL_PROXY is often set for other programs, and most that cannot speak SOCKS ignore it.
    if kind == "all" and proxy.lower().startswith("socks") and not find_spec("socksio"):
        return Route(None, setting, passed_over=True)
    return Route(proxy if "://" in proxy else f"http://{proxy}", setting)
