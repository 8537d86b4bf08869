"""What a vaccine changes, against the same setting with no doses."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from model.profile.inputs import Inputs
from model.profile.parameters import OUTCOMES, Array
from model.profile.simulation import Runs, simulate

# none: infections never rise. postponed: the peak is after the horizon. unfinished: the peak has
# passed, but not the epidemic. returning: a second wave is possible on the last day.
Course = Literal["none", "postponed", "unfinished", "returning", "over"]
CUT_SHORT = ("postponed", "unfinished", "returning")

OVER_BELOW = 0.01  # of the peak in daily infections
NOISE = 1e-5  # of a total: a hundred times the integrator's tolerance


@dataclass(frozen=True)
class Effect:
    """Arrays are [..., outcome], with NaN where a figure has no meaning."""

    inputs: Inputs
    vaccine: Runs
    baseline: Runs

    @classmethod
    def of(cls, inputs: Inputs, baseline: Runs | None = None) -> Self:
        return cls(inputs, simulate(inputs), baseline or simulate(inputs.unvaccinated()))

    def reduction_pct(self) -> Array:
        return _reduction(self.vaccine.totals, self.baseline.totals)

    def peak_reduction_pct(self) -> Array:
        return _reduction(self.vaccine.daily.max(axis=-1), self.baseline.daily.max(axis=-1))

    def nnv_by_day(self) -> Array:
        """Doses for each outcome averted so far, as [..., outcome, day]."""
        averted = self.baseline.cumulative - self.vaccine.cumulative
        real = averted > NOISE * self.baseline.cumulative
        # Replacing the dead with newborns gives a vaccine that only eases disease a false 0.1%
        # effect on infections.
        blocks = np.asarray(self.inputs.ve_s + self.inputs.ve_i + self.inputs.ve_p1) > 0
        real[..., 0, :] &= blocks[..., None]
        doses = self.vaccine.doses[..., None, :]
        return doses / np.where(real & (doses > 0), averted, np.nan)

    def nnv(self) -> Array:
        return self.nnv_by_day()[..., -1]

    def course(self) -> Any:
        return course(self.vaccine, self.inputs)

    def baseline_course(self) -> Any:
        return course(self.baseline, self.inputs.unvaccinated())

    def to_dict(self) -> dict[str, Any]:
        """One run, as JSON values."""
        return {
            "r0": plain(self.inputs.r0()),
            "rv": plain(self.inputs.rv()),
            "course": self.course(),
            "peak_day": peak_day(self.vaccine, self.course()),
            "totals": by_outcome(self.vaccine.totals),
            "reduction_pct": by_outcome(self.reduction_pct()),
            "peak_reduction_pct": by_outcome(self.peak_reduction_pct()),
            "nnv": by_outcome(self.nnv()),
            "doses": plain(self.vaccine.doses[-1]),
            "top_up_doses": plain(self.vaccine.top_up_doses),
            "baseline": {
                "course": self.baseline_course(),
                "peak_day": peak_day(self.baseline, self.baseline_course()),
                "totals": by_outcome(self.baseline.totals),
            },
        }


def _reduction(ours: Array, baseline: Array) -> Array:
    return 100 * (1 - ours / np.where(baseline > 0, baseline, np.nan))


def course(runs: Runs, inputs: Inputs) -> Any:
    """The `Course` of one run, or a list of them for a batch."""
    infections = runs.daily[..., 0, :]
    peak, growing = infections.argmax(axis=-1), runs.final_rv > 1
    tests = {
        "none": (peak == 0) & (inputs.rv() <= 1) & (np.min(inputs.bands) == 1),
        "postponed": (peak == infections.shape[-1] - 1) | ((peak == 0) & growing),
        "returning": growing,
        "unfinished": infections[..., -1] > OVER_BELOW * infections.max(axis=-1),
    }
    return np.select(list(tests.values()), list(tests), "over").tolist()


def peak_day(run: Runs, its_course: Course) -> int | None:
    return None if its_course in ("none", "postponed") else int(run.daily[0].argmax())


def plain(value: Any) -> float | None:
    """A number for JSON, with null for one that has no meaning."""
    return None if value is None or not np.isfinite(value) else round(float(value), 6) + 0.0


def by_outcome(values: Array) -> dict[str, float | None]:
    return dict(zip(OUTCOMES, map(plain, values), strict=True))
