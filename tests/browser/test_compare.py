import pytest

import vaxdash
from model.rollout import MODEL_VERSION
from model.summary import Interval
from vaxdash.reporting.estimates import Estimate
from vaxdash.rollout.links import MAIN_KEYS


def test_pinned_plans_are_compared_run_by_run_and_live_in_the_link(app):
    app.open("compare").type("Name for this plan", "=1+1")
    assert "already pinned" in app.press("Pin this plan").text("#results")
    app.type("Rollout date", "15 Feb 2021").type("Name for this plan", "<b>x</b>")
    early, late = vaxdash.compare([{}, {"rollout_date": "2021-02-15"}])
    saved = Estimate(*vaxdash.difference(early, late).saved)
    assert app.headline.startswith(f"“=1+1” would mean about {saved.value} fewer deaths than “<b>x")
    assert "<b>x</b>" in app.page.locator("#chart-weekly .annotation").all_text_contents()
    table = " ".join(app.page.get_by_role("table", name="Outcomes by plan").inner_text().split())
    assert f"<b>x</b> {Estimate(*Interval.of(late.plan.total('deaths')))}" in table
    assert (
        "more hospital stays"
        in app.pick("Compare", "<b>x</b>").choose("Judge by", "Hospital stays").headline
    )
    headline = app.type("Name of plan 1", "Early").headline
    assert "“Early”" in headline
    assert app.serious_axe_findings() == []
    app.page.reload()
    assert app.settle().headline == headline
    assert app.press("Load Early").box("Rollout date").input_value() == "15 Jan 2021"
    app.press("Remove <b>x</b>").type("Uptake", "70.1")
    assert app.headline.count("no clear difference") == 1


def test_a_saved_plan_keeps_its_headline_and_can_be_pinned_again(app):
    app.open("compare?uptake=0.43").type("Name for this plan", "Low").press("Save Low")
    listed = app.open("compare").text(".saved")
    assert f"model version {MODEL_VERSION}: Starting 15 Jan with 43% uptake" in listed
    assert "than “Low”" in app.press("Pin Low").headline


def test_pinned_plans_outlast_a_visit_to_another_model(app):
    pinned = app.open("compare?uptake=0.5&runs=20").press("Pin this plan").query
    app.follow("Who first?").unfold("How people are ranked")
    app.choose("Rank by", "QALYs").unfold("Briefing")
    assert "Hub" not in app.text(".menu[open]")
    assert app.follow("Compare plans").query == pinned
    assert app.follow("Who first?").query["rank"] == "qaly"


def test_each_question_is_one_click(app):
    app.open("compare")
    for tab, words in (
        ("What matters most", "would help most"),
        ("One dose or two", "A single dose would match two"),
        ("The paper's figure", "would prevent from"),
        ("Sensitivity", "R = 1.5"),
    ):
        assert words in app.choose("Question", tab).headline
        assert app.serious_axe_findings() == []
    halved = vaxdash.run(efficacy=0.474).averted_pct().median
    drawn = app.choose("Vary", "Efficacy").traces("cases")["Share of deaths averted"]
    assert drawn["x"][1] == pytest.approx(halved)


def test_the_best_order_survives_a_reload_and_becomes_the_plan(app):
    app.open("compare?view=order").page.get_by_role("button", name="Find the best order").click()
    app.page.get_by_role("progressbar").wait_for()
    app.page.reload()
    assert app.settle().headline.startswith("The surer order prevents")
    found = vaxdash.optimize().found.scenario.priority
    assert (
        vaxdash.Scenario(
            priority=app.press("Use the order that slows spread").query["priority"]
        ).priority
        == found
    )


def test_the_folded_settings_reach_the_model(app):
    app.open().unfold("Custom order and uptake")
    app.press("Move 65+ low risk earlier").page.keyboard.press("Enter")
    app.settle().press("Join 65+ high risk to the phase above").type(
        "Phase 2, earliest date", "1 Mar 2021"
    )
    app.type("Uptake, 65+ high risk", "90").type("Minimum age (years)", "16")
    app.unfold("More of the vaccine").type("Days between doses", "84").type("Wastage", "5")
    app.unfold("More of the epidemic").type("Hospital capacity (beds)", "900")
    for column, text in (("from", "1 Feb 2021"), ("to", "28 Feb 2021"), ("cut", "10")):
        app.type(f"Distancing 1, {column}", text)
    app.type("Final reproduction number", "1.5").type("Reached on", "1 May 2021")
    app.unfold("Doubt and luck").choose("Matched chance", "On")
    for end, text in (("low", "1.1"), ("high", "1.3")):
        app.type(f"Reproduction number as a range, {end}", text)
    query = {key: value for key, value in app.query.items() if key != "model"}
    result = vaxdash.run(query)
    first, second = result.scenario.priority[:2]
    assert first.groups == ("65+ low", "65+ high")
    assert (second.groups, str(second.earliest_date)) == (("50-64 high",), "2021-03-01")
    assert len(query.keys() - MAIN_KEYS - {"revision"}) == 10
    assert app.page.locator("[aria-invalid=true]").count() == 0
    assert result.averted().median in next(iter(app.traces("averted").values()))["x"]
    assert "Days with too few beds" in app.text("#key-figures")
    assert "from 1.1 to 1.3" in app.unfold("How sure is this?").text("#caveat")
    assert app.serious_axe_findings() == []
