import json
import subprocess
import sys

import pytest

import vaxdash
from model.summary import band
from tests.browser.driver import PHONE
from vaxdash.reporting.estimates import Estimate


def command_line(query):
    keys = [f"--set={key}={value}" for key, value in query.items() if key != "model"]
    command = [sys.executable, "-m", "vaxdash", "run", "--json", *keys]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def in_python(query):
    return vaxdash.run({key: x for key, x in query.items() if key != "model"}).to_dict()


def assert_shows(app, expected):
    """The sentence, key figures and all three charts give the numbers of `vaxdash run --json`."""
    averted = expected["averted"]["deaths"]
    assert f"about {Estimate(**averted).value} deaths" in app.headline
    figures = " ".join(app.text("#key-figures").split())
    for each in (averted, expected["averted"]["admissions"], expected["doses_per_death_averted"]):
        assert f"{Estimate(**each).value} could be {Estimate(**each).range}" in figures
    now = next(iter(app.traces("averted").values()))
    at = now["x"].index(averted["median"])
    assert now["error_x"]["array"][at] == pytest.approx(averted["hi"] - averted["median"])
    assert now["hovertext"][at].endswith(str(Estimate(**averted)))
    doses = app.traces("doses")
    for dose in ("first", "second"):
        drawn = sum(sum(x["y"]) for name, x in doses.items() if name.endswith(f"{dose} doses"))
        assert drawn == expected["doses"][dose]
    assert sum(doses["Supply"]["y"]) == expected["doses"]["delivered"]
    weekly = vaxdash.run(expected["scenario"]).plan.weekly("deaths")[:-1]  # the last is partial
    assert app.traces("weekly")["This plan"]["y"] == band(weekly)[0].tolist()


def test_the_first_screen_holds_everything_without_scrolling(app):
    app.open()
    assert_shows(app, command_line({}))
    assert list(app.traces("weekly"))[2:] == [
        "No vaccine",
        "This plan",
        "A month later",
        "Single dose",
    ]
    assert "Rollout 15 Jan" in app.page.locator("#chart-weekly").text_content()
    for part in ("#results", "#settings"):
        assert app.page.locator(part).evaluate("x => x.scrollHeight <= x.clientHeight")
    assert "what could happen, not what will" in app.text("#doubts")
    assert "95% of 200 simulations" in app.unfold("How sure is this?").text("#caveat")
    assert "Averted directly" in app.press("Show the totals").text("#doubts table")
    assert app.page.locator(".modebar-btn").count() == 0
    assert app.serious_axe_findings() == []


def test_every_main_control_changes_the_numbers_as_the_command_line_does(app):
    app.open()
    for label, key, expected in (
        ("Rollout date", "rollout_date", "2021-01-18"),
        ("Uptake", "uptake", "0.73"),
        ("Weekly supply", "weekly_doses", "103000"),
        ("Efficacy, two doses", "efficacy", "0.98"),
        ("Efficacy, single dose", "single_dose_efficacy", "0.85"),
        ("Reproduction number", "reproduction_number", "1.23"),
    ):
        slider = app.page.get_by_role("slider", name=label, exact=True)
        for _ in range(3):
            slider.press("ArrowRight")
        assert app.settle().query[key] == expected
        assert_shows(app, in_python(app.query))
    for group, option, key, expected in (
        ("Who goes first", "65+ first", "priority", "age_65_plus"),
        ("Dose policy", "Two doses, none held back", "dose_policy", "two_dose_no_reserve"),
        ("Vaccine protects against", "Symptoms", "protection", "symptoms"),
        ("Dose policy", "Single dose", "dose_policy", "single_dose"),
    ):
        assert app.choose(group, option).query[key] == expected
        assert_shows(app, in_python(app.query))
    assert_shows(app, command_line(app.query))
    assert app.box("Rollout date").input_value() == "18 Jan 2021"
    assert_shows(app.press("Reset"), in_python({}))
    assert app.box("Uptake").input_value() == "70"


def test_a_season_has_its_own_controls_and_says_what_a_change_adds(app):
    app.open("?region=example--influenza-2026")
    assert app.text("#context") == "Example county · Influenza, 2026–27"
    assert "invented county" in app.page.locator("#assumed").text_content()
    assert app.page.get_by_role("radiogroup", name="Dose policy").count() == 0
    assert "Other simulations" in app.traces("weekly")
    assert app.page.locator("#results").evaluate("x => x.scrollHeight <= x.clientHeight")
    app.unfold("Coverage by age").type("Coverage, 65+ high risk", "95")
    assert app.headline.startswith("Your changes would prevent")
    assert max(app.traces("doses")["First dose"]["x"]) == pytest.approx(95, abs=0.01)
    assert app.serious_axe_findings() == []
    assert "Your changes would lead to" in app.press("Reset").type("Supply", "50").headline
    assert "would go without" in app.text("#warnings")


def test_one_click_makes_a_pandemics_vaccine_early(app):
    assert "is late" in app.open("?region=example--pandemic-severe-2026&runs=32").text("#warnings")
    assert app.choose("Exercise", "Early, but scarce").headline.startswith("Starting 1 Aug")
    assert app.box("Weekly supply (doses)").input_value() == "20,000"
    assert app.serious_axe_findings() == []


def test_outcome_units_and_table_view(app):
    result = vaxdash.run()
    app.open()
    for option, outcome in (("Hospital stays", "admissions"), ("Beds filled", "beds")):
        drawn = app.choose("Show", option).traces("weekly")["No vaccine"]["y"]
        assert drawn == band(result.baseline.weekly(outcome)[:-1])[0].tolist()
    counts = app.choose("Show", "Infections").traces("weekly")["This plan"]["y"]
    rates = app.choose("Units", "Per 100,000").traces("weekly")["This plan"]["y"]
    assert rates == pytest.approx([x / 21.68261 for x in counts], abs=1e-5)
    assert "deaths per 100,000" in app.headline
    app.page.locator("#chart-weekly").get_by_role("button", name="Table").click()
    table = app.settle().text("#chart-weekly table")
    assert "2 Jan 2021\t2020-W53" in table
    assert app.serious_axe_findings() == []


def test_reload_back_and_a_pasted_link_all_keep_the_scenario(app):
    first = app.open().headline
    second = app.type("Uptake", "55").headline
    third = app.choose("Who goes first", "No priority").headline
    link = app.page.url
    assert len({first, second, third}) == 3
    app.page.reload()
    assert app.settle().headline == third
    app.page.go_back()
    assert app.settle().headline == second
    app.page.go_back()
    assert (app.settle().headline, app.box("Uptake").input_value()) == (first, "70")
    app.page.goto(link)
    assert app.settle().headline == third
    assert app.follow("Compare plans").query["uptake"] == "0.55"


def test_bad_input_is_explained_at_its_field_and_the_charts_stay(app):
    headline = app.open().unfold("Doubt and luck").headline
    for label, typed, message in (
        ("Uptake", "", "This is empty"),
        ("Uptake", "NaN", "from 0 to 100"),
        ("Weekly supply (doses)", "-5", "from 0 to 50,000,000"),
        ("Rollout date", "1 Jan 2030", "outside the period"),
        ("Runs", "1000000", "from 1 to 2,000"),
    ):
        app.type(label, typed)
        assert app.box(label).get_attribute("aria-invalid") == "true"
        assert app.box(label).input_value() == typed
        assert message in app.text("#settings")
        assert app.headline == headline
    assert "no deaths are prevented" in app.type("Uptake", "0").headline
    assert set(next(iter(app.traces("averted").values()))["x"]) == {0}
    assert app.box("Runs").get_attribute("aria-invalid") == "true"
    assert app.press("Reset").page.locator("[aria-invalid=true]").count() == 0


def test_an_unreadable_link_says_why_and_shows_no_results(app):
    app.open("?uptake=70&priorty=none&seed=4")
    assert "For 70%, write 0.7" in app.text("#results")
    assert "Did you mean priority?" in app.text("#results")
    assert app.page.locator(".plot").count() == 0
    assert "uptake=70" in app.page.url
    assert app.follow("Open it without these settings").query["seed"] == "4"
    assert "model version 99" in app.open("?model=99").text("#notices")


def test_a_drag_builds_no_queue_never_blanks_and_ends_on_its_last_value(app):
    page = app.open().page
    page.evaluate("""() => {
        window.blank = 0; window.inFlight = 0; window.most = 0;
        const look = () => {
            blank += document.querySelectorAll('.plot:has(.trace)').length < 3;
            requestAnimationFrame(look);
        };
        look();
        const original = fetch;
        window.fetch = async (...given) => {
            most = Math.max(most, ++inFlight);
            await new Promise(done => setTimeout(done, 400));
            return original(...given).finally(() => inFlight--);
        };
    }""")
    thumb = page.get_by_role("slider", name="Uptake").bounding_box()
    before, pages = len(app.requests), page.evaluate("history.length")
    page.mouse.move(thumb["x"] + 8, thumb["y"] + 8)
    page.mouse.down()
    page.mouse.move(thumb["x"] - 120, thumb["y"] + 8, steps=40)
    page.mouse.up()
    uptake = int(app.settle().box("Uptake").input_value())
    assert page.get_by_role("slider", name="Uptake").get_attribute("aria-valuenow") == str(uptake)
    assert uptake < 30
    assert_shows(app, vaxdash.run(uptake=uptake / 100).to_dict())
    assert page.evaluate("[blank, most]") == [0, 1]
    assert len(app.requests) - before < 30
    assert page.evaluate("history.length") == pages + 1


def test_a_lost_connection_is_said_and_the_edit_is_kept(app):
    app.open().page.context.set_offline(True)
    app.page.get_by_role("slider", name="Uptake").press("ArrowLeft")
    app.page.get_by_text("The server did not answer").wait_for()
    app.page.context.set_offline(False)
    assert "69% uptake" in app.press("Try again").headline
    app.errors.clear()


def test_the_keyboard_alone_reaches_every_main_control(app):
    keyboard, reached = app.open().page.keyboard, set()
    for _ in range(60):
        keyboard.press("Tab")
        name = app.page.evaluate("""() => {
            const x = document.activeElement;
            return (x.closest('[role=radiogroup]') || x).getAttribute('aria-label') || x.innerText;
        }""")
        reached.add(name)
        if name == "Dose policy" and app.query["dose_policy"] == "two_dose":
            keyboard.press("ArrowDown")
            app.settle()
    assert reached >= {"Rollout date", "Uptake", "Who goes first", "Reset", "Show", "Briefing"}
    assert app.query["dose_policy"] == "two_dose_no_reserve"


@pytest.mark.parametrize("link", ["", "compare", "methods"])
def test_pages_fit_a_phone(app, link):
    app.page.set_viewport_size(PHONE)
    assert not app.open(link).overflows_sideways()
    assert app.serious_axe_findings() == []
