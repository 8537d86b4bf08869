"""Where, with 2,500 invented tracts against 177: a change in Chromium, and what is transferred."""

import json
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measure import report, seconds
from benchmarks.slider import TRANSFERRED, WATCH
from model.errors import InputError
from model.places import new_region
from model.region import Region
from tests.browser.driver import DESKTOP, App, chromium
from tests.servers import serving
from tests.tract_feed import tract_features
from vaxdash.areas.importers.joining import File, join
from vaxdash.areas.keeping import keep
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings
from vaxdash.services.store import SavedRegion

FEW, MANY, TIMES, MORE_MB = 177, 2500, 3, 2
CORNERS = 15  # to a side, so 60 points to a tract


def _file(count: int) -> File:
    features = tract_features("48453", count + 1, CORNERS)  # One has no people.
    for at, each in enumerate(features):
        each["properties"]["admissions"] = at * 7 % 19
    return File(json.dumps({"type": "FeatureCollection", "features": features}).encode(), "tracts")


def _saved(service: Service, count: int) -> Region:
    region = new_region(f"Tracts {count}", "influenza", 4000 * count)
    region = service.store.save_region(SavedRegion(region))
    keep(service, region, join([_file(count)], region))
    return region


def _press(app: App, key: str) -> float:
    app.page.evaluate(WATCH)
    app.page.keyboard.press(key)
    return float(app.page.evaluate("window.taken")[1])


def _changes(app: App, turn: int) -> dict[str, float]:
    page = app.page
    page.bring_to_front()
    page.get_by_role("slider").focus()
    found = {"the share chosen": _press(app, "ArrowRight")}
    page.get_by_role("radio", checked=True).focus()
    found["what is shaded"] = _press(app, "ArrowDown")
    page.locator("#area-list tbody button").nth(turn).focus()
    return found | {"the area marked": _press(app, "Enter")}


def _refusal(region: Region) -> None:
    accepted, refused = _file(MANY), _file(2 * MANY + 1)

    def refuse() -> None:
        try:
            join([refused], region)
        except InputError:
            return
        raise AssertionError("Too many areas were accepted")

    read, quick = seconds(lambda: join([accepted], region), refuse, repeats=1)
    detail = f"{1000 * quick:.0f} ms against {1000 * read:.0f}"
    report("Refusing 5,002 shapes, against reading 2,500", f"{quick / read:.2f}x", detail)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        service = Service(Settings(data_dir=Path(folder), cache_dir=Path(folder)))
        regions = [_saved(service, count) for count in (FEW, MANY)]
        _refusal(regions[0])
        with (
            serving(VAXDASH_CACHE_DIR=folder, VAXDASH_DATA_DIR=folder) as server,
            chromium() as browser,
        ):
            apps = [App(browser.new_page(viewport=DESKTOP), server.url) for _ in regions]
            few, many = (
                app.open(f"areas?region={region.id}&share=0.1").page.evaluate(TRANSFERRED) / 1e6
                for app, region in zip(apps, regions, strict=True)
            )
            detail = f"{many:.2f} MB against {few:.2f}; under {MORE_MB} more"
            report(
                "A first visit transfers more", f"{many - few:.2f} MB", detail, many - few < MORE_MB
            )
            turns = [[_changes(app, turn) for app in apps] for turn in range(7)]
    for name in turns[0][0]:
        few, many = (median(turn[at][name] for turn in turns) for at in (0, 1))
        detail = f"{many:.0f} ms against {few:.0f}; at most {TIMES}"
        report(f"A change to {name}", f"{many / few:.2f}x", detail, many <= TIMES * few)


if __name__ == "__main__":
    main()
