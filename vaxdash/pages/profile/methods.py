"""The profile model's part of the Methods page."""

from dash import html
from dash.development.base_component import Component

from vaxdash.pages.cards import table_card
from vaxdash.pages.elements import fold
from vaxdash.reports.methods import checks_table, recorded_validation
from vaxdash.reports.profile import methods
from vaxdash.reports.profile.words import LIMITS


def profile_methods() -> Component:
    validation = recorded_validation("profile")
    words = [
        html.H2(f"The vaccine profile model: {methods.validation_sentence(validation)}"),
        html.P(methods.HOW),
        html.H3("Where we depart from the printed paper"),
        html.Ol(list(map(html.Li, methods.DEPARTURES))),
        html.H3("What it does not know"),
        html.Ul(list(map(html.Li, LIMITS))),
    ]
    tables = [table_card(x) for x in (checks_table(validation), methods.parameters_table())]
    return html.Div(
        [
            html.Section(words, className="card prose"),
            table_card(methods.marked_table(validation)),
            fold("Every check and parameter of the profile model", tables),
        ],
        id="profile-methods",
        className="model-methods",
    )
