import io
from datetime import UTC, datetime, timedelta

import pytest
from pptx import Presentation

from tests.decks import faults_of, opened, words_of
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Table
from vaxdash.reporting.writers.deck import deck

REPORT = Report(
    title="A plan",
    place="Elm Town",
    headline="It prevents 12 hospital stays.",
    caveat="",
    assumptions=Table("Assumptions", ["Setting", "Value"], [["Runs", 200]]),
    summary="",
    limits=["It is a model."],
    stamp="vaxdash",
    link={},
)


def test_the_checks_find_the_faults_of_the_library_s_own_template():
    show, output = Presentation(), io.BytesIO()
    slide = show.slides.add_slide(show.slide_layouts[5])
    slide.notes_slide.notes_text_frame.text = "A note"
    slide.shapes.title.click_action.hyperlink.address = "http://127.0.0.1/?" + "x" * 2000
    show.save(output)
    assert len(faults_of(output.getvalue())) == 3


@pytest.mark.parametrize(("length", "is_linked"), [(2000, True), (2001, False)])
def test_a_deck_is_well_formed_and_keeps_a_link_of_any_length(length, is_linked):
    link = "http://127.0.0.1/?plans=".ljust(length, "x")
    content = deck(REPORT, link, [])
    last = opened(content).slides[-1]
    assert faults_of(content) == []
    assert last.notes_slide.notes_text_frame.text.endswith(link)
    assert any(x.target_ref == link for x in last.part.rels.values()) == is_linked
    assert ("in this slide's notes" in words_of(last)) != is_linked


def test_it_is_dated_now_and_its_layouts_fill_the_wide_slide():
    show = opened(deck(REPORT, "http://127.0.0.1/", []))
    made = show.core_properties.created.replace(tzinfo=UTC)
    assert abs(datetime.now(UTC) - made) < timedelta(minutes=5)
    for layout in show.slide_layouts[1], show.slide_layouts[5]:
        title = layout.placeholders[0]
        assert title.left + title.width / 2 == pytest.approx(show.slide_width / 2, abs=10)
