"""The agent model's evidence, for the Methods page."""

from dash import html
from dash.development.base_component import Component

from model.agents.study import WINTER_LABELS
from vaxdash.pages.cards import table_card
from vaxdash.pages.elements import fold
from vaxdash.reports.agents import words
from vaxdash.reports.agents.tables import validation_tables
from vaxdash.reports.methods import checks_table, recorded_validation

HOW = (
    "Every simulated person has a household, and may have a class or a work group; errands bring "
    "strangers together. Infectious people expose those they meet, and are tested, traced and "
    "isolated by chance. Each replicate is fitted afresh, and then forks into no vaccine and three "
    "orders that share its history and its luck."
)


def agents_methods() -> Component:
    recorded = recorded_validation("agents")
    required = [each["passed"] for each in recorded["checks"] if each["passed"] is not None]
    verdict = (
        f"{sum(required)} of {len(required)} required checks are met. They ask for a fit to "
        "Miami-Dade's counts and a loose likeness to the paper, not for its table."
    )
    texts = [HOW, words.PROVENANCE, verdict]
    texts += [f"{WINTER_LABELS[key]}: {text}" for key, text in words.WINTER_WORDS.items()]
    heading = html.H2("Second opinion: the agent-based model")
    about = html.Section([heading, *map(html.P, texts)], className="card prose")
    tables = [checks_table(recorded), *validation_tables(recorded), words.parameters_table()]
    checks, *details = map(table_card, tables)
    return html.Div(
        [about, checks, fold("The agent model's tables and parameters", details)],
        className="model-methods",
    )
