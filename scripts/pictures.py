"""Remake the pictures in docs/, from an invented county. It needs Chromium, as the tests do."""

import io
import os
import tempfile
from pathlib import Path

from PIL import Image

from model.areas import areas_of
from model.places import builtin_region, example_ids
from tests.browser.driver import DESKTOP, App, chromium
from tests.places import COUNTS, save_county
from tests.servers import ROOT, serving
from vaxdash.services.service import Service
from vaxdash.week.files import briefing_file

THIS_SEASON = (2, 1, 3, 2, 2, 4, 3, 3, 5, 4, 7, 6, 9, 13, 12, 21, 29, 44, 58)  # stays a week


def keep(shot: bytes, name: str, width: int) -> None:
    """Small enough for a repository."""
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    size = width, picture.height * width // picture.width
    small = picture.resize(size, Image.Resampling.LANCZOS).quantize(200, Image.Quantize.MAXCOVERAGE)
    small.save(ROOT / "docs" / name, optimize=True)


def main(folder: Path) -> None:
    os.environ["VAXDASH_DATA_DIR"] = str(folder / "data")
    os.environ["VAXDASH_CACHE_DIR"] = str(folder / "cache")
    service = Service()
    COUNTS["influenza"] = (*COUNTS["influenza"][:52], *THIS_SEASON)
    county = save_county(service.store)
    invented = areas_of(builtin_region(example_ids()[0]), service.store)
    assert invented is not None
    service.store.attach(county, "areas", invented.to_dict())
    service.store.attach(county, "beds", {"beds": 150})
    service.store.attach(county, "budget", {"dollars": 50_000})
    with serving() as server, chromium() as browser:
        app = App(browser.new_page(viewport=DESKTOP), server.url)
        keep(app.open(f"week?region={county}").page.screenshot(), "screenshot.png", 1440)
        keep(app.follow("Budget").page.screenshot(), "pictures/budget.png", 1100)
        keep(app.follow("Plan the rollout").page.screenshot(), "pictures/plan.png", 1100)
        sheet = browser.new_page(viewport={"width": 760, "height": 1010}, device_scale_factor=2)
        sheet.set_content(briefing_file(service, county, "html").decode())
        keep(sheet.screenshot(full_page=True), "pictures/briefing.png", 900)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
