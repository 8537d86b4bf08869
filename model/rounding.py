"""The one rule by which a number with a range is rounded, in sentences, tables and charts."""

import math
from functools import lru_cache


def roughness(median: float, lo: float, hi: float) -> float:
    """How much rounding a range can hide: a tenth of its width or its middle, the smaller."""
    return min(hi - lo, abs(median)) / 10


def power_below(value: float) -> float:
    return float(10.0 ** math.floor(math.log10(value) + 1e-9))


def step_for(value: float, rough: float, finest: float) -> float:
    """About a tenth of the interval's width, but never so coarse that a number vanishes."""
    return max(power_below(max(min(rough, abs(value)), finest)), finest)


@lru_cache(maxsize=8192)  # A chart's hover text has hundreds, and most outlast a slider's move.
def rounded_text(value: float, rough: float, finest: float) -> str:
    step = step_for(value, rough, finest)
    rounded = math.floor(abs(value) / step + 0.5) * step
    decimals = max(-round(math.log10(step)), 0) if rounded else 0
    return f"{'−' if value < 0 and rounded else ''}{rounded:,.{decimals}f}"
