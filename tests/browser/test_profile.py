import pptx
import pytest

from model.profile.effect import Effect
from model.profile.inputs import Inputs
from model.profile.scenario import Profile
from tests.browser.driver import PHONE
from vaxdash.profile.view import TAB_LABELS


def test_the_answer_follows_the_controls_and_survives_bad_input(app, tmp_path):
    app.open("profile")
    assert app.headline.startswith("With 80% of people vaccinated, a vaccine must cut the chance")
    edge = app.traces("map")["Boundary"]
    assert edge["y"][edge["x"].index(80)] == pytest.approx(67.28, abs=0.01)
    assert app.serious_axe_findings() == []

    assert "only postpones" in app.type("Against infection", "60").headline
    headline = app.type("Coverage", "50").headline
    assert "the epidemic would go on" in headline
    yours = app.traces("map")["Your vaccine"]
    assert (yours["x"], yours["y"]) == ([50], [60])
    expected = Effect.of(Inputs.of(Profile(ve_s=0.6, coverage=0.5))).vaccine.daily[0]
    assert app.traces("daily")["Your vaccine"]["y"] == pytest.approx(expected, rel=1e-4, abs=1e-3)

    assert app.type("Coverage", "100").headline == headline
    assert "from 0 to 99" in app.text("#settings")
    app.page.reload()
    assert app.settle().headline == headline

    app.choose("Vaccinate", "During it").type("Campaign starts on day", "40")
    app.pick("Place", "Austin–Round Rock · the paper's 2020–21").type("R0", "3")
    assert app.headline.startswith("A campaign from day 40")
    assert "Austin" in app.text("#chart-daily .note")
    assert (app.query["region"], app.query["r0"]) == ("austin-2020", "3.0")
    slides = pptx.Presentation(app.brief("PowerPoint deck", tmp_path)).slides
    assert slides[0].shapes.title.text == app.headline


def test_every_tab_opens_on_a_phone(app):
    app.page.set_viewport_size(PHONE)
    app.open("profile?horizon_days=180")
    headlines = set()
    for label in TAB_LABELS.values():
        headlines.add(app.choose("Question", label).headline)
        assert not app.overflows_sideways()
    assert len(headlines) == len(TAB_LABELS)
    assert len(app.traces("band")["Mean of samples"]["y"]) == 21
    assert app.serious_axe_findings() == []


def test_a_season_is_offered_a_pandemic(app):
    app.open("profile?region=example--influenza-2026")
    assert app.headline.startswith("This page asks a pandemic's question")
    assert "%" not in app.text("#results") and app.serious_axe_findings() == []
    assert "by 42% to stop the epidemic" in app.press("Try a severe pandemic here").headline
    app.page.reload()
    assert "Severe influenza pandemic" in app.settle().text("#context")
    assert "new strain" in app.pick("Virus", "A new strain of its own disease").headline
