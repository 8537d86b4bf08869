"""The report behind each tab."""

from collections.abc import Callable

from model.profile.uncertainty import Band
from vaxdash.profile.reports import answer, doses, levers, profiles, risk, season
from vaxdash.profile.view import ProfileView
from vaxdash.reporting.report import Report

BAND_TAB = "uncertainty"
_REPORTS = {
    "answer": answer.answer_report,
    "profiles": profiles.profiles_report,
    "doses": doses.doses_report,
    "ages": doses.ages_report,
    "efficacy": levers.efficacy_report,
    "distancing": levers.distancing_report,
    "behaviour": levers.behaviour_report,
    "outbreak": risk.outbreak_report,
}


def tab_report(view: ProfileView, band: Callable[[ProfileView], Band | None]) -> Report:
    """`band` is slow, and is called only for the tab that shows it."""
    if view.is_unasked:
        return season.season_report(view)
    tab = view.choices["view"]
    return risk.uncertainty_report(view, band(view)) if tab == BAND_TAB else _REPORTS[tab](view)
