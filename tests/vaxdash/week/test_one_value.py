"""One quantity has one value, one range and one starting date, on every page and slide."""

import html
import re

import pytest
from dash.development.base_component import Component

from tests.decks import opened, words_of
from tests.places import save_county
from vaxdash.server.pages import PAGES
from vaxdash.ui.page import Screen
from vaxdash.week.files import file_of

N = r"(\d[\d,.]*\d|\d)"
DAY = r"(\d+ [A-Z][a-z]{2})"
RANGE = rf"as few as {N} or as many as {N}"
# For each quantity: how any page may word it, and the places that must.
QUANTITIES = {
    "stays prevented": (
        [rf"(?:vaccination|campaign) should prevent about {N} hospital stays"],
        {"week", "plan", "deck", "printed"},
    ),
    "their range": (
        [
            rf"should prevent about [\d,]+ hospital stays\. It could be {RANGE}",
            rf"(?<!More )Hospital stays prevented [\d,]+ could be {N}–{N}",
            rf"Stays to be prevented from \d+ \w+ [\d,]+ {N} to {N}",
        ],
        {"week", "plan", "deck", "printed"},
    ),
    "stays to come": (
        [
            rf"stays still to come {N} could be {N}–{N}",
            rf"expect about {N} hospital stays, though it could be {RANGE}",
            rf"Stays that will still happen from \d+ \w+ {N} {N} to {N}",
            rf"Hospital stays from \d+ \w+ {N} could be {N}–{N}",
        ],
        {"plan", "outlook", "deck"},
    ),
    "the starting date": (
        [
            rf"From {DAY} to 30 Jun",
            rf"hospital stays from {DAY} on",
            rf"[Ff]rom {DAY}, (?:\$|it would)",
            rf"(?:Hospital stays|happen|prevented|spent) from {DAY}",
        ],
        {"week", "plan", "outlook", "budget", "deck", "printed"},
    ),
    "the peak's window": (
        [rf"for the peak is between {DAY} and {DAY}"],
        {"week", "outlook", "deck", "printed"},
    ),
    "the busiest week": (
        [
            rf"busiest week may have about {N} hospital stays, though it could be {RANGE}",
            rf"in the busiest week {N} (?:could be )?{N}(?:–| to ){N}",
        ],
        {"outlook", "deck", "printed"},
    ),
    "beds": (
        [
            rf"may need about {N} beds[^.]*(?:\. It|though it) could be {RANGE}",
            rf"on the busiest day[a-z, ]* {N} (?:could be )?{N}(?:–| to ){N}",
        ],
        {"week", "outlook", "deck", "printed"},
    ),
    "what the money buys": (
        [rf"vaccinate about {N} more people"],
        {"week", "budget", "deck", "printed"},
    ),
}


def text_of(node):
    if isinstance(node, Component):
        return text_of(getattr(node, "children", None))
    if isinstance(node, list | tuple):
        return " ".join(map(text_of, node))
    return node if isinstance(node, str) else ""


def everywhere(service, briefing):
    pages, here = {page.path: page(service) for page in PAGES}, {"region": briefing.region.id}
    links = {
        "week": ("week", {"dollars": "50000"}),
        "plan": ("", {}),
        "budget": ("budget", {"dollars": "50000"}),
        "outlook": ("city", {"step": "fit"}),
    }
    texts = {
        name: text_of(pages[path].render(pages[path].read(here | keys), Screen()))
        for name, (path, keys) in links.items()
    }
    texts["deck"] = " ".join(map(words_of, opened(file_of(briefing, "pptx")).slides))
    texts["printed"] = html.unescape(re.sub("<[^>]*>", " ", file_of(briefing, "html").decode()))
    return {name: " ".join(text.split()) for name, text in texts.items()}


def values_in(texts, patterns):
    found = {}
    for name, text in texts.items():
        for pattern in patterns:
            for match in re.finditer(pattern, text):
                found.setdefault(match.groups(), set()).add(name)
    return found


@pytest.mark.slow
def test_each_quantity_has_one_value_on_every_page_and_in_both_briefings(service, briefing_of):
    texts = everywhere(service, briefing_of(save_county(service.store), dollars=50_000))
    for quantity, (patterns, places) in QUANTITIES.items():
        found = values_in(texts, patterns)
        assert len(found) == 1, (quantity, found)
        assert places <= next(iter(found.values())), (quantity, found)
    assert list(values_in(texts, QUANTITIES["the starting date"][0])) == [("20 Dec",)]
