"""The agent model's evidence, for the Methods page."""

from model.agents.study import WINTER_LABELS
from vaxdash.agents.reports import words
from vaxdash.agents.reports.tables import validation_tables
from vaxdash.reporting.evidence import Section, checks_table, recorded_validation

HOW = (
    "Every simulated person has a household, and may have a class or a work group; errands bring "
    "strangers together. Infectious people expose those they meet, and are tested, traced and "
    "isolated by chance. Each simulation is tuned afresh, and then forks into no vaccine and three "
    "orders that share its history and its luck."
)


def section() -> Section:
    recorded = recorded_validation("agents")
    required = [each["passed"] for each in recorded["checks"] if each["passed"] is not None]
    verdict = (
        "This model follows simulated people one by one, to see whether the main model's answer "
        f"holds. It meets {sum(required)} of its {len(required)} checks. They ask it to follow "
        "Miami-Dade's counts and to resemble its source paper loosely, not to match that paper."
    )
    texts = [verdict, HOW, words.PROVENANCE]
    texts += [f"{WINTER_LABELS[key]}: {text}" for key, text in words.WINTER_WORDS.items()]
    details = [*validation_tables(recorded), words.parameters_table()]
    return Section(
        key="agents",
        title="Second opinion: the agent-based model",
        paragraphs=texts,
        tables=[checks_table(recorded)],
        folded={"The agent model's tables and parameters": details},
    )
