"""One GET, within limits of time, size and tries. This is the only code that calls another host."""

import os
import re
import ssl
import threading
import time
from concurrent.futures import Future
from functools import lru_cache
from typing import Any, NamedTuple

import certifi
import httpx

from vaxdash.importers.feeds.proxies import Route, route_to


class Limits(NamedTuple):
    connect_seconds: float = 4  # name lookup included
    silent_seconds: float = 20  # CDC can take 16 over a query
    whole_seconds: float = 60
    pauses: tuple[float, ...] = (0.5, 2)  # before each further try
    longest_pause: float = 5  # whatever Retry-After asks for
    megabytes: int = 32  # Texas, the largest, has about 8


LIMITS = Limits()
# OpenSSL's words for an authority that it does not know, which is all that SSL_CERT_FILE can mend.
_UNKNOWN_AUTHORITY = re.compile(r"unable to get|self.signed|unable to verify the first")


class Fault(Exception):
    """What went wrong, as the rest of a sentence that starts with the service's name."""

    def __init__(self, what: str, *, tries: int = 1, status: int = 0, wait: float = 0) -> None:
        super().__init__(what)
        self.tries, self.status, self.wait = tries, status, wait


def get(address: str) -> bytes:
    """The reply's body. Raises Fault. A redirect is never followed."""
    for tried, pause in enumerate(LIMITS.pauses, 1):
        try:
            return _in_time(address)
        except Fault as fault:
            if tried >= fault.tries:
                raise
            time.sleep(min(max(pause, fault.wait), LIMITS.longest_pause))
    return _in_time(address)


def _in_time(address: str) -> bytes:
    """On a thread of its own, since httpx's timeouts cover neither a name lookup nor a trickle."""
    reply: Future[bytes] = Future()
    route = route_to(address)
    connected, abandoned = threading.Event(), threading.Event()

    def work() -> None:
        try:
            reply.set_result(_download(address, route, connected, abandoned))
        except Exception as error:
            reply.set_exception(error)
        finally:
            connected.set()

    threading.Thread(target=work, daemon=True).start()
    try:
        if not connected.wait(LIMITS.connect_seconds + 1):
            raise _unreachable(route)
        return reply.result(LIMITS.whole_seconds)
    except TimeoutError:
        raise Fault("took too long to answer") from None
    finally:
        abandoned.set()


@lru_cache(maxsize=1)
def _trusted(*settings: str | None) -> ssl.SSLContext:
    """The system's authorities, or those of SSL_CERT_FILE and SSL_CERT_DIR, and the public ones."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    # Python 3.13 turned this on. It refuses many authorities that inspecting proxies make, for
    # lacking an optional field. The chain, the dates and the host's name are still checked.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def _unreachable(route: Route) -> Fault:
    if route.proxy:
        return Fault(f"cannot be reached through the proxy in {route.setting}")
    advice = f" ({route.setting} names a SOCKS proxy, which is not used: set HTTPS_PROXY)"
    return Fault(f"cannot be reached from this server{advice * route.passed_over}")


def _untrusted(error: str) -> Fault:
    reason = re.sub(r".*certificate verify failed: | \(_ssl.*", "", error).rstrip(".")
    if _UNKNOWN_AUTHORITY.search(reason):
        advice = "name your own authority's file in SSL_CERT_FILE"
        return Fault(f"showed a certificate that is not trusted here ({advice})")
    advice = "check this server's clock, and tell whoever runs any proxy that inspects its traffic"
    return Fault(f"showed a certificate that is not valid ({reason}: {advice})")


def _client(route: Route) -> httpx.Client:
    try:
        trusted = _trusted(os.getenv("SSL_CERT_FILE"), os.getenv("SSL_CERT_DIR"))
        secure = route.proxy is not None and route.proxy.lower().startswith("https:")
        proxy = route.proxy and httpx.Proxy(route.proxy, ssl_context=trusted if secure else None)
        return httpx.Client(
            verify=trusted,
            proxy=proxy or None,
            trust_env=False,
            timeout=httpx.Timeout(LIMITS.silent_seconds, connect=LIMITS.connect_seconds),
            headers={"User-Agent": "vaxdash"},
        )
    except (ValueError, ImportError, httpx.InvalidURL):
        advice = "give an address that starts with http:// or https://"
        raise Fault(f"cannot be reached through the proxy in {route.setting} ({advice})") from None


def _download(
    address: str, route: Route, connected: threading.Event, abandoned: threading.Event
) -> bytes:
    def trace(event: str, _: Any) -> None:
        if event.endswith("connect_tcp.complete"):
            connected.set()

    client = _client(route)
    try:
        with client, client.stream("GET", address, extensions={"trace": trace}) as response:
            _check_status(response)
            body = bytearray()
            for chunk in response.iter_bytes():
                body += chunk
                if len(body) > LIMITS.megabytes * 2**20:
                    raise Fault(f"sent more than {LIMITS.megabytes} MB")
                if abandoned.is_set():
                    break
            return bytes(body)
    except httpx.ProxyError:
        raise Fault("cannot be reached, as the proxy refused") from None
    except (httpx.ConnectError, httpx.ConnectTimeout, httpx.InvalidURL) as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            raise _untrusted(str(error)) from None
        raise _unreachable(route) from None
    except httpx.TimeoutException:
        raise Fault("took too long to answer", tries=2) from None
    except httpx.HTTPError:
        raise Fault("sent a reply that was cut off", tries=3) from None


def _check_status(response: httpx.Response) -> None:
    status, wait = response.status_code, response.headers.get("Retry-After", "")
    if status == 200:
        return
    if status in (202, 429) or status >= 500:
        what = "is failing" if status >= 500 else "is too busy to answer"
        seconds = int(wait[:6]) if wait.isdecimal() else 0
        raise Fault(f"{what} (HTTP {status})", tries=3, status=status, wait=seconds)
    what = {
        400: "refused the query, so a column may have been renamed",
        404: "no longer has these data at this address",
    }.get(status, "redirected to another address" if status < 400 else "refused the request")
    raise Fault(f"{what} (HTTP {status})", status=status)
