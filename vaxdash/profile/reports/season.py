"""What the page says first of a seasonal disease, which its question does not suit."""

from vaxdash.profile.reports import words
from vaxdash.profile.reports.base import STAMP
from vaxdash.profile.view import ProfileView
from vaxdash.reporting.report import Report
from vaxdash.reporting.tables import Table

QUESTION = "How good must the vaccine be?"


def season_report(view: ProfileView) -> Report:
    assert view.season is not None
    why = (
        f"{view.season.document.name} comes back every year, to people who are partly immune, and "
        "its vaccine is given to soften a season rather than to stop one. Plan the rollout shows "
        "what that does. Here you can try a pandemic among the same people."
    )
    return Report(
        title=QUESTION,
        place=view.season.name,
        setting=view.setting,
        headline=f"{words.A_PANDEMICS_QUESTION} How good must a vaccine be to stop a new virus?",
        caveat=why,
        assumptions=Table("Assumptions", ["Setting", "Value"], view.setting.rows),
        summary=why,
        limits=[why],
        stamp=STAMP,
        link=view.values(),
    )
