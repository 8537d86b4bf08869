import csv

import pytest
from pptx import Presentation

from model.targeting.place import Place
from model.targeting.strategies import STRATEGIES, Rule
from model.targeting.study import Studies
from tests.browser.driver import PHONE


def test_from_the_supply_slider_to_the_list_of_tiers(app, tmp_path):
    app.open("targeting")
    assert "only the protection of those vaccinated" in app.text("#warnings")
    assert "our estimates" in app.unfold("How sure is this?").text("#caveat")
    app.page.get_by_role("slider", name="People vaccinated").press("ArrowRight")
    assert app.settle().query["vaccinated"] == "5100000"
    app.choose("Strategy", "All risk factors").unfold("How people are ranked")
    app.choose("Rank by race and ethnicity", "Never")
    assert "No strategy ranks by race" in app.text("#caveat")
    study = Studies(Place())(Rule(use_race=False), 0.95)
    shares = {key: study.averted(key, 5_100_000)["deaths"].percent.median for key in STRATEGIES}
    drawn = app.traces("strategies")
    assert {key: drawn[name]["x"][0] for key, name in STRATEGIES.items()} == pytest.approx(shares)
    assert f"{shares['optimal']:.0f}%" in app.text("#key-figures")
    assert app.serious_axe_findings() == []

    headline = app.headline
    app.type("People vaccinated", "many")
    assert "“many” cannot be used" in app.text("#settings") and app.headline == headline
    app.type("People vaccinated", "3,000,000").choose("Question", "Who gets the doses")
    assert sum(app.traces("by-race")["Doses"]["x"]) == pytest.approx(100, abs=0.01)

    app.choose("Question", "Order of tiers").choose("Strategy", "Age")
    saved = app.download(app.page.get_by_role("button", name="Download tiers (CSV)"), tmp_path)
    tiers = list(csv.DictReader(saved.read_text("utf-8-sig").splitlines()))
    assert tiers[1]["Who"] == "Aged 80+"
    assert sum(float(tier["Vaccinated"]) for tier in tiers) == pytest.approx(3_000_000)
    deck = Presentation(app.brief("PowerPoint deck", tmp_path))
    titles = [slide.shapes.title.text for slide in deck.slides]
    assert titles[0] == app.headline and "Order of tiers: Age" in titles


def test_local_inputs_and_a_fit_on_a_phone(app, tmp_path):
    app.page.set_viewport_size(PHONE)
    app.open("targeting?region=austin-2020&view=place")
    assert "12 of 15 inputs are still borrowed" in app.headline
    app.unfold("Use other areas").type("Area 1, Name", "East")
    assert "Area 1, People: This is empty" in app.text("#results")
    app.type("Area 1, People", "550,000").type("Homeless people", "2400")
    assert "homeless people 2,400 (yours)" in app.text("#sources")
    assert app.serious_axe_findings() == [] and not app.overflows_sideways()

    app.choose("Question", "Fit local risks")
    example = app.download(app.page.get_by_role("button", name="Download example"), tmp_path)
    app.upload("Upload deaths", example)
    assert app.traces("ratios-area")["Hazard ratio"]["x"][0] == pytest.approx(1.8, rel=0.1)
    app.choose("Fitted ratios", "Use them in the strategies").choose("Question", "Local inputs")
    app.page.reload()
    assert "9 of 15 inputs are still borrowed" in app.settle().headline
    assert app.box("Area 1, Name").input_value() == "East"
