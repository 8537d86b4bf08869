"""A Monday: open This week, type the beds and the decision, and take the briefing."""

import re

from tests.browser.driver import PHONE
from tests.decks import faults_of, opened, words_of
from tests.places import save_county
from vaxdash.services.service import Service

DECISION = "Approve two more nurses for January. " * 8


def test_from_the_bare_address_to_the_council_s_briefing(app, tmp_path):
    store = Service().store
    county, covid = save_county(store), save_county(store, "covid")
    try:
        app.open(f"?region={county}").open()
        assert app.query == {"region": county}
        assert app.headline.startswith("Hospital stays for influenza are probably still rising")
        assert "COVID-19" in app.text("#chart-other-season")
        assert "run short of beds" in app.type("Beds available", "20").text("#week-hospitals")
        assert app.open().box("Beds available").input_value() == "20"
        app.type("Dollars to spend", "50,000").type(
            "The decision that you are asking for", DECISION
        )
        assert app.page.evaluate("document.documentElement.scrollHeight <= innerHeight")
        assert app.serious_axe_findings() == []

        button = app.page.get_by_role("button", name="Download the deck")
        content = app.download(button, tmp_path).read_bytes()
        assert faults_of(content) == []
        first = words_of(opened(content).slides[0])
        assert all(
            x in first for x in (app.headline, DECISION.strip(), "$50,000", "the 20 available")
        )
        printed = app.page.context.new_page()
        printed.set_content(app.brief("One page to print (HTML)", tmp_path).read_text("utf-8"))
        for paper in ("Letter", "A4"):
            assert len(re.findall(rb"/Type /Page\b", printed.pdf(format=paper))) == 1

        app.page.bring_to_front()
        assert "$50,000" in app.follow("Budget").headline
        for name in ("Where", "Methods and validation", "Plan the rollout", "This week"):
            assert app.follow(name).query["region"] == county
        app.page.set_viewport_size(PHONE)
        app.settle().page.locator("header nav summary").click()
        assert not app.overflows_sideways()
        assert app.serious_axe_findings() == []
    finally:  # The server's other tests share its list of regions.
        for name in (county, covid):
            store.unlist_region(name)
