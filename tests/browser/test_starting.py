"""From an empty server to a deck, by a number and by a county's name."""

from datetime import date, timedelta

import pytest
from pptx import Presentation

from model.dates import full_date
from tests.browser.driver import DESKTOP, PHONE, App
from tests.feeds import public_services
from tests.servers import serving


@pytest.fixture(scope="module")
def public():
    with public_services() as services:
        yield services


@pytest.fixture(scope="module")
def empty_server(public, tmp_path_factory):
    """Empty, and with feeds on only because it serves on loopback."""
    settings = {"VAXDASH_FEEDS": "", "VAXDASH_DATA_DIR": tmp_path_factory.mktemp("empty")}
    with serving(**public.environment | settings, VAXDASH_WORKERS=1) as running:
        yield running


@pytest.fixture
def app(browser, empty_server):
    """The browser calls nothing but the server, even for a feed."""
    with browser.new_context(viewport=DESKTOP) as context:
        driver = App(context.new_page(), empty_server.url)
        yield driver
    own = (empty_server.url, "blob:", "data:")
    assert (driver.errors, [url for url in driver.requests if not url.startswith(own)]) == ([], [])


def slides_of(app, folder):
    deck = Presentation(app.brief("PowerPoint deck", folder))
    return [
        " ".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)
        + " ".join(
            cell.text
            for shape in slide.shapes
            if shape.has_table
            for cell in shape.table.iter_cells()
        )
        for slide in deck.slides
    ]


def test_from_an_empty_server_to_an_influenza_deck_in_six_actions(app, public, tmp_path):
    app.open().follow("My city")  # 1
    assert "None yet" in app.text("#results")
    app.type("Name", "Elm Town").type("Total population", "20,000")  # 2, 3
    assert app.serious_axe_findings() == []
    app.press("Save and plan")  # 4
    slides = slides_of(app, tmp_path)  # 5, 6
    assert "Elm Town · Influenza" in slides[0]
    assert app.headline in slides[0]
    assert any("The age mix is that of the United States" in slide for slide in slides)
    assert public.requests == []

    app.follow("My city").press("Elm Town with Severe influenza pandemic")
    assert app.query["region"] == "elm-town-pandemic-severe"


@pytest.mark.skipif(date.today().month in (7, 8), reason="the season may have no counts yet")
def test_from_a_countys_name_to_a_fitted_deck_and_a_refresh(app, public, tmp_path):
    public.newest -= timedelta(weeks=1)
    app.open("city").pick("State", "New Mexico")
    app.page.get_by_role("combobox", name="Counties").fill("dona")
    app.page.get_by_role("option", name="Doña Ana County").click()
    assert "215,000 people" in app.settle().text("#summary")
    app.page.keyboard.press("Escape")
    assert app.serious_axe_findings() == []
    assert app.press("Save and plan").headline.startswith("Doña Ana County, NM · Influenza")
    first, link = app.follow("Open the plan").headline, app.page.url
    data = f"Data to {full_date(public.newest)}, admissions estimated"
    for note in app.page.locator(".chart .note").all_inner_texts():
        assert data in note
    assert data in slides_of(app, tmp_path)[0]

    public.newest += timedelta(weeks=1)
    app.follow("My city").page.get_by_role("button", name="Refresh Doña Ana").click()
    assert "1 new week of the state's admissions" in app.settle().text("#results")
    assert f"revision 2 · 215,000 people · Data to {full_date(public.newest)}" in app.text("#saved")
    assert app.serious_axe_findings() == []
    app.page.set_viewport_size(PHONE)
    assert not app.settle().overflows_sideways()
    assert not app.press("All regions").overflows_sideways()
    assert len(public.requests) == 6
    app.page.goto(link)
    assert app.settle().headline == first
    app.page.get_by_role("combobox", name="Region").click()
    app.page.get_by_role("option", name="Doña Ana County, NM · Influenza").wait_for()
    assert app.serious_axe_findings() == []
