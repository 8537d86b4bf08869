"""Where the season stands, and what to do about it, on one screen."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from model.places import is_builtin
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.report import NOT_A_FORECAST
from vaxdash.ui.cards import chart_card, graph
from vaxdash.ui.elements import aria, data
from vaxdash.ui.frame import link
from vaxdash.ui.page import CARDS_STACK_BELOW, Screen
from vaxdash.week.briefing import Briefing
from vaxdash.week.drawing import svg
from vaxdash.week.topics.base import has_outlook, joined
from vaxdash.week.topics.doubt import season_is_over
from vaxdash.week.view import keeps_beds

WIDEST = 1700  # as in assets/week.css
# On a first visit the budget and the look back take seconds, so the outlook does not wait for them.
WITH_BUDGET, WHOLE = 2, 3


def _said(main: str, rest: str = "") -> Component:
    return html.P([html.Strong(main), f" {rest}"])


def _card(
    key: str, title: str, parts: Sequence[Any], more: Sequence[str] = (), way: Any = None
) -> Component:
    """`more` is folded away at its foot, beside the way to the page that has the rest."""
    folded = [html.P(text) for text in more if text]
    summary = html.Summary("More", **aria(label=f"More: {title}"))
    fold = html.Details([summary, html.Div(folded)], className="menu") if folded else None
    foot = html.Div([html.Span(way), html.Div(fold)], className="part-foot")
    return html.Section([html.H2(title), *parts, foot], id=f"week-{key}", className="card part")


def _waiting() -> Component:
    return html.Div("Working this out…", className="waiting", **aria(busy="true"))


class Layout:
    def __init__(self, briefing: Briefing, screen: Screen, boxes: Mapping[str, Component]) -> None:
        self.briefing, self.screen, self.boxes = briefing, screen, boxes
        values = briefing.view.values()
        self.here: dict[str, Any] = {
            key: values[key] for key in ("region", "revision") if key in values
        }
        self.seen = f"week seen {briefing.region.digest}"
        is_quick = briefing.service.cache.get(self.seen) and briefing.has_news_ready
        self.stage = WHOLE if is_quick else screen.staging.stage or WHOLE

    def build(self) -> Component:
        top = [*self._seasons(), self._hospitals()]
        below = [self._vaccination(), self._next(), self._where(), self._news()]
        if self.stage < WHOLE:
            self.screen.staging.next = self.stage + 1
        if self.stage == WITH_BUDGET:
            self.briefing.service.cache.put(self.seen, [np.ones(1)])
        buttons = [
            html.Button("Download the deck", className="button primary", **data(download="pptx")),
            html.Button("One page to print", className="button", **data(download="html")),
        ]
        council = [html.H2("Brief the council"), self.boxes["decision"], *buttons]
        parts = [
            self._opening(),
            html.Div(top, className=f"outlook of-{len(top)}"),
            html.Div(below, className="parts"),
            html.Section(council, className="card council"),
        ]
        return html.Main(parts, id="results", tabIndex=-1, className="week")

    def _to_my_city(self, words: str) -> Component:
        region = self.briefing.region
        if is_builtin(region.id):
            return link("Make your own county", "city", {})
        return link(words, "city", {"region": region.id})

    def _opening(self) -> Component:
        briefing, region = self.briefing, self.briefing.region
        offer = "Bring it up to date" if region.fitted else "Add local counts"
        onward = self._to_my_city("Start the next season" if season_is_over(region) else offer)
        context = html.P(
            [html.Span(briefing.setting.line, id="context"), onward], className="context"
        )
        cautions = [
            html.P(joined(*briefing.cautions), id="warnings", className="warnings"),
            html.P(NOT_A_FORECAST, className="caveat"),
        ]
        parts = [
            html.Div([self.boxes["region"], context], className="row"),
            html.H1(briefing.headline, id="headline", **aria(live="polite")),
            *(html.P(x.headline, className="other") for x in briefing.seasons[1:]),
            html.Div(cautions, className="row"),
        ]
        return html.Div(parts, className="answer")

    def _size(self, share: float, height: float) -> Size:
        share = share if self.screen.width >= CARDS_STACK_BELOW else 1
        return Size(share * (min(self.screen.width, WIDEST) - 36) - 28, height, 11.5)

    def _seasons(self) -> list[Component]:
        cards, seasons = [], self.briefing.seasons
        for key, (region, _, topic) in zip(("season", "other-season"), seasons, strict=False):
            if topic.sketch is None:
                cards.append(_card(key, region.disease_label, [html.P(topic.answers[0].text)]))
                continue
            trend, last_year, _ = topic.answers
            said = last_year if has_outlook(region) else trend
            chart = replace(
                topic.chart(key, self.briefing.setting.line),
                title=region.disease_label,
                subtitle=joined(*said),
                caption=topic.caption,
            )
            cards.append(chart_card(chart, self.screen, self._size(0.75 / len(seasons), 230)))
        return cards

    def _hospitals(self) -> Component:
        topic, view = self.briefing.hospitals, self.briefing.view
        question, short, more = topic.answers[0]
        if topic.sketch is None:
            return _card("hospitals", question, [_said(short)])
        if view.beds is None:
            kept = "It is kept for next week." * keeps_beds(self.briefing.service, view)
            short = joined("Type the number of beds available to find out.", kept)
        parts = [_said(short), graph(topic.chart("beds", ""), self._size(0.25, 130))]
        return _card("hospitals", question, [*parts, self.boxes["beds"]], [more, topic.caption])

    def _vaccination(self) -> Component:
        first, also, *others, people = self.briefing.vaccination.answers
        shown, folded = (others, [also, people]) if others else ([also], [people])
        spread = (
            "Part of this is from slowing the spread, which is less sure."
            * self.briefing.region.is_seasonal
        )
        said = [_said(first.short, first.more), *(html.P(x.text) for x in shown)]
        said.append(html.P(spread, className="note"))
        more = [self.briefing.vaccination.caption, *(x.text for x in folded)]
        return _card("vaccination", first.question, said, more, link("See the plan", "", self.here))

    def _next(self) -> Component:
        title, box = "What should we do next?", self.boxes["dollars"]
        if self.stage < WITH_BUDGET:
            return _card("next", title, [_waiting(), box])
        advice, topic = self.briefing.advice, self.briefing.decision
        asked, cost = topic.answers
        said = html.Div(_said(topic.title, joined(cost.more, asked.more)))
        more = [*advice.steps, topic.caption, advice.caution]
        return _card(
            "next", title, [said, box], more, link("See the budget", "budget", advice.link)
        )

    def _where(self) -> Component:
        areas, topic = self.briefing.areas, self.briefing.where
        question, short, more = topic.answers[0]
        if areas is None:
            way = link("Add the neighbourhoods", "areas", self.here)
            return _card("where", question, [_said(short, more)], way=way)
        parts = [_said(short)]
        if drawing := areas.drawing:
            picture = b64encode(svg.area_map(drawing, topic.alt).encode()).decode()
            key = "They are outlined. Extra effort should start there."
            drawn = html.Img(src=f"data:image/svg+xml;base64,{picture}", alt=f"A map. {more}")
            parts = [
                html.Div([html.Div([*parts, html.P(key)]), html.Div(drawn)], className="mapped")
            ]
        else:
            parts.append(graph(topic.chart("where", ""), self._size(0.25, 130)))
        folded = [more, areas.evidence, *areas.cautions]
        return _card("where", question, parts, folded, link("See the map", "areas", self.here))

    def _news(self) -> Component:
        title, regions = "What has changed?", self.briefing.view.regions
        if not any(map(has_outlook, regions)):
            need = (
                "For a season with weekly hospital counts, this says what changed since last "
                "week, and how last month's outlooks turned out."
            )
            return _card("news", title, [html.P(need)], way=self._to_my_city("Add local counts"))
        if self.stage < WHOLE:
            return _card("news", title, [_waiting()])
        said, more = [], []
        for region, news in zip(regions, self.briefing.news, strict=True):
            if news and len(regions) == 1:
                said += [_said(news.changes[0], joined(*news.changes[1:])), html.P(news.record)]
            elif news:
                name, count = f"{region.document.name}.", news.changes[0].partition(". ")[0]
                said.append(_said(name, joined(f"{count.removesuffix('.')}.", news.held)))
                more.append(joined(name, *news.changes, news.record))
        return _card("news", title, [html.Div(said, className="scrolls", tabIndex=0)], more)
