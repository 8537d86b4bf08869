"""Proxies and certificates. Every host and proxy that is called is one of ours, on loopback."""

import ssl
import subprocess
import sys
import urllib.request
from shutil import which

import pytest

from tests.feeds import admissions, public_services
from tests.servers import free_port
from vaxdash.importers.feeds import client, proxies
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.importers.feeds.states import STATES
from vaxdash.services.service import Service


def fetch():
    return Feeds(Service(), keeps=False).admissions(STATES["35"], "influenza").value.counts


@pytest.fixture
def proxy(public, monkeypatch):
    """The mock reads a whole address as it does a path, so a second one stands in for a proxy."""
    with public_services() as second:
        monkeypatch.setenv("HTTP_PROXY", second.url)
        yield second


@pytest.mark.parametrize("exempt", ["fd00::/8", "[::1]", "localhost,::1, [fd00::]/8,[oops,:,*."])
def test_an_entry_of_no_proxy_about_something_else_changes_nothing(
    public, proxy, monkeypatch, exempt
):
    monkeypatch.setenv("NO_PROXY", exempt)
    assert fetch()
    assert (len(proxy.requests), public.requests) == (1, [])
    monkeypatch.setenv("NO_PROXY", f"{exempt},127.0.0.0/8")
    assert fetch()
    assert (len(proxy.requests), len(public.requests)) == (1, 1)


@pytest.mark.parametrize(
    ("entry", "address", "exempt"),
    [
        ("*", "https://localhost", True),
        ("localhost", "https://data.localhost", True),
        (".LOCALHOST", "https://data.localhost", True),
        ("*.localhost", "https://data.localhost", True),
        ("host", "https://localhost", False),
        ("localhost:443", "https://localhost", True),
        ("localhost:8443", "https://localhost", False),
        ("https://localhost", "https://localhost", True),
        ("[::1]", "https://[::1]", True),
        ("::/64", "https://[::1]", True),
        ("[::1]:8443", "https://[::1]:8443", True),
        ("[::1]:8443", "https://[::1]", False),
        ("fd00::/8", "https://[::1]", False),
        ("127.0.0.1:443", "https://127.0.0.1", True),
    ],
)
def test_which_hosts_an_entry_exempts(monkeypatch, entry, address, exempt):
    monkeypatch.setenv("HTTPS_PROXY", "127.0.0.1:3128")  # It is only read here, and never called.
    monkeypatch.setenv("NO_PROXY", entry)
    assert proxies.route_to(address).proxy == (None if exempt else "http://127.0.0.1:3128")


def test_a_socks_proxy_for_other_programs_is_passed_over_and_named_only_on_failure(
    public, proxy, monkeypatch
):
    monkeypatch.setattr(proxies, "find_spec", lambda _: None)
    monkeypatch.setenv("ALL_PROXY", f"socks5h://127.0.0.1:{free_port()}")
    assert fetch()
    monkeypatch.delenv("HTTP_PROXY")
    assert fetch()
    assert (len(proxy.requests), len(public.requests)) == (1, 1)
    monkeypatch.setenv("VAXDASH_CDC_URL", f"http://127.0.0.1:{free_port()}")
    with pytest.raises(FeedError, match="ALL_PROXY names a SOCKS proxy"):
        fetch()


@pytest.mark.parametrize(("scheme", "advice"), [("http", r"\.$"), ("ftp", " .give an address")])
def test_a_proxy_that_fails_is_named_without_its_password_and_never_gone_around(
    public, monkeypatch, scheme, advice
):
    monkeypatch.setenv("HTTP_PROXY", f"{scheme}://city:invented@127.0.0.1:{free_port()}")
    with pytest.raises(FeedError, match=f"through the proxy in HTTP_PROXY{advice}") as raised:
        fetch()
    assert ("invented" in raised.value.reason, public.requests) == (False, [])


def test_a_proxy_that_will_not_tunnel_is_said_to_refuse(public, monkeypatch):
    monkeypatch.setenv("VAXDASH_CDC_URL", f"https://127.0.0.1:{free_port()}")
    monkeypatch.setenv("HTTPS_PROXY", public.url)
    with pytest.raises(FeedError, match="the proxy refused"):
        fetch()


def test_on_macos_only_a_new_process_asks_the_system(public, monkeypatch, request):
    def unsafe():
        raise AssertionError("This process asked the system")

    proxies._of_macos.cache_clear()
    request.addfinalizer(proxies._of_macos.cache_clear)
    monkeypatch.setattr(urllib.request, "getproxies", unsafe)
    monkeypatch.setattr(proxies, "_ASK_THE_SYSTEM", f"""print('{{"http": "{public.url}"}}')""")
    monkeypatch.setattr(sys, "platform", "darwin")
    assert proxies.route_to(public.url) == (public.url, "the system's settings", False)


def inspecting(folder, name):
    """A server's context, signed by an authority that does not say what its key is for."""
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    (folder / "names").write_text(f"subjectAltName={name}")
    for command in (
        f"req -x509 {key} -keyout ca.key -out ca -subj /CN=city",
        f"req -new {key} -keyout key -out request -subj /CN=feed",
        "x509 -req -in request -CA ca -CAkey ca.key -set_serial 2 -extfile names -out signed",
    ):
        subprocess.run(["openssl", *command.split()], cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "signed", folder / "key")
    return context


@pytest.mark.skipif(not which("openssl"), reason="needs openssl to make a certificate")
def test_a_citys_own_authority_is_trusted_once_named_even_by_a_strict_python(
    public, monkeypatch, tmp_path
):
    def as_in_python_3_13(usual=ssl.create_default_context):
        context = usual()
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    client._trusted.cache_clear()
    monkeypatch.setattr(ssl, "create_default_context", as_in_python_3_13)
    with public_services(inspecting(tmp_path, "IP:127.0.0.1")) as secure:
        monkeypatch.setenv("VAXDASH_CDC_URL", secure.url)
        with pytest.raises(FeedError, match="SSL_CERT_FILE"):
            fetch()
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca"))
        with pytest.raises(OSError, match="key usage"):
            urllib.request.urlopen(secure.url, context=as_in_python_3_13())
        assert fetch()[secure.newest] == admissions("35", "influenza", secure.newest)


@pytest.mark.skipif(not which("openssl"), reason="needs openssl to make a certificate")
def test_a_certificate_for_another_name_is_refused_with_its_own_reason(
    public, monkeypatch, tmp_path
):
    with public_services(inspecting(tmp_path, "DNS:localhost")) as secure:
        monkeypatch.setenv("VAXDASH_CDC_URL", secure.url)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca"))
        with pytest.raises(FeedError, match=r"not valid \(IP address mismatch") as raised:
            fetch()
    assert "SSL_CERT_FILE" not in raised.value.reason
