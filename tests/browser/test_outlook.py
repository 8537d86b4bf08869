"""From a hospital's file to the outlook for a season under way."""

from datetime import date, timedelta

from pptx import Presentation

from tests.browser.driver import DESKTOP, PHONE
from tests.model.fitting.test_season import WAVE


def test_a_file_of_two_seasons_gives_an_outlook_and_its_backtest(app, tmp_path):
    path, counts = tmp_path / "hospital.csv", (*WAVE, *[1] * 8, *WAVE[:19])
    rows = (f"{date(2024, 8, 10) + timedelta(7 * at)},{n}" for at, n in enumerate(counts))
    path.write_text("week_ending,new admissions\n" + "\n".join(rows))
    app.open("city").type("Name", "Fir County").type("Total population", "1,000,000")
    app.press("Refine first").press("3. The season").type("Start date", "19 Dec 2025")
    app.press("7. Observations").upload("Upload observations", path)
    app.answer("admissions").press("Use this")
    app.press("8. Fit").press("Fit to the admissions")
    assert app.headline.startswith("As of 13 Dec 2025, hospital stays for influenza are probably")
    assert max(filter(None, app.traces("season")["2024–25"]["y"])) == max(WAVE)
    assert "Chance of needing over 5 beds\nover 95%" in app.type("Hospital beds", "5").text(
        "#key-figures"
    )
    assert "on the rest of past seasons" in app.text("#results")
    assert app.serious_axe_findings() == []
    app.page.set_viewport_size(PHONE)
    assert not app.settle().overflows_sideways()
    assert "Fir County" in app.press("Save, and plan from this fit").text("#results")
    app.page.set_viewport_size(DESKTOP)
    app.open(f"city?region={app.query['region']}&step=fit")
    slides = Presentation(app.brief("PowerPoint", tmp_path)).slides
    assert slides[0].shapes.title.text == app.headline
    assert app.headline.startswith("As of 13 Dec 2025")
