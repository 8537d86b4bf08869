"""The list from which a page's region is chosen."""

from collections import defaultdict
from dataclasses import dataclass

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from vaxdash.services.places import split_name
from vaxdash.ui.controls import Pick
from vaxdash.ui.elements import aria, field_error
from vaxdash.ui.page import Screen
from vaxdash.ui.reuse import reused

SEARCH_ABOVE = 12  # regions


def _parts(label: str) -> tuple[str, str]:
    """The place, and what tells this region from the place's others."""
    name, dot, disease = label.rpartition(" · ")
    place, fitted = split_name(name if dot else label)
    detail = ", ".join(filter(None, [disease if dot else "", fitted]))
    return place, detail[:1].upper() + detail[1:]


@dataclass
class RegionPick(Pick):
    """`options` are the labels of `Service.regions`, which read "place · disease"."""

    @reused()
    def build(self, screen: Screen) -> Component:
        places, brief = defaultdict(list), {}
        for name, label in self.options.items():
            place, detail = _parts(label)
            places[place].append({"value": name, "label": label})
            brief[name] = detail or place
        select = dmc.Select(
            id=self.id("choice"),
            data=[{"group": place, "items": items} for place, items in places.items()],
            value=self.value,
            allowDeselect=False,
            searchable=len(self.options) > SEARCH_ABOVE,
            clearSearchOnFocus=True,
            nothingFoundMessage="No region matches",
            renderOption={"function": "regionOption", "options": brief},
            withScrollArea=False,  # The list itself scrolls, as screen readers expect of it.
            comboboxProps={"width": 380, "shadow": "md", "position": "bottom-start"},
            classNames={"dropdown": "region-list"},
            size="xs",
            **aria(label=self.label),
        )
        # An input cannot wrap its text, so the name is drawn over it and gives it its height.
        place, detail = _parts(self.options.get(self.value or "", "Choose a region"))
        chosen = html.Div(
            [html.Strong(place), html.Span(detail)], className="chosen", **aria(hidden="true")
        )
        both = html.Div([select, chosen], className="region-box")
        return html.Div([both, field_error(screen, self.key)], className="pick region-pick")
