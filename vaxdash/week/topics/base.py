"""What every topic is made of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from model.fitting.handover import has_failed_fit
from model.fitting.ranges import Range
from model.region import Region
from model.summary import Interval
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate, singular
from vaxdash.reporting.report import KeyFigure
from vaxdash.week.drawing import screen
from vaxdash.week.drawing.sketches import Sketch


class Answer(NamedTuple):
    question: str
    short: str  # a sentence that can stand alone
    more: str = ""

    @property
    def text(self) -> str:
        return joined(self.short, self.more)


@dataclass(frozen=True)
class Topic:
    title: str  # the finding, which its chart shows
    answers: Sequence[Answer]
    sketch: Sketch | None = None
    caption: str = ""  # how to read the chart
    figures: Sequence[KeyFigure] = ()

    @property
    def alt(self) -> str:
        return joined(self.title, self.caption)

    def chart(self, key: str, context: str) -> Chart:
        assert self.sketch is not None
        draw = partial(screen.figure, self.sketch)
        title = self.title.removesuffix(".")
        return Chart(key, title, self.caption, f"{context}.", draw, self.sketch.table)


def joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))


def listed(names: Sequence[str]) -> str:
    """As in "A, B and C"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def estimate(found: Range) -> Estimate:
    return Estimate(found.median, found.lo, found.hi)


def ranged(found: Interval) -> Range:
    return Range(**found._asdict())


def could_be(found: Range) -> str:
    """Its range as a sentence of its own, if it has one."""
    return found.doubt and f"{capital(found.doubt.removeprefix(', though '))}."


def whole(text: str) -> str:
    """A figure as a council should read it: a fraction of a stay would look falsely precise."""
    if not re.fullmatch(r"\d+\.\d+", text):
        return text
    return "under 1" if float(text) < 1 else str(int(float(text) + 0.5))


def in_whole_numbers(sentence: str) -> str:
    """The same for each "about 4.4 hospital stays" of a sentence."""

    def said(found: re.Match[str]) -> str:
        count, noun = whole(f"{float(found[1])}"), found[2] or ""
        noun = singular(noun) if count in ("under 1", "1") else noun
        return ("less than one" if count == "under 1" else f"about {count}") + noun

    return re.sub(
        r"about (\d+\.\d+|0)\b(?![%.]\d|%| [mb]illion)( hospital stays| illnesses| deaths| beds)?",
        said,
        sentence,
    )


def has_outlook(region: Region) -> bool:
    return region.is_seasonal and region.fitted is not None and not has_failed_fit(region)
