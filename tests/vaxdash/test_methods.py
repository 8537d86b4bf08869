"""The Methods page and its files hold every feature's section."""

import html
import io

import openpyxl
import pytest
from plotly.io.json import to_json_plotly

from vaxdash.features import FEATURES
from vaxdash.methods.page import MethodsPage
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.services.service import Service
from vaxdash.ui.page import Screen


@pytest.fixture(scope="module")
def sections():
    return [section() for feature in FEATURES for section in feature.methods]


def test_the_page_has_a_card_for_each_section(sections):
    page = MethodsPage(Service())
    tree = to_json_plotly(page.render(page.read({"runs": 2}), Screen()))
    assert {"budget", "areas", "targeting", "profile", "agents"} <= {x.key for x in sections}
    assert all(tree.count(f'"{x.key}-methods"') == 1 for x in sections)
    assert all(tree.count(f'"chart-{y.key}"') == 1 for x in sections for y in x.charts)


@pytest.mark.slow
def test_every_file_holds_every_sections_words_and_tables(sections):
    page = MethodsPage(Service())
    report = page.report(page.read({"runs": 2}))
    book = openpyxl.load_workbook(io.BytesIO(WRITERS["xlsx"](report, "")), read_only=True)
    texts = [
        " ".join(str(cell) for sheet in book for row in sheet.values for cell in row),
        html.unescape(WRITERS["html"](report, "").decode()),
        WRITERS["csv"](report, "").decode().replace('""', '"'),
    ]
    for section in sections:
        wanted = [*section.paragraphs, *(x for items in section.lists.values() for x in items)]
        wanted += [table.title for table in section.all_tables()]
        assert [x for x in wanted if not all(x in text for text in texts)] == []
