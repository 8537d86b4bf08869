"""A plan's figures with their notes: what pages, commands and the API are given."""

from typing import Any

from numpy.typing import NDArray

from model.rollout import MODEL_VERSION
from model.rollout.results import notes
from model.rollout.results.outcomes import TOTALS, Outcomes
from model.rollout.results.paired import Paired
from model.summary import Interval


class Result(Paired):
    @property
    def dying_out_note(self) -> str | None:
        """A sentence for beside the headline, when dying out drives the result."""
        return notes.dying_out(self)

    def notes(self) -> list[str]:
        """What a reader must know to take this result the right way."""
        return notes.notes(self)

    def to_dict(self) -> dict[str, Any]:
        """What `vaxdash run --json` prints."""

        def arm(outcomes: Outcomes) -> dict[str, Any]:
            runs: dict[str, NDArray[Any]] = {name: outcomes.total(name) for name in TOTALS}
            runs |= {"peak_weekly_deaths": outcomes.peak("deaths")}
            runs |= {"peak_beds": outcomes.peak("beds")}
            if self.scenario.hospital_capacity is not None:
                runs["days_over_capacity"] = outcomes.days_over_capacity
            return {name: Interval.of(values).to_dict() for name, values in runs.items()}

        per_death = self.doses_per_death_averted()
        shares = {
            "deaths_pct": self.averted_pct(),
            "admissions_pct": self.averted_pct("admissions"),
            "direct_admissions_pct": self.direct_pct(),
        }
        return {
            "scenario": self.scenario.to_dict(),
            "disease": self.scenario.place.document.id,
            "about": self.scenario.place.about(),
            "model_version": MODEL_VERSION,
            "region_revision": self.scenario.place.revision,
            "count_from": self.count_from.isoformat(),
            "baseline": arm(self.baseline),
            "plan": arm(self.plan),
            "averted": {name: self.averted(name).to_dict() for name in TOTALS}
            | {name: share and share.to_dict() for name, share in shares.items()},
            "doses": dict(self.doses),
            "doses_per_death_averted": per_death and per_death.to_dict(),
            "notes": self.notes(),
        }
