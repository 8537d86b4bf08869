import io
import json

from PIL import Image
from pptx import Presentation

from tests.browser.driver import PHONE
from tests.tract_feed import tract_features

SHADES = {(0x3F, 0x83, 0xCF), (0xC6, 0xDB, 0xF3)}


def test_from_an_upload_to_a_map_on_a_slide(app, tmp_path):
    features = tract_features("48453", 37)[1:-1]
    rows = ["GEOID,people,% poor,admissions"]
    for at, each in enumerate(features):
        own = each["properties"]
        rows.append(f"{own['FIPS']}.0,{7 * own['E_TOTPOP']},{own['EP_POV150']},{at + 3}")
        each["properties"] = {"GEOID": own["FIPS"]}
    (tmp_path / "tracts.csv").write_text("\n".join(rows))
    shapes = {"type": "FeatureCollection", "features": features}
    (tmp_path / "tracts.geojson").write_text(json.dumps(shapes))

    app.open("areas").upload("Upload a table or shapes", tmp_path / "tracts.csv")
    app.upload("Add another file", tmp_path / "tracts.geojson")
    assert app.headline.endswith("35 of them have a shape.")
    assert app.serious_axe_findings() == []
    app.press("Use these areas")
    assert app.headline.startswith("Going by past admissions and poverty, the top")

    # The grid is seven tracts wide and six high, and this is the second of its second row.
    ground = app.page.locator("#chart-map .nsewdrag").bounding_box()
    x, y = ground["x"] + ground["width"] * 1.5 / 7, ground["y"] + ground["height"] * 4.5 / 6
    app.page.mouse.click(x, y)
    assert app.settle().query["area"] == "48453000900"
    assert app.text("#area-list .marked button") == "48453000900"

    first = app.page.locator("#area-list tbody tr:not(.marked) button").first
    name = first.inner_text()
    first.press("Enter")
    assert name in app.settle().page.locator("#chart-map .annotation").last.text_content()
    assert app.page.evaluate("document.activeElement.textContent") == name
    assert app.serious_axe_findings() == []

    row = app.page.locator("#chart-ranks .point").first
    row.scroll_into_view_if_needed()
    row.click(force=True)
    assert app.settle().query["area"] == app.text("#area-list .marked button") != name

    slide = Presentation(app.brief("PowerPoint deck", tmp_path)).slides[1]
    assert slide.shapes.title.text.startswith("Risk in the outlined areas is about")
    [picture] = [shape.image.blob for shape in slide.shapes if hasattr(shape, "image")]
    colours = Image.open(io.BytesIO(picture)).convert("RGB").getcolors(2**24)
    assert {colour for pixels, colour in colours if pixels > 5000} >= SHADES

    app.page.set_viewport_size(PHONE)
    assert not app.settle().overflows_sideways()
