"""What every chart is made of."""

import html
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from vaxdash.reporting.tables import Table

Figure = dict[str, Any]

FONT = "Inter, 'Segoe UI', system-ui, -apple-system, Helvetica, Arial, sans-serif"
INK, MUTED, GRID = "#16202c", "#526070", "#e6eaef"
HEAT = [[0, "#f4f8fd"], [1, "#6aa6e8"]]  # pale enough for dark text throughout
CHARACTER_WIDTH = 0.56  # of the font size, on average


class Size(NamedTuple):
    """About how large a figure will be drawn, in pixels, so that labels can be placed."""

    width: float
    height: float
    font: float = 12


class Look(NamedTuple):
    """How a plan is drawn, everywhere. Dash and symbol repeat what the colour says."""

    colour: str
    dash: str = "solid"
    symbol: str = "circle"


NO_VACCINE = Look("#5f6b7a", symbol="square")
THIS_PLAN = Look("#0b63c5")
LATER = Look("#b85400", "7px,4px", "triangle-up")
OTHER_POLICY = Look("#00785a", "2px,3px", "diamond")
SERIES = (
    Look("#8a3ab9", "9px,3px", "square"),
    Look("#00785a", "2px,3px", "diamond"),
    Look("#b85400", "7px,4px", "triangle-up"),
    Look("#c2255c", "10px,3px,2px,3px", "cross"),
    Look("#7a6a00", "4px,3px", "triangle-down"),
    Look("#08798c", "14px,4px", "x"),
)


@dataclass(frozen=True)
class Chart:
    key: str
    title: str  # the finding
    subtitle: str  # what is drawn, in what units
    note: str  # the place and the assumptions
    draw: Callable[[Size], Figure]
    table: Callable[[], Table]
    caption: str = ""  # a shorter note for the screen, where the page holds the rest

    @property
    def alt(self) -> str:
        return f"{self.title}. {self.subtitle}"


def plain(text: str) -> str:
    """Text that plotly will not read as markup."""
    return html.escape(text, quote=False)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(**settings: Any) -> dict[str, Any]:
    base = {"gridcolor": GRID, "zerolinecolor": "#aab3bf", "fixedrange": True, "automargin": True}
    return base | settings


def count_axis(title: str = "", **settings: Any) -> dict[str, Any]:
    titled = {"text": title, "standoff": 6, "font": {"color": MUTED}}
    return axis(title=titled, separatethousands=True, exponentformat="none", **settings)


def date_axis(size: Size, **settings: Any) -> dict[str, Any]:
    return axis(
        type="date",
        showgrid=False,
        ticks="outside",
        ticklen=4,
        tickcolor="#aab3bf",
        tickangle=0,
        nticks=max(int(size.width / size.font / 4.5), 4),
        tickformatstops=[
            {"dtickrange": [None, 27 * 86400000], "value": "%-d %b\n%Y"},
            {"dtickrange": [27 * 86400000, None], "value": "%b\n%Y"},
        ],
        hoverformat="Week ending %-d %b %Y",
        **settings,
    )


def label(text: str, x: Any, y: Any, colour: str = INK, **settings: Any) -> dict[str, Any]:
    """An annotation. `text` is markup: pass a user's words through `plain`."""
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"color": colour}} | settings


def rule(axis: str, at: Any, dash: str = "3px,3px") -> dict[str, Any]:
    """A line right across the plot, where axis "x" or "y" is `at`."""
    other = "y" if axis == "x" else "x"
    ends = {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    return {"type": "line", "line": {"color": MUTED, "width": 1, "dash": dash}} | ends


def shading(x: list[Any], lo: list[float], hi: list[float], colour: str) -> dict[str, Any]:
    outline = {"x": x + x[::-1], "y": hi + lo[::-1], "mode": "none", "fill": "toself"}
    return outline | {"fillcolor": colour, "hoverinfo": "skip", "showlegend": False}


def figure(size: Size, data: list[dict[str, Any]], **layout: Any) -> Figure:
    base = {
        "font": {"family": FONT, "size": size.font, "color": INK},
        "paper_bgcolor": "#ffffff",
        "plot_bgcolor": "#ffffff",
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "showlegend": False,
        "legend": {
            **{"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
            **{"itemclick": False, "itemdoubleclick": False},
        },
        "hoverlabel": {"bgcolor": "#ffffff", "bordercolor": "#aab3bf", "font": {"color": INK}},
        "dragmode": False,
    }
    for settings in layout.values():
        if isinstance(settings, dict) and "title" in settings:
            settings["title"]["font"]["size"] = size.font
    return {"data": data, "layout": base | layout}
