"""From a key press on a slider to painted charts, in Chromium, against the floor.

The floor is the time that the browser needs to redraw the same three charts with no server.
"""

import os
import tempfile
from operator import itemgetter
from statistics import median
from typing import Any

import psutil

from benchmarks.measure import report
from model.places import example_ids
from tests.browser.driver import DESKTOP, App, chromium
from tests.servers import Server, serving

AIMS = {"first answer": 2, "all of it": 3, "cached": 1.3}
DRAG_SECONDS = 3

TOOLS = """() => {
    window.painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const original = fetch;
    window.fetch = (address, options) => original(address, window.inOneStage
        ? {...options, body: JSON.stringify({...JSON.parse(options.body), stage: null})} : options);
    window.plots = () => [...document.querySelectorAll(".js-plotly-plot")];
    window.figures = () => JSON.stringify(plots().map(({data, layout}) => ({data, layout})));
    window.redraw = async (text) => {
        const [given, start] = [JSON.parse(text), performance.now()];
        await Promise.all(plots().map((plot, at) => Plotly.react(plot, given[at])));
        await painted();
        return performance.now() - start;
    };
}"""
# The page leaves "busy" once the first answer is painted, and is "idle" once all of it is.
WATCH = """() => {
    window.taken = new Promise((done, fail) => addEventListener("keydown", ({timeStamp}) => {
        let first;
        new MutationObserver((_, watching) => {
            const [state, taken] = [document.body.dataset.state, performance.now() - timeStamp];
            if (state === "failed") fail(new Error(document.getElementById("status").innerText));
            if (state !== "busy") first ??= taken;
            if (state !== "idle") return;
            watching.disconnect();
            done([first, taken]);
        }).observe(document.body, {attributeFilter: ["data-state"]});
    }, {once: true, capture: true}));
}"""
# For each answer painted during a drag: how long ago the handle first had its value.
FOLLOW = """(handle) => {
    const reached = new Map(), {draw} = vaxdash.page;
    window.lags = [];
    new MutationObserver(() => reached.set(+handle.ariaValueNow, performance.now()))
        .observe(handle, {attributeFilter: ["aria-valuenow"]});
    vaxdash.page.draw = async (...given) => {
        const value = Math.round(100 * new URLSearchParams(location.search).get("uptake"));
        const result = await draw(...given), since = reached.get(value);
        if (reached.delete(value)) painted().then(() => lags.push(performance.now() - since));
        return result;
    };
}"""
TRANSFERRED = """() => ["navigation", "resource"].flatMap(x => performance.getEntriesByType(x))
    .reduce((sum, each) => sum + each.transferSize, 0)"""


def _move(app: App, key: str) -> list[float]:
    app.page.evaluate(WATCH)
    app.page.keyboard.press(key)
    return app.page.evaluate("window.taken")


def _floor(app: App, opened: str) -> float:
    """Redraws from the present charts to those that the page opened with, and back."""
    moved = app.page.evaluate("figures()")
    return median(app.page.evaluate("x => redraw(x)", each) for each in (opened, moved) * 2)


def _moves(app: App, region: str) -> dict[str, dict[str, float]]:
    """Each slider's median times: six steps out, uncached, and two back. Then its floor.

    The first three ask for the whole page at once, to see whether stages still pay.
    """
    page, times = app.open(f"?region={region}").page, {}
    page.evaluate(TOOLS)
    opened = page.evaluate("figures()")
    for slider in page.get_by_role("slider").all():
        name = slider.get_attribute("aria-label")
        now, top = (float(slider.get_attribute(f"aria-value{x}")) for x in ("now", "max"))
        out, back = ("ArrowLeft", "ArrowRight")[:: 1 if now > 0.8 * top else -1]
        slider.focus()
        page.evaluate("window.inOneStage = true")
        at_once = median(_move(app, out)[1] for _ in range(3))
        page.evaluate("window.inOneStage = false")
        first, whole = zip(*(_move(app, out) for _ in range(3)), strict=True)
        cached = [_move(app, back)[1] for _ in range(2)]
        times[name] = dict(zip(AIMS, map(median, (first, whole, cached)), strict=True))
        times[name] |= {"floor": _floor(app, opened), "at once": at_once}
    return times


def _drag(app: App) -> None:
    page = app.open("?region=austin-2020&seed=1").page
    page.evaluate(TOOLS)
    opened = page.evaluate("figures()")
    handle = page.get_by_role("slider", name="Uptake", exact=True)
    handle.evaluate(FOLLOW)
    box: Any = handle.bounding_box()
    page.mouse.move(x := box["x"] + 8, y := box["y"] + 8)
    page.mouse.down()
    start = page.evaluate("performance.now()")
    while (share := (page.evaluate("performance.now()") - start) / 1000 / DRAG_SECONDS) < 1:
        page.mouse.move(x - 170 * share, y)
    page.mouse.up()
    lags, floor = app.settle().page.evaluate("lags"), _floor(app, opened)
    detail = f"{median(lags):.0f} ms; {len(lags) / DRAG_SECONDS:.1f} answers a second"
    report("A drag: how far results trail the handle", f"{median(lags) / floor:.2f}x", detail)


def _memory(app: App, server: Server) -> None:
    for link in ("?runs=2000&protection=hybrid", "compare?view=paper", "compare?view=levers"):
        app.open(link)
    workers = psutil.Process(server.process.pid).children()
    largest = max(worker.memory_info().rss for worker in workers) / 2**20
    report("Largest worker, after 2,000 runs too", f"{largest:.0f} MB", "under 500", largest < 500)


def main() -> None:
    """REGIONS, in the environment, may name the regions to try, with spaces between."""
    regions = os.environ.get("REGIONS", "").split() or ["austin-2020", *example_ids()]
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(VAXDASH_CACHE_DIR=folder, VAXDASH_DATA_DIR=folder) as server,
        chromium() as browser,
    ):
        app = App(browser.new_page(viewport=DESKTOP), server.url)
        size = app.open().page.evaluate(TRANSFERRED) / 1e6
        report("The first visit transfers", f"{size:.2f} MB", "under 2", size < 2)
        for region in regions:
            times = _moves(app, region)
            report(f"{region}: the floor", f"{median(x['floor'] for x in times.values()):.0f} ms")
            for name, aim in AIMS.items():
                ratios = {slider: x[name] / x["floor"] for slider, x in times.items()}
                slider, worst = max(ratios.items(), key=itemgetter(1))
                typical = median(ratios.values())
                taken = median(x[name] for x in times.values())
                detail = f"{taken:.0f} ms; at most {aim}. Slowest: {slider}, {worst:.1f}x"
                report(f"  {name}", f"{typical:.2f}x", detail, typical <= aim)
            at_once = median(x["at once"] / x["floor"] for x in times.values())
            report("  all of it, in one stage instead", f"{at_once:.2f}x")
        _drag(app)
        _memory(app, server)
