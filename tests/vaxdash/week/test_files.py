import io
import json
import re

import pytest
from lxml import etree
from openpyxl import load_workbook
from PIL import Image
from pptx.enum.shapes import MSO_SHAPE_TYPE

from tests.decks import faults_of, opened, parts_of, words_of
from tests.vaxdash.week.test_answers import TEN
from vaxdash.week.files import file_of

EXAMPLE = "example--influenza-2026"
JARGON = r"\b(median|runs?(?! (?:off|short))|seed|fit|fitted|leaky|efficacy|reproduction|points)\b"
DECISION = "=Approve <b>two</b> nurses & a van"


def charts_of(slide):
    return [shape.chart for shape in slide.shapes if getattr(shape, "has_chart", False)]


def test_six_slides_answer_the_ten_questions_in_plain_words(county, briefing_of):
    briefing = briefing_of(county, beds=150, dollars=50_000, decision=DECISION)
    content = file_of(briefing, "pptx")
    slides = list(opened(content).slides)
    main = " ".join(map(words_of, slides[:6]))
    assert faults_of(content) == []
    assert [x.shapes.title.text.startswith("Appendix") for x in slides[5:7]] == [False, True]
    for answer in briefing.answers:
        assert [part for part in answer if part not in main] == []
    assert [x.question for x in briefing.answers] == TEN
    assert slides[0].shapes.title.text == DECISION
    assert re.findall(JARGON, main, re.IGNORECASE) == []
    assert all("Elm County · Influenza, 2026–27" in words_of(slide) for slide in slides)
    assert not any(name.startswith("ppt/media/") for name in parts_of(content))
    link = slides[-1].notes_slide.notes_text_frame.text
    assert all(x in link for x in ("revision=1", "beds=150", "dollars=50000", "beside=none"))

    [season], [beds] = map(charts_of, slides[1:3])
    assert [type(plot).__name__ for plot in season.plots] == ["AreaPlot", "LinePlot"]
    sketch = briefing.seasons[0].topic.sketch
    stacked = [sum(week) for week in zip(*(x.values for x in season.plots[0].series), strict=True)]
    assert stacked[-10:] == pytest.approx(sketch.spread.hi[-10:])
    assert list(season.plots[1].series[-1].values) == sketch.peak.values
    assert season._chartSpace.xpath("//c:dateAx/c:majorTimeUnit/@val") == ["months"]
    cells = load_workbook(io.BytesIO(beds.part.chart_workbook.xlsx_part.blob)).active
    assert list(cells.values)[-1] == ("Available: 150", 150)
    # An area that keeps a line's marker is not valid, and PowerPoint would repair it.
    strays = "//c:areaChart//c:marker | //c:areaChart//c:smooth"
    assert season._chartSpace.xpath(strays) == []


def test_the_map_is_one_named_shape_for_each_area_inside_the_slide(briefing_of):
    briefing = briefing_of(EXAMPLE, beside="none")
    content = file_of(briefing, "pptx")
    show = opened(content)
    [group] = [x for x in show.slides[4].shapes if x.shape_type == MSO_SHAPE_TYPE.GROUP]
    assert {x.name for x in group.shapes} == {name for name, *_ in briefing.areas.ranked}
    outlined = {x.name for x in group.shapes if x.line.width.pt > 1}
    assert outlined == set(briefing.areas.top_names)
    drawing = briefing.areas.drawing
    assert group.width / group.height == pytest.approx(drawing.width / drawing.height, rel=0.02)
    assert faults_of(content) == []
    for shape in (shape for slide in show.slides for shape in slide.shapes):
        assert 0 <= shape.left <= shape.left + shape.width <= show.slide_width
        assert 0 <= shape.top <= shape.top + shape.height <= show.slide_height


def test_the_command_writes_both_files_with_the_department_s_name_and_logo(
    service, cli, tmp_path, monkeypatch
):
    Image.new("RGB", (2000, 1000), "navy").save(tmp_path / "logo.jpg")
    monkeypatch.setenv("VAXDASH_LOGO", str(tmp_path / "logo.jpg"))
    monkeypatch.setenv("VAXDASH_DEPARTMENT", "Health & <Care>")
    asked = ("week", "--region", EXAMPLE, "--alone", "--decision", DECISION, "--out")
    assert cli(*asked, tmp_path / "week.pptx")[0] == 0
    first = opened((tmp_path / "week.pptx").read_bytes()).slides[0]
    [logo] = [x for x in first.shapes if x.shape_type == MSO_SHAPE_TYPE.PICTURE]
    assert (logo.image.size, logo.width / logo.height) == ((600, 300), pytest.approx(2))
    assert "Health & <Care>" in words_of(first)

    code, out, _ = cli(*asked, tmp_path / "week.html", "--json", "--site", "https://a.example/v")
    page = etree.HTML((tmp_path / "week.html").read_bytes())
    text = " ".join(" ".join(page.xpath("//body//text()")).split())
    assert (code, page.xpath("//script | //b")) == (0, [])
    assert all(f"{x['question']} {x['answer']}" in text for x in json.loads(out)["answers"])
    assert "Health & <Care>" in text
    assert page.xpath("//a/@href")[0].startswith(f"https://a.example/v/week?region={EXAMPLE}")

    monkeypatch.setenv("VAXDASH_LOGO", str(tmp_path / "week.html"))
    before = (tmp_path / "week.pptx").read_bytes()
    code, _, error = cli(*asked, tmp_path / "week.pptx")
    assert (code, "VAXDASH_LOGO" in error) == (2, True)
    assert (tmp_path / "week.pptx").read_bytes() == before


@pytest.mark.parametrize(
    ("words", "field"),
    [
        (["--out", "week.pdf"], "--out"),
        (["--region", "nowhere"], "region"),
        (["--beds", "0"], "beds"),
        (["--dollars", "-5"], "dollars"),
        (["--decision", "x" * 301], "decision"),
        (["--site", "elsewhere"], "--site"),
    ],
)
def test_bad_input_is_named(service, cli, words, field):
    code, out, error = cli("week", *words)
    assert (code, out) == (2, "")
    assert error.startswith(field)
