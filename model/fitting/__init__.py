"""Fit the rollout model to hospital admissions, test its projections, and plan from the fit.

series -> particles and noise -> filtering -> Fit -> fitted_region; see docs/fitting.md.
"""

from model.fitting.backtesting import Backtest, backtest
from model.fitting.estimate import fit
from model.fitting.handover import fitted_region, transmission_assumption
from model.fitting.results import Fit

__all__ = ["Backtest", "Fit", "backtest", "fit", "fitted_region", "transmission_assumption"]
