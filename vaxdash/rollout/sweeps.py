"""Many scenarios, each on its own, summarised as one row."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from model.rollout import MODEL_VERSION
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.summary import Interval
from vaxdash.reporting.setting import Setting
from vaxdash.rollout.reports.policy import unequal_words
from vaxdash.services.cluster import spread
from vaxdash.services.service import Service
from vaxdash.services.store import parse_region


@cache
def _service() -> Service:
    return Service()


def run_row(job: tuple[dict[str, Any], str]) -> dict[str, Any]:
    """Takes a scenario's keys and its whole region as JSON, so a worker needs no data folder."""
    values, region = job
    return result_row(_service().run([Scenario(**values | {"region": parse_region(region)})])[0])


def sweep_rows(
    scenarios: Sequence[Scenario],
    scheduler: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> list[dict[str, Any]]:
    places = {each.place.digest: each.place for each in scenarios}
    regions = {digest: place.model_dump_json() for digest, place in places.items()}
    jobs = [(each.to_dict(), regions[each.place.digest]) for each in scenarios]
    return spread(run_row, jobs, scheduler, progress)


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
    scenario = result.scenario
    setting, notes = Setting.of(scenario.place), list(found["notes"])
    if scenario.dose_policy == "single_dose":
        notes.append(unequal_words(scenario))
    return row | {
        "count_from": found["count_from"],
        "model_version": MODEL_VERSION,
        "notes": " ".join(filter(None, [*notes, *setting.warnings])),
        "disease": found["disease"],
        "about": setting.line,
    }
