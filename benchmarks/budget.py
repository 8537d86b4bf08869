"""Budget: from a key press to its painted answer, against the floor; and a region's first visit."""

import tempfile
from statistics import median

from benchmarks.measure import report
from benchmarks.slider import TOOLS, WATCH
from tests.browser.driver import DESKTOP, App, chromium
from tests.servers import serving

FLOORS, FIRST_VISIT_SECONDS = 3, 2
LINKS = {
    "Influenza in September": "region=example--influenza-2026&start=2026-09-07",
    "Influenza in December": "region=example--influenza-2027&start=2027-12-20",
    "COVID-19 in December": "region=example--covid-2026&start=2026-12-20",
}


def _move(app: App, key: str) -> list[float]:
    app.page.evaluate(WATCH)
    app.page.keyboard.press(key)
    return app.page.evaluate("window.taken")


def _first_answer(app: App, query: str) -> float:
    """The server's own time, in seconds, with nothing cached for this region."""
    with app.page.expect_request_finished(lambda x: x.url.endswith("/_page")) as finished:
        app.page.goto(f"{app.url}budget?{query}")
    app.settle()
    return finished.value.timing["responseEnd"] / 1000


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(VAXDASH_CACHE_DIR=folder, VAXDASH_DATA_DIR=folder) as server,
        chromium() as browser,
    ):
        app = App(browser.new_page(viewport=DESKTOP), server.url)
        for name, query in LINKS.items():
            taken = _first_answer(app, query)
            aim = f"at most {FIRST_VISIT_SECONDS}"
            report(f"{name}: first visit", f"{taken:.1f} s", aim, taken <= FIRST_VISIT_SECONDS)
            app.page.evaluate(TOOLS)
            opened = app.page.evaluate("figures()")
            for slider in ("Dollars", "Start date"):
                app.page.get_by_role("slider", name=slider, exact=True).focus()
                first, whole = map(
                    median, zip(*(_move(app, "ArrowRight") for _ in range(5)), strict=True)
                )
                moved = app.page.evaluate("figures()")
                floor = median(app.page.evaluate("x => redraw(x)", x) for x in (opened, moved) * 2)
                detail = f"{first:.0f} ms; at most {FLOORS}. All of it: {whole / floor:.1f}x"
                report(
                    f"  {slider}: the answer",
                    f"{first / floor:.2f}x",
                    detail,
                    first <= FLOORS * floor,
                )
