"""Many scenarios, each on its own, summarised as one row."""

from typing import Any

from model.rollout import MODEL_VERSION
from model.rollout.outcomes import Result
from model.summary import Interval


def result_row(result: Result) -> dict[str, Any]:
    """The figures of `Result.to_dict`, flat. A ratio that is not defined is None."""
    found = result.to_dict()
    intervals = {"averted_deaths_pct": found["averted"].pop("deaths_pct")}
    for part in ("averted", "baseline", "plan"):
        intervals |= {f"{part}_{name}": each for name, each in found[part].items()}
    intervals["doses_per_death_averted"] = found["doses_per_death_averted"]
    row = {
        f"{name}_{end}": each and each[end]
        for name, each in intervals.items()
        for end in Interval._fields
    }
    row |= {f"doses_{name}": count for name, count in result.doses.items()}
    notes = " ".join(found["notes"])
    return row | {"count_from": found["count_from"], "model_version": MODEL_VERSION, "notes": notes}
