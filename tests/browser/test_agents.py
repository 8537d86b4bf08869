import pptx

from model.agents.engine import run_study
from model.agents.study import Study
from model.summary import Interval
from tests.browser.driver import PHONE
from vaxdash.reporting.estimates import Estimate
from vaxdash.services.service import Service

RUN = "Run the model"


def test_a_small_study_runs_is_kept_and_goes_into_a_deck(app, tmp_path):
    app.open("agents")
    assert "inputs are our own stand-ins" in app.text("#results")
    app.type("Simulated people", "12")
    assert "from 5,000 to 2,800,000" in app.text("#settings")
    app.type("Simulated people", "8,000").type("Simulations", "3").type("Willingness", "80")
    app.choose("Winter transmission", "Paper's winter").press(RUN)

    found = run_study(Study(agents=8000, replicates=3, uptake=0.8, winter="paper"))
    saved = Estimate(*found.paired("age", "none", "deaths").fewer)
    assert f"{saved.value} could be {saved.range}" in " ".join(app.text("#key-figures").split())
    assert "no test of the model" in app.unfold("How sure is this?").text("#caveat")
    drawn = app.unfold("More charts").settle().traces("reported")
    assert drawn["CDC order"]["y"][-1] == Interval.of(found.total("cdc", "reported")).median
    assert drawn["Observed"]["y"][-1] == 549_405
    assert app.serious_axe_findings() == []
    deck = pptx.Presentation(app.brief("PowerPoint deck", tmp_path))
    assert deck.slides[0].shapes.title.text == app.headline

    headline = app.headline
    app.page.set_viewport_size(PHONE)
    app.page.reload()
    assert app.settle().headline == headline
    assert not app.overflows_sideways()


def test_a_run_can_be_cancelled_and_nothing_is_lost(app):
    app.open("agents?replicates=100&uptake=0.45")
    app.page.get_by_role("button", name=RUN).click()
    app.page.get_by_role("progressbar").wait_for()
    assert app.box("Willingness").is_disabled()
    app.press("Cancel")
    assert "Cancelled" in app.text("#results")
    assert app.box("Willingness").input_value() == "45"
    app.press("Present")
    assert "no results yet" in app.text("#notices")


def test_a_saved_region_is_set_beside_the_rollout_model(app, town):
    name = "<b>Elm</b> & Oak"
    region = Service().store.save_region(town._replace(region=town.region.replace(name=name)))
    app.open(f"?region={region.id}").follow("Second opinion")
    assert f"errands of {name}." in app.text("#results")
    app.type("Simulated people", "5,000").type("Simulations", "2").press(RUN)
    assert "in the main one" in app.headline
    assert list(app.traces("averted")) == ["This model", "Main model"]
    assert "Why the two models may differ" in app.text("#results")
    assert name in app.text("#chart-averted .note")
    app.pick("Region", "Miami-Dade County · COVID-19 as in 2020, 2020–21")
    assert app.query.keys() & {"revision", "reproduction_number"} == set()
