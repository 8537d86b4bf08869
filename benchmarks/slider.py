"""From a key press on a slider until all three charts are painted, in Chromium."""

import statistics
import tempfile

import psutil

from benchmarks.measure import report
from tests.browser.driver import DESKTOP, App, chromium
from tests.servers import serving

MOVES = 9
WATCH = """() => {
    const pressed = new Promise(done => addEventListener("keydown", () => done(performance.now()),
        {once: true, capture: true}));
    const plots = [...document.querySelectorAll(".js-plotly-plot")];
    const drawn = plots.map(plot => new Promise(done => plot.once("plotly_afterplot", done)));
    window.taken = Promise.all([pressed, ...drawn]).then(([start]) => new Promise(done =>
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)))));
}"""


def _move(app: App, slider: str, key: str) -> float:
    app.page.evaluate(WATCH)
    app.page.get_by_role("slider", name=slider, exact=True).press(key)
    milliseconds = app.page.evaluate("window.taken")
    app.settle()
    return milliseconds


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(VAXDASH_CACHE_DIR=folder, VAXDASH_DATA_DIR=folder) as server,
        chromium() as browser,
    ):
        app = App(browser.new_page(viewport=DESKTOP), server.url)
        for slider in ("Uptake", "Rollout date", "Weekly supply"):
            app.open()
            fresh = statistics.median(_move(app, slider, "ArrowRight") for _ in range(MOVES))
            cached = statistics.median(_move(app, slider, "ArrowLeft") for _ in range(MOVES))
            detail = f"{fresh:.0f} ms against {cached:.0f} ms; at most 2.5"
            report(
                f"{slider}: uncached against cached",
                f"{fresh / cached:.2f}x",
                detail,
                fresh <= 2.5 * cached,
            )
        for link in ("?runs=2000&protection=hybrid", "compare?view=paper", "compare?view=levers"):
            app.open(link)
        workers = psutil.Process(server.process.pid).children()
        largest = max(worker.memory_info().rss for worker in workers) / 2**20
        report(
            "Largest worker, after 2,000 runs too", f"{largest:.0f} MB", "under 500", largest < 500
        )
