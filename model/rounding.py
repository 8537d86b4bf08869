"""The one rule by which a number with a range is rounded, in sentences, tables and charts."""

import math
from functools import lru_cache
from typing import NamedTuple


class Roughness(NamedTuple):
    """How much rounding a range can hide."""

    usual: float  # a tenth of its width or its middle, the smaller
    most: float  # a fifth of its width, which is allowed only to keep a number to two figures


def roughness(median: float, lo: float, hi: float, coarsest: float = math.inf) -> Roughness:
    usual, most = min(hi - lo, abs(median)) / 10, (hi - lo) / 5
    return Roughness(min(usual, coarsest), min(most, coarsest))


def power_below(value: float) -> float:
    return float(10.0 ** math.floor(math.log10(value) + 1e-9))


def step_for(value: float, rough: Roughness, finest: float) -> float:
    """About a tenth of the interval's width, but never so coarse that a number vanishes."""
    two_figures = power_below(max(abs(value) / 10, finest))
    step = power_below(max(min(rough.usual, abs(value)), finest))
    return max(step, two_figures if two_figures <= rough.most else 0, finest)


@lru_cache(maxsize=8192)  # A chart's hover text has hundreds, and most outlast a slider's move.
def rounded_text(value: float, rough: Roughness, finest: float) -> str:
    step = step_for(value, rough, finest)
    rounded = math.floor(abs(value) / step + 0.5) * step
    decimals = max(-round(math.log10(step)), 0) if rounded else 0
    return f"{'−' if value < 0 and rounded else ''}{rounded:,.{decimals}f}"
