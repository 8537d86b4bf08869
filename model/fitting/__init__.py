"""Fit the rollout model to hospital admissions, test its projections, and plan from the fit.

series -> a filter (seasonal or drift) -> Fit -> fitted_region -> plans -> outlook, beds, earlier
seasons and looking back; see docs/fitting.md.
"""

from model.fitting.backtesting import Backtest, backtest
from model.fitting.beds import Beds, beds_needed
from model.fitting.earlier import Comparison, Seasons, against_last_season, seasons_of
from model.fitting.estimate import fit
from model.fitting.handover import fitted_region, transmission_assumption
from model.fitting.looking_back import (
    Checked,
    TrackRecord,
    newest_count,
    since_last_week,
    track_record,
)
from model.fitting.outlooks import MEASURED_RECORD, Outlook, outlook, outlook_changes
from model.fitting.plans import Weekly, admissions_through, weeks_ahead
from model.fitting.ranges import Range
from model.fitting.results import Fit

__all__ = [
    "MEASURED_RECORD",
    "Backtest",
    "Beds",
    "Checked",
    "Comparison",
    "Fit",
    "Outlook",
    "Range",
    "Seasons",
    "TrackRecord",
    "Weekly",
    "admissions_through",
    "against_last_season",
    "backtest",
    "beds_needed",
    "fit",
    "fitted_region",
    "newest_count",
    "outlook",
    "outlook_changes",
    "seasons_of",
    "since_last_week",
    "track_record",
    "transmission_assumption",
    "weeks_ahead",
]
