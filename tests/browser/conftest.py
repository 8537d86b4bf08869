import pytest

from tests.browser.driver import DESKTOP, App, chromium
from tests.servers import serving


@pytest.fixture(scope="session")
def server(private_folders):
    with serving() as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def app(browser, server):
    """Fails any test in which the page logs an error or calls another host."""
    # West of Greenwich, where a date read as midnight UTC would show a day early.
    context = browser.new_context(viewport=DESKTOP, timezone_id="America/Los_Angeles")
    driver = App(context.new_page(), server.url)
    yield driver
    context.close()
    assert driver.errors == []
    own = (server.url, "blob:", "data:")
    assert [url for url in driver.requests if not url.startswith(own)] == []
