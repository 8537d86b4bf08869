"""Use the app as a person does."""

import shutil
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import Error, sync_playwright

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1440, "height": 900}
LAPTOP = {"width": 1280, "height": 600}
PATIENCE_SECONDS = 120
FLAGS = [
    *("--disable-background-networking", "--disable-component-update"),
    # A new tab then finds the scripts compiled, and starts no process to draw an address bar.
    "--process-per-site",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,InitialWebUI",
]
# Only this much is sent back, as Playwright is slow to carry a large result.
AXE = """() => axe.run({resultTypes: ["violations"]}).then(({violations}) => violations
    .filter(each => ["serious", "critical"].includes(each.impact))
    .map(each => [each.id, each.nodes[0].html.slice(0, 300)]))"""

# Playwright's own waits poll ever more slowly, up to half a second apart.
SETTLE = """async (patience) => {
    const deadline = Date.now() + patience;
    const pause = (milliseconds) => new Promise(done => setTimeout(done, milliseconds));
    const state = () =>
        document.querySelector("[data-poll]") ? "polling" : document.body?.dataset.state;
    do {
        while (state() !== "idle" && Date.now() < deadline) await pause(10);
        // A control takes a frame or two to report what was done to it.
        for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
        await pause(10);
        await window.vaxdash?.plots.draw();
    } while (state() !== "idle" && Date.now() < deadline);
    return state();
}"""


@contextmanager
def chromium():
    """The system's Chromium if there is one, else Playwright's own."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=FLAGS,
        )
        yield browser
        browser.close()


class App:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.requests, self.errors = [], []
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda x: x.type == "error" and self.errors.append(x.text))

    def open(self, link=""):
        self.page.goto(self.url + link)
        return self.settle()

    def settle(self):
        """Wait until every edit is answered, nothing is pending and every chart is drawn."""
        while True:
            try:
                state = self.page.evaluate(SETTLE, 1000 * PATIENCE_SECONDS)
            except Error as error:
                if "context was destroyed" not in error.message:
                    raise
                self.page.wait_for_load_state()  # A form or a reload has led to another document.
            else:
                assert state == "idle", f"The page is still {state}: {self.text('#status')}"
                return self

    def box(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.box(label).fill(text)
        self.box(label).press("Enter")
        return self.settle()

    def choose(self, group, option):
        options = self.page.get_by_role("radiogroup", name=group, exact=True).first
        options.get_by_text(option, exact=True).click()
        return self.settle()

    def pick(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def follow(self, name):
        folded = self.page.locator("header nav details:not([open])")
        if folded.get_by_text(name, exact=True).count():
            folded.locator("summary").click()
        self.page.get_by_role("link", name=name, exact=True).first.click()
        return self.settle()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).click()
        return self

    def upload(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button, exact=True).click()
        with self.page.expect_response(lambda response: response.url.endswith("/_page")):
            chooser.value.set_files(path)
        return self.settle()

    def answer(self, choice):
        """Answer the question about an uploaded file."""
        box = self.page.get_by_role("combobox", name="Your answer")
        box.fill(choice)
        self.page.get_by_role("option", name=choice).first.click()
        box.press("Escape")
        return self.settle().press("Continue")

    def download(self, button, folder):
        """Press a download button, given as a locator, and return the saved file."""
        with self.page.expect_download() as download:
            button.click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def brief(self, name, folder):
        self.unfold("Briefing")
        return self.download(self.page.get_by_role("button", name=name), folder)

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    @property
    def headline(self):
        return self.text("#headline")

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def traces(self, chart):
        """What plotly has drawn, by trace name."""
        drawn = self.page.locator(f"#chart-{chart} .js-plotly-plot").evaluate("plot => plot.data")
        return {trace.get("name"): trace for trace in drawn}

    def serious_axe_findings(self):
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(f"{AXE_SCRIPT};0")
        return self.page.evaluate(AXE)

    def overflows_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
